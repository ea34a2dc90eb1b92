from itertools import permutations, product

import mpmath
import pytest
import sympy
from sympy import (
    Abs,
    Add,
    Function,
    I,
    ImmutableMatrix,
    Integral,
    Matrix,
    Piecewise,
    Rational,
    acos,
    acosh,
    asin,
    atanh,
    besselj,
    erf,
    exp,
    exp_polar,
    factorial,
    floor,
    gamma,
    hyper,
    log,
    loggamma,
    nan,
    oo,
    pi,
    polygamma,
    polylog,
    sin,
    sqrt,
    symbols,
    tan,
    zoo,
)

from sympy_mpl import G, H, Li, UndecidableError, UnsupportedError, evalf_many, parse
from sympy_mpl.evaluation import factors
from sympy_mpl.numeric import acceleration, marching
from tests.benchmarks.timing import clear_caches
from tests.reference import CASES, assert_digits, expected, expression

x, y = symbols("x y")


def test_reference_values_in_one_call():
    cases = CASES[::5]
    for case, value in zip(
        cases, evalf_many([expression(c["expr"]) for c in cases], 30), strict=True
    ):
        assert_digits(value, expected(case), 30, case["expr"])


def test_shapes():
    half = (-log(2)).evalf()
    assert evalf_many((G([2], 1), [2, pi])) == [half, [2.0, pi.evalf()]]
    assert evalf_many([]) == []
    assert evalf_many(G([2], x), subs={x: 1}) == half
    for kind in (Matrix, ImmutableMatrix):
        result = evalf_many(kind([[G([2], x), 0], [x, y]]), subs={x: 1})
        assert type(result) is kind
        assert result == Matrix([[half, 0], [1.0, y]])


def test_symbols_that_stay_and_divergent_entries():
    assert evalf_many([G([y], x), G([1], x)], subs={x: 1}) == [G([y], 1), zoo]
    (value,) = evalf_many([Integral(x * y, (x, 0, 1)) + G([2], x)], subs={x: 1, y: 2})
    assert_digits(value, 1 - mpmath.ln2, 15)


def test_each_part_of_a_compound_expression_is_right():
    small = Rational(1, 10**40)
    (value,) = evalf_many([G([1], x) * G([1], [-1], x + small)], 20, {x: 3})
    assert_digits(value.as_real_imag()[1], (pi * small / 2).evalf(30), 20)
    (value,) = evalf_many([Li(2, x) * Li(2, y)], 20, {x: 2 + I, y: 2 - I})
    assert value.is_Float
    with mpmath.workdps(30):
        assert_digits(value, abs(mpmath.polylog(2, 2 + 1j)) ** 2, 20)


