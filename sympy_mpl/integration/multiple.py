"""Integrals over several variables, which stay in the engine's form between the steps."""

import sys
import time
from itertools import combinations

import sympy
from sympy import Add, Expr, Symbol, oo

from ..errors import DivergenceError, TooLargeError, UndecidableError, UnsupportedError
from ..exact.trees import depends, replaced
from ..fibration.combinations import (
    Combination,
    add_multiple,
    add_term,
    in_integers,
    size,
    with_independent_polynomials,
)
from ..fibration.engine import Fibration, read_function
from ..fibration.reading import POLYLOGARITHMS, combination_of
from ..fibration.regime import Regime
from ..fibration.writing import collected, written
from ..polys.dicts import ONE, Polynomial
from ..polys.fractions import RationalFunction
from ..polys.rings import rational
from ..polys.roots import UnsplitPolynomial
from .cases import first_case, has_cases, switches_in
from .cells import Cut, Limit, MappedCell, SingularitySearch, is_empty
from .end_points import EndPoint
from .integrands import checked_integrand, denominators, divergence, functions_in, movable
from .majorants import converges_by_power_counting, majorant
from .order import OrderSearch
from .projective import reducible_chart
from .rational_parts import primitive, terms_of
from .substitutions.changes import may_reach
from .variables import new_variable, value_and_slope

# A round number that ends the splitting. Six variables in every order of size are 720 cells.
_MOST_CELLS = 1000
# At about 300 bytes each, 6 GB. The terms of one step are never written out, and most cancel.
_MAX_STEP_TERMS = 20_000_000


