"""The package inside a host program: its threads, its settings, its home and its zip archive."""

import os
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import pytest
import sympy
from sympy import CRootOf, Rational, besselj, gamma, lambdify
from sympy.abc import x

from sympy_mpl import Evaluator, G, Li, evalf_many, numeric
from sympy_mpl.fast import blocks
from sympy_mpl.fast.kernels import caching
from sympy_mpl.numeric.context import sympy_lock
from tests.benchmarks.timing import clear_caches
from tests.fast.checks import ROOT, run_python

THIRD = Fraction(1, 3)
# One for each method. Above a height of 500 times the precision, zeta is Riemann and Siegel's.
NUMERIC_CALLS = [
    *[(numeric.zeta, s) for s in (2.5, THIRD, 2.5 + 70j, 0.5 + 30000j, [3, 2], -3, mpmath.inf)],
    *[(numeric.Li, n, z) for n in (2, 5, 2.5 + 1j, -3) for z in (THIRD, -0.9, 0.9 + 0.5j, 7)],
    (numeric.G, [THIRD, 0, 1j, 0], 2),
    (numeric.G, [0.5 + 1e-30j, 0.25], 1),
    (lambda: numeric.S(2, 2, 0.4 + 0.7j, method="vollinga-weinzierl"),),
    (lambda: numeric.zeta([3, 2], [1, -1], method="crandall"),),
]


def numeric_values():
    clear_caches(sympys_too=False)
    return [function(*arguments) for function, *arguments in NUMERIC_CALLS]


@pytest.fixture
def precision_changes(monkeypatch):
    """For each change of the precision of mpmath.mp, whether another thread could have made one."""
    changes, context = [], type(mpmath.mp)

    def watched(plain):
        def change(self, value):
            if self is mpmath.mp:
                with ThreadPoolExecutor(1) as other:
                    changes.append(other.submit(is_lock_free).result())
            plain.fset(self, value)

        return property(plain.fget, change)

    def is_lock_free():
        return sympy_lock.acquire(blocking=False) and not sympy_lock.release()

    for name in "prec", "dps":
        monkeypatch.setattr(context, name, watched(getattr(context, name)))
    return changes


def test_our_own_numerics_never_set_mpmaths_precision(precision_changes):
    expr = G([sympy.sqrt(2), 1], x) + Li(Rational(5, 2), x) + sympy.zeta(5) * Li(2, x)
    function = lambdify(x, expr, "math")
    precision_changes.clear()
    numeric_values()
    function(0.3), Li(sympy.pi, 3).evalf(30), G([sympy.sqrt(2), 1], 3).evalf(30)
    assert precision_changes == []
    mpmath.zeta(2.5 + 70j)
    assert True in precision_changes


def test_threads_take_turns_where_sympy_sets_the_precision(precision_changes):
    root, special = CRootOf(x**5 - x - 3, 0), gamma(Rational(2, 7))
    exprs = [special * Li(2, x), besselj(1, x), root * x, G([special, root], x)]
    constant = G([special, root], 1)
    precision_changes.clear()
    constant.evalf(30), lambdify(x, x * constant, "math")
    evalf_many(exprs, 30, subs={x: Rational(1, 3)})
    with pytest.warns(RuntimeWarning, match="point by point"):
        Evaluator(x, exprs)([0.25, 0.5])
    assert set(precision_changes) == {False}


def test_zeta_from_threads():
    points = [2.5 + k * 1j for k in range(50, 110)] + [0.5 + 30000j, 2.5, -3]
    wanted, interval = list(map(mpmath.zeta, points)), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            values = list(pool.map(numeric.zeta, points))
    finally:
        sys.setswitchinterval(interval)
    assert mpmath.mp.prec == 53
    assert [(type(v), v) for v in values] == [(type(v), v) for v in wanted]


