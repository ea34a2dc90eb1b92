"""The five functions on Python or mpmath numbers, at ``mpmath.mp.prec``, without SymPy objects.

A result is an ``mpf`` where it is real and an ``mpc`` otherwise. Floats count as the exact binary
numbers that they are; pass a ``fractions.Fraction`` for a value such as 1/3.
"""

from ..errors import DivergenceError
from .functions import G, H, Li, S, zeta

__all__ = ["DivergenceError", "G", "H", "Li", "S", "zeta"]

# Pickles then name this package, and not a file that may move.
for _function in (G, H, Li, S, zeta):
    _function.__module__ = __name__
