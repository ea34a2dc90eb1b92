"""The five functions in the code that lambdify writes.

The code calls functions by names that SymPy's own Li and zeta do not have, and the printer makes
lambdify import them.
"""

import cmath
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from sympy import I, Rational, Symbol, Tuple
from sympy.printing.codeprinter import PrintMethodNotImplementedError
from sympy.printing.pycode import SymPyPrinter

from ...numeric.context import sympy_lock
from ..base import Polylogarithm

_TARGETS = "sympy_mpl.functions.lambdified"
_STAND_INS = "sympy_mpl.functions.stand_ins"
# A double has up to 17 digits; three more make a second rounding harmless.
_DIGITS = 20
# With fewer bits, a Float has no more than one or two digits.
_LEAST_BITS = 8


def python_code(function: Polylogarithm, printer: Any) -> str:
    """The code for plain Python: symbolic under the module sympy, and else in doubles."""
    if isinstance(printer, SymPyPrinter):
        return as_written(function, printer, "sympy")
    return in_doubles(function, printer, "scalar")


def unsupported_code(function: Polylogarithm, printer: Any) -> str:
    """The code for a library such as CuPy: a call of the user's function, or else an error."""
    if is_users_own(function, printer):
        return as_written(function, printer, "")
    raise PrintMethodNotImplementedError(
        f"{type(printer).__name__} cannot evaluate {type(function).__name__}; "
        "lambdify it with the module numpy, scipy, jax, math, mpmath or sympy"
    )


def jax_code(function: Polylogarithm, printer: Any) -> str:
    """A call that JAX can trace. Constants stay apart from the arrays, for the derivatives."""
    if is_users_own(function, printer) or function.is_number:
        return in_doubles(function, printer, "array")
    _offer_stand_ins(printer)
    arrays: dict[Any, str] = {}

    def pattern(argument: Any) -> str:
        if isinstance(argument, Tuple):
            return _tuple(map(pattern, argument))
        if argument.is_Integer:
            return str(argument)
        if argument.is_Rational:
            return f"{printer._module_format('fractions.Fraction')}({argument.p}, {argument.q})"
        if argument.is_number:
            return _rounded(argument, printer)
        return repr(arrays.setdefault(argument, f"x{len(arrays)}"))

    arguments = [repr(type(function).__name__), _tuple(map(pattern, function.args))]
    target = printer._module_format("sympy_mpl.evaluation.jax_callbacks.mpl_jax")
    return f"{target}({', '.join([*arguments, *map(printer._print, arrays)])})"


def _offer_stand_ins(printer: Any) -> None:
    # lambdify imports these only if its modules have no functions of the same names.
    printer.module_imports[_STAND_INS].update(("dirichlet_eta", "exp_polar", "polylog", "zeta"))


def is_users_own(function: Polylogarithm, printer: Any) -> bool:
    """Whether the printer's ``user_functions`` has an entry for this function."""
    return type(function).__name__ in printer._settings.get("user_functions", ())


def _tuple(entries: Iterable[Any]) -> str:
    """The code of a Python tuple of these entries."""
    texts = list(map(str, entries))
    return f"({', '.join(texts)}{',' * (len(texts) == 1)})"


def _arguments(function: Polylogarithm, printer: Any, keep_exact: bool = False) -> str:
    """The code of the arguments. With `keep_exact`, fractions and I stay SymPy's numbers."""

    def exact_text(number: Any) -> str:
        if number is I:
            return printer._module_format("sympy.I")
        return f"{printer._module_format('sympy.Rational')}({number.p}, {number.q})"

    def text(argument: Any) -> str:
        if isinstance(argument, Tuple):
            return _tuple(map(text, argument))
        if keep_exact:
            # The printer would write 1/3 and 1j, which Python rounds.
            numbers = [a for a in argument.atoms(Rational, type(I)) if not a.is_Integer]
            argument = argument.xreplace({a: Symbol(exact_text(a)) for a in numbers})
        return printer._print(argument)

    return ", ".join(map(text, function.args))


def as_written(function: Polylogarithm, printer: Any, module: str) -> str:
    """The code of a call that keeps the polylogarithm's own arguments, for mpmath or SymPy.

    It calls the printer's user function if there is one, and else our version for `module`.
    """
    name = type(function).__name__
    if is_users_own(function, printer):
        name = printer._settings["user_functions"][name]
    else:
        name = printer._module_format(f"{_TARGETS}.mpl_{module}_{name}")
    return f"{name}({_arguments(function, printer, module == 'sympy')})"


def in_doubles(function: Polylogarithm, printer: Any, kind: str) -> str:
    """A call that evaluates the function in double precision; `kind` is "scalar" or "array"."""
    name, form = type(function).__name__, function._g_form()
    if is_users_own(function, printer):
        return as_written(function, printer, kind)
    _offer_stand_ins(printer)
    if function.is_number:
        # Evaluated now, while its arguments are still exact.
        return _rounded(function, printer)
    if form is None:
        order, arguments = function.args[0], _arguments(function, printer)
        # Next to a negative integer, the value turns on the last digits of the order.
        if name == "Li" and order.is_Rational and Fraction(order.p, order.q) != float(order):
            exact = f"{printer._module_format('fractions.Fraction')}({order.p}, {order.q})"
            arguments = f"{exact}, {printer._print(function.args[1])}"
        target = printer._module_format(f"{_TARGETS}.mpl_indexed")
        return f"{target}({kind!r}, {name!r}, {arguments})"
    if not form.letters:
        return "1.0"

    def point_code(number: Any) -> str:
        # The module would round a constant several times, and math has no exp(I*pi/3).
        is_compound = number.is_number and not number.is_Atom
        return _rounded(number, printer) if is_compound else printer._print(number)

    prefix = f"sympy_mpl.fast.{kind}s.mpl_{kind}_"
    if name == "Li" and isinstance(function.args[0], Tuple) and len(function.args[0]) > 1:
        indices, arguments = (_tuple(map(point_code, entries)) for entries in function.args)
        return f"{printer._module_format(prefix + 'Li')}({indices}, {arguments})"
    letters = _tuple(map(point_code, form.letters))
    signs = _tuple(form.signs or [0] * len(form.letters))
    target = printer._module_format(prefix + "G")
    return f"{target}({form.factor}, {letters}, {signs}, {point_code(form.y)})"


def _rounded(number: Any, printer: Any) -> str:
    """The code of a constant, rounded once to a double; nan if it is not finite."""
    # A part without digits is one in which evalf found nothing but cancellation.
    with sympy_lock:
        parts = number.evalf(_DIGITS).as_real_imag()
    value = complex(
        *(0 if part.is_Float and part._prec < _LEAST_BITS else float(part) for part in parts)
    )
    if not cmath.isfinite(value):
        return printer._module_format("math.nan")
    return f"({value.real!r})" if value.imag == 0 else f"({value.real!r} + {value.imag!r}j)"
