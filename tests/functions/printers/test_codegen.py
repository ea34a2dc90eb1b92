"""lambdify, with each of its modules."""

import mpmath
import numba
import numpy as np
import pytest
import scipy.integrate
import sympy
from sympy import I, Rational, lambdify

from sympy_mpl import G, H, Li, S, numeric, zeta
from tests.comparing import assert_close
from tests.fast.checks import exactly

n, x, y = sympy.symbols("n x y")
ALL_FIVE = (
    G([y, 0, Rational(1, 3)], x)
    + Li([2, 1], [x, y]) * G([y, I], [-1, 1], x)
    + Li(3, x * y) * zeta([5, 3])
    + H([1, -1, 0], x * y) / S(2, 2, x)
)


def at(expr, *point):
    return complex(expr.evalf(20, subs=dict(zip((x, y), point))))


@pytest.mark.parametrize("cse", [False, True])
@pytest.mark.parametrize("module", [None, "numpy", "scipy", "math", "cmath", "mpmath"])
def test_modules(module, cse):
    function = lambdify([x, y], ALL_FIVE, module, cse=cse)
    for point in [(2.5, 0.75), (0.25, -3), (0.5 + 1j, 2)]:
        assert_close(complex(function(*point)), at(ALL_FIVE, *point), 1e-14)


def test_math_gives_python_numbers():
    function = lambdify(x, Li(2, x), "math")
    assert [type(function(point)) for point in (0.5, 3, 0.5 + 0j)] == [float, complex, complex]


def test_mpmath_gives_full_precision():
    with mpmath.workdps(50):
        value = lambdify([x, y], ALL_FIVE, "mpmath")(mpmath.mpf(5) / 2, mpmath.mpf(3) / 4)
        want = mpmath.mpmathify(ALL_FIVE.evalf(55, subs={x: 2.5, y: 0.75}))
        assert abs(value / want - 1) < 1e-48
    with pytest.raises(numeric.DivergenceError):
        lambdify(x, G([1, 2], x), "mpmath")(1)


def test_sympy_gives_the_classes():
    assert lambdify([x, y], ALL_FIVE, "sympy")(y, n) == ALL_FIVE.xreplace({x: y, y: n})


@pytest.mark.parametrize("module", [None, "mpmath", "sympy"])
def test_sympys_own_functions_are_not_captured(module):
    expr = sympy.zeta(x) + zeta([3, 2], [-1, 1]) + Li(2, x)
    if module == "sympy":
        expr += sympy.Li(x)
    assert_close(complex(lambdify(x, expr, module)(3.0)), at(expr, 3), 1e-14)


def test_a_users_own_function_comes_first():
    assert lambdify(x, G([1, 2], x), [{"G": lambda a, y: sum(a) + y}, "numpy"])(4) == 7


def test_a_module_without_support_is_refused():
    with pytest.raises(NotImplementedError, match="CuPyPrinter cannot evaluate Li"):
        sympy.printing.numpy.CuPyPrinter().doprint(Li(2, x))


def test_broadcasting():
    function = lambdify([x, y], G([y, 2], x))
    xs, ys = np.arange(1, 7).reshape(3, 2).T[:, :, None] / 4, [-1, 3, 0.1, 5]
    want = np.vectorize(lambda a, b: exactly(numeric.G, [b, 2], a))(xs, ys)
    assert_close(function(xs, ys), want)
    assert function(np.empty((0, 3)), 1).shape == (0, 3)
    assert_close(function(np.float32(0.25), Rational(3)), want[0, 0, 1])
    with pytest.raises(ValueError, match="cannot be broadcast"):
        function(np.ones(2), np.ones(3))
    with pytest.raises(TypeError, match="must be a number"):
        function("1", 2)


