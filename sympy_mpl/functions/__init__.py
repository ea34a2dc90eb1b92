"""The five SymPy functions. Import them from ``sympy_mpl``."""
