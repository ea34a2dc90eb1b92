"""Finding the end of a statement that cannot be read."""

import re
from functools import cached_property

from ..dialects import FORM, MATHEMATICA, PYTHON, Dialect

_STRING = r'"(?:[^"\\]|\\.){0,9999}"'
_BRACKETS = re.compile(rf"{_STRING}|([(\[{{])|([)\]}}])")
# Where a statement with an unclosed bracket is taken to end.
_LIKELY_END = re.compile(r"[;:](?=[ \t]*(?:\n|\Z))|\n(?=[^\s=]{1,99} ?:?=[^=])|\Z")
# The line after a line end, if it can be a factor: an operand starts it, and it assigns nothing.
_FACTOR_LINE = re.compile(r"[^\S\n]*\n[^\S\n]+(?=[\w(\\$.])([^\n=;]*)(?:;|$)", re.M)
_PYTHON_BLOCK = re.compile(r"(?:@|(?:async|def|class|for|while|if|with|try)\b)")
_OPERATORS = (*"+-*/^=,:>@<", "/.", "/;", "&&", "||")
_CONDITION_MARKS = re.compile(rf"{_STRING}|([(\[{{])|([)\]}}])|[=!<>]=+|/;|(:=|:>|->|[=,;])|(\n)")
_NEXT_LINE = re.compile(r"\s*\n([ \t]*)(else\b|elif\b|except\b|finally\b|\S)")


def start_of_factor_line(code: str, end: int) -> int | None:
    """Where the line after position `end` starts, if it is indented and can be a factor."""
    line = _FACTOR_LINE.match(code, end)
    return line.start(1) if line else None


def end_of_condition(code: str, start: int, is_in_brackets: bool) -> int:
    """The position after the condition that follows Mathematica's ``/;`` at `start`."""
    depth = 0
    for mark in _CONDITION_MARKS.finditer(code, start):
        opening, closing, separator, line_end = mark.groups()
        depth += bool(opening) - bool(closing)
        if depth < 0 or (separator and not depth):
            return mark.start()
        if line_end and not depth and not is_in_brackets:
            following = _NEXT_LINE.match(code, mark.start())
            is_complete = code[start : mark.start()].rstrip()[-1] not in ";&|<>=!+-*/^"
            if is_complete and not (following and following[2] in "&|"):
                return mark.start()
    return len(code)


class ErrorRecovery:
    """Finds where to go on reading after an error, by brackets, blocks and line ends alone."""

    def __init__(self, code: str, dialect: Dialect) -> None:
        self._code, self._dialect = code, dialect
        opens, closes = dialect.blocks
        terminators = "".join(dialect.terminators)
        self._marks = re.compile(
            rf"{_STRING}|::|:=|/;|(?P<close>[)\]}}]|{closes})|(?P<open>[(\[{{]|{opens})"
            rf"|(?P<terminator>[{terminators}])|(?P<line>\n\s*)"
        )
        has_terminators = dialect not in (PYTHON, MATHEMATICA) and ";" in code
        self._ends_with_line = dialect is not FORM and not has_terminators

    def end_of_statement(self, start: int) -> int:
        """The position after the statement that begins at `start`.

        In doubt it takes too much, so that no part of a statement is read as a whole one.
        """
        code, depth, position = self._code, 0, start
        is_python_block = self._dialect is PYTHON and _PYTHON_BLOCK.match(code, start)
        while mark := self._marks.search(code, position):
            kind, position = mark.lastgroup, mark.end()
            if kind == "open" and mark.start() in self._unclosed:
                likely = _LIKELY_END.search(code, position)
                return likely.end() if likely else len(code)
            if kind in ("open", "close"):
                depth = depth + 1 if kind == "open" else max(depth - 1, 0)
            elif kind == "terminator" and not depth and not is_python_block:
                return position
            elif kind == "line" and not depth and self._line_ends_statement(start, mark.start()):
                return mark.start()
        return len(code)

    def _line_ends_statement(self, start: int, end: int) -> bool:
        """Whether the line end at `end` finishes the statement that begins at `start`."""
        last = self._code[max(start, self._code.rfind("\n", 0, end)) : end].rstrip()
        following = _NEXT_LINE.match(self._code, end)
        is_open = last.endswith(_OPERATORS) and not re.search(r"\bimport\s*\*$", last)
        if not self._ends_with_line or not following or is_open:
            return False
        indent = start - self._code.rfind("\n", 0, start) - 1
        if self._dialect is PYTHON and (len(following[1]) > indent or len(following[2]) > 1):
            return False
        is_indented = self._dialect is MATHEMATICA and len(following[1]) > indent
        if is_indented and start_of_factor_line(self._code, end):
            return self._code.find("=", start, end) < 0
        return following[2] not in "+-*/^=,:&@."

    @cached_property
    def _unclosed(self) -> set[int]:
        """The positions of the brackets that are never closed."""
        opened: list[int] = []
        for bracket in _BRACKETS.finditer(self._code):
            if bracket[1]:
                opened.append(bracket.start())
            elif bracket[2] and opened:
                opened.pop()
        return set(opened)
