"""Logarithms of algebraic numbers: split into primes, and freed of linear relations."""

from functools import lru_cache

import sympy
from sympy import Add, Expr, I, Mul, Rational, count_ops, default_sort_key, expand_log, log, pi

from ..exact.integer_relations import integer_relation, to_fixed_point
from ..exact.primes import prime_factors
from ..exact.sampling import at_sample, sample_point, value_at
from ..exact.signs import is_negative, is_positive, sign_of_part
from ..exact.values import is_misleading
from ..exact.zero import is_zero
from ..functions.goncharov import G
from ..numeric.context import sympy_lock
from ..polys.field import factored

# Angles are tried in units of pi/24: those of all roots of unity made of I, sqrt(2) and sqrt(3).
_ANGLES = 24
# The limits of the search for relations, which is quick and whose proof is quick within them.
_MAX_INDEPENDENT = 16
_MAX_DEGREE = 16
_EXPONENT_BITS = 8


def logarithm(z: Expr, side: int = 1) -> Expr:
    """log(z + side * i0), split as far as the signs of the factors are known."""
    if z.is_number:
        # A sum of fractions may cancel further than evalf follows it inside a logarithm.
        numerator, denominator = map(sympy.expand, z.as_numer_denom())
        if z.is_Add and denominator.is_Add:
            z = min(numerator / denominator, z, key=sympy.count_ops)
        is_radical = all(power.exp.is_Rational for power in z.atoms(sympy.Pow))
        if is_radical and (norm := factored(z * sympy.conjugate(z))).is_Rational:
            with sympy_lock:
                angle = float(sympy.arg(z.evalf(20)) / pi)
            turns = Rational(round(_ANGLES * angle), _ANGLES)
            if is_zero(z**2 - norm * sympy.expand_complex(sympy.exp(2 * I * pi * turns))):
                modulus = Add(*(n * log(p) for p, n in prime_factors(norm).items())) / 2
                return modulus + I * pi * (side if abs(turns) == 1 else turns)
        # No later search finds the relation between log(z) and log(-z) for a transcendental z.
        if z.has(sympy.exp, sympy.NumberSymbol) and sign_of_part(z, False) < 0:
            return logarithm(factored(-z)) + (sign_of_part(z, True) or side) * I * pi
    if is_negative(z):
        return logarithm(-z) + side * I * pi
    if side == -1:
        return -logarithm(factored(1 / z))
    number, rest = z.as_coeff_Mul(rational=True)
    if abs(number) != 1 and not rest.is_Add:
        return logarithm(abs(number)) + logarithm(sympy.sign(number) * rest)
    if z.is_number:
        return G([0], z)
    # SymPy would rewrite the logarithm of a misleading factor, perhaps to the wrong side.
    misleading, others = sympy.sift(Mul.make_args(z), is_misleading, binary=True)
    if misleading and is_positive(Mul(*others)):
        return G([0], Mul(*misleading)) + logarithm(Mul(*others))
    return log(z) if misleading else expand_log(log(z))


@lru_cache(maxsize=256)
def independent_logarithms(logarithms: frozenset[Expr]) -> dict[Expr, Expr]:
    """These logarithms of numbers in terms of I*pi, those of primes, and the simplest of the rest.

    A relation is guessed from digits, and then proved by multiplying out the arguments.
    """
    algebraic = [f for f in logarithms if _is_short_radical(f.args[0]) and not is_zero(f.args[0])]
    values = {f: logarithm(f.args[0]) for f in algebraic if f.args[0].is_Rational}
    others = [f for f in algebraic if f not in values]
    if not others:
        return values
    primes = {f.args[0] for value in values.values() for f in value.atoms(log)}
    for f in others:
        polynomial = sympy.minimal_polynomial(f.args[0], polys=True)
        primes.update(map(Rational, prime_factors(polynomial.LC() * polynomial.TC())))
    independent = [sympy.S.NegativeOne, *sorted(primes)[:_MAX_INDEPENDENT]]
    others.sort(key=lambda f: (count_ops(f), str(f).count("-"), default_sort_key(f)))
    for f in others:
        exponents = multiplicative_relation([f.args[0], *independent])
        if exponents is not None:
            terms = (n * log(z) for n, z in zip(exponents[1:], independent))
            values[f] = -Add(*terms) / exponents[0]
        elif len(independent) < _MAX_INDEPENDENT:
            values[f] = f
            independent.append(f.args[0])
    return values


def _is_short_radical(z: Expr) -> bool:
    """Whether a number is made of rationals and I, by arithmetic and a few roots."""
    powers = [p for p in z.atoms(sympy.Pow) if not p.exp.is_Integer]
    nodes = sympy.preorder_traversal(z)
    return (
        all(x.is_Rational or x is I or x.is_Add or x.is_Mul or x.is_Pow for x in nodes)
        and all(p.exp.is_Rational for p in powers)
        and sympy.prod({(p.base, p.exp.q): p.exp.q for p in powers}.values()) <= _MAX_DEGREE
    )


def multiplicative_relation(factors: list[Expr]) -> list[int] | None:
    """Integers n, the first not zero, with sum(n[i] * log(factors[i])) = 0; or None.

    The logarithms of all but the first factor must be independent. With symbols, the product of the
    powers is 1 everywhere, and the logarithms add up to 0 at a sample point.
    """
    # With 64 bits to spare, a relation is not found by chance.
    bits = 64 + _EXPONENT_BITS * len(factors)
    numbers = (at_sample(z, sample_point(z.free_symbols)) for z in factors)
    exponents = integer_relation([_mixed_parts(z, bits) for z in numbers], bits)
    if exponents is None or max(map(abs, exponents)) >> _EXPONENT_BITS:
        return None
    # With this the sum is a multiple of 2*pi*I, and the digits have shown which.
    left, right = (
        Mul(*(z ** (sign * n) for z, n in zip(factors, exponents) if sign * n > 0))
        for sign in (1, -1)
    )
    return exponents if is_zero(left - right) else None


@lru_cache(maxsize=1024)
def _mixed_parts(z: Expr, bits: int) -> int:
    """log|z| + e arg(z), in units of 2**-bits.

    Since e is transcendental, a relation among these numbers is one among both parts.
    """
    digits = bits // 3 + 10
    x, y = value_at(z, {}, digits).as_real_imag()
    side = sign_of_part(z, True)
    angle = (side or 1) * sympy.atan2(abs(y) if side else 0, x)
    return to_fixed_point((log(x**2 + y**2) / 2 + sympy.E * angle).evalf(digits), bits)
