import pickle
import random

import mpmath
import pytest
import sympy
from sympy import Catalan, I, Matrix, Rational, exp, log, oo, pi, polylog, sqrt, symbols

from sympy_mpl import (
    DivergenceError,
    G,
    H,
    Li,
    S,
    TooLargeError,
    UndecidableError,
    UnsupportedError,
    evalf_many,
    polylog_integrate,
    zeta,
)
from sympy_mpl.exact.zero import is_probably_zero, is_zero

x, y, a, b = symbols("x y a b")
p, q = symbols("p q", positive=True)
r, s = symbols("r s", real=True)
half = Rational(1, 2)

pytestmark = pytest.mark.filterwarnings("ignore:real parameters can move")


def check_primitive(expr, *points):
    primitive = polylog_integrate(expr, x)
    derivative = primitive.diff(x)
    for point in points:
        point = point if isinstance(point, dict) else {x: point}
        want, got = evalf_many([expr, derivative], 25, subs=point)
        assert abs(got - want) <= abs(want) / 10**22, (expr, primitive, point)


def quadrature(expr, *points):
    """Along straight lines through the points, which must include every singular one."""
    function = sympy.lambdify(x, expr, "mpmath")
    with mpmath.workdps(22):
        nodes = [
            mpmath.inf if point == oo else mpmath.mpmathify(sympy.N(point, 22)) for point in points
        ]

        def away_from_the_ends(t):
            near = any(abs(t - node) < 1e-19 for node in nodes) or abs(t) > 1e19
            return 0 if near else function(t)

        return complex(mpmath.quad(away_from_the_ends, nodes, maxdegree=4))


def check_definite(expr, *points, subs=None):
    result = polylog_integrate(expr, (x, points[0], points[-1]))
    assert x not in result.free_symbols
    subs = subs or {}
    want = quadrature(expr.subs(subs), *(sympy.sympify(point).subs(subs) for point in points))
    assert complex(result.evalf(20, subs=subs)) == pytest.approx(want, rel=1e-11), (expr, result)


FUNCTIONS = [
    *(log(x), log(1 - x), log(1 + x), log(x - 1), log(2 - x), log(1 + x**2), log(I - x)),
    *(Li(2, x), Li(2, 1 - x), Li(2, 1 / x), Li(3, -x), polylog(2, x / (1 + x)), Li(2, 2 * x)),
    *(S(1, 2, x), H([1, -1], x), H([-1, 0], -x), G([2, x], 3), Li([1, 1], [x, half])),
    G([half, 0], [-1, 1], x),
]
RATIONALS = [1, x, x**2, 1 / x, 1 / (1 + x), 1 / (1 - x), 1 / (1 + x) ** 3, x**3 / (2 + x) ** 2]
RATIONALS += [1 / x**2, 1 / (1 + x**2), x / (1 + x + x**2) ** 2, 1 / (x**2 - 2)]


def random_product(rng):
    return sympy.Mul(*rng.choices(FUNCTIONS, k=rng.randint(1, 2)))


@pytest.mark.parametrize("count", [20, pytest.param(300, marks=pytest.mark.slow)])
def test_random_primitives_differentiate_back(count):
    rng = random.Random(count)
    for _ in range(count):
        check_primitive(rng.choice(RATIONALS) * random_product(rng), Rational(2, 7))


@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
def test_a_primitive_holds_past_simple_branch_points(function):
    check_primitive(function / (x + 5), Rational(1, 5), Rational(7, 10), Rational(3, 2), 7)


@pytest.mark.parametrize("count", [8, pytest.param(120, marks=pytest.mark.slow)])
def test_random_definite_integrals_agree_with_quadrature(count):
    rng = random.Random(count)
    grid = [-1, 0, half, 1, Rational(3, 2), 2]
    for _ in range(count):
        first = rng.randrange(len(grid) - 1)
        points = grid[first : first + rng.randint(2, 4)][:: rng.choice([1, -1])]
        rational = rng.choice([1, x, 1 / (3 + x), x**2 / (4 - x) ** 2, 1 / (1 + x**2)])
        check_definite(rational * random_product(rng), *points)


