"""The exact signs of SymPy numbers, and predicates to use in place of SymPy's assumptions.

SymPy takes ``is_positive``, ``is_real`` and the like from two digits of a number. The predicates
here decide a number exactly, or raise `UndecidableError`. Of an expression with symbols they ask
SymPy, after each number in it has been decided; None then means that the symbols do not tell.
"""

from contextlib import suppress
from functools import lru_cache

import sympy
from sympy import Basic, Dummy, Expr, I, Integer
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..errors import UndecidableError
from ..numeric import libmp
from ..numeric.limits import MAX_CLOSENESS_BITS
from ..numeric.points import ONE, ZERO, GaussianRational
from .floats import without_floats
from .proofs import expands_to_zero, multiple_of_part, simplifies_to_zero
from .separation import separation_bits
from .trees import is_finite_form, rebuilt
from .values import (
    FIRST_BITS,
    SPECIAL_FUNCTION_BITS,
    UNCUT,
    HeldArgument,
    NotANumber,
    confirmed_value,
    deepest_look,
    exact_value,
    extreme_bits,
    is_misleading,
    is_real_by_structure,
    is_simple,
    nonzero_value,
    part_of,
    visible_part,
    visible_value,
    with_held_arguments,
)

# The precision grows fourfold. Proofs wait until digits have become dearer than they are.
_EXPAND_AT_BITS = 4 * FIRST_BITS
_SIMPLIFY_AT_BITS = SPECIAL_FUNCTION_BITS
# Up to this x, the exp(-2 x) in tanh(x) shows in the digits before ``simplify`` is tried.
_MAX_SIMPLIFIED_GROWTH = _SIMPLIFY_AT_BITS // 4
_UNPRINTABLE = 10**640  # Python may be set to print no integer of more digits


def is_positive(value: Expr) -> bool | None:
    return _has_sign(value, (1,), "is_positive")


def is_negative(value: Expr) -> bool | None:
    return _has_sign(value, (-1,), "is_negative")


def is_nonnegative(value: Expr) -> bool | None:
    return _has_sign(value, (0, 1), "is_nonnegative")


def is_nonpositive(value: Expr) -> bool | None:
    return _has_sign(value, (-1, 0), "is_nonpositive")


def is_real(value: Expr) -> bool | None:
    """Whether the value is real and finite."""
    return imaginary_sign(value) == 0 if value.is_number else with_decided_numbers(value).is_real


@lru_cache(maxsize=8192, typed=True)
def _has_sign(value: Expr, signs: tuple[int, ...], assumption: str) -> bool | None:
    if value.is_number:
        return real_sign(value) in signs and imaginary_sign(value) == 0
    return getattr(with_decided_numbers(value), assumption)


def real_sign(value: Expr) -> int | None:
    """The sign of the real part; None if it is not known, or the value is not finite."""
    return _part_sign(value, False)


def imaginary_sign(value: Expr) -> int | None:
    """The sign of the imaginary part; None if it is not known, or the value is not finite."""
    return _part_sign(value, True)


def sign_of(real: Expr) -> int | None:
    """The sign of a quantity that the caller knows to be real; None if it is not known."""
    return real_sign(real) if real.is_number else _assumed_sign(with_decided_numbers(real))


@lru_cache(maxsize=8192, typed=True)
def _part_sign(value: Expr, imaginary: bool) -> int | None:
    if not value.is_number:
        return _assumed_sign((sympy.im if imaginary else sympy.re)(with_decided_numbers(value)))
    with suppress(NotANumber):
        return sign_of_part(without_floats(value), imaginary) if is_finite_form(value) else None
    return None


def _assumed_sign(real: Expr) -> int | None:
    return 0 if real.is_zero else 1 if real.is_positive else -1 if real.is_negative else None


def first_sign(*reals: Expr, otherwise: Expr) -> Expr:
    """The sign of the first quantity that is not zero, as a formula where it is not known."""
    if not reals:
        return otherwise
    known = sign_of(reals[0])
    if known:
        return Integer(known)
    rest = first_sign(*reals[1:], otherwise=otherwise)
    if known == 0 or (rest == 1 and is_nonnegative(reals[0])):
        return rest
    return sympy.sign(2 * sympy.sign(reals[0]) + rest)


