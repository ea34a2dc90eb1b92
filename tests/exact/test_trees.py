"""Questions about expression trees, and rebuilding them."""

import sympy
from sympy import CRootOf, Eq, Integral, Rational, besselj, exp, log, oo, sqrt, zoo

from sympy_mpl.exact import trees

x, y = sympy.symbols("x y")
ROOT = CRootOf(x**5 - x - 1, 0)


def test_the_variable_of_a_root_is_not_the_users():
    assert not trees.depends(ROOT + y, x)
    assert trees.depends(ROOT + y, x, y)
    assert trees.replaced(x * ROOT, {x: y + 1}) == (y + 1) * ROOT


def test_radicands():
    assert trees.radicands(sqrt(1 + sqrt(x)) + y ** Rational(-2, 3) + 2**x + 1 / (x + 5)) == {
        1 + sqrt(x),
        x,
        y,
    }


def test_kinds_of_expression():
    assert trees.is_elementary(log(1 + exp(x)))
    assert not trees.is_elementary(1 + besselj(0, x))
    assert not trees.is_elementary(Integral(x, x))
    assert trees.is_finite_form(1 / x)
    assert not any(map(trees.is_finite_form, (x + oo, x - oo, zoo * x, sympy.nan)))


def test_rebuilding():
    unchanged = sympy.Add(x, x, evaluate=False)
    assert trees.rebuilt(unchanged, lambda part: part) is unchanged
    assert trees.rebuilt(x + y, lambda part: x) == 2 * x
    assert trees.rebuilt(Eq(x, y), lambda part: x).args == (x, x)


def test_collecting_terms():
    assert trees.collect_terms([("a", x), ("b", 1), ("a", -x), ("b", y)]) == {"b": y + 1}
