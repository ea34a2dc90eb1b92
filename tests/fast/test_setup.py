"""Installs with and without the fast extra, and the cache of compiled code."""

import os
import shutil
from itertools import count
from types import SimpleNamespace

import llvmlite.binding
import pytest

from sympy_mpl.fast import availability
from sympy_mpl.fast.kernels import caching
from sympy_mpl.fast.wide.switch import KERNEL_NAMES, WIDTHS
from tests.comparing import assert_close
from tests.fast.checks import ROOT, exact_G, run_python

START = """
import warnings, sympy
from sympy_mpl import *
import sympy_mpl
x = sympy.Symbol("x")
"""
WANT = exact_G([1, 2], None, 3)


def test_import_loads_neither_numpy_nor_numba():
    assert run_python(START + "print({'numpy', 'numba'} & set(sys.modules))") == "set()\n"


def test_without_numba_values_are_right_with_one_warning():
    code = """
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    for module in (None, "math"):
        f = sympy.lambdify(x, G([1, 2], x), module)
        g = sympy.lambdify(x, Li([1, 1], [x, 0.5]), module)
        print(f(3), f(1), type(f(0.5)).__name__, g(3))
    print(*sympy_mpl.Evaluator(x, 2 * G([1, 2], x))([3, 1]) / 2)
print(len(caught), "sympy_mpl[fast]" in str(caught[0].message))
"""
    *rows, last = (line.split() for line in run_python(START + code, ["numba"]).splitlines())
    for row in rows:
        assert_close(list(map(complex, row[:2])), [WANT, float("nan")], 1e-15)
    assert [row[2] for row in rows[:2]] == ["float64", "float"]
    assert_close([complex(row[3]) for row in rows[:2]], [WANT, WANT], 1e-15)
    assert last == ["1", "True"]


def test_with_sympy_and_mpmath_alone():
    code = """
for module in (None, "math"):
    print(complex(sympy.lambdify(x, G([1, 2], x), module)(3)))
try:
    sympy_mpl.Evaluator(x, x)
except ImportError as error:
    print(error)
"""
    *values, message = run_python(START + code, ["numba", "numpy", "scipy"]).splitlines()
    assert_close(list(map(complex, values)), [WANT, WANT], 1e-15)
    assert "sympy_mpl[fast]" in message


COUNT_COMPILES = """
from numba.core import event
with event.install_recorder("numba:compile") as recorder:
    for expr in G([1, 2], x), G([x, 1j, 0, 0], [1, -1, 1, 1], 2), Li(3, x), Li([1, 2], [x, 3]):
        sympy.lambdify(x, expr, "numpy")([3] * 9000)
        sympy_mpl.Evaluator(x, expr).with_errors([[0.5j], [2]] * 4500)
print(len(recorder.buffer), "numba.np.linalg" in sys.modules)
"""


def test_a_second_process_compiles_nothing_and_does_not_set_up_the_compiler():
    run_python(START + COUNT_COMPILES)
    assert run_python(START + COUNT_COMPILES) == "0 False\n"


# The smallest kernel: whether it exists at first, a letter from it, and the warnings.
SMALLEST = """
import warnings, numpy as np
with warnings.catch_warnings(record=True) as caught:
    from sympy_mpl.fast.kernels.products import fill_letters
    existed, (high, low) = fill_letters.exists(), np.empty((2, 3, 1), complex)
    fill_letters(np.array([[4 + 0j]]), high, low, np.empty(1, bool))
print(existed, high[1, 0].real, any("NUMBA_CACHE_DIR" in str(w.message) for w in caught))
"""


def cache_in(folder, **more):
    return {"env": {**os.environ, "NUMBA_CACHE_DIR": str(folder), **more}}


def copy_of_package(folder):
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(ROOT / "sympy_mpl", folder / "sympy_mpl", ignore=ignored)


def test_equal_sources_share_a_cache_and_a_damaged_file_is_replaced(tmp_path):
    options = cache_in(tmp_path)
    assert run_python(SMALLEST, **options) == "False 0.25 False\n"
    (file,) = tmp_path.rglob("fill_letters*")
    file.write_bytes(file.read_bytes()[:1000])
    assert run_python(SMALLEST, **options) == "False 0.25 False\n"
    package = copy_of_package(tmp_path / "copy")
    assert run_python(SMALLEST, cwd=package.parent, **options) == "True 0.25 False\n"
    assert list(tmp_path.rglob("fill_letters*")) == [file]


def test_the_key_covers_the_cpu_and_imported_sources(tmp_path, monkeypatch):
    folder = copy_of_package(tmp_path) / "fast" / "kernels"
    monkeypatch.setattr(caching, "_SOURCES", folder)
    keys = [caching.key_of("products")]
    for name in "tables.py", "vectors.py":  # the second is imported by way of another
        (folder / name).write_text("")
        keys.append(caching.key_of("products"))
    monkeypatch.setattr(caching, "_target", caching._target.__wrapped__)
    monkeypatch.setattr(llvmlite.binding, "get_host_cpu_name", lambda: "another")
    keys.append(caching.key_of("products"))
    monkeypatch.setattr(llvmlite.binding, "get_host_cpu_features", llvmlite.binding.FeatureMap)
    keys.append(caching.key_of("products"))
    assert keys[0] == keys[1] and len(set(keys)) == 4


