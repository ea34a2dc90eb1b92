"""Any expression of the class as a Laurent series in eps."""

from collections import Counter, defaultdict
from functools import cache
from operator import add, mul

import sympy
from sympy import Add, Basic, Expr, Integral, Mul, Pow, S, Sum, Symbol

from ..constants import logarithm
from ..errors import DivergenceError, TooLargeError, UndecidableError, UnsupportedError
from ..exact.signs import (
    is_negative,
    is_real,
)
from ..exact.substitution import applied
from ..exact.trees import is_finite_form, rebuilt
from ..exact.zero import is_probably_zero
from ..inputs.checking import check_power
from .context import Context, outside_the_class
from .gammas import (
    GAMMA_FUNCTIONS,
    gamma_arguments,
    gamma_series,
    half_integer_parts,
    reduced_gamma,
)
from .integrals.regulated_integrals import integral_series
from .laurent_series import (
    LaurentSeries,
    exp_series,
    geometric_series,
    in_pairs,
    log_series,
    monomial_series,
)
from .sums.hypergeometric import appell_series, hyper_series
from .sums.infinite_sums import sum_series
from .sums.symbolic_limits import sum_to_symbol

# A round number that ends the search for the leading term of a denominator, which may be zero.
_MAX_CANCELLED_ORDERS = 12


