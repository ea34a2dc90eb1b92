"""Floats, substitutions and irrational letters keep their exact values."""

import mpmath
import pytest
import sympy
from sympy import CRootOf, Float, GoldenRatio, I, Rational, cbrt, cos, exp, log, pi, sin, sqrt, tan

from sympy_mpl import G, H, Li, S, evalf_many
from sympy_mpl.exact.separation import separation_bits
from sympy_mpl.exact.signs import sign_of_part
from sympy_mpl.exact.values import is_real_by_structure
from sympy_mpl.exact.zero import is_zero
from tests.reference import assert_digits

x, y = sympy.symbols("x y")


@pytest.fixture(autouse=True)
def _many_digits():
    with mpmath.workdps(80):
        yield


def test_floats_in_subs_are_not_rounded_inside_a_larger_expression():
    point = 0.7 + 0.1j
    on_path = (1 + G([x * y], y)).evalf(30, subs={x: 0.3, y: point})
    assert_digits(on_path, 1 + mpmath.log(1 - 1 / mpmath.mpf(0.3)), 30)
    assert_digits((1 + Li(2, y)).evalf(30, subs={y: point}), 1 + mpmath.polylog(2, point), 30)
    assert_digits((2 * G([1 + x], 1)).evalf(30, subs={x: 2.0**-200}), -400 * mpmath.ln2, 30)
    long = Float(1 + Rational(1, 2**200), 70)
    assert_digits((2 * G([x], 1)).evalf(subs={x: long}), -400 * mpmath.ln2, 15)
    assert_digits((Li(2, x) - x).evalf(subs={x: 2.0**-100 * (2 + 1j)}), (3 + 4j) / 2**202, 15)


def test_floats_in_letters_are_not_rounded_inside_a_larger_expression():
    want = mpmath.exp(mpmath.polylog(2, mpmath.mpf(0.1) / 3))
    expr, point = exp(Li(2, 0.1 * x)), {x: Rational(1, 3)}
    assert_digits(expr.evalf(30, subs=point), want, 30)
    assert_digits(evalf_many(expr, 30, point), want, 30)


def test_a_function_can_be_substituted():
    assert Li(2, x).evalf(subs={Li(2, x): 3}) == (1 + Li(2, x)).evalf(subs={Li(2, x): 2}) == 3.0
    assert Li(2, x).subs(x, y) == Li(2, y)


def test_floats_in_exponents():
    power = mpmath.mpf(24) ** 0.37
    for function in (Li(2, -(x**y)), Li(2, -(x**0.37)), Li(2, -exp(y * log(x)))):
        assert_digits(function.evalf(30, subs={x: 24, y: 0.37}), mpmath.polylog(2, -power), 30)
    values = evalf_many([x**y, (1 + y / 10**9) ** 10**9], 30, {x: 24, y: 0.37})
    assert_digits(values[0], power, 30)
    assert_digits(values[1], (1 + mpmath.mpf(0.37) / 10**9) ** 10**9, 30)
    assert Li(2, x**y).evalf(subs={y: 0.37}) == Li(2, x**0.37)
    assert evalf_many(x**y, subs={y: 0.37}) == x**0.37
    on_cut = Li(2, x**y).evalf(30, subs={x: 24, y: 0.37})
    assert_digits(on_cut.as_real_imag()[1], -mpmath.pi * mpmath.log(power), 30)


def test_no_logarithm_of_a_sum_that_cancels():
    near_one = cos(exp(-300))
    want = 600 + mpmath.ln2
    assert_digits(Li(1, near_one).evalf(30), want, 30)
    assert_digits(S(0, 2, near_one).evalf(30), want**2 / 2, 30)
    assert_digits(H([0], 1 - near_one).evalf(30), -want, 30)
    assert Li(1, 1 / sqrt(2)) == -log(1 - 1 / sqrt(2))


