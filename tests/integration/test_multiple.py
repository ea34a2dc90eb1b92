import gc
import os
import random
import runpy
import signal
import subprocess
import sys
import tracemalloc
import warnings
from itertools import pairwise

import mpmath
import pytest
import sympy
from sympy import Catalan, I, Integral, Max, Piecewise, Rational, exp, log, oo, pi, sqrt, symbols

from sympy_mpl import (
    DivergenceError,
    Li,
    UndecidableError,
    UnsupportedError,
    evalf_many,
    polylog_integrate,
    zeta,
)
from tests.integration.published import WHEEL_EXAMPLE, ising_e5, period_integral, zigzag

x, y, z, a = symbols("x y z a")
p = symbols("p", positive=True)
SQUARE = [(x, 0, 1), (y, 0, 1)]
QUADRANT = [(x, 0, oo), (y, 0, oo)]

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("loops", [3, 4, 5, pytest.param(6, marks=pytest.mark.slow)])
def test_zigzags(loops):
    integrand, limits, value = zigzag(loops)
    assert polylog_integrate(integrand, *limits) == value


def test_ising_integral():
    integrand, limits, value = ising_e5()
    assert polylog_integrate(integrand, *limits) == value


def test_the_wheel_example_shows_its_steps(capsys):
    runpy.run_path(WHEEL_EXAMPLE, run_name="__main__")
    output, steps = capsys.readouterr()
    assert output == "20*zeta(5)\n"
    assert steps.startswith("order of integration") and "7/7" in steps


def test_without_python_flint():
    script = """
import sys
sys.modules["flint"] = None
from sympy_mpl import DivergenceError, TooLargeError, UndecidableError, UnsupportedError
from sympy_mpl import polylog_integrate
from sympy_mpl.polys import rings
from tests.integration.published import zigzag
assert rings.Ring is rings.SparseRing
integrand, limits, value = zigzag(5)
assert polylog_integrate(integrand, *limits) == value
"""
    environment = os.environ | {"SYMPY_GROUND_TYPES": "python"}
    root = os.path.dirname(os.path.dirname(WHEEL_EXAMPLE))
    subprocess.run([sys.executable, "-c", script], check=True, env=environment, cwd=root)


@pytest.mark.parametrize(
    ("expr", "limits", "value"),
    [
        (1 / (1 - x * y * z), [*SQUARE, (z, 0, 1)], zeta(3)),
        (log((x - y) ** 2), SQUARE, -3),
        (log(x - y), SQUARE, I * pi / 2 - Rational(3, 2)),
        (log(x / y) / (x - y), SQUARE, pi**2 / 3),
        (Max(x, y, z), [*SQUARE, (z, 0, 1)], Rational(3, 4)),
        (Piecewise((1, x + y < 1), (0, True)) / (1 + x), SQUARE, 2 * log(2) - 1),
        (1 / (1 + x * (2 * y - 1)), SQUARE, pi**2 / 8),
        (1 / (1 - x * y), [(x, 0, 1 - y), (y, 0, 1)], pi**2 / 18),
        (x * y, [(x, 0, y), (y, 0, z)], z**4 / 8),
        (x, [(x, 0, x), (x, 1, 0)], Rational(-1, 6)),
        (x * y, [x, (y, 0, 1)], x**2 / 4),
        (1 / (1 + p * x * y), SQUARE, -Li(2, -p) / p),
        (1 / ((1 + x**2) * (1 + (x - y) ** 2)), [(x, -oo, oo), (y, -oo, oo)], pi**2),
        (1 / (x**2 + y), SQUARE, log(2) + pi / 2),
        ((x**2 - y**2) / (x**2 + y**2) ** 2, SQUARE, -pi / 4),
        ((x**2 - y**2) / (x**2 + y**2) ** 2, SQUARE[::-1], pi / 4),
        (x**3 * y / (exp(x) - 1), [(y, 0, 1), (x, 0, oo)], pi**4 / 30),
        (exp(-x - y), [(x, 0, y), (y, 0, oo)], Rational(1, 2)),
        (1 / (sqrt(1 - x**2) * (1 + x * y)), SQUARE, pi**2 / 8),
        (1 / (sqrt(x * y) * (1 + x * y)), SQUARE, 4 * Catalan),
        (Integral(1 / (1 - x * y), *SQUARE), [], pi**2 / 6),
        (Integral(1 / (1 + x * y), (x, 0, 1)) ** 2, [(y, 0, 1)], pi**2 / 6 - 2 * log(2) ** 2),
        ((Integral(1 / (1 + x * y), (x, 0, 1)) - 1) / y, [(y, 0, 1)], 1 - 2 * log(2)),
        (Integral((x + y) ** -2, (x, 1, oo)) + y, [(y, 0, 1)], log(2) + Rational(1, 2)),
        (Integral(log(x), x) / x, [(x, 0, 1)], -2),
    ],
    ids=str,
)
def test_closed_forms(expr, limits, value):
    assert polylog_integrate(expr, *limits) == value


