"""Classical, Nielsen and harmonic polylogarithms (sections 2, 4.2, 4.3 and 5.2)."""

from math import log2
from typing import Any

from ...words.notation import compress, harmonic_sign
from ...words.reduction import SidedWord
from ...words.transformation import cayley, invert, reflect
from ..ball import Ball, from_gaussian
from ..bernoulli import bernoulli_series
from ..classical import inversion, polylog
from ..points import ONE, ZERO, GaussianRational, gaussian
from .general import SUM_FROM_MODULUS, GeneralAlgorithm, as_ball

_PLAIN_SERIES_FROM_INDEX = 12  # from this n on, the terms x**j / j**n fall quickly even at |x| = 1
# Measured. The coefficients of the Bernoulli series take quadratic time.
_BERNOULLI_UP_TO_BITS = 1000
_BERNOULLI_FROM_MODULUS = 0.25
_CAYLEY_WITHIN = 0.5  # the largest modulus of (1 - x)/(1 + x), or of its reciprocal
_PLAIN_TERMS_PER_BIT = 8  # a longer defining sum is given up


def harmonic_form(
    word: SidedWord[GaussianRational],
) -> tuple[tuple[int, ...], GaussianRational, int] | None:
    """A word whose letters are -a, 0 or a, rescaled to letters -1, 0 and 1; None for any other.

    Returns those letters, the last letter a, and the side of the path on which the letters lie. It
    is None too if they lie on both sides.
    """
    unit = word[-1][0]
    multiples = {ZERO: 0, unit: 1, unit.negated(): -1}
    sides = {side for _, side in word if side}
    if len(sides) > 1 or any(a not in multiples for a, _ in word):
        return None
    return tuple(multiples[a] for a, _ in word), unit, sum(sides)


class SpecialAlgorithms(GeneralAlgorithm):
    """The general algorithm, with a shorter way for each harmonic word that it meets."""

    def reduced(self, word: SidedWord[GaussianRational], end: GaussianRational) -> Any:
        form = harmonic_form(word)
        if form is not None:
            letters, unit, side = form
            value = self._harmonic(letters, self.quotient(end, unit), side)
            if value is not None:
                return value
        return super().reduced(word, end)

    def _harmonic(self, word: tuple[int, ...], x: GaussianRational, side: int) -> Any:
        """G(word; x) for a word that ends in 1; None where the general algorithm is the way."""
        if len(word) == 1:
            return _on_side(self.log(ONE.minus(x)), side)
        if x.den == 1 and not x.im and abs(x.re) == 1:
            return self.zeta(tuple(x.re * a for a in word))
        if -1 in word and _suits_cayley(x.rough()):
            return self._by_cayley(word, x, side)
        if x.re * x.re + x.im * x.im > x.den * x.den:
            return self._by_inversion(word, x, side)
        if -1 in word:
            return None
        if len(word) >= _PLAIN_SERIES_FROM_INDEX and not any(word[:-1]):
            # Near the unit circle the plain series cannot give many digits.
            series = plain_series(len(word), x, self.bits) or polylog(len(word), x, self.bits)
            return None if series is None else -series
        if abs(x.rough()) < _BERNOULLI_FROM_MODULUS or self.bits > _BERNOULLI_UP_TO_BITS:
            return None
        if 2 * x.re > x.den:
            return self._sum(reflect(word, self.zeta), ONE.minus(x))
        series = bernoulli_series(compress(word, 0)[0], -self.log(ONE.minus(x)), self.bits)
        return series * harmonic_sign(word)

    def _by_inversion(self, word: tuple[int, ...], x: GaussianRational, side: int) -> Any:
        """A harmonic word at |x| > 1, from words at 1/x."""
        reciprocal = self.quotient(ONE, x)
        if not any(word[:-1]):
            inner = as_ball(self._sum({word: -1}, reciprocal))
            return _on_side(-inversion(len(word), x, inner, self.bits), side)
        if x.re < 0:
            return self._by_inversion(tuple(-a for a in word), x.negated(), side)
        below = side < 0 or x.im > 0
        words = invert(word, self.zeta, -self.i_pi if below else self.i_pi)
        return self._sum(words, reciprocal)

    def _by_cayley(self, word: tuple[int, ...], x: GaussianRational, side: int) -> Any:
        """A harmonic word at x near 1 or -1, from words at (1 - x)/(1 + x)."""
        if x.re < 0:
            word, x = tuple(-a for a in word), x.negated()
        words = cayley(word, self.zeta, self.log(gaussian(2)))
        return _on_side(as_ball(self._sum(words, ONE.minus(x).over(ONE.plus(x)))), side)

    def _sum(self, words: dict[tuple[int, ...], Any], x: GaussianRational) -> Any:
        """The value of a linear combination of harmonic words at x, inside the unit circle."""
        return sum(
            constant * self.with_logarithms(tuple((gaussian(a), 0) for a in word), x, self.log(x))
            for word, constant in words.items()
        )


def _on_side(above: Ball, side: int) -> Ball:
    """A function of real letters, from its value with them above the path."""
    return above.conjugate() if side < 0 else above


def _suits_cayley(x: complex) -> bool:
    """Whether x is so near 1 or -1 that a harmonic polylogarithm is quicker at (1 - x)/(1 + x)."""
    smaller, larger = sorted((abs(1 - x), abs(1 + x)))
    is_slow = 1 / SUM_FROM_MODULUS < abs(x) < SUM_FROM_MODULUS
    return is_slow and smaller <= _CAYLEY_WITHIN * larger


def plain_series(n: int, x: GaussianRational, bits: int) -> Ball | None:
    """The sum of x**j / j**n for |x| <= 1 and n > 2; None if it needs too many terms."""
    decay = max(0.0, -log2(max(abs(x.rough()), 1e-300)))
    # Beyond term j, the rest is at most |x|**(j + 1) / j**(n - 1).
    limit = _PLAIN_TERMS_PER_BIT * bits
    enough = (j for j in range(1, limit) if j * decay + (n - 1) * log2(j) >= bits + 1)
    count = next(enough, None)
    if count is None:
        return None
    scale = bits + 3 + count.bit_length()
    x_re, x_im = (x.re << scale) // x.den, (x.im << scale) // x.den
    re, im, total_re, total_im = 1 << scale, 0, 0, 0
    for j in range(1, count + 1):
        divisor = j**n
        total_re, total_im = total_re + re // divisor, total_im + im // divisor
        re, im = (re * x_re - im * x_im) >> scale, (re * x_im + im * x_re) >> scale
    # sqrt(2) for each division; 2 sqrt(2) j for power j, over j**3, is below 8 in all; the rest.
    error = 2 * count + 8 + (1 << scale - bits)
    return from_gaussian(x, scale) * Ball(total_re, total_im, error, -scale, not x.im)
