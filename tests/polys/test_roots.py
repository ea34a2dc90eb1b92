"""Roots of polynomials, checked by multiplying them back; and the forms that they are kept in."""

from math import prod

import pytest
import sympy
from sympy import CRootOf, I, Rational, cos, sin, sqrt

from sympy_mpl import UnsupportedError
from sympy_mpl.exact.number_fields import has_complex_roots
from sympy_mpl.polys.field import factored
from sympy_mpl.polys.roots import coefficients, roots

x, y, a = sympy.symbols("x y a")


@pytest.mark.parametrize(
    "monic",
    [
        (x - y) ** 2 * (x + 1),
        x**2 - y**2 * 2,
        x**2 + a * x + 1,
        x**3 - a,
        x**3 - 3 * x + 1,
        x**3 + I * x + 1,
        x**4 + 1,
    ],
)
def test_the_roots_give_the_polynomial_back(monic):
    at = {x: Rational(3, 7), y: Rational(5, 3), a: Rational(-2, 9)}
    factors = [
        (at[x] - complex(root.eval_approx(17) if isinstance(root, CRootOf) else root.subs(at))) ** n
        for root, n in roots(monic, x, (y,)).items()
    ]
    assert complex(prod(factors)) == pytest.approx(complex(monic.subs(at)), rel=1e-12)


def test_polynomials_without_usable_roots():
    with pytest.raises(UnsupportedError, match="not linearly reducible"):
        roots(x**2 - y, x, (y,))
    with pytest.raises(UnsupportedError, match="cannot split"):
        roots(x**5 + a * x + 1, x, ())


def test_the_factored_form_is_canonical():
    assert factored(1 / (1 - x) - 1 / (1 + x)) == factored(-2 * x / (x**2 - 1))
    assert factored(1 / (1 + sqrt(2))) == sqrt(2) - 1


def test_a_root_of_high_degree_is_not_factored():
    root = (-2) ** Rational(1, 10**20)
    assert factored((x**2 - 1) * root / (x - 1)) == root * (x + 1)
    assert factored(1 / (1 + root)) == 1 / (1 + root)


def test_a_hidden_zero_is_no_coefficient():
    assert coefficients((sin(1) ** 2 + cos(1) ** 2 - 1) * x**3 + a * x**2 + 2, x) == [2, 0, a]


def test_complex_roots_are_told_from_real_ones():
    root = CRootOf(x**3 - x - 1, 0)
    assert has_complex_roots(CRootOf(x**3 - x - 1, 1)) and not has_complex_roots(root)
