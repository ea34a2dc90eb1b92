"""Modules that stored pickles and ``srepr`` text name, and that have since moved.

Each gets a stand-in in ``sys.modules``, which imports the present place when a name is asked of it.
"""

import sys
from importlib import import_module
from types import ModuleType

# former module: {name in it: (present module, present name)}
_MOVED = {
    "algebra.integration": {"polylog_integrate": ("sympy_mpl", "polylog_integrate")},
    "algebra.simplification": {"polylog_simplify": ("sympy_mpl", "polylog_simplify")},
    "functions.algebraic": {"Root": ("sympy", "CRootOf")},
    "integration.epsilon": {"epsilon_expand": ("sympy_mpl", "epsilon_expand")},
    "integration.summation": {"polylog_sum": ("sympy_mpl", "polylog_sum")},
}


class _FormerModule(ModuleType):
    """A module that holds only the names that have moved out of it."""

    def __getattr__(self, name: str) -> object:
        moved = _MOVED[self.__name__.removeprefix("sympy_mpl.")]
        if name not in moved:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        module, present_name = moved[name]
        return getattr(import_module(module), present_name)


def register_former_modules() -> None:
    for path in _MOVED:
        sys.modules[f"sympy_mpl.{path}"] = _FormerModule(f"sympy_mpl.{path}")
