"""Series marching, the general method: carry each suffix of a word along the path.

Only the letters nearest to the path decide its steps. The words that take the same steps form one
trie of suffixes, which is a job for the kernel. A suffix's bits depend on its letters, the steps
and the precision alone: not on the other words, on what was kept, or on how the kernel runs.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import factorial
from time import process_time

from . import acceleration, marching_kernel
from .alphabets import PlacedLetter, PreparedWord, prepared_word
from .ball import ONE_BALL, Ball, logarithm
from .cache import BoundedCache
from .forms import forms_of, quarter_pi
from .libmp import MPZ
from .marching_kernel import EMPTY_WORD, FIRST_SLOT, Expansion, Form, March, Suffix
from .path import Step
from .points import GaussianRational, gaussian
from .series import Scale, fixed_one
from .word import Word

_MANY_STEPS = 4
_HEADROOM_BITS = 24  # above the binary point, in which most words fit
# A job is at most this long, so that memory does not grow with the path and Ctrl-C is heard.
_STEPS_OF_A_LEG = 32
_INTEGRATIONS_OF_A_JOB = 2000
_KEPT_BYTES_OF_A_WORD = 1 << 25
_GMP_RATIOS_FROM_BITS = 110  # as for the series

_Node = tuple[Suffix, Scale]  # whose value is in units of 2**-(bits + scale.shift)
_UNSCALED = Scale()


class _KeptSuffix:
    """A suffix with its expansion on each step, which Python's kernel need not compute again."""

    __slots__ = ("expansions", "longer", "node")

    def __init__(self, node: _Node, expansions: list[Expansion]) -> None:
        self.node, self.expansions = node, expansions
        self.longer: dict[PlacedLetter, _KeptSuffix] = {}


class _Route:
    """The steps of an integration path at one precision, with caches for the words that take it."""

    __slots__ = ("bits", "forms", "key", "roots", "steps")

    def __init__(self, word: PreparedWord) -> None:
        self.key = word.near.route(), word.bits
        self.steps, self.bits = word.near.steps(), word.bits
        if len(self.steps) >= _MANY_STEPS:  # rounding errors add up over the steps
            self.bits += len(self.steps).bit_length() + 1
        self.forms: dict[PlacedLetter, list[Form]] = {}
        self.roots: dict[GaussianRational, _KeptSuffix] = {}  # by y


_routes: BoundedCache[tuple[frozenset[Step], int], _Route] = BoundedCache(1 << 26)  # bytes


def march(word: Word, bits: int) -> Ball:
    """The value of a G function by power series, matched step by step along its path.

    The relative error is about 2**-bits unless much cancels.
    """
    return march_prepared(prepared_word(word, bits)) if word.letters else ONE_BALL


def march_prepared(word: PreparedWord) -> Ball:
    return _march_together([word])[0]


