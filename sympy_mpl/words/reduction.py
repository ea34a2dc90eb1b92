"""The reduction of G to convergent series (Vollinga and Weinzierl, section 5.3).

The letter s of least modulus is taken back to 0, and G is rebuilt from its derivative in s:

    G(w; y) = sum of count * G(u; s) * limit(v).

No letter of u is smaller than s, so its series converges. The limit of G(v; y) as s -> 0 is made
of zeta values, log(-y/s) and words without s, which are reduced in turn. All copies of s move
together, so no word arises that diverges at its end point or pinches the path.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Iterable
from functools import cache
from math import factorial
from typing import Any, Generic, TypeVar

from .differential import differential
from .shuffle import extract_trailing
from .transformation import INVERSION, Leg, joined, leg_to_infinity, short_leg, straight_leg

AnyPoint = TypeVar("AnyPoint", bound=Hashable)
# Each letter is a point and its side of the path: 1 or -1, or 0 where that does not matter.
SidedWord = tuple[tuple[AnyPoint, int], ...]


def largest_weight(nonzero: SidedWord[AnyPoint], is_harmonic: bool) -> int:
    """The weight past which the reduction is refused, for a word with these non-zero letters.

    The number of terms grows factorially with the number of different letters, and only as a power
    of the weight for one letter. The limits are practical ones, on the time of one reduction.
    """
    if len(nonzero) == 1:
        return 100
    if len(nonzero) <= 3 or len(set(nonzero)) == 1:
        return 10
    return 8 if is_harmonic else 7


class Reduction(ABC, Generic[AnyPoint]):
    """The reduction of one G to convergent series, for points and values of any kind.

    A subclass says how points compare and what the values are: numbers or formulas.

    Values are added, multiplied, and divided by integers. An instance remembers every word that
    it has met, so it serves one function.
    """

    def __init__(self, zero: AnyPoint, i_pi: Any) -> None:
        self._zero = (zero, 0)
        self.value = cache(self._value)
        self._derivatives = cache(self._iterated_derivatives)
        self._limit = cache(self._limit_at_zero)
        self._to_infinity = cache(self._value_at_infinity)
        self._rays = [_path_past_one(self.zeta, angle) for angle in (i_pi, -i_pi)]

    @abstractmethod
    def smallest(self, points: Iterable[AnyPoint], end: AnyPoint) -> AnyPoint | None:
        """A point of least modulus among these non-zero ones, if that is less than |end|."""

    @abstractmethod
    def convergent(self, points: tuple[AnyPoint, ...], end: AnyPoint) -> Any:
        """G(points; end), where its series converges."""

    @abstractmethod
    def zeta(self, word: tuple[int, ...]) -> Any:
        """G(word; 1) for a convergent word in 0 and 1."""

    @abstractmethod
    def log_minus(self, numerator: AnyPoint, denominator: AnyPoint) -> Any:
        """The principal log(-numerator / denominator)."""

    def with_logarithms(self, word: SidedWord[AnyPoint], end: AnyPoint, log_end: Any) -> Any:
        """G(word; end) with its trailing zeros, given log(end)."""
        parts = extract_trailing(word, self._zero)
        total = self._combine(parts.pop(0, {}), end)
        if log_end != 0:
            for power, words in parts.items():
                total += log_end**power / factorial(power) * self._combine(words, end)
        return total

    def reduced(self, word: SidedWord[AnyPoint], end: AnyPoint) -> Any:
        """G(word; end) for a finite word that is not empty and has no trailing zero."""
        small = self.smallest((a for a, _ in word if a != self._zero[0]), end)
        if small is None:
            return self.convergent(tuple(a for a, _ in word), end)
        return sum(
            self._combine(outer, small) * limit
            for rest, outer in self._derivatives(word, small, end).items()
            if (limit := self._limit(rest, small, end)) != 0
        )

    def _value(self, word: SidedWord[AnyPoint], end: AnyPoint) -> Any:
        """G(word; end), with log(end) set to 0."""
        if not word:
            return 1
        if word[-1] == self._zero:
            return self.with_logarithms(word, end, 0)
        return self.reduced(word, end)

    def _combine(self, words: dict[SidedWord[AnyPoint], int], end: AnyPoint) -> Any:
        """The value of a linear combination of words."""
        return sum(count * self.value(word, end) for word, count in words.items() if count)

    def _iterated_derivatives(
        self, word: SidedWord[AnyPoint], small: AnyPoint, end: AnyPoint
    ) -> dict[SidedWord[AnyPoint], Counter[SidedWord[AnyPoint]]]:
        """G(word; end) as a sum of count * G(u; small) * limit(v), given as {v: {u: count}}.

        limit(v) is the regularised value of G(v; end) as the letter `small` tends to 0.
        """
        result: dict[SidedWord[AnyPoint], Counter[SidedWord[AnyPoint]]] = {word: Counter({(): 1})}
        for (pole, shorter), sign in _derivative(word, small, (end, 0), self._zero).items():
            for rest, outer in self._derivatives(shorter, small, end).items():
                longer = result.setdefault(rest, Counter())
                for tail, count in outer.items():
                    longer[((pole, 0), *tail)] += sign * count
        return result

    def _limit_at_zero(self, word: SidedWord[AnyPoint], small: AnyPoint, end: AnyPoint) -> Any:
        """G(word; end) with `small` scaled by t, as t -> 0 with log(t) set to 0.

        On the scale of `end`, the letter is 0. On its own scale, the path runs to infinity.
        """
        collapsed = tuple(self._zero if a == small else (a, side) for a, side in word)
        total = self.value(collapsed, end)
        if word and word[-1][0] == small:
            sides: tuple[int, ...] = ()
            while collapsed and collapsed[-1] == self._zero:
                collapsed = collapsed[:-1]
                point, side = word[len(collapsed)]
                sides = ((side or 1) if point == small else 0, *sides)
                total += self.value(collapsed, end) * self._to_infinity(sides, small, end)
        return total

    def _value_at_infinity(self, sides: tuple[int, ...], small: AnyPoint, end: AnyPoint) -> Any:
        """G(word; end/small) for large end/small, without the terms that vanish at infinity.

        The word has the letter 1 where `sides` is 1 or -1, and 0 elsewhere.
        """
        above, below = self._rays

        def real_constant(word: tuple[int, ...]) -> Any:
            """The constant term at infinity of a word whose letters 1 are all on one side."""
            # The two sides agree; their mean shows it without relations among zeta values.
            word = tuple(map(abs, word))
            total = above(word) + below(word)
            return 1 if not word else total / 2 if total != 0 else 0

        log = self.log_minus(end, small) if 1 in sides else -self.log_minus(small, end)
        constant = above if 1 in sides and -1 in sides else real_constant
        return joined(constant, short_leg(lambda _: log))(sides)


def _derivative(
    word: SidedWord[AnyPoint],
    small: AnyPoint,
    end: tuple[AnyPoint, int],
    zero: tuple[AnyPoint, int],
) -> dict[tuple[AnyPoint, SidedWord[AnyPoint]], int]:
    """The derivative of G(word; end) in its letter s = `small`, as {(pole, shorter word): c}.

    Each entry stands for c G(shorter word; end) / (s - pole).
    """
    terms: Counter[tuple[AnyPoint, SidedWord[AnyPoint]]] = Counter()
    for shorter, (point, _), (outer, _), (inner, _) in differential(word, zero, end):
        for neighbour, sign in ((outer, 1), (inner, -1)):
            if (point == small) != (neighbour == small):
                terms[neighbour if point == small else point, shorter] += sign
    return {term: sign for term, sign in terms.items() if sign}


def _path_past_one(zeta: Leg[int], i_pi: Any) -> Leg[int]:
    """The regularised integral from 0 past 1 to infinity, and round to minus infinity.

    The letter -1 stands for a letter 1 that the path passes on the other side.
    """
    straight = straight_leg(zeta, 1, 0)
    onward = leg_to_infinity(straight, INVERSION.__getitem__)
    return joined(
        lambda word: straight(tuple(map(abs, word))),
        short_leg(lambda side: side * i_pi if side else 0),
        lambda word: onward(tuple(map(abs, word))),
        short_leg(lambda _: -i_pi),
    )
