"""Sums up to a symbolic limit, in harmonic sums."""

from collections import defaultdict
from typing import Any, cast

import sympy
from sympy import Add, Dummy, Eq, Expr, Piecewise, Rational, S, Sum, harmonic

from ...exact.zero import is_zero
from ...functions.harmonic_sum import HarmonicSum
from ...words.collecting import accumulated
from ...words.nested_sums import NestedSums, SumWord
from ..coefficient_ring import ONE, FunctionSum
from ..context import Context, outside_the_class
from ..gammas import check_shift
from ..inputs import is_finite_throughout
from .bases import SumBase
from .harmonic_numbers import harmonic_below_zero
from .infinite_sums import finite_sum
from .summands import has_unit_powers
from .terms import read_term


def sum_to_symbol(context: Context, expr: Sum) -> Expr:
    """A ``Sum`` free of eps whose outer limits are finite and hold symbols, in closed form."""
    *deeper, (n, lower, upper) = expr.limits
    term = Sum(expr.function, *deeper) if deeper else expr.function
    if any(end.is_integer is False for end in (lower, upper)):
        raise outside_the_class(expr, "its limits must be integers or infinite")
    if term == 0:
        return term
    start = int(lower) if lower.is_Integer else 1
    check_shift(start, f"the lower limit of {expr}")
    reader, constant, summand = read_term(context, term, n, start)
    if reader.has_binomial:
        raise outside_the_class(
            expr, "up to a symbolic limit, gamma functions must cancel in pairs"
        )
    scale, ring, top = reader.scale, context.ring, Dummy("top", integer=True)
    first = max(start, -(-summand.start // scale))
    sums = summand.partial_sums(first * scale, scale, context.bases).shifted(scale - 1).series[0]
    value = context.series(constant)[0] * _in_harmonic_sums(context, sums, scale, top, expr)

    def at(end: Expr, total: Any) -> Expr:
        return ring.written(total).xreplace({top: end})

    if not lower.is_Integer:
        return at(upper, value) - at(lower - 1, value)
    value += finite_sum(context, term, n, start, first - 1)[0]
    # The formula is derived from first - 1 on, and often holds before that too.
    exceptions = []
    for end in range(start, first - 1):
        right = ring.written(finite_sum(context, term, n, start, end)[0])
        found = at(S(end), value)
        if not (is_finite_throughout(found) and is_zero(found - right)):
            exceptions.append((right, Eq(upper, end)))
    return Piecewise(*exceptions, (at(upper, value), True))


def _in_harmonic_sums(
    context: Context, sums: NestedSums | int, scale: int, top: Expr, name: Expr
) -> FunctionSum:
    """A sequence at N = scale*top + 1, where its nested sums run up to scale*top."""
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
        merged = (abs(a) + abs(b)) * (1 if a * b > 0 else -1)
        pairs += [((a, b, *rest), c), ((merged, *rest), -c)]
    return accumulated(pairs)
