"""The field of the engine's letters and coefficients, and its passage from and to SymPy."""

import cmath
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from math import inf, lcm, prod
from sys import float_info
from typing import Any

import sympy
from sympy import Add, Expr, Mul, Symbol

from ..errors import TooLargeError, UndecidableError
from ..exact.sampling import sample_point, value_at
from ..exact.zero import is_probably_zero, is_zero
from ..words.limits import check_terms
from .fractions import FactorPowers, FractionField, RationalFunction, raised, sympy_rational
from .irrationals import MAX_DEGREE, Irrationals
from .polytopes import Vector
from .rings import Number, PolynomialWriter, Ring, RingPolynomial, rational

# A bound on the relative error of each term of a polynomial in doubles, with a wide margin.
_ROUNDING = 1e-10
# Added to the size of each generator, whose digits are noise if it is zero in disguise.
_NOISE = 1e-3
# The points tried before a proof of zero is sought. A root may be real at some of them only.
_SAMPLES = 8


class Field(FractionField):
    """The rational functions of some symbols, with any coefficients.

    A method such as `_value` is called as `value`, through a cache. A field serves one call of a
    public function, and its caches go with it.
    """

    def __init__(self, symbols: Iterable[Symbol], variable_count: int = 0) -> None:
        super().__init__(symbols, variable_count, Ring)
        self._samples: dict[RationalFunction, tuple[complex, float]] = {}
        self._unsampled: list[RationalFunction] = []
        self.value, self.over_rationals = cache(self._value), cache(self._over_rationals)
        self.canonical, self.leading = cache(self._canonical), cache(self._leading)
        self.coefficients, self.at_some_point = cache(self._coefficients), cache(self._at_point)
        self._written_factor, self._estimate = cache(self._primitive), cache(self._in_doubles)
        self._sampled, self._writer = cache(_sampled), PolynomialWriter(self.symbols)
        self._irrationals = Irrationals(self, self.value)
        for number in (self.zero, self.one, self.minus_one):
            self.canonical(number)

    def _value(self, expr: Expr) -> RationalFunction:
        """The element that a SymPy expression stands for."""
        if (value := self.over_rationals(expr)) is not None:
            return value
        if expr.is_Pow and expr.exp.is_Integer and abs(expr.exp.p) <= MAX_DEGREE:
            return self.value(expr.base) ** expr.exp.p
        if not (expr.is_Add or expr.is_Mul):
            return self._irrationals.value(expr)
        parts = list(map(self.value, expr.args))
        if expr.is_Mul:
            return _product_of(parts, lambda value: len(value.numerator))
        return self.combination((1, part) for part in parts)

    def _over_rationals(self, expr: Expr) -> RationalFunction | None:
        """The element for an expression in the symbols and rationals alone; None for any other.

        Unlike `read_tree`, this gives up at the first foreign node, and inverts negative powers.
        """
        if (numerator := self._polynomial(expr)) is not None:
            return self.interned(numerator, {})
        if expr.is_Pow and expr.exp.is_Integer and abs(expr.exp.p) <= MAX_DEGREE:
            base = self.over_rationals(expr.base)
            return base and base**expr.exp.p
        if not (expr.is_Add or expr.is_Mul) or not all(map(self.over_rationals, expr.args)):
            return None
        parts: list[Any] = list(map(self.over_rationals, expr.args))
        if expr.is_Mul:
            return _product_of(parts, lambda value: len(value.numerator))
        return self.combination((1, part) for part in parts)

    def _polynomial(self, expr: Expr) -> RingPolynomial | None:
        """The expression in the ring, or None if it is not written as a polynomial."""
        if expr.is_Rational:
            return self.ring.constant(rational(expr.p, expr.q))
        if expr in self._positions:
            return self.ring.generators[self._positions[expr]]
        if not (expr.is_Add or expr.is_Mul):
            is_power = expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp.p <= MAX_DEGREE
            base = self._polynomial(expr.base) if is_power else None
            return None if base is None else raised(self.tower, base, expr.exp.p)
        parts: list[Any] = []
        for argument in expr.args:
            parts.append(self._polynomial(argument))
            if parts[-1] is None:
                return None
        return sum(parts[1:], parts[0]) if expr.is_Add else _product_of(parts, len)

    def written(self, value: RationalFunction) -> Expr:
        """An element as a product of its factors; a number is multiplied out."""
        if not value.numerator:
            return sympy.S.Zero
        if not value.symbols and all(len(factor.numerator) == 1 for factor in value.denominator):
            below = Mul(*(self._as_sum(f.numerator) ** -n for f, n in value.denominator.items()))
            return Add(*(term * below for term in Add.make_args(self._as_sum(value.numerator))))
        value, powers = self._with_roots_below(value) if value.generators else (value, {})
        number, parts = sympy_rational(self.ring.leading_coefficient(value.numerator)), []
        for factor, n in (*self.all_factors(value).items(), *powers.items()):
            scale, expr = self._written_factor(factor)
            number /= scale**n
            parts.append(expr**n)
        return Mul(number, *parts)

    def _with_roots_below(self, value: RationalFunction) -> tuple[RationalFunction, FactorPowers]:
        """The value as (rest, {factor: negative power}), with radicals put back in its denominator.

        This undoes their removal from the denominator: (sqrt(a) - 1)/(a - 1) has no value at 1.
        """
        powers: FactorPowers = {}
        for factor, norm in self._norms.items():
            below = self.all_factors(norm).items()
            while factor.generators <= value.generators and all(
                value.denominator.get(f, 0) >= n for f, n in below
            ):
                product = self.tower.reduced(value.numerator * factor.numerator)
                if self.ring.quotient(product, norm.numerator) is None:
                    break
                value, powers[factor] = value * factor, powers.get(factor, 0) - 1
        return value, powers

    def _primitive(self, factor: RationalFunction) -> tuple[Expr, Expr]:
        """(c, c * factor) in SymPy's terms, where c clears a monic polynomial's denominators."""
        if factor.is_over_rationals:
            return self._writer.primitive(factor.numerator)
        scale = lcm(*(int(c.denominator) for c in factor.numerator.coeffs()))
        expr = self._as_sum(factor.numerator * scale)
        sign = -1 if expr.could_extract_minus_sign() else 1
        return sympy.Integer(sign * scale), sign * expr

    def _as_sum(self, polynomial: RingPolynomial) -> Expr:
        bases = [getattr(x, "expr", x) for x in self.tower.meanings]
        return Add(
            *(
                Mul(sympy_rational(c), *(x ** int(n) for x, n in zip(bases, powers) if n))
                for powers, c in polynomial.terms()
            )
        )

    def expanded(self, factor: RationalFunction) -> Expr:
        """An irreducible factor as an expression with whole coefficients, for a message."""
        return self._written_factor(factor)[1]

    def _at_point(self, value: RationalFunction) -> Number:
        """The exact value of an element over the rationals, at a generic point."""
        sample = sample_point(self.symbols).values()
        point = [rational(*map(int, abs(number).as_numer_denom())) for number in sample]
        unused = [rational(0)] * (len(self.tower.meanings) - len(point))
        denominator = prod(self.at_some_point(f) ** n for f, n in value.denominator.items())
        return value.numerator(*unused, *point) / denominator

    def _in_doubles(self, value: RationalFunction, attempt: int = 0) -> tuple[complex, float]:
        """The value at a generic point, and a bound on its error; nan if it has no value there."""
        total, size = 0j, 0.0
        bases = [getattr(x, "expr", x) for x in self.tower.meanings]
        try:
            for powers, c in value.numerator.terms():
                parts = [(self._sampled(x, attempt), int(n)) for x, n in zip(bases, powers) if n]
                number = int(c.numerator) / int(c.denominator)
                total += number * prod(z**n for z, n in parts)
                bounds = ((abs(z) + _NOISE) ** n for z, n in parts)
                size += prod(bounds, start=abs(number) + float_info.min)
            error = size * _ROUNDING
            for factor, n in value.denominator.items():
                below, doubt = self._estimate(factor, attempt)
                if 4 * n * doubt >= abs(below):
                    return 0j, inf
                error = 2 * (error + abs(total) * n * doubt / abs(below)) / abs(below) ** n
                total /= below**n
        except ArithmeticError:
            return 0j, inf
        return total, error

    def is_visibly_nonzero(self, terms: list[tuple[Number, RationalFunction]]) -> bool:
        """Whether the sum of number * value is seen not to be zero, at a generic point."""
        if all(value.is_over_rationals for _, value in terms):
            return bool(sum(n * self.at_some_point(value) for n, value in terms))
        estimates = [self._estimate(value * n) for n, value in terms]
        return abs(sum(sample for sample, _ in estimates)) > sum(error for _, error in estimates)

    def is_zero(self, value: RationalFunction) -> bool:
        """Whether the element is proved to be zero, by relations among its generators too."""
        return value is self.zero or (
            self._may_hide_zero(value) and is_zero(self._as_sum(value.numerator))
        )

    def _may_hide_zero(self, value: RationalFunction) -> bool:
        """Whether its generators may be related, and no sample shows that it is not zero."""
        if all(generator.is_independent for generator in value.generators):
            return False
        numerator = self.interned(value.numerator, {})
        estimates = (self._estimate(numerator, k) for k in range(_SAMPLES if value.symbols else 1))
        return not any(abs(sample) > error for sample, error in estimates)

    def _inverse_of_factor(self, factor: RationalFunction) -> RationalFunction:
        """1/factor. It is refused if the factor seems to be zero, which would leave 0/0."""
        if factor.symbols and len(factor.numerator) > 1 and self._may_hide_zero(factor):
            expr = self._as_sum(factor.numerator)
            if is_probably_zero(expr) and not is_zero(expr):
                raise UndecidableError(
                    f"cannot decide whether the denominator {expr} is zero, as it is at each "
                    "sample value; write equal roots and functions of the parameters alike"
                )
        return super()._inverse_of_factor(factor)

    def _canonical(self, value: RationalFunction) -> RationalFunction:
        """One representative of all equal elements, even those equal by algebraic relations."""
        if _has_one_form(value) and not self._samples:
            self._unsampled.append(value)
            return value
        while self._unsampled:
            earlier = self._unsampled.pop()
            self._samples[earlier] = self._estimate(earlier)
        sample, error = self._estimate(value)
        for other, (known, doubt) in self._samples.items():
            is_apart = abs(sample - known) > error + doubt
            if is_apart or (_has_one_form(value) and _has_one_form(other)):
                continue
            difference = value - other
            # Without values to pick the candidates, a proof for each pair would be too slow.
            if difference is self.zero if cmath.isnan(sample - known) else self.is_zero(difference):
                return other
        self._samples[value] = sample, error
        return value

    def denominator(self, value: RationalFunction, *symbols: Symbol) -> FactorPowers:
        """The factors of the value's denominator that hold any of the symbols."""
        return {f: n for f, n in value.denominator.items() if not f.symbols.isdisjoint(symbols)}

    def fraction(self, value: RationalFunction, x: Symbol) -> tuple[RationalFunction, FactorPowers]:
        """The value as (numerator, {factor: power}), where the denominator's factors all hold x.

        The numerator is a polynomial in x.
        """
        denominator = self.denominator(value, x)
        rest = {f: n for f, n in value.denominator.items() if f not in denominator}
        return self.interned(value.numerator, rest), denominator

    def _coefficients(self, polynomial: RationalFunction, x: Symbol) -> list[RationalFunction]:
        """The coefficients of x**0, x**1, ..., up to the last that is not zero."""
        terms = [polynomial]
        if x in polynomial.symbols:
            parts = self.ring.coefficients(polynomial.numerator, self._positions[x])
            terms = [self.in_lowest_terms(p, dict(polynomial.denominator)) for p in parts]
        if polynomial.generators:
            terms = [self.zero if self.is_zero(c) else c for c in terms]
        while terms and terms[-1] is self.zero:
            terms.pop()
        return terms

    def degree(self, polynomial: RationalFunction, x: Symbol) -> int:
        if polynomial.generators:  # its leading terms may be zero in disguise
            return len(self.coefficients(polynomial, x)) - 1
        return int(polynomial.numerator.degrees()[self._positions[x]])

    def exponents(self, polynomial: RationalFunction, symbols: Sequence[Symbol]) -> list[Vector]:
        """The exponents of these symbols in the terms of a numerator."""
        positions = [self._positions[x] for x in symbols]
        terms = polynomial.numerator.monoms()
        return list({tuple(int(powers[k]) for k in positions) for powers in terms})

    def homogenised(
        self, polynomial: RationalFunction, symbols: Sequence[Symbol], scale: Symbol
    ) -> RationalFunction:
        """The polynomial with the powers of `scale` that make it homogeneous in the symbols."""
        positions, place = [self._positions[x] for x in symbols], self._positions[scale]
        degree, terms = max(map(sum, self.exponents(polynomial, symbols))), {}
        for (*powers,), c in polynomial.numerator.terms():
            powers[place] = degree - sum(powers[k] for k in positions)
            terms[tuple(powers)] = c
        return self.interned(self.ring.from_terms(terms), {})

    def _leading(self, value: RationalFunction, x: Symbol) -> tuple[int, RationalFunction]:
        """The k and c of the leading term c * x**k as x -> 0. The value must not be zero."""
        if x not in value.symbols:
            return 0, value
        numerator, denominator = self.fraction(value, x)
        order, result = 0, self.one
        for part, n in ((numerator, 1), *((f, -m) for f, m in denominator.items())):
            k, c = next(t for t in enumerate(self.coefficients(part, x)) if t[1] is not self.zero)
            order, result = order + k * n, result * c**n
        return order, self.canonical(result)

    def taylor(
        self, polynomial: RationalFunction, x: Symbol, point: RationalFunction, count: int
    ) -> list[RationalFunction]:
        """The polynomial's coefficients of (x - point)**k, for k below `count`."""
        if not polynomial.numerator:
            return [self.zero] * count
        parts = self.ring.coefficients(polynomial.numerator, self._positions[x])
        q = prod((f.numerator**n for f, n in point.denominator.items()), start=self.one.numerator)
        # For the point p/q, Horner's scheme runs on q**degree * polynomial(t/q) at t = p.
        parts = [c * q**n for n, c in enumerate(reversed(parts))]
        series = []
        for _ in range(min(count, len(parts))):
            for n in range(1, len(parts)):
                parts[n] = parts[n] + parts[n - 1] * point.numerator
                if point.generators:
                    parts[n] = self.tower.reduced(parts[n])
            numerator, denominator = parts.pop(), dict(polynomial.denominator)
            for f, n in point.denominator.items():
                denominator[f] = denominator.get(f, 0) + n * len(parts)
            series.append(self.in_lowest_terms(numerator, denominator))
        return series + [self.zero] * (count - len(series))


