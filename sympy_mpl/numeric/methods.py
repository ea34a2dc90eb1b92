"""Choosing the method for a word, and remembering recent values."""

from collections.abc import Callable, Container, Sequence
from itertools import chain
from math import inf, log2

from ..errors import TooLargeError, UndecidableError, UnsupportedError
from ..words.notation import compress
from .accuracy import Method, missing_bits, resolve
from .alphabets import PreparedWord, prepared_word
from .ball import ONE_BALL, Ball
from .cache import BoundedCache
from .classical import polylog
from .limits import MAX_CLOSENESS_BITS, check_precision
from .marching import march, march_prepared
from .nested_sum import nested_sum
from .paper.crandall import crandall_zeta
from .paper.limits import MAX_METHOD_DIGITS
from .paper.method import vollinga_weinzierl
from .points import ONE, ZERO, GaussianRational, approximate_letters
from .word import Word
from .zeta_values import hoelder_zeta

_ZETA_LETTERS = {ZERO: 0, ONE: 1, ONE.negated(): -1}
_NESTED_SUM_FROM_MODULUS = 1.35  # of the least letter; nearer to 1 the sum needs too many terms
_INEXACT_BITS = 24  # special methods take exact letters: approximate them this much better
# Measured: the reduction wins with a letter within 10**-digits of the path, by weight.
_GENERAL_FROM_DIGITS = {2: 5, 3: 10, 4: 30, 5: 100}
_HARMONIC_FROM_DIGITS = {2: 3, 3: 2, 4: 2, 5: 3.5, 6: 5.5, 7: 9, 8: 15}
_LARGE_HARMONIC_FROM_DIGITS = {2: 5, 3: 3, 4: 5, 5: 15, 6: 38, 7: 75, 8: 120}  # letters near 0
_REDUCE_FROM_BITS = 4  # of closeness; below it marching takes only a few steps
_WORDS_TO_SHARE = 8  # so many words on one alphabet count as one more that shares a march
_HIGH_PRECISION_BITS = 300  # from here on the reduction wins 2 to 2.5 times as early
_BITS_PER_DIGIT = log2(10)

_values: BoundedCache[tuple[Word, str], Ball] = BoundedCache(1 << 24)  # bytes


