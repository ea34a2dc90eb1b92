"""Reading a whole text as a sequence of statements, and skipping those that cannot be read."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from sympy import Symbol

from ...errors import ParseError, ParseLimitError
from ...numeric.context import without_garbage_collection
from ..dialects import FORTRAN, MATHEMATICA
from ..scope import Definition
from ..text import reworded
from .fortran import FortranReader
from .parser import Parser, Statement
from .recovery import ErrorRecovery
from .tokens import END, LINE_END

DIGITS = Symbol("Digits")
_HINT = '. With errors="skip" or --skip-errors, the other statements are read'
# The warning about skipped statements quotes this many errors, to stay a few lines long.
_MAX_CAUSES = 3
# From this many characters on, garbage collection is paused; shorter texts make too few objects.
_LONG_TEXT = 100_000
# The name before an assignment's operator, with any indices or arguments between them.
_ASSIGNED_NAME = re.compile(r"\b(\w+)\s*(?:[(\[][^=\n]{0,99}[)\]])?\s*[-+*/:]?=(?!=)")
# The name of a function that is defined with a pattern, and perhaps a condition.
_DEFINED_NAME = re.compile(r"\b(\w+)\[[^=\n]{0,99}?_[^\n]{0,199}?:?=(?!=)")
# Beside named values, unnamed ones are skipped unless they are this much of the text.
_MAIN_SHARE = 0.9


class StatementReader:
    """Reads all statements of one text. Iterate over it, or take its `contents`, once.

    With `skips`, an unreadable statement is noted and left out. With `substitutes`, assignments and
    definitions are substituted into the statements after them.
    """

    def __init__(self, parser: Parser, skips: bool = False, substitutes: bool = False) -> None:
        self._parser, self._source = parser, parser.source
        self._skips, self._substitutes = skips, substitutes
        # The start, the end and the error of each skipped statement.
        self._skipped: list[tuple[int, int, ParseError]] = []

    def __iter__(self) -> Iterator[Statement]:
        with without_garbage_collection(len(self._source.code) > _LONG_TEXT):
            if self._parser.dialect is FORTRAN:
                statements = FortranReader(self._parser, self._skip, self._substitutes).read()
            else:
                statements = self._read()
                if self._has_only_conditional_rules(statements):
                    statements = self._read_without_conditions()
            self._raise_unless_skipping(bool(statements))
            if self._substitutes and self._parser.dialect is not FORTRAN:
                statements = self._with_definitions_last(statements)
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
            except ParseError as error:
                self._skip(error, statement.position, statement.end)
                self._raise_unless_skipping(True)
        if is_named:
            return values
        return unnamed[0].value if len(unnamed) == 1 else [statement.value for statement in unnamed]

    def warnings(self) -> list[str]:
        """The messages about ambiguities in the text, and one for all skipped statements."""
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

    def _skip(self, error: ParseError, start: int, end: int) -> None:
        """Note that the statement ``code[start:end]`` cannot be read."""
        self._skipped.append((start, start + len(self._source.code[start:end].rstrip()), error))

    def _raise_unless_skipping(self, has_others: bool) -> None:
        """Raise the first error, unless it may be skipped and the text `has_others` that read.

        Skipping is suggested only where it is known to give a result.
        """
        if not self._skipped or (self._skips and has_others):
            return
        error = self._skipped[0][2]
        ending = _HINT if has_others else ". No other statement can be read" * self._skips
        raise reworded(error, f"{error}{ending}") from error.__cause__

    def _read(self) -> list[Statement]:
        """The statements of a text that is not Fortran.

        Without skipping, it stops once it has both an error and a statement that reads.
        """
        parser, tokens = self._parser, self._parser.tokens
        recovery = ErrorRecovery(self._source.code, parser.dialect)
        ends = (LINE_END, *parser.dialect.terminators)
        statements: list[Statement] = []
        while tokens.kind != END and (self._skips or not (statements and self._skipped)):
            if tokens.kind in ends:
                tokens.advance()
                continue
            start, parser.scope.growth = tokens.position, 0
            try:
                statement = self._statement(ends)
            except ParseError as error:
                end = max(recovery.end_of_statement(start), start + 1)
                self._skip(error, start, end)
                self._forget(self._source.code[start:end])
                parser.restart(end)
            else:
                statements.append(self._record(statement) if self._substitutes else statement)
        return statements

    def _has_only_conditional_rules(self, statements: list[Statement]) -> bool:
        """Whether a statement with ``/;`` was skipped, and no other gives a name a value."""
        if self._parser.dialect is not MATHEMATICA:
            return False
        is_conditional = any("/;" in self._source.code[a:b] for a, b, _ in self._skipped)
        return is_conditional and all(statement.key is None for statement in statements)

    def _read_without_conditions(self) -> list[Statement]:
        """Read the text again, and pass over its conditions.

        Two rules that differ only in their conditions are skipped, as neither holds alone.
        """
        parser, errors = self._parser, self._skipped
        self._skipped, parser.dropped_conditions = [], []
        parser.scope.incomplete.clear()
        parser.restart(0)
        statements = self._read()
        counts = Counter(statement.call or statement.key for statement in statements)
        kept = []
        for statement in statements:
            if statement.key is None or counts[statement.call or statement.key] == 1:
                kept.append(statement)
                continue
            cause = "only their conditions tell this rule from another one"
            self._skip(self._source.error(statement.position, cause), *statement[2:4])
            self._forget(self._source.code[statement.position : statement.end])
        if counts.total() > len(kept) and self._substitutes:
            # They may have been applied in the other statements already.
            kept = []
        if parser.dropped_conditions:
            warning = "the conditions after '/;' were dropped, so each rule is read as always true"
            self._source.warn("conditions", parser.dropped_conditions[0], warning)
        if not self._skips:
            self._skipped = errors
        return kept

    def _statement(self, ends: tuple[str, ...]) -> Statement:
        """Read one statement, which must be followed by one of the tokens `ends`."""
        tokens = self._parser.tokens
        try:
            statement = self._parser.statement()
        except RecursionError:
            cause = "this is nested too deeply"
            raise self._source.error(tokens.position, cause, ParseLimitError) from None
        if tokens.kind != END and tokens.kind not in ends:
            raise self._parser.expected("an operator")
        return statement

    def _record(self, statement: Statement) -> Statement:
        """Enter a statement in the scope, and return it with any value that the user overrode."""
        scope = self._parser.scope
        statement = statement._replace(value=_overridden(*statement[:2], scope.given))
        definition = statement.definition
        if definition and definition.parameters:
            scope.define(definition)
        elif statement.key is not None:
            length = statement.end - statement.position + scope.growth
            scope.assign(statement.key, statement.value, length)
            if definition:
                scope.delayed[statement.key] = definition
        if statement.key is not None:
            self._parser.clear_caches()
        return statement

    def _forget(self, skipped: str) -> None:
        """Drop the earlier value of each name that a skipped statement may assign."""
        scope = self._parser.scope
        names = set(_ASSIGNED_NAME.findall(skipped))
        if self._parser.dialect is MATHEMATICA:
            scope.incomplete.update(_DEFINED_NAME.findall(skipped))
        for table in (scope.assigned, scope.definitions, scope.delayed):
            for key in [key for key in table if _first_word(str(key)) in names]:
                del table[key]
                self._parser.clear_caches()

    def _with_definitions_last(self, statements: list[Statement]) -> list[Statement]:
        """The statements, with each function definition evaluated at the user's values.

        A definition is left out if a parameter has no such value. It is read again here if it uses
        a name that the text defines after it, or if the function has special cases.
        """
        parser, code = self._parser, self._source.code
        given, kept = parser.scope.given, []
        defined_later: set[str] = set()
        for statement in reversed(statements):
            if statement.key is not None:
                text = code[statement.position : statement.end]
                defined_later.add(_first_word(text.lstrip("\\[")))
            if (definition := statement.definition) and definition.parameters:
                if not all(name in given for name in definition.parameters):
                    continue
                used = re.findall(r"\w+", code[definition.start : definition.end])
                if not defined_later.isdisjoint(used) or parser.scope.has_special_cases(
                    definition.key
                ):
                    statement = statement._replace(value=self._at_given_values(definition))
            kept.append(statement)
        return kept[::-1] or statements

    def _at_given_values(self, definition: Definition) -> Any:
        """The value of a definition's left side, by whichever case holds at the user's values."""
        scope = self._parser.scope
        scope.growth = 0
        values = {name: scope.given[name] for name in definition.parameters}
        call = definition.key.xreplace(values)
        if call in scope.assigned:
            return scope.assigned[call].value
        return self._parser.applied(*scope.definition_of(call) or (definition, values), 1)


def _first_word(text: str) -> str:
    return re.split(r"\W", text, maxsplit=1)[0]


def _length(statements: list[Statement]) -> int:
    """The number of characters in these statements."""
    return sum(statement.end - statement.position for statement in statements)


def _overridden(key: Any, value: Any, given: dict[Any, Any]) -> Any:
    """The value for `key`, with the user's `given` values in place of those of the text."""
    if isinstance(value, dict) and key not in given:
        return {name: _overridden(name, entry, given) for name, entry in value.items()}
    return given.get(key, value)
