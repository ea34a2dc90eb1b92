"""The method "vollinga-weinzierl": the paper's algorithms from end to end."""

from ...words.reduction import SidedWord, largest_weight
from ..ball import Ball, logarithm
from ..points import ONE, ZERO, GaussianRational, approximate_letters
from ..word import Word
from .general import SUM_FROM_MODULUS, as_ball
from .limits import check_digits, check_method_weight
from .special import SpecialAlgorithms, harmonic_form

_NAME = "vollinga-weinzierl"
# Letters that are not exact are approximated this much better than the terms are summed.
_INEXACT_BITS = 64


def vollinga_weinzierl(word: Word, bits: int) -> Ball:
    """The value of a word, to a relative error of about 2**-bits unless much cancels."""
    # Rounded up, so that nearby requests share their zeta values.
    bits = (bits + 2 * min(len(word.letters), 12) + 23) // 16 * 16
    points = approximate_letters(word.letters, bits + _INEXACT_BITS)
    sided = tuple(zip(points, word.sides))
    _check_size(sided, bits)
    y = word.y.approximate(bits + _INEXACT_BITS)
    log = logarithm(y, bits)
    if type(word.y) is not GaussianRational:
        # A relative error e of y moves its logarithm by less than 2 e.
        log += Ball(0, 0, 2, -bits - _INEXACT_BITS, True)
    algorithm = SpecialAlgorithms(bits)
    value = as_ball(algorithm.with_logarithms(sided, ONE, 0 if word.y == ONE else log))
    is_real = y.re > 0 and not any(word.sides) and not any(a.im for a in (y, *points))
    return value.real_part() if is_real else value


def _check_size(word: SidedWord[GaussianRational], bits: int) -> None:
    """Refuse a word whose weight or precision is past the limits of this method."""
    nonzero = tuple(letter for letter in word if letter[0] != ZERO)
    if not nonzero:
        return
    form = harmonic_form(nonzero)
    is_sum = word[-1][0] != ZERO
    if is_sum and form is not None and form[1] in (ONE, ONE.negated()):
        return
    check_digits(bits, _NAME)
    converges = all(abs(a.rough()) >= SUM_FROM_MODULUS for a, _ in nonzero)
    if not (is_sum and (converges or len(nonzero) == 1)):
        check_method_weight(len(word), largest_weight(nonzero, form is not None), _NAME)
