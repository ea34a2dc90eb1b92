"""The zeros of polynomials near the segment from 0 to 1, and which of them lie exactly on it.

Aberth's iteration finds them. A disc of n times the Weierstrass correction around each estimate
holds a zero, and a lone disc that meets the real axis holds a real one, since it holds its
conjugate. The precision rises until each disc is small beside its distance from the segment.
"""

import cmath
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate, pairwise
from math import gcd, inf, lcm, log2, prod
from typing import Any, NamedTuple

from ..errors import TooLargeError
from ..polys.dense import derivative, horner
from .alphabet import context
from .restriction import ring_of

Dense = tuple[int, ...]  # the coefficients, from the constant one up

REACH = 5  # zeros farther from 0 than this may be left out
_DOUBLE_BITS = 53
_MOST_BITS = 2**15
_SPARE_BITS = 24  # of a zero's position, for placing steps around it
_MOST_ROUNDS = 200


class Crossing(NamedTuple):
    """A zero between 0 and 1 of labelled polynomials.

    It holds its place, a polynomial with a simple zero there, and the labels of those that vanish.
    """

    time: Any
    polynomial: Dense
    owners: frozenset[int]


class Zeros(NamedTuple):
    """The zeros of labelled polynomials apart from 0 and 1, and the labels that vanish at those
    two.

    The zeros are doubles or mpmath numbers, and `one` is 1 in the same type.
    """

    all: list[Any]
    crossings: list[Crossing]
    owners_at_start: frozenset[int]
    owners_at_end: frozenset[int]
    one: Any


def find_zeros(polynomials: Iterable[tuple[list[int], int]]) -> Zeros:
    """The zeros of polynomials, each of which comes with a label, its owner."""
    owners: dict[Dense, frozenset[int]] = {}
    at_start, at_end = set(), set()
    for terms, owner in polynomials:
        while not terms[0]:
            at_start.add(owner)
            terms = terms[1:]
        while not sum(terms):
            at_end.add(owner)
            terms = list(accumulate(terms[:-1]))
        if horner(list(map(abs, terms)), REACH) >= 2 * abs(terms[0]):
            simple = _without_repeats(terms)
            owners[simple] = owners.get(simple, frozenset()) | {owner}
    bits = _DOUBLE_BITS
    while bits < _MOST_BITS:
        if found := _resolved(owners, bits):
            one = 1.0 if bits == _DOUBLE_BITS else context(bits).one
            return Zeros(*found, frozenset(at_start), frozenset(at_end), one)
        bits *= 4
    raise TooLargeError(f"a singular point is within 2**-{bits // 4} of the path, or of another")


def distance_to_segment(z: Any) -> Any:
    return abs(z) if z.real < 0 else abs(z - 1) if z.real > 1 else abs(z.imag)


def _resolved(
    owners: dict[Dense, frozenset[int]], bits: int
) -> tuple[list[Any], list[Crossing]] | None:
    """The zeros and the crossings, or None if `bits` are too few to tell them apart.

    Polynomials that share a crossing are split, in `owners`.
    """
    zeros, crossings = [], []
    spare = 2 ** (bits - _SPARE_BITS)
    for polynomial, labels in owners.items():
        for z, is_on_path in _zeros(polynomial, bits):
            if abs(z) < 2 * REACH:
                z = complex(z) if bits == _DOUBLE_BITS else context(bits).mpc(z)
                if (abs(z - 1) if is_on_path else distance_to_segment(z)) * spare <= abs(z):
                    return None
                if abs(z) < 1e-100 and bits == _DOUBLE_BITS:
                    return None
                if is_on_path:
                    crossings.append(Crossing(z := z.real, polynomial, labels))
                zeros.append(z)
    crossings.sort(key=lambda crossing: crossing.time)
    for a, b in pairwise(crossings):
        if (b.time - a.time) * spare < b.time:
            p, q = _in_ring(a.polynomial), _in_ring(b.polynomial)
            if p == q or not any((common := p.gcd(q)).degrees()):
                return None
            del owners[a.polynomial], owners[b.polynomial]
            rests = (ring_of(1).quotient(whole, common) for whole in (p, q))
            for part, labels in zip((common, *rests), (a.owners | b.owners, a.owners, b.owners)):
                if len(terms := _from_ring(part)) > 1:
                    owners[terms] = owners.get(terms, frozenset()) | labels
            return _resolved(owners, bits)
    return zeros, crossings


