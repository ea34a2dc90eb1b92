"""Rational functions, interned so that equality is identity and every result can be cached.

One with rational coefficients is a polynomial over powers of irreducible polynomials. Any other,
with algebraic numbers, roots of parameters or the like in it, is held as a SymPy expression.
"""

import cmath
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache
from math import comb, prod
from typing import Any

import sympy
from sympy import Add, Expr, Mul, Rational, Symbol

from ..errors import DivergenceError, TooLargeError
from ..exact.algebraic import coefficients, factored_form
from ..exact.number_fields import polynomial_form
from ..exact.sampling import sample_point, value_at
from ..exact.zero import is_zero
from ..words.limits import check_terms
from .rings import Number, PolynomialWriter, Ring, RingPolynomial, rational
from .sparse import terms_of_power

# A higher power stays a SymPy expression, and is refused in a variable: each root is followed on
# its own, and SymPy's factoring is dense.
MAX_DEGREE = 200

# Irreducible factors with their exponents.
FactorPowers = dict["RationalFunction", int]


class RationalFunction:
    """An element of a `Field`: `numerator` over the product of the powers in `denominator`.

    That fraction is in lowest terms, and its factors are monic and irreducible. If a coefficient is
    not rational, `numerator` is None and `expr` alone holds the value.
    """

    __slots__ = ("_expr", "denominator", "field", "numerator", "symbols")

    def __init__(
        self, field: "Field", numerator: RingPolynomial, denominator: FactorPowers, expr: Any = None
    ) -> None:
        self.field, self._expr = field, expr
        self.numerator, self.denominator = numerator, denominator
        if numerator is None:
            self.symbols = frozenset(expr.free_symbols)
        else:
            used = frozenset(x for x, n in zip(field.symbols, numerator.degrees()) if n > 0)
            self.symbols = used.union(*(factor.symbols for factor in denominator))

    @property
    def is_over_rationals(self) -> bool:
        """Whether all its coefficients are rational numbers."""
        return self.numerator is not None

    @property
    def expr(self) -> Expr:
        """The function as a factored SymPy expression."""
        if self._expr is None:
            self._expr = self.field.written(self)
        return self._expr

    def __add__(self, other: "RationalFunction") -> "RationalFunction":
        return self.field.combination([(1, self), (1, other)])

    def __sub__(self, other: "RationalFunction") -> "RationalFunction":
        return self.field.difference(self, other)

    def __neg__(self) -> "RationalFunction":
        return self.field.difference(self.field.zero, self)

    def __mul__(self, other: Any) -> "RationalFunction":
        return self.field.product(self, self.field.coerced(other))

    __rmul__ = __mul__

    def __truediv__(self, other: "RationalFunction") -> "RationalFunction":
        return self.field.product(self, self.field.power(other, -1))

    def __pow__(self, n: int) -> "RationalFunction":
        return self.field.power(self, n)


def as_rational(number: Any) -> Number:
    """Any fraction as a `Number`. A whole one becomes an int, which is the fastest."""
    p, q = int(number.numerator), int(number.denominator)
    return p if q == 1 else rational(p, q)


def sympy_rational(number: Number) -> Rational:
    """A `Number` as SymPy's ``Rational``."""
    return Rational(int(number.numerator), int(number.denominator))