@pytest.mark.parametrize(
    ("expr", "lower", "upper", "value"),
    [
        (log(x) / (1 - x), 0, 1, -(pi**2) / 6),
        (log(x) * log(1 - x) / x, 0, 1, zeta(3)),
        (log(1 + x) ** 2 / x, 0, 1, zeta(3) / 4),
        (log(x) ** 2 / (1 - x) ** 2, 0, 1, pi**2 / 3),
        (Li(2, x) ** 2 / x, 0, 1, pi**2 * zeta(3) / 3 - 3 * zeta(5)),
        (Li(2, x) ** 2, 0, 1, 6 - pi**2 / 3 - 4 * zeta(3) + pi**4 / 36),
        ((Li(2, x) - x) / x**2, 0, 1, 2 - pi**2 / 6),
        (1 / log(2) * (1 / x + log(1 - x) / x**2), 0, 1, -1 / log(2)),
        (log(1 + x + x**2) / x, 0, 1, pi**2 / 9),
        (log(1 - x + x**2) / (x * (1 - x)), 0, 1, -(pi**2) / 9),
        (log(x) / (1 + x**2), 0, 1, -Catalan),
        (log(x) / (x**2 - 1), 0, oo, pi**2 / 4),
        (log(1 + x) / (x * (1 + x)), 0, oo, pi**2 / 6),
        (log(1 + x**2) / (1 + x**2), -oo, oo, 2 * pi * log(2)),
        (log(x) ** 2 / (1 + x + x**2), 0, oo, 16 * sqrt(3) * pi**3 / 243),
        (1 / (1 + x**4), 0, oo, sqrt(2) * pi / 4),
        (1 / (1 + x**3), 0, oo, 2 * sqrt(3) * pi / 9),
        (Li(2, -1 / x) / x, 1, oo, -3 * zeta(3) / 4),
        (log(x) / ((x + p) * (x + 1)), 0, oo, log(p) ** 2 / (2 * (p - 1))),
        (1 / (x**2 + p**2), -oo, oo, pi / p),
        (log((1 - x) ** 2), 0, 2, -4),
        (log(x), -1, 1, I * pi - 2),
        (1 / x**2, -1, -oo, -1),
        (x**2, a, b, (b**3 - a**3) / 3),
        (H([1, 0], x) / x, 0, y, -G([0, 1, 0], y)),
        (G([a], x) / (x - b), 0, x, G([b, a], x)),
        (1 / x, 0, 0, 0),
        (log(1 + x) / (1 + x**2), 0, 1, pi * log(2) / 8),
        (log(1 + x**2) / (1 + x**2), 0, 1, pi * log(2) / 2 - Catalan),
        (sympy.atan(x) / x, 0, 1, Catalan),
        (sympy.atan(x) ** 2 / x**2, 0, oo, pi * log(2)),
        (sympy.atanh(x) / x, 0, 1, pi**2 / 8),
        (log(abs((1 + x) / (1 - x))) / x, 0, oo, pi**2 / 2),
        (sympy.Heaviside(2 * x - 1) * log(x), 0, 1, (log(2) - 1) / 2),
        (sympy.Piecewise((x, x**2 < 2), (1 / x**2, True)), 0, oo, 1 + sqrt(2) / 2),
        (sympy.Max(x, 1 - x), 0, 1, Rational(3, 4)),
        (sympy.Min(x, x**2, 1 / x**2), 0, oo, Rational(4, 3)),
        (polylog(3, -1) - Li(3, -1), 0, 1, 0),
    ],
    ids=str,
)
def test_closed_forms(expr, lower, upper, value):
    assert sympy.cancel(polylog_integrate(expr, (x, lower, upper)) - value) == 0


