"""The five functions in SymPy's printers for languages other than Python."""

from contextlib import suppress
from typing import Any

from sympy import Basic, Tuple
from sympy.printing.codeprinter import CodePrinter, PrintMethodNotImplementedError
from sympy.printing.fortran import FCodePrinter

from ..base import Polylogarithm
from ..frames import is_in_plain_ufuncify
from .codegen import is_users_own
from .systems import NoSuchCall, is_classical, system_call

# The brackets of a call and of a list.
_BRACKETS = {"mathematica": ("[]", "{}"), "maple": ("()", "[]")}


def system_code(function: Polylogarithm, printer: Any, system: Any) -> str:
    """Code for Mathematica or Maple."""
    if is_users_own(function, printer):
        return printer._print_Function(function)
    of_call, of_list = _BRACKETS[system]

    def listed(entries: tuple[Basic, ...], brackets: str) -> str:
        texts = (
            listed(x.args, of_list) if isinstance(x, Tuple) else printer._print(x) for x in entries
        )
        return brackets[0] + ", ".join(texts) + brackets[1]

    with suppress(NoSuchCall):
        sign, name, arguments = system_call(function, system)
        text = name + listed(arguments, of_call)
        return text if sign == 1 else f"(-{text})"
    return printer._print_not_supported(function)


def octave_code(function: Polylogarithm, printer: Any) -> str:
    """Code for Octave, which has only the classical polylogarithm."""
    if is_classical(function) and not is_users_own(function, printer):
        return f"polylog({printer.stringify(function.args, ', ')})"
    return users_code(function, printer)


def users_code(function: Polylogarithm, printer: Any) -> str:
    """Code for a language that lacks the function: a call of the user's own, if there is one."""
    if is_users_own(function, printer):
        # Fortran's method would call evalf on a list.
        owner = CodePrinter if isinstance(printer, FCodePrinter) else type(printer)
        return owner._print_Function(printer, function)
    # It turns the printer's own refusal off, and would fail later with a missing symbol.
    if is_in_plain_ufuncify():
        raise PrintMethodNotImplementedError(
            f"{printer.language} has no {type(function).__name__}, so ufuncify cannot compile it; "
            "lambdify and Evaluator run compiled code on arrays"
        )
    if printer._settings.get("allow_unknown_functions"):
        return f"{type(function).__name__}({printer.stringify(function.args, ', ')})"
    return printer._print_not_supported(function)
