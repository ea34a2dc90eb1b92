"""The defining nested sum, for letters outside the unit circle."""

from collections.abc import Sequence

from .ball import Ball
from .points import GaussianRational
from .series import FixedSeries, Scale, fixed_one, integral, ratio, rounding_error, shifted, trim


def nested_sum(indices: Sequence[int], letters: Sequence[GaussianRational], bits: int) -> Ball:
    """G(word, 1), where m - 1 zeros stand before each letter and every |letter| > 1."""
    # Term n is divided by n**m, and the sum at depth d starts with n = d.
    smallness = sum((m - 1) * (d - 1).bit_length() for d, m in enumerate(reversed(indices), 1))
    bits += 16 + smallness + len(indices)
    series: FixedSeries = [fixed_one(bits)], None
    error, places, scale = 1, 0, Scale()
    for index, letter in zip(reversed(indices), reversed(letters)):
        depth, _, shift = scale = scale.after(letter.size())
        if shift > places:
            series, error, places = shifted(series, shift - places), error << shift - places, shift
        x = ratio(letter.den, letter.re, letter.im, bits)
        series = integral(series, x, index)
        error = (error * x.gain >> x.gain_shift) // depth**index + 1 + rounding_error(series, x)
        trim(series)
    re, im = series
    return Ball(sum(re), sum(im or ()), error, -bits - places, im is None)
