"""Parts of an integrand that are polylogarithms only because its variables are real.

They are ``re``, ``im``, ``arg`` and ``conjugate``, and the logarithms of powers such as x**p.
"""

from collections.abc import Sequence

import sympy
from sympy import Add, Basic, Dummy, Expr, I, Mul, Symbol, conjugate, log, oo

from ..errors import UndecidableError
from ..exact.signs import is_misjudged, is_nonnegative, is_positive, is_real
from ..exact.trees import depends, rebuilt, replaced
from ..functions.goncharov import G
from ..functions.sides import side_of
from ..functions.signed_words import ZERO, SignedWord, read_word
from ..inputs.traversal import replace_nodes
from ..words.shuffle import extract_trailing
from .cells import Limit
from .variables import new_variable

_PARTS = (sympy.re, sympy.im, sympy.arg, conjugate)


def for_definite_integral(expr: Expr, limits: Sequence[Limit], notes: list[str]) -> Expr:
    """The integrand with re, im, arg, conjugate and log(x**p) rewritten as polylogarithms.

    This uses that the ranges are real. `notes` takes the warnings for the caller.
    """
    variables = [limit.x for limit in limits]
    if not _has_parts(expr, variables) and not _logarithms_of_powers(expr, variables):
        return expr
    signed: dict[Expr, Expr] = {}
    inside: dict[Expr, Expr] = {}
    for x, *bounds, _ in reversed(limits):
        ends = [replaced(bound, signed) for bound in bounds]
        if not all(end in (oo, -oo) or is_real(end) for end in ends):
            return expr
        is_above = all(end is oo or is_nonnegative(end) for end in ends)
        signed[x] = new_variable(x, positive=True) if is_above else new_variable(x, real=True)
        inside[x] = _point_between(*(replaced(bound, inside) for bound in bounds))
    expr = _without_parts(expr, signed)
    for f in _logarithms_of_powers(expr, variables):
        powers, rest = _split(f.args[0], variables)
        bases_are_positive = all(_is_positive_on(base, inside) for base, _ in powers)
        if bases_are_positive and not any(is_real(n) is False for _, n in powers):
            notes += [
                f"the result holds for real values of the exponent {n}; declare it real"
                for _, n in powers
                if not is_real(n)
            ]
            value = for_definite_integral(log(rest) + _in_logarithms(powers), limits, notes)
            expr = replaced(expr, {f: value})
    return expr


def for_primitive(expr: Expr, x: Symbol) -> tuple[Expr, dict[Expr, Expr]]:
    """The integrand with re, im, arg, conjugate and log(x**p) rewritten, and {new symbol: meaning}.

    A new symbol stands for log(c*u**n) - n*log(u), which is constant between cuts.
    """
    signed = {x: x if x.is_nonpositive else new_variable(x, positive=True)}
    expr, meanings = _without_parts(expr, signed), {}
    for f in _logarithms_of_powers(expr, [x]):
        powers, rest = _split(f.args[0], [x])
        if all(is_real(n) and _is_positive_on(base, signed) for base, n in powers):
            value = log(rest) + _in_logarithms(powers)
        elif not all(n.is_Rational for _, n in powers):
            varying = rest.as_independent(x, as_Add=False)[1]
            value = log(varying) + _in_logarithms(powers)
            constant = new_variable(f - value, "constant")
            meanings[constant] = f - value
            value += constant
        else:  # a root is left to the changes of variable
            continue
        value, inner = for_primitive(value, x)
        expr, meanings = replaced(expr, {f: value}), meanings | inner
    return expr, meanings


def _point_between(lower: Expr, upper: Expr) -> Expr:
    """A formula in a new symbol that runs over the inside of a real range."""
    s = Dummy(positive=True)
    if lower.is_infinite and upper.is_infinite:
        return Dummy(real=True)
    if lower.is_infinite:
        lower, upper = upper, lower
    return lower + sympy.sign(upper) * s if upper.is_infinite else (lower + upper * s) / (1 + s)


def _is_positive_on(base: Expr, inside: dict[Expr, Expr]) -> bool:
    return bool(is_positive(sympy.factor(replaced(base, inside))))


def _logarithms_of_powers(expr: Expr, variables: Sequence[Symbol]) -> list[Expr]:
    return [f for f in sympy.ordered(expr.atoms(log)) if _split(f.args[0], variables)[0]]


def _split(product: Expr, variables: Sequence[Symbol]) -> tuple[list[tuple[Expr, Expr]], Expr]:
    """The factors u**n with a variable u and a constant n that is not whole, and the rest."""

    def is_power(f: Expr) -> bool:
        is_fraction = f.is_Pow and not f.exp.is_Integer and not depends(f.exp, *variables)
        return is_fraction and depends(f.base, *variables)

    powers, others = sympy.sift(Mul.make_args(product), is_power, binary=True)
    return [f.args for f in powers], Mul(*others)


def _in_logarithms(powers: list[tuple[Expr, Expr]]) -> Expr:
    return Add(*(n * log(base) for base, n in powers))


def _has_parts(expr: Expr, variables: Sequence[Symbol]) -> bool:
    return any(depends(node, *variables) for node in expr.atoms(*_PARTS))


def _without_parts(expr: Expr, signed: dict[Expr, Expr]) -> Expr:
    """The expression with re, im, arg and conjugate written in polylogarithms of the real
    variables.

    `signed` gives each variable a symbol that is real, and has its sign if that is known.
    """
    if not _has_parts(expr, [*signed]):
        return expr
    back = {real: x for x, real in signed.items()}

    def written_out(node: Basic) -> Expr | None:
        if not isinstance(node, _PARTS) or not depends(node, *signed):
            return None
        f = log(node.args[0]) if isinstance(node, sympy.arg) else node.args[0]
        mirror = _conjugate(replaced(f, signed))
        for part in sympy.ordered(mirror.atoms(conjugate)):
            if not part.is_number:
                raise UndecidableError(
                    f"cannot decide the conjugate of {part.args[0]}, for {node}; "
                    "declare the parameters real, positive or negative"
                )
        mirror = replaced(mirror, back)
        if isinstance(node, conjugate):
            return mirror
        return (f + mirror) / 2 if isinstance(node, sympy.re) else I * (mirror - f) / 2

    # The conditions of a Piecewise are decided with its cases.
    return replace_nodes(expr, written_out, skip=lambda node: node.is_Relational)


def _conjugate(expr: Expr) -> Expr:
    """The conjugate of a polynomial in polylogarithms, on their cuts too."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return rebuilt(expr, _conjugate)
    if is_misjudged(expr):
        return conjugate(expr, evaluate=False)
    if isinstance(expr, log):
        z = expr.args[0]
        return expr if is_positive(z) else -log(1 / _conjugate(z))
    if not isinstance(known := conjugate(expr), conjugate) or (form := read_word(expr)) is None:
        return known
    factor, word, y, _ = form
    return factor * Add(
        *(
            count * _conjugate(log(y)) ** n / sympy.factorial(n) * _conjugate_word(part, y)
            for n, parts in extract_trailing(word, ZERO).items()
            for part, count in parts.items()
        )
    )


def _conjugate_word(word: SignedWord, y: Expr) -> Expr:
    """The conjugate of G(word, y) without trailing zeros: each letter changes its side."""
    if not word:
        return sympy.S.One
    sides = [1 if a == ZERO else -side_of(a, y) for a in word]
    return G([_conjugate(a.point / y) for a in word], sides, 1)