def test_real_roots_written_with_complex_radicals():
    roots = sympy.solve(x**3 - 3 * x + 1)
    got = sorted((G([root], 3).evalf(30) for root in roots), key=sympy.re)
    cosines = [2 * mpmath.cospi(mpmath.mpf(k) / 9) for k in (2, 4, 8)]
    for value, want in zip(got, sorted((mpmath.log(1 - 3 / a) for a in cosines), key=mpmath.re)):
        assert_digits(value, want, 30)


@pytest.mark.parametrize(
    "zero",
    [
        cbrt(2 + sqrt(5)) - GoldenRatio,
        tan(pi / 7) * tan(2 * pi / 7) * tan(3 * pi / 7) - sqrt(7),
        (-1) ** Rational(2, 5) * (cos(2 * pi / 5) - I * sin(2 * pi / 5)) - 1,
        CRootOf(x**3 - 3 * x + 1, 2) - 2 * cos(2 * pi / 9),
    ],
)
def test_algebraic_zeros_and_their_neighbours(zero):
    assert is_zero(zero)
    assert sign_of_part(1 + I * zero, True) == 0
    for small in (Rational(1, 10**200), -((sqrt(2) - 1) ** 900)):
        assert not is_zero(zero + small)
        assert sign_of_part(1 + I * (zero + small), True) == (1 if small.is_Rational else -1)


def test_the_separation_bound_holds_where_it_is_sharp():
    for unit in (sqrt(2) - 1, cbrt(2) - 1, 2 * cos(3 * pi / 7)):
        number = (unit**60).expand()
        bits = -60 * mpmath.log(unit.evalf(), 2)
        assert bits < separation_bits(number, False, is_real_by_structure)
        assert bits < separation_bits(1 + I * number, True, is_real_by_structure)
    assert separation_bits(pi - 3, False, is_real_by_structure) is None


def test_a_logarithm_of_a_long_number_is_not_factored():
    value = G([1 - I * log(1 + Rational(1, 10**700))], 3).evalf(30)
    assert_digits(value, mpmath.ln2 - 1j * mpmath.pi, 30)


def test_a_hidden_relation_between_functions_is_proved_or_an_error():
    assert_digits(Li(2, 3 + I * (G([2], 1) + log(2))).evalf(30), mpmath.polylog(2, 3), 30)
    shuffle = G([pi, 5], 1) + G([5, pi], 1) - G([pi], 1) * G([5], 1)
    with pytest.raises(ValueError, match="cannot decide"):
        Li(2, 3 + I * shuffle).evalf()


def test_a_letter_that_is_ill_conditioned():
    small = mpmath.mpf(10) ** -30
    for letter, value in [
        (sympy.zeta(1 + Rational(1, 10**30)), mpmath.zeta(1 + small)),
        (sympy.gamma(Rational(1, 10**30) - 1), mpmath.gamma(small - 1)),
    ]:
        assert_digits(G([letter], 1).evalf(30), mpmath.log1p(-1 / value), 30)


def test_subs_with_what_is_no_expression():
    f = sympy.Function("f")
    value = (1 + Li(2, f(x))).evalf(30, subs={f: sin, x: 1})
    assert_digits(value, 1 + mpmath.polylog(2, mpmath.sin(1)), 30)
    with pytest.raises(TypeError, match="subs must give x"):
        Li(2, x).evalf(subs={x: [1, 2]})


@pytest.mark.parametrize("turns", [4096, 4097, 10**30 + 1, Rational(10**6 + 1, 3), 1e9 + 0.5])
def test_a_root_of_unity_with_a_long_exponent(turns):
    rest = Rational(turns) % 2
    want = mpmath.polylog(2, mpmath.expjpi(mpmath.mpf(rest.p) / rest.q))
    for z in (exp(I * pi * x), (-1) ** x, I ** (2 * x)):
        assert_digits(Li(2, z).evalf(30, subs={x: turns}), want, 30)


def test_equal_powers_with_long_exponents():
    assert G([2**x], 4**y).evalf(subs={x: 10000, y: 5000}) is sympy.zoo
