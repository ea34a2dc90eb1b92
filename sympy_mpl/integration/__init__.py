"""Integrals of polylogarithms in closed form. Import `polylog_integrate` from ``sympy_mpl``."""
