"""Multiple polylogarithms for SymPy."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from . import numeric as numeric
from .errors import DivergenceError, ParseError, TooLargeError, UndecidableError, UnsupportedError
from .fast.wide.switch import plug_in as _plug_in_compiled_kernels
from .former_paths import register_former_modules as _register_former_modules
from .functions.goncharov import G
from .functions.harmonic import H
from .functions.li import Li
from .functions.nielsen import S
from .functions.zeta import zeta

__version__ = "0.1.0"

_register_former_modules()
_plug_in_compiled_kernels()

# Loaded on first use, so that importing the package stays quick.
_MODULE_OF = {
    "PlusDistribution": "functions.plus_distribution",
    "polylog_mellin": "expansion.mellin.transforms",
    "polylog_inverse_mellin": "expansion.mellin.transforms",
    "mellin_convolve": "expansion.mellin.transforms",
    "HarmonicSum": "functions.harmonic_sum",
    "evalf_many": "evaluation.many",
    "Evaluator": "evaluation.evaluator",
    "crosscheck": "evaluation.crosscheck",
    "to_G": "algebra.conversion",
    "shuffle_expand": "algebra.products",
    "stuffle_expand": "algebra.products",
    "extract_logs": "algebra.regularization",
    "regularize": "algebra.regularization",
    "lyndon_basis": "algebra.lyndon",
    "transform_argument": "algebra.transformation",
    "hoelder": "algebra.convolution",
    "to_convergent": "algebra.convergence",
    "polylog_integrate": "integration.integrals",
    "fibration_basis": "algebra.fibration",
    "polylog_symbol": "algebra.symbol",
    "reduce_zeta": "algebra.zeta_reduction",
    "polylog_simplify": "simplify.simplification",
    "identify_constant": "algebra.identification",
    "polylog_sum": "expansion.summation",
    "epsilon_expand": "expansion.epsilon",
    "solve_canonical": "equations.solution",
    "parse": "formats.reader",
    "read": "formats.reader",
    "export": "formats.writer",
}

__all__ = [
    "DivergenceError",
    "Evaluator",
    "G",
    "H",
    "HarmonicSum",
    "Li",
    "ParseError",
    "PlusDistribution",
    "S",
    "TooLargeError",
    "UndecidableError",
    "UnsupportedError",
    "crosscheck",
    "epsilon_expand",
    "evalf_many",
    "export",
    "extract_logs",
    "fibration_basis",
    "hoelder",
    "identify_constant",
    "lyndon_basis",
    "mellin_convolve",
    "parse",
    "polylog_integrate",
    "polylog_inverse_mellin",
    "polylog_mellin",
    "polylog_simplify",
    "polylog_sum",
    "polylog_symbol",
    "read",
    "reduce_zeta",
    "regularize",
    "shuffle_expand",
    "solve_canonical",
    "stuffle_expand",
    "to_G",
    "to_convergent",
    "transform_argument",
    "zeta",
]

if _TYPE_CHECKING:
    from .algebra.convergence import to_convergent
    from .algebra.conversion import to_G
    from .algebra.convolution import hoelder
    from .algebra.fibration import fibration_basis
    from .algebra.identification import identify_constant
    from .algebra.lyndon import lyndon_basis
    from .algebra.products import shuffle_expand, stuffle_expand
    from .algebra.regularization import extract_logs, regularize
    from .algebra.symbol import polylog_symbol
    from .algebra.transformation import transform_argument
    from .algebra.zeta_reduction import reduce_zeta
    from .equations.solution import solve_canonical
    from .evaluation.crosscheck import crosscheck
    from .evaluation.evaluator import Evaluator
    from .evaluation.many import evalf_many
    from .expansion.epsilon import epsilon_expand
    from .expansion.mellin.transforms import mellin_convolve, polylog_inverse_mellin, polylog_mellin
    from .expansion.summation import polylog_sum
    from .formats.reader import parse, read
    from .formats.writer import export
    from .functions.harmonic_sum import HarmonicSum
    from .functions.plus_distribution import PlusDistribution
    from .integration.integrals import polylog_integrate
    from .simplify.simplification import polylog_simplify
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = getattr(_import_module(f".{_MODULE_OF[name]}", __name__), name)
        globals()[name] = value
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
