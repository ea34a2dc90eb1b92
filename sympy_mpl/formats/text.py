"""Decoding files, removing comments, and finding the line and column of a place in a text."""

import codecs
import re
from array import array
from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property
from typing import BinaryIO

from ..errors import ParseError, ParseLimitError
from .limits import MAX_CHARACTERS

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# In UTF-16, every ASCII character has a zero byte, so the first line or two are enough to tell.
_BYTES_INSPECTED = 200
# Each plain character, and the typeset or invisible ones that are read as it.
_PLAIN_FORMS = {
    "-": "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d",
    "*": "\u00d7\u00b7\u22c5\u2217\u2062",
    "/": "\u2215\u2044\u00f7",
    "^": "\u02c6",
    "'": "\u2018\u2019",
    '"': "\u201c\u201d",
    "\n": "\r\f\x85\u2028\u2029",
    "": "\ufeff\u200b\u2060\u00ad\x1a",
}
_PLAIN = {ord(typeset): plain for plain, forms in _PLAIN_FORMS.items() for typeset in forms}
# In place of a character, this marks it for removal. No plain text holds it.
JOIN = "\ufeff"
_BLANKS = re.compile(r"[^\S\n]+")
# A long number may go on after an indent; elsewhere the indent separates two tokens.
_CONTINUATION = re.compile(rf"\\(?:(?<=[0-9.]\\)[ \t]*\n[ \t]*(?=[0-9])|[ \t]*\n)|{JOIN}+")


def read_text(file: BinaryIO) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252."""
    data = file.read(MAX_CHARACTERS + 1)
    encoding = _evident_encoding(data)
    if len(data) > MAX_CHARACTERS:
        place = _place_after(data[:MAX_CHARACTERS].decode(encoding or "utf-8", errors="replace"))
        cause = f"the file is longer than the limit of {MAX_CHARACTERS:,} bytes"
        raise ParseLimitError(cause, *place)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is None:
            return data.decode("cp1252", errors="replace")
        place = _place_after(error.object[: error.start].decode(encoding, errors="replace"))
        cause = f"the file is not {encoding} text: see byte {error.start}"
        raise ParseError(cause, *place) from None


def _evident_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark or the zero bytes of UTF-16 show, or None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:_BYTES_INSPECTED]
    if 0 not in start:
        return None
    return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"


def _place_after(text: str) -> tuple[int, int]:
    """The line and the column of the character that would follow `text`."""
    text = text.replace("\r\n", "\n").translate(_PLAIN)
    return text.count("\n") + 1, len(text) - text.rfind("\n")


def plain_text(text: str) -> str:
    """The text with one kind of line end, and ASCII in place of typeset operators."""
    if len(text) > MAX_CHARACTERS:
        cause = f"the text is longer than the limit of {MAX_CHARACTERS:,} characters"
        raise ParseLimitError(cause, *_place_after(text[:MAX_CHARACTERS]))
    return text.replace("\r\n", "\n").translate(_PLAIN)


def reworded(error: ParseError, message: str) -> ParseError:
    """An error of the same type and place, with another message."""
    return type(error)(message, error.line, error.column)


def blanked(match: re.Match[str]) -> str:
    """Spaces as long as the match, to replace it without shifting what follows."""
    return " " * len(match[0])


class SourceText:
    """A text, the `code` that the parser sees of it, and the warnings about it.

    In the code, comments are blanked and continued lines are joined. Positions in the code can be
    mapped back to lines and columns of the text.
    """

    def __init__(
        self, text: str, comment: str, preprocess: Callable[[str, "SourceText"], str] | None = None
    ) -> None:
        """Make the code from a plain text.

        The regular expression `comment` matches a whole comment, or the ``(*`` that opens one which
        can nest. Its group "kept" marks a string, and "unclosed" a comment without an end.
        `preprocess` then rewrites the text at the same length.
        """
        self.text = text
        # One message for each kind of ambiguity.
        self.warnings: dict[str, str] = {}
        # The positions in `code` at which characters were removed, and how many up to each.
        self._joins, self._removed = array("q", [0]), array("q", [0])
        code = self._without_comments(re.compile(comment)) if comment else text
        code = preprocess(code, self) if preprocess else code
        self.code = _CONTINUATION.sub(self._join, code) if "\\" in code or JOIN in code else code

    def line(self, position: int) -> int:
        """The line of the text in which ``code[position]`` stands."""
        return bisect_right(self._line_starts, self._in_text(position))

    def column(self, position: int) -> int:
        """The column of the text in which ``code[position]`` stands."""
        return self._in_text(position) - self._line_starts[self.line(position) - 1] + 1

    def indent(self, position: int) -> int:
        """The width of the blanks that start the line in which ``code[position]`` stands."""
        blanks = _BLANKS.match(self.text, self._line_starts[self.line(position) - 1])
        return len(blanks[0].expandtabs()) if blanks else 0

    def place(self, position: int) -> str:
        """The words "line 3, column 7" for a position in the code."""
        return f"line {self.line(position)}, column {self.column(position)}"

    def error(self, position: int, cause: str, kind: type[ParseError] = ParseError) -> ParseError:
        """The exception to raise for a fault at this position in the code."""
        return kind(f"{self.place(position)}: {cause}", self.line(position), self.column(position))

    def warn(self, kind: str, position: int, warning: str) -> None:
        """Note a warning about this position, unless there already is one of its kind."""
        if kind not in self.warnings:
            self.warnings[kind] = f"line {self.line(position)}: {warning}"

    @cached_property
    def _line_starts(self) -> "array[int]":
        return array("q", [0, *(match.end() for match in re.finditer("\n", self.text))])

    def _in_text(self, position: int) -> int:
        """The index in the text of ``code[position]``."""
        return position + self._removed[bisect_right(self._joins, position) - 1]

    def _join(self, match: re.Match[str]) -> str:
        """Note that the matched line continuation is removed, and give its replacement."""
        self._joins.append(match.start() - self._removed[-1])
        self._removed.append(self._removed[-1] + len(match[0]))
        return ""

    def _without_comments(self, comment: re.Pattern[str]) -> str:
        pieces, done = [], 0
        while match := comment.search(self.text, done):
            start = match.start()
            if match.lastgroup == "unclosed":
                raise self.error(start, "this comment is never closed")
            end = self._end_of_block(start) if match[0] == "(*" else match.end()
            kept = match[0] if match.lastgroup == "kept" else " " * (end - start)
            pieces += [self.text[done:start], kept]
            done = end
        return "".join([*pieces, self.text[done:]])

    def _end_of_block(self, start: int) -> int:
        """The position after the ``*)`` that closes the comment opened at `start`."""
        depth = 0
        for mark in re.compile(r"\(\*|\*\)").finditer(self.text, start):
            depth += 1 if mark[0] == "(*" else -1
            if depth == 0:
                return mark.end()
        raise self.error(start, "this comment is never closed")