class MultipleIntegral:
    """A definite integral in several distinct variables, summed over the cells of its domain.

    `notes` gathers the warnings for the caller.
    """

    def __init__(self, integrand: Expr, limits: list[Limit], progress: bool) -> None:
        self._integrand, self._limits = integrand, limits
        self._progress, self._start = progress, time.perf_counter()
        self.notes: list[str] = []

    def value(self) -> Expr:
        variables = [limit.x for limit in self._limits]
        if not has_cases(self._integrand, *variables):
            checked_integrand(self._integrand, *variables)
        pending = [self._limits]
        for k, limit in enumerate(self._limits):
            if {limit.lower, limit.upper} == {oo, -oo}:
                whole, zero = limit._replace(cuts=(sympy.S.Zero,)), sympy.S.Zero
                parts = (whole._replace(upper=zero), whole._replace(lower=zero))
                pending = [[*cell[:k], part, *cell[k + 1 :]] for cell in pending for part in parts]
        if any(is_empty(limit.lower, limit.upper) for limit in self._limits):
            return sympy.S.Zero
        may_reorder = not any(depends(b, *variables) for _, *ends, _ in self._limits for b in ends)
        cells = [
            self._in_reducible_order(cell) if may_reorder else (self._integrand, cell)
            for cell in pending
        ]
        values: list[Expr] = []
        while cells:
            if len(cells) + len(values) > _MOST_CELLS:
                raise TooLargeError(
                    f"singular surfaces cut the domain into over {_MOST_CELLS} cells"
                )
            integrand, cell = cells.pop()
            box = MappedCell(integrand, cell)
            try:
                values.append(self._over(box, may_reorder))
            except Cut as cut:
                cells += ((integrand, half) for half in box.halves(cut.t, cut.point, cell))
        return values[0] if len(values) == 1 else collected(Add(*values))

    def _in_reducible_order(self, cell: list[Limit]) -> tuple[Expr, list[Limit]]:
        """The integrand and the cell's limits in a linearly reducible order, if one is found."""
        integrand, box, chart = self._integrand, MappedCell(self._integrand, cell), None
        with Fibration(Regime(box.variables, box.integrand)) as fibration:
            values = _singular_values(box, fibration)
            order, is_reducible = OrderSearch(values, box.ends, fibration.regime).order()
            if not is_reducible and set(box.ends.values()) == {oo}:
                meanings = {t: box.in_user_variables(t) for t in box.variables}
                chart = reducible_chart(meanings, [value.expr for value in values])
        if chart is not None and chart.scale != 1:
            rule = {t: image / chart.scale for t, image in chart.images.items()}
            integrand = replaced(box.integrand, rule) / chart.scale ** (len(cell) + 1)
            cell = [Limit(t, sympy.S.Zero, oo) for t in chart.variables]
        else:
            cell = [cell[box.variables.index(t)] for t in (chart.variables if chart else order)]
        self._show(f"order of integration: {', '.join(str(limit.x) for limit in cell)}")
        return integrand, cell

    def _over(self, box: MappedCell, is_reordered: bool) -> Expr:
        """The integral over one box. Raises `Cut` if a singular surface crosses it."""
        with Fibration(Regime(box.variables, box.integrand, real_parameters=True)) as fibration:
            try:
                return self._integrated(box, fibration)
            except UnsplitPolynomial as error:
                if is_reordered and error.advice:
                    error.advice = "no reducible order was found"
                raise

    def _integrated(self, box: MappedCell, fibration: Fibration) -> Expr:
        """Check the box for singular surfaces, and integrate one variable after another."""
        variables, expr = box.variables, box.integrand
        search = SingularitySearch(box, fibration)
        if has_cases(expr, *variables):
            expr = first_case(expr, fibration.regime, search.sign)
        functions = dict.fromkeys(functions_in(checked_integrand(expr, *variables), *variables))
        for function in functions:
            search.check_function(function)

        def convert(node: Expr) -> Polynomial:
            return (fibration.of_function if node in functions else fibration.constant)(node)

        integrand = with_independent_polynomials(
            combination_of(expr, fibration, convert), fibration.field
        )
        for coefficient in integrand:
            for factor in fibration.field.denominator(coefficient, *variables):
                search.check(factor)
        order = [limit.x for limit in box.limits.values()]
        for factor in search.undecided:
            surface = box.in_user_variables(fibration.field.expanded(factor))
            if _may_vanish(surface, order):
                self.notes.append(movable("a pole or branch point", surface))
        has_one_sign = not functions and _has_one_sign(integrand, fibration)
        may_differ = order != [limit.x for limit in self._limits] and not has_one_sign
        coefficients = {coefficient: dict(ONE) for coefficient in integrand}
        # For a rational function of one sign, the tests at the end points cost less.
        converges = not has_one_sign and converges_by_power_counting(
            coefficients, box.ends, fibration.regime
        )
        for k, t in enumerate(variables, 1):
            integrand = _step(integrand, t, box, fibration, converges)
            self._show(
                f"{k}/{len(variables)}: {box.limits[t].x} integrated, {size(integrand)} terms"
            )
        if may_differ and not converges and not _converges_absolutely(coefficients, box, fibration):
            names = ", ".join(map(str, order))
            if not functions and all(coefficient.is_over_rationals for coefficient in coefficients):
                raise UnsupportedError(
                    "the given order is not linearly reducible, and the value may depend on "
                    f"it: the integral converges in the order {names}, but not absolutely"
                )
            self.notes.append(
                f"the order of integration was changed to {names}; the value is that of the "
                "given order if the integral converges absolutely, which could not be shown"
            )
        return written(fibration, integrand, is_final=False)

    def _show(self, text: str) -> None:
        if self._progress:
            seconds = time.perf_counter() - self._start
            print(f"{text} ({seconds:.1f} s)", file=sys.stderr, flush=True)


