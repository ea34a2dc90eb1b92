"""Reading the expressions and files that the command line is given."""

import argparse
import re
import sys
from collections.abc import Callable
from typing import Any

from sympy import Symbol

from ..formats.grammar.parser import Parser
from ..formats.grammar.statements import StatementReader
from ..formats.text import read_text
from .bindings import read_definitions
from .messages import ReportProgress, errors_in

_QUIT = re.compile(r"(?<=[;:\n])[ \t]*(?:quit|exit)\s*[;:]?\s*\Z")


def read_inputs(
    options: argparse.Namespace,
    report: ReportProgress,
    use: Callable[[StatementReader, Parser], Any],
) -> list[Any]:
    """Parse each expression and file, and return what `use` makes of its statements."""
    # The parser of the present input, whose assignments the definitions may use.
    parsers: list[Parser] = []
    with errors_in("--define"):
        defined = read_definitions(options.define, options.at, lambda: parsers[0])
        if clashes := defined.keys() & {*options.undefined, *options.at}:
            raise ValueError(f"{min(clashes)} is also given to --undefined or --at")

    def read(text: str, place: str | None) -> Any:
        parser = Parser(
            text, options.dialect, dict.fromkeys(options.undefined) | defined, exact=True
        )
        parsers[:] = [parser]
        report(lambda: f"reading, {parser.tokens.position / (len(parser.source.code) or 1):.0%}")
        for name, value in options.at.items():
            if parser.names.spelling(name) in parser.names.constants:
                raise ValueError(
                    f"--at cannot set {name}, a constant in {parser.dialect.title}; "
                    f"if it is none here, add --undefined {name}"
                )
            parser.scope.given[Symbol(parser.names.spelling(name))] = value
        statements = StatementReader(parser, options.skip_errors, substitutes=not options.to)
        result = use(statements, parser)
        options.warnings += [f"{place}: {x}" if place else x for x in statements.warnings()]
        return result

    results = []
    for number, text in enumerate(options.expressions, 1):
        place = f"expression {number}" if len(options.expressions) > 1 else None
        with errors_in(place):
            results.append(read(text, place))
    for path in options.file:
        if path == "-":
            results.append(read(_without_quit(read_text(sys.stdin.buffer)), None))
        else:
            with open(path, "rb") as file, errors_in(path):
                results.append(read(_without_quit(read_text(file)), path))
    return results


def _without_quit(text: str) -> str:
    """A script without the ``quit`` that ends it."""
    return _QUIT.sub("", text) if "quit" in text or "exit" in text else text
