"""epsilon_expand against mpmath at small eps: the remainder must fall at the stated order."""

import random

import mpmath
import pytest
import sympy
from sympy import (
    EulerGamma,
    I,
    Integral,
    Matrix,
    O,
    Rational,
    Sum,
    gamma,
    harmonic,
    hyper,
    log,
    oo,
    pi,
)

from sympy_mpl import (
    DivergenceError,
    Li,
    TooLargeError,
    UndecidableError,
    UnsupportedError,
    epsilon_expand,
    evalf_many,
    zeta,
)

eps, a, b, c, x, y, z, n, k = sympy.symbols("eps a b c x y z n k")
HALF = Rational(1, 2)
POINTS = [Rational(1, 3), -HALF, (1 + I) / 3, Rational(-7, 2), Rational(5, 2), 2 - 3 * I / 2]


def seeds(quick, every):
    return [*range(quick), *(pytest.param(s, marks=pytest.mark.slow) for s in range(quick, every))]


def number(expr):
    return mpmath.mpmathify(sympy.sympify(expr).evalf(mpmath.mp.dps))


def assert_expands(expr, order, known=None, values=None, steps=(10**-5, 10**-7)):
    """`known(e)` is the value at eps = e. A wrong coefficient makes remainder/e**order grow."""
    values = values or {}
    known = known or (lambda e: number(expr.subs(values).subs(eps, e.evalf(60))))
    series = epsilon_expand(expr, eps, order)
    assert series.getO() == O(eps**order, eps)
    terms = [term.as_coeff_exponent(eps) for term in sympy.Add.make_args(series.removeO())]
    coefficients = evalf_many([term for term, _ in terms], 60, subs=values)
    with mpmath.workdps(60):
        quotients = []
        for e in (Rational(1, round(1 / step)) for step in steps):
            ours = sum(number(u) * number(e**p) for u, (_, p) in zip(coefficients, terms))
            quotients.append(abs(known(e) - ours) / number(e**order))
    assert quotients[1] < 1.5 * quotients[0] + 1e-9, (expr, quotients)


def by_mpmath(function, values):
    def known(e):
        upper, lower = ([number(p.subs(values).subs(eps, e)) for p in s] for s in function.args[:2])
        # SymPy's side of the cut is the lower one.
        return mpmath.hyper(upper, lower, number(function.argument.subs(values)) - 1e-55j)

    return known


def parameter(rng, half=False):
    slope = Rational(rng.choice([-3, -2, -1, 1, 2, 3, 5]), rng.choice([1, 1, 2, 7]))
    return rng.randint(-1, 2) + (HALF if half else 0) + slope * eps


def test_the_form_of_a_result():
    assert epsilon_expand(gamma(eps), eps, 1) == 1 / eps - EulerGamma + O(eps)
    assert epsilon_expand(x**eps, eps, 2) == 1 + eps * log(x) + O(eps**2)
    assert epsilon_expand(1 / eps**2, eps, -2) == O(eps**-2, eps)
    assert epsilon_expand(Matrix([eps, 2]), eps, 1) == Matrix([O(eps), 2 + O(eps)])
    assert epsilon_expand([(1 + eps + O(eps**3)) / eps], eps, 2) == [1 / eps + 1 + O(eps**2)]
    series = epsilon_expand(hyper([a * eps, b * eps], [1 + c * eps], x), eps, 3)
    assert series == 1 + a * b * eps**2 * Li(2, x) + O(eps**3)
    duplication = gamma(eps) * gamma(eps + HALF) * 4**eps / gamma(2 * eps)
    assert epsilon_expand(duplication, eps, 6) == 2 * sympy.sqrt(pi) + O(eps**6)


