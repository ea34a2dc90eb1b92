"""Parsing the values of --at and the definitions of --define. None of them is executed."""

import re
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

from sympy import Expr, Symbol

from ..errors import ParseError
from ..formats.grammar.parser import Parser
from ..formats.grammar.statements import StatementReader
from ..formats.names import plain_name
from ..formats.scope import Definition
from ..formats.text import reworded
from .messages import errors_in

_NAME = r"(?:[^\W\d]|\$|\\\[)[-\w$,.`\[\]\\]*|\[[^=]+\]"
# A comma that is followed by a name and '='.
_NEXT_BINDING = re.compile(r",(?=(?:[^,=()\[\]]*(?:\[[^=()]*\]\w*)?)(?<!,)\s*=)")
# The left side of a definition, as in H(*m,x).
_FUNCTION = re.compile(r"([^\W\d][\w`]*)\(((?:\*?[^\W\d]\w*,)*\*?[^\W\d]\w*)\)")


def read_bindings(texts: list[str]) -> dict[str, Expr]:
    """The values that texts such as ``x=0.3`` or ``x=1/2,y=Pi`` give, with exact decimals."""
    values: dict[str, Expr] = {}
    for text in chain.from_iterable(map(_NEXT_BINDING.split, texts)):
        name, _, formula = text.partition("=")
        name = "".join(name.split())
        with errors_in(text):
            if not re.fullmatch(_NAME, name) or not formula:
                raise ValueError("expected a name and its value, as in x=0.3")
            value = _expression(Parser(formula, None, exact=True))
            if values.setdefault(plain_name(name), value) != value:
                raise ValueError(f"{name} already has another value")
    return values


def read_definitions(
    texts: list[str], values: dict[str, Expr], host: Callable[[], Parser]
) -> dict[str, Any]:
    """The meanings, as for ``parse(names=)``, of texts such as ``z3=zeta(3)`` or ``H(*m)=H(m,x)``.

    A right side may use the `values`, the definitions before it, and what the input has assigned.
    `host` gives the parser of that input.
    """
    meanings: dict[str, Any] = {}
    for text in texts:
        left, _, formula = text.partition("=")
        left = "".join(left.split())
        function = _FUNCTION.fullmatch(_without_patterns(left))
        with errors_in(text):
            if not (function or re.fullmatch(_NAME, left)) or not formula.strip():
                raise ValueError("expected a definition such as z3=zeta(3) or H(*m)=H(m,x)")
            name = function[1] if function else plain_name(left)
            if name in meanings:
                raise ValueError(f"{name} is already defined")
            body = Parser(formula, None, {"reversed": _reversed, **meanings}, exact=True)
            body.scope.given = {Symbol(symbol): value for symbol, value in values.items()}
            if not function:
                meanings[name] = _expression(body)
                continue
            if function[2].count("*") > 1:
                raise ValueError("only one parameter can have a *")
            meanings[name] = partial(_applied, text, function[2].split(","), body, host)
    return meanings


def _without_patterns(left: str) -> str:
    """A left side in Mathematica's style, ``H[m__,x_]``, rewritten as ``H(*m,x)``."""
    match = re.fullmatch(r"([^\[\]]+)\[((?:[^\W_]+_+,)*[^\W_]+_+)\]:?", left)
    if not match:
        return left
    names = ("*" * name.endswith("__") + name.rstrip("_") for name in match[2].split(","))
    return f"{match[1]}({','.join(names)})"


def _expression(parser: Parser) -> Expr:
    """The one expression that the parser's text holds. An ambiguity is an error here."""
    statements = StatementReader(parser)
    value = statements.contents()
    if warnings := statements.warnings():
        raise ValueError(warnings[0])
    if not isinstance(value, Expr):
        raise ValueError("the value must be one expression")
    return value


def _applied(
    text: str, parameters: list[str], body: Parser, host: Callable[[], Parser], *args: Any
) -> Any:
    """The value of a function from --define at these arguments; a parameter ``*m`` takes a list."""
    star = next((k for k, name in enumerate(parameters) if name[0] == "*"), None)
    values = list(args)
    if star is not None and len(args) >= len(parameters) - 1:
        rest = slice(star, len(args) - len(parameters) + star + 1)
        values[rest] = [values[rest]]
    if len(values) != len(parameters):
        raise ValueError(f"{len(args)} arguments do not fit the definition {text}")
    symbols = tuple(Symbol(name.lstrip("*")) for name in parameters)
    body.scope = host().scope
    whole_body = Definition(symbols[0], symbols, 0, len(body.source.code))
    try:
        return body.applied(whole_body, dict(zip(symbols, values)), 1)
    except ParseError as error:
        raise reworded(error, f"in the definition {text}, {error}") from None


def _reversed(entries: Any) -> Any:
    return entries[::-1]