@pytest.mark.parametrize(
    ("expr", "points"),
    [
        (log(-1 + I * (x - half)) / (1 + x), [0, half, 1]),
        (Li(2, 2 + I * (x**2 - 2)), [0, sqrt(2), 3]),
        (Li(2, 4 * x * (1 - x)), [0, half, 1]),
        (Li(2, 5 * x - 4 * x**2), [0, Rational(1, 4), 1, 2]),
        (log(x**2 - 2) * log(1 - x), [0, 1, sqrt(2), 2]),
        (log(x) / (x - 1), [0, 1, 3]),
        ((Li(2, x) - Li(2, Rational(1, 3))) / (3 * x - 1), [0, Rational(1, 3), 1]),
        (G([1, x], [1, -1], 3), [0, 1, 2]),
        (G([1, -1], [-1, 1], x), [-2, -1, 0, 1, 2]),
        (Li(2, x) / (1 + x), [0, I]),
        (log(x) * log(1 - x), [-1 - I, -1, -1 + I]),
        (Li(2, x) / (1 + x) ** 3, [0, 1, 2, oo]),
        (log(1 + x) * log(2 + x) / (1 + x**2) ** 2, [0, 1, oo]),
        (log(x) / (x**3 + x + 1), [0, 1]),
        (log(x) / (x**2 - sqrt(2) * x + 1) ** 2, [0, 1]),
        pytest.param(
            log(x**3 + x - 1), [0, sympy.CRootOf(x**3 + x - 1, 0), 1], marks=pytest.mark.slow
        ),
        pytest.param(log(x) / (x**7 + 1), [0, 1], marks=pytest.mark.slow),
        (log(x) / (x + pi), [0, exp(1)]),
    ],
    ids=str,
)
def test_cuts_and_singular_points_inside_the_range(expr, points):
    check_definite(expr, *points)


@pytest.mark.parametrize(
    ("expr", "points", "values"),
    [
        (log(x) / (x**2 + a), [0, 1], [{a: 2}, {a: -3}, {a: -1 + I}]),
        (log(1 - x) / (x**2 + a * x + b) ** 2, [0, 1], [{a: 1, b: 2}, {a: 5, b: 2}]),
        (log(1 - a * x) * log(x) / (1 + x), [0, 1], [{a: half}, {a: -3}, {a: 2 + I}]),
        (Li(2, 1 - x) / (1 + x) ** 2, [0, y], [{y: half}, {y: 3}, {y: -half}, {y: I}]),
        (log((1 - x) ** 2) / (x + 5), [0, 1, y], [{y: 3}]),
        (log(1 - x) / x, [1, y], [{y: half}, {y: 3}]),
        (log(1 - p * x * (1 - x)), [0, Rational(1, 3), Rational(2, 3), 1], [{p: Rational(9, 2)}]),
        (
            log(1 - a * x * (1 - x)) / x,
            [0, Rational(1, 3), Rational(2, 3), 1],
            [{a: Rational(9, 2)}, {a: 2}, {a: -1}],
        ),
        (log(x - p) / (1 + x), [0, p, 1], [{p: Rational(1, 3)}]),
        (log(x - p) / (q + x) ** 3, [0, p, 2 * p, oo], [{p: 2, q: 3}]),
        (log(x + a) / (x + b) ** 3, [0, 1, oo], [{a: 2, b: 3}, {a: -2 + 3 * I, b: 1 - I}]),
    ],
    ids=str,
)
def test_parameters(expr, points, values):
    for subs in values:
        check_definite(expr, *points, subs=subs)


@pytest.mark.parametrize(
    ("expr", "c"),
    [
        (log((x - p) ** 2), p),
        (log((x - a) ** 2) / (x + 3), a),
        (log(x - p) * log(p - x), p),
        (log(x - a) * log(a - x), a),
    ],
    ids=str,
)
def test_a_point_that_no_formula_passes_gives_two_cases(expr, c):
    check_definite(expr, 0, 1, subs={c: 2})
    check_definite(expr, 0, c, 1, subs={c: Rational(1, 3)})


@pytest.mark.parametrize("expr", [log((x - p) ** 2) * log(x - q), log(-1 + I * (x - p))], ids=str)
def test_a_case_without_a_formula_has_no_value(expr):
    check_definite(expr, 0, 1, subs={p: 2, q: 3})
    assert polylog_integrate(expr, (x, 0, 1)).subs({p: half, q: 3}) is sympy.nan