def march_many(words: Sequence[PreparedWord], advance: Callable[[int], object]) -> list[Ball]:
    """The values of many G functions by series marching, which shares their common suffixes.

    Each is as `march_prepared` gives it. `advance` is told how many more are done.
    """
    groups: dict[object, list[int]] = {}
    for j, word in enumerate(words):
        groups.setdefault((word.near.route(), word.bits, word.y), []).append(j)
    balls = [ONE_BALL] * len(words)
    for group in groups.values():
        # Depth first through the trie, each word after the longer ones that end in it.
        group.sort(key=lambda j: [*map(id, words[j].letters)], reverse=True)
        steps = min(len(words[group[0]].near.steps()), _STEPS_OF_A_LEG)
        weight = max(len(words[j].letters) for j in group)
        count = max(1, _INTEGRATIONS_OF_A_JOB // (steps * weight))
        for start in range(0, len(group), count):
            part = group[start : start + count]
            for j, ball in zip(part, _march_together([words[j] for j in part])):
                balls[j] = ball
            advance(len(part))
    return balls


def _march_together(words: list[PreparedWord]) -> list[Ball]:
    """The values of words with the same steps, precision and y."""
    route = _routes.get((words[0].near.route(), words[0].bits))
    if route is None:
        route = _Route(words[0])
        _routes.put(route.key, route, 2000 + 500 * len(route.steps))
    bits, steps = route.bits, len(route.steps)
    if (
        acceleration.accelerator.is_ready(bits + _HEADROOM_BITS)
        or steps > _STEPS_OF_A_LEG
        or steps * len(words[0].letters) * bits * (bits // 16 + 80) > _KEPT_BYTES_OF_A_WORD
    ):
        nodes = _in_one_trie(route, words)
    else:
        nodes = [_from_kept_suffixes(route, word) for word in words]
    return [Ball(s.re, s.im, s.error, -bits - scale.shift, s.is_real) for s, scale in nodes]


def _in_one_trie(route: _Route, words: list[PreparedWord]) -> list[_Node]:
    """Integrate words together along the path; returns the `Suffix` and `Scale` of each word.

    It goes step by step, with one expansion for each depth. Only values pass from step to step.
    """
    bits, steps = route.bits, route.steps
    length = min(len(steps), _STEPS_OF_A_LEG)
    suffixes, scales, ends, letters = _trie(route, words, length)
    slots = FIRST_SLOT + max([len(word.letters) for word in words])
    for start in range(0, len(steps), length):
        leg = steps[start : start + length]
        forms: list[Form] = []
        if length == len(steps):
            forms, wanted = _forms(route, letters), ends
        else:
            wanted = list(range(len(suffixes)))
            for letter in letters:
                forms += forms_of(letter, leg, bits)
                forms += forms[-1:] * (length - len(leg))  # fills the last leg, and is not read
        job = March(len(leg), 0, 0, forms, suffixes, (), 1 << bits, quarter_pi(bits))
        if not acceleration.accelerator.march(job, slots, wanted, bits + _HEADROOM_BITS):
            _interpret(job._replace(expansions=[Expansion() for _ in range(slots)]), bits)
    return [(suffixes[j], scales[j]) for j in ends]


def _trie(
    route: _Route, words: list[PreparedWord], steps: int
) -> tuple[list[Suffix], list[Scale], list[int], list[PlacedLetter]]:
    """The trie of the suffixes of some words, which must be sorted depth first.

    Returns its nodes, the `Scale` of each, the index of each word's node, and the letters in the
    order in which the nodes expect their forms: one form for each of the `steps`.
    """
    suffixes: list[Suffix] = []
    scales: list[Scale] = []
    forms_at: dict[PlacedLetter, int] = {}
    branch: list[int] = []  # the suffixes of the word before, whose letters are `previous`
    previous: list[PlacedLetter] = []
    ends = []
    for word in words:
        letters, depth = word.letters, 0
        for letter, before in zip(letters[:-1] if word.is_imaginary else letters, previous):
            if letter is not before:
                break
            depth += 1
        del branch[depth:]
        scale = scales[branch[-1]] if depth else _UNSCALED
        for letter in letters[depth:]:
            slot, forms = FIRST_SLOT + depth, forms_at.setdefault(letter, steps * len(forms_at))
            inner = slot - 1 if depth else EMPTY_WORD
            suffix, scale = _node(route, word, depth, scale, inner, slot, forms)
            branch.append(len(suffixes))
            suffixes.append(suffix)
            scales.append(scale)
            depth += 1
        ends.append(branch[-1])
        previous = letters[:-1] if word.is_imaginary else letters
    return suffixes, scales, ends, list(forms_at)


def _from_kept_suffixes(route: _Route, word: PreparedWord) -> _Node:
    """Integrate one word in Python, from its longest cached suffix, and cache the new ones."""
    letters, bits, steps = word.letters, route.bits, len(route.steps)
    kept = route.roots.get(word.y) or route.roots.setdefault(word.y, _KeptSuffix(_NO_NODE, []))
    known = 0
    for letter in letters[:-1] if word.is_imaginary else letters:
        if (longer := kept.longer.get(letter)) is None:
            break
        kept, known = longer, known + 1
    if known == len(letters):
        return kept.node
    expansions = [Expansion(), Expansion(), Expansion(), *kept.expansions]
    inner, scale = FIRST_SLOT if known else EMPTY_WORD, kept.node[1]
    nodes: list[_Node] = []
    forms = _forms(route, letters[known:])
    for depth in range(known, len(letters)):
        slot = len(expansions)
        nodes.append(_node(route, word, depth, scale, inner, slot, (depth - known) * steps))
        inner, scale = slot, nodes[-1][1]
        expansions += [Expansion() for _ in range(steps)]
    suffixes = [suffix for suffix, _ in nodes]
    _interpret(March(steps, 1, 0, forms, suffixes, expansions, 1 << bits, quarter_pi(bits)), bits)
    terms = 0
    for letter, node in zip(letters[known:-1], nodes):  # most words end no other
        own = expansions[node[0].slot : node[0].slot + steps]
        kept = kept.longer.setdefault(letter, _KeptSuffix(node, own))
        terms += sum([len(s.re) + len(s.im) + 12 for one in own for s in one.series.values()])
    if terms:
        _routes.grow(route.key, terms * (bits // 16 + 48))
    return nodes[-1]


_NO_NODE = Suffix(0, 0, 0, 0, 0, False, True, 0, 0, 0), _UNSCALED


def _interpret(job: March, bits: int) -> None:
    """Run a marching job without compiled code: on Python's integers, or on GMP's if faster."""
    start = process_time()
    if bits >= _GMP_RATIOS_FROM_BITS and MPZ is not int:
        job = job._replace(one=fixed_one(bits), forms=list(map(_with_gmp, job.forms)))
    marching_kernel.march(job)
    acceleration.accelerator.missed("march", bits + _HEADROOM_BITS, process_time() - start)


def _with_gmp(form: Form) -> Form:
    re, im, point, divisor = form[-4:]
    return tuple.__new__(Form, (*form[:-4], MPZ(re), MPZ(im), point, divisor and MPZ(divisor)))


def _node(
    route: _Route, word: PreparedWord, depth: int, below: Scale, inner: int, slot: int, forms: int
) -> _Node:
    """The trie node and `Scale` for a word's suffix of depth + 1 letters, at the start of the path.

    `below` is the `Scale` of the suffix that is one letter shorter.
    """
    scale = _scale_after(below, word.letters[depth].size)
    order, finer = scale.order, scale.shift - below.shift
    is_imaginary = word.is_imaginary and depth + 1 == len(word.letters)
    if order:
        return Suffix(inner, slot, forms, order, finer, is_imaginary, True, 0, 0, 0), scale
    value = _log_power(word.y, route.steps[0], depth + 1, route.bits)
    return Suffix(inner, slot, forms, order, finer, is_imaginary, *value), scale


_scale_after = lru_cache(maxsize=1024)(Scale.after)


def _forms(route: _Route, letters: list[PlacedLetter]) -> list[Form]:
    """The form dt / (t - letter) on each step of the route, for one letter after the other."""
    forms, known, new = [], route.forms, 0
    for letter in letters:
        if letter not in known:
            known[letter] = forms_of(letter, route.steps, route.bits)
            new += len(route.steps)
        forms += known[letter]
    if new:
        _routes.grow(route.key, new * (400 + route.bits // 4))
    return forms


@lru_cache(maxsize=256)
def _log_power(y: GaussianRational, first: Step, k: int, bits: int) -> tuple[bool, int, int, int]:
    """log(y t)**k / k!, the G function of k zeros, at the end t of the path's first step.

    Returns whether it is real, then its real part, imaginary part and error in fixed point.
    """
    log = power = _logarithm(y.times(gaussian(int(first.radius), 0, int(first.scale))), bits + 8)
    for digit in f"{k:b}"[1:]:
        power = power * power * log if digit == "1" else power * power
    term = power.over(factorial(k)).rescaled(-bits).widened(bits)
    return term.real, int(term.re), 0 if term.real else int(term.im), int(term.error)


_logarithm = lru_cache(maxsize=64)(logarithm)
