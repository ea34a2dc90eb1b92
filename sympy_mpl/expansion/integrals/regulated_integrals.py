"""Integrals of polynomials to powers a + b*eps, order by order."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from math import inf
from operator import add
from typing import NamedTuple

import sympy
from sympy import Add, Expr, Integral, Mul, S, Symbol, factorial, log, oo

from ...errors import DivergenceError, TooLargeError, UndecidableError, UnsupportedError
from ...exact.signs import is_positive, is_real
from ...exact.trees import replaced
from ...integration.integrals import polylog_integrate
from ...integration.projective import reducible_chart
from ...integration.substitutions.changes import Range, pieces
from ...integration.variables import new_variable, value_and_slope
from ...polys.atoms import Atoms
from ...polys.sparse import SparsePolynomial
from ..context import Context, outside_the_class
from ..gammas import check_shift
from ..laurent_series import LaurentSeries, in_pairs
from .divergences import Limits, regulated

# In fewer variables the order hardly bears on the time.
_FEW_VARIABLES = 3
# With more terms in the polynomials, their powers take more time than the words do.
_LONG_POLYNOMIALS = 50


class _PowerProduct(NamedTuple):
    """One term of an integrand: constant * numerator * functions * prod(base**exponent).

    `powers` holds the exponent of each base.
    """

    constant: Expr
    numerator: Expr
    functions: Expr
    powers: dict[Expr, Expr]


def integral_series(context: Context, integral: Integral) -> LaurentSeries:
    return _RegulatedIntegral(context, integral).series()


def _flattened(integral: Integral) -> Integral:
    """The integral, with an integral that is a factor of its integrand as further limits."""
    factors = Mul.make_args(integral.function)
    for i, inner in enumerate(factors):
        others = Mul(*factors[:i], *factors[i + 1 :])
        if isinstance(inner, Integral) and others.free_symbols.isdisjoint(inner.variables):
            return _flattened(Integral(others * inner.function, *inner.limits, *integral.limits))
    return integral


class _RegulatedIntegral:
    """One integral with eps in its exponents, and its expansion."""

    def __init__(self, context: Context, integral: Integral) -> None:
        self.context, self.integral, self.eps = context, integral, context.eps
        integral = _flattened(integral)
        self.integrand = integral.function
        self.limits: list[tuple[Symbol, Expr, Expr]] = []
        for x, *ends in integral.limits:
            if len(ends) != 2:
                raise self._outside(f"{x} needs two limits")
            if any(end.has(self.eps) for end in ends):
                raise self._outside(f"the limits of {x} depend on {self.eps}")
            if x in integral.free_symbols or integral.variables.count(x) > 1:
                name, x = x, new_variable(x)
                self.integrand = self.integrand.xreplace({name: x})
                self.limits = [(y, a.subs(name, x), b.subs(name, x)) for y, a, b in self.limits]
            self.limits.append((x, *ends))
        self.variables = [x for x, _, _ in self.limits]
        for _, *ends in self.limits:
            if not all(end.is_infinite or self._is_rational(end) for end in ends):
                raise self._outside("its limits must be rational in the outer variables")

    def series(self) -> LaurentSeries:
        terms = list(self._terms())
        parts = [self.context.series(S.Zero)]
        bases = {b for term in terms for b, e in term.powers.items() if e.has(self.eps)}
        factors = {f for base in bases for f in Mul.make_args(sympy.factor_terms(base))}
        for limits in product(*(self._pieces(limit, factors) for limit in self.limits)):
            if all(lower != upper for _, lower, upper in limits):
                parts += self._on_piece(terms, limits)
        return in_pairs(add, parts)

    def _on_piece(self, terms: list[_PowerProduct], limits: Limits) -> Iterator[LaurentSeries]:
        """The series of the integrals of the terms over one piece of the domain."""
        suspects = []
        for term in terms:
            moved, new_limits = self._in_cheap_chart(term, limits)
            result = regulated(moved.numerator, moved.powers, new_limits, self.eps)
            if result is None and term.functions == 1:
                always = f" for every {self.eps}" if self.integral.has(self.eps) else ""
                raise DivergenceError(
                    f"{self.integral} diverges{always}: a term of it has no scale. "
                    "In a projective integral, set one variable to 1"
                )
            if result is None or (result.may_diverge and result.poles == 1):
                # Such terms may cancel, or a function may vanish there: the integration will tell.
                if result is None and any(e.has(self.eps) for e in term.powers.values()):
                    raise self._outside(f"{term.functions} hides how it scales")
                suspects.append(self._integrand(term, limits, term.constant * term.numerator))
            elif result.may_diverge:
                raise DivergenceError(
                    f"{self.integral} has a term that diverges at an end of the range "
                    f"where {self.eps} does not regulate it"
                )
            elif result.poles != 1 and term.functions != 1:
                raise self._outside(f"{term.functions} multiplies a divergence")
            elif result.fractions:  # a total derivative leaves none
                integrand = in_pairs(
                    add, [self._integrand(moved, new_limits, *f) for f in result.fractions]
                )
                constant = self.context.series(term.constant / result.poles)
                yield constant * self._integrated(integrand, new_limits)
        if suspects:
            yield self._integrated(in_pairs(add, suspects), limits)

    def _in_cheap_chart(self, term: _PowerProduct, limits: Limits) -> tuple[_PowerProduct, Limits]:
        """An integrand and its limits, in the order and projective variables that promise the least
        work.

        They change only for powers of positive polynomials from 0 to infinity, where the value
        cannot depend on them.
        """
        variables, bases = self.variables, list(term.powers)
        if len(limits) < _FEW_VARIABLES or term.functions != 1:
            return term, limits
        if any((lower, upper) != (0, oo) for _, lower, upper in limits):
            return term, limits
        if not all(e.subs(self.eps, 0).is_Integer for e in term.powers.values()):
            return term, limits
        forms = [f.as_poly(*variables) for f in (term.numerator, *bases)]
        if None in forms or not all(is_positive(c) for form in forms[1:] for c in form.coeffs()):
            return term, limits
        are_long = sum(form.length() for form in forms[1:]) > _LONG_POLYNOMIALS
        if are_long and sum(min(e.subs(self.eps, 0), 0) for e in term.powers.values()) >= -2:
            return term, limits  # with such low poles, the search costs more than it saves
        chart = reducible_chart({x: x for x in variables}, bases, prefers_short=are_long)
        if chart is None:
            return term, limits
        scale = sympy.Dummy()
        rule = chart.images | {scale: chart.scale}
        numerator, *bases = (replaced(form.homogenize(scale).as_expr(), rule) for form in forms)
        powers: dict[Expr, Expr] = defaultdict(int)
        powers[chart.scale] = -S(len(limits) + 1 + forms[0].total_degree())
        for base, form, exponent in zip(bases, forms[1:], term.powers.values()):
            powers[base] += exponent
            powers[chart.scale] -= form.total_degree() * exponent
        powers = {base: e for base, e in powers.items() if base != 1 and e != 0}
        moved = term._replace(numerator=numerator, powers=powers)
        return moved, [(x, S.Zero, oo) for x in chart.variables]

    def _integrand(
        self, term: _PowerProduct, limits: Limits, numerator: Expr, factor: Expr = S.One
    ) -> LaurentSeries:
        """The series in eps of a term's powers and functions, times a numerator and a factor.

        Its coefficients are SymPy expressions.
        """
        at_zero = Mul(*(base ** e.subs(self.eps, 0) for base, e in term.powers.items()))
        at_zero *= term.functions * factor
        logarithm = Add(*(e.diff(self.eps) * log(base) for base, e in term.powers.items()))
        has_two_letters = logarithm.is_Add or any(
            f.args[0].diff(x).has(x) for f in logarithm.atoms(log) for x, _, _ in limits
        )

        def rule(k: int) -> Expr:
            if has_two_letters:  # then logarithm**k holds 2**k words at least
                self.context.check_growth(self.integral, 2**k, 2)
            return at_zero * logarithm**k / factorial(k)

        series = LaurentSeries(0, rule)
        if not numerator.has(self.eps):
            return series.map(lambda c: numerator * c)
        return self.context.series(numerator).map(self.context.ring.written) * series

    def _integrated(self, integrand: LaurentSeries, limits: Limits) -> LaurentSeries:
        """The series whose coefficients are the integrals of those of the integrand."""

        def integrate(function: Expr) -> object:
            try:
                return self.context.ring.function_sum(polylog_integrate(function, *limits))
            except (DivergenceError, TooLargeError, UndecidableError, UnsupportedError) as error:
                error.args = (f"{error.args[0]}, in {self.integral}",)
                raise

        series = integrand.map(integrate)
        series[series.lowest]  # a divergent integral is refused even if no order is asked for
        return series

    def _pieces(self, limit: tuple[Symbol, Expr, Expr], factors: set[Expr]) -> Limits:
        """The range of a variable, cut at the rational zeros of the bases' factors in it alone."""
        x, lower, upper = limit
        cuts = {S.Zero} if lower.is_infinite and upper.is_infinite else set()
        if not all(end in (oo, -oo) or (end.is_number and is_real(end)) for end in (lower, upper)):
            return [limit]
        for factor in factors:
            if factor.free_symbols == {x}:
                for part in factor.as_numer_denom():
                    cuts |= {z for z in sympy.Poly(part, x).ground_roots() if z.is_Rational}
        return [(x, *piece) for piece in pieces(Range(lower, upper), sorted(cuts))]

    def _terms(self) -> Iterator[_PowerProduct]:
        """The terms of the integrand, with those joined that differ only by rational functions."""
        groups = defaultdict(list)
        for summand in self._multiplied_out(self.integrand):
            rational = constant = functions = S.One
            powers: dict[Expr, Expr] = defaultdict(int)
            for factor in Mul.make_args(summand):
                base, exponent = factor.as_base_exp()
                parts = value_and_slope(exponent, self.eps)
                if not self._varies(factor) and not factor.is_polynomial(self.eps):
                    constant *= factor
                elif self._is_rational(factor):
                    rational *= factor
                elif parts and parts[0].is_Rational and self._is_base(base, parts[1]):
                    check_shift(parts[0], f"the exponent of {factor}")
                    rational *= base ** sympy.floor(parts[0])
                    powers[base] += parts[0] % 1 + parts[1] * self.eps
                elif factor.has(self.eps):
                    cause = f"{factor} is not a polynomial to a power a + b*{self.eps}"
                    raise self._outside(cause)
                else:
                    functions *= factor
            groups[constant, functions, frozenset(powers.items())].append(rational)
        for (constant, functions, pairs), rationals in groups.items():
            yield self._term(constant, functions, dict(pairs), Add(*rationals))

    def _term(
        self, constant: Expr, functions: Expr, powers: dict[Expr, Expr], rational: Expr
    ) -> _PowerProduct:
        """A term with its rational function split into a numerator and further powers."""
        bases = (factor.as_base_exp()[0] for factor in Mul.make_args(rational))
        if not all(base.is_polynomial(*self.variables) for base in bases):
            rational = sympy.together(rational, deep=True)
        numerator = S.One
        for factor in Mul.make_args(rational):
            base, exponent = factor.as_base_exp()
            if not self._varies(factor):
                constant *= factor
            elif exponent > 0 and base not in powers:
                numerator *= factor
            elif base.has(self.eps):
                raise self._outside(f"{self.eps} stands in the denominator {base}")
            else:
                powers[base] = powers.get(base, 0) + exponent
        return _PowerProduct(constant, numerator, functions, powers)

    def _multiplied_out(self, expr: Expr) -> list[Expr]:
        """The terms of an expression; a rational function, or a sum free of eps, stays whole."""
        atoms = Atoms()

        def is_whole(node: Expr) -> bool:
            return not node.has(self.eps) or self._is_rational(node)

        def leaf(node: Expr) -> SparsePolynomial:
            base, n = node.as_base_exp()
            if base.is_Add and n.is_Integer and n > 0 and not is_whole(node):  # a very high power
                check_shift(n, f"the exponent of {node}")
                return atoms.read(base, leaf, is_whole, inf) ** int(n)
            return atoms.variable(node)

        return [atoms.term(*term) for term in atoms.read(expr, leaf, is_whole, inf).terms.items()]

    def _varies(self, expr: Expr) -> bool:
        return not expr.free_symbols.isdisjoint(self.variables)

    def _is_rational(self, expr: Expr) -> bool:
        return not self._varies(expr) or bool(expr.is_rational_function(*self.variables))

    def _is_base(self, base: Expr, slope: Expr) -> bool:
        """Whether base**(slope*eps) is a rational function to a constant multiple of eps."""
        return self._is_rational(base) and not base.has(self.eps) and not self._varies(slope)

    def _outside(self, cause: str) -> UnsupportedError:
        return outside_the_class(self.integral, cause)
