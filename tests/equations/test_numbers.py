"""evalf and calls on arrays, against G and closed forms."""

from random import Random

import numpy as np
import pytest
from sympy import Float, I, Matrix, Rational, Symbol, cbrt, log, pi, sqrt, symbols

from sympy_mpl import G, UndecidableError, regularize, solve_canonical
from tests.equations.systems import assert_agree, by_weight, mixed, word_system

x, y, r = symbols("x y r")
half = Rational(1, 2)


def logarithm(letter, start, value=0, **options):
    """The solution whose last master, at weight 1, is the continued logarithm of a letter."""
    return solve_canonical([[0, 0], [log(letter), 0]], start, [[1, 0], [0, value]], **options)


def check(f, point, want, **options):
    """evalf and a call both give `want`, which may be the value of the last master alone."""
    want = want if isinstance(want, list) else [[1, 0], [0, want]]
    values = f.evalf(point, 20, **options)
    assert_agree(values, want)
    if "via" not in options:
        doubles, errors = f.with_errors(*map(complex, point.values()), **options)
        assert np.all(abs(doubles - np.array(values, complex)) <= errors)
        assert errors.max() < 1e-10 * abs(doubles).max()


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("seed", range(3))
def test_random_systems_beyond_thresholds(seed, side):
    random = Random(seed)
    poles = [0, Rational(random.randrange(1, 20), 7), random.choice([3, sqrt(2), 1 + I / 9])]
    words, matrix, boundary = word_system([log(a - x) for a in poles], 2)
    want = by_weight(words, lambda w: G([poles[k] for k in w], [-side] * len(w), 4))
    matrix, boundary, want = mixed(random, matrix, boundary, want)
    check(solve_canonical(matrix, {x: 0}, boundary), {x: 4}, want, i0={x: side})


@pytest.mark.parametrize(
    "end", [1, half, -2 + I, -2 - I, 1 - Rational(1, 2**40), Rational(1, 2**70)]
)
def test_singular_starts_and_ends(end):
    words, matrix, boundary = word_system([log(x), log(1 - x)], 3)
    want = by_weight(words, lambda w: regularize(G(list(w), end)) if end == 1 else G(list(w), end))
    check(solve_canonical(matrix, {x: 0}, boundary), {x: end}, want)


@pytest.mark.parametrize("side", [1, -1])
def test_sides_of_one_logarithm(side):
    turn, i0 = side * I * pi, {x: side}
    check(logarithm(x, {x: 0}), {x: -2}, log(2) + turn, i0=i0)
    check(logarithm(x, {x: -1}), {x: 2}, log(2) - turn, i0=i0)
    check(logarithm(x**2 - 2, {x: 3}), {x: -2}, log(Rational(2, 7)) + 2 * turn, i0=i0)
    check(logarithm(x**3 - 2, {x: 2}), {x: 0}, -log(3) + turn, i0=i0)
    check(logarithm(x - cbrt(2), {x: 2}), {x: 0}, log(cbrt(2) / (2 - cbrt(2))) + turn, i0=i0)
    check(logarithm(x - y, {x: 1, y: 0}), {x: 1, y: 3}, log(2) - turn, i0={y: side})
    beside = -1 + side * I / 2**150
    check(logarithm(x, {x: 1}), {x: beside}, log(beside), i0={x: -side})
    check(
        logarithm(x, {x: 1}),
        {x: 2},
        log(2) + 2 * turn,
        via=[{x: side * I}, {x: -1}, {x: -side * I}],
    )


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("end", [2, 9])
def test_a_root_across_its_branch_points(end, sign, side):
    words, matrix, boundary = word_system([log((r - 1) / (r + 1)), log(x - 4)], 2)
    f = solve_canonical(
        matrix, {x: -1}, boundary, definitions={r: sqrt(1 - 4 / x)}, roots={r: sign}
    )
    root = sqrt(1 - Rational(4, end)) * (side if end < 4 else 1)
    direct = f.evalf({x: end}, 20, i0={x: side})
    check(f, {x: end}, f.evalf({x: end}, 25, via=[{x: side * I}]), i0={x: side})
    # The first letter stays on the side of the real axis that x is on.
    first = log(side * (root - 1) / (root + 1) / I) + side * I * pi / 2 - log((3 - sqrt(5)) / 2)
    assert_agree([[direct[2][words.index((0, 0))]]], [[first**2 / 2]], 18)
    assert_agree([[direct[1][1]]], [[sign * first]], 18)


