"""The kernels that Python calls.

Each kernel is loaded, or compiled, when it is first called.
"""

from .interpreter import run_code
from .marching import COMPLETE, NEEDS_PRECISION, march, march_wide
from .products import fill_letters
from .tables import look_up, table_of

__all__ = [
    "COMPLETE",
    "NEEDS_PRECISION",
    "fill_letters",
    "look_up",
    "march",
    "march_wide",
    "run_code",
    "table_of",
]