class Expander:
    """The expansion of expressions in eps, by the kind of each node. Each part is expanded once.

    `series(expr)` is a `LaurentSeries` with `FunctionSum`s for coefficients.
    """

    def __init__(self, eps: Symbol) -> None:
        self.eps = eps
        self.series = cache(self._series)
        self.context = Context(eps, self.series)
        self.ring = self.context.ring
        self._one = self.ring.function_sum(S.One)

    def with_sums_done(self, expr: Basic) -> Basic:
        """An expression free of eps with its sums in closed form.

        A sum to a symbolic limit stays if harmonic sums do not hold it.
        """
        return self._with_harmonic_sums(self._with_infinite_sums_done(expr))

    def _with_harmonic_sums(self, expr: Basic) -> Basic:
        if not expr.has(Sum):
            return expr
        if not isinstance(expr, Sum):
            return rebuilt(expr, self._with_harmonic_sums)
        try:
            return self._with_harmonic_sums(sum_to_symbol(self.context, expr))
        except (DivergenceError, TooLargeError, UnsupportedError):
            return expr

    def _with_infinite_sums_done(self, expr: Basic) -> Basic:
        """An expression free of eps with its sums in closed form, but those to a symbolic limit."""
        if not expr.has(Sum):
            return expr
        if not isinstance(expr, Sum):
            return rebuilt(expr, self._with_infinite_sums_done)
        if has_symbolic_limit(expr):
            bound = {n for inner in expr.atoms(Sum) for n in inner.variables}
            apart = (s for s in expr.function.atoms(Sum) if bound.isdisjoint(s.free_symbols))
            return expr.xreplace({s: self._with_infinite_sums_done(s) for s in apart})
        return self.ring.written(sum_series(self.context, expr)[0])

    def _series(self, expr: Expr) -> LaurentSeries:
        if self._is_constant(expr):
            return monomial_series(self.ring.function_sum(self._with_infinite_sums_done(expr)))
        if expr == self.eps:
            return monomial_series(self._one, 1)
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Mul or isinstance(expr.as_base_exp()[0], GAMMA_FUNCTIONS):
            return self._product(expr)
        if expr.is_Pow or isinstance(expr, sympy.exp):
            return self._power(expr)
        if isinstance(expr, Sum):
            return sum_series(self.context, expr)
        if isinstance(expr, Integral):
            return integral_series(self.context, expr)
        if isinstance(expr, (sympy.hyper, sympy.appellf1)):
            return self._hypergeometric(expr)
        if expr.is_Order and expr.variables == (self.eps,) and expr.point == (0,):
            return self._remainder(expr)
        if not expr.has(self.eps):
            return monomial_series(self.ring.function_sum(expr))
        raise UnsupportedError(
            f"{expr} is outside the class of functions of {self.eps} that expand"
        )

    def _hypergeometric(self, function: Expr) -> LaurentSeries:
        """The series of a pFq or F1. One that is free of eps and outside the class is kept."""
        expand = hyper_series if isinstance(function, sympy.hyper) else appell_series
        try:
            return expand(self.context, function)
        except UnsupportedError:
            if function.has(self.eps):
                raise
            return monomial_series(self.ring.function_sum(function))

    def _is_constant(self, expr: Expr) -> bool:
        """Whether the expression is free of eps, and of anything else that must be expanded."""
        return not expr.has(self.eps, Integral, sympy.hyper, sympy.appellf1, sympy.Order)

    def _sum(self, expr: Add) -> LaurentSeries:
        """The series of an Add, whose terms are first collected by their factors in eps."""
        constants = defaultdict(list)
        for term in expr.args:
            constant, rest = sympy.sift(Mul.make_args(term), self._is_constant, binary=True)
            constants[Mul(*rest)].append(Mul(*constant))
        parts = [self.series(Add(*terms)) * self.series(rest) for rest, terms in constants.items()]
        return in_pairs(add, parts)

    def _product(self, expr: Expr) -> LaurentSeries:
        """The series of a product, whose gamma functions are expanded together."""
        factors = []
        for factor in Mul.make_args(expr):
            function, k = factor.as_base_exp()
            if isinstance(function, GAMMA_FUNCTIONS) and k.is_Integer and factor.has(self.eps):
                for z, sign in gamma_arguments(function):
                    factors.append(reduced_gamma(z, self.eps, function) ** (sign * k))
                    if not is_finite_form(factors[-1]):
                        raise DivergenceError(f"{factor} is infinite for every {self.eps}")
            else:
                factors.append(factor)
        gammas: Counter[tuple[Expr, Expr]] = Counter()
        constants, parts = [], []
        for factor in Mul.make_args(Mul(*factors)):
            function, k = factor.as_base_exp()
            if self._is_constant(factor):
                constants.append(factor)
            elif not isinstance(function, GAMMA_FUNCTIONS):
                parts.append(self.series(factor))
            elif k.is_Integer:
                gammas[half_integer_parts(function.args[0], self.eps, function)] += int(k)
            else:
                parts.append(self._power(factor))
        if gammas:
            series = gamma_series(gammas, self.ring)
            parts.insert(0, self.context.watched(expr, series, lambda c: len(c.terms)))
        return in_pairs(mul, [self.series(Mul(*constants)), *parts])

    def _power(self, expr: Expr) -> LaurentSeries:
        """The series of base**exponent, on the principal branch."""
        base, exponent = expr.as_base_exp()
        if exponent.is_Integer and exponent > 0:
            return self.series(base) ** int(exponent)
        order, lead, rest = self._leading_term(base)
        if exponent.is_Integer:
            inverse = geometric_series(rest, self._one)
            inverse *= monomial_series(self.ring.function_sum(1 / lead), -order)
            return inverse ** -int(exponent)
        powers = self.series(exponent)
        if order or any(self.ring.written(powers[k]) != 0 for k in range(powers.lowest, 0)):
            raise outside_the_class(expr, f"it has no Laurent series in {self.eps}")
        if base.has(self.eps) and is_negative(lead) and _has_complex_number(base):
            raise outside_the_class(expr, f"its base meets the cut at {self.eps} = 0")
        log_lead = monomial_series(self.ring.function_sum(_logarithm(lead)))
        log_value = powers * (log_lead + log_series(rest))
        exponent_at_zero = self.ring.written(powers[0])
        check_power(lead, exponent_at_zero)
        value = self.ring.function_sum(applied(Pow, lead, exponent_at_zero))
        return exp_series(log_value.__getitem__, value)

    def _leading_term(self, expr: Expr) -> tuple[int, Expr, LaurentSeries]:
        """The order k, the leading coefficient c and the series u of expr = c eps**k (1 + u)."""
        series = self.series(expr)
        for order in range(series.lowest, series.lowest + _MAX_CANCELLED_ORDERS):
            lead = self.ring.written(series[order])
            if lead != 0 and not (lead.is_Add and is_probably_zero(lead)):
                break
        else:
            if not expr.has(self.eps):
                raise DivergenceError(f"the denominator {expr} vanishes")
            raise UndecidableError(
                f"{expr} vanishes to {_MAX_CANCELLED_ORDERS} orders in {self.eps}"
            )
        inverse = self.ring.function_sum(1 / lead)
        return order, lead, LaurentSeries(1, lambda k: series[order + k] * inverse)

    def _remainder(self, order: Expr) -> LaurentSeries:
        """The series of O(eps**k), which refuses to give the order k or a higher one."""

        def unknown(_: int) -> None:
            raise ValueError(f"the expression is known only to {order}, which is too few orders")

        constant, power = order.expr.as_coeff_exponent(self.eps)
        if constant.has(self.eps) or not power.is_Integer:
            raise outside_the_class(order, "it is not a whole power")
        return LaurentSeries(int(power), unknown)


def has_symbolic_limit(expr: Sum) -> bool:
    """Whether the outer limits of a sum hold a symbol."""
    return any(end.free_symbols for end in expr.limits[-1][1:])


def _has_complex_number(expr: Expr) -> bool:
    """Whether the expression holds a number that is not real."""
    if expr.is_number:
        return not is_real(expr)
    return any(_has_complex_number(part) for part in expr.args if isinstance(part, Expr))


def _logarithm(z: Expr) -> Expr:
    return S.One if z is S.Exp1 else logarithm(z)
