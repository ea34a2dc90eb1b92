"""Rational functions, interned so that equality is identity and every result can be cached.

One with rational coefficients is a polynomial over powers of irreducible polynomials. Any other,
with algebraic numbers, roots of parameters or the like in it, is held as a SymPy expression.
"""

import cmath
from collections import Counter
from collections.abc import Iterable
from functools import cache
from math import comb, prod
from typing import Any

import sympy
from sympy import Add, Expr, Mul, Rational, Symbol

from ..exact.algebraic import coefficients, factored_form
from ..exact.number_fields import polynomial_form
from ..exact.sampling import sample_point, value_at
from ..exact.zero import is_zero
from ..words.limits import check_terms
from .rings import Number, PolynomialWriter, Ring, RingPolynomial, rational

MAX_DEGREE = 200

FactorPowers = dict["Element", int]


class Element:
    """`top` over the product of the `bottom`, in lowest terms; or, if `top` is None, `expr`."""

    __slots__ = ("_expr", "bottom", "field", "symbols", "top")

    def __init__(
        self, field: "Field", top: RingPolynomial, bottom: FactorPowers, expr: Any = None
    ) -> None:
        self.field, self.top, self.bottom, self._expr = field, top, bottom, expr
        if top is None:
            self.symbols = frozenset(expr.free_symbols)
        else:
            used = frozenset(x for x, n in zip(field.symbols, top.degrees()) if n > 0)
            self.symbols = used.union(*(factor.symbols for factor in bottom))

    @property
    def is_plain(self) -> bool:
        """Whether it is a rational function with rational coefficients."""
        return self.top is not None

    @property
    def expr(self) -> Expr:
        if self._expr is None:
            self._expr = self.field.written(self)
        return self._expr

    def __add__(self, other: "Element") -> "Element":
        return self.field.combination([(1, self), (1, other)])

    def __sub__(self, other: "Element") -> "Element":
        return self.field.difference(self, other)

    def __neg__(self) -> "Element":
        return self.field.difference(self.field.zero, self)

    def __mul__(self, other: Any) -> "Element":
        return self.field.product(self, self.field.coerced(other))

    __rmul__ = __mul__

    def __truediv__(self, other: "Element") -> "Element":
        return self.field.product(self, self.field.power(other, -1))

    def __pow__(self, n: int) -> "Element":
        return self.field.power(self, n)


def as_rational(number: Any) -> Number:
    """From any kind of fraction. A whole number becomes an int, which is the fastest."""
    p, q = int(number.numerator), int(number.denominator)
    return p if q == 1 else rational(p, q)


def sympy_rational(number: Number) -> Rational:
    return Rational(int(number.numerator), int(number.denominator))


