"""Any G by the reduction to convergent series and the Hoelder convolution (section 5.3)."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, lru_cache

from ...words.hoelder import convolve
from ...words.notation import compress
from ...words.reduction import Reduction, SidedWord
from ..ball import ONE_BALL, Ball, logarithm, pi, riemann_zeta
from ..nested_sum import nested_sum
from ..points import ZERO, GaussianRational, gaussian
from ..zeta_values import hoelder_zeta

# The paper's lambda: a letter of smaller modulus is accelerated. Measured.
SUM_FROM_MODULUS = 1.2

_HALF = gaussian(1, 0, 2)


class GeneralAlgorithm(Reduction[GaussianRational]):
    """The Vollinga-Weinzierl reduction of any G at exact points, to about `bits` bits."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        real = pi(bits)
        self.i_pi = Ball(0, real.re, real.error, real.exponent, False)
        self.quotient = cache(GaussianRational.over)
        self.log = cache(lambda point: logarithm(point, bits))
        self._norm = cache(lambda a: Fraction(a.re * a.re + a.im * a.im, a.den * a.den))
        super().__init__(ZERO, self.i_pi)

    def smallest(
        self, points: Iterable[GaussianRational], end: GaussianRational
    ) -> GaussianRational | None:
        least = min(end, *points, key=self._norm)
        return None if least is end else least

    def convergent(self, points: tuple[GaussianRational, ...], end: GaussianRational) -> Ball:
        indices, nonzero, _ = compress(points, ZERO)
        letters = [self.quotient(a, end) for a in nonzero]
        if all(abs(a.rough()) >= SUM_FROM_MODULUS for a in letters):
            return nested_sum(indices, letters, self.bits)
        middle = end.times(_HALF)

        def half_way(word: SidedWord[GaussianRational]) -> Ball:
            return self.value(word, middle)

        # No letter is on the path, so none is after the reflection.
        word = tuple((a, 0) for a in points)
        return convolve(word, lambda letter: (end.minus(letter[0]), 0), half_way, half_way)

    def zeta(self, word: tuple[int, ...]) -> Ball:
        """G(word, 1) for the letters -1, 0 and 1."""
        return _zeta(word, self.bits)

    def log_minus(self, top: GaussianRational, bottom: GaussianRational) -> Ball:
        return self.log(self.quotient(top, bottom).negated())


def as_ball(value: Ball | int) -> Ball:
    """The result of an algorithm on words, which is a plain integer where it is exact."""
    return value if isinstance(value, Ball) else ONE_BALL * value


@lru_cache(maxsize=1024)
def _zeta(word: tuple[int, ...], bits: int) -> Ball:
    if word[-1] == 1 and not any(word[:-1]):
        return -riemann_zeta(len(word), bits)
    return hoelder_zeta(word, bits)