@pytest.mark.parametrize("as_sum", [False, True])
def test_suffixes_are_shared(monkeypatch, as_sum):
    functions = [G(word, 1) for word in product((3, -sqrt(5), 2 + 2 * I), repeat=4)]
    calls = []
    real = marching._node
    monkeypatch.setattr(marching, "_node", lambda *a: calls.append(a) or real(*a))
    monkeypatch.setattr(acceleration, "accelerator", acceleration.Accelerator())
    clear_caches()
    if as_sum:
        total = Add(*(2 * function for function in functions)).evalf(20) / 2
    else:
        total = sum(evalf_many(functions, 20))
    assert len(functions) < len(calls) < 2 * len(functions)
    logs = sum(log(1 - 1 / a) for a in (Rational(3), -sqrt(5), 2 + 2 * I))
    assert_digits(total, (logs**4 / 24).evalf(30), 15)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([H([1, -1], x)], 0), "digits"),
        (([H([1, -1], x)], 10**9), "precision"),
        ((["x"],), "SymPy expressions"),
        (([x], 15, [(x, 1)]), "dictionary"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        evalf_many(*arguments)


def test_a_logarithm_near_one():
    (value,) = evalf_many([log(1 + x)], subs={x: Rational(1, 10**40)})
    assert_digits(value, 1e-40, 15)


def test_cancellation_inside_powers_and_functions():
    small = Rational(1, 10**200)
    rest = Li(2, x) - x
    values = evalf_many([rest / x**2, sqrt(rest), 1 / rest, log(rest)], 20, {x: small})
    for value, want in zip(values, [Rational(1, 4), small / 2, 4 / small**2, 2 * log(small / 2)]):
        assert_digits(value, want.evalf(30), 20)


def test_no_digits_are_made_up_for_a_hidden_zero():
    zero = G([2, 3], 1) + G([3, 2], 1) - G([2], 1) * G([3], 1)
    plain, square, inverse, shifted = evalf_many([zero, zero**2, 1 / zero, sqrt(4 + zero**2)])
    assert str(plain).lstrip("-").startswith("0.e-")
    assert str(square).startswith("0.e-")
    assert inverse is nan
    assert shifted == 2.0


def test_a_divergent_term():
    assert evalf_many([1 + G([x, 2], 1), (x - 1) * G([x, 2], 1)], subs={x: 1}) == [zoo, nan]


def test_what_read_returns_keeps_its_shape():
    result = evalf_many(parse("{f -> {G[2, x], {x, 3}}, g -> x^2}"), subs={x: 1})
    f, g = symbols("f g")
    assert result == {f: [(-log(2)).evalf(), [1.0, 3.0]], g: 1.0}


def test_a_progress_bar_runs_to_its_end(capsys):
    pytest.importorskip("tqdm")
    assert evalf_many([x * G([2], x)], subs={x: 1}, progress=True) == [(-log(2)).evalf()]
    assert "100%" in capsys.readouterr().err


def test_large_arguments_are_not_written_out():
    values = evalf_many([gamma(x), factorial(x) / gamma(x), 2**x, 3 ** (1 / x)], 20, {x: 1e8})
    with mpmath.workdps(40):
        big = mpmath.mpf(10**8)
        for value, want in zip(values, [mpmath.gamma(big), big, 2**big, 3 ** (1 / big)]):
            assert_digits(value, want, 20)
    assert_digits(evalf_many(Li(2, 1 / gamma(x)) * gamma(x), subs={x: 5000}), 1, 15)
    with pytest.raises(ValueError, match="past the limits"):
        evalf_many(Li(2, 1 / gamma(x)), subs={x: 1e8})


def test_a_real_sum_of_complex_terms_is_real_and_a_small_part_is_kept():
    inversion = Li(2, x) + Li(2, 1 / x) + log(-x) ** 2 / 2
    plain, shifted = evalf_many([inversion, inversion + I / 10**90], 20, {x: 3 + I})
    assert plain.is_Float
    assert_digits(plain, (-(pi**2) / 6).evalf(30), 20)
    assert_digits(shifted.as_real_imag()[1], Rational(1, 10**90), 20)


def test_only_the_coarse_terms_are_redone(monkeypatch):
    asked = []
    real = factors.evaluate_many
    monkeypatch.setattr(factors, "evaluate_many", lambda w, *a: asked.append(len(w)) or real(w, *a))
    evalf_many(Add(*(G([k, 2], 1) for k in range(3, 9))) + G([I, 2], 1) + G([-I, 2], 1))
    assert asked == [8, 2]


def test_an_imaginary_part_that_cancels_is_found_without_the_real_parts():
    letters = Rational(2, 3), sqrt(2) / 4, 3
    shuffles = Add(*(G(word, 1) for word in permutations(letters)))
    logs = log(-Rational(1, 2)) * log(1 - 2 * sqrt(2)) * log(2 * THIRD)
    value = evalf_many(shuffles - I * logs.expand().coeff(I) + I / 10**80, 25)
    assert_digits(value.as_real_imag()[0], logs.evalf(40).as_real_imag()[0], 25)
    assert_digits(value.as_real_imag()[1], Rational(1, 10**80), 25)


THIRD = Rational(1, 3)
HIDDEN_ONE = (sqrt(2) + 1) * (sqrt(2) - 1)


@pytest.mark.parametrize(
    ("expr", "point", "want"),
    [
        ((x - THIRD) * G([2, 3], x), THIRD, 0),
        (1 / (x - THIRD), THIRD, zoo),
        (1 / (x**2 - 2), sqrt(2), zoo),
        (G([2, x], 1) - G([2, 1 - 2 * x], 1), THIRD, 0),
        (sin(pi * x), 3, 0),
        (log(3 * x), THIRD, 0),
        (log(x - THIRD), THIRD, zoo),
        (gamma(3 * x - 2), THIRD, zoo),
        (1 / gamma(x), -2, 0),
        (exp(-x), oo, 0),
        (Li([2, 1], [x, 3]), 0, 0),
        (Li([2, 1], [1 / x, 3]), 0, nan),
        (G([0, 0], x), 0, zoo),
        (x * log(x), 0, nan),
        (floor(3 * x), THIRD, 1.0),
        (floor(x), HIDDEN_ONE, 1.0),
        (floor(sympy.cos(x)), Rational(1, 10**200), 0),
        (floor(2 * exp(I * pi * x)), THIRD, 1.0 + 1.0 * I),
        (sympy.Heaviside(x - 1), HIDDEN_ONE, 0.5),
        (acos(x), HIDDEN_ONE, 0),
        (atanh(x), HIDDEN_ONE, oo),
        (tan(pi * x / 2), 3, zoo),
        (x ** -sqrt(2), 0, zoo),
        (loggamma(x), -4097, zoo),
        (gamma(sin(x) ** 2 + sympy.cos(x) ** 2 - 1), 1, zoo),
        (sqrt(sympy.cosh(x) ** 2 - sympy.sinh(x) ** 2 - 1), 256, 0),
        (floor(3000 * x**2), sqrt(THIRD), 1000.0),
        (Piecewise((1 / (x - THIRD), x > THIRD), (5, True)), THIRD, 5.0),
        (Piecewise((1, x**2 >= 2), (5, True)), sqrt(2), 1.0),
        (Piecewise((1, (x > 0) & (x < 1))), 2, nan),
    ],
    ids=str,
)
def test_exact_zeros_poles_and_jumps(expr, point, want):
    assert evalf_many(expr, subs={x: point}) == want


@pytest.mark.parametrize(
    "expr",
    [
        *(f(x) for f in (log, sqrt, exp, sin, tan, asin, acos, atanh, acosh, Abs, erf, loggamma)),
        log(exp(3 * I * pi * x)),
        sqrt(-x) ** 3 / x ** Rational(2, 3),
        (1 - x) ** x,
        besselj(2, x) + polygamma(1, x),
        polylog(3, x) * H([0, 0], x, evaluate=False),
        hyper([1, THIRD], [3], x / 5),
    ],
    ids=str,
)
def test_sympys_functions_on_and_off_their_cuts(expr):
    for point in (THIRD, Rational(7, 3), -Rational(7, 3), -2 - I / 7, 3 * I / 7):
        assert_digits(evalf_many(expr, 25, {x: point}), expr.subs(x, point).evalf(60), 25, point)


def test_a_side_of_a_cut_is_never_guessed():
    below = evalf_many([log(x), sqrt(x), asin(x)], subs={x: -2 - I / 10**300})
    assert all(value.as_real_imag()[1] < 0 for value in below)
    real = Li(2, 3 + I) + Li(2, 3 - I) - 10
    assert evalf_many(log(real)) is nan
    assert evalf_many([asin(real), 5 + floor(real + Abs(real))]) == [nan] * 2
    assert evalf_many(log(-real)).is_Float


def test_the_coefficient_of_a_free_symbol_has_all_its_digits():
    value = evalf_many(y * Li(2, x) - y * x + 1 / (y + x), 20, {x: Rational(1, 10**30)})
    assert_digits(value.coeff(y), Rational(1, 4 * 10**60), 20)
    assert evalf_many(Function("f")(x) + x, subs={x: 2}) == Function("f")(2) + 2.0


def test_other_things_than_symbols_take_values():
    f = Function("f")
    assert evalf_many(f(x) + G([y], 1), subs={f(x): 2, G([y], 1): 3}) == 5.0
    assert evalf_many(x + H([y, -1], THIRD), subs={x: y, y: 2}) == (2 + H([2, -1], THIRD)).evalf()
    assert evalf_many(H([y, -1], x), subs={x: THIRD, y: 2}) == H([2, -1], THIRD).evalf()


def test_sympys_polylog_of_any_order_goes_through_our_code():
    values = evalf_many([polylog(y, x), 2 * Li(y, x)], 15, {x: -Rational(1, 2), y: -30})
    assert_digits(values[0], -4.26904187800055e16, 15)
    assert_digits(values[1], -2 * 4.26904187800055e16, 15)
    near_two = evalf_many(polylog(2 + Rational(1, 10**12), -2))
    assert near_two.is_Float
    assert_digits(near_two, -1.43674636688396, 15)
    assert evalf_many([polylog(y, x), polylog(y, x - 1)], subs={x: 1, y: THIRD}) == [zoo, 0]


def test_polar_numbers():
    primitive = -polylog(2, x * exp_polar(I * pi))
    assert_digits(evalf_many(primitive, subs={x: THIRD}), 0.309033126487808, 15)
    turned = evalf_many(sqrt(x) + log(x), subs={x: 4 * exp_polar(2 * I * pi)})
    assert_digits(turned, (log(4) - 2 + 2 * I * pi).evalf(20), 15)
    with pytest.raises(ValueError, match="principal sheet"):
        evalf_many(polylog(2, x * exp_polar(3 * I * pi)), subs={x: 2})


def test_a_number_that_sympy_takes_for_infinite():
    point = Rational(3, 8) + I / 10**25
    assert asin(point).is_extended_positive is not None  # asked first, this misleads SymPy
    end = asin(x) + I / 400
    want = mpmath.log(1 + mpmath.asin(0.375) + 0.0025j)
    assert_digits(G([-1], end).evalf(subs={x: point}), want, 14)
    for expr in (G([-1], end), G([-1 / end], 1), G([-3 / end], 3), Li([1], [-end]) * -1):
        assert_digits(evalf_many(expr, subs={x: point}), want, 14, expr)
    z = mpmath.asin(0.375) + 0.0025j
    want = sum(z**n / n * sum(0.5**k / k for k in range(1, n)) for n in range(2, 60))
    double = Li([1, 1], [end, Rational(1, 2)])
    assert_digits(evalf_many(double, subs={x: point}), want, 13)
    assert_digits(double.subs(x, point).evalf(), want, 13)


def test_rounding_puts_no_argument_on_a_pole():
    x, tiny = sympy.Symbol("x"), sympy.Rational(1, 10**60)
    exprs = [sympy.zeta(1 + x) - 1 / x, sympy.gamma(x - 1) * x, sympy.li(1 + x) - sympy.log(x)]
    euler = float(sympy.EulerGamma)
    values = list(map(float, evalf_many(exprs, subs={x: tiny})))
    assert values == pytest.approx([euler, -1, euler], rel=1e-14)
    assert evalf_many([sympy.gamma(-x), x], subs={x: 4097}) == [sympy.zoo, 4097.0]


def test_coefficients_inside_functions_of_a_free_symbol_keep_the_promise():
    x, y = sympy.symbols("x y")
    small = sympy.exp(x) - 1
    cases = sympy.Piecewise((small, (y > small) & (y < 5)), (1, True))
    exprs = [sympy.log(y * small), sympy.sin(y * small), small**y, cases]
    values = evalf_many(exprs, subs={x: sympy.Rational(1, 10**60)})
    expected = [float(sympy.log(2) - 60 * sympy.log(10)), 2e-60, 1e-120, 1e-60]
    assert [float(v.subs(y, 2)) for v in values] == pytest.approx(expected, rel=1e-14, abs=0)


def test_a_symbolic_value_leaves_the_numbers_to_the_program():
    x, y, z = sympy.symbols("x y z")
    ratio = sympy.gamma(x + 1) / sympy.gamma(x)
    assert evalf_many([ratio, y], subs={x: 1e8, y: z}) == [1e8, z]


TINY, BESIDE_ONE = Rational(1, 10**40), 1 + Rational(1, 10**200)


@pytest.mark.parametrize(
    ("expr", "point", "re", "im"),
    [
        (asin(x), I * TINY, 0, TINY),
        (asin(x), I / 10**7000, 0, Rational(1, 10**7000)),
        (asin(x), 2 - I / 10**7000, pi / 2, -log(2 + sqrt(3))),
        (acosh(x), (1 - I) * TINY, TINY, -pi / 2),
        (log((-2) ** x - 1), 1 + Rational(1, 10**20), log(3), -pi),
        (log((-2) ** x - 1), BESIDE_ONE, log(3), -pi),
        (sqrt((-2) ** x - 1), BESIDE_ONE, 0, -sqrt(3)),
        (G([-1], log((-2) ** x - 1)), BESIDE_ONE, *log(1 + log(3) - I * pi).as_real_imag()),
        (sympy.tanh(x), 10**30 + I, 1, 0),
        (tan(x), 1 - 10**30 * I, 0, -1),
        (x / exp(x) + 1, 10**30 + I, 1, 0),
        (log(exp(x)) / x, 10**10_000, 1, 0),
        (sympy.LambertW(x), I * TINY, TINY**2, TINY),
    ],
    ids=lambda value: str(value.func) if isinstance(value, sympy.Expr) else "",
)
def test_each_part_is_right_at_tiny_and_huge_points(expr, point, re, im):
    for got, want in zip(evalf_many(expr, subs={x: point}).as_real_imag(), (re, im)):
        assert abs(got - sympy.N(want, 30)) <= abs(sympy.N(want, 30)) / 10**14


def test_a_function_that_fails_is_named():
    class broken(Function):
        def _eval_evalf(self, prec):
            raise RuntimeError("no table")

    with pytest.raises(UnsupportedError, match=r"cannot evaluate broken here.*no table"):
        evalf_many(1 + broken(x), subs={x: 2})
    with pytest.raises(UnsupportedError, match=r"cannot evaluate a letter here.*no table"):
        evalf_many(G([broken(x)], 1), subs={x: Rational(1, 3)})
    with pytest.raises(UnsupportedError, match="cannot evaluate broken"):
        evalf_many(broken(x), subs={x: Rational(1, 3)})


def test_a_part_too_small_for_any_digits_picks_no_side():
    almost_minus_one, point = sympy.tanh(x), -(10**10) - I / 2
    assert evalf_many(sqrt(almost_minus_one), subs={x: point}) is nan
    with pytest.raises(UndecidableError):
        evalf_many(G([-1], sympy.arg(almost_minus_one)), subs={x: point})


@pytest.mark.parametrize(
    ("step", "want"),
    [
        (floor(sympy.cos(x)), 0),
        (sympy.ceiling(1 / sympy.cos(x)), 2),
        (floor(exp(I * (x + pi))) + 2 + I, 1),
        (sympy.frac(HIDDEN_ONE + x) - x, 0),
        (Piecewise((1, sympy.cos(x) < 1), (2, True)), 1),
        (Piecewise((1, log(1 + x) > 0), (2, True)), 1),
    ],
    ids=str,
)
def test_a_step_in_an_argument_is_decided_exactly(step, want):
    value = evalf_many(G([-1], step + 1), subs={x: Rational(1, 10**200)})
    assert_digits(value, log(want + 2).evalf(20), 15)


def test_a_number_that_sympy_takes_for_real():
    number = (-2) ** (1 + sin(Rational(1, 10**20))) - 1
    log_value, im = evalf_many([log(number, evaluate=False), sympy.im(number, evaluate=False)])
    assert_digits(log_value, (log(3) - I * pi).evalf(20), 15)
    assert_digits(im, (-2 * pi / 10**20).evalf(20), 15)