@lru_cache(maxsize=8192, typed=True)
def with_decided_numbers(expr: Basic) -> Basic:
    """The expression with each number that SymPy could misjudge replaced by symbols of its signs.

    Any of SymPy's assumptions may be asked of the result.
    """
    if is_simple(expr) or not isinstance(expr, (Expr, sympy.Tuple)):
        return expr
    if expr.is_number:
        return _symbol_for(expr) if is_finite_form(expr) else expr
    if expr.is_Add or expr.is_Mul:
        numbers, others = sympy.sift(expr.args, lambda x: bool(x.is_number), binary=True)
        parts = [expr.func(*numbers), *others] if numbers else others
        decided = [*map(with_decided_numbers, parts)]
        return expr if decided == parts else expr.func(*decided)
    is_open = isinstance(expr, (sympy.Pow, sympy.Function, sympy.Tuple))
    return rebuilt(expr, with_decided_numbers) if is_open else expr


def is_misjudged(expr: Basic) -> bool:
    """Whether SymPy believes something false, or unproved, of a number in the expression.

    Its own ``conjugate``, ``re``, ``Abs``, ``log`` and roots are then not to be trusted with it.
    """
    return any(
        getattr(number, assumption) and not getattr(with_decided_numbers(number), assumption)
        for number in filter(is_misleading, sympy.preorder_traversal(expr))
        for assumption in ("is_extended_real", "is_imaginary", "is_zero", "is_infinite")
    )


def _symbol_for(number: Expr) -> Expr:
    """A product or sum of new symbols and I, whose parts have the signs of the number's."""
    try:
        re, im = real_sign(number), imaginary_sign(number)
    except UndecidableError:
        return Dummy()
    if re is None or im is None:
        return Dummy()
    return re * Dummy(positive=True) + im * I * Dummy(positive=True)


# Deciding one number


@lru_cache(maxsize=4096)
def decided_value(number: Expr) -> GaussianRational:
    """The value to 128 bits, which is 0 only if that is proved."""
    value = exact_value(number)
    if value is not None:
        return value
    _check_sides(number)
    bits = FIRST_BITS
    while (value := confirmed_value(number, FIRST_BITS, bits)) is None:
        if _has_zero_factor(number) or _is_proved_zero(number, None, bits):
            return ZERO
        bits = _next_precision(bits, number, "{}")
    return value


def _check_sides(number: Expr) -> None:
    """Prove that each argument which the evaluation takes to lie on an axis does lie on it."""
    for held in with_held_arguments(number).atoms(HeldArgument):
        for imaginary in (False, True):
            argument = held.args[0]
            if visible_part(argument, imaginary, 16) == ZERO and sign_of_part(argument, imaginary):
                raise UndecidableError(f"{_abridged(argument)} is too near a cut to be placed")


def _has_zero_factor(number: Expr) -> bool:
    if not number.is_Mul:
        return False
    powers = [factor.as_base_exp() for factor in number.args]
    zeros = [exponent for base, exponent in powers if decided_value(base) == ZERO]
    return bool(zeros) and all(exponent.is_Rational and exponent > 0 for exponent in zeros)


@lru_cache(maxsize=4096)
def sign_of_part(number: Expr, imaginary: bool) -> int:
    """The exact sign of the real or imaginary part of a finite number without floats."""
    value = ZERO if decided_value(number) == ZERO else exact_value(number)
    bits = FIRST_BITS
    while value is None:
        estimate = nonzero_value(number, bits)
        part = estimate.im if imaginary else estimate.re
        if part and part.bit_length() - estimate.den.bit_length() > estimate.size() - bits + 4:
            value = estimate
        elif imaginary and is_real_by_structure(number) or _is_proved_zero(number, imaginary, bits):
            return 0
        else:
            bits = _next_precision(bits, number, "im({})" if imaginary else "re({})")
    part = value.im if imaginary else value.re
    return (part > 0) - (part < 0)