class Field:
    """The field of rational functions in some symbols, with one object for each element.

    A method such as `_value` is called as `value`, through a cache. A field serves one call of a
    public function, and its caches go with it.
    """

    def __init__(self, symbols: Iterable[Symbol]) -> None:
        self.symbols = tuple(symbols)
        self.ring = Ring(len(self.symbols) or 1)
        self._positions = {x: k for k, x in enumerate(self.symbols)}
        self._interned: dict[Any, list[RationalFunction]] = {}
        self._others: dict[Expr, RationalFunction] = {}
        self._samples: dict[RationalFunction, complex] = {}
        self._unsampled: list[RationalFunction] = []
        self.value, self.over_rationals = cache(self._value), cache(self._over_rationals)
        self.product, self.power = cache(self._product), cache(self._power)
        self.difference = cache(lambda a, b: self.combination([(1, a), (-1, b)]))
        self.split, self.factors = cache(self._split), cache(self._factors)
        self.canonical, self.leading = cache(self._canonical), cache(self._leading)
        self.coefficients, self.at_some_point = cache(self._coefficients), cache(self._at_point)
        writer = PolynomialWriter(self.symbols)
        self._written_factor = cache(lambda factor: writer.primitive(factor.numerator))
        self.zero, self.one, self.minus_one = (self.canonical(self.coerced(n)) for n in (0, 1, -1))

    def coerced(self, number: Any) -> RationalFunction:
        """A rational number as an element of the field; an element is returned as it is."""
        if isinstance(number, RationalFunction):
            return number
        return self.interned(self.ring.constant(as_rational(number)), {})

    def interned(self, numerator: RingPolynomial, denominator: FactorPowers) -> RationalFunction:
        """The one object for a fraction that is in lowest terms."""
        denominator = {factor: n for factor, n in denominator.items() if n} if numerator else {}
        key = self.ring.fingerprint(numerator), frozenset(denominator.items())
        known = self._interned.setdefault(key, [])
        for value in known:
            if value.numerator == numerator:
                return value
        known.append(RationalFunction(self, numerator, denominator))
        return known[-1]

    def _value(self, expr: Expr) -> RationalFunction:
        """The element that a SymPy expression stands for."""
        if (value := self.over_rationals(expr)) is not None:
            return value
        expr = polynomial_form(expr) if expr.is_number else factored_form(expr)
        return self.over_rationals(expr) or self._other(expr)

    def _other(self, expr: Expr) -> RationalFunction:
        """The one object for an expression whose coefficients are not all rational."""
        if expr not in self._others:
            self._others[expr] = RationalFunction(self, None, {}, expr)
        return self._others[expr]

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
            return None if base is None else _raised(base, expr.exp.p)
        parts: list[Any] = []
        for argument in expr.args:
            parts.append(self._polynomial(argument))
            if parts[-1] is None:
                return None
        return sum(parts[1:], parts[0]) if expr.is_Add else _product_of(parts, len)

    def written(self, value: RationalFunction) -> Expr:
        """An element over the rationals as the expression that `factored_form` would give."""
        if not value.numerator:
            return sympy.S.Zero
        number, powers = sympy_rational(self.ring.leading_coefficient(value.numerator)), []
        for factor, n in self.factors(value).items():
            scale, expr = self._written_factor(factor)
            number /= scale**n
            powers.append(expr**n)
        return Mul(number, *powers)

    def expanded(self, factor: RationalFunction) -> Expr:
        """An irreducible factor as an expression with whole coefficients, for a message."""
        return self._written_factor(factor)[1] if factor.is_over_rationals else factor.expr

    def combination(self, terms: Iterable[tuple[Number, RationalFunction]]) -> RationalFunction:
        """The sum of number * value over the pairs."""
        numerators: dict[frozenset[tuple[RationalFunction, int]], RingPolynomial] = {}
        others = []
        for number, value in terms:
            if value.is_over_rationals:
                key = frozenset(value.denominator.items())
                term = value.numerator * number
                numerators[key] = numerators[key] + term if key in numerators else term
            else:
                others.append(sympy_rational(number) * value.expr)
        parts = [(numerator, dict(key)) for key, numerator in numerators.items() if numerator]
        while len(parts) > 1:  # in pairs, so that the denominators grow slowly
            parts = [_sum(*parts[k : k + 2]) for k in range(0, len(parts), 2)]
        numerator, denominator = parts[0] if parts else (self.ring.constant(0), {})
        total = self.interned(self._cancelled(numerator, denominator), denominator)
        return self.value(Add(total.expr, *others)) if others else total

    def _cancelled(self, numerator: RingPolynomial, denominator: FactorPowers) -> RingPolynomial:
        """The numerator after cancelling against the denominator, which is changed to match."""
        if numerator and not any(numerator.degrees()):
            return numerator
        for factor in denominator if numerator else ():
            while denominator[factor]:
                if (rest := self.ring.quotient(numerator, factor.numerator)) is None:
                    break
                numerator = rest
                denominator[factor] -= 1
        return numerator

    def _product(self, a: RationalFunction, b: RationalFunction) -> RationalFunction:
        if a is self.one or b is self.one:
            return b if a is self.one else a
        if not (a.is_over_rationals and b.is_over_rationals):
            return self.value(a.expr * b.expr)
        left, right = dict(a.denominator), dict(b.denominator)
        numerator = self._cancelled(a.numerator, right) * self._cancelled(b.numerator, left)
        return self.interned(numerator, left | {f: n + left.get(f, 0) for f, n in right.items()})

    def _power(self, value: RationalFunction, n: int) -> RationalFunction:
        if n == 0:
            return self.one
        if not value.is_over_rationals:
            return self.value(value.expr**n)
        below = value.denominator.items()
        if n > 0:
            return self.interned(_raised(value.numerator, n), {f: m * n for f, m in below})
        if not value.numerator:
            raise DivergenceError("a denominator is zero")
        number = self.ring.constant(self.ring.leading_coefficient(value.numerator) ** n)
        denominator = {f: -m * n for f, m in self.factors(value).items() if m > 0}
        numerator = prod((_raised(f.numerator, -m * n) for f, m in below), start=number)
        return self.interned(numerator, denominator)

    def _split(self, value: RationalFunction) -> tuple[Number, RationalFunction]:
        """The value as a rational number times a rest that all its rational multiples share."""
        if not value.is_over_rationals:
            number, rest = value.expr.as_coeff_Mul(rational=True)
            return as_rational(number), self._other(rest)
        if not value.numerator:
            return 0, self.one
        number = self.ring.leading_coefficient(value.numerator)
        return as_rational(number), self.interned(value.numerator * (1 / number), value.denominator)

    def _factors(self, value: RationalFunction) -> FactorPowers:
        """The factors that hold symbols, with exponents. Those over Q are irreducible."""
        powers: Counter[RationalFunction] = Counter()
        if not value.is_over_rationals:
            for part in Mul.make_args(value.expr):
                base, n = part.args if part.is_Pow and part.exp.is_Integer else (part, 1)
                known = self.over_rationals(base)
                for factor, m in self.factors(known).items() if known else [(self._other(base), 1)]:
                    powers[factor] += m * int(n)
        elif value.symbols:
            monic = self.split(self.interned(value.numerator, {}))[1]
            if monic is not value:
                return self.factors(monic) | {f: -n for f, n in value.denominator.items()}
            for polynomial, n in self.ring.factors(value.numerator):
                powers[self.split(self.interned(polynomial, {}))[1]] += n
        return {factor: n for factor, n in powers.items() if n and factor.symbols}

    def _at_point(self, value: RationalFunction) -> Number:
        """The exact value of an element over the rationals, at a generic point."""
        sample = sample_point(self.symbols).values()
        point = [rational(*map(int, abs(number).as_numer_denom())) for number in sample]
        denominator = prod(self.at_some_point(f) ** n for f, n in value.denominator.items())
        return value.numerator(*point) / denominator

    def _canonical(self, value: RationalFunction) -> RationalFunction:
        """One representative of all equal elements, even those equal by algebraic relations."""
        if value.is_over_rationals and not self._samples:
            self._unsampled.append(value)
            return value
        while self._unsampled:
            earlier = self._unsampled.pop()
            self._samples[earlier] = _sampled(earlier.expr)
        # Doubles at a sample point only pick the candidates, so a loose tolerance is harmless.
        sample = _sampled(value.expr)
        for other, known in self._samples.items():
            is_close = cmath.isclose(sample, known, abs_tol=1e-12)
            may_be_equal = is_close and not (value.is_over_rationals and other.is_over_rationals)
            if may_be_equal and is_zero(value.expr - other.expr):
                return other
        self._samples[value] = sample
        return value

    def denominator(self, value: RationalFunction, *symbols: Symbol) -> FactorPowers:
        """The factors of the value's denominator that hold any of the symbols."""
        powers = value.denominator
        if not value.is_over_rationals:
            powers = {f: -n for f, n in self.factors(value).items()}
        return {f: n for f, n in powers.items() if n > 0 and not f.symbols.isdisjoint(symbols)}

    def fraction(self, value: RationalFunction, x: Symbol) -> tuple[RationalFunction, FactorPowers]:
        """The value as a polynomial in x, and the factors holding x by which that is divided."""
        denominator = self.denominator(value, x)
        if not value.is_over_rationals:
            return prod((f**n for f, n in denominator.items()), start=value), denominator
        rest = {f: n for f, n in value.denominator.items() if f not in denominator}
        return self.interned(value.numerator, rest), denominator

    def _coefficients(self, polynomial: RationalFunction, x: Symbol) -> list[RationalFunction]:
        """The coefficients of x**0, x**1, ..., up to the last that is not zero."""
        if not polynomial.is_over_rationals:
            numerator, denominator = polynomial.expr.as_numer_denom()
            return [self.value(c / denominator) for c in coefficients(numerator, x)]
        if x not in polynomial.symbols:
            return [polynomial] if polynomial.numerator else []
        parts = self.ring.coefficients(polynomial.numerator, self._positions[x])
        denominators = (dict(polynomial.denominator) for _ in parts)
        return [self.interned(self._cancelled(p, b), b) for p, b in zip(parts, denominators)]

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
        if not (polynomial.is_over_rationals and point.is_over_rationals):
            terms = list(enumerate(c.expr for c in self.coefficients(polynomial, x)))
            sums = (
                Add(*(comb(n, k) * c * point.expr ** (n - k) for n, c in terms[k:]))
                for k in range(count)
            )
            return list(map(self.value, sums))
        parts = self.ring.coefficients(polynomial.numerator, self._positions[x])
        q = prod((f.numerator**n for f, n in point.denominator.items()), start=self.one.numerator)
        # For the point p/q, Horner's scheme runs on q**degree * polynomial(t/q) at t = p.
        parts = [c * q**n for n, c in enumerate(reversed(parts))]
        series = []
        for _ in range(min(count, len(parts))):
            for n in range(1, len(parts)):
                parts[n] = parts[n] + parts[n - 1] * point.numerator
            numerator, denominator = parts.pop(), dict(polynomial.denominator)
            for f, n in point.denominator.items():
                denominator[f] = denominator.get(f, 0) + n * len(parts)
            series.append(self.interned(self._cancelled(numerator, denominator), denominator))
        return series + [self.zero] * (count - len(series))


