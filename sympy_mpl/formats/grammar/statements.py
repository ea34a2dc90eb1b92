"""A text as a sequence of statements, some of which may have to be skipped."""

import re
from collections.abc import Iterator
from typing import Any

from sympy import Symbol

from ...evaluation.garbage import without_garbage_collection
from ..dialects import FORTRAN
from .fortran import FortranStatements
from .parser import Parser, Statement
from .recovery import Recovery
from .tokens import END, LINE_END

DIGITS = Symbol("Digits")
_HINT = '. With errors="skip" or --skip-errors, the other statements are read'
_MAX_CAUSES = 3
_LONG_TEXT = 100_000
# Beside named values, unnamed ones are skipped unless they are this much of the text.
_MAIN_SHARE = 0.9


class Statements:
    """The statements of one text. Iterate over them, or take the `contents`, once.

    With `writes_out`, assignments and definitions are put into the statements after them.
    """

    def __init__(self, parser: Parser, skips: bool = False, writes_out: bool = False) -> None:
        self._parser, self._source = parser, parser.source
        self._skips, self._writes_out = skips, writes_out
        self._skipped: list[tuple[int, int, ValueError]] = []

    def __iter__(self) -> Iterator[Statement]:
        with without_garbage_collection(len(self._source.code) > _LONG_TEXT):
            if self._parser.dialect is FORTRAN:
                statements = FortranStatements(self._parser, self._refuse, self._writes_out).read()
            elif self._writes_out:
                statements = self._with_definitions_last(list(self._read()))
            else:
                statements = list(self._read())
        if not statements and self._skipped:
            raise self._skipped[0][2]
        return iter(statements)

    def contents(self) -> Any:
        """All that the text holds, as one expression, list or dict."""
        statements = list(self)
        unnamed = [statement for statement in statements if statement.key is None]
        if unnamed:
            # In a session with ginsh or Maple, this is a setting and not a result.
            statements = [statement for statement in statements if statement.key != DIGITS]
        if not statements:
            raise self._source.error(self._parser.tokens.position, "there is no expression")
        is_named = statements[0].key is not None
        if self._skips:
            is_named = _length(unnamed) < _MAIN_SHARE * _length(statements) or not unnamed
        values: dict[Any, Any] = {}
        for statement in statements:
            try:
                if is_named != (statement.key is not None):
                    cause = "expressions are mixed with named values"
                    raise self._source.error(statement.position, cause)
                if is_named:
                    self._parser.enter(statement, values)
            except ValueError as error:
                self._refuse(error, statement.position, statement.end)
        if is_named:
            return values
        return unnamed[0].value if len(unnamed) == 1 else [statement.value for statement in unnamed]

    def warnings(self) -> list[str]:
        """Each doubt about the text, and one message for all that was skipped."""
        messages = list(self._source.warnings.values())
        if not self._skipped:
            return messages
        skipped = sorted(self._skipped, key=lambda entry: entry[0])
        spans = [(self._source.line(a), self._source.line(max(a, b - 1))) for a, b, _ in skipped]
        lines = dict.fromkeys(str(a) if a == b else f"{a}-{b}" for a, b in spans)
        causes = " | ".join(str(error) for _, _, error in skipped[:_MAX_CAUSES])
        noun = "line" if len(lines) == 1 and spans[0][0] == spans[0][1] else "lines"
        more = " | ..." if len(skipped) > _MAX_CAUSES else ""
        return [*messages, f"skipped {noun} {', '.join(lines)} ({causes}{more})"]

    def _refuse(self, error: ValueError, start: int, end: int) -> None:
        """Raise the error of the statement ``code[start:end]``, or note that it is skipped."""
        code = self._source.code
        if self._skips:
            self._skipped.append((start, start + len(code[start:end].rstrip()), error))
        elif re.search(r"\w", code[:start] + code[end : end + 9999]):
            raise ValueError(f"{error}{_HINT}") from error.__cause__
        else:
            raise error

    def _read(self) -> Iterator[Statement]:
        parser, tokens = self._parser, self._parser.tokens
        recovery = Recovery(self._source.code, parser.dialect)
        ends = (LINE_END, *parser.dialect.terminators)
        while tokens.kind != END:
            if tokens.kind in ends:
                tokens.advance()
                continue
            start, parser.scope.growth = tokens.position, 0
            try:
                statement = self._statement(ends)
            except ValueError as error:
                end = max(recovery.end_of_statement(start), start + 1)
                self._refuse(error, start, end)
                self._forget(self._source.code[start:end])
                parser.restart(end)
            else:
                yield self._noted(statement) if self._writes_out else statement

    def _statement(self, ends: tuple[str, ...]) -> Statement:
        tokens = self._parser.tokens
        try:
            statement = self._parser.statement()
        except RecursionError:
            raise self._source.error(tokens.position, "this is nested too deeply") from None
        if tokens.kind != END and tokens.kind not in ends:
            raise self._parser.expected("an operator")
        return statement

    def _noted(self, statement: Statement) -> Statement:
        """The statement, after the scope has taken note of it."""
        scope = self._parser.scope
        statement = statement._replace(value=_overridden(*statement[:2], scope.given))
        if statement.definition:
            scope.define(statement.definition)
        elif statement.key is not None:
            length = statement.end - statement.position + scope.growth
            scope.assign(statement.key, statement.value, length)
        if statement.key is not None:
            self._parser.forget_pieces()
        return statement

    def _forget(self, skipped: str) -> None:
        """Drop the earlier value of each name that a skipped statement may assign."""
        scope = self._parser.scope
        names = {*re.findall(r"(\w+)\s*(?:[(\[][^=\n]{0,99}[)\]])?\s*[-+*/:]?=(?!=)", skipped)}
        for table in (scope.assigned, scope.definitions):
            for key in [key for key in table if re.split(r"\W", str(key))[0] in names]:
                del table[key]
                self._parser.forget_pieces()

    def _with_definitions_last(self, statements: list[Statement]) -> list[Statement]:
        """With each definition taken at the given values, or left out if there are none.

        A definition may use what the text defines after it.
        """
        parser, code = self._parser, self._source.code
        kept, later = [], set()
        for statement in reversed(statements):
            definition = statement.definition
            if statement.key is not None:
                later.add(
                    re.split(r"\W", code[statement.position : statement.end][:99].strip("\\["))[0]
                )
            if definition and not all(name in parser.scope.given for name in definition.parameters):
                continue
            if definition and later & set(
                re.findall(r"\w+", code[definition.start : definition.end])
            ):
                parser.scope.growth = 0
                values = {name: parser.scope.given[name] for name in definition.parameters}
                statement = statement._replace(value=parser.applied(definition, values, 1))
            kept.append(statement)
        return kept[::-1] or statements


def _length(statements: list[Statement]) -> int:
    return sum(statement.end - statement.position for statement in statements)


def _overridden(key: Any, value: Any, given: dict[Any, Any]) -> Any:
    if isinstance(value, dict) and key not in given:
        return {name: _overridden(name, entry, given) for name, entry in value.items()}
    return given.get(key, value)