@pytest.mark.parametrize(
    "expr, points, dtype",
    [
        (Li(2, x), [-5, 0, 1, np.nan], float),
        (Li(2, x), [0.5, 2], complex),
        (Li(2, x), [0.5 + 0j], complex),
        (H([1, 0], x), [0.5, 1, 7], float),
        (H([-1, 0], x), [-0.5], complex),
        (G([2, 3], x), [-9, 1.999, 2], float),
        (Li([1, 2], [x, 0.5]), [-3, 0.9], float),
    ],
)
def test_real_input_gives_a_real_result_if_every_value_is_real(expr, points, dtype):
    assert lambdify(x, expr)(np.array(points)).dtype == dtype


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_quad_and_plot():
    integral, _ = scipy.integrate.quad(lambdify(x, G([-1, 2], x) / x), 0, 1)
    assert_close(integral, exactly(numeric.G, [0, -1, 2], 1))
    xs, values = sympy.plot(Li(2, x), (x, -2, 1), n=7, show=False)[0].get_points()
    assert_close(values, [float(mpmath.polylog(2, point)) for point in xs])
    assert np.vectorize(lambdify(x, G([2, 0], x)))([0.5, 1.0]).dtype == float


def test_indices_and_signs_as_arguments():
    orders = np.arange(-1, 5)
    assert_close(
        lambdify([n, x], Li(n, x))(orders, 0.3),
        [float(mpmath.polylog(int(k), 0.3)) for k in orders],
    )
    assert_close(lambdify([n, x], G([1], [n], x), "math")(-2, 3), np.log(2) - np.pi * 1j)
    assert_close(lambdify([n, x], S(n, 2, x))(2, [1.0]), [np.pi**4 / 360])
    assert_close(lambdify(n, zeta([n, 1]))(3), np.pi**4 / 360)
    assert_close(lambdify([n, x], Li(n, x))(2.5, 0.3), float(mpmath.polylog(2.5, 0.3)))


def test_njit():
    expr = G([y, 0, I], [-1, 1, 1], x) + Li([2, 1], [x, y])
    function = numba.njit(lambdify([x, y], expr))
    assert_close(function(2.5, 0.75), at(expr, 2.5, 0.75), 1e-14)
    xs, ys = np.array([[2.5], [1e-290]]), np.array([0.75, -2])
    assert_close(function(xs, ys), [[at(expr, a, b) for b in ys] for a in xs[:, 0]], 1e-14)


@pytest.mark.parametrize("module", [None, "numpy", "math"])
def test_what_simplifies_to_sympys_zeta_and_polylog(module):
    expr = G([1, 2], x) + zeta(3) * x + H([4, 1], 1) + Li(-2, x) + sympy.polylog(3, x)
    function = lambdify(x, expr, module)
    assert_close(function(0.3), at(expr, 0.3), 1e-14)
    if module != "math":
        assert_close(function(np.array([0.3, 3])), [at(expr, 0.3), at(expr, 3)], 1e-14)
    gas = G([1, 2], x) + Li(Rational(3, 2), x)
    assert_close(lambdify(x, gas, module)(0.3), at(gas, 0.3), 1e-14)


@pytest.mark.parametrize("module", ["numpy", "math"])
def test_constant_letters_are_rounded_once(module):
    root = sympy.exp(I * sympy.pi / 3)
    for expr in (
        G([root, zeta(3)], x),
        Li([2, 1], [x, root]),
        G([sympy.sqrt(10**12 + 1) - 10**6, 1], x),
        G([x, 1], root),
        G([root**2 + 1 / root**2 + 2, 5], x),
    ):
        assert_close(lambdify(x, expr, module)(3.0), at(expr, 3), 1e-14)
    assert np.isnan(lambdify(x, x + G([1, 2], 1, evaluate=False), module)(3.0))


def test_one_complex_value_in_any_block_makes_the_result_complex():
    function, xs = lambdify(x, G([2, 3], x)), np.full(50_000, 0.5)
    assert_close(function(xs), np.full(len(xs), at(G([2, 3], x), 0.5).real), 1e-14)
    assert function(xs).dtype == np.float64
    for position in (0, -1):
        mixed = xs.copy()
        mixed[position] = 2.5
        assert_close(function(mixed)[position], at(G([2, 3], x), 2.5), 1e-14)