@pytest.mark.parametrize(
    "expr",
    [
        gamma(-2 + 3 * eps) ** 2 * gamma(HALF - eps) / gamma(-3 * HALF + a * eps),
        sympy.beta(eps, -1 - 2 * eps) * (4 * pi * x) ** (1 - eps) * sympy.exp(EulerGamma * eps),
        1 / (gamma(1 + eps) - 1) + (x + eps) ** (HALF + eps) / (a * eps + b * eps + eps**2),
        sympy.binomial(2 * eps, eps) * sympy.rf(eps, 1 + eps) * (-x) ** -eps,
        sympy.sqrt(gamma(2 + eps)) * (1 + eps) ** (1 / (1 - eps)),
    ],
    ids=str,
)
def test_gamma_functions_and_powers(expr):
    assert_expands(expr, 3, values={a: 3, b: -HALF, x: Rational(2, 3)})


@pytest.mark.parametrize("seed", seeds(12, 120))
def test_integer_parameters(seed):
    rng = random.Random(seed)
    p, point = 1 + seed % 3, POINTS[seed // 2 % 6]
    upper, lower = [parameter(rng) for _ in range(p + 1)], [parameter(rng) for _ in range(p)]
    upper[0] += a * eps
    function = hyper(upper, lower, x if seed % 2 else point)
    values = {x: point, a: Rational(4, 11)}
    assert_expands(function, 4 - p // 2, by_mpmath(function, values), values)


@pytest.mark.parametrize("point", POINTS, ids=str)
@pytest.mark.parametrize("halves", [(1, 0, 1), (0, 0, 1), (1, 1, 1), (0, 1, 0)], ids=str)
@pytest.mark.parametrize("seed", seeds(1, 6))
def test_half_integer_parameters(seed, halves, point):
    rng = random.Random(f"{seed} {halves} {point}")
    *upper, lower = (parameter(rng, half) for half in halves)
    function = hyper(upper, [lower], rng.choice([x, point]))
    assert_expands(function, 3, by_mpmath(function, {x: point}), {x: point})


@pytest.mark.parametrize("seed", seeds(6, 40))
def test_unit_argument(seed):
    """Gauss's sum (DLMF 15.4.20) and Dixon's, also where the series diverges."""
    rng = random.Random(seed)
    p, q, r = (parameter(rng, seed % 3 == 2 and i != 1) + eps / (11 + 2 * i) for i in range(3))
    gauss = gamma(r) * gamma(r - p - q) / (gamma(r - p) * gamma(r - q))
    assert_expands(hyper([p, q], [r], 1), 2, lambda e: number(gauss.subs(eps, e)))
    p, q, r = (parameter(rng) + eps / (11 + 2 * i) for i in range(3))
    top = [1 + p / 2, 1 + p / 2 - q - r, 1 + p - q, 1 + p - r]
    bottom = [1 + p, 1 + p - q - r, 1 + p / 2 - q, 1 + p / 2 - r]
    dixon = sympy.prod(map(gamma, top)) / sympy.prod(map(gamma, bottom))
    function = hyper([p, q, r], [1 + p - q, 1 + p - r], 1)
    assert_expands(function, 2, lambda e: number(dixon.subs(eps, e)))


@pytest.mark.parametrize(
    "function",
    [
        hyper([-3, Rational(1, 3) + eps], [eps], x),
        hyper([HALF + eps], [], x),
        hyper([1, 1, 1 + eps], [2, 2 - eps], -1),
        hyper([1, HALF + eps, 1 - eps], [3 * HALF, 2 + eps], x**2),
        hyper([1, eps], [HALF], 1 - x),
    ],
    ids=str,
)
def test_special_cases_of_hyper(function):
    assert_expands(function, 3, by_mpmath(function, {x: -2}), {x: -2})


@pytest.mark.parametrize("seed", seeds(4, 40))
def test_appell(seed):
    rng = random.Random(seed)
    function = sympy.appellf1(*(parameter(rng) for _ in range(4)), x, y)
    values = {x: rng.choice([Rational(1, 5), -I / 4]), y: rng.choice([Rational(-1, 3), -3, 3])}

    def known(e):
        *parameters, u, v = (number(p.subs(values).subs(eps, e)) for p in function.args)
        return mpmath.appellf1(*parameters, u - 1e-55j, v - 1e-55j)

    if seed % 2:
        function = function.subs(values)
    assert_expands(function, 3, known, values)


def test_appell_at_one():
    p, q, r, s = 1 + eps, 1 - 2 * eps, 3 * eps, 2 + 5 * eps
    gauss = gamma(s) * gamma(s - p - q) / (gamma(s - p) * gamma(s - q))
    known = gauss * hyper([p, r], [s - q], Rational(-3))
    function = sympy.appellf1(p, q, r, s, 1, y, evaluate=False)
    assert_expands(function, 2, lambda e: number(known.subs(eps, e)), {y: -3})


@pytest.mark.parametrize(
    "term",
    [
        gamma(n + eps) * gamma(n - 2 * eps) / (gamma(n + 1) * gamma(n + 2 + eps)) * harmonic(n),
        gamma(2 * n + eps) / (gamma(n + HALF) * gamma(n + 1 - eps) * 4**n * (n + eps) ** 2),
        sympy.binomial(eps - 2, n) / (2 * n + 1 + eps),
        Sum(sympy.rf(eps, k) / sympy.factorial(k), (k, 0, n)) / (n + 1),
        (gamma(n + eps) + gamma(n + 1 - eps)) / sympy.factorial(n),
    ],
    ids=str,
)
def test_sums_with_gamma_functions(term):
    def known(e):
        at_e = term.subs(eps, e) / 100**n
        return sum(number(at_e.subs(n, i).doit()) for i in range(24))

    assert_expands(Sum(term * x**n, (n, 0, oo)), 3, known, {x: Rational(1, 100)})


def test_a_sum_is_continued_in_eps():
    """By Gauss's sum for (p)_n (q)_n/((r)_n n!), and its derivative in q at q = 1."""
    p, r = 1 + a * eps, 2 + b * eps
    gauss = gamma(r) * gamma(r - p - c) / (gamma(r - p) * gamma(r - c))
    term, values = sympy.rf(p, n) / sympy.rf(r, n), {a: 2, b: -3, c: 1}
    for factor, total in ((1, gauss), (harmonic(n), gauss.diff(c))):
        known = sympy.Lambda(eps, total.subs(values))
        assert_expands(Sum(term * factor, (n, 0, oo)), 2, lambda e, f=known: number(f(e)), values)


def euler_integral(p, q, r, w):
    integral = Integral(x ** (p - 1) * (1 - x) ** (q - 1) * (1 - w * x) ** -r, (x, 0, 1))
    return integral, sympy.beta(p, q), hyper([r, p], [p + q], w)


@pytest.mark.filterwarnings("ignore:real parameters can move")
@pytest.mark.parametrize("seed", seeds(5, 40))
def test_eulers_integral(seed):
    rng = random.Random(seed)
    p, q, r = (parameter(rng) + eps / (11 + 2 * i) for i in range(3))
    values = {z: [Rational(1, 3), -2, 3, HALF, -HALF][seed % 5]}
    integral, beta, function = euler_integral(p, q, r, values[z] if seed % 5 < 3 else z)
    series = by_mpmath(function, values)
    assert_expands(integral, 2, lambda e: number(beta.subs(eps, e)) * series(e), values)


DIRICHLET = gamma(eps) * gamma(2 * eps - 1) * gamma(-5 * eps) / gamma(-1 - 2 * eps)


@pytest.mark.parametrize(
    ("integral", "value"),
    [
        (Integral((x + y) ** (eps - 2), (x, 0, 1), (y, 0, 1)), (2**eps - 2) / (eps * (eps - 1))),
        (
            Integral(
                x ** (eps - 1) * y ** (2 * eps - 2) * (1 - x - y) ** (-1 - 5 * eps),
                (y, 0, 1 - x),
                (x, 0, 1),
            ),
            DIRICHLET,
        ),
        (
            Integral(
                x ** (eps - 1) * y ** (2 * eps - 2) * (1 + x + y) ** (1 + 2 * eps),
                (x, 0, oo),
                (y, 0, oo),
            ),
            DIRICHLET,
        ),
        # The scaling that diverges, y ~ x**2, is none of the plain ones.
        (
            Integral(x * (x**2 + y) ** (eps - 2), (y, 0, 1), (x, 0, 1)),
            (2**eps - 2) / (2 * eps * (eps - 1)),
        ),
        (
            Integral((1 - x**eps) / (1 - x), (x, 0, 1)),
            sympy.polygamma(0, 1 + eps) + EulerGamma,
        ),
        (Integral(x**eps * log(x) * gamma(eps), (x, 0, 1)), -gamma(eps) / (1 + eps) ** 2),
        (
            Integral((x + eps) * x ** (eps - 2), (x, 2, oo)),
            -(2**eps) * (1 / eps + eps / (2 * eps - 2)),
        ),
        (
            Integral(Integral(x**eps, (x, 0, y)) * y ** (eps - 2), (y, 0, 1)),
            1 / (2 * eps * (1 + eps)),
        ),
        (Integral(x ** (a * eps - 1), (x, 0, z)), z ** (a * eps) / (a * eps)),
        (
            Integral((1 + x**2) ** (eps - 1), (x, -oo, oo)),
            sympy.sqrt(pi) * gamma(HALF - eps) / gamma(1 - eps),
        ),
    ],
    ids=lambda part: str(part)[:60],
)
def test_integrals_with_closed_forms(integral, value):
    values = {a: 3, z: Rational(5, 7)}
    assert_expands(integral, 2, lambda e: number(value.subs(values).subs(eps, e)), values)


def test_the_massless_box():
    s = sympy.Symbol("s", positive=True)
    integrand = (1 + x + y + z) ** (2 * eps) * (x * z + s * y) ** (-2 - eps)
    integral = Integral(integrand, *((v, 0, oo) for v in (x, y, z)))
    norm = gamma(2 + eps) * gamma(1 - 2 * eps) / (gamma(1 + eps) * gamma(1 - eps) ** 2)
    known = 4 / eps**2 - 2 * log(s) / eps - pi**2 + O(eps)
    assert epsilon_expand(s * norm * integral, eps, 1) == known


@pytest.mark.parametrize("order", [-1, pytest.param(1, marks=pytest.mark.slow)])
def test_the_crossed_two_loop_form_factor(order):
    """Its divergences overlap."""
    x1, x2, x3, x4, x5 = parameters = sympy.symbols("x1:6")
    u = (x1 + x2) * (x3 + x4) + (x5 + 1) * (x1 + x2 + x3 + x4)
    f = x1 * x4 * x5 + x2 * x3 + x5 * (x1 + x2 + x3 + x4)
    integral = Integral(u ** (3 * eps) * f ** (-2 - 2 * eps), *((v, 0, oo) for v in parameters))
    norm = gamma(2 + 2 * eps) * sympy.exp(2 * EulerGamma * eps)
    known = eps**-4 - pi**2 / eps**2 - 83 * zeta(3) / (3 * eps) - 59 * pi**4 / 120
    assert epsilon_expand(norm * integral, eps, order) == known + O(eps**order, eps)


def test_the_range_is_cut_at_a_zero_of_a_factor_of_a_base():
    for integral, known in [
        (Integral((x * y) ** (eps - 1), (x, -1, 1), (y, -1, 1)), 2 * (1 - (-1) ** eps) / eps**2),
        (
            Integral((y - 2 * x * y) ** (eps - 1), (x, 0, 1), (y, 0, 1)),
            (1 - (-1) ** eps) / (2 * eps**2),
        ),
    ]:
        assert_expands(integral, 2, lambda e, known=known: number(known.subs(eps, e.evalf(60))))


def test_a_convergent_integral_against_quadrature():
    def known(e):
        e = number(e)
        return mpmath.quad(lambda t: t**e * (1 + t) ** (-1 - 2 * e) * (2 - t) ** e, [0, 1])

    assert_expands(
        Integral(x**eps * (1 + x) ** (-1 - 2 * eps) * (2 - x) ** eps, (x, 0, 1)), 3, known
    )


def test_parts_free_of_eps_are_done_too():
    expr = Sum(1 / n**3, (n, 1, oo)) / eps + Integral(log(1 - x) / x, (x, 0, 1))
    assert epsilon_expand(expr, eps, 1) == zeta(3) / eps - pi**2 / 6 + O(eps)
    assert epsilon_expand(hyper([1, 1], [2], x), eps, 1) == -log(1 - x) / x + O(eps)
    elliptic = hyper([HALF, HALF], [1], x)
    assert epsilon_expand(elliptic / eps, eps, 0) == elliptic / eps + O(1, eps)


@pytest.mark.parametrize(
    ("expr", "error", "message"),
    [
        (x + sympy.besselj(eps, x), UnsupportedError, r"besselj\(eps, x\) is outside"),
        (gamma(Rational(1, 3) + eps), UnsupportedError, "not an integer or half-integer"),
        (gamma(a + eps), UnsupportedError, "not an integer or half-integer"),
        (gamma(10**9 + eps), TooLargeError, "limit"),
        (2 ** (10**9 + eps), TooLargeError, "100000 digits"),
        (eps**eps, UnsupportedError, "no Laurent series"),
        (x ** (1 / eps), UnsupportedError, "no Laurent series"),
        (1 / (gamma(1 + eps) - eps * gamma(eps)), UndecidableError, "vanishes"),
        ((1 + O(eps**2)) / eps, ValueError, "known only to"),
        (hyper([eps], [1 + eps], x), UnsupportedError, "type"),
        (hyper([HALF, HALF + eps], [1], x), UnsupportedError, "elliptic"),
        (hyper([1, 1, eps], [HALF, 2], x), UnsupportedError, "do not cancel in pairs"),
        (hyper([1, eps], [2], x + eps), UnsupportedError, "argument depends"),
        (hyper([1, 1 + eps], [-1], x), DivergenceError, "infinite"),
        (hyper([1 + eps, 1 - eps], [2], 1), DivergenceError, "diverges"),
        (eps * hyper([1, 1], [2], 1), DivergenceError, "diverges"),
        (sympy.appellf1(HALF, eps, 1, 2, x, y), UnsupportedError, "must be integers"),
        (Sum(gamma(n + eps) * x**n, (n, 1, oo)), UnsupportedError, "do not cancel in pairs"),
        (Sum(n ** (-2 - eps), (n, 1, oo)), UnsupportedError, "exponent"),
        (Sum(2**n * gamma(n + eps) / gamma(n), (n, 1, oo)), DivergenceError, "diverges"),
        (eps**5 * Sum(1 / (n + eps), (n, 1, oo)), DivergenceError, "diverges"),
        (eps**5 * Integral((1 - x) ** eps / x, (x, 0, 1)), DivergenceError, "diverges"),
        (Integral((1 - x) ** (eps - 1) / x, (x, 0, 1)), DivergenceError, "does not regulate"),
        (Integral(x**eps / (2 * x - 1), (x, 0, 1)), DivergenceError, "pole inside"),
        (Integral((x + y) ** (eps - 2), (x, 0, oo), (y, 0, oo)), DivergenceError, "no scale"),
        (Integral(1 / (x + eps), (x, 0, 1)), UnsupportedError, "denominator"),
        (Integral(sympy.exp(-x) * x**eps, (x, 0, oo)), UnsupportedError, r"exp\(-x\)"),
        (Integral(x**eps, x), UnsupportedError, "two limits"),
    ],
    ids=lambda part: str(part)[:60],
)
def test_refusals_name_the_part(expr, error, message):
    with pytest.raises(error, match=message):
        epsilon_expand(expr, eps, 2)


@pytest.mark.parametrize(
    ("expr", "order"),
    [
        (hyper([1 + eps, 2 - 3 * eps], [3 + 2 * eps], x), 21),
        (1 + hyper([1 + eps, 2 - 3 * eps], [4 + 2 * eps], 1) / eps**20, 0),
        (hyper([HALF + eps, 1 - 3 * eps], [3 * HALF + 2 * eps], x), 15),
        (sympy.appellf1(1 + eps, eps, 1 - 2 * eps, 2 + 3 * eps, x, y), 15),
        (Integral(x**eps * (1 - x) ** (2 * eps), (x, 0, 1)), 21),
        (Integral((x - x**2) ** eps, (x, 0, 1)), 21),
        (gamma(1 + eps), 200),
    ],
    ids=lambda part: str(part)[:60],
)
def test_an_order_out_of_reach_is_refused_early(expr, order):
    with pytest.raises(TooLargeError, match="the order is too high for"):
        epsilon_expand(expr, eps, order)


def test_a_high_order_is_done_where_the_terms_are_few():
    series = epsilon_expand(hyper([1, -eps], [1 - eps], x), eps, 31)
    assert series.coeff(eps, 30) == -Li(30, x)
    assert epsilon_expand(Integral(x**eps, (x, 0, 1)), eps, 21).coeff(eps, 20) == 1


def test_bad_arguments():
    with pytest.raises(TypeError, match="order"):
        epsilon_expand(eps, eps, 1.5)
    with pytest.raises(TypeError, match="Symbol"):
        epsilon_expand(eps, 2 * eps, 1)


def test_a_total_derivative_is_zero():
    integral = Integral(x ** (-eps - 1) * (1 - x) ** (eps - 2), (x, 0, 1))
    assert epsilon_expand(integral, eps, 1) == O(eps)  # it has gamma(-2) in its denominator
    assert epsilon_expand(1 + integral / eps**2, eps, 1) == 1 + O(eps)


def test_a_terminating_sum_with_eps():
    total = Sum(sympy.rf(-3, n) * sympy.rf(eps, n) / (gamma(n + 1) * sympy.rf(2, n)), (n, 0, oo))
    vandermonde = sympy.rf(2 - eps, 3) / sympy.rf(2, 3)
    assert epsilon_expand(total, eps, 5).removeO() == sympy.expand(vandermonde)


@pytest.mark.slow
def test_a_power_of_a_sum_in_an_integrand_is_multiplied_out():
    series = epsilon_expand(Integral((1 + x**eps) ** 101, (x, 0, 1)), eps, 2)
    assert series == 2**101 - 101 * 2**100 * eps + O(eps**2)


def test_a_base_just_below_the_cut_stays_below():
    base = (-2) ** (1 + pi / 10**20) - 1  # -3 - 2e-19*I, which SymPy calls negative
    (value,) = evalf_many([epsilon_expand((base + eps) ** eps, eps, 2).coeff(eps)])
    assert complex(value) == pytest.approx(complex(log(3) - I * pi))


def test_an_integral_that_is_reducible_in_another_chart():
    """With r = x + y and t = x/r, the integrals over z and t are elementary."""
    form = (x + y) ** 2 + 3 * x + 2 * y
    integrand = (x + 2) * z ** (eps - 1) * (1 + x + y + z) ** (-2 - eps) / form
    series = epsilon_expand(Integral(integrand, (x, 0, oo), (y, 0, oo), (z, 0, oo)), eps, 1)
    with mpmath.workdps(20):

        def radial(r):
            share = mpmath.log1p(1 / (r + 2))
            return (r * (1 - (r + 2) * share) + 2 * share) / (1 + r) ** 2

        pole = float(mpmath.quad(radial, [0, 1, 100, 10**4, 10**6, 10**9]))
    # The integral over z leaves Beta(eps, 2) = 1/eps - 1 + ...
    assert complex(series.removeO().coeff(eps, -1)) == pytest.approx(pole, rel=1e-8)
    assert complex(series.removeO().coeff(eps, 0)) == pytest.approx(-pole, rel=1e-8)
