"""Fortran is read as the compiler and its libraries understand it."""

import math
import shutil
import subprocess

import pytest
import sympy
from sympy import Rational, Symbol

from sympy_mpl import H, evalf_many, parse

x, y = sympy.symbols("x y")
UNITS = """\
C     Two functions for a test, with local names in common
      DOUBLE PRECISION FUNCTION FIRST (X)
      IMPLICIT REAL*8 (A - Z)
      PARAMETER ( Z2 = 1.6449 34066 84822 64 D0,
     ,            HALF = 0.5D0 )
      DM = 1.D0/(1.D0-X)                 ! it's for x < 1
      S =
     &  + 3.D0/7.D0*DM*Z2 - 12.
     &    D0*DLOG(X)**2*HALF
*     a comment within the sum
      s = s + x*
     &*2 - -X**2/3 + 7/2*x
      DM = DM*S
      S = S - DM/2
      FIRST = S
      RETURN
      END
      FUNCTION SECOND (X)
      IMPLICIT REAL*8 (A - Z)
      S = DSQRT(X)
 10   SECOND = S**3**0.5D0
      END
"""


def test_program_units():
    with pytest.warns(UserWarning, match="line 12: Fortran rounds a quotient .* 7/2 is read as 3"):
        values = parse(UNITS)
    names = ["z2", "half", "dm", "first.s", "first", "second.s", "second"]
    assert list(map(str, values)) == names
    assert values[Symbol("second.s")] == sympy.sqrt(x)


@pytest.mark.filterwarnings("ignore:line 12")
@pytest.mark.skipif(shutil.which("gfortran") is None, reason="gfortran is not installed")
def test_the_values_are_the_compilers(tmp_path):
    main = "      REAL*8 FIRST, SECOND\n      EXTERNAL SECOND\n"
    main += "      PRINT *, FIRST(0.25D0), SECOND(0.25D0)\n      END\n"
    (tmp_path / "a.f").write_text(UNITS + main)
    subprocess.run(["gfortran", "-w", "a.f", "-o", "a"], cwd=tmp_path, check=True, timeout=120)
    printed = subprocess.run([tmp_path / "a"], capture_output=True, text=True, timeout=60).stdout
    values = parse(UNITS)
    for name, theirs in zip(("first", "second"), printed.split(), strict=True):
        ours = values[Symbol(name)].subs(values).subs(x, Rational(1, 4))
        assert float(ours) == pytest.approx(float(theirs), rel=1e-14)


@pytest.mark.parametrize(
    ("point", "indices", "value"),
    [
        # As hplog 1.0 and CHAPLIN 1.2 print them.
        ("3", "0,1", 2.3201804233130985 + 3.4513922952232030j),
        ("-3", "-1,0", -6.7879239673574503 + 2.1775860903036022j),
        ("-0.5d0", "-1,0", 1.0626935403832141 - 2.1775860903036022j),
    ],
)
def test_the_libraries_sides_of_the_cuts(point, indices, value):
    def values(argument):
        return parse(
            f"call hplog({argument},2,c1,c2,r1,r2,i1,i2,-1,1)\n"
            f"a = c2({indices}); b = r2({indices}); c = i2({indices})*pi\n"
            f"d = HPL2({indices},{argument}); e = HPL2im({indices},{argument},0)"
        ).values()

    wanted = [value, value.real, value.imag, value, value.imag]
    assert [complex(v) for v in evalf_many(values(point))] == pytest.approx(wanted, rel=1e-13)
    parts = evalf_many(list(values("-y"))[1:3], subs={y: -Rational(point.removesuffix("d0"))})
    assert [complex(v) for v in parts] == pytest.approx(wanted[1:3], rel=1e-13)


def test_each_call_of_hplog_sets_the_argument():
    call = "call hplog({},nw,Hc1,Hc2,Hr1,Hr2,Hi1,Hi2,n1,n2)\n"
    text = call.format("y") + "f = 2*Hr2(1,0)+1\n" + call.format("x") + "f = f + 2*Hr2(1,0)+1"
    assert parse(text) == {Symbol("f"): 2 * H([1, 0], x) + 2 * H([1, 0], y) + 2}


def test_a_quotient_of_integer_variables_is_doubted():
    with pytest.warns(UserWarning, match="line 2: 2\\*nf/3 is read as a fraction"):
        parse("integer nf\nb = 11d0 - 2*nf/3", "fortran")


def test_sequence_numbers_are_no_code():
    text = "      A = X".ljust(72) + "ABC00010\n" + "     1  + 2D0".ljust(72) + "ABC00020\n"
    assert parse(text) == {Symbol("a"): x + 2.0}


def test_steps_that_are_too_long_to_write_out_keep_a_name():
    values = parse("w(1) = x\n" + "w(1) = dlog(w(1) + 2)*w(1)\n" * 40 + "f = w(1)")
    known, wanted = {x: 0.5}, 0.5
    for name, value in values.items():
        known[name] = evalf_many(value, 20, known)
    for _ in range(40):
        wanted *= math.log(wanted + 2)
    assert len(values) > 3 and float(known[Symbol("f")]) == pytest.approx(wanted, rel=1e-12)