@lru_cache(maxsize=4096)
def factored(expr: Expr) -> Expr:
    """The expression as a field writes it: in factors, or multiplied out if a number."""
    if expr.is_Atom:
        return expr
    field = Field(sympy.ordered(x for x in expr.free_symbols if x.is_Symbol))
    value = field.value(expr)
    return sympy.S.Zero if field.is_zero(value) else value.expr


def _product_of(factors: list[Any], count_terms: Callable[[Any], int]) -> Any:
    """The product of the factors; `TooLargeError` once a partial product has too many terms.

    An estimate in advance would be far too high.
    """
    product = factors[0]
    for factor in factors[1:]:
        check_terms(count_terms(product), "a product of polynomials")
        product = product * factor
    return product


def _has_one_form(value: RationalFunction) -> bool:
    """Whether the element is in a canonical form: no two different such elements are equal."""
    is_independent = all(generator.is_independent for generator in value.generators)
    return is_independent and not any(factor.generators for factor in value.denominator)


def _sampled(expr: Expr, attempt: int) -> complex:
    """The expression as a double at a generic point; nan if it has no value there."""
    try:
        return complex(value_at(expr, sample_point(expr.free_symbols, attempt), 15))
    except (TypeError, TooLargeError):  # an undefined function, or one past our limits
        return complex("nan")
