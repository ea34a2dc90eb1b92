"""Words as logarithms and classical polylogarithms: everywhere, or near a given point."""

from collections.abc import Mapping
from functools import cache
from math import factorial

import sympy
from sympy import Expr, I, im, log, pi, polylog

from ..constants import convergent_constant
from ..exact.branches import principal
from ..exact.positions import short_form
from ..exact.signs import is_positive
from ..exact.zero import is_zero
from ..functions.li import Li
from ..functions.sides import known_side
from ..functions.signed_words import (
    ZERO,
    Letter,
    SignedWord,
    diverges_at_end,
    is_harmonic,
    principal_log,
    read_word,
)
from .weight_four.reduction import MAX_REDUCED_WEIGHT, reduced_word

# SymPy evaluates log(1 + d) with an absolute error, so within this of 1 it loses six digits.
_NEAR_ONE = 1e-6

_X = sympy.Dummy("x")
# These span the harmonic words of weight 3. On a cut beyond 1 each grows with x, and on one below
# 0 it falls, so its principal value is taken from the same side as H's. Only the last is on the
# wrong side, for x < -1.
_HARMONIC_ARGUMENTS = [
    sympy.factor(z)
    for z in (_X, -_X, 1 - _X, (1 - _X) / 2, (1 + _X) / 2, 1 / (1 + _X), (1 - _X) / (1 + _X))
] + [2 * _X / (1 + _X)]


def as_classical(word: SignedWord, y: Expr) -> Expr | None:
    """G(word, y) in log and ``polylog``, valid everywhere; None if no such form is known.

    The word must not end in zero.
    """
    sides = [known_side(letter, y) for letter in word]
    if None in sides:
        return None
    first, last, weight = word[0].point, word[-1].point, len(word)
    if is_zero(first - y):
        return sympy.zoo
    if all(is_zero(letter.point - last) for letter in word):
        if len(set(sides)) > 1:
            return sympy.zoo
        return _logarithm(last, sides[-1], y, weight)
    if set(word[:-1]) == {ZERO}:
        z = short_form(y / last)
        jump = (
            0
            if sides[-1] == 1
            else 2 * pi * I * principal_log(z) ** (weight - 1) / factorial(weight - 1)
        )
        return -principal(polylog, sympy.Integer(weight), z) - jump
    if weight == 3 and set(sides) == {1}:
        return _harmonic_weight_three(word, y)
    return _weight_two(word, sides, y) if weight == 2 else None


def near_point(function: Expr, at: Mapping[Expr, Expr]) -> Expr:
    """The function in log, classical Li and Li([2, 2]), valid near the point `at`.

    It is returned as it is if no such form is known.
    """
    form = read_word(function)
    if form is None or not 0 < len(form.word) <= MAX_REDUCED_WEIGHT:
        return function
    factor, word, y, _ = form
    if not function.free_symbols <= at.keys() or function.has(sympy.Float):
        return function
    end = y.xreplace(at)
    letters = [Letter(a.xreplace(at), d and d.xreplace(at)) for a, d in word]
    if is_zero(end) or diverges_at_end(tuple(letters), end):
        return function
    value = reduced_word(word, [known_side(letter, end) or 1 for letter in letters], y, at)
    return function if value is None else factor * value


def _harmonic_weight_three(word: SignedWord, y: Expr) -> Expr | None:
    """G(word, y) of weight 3 in log and ``polylog``, if it is an H after scaling; else None."""
    if not is_harmonic(word):
        word, y = in_units(word, y)
    if not is_harmonic(word):
        return None
    letters = tuple(letter.point for letter in word)
    for end in (1, -1):
        if is_zero(y - end):
            return convergent_constant(tuple(Letter(a * end) for a in letters))
    formula = _harmonic_formula(letters)
    values = {f: logarithm_power(_at(f.args[0], y), 1) for f in formula.atoms(log)}
    if None in values.values():
        return None
    for function in formula.atoms(Li):
        n, z = function.args[0], _at(function.args[1], y)
        # SymPy's own evaluation spends its time on whether a formula is 1.
        # At -1 it would give Dirichlet's eta function, which does not cancel against zeta.
        if z.is_number:
            values[function] = Li(n, z) if z == -1 else principal(polylog, n, z)
        else:
            values[function] = polylog(n, z, evaluate=False)
        is_last = sympy.factor(function.args[1]) == _HARMONIC_ARGUMENTS[-1]
        if is_last and is_positive(-1 - y) is not False:
            jump = principal_log(_short_number(1 + y)) + principal_log(
                _short_number(1 / (1 + y))
            )  # 2 pi i for y < -1, else 0
            values[function] += jump * principal_log(z) ** (n - 1) / factorial(n - 1)
    return formula.xreplace(values)