@pytest.mark.parametrize(("u", "v"), [(x, y), (p, q)], ids=str)
def test_an_outer_integral_takes_the_case_of_its_range(u, v):
    inner = polylog_integrate(log((u - v) ** 2), (u, 0, 1))
    assert polylog_integrate(inner, (v, 0, 1)) == -3
    assert polylog_integrate(inner, (v, 0, 2)) == 4 * log(2) - 6


def test_cases_of_a_parameter_stay_cases():
    result = polylog_integrate(sympy.Piecewise((log(x), a > 0), (x, True)), (x, 0, 1))
    assert result == sympy.Piecewise((-1, a > 0), (half, True))


def test_a_lone_branch_point_leaves_one_function():
    result = polylog_integrate(Li(2, x) / x, (x, 0, 3))
    assert result.atoms(G, Li) == {Li(3, Rational(1, 3))}
    assert complex(result) == pytest.approx(complex(mpmath.polylog(3, 3)), rel=1e-14)


@pytest.mark.parametrize("gap", [sqrt(2) / 10**500, exp(-1000)], ids=["root", "exp"])
def test_a_tiny_distance_is_not_zero(gap):
    result = polylog_integrate(1 / (x - 1 - gap), (x, 0, 1))
    assert float(result) == pytest.approx(float(log(gap)), rel=1e-14)
    with pytest.raises(ValueError, match="pole inside the range"):
        polylog_integrate(1 / (x - 1 + gap), (x, 0, 1))
    with pytest.raises(ValueError, match="diverges"):
        polylog_integrate((Li(2, x) - Li(2, half) + gap) / (2 * x - 1), (x, 0, half))


def test_a_real_point_always_lies_on_the_whole_axis():
    value = polylog_integrate(log((x - r) ** 2) / (1 + x**2), (x, -oo, oo))
    assert complex(value.subs(r, -2)) == pytest.approx(float(pi * log(5)), rel=1e-14)
    with pytest.raises(ValueError, match="pole inside the range, at x = r"):
        polylog_integrate(1 / (x - r) ** 2, (x, -oo, oo))


def test_roots_of_high_degree_are_stored_and_evaluated():
    result = polylog_integrate(1 / (x**5 - x - 1), (x, 0, 1))
    want = quadrature(1 / (x**5 - x - 1), 0, 1)
    stored = pickle.loads(pickle.dumps(result))
    assert stored == result and complex(evalf_many([stored])[0]) == pytest.approx(want, rel=1e-11)
    for root in result.atoms(sympy.CRootOf):
        assert eval(sympy.srepr(root), vars(sympy).copy()) == sympy.CRootOf(*root.args)


def test_iterated_integrals():
    inner = polylog_integrate(-log(x * y) / (1 - x * y), (x, 0, 1))
    assert polylog_integrate(inner, (y, 0, 1)) == 2 * zeta(3)
    twice = polylog_integrate(polylog_integrate(log(x + y) / x, x), y)
    slope = twice.diff(x, y).evalf(20, subs={x: 2, y: 3})
    assert complex(slope) == pytest.approx(float(log(5) / 2), rel=1e-14)


def test_primitives_with_parameters():
    point = {x: Rational(1, 5), a: 3, b: Rational(-7, 2)}
    check_primitive(Li(2, a * x) * log(x + b) / (x**2 - a) ** 2, point)
    check_primitive(G([a, b], 1 - x) * exp(a) / (x - b), point)
    check_primitive(log(x) / (x**3 - a), point)
    check_primitive(G([sqrt(a)], x) / (x**2 - a), point)
    assert polylog_integrate(G([sqrt(a)], x) * x / (x**2 - a), x) == (
        G([sqrt(a), sqrt(a)], x) / 2 + G([-sqrt(a), sqrt(a)], x) / 2
    )