class Field:
    """The values of one call of a public function, and its caches."""

    def __init__(self, symbols: Iterable[Symbol]) -> None:
        self.symbols = tuple(symbols)
        self.ring = Ring(len(self.symbols) or 1)
        self._positions = {x: k for k, x in enumerate(self.symbols)}
        self._interned: dict[Any, list[Element]] = {}
        self._others: dict[Expr, Element] = {}
        self._samples: dict[Element, complex] = {}
        self._unsampled: list[Element] = []
        self.value, self.plain = cache(self._value), cache(self._plain)
        self.product, self.power = cache(self._product), cache(self._power)
        self.difference = cache(lambda a, b: self.combination([(1, a), (-1, b)]))
        self.split, self.factors = cache(self._split), cache(self._factors)
        self.canonical, self.leading = cache(self._canonical), cache(self._leading)
        self.coefficients, self.at_some_point = cache(self._coefficients), cache(self._at_point)
        writer = PolynomialWriter(self.symbols)
        self._written_factor = cache(lambda factor: writer.primitive(factor.top))
        self.zero, self.one, self.minus_one = (self.canonical(self.coerced(n)) for n in (0, 1, -1))

    def coerced(self, number: Any) -> Element:
        if isinstance(number, Element):
            return number
        return self.interned(self.ring.constant(as_rational(number)), {})

    def interned(self, top: RingPolynomial, bottom: FactorPowers) -> Element:
        bottom = {factor: n for factor, n in bottom.items() if n} if top else {}
        key = self.ring.fingerprint(top), frozenset(bottom.items())
        known = self._interned.setdefault(key, [])
        for value in known:
            if value.top == top:
                return value
        known.append(Element(self, top, bottom))
        return known[-1]

    def _value(self, expr: Expr) -> Element:
        if (value := self.plain(expr)) is not None:
            return value
        expr = polynomial_form(expr) if expr.is_number else factored_form(expr)
        return self.plain(expr) or self._other(expr)

    def _other(self, expr: Expr) -> Element:
        if expr not in self._others:
            self._others[expr] = Element(self, None, {}, expr)
        return self._others[expr]

    def _plain(self, expr: Expr) -> Element | None:
        """The value, if the expression shows it to be plain."""
        if (top := self._polynomial(expr)) is not None:
            return self.interned(top, {})
        if expr.is_Pow and expr.exp.is_Integer and abs(expr.exp.p) <= MAX_DEGREE:
            base = self.plain(expr.base)
            return base and base**expr.exp.p
        if not (expr.is_Add or expr.is_Mul) or not all(map(self.plain, expr.args)):
            return None
        parts: list[Any] = list(map(self.plain, expr.args))
        if expr.is_Mul:
            return prod(parts, start=self.one)
        return self.combination((1, part) for part in parts)

    def _polynomial(self, expr: Expr) -> RingPolynomial | None:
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
        return sum(parts[1:], parts[0]) if expr.is_Add else prod(parts[1:], start=parts[0])

    def written(self, value: Element) -> Expr:
        """A plain value as `factored_form` writes it."""
        if not value.top:
            return sympy.S.Zero
        number, powers = sympy_rational(self.ring.leading_coefficient(value.top)), []
        for factor, n in self.factors(value).items():
            scale, expr = self._written_factor(factor)
            number /= scale**n
            powers.append(expr**n)
        return Mul(number, *powers)

    def expanded(self, factor: Element) -> Expr:
        """A factor as a message shows it."""
        return self._written_factor(factor)[1] if factor.is_plain else factor.expr

    def combination(self, terms: Iterable[tuple[Number, Element]]) -> Element:
        """The sum of number * value."""
        tops: dict[frozenset[tuple[Element, int]], RingPolynomial] = {}
        others = []
        for number, value in terms:
            if value.is_plain:
                key = frozenset(value.bottom.items())
                tops[key] = tops[key] + value.top * number if key in tops else value.top * number
            else:
                others.append(sympy_rational(number) * value.expr)
        parts = [(top, dict(key)) for key, top in tops.items() if top]
        while len(parts) > 1:  # in pairs, so that the denominators grow slowly
            parts = [_sum(*parts[k : k + 2]) for k in range(0, len(parts), 2)]
        top, bottom = parts[0] if parts else (self.ring.constant(0), {})
        total = self.interned(self._cancelled(top, bottom), bottom)
        return self.value(Add(total.expr, *others)) if others else total

    def _cancelled(self, top: RingPolynomial, bottom: FactorPowers) -> RingPolynomial:
        """The numerator in lowest terms. The `bottom` is changed to match."""
        if top and not any(top.degrees()):
            return top
        for factor in bottom if top else ():
            while bottom[factor] and (rest := self.ring.quotient(top, factor.top)) is not None:
                top = rest
                bottom[factor] -= 1
        return top

    def _product(self, a: Element, b: Element) -> Element:
        if a is self.one or b is self.one:
            return b if a is self.one else a
        if not (a.is_plain and b.is_plain):
            return self.value(a.expr * b.expr)
        left, right = dict(a.bottom), dict(b.bottom)
        top = self._cancelled(a.top, right) * self._cancelled(b.top, left)
        return self.interned(top, left | {f: n + left.get(f, 0) for f, n in right.items()})

    def _power(self, value: Element, n: int) -> Element:
        if n == 0:
            return self.one
        if not value.is_plain:
            return self.value(value.expr**n)
        if n > 0:
            return self.interned(_raised(value.top, n), {f: m * n for f, m in value.bottom.items()})
        if not value.top:
            raise ValueError("a denominator is zero")
        top = self.ring.constant(self.ring.leading_coefficient(value.top) ** n)
        top = prod((_raised(f.top, -m * n) for f, m in value.bottom.items()), start=top)
        return self.interned(top, {f: -m * n for f, m in self.factors(value).items() if m > 0})

    def _split(self, value: Element) -> tuple[Number, Element]:
        """A rational factor, and the rest, which is the same for all multiples of the value."""
        if not value.is_plain:
            number, rest = value.expr.as_coeff_Mul(rational=True)
            return as_rational(number), self._other(rest)
        if not value.top:
            return 0, self.one
        number = self.ring.leading_coefficient(value.top)
        return as_rational(number), self.interned(value.top * (1 / number), value.bottom)

    def _factors(self, value: Element) -> FactorPowers:
        """The factors that hold symbols, with their exponents. Plain ones are irreducible."""
        powers: Counter[Element] = Counter()
        if not value.is_plain:
            for part in Mul.make_args(value.expr):
                base, n = part.args if part.is_Pow and part.exp.is_Integer else (part, 1)
                plain = self.plain(base)
                for factor, m in self.factors(plain).items() if plain else [(self._other(base), 1)]:
                    powers[factor] += m * int(n)
        elif value.symbols:
            monic = self.split(self.interned(value.top, {}))[1]
            if monic is not value:
                return self.factors(monic) | {f: -n for f, n in value.bottom.items()}
            for polynomial, n in self.ring.factors(value.top):
                powers[self.split(self.interned(polynomial, {}))[1]] += n
        return {factor: n for factor, n in powers.items() if n and factor.symbols}

    def _at_point(self, value: Element) -> Number:
        """A plain value at the sample point."""
        sample = sample_point(self.symbols).values()
        point = [rational(*map(int, abs(number).as_numer_denom())) for number in sample]
        bottom = prod(self.at_some_point(f) ** n for f, n in value.bottom.items())
        return value.top(*point) / bottom

    def _canonical(self, value: Element) -> Element:
        """The same object for all that are equal, even by a relation between algebraic numbers."""
        if value.is_plain and not self._samples:
            self._unsampled.append(value)
            return value
        while self._unsampled:
            earlier = self._unsampled.pop()
            self._samples[earlier] = _sampled(earlier.expr)
        # A value at a sample point only picks the candidates; equality is decided exactly.
        sample = _sampled(value.expr)
        for other, known in self._samples.items():
            is_close = cmath.isclose(sample, known, abs_tol=1e-12)
            may_be_equal = is_close and not (value.is_plain and other.is_plain)
            if may_be_equal and is_zero(value.expr - other.expr):
                return other
        self._samples[value] = sample
        return value

    def denominator(self, value: Element, *symbols: Symbol) -> FactorPowers:
        """Those of its factors that hold any of the symbols."""
        powers = value.bottom if value.is_plain else {f: -n for f, n in self.factors(value).items()}
        return {f: n for f, n in powers.items() if n > 0 and not f.symbols.isdisjoint(symbols)}

    def fraction(self, value: Element, x: Symbol) -> tuple[Element, FactorPowers]:
        """A numerator that is a polynomial in x, and the factors of the denominator that hold x."""
        bottom = self.denominator(value, x)
        if not value.is_plain:
            return prod((f**n for f, n in bottom.items()), start=value), bottom
        rest = {f: n for f, n in value.bottom.items() if f not in bottom}
        return self.interned(value.top, rest), bottom

    def _coefficients(self, polynomial: Element, x: Symbol) -> list[Element]:
        """Those of the powers of x, from the constant one up to the last that is not zero."""
        if not polynomial.is_plain:
            top, bottom = polynomial.expr.as_numer_denom()
            return [self.value(c / bottom) for c in coefficients(top, x)]
        if x not in polynomial.symbols:
            return [polynomial] if polynomial.top else []
        parts = self.ring.coefficients(polynomial.top, self._positions[x])
        bottoms = (dict(polynomial.bottom) for _ in parts)
        return [self.interned(self._cancelled(p, b), b) for p, b in zip(parts, bottoms)]

    def _leading(self, value: Element, x: Symbol) -> tuple[int, Element]:
        """The k and c of value = c x**k + ..., which must not be zero."""
        if x not in value.symbols:
            return 0, value
        top, bottom = self.fraction(value, x)
        order, result = 0, self.one
        for part, n in ((top, 1), *((f, -m) for f, m in bottom.items())):
            k, c = next(t for t in enumerate(self.coefficients(part, x)) if t[1] is not self.zero)
            order, result = order + k * n, result * c**n
        return order, self.canonical(result)

    def taylor(self, polynomial: Element, x: Symbol, point: Element, count: int) -> list[Element]:
        """The coefficients of (x - point)**k, for k below `count`."""
        if not (polynomial.is_plain and point.is_plain):
            terms = list(enumerate(c.expr for c in self.coefficients(polynomial, x)))
            sums = (
                Add(*(comb(n, k) * c * point.expr ** (n - k) for n, c in terms[k:]))
                for k in range(count)
            )
            return list(map(self.value, sums))
        parts = self.ring.coefficients(polynomial.top, self._positions[x])
        q = prod((f.top**n for f, n in point.bottom.items()), start=self.one.top)
        # For the point p/q, Horner's scheme runs on q**degree * polynomial(t/q) at t = p.
        parts = [c * q**n for n, c in enumerate(reversed(parts))]
        series = []
        for _ in range(min(count, len(parts))):
            for n in range(1, len(parts)):
                parts[n] = parts[n] + parts[n - 1] * point.top
            top, bottom = parts.pop(), dict(polynomial.bottom)
            bottom |= {f: bottom.get(f, 0) + n * len(parts) for f, n in point.bottom.items()}
            series.append(self.interned(self._cancelled(top, bottom), bottom))
        return series + [self.zero] * (count - len(series))


def _raised(base: RingPolynomial, n: int) -> RingPolynomial:
    if n > 2 and len(base) > 1:
        dense = prod(n * int(degree) + 1 for degree in base.degrees())
        check_terms(min(dense, comb(len(base) + n - 1, n)), "a power of a polynomial")
    return base**n


def _sum(*fractions: tuple[RingPolynomial, FactorPowers]) -> tuple[RingPolynomial, FactorPowers]:
    common: FactorPowers = {}
    for _, bottom in fractions:
        common |= {f: n for f, n in bottom.items() if n > common.get(f, 0)}
    tops = [
        prod((f.top ** (n - m) for f, n in common.items() if n > (m := b.get(f, 0))), start=top)
        for top, b in fractions
    ]
    return sum(tops[1:], tops[0]), common


def _sampled(expr: Expr) -> complex:
    try:
        return complex(value_at(expr, sample_point(expr.free_symbols), 15))
    except (TypeError, ValueError):
        return complex("nan")
