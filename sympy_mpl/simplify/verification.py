"""The last safeguard of the simplifier: a numerical comparison of each result with its input."""

import warnings
from collections.abc import Callable
from functools import cache
from itertools import cycle, islice
from random import Random

import sympy
from sympy import Dummy, Expr, I, default_sort_key
from sympy.core.function import AppliedUndef

from ..algebra.scaled_letters import has_low_degree
from ..exact.sampling import sample_point
from ..numeric import libmp
from ..polys.atoms import Atoms
from ..polys.sparse import SparsePolynomial
from .regions import SymbolValues, generic_fraction, region_points
from .sampled_values import differs_from_zero
from .spelling import POLYLOGARITHMS

# A wrong branch or coefficient shows in the first digits, and more of them would cost time.
_DIGITS = 15
# Where the regions cannot be listed: as many points as one complex symbol has trial values, but
# fewer if that would take more values of factors than these, which cost about 0.1 s.
_MAX_SPREAD_POINTS = 16
_MAX_SPREAD_VALUES = 400
# These have no value, or none that is quick to find. Each counts as a symbol.
_UNKNOWNS = (AppliedUndef, sympy.Derivative, sympy.Integral, sympy.Sum, sympy.Product, sympy.Limit)


def verified(
    result: Expr, expr: Expr, at: SymbolValues, simplify_inside: Callable[[Expr], Expr]
) -> Expr:
    """`result` if it agrees numerically with `expr`; otherwise `expr`, with a warning.

    What is nested in a factor of `expr`, as in exp(...), has been verified by `simplify_inside`.
    """
    atoms = Atoms()
    difference = _difference(expr, result, atoms, simplify_inside)
    factors = [atoms.exprs[v] for v in difference.variables()]
    # The exact value of x**1000000 would take too long.
    if not difference or not all(map(has_low_degree, factors)):
        return result
    floats = (number for factor in factors for number in factor.atoms(sympy.Float))
    digits = min([_DIGITS, *(libmp.prec_to_dps(number._prec) for number in floats)])
    for point in comparison_points(factors, at):
        if differs_from_zero(difference, atoms, point, digits):
            warnings.warn(
                f"polylog_simplify discarded a result that differs from its input at {point}, "
                "and returns the input; please report this as a fault of sympy_mpl",
                RuntimeWarning,
                stacklevel=2,
            )
            return expr
    return result


def _difference(
    expr: Expr, result: Expr, atoms: Atoms, simplify_inside: Callable[[Expr], Expr]
) -> SparsePolynomial:
    """expr - result, multiplied out, so that only the functions that changed need a value."""
    unknowns: dict[Expr, Expr] = {}

    @cache
    def new_factor(node: Expr) -> SparsePolynomial:
        for part in node.atoms(*_UNKNOWNS) - unknowns.keys():
            unknowns[part] = Dummy(str(part.func), **getattr(part, "_kwargs", {}))
        return atoms.variable(node.xreplace(unknowns) if unknowns else node)

    @cache
    def old_factor(node: Expr) -> SparsePolynomial:
        if isinstance(node, POLYLOGARITHMS) or not node.has(*POLYLOGARITHMS):
            return new_factor(node)
        return atoms.read(simplify_inside(node), new_factor)

    old, new = (set(sympy.Add.make_args(side)) for side in (expr, result))
    removed = SparsePolynomial.total(atoms.read(term, old_factor) for term in old - new)
    return removed - SparsePolynomial.total(atoms.read(term, new_factor) for term in new - old)


def comparison_points(factors: list[Expr], at: SymbolValues) -> list[SymbolValues]:
    """A point in each region of the functions among `factors`, with the values in `at` kept.

    Where the regions cannot be listed, the points are spread over the domain instead.
    """
    functions = [factor for factor in factors if factor.has(sympy.Function) or _has_root(factor)]
    symbols = set().union(*(function.free_symbols for function in functions))
    free = sorted(symbols - at.keys(), key=default_sort_key)
    if not free:
        return [at]
    if len(free) == len(symbols) and not any(x.is_integer for x in free):
        points = region_points([f for f in functions if not f.is_number], free)
        if points is not None:
            return [at | point for point in points]
    values = list(map(_trial_values, free))
    count = len(values[0]) if len(free) == 1 else _MAX_SPREAD_POINTS
    count = max(1, min(count, _MAX_SPREAD_VALUES // len(factors)))
    return [at | dict(zip(free, point)) for point in islice(zip(*map(cycle, values)), count)]


def _has_root(factor: Expr) -> bool:
    return any(not power.exp.is_Integer for power in factor.atoms(sympy.Pow))


def _trial_values(x: Expr) -> list[Expr]:
    """Values that the symbol may take: on each half-axis and in each quadrant, small and large."""
    g = generic_fraction(x)
    small, large = (1 + 2 * g) / 3, 1 + g
    values = [sign * size for size in (g / 4, small, large, 3 + 9 * g) for sign in (1, -1)]
    values += [sign * I * size for size in (small, large) for sign in (1, -1)]
    values += [g + I * g / 2, -large + I * g, -g / 2 - I * g, large - I * g]
    first, *others = [v for v in values if _may_take(x, v)] or sample_point([x]).values()
    # Each symbol has an order of its own, so that the points do not lie on a diagonal.
    Random(str(g)).shuffle(others)
    return [first, *others]


def _may_take(x: Expr, value: Expr) -> bool:
    facts = ("real", "imaginary", "nonnegative", "nonpositive", "integer")
    return all(getattr(x, f"is_{fact}") in (None, getattr(value, f"is_{fact}")) for fact in facts)