def _step(
    integrand: Combination,
    t: Symbol,
    box: MappedCell,
    fibration: Fibration,
    converges: bool = False,
) -> Combination:
    """The integral over one variable, whose ends are checked unless it is known to converge.

    The integrand is emptied, to free its memory.
    """
    field, limit = fibration.field, box.limits[t]
    denominator, whole = in_integers(integrand)
    integrand.clear()
    terms = terms_of(whole, t, fibration, _MAX_STEP_TERMS)
    whole.clear()
    start, stop = (EndPoint(fibration, t, end) for end in (sympy.S.Zero, box.ends[t]))
    for end, place in ((start, limit.lower), (stop, limit.upper)):
        if not converges and not end.is_integrable(terms):
            raise divergence(limit.x, place, place in limit.cuts)
    fibration.forget(t)
    # The integrand is analytic, so the path may pass all letters on the same side.
    terms = primitive(terms, lambda point: fibration.sided(point, 1))
    total = stop.value(terms)
    add_multiple(total, start.value(terms), field.minus_one)
    terms.clear()
    result: Combination = {}
    while total:
        coefficient, part = total.popitem()
        part = fibration.with_values(part, numbers_only=True)
        add_term(result, coefficient, part, rational(1, denominator) if denominator > 1 else 1)
    return with_independent_polynomials(result, field, False)


def _may_vanish(surface: Expr, variables: list[Symbol]) -> bool:
    """Whether a product may be 0 in the domain; False if changes of variable keep it from that."""
    for factor in sympy.Mul.make_args(surface):
        base = factor.as_base_exp()[0]
        if own := [x for x in variables if depends(base, x)]:
            parts = None if own[1:] else value_and_slope(base, own[0])
            if parts is None or may_reach(own[0], -parts[0] / parts[1]):
                return True
    return False


def _has_one_sign(integrand: Combination, fibration: Fibration) -> bool:
    """Whether a rational integrand without poles is seen to keep one sign in the box."""
    field = fibration.field
    numerators = (field.interned(c.numerator, {}) for c in integrand if c.is_over_rationals)
    signs = [
        fibration.regime.sign_from_coefficients(numerator, fibration.variables)
        for numerator in numerators
    ]
    return len(integrand) == 1 and any(signs)


def _converges_absolutely(integrand: Combination, box: MappedCell, fibration: Fibration) -> bool:
    """Whether the integral of a majorant could be done, which proves absolute convergence."""
    try:
        bound = majorant(integrand, box.ends, fibration)
        for t in box.variables:
            bound = _step(bound, t, box, fibration)
    except (DivergenceError, TooLargeError, UndecidableError, UnsupportedError):
        return False
    return True


def _singular_values(box: MappedCell, fibration: Fibration) -> list[RationalFunction]:
    """Rational functions among whose zeros and poles are all singular points of the integrand."""
    expr, variables, value = box.integrand, box.variables, fibration.field.value
    exprs = [*denominators(expr, *variables), *switches_in(expr)]
    values = [value(e) for e in exprs if e.is_rational_function(*variables)]
    for function in sympy.ordered(expr.atoms(*POLYLOGARITHMS)):
        if depends(function, *variables) and not has_cases(function, *variables):
            _, word, y, _ = read_function(checked_integrand(function, *variables))
            points = dict.fromkeys(map(value, (sympy.S.Zero, y, *(a.point for a in word))))
            values += (a - b for a, b in combinations(points, 2))
    return values


def with_distinct_variables(integrand: Expr, limits: list[Limit]) -> tuple[Expr, list[Limit]]:
    """The integrand and limits, with a new variable wherever a symbol has two meanings.

    It has two if it stands in its own limits or outer ones, or is integrated twice.
    """
    done: list[Limit] = []
    for k, limit in enumerate(limits):
        x = limit.x
        outside = [b for other in limits[k:] for b in (other.lower, other.upper)]
        if depends(sympy.Tuple(*outside, *(other.x for other in limits[k + 1 :])), x):
            rule = {x: new_variable(x)}
            integrand, limit = replaced(integrand, rule), limit._replace(x=rule[x])
            done = [Limit(y, replaced(a, rule), replaced(b, rule)) for y, a, b, _ in done]
        done.append(limit)
    return integrand, done