def evaluate(word: Word, prec: int, spare: int = 0, method: str = "auto") -> Ball:
    """The value of a word with `prec` right bits in each part.

    A new value gets `spare` bits more, so that it also serves slightly higher requests.
    """
    check_precision(prec)
    ball = _values.get((word, method))
    if ball is None or missing_bits(ball, prec) != 0:
        ball = resolve(word, prec + spare, METHODS[method])
        _values.put((word, method), ball, 600 + 200 * len(word.letters) + prec // 2)
    return ball


def evaluate_many(
    words: Sequence[Word],
    bits: int,
    method: str,
    advance: Callable[[int], object],
    imaginary: Container[Word] = (),
) -> list[Ball | ValueError]:
    """The value of each word to about `bits` bits of its modulus, or the error that it raised.

    `advance` is told of each word that is done. Of the words in `imaginary` only that part is
    wanted, and the real part of their balls may be anything.
    """
    check_precision(bits)
    values: dict[Word, Ball | ValueError] = {}
    for word in _depth_first(words):
        if word not in values:
            try:
                if method == "auto" and word in imaginary:
                    ball, is_lost = fastest(word, bits, with_real_part=False), False
                else:
                    ball = METHODS[method](word, bits)
                    is_lost = missing_bits(ball, bits) is None
                values[word] = resolve(word, bits, METHODS[method]) if is_lost else ball
            except (TooLargeError, UndecidableError, UnsupportedError) as error:
                values[word] = error
        advance(1)
    return [values[word] for word in words]


def _depth_first(words: Sequence[Word]) -> list[Word]:
    """The words in the order of their trie of suffixes, each after the longer ones that end in it.

    A suffix is then known when its turn comes, and is not needed again once it leaves the cache.
    """
    letters = dict.fromkeys(chain.from_iterable(word.letters for word in words))
    number = {letter: j for j, letter in enumerate(letters)}.__getitem__
    return sorted(words, key=lambda word: [*map(number, word.letters[::-1])], reverse=True)


def fastest(word: Word, bits: int, with_real_part: bool = True) -> Ball:
    """The value of a word, by the method that measures fastest for its kind."""
    letters = word.letters
    if not letters:
        return ONE_BALL
    if letters[-1] == ZERO:
        return _general(word, bits, with_real_part)
    depth = len(letters) - letters.count(ZERO)
    if depth == 1:
        return _classical(word, bits) or march(word, bits)
    if _ZETA_LETTERS.keys() >= set(letters):
        return hoelder_zeta([_ZETA_LETTERS[a.approximate(0)] for a in letters], bits)
    # With few zeros the sum saves nothing over marching, which shares suffixes.
    if len(letters) > 2 * depth:
        indices, nonzero, _ = compress(approximate_letters(letters, bits + _INEXACT_BITS), ZERO)
        if all(abs(a.rough()) >= _NESTED_SUM_FROM_MODULUS for a in nonzero):
            return _for_letters(word, nested_sum(indices, nonzero, bits), bits)
    return _general(word, bits, with_real_part)


def _general(word: Word, bits: int, with_real_part: bool) -> Ball:
    """The value of a word by marching, or by the Vollinga-Weinzierl reduction if that is faster.

    Marching takes more steps as a letter nears the path; the reduction's work stays the same.
    """
    prepared, weight = prepared_word(word, bits), len(word.letters)
    near = prepared.near
    if _REDUCE_FROM_BITS <= near.closeness <= MAX_CLOSENESS_BITS:
        # Marching shares its work between the words of an alphabet, and the reduction does not.
        sharing = min(weight, 1 + near.words // _WORDS_TO_SHARE)
        crossover = _crossover(prepared, bits) * sharing * _BITS_PER_DIGIT
        if near.closeness >= crossover and bits < MAX_METHOD_DIGITS * _BITS_PER_DIGIT:
            return vollinga_weinzierl(word, bits)
    return march_prepared(prepared, with_real_part)


def _crossover(word: PreparedWord, bits: int) -> float:
    """The closeness of a letter, in digits, from which the reduction is faster than marching."""
    points = {letter.value for letter in word.letters} - {ZERO}
    is_high_precision = bits >= _HIGH_PRECISION_BITS
    sides = {letter.side for letter in word.letters} - {0}
    if len(sides) > 1 or len({max(a, a.negated()) for a in points}) > 1:
        return _GENERAL_FROM_DIGITS.get(len(word.letters), inf) / (2 if is_high_precision else 1)
    is_large = len(points) > 1 and max(points).size() < -2
    table = _LARGE_HARMONIC_FROM_DIGITS if is_large else _HARMONIC_FROM_DIGITS
    return table.get(len(word.letters), inf) / (2.5 if is_high_precision else 1)


def _crandall(word: Word, bits: int) -> Ball:
    letters = word.letters
    if any(a not in _ZETA_LETTERS for a in letters) or letters[-1:] == (ZERO,):
        raise UnsupportedError(
            'the method "crandall" is for zeta values only; use "auto" or "path"'
        )
    return crandall_zeta([_ZETA_LETTERS[a.approximate(0)] for a in letters], bits)


def _classical(word: Word, bits: int) -> Ball | None:
    """The value of a word of depth 1 as a classical Li; None where marching is faster."""
    (letter,) = approximate_letters(word.letters[-1:], bits + _INEXACT_BITS)
    value = polylog(len(word.letters), ONE.over(letter), bits)
    if value is None:
        return None
    return _for_letters(word, -(value.conjugate() if word.sides[-1] < 0 else value), bits)


def _for_letters(word: Word, value: Ball, bits: int) -> Ball:
    """The value, widened by the error that comes from approximating the word's letters.

    Each is off by 2**-(bits + 24) of its room, and a word has fewer than 2**12 of them.
    """
    if all(type(letter) is GaussianRational for letter in word.letters):
        return value
    return value.widened(bits + _INEXACT_BITS // 2)


METHODS: dict[str, Method] = {
    "auto": fastest,
    "path": march,
    "vollinga-weinzierl": vollinga_weinzierl,
    "crandall": _crandall,
}


def check_method(method: object) -> None:
    if not isinstance(method, str) or method not in METHODS:
        names = ", ".join(f'"{name}"' for name in METHODS)
        raise ValueError(f"method must be one of {names}, not {method!r}")
