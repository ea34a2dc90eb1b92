"""Reading systems; formulas, limits and residues; pickles."""

import pickle
from pathlib import Path

import pytest
from sympy import I, Matrix, Rational, linsolve, log, pi, sin, sqrt, symbols, zeta

from sympy_mpl import G, UndecidableError, UnsupportedError, solve_canonical
from tests.equations.systems import assert_agree, by_weight, word_system

x, y, eps, w, r, c = symbols("x y eps w r c")


def two_variables(start):
    """Appell's F1, with the letters x, y, 1 - x, 1 - y and x - y."""
    poles, exponents = [x, y, 1], [1, 2, 3]
    matrix = Matrix.zeros(3, 3)
    for i, (p, m) in enumerate(zip(poles, exponents)):
        matrix[i, i] += (m + 5) * log(p)
        for j, (q, n) in enumerate(zip(poles, exponents)):
            if i != j:
                letter = log(p - q if i > j else q - p)
                matrix[i, i] += n * letter
                matrix[i, j] += n * (log(p) - letter)
    return solve_canonical(matrix, start, [[1, 2, -1], [0, pi, 1], [0, 0, 0]])


def test_formulas_are_the_words():
    poles = [0, 1, sqrt(2) * I]
    words, matrix, boundary = word_system([log(x - a) for a in poles], 2)
    want = by_weight(words, lambda word: G([poles[k] for k in word], x))
    assert solve_canonical(matrix, {x: 0}, boundary).formulas() == want


@pytest.mark.parametrize(
    ("start", "at"),
    [
        ((0, 0), (Rational(1, 5), Rational(1, 2))),
        ((0, 0), (Rational(1, 2) + I / 100, Rational(1, 5))),
        ((0, 0), (Rational(1, 2) - I / 100, Rational(1, 5))),
        ((0, 0), (-1 - I / 100, Rational(1, 5))),
        ((3, 2), (6, 5)),  # the staircase crosses x = y twice
    ],
)
def test_formulas_agree_with_evalf(start, at):
    f, point = two_variables(dict(zip((x, y), start))), dict(zip((x, y), at))
    assert_agree(f.formulas(point), f.evalf(point, 25), at=point)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("end", [3, -3])
def test_a_formula_keeps_its_side_on_the_real_axis(end, side):
    _, matrix, boundary = word_system([log(x), log(1 - x)], 2)
    f = solve_canonical(matrix, {x: 0}, boundary)
    assert_agree(
        f.formulas({x: end + side * I / 10}), f.evalf({x: end}, 25, i0={x: side}), at={x: end}
    )
    with pytest.raises(UndecidableError, match="letter .* imaginary part"):
        f.formulas({x: end})


@pytest.mark.parametrize(
    "end", [(Rational(1, 2), 1), (Rational(1, 2), Rational(1, 2)), (0, 1), (0, Rational(1, 3))]
)
def test_limits_agree_with_evalf(end):
    f, point = two_variables({x: 0, y: Rational(1, 4) if end[0] else 0}), dict(zip((x, y), end))
    assert_agree(f.limit(point), f.evalf(point, 25))


def test_formulas_with_floats():
    f = solve_canonical([[log(x)]], {x: 0}, [[1.0], [0.0], [0.25]])
    assert f.formulas()[2] == [0.5 * log(x) ** 2 + 0.25]


def test_regularity_fixes_a_constant():
    matrix = [[0, 0, 0], [log(1 - x), 0, 0], [0, log(x), 0]]
    f = solve_canonical(matrix, {x: 0}, [[1, 0, 0], [0, 0, 0], [0, 0, c]])
    assert linsolve([f.limit({x: 1})[2][2]], c) == {(zeta(2),)}
    assert f.residues[x] == Matrix([[0, 0, 0], [0, 0, 0], [0, 1, 0]])
    with pytest.raises(ValueError, match=r"boundary\[2\]\[2\] must be a number"):
        f.evalf({x: 1})
    partial = solve_canonical([[log(x + y)]], {x: 0, y: 0}, [[1], [0]]).limit({x: 1})
    assert_agree(partial, [[1], [log(1 + y)]], at={y: Rational(1, 3)})


def test_rational_matrices():
    f = solve_canonical([[0, 0], [eps / (1 + x**2), 0]], {x: 0}, [[1, 0], [0, 0]], eps=eps)
    assert set(f.residues) == {x - I, x + I}
    for values in (f.evalf({x: 1}, 25), f.formulas(), f.limit({x: 1})):
        assert_agree(values, [[1, 0], [0, pi / 4]], at={x: 1})
    f = solve_canonical([[eps * x / (x**3 + x + 1)]], {x: 0}, [[1], [0]], eps=eps)
    assert_agree(f.formulas(), f.evalf({x: 1}, 25), at={x: 1})
    matrices = {x: [[eps * y / (x * y - 1)]], y: [[eps * (2 * x * y - 1) / (x * y**2 - y)]]}
    f = solve_canonical(matrices, {x: 2, y: 1}, [[1], [0]], eps=eps)
    assert f.residues == {x * y - 1: Matrix([1]), y: Matrix([1])}


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        ([[0, log(x)], [1 / x, 0]], {}, r"entry \[1, 0\]: 1/x is not a constant times"),
        ([[0, x * log(x)], [0, 0]], {}, r"entry \[0, 1\]"),
        ([[0, log(sin(x))], [0, 0]], {}, r"entry \[0, 1\]: sin\(x\) is not rational"),
        ([[0, log(x + c)], [0, 0]], {}, "c is neither a variable"),
        ([[0, log(x)], [0, log(y)]], {}, r"not integrable: entry \[0, 1\]"),
        ([[0, log(w)], [0, 0]], {"definitions": {w: r + x, r: w}}, "refers to itself"),
        ([[0, log(x)], [0, 0]], {"roots": {sqrt(x): -1}}, "not one square root"),
        ([[0, log(x)]], {}, "square"),
        ({x: [[eps / x**2]], y: [[0]]}, {"eps": eps}, r"entry \[0, 0\] of d/dx: .*multiple pole"),
        ({x: [[1 / x]], y: [[0]]}, {"eps": eps}, "not eps times"),
        ({x: [[eps * y / x]], y: [[0]]}, {"eps": eps}, "not constant"),
        ({x: [[eps / (x + y)]], y: [[0]]}, {"eps": eps}, r"entry \[0, 0\]: .*not integrable"),
    ],
)
def test_bad_systems(matrix, options, message):
    with pytest.raises(ValueError, match=message):
        solve_canonical(matrix, {x: 1, y: 1}, [[1, 0]], **options)


@pytest.mark.parametrize("letter", [1 + sqrt(x), x**2 + y])
def test_letters_without_formulas(letter):
    with pytest.raises(UnsupportedError, match=r"the letter .*x.* `evalf`"):
        solve_canonical([[log(letter)]], {x: 1, y: 1}, [[1], [0]]).formulas()


def test_pickles():
    stored = (Path(__file__).parents[1] / "data" / "canonical-solution.pickle").read_bytes()
    matrix = [[w]]
    f = solve_canonical(
        matrix, {x: 1}, [[1], [0]], definitions={w: log(3 + r), r: sqrt(x)}, roots={r: -1}
    )
    matrix[0][0] = 0
    assert b"equations" not in pickle.dumps(f)
    for data in (stored, pickle.dumps(f)):
        assert_agree(pickle.loads(data).evalf({x: 4}, 20), [[1], [-log(2)]])
