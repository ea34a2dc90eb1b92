"""Splitting text into tokens, and deciding which line ends also end a statement."""

import re

from ..dialects import MATHEMATICA, PYTHON, Dialect

NUMBER, NAME, STRING, LINE_END, END = "a number", "a name", "a string", "a line end", "the end"
CLOSING = {"(": ")", "[": "]", "{": "}"}

# By the number of the group that matched; group 4 is punctuation.
_KINDS = {1: NUMBER, 2: NAME, 3: STRING, 5: END}
_OPERAND_ENDS = {NUMBER, NAME, STRING, "!", *CLOSING.values()}
_OPERAND_STARTS = {NUMBER, NAME, STRING, "<<", *CLOSING}


class Tokens:
    """A cursor that moves through the code, one token at a time.

    The `kind` of a token is NUMBER, NAME, STRING, LINE_END or END; that of punctuation is its own
    `text`.
    """

    def __init__(self, code: str, dialect: Dialect) -> None:
        self._code, self._dialect = code, dialect
        self._match = re.compile(
            rf"\s*(?:({dialect.number})|({dialect.identifier})"
            r"|('[^'\n]{0,999}'|\"[^\"\n]{0,999}\")"
            r"|(\*\*|->|:>|:=|==|!!|!=|<<|//|/;|/\.(?![0-9])|\S)|(\Z))"
        ).match
        self._minus_continues = _minus_continues(code, dialect)
        self._indent, self.assigning = 0, False
        # The brackets that are open; the parser counts them.
        self.depth = 0
        # This token is code[position:end], and the one before it stops at `previous_end`.
        self.previous_end = self.position = self.end = 0
        self.kind, self.text = LINE_END, ""
        self.move(0, LINE_END)

    def advance(self) -> str:
        """Move to the next token, and return the text of the one that was current."""
        left = self.text
        self.move(self.end, self.kind)
        return left

    def move(self, gap: int, previous_kind: str = NAME) -> None:
        """Move to the first token at or after the position `gap`.

        `previous_kind` is the kind of the token before, on which it depends whether a line end in
        between ends the statement.
        """
        match = self._match(self._code, gap)
        assert match is not None and match.lastindex is not None
        position, end = match.span(match.lastindex)
        text = self._code[position:end]
        kind = _KINDS.get(match.lastindex, text)
        if kind is END:
            position = gap
        elif not self.depth and self._starts_statement(previous_kind, kind, gap, position):
            kind, text, end, position = LINE_END, "", gap, gap
        self.kind, self.text, self.position, self.end = kind, text, position, end
        self.previous_end = gap

    def _starts_statement(self, previous_kind: str, kind: str, gap: int, position: int) -> bool:
        """Whether the token at `position` starts a new statement after a line end.

        It also keeps track of the statement's indent, and of whether it is an assignment.
        """
        line_end = self._code.rfind("\n", gap, position)
        indent = position - max(line_end + 1, gap)
        if previous_kind == LINE_END or previous_kind in self._dialect.terminators:
            self._indent, self.assigning = indent, False
        elif kind in self._dialect.assignments:
            self.assigning = True
        if line_end < 0 or previous_kind not in _OPERAND_ENDS or not self._dialect.has_line_ends:
            return False
        if kind != "-":
            return kind in _OPERAND_STARTS
        is_spaced = self._code.startswith(" ", position + 1)
        return not (self._minus_continues or self.assigning or is_spaced or indent > self._indent)


def _minus_continues(code: str, dialect: Dialect) -> bool:
    """Whether, in this text, a line that starts with a minus always continues the one before."""
    if dialect not in (PYTHON, MATHEMATICA) and any(mark in code for mark in dialect.terminators):
        return True
    return re.search(r"\n[+*/]", code) is not None
