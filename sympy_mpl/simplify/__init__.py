"""The simplifier. Import `polylog_simplify` from ``sympy_mpl``."""
