"""Reducing a FORM program to its assignments.

The statements that are known to change no value are listed here, and blanked. Any other stays in
the code, where the parser refuses it with its line. The text keeps its length.
"""

import re

from .text import JOIN, SourceText, blanked

# Comments, the ends of modules, and those preprocessor lines that change no expression.
_WITHOUT_EFFECT_LINES = re.compile(
    r"^\*.*|(?<=;)[ \t]*\*.*|^[ \t]*(?:\.(?:sort|end|store|global|clear)\b.*"
    r"|#[ \t]*(?:[-+:]|(?:define|message|write|startfloat|endfloat)\b).*"
    # What FORM prints around its results.
    r"|(?:T|Par)?FORM \d.*Run:.*|W?Time =.*sec.*"
    r"|(?:\S{1,99} +)?(?:Terms (?:in output|left|active)|Bytes used) +=.*"
    r"|[0-9.]+ sec .*out of.*)",
    re.MULTILINE | re.IGNORECASE,
)
# A whole declaration or output statement, or the keyword before an assignment.
_KEYWORDS = re.compile(
    r"(?:\A|(?<=;))\s*(?:(?:(?:s|symbols?|c|c?f|[cn]?functions?|cfun|commuting|v|vectors?|i|index"
    r"|indices|[cn]?t|[cn]?tensors?|auto(?:declare)?|set|[cn]?table|dimension|format|on|off|a?b"
    r"|(?:anti)?brackets?)[\s,]+[\w\[]|(?:p(?=\s*;)|print|n?drop|n?skip|(?:un)?hide|format)\b(?!\s*[=(]))[^;]*;"
    r"|(?:l|local|g|global|fill|id(?:entify)?(?:[\s,]+(?:once|only|many|multi)\b)?)[\s,]+(?=[\w\[]))",
    re.IGNORECASE,
)
# The declarations that do change values: of symbols with a range of powers or of roots of unity,
# and of functions that do not commute.
_DECLARATION = re.compile(
    r"\s*(auto(?:declare)?[\s,]+)?(?:(s|symbols?)|f|n?functions?|nt|ntensors?)[\s,]+", re.IGNORECASE
)
_RESTRICTED_SYMBOL = re.compile(r"\([-+\d\s]*:[-+\d\s]*\)|#\s*=")
_END = re.compile(r"^[ \t]*\.end\b.*", re.MULTILINE | re.IGNORECASE)
_BLOCK_MARK = re.compile(r"(?im)^[ \t]*#[ \t]*(end)?(?:do|if|ifn?def|procedure|switch)\b")
_PRINTED_RESULT = re.compile(r"\s*\n[ \t]+(?:\w+|\[.*\])(?:\(.*\))? =")
_PREPROCESSOR_LINE = re.compile(r"^[ \t]*#[ \t]*(\w*).*\n?", re.MULTILINE)
_TOKEN = re.compile(r"[^\W\d]\w*|\[[^\[\]]*\]|[*^/]\s*[-+]*|[-+(),;=]")
_MONOMIAL = r"(?:\d+\*)?[A-Za-z]\w*(?:\^\d+)?"
# By custom the symbol [1-x] stands for 1 - x, whose reciprocal FORM could not work with.
_BRACKETED_SUM = re.compile(rf"\[(?:\d+(?:[-+]{_MONOMIAL})+|{_MONOMIAL}[-+]\d+)\]")
# A line break inside a name or a number, or a name in square brackets, which may hold one.
_BROKEN_TOKEN = re.compile(r"(?<=\w)[ \t]*\n\s*(?=\w)|\[[^\[\]]{1,999}\]")
# A comment line that looks like the rest of a product.
_FACTOR_IN_COMMENT = re.compile(
    r"[\w)\]]\s*\n(\*(?! *[-+*]|.*\w +\w)[-+*/^()\[\],;\w ]*\w[^\s:]*) *$", re.M
)
# Their values commute, however they are declared.
_POLYLOGARITHMS = {"H", "G", "Li", "zeta", "R"}