@pytest.mark.parametrize(
    ("expr", "limits", "error", "message"),
    [
        (1 / x, (x, 0, 1), DivergenceError, "diverges at the end point x = 0"),
        (Li(2, x) / (1 - x), (x, 0, 1), DivergenceError, "diverges at the end point x = 1"),
        (log(1 - x) / x**2, (x, 0, half), DivergenceError, "diverges at the end point x = 0"),
        (log(x) / (1 + x), (x, 1, oo), DivergenceError, "diverges at the end point x = oo"),
        (x / (1 + x**2), (x, -oo, oo), DivergenceError, "diverges at the end point x = -oo"),
        (
            (Li(2, x) - Li(2, half) + Rational(1, 10**60)) / (2 * x - 1),
            (x, 0, half),
            DivergenceError,
            "diverges",
        ),
        (log(x) / (x - 2), (x, 0, 3), DivergenceError, "pole inside the range, at x = 2"),
        (1 / x**2, (x, -1, 1), DivergenceError, "pole inside the range, at x = 0"),
        (1 / (x**2 - 2), (x, 0, oo), DivergenceError, r"pole inside the range, at x = sqrt\(2\)"),
        (1 / (x - p) ** 2, (x, 0, oo), DivergenceError, "pole inside the range, at x = p"),
        (1 / (x**2 + 1), (x, 0, 2 * I), DivergenceError, "pole inside the range, at x = I"),
        (1 / (x - sympy.cos(exp(-300))), (x, 0, 1), DivergenceError, "pole inside the range"),
        (log(abs(x - p)), (x, 0, 1), UndecidableError, "cannot decide which case"),
        (log(abs(x - a)), (x, 0, 1), UnsupportedError, "outside the class.*declare the parameters"),
        (exp(x) * log(x), x, UnsupportedError, r"outside the class: exp\(x\)"),
        (
            sqrt(1 + x**3) * log(x),
            (x, 0, 1),
            UnsupportedError,
            r"outside the class: sqrt\(x\*\*3 \+ 1\)",
        ),
        (1 / log(x), x, UnsupportedError, "outside the class"),
        (x**a, x, UnsupportedError, "outside the class"),
        (Li(2, sqrt(1 + x**3)), x, UnsupportedError, "outside the class.*not rational in x"),
        (log(log(x)), x, UnsupportedError, "outside the class"),
        (Li(a, x), x, UnsupportedError, "whole indices"),
        (1 / (x**5 + a * x + 1), x, UnsupportedError, "cannot split"),
        (log(a * x - 1), x, UndecidableError, "cannot decide"),
        (x**10**9, x, TooLargeError, "degree"),
        (oo * x, x, DivergenceError, "not finite"),
        (log(x), (x, 0), ValueError, r"\(x, a, b\)"),
        (log(x), (x, 0, sympy.nan), ValueError, "limit of integration"),
    ],
    ids=str,
)
def test_errors_name_their_cause(expr, limits, error, message):
    with pytest.raises(error, match=message):
        polylog_integrate(expr, limits)


def test_containers_floats_and_constants():
    assert polylog_integrate(Matrix([1 / x, 3]), x) == Matrix([log(x), 3 * x])
    assert polylog_integrate([Li(2, a), 0], (x, 0, 2)) == [2 * Li(2, a), 0]
    assert polylog_integrate(log(x), (x, 0, 0.5)) == pytest.approx(-0.8465735902799727, rel=1e-15)
    with pytest.raises(TypeError, match="Symbol"):
        polylog_integrate(log(x), 2 * x)


@pytest.mark.parametrize(
    ("expr", "points", "subs"),
    [
        (x * G([half, 0], [-1, 1], x), [0, half, 1], {}),
        (G([1], [-1], 2 * x), [0, half, 1], {}),
        (x * G([-1], [1], -x), [0, 1, 2], {}),
        (x * G([1], [-1], x), [0, 1, y], {y: 3}),
        (G([-1, 0], [1, -1], -half / x), [-half, 0, half, 2], {}),
        (G([x - 1], [1], 1 / x), [-2, (1 - sqrt(5)) / 2, 0, 1], {}),
    ],
    ids=str,
)
def test_a_letter_that_reaches_the_path_later_keeps_its_sign(expr, points, subs):
    check_definite(expr, *points, subs=subs)


def test_a_sign_turns_where_the_argument_has_a_pole():
    expr = G([-1, 0], [1, -1], r / x)
    check_definite(expr, r, 2, subs={r: half})
    assert polylog_integrate(expr, (x, r, 2)).subs(r, -half) is sympy.nan


