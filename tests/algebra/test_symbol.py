import pickle
import random

import pytest
import sympy
from sympy import I, Rational, exp, latex, log, pi, polylog, pretty, sqrt, symbols

from sympy_mpl import G, H, Li, S, fibration_basis, polylog_symbol, shuffle_expand, zeta
from sympy_mpl.algebra.symbol import SymbolTensor as T
from tests.algebra.test_fibration_basis import IDENTITIES, POOLS, random_function

x, y, a, b = symbols("x y a b")
golden = (sqrt(5) - 1) / 2


def test_known_symbols():
    assert polylog_symbol(log(-12 * x**2 / (x - 1))) == 2 * T(2) + T(3) + 2 * T(x) - T(1 - x)
    assert polylog_symbol(polylog(4, x)) == -T(1 - x, x, x, x)
    assert polylog_symbol(S(1, 2, x)) == T(1 - x, 1 - x, x)
    assert polylog_symbol(H([-1, 1], x)) == T(1 - x, 2) - T(1 - x, 1 + x) - T(1 + x, 2)
    assert polylog_symbol(log(x) * log(y) / a) == T(x, y) / a + T(y, x) / a
    assert polylog_symbol(Li(4, Rational(1, 2))) == -T(2, 2, 2, 2)
    assert polylog_symbol(pi * log(x) + zeta(3) * Li(2, x) + zeta([5, 3]) + 7) == 7


@pytest.mark.parametrize(
    "identity",
    [
        *IDENTITIES,
        Li(2, sqrt(x)) + Li(2, -sqrt(x)) - Li(2, x) / 2,
        Li(2, sqrt(2) * x) + Li(2, -sqrt(2) * x) - Li(2, 2 * x**2) / 2,
        sum(Li(2, exp(2 * pi * I * k / 3) * x) for k in range(3)) - Li(2, x**3) / 3,
        Li(2, golden) + log(golden) ** 2 - pi**2 / 10,
        log((1 + I) * x) - log(2) / 2 - log(x),
        log(x + sqrt(x**2 - 1)) + log(x - sqrt(x**2 - 1)),
        Li(2, exp(x)) + Li(2, exp(-x)) + log(-exp(x)) ** 2 / 2,
        log(1 + x + x**3) - fibration_basis(log(1 + x + x**3), x),
        G([a, b], x) * G([y], x) - shuffle_expand(G([a, b], x) * G([y], x)),
    ],
    ids=str,
)
def test_an_identity_has_the_symbol_zero(identity):
    assert polylog_symbol(identity) == 0
    assert polylog_symbol(identity + log(x) * Li(2, y)) != 0


def test_a_number_of_modulus_one_is_not_taken_for_a_root_of_unity():
    assert polylog_symbol(log((3 + 4 * I) / 5)) != 0


@pytest.mark.parametrize("name", ["ratios", "two variables"])
def test_the_fibration_basis_has_the_same_symbol(name):
    rng = random.Random(name)
    variables, pool = POOLS[name]
    for _ in range(4):
        function = random_function(rng, pool, 3)
        assert polylog_symbol(function - fibration_basis(function, variables)) == 0


@pytest.mark.parametrize("function", [G([a, b], x), Li([1, 1], [x, a]), Li(2, x * a / (1 - b))])
def test_the_entries_give_the_derivative(function):
    """At weight 2, the derivative is the sum of log(first entry) dlog(last entry)."""
    point = {x: Rational(1, 7), a: Rational(2, 3), b: Rational(-5, 2)}
    terms = [term.as_coeff_Mul() for term in sympy.Add.make_args(polylog_symbol(function))]
    slope = sum(c * log(sympy.Abs(t.args[0])) * log(t.args[1]).diff(a) for c, t in terms)
    derivative = function.diff(a).subs(point).evalf(25)
    assert abs(slope.subs(point).evalf(25) - sympy.re(derivative)) < 1e-22


def test_printing_and_pickling():
    symbol = polylog_symbol(Li(2, x) + log(1 + y))
    assert str(symbol) == "SymbolTensor(y + 1) - SymbolTensor(1 - x, x)"
    assert latex(symbol) == r"\left[y + 1\right] - \left[\left(1 - x\right) \otimes x\right]"
    assert pretty(symbol, use_unicode=True) == "[y + 1] - [(1 - x) \N{CIRCLED TIMES} x]"
    assert pretty(symbol, use_unicode=False) == "[y + 1] - [(1 - x) (x) x]"
    assert pickle.loads(pickle.dumps(symbol)) == symbol
    assert sympy.simplify(symbol) == symbol == sympy.expand(symbol)
    assert eval(sympy.srepr(symbol), vars(sympy).copy()) == symbol


@pytest.mark.parametrize("expr", [1 / log(x), exp(Li(2, x)), log(x) / pi, Li(a, x)], ids=str)
def test_what_has_no_symbol(expr):
    with pytest.raises(ValueError, match="no symbol|whole indices"):
        polylog_symbol(expr)


def test_inverse_functions_are_logarithms():
    assert polylog_symbol(log(x) * (2 * sympy.atanh(x) - log((1 + x) / (1 - x)))) == 0
    assert polylog_symbol(sympy.asinh(x) - log(x + sympy.sqrt(x**2 + 1))) == 0


def test_tensors_are_factored_again_after_a_substitution():
    changed = polylog_symbol(Li(3, x)).subs(x, 1 - y**2)
    assert polylog_symbol(changed) == polylog_symbol(Li(3, 1 - y**2))


def test_a_symbolic_exponent_is_an_entry():
    (entry,) = polylog_symbol(log(x**y)).args
    assert entry == x**y


def test_entries_with_high_powers_undefined_functions_and_roots_of_unity():
    assert polylog_symbol(log(x**202 - 1) - log(x**101 - 1) - log(x**101 + 1)) == 0
    f = sympy.Function("f")(x)
    assert polylog_symbol(log(f * (x**2 - 1))) == T(f) + T(1 - x) + T(1 + x)
    assert polylog_symbol(log(1 + x * exp(I * pi / 3))) == T(1 + x * exp(I * pi / 3))
