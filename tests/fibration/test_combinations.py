"""Combinations, against the SymPy expressions that they stand for."""

from sympy import Add, Mul, Rational, cancel, symbols

from sympy_mpl.fibration.combinations import (
    add_term,
    in_integers,
    multiplied,
    with_independent_polynomials,
)
from sympy_mpl.polys.field import Field, sympy_rational

x, *INTEGRALS = symbols("x a b")
FIELD = Field([x])


def combination(*terms):
    total = {}
    for coefficient, polynomial in terms:
        add_term(total, FIELD.value(coefficient), polynomial)
    return total


def written(total):
    return Add(
        *(
            coefficient.expr * sympy_rational(n) * Mul(*(INTEGRALS[k] for k in monomial))
            for coefficient, polynomial in total.items()
            for monomial, n in polynomial.items()
        )
    )


def test_products_and_common_denominators():
    left = combination((x / 2, {(0,): 1, (): 3}), (1 / (1 - 3 * x), {(0, 1): 2}))
    right = combination((x + Rational(1, 5), {(1,): -1}))
    assert cancel(written(multiplied(left, right)) - written(left) * written(right)) == 0
    common, whole = in_integers(left)
    assert common == 6
    assert cancel(written(whole) - 6 * written(left)) == 0


def test_a_pole_that_cancels_between_coefficients_is_gone():
    total = combination(
        (1 / x, {(0,): 2}), (1 / (x * (1 + x)), {(1,): 2}), ((x - 1) / x, {(0,): 2, (1,): 2})
    )
    independent = with_independent_polynomials(total, FIELD)
    assert cancel(written(independent) - written(total)) == 0
    assert {coefficient.expr for coefficient in independent} == {1, x / (x + 1)}


def test_long_fractions_stay_apart_unless_independence_is_strict(monkeypatch):
    monkeypatch.setattr("sympy_mpl.fibration.combinations._LONG_NUMERATOR", 1)
    u, v = symbols("u v")
    field = Field([u, v])
    parts = [1 / (1 + u + v), u / (1 + u + v) ** 2, 1 / (1 + u * v + v)]
    combination = {field.value(part): {(0,): 1} for part in parts}
    for is_strict, count in ((True, 1), (False, 2)):
        result = with_independent_polynomials(combination, field, is_strict)
        assert len(result) == count
        assert field.combination((p[0,], c) for c, p in result.items()) is field.value(sum(parts))
