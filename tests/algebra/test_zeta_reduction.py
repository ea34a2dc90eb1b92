from itertools import product
from random import Random

import pytest
import sympy
from sympy import Catalan, I, Matrix, Rational, atan, exp, im, log, pi, polylog, re, sqrt, symbols

from sympy_mpl import G, H, Li, S, evalf_many, polylog_integrate, reduce_zeta, zeta
from sympy_mpl.constants.generate import convergent_words
from sympy_mpl.words.notation import zeta_arguments

x = symbols("x")
half = Rational(1, 2)
PLAIN = [zeta(m) for m in ([5, 3], [7, 3], [5, 3, 3], [9, 3], [6, 4, 1, 1])]
ALTERNATING = [
    log(2),
    *(Li(n, half) for n in range(4, 9)),
    *(zeta([n, 1], [-1, -1]) for n in (5, 7)),
    *(zeta([5, 1, 1], signs) for signs in ([-1, 1, 1], [1, -1, -1])),
    *(zeta([5, 1, 1, 1], signs) for signs in ([-1, -1, -1, -1], [-1, -1, 1, 1])),
    zeta([5, 3]),
]
ODD = [zeta(n) for n in (3, 5, 7, 9, 11)]


def assert_equal_values(left, right):
    values = evalf_many([*left, *right], 45)
    for expr, a, b in zip(left, values, values[len(left) :]):
        assert abs(a - b) <= abs(a) / 10**42, expr


