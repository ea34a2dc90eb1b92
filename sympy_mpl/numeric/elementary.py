"""The elementary functions of a box, with SymPy's branches.

Each is composed of the operations of `box`, so its bound is proved part by part. mpmath's own
inverse functions are accurate only in absolute terms, and can put a tiny part on the wrong side.
The inverse functions follow Kahan, "Branch cuts for complex elementary functions" (1987).
A function raises `TooWide` where the box meets a pole, a cut or a jump.
"""

from collections.abc import Callable
from functools import wraps

from .ball import TooWide
from .box import ONE_BOX, Box, box_exp, box_log, box_power, box_product, box_sum

BoxFunction = Callable[[Box, int], Box]


def real_part(z: Box, bits: int = 0) -> Box:
    return z._replace(im=0, im_error=0)


def imaginary_part(z: Box, bits: int = 0) -> Box:
    return Box(z.im, 0, z.im_error, 0, z.exponent)


def conjugate(z: Box, bits: int = 0) -> Box:
    return z._replace(im=-z.im)


def _times_i(z: Box, sign: int = 1) -> Box:
    """i z or -i z."""
    return Box(-sign * z.im, sign * z.re, z.im_error, z.re_error, z.exponent)


def _negated(z: Box) -> Box:
    return z._replace(re=-z.re, im=-z.im)


def _scaled(z: Box, power_of_two: int) -> Box:
    return z._replace(exponent=z.exponent + power_of_two)


def _plus(a: Box, b: Box, bits: int, sign: int = 1) -> Box:
    return box_sum([a, b], [(1, 1), (sign, 1)], bits)


def _over(a: Box, b: Box, bits: int) -> Box:
    return box_product([a, box_power(b, -1, 1, bits)], bits)


def _all_bits(z: Box, bits: int) -> int:
    """A precision that drops no digit of z, whose tiny part may choose the side of a cut."""
    return max(bits, z.size() - z.exponent + 8)


def _one_plus(z: Box, bits: int, sign: int = 1) -> Box:
    """1 + z or 1 - z."""
    return _plus(ONE_BOX, z, _all_bits(z, bits), sign)


def modulus(z: Box, bits: int) -> Box:
    if z.is_real():
        return z._replace(re=abs(z.re))
    return real_part(box_power(real_part(box_product([z, conjugate(z)], bits)), 1, 2, bits))


def argument(z: Box, bits: int) -> Box:
    """The angle of z, in (-pi, pi]."""
    return imaginary_part(box_log(z, bits))


def sign(z: Box, bits: int) -> Box:
    """z / |z|, and 0 at 0."""
    if z.is_zero():
        return z
    if z.may_be_zero():
        raise TooWide
    if z.is_real() or z.is_imaginary():
        return Box((z.re > 0) - (z.re < 0), (z.im > 0) - (z.im < 0), 0, 0, 0)
    return _over(z, modulus(z, bits), bits)


def floor(z: Box, bits: int) -> Box:
    """The floor of each part."""
    if z.exponent >= 0:  # the floor of a number between two integers lies between them too
        return z
    parts = []
    for part, error in (z.re, z.re_error), (z.im, z.im_error):
        parts.append((part - error) >> -z.exponent)
        if parts[-1] != (part + error) >> -z.exponent:
            raise TooWide
    return Box(parts[0], parts[1], 0, 0, 0)


def heaviside(x: Box, at_zero: Box, bits: int) -> Box:
    if not x.is_real():
        raise TooWide
    return at_zero if x.is_zero() else Box(int(sign(x, bits).re > 0), 0, 0, 0, 0)


def power(base: Box, exponent: Box, bits: int) -> Box:
    """The principal power, with 0**0 = 1."""
    if exponent.is_zero():
        return ONE_BOX
    if base.is_zero() and exponent.re > exponent.re_error:
        return base
    return box_exp(box_product([box_log(base, bits), exponent], bits), bits)


def _odd(function: BoxFunction) -> BoxFunction:
    """Mend the cancellation near 0 in an odd function z + c z**3 + ..., with coefficients <= 1.

    Such a function also maps the imaginary axis near 0 to itself.
    """

    @wraps(function)
    def accurate(z: Box, bits: int) -> Box:
        size = z.size()
        if z.is_zero():
            return z
        if 2 * size > -bits - 8:
            return function(z, bits + 4 + max(0, -size))
        # As |z| < 2**(size + 1.5), the rest of the series is below 2**(3 size + 5).
        rest = Box(0, 0, int(not z.is_imaginary()), int(not z.is_real()), 3 * size + 5)
        return _plus(z, rest, _all_bits(z, bits))

    return accurate


def _on_axis_of(z: Box, value: Box) -> Box:
    """The value of a function that is imaginary wherever z is, with its real part exactly 0."""
    return value._replace(re=0, re_error=0) if z.is_imaginary() else value


@_odd
def sinh(z: Box, bits: int) -> Box:
    rising = box_exp(z, bits)
    return _on_axis_of(z, _scaled(_plus(rising, box_power(rising, -1, 1, bits), bits, -1), -1))


def cosh(z: Box, bits: int) -> Box:
    rising = box_exp(z, bits)
    value = _scaled(_plus(rising, box_power(rising, -1, 1, bits), bits), -1)
    return real_part(value) if z.is_imaginary() else value


