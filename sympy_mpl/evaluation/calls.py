"""Any SymPy function of boxes.

An elementary function has a proved bound. For any other, SymPy's value is trusted relative to its
modulus: a part counts as exactly 0 only in a real value at real arguments.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import pairwise
from typing import Any

import sympy
from sympy import Expr, Float, I
from sympy.core.evalf import pure_complex
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..errors import UnsupportedError
from ..numeric import libmp
from ..numeric.ball import TooWide
from ..numeric.box import Box, box_of_floats, box_sum
from ..numeric.context import default_gmpy_context, sympy_lock
from ..numeric.elementary import ELEMENTARY
from ..numeric.limits import MAX_CLOSENESS_BITS, check_exponent

_ELEMENTARY = {getattr(sympy, name): function for name, function in ELEMENTARY.items()}
_GUARD_BITS = 24  # mpmath's special functions may lose a few digits
_HIDING_BITS = MAX_CLOSENESS_BITS.bit_length()  # the length of the deepest look at a number
_WIDER_BITS = 32  # any widening will do that stays far below a jump at 53 bits


def is_elementary(function: Any, arguments: Sequence[Box]) -> bool:
    """Whether a call is of an elementary function whose error we can bound rigorously.

    A logarithm with a base is not.
    """
    return function in _ELEMENTARY and (function is not sympy.log or len(arguments) == 1)


def hides_a_part(function: Any, argument: Box) -> bool:
    """Whether a call is like tanh(10**10 + I), with a part that no number of digits will show."""
    if issubclass(function, HyperbolicFunction):
        growth = argument.re
    elif issubclass(function, TrigonometricFunction):
        growth = argument.im
    else:
        return False
    # The part is about exp(-2 growth).
    return bool(growth) and growth.bit_length() + argument.exponent >= _HIDING_BITS


def enclosure(function: Any, arguments: Sequence[Box], bits: int) -> Box | None:
    """The box of a SymPy function of boxes; None where they meet a pole or a known cut."""
    try:
        if is_elementary(function, arguments):
            return _ELEMENTARY[function](*arguments, bits)
        return _by_sympy(function, arguments, bits)
    except TooWide:
        return None


@contextmanager
def foreign_code(name: str) -> Iterator[None]:
    """Give one type to the failures of a function of SymPy's or the user's, which may be of any."""
    try:
        with sympy_lock, default_gmpy_context():
            yield
    except (ValueError, MemoryError, Warning):
        raise
    except Exception as error:
        raise UnsupportedError(f"SymPy cannot evaluate {name} here: {error!r}") from error


def _by_sympy(function: Any, arguments: Sequence[Box], bits: int) -> Box:
    """The box of a function of boxes, from SymPy's values at their centres and at their edges.

    Across a small box an analytic function is nearly linear, and a cut or a jump shows as a large
    change.
    """
    centre = _at_centres(function, arguments, bits)
    terms = [centre]
    for j, z in enumerate(arguments):
        for re, im in ((z.re_error, 0), (-z.re_error, 0), (0, z.im_error), (0, -z.im_error)):
            if re or im:
                edge = z._replace(re=z.re + re, im=z.im + im)
                value = _at_centres(function, [*arguments[:j], edge, *arguments[j + 1 :]], bits)
                terms.append(distance(value, centre, bits))
    return box_sum(terms, [(1, 1)] * len(terms), bits)


def distance(first: Box, second: Box, bits: int) -> Box:
    """A box around 0 that holds the difference of two boxes."""
    re, im, re_error, im_error, exponent = box_sum([first, second], [(1, 1), (-1, 1)], bits)
    return Box(0, 0, abs(re) + re_error, abs(im) + im_error, exponent)


def jumps(function: Any, arguments: Sequence[Box], value: Box, bits: int) -> bool:
    """Whether a function seems to jump within the boxes of its arguments, as across a cut.

    The sign of that is a `value` that gets no wider when the arguments get far wider.
    """
    wider = [
        z._replace(re_error=z.re_error << _WIDER_BITS, im_error=z.im_error << _WIDER_BITS)
        for z in arguments
    ]
    other = enclosure(function, wider, bits) if wider != list(arguments) else None
    return other is not None and _width(other) <= _width(value) + 2


def is_pole(function: Any, arguments: Sequence[Box], bits: int) -> bool:
    """Whether the value grows without bound as one of these exact arguments is approached."""

    def beside(j: int, closeness: int) -> Box:
        step, length = Box(1, 0, 0, 0, -closeness), 2 * closeness + abs(arguments[j].size())
        moved = box_sum([arguments[j], step], [(1, 1)] * 2, length)
        return _at_centres(function, [*arguments[:j], moved, *arguments[j + 1 :]], bits)

    for j in range(len(arguments)):
        with suppress(TooWide):
            values = [beside(j, k * bits) for k in (1, 2, 4)]
            far, near = (box_sum(pair, [(1, 1), (-1, 1)], bits) for pair in pairwise(values))
            if not near.may_be_zero() and near.size() >= far.size():
                return True
    return False


def _width(z: Box) -> int:
    """log2 of the larger error."""
    return (z.re_error | z.im_error).bit_length() + z.exponent


def _at_centres(function: Any, arguments: Sequence[Box], bits: int) -> Box:
    """SymPy's value at the centres of the arguments; `TooWide` if it gives no finite number."""
    for z in arguments:
        check_exponent(max(0, z.size()))
    # SymPy rounds the arguments to the precision that it works at.
    prec = max(bits, *((abs(z.re) | abs(z.im)).bit_length() for z in arguments)) + _GUARD_BITS
    centres = [_centre(z, prec) for z in arguments]
    try:
        with foreign_code(function.__name__):
            value = function(*centres, evaluate=False).evalf(libmp.prec_to_dps(prec) + 1)
    except ValueError as error:  # mpmath at a pole, or where a series does not converge
        raise TooWide from error
    box = box_of_number(value, bits)
    if box is None:
        raise TooWide
    if box.is_real() and all(z.is_real() for z in arguments):
        return box
    bound = max(box.re_error, box.im_error)
    return box._replace(re_error=bound, im_error=bound)


def _centre(z: Box, prec: int) -> Expr:
    """The centre as a SymPy number. An exact integer stays one, since it may be an order."""
    if z.is_real() and not z.re_error and z.size() < prec:
        _, mantissa, exponent, _ = exact = libmp.from_man_exp(z.re, z.exponent)
        if exponent >= 0 or not mantissa:
            return sympy.Integer(int(libmp.to_fixed(exact, 0)))
    re, im = (Float(libmp.from_man_exp(part, z.exponent), precision=prec) for part in z[:2])
    return re + im * I if z.im else re


def box_of_number(value: Expr, bits: int) -> Box | None:
    """The box of a result of `evalf`, to the bits that it claims; None if it is no number."""
    parts = pure_complex(value, or_real=True) if isinstance(value, Expr) else None
    if parts is None or not all(part.is_finite for part in parts):
        return None
    boxes = []
    for part in parts:
        # 4 bits: SymPy converts its precision to digits and back.
        known = min(bits, part._prec - 4) if part.is_Float else bits
        boxes.append(box_of_floats(part._as_mpf_val(bits + 8), libmp.fzero, known))
    re, (im, _, im_error, _, exponent) = boxes
    return box_sum([re, Box(0, im, 0, im_error, exponent)], [(1, 1)] * 2, bits)