def test_a_primitive_keeps_the_sign_of_such_a_letter():
    for expr in (G([1, 0], [-1, 1], 2 * x), x * G([-1], [1], -x), x * G([p], [-1], 2 * x)):
        check_primitive(expr, {x: 3, p: 1})


@pytest.mark.parametrize(
    ("expr", "points", "subs"),
    [
        (log(x), [r, 0, s], {r: -2, s: half}),
        (log(x), [r, s], {r: -2, s: -half}),
        (log(x) / (x + 5), [r, 0, 1], {r: -3}),
        (log(1 - x) / x, [-r, 1, 0, r], {r: -3}),
        (Li(2, x) / (x + 5), [r, 1, s], {r: 2, s: half}),
        (Li(2, x) / (x + 5), [p, 1, q], {p: 2, q: half}),
        (log(x) / (1 - x), [p, 1, q], {p: half, q: 3}),
        (log(x) / (2 - x), [p, q], {p: 3, q: 4}),
    ],
    ids=str,
)
def test_real_limits_may_enclose_a_branch_point(expr, points, subs):
    check_definite(expr, *points, subs=subs)


def test_positive_limits_stand_in_the_argument():
    assert polylog_integrate(Li(2, x) / x, (x, p, q)) == G([0, 0, 1], p) - G([0, 0, 1], q)
    assert polylog_integrate(log(x) / x**2, (x, p, oo)).expand() == log(p) / p + 1 / p


@pytest.mark.parametrize("degree", [3, 4, 5, 6])
def test_roots_of_a_parameter(degree):
    result = polylog_integrate(1 / (x**degree + p), (x, 0, oo))
    want = pi / degree / sympy.sin(pi / degree) * 2 ** Rational(1 - degree, degree)
    assert complex(result.subs(p, 2)) == pytest.approx(float(want), rel=1e-14)


def test_divergences_cancel_among_cube_roots():
    result = polylog_integrate(log(x) / (x**3 + p), (x, 0, oo))
    assert result.subs(p, 1) == -2 * pi**2 / 27


def test_a_coefficient_that_is_zero_in_disguise_does_not_diverge():
    zero = sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2)
    assert is_probably_zero(zero * log(p) / p)
    assert not is_probably_zero(zero * log(p) + log(2))


def test_symbolic_exponents_of_parameters():
    check_definite(log(x) / (x + p**a), 0, 1, subs={p: 2, a: half})
    with pytest.raises(ValueError, match="diverges"):
        polylog_integrate(p**a / x, (x, 0, 1))


def test_a_negative_variable_has_a_primitive_on_its_own_side():
    n = symbols("n", negative=True)
    for expr in (log(-n) / (1 - n), Li(2, 1 / n) * log(n)):
        want, got = evalf_many([expr, polylog_integrate(expr, n).diff(n)], subs={n: -half})
        assert complex(got) == pytest.approx(complex(want), rel=1e-14)


def test_symbols_that_do_not_commute_are_refused():
    with pytest.raises(ValueError, match="do not commute"):
        polylog_integrate(log(x) * sympy.Symbol("A", commutative=False), (x, 0, 1))


def test_a_float_result_has_its_digits_and_no_noise():
    assert polylog_integrate(x**5 * log(1 + x), (x, 0, 1e-40)) * 7e280 == pytest.approx(1, 1e-14)
    expr = log(x) / (x**2 + 0.123456789 * x + 0.5)
    value = polylog_integrate(expr, (x, 0, 1))
    assert value.is_Float and float(value) == pytest.approx(quadrature(expr, 0, 1), rel=1e-11)
    assert sympy.im(polylog_integrate(1 + 1e-50 * I * x, (x, 0, 2))) * 1e50 == pytest.approx(2)


def test_a_tiny_number_beside_a_cubic_root_is_not_zero():
    real, _, small = (sympy.CRootOf(x**3 - x - 1, k) for k in range(3))
    zero = real**3 - real - 1
    assert is_zero(zero) and is_zero(zero * exp(real))
    for gap in (sqrt(2) / 10**500, small**5000, exp(-3000 * real), sympy.erfc(40)):
        assert not is_zero(zero + gap), gap


