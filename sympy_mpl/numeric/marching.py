"""Series marching, the general method: carry each suffix of a word along the path.

Only the letters nearest to the path decide its steps. The words that take the same steps keep the
expansions of their suffixes in one trie, within a memory budget, so that a suffix is integrated
once whether the words come in a list or one by one. All else is done once for each letter or
alphabet, and a word's last integration is a dot product with its first letter's moments.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from math import factorial, log2

from .alphabets import PlacedLetter, PreparedWord, prepared_word
from .ball import ONE_BALL, Ball, logarithm
from .cache import BoundedCache
from .float_tails import march_alone
from .moments import Moments, dot_product, moments
from .path import Kind, Step
from .points import GaussianRational, gaussian
from .series import Ratio, Scale, fixed_one, ratio
from .steps import Expansion, Value, regular_step, singular_step
from .word import Word

_LEG_BYTES = 1 << 22  # a long path is marched in legs, so that memory does not grow with it
_MANY_STEPS = 4
# Measured: moments repay their making from this many words, unless short ratios beat products.
_MOMENTS_FROM_WORDS = 3
_MOMENTS_BELOW_BITS = 700
_FLOAT_TAILS_UP_TO_BITS = 200


@dataclass(slots=True)
class _Suffix:
    """A function along one leg of the path, in units of 2**-(bits + scale.shift)."""

    expansions: list[Expansion]
    exit: Value
    scale: Scale
    longer: dict[PlacedLetter, "_Suffix"] = field(default_factory=dict)
    extents: dict[int, tuple[int, int]] = field(default_factory=dict)  # by step, once needed


@dataclass(slots=True)
class _Kernel:
    """dt / (t - a) along a leg: for each step its ratio and, once they pay, its moments."""

    ratios: list[Ratio | None]
    moments: list[Moments | None]
    words: int = 0  # that have begun with this letter


@dataclass(slots=True)
class _Leg:
    steps: list[Step]
    kernels: dict[PlacedLetter, _Kernel] = field(default_factory=dict)
    roots: dict[GaussianRational, _Suffix] = field(default_factory=dict)  # by y
    added: int = 0  # bytes that the cache has not been told of


_routes: BoundedCache[tuple[frozenset[Step], int], list[_Leg]] = BoundedCache(1 << 26)


def march(word: Word, bits: int) -> Ball:
    """The value of a word, to a relative error of about 2**-bits unless much cancels."""
    return march_prepared(prepared_word(word, bits)) if word.letters else ONE_BALL


def march_prepared(word: PreparedWord, with_real_part: bool = True) -> Ball:
    """Unless `with_real_part`, the real part of the ball may be anything."""
    letters, y, near, bits, _ = word
    steps = near.steps()
    is_known, letters[0].has_ended_a_word = letters[0].has_ended_a_word, True
    if not is_known and (alone := _alone(word, steps)):
        return alone
    key = near.route(), bits
    legs = _routes.get(key)
    if legs is None:
        legs = _legs(steps, bits)
        _routes.put(key, legs, sum(2000 + 500 * len(leg.steps) for leg in legs))
    if len(steps) >= _MANY_STEPS:  # rounding errors add up over the steps
        bits += len(steps).bit_length() + 1
    if len(legs) > 1:
        value, scale = _over_many_legs(legs, letters, y, bits)
    else:
        (leg,) = legs
        value, scale = _in_the_trie(leg, letters, y, bits, with_real_part)
        if leg.added:
            added, leg.added = leg.added, 0
            _routes.grow(key, added)
    re, im, error = value
    return Ball(re, im or 0, error, -bits - scale.shift, im is None)


def _alone(word: PreparedWord, steps: list[Step]) -> Ball | None:
    """With float tails, if the word is complex, has few digits and passes no letter."""
    if any(step.kind and step.centre for step in steps):
        return None
    values, order, bits = [letter.value for letter in word.letters], 0, float(word.wanted)
    bits += 11 + len(steps).bit_length()  # a step loses about 2**10 last places
    for letter in word.letters:  # the places that `Scale` would add
        if letter.size is not None:
            order, bits = order + 1, bits + max(0, letter.size)
        if not order:
            return None
        bits += log2(order)
    if bits > _FLOAT_TAILS_UP_TO_BITS or not any(a.im for a in values):
        return None
    return march_alone(values, steps, int(bits))


def _in_the_trie(
    leg: _Leg, letters: list[PlacedLetter], y: GaussianRational, bits: int, with_real_part: bool
) -> tuple[Value, Scale]:
    suffix = leg.roots.get(y) or leg.roots.setdefault(y, _empty_suffix(leg, bits))
    for length, letter in enumerate(letters, 1):
        inner, known = suffix, suffix.longer.get(letter)
        if known:
            suffix = known
            continue
        scale = inner.scale.after(letter.size)
        entry = _NOTHING if scale.order else _log_power(y, leg.steps[0], length, bits)
        if length == len(letters):
            kernel = _kernel(leg, letter, bits)
            kernel.words += 1
            is_repaid = kernel.words >= _MOMENTS_FROM_WORDS or not with_real_part
            if is_repaid and bits < _MOMENTS_BELOW_BITS and scale.order:
                return _by_moments(leg, inner, letter, scale, bits, with_real_part), scale
        suffix = _prepend(leg, inner, letter, scale, entry, bits)
        if leg.added < 8 * _LEG_BYTES:
            inner.longer[letter] = suffix
            leg.added += _bytes(suffix, bits)
    return suffix.exit, suffix.scale


def _over_many_legs(
    legs: list[_Leg], letters: list[PlacedLetter], y: GaussianRational, bits: int
) -> tuple[Value, Scale]:
    """Only the values at the ends of the legs are kept."""
    zeros = next((j for j, letter in enumerate(letters) if letter.size is not None), len(letters))
    values = [_log_power(y, legs[0].steps[0], k + 1, bits) for k in range(zeros)]
    values += [_NOTHING] * (len(letters) - zeros)
    for steps in (leg.steps for leg in legs):
        leg = _Leg(steps)
        suffix = _empty_suffix(leg, bits)
        for j, letter in enumerate(letters):
            suffix = _prepend(leg, suffix, letter, suffix.scale.after(letter.size), values[j], bits)
            values[j] = suffix.exit
    return suffix.exit, suffix.scale


def _legs(steps: list[Step], bits: int) -> list[_Leg]:
    length = max(4, _LEG_BYTES // (bits * (bits // 16 + 80)))
    return [_Leg(steps[start : start + length]) for start in range(0, len(steps), length)]


def _bytes(suffix: _Suffix, bits: int) -> int:
    terms = 0
    for expansion in suffix.expansions:
        for re, im in expansion.series:
            terms += len(re) + len(im or ())
    return 500 * len(suffix.expansions) + terms * (bits // 16 + 48)


_NOTHING = Value(0, None, 0)


def _empty_suffix(leg: _Leg, bits: int) -> _Suffix:
    # An error of one place here makes every later bound cover the rounding of the ratios.
    one = fixed_one(bits)
    expansions = [Expansion([([one], None)], 1, 1)] * len(leg.steps)
    return _Suffix(expansions, Value(one, None, 1), Scale())


@lru_cache(maxsize=256)
def _log_power(y: GaussianRational, first: Step, k: int, bits: int) -> Value:
    """log(y t)**k / k! at the end of the first step, which is the value of k trailing zeros."""
    log = power = _logarithm(y.times(gaussian(int(first.radius), 0, int(first.scale))), bits + 8)
    for digit in f"{k:b}"[1:]:
        power = power * power * log if digit == "1" else power * power
    term = power.over(factorial(k)).rescaled(-bits).widened(bits)
    return Value(int(term.re), None if term.real else int(term.im), int(term.error))


_logarithm = lru_cache(maxsize=64)(logarithm)


def _kernel(leg: _Leg, letter: PlacedLetter, bits: int) -> _Kernel:
    kernel = leg.kernels.get(letter)
    if kernel is None:
        ratios = [_ratio(step, letter.value, bits) for step in leg.steps]
        kernel = leg.kernels[letter] = _Kernel(ratios, [None] * len(ratios))
        leg.added += 500 * len(ratios)
    return kernel


def _ratio(step: Step, a: GaussianRational, bits: int) -> Ratio | None:
    """radius / (a - centre), or None where a is the centre."""
    if a == step.letter:
        return None
    return ratio(
        step.radius * a.den, a.re * step.scale - step.centre * a.den, a.im * step.scale, bits
    )


def _prepend(
    leg: _Leg, inner: _Suffix, letter: PlacedLetter, scale: Scale, value: Value, bits: int
) -> _Suffix:
    """The suffix that is one letter longer, from its `value` at the start of the leg."""
    finer = scale.shift - inner.scale.shift
    expansions = []
    for step, x, expansion in zip(leg.steps, _kernel(leg, letter, bits).ratios, inner.expansions):
        if finer:
            expansion = expansion.shifted(finer)
        if x and step.kind is Kind.REGULAR:
            expansion, value = regular_step(expansion, x, value)
        else:
            order = 0 if step.centre else scale.order
            expansion, value = singular_step(step, expansion, x, letter.side, order, value, bits)
        expansions.append(expansion)
    return _Suffix(expansions, value, scale)


def _by_moments(
    leg: _Leg, inner: _Suffix, letter: PlacedLetter, scale: Scale, bits: int, with_real_part: bool
) -> Value:
    """The exit value of `_prepend`, for a word that is not all zeros."""
    kernel, finer = leg.kernels[letter], scale.shift - inner.scale.shift
    re, im, error = 0, None, 0
    for j, expansion in enumerate(inner.expansions):
        if not with_real_part and _is_real_integral(leg.steps[j], expansion, letter):
            continue
        length, norm = inner.extents.get(j) or inner.extents.setdefault(j, expansion.extent())
        weights = kernel.moments[j]
        if weights is None or weights.length < length or len(weights.rows) < len(expansion.series):
            weights = _longer_moments(leg, letter, j, len(expansion.series), length, bits)
        a, b = dot_product(expansion, weights, with_real_part)
        places = weights.places
        re += a << finer >> places
        if b is not None:
            im = (im or 0) + (b << finer >> places)
        if expansion.exit_error:  # a regular step: the mean of a straight line
            inherited = (expansion.error + expansion.exit_error) * weights.bound >> 1
        else:  # at the origin the errors vanish as the function does
            order = 1 if leg.steps[j].centre else scale.order
            inherited = expansion.error * weights.bound // order
        # 3 for the floors of the two parts and of the bound.
        error += ((inherited + norm * weights.error) << finer >> places) + 3
    return Value(re, im, error)


def _is_real_integral(step: Step, inner: Expansion, letter: PlacedLetter) -> bool:
    """Whether a step passes no letter, and the integrand is real along it."""
    passes_nothing = step.kind in (Kind.REGULAR, Kind.DEPART)
    return passes_nothing and not letter.value.im and all(im is None for _, im in inner.series)


def _longer_moments(
    leg: _Leg, letter: PlacedLetter, j: int, powers: int, length: int, bits: int
) -> Moments:
    kernel = leg.kernels[letter]
    length += length // 8 + 8
    if known := kernel.moments[j]:
        powers, length = max(powers, len(known.rows)), max(length, known.length)
    weights = moments(leg.steps[j], kernel.ratios[j], letter.side, powers, length, bits)
    kernel.moments[j] = weights
    leg.added += 2 * powers * length * (bits // 8 + 48)
    return weights