def _next_precision(bits: int, number: Expr, doubtful: str) -> int:
    limit = deepest_look(number)
    if bits >= limit:
        raise UndecidableError(
            f"cannot decide whether {doubtful.format(_abridged(number))} is zero: "
            f"{libmp.prec_to_dps(limit) // 100 * 100} digits do not tell, "
            "and SymPy cannot simplify it to 0"
        )
    return min(4 * bits, MAX_CLOSENESS_BITS + 64)


def _abridged(number: Expr) -> Expr:
    """The number for a message, without the rationals that are too long to print."""
    long = (x for x in number.atoms(sympy.Rational) if max(abs(x.p), x.q) >= _UNPRINTABLE)
    return number.xreplace({x: sympy.Symbol("<a long number>") for x in long})


def _is_proved_zero(number: Expr, imaginary: bool | None, bits: int) -> bool:
    """Whether a number that looks like zero at `bits` bits can be proved to be zero.

    Unless `imaginary` is None, the question is about its imaginary (True) or real (False) part.
    """
    if bits < _EXPAND_AT_BITS:
        return False
    separation = separation_bits(number, imaginary is not None, is_real_by_structure)
    # Up to two rounds early, since the bound spares the rounds between.
    if separation is not None and separation < min(8 * bits, 2 * MAX_CLOSENESS_BITS):
        return _is_below(number, imaginary, separation)
    # A minimal polynomial of high degree can take hours, so it is the last resort.
    last_resort = bits == _SIMPLIFY_AT_BITS if separation is None else bits > MAX_CLOSENESS_BITS
    if bits != _EXPAND_AT_BITS and not last_resort:
        return False
    if last_resort and _hides_a_huge_exponential(number):
        return False
    # SymPy's rewrites rest on its assumptions, so a proof by them counts only if digits bear it out
    # as far down as the numbers in it could hide something (see `cancellation_bits`).
    depth, limit = FIRST_BITS + 3 * extreme_bits(number), deepest_look(number)
    if depth > bits and not _is_below(number, imaginary, min(depth, limit)):
        return False
    if depth > limit and with_held_arguments(number).has(HeldArgument):
        return False
    if imaginary is not None:
        mirror = _conjugate_by_structure(number)
        if mirror is not None:
            number = number - mirror if imaginary else number + mirror
        elif (last_resort or separation is None) and depth <= limit:
            number = multiple_of_part(number, imaginary)
        else:
            return False
    return simplifies_to_zero(number) if last_resort else expands_to_zero(number)


def _hides_a_huge_exponential(number: Expr) -> bool:
    """Whether it has a function such as tanh(10**10 + I), on which SymPy's proofs never end."""
    growths = [f.args[0] for f in number.atoms(HyperbolicFunction)]
    growths += [I * f.args[0] for f in number.atoms(TrigonometricFunction)]
    values = (visible_value(growth, 16) for growth in growths if growth.is_number)
    return any(abs(value.re) > _MAX_SIMPLIFIED_GROWTH * value.den for value in values)


def _conjugate_by_structure(number: Expr) -> Expr | None:
    """The complex conjugate, if the structure shows it. SymPy's may seek minimal polynomials."""
    if number is I or number.is_Pow and number.base == -1 and is_real_by_structure(number.exp):
        return 1 / number
    if is_real_by_structure(number):
        return number
    if isinstance(number, UNCUT) or number.is_Pow and number.exp.is_Integer:
        parts = [_conjugate_by_structure(argument) for argument in number.args]
        return None if None in parts else number.func(*parts)
    return None


def _is_below(number: Expr, imaginary: bool | None, bits: int) -> bool:
    """Whether a number or its part is below 2**-bits; one that is 0 always is."""
    if imaginary is None:
        value = nonzero_value(number + 1, bits + 8).minus(ONE)
    else:
        value = nonzero_value(number, bits + 8 + max(0, nonzero_value(number, 16).size()))
        value = part_of(value, imaginary)
    return value == ZERO or value.size() < -bits - 3
