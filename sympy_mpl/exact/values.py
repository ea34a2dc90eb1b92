"""The values of SymPy numbers, exact or to a given number of bits.

SymPy's evalf does the work, with four safeguards: two precisions must agree, a function near 1
gets the bits that its argument hides, an argument near a cut keeps its side, and an inverse
function gets our own bound. Nothing here proves that a number is zero; `signs` does.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import sympy
from sympy import Basic, Expr, Function, I, Rational, Tuple
from sympy.core.evalf import evalf as raw_evalf

from ..errors import UnsupportedError
from ..numeric import libmp
from ..numeric.ball import TooWide
from ..numeric.box import Box, box_of_gaussian
from ..numeric.context import default_gmpy_context, sympy_lock
from ..numeric.elementary import ELEMENTARY
from ..numeric.limits import MAX_CLOSENESS_BITS
from ..numeric.points import ONE, ZERO, GaussianRational, from_raw, gaussian
from ..words.limits import MAX_WEIGHT
from .floats import HeldNumber
from .trees import is_elementary, is_finite_form

FIRST_BITS = 128  # tells nearly every number that users write from zero
SPECIAL_FUNCTION_BITS = 2048  # past this, some of mpmath's special functions take minutes
_MAX_EXACT_POWER_BITS = 1 << 16  # a longer power is quicker to approximate than to write out
_CANCELLED_BITS = 665  # 200 digits
_ASSUMPTION_BITS = 8  # the two digits from which SymPy takes the sign of a number
# Real at real arguments, and free of branch cuts.
UNCUT = (
    *(sympy.Add, sympy.Mul, HeldNumber, sympy.exp, sympy.sin, sympy.cos, sympy.tan),
    *(sympy.sinh, sympy.cosh, sympy.tanh, sympy.gamma, sympy.erf, sympy.erfc),
)
# SymPy takes these at 1 + 1e-40 for their values at 1.
_SENSITIVE_AT_ONE = (sympy.log, sympy.acos, sympy.asin, sympy.acosh, sympy.atanh)
# Unless real, mpmath may put these on the wrong side of a cut, or spend minutes on them.
_ENCLOSED = (
    *(sympy.asin, sympy.acos, sympy.atan, sympy.acsc, sympy.asec, sympy.acot),
    *(sympy.asinh, sympy.acosh, sympy.atanh, sympy.acsch, sympy.asech, sympy.acoth),
    *(sympy.tan, sympy.cot, sympy.tanh, sympy.coth),
)
# Each is real where these quantities are positive.
_REAL_RANGES: dict[type, Callable[..., list[Expr]]] = {
    sympy.log: lambda x: [x],
    sympy.acosh: lambda x: [x - 1],
    sympy.polylog: lambda s, x: [1 - x],
    **dict.fromkeys((sympy.asin, sympy.acos, sympy.atanh), lambda x: [1 - x, 1 + x]),
}


class NotANumber(UnsupportedError):
    """An expression has no finite numerical value."""

    def __str__(self) -> str:
        return f"{self.args[0]} has no finite value"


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


def part_of(value: GaussianRational, imaginary: bool) -> GaussianRational:
    """The real or the imaginary part."""
    return gaussian(value.im if imaginary else value.re, 0, value.den)


def agree(coarse: GaussianRational, fine: GaussianRational, bits: int) -> bool:
    """Whether two values of one number, found at two precisions, share their first `bits` bits."""
    return coarse == fine or (fine != ZERO and coarse.minus(fine).size() < fine.size() - bits)


# Approximations


def nonzero_value(number: Expr, bits: int) -> GaussianRational:
    """A non-zero number to a relative error of 2**-bits."""
    value = exact_value(number)
    working = max(FIRST_BITS, (bits + 63) // 64 * 64)  # whole words, so that the cache serves
    while value is None:
        if working > 2 * (bits + MAX_CLOSENESS_BITS):
            raise NotANumber(number)
        value = confirmed_value(number, bits, working)
        working *= 2
    return value


def visible_value(number: Expr, bits: int) -> GaussianRational:
    """The value to `bits` bits; 0 if it cancels more deeply than the numbers in it explain."""
    value = exact_value(number)
    if value is None:
        value = confirmed_value(number, bits, bits + 48)
    if value is None:
        # SymPy's evalf follows a cancellation of twice the bits that it is asked for.
        value = confirmed_value(number, bits, bits + cancellation_bits(number) // 2)
    return ZERO if value is None else value


@lru_cache(maxsize=1024)
def visible_part(number: Expr, imaginary: bool, bits: int) -> GaussianRational:
    """The real or imaginary part to `bits` bits; 0 if it is smaller than the numbers explain."""
    if is_real_by_structure(number if imaginary else I * number):
        return ZERO
    for depth in (32, bits + min(cancellation_bits(number), deepest_look(number))):
        value = visible_value(number, bits + depth)
        part = part_of(value, imaginary)
        if part != ZERO and part.size() > value.size() - depth:
            return part
    return ZERO


def settled(number: Expr, digits: int) -> Expr:
    """``number.evalf(digits)``, however deeply it cancels, and with 0 for a part that is noise."""
    bits = libmp.dps_to_prec(digits)
    coarse, fine = (visible_value(number, bits + extra) for extra in (32, 96))
    pairs = ((part_of(coarse, part), part_of(fine, part)) for part in (False, True))
    # Noise shares no leading bits between two precisions; 20 leave a chance of 1e-6.
    re, im = (Rational(b.re, b.den) if agree(a, b, 20) else 0 for a, b in pairs)
    return (re + I * im).evalf(digits)


def confirmed_value(number: Expr, bits: int, working: int) -> GaussianRational | None:
    """The value to `bits` bits if two precisions above `working` agree on it, and else None.

    SymPy's own estimate of its accuracy can be too kind.
    """
    coarse, fine = _estimates(number, working)
    if coarse is None or fine is None:
        return None
    return fine if agree(coarse, fine, bits + 3) else None


@lru_cache(maxsize=4096)
def _estimates(number: Expr, working: int) -> list[GaussianRational | None]:
    """SymPy's values at two precisions, one machine word apart."""
    working += hidden_bits(number) + 8
    return [_estimate(with_held_arguments(number), bits) for bits in (working, working + 64)]