@pytest.mark.parametrize("has_home", [pytest.param(True, marks=pytest.mark.slow), False])
def test_an_install_that_cannot_be_written(tmp_path, has_home):
    """A kernel is cached in the user's directory, or failing that compiled each time."""
    obstacle = copy_of_package(tmp_path) / "fast" / "kernels" / "__pycache__"
    obstacle.touch()  # stops root too, as no mode would
    home = str(tmp_path if has_home else obstacle)
    environment = {**os.environ, "XDG_CACHE_HOME": home, "HOME": home, "LOCALAPPDATA": home}
    environment.pop("NUMBA_CACHE_DIR", None)
    assert run_python(SMALLEST, cwd=tmp_path, env=environment) == f"False 0.25 {not has_home}\n"
    assert bool(list(tmp_path.rglob("fill_letters*"))) == has_home


def test_without_numbas_private_parts(tmp_path):
    hide = """
import numba, numba.core.cpu, numba.core.codegen, numba.core.compiler, types
for module, name in [("cpu", "CPUTargetOptions"), ("compiler", "CompileResult")]:
    copy = types.ModuleType(module)
    vars(copy).update({k: v for k, v in vars(getattr(numba.core, module)).items() if k != name})
    sys.modules["numba.core." + module] = copy
del numba.types.CompileResultWAP
"""
    code = hide + SMALLEST + "print(fill_letters.address != 0)"
    assert run_python(code, **cache_in(tmp_path)) == "False 0.25 False\nTrue\n"
    assert run_python(hide + SMALLEST, **cache_in(tmp_path)) == "True 0.25 False\n"
    assert list(tmp_path.rglob("*.nbc"))


def test_small_calls_wait_for_no_compile(tmp_path):
    code = """
for module in "numpy", "math":
    print(complex(sympy.lambdify(x, G([1, 2], x), module)(3)))
print(sympy_mpl.Evaluator(x, G([1, 2], x) + Li(2, x - 3))([3, 3])[1])
"""
    values = run_python(START + code, **cache_in(tmp_path)).split()
    assert_close(list(map(complex, values)), [WANT] * 3, 1e-15)
    assert not list(tmp_path.rglob("march*"))


@pytest.mark.parametrize(
    ("where", "lines"),
    [
        ("terminal", 1),
        pytest.param("notebook", 1, marks=pytest.mark.slow),
        pytest.param("script", 0, marks=pytest.mark.slow),
    ],
)
def test_a_kernel_is_compiled_once_its_absence_has_cost_too_much(tmp_path, where, lines):
    code = f"""
import io, itertools, types
from sympy_mpl.fast import availability
availability.thread_time = itertools.count(step=5).__next__
sys.stderr = type("Stream", (io.StringIO,), dict(isatty=lambda self: {where == "terminal"}))()
if {where == "notebook"}:
    sys.modules["ipykernel"] = types.ModuleType("ipykernel")
print([availability.answered_without(["fill_letters"], 1, lambda _: None) for _ in range(4)])
print(sys.stderr.getvalue().count("compiling"))
"""
    assert run_python(code, **cache_in(tmp_path)) == f"[True, True, False, False]\n{lines}\n"


@pytest.mark.parametrize(("seconds", "is_answered"), [(0.0008, True), (0.01, False)])
def test_the_time_of_an_array_is_foreseen(monkeypatch, seconds, is_answered):
    missing = SimpleNamespace(exists=lambda: False, compiled=lambda: None, seconds_missed=0.0)
    monkeypatch.setattr(availability, "kernels", lambda: SimpleNamespace(march=missing))
    monkeypatch.setattr(availability, "thread_time", count(step=seconds).__next__)
    done = []
    assert availability.answered_without(["march"], 5000, done.append) == is_answered
    assert len(done) == (5000 if is_answered else 100)


COMPILE = "from sympy_mpl.cli import main; print(main(['--compile']))"


def test_compiling_ahead_needs_numba():
    assert run_python(COMPILE, ["numba"]) == "1\n"


@pytest.mark.slow
def test_nothing_is_left_to_compile_after_compiling_ahead(tmp_path):
    assert run_python(COMPILE, **cache_in(tmp_path)).endswith("compiled.\n0\n")
    names = {file.name.rpartition("_")[0] for file in tmp_path.rglob("*") if file.is_file()}
    for_arrays = {"march", "march_wide", "run_code", "fill_letters", "look_up", "read_table"}
    for_digits = {f"{name}_{width}_bits" for name in KERNEL_NAMES for width in WIDTHS}
    assert names == for_arrays | for_digits
    assert run_python(START + COUNT_COMPILES, **cache_in(tmp_path)) == "0 False\n"
