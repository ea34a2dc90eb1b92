"""Sums up to a symbolic limit, in harmonic sums."""

from collections import defaultdict
from typing import Any, cast

import sympy
from sympy import Add, Dummy, Eq, Expr, Piecewise, Rational, S, Sum, Symbol, harmonic, oo

from ...errors import DivergenceError
from ...exact.zero import is_zero
from ...functions.harmonic_sum import HarmonicSum
from ...words.collecting import accumulated
from ...words.harmonic_sums import joined
from ...words.nested_sums import NestedSums, SumWord
from ..coefficient_ring import ONE, FunctionSum
from ..context import Context, outside_the_class
from ..gammas import check_shift
from ..inputs import is_finite_throughout
from .bases import SumBase
from .harmonic_numbers import harmonic_below_zero
from .infinite_sums import finite_sum, infinite_sum
from .summands import has_unit_powers
from .terms import read_term


def sum_to_symbol(context: Context, expr: Sum) -> Expr:
    """A ``Sum`` free of eps whose outer limits hold symbols, in closed form."""
    *deeper, (n, lower, upper) = expr.limits
    term = Sum(expr.function, *deeper) if deeper else expr.function
    finite_ends = [end for end, infinite in ((lower, -oo), (upper, oo)) if end is not infinite]
    if any(end.is_integer is False for end in finite_ends):
        raise outside_the_class(expr, "its limits must be integers, or -oo below and oo above")
    if term == 0:
        return term

    def forwards(lower: Expr, upper: Expr) -> Expr:
        return _PartialSums(context, term, n, lower, expr).up_to(upper)

    def backwards(lower: Expr, upper: Expr) -> Expr:
        return _PartialSums(context, term.subs(n, -n), n, -upper, expr).up_to(-lower)

    if lower.is_Integer:
        return forwards(lower, upper)
    # Harmonic sums have poles at the negative integers, so that side is summed over -n.
    if _is_nonpositive(lower):
        if upper.is_Integer or _is_nonpositive(upper):
            return backwards(lower, upper)
        return backwards(lower, S.NegativeOne) + forwards(S.Zero, upper)
    sums = _PartialSums(context, term, n, lower, expr)
    if upper.is_Integer and (upper < 1 or sums.has_pole_from(int(upper))):
        return backwards(lower, upper)
    return sums.up_to(upper)


def _is_nonpositive(end: Expr) -> bool:
    """Whether a limit is at most 0, if its symbols are positive unless declared otherwise."""
    unsigned = (x for x in end.free_symbols if x.is_positive is not False)
    signed = end.xreplace({x: Dummy(integer=True, positive=True) for x in unsigned})
    return bool(signed.is_extended_nonpositive)