@_odd
def tanh(z: Box, bits: int) -> Box:
    if z.re < 0:
        return _negated(tanh(_negated(z), bits))
    least = z.re - z.re_error
    if least > 0 and least.bit_length() + z.exponent > bits.bit_length():
        # Re z > bits, and |tanh(z) - 1| < 3 exp(-2 Re z).
        return Box(1 << bits, 0, 1, int(not z.is_real()), -bits)
    falling = box_exp(_scaled(_negated(z), 1), bits)
    return _on_axis_of(z, _over(_one_plus(falling, bits, -1), _one_plus(falling, bits), bits))


@_odd
def atanh(z: Box, bits: int) -> Box:
    plus, minus = (box_log(_one_plus(z, bits, sign), bits) for sign in (1, -1))
    return _on_axis_of(z, _scaled(_plus(plus, minus, bits, -1), -1))


@_odd
def _real_asinh(x: Box, bits: int) -> Box:
    if x.re < 0:
        return _negated(_real_asinh(_negated(x), bits))
    root = box_power(_one_plus(box_product([x, x], bits), bits), 1, 2, bits)
    return box_log(_plus(x, root, bits), bits)


def _complex(re: Box, im: Box, bits: int) -> Box:
    return _plus(re, _times_i(im), bits)


def _angle(x: Box, y: Box, bits: int) -> Box:
    """The angle of the point (x, y)."""
    return argument(_complex(x, y, bits), bits)


def _roots(z: Box, sign: int, bits: int) -> tuple[Box, Box]:
    """The square roots of sign (1 - z) and of 1 + z."""
    gap = _one_plus(z, bits, -1)
    first = box_power(gap if sign > 0 else _negated(gap), 1, 2, bits)
    return first, box_power(_one_plus(z, bits), 1, 2, bits)


@_odd
def asin(z: Box, bits: int) -> Box:
    minus, plus = _roots(z, 1, bits)
    re = _angle(real_part(box_product([minus, plus], bits)), real_part(z), bits)
    im = _real_asinh(imaginary_part(box_product([conjugate(minus), plus], bits)), bits)
    return _complex(re, im, bits)


def acos(z: Box, bits: int) -> Box:
    minus, plus = _roots(z, 1, bits)
    re = _scaled(_angle(real_part(plus), real_part(minus), bits), 1)
    im = _real_asinh(imaginary_part(box_product([conjugate(plus), minus], bits)), bits)
    return _complex(re, im, bits)


def acosh(z: Box, bits: int) -> Box:
    minus, plus = _roots(z, -1, bits)
    re = _real_asinh(real_part(box_product([conjugate(minus), plus], bits)), bits)
    return _complex(re, _scaled(_angle(real_part(plus), imaginary_part(minus), bits), 1), bits)


def atan2(y: Box, x: Box, bits: int) -> Box:
    """The angle of the point (x, y); for complex ones -i log((x + i y) / sqrt(x**2 + y**2))."""
    if x.is_real() and y.is_real():
        return _angle(x, y, bits)
    norm = _plus(box_product([x, x], bits), box_product([y, y], bits), bits)
    direction = box_product([_complex(x, y, bits), box_power(norm, -1, 2, bits)], bits)
    return _times_i(box_log(direction, bits), -1)


def _rotated(function: BoxFunction) -> BoxFunction:
    """The function z -> -i function(i z), which turns sinh into sin and asin into asinh."""
    return lambda z, bits: _times_i(function(_times_i(z), bits), -1)


def _reciprocal_of(function: BoxFunction) -> BoxFunction:
    return lambda z, bits: box_power(function(z, bits), -1, 1, bits)


def _at_reciprocal(function: BoxFunction) -> BoxFunction:
    return lambda z, bits: function(box_power(z, -1, 1, _all_bits(z, bits)), bits)


def cos(z: Box, bits: int) -> Box:
    return cosh(_times_i(z), bits)


sin, tan, atan, asinh = map(_rotated, (sinh, tanh, atanh, asin))

# By SymPy's names. Each takes its arguments and then the bits.
ELEMENTARY: dict[str, Callable[..., Box]] = {
    "re": real_part,
    "im": imaginary_part,
    "conjugate": conjugate,
    "Abs": modulus,
    "arg": argument,
    "sign": sign,
    "floor": floor,
    "ceiling": lambda z, bits: _negated(floor(_negated(z), bits)),
    "frac": lambda z, bits: _plus(z, floor(z, bits), _all_bits(z, bits), -1),
    "Heaviside": heaviside,
    "exp": box_exp,
    "log": box_log,
    "Pow": power,
    "sin": sin,
    "cos": cos,
    "tan": tan,
    "csc": _reciprocal_of(sin),
    "sec": _reciprocal_of(cos),
    "cot": _reciprocal_of(tan),
    "sinc": lambda z, bits: ONE_BOX if z.is_zero() else _over(sin(z, bits), z, bits),
    "sinh": sinh,
    "cosh": cosh,
    "tanh": tanh,
    "csch": _reciprocal_of(sinh),
    "sech": _reciprocal_of(cosh),
    "coth": _reciprocal_of(tanh),
    "asin": asin,
    "acos": acos,
    "atan": atan,
    "atan2": atan2,
    "acsc": _at_reciprocal(asin),
    "asec": _at_reciprocal(acos),
    "acot": _at_reciprocal(atan),
    "asinh": asinh,
    "acosh": acosh,
    "atanh": atanh,
    "acsch": _at_reciprocal(asinh),
    "asech": _at_reciprocal(acosh),
    "acoth": _at_reciprocal(atanh),
}
