"""Integrands with roots of a linear or Moebius function, or the square root of a quadratic.

On a piece of the range where no radicand changes its sign, each radical is a phase times powers of
positive factors. One product of such powers is then made rational.
"""

from math import lcm

import sympy
from sympy import Dummy, Expr, Mul, Poly, Pow, Symbol, oo, sqrt
from sympy.functions.elementary.hyperbolic import acosh, acsch, asech, asinh
from sympy.logic.boolalg import Boolean

from ...errors import UndecidableError
from ...exact.signs import (
    is_real,
    sign_of,
)
from ...exact.trees import depends, is_radical, radicands, replaced
from .changes import Change, Range, Substitute, pieces

_HIDING_A_ROOT = (sympy.asin, sympy.acos, sympy.asec, sympy.acsc, asinh, acosh, asech, acsch)
Factors = tuple[Expr, list[tuple[Expr, int]]]


def radical_changes(integrand: Expr, x: Symbol, whole: Range) -> list[Change] | None:
    """A change that removes the roots on each piece of the range; None if none is known."""
    integrand = integrand.replace(
        lambda f: isinstance(f, _HIDING_A_ROOT) and depends(f, x),
        lambda f: f.rewrite(sympy.log, deep=False),
    )
    radicals = [p for p in integrand.atoms(Pow) if is_radical(p) and depends(p, x)]
    factored = {p: _real_factors(p.base, x) for p in sympy.ordered(radicals)}
    known = {p: factors for p, factors in factored.items() if factors is not None}
    if not known:
        return None
    linear = (f for _, parts in known.values() for f, _ in parts if _degree(f, x) == 1)
    changes = []
    for piece in pieces(whole, [-f.subs(x, 0) / f.diff(x) for f in linear]):
        change = _SignedPiece(x, piece).change(integrand, known)
        if change is None:
            return None
        changes.append(change)
    return changes


def _degree(polynomial: Expr, x: Symbol) -> int:
    return Poly(polynomial, x).degree()


def _real_factors(radicand: Expr, x: Symbol) -> Factors | None:
    """The radicand as a constant and real polynomials with their exponents, or None.

    The polynomials are linear, or quadratic without a real root.
    """
    if not radicand.is_rational_function(x):
        return None
    constant, factors = sympy.S.One, []
    for part, side in zip(sympy.cancel(radicand).as_numer_denom(), (1, -1)):
        for factor in Mul.make_args(sympy.factor(part, extension=True)):
            base, exponent = factor.as_base_exp()
            if not depends(base, x):
                constant *= factor**side
                continue
            coefficients = Poly(base, x).all_coeffs()
            if len(coefficients) > 3 or any(is_real(c) is False for c in coefficients):
                return None
            split = [base]
            if len(coefficients) == 3:
                a, b, c = coefficients
                discriminant = sympy.factor(b**2 - 4 * a * c)
                if _known_sign(discriminant) >= 0:
                    constant *= a ** (side * exponent)
                    split = [x - (-b + s * sqrt(discriminant)) / (2 * a) for s in (1, -1)]
            factors += [(f, side * int(exponent)) for f in split]
    return None if is_real(constant) is False else (constant, factors)


def _known_sign(value: Expr) -> int:
    """The sign of a real value, which the assumptions must decide."""
    sign = sign_of(value)
    if sign is None:
        raise UndecidableError(
            f"a root in the integrand depends on the sign of {value}; declare the parameters "
            "positive or negative"
        )
    return sign


