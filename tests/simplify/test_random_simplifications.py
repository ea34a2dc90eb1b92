"""Random sums with compound arguments keep their values, and need no help from the final check."""

from random import Random

import sympy
from sympy import Add, I, Rational, exp, log, sqrt

from sympy_mpl import G, H, Li, polylog_simplify
from tests.algebra.support import POINTS, assert_equal_at, random_function, seeds

R = Rational
KINDS = [{"positive": True}, {}, {"real": True}, {"positive": True}, {"negative": True}]


def compound_argument(rng, x, y):
    power = rng.choice([R(1, 2), R(-1, 2), R(3, 2), R(-1, 3), R(2, 3), R(-3, 2), 2, -2, 3])
    powers = [x**power, (1 + x) ** power, (-x) ** power, (x / y) ** power, (x**2) ** power]
    others = [x * y, x / y, x + y, I * x, sqrt(x) * y, sqrt(x) * sqrt(y), x + 1 / x]
    functions = [exp(x), exp(-x / 2), exp(I * x), log(x), sympy.sin(x), sympy.Abs(x), 2**x]
    return rng.choice(rng.choice([powers, powers, others, functions]))


def related_terms(rng, z):
    """The functions of an identity, which may hold only in a region, and some logarithms."""
    n = rng.choice([2, 2, 3])
    functions = rng.choice(
        [
            Li(n, -z) + (-1) ** n * Li(n, -1 / z),
            Li(n, z) + (-1) ** n * Li(n, 1 / z),
            Li(2, z) + Li(2, 1 - z),
            Li(2, z) + Li(2, z / (z - 1)),
            Li(2, 1 - z) + Li(2, 1 - 1 / z),
            Li(n, z) + Li(n, -z) - Li(n, z**2) / 2 ** (n - 1),
            G([1, 0], z) - H([2], z) + G([0, -1], 1 / z),
            log(1 - z) + log(1 + z) - log(1 - z**2),
        ]
    )
    logarithms = [log(z), log(1 / z), log(-z), log(z**2), log(1 - z), log(1 - 1 / z)]
    logarithms += [log(power.base) for power in z.atoms(sympy.Pow) if not power.base.is_number]
    extra = (rng.choice(logarithms) * rng.choice([1, *logarithms]) for _ in range(2))
    return functions + Add(*(rng.choice([1, -1, R(1, 2), 0]) * term for term in extra))


def random_case(seed):
    """An expression, a point for `at` or None, and the points at which the result must hold."""
    rng = Random(seed)
    x, y = sympy.symbols("x y", **KINDS[seed % len(KINDS)])
    expr = related_terms(rng, compound_argument(rng, x, y))
    values = [*POINTS, R(5, 7), R(41, 7)]
    values = [v for v in values if sympy.check_assumptions(v, x)]
    points = [{x: value, y: rng.choice(values) * R(11, 13)} for value in values]
    at = rng.choice(points) if seed % 3 == 2 else None
    return expr, at, [at] if at else points


@seeds(16, 300)
def test_compound_arguments(seed):
    expr, at, points = random_case(seed)
    simple = polylog_simplify(expr, at)
    assert_equal_at(expr, simple, *points)


def mixed_case(seed):
    """As `random_case`, with two related arguments, odd coefficients and letters with signs."""
    rng = Random(seed)
    x, y = sympy.symbols("x y", **KINDS[seed % len(KINDS)])
    z = compound_argument(rng, x, y)
    scale = rng.choice([1, 1, -1, 2, sqrt(2), sympy.pi, 1 + I, 1 - sqrt(2), exp(I * sympy.pi / 3)])
    first, second = scale * z, rng.choice([z**2, sqrt(z), 1 / z, -z, 1 - z, 1 + x, x, x * z])
    coefficient = rng.choice([1, x, 1 / (1 - y), sqrt(x), log(second), sympy.Abs(y)])
    function = random_function(rng, rng.choice([first, second]), rng.randint(1, 3))
    expr = coefficient * related_terms(rng, first) + related_terms(rng, second) + function
    values = [v for v in [*POINTS, R(5, 7), R(41, 7)] if sympy.check_assumptions(v, x)]
    points = [{x: value, y: rng.choice(values) * R(11, 13)} for value in values]
    at = rng.choice(points) if seed % 3 == 2 else None
    # The value at a point beside `at` shows whether the result holds around it.
    return expr, at, [at, {s: v * R(1001, 1000) for s, v in at.items()}] if at else points


@seeds(0, 50)
def test_mixed_arguments(seed):
    expr, at, points = mixed_case(seed)
    assert_equal_at(expr, polylog_simplify(expr, at), *points)
