"""The search for the sparsest combination, against trying every subset."""

from itertools import combinations
from random import Random

import pytest
from sympy import Matrix

from sympy_mpl.simplify.classical.sparsest import sparsest


@pytest.mark.parametrize("seed", range(8))
def test_no_smaller_set_spans_the_target(seed):
    rng = Random(seed)
    rows = [[rng.choice([0, 0, 1, -1, 2]) for _ in range(5)] for _ in range(8)]
    target = [a - 2 * b + c for a, b, c in zip(*rng.sample(rows, 3))]

    def vector(row):
        return {key: n for key, n in enumerate(row) if n}

    found = sparsest(vector(target), dict(enumerate(map(vector, rows))))
    assert [sum(c * rows[k][j] for k, c in found.items()) for j in range(5)] == target
    for fewer in combinations(rows, len(found) - 1):
        assert Matrix([*fewer, target]).rank() > Matrix([*fewer, [0] * 5]).rank()