def test_the_two_loop_propagator_with_a_logarithm():
    u = (x + a) * (y + z) + x + y + z + a
    f = x * y * (z + a) + z * a * (x + y) + (x + y) * (z + a)
    limits = [(v, 0, oo) for v in (x, y, a, z)]
    value = polylog_integrate((3 * log(u) - 2 * log(f)) / (u * f), *limits)
    assert value == 9 * zeta(4) + 12 * zeta(3)


@pytest.mark.parametrize(
    ("expr", "limits", "error", "message"),
    [
        (
            1 / (1 + y - 3 * x) ** 2,
            SQUARE,
            DivergenceError,
            "pole inside the range, at x = y/3 \\+ 1/3",
        ),
        (
            Integral((1 + y - 3 * x) ** -2, SQUARE[0]) + y,
            SQUARE[1:],
            DivergenceError,
            "pole inside the range",
        ),
        (
            1 / (x + (2 * y - 1) ** 2) ** 2,
            SQUARE,
            DivergenceError,
            "pole inside the range, at y = 1/2",
        ),
        (1 / (x + y), [(x, 0, oo), (y, 0, 1)], DivergenceError, "diverges at the end point x = oo"),
        (1 / (x + y) ** 2, SQUARE, DivergenceError, "diverges at the end point y = 0"),
        (
            1 / (1 + x**2 + y**2),
            SQUARE,
            UnsupportedError,
            r"polynomial x\*\*2 \+ y\*\*2 \+ 1 .* no reducible order",
        ),
        (x * (x**2 - y) / (x**2 + y) ** 3, SQUARE, UnsupportedError, "not absolutely"),
        (sympy.gamma(x + y), SQUARE, UnsupportedError, "outside the class"),
        (abs(x - p * y), SQUARE, UndecidableError, "cannot decide which case"),
    ],
    ids=str,
)
def test_errors_name_their_cause(expr, limits, error, message):
    with pytest.raises(error, match=message):
        polylog_integrate(expr, *limits)


def test_warnings():
    with pytest.warns(UserWarning, match="can move a pole, at x - y/3 - 1/3 = 0"):
        polylog_integrate(1 / (1 + y - 3 * x) ** 2, SQUARE[0])
    with pytest.warns(UserWarning, match="can move a pole"):
        assert polylog_integrate(1 / (1 - p * x * y), *SQUARE) == Li(2, p) / p
    with pytest.warns(UserWarning, match="order of integration was changed"):
        polylog_integrate(x * log(y / x**2) / (x**2 + y) ** 2, (x, 0, oo), (y, 0, 1))
    for harmless in (1 / (x + p), 1 / (1 + x**2 + a**2), log(x / p) / (x - p)):
        polylog_integrate(harmless, SQUARE[0])


@pytest.mark.parametrize("seed", range(3))
def test_any_order_of_the_limits_will_do(seed):
    integrand, limits, value = zigzag(4)
    random.Random(seed).shuffle(limits)
    assert polylog_integrate(integrand, *limits) == value


def test_an_order_that_is_not_reducible_is_replaced(capsys):
    spokes, rim = [(0, v) for v in (1, 2, 3, 4)], [(1, 2), (3, 4), (2, 3), (4, 1)]
    integrand, limits = period_integral(rim[:2] + spokes + rim[2:])
    assert polylog_integrate(integrand, *limits) == 20 * zeta(5)
    assert polylog_integrate(1 / (x**2 + y), *SQUARE, progress=True) == log(2) + pi / 2
    assert "order of integration: y, x" in capsys.readouterr().err


ARGUMENTS = [x * y, x + y, x - y, 1 - x, 1 + x * y, x / y, y - 2 * x, 1 - x - y, x + I * y, p + x]
RATIONALS = [1, x, 1 / (1 + x), 1 / (1 + y) ** 2, 1 / ((1 + x) * (1 + y))]