def test_roots_that_are_continued_to_the_other_sheet():
    loop = [{x: I}, {x: -1}, {x: -I}]
    check(logarithm(3 + sqrt(x), {x: 1}), {x: 4}, -log(4), via=loop)
    check(logarithm(3 + sqrt(x), {x: -1}), {x: 4}, -log(3 + I), i0={x: -1})
    check(logarithm(3 + sqrt(x), {x: 0}), {x: -4}, log(1 + 2 * I / 3))
    check(logarithm(3 + sqrt(x), {x: 1}), {x: 0}, log(Rational(3, 4)))
    check(logarithm(1 + sqrt(x), {x: 4}), {x: Rational(1, 4)}, -log(2))  # 1 - sqrt(x) is no letter
    root = sqrt(1 - 4 / x)  # infinite at the start, where the letter tends to 1
    check(logarithm((root + 1) / (root - 1), {x: 0}), {x: -1}, log((3 + sqrt(5)) / 2))
    check(logarithm(1 - sqrt(1 - x), {x: 0}), {x: 1}, log(2))
    check(logarithm(1 + sqrt(1 + sqrt(x)), {x: 0}), {x: 9}, log(Rational(3, 2)))
    check(logarithm(sqrt(x) * sqrt(y) + sqrt(x * y), {x: 1, y: 1}), {x: 2, y: 8}, log(4))


def test_corners_of_several_variables():
    origin = {x: 0, y: 0}
    check(logarithm(x + y**2, origin), {x: 2, y: 3}, log(11))
    check(logarithm(1 + y**5 / x, origin), {x: 2, y: 1}, log(Rational(3, 2)))
    check(logarithm(x / y, origin), {x: 2, y: 3}, log(Rational(2, 3)))
    check(logarithm(2 * x + 3 * y, origin), {x: 2, y: 3}, log(Rational(13, 3)))
    check(logarithm(x * y, origin), {x: 0, y: 3}, log(3))
    check(logarithm(x - y, origin), {x: 3, y: 1}, log(2) - I * pi, i0={x: 1})
    check(logarithm(2 * x + 3 * y, {x: 1, y: 2}), origin, log(Rational(3, 8)))
    check(logarithm(2 * y - 2 * x, {x: 0, y: half}), {x: 1, y: 1}, log(2))
    s = Symbol("s", negative=True)
    check(logarithm(s, {s: 0}), {s: -2}, log(2))


def test_a_letter_that_vanishes_along_the_path_of_a_regular_solution():
    matrix = [[0, 0, 0], [log(x + y), 0, 0], [0, 0, log(x - y)]]
    f = solve_canonical(matrix, {x: 1, y: 1}, [[1, 0, 0], [0, 0, 0]])
    check(f, {x: 2, y: 2}, [[1, 0, 0], [0, log(2), 0]])


@pytest.mark.parametrize(
    ("letter", "options", "message"),
    [
        (x, {}, "letter x is singular on the path, at x = 0.*i0"),
        (x, {"i0": {y: 1}}, "letter x .* does not move"),
        (2 + sqrt(x), {}, r"root sqrt\(x\)"),
        (x**2 + y - 1, {"i0": {y: 1}}, "no one side|does not move"),
        (x**2 - (y - 1) ** 2, {"i0": {y: 1}}, "no one side|does not move"),
        (x, {"via": [{x: 0, y: 2}]}, "letter x is singular at a point of `via`"),
    ],
)
def test_sides_are_never_guessed(letter, options, message):
    with pytest.raises(UndecidableError, match=message):
        logarithm(letter, {x: 1, y: 1}).evalf({x: -1, y: 1}, **options)


def test_letters_that_disagree():
    f = solve_canonical([[log(x + y) + log(x - y)]], {x: 1, y: 0}, [[1], [0]])
    with pytest.raises(
        UndecidableError, match=r"x \+ y and the letter x - y|x - y and the letter x \+ y"
    ):
        f.evalf({x: -1, y: 0}, i0={y: 1})