@pytest.mark.parametrize(
    ("weight", "level"), [*product(range(2, 13), [1]), *product(range(1, 9), [2])]
)
def test_values_are_written_in_the_documented_basis(weight, level):
    words = Random(weight).choices(convergent_words(weight, level), k=6)
    signed = ([(0, -1, 1)[2 * k // level] for k in word] for word in words)
    values = [zeta(*zeta_arguments(word), evaluate=False) for word in signed]
    reduced = reduce_zeta(values)
    assert_equal_values(values, reduced)
    found = set().union(*(value.atoms(sympy.Function) for value in reduced))
    assert found <= {*ODD, *(ALTERNATING if level == 2 else PLAIN)}


def test_known_evaluations():
    assert reduce_zeta(zeta([4, 3])) == 17 * zeta(7) - 10 * zeta(2) * zeta(5)
    assert reduce_zeta(zeta([2, 1], [-1, 1])) == zeta(3) / 8
    assert reduce_zeta(zeta([3, 5]) + zeta([5, 3])) == zeta(3) * zeta(5) - zeta(8)


def test_the_basis_is_left_alone():
    assert reduce_zeta(PLAIN + ALTERNATING + ODD) == PLAIN + ALTERNATING + ODD


def test_every_notation_is_reduced():
    functions = [
        G([0, 1, -1], 1),
        G([1, 0, 0], 1),
        G([0, -1, 1, 0], 1),
        G([1, 0, -1, 0], -1),
        G([0, 3, -3, 0], 3),
        G([0, I, -I], I),
        G([0, 1, -1], [1, -1, -1], 1),
        H([2, -1, 0], 1, evaluate=False),
        H([2, 1, 2], half),
        S(2, 3, 1),
        S(2, 2, -1),
        S(2, 2, half),
        Li([2, 1], [-1, -1]),
        Li([2, 2], [half, 1]),
        polylog(4, half),
    ]
    reduced = reduce_zeta(functions)
    assert_equal_values(functions, reduced)
    assert set().union(*(r.atoms(sympy.Function) for r in reduced)) <= {*ODD, *ALTERNATING, log(3)}


def test_products_cancel_and_coefficients_stay_as_written():
    stuffle = zeta([2, 3]) * zeta([4]) - sum(
        map(zeta, ([4, 2, 3], [2, 4, 3], [2, 3, 4], [6, 3], [2, 7]))
    )
    assert reduce_zeta((1 + x) ** 20 * stuffle) == 0
    assert reduce_zeta((1 + x) ** 20 * zeta([4, 2])).has((1 + x) ** 20)
    assert reduce_zeta(sympy.exp(x * stuffle)) == 1
    assert reduce_zeta(G([0, x, x, 0, x], x)) == -reduce_zeta(zeta([2, 1, 2]))


def test_what_is_out_of_reach_comes_back_unchanged():
    n = symbols("n")
    for expr in (
        zeta([11, 3]),
        zeta([7, 3], [-1, 1]),
        Li(6, I),
        Li(2, exp(I * pi / 5)),
        zeta([n, 2]),
        Li(7, half),
        Li(9, half),
        G([3, 5, 7] * 3 + [0] * 25, 2),
        G([3, 0, 1], 1),
        Li(2, Rational(1, 3)) + log(6),
        G([1, 0, 2], 1, evaluate=False),
        G([half, half], [1, -1], 1, evaluate=False),
        G([0, I + Rational(1, 10**30)], 1),
        G([1, 3], 2),
        H([2, -1], x) * (1 + pi) ** 2,
        zeta([1, 2], evaluate=False),
    ):
        assert reduce_zeta(expr) == expr


def test_containers_and_bad_input():
    assert reduce_zeta(Matrix([zeta([2, 1, 2]), 1])) == Matrix([reduce_zeta(zeta([2, 1, 2])), 1])
    with pytest.raises(TypeError, match="str"):
        reduce_zeta("zeta([4, 3])")


def test_constants_in_the_notation_of_sympy():
    assert reduce_zeta(sympy.polylog(5, -1)) == -15 * zeta(5) / 16
    assert reduce_zeta(sympy.log(8) + 3 * G([2], 1)) == 0


def test_known_values_at_roots_of_unity():
    sixth = half + sqrt(3) * I / 2
    assert reduce_zeta(re(Li(3, (1 + I) / 2))) == (
        log(2) ** 3 / 48 - 5 * pi**2 * log(2) / 192 + 35 * zeta(3) / 64
    )
    assert reduce_zeta(im(Li(2, 1 + I))) == Catalan + pi * log(2) / 4
    assert reduce_zeta(Li(2, exp(2 * I * pi / 3))) == -(pi**2) / 18 + 2 * I * im(Li(2, sixth)) / 3
    assert reduce_zeta(Li(2, 2)) == pi**2 / 4 - I * pi * log(2)
    assert reduce_zeta(x * Li(3, I) - I * x * pi**3 / 32) == -3 * x * zeta(3) / 32


def test_constants_without_a_table_are_rewritten_where_they_cancel():
    third, fifth = Rational(1, 3), Rational(1, 5)
    assert reduce_zeta(Li(2, third) - polylog(2, third)) == 0
    assert reduce_zeta(Li(2, third) - Li(2, -third) / 2) == pi**2 / 12 - log(3) ** 2 / 4
    assert reduce_zeta(Li(2, fifth) + Li(2, 4 * fifth)) == (
        pi**2 / 6 - log(5) ** 2 + 2 * log(2) * log(5)
    )
    assert reduce_zeta(G([0, -1, -2], 1)) == 13 * zeta(3) / 24 - pi**2 * log(2) / 12
    assert reduce_zeta(log(sqrt(2) - 1) + log(sqrt(2) + 1)) == 0
    assert reduce_zeta(log(2 - sqrt(2)) + log(2 + sqrt(2))) == log(2)
    assert reduce_zeta(x * log(2 * I - 1) + x * log(I - 2)) == x * log(5) + 3 * I * pi * x / 2


def test_integrals_come_in_the_basis():
    assert polylog_integrate(log(x / (1 - x)) ** 6 / (1 - x), (x, 0, half)) == 2835 * zeta(7) / 4
    integral = polylog_integrate(x * atan(x) * log(1 - x**2) / (1 + x**2), (x, 0, 1))
    assert integral == Catalan * log(2) - pi**3 / 48 - pi * log(2) ** 2 / 8


@pytest.mark.parametrize(
    "value",
    [
        *(zeta([s, 13 - s]) for s in range(2, 13)),
        *(
            zeta([s, 9 - s], signs)
            for s in range(1, 9)
            for signs in ([-1, 1], [-1, -1], [1, -1])
            if s > 1 or signs[0] < 0
        ),
        zeta([13, 1]),
        zeta([20, 1]),
        zeta([7, 7]),
        zeta([5, 5], [-1, -1]),
        zeta([14, 7], [-1, 1]),
        zeta([3] + [1] * 11),
        zeta([2, 1, 1, 2] + [1] * 7),
        G([0] * 5 + [1, 0, 0, -1], -1),
    ],
    ids=str,
)
def test_formulas_beyond_the_tables(value):
    reduced = reduce_zeta(value)
    assert not reduced.has(zeta, G)
    assert abs(reduced.evalf(30) / value.evalf(30) - 1) < 1e-27
