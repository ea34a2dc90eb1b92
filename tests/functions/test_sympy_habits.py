"""What a SymPy user types out of habit: ``S(1)/2``, an ``Eq``, and SymPy's rarer verbs."""

import pickle

import mpmath
import pytest
import sympy
from sympy import Eq, Function, Integral, Rational, Sum, gamma, log, oo, periodicity, pi, symbols
from sympy.printing.codeprinter import PrintMethodNotImplementedError
from sympy.utilities.autowrap import ufuncify

import sympy_mpl
from sympy_mpl import G, H, Li, S, UnsupportedError, zeta

from ..comparing import assert_close

x, y, s, n, eps = symbols("x y s n eps")
f = Function("f")
HALF = Rational(1, 2)


def test_S_stands_in_for_sympys():
    assert S.Half is sympy.S.Half and S.Reals is sympy.S.Reals and S.true is sympy.true
    assert S(1) / 2 == HALF and S("1/3") == Rational(1, 3) and S(x) is x
    assert S("0.1", rational=True) == Rational(1, 10)
    with pytest.raises(AttributeError, match="Quarter"):
        _ = S.Quarter


def test_S_is_still_nielsens_class():
    nielsen = S(2, 3, x)
    assert type(nielsen) is S and S(nielsen) is nielsen and not isinstance(S(1), S)
    assert pickle.loads(pickle.dumps((S, nielsen))) == (S, nielsen)
    assert (1 + nielsen).replace(S, f) == (1 + nielsen).subs(S, f) == 1 + f(2, 3, x)
    assert S(2, 1, x, evaluate=False).args == (2, 1, x)


def test_the_solution_of_dsolve():
    equation = f(x).diff(x) - Li(2, x) / x
    solution = sympy.dsolve(equation, hint="separable_Integral", simplify=False)
    assert solution.has(Integral)
    done = sympy_mpl.polylog_simplify(sympy_mpl.polylog_integrate(solution))
    assert done == Eq(f(x), sympy.Symbol("C1") + Li(3, x))
    assert sympy_mpl.polylog_integrate([done]) == [done]


def test_equations_are_done_side_by_side():
    integrated = sympy_mpl.polylog_integrate(Eq(f(x), Li(2, x) / x), (x, 0, 1))
    assert integrated == Eq(Integral(f(x), (x, 0, 1)), zeta(3))
    assert sympy_mpl.polylog_integrate(Eq(f(x).diff(x), 1 / x), x) == Eq(f(x), log(x))
    summed = sympy_mpl.polylog_sum(Eq(f(n), 1 / n**2), (n, 1, oo))
    assert summed == Eq(Sum(f(n), (n, 1, oo)), pi**2 / 6)
    assert sympy_mpl.polylog_sum(Eq(f(x), Sum(x**n / n**2, (n, 1, oo)))) == Eq(f(x), Li(2, x))
    expanded = sympy_mpl.epsilon_expand(Eq(f(eps), gamma(eps)), eps, 1)
    assert sympy_mpl.epsilon_expand(Eq(y, x**eps), eps, 2).lhs == y
    assert expanded == Eq(f(eps), 1 / eps - sympy.EulerGamma + sympy.O(eps), evaluate=False)


@pytest.mark.parametrize(
    ("function", "terms"),
    [
        (Li(2, x), [0, x, x**2 / 4, x**3 / 9]),
        (Li(s, 2 * x), [0, 2 * x, 4 * x**2 / 2**s]),
        (S(1, 2, x), [0, 0, x**2 / 4, x**3 / 6]),
        (Li([2, 1], [x, y]), [0, 0, x**2 * y / 4]),
        (Li(3, 1 - x), [zeta(3), -(pi**2) * x / 6]),
        (Li(2, x - 1), [-(pi**2) / 12, x * log(2)]),
    ],
    ids=str,
)
def test_taylor_terms(function, terms):
    assert [function.taylor_term(k, x) for k in range(len(terms))] == terms


def test_a_taylor_term_in_an_expression():
    assert Li(2, x**2).taylor_term(3, x**2) == x**6 / 9
    with pytest.raises(UnsupportedError, match="give a symbol"):
        Li(2, x).taylor_term(2, 2 * x)


def test_a_logarithm_is_no_taylor_term():
    with pytest.raises(UnsupportedError, match="no Taylor series"):
        Li(2, 1 - x).taylor_term(1, x)
    with pytest.raises(UnsupportedError, match="integer order"):
        Li(2, x).taylor_term(n, x)


@pytest.mark.parametrize(("k", "order", "z"), [(1, 2, HALF), (2, HALF, -HALF), (1, 3, sympy.I / 2)])
def test_a_derivative_in_the_order(k, order, z):
    terms = (z**j * (-log(j)) ** k / sympy.Integer(j) ** order for j in range(1, 110))
    want = sum(term.evalf(35) for term in terms)
    assert_close(Li(s, z).diff(s, k).subs(s, order).n(25), want)


def test_a_derivative_in_the_order_at_one_and_with_the_argument():
    with mpmath.workdps(30):
        want = sympy.Float(mpmath.zeta(3, derivative=1), 30)
    assert_close(Li(s, 1).diff(s).subs(s, 3).n(25), want)
    want = sum(((HALF * j - log(j)) * HALF**j / j**2).evalf(35) for j in range(1, 110))
    assert_close(Li(s, s / 4).diff(s).subs(s, 2).n(25), want)


@pytest.mark.parametrize("function", [Li(s, x), Li(s - 1, 1), S(s, 2, HALF)], ids=str)
def test_a_derivative_in_an_index_without_a_value(function):
    with pytest.raises(UnsupportedError, match="derivative"):
        function.diff(s).subs(s, 2).n()


def test_a_negative_index_of_zeta_points_to_the_signs():
    with pytest.raises(ValueError, match=r"zeta\(\[2, 1\], \[1, -1\]\)"):
        zeta([2, -1])


@pytest.mark.parametrize("function", [Li(2, x), G([y, 2], x), 2 * H([1, -2], x)], ids=str)
def test_periodicity_and_ufuncify_refuse(function):
    with pytest.raises(NotImplementedError, match="period"):
        periodicity(function, x)
    with pytest.raises(PrintMethodNotImplementedError, match="lambdify"):
        ufuncify([x, y], function)