class _PartialSums:
    """The sums of a term from a `lower` limit, which is an integer or else taken to be positive."""

    def __init__(self, context: Context, term: Expr, n: Symbol, lower: Expr, name: Expr) -> None:
        self._context, self._term, self._n, self._lower, self._name = context, term, n, lower, name
        self._start = int(lower) if lower.is_Integer else 1
        check_shift(self._start, f"the lower limit of {name}")
        reader, constant, summand = read_term(context, term, n, self._start)
        if reader.has_binomial:
            cause = "up to a symbolic limit, gamma functions must cancel in pairs"
            raise outside_the_class(name, cause)
        scale, self._top = reader.scale, Dummy("top", integer=True)
        self._first = max(self._start, -(-summand.start // scale))
        sums = summand.partial_sums(self._first * scale, scale, context.bases).shifted(scale - 1)
        # The sum from `_first` to `_top`, which holds from `_first` - 1 on.
        self._formula = context.series(constant)[0] * _in_harmonic_sums(
            context, sums.series[0], scale, self._top, name
        )

    def up_to(self, upper: Expr) -> Expr:
        """The sum up to an integer, a symbolic limit or infinity."""
        lower = self._lower
        if lower.is_Integer:
            head = self._explicit(self._start, self._first - 1)
            least_end = self._start - 1 if self._start > 0 else self._start
            return self._from_first(upper, head, least_end)
        nothing = FunctionSum()
        return self._from_first(upper, nothing, 0) - self._from_first(lower - 1, nothing, 0)

    def has_pole_from(self, place: int) -> bool:
        values = (self._term.subs(self._n, k) for k in range(place, self._first))
        return not all(map(is_finite_throughout, values))

    def _explicit(self, lower: int, upper: int) -> Any:
        return finite_sum(self._context, self._term, self._n, lower, upper)[0]

    def _from_first(self, end: Expr, head: Any, least_end: int) -> Expr:
        """The `head` plus the sum from `_first` to an `end` that is `least_end` or more.

        Below `_first` - 1 the formula often holds too. Where it does not, there is a case apart.
        """
        context, written = self._context, self._context.ring.written
        if end is oo:
            rest = infinite_sum(context, self._term, self._n, self._first, self._name)
            return written(head + rest[0])
        formula, cases = written(head + self._formula), []
        for k in reversed(range(least_end, self._first - 1)):
            try:
                head += self._explicit(k + 2, k)  # minus the term at k + 1
            except DivergenceError:  # the range is taken to lie beyond the poles
                break
            found = formula.xreplace({self._top: S(k)})
            if not (is_finite_throughout(found) and is_zero(found - written(head))):
                cases.append((written(head), Eq(end, k)))
        return Piecewise(*reversed(cases), (formula.xreplace({self._top: end}), True))


def _in_harmonic_sums(
    context: Context, sums: NestedSums | int, scale: int, top: Expr, name: Expr
) -> FunctionSum:
    """Nested sums in N, taken at N = scale*top + 1, in harmonic sums that run up to scale*top."""
    ring = context.ring
    by_word: dict[SumWord, FunctionSum] = defaultdict(FunctionSum)
    for (base, shift, power, word), c in cast(NestedSums, sums or NestedSums()).terms.items():
        rational = ring.coefficient((scale * top + 1 + shift) ** -power)
        ratio = S.One if has_unit_powers(base, scale) else base.value**scale
        by_word[word] += ring.function_sum(ratio**top) * (ONE * c * base.power(1) * rational)
    total = FunctionSum()
    for word, factor in by_word.items():
        if ring.written(factor) != 0:
            total += factor * ring.function_sum(_nested_sum(word, scale, top, name))
    return total


def _nested_sum(word: SumWord, scale: int, top: Expr, name: Expr) -> Expr:
    """The strictly nested sum of a word up to scale*top."""
    levels = [(m, cast(SumBase, x)) for m, x in word]
    if scale > 2 and len(levels) == 1 and has_unit_powers(levels[0][1], scale):
        return _by_residues(*levels[0], scale, top)
    if not all(x.value in (1, -1) for _, x in levels):
        cause = "up to a symbolic limit it needs nested sums with other powers than those of -1"
        raise outside_the_class(name, cause)
    sign = 1 if scale % 2 == 0 else None
    words = _weakly_nested(tuple(m * int(x.value) for m, x in levels))
    return Add(*(c * HarmonicSum(indices, scale * top, sign) for indices, c in words.items()))


def _by_residues(m: int, root: SumBase, scale: int, top: Expr) -> Expr:
    """The sum of root**i/i**m up to scale*top, as one harmonic number for each residue of i."""
    terms = []
    for residue in range(1, scale + 1):
        gap = 1 - Rational(residue, scale)
        whole = harmonic(top - gap, m) if gap else HarmonicSum([m], top)
        phase = sympy.expand_complex(root.value**residue)
        terms.append(phase * (whole - harmonic_below_zero(gap, S(m))) / scale**m)
    return sympy.expand(Add(*terms), log=False)


def _weakly_nested(indices: tuple[int, ...]) -> dict[tuple[int, ...], int]:
    """A sum over i1 > i2 > ... as a combination of sums over i1 >= i2 >= ..., by signed indices."""
    if len(indices) < 2:
        return {indices: 1}
    a, pairs = indices[0], []
    for (b, *rest), c in _weakly_nested(indices[1:]).items():
        pairs += [((a, b, *rest), c), ((joined(a, b), *rest), -c)]
    return accumulated(pairs)
