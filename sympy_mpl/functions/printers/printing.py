"""The five functions for ``str``, ``srepr``, ``latex`` and ``pretty``.

SymPy's printers go by the name of a class, and would take ours for their own Li, S and zeta.
"""

from typing import Any

from sympy import Basic, Expr, Tuple
from sympy.printing.pretty.stringpict import prettyForm, stringPict

from ..base import Polylogarithm
from .layout import Barred, Entry, Shifted

_SUBSCRIPTS = str.maketrans("0123456789-", "₀₁₂₃₄₅₆₇₈₉₋")
_OVERLINE = "\N{COMBINING OVERLINE}"
_LATEX_NAMES = {"Li": r"\operatorname{Li}", "zeta": r"\zeta"}


def as_str(function: Polylogarithm, printer: Any) -> str:
    return f"{type(function).__name__}({_arguments(function, printer)})"


def as_srepr(function: Polylogarithm, printer: Any) -> str:
    """The text for ``srepr``, which rebuilds the function without any names being imported."""
    # The one spelling that both eval and sympify read without being told any names.
    name = f"__import__('sympy_mpl').{type(function).__name__}"
    held = "" if function.func(*function.args) == function else ", evaluate=False"
    return f"{name}({_arguments(function, printer)}{held})"


def as_latex(function: Polylogarithm, printer: Any, exp: str | None = None) -> str:
    """The LaTeX of the function, raised to the power `exp` if that is given."""
    indices, groups = function._layout()
    name = function._symbol or type(function).__name__
    text = _LATEX_NAMES.get(name, name)
    if indices:
        text += "_{" + ",".join(map(printer._print, indices)) + "}"
    if exp is not None:
        text += "^{" + exp + "}"
    inside = "; ".join(", ".join(_latex(x, printer) for x in group) for group in groups)
    return rf"{text}\left({inside}\right)"


def as_pretty(function: Polylogarithm, printer: Any) -> prettyForm:
    indices, groups = function._layout()
    name = function._symbol or type(function).__name__
    if name == "zeta" and printer._use_unicode:
        name = "ζ"
    head = _subscripted(name, indices, printer)
    lists = [_joined([_pretty(x, printer) for x in group], ", ") for group in groups]
    brackets = prettyForm(*_joined(lists, "; ").parens())
    form = prettyForm(*stringPict.next(head, brackets), binding=prettyForm.FUNC)
    # With these, a power is written beside the name.
    form.prettyFunc, form.prettyArgs = head, brackets
    return form


def _arguments(function: Basic, printer: Any) -> str:
    """The arguments between commas, with lists in square brackets."""
    return ", ".join(
        f"[{', '.join(map(printer._print, x))}]" if isinstance(x, Tuple) else printer._print(x)
        for x in function.args
    )


def _latex(entry: Entry, printer: Any) -> str:
    """The LaTeX of one index or letter."""
    if isinstance(entry, Barred):
        return r"\overline{" + printer._print(entry.value) + "}"
    if not isinstance(entry, Shifted):
        return printer._print(entry)
    text = f"{printer._print(entry.value)} {'-' if entry.sign == -1 else '+'} "
    text += printer._settings["imaginary_unit_latex"] + " 0"
    return text if entry.sign.is_Integer else rf"{text} \left({printer._print(entry.sign)}\right)"


def _pretty(entry: Entry, printer: Any) -> stringPict:
    """The two-dimensional text of one index or letter."""
    if not isinstance(entry, (Barred, Shifted)):
        return printer._print(entry)
    form = printer._print(entry.value)
    if isinstance(entry, Barred):
        if printer._use_unicode and entry.value.is_Integer:
            return prettyForm("".join(digit + _OVERLINE for digit in str(entry.value)))
        return prettyForm(*form.above("_" * form.width()))
    shift = f" {'-' if entry.sign == -1 else '+'} {'ⅈ' if printer._use_unicode else 'I'}0"
    sign = [] if entry.sign.is_Integer else [prettyForm(*printer._print(entry.sign).parens())]
    return _joined([form, prettyForm(shift), *sign], "")


def _subscripted(name: str, indices: tuple[Expr, ...], printer: Any) -> prettyForm:
    """The name with its indices: as subscripts where Unicode has them, else in square brackets."""
    if not indices:
        return prettyForm(name)
    if printer._use_unicode and all(index.is_Integer for index in indices):
        return prettyForm(name + ",".join(map(str, indices)).translate(_SUBSCRIPTS))
    listed = _joined([printer._print(index) for index in indices], ",")
    return prettyForm(*prettyForm(*listed.parens("[", "]")).left(name))


def _joined(forms: list[stringPict], separator: str) -> stringPict:
    parts = [part for form in forms for part in (separator, form)][1:]
    return prettyForm(*stringPict.next(*parts or [""]))
