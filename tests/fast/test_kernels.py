"""The kernels against arbitrary precision on the same doubles."""

import itertools
import random

import mpmath
import numpy as np
import pytest
import sympy

from sympy_mpl import Evaluator, G, H, Li, numeric
from tests.comparing import assert_close
from tests.fast.checks import compile_kernels, exact_G, exactly, general_G, hard_word
from tests.reference import FAMILIES, NAMES, cases_of

setup_module = compile_kernels
x = sympy.Symbol("x")
UNEVALUATED = {name: lambda *args, f=f: f(*args, evaluate=False) for name, f in NAMES.items()}


def check_words(words):
    """The relative error of each (letters, signs, y), which its estimate must cover."""
    errors = []
    for letters, signs, y in words:
        lambdified, evaluator = general_G(len(letters), signs)
        want, (value, estimate) = exact_G(letters, signs, y), evaluator.with_errors(*letters, y)
        assert_close([value, lambdified(*letters, y)], [want, want])
        if np.isfinite(want) and want != 0:
            assert abs(value - want) <= estimate <= 1e-10 * abs(want), (letters, signs, y)
            errors.append(abs(value / want - 1))
    return errors


@pytest.mark.parametrize("family", FAMILIES)
def test_reference_families(family):
    forms = [sympy.sympify(case["expr"], UNEVALUATED)._g_form() for case in cases_of(family)]
    words = [(list(map(complex, f.letters)), f.signs, complex(f.y)) for f in forms]
    assert np.median(check_words(words)) < 1e-15


@pytest.mark.parametrize(
    "weights, count",
    [
        ((1, 2, 3, 4), 300),
        ((5, 6, 9), 40),
        pytest.param((1, 2, 3, 4, 5, 6), 5000, marks=pytest.mark.slow),
        pytest.param((8, 12, 20), 150, marks=pytest.mark.slow),
    ],
)
def test_hard_words(weights, count):
    rng, words = random.Random(count), []
    for _ in range(count):
        letters, y = hard_word(rng, rng.choice(weights))
        signs = tuple(rng.choice([1, -1]) for _ in letters) if rng.random() < 0.3 else None
        words.append((letters, signs, y))
    assert np.median(check_words(words)) < 1e-15


def test_special_words():
    above, below = 0.5 + 1e-100j, 0.5 - 1e-100j
    check_words(
        [
            ([below, 2, above, above, above, above], None, 1),  # large logarithms cancel
            ([0.5, 2, 0.5, 0.5 + 1e-10, 0.5, 0.5], (1, 1, -1, -1, -1, -1), 1),
            ([2, 0.5, np.nextafter(0.5, 1), 0.5, np.nextafter(0.5, 0)], None, 1),
            ([0.5, 0.5], (1, -1), 1),
            ([1, 0, 0], None, 1),
            ([2, 0], None, 2),
            *(([np.nextafter(1.5, to) + 2j, 0], None, 3 + 4j) for to in (1, 1.5, 2)),
            *(([0.5 + side * 5e-324j, 0.2], None, 1) for side in (1, -1)),
            ([1 + 5e-324j, 0.2], None, 1),
            *(([0, 0, 1], None, y) for y in (1e-270, 1e-300, 1e270, -1e305, 1e100j)),
            ([1e-200, 3], None, 1e200),
            ([1e-9, 1.001, 0, 0, 0], None, 1),
            ([0, 0], None, 1 + 1e-12j),
            ([0, 0] + [1] * 14, None, 1),
            ([1 + 0.1j * k for k in range(1, 41)], None, 1.5),
            ([1, 0], None, 0),
            ([0, 0], None, 0),
        ]
    )


def test_the_sign_of_zero_means_nothing():
    function = general_G(2)[0]
    for zero in (0.0, -0.0):
        assert_close(
            function(complex(1, zero), complex(2, zero), complex(3, -zero)),
            exact_G([1, 2], None, 3),
        )
        assert_close(function(5, complex(zero, zero), complex(-3, zero)), exact_G([5, 0], None, -3))


