"""Sums to infinity: the limit of the partial sums, continued in eps where it needs to be."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from math import perm
from typing import Any

from sympy import Add, Expr, Sum, Symbol, oo

from ...errors import DivergenceError, TooLargeError
from ...exact.zero import is_probably_zero
from ...words.collecting import accumulated
from ...words.nested_sums import Base, NestedSums
from ...words.sum_limits import Constants, asymptotics, convergent
from ..coefficient_ring import ONE
from ..context import Context, outside_the_class
from ..gammas import check_shift
from ..inputs import is_finite_throughout
from ..laurent_series import LaurentSeries
from .central_binomials import BinomialSum, by_wallis_integral, has_other_bases
from .harmonic_numbers import HARMONIC_FUNCTIONS, as_finite_sum
from .sum_values import SumValues
from .summands import Summand, has_unit_powers
from .terms import CENTRAL_BINOMIAL, pole_in_range, read_term, with_exponentials

# As many as one order of an expansion may have, since each term is built by SymPy.
MAX_EXPLICIT_TERMS = 100_000


def sum_series(context: Context, expr: Sum) -> LaurentSeries:
    """The series in eps of a ``Sum`` whose outer limits are integers or infinite."""
    *deeper, (n, lower, upper) = expr.limits
    term = Sum(expr.function, *deeper) if deeper else expr.function
    if lower.is_Integer and upper.is_Integer:
        return finite_sum(context, term, n, int(lower), int(upper))
    if lower.is_Integer and upper is oo:
        return infinite_sum(context, term, n, int(lower), expr)
    if lower is -oo and (upper.is_Integer or upper is oo):
        middle = -1 if upper is oo else int(upper)
        series = infinite_sum(context, term.subs(n, -n), n, -middle, expr)
        return series + infinite_sum(context, term, n, 0, expr) if upper is oo else series
    raise outside_the_class(expr, "its limits must be integers or infinite")


def finite_sum(context: Context, term: Expr, n: Symbol, lower: int, upper: int) -> LaurentSeries:
    """The series in eps of a finite sum, added term by term.

    Limits in the wrong order follow SymPy's rule, which is Karr's.
    """
    if upper < lower - 1:
        return finite_sum(context, -term, n, upper + 1, lower - 1)
    if upper - lower >= MAX_EXPLICIT_TERMS:
        raise TooLargeError(f"the finite sum over {n} has more than {MAX_EXPLICIT_TERMS} terms")
    values = [term.subs(n, k) for k in range(lower, upper + 1)]
    for k, value in enumerate(values, lower):
        if not is_finite_throughout(value):
            raise pole_in_range(term, n, k)
    total = Add(*values)
    # SymPy leaves these at fractions.
    numbers = (f for f in total.atoms(*HARMONIC_FUNCTIONS) if f.is_number)
    return context.series(total.xreplace({f: as_finite_sum(f) or f for f in numbers}))


def infinite_sum(
    context: Context,
    term: Expr,
    n: Symbol,
    lower: int,
    name: Expr,
    continued: bool = False,
    from_above: bool = False,
) -> LaurentSeries:
    """The series in eps of the sum from `lower` to infinity, which errors call `name`.

    If it is `continued`, a power series has its analytic continuation outside its disc, and on the
    cut it is continuous from below unless `from_above`.
    """
    if term == 0:
        return context.series(term)
    check_shift(lower, f"the lower limit of {name}")
    reader, constant, summand = read_term(context, term, n, lower)
    scale = reader.scale
    first = max(lower, -(-summand.start // scale))
    head = finite_sum(context, with_exponentials(term, n), n, lower, first - 1)

    def size(base: Any) -> int:
        return has_unit_powers(base, scale) - 1 if continued else base.size

    if reader.has_binomial:
        if scale > 2:
            raise outside_the_class(name, "beside a binomial coefficient, steps must be halves")
        value = _by_integral(context, term / constant, summand, n, first, name)
        if value is not None:
            return head + context.series(constant) * context.series(value)
        summand, binomials = _binomial_parts_summed(context, summand, first * scale, name)
    sums = summand.partial_sums(first * scale, scale, context.bases)
    watched = context.watched(name, sums.series, lambda c: len({term[3] for term in c.terms}))
    sums = Summand(watched, sums.start, sums.growth)
    limit = _PartialSumLimit(context, sums, size, name, from_above)
    series = LaurentSeries(sums.series.lowest - len(limit.operator) + 1, limit.coefficient)
    if reader.has_binomial:
        series += binomials
    series[sums.series.lowest]  # a divergent sum is refused even if no order of it is asked for
    return head + (series if constant == 1 else context.series(constant) * series)


def _by_binomials(context: Context, summand: Summand, order: int) -> dict[int, NestedSums]:
    """The coefficient of eps**order in a summand, split by the exponent of the central binomial."""
    pairs = defaultdict(list)
    for term, c in (summand.series[order] or NestedSums()).terms.items():
        for exponent, part in context.ring.by_powers(ONE * c, CENTRAL_BINOMIAL).items():
            pairs[exponent].append((term, part))
    return {exponent: NestedSums(terms) for exponent, terms in pairs.items()}


def _by_integral(
    context: Context, term: Expr, summand: Summand, n: Symbol, first: int, name: Expr
) -> Expr | None:
    """The sum from n = `first` of a binomial term, if it needs and allows Wallis's integral."""
    parts = _by_binomials(context, summand, 0) if term.free_symbols == {n} else {}
    for exponent in (1, -1):
        if parts.keys() == {exponent} and has_other_bases(parts[exponent]):
            BinomialSum(context, exponent, 2 * first, name).check_convergence(parts[exponent])
            return by_wallis_integral(context, term, n, first, exponent)
    return None


