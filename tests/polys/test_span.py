"""Gaussian elimination, against SymPy's matrices."""

from fractions import Fraction
from random import Random

import pytest
from sympy import Matrix

from sympy_mpl.polys.rings import rational
from sympy_mpl.polys.span import Span, shorten


@pytest.mark.parametrize("number_type", [Fraction, rational])
@pytest.mark.parametrize("seed", range(5))
def test_the_basis_is_the_pivot_columns(seed, number_type):
    random = Random(seed)
    columns = [[random.choice([0, 0, 0, 1, -2, 3]) for _ in range(5)] for _ in range(8)]
    echelon, pivots = Matrix(columns).T.rref()
    span = Span(number_type)
    for k, column in enumerate(columns):
        found = span.add(k, {i: n for i, n in enumerate(column) if n})
        expected = {p: number_type(n.p, n.q) for p, n in zip(pivots, echelon[:, k]) if n}
        assert found == expected


def test_what_lies_outside_is_left():
    span = Span()
    span.add("u", {"x": 2, "y": 2})
    assert span.split({"x": 1, "y": 3, "z": 5}) == ({"u": Fraction(1, 2)}, {"y": 2, "z": 5})


def test_shortening():
    span = Span()
    for name, vector in {"u": {0: 1}, "v": {1: 1}, "w": {0: 1, 1: 2}}.items():
        span.add(name, vector)
    assert span.shortened({"u": 3, "v": 6}) == {"w": 3}
    vector = {"u": 3, "v": 5}
    shorten(vector, {"u": 1, "v": 2, "w": -1})
    assert vector == {"u": 3, "v": 5}
