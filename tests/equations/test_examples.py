import runpy
from pathlib import Path

import mpmath
import pytest
from sympy import I, Rational, log, pi

from sympy_mpl import evalf_many

EXAMPLE = Path(__file__).parents[2] / "examples" / "massless_box.py"


@pytest.fixture(scope="module")
def example():
    pytest.importorskip("numpy")
    return runpy.run_path(str(EXAMPLE))


@pytest.fixture(scope="module")
def box(example):
    return [masters[2] for masters in example["solve"](6).formulas()]


def test_the_first_orders_are_the_textbook_ones(example, box):
    assert box[:3] == [4, -2 * log(example["x"]), -(pi**2)]


@pytest.mark.parametrize("point", [Rational(1, 3) + I / 5, -2 + I])
def test_every_order_agrees_with_the_hypergeometric_function(example, box, point):
    values = evalf_many(box, 30, subs={example["x"]: point})
    with mpmath.workdps(30):
        z = mpmath.mpmathify(point.evalf(40))
        known = mpmath.taylor(lambda eps: example["hypergeometric"](eps, z), 0, 6)
        for ours, theirs in zip(values, known, strict=True):
            assert abs(mpmath.mpmathify(ours) / theirs - 1) < 1e-25


def test_the_script_prints_exact_and_numerical_agreement(example, capsys):
    example["main"]()
    lines = capsys.readouterr().out.splitlines()
    assert lines[4].endswith("[0, 0, 0, 0, 0, 0, 0]")
    for line in lines[-7:]:
        ours, theirs = map(float, line.split()[1:])
        assert ours == pytest.approx(theirs, rel=1e-12)


def test_the_bubble_agrees_with_quadrature_above_its_threshold(capsys):
    runpy.run_path(str(EXAMPLE.with_name("massive_bubble.py")), run_name="__main__")
    _, *lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 3
    for line in lines:
        ours, theirs = map(complex, line.split()[1:])
        assert ours == pytest.approx(theirs, rel=1e-11)
