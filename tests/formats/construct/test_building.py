"""The reader lets SymPy choose no branch from a rough value of a number."""

import mpmath
import pytest
from sympy import Symbol, lambdify

from sympy_mpl import evalf_many, parse

# SymPy calls this negative. It lies 2e-19 below the negative axis.
NEAR_AXIS = "((-2)^(1 + Sin[1/10^20]) - 1)"


@pytest.mark.parametrize(
    ("name", "function"),
    [("Log", mpmath.log), ("Sqrt", mpmath.sqrt), ("Im", mpmath.im), ("Arg", mpmath.arg)],
)
@pytest.mark.parametrize("factor", ["1", "x"])
def test_a_number_just_off_a_cut(name, function, factor):
    expr = parse(f"{name}[{factor} {NEAR_AXIS}]")
    with mpmath.workdps(60):
        value = lambdify(Symbol("x"), expr, "mpmath")(1)
        want = function(mpmath.power(-2, 1 + mpmath.sin(mpmath.mpf(10) ** -20)) - 1)
    assert complex(value) == pytest.approx(complex(want), rel=1e-13, abs=0)


def test_hpl_barely_above_one_is_taken_from_above():
    # At x + i0, H(1; x) is -log(x - 1) + i pi.
    value = evalf_many(parse("HPL[{1}, Cosh[1/10^100]]"))
    assert complex(value) == pytest.approx(complex(mpmath.log(2 * 10**200), mpmath.pi), rel=1e-13)
