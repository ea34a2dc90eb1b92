"""Changes of the argument of G (Vollinga and Weinzierl, section 4.2).

For x = f(y) and small positive y, splitting the path at f(0) gives

    G(w; f(y)) = sum over w = uv of G(pull_back(u); y) * limit(v),

where limit(v) is what remains of G(v; f(y)) as y -> 0 when log(y) is set to 0. The limit is
built from *legs*: functions that give the regularised integral of a word along one piece of a
path. Letters may carry signs, and values may be numbers or formulas: nothing here looks inside.
"""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from math import factorial, prod
from typing import Any

from .limits import check_terms
from .notation import AnyLetter
from .shuffle import extract_leading, extract_trailing

# The form dx/(x - a) in the new variable, as pairs of a letter and its multiple.
Image = Callable[[AnyLetter], Sequence[tuple[AnyLetter, int]]]
# The regularised integral along one piece of a path, as a function of the word.
Leg = Callable[[tuple[AnyLetter, ...]], Any]


def pull_back(
    word: tuple[AnyLetter, ...], image: Image[AnyLetter]
) -> dict[tuple[AnyLetter, ...], int]:
    """A word in a new variable: each letter replaced by its image, and multiplied out.

    The letters within one image must be distinct.
    """
    forms = [image(letter) for letter in word]
    check_terms(prod(map(len, forms)), "the change of argument")
    words: dict[tuple[AnyLetter, ...], int] = {(): 1}
    for form in forms:
        words = {(*old, new): count * n for old, count in words.items() for new, n in form}
    return words


def transform(
    word: tuple[AnyLetter, ...], image: Image[AnyLetter], limit: Leg[AnyLetter]
) -> dict[tuple[AnyLetter, ...], Any]:
    """G(word; f(y)) as a combination of words with the argument y, for a change of variable f.

    `image` gives a letter's form dx/(x - a) in y, and `limit` the regularised G(word; f(y)) as y ->
    0.
    """
    result = {}
    for split in range(len(word), -1, -1):
        constant = limit(word[split:])
        if constant != 0:
            for new, count in pull_back(word[:split], image).items():
                result[new] = count * constant
    return result


def finite_part(
    word: tuple[AnyLetter, ...], end: AnyLetter, zero: AnyLetter
) -> dict[tuple[AnyLetter, ...], int]:
    """G(word; end) in convergent words, with G(end; end) and G(zero; end) set to 0."""
    result: dict[tuple[AnyLetter, ...], int] = {}
    for part, count in extract_trailing(word, zero).get(0, {}).items():
        for convergent, n in extract_leading(part, end).get(0, {}).items():
            result[convergent] = result.get(convergent, 0) + count * n
    return {convergent: count for convergent, count in result.items() if count}


def straight_leg(value: Leg[AnyLetter], end: AnyLetter, zero: AnyLetter) -> Leg[AnyLetter]:
    """The regularised integral along the straight path from `zero` to `end`, which is at 1.

    `value` gives G(word; 1), and is asked only for words that converge and are not empty.
    """

    def leg(word: tuple[AnyLetter, ...]) -> Any:
        if not word:
            return 1
        return sum(count * value(part) for part, count in finite_part(word, end, zero).items())

    return cache(leg)


def short_leg(integral: Callable[[AnyLetter], Any]) -> Leg[AnyLetter]:
    """The iterated integral along a vanishingly short piece of path, such as a half circle.

    There all forms are proportional, so a word gives the product of `integral(letter)` over its
    letters, divided by the factorial of its weight.
    """

    def leg(word: tuple[AnyLetter, ...]) -> Any:
        product = prod(map(integral, word))
        return product / factorial(len(word)) if word and product != 0 else product

    return leg


def joined(*legs: Leg[AnyLetter]) -> Leg[AnyLetter]:
    """The iterated integral along several pieces of path in turn, as a function of the word.

    Each leg is that function for one piece. They are combined by the composition of paths.
    """

    def join(first: Leg[AnyLetter], second: Leg[AnyLetter]) -> Leg[AnyLetter]:
        def leg(word: tuple[AnyLetter, ...]) -> Any:
            outer = [(k, second(word[:k])) for k in range(len(word) + 1)]
            return sum(value * first(word[k:]) for k, value in outer if value != 0)

        return cache(leg)

    return reduce(join, legs)


def leg_to_infinity(straight: Leg[AnyLetter], inversion: Image[AnyLetter]) -> Leg[AnyLetter]:
    """The regularised integral from 1 to infinity, as a function of the word.

    It is `straight`, the integral from 0 to 1, run backwards in 1/x.
    """

    def leg(word: tuple[AnyLetter, ...]) -> Any:
        words = pull_back(word[::-1], inversion)
        return (-1) ** len(word) * sum(count * straight(new) for new, count in words.items())

    return cache(leg)


# The maps that permute -1, 0, 1 and infinity. Each is its own inverse. `value` gives G(word; 1).

_REFLECTION = {0: [(1, 1)], 1: [(0, 1)]}
INVERSION = {0: [(0, -1)], 1: [(1, 1), (0, -1)], -1: [(-1, 1), (0, -1)]}
_CAYLEY = {0: [(1, 1), (-1, -1)], 1: [(0, 1), (-1, -1)], -1: [(-1, -1)]}


def reflect(word: tuple[int, ...], value: Leg[int]) -> dict[tuple[int, ...], Any]:
    """G(word; x) in words of 1 - x, for the letters 0 and 1."""
    return transform(word, _REFLECTION.__getitem__, straight_leg(value, 1, 0))


def invert(word: tuple[int, ...], value: Leg[int], i_pi: Any) -> dict[tuple[int, ...], Any]:
    """G(word; x) in words of 1/x, in which log(1/x) stands for -log(x).

    `i_pi` is i pi below the real axis and for x > 1, and -i pi above it and for x < -1.
    """
    straight, image = straight_leg(value, 1, 0), INVERSION.__getitem__
    crossing: Leg[int] = short_leg(lambda letter: i_pi if letter == 1 else 0)
    return transform(word, image, joined(straight, crossing, leg_to_infinity(straight, image)))


def cayley(word: tuple[int, ...], value: Leg[int], log_two: Any) -> dict[tuple[int, ...], Any]:
    """G(word; x) in words of (1 - x)/(1 + x)."""
    arrival: Leg[int] = short_leg(lambda letter: log_two if letter == 1 else 0)
    return transform(word, _CAYLEY.__getitem__, joined(straight_leg(value, 1, 0), arrival))
