"""From the exact geometry of a letter and a step to the fixed-point numbers of the kernel."""

from functools import lru_cache, partial
from math import gcd, hypot, ldexp, log2

from .alphabets import PlacedLetter
from .libmp import pi_fixed
from .marching_kernel import ARRIVE, LARGEST_RATIO, Form
from .path import Step

_GUARD_BITS = 10  # of a ratio, beyond the places of the series
_COARSE_BITS = 13  # of the bound on a ratio's modulus
# Above the widths that are compiled, a short ratio stays an exact fraction.
_DIVIDE_FROM_BITS = 570

_form = partial(tuple.__new__, Form)  # twice as quick as Form(...)


def forms_of(letter: PlacedLetter, steps: list[Step], bits: int) -> list[Form]:
    """The differential form dt / (t - letter) on each step of the path, in fixed point.

    The series that it multiplies have `bits` binary places.
    """
    a = a_re, a_im, den = letter.value
    # The ratios of a far letter are small, and multiply series that are scaled up.
    size = max(0, letter.size or 0)
    places, gain_shift = bits + _GUARD_BITS + size, _COARSE_BITS + size
    drop = places - gain_shift
    forms = []
    for kind, centre, radius, scale, at_centre, side in steps:
        if a == at_centre:
            side = letter.side if kind == ARRIVE else side
            forms.append(Form(kind, side, True, not centre, 0, 0, 0, 0.0, 0, 0, 0, None))
            continue
        # x = radius / (a - centre) = top / (re + i im)
        top, re, im = radius * den, a_re * scale - centre * den, a_im * scale
        x_re, x_im = _quotient(top, re, im, places)
        modulus = hypot(x_re >> drop, x_im >> drop) + 2  # the floors lose sqrt(2)
        ratio = ldexp(modulus, -gain_shift)
        if ratio > LARGEST_RATIO:
            raise AssertionError("a step is too long for the bounds on its errors")
        divisor = None
        if bits >= _DIVIDE_FROM_BITS and (short := _short_quotient(top, re, im, bits)):
            x_re, x_im, divisor = short
        gain, decay = int(modulus / (1 - ratio)) + 1, gain_shift - log2(modulus)
        forms.append(_form((
            kind, side, False, not centre, places, gain, gain_shift, decay,
            x_re, x_im, places, divisor,
        )))  # fmt: skip
    return forms


def _quotient(top: int, re: int, im: int, places: int) -> tuple[int, int]:
    """top / (re + i im), of modulus below 1, with each part right to 1.01 last places."""
    is_real = not im
    surplus = (abs(re) | abs(im)).bit_length() - places - 24
    if surplus > 0:
        top, re, im = int(top >> surplus), int(re >> surplus), int(im >> surplus)
    top <<= places
    if is_real:
        return top // re, 0
    norm = re * re + im * im
    return top * re // norm, -top * im // norm or 1  # it must not pass for real


def _short_quotient(top: int, re: int, im: int, bits: int) -> tuple[int, int, int] | None:
    """top / (re + i im) as two numerators and a denominator, if that is much shorter than bits."""
    if max(re.bit_length(), im.bit_length()) >= 4 * bits:
        return None
    norm = re * re + im * im
    common = gcd(top * re, top * im, norm)
    if 4 * (norm // common).bit_length() >= bits:
        return None
    return top * re // common, -top * im // common, norm // common


@lru_cache(maxsize=64)
def quarter_pi(bits: int) -> Form:
    """pi / 4 in fixed point, stored as the ratio x of a `Form` so that the kernel can read it."""
    places = bits + _GUARD_BITS
    return Form(0, 0, False, False, places, 0, 0, 0.0, int(pi_fixed(places - 2)), 0, places, None)
