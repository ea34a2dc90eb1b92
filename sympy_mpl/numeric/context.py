"""Keeping apart from the host's settings: ``mpmath.mp``, gmpy2's context and the collector."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import mpmath

# SymPy's evalf sets ``mpmath.mp.prec`` for a special function of its own, and then puts it back.
# Two threads that overlap would work at each other's precision, and leave the wrong one behind.
sympy_lock = threading.RLock()

_of_thread = threading.local()


def callers_precision() -> int:
    """``mpmath.mp.prec`` as the caller set it, never as SymPy has it for a moment."""
    with sympy_lock:
        return mpmath.mp.prec


@contextmanager
def without_garbage_collection(pauses: bool = True) -> Iterator[None]:
    """Pause Python's search for reference cycles, and then put back the host's setting.

    Building a large result makes few cycles, yet looking for them takes a quarter of the time.
    """
    pauses = pauses and gc.isenabled()
    if pauses:
        gc.disable()
    try:
        yield
    finally:
        if pauses:
            gc.enable()


@contextmanager
def default_gmpy_context() -> Iterator[None]:
    """A context for mpmath's gamma and zeta functions, which mix floats with gmpy2's integers.

    That gives an ``mpfr``, which would follow the precision and the traps that the host has set.
    """
    gmpy2 = sys.modules.get("gmpy2")
    if gmpy2 is None:
        yield
        return
    hosts = gmpy2.get_context()  # each thread has its own
    gmpy2.set_context(gmpy2.context())
    try:
        yield
    finally:
        gmpy2.set_context(hosts)


@default_gmpy_context()
def mpmath_zeta(s: Any, prec: int) -> Any:
    """``mpmath.zeta(s)`` in a context of this thread's own, since it changes the precision."""
    if not hasattr(_of_thread, "context"):
        _of_thread.context = mpmath.MPContext()
        _of_thread.context._mp = _of_thread.context  # where Riemann-Siegel finds its coefficients
    _of_thread.context.prec = prec
    value = _of_thread.context.zeta(s)
    if hasattr(value, "_mpc_"):
        return mpmath.mp.make_mpc(value._mpc_)
    return mpmath.mp.make_mpf(value._mpf_)