def _binomial_parts_summed(
    context: Context, summand: Summand, first: int, name: Expr
) -> tuple[Summand, LaurentSeries]:
    """The part of a term that has no central binomial, and the sum from N = `first` of the rest."""
    sums = {exponent: BinomialSum(context, exponent, first, name) for exponent in (1, -1)}

    parts = cache(lambda order: _by_binomials(context, summand, order))

    def summed(order: int) -> Any:
        exponents = parts(order).keys() - {0}
        if not exponents <= sums.keys():
            raise outside_the_class(name, "it has a power of a central binomial coefficient")
        try:
            return sum(sums[exponent](parts(order)[exponent]) for exponent in exponents)
        except DivergenceError:
            if len(exponents) == 1:
                raise
            cause = "its parts with the binomial coefficient above and below must each converge"
            raise outside_the_class(name, cause) from None

    lowest = summand.series.lowest
    plain = LaurentSeries(lowest, lambda order: parts(order).get(0))
    return Summand(plain, summand.start, summand.growth), LaurentSeries(lowest, summed)


class _PartialSumLimit:
    """The limit of partial sums, order by order.

    With L = log(N) + EulerGamma, a part N**(s*eps) N**k L**j of the partial sums tends to 0 for
    suitable eps, and so drops out of the sum's continuation to eps = 0. Expanded in eps it would
    look divergent. The operator (1 - D/(s*eps))**(j + 1), with D = d/dL, removes just that part.
    """

    def __init__(
        self,
        context: Context,
        sums: Summand,
        size: Callable[[Any], int],
        name: Expr,
        from_above: bool,
    ) -> None:
        self.ring, self.one, self.name = context.ring, context.bases.one, name
        self.parts = cache(lambda k: asymptotics(sums.series[k] or NestedSums(), size))
        self.values = SumValues(context.ring, from_above)
        multiplicities: dict[Expr, int] = defaultdict(int)
        for (base, s), (power, logs) in sums.growth.items():
            if s != 0 and power >= 0 and size(base) == 0:
                multiplicities[s] = max(multiplicities[s], logs + 1)
        # The coefficients of (D/eps)**0, (D/eps)**1, ...
        self.operator = [ONE]
        for s, times in multiplicities.items():
            for _ in range(times):
                step = self.ring.coefficient(-1 / s)
                self.operator = [
                    a + b * step for a, b in zip([*self.operator, 0], [0, *self.operator])
                ]

    def coefficient(self, order: int) -> Any:
        """The coefficient of eps**order in the limit, once all growing parts are seen to cancel."""
        powers: dict[tuple[Base, int, int], list[Any]] = defaultdict(list)
        for j, factor in enumerate(self.operator):
            for (base, k, logs), constants in self.parts(order + j).powers.items():
                if logs >= j:
                    weight = factor * perm(logs, j)
                    powers[base, k, logs - j] += [(w, weight * c) for w, c in constants.items()]
        finite = accumulated(powers.pop((self.one, 0, 0), []))
        for constants in self.parts(order).exponentials:
            if not self._vanishes(constants):
                raise DivergenceError(f"{self.name} diverges: its terms grow exponentially")
        for (base, k, logs), pairs in sorted(powers.items(), key=lambda p: p[0][1:], reverse=True):
            if not self._vanishes(accumulated(pairs)):
                raise DivergenceError(
                    f"{self.name} diverges: its partial sums {_behaviour(base, k, logs)}"
                )
        return self.values(convergent(finite))

    def _vanishes(self, constants: Constants) -> bool:
        return is_probably_zero(self.ring.written(self.values(convergent(constants))))


def _behaviour(base: Base, power: int, logs: int) -> str:
    """The words in an error for partial sums that go as base**N N**power log(N)**logs."""
    if not base.is_one:
        return "oscillate"
    return "grow like a power" if power else "grow logarithmically"
