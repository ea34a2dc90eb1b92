"""The linear relations among Li(n, h) of one weight, up to products of lower weights.

There are two sets: all that hold near a point, and those that hold everywhere. Each gives a
function a vector such that a sum is a relation if its vectors cancel, and gives the sum's value.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product
from math import factorial, lcm, prod
from typing import Any

import sympy
from sympy import Expr, I, Rational, log, pi
from sympy.polys.fields import FracElement

from ...constants.values import inversion_coefficient
from ...exact.signs import imaginary_sign, real_sign
from ...exact.zero import is_zero
from ...functions.li import Li
from ...polys.dicts import add_scaled
from ...polys.span import Span, Vector
from ...polys.sparse import SparsePolynomial
from ..regions import SymbolValues
from ..sampled_values import value_of
from ..spelling import Spelling
from .arguments import Arguments, Exponents

# The coefficient of Li(n, h) for each h.
Combination = dict[FracElement, Any]

# A constant must fit a short fraction to these of its 30 digits. Chance does so once in 10**12.
_CONFIRMED_DIGITS = 22
_MAX_DENOMINATOR = 10**5


class Relations:
    """Base class for a set of functional equations among classical Li of rational functions."""

    def __init__(self, arguments: Arguments, spelling: Spelling) -> None:
        self.arguments, self.spelling = arguments, spelling
        self.li = cache(lambda n, h: spelling.read(Li(n, arguments.write(h))))
        self.log = cache(lambda h: spelling.read(log(arguments.write(h))))

    def vectors(self, n: int, candidates: Sequence[FracElement]) -> list[Vector]:
        """The coordinates of Li(n, h) modulo functions of lower weight, for each candidate argument
        h.
        """
        raise NotImplementedError

    def value(self, n: int, relation: Combination) -> SparsePolynomial | None:
        """The sum of c * Li(n, h) over the items h: c of `relation`, in functions of lower weight.

        The `vectors` of the terms must cancel. The result is None if it is not found.

        Its arguments are among those that `vectors` was last given.
        """
        raise NotImplementedError

    def is_regular(self, h: FracElement) -> bool:
        """Whether h is neither 0 nor infinite where the relations are derived."""
        return True

    def allows(self, h: FracElement) -> bool:
        """Whether Li of this argument may be brought into a result."""
        return True


class RelationsEverywhere(Relations):
    """The inversion, reflection and duplication formulas of Li, in forms that hold on the cuts too.
    """

    def vectors(self, n: int, candidates: Sequence[FracElement]) -> list[Vector]:
        self._span = Span()
        for h in candidates:
            self._span.add(("inversion", h), {h: 1, 1 / h: (-1) ** n})
            if n == 2:
                self._span.add(("reflection", h), {h: 1, 1 - h: 1})
            if root := self.arguments.square_root(h):
                self._span.add(("duplication", h), {h: -1, root: 2 ** (n - 1), -root: 2 ** (n - 1)})
        return [self._span.split({h: 1})[1] for h in candidates]

    def value(self, n: int, relation: Combination) -> SparsePolynomial:
        uses = self._span.split(relation)[0]
        return SparsePolynomial.total(self._value_of(n, *name) * c for name, c in uses.items())

    def _value_of(self, n: int, kind: str, h: FracElement) -> SparsePolynomial:
        read = self.spelling.read
        if kind == "reflection":
            return read(pi**2 / 6) - self.log(h) * self.log(1 - h)
        if kind == "duplication":
            return SparsePolynomial()
        # This is log(-h), but on the other side of its cut for 0 < h < 1, as the formula needs.
        logarithm = self.log(1 - h) - self.log(1 - 1 / h)
        return SparsePolynomial.total(
            read(inversion_coefficient(n, k)) * logarithm ** (n - 2 * k) for k in range(n // 2 + 1)
        )


class RelationsNearPoint(Relations):
    """Every relation that the symbol shows, for weights up to 4, in the region around a point.

    Write h and 1 - h as products of letters. Let l and m be the same sums of the letters'
    logarithms, so that they are log(h) and log(1 - h) up to multiples of i pi. The function

        K(h) = sum over j < n of (-l)**j / j! Li(n - j, h) + (-l)**(n - 1) m / n!

    has the differential (-l)**(n - 2) (l dm - m dl) / (n (n - 2)!). That polynomial form is the
    symbol of Li(n, h) modulo products. Where the forms cancel, the sum of the K is a constant.
    """

    def __init__(self, arguments: Arguments, spelling: Spelling, at: SymbolValues) -> None:
        super().__init__(arguments, spelling)
        self.at = at
        self._logarithm_of_letter = cache(self._off_the_cut)

    def _at_point(self, polynomial: Any) -> Expr:
        return polynomial.as_expr().xreplace(self.at)

    def is_regular(self, h: FracElement) -> bool:
        return not any(is_zero(self._at_point(part)) for part in (h.numer, h.denom))

    def allows(self, h: FracElement) -> bool:
        if not (self.is_regular(h) and self.is_regular(1 - h)):
            return False
        gap = self._at_point(1 - h)
        return real_sign(gap) == 1 or imaginary_sign(gap) != 0

    def vectors(self, n: int, candidates: Sequence[FracElement]) -> list[Vector]:
        return [_symbol(n, *map(self.arguments.exponents, (h, 1 - h))) for h in candidates]

    def value(self, n: int, relation: Combination) -> SparsePolynomial | None:
        scale = lcm(*(Fraction(c).denominator for c in relation.values()))
        top = SparsePolynomial.total(self.li(n, h) * c for h, c in relation.items())
        lower = SparsePolynomial.total(self._lower_weights(n, h) * c for h, c in relation.items())
        constant = self._constant(n, (top + lower) * scale)
        return None if constant is None else constant / scale - lower

    def _lower_weights(self, n: int, h: FracElement) -> SparsePolynomial:
        """The terms of lower weight that the function K(h) of the class docstring adds to Li(n, h).
        """
        minus_l, m = -self._in_letters(h), self._in_letters(1 - h)
        terms = [minus_l**j * self.li(n - j, h) / factorial(j) for j in range(1, n - 1)]
        last = m / factorial(n) - self.logarithm(1 - h) / factorial(n - 1)
        return SparsePolynomial.total([*terms, minus_l ** (n - 1) * last])

    def logarithm(self, h: FracElement) -> SparsePolynomial:
        """The principal log(h) near the point, in the logarithms of its letters and i pi."""
        in_letters = self._in_letters(h)
        gap = complex(value_of(self.log(h) - in_letters, self.spelling.atoms, self.at))
        return in_letters + self.spelling.read(I * pi * round(gap.imag / float(pi)))

    def _in_letters(self, h: FracElement) -> SparsePolynomial:
        exponents = self.arguments.exponents(h).items()
        return SparsePolynomial.combination((self._logarithm_of_letter(a), n) for a, n in exponents)

    def _off_the_cut(self, number: int) -> SparsePolynomial:
        """The logarithm of a letter or of its negative, whichever is further from the cut."""
        letter = self.arguments.letters[number]
        sign = -1 if real_sign(self._at_point(letter)) == -1 else 1
        return self.spelling.read(log((sign * letter).as_expr()))

    def _constant(self, n: int, total: SparsePolynomial) -> SparsePolynomial | None:
        """The constant `total` as a zeta(n) + b i pi zeta(n - 1), with fractions a, b fitted to its
        digits.

        Other constants, such as Li(4, 1/2), give None.
        """
        value = value_of(total, self.spelling.atoms, self.at)
        constant = sympy.S.Zero
        for part, unit, direction in (
            (value.real, sympy.zeta(n), 1),
            (value.imag, pi * sympy.zeta(max(n - 1, 2)), I),
        ):
            size = value_of(self.spelling.read(unit), self.spelling.atoms, {}).real
            ratio = Rational(sympy.Float(part / size, 2 * _CONFIRMED_DIGITS))
            fraction = ratio.limit_denominator(_MAX_DENOMINATOR)
            if abs(ratio - fraction) * 10**_CONFIRMED_DIGITS > 1:
                return None
            constant += fraction * unit * direction
        return self.spelling.read(constant)


def _symbol(n: int, argument: Exponents, complement: Exponents) -> Vector:
    """The symbol of Li(n, h) modulo products, given the exponents of the letters in h and 1 - h.

    It is the form l**(n - 2) (l dm - m dl) with l = log(h) and m = log(1 - h), by its monomials in
    the letters, up to fixed factors.
    """
    wedge: Vector = {}
    for (a, p), (b, q) in product(argument.items(), complement.items()):
        if a != b:
            add_scaled(wedge, {(min(a, b), max(a, b)): p * q if a < b else -p * q})
    return {
        (letters, pair): prod(argument[a] for a in letters) * count
        for letters in combinations_with_replacement(sorted(argument), n - 2)
        for pair, count in wedge.items()
    }
