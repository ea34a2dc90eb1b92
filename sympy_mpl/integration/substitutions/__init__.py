"""Changes of variable that make an integrand rational, times logarithms and polylogarithms."""

from .driver import substituted_integral

__all__ = ["substituted_integral"]
