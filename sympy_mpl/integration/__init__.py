"""Integrals. Import `polylog_integrate` from ``sympy_mpl``."""