def preprocess_form(text: str, source: SourceText) -> str:
    """FORM text reduced to assignments that end in semicolons.

    Comments, declarations and dot-commands go, and so does the L or id before a statement.
    """
    code = _up_to_the_end(text, _WITHOUT_EFFECT_LINES.sub(blanked, text))
    for lost in _FACTOR_IN_COMMENT.finditer(text, 0, len(code.rstrip())):
        if not text.startswith("*", text.rfind("\n", 0, lost.start()) + 1):
            warning = (
                "a '*' in the first column starts a comment; indent the line if it is a factor"
            )
            source.warn("star", lost.start(1), warning)
            break
    if "#" in code:
        code = _with_preprocessor_statements(code, source)
    # Regular expressions for the names of the functions that do not commute.
    noncommuting: list[str] = []

    def declare(statement: re.Match[str]) -> str:
        if declaration := _DECLARATION.match(statement[0]):
            names = statement[0][declaration.end() :]
            if not declaration[2]:
                ending = r"\w*" if declaration[1] else ""
                found = re.findall(r"\w+|\[.*?\]", re.sub(r"\(\w+\)|#\w", "", names))
                noncommuting.extend(re.escape(name) + ending for name in found)
            elif restriction := _RESTRICTED_SYMBOL.search(names):
                position = statement.start() + declaration.end() + restriction.start()
                warning = "FORM drops or reduces some powers of this symbol; here all are kept"
                source.warn("powers", position, warning)
        return blanked(statement)

    code = _KEYWORDS.sub(declare, code)
    if noncommuting:
        _warn_of_order(code, re.compile("|".join(noncommuting)), source)
    return _BROKEN_TOKEN.sub(_whole_token, code)


def _up_to_the_end(text: str, code: str) -> str:
    """The code with blanks after the ``.end`` of the text, unless FORM's own output follows."""
    depth = done = 0
    for end in _END.finditer(text):
        depth += sum(-1 if mark[1] else 1 for mark in _BLOCK_MARK.finditer(text, done, end.start()))
        done = end.end()
        if depth <= 0:
            return code if _PRINTED_RESULT.match(code, done) else code[:done].ljust(len(code))
    return code


def _with_preprocessor_statements(code: str, source: SourceText) -> str:
    """The code with each preprocessor line as a statement, or as a part of the one that it is in.

    The parser refuses both. Only an ``#include`` between statements is passed over.
    """
    pieces, done, is_inside, has_values = [], 0, False, False
    for line in _PREPROCESSOR_LINE.finditer(code):
        before, piece = code[done : line.start()], line[0]
        if before.strip():
            is_inside, has_values = not before.rstrip().endswith(";"), has_values or "=" in before
        if not is_inside and line[1].lower() == "include":
            if has_values:
                warning = "#include is passed over, though that file may change the values above"
                source.warn("include", line.start(), warning)
            piece = blanked(line)
        elif not is_inside and piece.endswith("\n"):
            piece = piece[:-1] + ";"
        pieces += [before, piece]
        done = line.end()
    return "".join([*pieces, code[done:]])


def _warn_of_order(code: str, noncommuting: re.Pattern[str], source: SourceText) -> None:
    """Warn of the first product or power of functions that do not commute."""
    # For each open bracket: whether its present term, and whether any term, has such a function.
    levels = [[False, False]]
    expressions, name, latest, is_such = set(), "", "", False
    for token in _TOKEN.finditer(code):
        text = token[0]
        is_power = is_such and (text[0] == "^" or code.startswith("**", token.start()))
        is_such = False
        if text == "(":
            levels.append([False, False])
        elif text == ")" and len(levels) > 1:
            is_such = levels.pop()[1]
        elif text in "+-,":
            levels[-1][0] = False
        elif text in ";=":
            if text == ";" and levels[0][1]:
                expressions.add(name)
            name, levels = latest, [[False, False]]
        elif text[0] not in "*^/)":
            latest = text
            is_function = text not in _POLYLOGARITHMS and bool(noncommuting.fullmatch(text))
            is_such = is_function or text in expressions
        if is_power or (is_such and levels[-1][0]):
            warning = (
                "this multiplies functions that do not commute, but their order is lost here; "
                "declare them as CFunctions if that is right"
            )
            source.warn("order", token.start(), warning)
            return
        if is_such:
            levels[-1] = [True, True]


def _whole_token(match: re.Match[str]) -> str:
    """A matched token without its line breaks; a symbol such as [1-x] becomes the sum (1-x)."""
    token = "".join(match[0].split())
    if _BRACKETED_SUM.fullmatch(token):
        token = f"({token[1:-1]})"
    return token.ljust(len(match[0]), JOIN)