@lru_cache(maxsize=1024)
def _zeros(polynomial: Dense, bits: int) -> list[tuple[Any, bool]]:
    """Each zero, and whether it is inside the segment. Those inside have nearly `bits` bits."""
    longest = max(map(abs, polynomial))
    fit_doubles = min(abs(c) for c in polynomial if c) << 300 > longest
    if len(polynomial) == 2:
        a, b = polynomial
        z = -a / b if fit_doubles and bits == _DOUBLE_BITS else context(bits).mpf(-a) / b
        return [(z, 0 < -a < b)]
    estimates, working = _first_estimates(polynomial), bits if fit_doubles else 2 * bits
    zeros: list[Any] = []
    while working < 4 * _MOST_BITS:
        terms: list[Any]
        if working == _DOUBLE_BITS:
            terms, unit = [c / longest for c in polynomial], 2.0**-working
            zeros = [2.0**size * phase for size, phase in estimates]
        else:
            mp = context(working)
            terms, unit = list(map(mp.mpf, polynomial)), mp.ldexp(1, -mp.prec)
            zeros = list(map(mp.mpc, zeros)) or [mp.mpf(2) ** size * z for size, z in estimates]
        try:
            # Close zeros come apart by only a bit or so in each round.
            radii = _refine(terms, zeros, unit, _MOST_ROUNDS + working // 2)
            if (found := _classified(zeros, radii, bits)) is not None:
                return found
            if not all(abs(z) < inf for z in zeros):
                zeros = []
        except (OverflowError, ZeroDivisionError):
            zeros = []
        working *= 2
    raise TooLargeError("the singular points near the path could not be told apart")


def _classified(zeros: list[Any], radii: list[Any], bits: int) -> list[tuple[Any, bool]] | None:
    found = []
    for i, (z, radius) in enumerate(zip(zeros, radii)):
        is_off = 8 * len(zeros) * radius < distance_to_segment(z)
        if not is_off:
            others = zip(zeros[:i] + zeros[i + 1 :], radii[:i] + radii[i + 1 :])
            is_alone = all(abs(z - w) > 4 * (radius + r) for w, r in others)
            is_sharp = radius * 2 ** (bits - _SPARE_BITS + 8) < min(z.real, 1 - z.real)
            if not (is_alone and is_sharp and abs(z.imag) <= radius):
                return None
        found.append((z, not is_off))
    return found


def _refine(terms: list[Any], zeros: list[Any], unit: Any, rounds: int) -> list[Any]:
    """Improve the zeros in place, as far as rounding allows, and return their discs' radii."""
    slopes, sizes, n = derivative(terms), list(map(abs, terms)), len(zeros)
    bounds: list[Any] = [None] * n  # of the polynomial, at each zero that has settled
    for _ in range(rounds + 4 * n):
        for i, z in enumerate(zeros):
            if bounds[i] is None:
                value, noise = horner(terms, z), 4 * n * unit * horner(sizes, abs(z))
                if abs(value) <= noise:
                    bounds[i] = 2 * noise
                else:
                    pull = sum([1 / (z - w) for w in zeros[:i] + zeros[i + 1 :]])
                    zeros[i] = z - 1 / (horner(slopes, z) / value - pull)
        if None not in bounds:
            break
    radii = []
    for i, z in enumerate(zeros):
        slope = terms[-1] * prod([z - w for w in zeros[:i] + zeros[i + 1 :]])
        radii.append(n * (bounds[i] or 2 * abs(horner(terms, z))) / abs(slope))
    return radii


def _first_estimates(polynomial: Dense) -> list[tuple[float, complex]]:
    """For each zero log2 of a modulus, from Newton's polygon, and a phase."""
    heights = {k: log2(abs(c)) for k, c in enumerate(polynomial) if c}
    found: list[tuple[float, complex]] = []
    while (k := len(found)) < len(polynomial) - 1:
        slope, end = max(((h - heights[k]) / (j - k), j) for j, h in heights.items() if j > k)
        angles = (2 * cmath.pi * j / (end - k) + 0.7 + k for j in range(end - k))
        found += [(-slope, cmath.rect(1, angle)) for angle in angles]
    return found


def _without_repeats(terms: list[int]) -> Dense:
    """The primitive polynomial that has each of the zeros once."""
    if len(terms) > 2:
        whole = _in_ring(terms)
        if any((common := whole.gcd(_in_ring(derivative(terms)))).degrees()):
            return _from_ring(ring_of(1).quotient(whole, common))
    return _primitive(terms)


def _primitive(terms: list[int]) -> Dense:
    content = gcd(*terms) * (1 if terms[-1] > 0 else -1)
    return tuple(c // content for c in terms)


def _in_ring(terms: Iterable[int]) -> Any:
    ring = ring_of(1)
    return ring.constant(0) + horner(list(terms), ring.generators[0])


def _from_ring(polynomial: Any) -> Dense:
    scale = lcm(*(int(c.denominator) for c in polynomial.coeffs()))
    terms = {n: int((c * scale).numerator) for (n,), c in polynomial.terms()}
    return _primitive([terms.get(n, 0) for n in range(max(terms) + 1)])
