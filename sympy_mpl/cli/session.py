"""The state of the prompt, and what one line does to it. No text is executed as Python."""

import argparse
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import sympy
from sympy import Expr, Integer, Symbol

from ..formats.detection import detect
from ..formats.dialects import GINAC, MATHEMATICA
from ..formats.grammar.parser import Parser
from ..formats.grammar.statements import DIGITS, StatementReader
from ..formats.writer import export
from .bindings import read_definitions
from .messages import errors_in, warn
from .options import DEFAULT_DIGITS
from .verbs import HELP, checked_digits, evalf, verbs, with_orders_released

_COMMENT = re.compile(r"(?://(?! ?[A-Z])|#).*|/\*.*?\*/")  # Mathematica's "// N" is none
# A statement, and its terminator if it has one. The colons of := and :> are none.
_STATEMENT = re.compile(r"((?:[^;:]|:[=>])+)([;:]?)")
_DECIMAL = re.compile(r"(?<!\w)(?:[0-9]+\.|\.[0-9]|[0-9]+[eE][-+]?[0-9])")
_EARLIER_RESULT = re.compile(r"(?<![\w%])%{1,3}(?![\w%])")
_SQUARE_CALL = re.compile(r"[A-Za-z]\[")
# The reader would take x == 2 for an assignment.
_RULE = re.compile(r"[^=(\[{]*(?:==|->)")
_UNASSIGN = re.compile(r"unassign\(\s*'?(\w+)'?\s*\)")
_NAME = re.compile(r"[\w$]+")
# Python's spellings, which mean nothing else to GiNaC.
_CONSTANTS = {"pi": sympy.pi, "oo": sympy.oo}


class Quit(Exception):
    """The user has asked to leave the prompt."""


class Result(NamedTuple):
    """A value of the session. One made from decimals is kept exact, and is shown in digits."""

    value: Any
    has_decimals: bool


class Session:
    """The assigned names, the last three results and the number of digits."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._digits: int = options.digits or DEFAULT_DIGITS
        self._dialect: str | None = options.dialect
        self._assigned = {name: Result(value, False) for name, value in options.at.items()}
        self._results: list[Result] = []  # the latest first
        self._parser: Parser
        with errors_in("--define"):
            defined = read_definitions(options.define, options.at, lambda: self._parser)
        own = _CONSTANTS | verbs(lambda: self._digits)
        self._meanings = own | dict.fromkeys(options.undefined) | defined

    def run(self, line: str) -> Iterator[str]:
        """Do the statements of a line in turn, and give what each prints."""
        for match in _STATEMENT.finditer(_COMMENT.sub(lambda m: " " * len(m[0]), line)):
            text = match[1].strip()
            if text in ("quit", "exit", "quit()", "exit()"):
                raise Quit
            if text in ("help", "?"):
                yield HELP
            elif unassign := _UNASSIGN.fullmatch(text):
                self._assigned.pop(unassign[1], None)
            elif text:
                # With the blanks, an error names the column of the whole line.
                result = self._statement(" " * match.start() + match[1])
                if match[2] != ":":
                    value = with_orders_released(result.value)
                    yield _text(evalf(value, self._digits) if result.has_decimals else value)

    def _statement(self, text: str) -> Result:
        """Read and do one expression or assignment."""
        is_mathematica = _SQUARE_CALL.search(text) and detect(text) is MATHEMATICA
        dialect = self._dialect or (MATHEMATICA if is_mathematica else GINAC).name
        if dialect == GINAC.name:
            text = text.replace("**", "^ ")
        # The results get names of the same length as %, %% and %%%.
        letter = "$" if dialect == MATHEMATICA.name else "_"
        if any(len(mark) > len(self._results) for mark in _EARLIER_RESULT.findall(text)):
            raise ValueError("% refers to a result that does not exist yet")
        text = _EARLIER_RESULT.sub(lambda mark: letter * len(mark[0]), text)
        known = self._assigned | {letter * k: x for k, x in enumerate(self._results, 1)}
        known[DIGITS.name] = Result(Integer(self._digits), False)

        self._parser = parser = Parser(text, dialect, self._meanings, exact=True)
        for name, entry in known.items():
            parser.scope.assign(Symbol(name), entry.value, 1)
        reader = StatementReader(parser)
        statements = list(reader)
        for message in reader.warnings():
            warn(message)
        if len(statements) != 1 or isinstance(statements[0].value, dict) or _RULE.match(text):
            raise ValueError("expected an expression or an assignment; == is for subs and series")
        key, value = statements[0][:2]
        used = text if key is None else text.partition("=")[2]
        has_decimals = bool(_DECIMAL.search(used)) or any(
            known[name].has_decimals for name in _NAME.findall(used) if name in known
        )
        result = Result(value, has_decimals and key != DIGITS)
        if key is not None:
            self._assign(key, result)
        self._results = [result, *self._results[:2]]
        return result

    def _assign(self, key: Expr, result: Result) -> None:
        if key == DIGITS:
            self._digits = checked_digits(result.value)
        elif isinstance(key, Symbol):
            self._assigned[key.name] = result
        else:
            raise ValueError(f"only a name can be given a value; for {key}, start with --define")


def _text(value: Any) -> str:
    """A value in GiNaC's syntax, so that it can be typed again; in SymPy's if GiNaC has none."""
    if isinstance(value, list):
        return f"{{{', '.join(map(_text, value))}}}"
    if (order := value.getO()) is not None:
        terms = value.removeO()
        return f"{_text(terms)} + " * (terms != 0) + f"Order({_text(order.expr)})"
    if not value.has(sympy.Float):  # which export would write with digits that are not significant
        try:
            return export(value, GINAC.name)
        except ValueError:
            pass
    return sympy.sstr(value, full_prec=True)