def test_a_divergence_for_some_values_of_a_parameter_is_not_dropped():
    r = sympy.Symbol("r", real=True)
    for residue in (abs(r) - r, sympy.Max(r**2, 1) - 1):
        with pytest.raises(ValueError, match="diverges at the end point"):
            polylog_integrate(residue / x, (x, 0, 1))
    assert polylog_integrate(abs(r) / x - abs(r) / (x * (1 + x)), (x, 0, 1)) == abs(r) * log(2)


@pytest.mark.parametrize(
    "expr",
    [
        sympy.atan(x**2) / (1 + x**2),
        log(x) * log(1 + x**2) / (2 + x),
        log(1 + x + x**2) ** 2 / (3 + x**2),
        log(x) / (x**4 + 2),
        log(x) / (x**4 + x**2 + 3),
    ],
    ids=str,
)
def test_a_real_integral_evaluates_as_real(expr):
    result = polylog_integrate(expr, (x, 0, 1))
    assert result.evalf().is_Float
    assert float(result) == pytest.approx(quadrature(expr, 0, 1), rel=1e-11)


def test_a_tiny_imaginary_part_is_kept():
    result = polylog_integrate(log(x - Rational(1, 10**80)), (x, 0, 1))
    assert float(sympy.im(result)) * 1e80 == pytest.approx(float(pi), rel=1e-12)


def test_weight_twelve():
    assert polylog_integrate(Li(5, -x) * Li(6, -1 / x) / x, (x, 0, oo)) == 11 * zeta(12)


def test_a_primitive_from_sympy_is_taken():
    primitive = -polylog(2, x * sympy.exp_polar(I * pi))  # of log(1 + x)/x
    assert polylog_integrate(primitive / x, (x, 0, 1)) == 3 * zeta(3) / 4


@pytest.mark.parametrize("limits", [x, (x, 0, 1)])
def test_an_integral_too_long_to_write_is_refused(limits):
    product = G(list(range(2, 14)), x) * G(list(range(14, 26)), x)
    with pytest.raises(TooLargeError, match=r"the limit is 1000000$"):
        polylog_integrate(product / x, limits)


@pytest.mark.parametrize("power", [14, 40])
@pytest.mark.parametrize("limits", [x, (x, 0, 1)])
def test_a_high_power_of_a_sum_of_logarithms_is_refused(power, limits):
    with pytest.raises(TooLargeError, match="would have at least"):
        polylog_integrate((log(x) + log(1 - x) + log(1 + x)) ** power, limits)


def test_a_high_power_with_few_words_is_done():
    assert polylog_integrate((log(x) + 1) ** 20, (x, 0, 1)) == sympy.subfactorial(20)


def test_a_limit_just_below_the_cut_stays_below():
    end = (-2) ** (1 + pi / 10**20) - 1  # -3 - 2e-19*I, which SymPy calls negative
    (value,) = evalf_many([polylog_integrate(log(x), (x, 0, end))])
    assert complex(value) == pytest.approx(complex(-3 * (log(3) - I * pi - 1)))


def test_a_pole_just_below_the_path_is_passed_above():
    pole = (-2) ** (1 + pi / 10**20) - 1
    (value,) = evalf_many([polylog_integrate(1 / (x - pole), (x, -5, 0))])
    assert complex(value) == pytest.approx(complex(log(Rational(3, 2)) - I * pi))


@pytest.mark.parametrize(
    ("expr", "lower", "upper"),
    [
        (log(1 + x ** Rational(1, 3)) / x**2, Rational(1, 5), Rational(4, 5)),
        (log(5 * Rational(3, 2) ** (x + Rational(3, 4)) / 4 + 1), Rational(1, 5), Rational(4, 5)),
        (log(1 - sympy.exp(I * (x + pi / 4))), pi / 4, pi / 2),
        (1 / (x**2 + 3 * (pi + I) ** 2).expand(), 0, 1),
        (1 / ((x + pi + I) ** 2).expand(), 0, 1),
    ],
    ids=str,
)
def test_irrational_letters(expr, lower, upper):
    check_definite(expr, lower, upper)


def test_a_quadratic_splits_over_a_root_of_a_parameter():
    check_definite(log(1 + x) / (x**2 + sqrt(p)), 0, 1, subs={p: 3})
