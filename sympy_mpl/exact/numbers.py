"""SymPy numbers as points: their exact values, their approximations, and their signs."""

from contextlib import suppress
from functools import lru_cache
from typing import Any

import sympy
from sympy import Expr, I
from sympy.core.evalf import evalf as raw_evalf

from ..numeric import libmp
from ..numeric.context import sympy_lock
from ..numeric.limits import MAX_CLOSENESS_BITS
from ..numeric.points import ONE, ZERO, GaussianRational, from_raw, gaussian
from .floats import HeldNumber
from .proofs import expands_to_zero, multiple_of_part, simplifies_to_zero
from .separation import separation_bits

_FIRST_BITS = 128
_EXPAND_AT_BITS = 512
_SIMPLIFY_AT_BITS = 2048  # also the last look at special functions, which get slow
_MAX_EXACT_POWER_BITS = 1 << 16
_CANCELLED_BITS = 665  # 200 digits
# Real at real arguments, and free of branch cuts.
_UNCUT = (
    *(sympy.Add, sympy.Mul, HeldNumber, sympy.exp, sympy.sin, sympy.cos, sympy.tan),
    *(sympy.sinh, sympy.cosh, sympy.tanh, sympy.gamma, sympy.erf, sympy.erfc),
)
_SENSITIVE_AT_ONE = (sympy.log, sympy.acos, sympy.asin, sympy.acosh, sympy.atanh)


class NotANumber(ValueError):
    """An expression has no finite numerical value."""

    def __str__(self) -> str:
        return f"{self.args[0]} has no finite value"


def is_finite_form(expr: Expr) -> bool:
    """Whether no infinity and no nan is written in it."""
    return not expr.has(sympy.zoo, sympy.oo, -sympy.oo, sympy.nan)


def is_elementary(expr: Expr) -> bool:
    return all(
        type(function).__module__.startswith("sympy.functions.elementary")
        for function in expr.atoms(sympy.Function)
    ) and not expr.has(sympy.Integral, sympy.Sum, sympy.Product)


@lru_cache(maxsize=4096)
def exact_value(number: Expr) -> GaussianRational | None:
    """The value of arithmetic on rationals, floats and I; None for anything else."""
    if number.is_Rational:
        return GaussianRational(number.p, 0, number.q)
    if number is I:
        return GaussianRational(0, 1, 1)
    if number.is_Float:
        return from_raw(number._mpf_, libmp.fzero)
    if number.is_Add and len(number.args) == 2 and number.args[1].is_Mul:  # the usual a + b*I
        a, (b, *unit) = number.args[0], number.args[1].args
        if a.is_Rational and b.is_Rational and unit == [I]:
            return gaussian(a.p * b.q, b.p * a.q, a.q * b.q)
    if number.is_Add or number.is_Mul:
        combine = GaussianRational.plus if number.is_Add else GaussianRational.times
        total = None
        for argument in number.args:
            value = exact_value(argument)
            if value is None:
                return None
            total = value if total is None else combine(total, value)
        return total
    if number.is_Pow and number.exp.is_Integer:
        base = exact_value(number.base)
        if base is not None and base != ZERO:
            return _power(base, number.exp.p)
    return None


def _power(base: GaussianRational, exponent: int) -> GaussianRational | None:
    if abs(exponent) * max(part.bit_length() for part in base) > _MAX_EXACT_POWER_BITS:
        return None
    result = base.power(abs(exponent))
    return result if exponent >= 0 else ONE.over(result)


