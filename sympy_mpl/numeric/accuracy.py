"""The accuracy promise: raise the working precision until both parts of a value are right."""

from collections.abc import Callable

from ..errors import UndecidableError
from . import libmp
from .ball import ZERO_BALL, Ball
from .limits import MAX_CLOSENESS_BITS
from .points import ONE, ZERO, RawFloat
from .word import Word

Method = Callable[[Word, int], Ball]

NEGLIGIBLE_BITS = 336  # a part this far below the modulus, 100 digits, counts as 0


def missing_bits(ball: Ball, prec: int) -> int | None:
    """By how many bits a ball's error must shrink for `prec` right bits in each part.

    None if the ball cannot be told from zero.
    """
    if not ball.error:
        return 0
    error = ball.error.bit_length()
    re, im = ball.re.bit_length(), ball.im.bit_length()
    modulus = max(re, im)
    if modulus <= error + 1:
        return None
    smaller = re if ball.real else min(re, im)
    if smaller <= error + 1:
        return max(0, error + 3 + NEGLIGIBLE_BITS - modulus, error + prec + 2 - modulus)
    return max(0, error + prec + 2 - smaller)


def resolve(word: Word, prec: int, method: Method) -> Ball:
    """A word's value by a method, with each part right to `prec` bits, or negligible."""
    if word.y == ONE and word.letters and all(letter == ZERO for letter in word.letters):
        return ZERO_BALL
    # Below 20 bits nothing gets faster; 2 more are the margin that `missing_bits` asks for.
    bits = max(prec, 20) + 2
    while True:
        ball = method(word, bits)
        missing = missing_bits(ball, prec)
        if missing == 0:
            return ball
        if missing is None and bits > prec + MAX_CLOSENESS_BITS:
            raise UndecidableError(
                "the value cannot be told from zero within the limit on precision"
            )
        # In coarse steps, so that words that need a second try share its suffixes.
        bits += max(bits, 64) if missing is None else (missing + 20) // 18 * 18


def is_near_a_tie(ball: Ball, prec: int) -> bool:
    """Whether the numbers in a resolved part of a ball may round to two floats of `prec` bits."""
    error = ball.error
    for part in ball.re, ball.im:
        if error and part.bit_length() > error.bit_length() + 1:
            unit = 1 << max(0, part.bit_length() - prec)
            # Below a power of 2 the floats are twice as dense, hence the 4.
            if 4 * error >= unit or abs(abs(part) % unit - unit // 2) <= error:
                return True
    return False


def has_no_negligible_part(ball: Ball) -> bool:
    """Whether each part is resolved, and so large that `resolve` never takes it for 0."""
    re, im = ball.re.bit_length(), ball.im.bit_length()
    least = max(ball.error.bit_length() + 1, max(re, im) - NEGLIGIBLE_BITS + 4)
    return (re if ball.real else min(re, im)) > least


def rounded(ball: Ball, prec: int) -> tuple[RawFloat, RawFloat]:
    """The parts of a resolved ball as binary floats; an unresolved part is 0."""
    noise = ball.error.bit_length() + 1 if ball.error else 0
    re, im, unit = ball.re, ball.im, ball.exponent
    return (
        libmp.from_man_exp(re, unit, prec, "n") if re.bit_length() > noise else libmp.fzero,
        libmp.from_man_exp(im, unit, prec, "n") if im.bit_length() > noise else libmp.fzero,
    )
