"""The five SymPy functions. Import them from ``sympy_mpl``."""

from ..fast.wide.switch import plug_in as _plug_in_compiled_kernels

_plug_in_compiled_kernels()