@pytest.mark.parametrize("digits", [15, 60])
def test_the_hosts_gmpy2_context_has_no_effect(digits):
    gmpy2 = pytest.importorskip("gmpy2")
    special = [sympy.loggamma(x), G([gamma(x)], 1)]

    def values():
        return numeric_values() + evalf_many(special, digits, subs={x: Rational(1, 3) + sympy.I})

    before, hosts = gmpy2.get_context(), gmpy2.context(precision=2, emax=2, trap_inexact=True)
    with mpmath.workdps(digits):
        wanted = values()
        gmpy2.set_context(hosts)
        try:
            assert values() == wanted
            assert gmpy2.get_context().precision == 2 and not gmpy2.get_context().inexact
        finally:
            gmpy2.set_context(before)


def test_a_large_array_in_a_thread_that_outlives_the_main_one():
    code = """
import threading, numpy as np
from sympy import lambdify
from sympy.abc import x
from sympy_mpl import Evaluator, G

def late():
    threading.main_thread().join()
    for f in lambdify(x, G([2, 2], x), "numpy"), Evaluator(x, G([2, 2], x)):
        print(np.allclose(f(np.ones(50000)), np.log(2) ** 2 / 2))

threading.Thread(target=late).start()
"""
    assert run_python(code, env={**os.environ, "NUMBA_NUM_THREADS": "2"}) == "True\nTrue\n"


@pytest.mark.parametrize("can_start_threads", [True, False])
def test_each_block_runs_once_and_a_failure_reaches_the_caller(monkeypatch, can_start_threads):
    def refuse(thread):
        raise RuntimeError("can't create new thread at interpreter shutdown")

    monkeypatch.setattr(blocks, "thread_count", lambda: 3)
    if not can_start_threads:
        monkeypatch.setattr(threading.Thread, "start", refuse)
    points, lengths = [], []
    blocks.run_blocks(lambda block: points.extend(range(1000)[block]), 1000, 8, lengths.append)
    assert sorted(points) == list(range(1000)) and sum(lengths) == 1000
    with pytest.raises(ZeroDivisionError):
        blocks.run_blocks(lambda block: 1 / (block.stop - 1000), 1000, 8)


@pytest.mark.parametrize("cache_home", ["", "relative"])
def test_without_a_home_no_kernel_is_kept_below_the_working_directory(
    monkeypatch, tmp_path, cache_home
):
    monkeypatch.setattr(os.path, "expanduser", lambda path: path)  # as for a user without a home
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    monkeypatch.setattr(caching, "__file__", str(tmp_path / "package" / "caching.py"))
    for name in "XDG_CACHE_HOME", "LOCALAPPDATA":
        monkeypatch.setenv(name, cache_home)
    monkeypatch.chdir(tmp_path)
    caching.write("kernel", b"code")
    assert caching.read("kernel") == b"code"
    assert [path.name for path in tmp_path.iterdir()] == ["package"]


def test_tables_and_kernels_from_a_zip_archive(tmp_path):
    archive = tmp_path / "library.zip"
    with zipfile.ZipFile(archive, "w") as library:
        for path in (ROOT / "sympy_mpl").rglob("*"):
            if "__pycache__" not in path.parts:
                library.write(path, path.relative_to(ROOT))
    code = f"""
sys.path.insert(0, {str(archive)!r})
import numpy as np, sympy, sympy_mpl
from sympy_mpl.fast.kernels.products import fill_letters
print(".zip" in sympy_mpl.__file__, sympy_mpl.reduce_zeta(sympy_mpl.zeta([4, 2])).has(sympy.pi**6))
high, low = np.empty((2, 3, 1), complex)
fill_letters(np.array([[4 + 0j]]), high, low, np.empty(1, bool))
print(high[1, 0].real)
"""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    assert run_python(code, cwd=tmp_path, env=environment) == "True True\n0.25\n"
    assert list(tmp_path.rglob(f"fill_letters_{caching.key_of('products')}"))
