"""Integer relations, by LLL and by PSLQ."""

import sys

import pytest
from sympy import atan, log, pi, sympify

from sympy_mpl.exact.integer_relations import integer_relation, to_fixed_point

BITS = 200


def fixed(*numbers):
    return [to_fixed_point(number.evalf(80), BITS) for number in numbers]


@pytest.mark.parametrize("without_flint", [False, True])
def test_machins_formula_is_found_and_nothing_else(without_flint, monkeypatch):
    if without_flint:
        monkeypatch.setitem(sys.modules, "flint", None)
    tangents = [atan(sympify(1) / n) for n in (5, 239)]
    assert integer_relation(fixed(pi, *tangents), BITS) in ([1, -16, 4], [-1, 16, -4])
    assert integer_relation(fixed(log(2), *tangents), BITS) is None
