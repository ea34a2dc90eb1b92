"""Reading the term of a sum from a SymPy expression."""

from collections import Counter
from fractions import Fraction
from functools import reduce
from math import ceil
from operator import add, mul
from typing import Any

import sympy
from sympy import Add, Dummy, Expr, Mul, S, Sum, Symbol, Tuple, gamma, harmonic, oo

from ...errors import DivergenceError, UnsupportedError
from ...functions.harmonic_sum import HarmonicSum
from ...inputs.checking import check_power
from ...integration.variables import value_and_slope
from ...words.limits import check_weight
from ...words.nested_sums import check_depth
from ..context import Context
from ..gammas import (
    GAMMA_FUNCTIONS,
    check_shift,
    gamma_arguments,
    gamma_ratio,
    half_integer_parts,
    reduced_gamma,
)
from ..laurent_series import LaurentSeries, in_pairs, monomial_series
from .bases import FINEST_SCALE, any_root
from .harmonic_numbers import HARMONIC_FUNCTIONS, as_finite_sum, as_nested_sum
from .summands import (
    Summand,
    check_sums_at_roots,
    pole_summand,
    power_summand,
    product_summand,
    taylor_summand,
)

# The variable of the coefficients that stands for the factor binomial(2*n, n)/4**n.
CENTRAL_BINOMIAL = Dummy("central_binomial")
_WAVES = (sympy.sin, sympy.cos, sympy.sinh, sympy.cosh)


class _NeedsFinerSteps(UnsupportedError):
    """The signal to read a summand again in N = scale * n, with `scale` multiplied by `factor`."""

    def __init__(self, message: str, factor: int) -> None:
        super().__init__(message)
        self.factor = factor


def read_term(
    context: Context, term: Expr, n: Symbol, lower: int
) -> "tuple[TermReader, Expr, Summand]":
    """A term of a sum over n, read as (reader, factor free of n, `Summand` for the rest).

    The summand is in N = scale * n, with the lowest scale that the term allows.
    """
    scale = 1
    while True:
        reader = TermReader(context, n, scale, lower)
        try:
            return reader, *reader.factored(term)
        except _NeedsFinerSteps as signal:
            scale *= signal.factor
            if FINEST_SCALE % scale:
                raise UnsupportedError(str(signal)) from None


def pole_in_range(term: Expr, n: Symbol, place: object) -> DivergenceError:
    return DivergenceError(f"the term {term} has a pole inside the range, at {n} = {place}")


class TaylorCoefficient(sympy.Function):
    """The coefficient of t**n in (1 - x*t)**-b (1 - y*t)**-c, with arguments (n, x, b, y, c)."""

    @classmethod
    def eval(cls, n: Expr, x: Expr, b: Expr, y: Expr, c: Expr) -> Expr | None:
        def single(k: Any, z: Expr, a: Expr) -> Expr:
            return sympy.rf(a, k) * z**k / sympy.factorial(k)

        if n.is_Integer:
            return Add(*(single(k, x, b) * single(n - k, y, c) for k in range(n + 1)))
        return None


