"""The term of a sum as a series in eps whose coefficients are combinations of nested sums.

The sums run over N = scale * n. The scale is above 1 where a term has fractional shifts or sums
up to a multiple of n, and only its multiples N then count.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import comb, prod
from operator import add, mul
from typing import Any

from sympy import Expr, S

from ...errors import TooLargeError
from ...words.nested_sums import NestedSums
from ..laurent_series import LaurentSeries, exp_series, monomial_series
from .bases import Bases, SumBase

# For each part of a term that goes as b**N N**(s*eps): (b, s), with its highest powers of N and of
# log(N). These bounds hold at every order of eps.
Growth = dict[tuple[SumBase, Expr], tuple[int, int]]

# Each nested sum at roots of unity takes about 10 ms to write as a reduced constant.
_MAX_SUMS_AT_ROOTS = 5000


@dataclass(frozen=True)
class Summand:
    """The term of a sum, as a `series` in eps of nested sums in N, valid from N = `start` on."""

    series: LaurentSeries
    start: int
    growth: Growth

    def __add__(self, other: "Summand") -> "Summand":
        growth = _highest([*self.growth.items(), *other.growth.items()])
        return Summand(self.series + other.series, max(self.start, other.start), growth)

    def __mul__(self, other: "Summand") -> "Summand":
        growth = _highest(
            ((a * b, s + t), (p + q, j + k))
            for (a, s), (p, j) in self.growth.items()
            for (b, t), (q, k) in other.growth.items()
        )
        return Summand(self.series * other.series, max(self.start, other.start), growth)

    def shifted(self, steps: int) -> "Summand":
        """The term at N + steps."""
        series = self.series.map(lambda sums: sums.shifted(steps))
        return Summand(series, max(1, self.start - steps), self.growth)

    def partial_sums(self, first: int, scale: int, bases: Bases) -> "Summand":
        """The sum of the terms at first, first + scale, ..., N - scale."""
        one, multiples = bases.one, multiples_of(scale, bases)

        def summed(sums: NestedSums) -> NestedSums:
            check_sums_at_roots([sums], scale)
            total = (sums * multiples if scale > 1 else sums).antidifference(one)
            return total + NestedSums([((one, 0, 0, ()), -total.at(first))])

        growth = [((one, S.Zero), (0, 0))]
        for (base, s), (power, logs) in self.growth.items():
            if has_unit_powers(base, scale):
                power, logs = power + 1, logs + (s == 0 and power >= -1)
            growth.append(((base, s), (power, logs)))
        return Summand(self.series.map(summed), first, _highest(growth))


def check_sums_at_roots(factors: Iterable[NestedSums], scale: int) -> None:
    """Refuse a product of these factors if steps finer than halves make too many sums of it."""
    counts = (len({word for *_, word in sums.terms}) for sums in factors)
    if scale > 2 and scale * prod(counts) > _MAX_SUMS_AT_ROOTS:
        raise TooLargeError(
            f"with steps of 1/{scale}, the sum needs more than {_MAX_SUMS_AT_ROOTS} nested sums "
            "at roots of unity"
        )


def multiples_of(scale: int, bases: Bases) -> NestedSums:
    """The sequence that is 1 at the multiples of the scale, and 0 elsewhere."""
    share = Fraction(1, scale)
    return NestedSums(((root, 0, 0, ()), share) for root in bases.roots_of_unity(scale))


def has_unit_powers(base: SumBase, scale: int) -> bool:
    """Whether base**scale is 1, so that base**N is 1 at every multiple N of `scale`."""
    return reduce(mul, [base] * scale).is_one


def power_summand(factor: LaurentSeries, base: SumBase, degree: int = 0) -> Summand:
    """The term base**N N**degree, times a series whose coefficients are free of N."""
    series = factor.map(lambda c: NestedSums([((base, 0, -degree, ()), c)]))
    return Summand(series, 1, {(base, S.Zero): (degree, 0)})


def pole_summand(shift: int, power: int, offset: LaurentSeries, one: SumBase) -> Summand:
    """The term (N + shift + offset)**-power, for an offset that vanishes at eps = 0."""
    offsets = [monomial_series(1)]

    def rule(k: int) -> NestedSums:
        offsets.append(offsets[-1] * offset)
        return NestedSums(
            ((one, shift, power + j, ()), offsets[j][k] * ((-1) ** j * comb(power + j - 1, j)))
            for j in range(k + 1)
        )

    return Summand(LaurentSeries(0, rule), max(1, 1 - shift), {(one, S.Zero): (-power, 0)})


def product_summand(
    factors: list[tuple[Any, int, int]], scale: int, exponent: Expr, bases: Bases
) -> Summand:
    """The product of (1 + b*eps/i)**k over 0 < i < N with i = r modulo the scale, for each b, k, r.

    It grows as N**(exponent*eps). If its factor at i is 1 + the sum of c(m, x) eps**m x**i/i**m,
    the product is the sum of all words in the letters (m, x), each times its letters' c and eps**m.
    """

    def at_residue(residue: int) -> LaurentSeries:
        chosen = [(-b, k) for b, k, r in factors if r == residue]
        return exp_series(lambda m: sum(b**m * Fraction(-k, m) for b, k in chosen), 1)

    by_residue = [at_residue(residue) for residue in range(scale)]

    def fourier_part(root: SumBase) -> LaurentSeries:
        weights = (root.power(-residue) * Fraction(1, scale) for residue in range(scale))
        return reduce(add, (part * monomial_series(w) for part, w in zip(by_residue, weights)))

    letters = {root: fourier_part(root) for root in bases.roots_of_unity(scale)}

    def rule(k: int) -> NestedSums:
        if k == 0:
            return NestedSums([((bases.one, 0, 0, ()), 1)])
        return NestedSums(
            ((bases.one, 0, 0, ((m, x), *term[3])), c[m] * rest)
            for x, c in letters.items()
            for m in range(1, k + 1)
            if c[m] and series[k - m]
            for term, rest in series[k - m].terms.items()
        )

    series = LaurentSeries(0, rule)
    return Summand(series, 1, {(bases.one, exponent): (0, 0)})


def taylor_summand(powers: list[tuple[Expr, Expr]], bases: Bases) -> Summand:
    """The coefficient of t**N in the product of (1 - x*t)**(-b*eps), for each x, b.

    The product is the sum of all words G(1/x1, ..., 1/xk; t), each times the -b*eps of its letters.
    Such a G has the coefficients (-1)**k x1**N/N Z(N; (1, x2/x1), (1, x3/x2), ...).
    """
    letters = [(bases[x], bases.ring.coefficient(b)) for x, b in powers if b != 0]

    def rule(k: int) -> NestedSums:
        if k == 1:
            return NestedSums(((x, 0, 1, ()), b) for x, b in letters)
        return NestedSums(
            ((x, 0, 1, ((1, y * bases[1 / x.value]), *word)), b * c)
            for x, b in letters
            for (y, _, _, word), c in (series[k - 1].terms.items() if series[k - 1] else ())
        )

    series = LaurentSeries(1, rule)
    return Summand(series, 1, {(bases[x], b): (-1, 0) for x, b in powers if b != 0})


def _highest(bounds: Iterable[tuple[tuple[SumBase, Expr], tuple[int, int]]]) -> Growth:
    """For each key among the bounds N**power log(N)**logs, the highest power and the highest logs.
    """
    growth: Growth = {}
    for key, (power, logs) in bounds:
        known = growth.get(key, (power, logs))
        growth[key] = max(power, known[0]), max(logs, known[1])
    return growth
