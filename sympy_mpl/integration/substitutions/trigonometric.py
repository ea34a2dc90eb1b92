"""Integrands that are rational in trigonometric functions: t = tan(x), or else tan(x/2).

The first is a Moebius map of exp(2*I*x), and the second of exp(I*x). So the first has half as many
letters, at roots of unity of half the order, and is taken wherever it makes the integrand rational.
"""

from collections.abc import Iterator

import sympy
from sympy import Abs, Dummy, Expr, I, Symbol, atan, cos, exp, log, oo, pi, sin, tan
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ...errors import TooLargeError, UnsupportedError
from ...exact.trees import depends, replaced
from ..variables import NewVariable, new_variable
from .changes import Change, Range, common_unit, compare, is_imaginary, linear_parts, pieces

# A round number. Each period is an integral of its own, and sin(n*x) has the degree 2*n in t, for
# which the engine allows 200.
MAX_PERIODS = 100
_QUOTIENTS = {
    sin: lambda s, c: s,
    cos: lambda s, c: c,
    tan: lambda s, c: s / c,
    sympy.cot: lambda s, c: c / s,
    sympy.sec: lambda s, c: 1 / c,
    sympy.csc: lambda s, c: 1 / s,
    exp: lambda s, c: c + I * s,
}


def trigonometric_changes(integrand: Expr, x: Symbol, whole: Range | None) -> list[Change] | None:
    """The changes to a tangent, one for each piece between its poles; None if they do not apply.

    For a primitive, `whole` is None and there is one change.
    """
    functions = [f for f in integrand.atoms(TrigonometricFunction, exp) if depends(f, x)]
    angles = {f: linear_parts(f.args[0] / (I if f.func is exp else 1), x) for f in functions}
    linear = {f: pair for f, pair in angles.items() if pair and not is_imaginary(pair[1])}
    if not angles or len(linear) < len(angles):
        return None
    unit = common_unit(rate for _, rate in linear.values())
    if unit is None:
        return None
    t, turns = new_variable(tan(unit * x), "t", real=True), NewVariable("turns", real=True)

    def rationalised(sine: Expr, cosine: Expr) -> dict[Expr, Expr]:
        return {
            f: _QUOTIENTS[f.func](*_multiple(sympy.cancel(rate / unit), shift, sine, cosine))
            for f, (shift, rate) in linear.items()
        }

    # Between two poles of the tangent, the cosine is `sign` times `modulus`.
    sign, modulus = Dummy("sign", real=True), Dummy("modulus", positive=True)
    in_modulus = replaced(integrand, rationalised(sign * t * modulus, sign * modulus))
    by_sign = [_without_modulus(replaced(in_modulus, {sign: s}), modulus, t) for s in (1, -1)]
    scale = unit
    if None in by_sign or (whole is None and by_sign[0] != by_sign[1]):
        by_sign = [replaced(integrand, rationalised(2 * t / (1 + t**2), (1 - t**2) / (1 + t**2)))]
        scale = unit / 2
        t.meaning = tan(scale * x)
    turns.meaning = (scale * x - atan(t.meaning)) / pi
    old = (atan(t) + pi * turns) / scale
    new = [replaced(formula, {x: old}) / (scale * (1 + t**2)) for formula in by_sign]
    definitions = {t: t.meaning}
    if whole is None:  # the number of turns is constant between poles
        definitions[turns] = turns.meaning
        return [Change(Range(-oo, oo), new[0], t, Range(-oo, oo), definitions)]
    return [
        Change(piece, replaced(new[n % len(new)], {turns: n}), t, image, definitions, condition)
        for piece, n, image, condition in _between_poles(whole, scale)
    ]


def _without_modulus(expr: Expr, modulus: Symbol, t: Symbol) -> Expr | None:
    """The expression at modulus = 1/sqrt(1 + t**2); None if that root does not cancel.

    Being positive, the modulus may be taken out of a logarithm, as in log(sin(x)).
    """

    def over_modulus(f: Expr) -> Expr:
        return sympy.factor_terms(f.args[0] / modulus, clear=False)

    def is_odd(f: Expr) -> bool:
        is_candidate = isinstance(f, (Abs, log)) and _has_odd_power(f.args[0], modulus)
        return is_candidate and not _has_odd_power(over_modulus(f), modulus)

    def split(f: Expr) -> Expr:
        rest = f.func(over_modulus(f))
        return modulus * rest if isinstance(f, Abs) else rest - log(1 + t**2) / 2

    expr = expr.replace(is_odd, split)
    if _has_odd_power(expr, modulus):
        return None
    return replaced(expr, {modulus: 1 / sympy.sqrt(1 + t**2)})


def _has_odd_power(expr: Expr, base: Symbol) -> bool:
    """Whether the symbol stands anywhere but in an even power."""
    even = {p: Dummy() for p in expr.atoms(sympy.Pow) if p.base == base and p.exp.is_even}
    return depends(replaced(expr, even), base)


def _multiple(n: Expr, shift: Expr, sine: Expr, cosine: Expr) -> tuple[Expr, Expr]:
    """The sine and cosine of n a + shift, from those of a."""
    if abs(n) > MAX_PERIODS:
        raise TooLargeError(f"a multiple angle, {n}, is past the limit of {MAX_PERIODS}")
    s = sympy.sign(n) * sine * sympy.chebyshevu(abs(n) - 1, cosine)
    c = sympy.chebyshevt(abs(n), cosine)
    u, v = cos(shift), sin(shift)
    if shift.has(I):  # the relation between cosh and sinh would hide perfect squares
        u, v = u.rewrite(exp), v.rewrite(exp)
    return s * u + c * v, c * u - s * v


def _between_poles(whole: Range, scale: Expr) -> Iterator[tuple[Range, Expr, Range, Expr]]:
    """The pieces of the range on which tan(scale*x) is finite.

    Each comes with the multiple of pi that atan omits there, its image, and the condition under
    which a symbolic limit lies in it.
    """
    if any(end.is_infinite for end in whole):
        raise UnsupportedError("a trigonometric integrand needs a finite range")
    angles = [sympy.expand(scale * end / pi) for end in whole]
    known = [angle for angle in angles if angle.is_number]
    if not known:
        raise UnsupportedError("one limit of a trigonometric integrand must be a number")
    first, last = sympy.floor(min(known)), sympy.ceiling(max(known))
    if last - first > MAX_PERIODS:
        raise TooLargeError(f"the range is past the limit of {MAX_PERIODS} periods")
    poles = [pi * (n + sympy.S.Half) / scale for n in range(first, last)]
    for piece in pieces(whole, poles) if len(known) == 2 else [whole]:
        ends = [sympy.expand(scale * end / pi) for end in piece]
        middle = sum(ends) / 2 if len(known) == 2 else known[0]
        # From a pole, an unknown upper limit is taken to lie above, and a lower one below.
        count = sympy.ceiling(middle - sympy.S.Half)
        if ends[0].is_number:
            count = sympy.floor(middle + sympy.S.Half)
        offsets = [end - count for end in ends]
        image = [2 * d * oo if compare(abs(d), sympy.S.Half) == 0 else tan(pi * d) for d in offsets]
        inside = ((2 * d < 1) & (2 * d > -1) for d in offsets if not d.is_number)
        yield piece, count, Range(*image), sympy.And(*inside)
