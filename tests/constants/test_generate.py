"""The tables of values at roots of unity, and their generator."""

from functools import cache
from random import Random

import pytest
from sympy import I, exp, pi

from sympy_mpl import G
from sympy_mpl.constants import generate as zeta_relations
from sympy_mpl.constants.basis import basis_products, product_value
from sympy_mpl.constants.zeta_table import (
    TABLE_WEIGHTS,
    level_table,
    read_table,
    table_path,
)
from sympy_mpl.exact.integer_relations import to_fixed_point
from sympy_mpl.polys.sparse import SparsePolynomial

TABLES = [
    (n, level) for level, top in TABLE_WEIGHTS.items() for n in range(1 + (level == 1), top + 1)
]


@cache
def parts(number):
    return [to_fixed_point(part, 200) for part in number.evalf(65).as_real_imag()]


def assert_right(word, level):
    value = level_table(level)(word)
    letters = [k and exp(2 * pi * I * k / level) for k in word]
    for i, expected in enumerate(parts(G(letters, 1))):
        total = sum(n * parts(product_value(p))[i] for p, n in value.numerators.items())
        assert abs(total // value.denominator - expected) < 2**50, word


@pytest.mark.parametrize(("weight", "level"), TABLES)
def test_random_words_are_right_to_45_digits(weight, level):
    for word in Random(weight).choices(zeta_relations.convergent_words(weight, level), k=12):
        assert_right(word, level)


@pytest.mark.slow
@pytest.mark.parametrize(("weight", "level"), TABLES)
def test_every_entry_is_right_to_45_digits(weight, level):
    for word in zeta_relations.lyndon_words(weight, level):
        assert_right(word, level)


@pytest.mark.parametrize(("weight", "level"), [(n, level) for n, level in TABLES if level > 2])
def test_fitted_values_obey_the_double_shuffle_relations_exactly(weight, level):
    assert all(
        relation == 0 for relation in zeta_relations.relations(weight, level, level_table(level))
    )


def dimension(weight, level):
    """Zagier's numbers, and the bounds of Deligne and Goncharov."""
    if weight <= 0:
        return int(weight == 0)
    recurrence = {1: (0, 1, 1), 2: (1, 1), 4: (2,), 6: (3, -1)}[level]
    return sum(c * dimension(weight - k, level) for k, c in enumerate(recurrence, 1))


@pytest.mark.parametrize(("weight", "level"), TABLES)
def test_the_table_uses_the_whole_basis_of_the_known_dimension(weight, level):
    words = zeta_relations.lyndon_words(weight, level)
    assert set().union(*(level_table(level)(word).numerators for word in words)) == set(
        basis_products(weight, level)
    )
    assert len(basis_products(weight, level)) == dimension(weight, level)


@pytest.mark.parametrize(
    ("weight", "level"),
    [
        *[(9, 1), (6, 2), (3, 4), (2, 6)],
        *(pytest.param(n, level, marks=pytest.mark.slow) for level, n in TABLE_WEIGHTS.items()),
    ],
)
def test_the_generator_writes_the_table(weight, level):
    pytest.importorskip("flint")
    shipped = {word: value for word, value in read_table(level).items() if len(word) <= weight}
    assert zeta_relations.derive(weight, level) == shipped


def test_too_few_or_contradictory_relations_are_noticed():
    pytest.importorskip("flint")
    with pytest.raises(ArithmeticError, match="leave 1 values free"):
        zeta_relations.solve([(0, 0, 1)], [("z3",)], [SparsePolynomial()])
    with pytest.raises(ArithmeticError, match="tie elements"):
        zeta_relations.solve([(0, 0, 1)], [("z3",)], [SparsePolynomial.of(1, "z3")])


def test_the_tables_are_small():
    assert sum(table_path(level).stat().st_size for level in TABLE_WEIGHTS) < 10**6
