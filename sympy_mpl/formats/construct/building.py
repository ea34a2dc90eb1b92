"""Building SymPy products, powers and function calls, with a bound on the work.

Sizes are checked before SymPy is called. What SymPy might take long over, as ``cost.py`` estimates,
is built unevaluated.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import lcm, log2, prod
from typing import Any

import sympy
from sympy import Abs, Add, Expr, Float, Mul, Pow, Rational, Tuple, exp, log
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ...errors import TooLargeError
from ...exact.signs import is_misjudged
from ...exact.values import has_cut, is_real_by_structure
from ...functions.base import Polylogarithm
from ...functions.li import Li
from ...numeric.context import sympy_lock
from ..limits import MAX_BITS, MAX_EXPONENT, MAX_NUMBER_DIGITS, MAX_ORDER, MAX_ROOT_DIGITS
from .cost import (
    COSTLY_FOR_LARGE_ARGUMENTS,
    HUGE,
    NOT_FINITE,
    binary_length,
    is_cheap,
    is_cheap_to_compare,
    is_tiny,
    weight,
)
from .ordering import in_order
from .shortcuts import IRREDUCIBLE_BASES, merging_base, stays_unevaluated, unevaluated

_MAX_ROOT_BITS = MAX_ROOT_DIGITS * log2(10)
_ONE = sympy.S.One
# log2(e), rounded up: exp(x) has this many bits for each unit of x.
_BITS_OF_E = 1.45
# The next three are budgets for one call, like those of cost.py.
# The terms of a sum that are evaluated to estimate its size.
_MAX_TERMS_SIZED = 20
# The order and the argument of a polygamma function, for which SymPy adds up as many terms.
_MAX_SHIFTS = 100
# The weight of a polylogarithm that evaluates at once: one with a Float, or of an order below 1.
_MAX_EVALUATED_WEIGHT = 30
# These take their argument apart into a real and an imaginary part.
_SPLITTING_INTO_PARTS = (sympy.re, sympy.im, sympy.arg, Abs, sympy.sign, sympy.atan2)
_as_written = ContextVar("as_written", default=False)


@contextmanager
def as_written() -> Iterator[None]:
    """A context in which `apply` leaves every call unevaluated."""
    token = _as_written.set(True)
    try:
        yield
    finally:
        _as_written.reset(token)


def is_as_written() -> bool:
    """Whether calls are being left unevaluated, by `as_written`."""
    return _as_written.get()


def multiply(factors: Iterable[Expr]) -> Expr:
    """The product of the factors.

    A number is not distributed over a long sum: `TermCollector` does that.
    """
    coefficient, cheap = _ONE, []
    # SymPy builds each power in a product anew, so these stay away from it.
    costly: dict[Expr, list[Expr]] = {}
    for factor in [x for part in factors for x in Mul.make_args(part)]:
        if factor.is_Number:
            coefficient = factor if coefficient is _ONE else checked(coefficient * factor)
        elif all(map(is_cheap, factor.args if factor.is_Pow else [factor])):
            cheap.append(factor)
        else:
            costly.setdefault(_base_and_exponent(factor)[0], []).append(factor)
    for factor in [f for f in cheap if costly and _base_and_exponent(f)[0] in costly]:
        costly[_base_and_exponent(factor)[0]].append(factor)
        cheap.remove(factor)
    if any(len(powers) > 1 for powers in costly.values()):
        merged = [
            power(base, Add(*(_base_and_exponent(f)[1] for f in powers)))
            for base, powers in costly.items()
        ]
        return multiply([coefficient, *cheap, *merged])
    _check_roots(
        [f for f in cheap if f.is_Pow and not f.exp.is_Integer and _bits_per_power(f.base)]
    )
    kept = [factor for (factor,) in costly.values()]
    if not coefficient:
        return sympy.nan if any(f.has(*NOT_FINITE) for f in kept) else Mul(coefficient, *cheap)
    bases = set(map(merging_base, cheap))
    stay_apart = None not in bases and len(bases) == len(cheap) and coefficient not in NOT_FINITE
    if not kept and not (stay_apart and len(cheap) > 1):
        return Mul(coefficient, *cheap)
    if not stay_apart:
        # Without the coefficient, which SymPy would multiply into a lone sum.
        number, rest = Mul(*cheap).as_coeff_Mul()
        coefficient = checked(coefficient * number)
        cheap = [factor for factor in Mul.make_args(rest) if factor is not _ONE]
    leading = [] if coefficient is _ONE else [coefficient]
    return Mul._from_args(leading + in_order(cheap + kept), True)


def power(base: Expr, exponent: Expr) -> Expr:
    """``base**exponent``, within the limits on size."""
    if exponent is _ONE:
        return base
    if not exponent.is_Integer or base is sympy.E:
        return checked(_general_power(base, exponent))
    _check_exponent(abs(exponent.p))
    check_bits(_bits_per_power(base) * abs(exponent.p))
    if base.is_Rational and base.p and exponent.p == -1:
        return Rational(base.q, base.p)
    if base.is_Atom or not exponent.p:
        return checked(Pow(base, exponent))
    if base.is_Mul:
        return multiply(power(factor, exponent) for factor in base.args)
    if base.is_Pow or isinstance(base, exp):
        inner, first = base.args if base.is_Pow else (sympy.E, base.args[0])
        if first.is_Rational or not is_cheap(base):
            return power(inner, multiply([first, exponent]))
        return _general_power(base, exponent)
    is_irreducible = isinstance(base, IRREDUCIBLE_BASES) and not (
        base.is_Add and len(base.args) == 2
    )
    return Pow(base, exponent, evaluate=not is_irreducible and base.is_number and is_cheap(base))


def apply(function: Any, *args: Any) -> Expr:
    """The call of a SymPy function class, evaluated only if that is quick."""
    if _as_written.get() or (args and stays_unevaluated(function, args)):
        return unevaluated(function, args)
    if function is exp:
        return _general_power(sympy.E, *args)
    scalars = flattened(args)
    if function in COSTLY_FOR_LARGE_ARGUMENTS:
        _check_order(max(part for x in scalars for part in _part_sizes(x)))
    elif _is_classical(function, args):
        _check_order(max(_part_sizes(args[0])))
    elif issubclass(function, (HyperbolicFunction, TrigonometricFunction)):
        real, imaginary = _part_sizes(args[0])
        check_bits(_BITS_OF_E * (real if issubclass(function, HyperbolicFunction) else imaginary))
    if not _evaluates_quickly(function, args, scalars):
        return function(*args, evaluate=False)
    # SymPy would rewrite log(z) by the side of the cut that two digits of z show.
    chooses_branch = function in _SPLITTING_INTO_PARTS or has_cut(function, args)
    if chooses_branch and any(map(_may_mislead, scalars)):
        return function(*args, evaluate=False)
    return function(*args)


def _may_mislead(value: Expr) -> bool:
    """Whether SymPy takes a number in `value` to lie on an axis that it is only close to."""
    # The first test saves evaluating most constants.
    return not (value.is_number and is_real_by_structure(value)) and is_misjudged(value)


def _is_classical(function: Any, args: tuple[Any, ...]) -> bool:
    return function in (Li, sympy.polylog) and not isinstance(args[0], Tuple)


def _evaluates_quickly(function: Any, args: tuple[Any, ...], scalars: list[Expr]) -> bool:
    """Whether SymPy can evaluate this call quickly. `scalars` is `args` with lists flattened."""
    is_cheap_enough = is_cheap if function in _SPLITTING_INTO_PARTS else is_cheap_to_compare
    if not all(map(is_cheap_enough, scalars)):
        return False
    if function is sympy.binomial:
        # It multiplies out n (n - 1) (n - 2) ... for any number n.
        return args[0].is_Number or not args[0].is_number or not args[1].is_Integer
    if function in (sympy.loggamma, sympy.polygamma) and not is_tiny(args[-1]):
        # It takes the modulus of its argument.
        return False
    if function is sympy.polygamma:
        # It shifts a rational argument to the unit interval, one term at a time.
        return max(*_part_sizes(args[0]), *_part_sizes(args[1])) <= _MAX_SHIFTS
    if function is sympy.atan2:
        return all(x.is_extended_real or not x.is_number for x in args) or all(map(is_tiny, args))
    if function is sympy.polylog and not is_tiny(args[1]):
        # It simplifies its argument, to see if that is 1.
        return False
    is_other_order = _is_classical(function, args) and not (args[0].is_Integer and args[0].p > 0)
    if is_other_order or (
        issubclass(function, (Polylogarithm, sympy.polylog)) and any(x.has(Float) for x in scalars)
    ):
        return weight(function, args) <= _MAX_EVALUATED_WEIGHT
    return True


def flattened(args: Iterable[Any]) -> list[Any]:
    """The arguments, with the entries of each Tuple in its place."""
    return [x for arg in args for x in (arg.args if isinstance(arg, Tuple) else (arg,))]


def _base_and_exponent(factor: Expr) -> tuple[Expr, Expr]:
    """A factor as a base and a rational exponent, which may be 1."""
    return factor.args if factor.is_Pow and factor.exp.is_Rational else (factor, _ONE)


def _general_power(base: Expr, exponent: Expr) -> Expr:
    """``base**exponent`` in the general case, which includes every exponential."""
    real, imaginary = _part_sizes(exponent)
    if base is sympy.E:
        check_bits(_BITS_OF_E * real)
    else:
        _check_exponent(max(real, imaginary))
    # SymPy turns exp(c*log(a)) into a**c.
    logarithms = exponent.atoms(log)
    if logarithms:
        check_bits(sum(_bits_per_power(f.args[0]) for f in logarithms) * _largest_power(exponent))
    coefficient, rest = base.as_coeff_Mul(rational=True)
    if not exponent.is_Integer:
        bits = _bits_per_power(coefficient)
        is_hard_to_factor = bits > _MAX_ROOT_BITS or bits * _largest_power(exponent) > MAX_BITS
        if is_hard_to_factor and bits * real < MAX_BITS:
            # Hidden from SymPy, which would take (9/20)**(123456789/10**9) for a root of a
            # number of 10**8 digits, and try to factor that.
            hidden = Pow(Abs(abs(coefficient), evaluate=False), exponent, evaluate=False)
            rest = multiply([sympy.sign(coefficient), rest])
            return multiply([hidden, power(rest, exponent)])
        _check_root(_bits_per_power(base))
    check_bits(_bits_per_power(base) * _largest_power(exponent))
    if base is sympy.E:
        return exp(exponent, evaluate=is_cheap_to_compare(exponent))
    is_plain_root = exponent.is_Rational and base.is_Add and not base.is_number
    coefficient, rest = base.as_coeff_Mul()
    # SymPy can loop for ever on a root of 0.5*sqrt(2).
    has_decimal = base.is_Mul and coefficient.is_Float
    is_quick = not (is_plain_root or has_decimal) and is_cheap(base) and is_cheap(exponent)
    if is_quick and not _may_mislead(base):
        return Pow(base, exponent)
    if (
        base.is_Mul
        and exponent.is_Number
        and abs(coefficient) is not _ONE
        and coefficient.is_finite
    ):
        rest = multiply([sympy.sign(coefficient), rest])
        return multiply([power(abs(coefficient), exponent), power(rest, exponent)])
    return Pow(base, exponent, evaluate=False)


def _bits_per_power(value: Expr) -> float:
    """The bits by which the numbers in ``value**n`` grow with each unit of n."""
    if value.is_Rational:
        return log2(max(abs(value.p), value.q))
    if value.is_Pow:
        bits = _bits_per_power(value.base)
        return bits and bits * _largest_power(value.exp)
    if value.is_Mul:
        return sum(map(_bits_per_power, value.args))
    if value.is_Add and len(value.args) == 2 and value.args[1].as_coeff_Mul()[1] is sympy.I:
        return 1 + sum(map(_bits_per_power, value.args))
    return 0


def _largest_power(exponent: Expr) -> int:
    """The largest integer power that SymPy may form while it raises to this exponent."""
    if exponent.is_Rational:
        return min(max(abs(exponent.p), exponent.q), HUGE)
    if exponent.is_Add or exponent.is_Mul:
        return min((max if exponent.is_Add else prod)(map(_largest_power, exponent.args)), HUGE)
    return 1


def _part_sizes(value: Expr) -> tuple[Expr, Expr]:
    """Estimates of the absolute real and imaginary parts of the constant term of `value`."""
    terms = [term for term in Add.make_args(value) if term.is_number]
    # What is not cheap is not evaluated, here or by SymPy.
    known = [term for term in terms[:_MAX_TERMS_SIZED] if term.is_Number or is_cheap(term)]
    with sympy_lock:
        constant = Add(*(term if term.is_Number else term.evalf(3) for term in known))
    parts = constant.as_real_imag()
    real, imaginary = (abs(x) if x.is_Number and x not in NOT_FINITE else _ONE for x in parts)
    return checked(real), checked(imaginary)


def _check_roots(roots: list[Pow]) -> None:
    """Refuse a product of radicals that SymPy would merge into the root of too long a number."""
    if len(roots) < 2:
        return
    bits = sum(map(_bits_per_power, {root.base for root in roots}))
    _check_root(bits)
    check_bits(bits * min(lcm(*(root.exp.q for root in roots if root.exp.is_Rational)), HUGE))


def _check_root(bits: float) -> None:
    if bits > _MAX_ROOT_BITS:
        raise TooLargeError(
            f"a number under this root is past the limit of {MAX_ROOT_DIGITS} digits"
        )


def checked(number: Expr) -> Expr:
    """The value itself. Refuses a number that is past the limit on digits."""
    if number.is_Number:
        check_bits(binary_length(number))
    return number


def check_bits(bits: Any) -> None:
    if bits > MAX_BITS:
        raise TooLargeError(f"this makes a number past the limit of {MAX_NUMBER_DIGITS:,} digits")


def _check_exponent(size: Any) -> None:
    if size > MAX_EXPONENT:
        raise TooLargeError(f"this exponent is past the limit of {MAX_EXPONENT:,}")


def _check_order(size: Any) -> None:
    if size > MAX_ORDER:
        raise TooLargeError(f"this function's argument is past the limit of {MAX_ORDER:,}")