def with_approximate_roots(expr: Expr, digits: int) -> Expr:
    """With each CRootOf found by Newton's iteration. SymPy's evalf would bisect for seconds."""
    roots = expr.atoms(sympy.CRootOf)
    return expr.xreplace({root: _newton(root, 64 * (digits // 32 + 1)) for root in roots})


@lru_cache(maxsize=256)
def _newton(root: sympy.CRootOf, digits: int) -> Expr:
    with sympy_lock:
        return root.eval_approx(digits)


def _raw_value(number: Expr, bits: int) -> Any:
    """The parts and their accuracies, as SymPy's evalf passes them around."""
    digits = libmp.prec_to_dps(bits) + 3
    number = with_approximate_roots(number, 3 * digits)  # as far as evalf may go
    options = {"maxprec": 2 * bits}
    with sympy_lock, suppress(NotImplementedError):
        return raw_evalf(number, bits, options)
    # Some functions of complex numbers need the long way.
    with sympy_lock, suppress(NotImplementedError):
        return raw_evalf(number.evalf(digits), bits, options)
    raise NotANumber(number)


def hidden_bits(expr: Expr) -> int:
    """Bits that SymPy drops unawares: it takes a function at 1 + 1e-40 for the function at 1."""
    hidden = 0
    for function in expr.atoms(*_SENSITIVE_AT_ONE):
        if function.is_number:
            with suppress(NotANumber):
                for gap in (function.args[0] - 1, function.args[0] + 1):
                    if is_finite_form(gap) and (value := decided_value(gap)) != ZERO:
                        hidden = max(hidden, -value.size())
    return hidden


def _estimate(number: Expr, bits: int) -> GaussianRational | None:
    """SymPy's value, or None where it does not claim `bits` bits of the modulus."""
    result = _raw_value(number, bits + 8)
    if result is sympy.zoo:
        return None
    parts = [pair for pair in zip(result[:2], result[2:]) if pair[0] not in (None, libmp.fzero)]
    if not parts or any(not part[1] for part, _ in parts):  # zero, infinite or nan
        return None
    size = max(part[2] + part[3] for part, _ in parts)
    if any(part[2] + part[3] - accuracy > size - bits for part, accuracy in parts):
        return None
    # A part far below the other is noise, and its exponent may be anything.
    re, im = (
        p if p and p[1] and p[2] + p[3] > size - 4 * bits else libmp.fzero for p in result[:2]
    )
    return from_raw(re, im)


@lru_cache(maxsize=4096)
def _estimates(
    number: Expr, working: int
) -> tuple[GaussianRational | None, GaussianRational | None]:
    working += hidden_bits(number)
    return _estimate(number, working + 8), _estimate(number, working + 72)


def _confirmed(number: Expr, bits: int, working: int) -> GaussianRational | None:
    """A value on which two precisions agree: SymPy's own estimate of accuracy can be too kind."""
    coarse, fine = _estimates(number, working)
    if coarse is None or fine is None:
        return None
    return fine if agree(coarse, fine, bits + 3) else None


def agree(coarse: GaussianRational, fine: GaussianRational, bits: int) -> bool:
    """Whether two values of one number, found at two precisions, share their first `bits` bits."""
    return coarse == fine or (fine != ZERO and coarse.minus(fine).size() < fine.size() - bits)


def visible_value(number: Expr, bits: int) -> GaussianRational:
    """The value to `bits` bits; 0 if it cancels more deeply than the numbers in it explain."""
    value = exact_value(number)
    if value is None:
        value = _confirmed(number, bits, bits + 48)
    if value is None:
        # SymPy's evalf follows a cancellation of twice the bits that it is asked for.
        value = _confirmed(number, bits, bits + cancellation_bits(number) // 2)
    return ZERO if value is None else value


def cancellation_bits(number: Expr) -> int:
    """How deeply a sum must cancel to be taken for zero.

    With a number of size 2**-b in it, a sum such as sin(t) - t can be as small as 2**(-3 b). So
    this is 200 digits, and three times the bits of its longest, largest or smallest number.
    """
    return _CANCELLED_BITS + 3 * extreme_bits(number)


def extreme_bits(number: Expr) -> int:
    """The bits of the longest rational in it, or of the size of its largest or smallest part."""
    sizes = [max(n.p.bit_length(), n.q.bit_length()) for n in number.atoms(sympy.Rational)]
    for part in number.atoms(sympy.Pow, sympy.Function):
        with suppress(NotANumber):
            if part.is_number and (value := _confirmed(part, 16, 64)) is not None:
                sizes.append(abs(value.size()))
    return max(sizes, default=0)


def settled(number: Expr, digits: int) -> Expr:
    """As ``evalf``, however deeply the terms cancel, and with no noise for a part that is zero."""
    bits = libmp.dps_to_prec(digits)
    coarse, fine = (visible_value(number, bits + extra) for extra in (32, 96))
    pairs = (
        (GaussianRational(coarse[j], 0, coarse.den), GaussianRational(fine[j], 0, fine.den))
        for j in (0, 1)
    )
    re, im = (sympy.Rational(b.re, b.den) if agree(a, b, 20) else 0 for a, b in pairs)
    return (re + I * im).evalf(digits)


def loses_digits(number: Expr) -> bool:
    """Whether SymPy loses many digits on the way to this non-zero number."""
    if number.is_Rational:
        return False
    estimate, value = _estimate(number, 32), nonzero_value(number, 64)
    if estimate is None or hidden_bits(number) > 16:
        return True
    return not agree(estimate, value, 27)


def nonzero_value(number: Expr, bits: int) -> GaussianRational:
    """A non-zero number to a relative error of 2**-bits."""
    value = exact_value(number)
    working = max(_FIRST_BITS, (bits + 63) // 64 * 64)
    while value is None:
        if working > 2 * (bits + MAX_CLOSENESS_BITS):
            raise NotANumber(number)
        value = _confirmed(number, bits, working)
        working *= 2
    return value


@lru_cache(maxsize=4096)
def decided_value(number: Expr) -> GaussianRational:
    """The value to 128 bits, which is 0 only if that is proved; ValueError if it stays in doubt."""
    value = exact_value(number)
    if value is not None:
        return value
    bits = _FIRST_BITS
    while (value := _confirmed(number, _FIRST_BITS, bits)) is None:
        if _has_zero_factor(number) or _is_proved_zero(number, None, bits):
            return ZERO
        bits = _next_precision(bits, number, "{}")
    return value


def _has_zero_factor(number: Expr) -> bool:
    if not number.is_Mul:
        return False
    powers = [factor.as_base_exp() for factor in number.args]
    zeros = [exponent for base, exponent in powers if decided_value(base) == ZERO]
    return bool(zeros) and all(exponent.is_Rational and exponent > 0 for exponent in zeros)


@lru_cache(maxsize=4096)
def sign_of_part(number: Expr, imaginary: bool) -> int:
    """The exact sign of the real or imaginary part of a number."""
    value = ZERO if decided_value(number) == ZERO else exact_value(number)
    bits = _FIRST_BITS
    while value is None:
        estimate = nonzero_value(number, bits)
        part = estimate.im if imaginary else estimate.re
        if part and part.bit_length() - estimate.den.bit_length() > estimate.size() - bits + 4:
            value = estimate
        elif imaginary and plainly_real(number) or _is_proved_zero(number, imaginary, bits):
            return 0
        else:
            bits = _next_precision(bits, number, "im({})" if imaginary else "re({})")
    part = value.im if imaginary else value.re
    return (part > 0) - (part < 0)


def _next_precision(bits: int, number: Expr, doubtful: str) -> int:
    limit = MAX_CLOSENESS_BITS if is_elementary(number) else _SIMPLIFY_AT_BITS
    if bits >= limit:
        raise ValueError(
            f"cannot decide whether {doubtful.format(number)} is zero: "
            f"{libmp.prec_to_dps(limit) // 100 * 100} digits do not tell, "
            "and SymPy cannot simplify it to 0"
        )
    return min(4 * bits, MAX_CLOSENESS_BITS + 64)


def plainly_real(number: Expr) -> bool:
    """By its form. SymPy's assumptions would trust a two-digit value of a radicand."""
    if isinstance(number, (*_UNCUT, sympy.atan, sympy.asinh)):
        return all(map(plainly_real, number.args))
    if number.is_Pow or isinstance(number, sympy.log):
        if not all(map(plainly_real, number.args)):
            return False
        if number.is_Pow and number.exp.is_Integer:
            return True
        return sign_of_part(number.args[0], False) >= 0
    if isinstance(number, sympy.zeta):
        return len(number.args) == 1 and plainly_real(number.args[0])
    if isinstance(number, sympy.polylog) and all(map(plainly_real, number.args)):
        return sign_of_part(1 - number.args[1], False) > 0
    if isinstance(number, sympy.CRootOf):
        return bool(number.is_real)
    return bool(number.is_Number or number.is_NumberSymbol)


def _is_proved_zero(number: Expr, part: int | None, bits: int) -> bool:
    """Whether a number, or its part 0 or 1, that looks like zero at `bits` bits is zero."""
    if bits < _EXPAND_AT_BITS:
        return False
    separation = separation_bits(number, part is not None, plainly_real)
    if separation is not None and separation < min(8 * bits, 2 * MAX_CLOSENESS_BITS):
        return _is_below(number, part, separation)
    # A minimal polynomial of high degree can take hours, so it is the last resort.
    last_resort = bits == _SIMPLIFY_AT_BITS if separation is None else bits > MAX_CLOSENESS_BITS
    if bits != _EXPAND_AT_BITS and not last_resort:
        return False
    if part is not None:
        mirror = _plain_conjugate(number)
        if mirror is not None:
            number = number - mirror if part else number + mirror
        elif last_resort or separation is None:
            number = multiple_of_part(number, bool(part))
        else:
            return False
    return simplifies_to_zero(number) if last_resort else expands_to_zero(number)


def _plain_conjugate(number: Expr) -> Expr | None:
    """By its form, where that tells. SymPy's conjugate may ask for minimal polynomials."""
    if number is I or number.is_Pow and number.base == -1 and number.exp.is_Rational:
        return 1 / number
    if plainly_real(number):
        return number
    if isinstance(number, _UNCUT) or number.is_Pow and number.exp.is_Integer:
        parts = [_plain_conjugate(argument) for argument in number.args]
        return None if None in parts else number.func(*parts)
    return None


def _is_below(number: Expr, part: int | None, bits: int) -> bool:
    """Whether a number or its part is below 2**-bits; one that is 0 always is."""
    if part is None:
        value = nonzero_value(number + 1, bits + 8).minus(ONE)
    else:
        value = nonzero_value(number, bits + 8 + max(0, nonzero_value(number, 16).size()))
        value = GaussianRational(value[part], 0, value.den)
    return not (value.re or value.im) or value.size() < -bits - 3
