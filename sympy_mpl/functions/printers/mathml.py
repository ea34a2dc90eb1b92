"""The five functions in content MathML and in presentation MathML."""

from collections.abc import Iterable
from typing import Any
from xml.dom.minidom import Element

from sympy import Basic, Tuple

from ..base import Polylogarithm
from .layout import Barred, Entry, Shifted


def as_content(function: Polylogarithm, printer: Any) -> Element:
    def argument(x: Basic) -> Element:
        if isinstance(x, Tuple):
            return _element(printer, "list", *map(printer._print, x))
        return printer._print(x)

    name = _element(printer, "ci", type(function).__name__)
    return _element(printer, "apply", name, *map(argument, function.args))


def as_presentation(function: Polylogarithm, printer: Any) -> Element:
    def row(parts: Iterable[Element], separator: str) -> Element:
        joined = [node for part in parts for node in (_element(printer, "mo", separator), part)]
        return _element(printer, "mrow", *joined[1:])

    indices, groups = function._layout()
    name = function._symbol or type(function).__name__
    head = _element(printer, "mi", "\N{GREEK SMALL LETTER ZETA}" if name == "zeta" else name)
    if indices:
        head = _element(printer, "msub", head, row(map(printer._print, indices), ","))
    inside = row((row((_entry(x, printer) for x in group), ",") for group in groups), ";")
    opening, closing = (_element(printer, "mo", bracket) for bracket in "()")
    return _element(printer, "mrow", head, _element(printer, "mrow", opening, inside, closing))


def _entry(entry: Entry, printer: Any) -> Element:
    """The presentation MathML of one index or letter."""
    if not isinstance(entry, (Barred, Shifted)):
        return printer._print(entry)
    value = printer._print(entry.value)
    if isinstance(entry, Barred):
        return _element(printer, "mover", value, _element(printer, "mo", "\N{MACRON}"))
    tokens: list[tuple[str, Element | str]] = [
        ("mo", "-" if entry.sign == -1 else "+"),
        ("mi", "i"),
        ("mn", "0"),
    ]
    if not entry.sign.is_Integer:
        tokens += [("mo", "("), ("mrow", printer._print(entry.sign)), ("mo", ")")]
    return _element(printer, "mrow", value, *(_element(printer, *token) for token in tokens))


def _element(printer: Any, tag: str, *children: Element | str) -> Element:
    """A new XML element with these children, of which a string becomes text."""
    element = printer.dom.createElement(tag)
    for child in children:
        element.appendChild(printer.dom.createTextNode(child) if isinstance(child, str) else child)
    return element