class _SignedPiece:
    """A range of x on which each factor under a root keeps its sign; a symbol stands for its
    modulus.
    """

    def __init__(self, x: Symbol, piece: Range) -> None:
        self.x, self.piece = x, piece
        self.condition: Boolean = sympy.true
        self.symbols: dict[Expr, Symbol] = {}

    def change(self, integrand: Expr, radicals: dict[Expr, Factors]) -> Change | None:
        """The change of variable that makes these radicals rational here; None if none does."""
        x = self.x
        rule = {p: self._in_moduli(p.exp, *factors) for p, factors in radicals.items()}
        integrand = replaced(integrand, rule)
        moduli = {symbol: modulus for modulus, symbol in self.symbols.items()}
        products = _irrational_products(integrand, moduli)
        t = Substitute("t", positive=True)
        if not products:  # the radicands were powers
            new = replaced(integrand, moduli)
            return Change(self.piece, new, x, self.piece, {}, self.condition)
        found = _rationalising(products, moduli, x, t)
        if found is None:
            return None
        x_of_t, t_of_x, powers = found
        t.define(t_of_x, x, x_of_t, self.piece)
        rule = {m: sympy.factor(replaced(value, {x: x_of_t})) for m, value in moduli.items()}
        new = replaced(replaced(integrand, powers), rule | {x: x_of_t})
        new *= sympy.factor(x_of_t.diff(t))
        image = Range(*(self._value_at(t_of_x, end) for end in self.piece))
        return Change(self.piece, new, t, image, {t: t_of_x}, self.condition)

    def _in_moduli(self, exponent: Expr, constant: Expr, factors: list[tuple[Expr, int]]) -> Expr:
        """A power of a factored radicand, as a constant times powers of its factors' moduli."""
        powers = []
        for factor, n in factors:
            sign = self._sign(factor)
            symbol = self.symbols.setdefault(sympy.expand(sign * factor), Dummy(positive=True))
            constant *= sympy.Integer(sign) ** n
            powers.append(symbol ** (n * exponent))
        return Mul(constant**exponent, *powers)

    def _sign(self, factor: Expr) -> int:
        """A factor's sign on this piece. If only one end tells it, the other gives a condition."""
        x = self.x
        if _degree(factor, x) == 2:
            return _known_sign(factor.subs(x, 0))
        if sign := sign_of(factor):
            return sign
        slope = factor.diff(x)
        ends = [
            slope * sympy.sign(end) if end.is_infinite else factor.subs(x, end)
            for end in self.piece
        ]
        signs = [sign_of(sympy.factor(end)) for end in ends]
        sign = signs[0] or signs[1]
        if not sign and 0 not in signs:
            sign = _known_sign(ends[0])
        if not sign:  # from a zero, an unknown limit is taken to lie on its usual side
            sign = _known_sign(slope) * (1 if signs[0] == 0 else -1)
        for end, known in zip(ends, signs):
            if known == -sign:
                raise UndecidableError(f"cannot tell where in the range {factor} is zero")
            if known is None:
                self.condition &= sign * end > 0
        return sign

    def _value_at(self, t_of_x: Expr, end: Expr) -> Expr:
        """The new variable at an end of the piece, without nested roots where they resolve."""
        if end.is_infinite:
            return sympy.limit(t_of_x, self.x, end)
        if is_radical(t_of_x) and t_of_x.exp.q == 2:
            # Both parts are positive, and the root of their product may be no nested one.
            above, below = (part.subs(self.x, end) for part in sympy.fraction(t_of_x.base))
            root = sqrt(sympy.factor(sympy.expand(above * below)))
            is_plain = (root**2).is_Rational or radicands(root) < radicands(below)
            if root != 0 and radicands(below) and is_plain:
                return sympy.expand(root * sympy.radsimp(1 / below))
        value = t_of_x.replace(
            is_radical, lambda p: sympy.factor(p.base.subs(self.x, end)) ** p.exp
        )
        value = value.subs(self.x, end)
        return oo if value.has(sympy.zoo) else value


def _irrational_products(expr: Expr, moduli: dict[Symbol, Expr]) -> list[dict[Symbol, Expr]]:
    """For each product in `expr`, the fractional exponents of the symbols in `moduli`, as a dict.
    """
    if is_radical(expr) and expr.base in moduli:
        return [{expr.base: expr.exp}]
    own = {f.base: f.exp for f in expr.args if expr.is_Mul and is_radical(f) and f.base in moduli}
    rest = (part for part in expr.args if not (own and is_radical(part) and part.base in own))
    return [own] * bool(own) + [p for part in rest for p in _irrational_products(part, moduli)]


def _rationalising(
    products: list[dict[Symbol, Expr]], moduli: dict[Symbol, Expr], x: Symbol, t: Symbol
) -> tuple[Expr, Expr, dict[Expr, Expr]] | None:
    """A substitution that makes one of the products of roots rational; None if none is known.

    It is x in terms of t, t in terms of x, and one modulus written as a power, so that its root is
    rational in t.
    """
    for product in sorted(products, key=len):
        first, *others = sorted(product, key=lambda m: sympy.default_sort_key(moduli[m]))
        value = moduli[first]
        degree = lcm(*(other[first].q for other in products if first in other))
        if _degree(value, x) == 2:
            if others or degree != 2:
                continue
            # a ((x - centre)**2 + width**2), and t = exp(-asinh((x - centre)/width)).
            a, b, c = Poly(value, x).all_coeffs()
            centre, width = -b / (2 * a), sqrt(sympy.factor(4 * a * c - b**2)) / (2 * a)
            t_of_x = (sqrt(value) / sqrt(a) - x + centre) / width
            modulus = a * width**2 * (1 + t**2) ** 2 / (4 * t**2)
            return centre + width * (1 - t**2) / (2 * t), t_of_x, {first: modulus}
        below = sympy.S.One
        if others:
            is_moebius = len(others) == 1 and (product[first] + product[others[0]]).is_Integer
            if not is_moebius or _degree(moduli[others[0]], x) != 1:
                continue
            below = others[0]
        ratio = value / replaced(below, moduli)
        constant, slope = Poly(value - t**degree * replaced(below, moduli), x).all_coeffs()[::-1]
        return (
            sympy.factor(-constant / slope),
            sympy.root(ratio, degree),
            {first: t**degree * below},
        )
    return None
