"""Choosing the method for a word, and remembering recent values."""

from collections import Counter
from collections.abc import Callable, Container, Sequence
from math import inf, log2

from ..errors import TooLargeError, UndecidableError, UnsupportedError
from ..words.notation import compress
from .accuracy import Method, has_no_negligible_part, is_near_a_tie, missing_bits, resolve
from .alphabets import PreparedWord, prepared_word
from .ball import ONE_BALL, Ball
from .cache import BoundedCache
from .classical import polylog
from .limits import MAX_CLOSENESS_BITS, check_precision
from .marching import march, march_many, march_prepared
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

_values: BoundedCache[tuple[Word, int, str], Ball] = BoundedCache(1 << 24)  # bytes
_latest_values: BoundedCache[Word, Ball] = BoundedCache(1 << 24)  # mostly the same balls
_REFUSALS = TooLargeError, UndecidableError, UnsupportedError
_BITS_AT_A_TIE = 64


def evaluate(word: Word, prec: int, method: str = "auto") -> Ball:
    """The value of a word with `prec` right bits in each part.

    A finer value that happens to be known is not used, since the last digit would then depend on
    earlier calls.
    """
    check_precision(prec)
    ball = _values.get((word, prec, method))
    if ball is None:
        ball = resolve(word, prec, METHODS[method])
        _values.put((word, prec, method), ball, _bytes(word, prec))
    return ball


def evaluate_to_nearest(word: Word, prec: int, spare: int) -> Ball:
    """A ball whose centre rounds to the floats of `prec` bits that are nearest to the value.

    Those floats are unique, so any known ball that decides them will do. A new one gets `spare`
    bits more, so that it also serves slightly higher requests.
    """
    ball = _latest_values.get(word)
    if ball is None or is_near_a_tie(ball, prec) or not has_no_negligible_part(ball):
        ball = evaluate(word, prec + 2 + spare)
        if is_near_a_tie(ball, prec):
            ball = evaluate(word, prec + 2 + spare + _BITS_AT_A_TIE)
        _latest_values.put(word, ball, _bytes(word, prec))
    return ball


def _bytes(word: Word, prec: int) -> int:
    return 600 + 200 * len(word.letters) + prec // 2


def evaluate_many(
    words: Sequence[Word],
    bits: int,
    method: str,
    advance: Callable[[int], object],
    imaginary: Container[Word] = (),
) -> list[Ball | ValueError]:
    """The value of each word to about `bits` bits of its modulus, or the error that it raised.

    `advance` is told how many more words are done. Of the words in `imaginary` only that part is
    wanted, and the real part of their balls may be anything.
    """
    check_precision(bits)
    numbers: dict[Word, int] = {}
    positions = [numbers.setdefault(word, len(numbers)) for word in words]
    distinct = list(numbers)
    advance(len(words) - len(distinct))
    is_imaginary = [bool(imaginary) and method == "auto" and w in imaginary for w in distinct]
    values = _first_values(distinct, is_imaginary, bits, method, advance)
    for j, ball in enumerate(values):
        if isinstance(ball, Ball) and not is_imaginary[j] and missing_bits(ball, bits) is None:
            try:
                values[j] = resolve(distinct[j], bits, METHODS[method])
            except _REFUSALS as error:
                values[j] = error
    return [values[j] for j in positions]


def _first_values(
    words: list[Word],
    is_imaginary: list[bool],
    bits: int,
    method: str,
    advance: Callable[[int], object],
) -> list[Ball | ValueError]:
    """The value of each word, or the error that refuses it, with no retry at a higher precision.

    The words that need series marching are integrated together.
    """
    values: list[Ball | ValueError] = [ONE_BALL] * len(words)
    general: dict[int, PreparedWord] = {}
    for j, word in enumerate(words):
        try:
            ball = _special(word, bits) if method == "auto" else METHODS[method](word, bits)
            if ball is None:
                general[j] = prepared_word(word, bits, is_imaginary[j])
                continue
            values[j] = ball
        except _REFUSALS as error:
            values[j] = error
        advance(1)
    counts = Counter([prepared.near for prepared in general.values()])
    for j, prepared in list(general.items()):
        try:
            if not _reduces(prepared, bits, counts[prepared.near]):
                prepared.near.steps()  # which may be refused
                continue
            values[j] = vollinga_weinzierl(words[j], bits)
        except _REFUSALS as error:
            values[j] = error
        del general[j]
        advance(1)
    for j, ball in zip(general, march_many(list(general.values()), advance)):
        values[j] = ball
    return values


def fastest(word: Word, bits: int) -> Ball:
    """The value of a word, by the method that measures fastest for its kind."""
    ball = _special(word, bits)
    if ball is not None:
        return ball
    prepared = prepared_word(word, bits)
    if _reduces(prepared, bits, 1):
        return vollinga_weinzierl(word, bits)
    return march_prepared(prepared)


def _special(word: Word, bits: int) -> Ball | None:
    """The value of a word as a classical Li, a zeta value or a quick nested sum; else None."""
    letters = word.letters
    if not letters:
        return ONE_BALL
    if letters[-1] == ZERO:
        return None
    depth = len(letters) - letters.count(ZERO)
    if depth == 1:
        return _classical(word, bits) or march(word, bits)
    if all(map(_ZETA_LETTERS.__contains__, letters)):
        return hoelder_zeta([_ZETA_LETTERS[a.approximate(0)] for a in letters], bits)
    # With few zeros the sum saves nothing over marching, which shares suffixes.
    if len(letters) > 2 * depth:
        indices, nonzero, _ = compress(approximate_letters(letters, bits + _INEXACT_BITS), ZERO)
        if all(abs(a.rough()) >= _NESTED_SUM_FROM_MODULUS for a in nonzero):
            return _for_letters(word, nested_sum(indices, nonzero, bits), bits)
    return None


def _reduces(word: PreparedWord, bits: int, words: int) -> bool:
    """Whether the Vollinga-Weinzierl reduction is faster than marching, in Python.

    Marching takes more steps as a letter nears the path; the reduction's work stays the same. But
    marching shares its work between the `words` of a list that have the same near letters.
    """
    closeness = word.near.closeness
    if not _REDUCE_FROM_BITS <= closeness <= MAX_CLOSENESS_BITS:
        return False
    sharing = min(len(word.letters), 1 + words // _WORDS_TO_SHARE)
    crossover = _crossover(word, bits) * sharing * _BITS_PER_DIGIT
    return closeness >= crossover and bits < MAX_METHOD_DIGITS * _BITS_PER_DIGIT


def _crossover(word: PreparedWord, bits: int) -> float:
    """The d for which Vollinga-Weinzierl beats marching once a letter is 10**-d from the path."""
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
