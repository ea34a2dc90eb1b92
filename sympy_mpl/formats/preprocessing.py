"""Rewriting Mathematica and Fortran text into the plainer code that the parser reads.

Each function keeps the length of the text, so that errors can name their line and column.
"""

import re
import string
from collections.abc import Container

from .text import JOIN, SourceText, blanked

_MATHEMATICA_SPELLINGS = {
    "\\[Rule]": "->",
    "\\[RuleDelayed]": ":>",
    "\\[Minus]": "-",
    "<|": "{",
    "|>": "}",
}

_LOWER_CASE = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)
_FORTRAN_STRING_OR_COMMENT = re.compile(r"'[^']*'|\"[^\"]*\"|!.*")
_FIXED_FORM_LINE = re.compile(r"[ 0-9]{5}|[ 0-9]*\t|\s*(?:!|$)|[*#]|c(?!\w*\s*=\s*[-\w(])")
_KIND_ARGUMENT = re.compile(rf",[\s{JOIN}]*kind[\s{JOIN}]*=[\s{JOIN}]*\w+")
# Fixed form comes from punched cards of 80 columns, of which the last eight numbered the card.
_CARD_WIDTH, _STATEMENT_WIDTH = 80, 72
# In columns 73 to 80, after a statement that is complete without it.
_SEQUENCE_NUMBER = re.compile(r"(?=.{0,70}[\w).] +(?<=^.{72})\w).{70}  [\w ]{0,7}\d *")


def preprocess_mathematica(text: str, source: SourceText) -> str:
    """The text with ASCII for named operators, and lists for associations."""
    for spelling, plain in _MATHEMATICA_SPELLINGS.items():
        text = text.replace(spelling, plain.rjust(len(spelling)))
    return text


def preprocess_fortran(text: str, source: SourceText) -> str:
    """Fortran text as statements in lower case, without comments, between semicolons.

    The text may be in fixed form, in free form, or valid as both.
    """
    lines = text.translate(_LOWER_CASE).split("\n")
    statements = [line for line in lines if line.strip()[:1] not in "!" and line[0] not in "c*#"]
    is_fixed = (
        bool(statements)
        and all(map(_FIXED_FORM_LINE.match, lines))
        and not _fixed_form_mark(statements[0])
    )
    is_numbered = is_fixed and all(len(line.rstrip()) == _CARD_WIDTH for line in statements)
    # Each piece is one line, after a separator that takes the place of the line end before it.
    pieces: list[str] = []
    is_continued = False
    # The position of each line whose code goes on past column 72, by its place in `pieces`.
    long_lines: dict[int, int] = {}
    position = 0
    for line in lines:
        start, position = position, position + len(line) + 1
        if is_fixed:
            mark, code = _fixed_form_code(line, is_numbered)
        else:
            mark, code = 0, ("" if line.startswith("*") and not is_continued else line)
        if "!" in code or "'" in code or '"' in code:
            code = _FORTRAN_STRING_OR_COMMENT.sub(_without_text, code)
        code = code.rstrip()
        if is_fixed and code[_STATEMENT_WIDTH - mark :] not in ("", "&"):
            long_lines[len(pieces)] = start
        if not code:
            pieces.append(JOIN * (len(line) + 1))
            continue
        if not mark and code.lstrip().startswith("&"):
            mark = code.index("&") + 1
            code = code[mark:]
        separator = " " if is_continued else ";"
        if mark or (is_fixed and is_continued):
            separator = JOIN
        is_continued = code.endswith("&")
        code = code.removesuffix("&")
        if is_fixed:
            # Here blanks mean nothing, even inside a number.
            code = code.replace(" ", JOIN).replace("\t", JOIN)
        pieces.append(separator + (JOIN * mark + code).ljust(len(line), JOIN))
    if long_lines and _is_complete_in_72_columns(pieces, long_lines):
        warning = (
            "the text from column 73 on is read, but in fixed form a compiler ignores it unless "
            "told otherwise; delete it, or continue the line"
        )
        source.warn("column 73", min(long_lines.values()), warning)
    return _KIND_ARGUMENT.sub(blanked, "".join(pieces)[1:])


def _is_complete_in_72_columns(pieces: list[str], long_lines: Container[int]) -> bool:
    """Whether all statements would still be whole without what follows column 72.

    If one is not, the file was written for longer lines.
    """
    # A piece starts with its separator.
    cut = (x[: _STATEMENT_WIDTH + 1] if k in long_lines else x for k, x in enumerate(pieces))
    statements = "".join(cut).replace(JOIN, "").split(";")
    return not any(x.count("(") != x.count(")") or x.endswith(tuple("+-*=,")) for x in statements)


def _fixed_form_code(line: str, is_numbered: bool) -> tuple[int, str]:
    """The length of a line's continuation mark, and its code without any sequence number."""
    if line.startswith(("c", "*")):
        return 0, ""
    mark = _fixed_form_mark(line)
    has_number = is_numbered or _SEQUENCE_NUMBER.fullmatch(line)
    return mark, line[mark : _STATEMENT_WIDTH if has_number else None]


def _fixed_form_mark(line: str) -> int:
    """The length of the mark that makes this a continuation line in fixed form, or 0."""
    mark = re.match(r" {5}[^ 0\t]|\t[1-9]", line)
    return mark.end() if mark else 0


def _without_text(match: re.Match[str]) -> str:
    """Blanks for a matched comment, and only quotation marks for a matched string."""
    return blanked(match) if match[0][0] == "!" else "'" * len(match[0])