class TermReader:
    """Reads expressions in n as `Summand`s in N = scale * n. The sum begins at `lower`."""

    def __init__(self, context: Context, n: Symbol, scale: int, lower: int) -> None:
        self.context, self.n, self.scale, self.lower = context, n, scale, lower
        self.eps, self.bases = context.eps, context.bases
        # Whether something that was read holds `CENTRAL_BINOMIAL`.
        self.has_binomial = False

    def read(self, expr: Expr) -> Summand:
        if not self._varies(expr):
            return power_summand(self._constant_series(expr), self.bases.one)
        if expr.is_Add:
            return in_pairs(add, [self.read(term) for term in expr.args])
        constant, rest = self.factored(expr)
        return rest if constant == 1 else self.read(constant) * rest

    def factored(self, expr: Expr) -> tuple[Expr, Summand]:
        """The term as a factor that is free of n, and a `Summand` for the rest."""
        factors = Mul.make_args(_with_gamma_functions(expr, self.n))
        for i, factor in enumerate(factors):
            # Gamma functions cancel within one product, so a sum of them is multiplied out.
            if factor.is_Add and any(map(self._varies, factor.atoms(*GAMMA_FUNCTIONS))):
                others = Mul(*factors[:i], *factors[i + 1 :])
                return S.One, in_pairs(add, [self.read(others * term) for term in factor.args])
        rest, products = self._gamma_products(Mul(*factors))
        constant, base = S.One, S.One
        rational: list[Summand] = []
        sums: list[Summand] = []
        for factor in Mul.make_args(rest):
            inner, exponent = factor.as_base_exp()
            if not self._varies(factor):
                constant *= factor
            elif not self._varies(inner):
                parts = value_and_slope(exponent, self.n)
                if parts is None or inner == 0 or Tuple(inner, parts[1]).has(self.eps):
                    raise self._outside(factor, f"it is not x**{self.n} for a fixed x other than 0")
                for part in parts:
                    check_power(inner, part)
                constant, base = constant * inner ** parts[0], base * inner ** parts[1]
            elif not exponent.is_Integer:
                raise self._outside(factor, "its exponent is not an integer")
            elif exponent < 0:
                rational.append(self._reciprocal(inner, -exponent.p))
            else:
                check_weight(exponent.p)
                group = rational if inner.is_rational_function(self.n) else sums
                group += [self._single(inner)] * exponent.p
        check_depth(len(sums))
        root = self.bases[any_root(base, self.scale) if self.scale > 1 else base]
        result = in_pairs(mul, [power_summand(monomial_series(1), root), *rational])
        sums += products
        leading = (factor.series[factor.series.lowest] for factor in sums)
        check_sums_at_roots(filter(None, leading), self.scale)
        return constant, result * reduce(mul, sums) if sums else result

    def _varies(self, expr: Expr) -> bool:
        return self.n in expr.free_symbols

    def _constant_series(self, expr: Expr) -> LaurentSeries:
        """The series in eps of an expression free of n, with `Coefficient`s."""
        return self.context.series(expr).map(self.context.ring.flattened)

    def _outside(self, part: Expr, cause: str) -> UnsupportedError:
        return UnsupportedError(f"the sum over {self.n} is outside the class at {part}: {cause}")

    def _steps(self, shift: Expr, part: Expr) -> int:
        """The shift of N for this shift of n, which must come out whole."""
        if not (shift * self.scale).is_Integer:
            error = self._outside(part, f"it needs steps that are no multiple of 1/{FINEST_SCALE}")
            raise _NeedsFinerSteps(str(error), (shift * self.scale).q)
        check_shift(shift, part)
        return int(shift * self.scale)

    def _single(self, expr: Expr) -> Summand:
        """The `Summand` for one factor: n, a sum, a function such as sin, a nested sum or a
        harmonic number.
        """
        if expr == self.n:
            return power_summand(monomial_series(Fraction(1, self.scale)), self.bases.one, 1)
        if expr.is_Add:
            return self.read(expr)
        if isinstance(expr, Sum):
            return self._inner_sum(expr)
        if isinstance(expr, _WAVES) and (parts := value_and_slope(expr.args[0], self.n)):
            if isinstance(expr, (sympy.sin, sympy.cos)):
                self.bases.angles |= {x for x in parts[1].free_symbols if x.is_real is None}
            return self.read(expr.rewrite(expr.func, sympy.exp, deep=False))
        if isinstance(expr, TaylorCoefficient):
            index, x, b, y, c = expr.args
            summand = taylor_summand([(x, b / self.eps), (y, c / self.eps)], self.bases)
            return summand.shifted(int(index - self.n))
        if isinstance(expr, HarmonicSum):
            if (total := as_nested_sum(expr, self.n)) is None:
                raise self._outside(expr, "it needs integer indices, and (-1)**N for its sign")
            return self.read(total)
        if isinstance(expr, HARMONIC_FUNCTIONS):
            z = expr.args[0 if isinstance(expr, harmonic) else -1]
            shift, slope = value_and_slope(z, self.n) or (z, S.NaN)
            is_linear = shift.is_Rational and slope.is_Rational and slope > 0
            total = as_finite_sum(expr) if is_linear else None
            if total is None:
                cause = (
                    f"it needs an integer order, and an argument a*{self.n} + b with a > 0 and b "
                    f"multiples of 1/{FINEST_SCALE}"
                )
                raise self._outside(expr, cause)
            return self.read(total)
        raise self._outside(expr, "it is not a rational function, a power or a nested sum")

    def _reciprocal(self, base: Expr, power: int) -> Summand:
        """The factor base**-power, for a polynomial in n whose roots are simple fractions."""
        part = base**-power
        check_weight(power)
        if (parts := value_and_slope(base, self.n)) is None:
            if not base.is_rational_function(self.n):
                raise self._outside(part, "only a polynomial may stand in a denominator")
            if (factors := sympy.factor(base)) == base:
                raise self._outside(part, "its poles are not at integers or fractions")
            return self.read(factors**-power)
        shift = sympy.cancel(parts[0] / parts[1])
        whole = shift.subs(self.eps, 0)
        if not (FINEST_SCALE * whole).is_Integer:
            place = f"a multiple of 1/{FINEST_SCALE}" if whole.is_number else "a fixed number"
            raise self._outside(part, f"its pole at {self.n} = {-shift} is not at {place}")
        offset = self._constant_series(self.scale * (shift - whole))
        pole = pole_summand(self._steps(whole, part), power, offset, self.bases.one)
        factor = (self.scale / parts[1]) ** power
        return pole if factor == 1 else self.read(factor) * pole

    def _inner_sum(self, expr: Sum) -> Summand:
        """A nested ``Sum``, once the factors in n are taken out of it."""
        *deeper, (k, lower, upper) = expr.limits
        if k == self.n or not self._varies(expr.function):
            body = Sum(expr.function, *deeper) if deeper else expr.function
            if k != self.n and self._varies(body):
                raise self._outside(expr, f"only its outer limits may hold {self.n}")
            return self._between(body, k, lower, upper, expr)
        summands = []
        split = _with_split_powers(expr.function, self.n)
        for term in Add.make_args(sympy.expand_mul(split, deep=False)):
            outer, inner = sympy.sift(Mul.make_args(term), self._varies, binary=True)
            if not Mul(*outer).free_symbols.isdisjoint(expr.variables):
                cause = f"its term does not factor into parts in {k} and {self.n}"
                raise self._outside(expr, cause)
            summands.append(self.read(Mul(*outer) * Sum(Mul(*inner), *expr.limits)))
        return in_pairs(add, summands)

    def _between(self, body: Expr, k: Symbol, lower: Expr, upper: Expr, part: Expr) -> Summand:
        """The sum of `body` over k between limits that are linear in n. Errors name `part`."""
        ends = [
            (end, *(value_and_slope(end, self.n) or (end, S.NaN))) for end in (upper + 1, lower)
        ]
        slopes = {slope for _, _, slope in ends} - {0}
        is_whole = all(c.is_Integer or (c is oo and i == 0) for i, (_, c, _) in enumerate(ends))
        if not is_whole or not all(slope.is_Integer and slope > 0 for slope in slopes):
            raise self._outside(part, f"a limit must be a*{self.n} + c, with whole a >= 0 and c")
        terms = {}
        for slope in slopes:
            self._steps(1 / slope, part)
            start = int(lower) if lower.is_Integer else 1
            reader = TermReader(self.context, k, self.scale // int(slope), start)
            terms[int(slope)] = reader.read(body)
            if reader.has_binomial:
                raise self._outside(
                    part, "the gamma functions of an inner sum must cancel in pairs"
                )
        first = max(ceil(term.start * s / self.scale) for s, term in terms.items())
        first = max(first, int(lower)) if lower.is_Integer else first
        check_shift(first, part)

        def below(end: Expr, shift: Expr, slope: Expr) -> Summand:
            """The sum from `first` to end - 1."""
            if slope == 0:
                return power_summand(
                    self._constant_series(Sum(body, (k, first, end - 1))), self.bases.one
                )
            scale = self.scale // int(slope)
            sums = terms[int(slope)].partial_sums(first * scale, scale, self.bases)
            return sums.shifted(self._steps(shift / slope, part))

        total = below(*ends[0])
        return total if lower == first else total + self.read(S.NegativeOne) * below(*ends[1])

    def _is_gamma_factor(self, factor: Expr) -> bool:
        function, exponent = factor.as_base_exp()
        is_gamma = isinstance(function, GAMMA_FUNCTIONS) and exponent.is_Integer
        return is_gamma and self._varies(factor)

    def _end_of_terms(self, factors: list[Expr]) -> int | None:
        """The n from which a product of gamma factors is 0, as rf(-2, n) is from 3 on; or None.

        A gamma function whose argument is a whole number that does not grow with n ends up on its
        poles. A factor is then 0 if it has more of those below than above, and infinite if fewer.
        """
        end, vanishes, is_linear = 1, False, True
        for factor in factors:
            function, exponent = factor.as_base_exp()
            poles, settled = 0, 1
            for z, k in gamma_arguments(function):
                a, slope = value_and_slope(z, self.n) or (z, S.NaN)
                is_linear &= bool(slope.is_Integer)
                if a.is_Integer and slope.is_Integer:
                    if slope != 0:  # from here on, a + slope*n stays above 0, or stays off it
                        settled = max(settled, ceil((int(bool(slope > 0)) - a) / slope))
                    if slope < 0 or (slope == 0 and a <= 0):
                        poles += k * exponent
            if poles > 0 and is_linear:
                raise pole_in_range(factor, self.n, f"{max(settled, self.lower)} and beyond")
            end, vanishes = max(end, int(settled)), vanishes or bool(poles < 0)
        if not (vanishes and is_linear):
            return None
        check_shift(end, f"the last term of {Mul(*factors)}")
        return end

    def _gamma_products(self, expr: Expr) -> tuple[Expr, list[Summand]]:
        """A product split into a part without gamma functions of n, and summands for those.

        The summands are made of gamma(n + c + b*eps)/gamma(n + c) for c = 0 or 1/2, which is
        gamma(1 - c + b*eps)/gamma(1 - c) times the product of 1 + b*eps/(n + c - i) for 0 < i <= n,
        without a factor at n + c - i = 0.
        """
        n, eps = self.n, self.eps
        found, rest = sympy.sift(Mul.make_args(expr), self._is_gamma_factor, binary=True)
        if not found:
            return expr, []
        if (end := self._end_of_terms(found)) is not None:
            return Mul(*rest), [Summand(monomial_series(0), end * self.scale, {})]
        gammas = [
            (z, k * exponent.p, function)
            for function, exponent in (factor.as_base_exp() for factor in found)
            for z, k in gamma_arguments(function)
        ]
        powers: Counter[tuple[Expr, Expr]] = Counter()
        start = 1
        while gammas:
            z, k, part = gammas.pop()
            z, slope = value_and_slope(z, n) or (z, S.NaN)
            if slope == 0:
                rest.append(reduced_gamma(z, eps, part) ** k)
            elif slope == 1:
                a, b = half_integer_parts(z, eps, part)
                c, start = a % 1, max(start, 1 - int(a))
                powers[c, b] += k
                rest.append(gamma_ratio(n + c + b * eps, int(a - c)) ** k)
                rest.append((gamma(1 - c + b * eps) / gamma(1 - c)) ** k)
            elif slope == 2:  # the duplication formula
                gammas += [(n + z / 2, k, part), (n + (z + 1) / 2, k, part)]
                rest.append((2 ** (2 * n + z - 1) / sympy.sqrt(sympy.pi)) ** k)
            elif slope in (-1, -2) and not z.is_Integer:  # the reflection formula
                gammas += [(z, k, part), (1 - z, k, part), (1 - z - slope * n, -k, part)]
                rest.append((-1) ** (k * slope * n))
            else:
                raise self._outside(part, f"a gamma function must be regular in {n} or twice it")
        whole, half = (sum(k for (c, _), k in powers.items() if c == kind) for kind in (0, S.Half))
        if whole != -half or abs(half) > 1:
            cause = "the gamma functions do not cancel in pairs, or to one central binomial"
            raise self._outside(Mul(*found), cause)
        factors = [
            (self.context.ring.coefficient(b * self.scale), k, self._steps(c, Mul(*found)))
            for (c, b), k in powers.items()
            if k and b != 0
        ]
        exponent = Add(*(k * b for (_, b), k in powers.items()))
        product = product_summand(factors, self.scale, exponent, self.bases)
        series = product.series
        if half:  # gamma(n + 1/2)/gamma(n) = sqrt(pi) n binomial(2*n, n)/4**n
            self._steps(S.Half, Mul(*found))
            self.has_binomial = True
            rest.append((sympy.sqrt(sympy.pi) * n) ** half)
            series *= monomial_series(self.context.ring.coefficient(CENTRAL_BINOMIAL**half))
        return Mul(*rest), [Summand(series, start * self.scale, product.growth)]


def with_exponentials(term: Expr, n: Symbol) -> Expr:
    """The term with its sines and cosines of n and another symbol as exponentials."""
    waves = (f for f in term.atoms(*_WAVES) if f.free_symbols > {n})
    return term.xreplace({f: f.rewrite(f.func, sympy.exp, deep=False) for f in waves})


def _with_gamma_functions(expr: Expr, n: Symbol) -> Expr:
    """The expression with Catalan numbers of n, and double factorials of 2*n + c, rewritten."""
    values = {}
    for function in expr.atoms(sympy.catalan, sympy.factorial2):
        z = function.args[0]
        shift, slope = value_and_slope(z, n) or (z, S.NaN)
        if isinstance(function, sympy.catalan) and slope != 0:
            values[function] = sympy.binomial(2 * z, z) / (z + 1)
        elif shift.is_Integer and slope == 2:
            factor = sympy.sqrt(2 / sympy.pi) if shift % 2 else 1
            values[function] = factor * 2 ** (z / 2) * gamma(z / 2 + 1)
    return expr.xreplace(values)


def _with_split_powers(expr: Expr, n: Symbol) -> Expr:
    """The expression with x**(n - k) as x**n (1/x)**k, in a form that SymPy does not join again."""

    def split(factor: Expr) -> list[Expr]:
        base, exponent = factor.as_base_exp()
        parts = value_and_slope(exponent, n) if exponent.has(n) and not base.has(n) else None
        return [base ** parts[0], base ** (parts[1] * n)] if parts else [factor]

    return Add(
        *(
            Mul(*(part for factor in Mul.make_args(term) for part in split(factor)))
            for term in Add.make_args(expr)
        )
    )
