"""Rewriting Mathematica, FORM and Fortran text into the plainer code that the parser reads.

Each function keeps the length of the text, so that errors can name their line and column.
"""

import re
import string

from .text import JOIN, SourceText, blanked

_MATHEMATICA_SPELLINGS = {
    "\\[Rule]": "->",
    "\\[RuleDelayed]": ":>",
    "\\[Minus]": "-",
    "<|": "{",
    "|>": "}",
}

# Comments, dot-commands and those preprocessor lines that change no expression.
_FORM_SKIPPED = re.compile(
    r"^\*.*|(?<=;)[ \t]*\*.*|^[ \t]*(?:\.(?:sort|end|store|global|clear)\b.*"
    r"|#[ \t]*(?:[-+:]|(?:include|define|message|write|startfloat|endfloat)\b).*"
    # What FORM prints around its results.
    r"|(?:T|Par)?FORM \d.*Run:.*|W?Time =.*sec.*"
    r"|(?:\S{1,99} +)?(?:Terms (?:in output|left|active)|Bytes used) +=.*"
    r"|[0-9.]+ sec .*out of.*)",
    re.MULTILINE | re.IGNORECASE,
)
# A whole declaration or output statement, or the keyword before an assignment.
_FORM_KEYWORDS = re.compile(
    r"(?:\A|(?<=;))\s*(?:(?:(?:s|symbols?|c|c?f|[cn]?functions?|cfun|commuting|v|vectors?|i|index"
    r"|indices|[cn]?t|[cn]?tensors?|auto(?:declare)?|set|[cn]?table|dimension|format|on|off|a?b"
    r"|(?:anti)?brackets?)[\s,]+[\w\[]|(?:p(?=\s*;)|print|n?drop|n?skip|(?:un)?hide|format)\b(?!\s*[=(]))[^;]*;"
    r"|(?:l|local|g|global|fill|id(?:entify)?(?:[\s,]+(?:once|only|many|multi)\b)?)[\s,]+(?=[\w\[]))",
    re.IGNORECASE,
)
_MONOMIAL = r"(?:\d+\*)?[A-Za-z]\w*(?:\^\d+)?"
# By custom the symbol [1-x] stands for 1 - x, whose reciprocal FORM could not work with.
_FORM_BRACKETED_SUM = re.compile(rf"\[(?:\d+(?:[-+]{_MONOMIAL})+|{_MONOMIAL}[-+]\d+)\]")
# A line break inside a name or a number, or a name in square brackets, which may hold one.
_FORM_BROKEN_TOKEN = re.compile(r"(?<=\w)[ \t]*\n\s*(?=\w)|\[[^\[\]]{1,999}\]")
# A comment line that looks like the rest of a product.
_FORM_FACTOR_IN_COMMENT = re.compile(
    r"[\w)\]]\s*\n(\*(?! *[-+*]|.*\w +\w)[-+*/^()\[\],;\w ]*\w[^\s:]*) *$", re.M
)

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


def preprocess_form(text: str, source: SourceText) -> str:
    """FORM text reduced to assignments that end in semicolons.

    Comments, declarations and dot-commands go, and so does the L or id before a statement.
    """
    for lost in _FORM_FACTOR_IN_COMMENT.finditer(text):
        if not text.startswith("*", text.rfind("\n", 0, lost.start()) + 1):
            warning = (
                "a '*' in the first column starts a comment; indent the line if it is a factor"
            )
            source.warn("star", lost.start(1), warning)
            break
    text = _FORM_SKIPPED.sub(blanked, text)
    # Any other preprocessor line becomes a statement, which the parser then refuses.
    text = re.sub(r"(?m)^([ \t]*#.*)\n", r"\1;", text)
    text = _FORM_KEYWORDS.sub(blanked, text)
    return _FORM_BROKEN_TOKEN.sub(_form_token, text)


def _form_token(match: re.Match[str]) -> str:
    """A matched token without its line breaks; a symbol such as [1-x] becomes the sum (1-x)."""
    token = "".join(match[0].split())
    if _FORM_BRACKETED_SUM.fullmatch(token):
        token = f"({token[1:-1]})"
    return token.ljust(len(match[0]), JOIN)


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
    for line in lines:
        if is_fixed:
            mark, code = _fixed_form_code(line, is_numbered)
        else:
            mark, code = 0, ("" if line.startswith("*") and not is_continued else line)
        if "!" in code or "'" in code or '"' in code:
            code = _FORTRAN_STRING_OR_COMMENT.sub(_without_text, code)
        code = code.rstrip()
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
    return _KIND_ARGUMENT.sub(blanked, "".join(pieces)[1:])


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
