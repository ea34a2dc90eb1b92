"""Sparse polynomials over the rationals, in variables that stand for anything."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from math import comb, gcd, lcm, prod
from operator import mul
from typing import Any

from ..words.collecting import accumulated
from ..words.limits import MAX_TERMS
from .dicts import Monomial, Polynomial, add_product, add_scaled, check_size, scaled

IMAGINARY_UNIT = 0

# Unrelated denominators would make every numerator as long as all of them together. At this length
# an integer has lost its advantage over a Fraction.
_MAX_DENOMINATOR_BITS = 2048


class SparsePolynomial:
    """An immutable polynomial with rational coefficients, made from pairs (monomial, number).

    The variables are all integers or all strings. The variable 0 is the imaginary unit.
    Arithmetic mixes with ints and Fractions, and raises `TooLargeError` before a product that is
    too large. For speed it runs on integer `numerators` over one `denominator`; only where that
    would be very long are the numerators Fractions.
    """

    __slots__ = ("_terms", "denominator", "numerators")

    def __init__(self, terms: Iterable[tuple[Monomial, Any]] = ()) -> None:
        self._set(accumulated(terms), 1)

    def _set(self, numerators: Polynomial, denominator: int) -> None:
        try:
            common = gcd(denominator, *numerators.values())
        except TypeError:  # some are Fractions
            if denominator > 1:
                numerators = scaled(numerators, Fraction(1, denominator))
            common, denominator = 1, _common_denominator(n.denominator for n in numerators.values())
            numerators = {m: _quotient(n, 1, denominator) for m, n in numerators.items()}
        if common > 1:
            numerators = {monomial: n // common for monomial, n in numerators.items()}
        self.numerators, self.denominator = numerators, denominator // common
        self._terms = numerators if self.denominator == 1 else None

    @classmethod
    def _new(cls, numerators: Polynomial, denominator: int) -> "SparsePolynomial":
        new = cls.__new__(cls)
        new._set(numerators, denominator)
        return new

    @classmethod
    def over(cls, numerators: Mapping[Monomial, int], denominator: int = 1) -> "SparsePolynomial":
        """The polynomial with these integer coefficients, divided by the denominator."""
        sign = -1 if denominator < 0 else 1
        return cls._new({m: sign * n for m, n in numerators.items() if n}, abs(denominator))

    @classmethod
    def of(cls, number: Fraction | int, *variables: Any) -> "SparsePolynomial":
        """The single term number * variables[0] * variables[1] * ..."""
        terms = {tuple(sorted(variables)): number.numerator} if number else {}
        return cls._new(terms, number.denominator)

    @classmethod
    def total(cls, parts: Iterable[Any]) -> "SparsePolynomial":
        """The sum of polynomials and numbers."""
        return cls.combination((part, 1) for part in parts)

    @classmethod
    def combination(cls, parts: Iterable[tuple[Any, int]]) -> "SparsePolynomial":
        """The sum of polynomials and numbers, each times its integer."""
        pairs = [(_coerced(part), count) for part, count in parts]
        common = _common_denominator([part.denominator for part, _ in pairs])
        total: Polynomial = {}
        for part, count in pairs:
            add_scaled(total, part.numerators, _quotient(count, part.denominator, common))
        return cls._new(total, common)

    @classmethod
    def product(cls, factors: Iterable["SparsePolynomial"]) -> "SparsePolynomial":
        """The product of polynomials. Its size is checked before any two are multiplied."""
        ordered = sorted(factors, key=len)
        if len(ordered) > 2 and len(ordered[-2]) > 1 and ordered[0]:
            _check_product([(factor, 1) for factor in ordered])
        return reduce(mul, ordered) if ordered else cls.of(1)

    @property
    def terms(self) -> Polynomial:
        """The coefficient of each monomial, an int or a Fraction. It must not be changed."""
        if self._terms is None:
            self._terms = {m: _quotient(n, self.denominator) for m, n in self.numerators.items()}
        return self._terms

    def variables(self) -> set[Any]:
        return {variable for monomial in self.numerators for variable in monomial}

    def degree(self) -> int:
        """The highest total degree of a term; 0 for the zero polynomial."""
        return max(map(len, self.numerators), default=0)

    def grouped(self, variables: Container[Any]) -> dict[Monomial, "SparsePolynomial"]:
        """The coefficient of each monomial in these variables, a polynomial in the others."""
        groups: dict[Monomial, Polynomial] = defaultdict(dict)
        for monomial, n in self.numerators.items():
            key = tuple([v for v in monomial if v in variables])
            groups[key][tuple([v for v in monomial if v not in variables])] = n
        return {key: self._new(part, self.denominator) for key, part in groups.items()}

    def substituted(self, values: Mapping[Any, "SparsePolynomial"]) -> "SparsePolynomial":
        """The polynomial with these values for some of its variables.

        It uses Horner's rule, so that terms cancel before they are multiplied further.
        """
        kept: Polynomial = {}
        cofactors: dict[Any, Polynomial] = defaultdict(dict)
        for monomial, n in self.numerators.items():
            i = next((i for i, variable in enumerate(monomial) if variable in values), None)
            if i is None:
                kept[monomial] = n
            else:
                cofactors[monomial[i]][monomial[:i] + monomial[i + 1 :]] = n
        if not cofactors:
            return self
        parts, size = [self._new(kept, self.denominator)], len(kept)
        for variable, cofactor in cofactors.items():
            rest = self._new(cofactor, self.denominator).substituted(values)
            parts.append(rest * values[variable])
            size += len(parts[-1])
            check_size(size)
        return self.total(parts)

    def __repr__(self) -> str:
        return f"SparsePolynomial({list(self.terms.items())})"

    def __len__(self) -> int:
        return len(self.numerators)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (SparsePolynomial, int, Fraction)):
            return NotImplemented
        if not other:
            return not self.numerators
        other = _coerced(other)
        return len(self) == len(other) and self.terms == other.terms

    def __add__(self, other: Any) -> "SparsePolynomial":
        return self.combination([(self, 1), (other, 1)]) if other else self

    def __sub__(self, other: Any) -> "SparsePolynomial":
        return self.combination([(self, 1), (other, -1)])

    def __neg__(self) -> "SparsePolynomial":
        return self * -1

    def __mul__(self, other: Any) -> "SparsePolynomial":
        if not isinstance(other, SparsePolynomial):
            if other == 1:
                return self
            numerators = scaled(self.numerators, other.numerator)
            return self._new(numerators, self.denominator * other.denominator)
        left, right = self.numerators, other.numerators
        if len(left) > 1 or len(right) > 1:
            check_size(len(left) * len(right), self.degree() + other.degree())
        product = add_product({}, left, right)
        if _has_imaginary_unit(left) and _has_imaginary_unit(right):
            squares = [m for m in product if m[:2] == (IMAGINARY_UNIT, IMAGINARY_UNIT)]
            add_scaled(product, {m[2:]: product.pop(m) for m in squares}, -1)
        return self._new(product, self.denominator * other.denominator)

    def __truediv__(self, divisor: Fraction | int) -> "SparsePolynomial":
        return self * Fraction(1, divisor)

    def __pow__(self, n: int) -> "SparsePolynomial":
        if n < 0:
            raise ArithmeticError("a polynomial has no negative powers")
        if n == 0 or not self:
            return self if n else self.of(1)
        _check_product([(self, n)])
        if n <= 2 or len(self) == 1:
            return self if n == 1 else self ** (n // 2) * self ** (n - n // 2)
        # The binomial theorem, for the first term and the rest, forms no lower power of the whole.
        first, *rest = self.terms.items()
        left, right = (
            list(accumulate([SparsePolynomial(terms)] * n, mul, initial=self.of(1)))
            for terms in ([first], rest)
        )
        return self.combination((left[n - k] * right[k], comb(n, k)) for k in range(n + 1))

    __radd__ = __add__
    __rmul__ = __mul__


def _coerced(value: Any) -> SparsePolynomial:
    return value if isinstance(value, SparsePolynomial) else SparsePolynomial.of(value)


def _has_imaginary_unit(polynomial: Polynomial) -> bool:
    return any(monomial[0] == IMAGINARY_UNIT for monomial in polynomial if monomial)


def _quotient(number: Any, divisor: int, factor: int = 1) -> Any:
    """number * factor / divisor, as an int where it is whole."""
    numerator, denominator = number.numerator * factor, number.denominator * divisor
    whole, remainder = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if remainder else whole


def _common_denominator(denominators: Iterable[int]) -> int:
    """Their least common multiple, or 1 if that is too long to be of use."""
    common = 1
    for denominator in denominators:
        if common % denominator:
            common = lcm(common, denominator)
            if common.bit_length() > _MAX_DENOMINATOR_BITS:
                return 1
    return common


def terms_of_power(terms: int, n: int) -> int:
    """The most terms that the n-th power of a polynomial with so many terms can have."""
    return comb(terms + n - 1, n)


def _check_product(powers: list[tuple[SparsePolynomial, int]]) -> None:
    """Refuse a product of powers if its factors' terms and degrees both allow too many terms."""
    degree = sum(n * base.degree() for base, n in powers)
    check_size(1, max(degree, *(n for _, n in powers)))
    terms = prod(terms_of_power(len(base), n) for base, n in powers)
    if terms * degree > MAX_TERMS:
        exponents: Counter[Any] = Counter()
        for base, n in powers:
            highest: dict[Any, int] = {}
            for monomial in base.numerators:
                highest |= {v: k for v, k in Counter(monomial).items() if k > highest.get(v, 0)}
            exponents.update(scaled(highest, n))
        in_each_variable = prod(2 if v == IMAGINARY_UNIT else k + 1 for v, k in exponents.items())
        check_size(min(terms, in_each_variable, comb(len(exponents) + degree, degree)), degree)