def _estimate(number: Expr, bits: int) -> GaussianRational | None:
    """SymPy's value, or None where it does not claim `bits` bits of the modulus."""
    try:
        result = _raw_value(number, bits + 8)
    except ZeroDivisionError:  # an argument was rounded onto a pole
        return None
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


def _raw_value(number: Expr, bits: int) -> Any:
    """The number in the form of SymPy's low-level evalf: (re, im, re accuracy, im accuracy)."""
    digits = libmp.prec_to_dps(bits) + 3
    number = with_approximate_roots(number, 3 * digits)  # as far as evalf may go
    options = {"maxprec": 2 * bits}
    with sympy_lock, default_gmpy_context():
        with suppress(NotImplementedError):
            return raw_evalf(number, bits, options)
        with suppress(NotImplementedError):  # some functions of complex numbers need the long way
            return raw_evalf(number.evalf(digits), bits, options)
    raise NotANumber(number)


def with_approximate_roots(expr: Expr, digits: int) -> Expr:
    """The expression with a float for each ``CRootOf``, which SymPy would bisect for seconds."""
    roots = expr.atoms(sympy.CRootOf)
    return expr.xreplace({root: _newton(root, 64 * (digits // 32 + 1)) for root in roots})


@lru_cache(maxsize=256)
def _newton(root: sympy.CRootOf, digits: int) -> Expr:
    with sympy_lock:
        return root.eval_approx(digits)


# How many bits a number needs


def hidden_bits(expr: Expr) -> int:
    """The extra bits that evalf needs for log, acos and the like of an argument near 1 or -1.

    Without them SymPy takes log(1 + 1e-40) for log(1).
    """
    hidden = 0
    for function in expr.atoms(*_SENSITIVE_AT_ONE):
        if function.is_number:
            with suppress(NotANumber):
                for gap in (function.args[0] - 1, function.args[0] + 1):
                    if is_finite_form(gap) and (value := visible_value(gap, 16)) != ZERO:
                        hidden = max(hidden, -value.size())
    return hidden


def cancellation_bits(number: Expr) -> int:
    """How many bits of a sum must cancel before the sum is taken for zero.

    With a number of size 2**-b in it, a sum such as sin(t) - t can be as small as 2**(-3 b). So
    this is 200 digits, and three times the bits of its longest, largest or smallest number.
    """
    return _CANCELLED_BITS + 3 * extreme_bits(number)


@lru_cache(maxsize=1024)
def extreme_bits(number: Expr) -> int:
    """The bits of the longest rational in a number, or of the size of its most extreme term.

    A function of weight m counts as 2**-m, since Li(m, x) is that close to x.
    """
    sizes = [max(n.p.bit_length(), n.q.bit_length()) for n in number.atoms(Rational)]
    for part in number.atoms(sympy.Pow, Function):
        sizes.append(min(_weight(part), MAX_WEIGHT))
        with suppress(NotANumber):
            if part.is_number and (value := confirmed_value(part, 16, 64)) is not None:
                sizes.append(abs(value.size()))
    return max(sizes, default=0)


def _weight(function: Expr) -> int:
    """About the weight of a polylogarithm or a zeta value, ours or SymPy's; 0 for anything else."""
    if isinstance(function, (sympy.zeta, sympy.polylog)) and function.args[0].is_Integer:
        return abs(int(function.args[0]))
    return function._rough_weight() if hasattr(function, "_rough_weight") else 0


def deepest_look(number: Expr) -> int:
    """The most bits that are spent on telling this number, or a part of it, from zero."""
    return MAX_CLOSENESS_BITS if is_elementary(number) else SPECIAL_FUNCTION_BITS


def loses_digits(number: Expr) -> bool:
    """Whether SymPy's evalf loses more than five bits on the way to this non-zero number."""
    if number.is_Rational:
        return False
    estimate, value = _estimate(number, 32), nonzero_value(number, 64)
    return estimate is None or hidden_bits(number) > 16 or not agree(estimate, value, 27)


# Numbers on and near the axes


@lru_cache(maxsize=4096)
def is_real_by_structure(number: Expr) -> bool:
    """Whether the number is built from real numbers by functions that are real at them."""
    if number.is_Atom:
        return bool(number.is_Number or number.is_NumberSymbol)
    if isinstance(number, sympy.CRootOf) or decides_its_own_cuts(number):
        return bool(number.is_extended_real)
    if isinstance(number, (sympy.Abs, sympy.re, sympy.im, sympy.arg)):
        return True
    if not (number.is_Pow or isinstance(number, (*UNCUT, Function))):
        return False
    if not all(isinstance(x, Expr) and is_real_by_structure(x) for x in number.args):
        return False
    if number.is_Pow:
        return number.exp.is_Integer or visible_value(number.base, 16).re > 0
    if number.func in _REAL_RANGES:
        return all(visible_value(x, 16).re > 0 for x in _REAL_RANGES[number.func](*number.args))
    is_riemann_zeta = isinstance(number, sympy.zeta) and len(number.args) == 1
    return is_riemann_zeta or isinstance(number, (*UNCUT, sympy.atan, sympy.asinh))


def decides_its_own_cuts(function: Any) -> bool:
    """Whether a function decides exactly on which side of a cut its arguments lie, as ours do."""
    return getattr(function, "_decides_cuts_exactly", False)


class HeldArgument(HeldNumber):
    """A wrapper for a number that SymPy would put on the wrong side of an axis or a cut.

    Its real and imaginary part each evaluate to right digits.

    SymPy's assumptions come from two digits of a number, so they are right about the wrapped one.
    """

    def _eval_evalf(self, prec: int) -> Expr:
        bits = (prec // 64 + 2) * 64  # whole words, so that the cache serves
        parts = (visible_part(self.args[0], imaginary, bits) for imaginary in (False, True))
        re, im = (sympy.Float(Rational(x.re, x.den), precision=prec) if x.re else 0 for x in parts)
        return re + I * im

    def _eval_is_real(self) -> None:
        return None

    def _eval_is_finite(self) -> bool:
        return True


class _Enclosed(HeldNumber):
    """An elementary function whose value comes from a box, and not from mpmath.

    The value is nan where the box meets a pole; a higher precision may then succeed.
    """

    def _eval_evalf(self, prec: int) -> Expr:
        function, bits = self.args[0], (prec // 64 + 2) * 64
        try:
            box = ELEMENTARY[type(function).__name__](_box_of_number(function.args[0], bits), bits)
        except TooWide:
            return sympy.nan
        re, im = (sympy.Float._new(part, prec) for part in box.parts(prec))
        return re + I * im


def _box_of_number(number: Expr, bits: int) -> Box:
    """A box with `bits` bits in each part. As in `HeldArgument`, a part too small to see is 0."""
    if (value := exact_value(number)) is not None:
        return box_of_gaussian(value, bits)
    number = number.args[0] if isinstance(number, HeldArgument) else number
    re, im = (visible_part(number, imaginary, bits + 2) for imaginary in (False, True))
    box = box_of_gaussian(re.plus(im.times(GaussianRational(0, 1, 1))), bits)
    re_error, im_error = (part and (abs(part) >> bits) + 2 for part in (box.re, box.im))
    return Box(box.re, box.im, re_error, im_error, box.exponent)


def is_simple(expr: Basic) -> bool:
    """Whether SymPy's assumptions can be trusted with the expression, judging by its form.

    That is a sum of products of atoms and roots of positive numbers, with one I at most.

    SymPy evaluates the two parts of such a number apart, and knows when one has no digits left.
    """
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow):
        return bool(expr.is_Atom)
    factors = [x for term in sympy.Add.make_args(expr) for x in sympy.Mul.make_args(term)]
    return factors.count(I) < 2 and all(
        base.is_Atom and n.is_Rational and (n.is_Integer or not base.is_number or base.is_positive)
        for base, n in (x.args if x.is_Pow else (x, sympy.S.One) for x in factors)
    )


@lru_cache(maxsize=4096)
def is_misleading(number: Basic) -> bool:
    """Whether two digits could put this number on the wrong side of an axis, or on one.

    SymPy calls ``(-2)**q - 1`` negative if q is 1 + 1e-20, and rewrites its logarithm accordingly.
    """
    if is_simple(number) or isinstance(number, HeldNumber) or not isinstance(number, Expr):
        return False
    if not number.is_number or not is_finite_form(number):
        return False
    try:
        if (value := exact_value(number)) is None:
            value = confirmed_value(number, 16, 64)
            rough = _estimate(number, _ASSUMPTION_BITS)
            if value is None or rough is None or not agree(rough, value, 4):
                return True
        smaller, larger = sorted((abs(value.re), abs(value.im)))
        is_near_axis = smaller << _ASSUMPTION_BITS < larger
        return is_near_axis and not any(map(is_real_by_structure, (number, I * number)))
    except NotANumber:
        return False


def has_cut(function: Any, arguments: tuple[Basic, ...]) -> bool:
    """Whether SymPy may choose a branch of this function by the side that an argument is on."""
    if issubclass(function, sympy.Pow):
        return not arguments[1].is_Integer
    is_sympys = issubclass(function, Function) and not decides_its_own_cuts(function)
    return is_sympys and not issubclass(function, UNCUT)


@lru_cache(maxsize=4096)
def with_held_arguments(number: Basic) -> Basic:
    """The number with wrappers that keep SymPy's evalf on the right side of each branch cut.

    Each misleading argument of a function with a cut is in a `HeldArgument`, and each function that
    mpmath is not trusted with is `_Enclosed`.
    """
    if not isinstance(number, (sympy.Add, sympy.Mul, sympy.Pow, Function, Tuple)):
        return number
    if decides_its_own_cuts(number):
        return number
    arguments = [*map(with_held_arguments, number.args)]
    is_enclosed = isinstance(number, _ENCLOSED) and not is_real_by_structure(number)
    if has_cut(type(number), number.args) or is_enclosed:
        for j, argument in enumerate(number.args[: 1 if number.is_Pow else None]):
            if is_misleading(argument):
                arguments[j] = HeldArgument(argument)
    if is_enclosed:
        return _Enclosed(number.func(*arguments, evaluate=False))
    if tuple(arguments) == number.args:
        return number
    return number.func(*arguments, evaluate=False)
