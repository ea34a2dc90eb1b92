"""The values and definitions that the command line is given. None of them is executed."""

import re
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

from sympy import Expr, Symbol

from .grammar.parser import Parser
from .grammar.statements import Statements
from .names import plain_name
from .scope import Definition

_NAME = r"(?:[^\W\d]|\$|\\\[)[-\w$,.`\[\]\\]*|\[[^=]+\]"
_NEXT_BINDING = re.compile(r",(?=(?:[^,=()\[\]]*(?:\[[^=()]*\]\w*)?)(?<!,)\s*=)")
_FUNCTION = re.compile(r"([^\W\d][\w`]*)\(((?:\*?[^\W\d]\w*,)*\*?[^\W\d]\w*)\)")


def read_bindings(texts: list[str]) -> dict[str, Expr]:
    """The values that texts such as ``x=0.3`` or ``x=1/2,y=Pi`` give, with exact decimals."""
    values: dict[str, Expr] = {}
    for text in chain.from_iterable(map(_NEXT_BINDING.split, texts)):
        name, _, formula = text.partition("=")
        name = "".join(name.split())
        try:
            if not re.fullmatch(_NAME, name) or not formula:
                raise ValueError("expected a name and its value, as in x=0.3")
            value = _expression(Parser(formula, None, exact=True))
            if values.setdefault(plain_name(name), value) != value:
                raise ValueError(f"{name} already has another value")
        except ValueError as error:
            raise ValueError(f"{text}: {error}") from None
    return values


def read_definitions(
    texts: list[str], values: dict[str, Expr], host: Callable[[], Parser]
) -> dict[str, Any]:
    """What ``z3=zeta(3)`` or ``H(*m)=H(m,x)`` mean, as for `names`.

    A right side sees the `values`, the definitions before it and what the `host` has assigned.
    """
    meanings: dict[str, Any] = {}
    for text in texts:
        left, _, formula = text.partition("=")
        left = "".join(left.split())
        function = _FUNCTION.fullmatch(_without_patterns(left))
        try:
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
        except ValueError as error:
            raise ValueError(f"{text}: {error}") from None
    return meanings


def _without_patterns(left: str) -> str:
    """Mathematica's ``H[m__,x_]`` as ``H(*m,x)``."""
    match = re.fullmatch(r"([^\[\]]+)\[((?:[^\W_]+_+,)*[^\W_]+_+)\]:?", left)
    if not match:
        return left
    names = ("*" * name.endswith("__") + name.rstrip("_") for name in match[2].split(","))
    return f"{match[1]}({','.join(names)})"


def _expression(parser: Parser) -> Expr:
    statements = Statements(parser)
    value = statements.contents()
    for doubt in statements.warnings():
        raise ValueError(doubt)
    if not isinstance(value, Expr):
        raise ValueError("the value must be one expression")
    return value


def _applied(
    text: str, parameters: list[str], body: Parser, host: Callable[[], Parser], *args: Any
) -> Any:
    """The right side read anew, with the arguments for the parameters; ``*m`` takes a list."""
    star = next((k for k, name in enumerate(parameters) if name[0] == "*"), None)
    values = list(args)
    if star is not None and len(args) >= len(parameters) - 1:
        rest = slice(star, len(args) - len(parameters) + star + 1)
        values[rest] = [values[rest]]
    if len(values) != len(parameters):
        raise ValueError(f"{len(args)} arguments do not fit the definition {text}")
    symbols = tuple(Symbol(name.lstrip("*")) for name in parameters)
    body.scope = host().scope
    try:
        return body.applied(
            Definition(symbols[0], symbols, 0, len(body.source.code)), dict(zip(symbols, values)), 1
        )
    except ValueError as error:
        raise ValueError(f"in the definition {text}, {error}") from None


def _reversed(entries: Any) -> Any:
    return entries[::-1]
