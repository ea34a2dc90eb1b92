"""The kernels in double-doubles, against the reference values and against mpmath."""

import random
from math import inf

import mpmath
import numpy as np
import pytest
import sympy
from sympy import I, Rational

from sympy_mpl import G, evalf_many, numeric
from sympy_mpl.evaluation.arrays.translation import Translation
from sympy_mpl.evaluation.program import Program
from sympy_mpl.fast.assembly import ALL_INPUTS
from sympy_mpl.fast.availability import kernels
from sympy_mpl.fast.kernels.trie import trie_of_word
from tests.fast.checks import hard_word
from tests.reference import FAMILIES, NAMES, cases_of

x, y = sympy.symbols("x y")
UNEVALUATED = {name: lambda *args, f=f: f(*args, evaluate=False) for name, f in NAMES.items()}


@pytest.fixture(autouse=True)
def fifty_digits():
    with mpmath.workdps(50):
        yield


def marched(letters, signs, y, factor=1):
    """One word in double-doubles from mpmath numbers, and its estimate."""
    high = np.array([[complex(z)] for z in (*letters, y)])
    low = np.array([[complex(z - mpmath.mpc(h))] for z, h in zip((*letters, y), high[:, 0])])
    trie = trie_of_word(tuple(range(len(letters))), tuple(signs or [0] * len(letters)), factor)
    (value, rest), error = np.empty((2, 1, 1), complex), np.empty((1, 1))
    kernels().march_wide(trie, high, low, value, rest, error)
    return mpmath.mpc(value[0, 0]) + mpmath.mpc(rest[0, 0]), abs(error[0, 0])


def check_word(letters, signs, y):
    try:
        want = numeric.G(letters, *([signs] if signs else []), y)
    except numeric.DivergenceError:
        assert not mpmath.isfinite(marched(letters, signs, y)[0])
        return
    value, estimate = marched(*(list(map(mpmath.mpc, letters)), signs, mpmath.mpc(y)))
    assert abs(value - want) <= min(estimate, 1e-28 * abs(want)), (letters, signs, y)
    assert estimate <= 1e-25 * abs(want) + 1e-300


@pytest.mark.parametrize("family", FAMILIES)
def test_reference_families(family):
    for case in cases_of(family):
        form = sympy.sympify(case["expr"], UNEVALUATED)._g_form()
        check_word(list(map(complex, form.letters)), form.signs, complex(form.y))


@pytest.mark.parametrize("count", [150, pytest.param(4000, marks=pytest.mark.slow)])
def test_hard_words(count):
    rng = random.Random(count)
    for _ in range(count):
        letters, y = hard_word(rng, rng.randint(1, 6))
        signs = [rng.choice([1, -1]) for _ in letters] if rng.random() < 0.3 else None
        check_word(letters, signs, y)


def test_a_value_does_not_depend_on_its_neighbours():
    rng = random.Random(0)
    points = np.array([[*a, y] for a, y in (hard_word(rng, 4) for _ in range(300))], complex)
    trie, no_lows = trie_of_word((0, 1, 2, 3), (0,) * 4, 1), np.empty((0, 0), complex)

    def parts(table):
        values = np.empty((2, 1, len(table)), complex)
        kernels().march_wide(trie, table.T, no_lows, *values, np.empty((0, 0)))
        return np.where(np.isfinite(values[0]), values, 0)

    together, alone = parts(points), np.dstack([parts(point[None]) for point in points])
    assert np.array_equal(together[0], alone[0])
    assert np.all(abs(together[1] - alone[1]) <= 1e-30 * abs(alone[0]))


def in_double_doubles(exprs, points):
    """For each expression and point, its value from the whole kernel and its estimate."""
    program = Program(exprs, [x, y])
    translation = Translation(program, program.outputs, is_wide=True, split=True)
    shape = 3 * len(exprs), len(points)
    parts, errors = np.empty(shape, complex), np.empty(shape)
    code, march = translation.assembler.code(ALL_INPUTS), kernels().march_wide.address
    kernels().run_code(*code, np.array(points, complex).T, parts, errors, inf, march, 1)
    exact = np.vectorize(mpmath.mpc, [object])
    return exact(parts[::3]) + exact(parts[1::3] + 1j * parts[2::3]), errors[1::3] + errors[2::3]


def check_expressions(exprs, points, tolerance=1e-28):
    values, errors = in_double_doubles(exprs, points)
    for column, point in enumerate(points):
        subs = {s: Rational(z.real) + I * Rational(z.imag) for s, z in zip((x, y), point)}
        for row, exact in enumerate(evalf_many(exprs, 40, subs)):
            want = mpmath.mpc(*exact.as_real_imag())
            error, estimate = abs(values[row, column] - want), errors[row, column]
            assert error <= estimate + 1e-39 * abs(want), (exprs[row], point)
            assert estimate <= tolerance * abs(want), (exprs[row], point)


def test_elementary_functions():
    names = "exp log sin cos tan cot sinh cosh tanh coth asin acos atan asinh acosh atanh Abs sqrt"
    exprs = [getattr(sympy, name)(x / 3) for name in names.split()]
    exprs += [x**y, 1 / x, sympy.conjugate(x) * y / 7, sympy.log(1 + x * y)]
    rng = np.random.default_rng(0)
    xs = [*rng.normal(size=6) * 3, *(rng.normal(size=6) + 1j * rng.normal(size=6)) * 3, 7j, -7j]
    check_expressions(exprs, [(z, 0.7) for z in xs], 1e-27)
    check_expressions([sympy.gamma(x / 3)], [(z, 0) for z in xs], 1e-25)
    small = [f(x / 3) for f in (sympy.sin, sympy.tanh, sympy.sinh, sympy.sqrt, sympy.log)]
    check_expressions(small, [(z, 0) for z in (1e-20, -1e-100, 1e-9 + 1e-30j)])


def test_letters_and_end_points_keep_their_low_parts():
    root = (1 - sympy.sqrt(1 - y**2)) / y
    exprs = [G([root, 1 / y, 0], x / 3), G([y / 3, 1, sympy.exp(I * y)], x * y), G([0, y, 0], x)]
    check_expressions(exprs, [(0.3, 0.6), (5.0, 0.25), (-2.0, 1.5), (1 + 2j, 0.3 - 1j)], 1e-27)
