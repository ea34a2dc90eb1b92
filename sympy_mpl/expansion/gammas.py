"""Gamma functions at integers and half-integers plus multiples of eps."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy
from sympy import EulerGamma, Expr, Mul, Symbol, gamma, log

from ..errors import TooLargeError
from ..integration.variables import value_and_slope
from .coefficient_ring import CoefficientRing
from .context import outside_the_class
from .laurent_series import LaurentSeries, exp_series

# A round number, as high as the limit on weight: each integer step between an argument, a pole or a
# limit and the origin adds a factor or a term.
MAX_SHIFT = 1000
GAMMA_FUNCTIONS = (gamma, sympy.beta, sympy.factorial, sympy.binomial, sympy.rf, sympy.ff)


def check_shift(steps: Any, part: Any) -> None:
    """Refuse a part that lies more than `MAX_SHIFT` integer steps from 0."""
    if abs(steps) > MAX_SHIFT:
        raise TooLargeError(f"{part} is {abs(steps)} steps from 0; the limit is {MAX_SHIFT}")


def half_integer_parts(z: Expr, eps: Symbol, part: Expr) -> tuple[Expr, Expr]:
    """The a and b of z = a + b*eps, where 2*a must be an integer. Errors name `part`."""
    parts = value_and_slope(z, eps)
    if parts is None or not (2 * parts[0]).is_Integer:
        multiple = f" plus a multiple of {eps}" if z.has(eps) else ""
        raise outside_the_class(part, f"{z} is not an integer or half-integer{multiple}")
    check_shift(parts[0], f"{z} in {part}")
    return parts


def gamma_arguments(function: Expr) -> list[tuple[Expr, int]]:
    """The pairs (z, k) for which one of `GAMMA_FUNCTIONS` is the product of gamma(z)**k."""
    a, b = function.args[0], function.args[-1]
    match function:
        case sympy.beta():
            return [(a, 1), (b, 1), (a + b, -1)]
        case sympy.factorial():
            return [(a + 1, 1)]
        case sympy.binomial():
            return [(a + 1, 1), (b + 1, -1), (a - b + 1, -1)]
        case sympy.rf():
            return [(a + b, 1), (a, -1)]
        case sympy.ff():
            return [(a + 1, 1), (a - b + 1, -1)]
    return [(a, 1)]


def gamma_ratio(z: Expr, steps: int) -> Expr:
    """gamma(z + steps)/gamma(z), as a product of linear factors."""
    return Mul(*(z + i for i in range(steps)), *(1 / (z + i) for i in range(steps, 0)))


def reduced_gamma(z: Expr, eps: Symbol, part: Expr) -> Expr:
    """gamma(z) as a rational function times gamma(1 + b*eps) or gamma(1/2 + b*eps)."""
    if not z.has(eps):
        return gamma(z)
    a, b = half_integer_parts(z, eps, part)
    origin = 1 - a % 1
    return gamma(origin + b * eps) * gamma_ratio(origin + b * eps, int(a - origin))


def gamma_series(powers: Mapping[tuple[Expr, Expr], int], ring: CoefficientRing) -> LaurentSeries:
    """The product of gamma(a + b*eps)**k for a = 1 or 1/2, given as {(a, b): k}.

    log gamma(a + t) = log gamma(a) + psi(a) t + sum over k > 1 of zeta(k, a) (-t)**k/k.
    """

    def logarithm(k: int) -> Any:
        whole = sympy.zeta(k) if k > 1 else EulerGamma
        half = (2**k - 1) * whole if k > 1 else whole + 2 * log(2)
        return sum(
            ring.function_sum(whole if a == 1 else half)
            * (ring.coefficient(-b) ** k * Fraction(power, k))
            for (a, b), power in powers.items()
        )

    value = Mul(*(gamma(a) ** power for (a, _), power in powers.items()))
    return exp_series(logarithm, ring.function_sum(value))