def test_a_value_does_not_depend_on_its_neighbours():
    rng = random.Random(0)
    points = [[*letters, y] for letters, y in (hard_word(rng, 3) for _ in range(200))]
    points += [
        [np.nan, 1, 2, 3],
        [1, 2, np.inf, 3],
        [1, 2, 3, np.inf],
        [2, 1, 1, 2],
        [1, 2, 3, np.nan],
    ]
    function, table = general_G(3)[0], np.array(points, complex)
    together = function(*table.T)
    assert not np.isfinite(together[-5:]).any()
    assert np.array_equal(together, [function(*point) for point in table], equal_nan=True)


def test_estimate_shows_the_loss_near_a_zero():
    with mpmath.workdps(30):
        root = float(mpmath.findroot(lambda t: numeric.G([-1, 0], t), 2.3))
    value, estimate = general_G(2)[1].with_errors(-1, 0, root)
    assert abs(value - exact_G([-1, 0], None, root)) <= estimate < 1e-14
    assert estimate > abs(value)


def test_multiple_li_keeps_what_rounding_its_letters_would_lose():
    rng, z = np.random.default_rng(0), 0.6 + 0.8j
    first = rng.normal(size=12) + 1j * rng.normal(size=12)
    for indices, points in [
        ([2, 1], [*zip(first, 2 / first), *zip(first, 1 / first), *zip(first, first.conj())]),
        (
            [1, 1],
            [(1 - 1e-12, 0.3), (3, 1 / 3), (0, 2), (2, 0), (1, 0.5), (1e-200, 1e200), (2, np.nan)],
        ),
        (
            [1, 2, 1, 1],
            [(2 * z, z, z.conjugate(), z.conjugate()), (1j, 1j, -3, 0.5), (3, 1, 1 / 3, 1)],
        ),
    ]:
        symbols = sympy.symbols(f"x:{len(indices)}")
        want = [exactly(numeric.Li, indices, point) for point in points]
        assert_close(sympy.lambdify(symbols, Li(indices, symbols))(*np.array(points).T), want)
        assert_close(Evaluator(symbols, Li(indices, symbols))(*np.array(points).T), want)


@pytest.mark.parametrize("word", [(0, 1), (0,) * 7 + (1,), (1, 0), (-1, 1, 0, 0), (0, 0, 1, 1, -1)])
def test_tables(word):
    rng = np.random.default_rng(0)
    edges = [0, 1, -1, 0.5, -0.5, 2, 2.0**-20, 2.0**20 + 1, 1e-300, 1e300, np.nan, np.inf]
    offsets = rng.choice([1, -1], 36) * 2 ** rng.uniform(-24, 24, 36)
    xs = np.concatenate([edges, offsets + np.resize([0, 1, -1], 36), rng.uniform(-3, 3, 9000)])
    function = sympy.lambdify(x, H(word, x))
    values = function(xs)
    assert_close(values[:60], [exactly(numeric.H, word, point) for point in xs[:60]], 1e-13)
    marched, estimates = Evaluator(x, H(word, x)).with_errors(xs[60:])
    assert np.all(abs(values[60:] - marched) <= 2 * estimates)


def test_a_trie_gives_what_its_words_give_alone():
    y = sympy.Symbol("y")
    alphabet = [0, 1, -1, y, 1 / y, sympy.I * y]
    words = [word for weight in (1, 2, 3) for word in itertools.product(alphabet, repeat=weight)]
    functions = [G(word, x, evaluate=False) for word in words]
    xs, ys = np.array([[0.3, 1, 2.5, -3, 0.5, 2, 1 + 1j], [0.7, 0.5, 0.25, 2, 0.5, 1, 0.5]])
    alone = [sympy.lambdify([x, y], function)(xs, ys) for function in functions]
    together = Evaluator([x, y], functions)(xs, ys)
    assert np.array_equal(np.isfinite(together), np.isfinite(alone))
    np.testing.assert_allclose(
        together[np.isfinite(alone)], np.array(alone)[np.isfinite(alone)], rtol=1e-13, atol=1e-14
    )


@pytest.mark.parametrize(
    ("letter", "y"),
    [(1e-200, 0.5 + 1e-300j), (1e-200j, -1e-300 + 0.5j), (1e199 + 1e-200j, 1e200 + 1e-150j)],
)
def test_the_side_of_a_letter_does_not_underflow(letter, y):
    # The letter lies just below the path, so the path leaves it on its right.
    want = complex(np.log(abs(y) / abs(letter) - 1), -np.pi)
    for function in general_G(1):
        assert_close(function(letter, y), want)