def _at(argument: Expr, y: Expr) -> Expr:
    """The argument of a log or Li in `_harmonic_formula`, with y put in for its variable."""
    return _short_number(argument.xreplace({_X: y}))


@cache
def _harmonic_formula(letters: tuple[Expr, ...]) -> Expr:
    """G(letters, x) for letters -1, 0, 1, in log and classical Li; derived for 0 < x < 1.

    The arguments of Li are among `_HARMONIC_ARGUMENTS`.
    """
    word, at = tuple(map(Letter, letters)), {_X: sympy.Rational(1, 3)}
    return reduced_word(word, [1] * len(word), _X, at, _HARMONIC_ARGUMENTS)


def in_units(word: SignedWord, y: Expr) -> tuple[SignedWord, Expr]:
    """The word and y, both divided by the first letter that is not zero. Signs are dropped."""
    unit = next(letter.point for letter in word if letter != ZERO)
    return tuple(Letter(short_form(letter.point / unit)) for letter in word), short_form(y / unit)


def parts_on_cut(function: Expr) -> tuple[Expr, Expr] | None:
    """The real and imaginary parts of Li(n, z) for z > 1; None for anything else."""
    form = read_word(function) if isinstance(function, Li) else None
    if form is None or form.notation != "H" or not is_positive(form.y - 1):
        return None
    n, logarithm = len(form.word), logarithm_power(form.y, 1)
    if logarithm is None:
        return None
    even = (sympy.zeta(k) * logarithm ** (n - k) / factorial(n - k) for k in range(0, n + 1, 2))
    real = sympy.Add(*(2 * term for term in even)) - (-1) ** n * Li(n, _short_number(1 / form.y))
    return real, -pi * logarithm ** (n - 1) / factorial(n - 1)


def logarithm_power(argument: Expr, power: int) -> Expr | None:
    """log(argument)**power / power!, or None so near 1 that SymPy would evaluate it to 0."""
    if argument.is_number and not is_zero(argument - 1) and abs((argument - 1).evalf()) < _NEAR_ONE:
        return None
    return principal_log(argument) ** power / factorial(power)


def _logarithm(a: Expr, side: int | None, y: Expr, power: int = 1) -> Expr | None:
    """G([a] * power, y) as a power of a logarithm, for a letter a on this side."""
    argument = _short_number(1 - y / a)
    value = logarithm_power(argument, power)
    if side == 1 or value is None:
        return value
    return (principal_log(-argument) - I * pi) ** power / factorial(power)


def _weight_two(word: SignedWord, sides: list[int | None], y: Expr) -> Expr | None:
    """G([a, b], y) in dilogarithms, for different letters that are not zero.

    With z = (b - t)/(b - a), Li2(z) + log(1 - t/b) log(1 - z) is a primitive. Where z crosses the
    cut on the way from t = 0 to y, log(1 - z) falls short of its continuation by `winding`.
    """
    a, b = (letter.point for letter in word)
    log_a, log_b = (_logarithm(letter.point, side, y) for letter, side in zip(word, sides))
    if log_a is None or log_b is None:
        return None
    start, end = short_form(b / (b - a)), short_form((b - y) / (b - a))
    if is_positive(start - 1) and end != 0:
        # By the shuffle product, from the other order, in which z starts off the cut.
        swapped = _weight_two(word[::-1], sides[::-1], y)
        return None if swapped is None else log_a * log_b - swapped
    if sides[0] == 1 and is_positive(1 - start):
        winding = sympy.S.Zero
    else:
        winding = principal_log(short_form(1 - start)) + log_a - principal_log(short_form(1 - end))
    if winding.is_number:
        winding = 2 * pi * I * round(im(winding.evalf(15)) / (2 * pi.evalf(15)))
    dilogarithms = _dilogarithm(end) - _dilogarithm(start)
    if end == 0:
        return dilogarithms - winding * principal_log(start)
    log_end = logarithm_power(short_form(1 - end), 1)
    if log_end is None:
        return None
    if sides[1] == -1 and winding != 0:
        # z runs through 0, so it is real if it meets the cut, and passes 0 on the side of b.
        return dilogarithms + log_b * log_end - winding * principal_log(start)
    return dilogarithms + log_b * log_end + winding * (log_b - principal_log(end))


def _dilogarithm(z: Expr) -> Expr:
    return principal(polylog, sympy.Integer(2), z)


def _short_number(argument: Expr) -> Expr:
    """A number in its short form; an expression with symbols as it is."""
    return short_form(argument) if argument.is_number else argument
