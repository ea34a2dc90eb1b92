"""What users stored still opens.

Commits b1ea4ea and 5c4a604 wrote the samples of formats 1 and 2.
"""

import json
import pickle
import subprocess
import sys
from operator import attrgetter
from pathlib import Path

import mpmath
import pytest
import sympy
from sympy import CRootOf, I, Rational, log, srepr, sympify

import sympy_mpl
from sympy_mpl import G, H, Li, S, evalf_many, polylog_integrate, polylog_symbol, zeta

FORMAT_1, FORMAT_2 = (Path(__file__).parent / "data" / f"format-{k}" for k in (1, 2))
x, y, n = sympy.symbols("x y n")
FUNCTIONS = {
    "Li": Li(2, x),
    "Li of lists": Li([2, 1], [x, y]),
    "Li of a half": sympy.polylog(Rational(3, 2), x),
    "S": S(2, 3, x),
    "H": H([2, -1, 0], x),
    "G": G([y, 0, I], [1, 1, -1], x),
    "zeta": zeta([5, 1], [-1, 1]),
    "real part": sympy.re(Li(2, x + I * y)),
}


@pytest.fixture(scope="module", params=[FORMAT_1, FORMAT_2], ids=["format 1", "format 2"])
def folder(request):
    return request.param


@pytest.fixture(scope="module")
def pickled(folder):
    return pickle.loads((folder / "objects.pickle").read_bytes())


@pytest.fixture(scope="module")
def written(folder):
    return {
        name: sympify(text)
        for name, text in json.loads((folder / "srepr.json").read_text()).items()
    }


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_five_classes(name, pickled, written):
    assert pickled[name] == written[name] == FUNCTIONS[name]
    assert pickle.loads(pickle.dumps(pickled[name])) == FUNCTIONS[name]


@pytest.mark.parametrize(("name", "power"), [("cubic", 0), ("cubic of weight 2", 1)])
def test_roots_of_a_cubic(name, power, pickled, written):
    want = mpmath.quad(lambda t: mpmath.log(t) ** power / (t**3 + t + 1), [0, 1])
    assert pickled[name] == written[name]
    assert {type(root) for root in pickled[name].atoms(CRootOf)} == {CRootOf}
    assert complex(evalf_many(pickled[name])) == pytest.approx(float(want), rel=1e-13)


def test_results_hold_plain_roots():
    result, root = polylog_integrate(1 / (x**3 + x + 1), (x, 0, 1)), CRootOf(x**3 + x + 1, 0)
    assert sympify(srepr(result)) == result
    assert result.has(root) and not result.subs(root, y).has(root)


def test_references_to_public_names(folder):
    """A stored job, such as a `functools.partial`, names its function by its module."""
    stored = pickle.loads((folder / "public_names.pickle").read_bytes())
    assert "polylog_integrate" in stored
    assert stored == {name: attrgetter(name)(sympy_mpl) for name in stored}


def test_new_pickles_of_public_names_hold_no_inner_file():
    for module in sympy_mpl, sympy_mpl.numeric:
        for name in module.__all__:
            value = getattr(module, name)
            assert value.__module__ in {"sympy_mpl", "sympy_mpl.numeric"}, name
            assert pickle.loads(pickle.dumps(value)) is value


def test_a_former_path_opens_in_a_process_that_has_imported_nothing():
    program = "import pickle, sys; print(pickle.load(sys.stdin.buffer)['polylog_sum'].__name__)"
    stored = (FORMAT_2 / "public_names.pickle").read_bytes()
    printed = subprocess.check_output([sys.executable, "-c", program], input=stored)
    assert printed.split() == [b"polylog_sum"]


@pytest.mark.parametrize("folder", [FORMAT_2], indirect=True)
def test_what_format_2_added(pickled, written):
    for name, want in {
        "Li of any order": Li(Rational(3, 2), x),
        "Li of a symbolic order": Li(n, x),
        "imaginary part": sympy.im(G([y, 0], x)),
        "SymbolTensor": polylog_symbol(Li(2, x) * log(y)),
    }.items():
        assert pickled[name] == written[name] == want
    series = pickled["series at infinity"]
    assert series == written["series at infinity"]
    assert complex(series.evalf(subs={x: 0.05})) == pytest.approx(complex(mpmath.polylog(1.5, -20)))
    want = mpmath.gamma(1.25) * mpmath.polylog(1.5, -0.5) + mpmath.sin(0.25) * H([2, -1], 0.25)
    assert pickled["Evaluator of a program"](0.25, -0.5) == pytest.approx(complex(want), rel=1e-12)
    assert float(pickled["CrossCheck"].path) == pytest.approx(float(mpmath.polylog(2, 1 / 3)))
    assert type(pickled["DivergenceError"]) is sympy_mpl.DivergenceError


@pytest.mark.parametrize("dialect", ["python", "ginac", "mathematica", "maple", "form"])
def test_text_exported_by_format_2(dialect):
    text = json.loads((FORMAT_2 / "exported.json").read_text())[dialect]
    want = Li(2, x) * y / 3 + G([y, 0, -1], x) * log(x) + H([2, -1], x) * sympy.zeta(3) + S(2, 3, x)
    want += Li([2, 1], [x, y]) + zeta([5, 3]) + sympy.exp(x) * sympy.pi**2 + sympy.sqrt(x) * I
    got, want = evalf_many([sympy_mpl.parse(text, dialect), want], subs={x: 0.25, y: -0.5})
    assert complex(got) == pytest.approx(complex(want), rel=1e-13)


def test_the_place_of_sommerfeld_in_stored_series():
    """Later than format 1. It is no public name, but srepr text and pickles hold its module."""
    text = (
        "__import__('sympy_mpl.series.sommerfeld', fromlist=['Sommerfeld'])"
        ".Sommerfeld(Rational(3, 2), log(Symbol('x')))"
    )
    want = mpmath.polylog(1.5, -20) / mpmath.log(20) ** 1.5
    assert complex(sympify(text).evalf(subs={x: 20})) == pytest.approx(complex(want), rel=1e-13)


def test_a_symbol_tensor(pickled):
    assert pickled["SymbolTensor"] == polylog_symbol(Li(2, x) * log(y))


def test_an_evaluator(pickled):
    point = {x: 0.25, y: -0.5}
    want = [(Li(2, x) + y * G([y, 0], x)), H([2, -1], x) * zeta(3)]
    assert list(pickled["Evaluator"](0.25, -0.5)) == pytest.approx(
        [complex(expr.evalf(subs=point)) for expr in want], rel=1e-12
    )


@pytest.mark.parametrize("module", ["math", "numpy", "mpmath", "sympy"])
def test_lambdified_code(module):
    names = {}
    exec("\n".join(json.loads((FORMAT_1 / "lambdified.json").read_text())[module]), names)
    expr = sum(FUNCTIONS[name] for name in ("Li", "Li of lists", "S", "H", "G"))
    expr += zeta([5, 3]) + zeta(3) * x * (1 + x) / (1 - x) ** 3 + Li(3, y)
    want = complex(expr.evalf(subs={x: 0.25, y: -0.5}))
    assert complex(names["f"](0.25, -0.5, 3)) == pytest.approx(want, rel=1e-12)