def test_a_regular_start_at_which_the_logarithms_cancel():
    f = solve_canonical([[log(x - y) - log((x - y) * (1 + x))]], {x: 0, y: 0}, [[1], [0]])
    check(f, {x: 2, y: -1}, [[1], [-log(3)]])


def test_digits():
    assert_agree(logarithm(x, {x: 1}).evalf({x: pi}, 100), [[1, 0], [0, log(pi)]], 100)
    assert logarithm(x, {x: 2}, log(2)).evalf({x: 1})[1] == [0, 0]
    f = logarithm(x, {x: 1}, Float("0.3", 20))
    assert_agree(f.evalf({x: 2}, 18), [[1, 0], [0, log(2) + Rational(3, 10)]], 18)
    with pytest.raises(ValueError, match="too few digits"):
        f.evalf({x: 2}, 30)


@pytest.mark.parametrize("end", [3, 1])
def test_the_compiled_products_of_large_systems(end, monkeypatch):
    pytest.importorskip("numba")
    monkeypatch.setattr("sympy_mpl.equations.digits._WORTH_COMPILING", 0)
    monkeypatch.setattr("sympy_mpl.equations.doubles._MANY_ENTRIES", 0 if end == 3 else 1000)
    words, matrix, boundary = word_system([log(x) / 3, -1000 * log(2 - x)], 2)
    scales = by_weight(words, lambda w: Rational(-1000) ** sum(w) / 3 ** w.count(0))
    values = by_weight(words, lambda w: G([2 * k for k in w], [-1] * len(w), end))
    want = [[a * b for a, b in zip(*rows)] for rows in zip(scales, values)]
    check(solve_canonical(matrix, {x: 0}, boundary), {x: end}, want, i0={x: 1})


def test_a_bad_point_spoils_no_other():
    points = np.array([[2, -1, np.nan], [np.inf, 1j, 1e200]])
    values = logarithm(x, {x: 1})(points)
    assert values.shape == (2, 2, 2, 3)
    is_bad = np.array([[False, True, True], [True, False, False]])
    assert np.isnan(values[:, :, is_bad]).all()
    assert values[1, 1, ~is_bad] == pytest.approx(np.log(points[~is_bad]), rel=1e-12)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("power", [-3, -2, -1, 1, 2])
@pytest.mark.parametrize("start", [1, -1])
def test_side_of_a_zero_or_pole_of_any_order(start, power, side):
    for rest in (3 + x, 3 - x):
        ratio = rest.subs(x, -start) / rest.subs(x, start)
        want = log(ratio) + I * pi * power * side * start
        check(logarithm(x**power * rest, {x: start}), {x: -start}, want, i0={x: side})


def test_end_very_near_to_a_singular_point():
    gap = Rational(1, 2**400)
    assert_agree(logarithm(1 - x, {x: 0}).evalf({x: 1 + I * gap}, 20), [[1, 0], [0, log(-I * gap)]])


def test_leg_on_which_related_roots_cancel():
    # The letter is (y - x)/2 near the start, and (y - x)/4 near the end.
    f = logarithm(sqrt(y) - sqrt(x), {x: 1, y: 1})
    same = logarithm((y - x) / (sqrt(x) + sqrt(y)), {x: 1, y: 1})
    for solution in (f, same):
        check(solution, {x: 4, y: 4}, -log(2))


def test_one_root_cannot_have_two_signs():
    q = Symbol("q")
    with pytest.raises(ValueError, match="one root with two signs"):
        logarithm(r + 2 * q, {x: 1}, definitions={r: sqrt(x), q: sqrt(x)}, roots={r: -1, q: 1})


@pytest.mark.parametrize("c", [Rational(10**40, 7), sqrt(2) - I / 3, pi * I])
def test_rows_that_mix_long_and_complex_coefficients(c):
    # With one letter the solution is the series of exp(eps * residue * log(x)).
    residue = Matrix([[c, Rational(-2, 3), 0], [-3 * c, 2, 0], [1, I, -c]])
    first = Matrix([1, 2 - I, -5])
    f = solve_canonical(residue * log(x), {x: 1}, [list(first), [0] * 3, [0] * 3])
    step = residue * log(2 + I)
    check(f, {x: 2 + I}, [list(v) for v in (first, step * first, step * step * first / 2)])
