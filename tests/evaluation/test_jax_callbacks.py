"""``lambdify`` for JAX. Derivatives are compared with difference quotients in many digits."""

import mpmath
import numpy as np
import pytest
import sympy
from sympy import I, Rational, symbols

from sympy_mpl import G, H, HarmonicSum, Li, S, UnsupportedError, zeta

from ..comparing import assert_close

jax = pytest.importorskip("jax")
jax.config.update("jax_enable_x64", True)

x, a, n = symbols("x a n")
FUNCTIONS = [
    a * Li(2, x) + zeta(3) * zeta([5, 3]),
    S(2, 2, a * x) * H([1, 0, -1], x),
    G([a, 0, a, Rational(7, 3)], x),
    Li([2, 1], [x, 1 / a]),
    Li(Rational(3, 2), x / a),
    HarmonicSum([2, 1], a + x),
]


def for_jax(expr):
    return sympy.lambdify([x, a], expr, "jax")


def value(expr, *point):
    return expr.evalf(50, subs=dict(zip((x, a), map(sympy.nsimplify, point))))


def slope(expr, variable, *point):
    step = Rational(1, 10**18)
    above, below = (value(expr.subs(variable, variable + d), *point) for d in (step, -step))
    return complex((above - below) / (2 * step))


@pytest.mark.parametrize("expr", FUNCTIONS, ids=str)
def test_jit_vmap_and_grad(expr):
    xs = [0.25, 0.625]
    both = jax.jit(jax.vmap(jax.value_and_grad(for_jax(expr), (0, 1)), (0, None)))
    values, gradient = both(np.array(xs), 1.5)
    assert_close(values, [float(value(expr, point, 1.5)) for point in xs])
    for got, variable in zip(gradient, (x, a)):
        assert_close(got, [slope(expr, variable, point, 1.5) for point in xs], 1e-11)


@pytest.mark.parametrize("expr", [G([a, 1], [-1, 1], x), Li(3, a * x), G([I, a], x)], ids=str)
def test_complex_values_on_the_cuts(expr):
    got = jax.value_and_grad(for_jax(expr), 1, holomorphic=True)(3 + 0j, 2 + 0j)
    assert_close(got, [complex(value(expr, 3, 2)), slope(expr, a, 3, 2)], 1e-11)


def test_the_type_follows_the_arguments():
    dilogarithm = sympy.lambdify(x, Li(2, x), "jax")
    assert_close(dilogarithm(np.array([-1, 3])), [-(np.pi**2) / 12, np.nan])
    assert dilogarithm(np.float32(0.5)).dtype == np.float32
    assert dilogarithm(np.empty((0, 2))).shape == (0, 2)
    assert_close(for_jax(G([I, a], x))(0.5, 2), complex(value(G([I, a], x), 0.5, 2)))


def test_derivatives_where_the_formula_is_zero_over_zero():
    dilogarithm = sympy.lambdify(x, Li(2, x), "jax")
    assert_close(jax.vmap(jax.grad(dilogarithm))(np.array([0.0, 1.0])), [1, np.nan])
    assert_close(jax.hessian(dilogarithm)(0.0), 0.5)
    assert jax.grad(for_jax(S(1, 2, x)))(0.0, 1.0) == 0
    for letter in (2, 2 + Rational(1, 2**40)):
        got = jax.grad(for_jax(G([a, 2], x)), 1)(0.5, float(letter))
        assert_close(got, slope(G([a, 2], x), a, 0.5, 2), 1e-11)


def test_derivatives_with_a_letter_at_zero():
    b, c = symbols("b c")
    # The integral of log(1 - t/3)/t**2 diverges at 0.
    assert np.isnan(jax.grad(for_jax(G([a, 3], x)), 1)(0.5, 0.0))
    assert np.isnan(jax.grad(for_jax(G([2, a, 3], x)), 1)(0.5, 0.0))
    function = sympy.lambdify([a, b, c], G([a, b, c], Rational(1, 2)), "jax")
    expected = mpmath.quad(lambda t: mpmath.log(1 - t / 3) ** 2 / (2 * t**2), [0, 0.5])
    assert_close(jax.grad(function)(0.0, 3.0, 3.0), float(expected), 1e-11)
    assert np.isnan(jax.hessian(function)(0.0, 3.0, 3.0))
    assert_close(jax.grad(function)(2.0, 2.0, 0.0), slope(G([a, 2, 0], x), a, 0.5, 2), 1e-11)


def test_an_index_given_at_the_call():
    function = sympy.lambdify([n, x], Li(n, x), "jax")
    assert_close(jax.jit(jax.grad(function, 1))(3, -1.0), np.pi**2 / 12)
    with pytest.raises(UnsupportedError, match="index"):
        jax.grad(function)(2.5, 0.5)
