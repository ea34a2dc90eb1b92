"""A leg of the path with the letters on it, and their logarithmic derivatives along a step."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import isqrt
from typing import Any, NamedTuple

from ..errors import UndecidableError
from ..polys.dense import derivative
from .alphabet import Phases, RootAlphabet
from .fixed import ZERO, Fixed
from .points import Point
from .restriction import Element, Restriction, bits_of, coefficients, ring_of
from .zeros import Zeros, find_zeros

Whole = dict[int, list[int]]  # an element, with the coefficients of its polynomials

_FIRST_GUARD_BITS = 96
_MOST_GUARD_BITS = 2**16
_CLEAR_MATCH = 0.7  # the cosine of the most that a root may turn from one node to the next


class Leg:
    """The curve x_i = origin_i + offset_i * t**exponent_i, for t from 0 to 1.

    `letters` holds the powers of the factors in each letter. It is None for a letter that is 0 or
    undefined on the whole curve; those are `dropped`.
    """

    def __init__(
        self,
        alphabet: RootAlphabet,
        origin: Point,
        offset: Point,
        exponents: Sequence[int],
        digits: int,
    ) -> None:
        self.origin, self.offset, self.exponents = origin, offset, exponents
        ring = ring_of(1)
        one, (t,) = ring.constant(1), ring.generators
        curve = [((a, one), (b, t**n)) for a, b, n in zip(origin, offset, exponents)]
        self._exact = exact = Restriction(alphabet, ring, curve, digits)

        def powers(node: int) -> dict[int, int] | None:
            value = exact[node]
            return value.powers if value and value.number else None

        self.letters = list(map(powers, alphabet.letter_nodes))
        self.dropped = [k for k, letter in enumerate(self.letters) if letter is None]
        self.radicands = [powers(alphabet.radicand_node(k)) for k in range(len(alphabet.roots))]
        used = {k for value in self.letters + self.radicands for k in value or ()}
        self.factors = {k: _whole(exact.factors[k]) for k in sorted(used)}
        self.generators = [(_whole(g.radicand), g.root, g.outside) for g in exact.generators]

    @cached_property
    def zeros(self) -> Zeros:
        """The times at which a factor of a letter is 0, for any signs of the square roots.

        Each is labelled with the indices of those factors, its owners.
        """
        exact = self._exact
        norms = ((norm, k) for k in self.factors for norm in exact.norms(exact.factors[k]))
        return find_zeros((coefficients(norm), k) for norm, k in norms)

    @cached_property
    def has_real_radicands(self) -> bool:
        """Whether all radicands are real for real times, so that no root turns between zeros."""
        return not any(any(self.factors[k]) for powers in self.radicands for k in powers or ())

    @cached_property
    def radicand_degree(self) -> int:
        """A bound on the number of zeros and poles of any one radicand."""
        degrees = {k: max(map(len, factor.values())) for k, factor in self.factors.items()}
        sums = (sum(abs(n) * degrees[k] for k, n in (p or {}).items()) for p in self.radicands)
        return max(sums, default=0)


def _whole(element: Element) -> Whole:
    return {mask: coefficients(p) for mask, p in element.items()}


class CurveStep(NamedTuple):
    """One step along a curve: its times are near + (far - near) * u**power, for u from 0 to 1.

    `phases` holds z/|z| for each square root z at `far`.

    If `near` may be singular, `orders` has the power of u in each letter that has one.
    """

    leg: Leg
    near: Any
    far: Any
    phases: Phases
    power: int = 1
    orders: dict[int, int] | None = None


def exact_parts(z: Any) -> tuple[Fraction, Fraction]:
    """The real and the imaginary part of a double or an mpmath number."""

    def exact(x: Any) -> Fraction:
        if isinstance(x, float | int):
            return Fraction(x)
        return (-1 if x < 0 else 1) * int(x.man) * Fraction(2) ** int(x.exp)

    return exact(z.real), exact(z.imag)


class _Cancellation(ArithmeticError):
    """A factor is so small beside its terms that the guard bits do not suffice."""


def sampled(
    step: CurveStep, nodes: list[int], bits: int, factors: Iterable[int]
) -> tuple[dict[int, Fixed], Phases]:
    """d log(f)/du for the factors f at a step's nodes u, and the square roots' phases at the last.

    The step's phases are taken for those at the first node, and each root is followed from node to
    node. The nodes and the results are scaled by 2**bits.
    """
    guard, factors = _FIRST_GUARD_BITS, list(factors)
    while guard <= _MOST_GUARD_BITS:
        try:
            samples = _Samples(step, [u << guard for u in nodes], bits + guard, guard // 3)
            unit = Fraction(1, 1 << guard)
            return {k: samples.dlog(k) * unit for k in factors}, samples.phases
        except _Cancellation:
            guard *= 2
    raise UndecidableError("a letter seems to vanish along the whole path; go round it with `via`")


class _Samples:
    """The square roots on a curve, evaluated in fixed point at some nodes of one step.

    Each quantity is scaled to a size near 1.
    """

    def __init__(self, step: CurveStep, nodes: list[int], bits: int, may_lose: int) -> None:
        self._leg, self._bits, self._least = step.leg, bits, 1 << bits - may_lose
        near, far = exact_parts(step.near), exact_parts(step.far)
        self._shift = max(part.denominator for part in near + far).bit_length() - 1
        self._line = [int(x * 2**self._shift) for x in (*near, far[0] - near[0], far[1] - near[1])]
        power = step.power
        self._nodes = [u**power >> bits * (power - 1) for u in nodes]
        self._speed = Fixed(
            [(power * u ** (power - 1) << bits) >> bits * (power - 1) for u in nodes], None
        )
        self._has_speed = power > 1
        # For each generator: its values, their binary exponent, and its logarithm's derivative.
        self._generators: list[tuple[Fixed, int, Fixed]] = []
        phases = list(step.phases)
        for radicand, root, outside in step.leg.generators:
            if root is None:
                (prime,) = radicand[0]
                exponent = prime.bit_length() // 2
                values = Fixed([isqrt(abs(prime) << 2 * (bits - exponent))] * len(nodes), None)
                self._generators.append((values.turned() if prime < 0 else values, exponent, ZERO))
                continue
            square, slope, exponent = self._element(radicand)
            values = square.square_roots(bits)
            turns = values.phases()
            for k, n in outside.items():
                others = self._element(step.leg.factors[k])[0].phases()
                turns = [a * b**n for a, b in zip(turns, others)]
            signs, phases[root] = _followed(turns, phases[root])
            values = values.times(Fixed(signs, None), 0)
            self._generators.append((values, exponent // 2, slope.over(square * 2, bits)))
        self.phases = tuple(phases)

    def dlog(self, factor: int) -> Fixed:
        value, slope, _ = self._element(self._leg.factors[factor])
        dlog = slope.over(value, self._bits)
        return dlog.times(self._speed, self._bits) if self._has_speed else dlog

    def _element(self, element: Whole) -> tuple[Fixed, Fixed, int]:
        """A polynomial in the time and the square roots at the nodes, as (values, derivatives, e).

        The derivatives are in u**power. Both are divided by 2**e, where e is even.
        """
        bits, parts = self._bits, []
        for mask, terms in element.items():
            exponent = sum(self._generators[k][1] for k in bits_of(mask))
            parts.append((mask, self._local(terms), exponent - self._shift * (len(terms) - 1)))
        top = max(local.largest().bit_length() + exponent for _, local, exponent in parts)
        top += top % 2
        total = total_slope = ZERO
        for mask, local, exponent in parts:
            local *= Fraction(2) ** (bits + exponent - top)
            value, slope = (
                local.mapped(self._at_nodes),
                local.mapped(derivative).mapped(self._at_nodes),
            )
            for k in bits_of(mask):
                root, _, dlog = self._generators[k]
                slope = (slope + value.times(dlog, bits)).times(root, bits)
                value = value.times(root, bits)
            total, total_slope = total + value, total_slope + slope
        if min(total.sizes(), default=0) < self._least:
            raise _Cancellation
        return total, total_slope, top

    def _local(self, terms: list[int]) -> Fixed:
        """The coefficients in u**power of a polynomial in the time, times 2**(shift * degree)."""
        a, b, c, d = self._line
        real, imag = [terms[-1]], [0]
        for n, term in enumerate(reversed(terms[:-1]), 1):
            if b or d:
                rows = list(zip([*real, 0], [*imag, 0], [0, *real], [0, *imag]))
                real = [a * x - b * y + c * p - d * q for x, y, p, q in rows]
                imag = [a * y + b * x + c * q + d * p for x, y, p, q in rows]
            else:
                real = [a * x + c * p for x, p in zip([*real, 0], [0, *real])]
            real[0] += term << self._shift * n
        return Fixed(real, imag)

    def _at_nodes(self, terms: list[int]) -> list[int]:
        bits, values = self._bits, [terms[-1]] * len(self._nodes)
        for term in reversed(terms[:-1]):
            values = [(x * u >> bits) + term for x, u in zip(values, self._nodes)]
        return values


def _followed(phases: list[complex], last: complex) -> tuple[list[int], complex]:
    """The signs that make a square root's phases continuous from `last` on, and its final phase."""
    signs = []
    for phase in phases:
        match = (phase * last.conjugate()).real
        if abs(match) < _CLEAR_MATCH:
            raise UndecidableError("a root turns too fast to follow its sign; add points to `via`")
        signs.append(1 if match > 0 else -1)
        last = signs[-1] * phase
    return signs, last