def _product_of(factors: list[Any], count_terms: Callable[[Any], int]) -> Any:
    """The product, refused once a part of it is too long. An estimate would be far too high."""
    product = factors[0]
    for factor in factors[1:]:
        check_terms(count_terms(product), "a product of polynomials")
        product = product * factor
    return product


def _raised(base: RingPolynomial, n: int) -> RingPolynomial:
    """base**n, refused beforehand if it could be too long."""
    if n > 2 and len(base) > 1:
        dense = prod(n * int(degree) + 1 for degree in base.degrees())
        check_terms(min(dense, terms_of_power(len(base), n)), "a power of a polynomial")
    return base**n


def _sum(*fractions: tuple[RingPolynomial, FactorPowers]) -> tuple[RingPolynomial, FactorPowers]:
    """The sum of fractions over their least common denominator, with nothing cancelled."""
    common: FactorPowers = {}
    for _, denominator in fractions:
        common |= {f: n for f, n in denominator.items() if n > common.get(f, 0)}
    numerators = []
    for numerator, own in fractions:
        missing = (f.numerator ** (n - m) for f, n in common.items() if n > (m := own.get(f, 0)))
        numerators.append(prod(missing, start=numerator))
    return sum(numerators[1:], numerators[0]), common


def _sampled(expr: Expr) -> complex:
    """The expression as a double at a generic point; nan if it has no value there."""
    try:
        return complex(value_at(expr, sample_point(expr.free_symbols), 15))
    except (TypeError, TooLargeError):  # an undefined function, or one past our limits
        return complex("nan")
