"""Telling a user who is waiting that a compile has begun."""

import sys
from functools import cache


@cache
def announce_compile(purpose: str) -> None:
    """Say once for each purpose that its kernels are compiled, on a terminal or in Jupyter."""
    # A notebook's streams are no terminals, and not every kernel for notebooks is ipykernel.
    get_shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)
    is_notebook = "ipykernel" in sys.modules or get_shell() is not None
    if sys.stderr is not None and (is_notebook or sys.stderr.isatty()):
        message = f"sympy_mpl: compiling the kernels for {purpose}, once; up to half a minute"
        print(message, file=sys.stderr, flush=True)