def on_the_square(expr, curves):
    """By a tanh-sinh rule in each variable, between the curves x(y) on which it is singular."""
    function = sympy.lambdify((x, y), expr, [{"log": mpmath.fp.log}, "math"])
    steps = [k / 8 for k in range(-24, 25)]
    places = [1 / (1 + mpmath.fp.exp(-mpmath.fp.pi * mpmath.fp.sinh(t))) for t in steps]
    weights = [mpmath.fp.pi * mpmath.fp.cosh(t) * s * (1 - s) / 8 for t, s in zip(steps, places)]

    def rule(f, points):
        ends = pairwise(sorted({0, 1, *(c for c in points if 0 < c < 1)}))
        nodes = [(u + (v - u) * s, (v - u) * w) for u, v in ends for s, w in zip(places, weights)]
        return sum(w * f(t) for t, w in nodes if w > 1e-11)

    inner = sympy.lambdify(y, curves, "math")
    return rule(lambda v: rule(lambda u: function(u, v), inner(v)), [1 / 3, 1 / 2, 2 / 3])


@pytest.mark.parametrize("count", [8, pytest.param(100, marks=pytest.mark.slow)])
def test_random_double_integrals_agree_with_quadrature(count):
    rng = random.Random(count)
    for _ in range(count):
        arguments = rng.choices(ARGUMENTS, k=2)
        expr = rng.choice(RATIONALS) * log(arguments[0]) * log(arguments[1])
        value = {p: rng.choice([Rational(1, 3), Rational(7, 3)])}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            (got,) = evalf_many([polylog_integrate(expr, *SQUARE)], subs=value)
        curves = [y, y / 2, 1 - y]
        assert complex(got) == pytest.approx(on_the_square(expr.subs(value), curves), abs=1e-7), (
            expr
        )


def test_a_parameter_may_lie_on_either_side_of_a_spurious_letter():
    result = polylog_integrate(1 / ((1 + x) ** 2 * (1 + y) ** 2 * (x + y + p)), *QUADRANT)
    for value in (Rational(1, 3), Rational(3, 2), 5):

        def over_x(v, c=float(value)):
            gap = v + c - 1
            return (gap - mpmath.log(v + c)) / (gap * (1 + v)) ** 2

        want = complex(mpmath.quad(over_x, [0, 1, mpmath.inf]))
        assert complex(evalf_many([result], subs={p: value})[0]) == pytest.approx(want, rel=1e-9)


def test_memory_is_given_back_without_the_garbage_collector():
    integrand, limits, _ = zigzag(4)
    polylog_integrate(integrand, *limits)  # fills the tables of constants
    gc.disable()
    tracemalloc.start()
    try:
        polylog_integrate(integrand, *limits)
        kept, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
        gc.enable()
    assert kept < peak / 2


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
@pytest.mark.parametrize("seconds", [0.01, 0.05])
def test_an_interrupt_leaves_nothing_broken(seconds):
    integrand, limits, _ = zigzag(5)
    handler = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
            for _ in range(20):
                polylog_integrate(integrand, *limits)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)
    integrand, limits, value = zigzag(4)
    assert polylog_integrate(integrand, *limits) == value


def test_an_ansatz_with_many_parameters():
    unknowns = symbols("c:60")
    ansatz = sum(c * x**k * log(y) for k, c in enumerate(unknowns))
    assert polylog_integrate(ansatz, *SQUARE) == -sum(c / k for k, c in enumerate(unknowns, 1))


def test_the_variable_that_is_set_to_one_is_searched():
    integrand = 1 / ((1 + x + y) * ((x + y) ** 2 + 3 * x + 2 * y))
    assert polylog_integrate(integrand, *QUADRANT) == Li(2, Rational(1, 4)) / 2 + log(2) ** 2


def test_another_chart_keeps_logarithms_and_shifted_limits():
    integrand = log(1 + x) / ((x + y) ** 2 * ((x + y - 1) ** 2 + 3 * x + 2 * y - 2))
    result = polylog_integrate(integrand, (x, 0, oo), (y, 1, oo))
    with mpmath.workdps(10):
        function = sympy.lambdify((x, y), integrand.subs(y, y + 1), "mpmath")
        want = mpmath.quad(lambda r, t: r * function(r * t, r - r * t), [0, 1, mpmath.inf], [0, 1])
    assert complex(result) == pytest.approx(float(want), rel=1e-8)


@pytest.mark.parametrize("numerator", [x * y**2, 1 / y, x**3])
def test_power_counting_lets_no_divergence_pass(numerator):
    with pytest.raises(DivergenceError):
        polylog_integrate(numerator / (1 + x + y) ** 5, *QUADRANT)
