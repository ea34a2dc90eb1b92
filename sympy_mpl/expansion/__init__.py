"""Infinite sums, and expansions in a regulator. Import them from ``sympy_mpl``."""
