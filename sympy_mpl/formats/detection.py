"""Detecting the dialect of a text.

FORM and Fortran are recognised by syntax that only they have. The other four get scores, and the
highest wins. These rules are heuristics, and are frozen: a change would alter how users' files are
read.
"""

import re
from collections.abc import Iterator

from ..errors import ParseError
from .dialects import C_COMMENT, FORM, FORTRAN, GINAC, MAPLE, MATHEMATICA, PYTHON, Dialect
from .text import SourceText

# Each word, with the bracket that follows it.
_WORD = re.compile(r"\b([^\W\d]\w*)([ \t]*[(\[]|)")
# Two operands without an operator between them, as in 2 x.
_IMPLICIT_PRODUCT = re.compile(
    r"(?:\w[ \t]|[)\]])[ \t]*[^\W\d]|[0-9)][ \t]*\(|\][ \t]+\("
    r"|\b[0-9]+\.?(?![eE][-+]?[0-9]|[jJ]\b)[^\W\d_]"
)
# A name before a sum in round brackets, which may be a call or a product.
_BEFORE_A_SUM = re.compile(r"\b([^\W\d]\w*)([ \t]*)\((?=[^(),]{1,99}?[-+][^(),]{1,99}[()])")
_C_NUMBER = re.compile(r"\.[0-9]{0,999}[eE][-+]?[0-9]")
_MAPLE_EQUATION = re.compile(r"[\[{]\s{0,9}\w{1,99}(?:\[[\w,]{1,99}\])? ?=[^=]")
# Square brackets after a name, with more than integers in them.
_SQUARE_CALL = re.compile(r"\w\[[-0-9,\s]{0,99}[^-0-9,\s\]]")
_PATTERN_DEFINITION = re.compile(r"_(?:Integer|Real|Symbol|List|Rational|Complex)?[],?}].{0,99}:=")
_CPP = re.compile(
    r"\bstd::|\busing\s+namespace\b|\btemplate\s*<|^[ \t]*(?:(?:static|inline|const|long)\s+)*"
    r"(?:double|float|void|int|auto|complex<\w+>|ex)[ \t*&]+(?!precision|complex)[\w:]+\s*"
    r"(?:\([^;]{0,999}\{|=[^;]{1,9999};)",
    re.MULTILINE,
)
_CPP_INCLUDE = re.compile(r"(?m)^[ \t]*#[ \t]*include[ \t]*<")
# The comments of FORM and of Fortran.
_COMMENT_LINES = re.compile(
    r"(?m)^(?:\*|[cC](?=\s+\w| {2,}[^\s=]|[-*.]{3}|={3}|\s*$)).*"
    r"|(?<=\s!).*|(?<=^!).*|(?<=;)[ \t]*\*.*"
)
_FORTRAN_NUMBER = re.compile(r"(?<![\w.])[0-9.]+(?:[dDqQ]|(?:[eE][-+]?[0-9]+)?_)")
_FIXED_FORM = re.compile(r" {6,}\w+(?:\([^()]*\))? *=")
# One line as `export` lays it out: no assignment, and a space after each comma.
_EXPORTED = re.compile(r"(?:[\[{].*|[^\s=;!&][^\n=;!&]*)\n?")
# What `export` writes for other dialects than FORM: lists, dicts, and Python's powers.
_NOT_FORM = re.compile(
    r"\A\{|[(,] ?[\[{]\S{1,99}?(?:, |[\]}][,)])|\A\[[^\[\]]*(?:, | = )|\A(?!.*\b[HR]\().*\*\*"
)
# In the order that settles a tie.
_SCORED = (PYTHON, GINAC, MAPLE, MATHEMATICA)
# Functions of some dialects that any author may use as names.
_COMMON_WORDS = {"Sum", "Integral", "Normal", "harmonic"}
# The characters that are looked at first: a few hundred lines. The rest is read only if they
# settle nothing.
_SAMPLE = 50_000
# Points, of which a known function gives 1. Only their order matters much: a constant, which may
# be a symbol, gives less; a hint outweighs a name; distinctive syntax outweighs several; and what
# a dialect cannot read outweighs all.
_CONSTANT, _HINT, _DISTINCTIVE, _IMPOSSIBLE = 0.75, 2, 10, -30


def detect(text: str) -> Dialect:
    """The dialect that fits the names and the punctuation of a text best. Refuses C++."""
    sample = text[:_SAMPLE]
    try:
        code: str | None = SourceText(text, r"\(\*|(?:#|//).*|" + C_COMMENT).code
    except ParseError:
        # An unclosed comment. The parser reports it, once the dialect is known.
        code = None
    found = _form_or_fortran(sample, (code or text)[:_SAMPLE])
    if found:
        return found
    cpp = _CPP_INCLUDE.search(sample) or _CPP.search((code or text)[:_SAMPLE])
    if cpp:
        cause = "this is C++, which cannot be read; copy its expressions into a file of their own"
        raise SourceText(text, "").error(cpp.start(), cause)
    if code is None:
        return MATHEMATICA if "(*" in text else GINAC
    dialect, score = _best(sample, code[:_SAMPLE])
    is_settled = (
        score >= (_HINT if dialect is MATHEMATICA else _DISTINCTIVE) or len(text) <= _SAMPLE
    )
    return dialect if is_settled else _best(text, code)[0]


def _form_or_fortran(text: str, code: str) -> Dialect | None:
    """FORM or Fortran if the text has syntax that no other dialect has, and else None.

    They need such proof because they give a meaning to names that are symbols elsewhere. `code` is
    the text without comments.
    """
    code = _COMMENT_LINES.sub("", code)
    if re.search(r"(?im)^[ \t]*(?:subroutine +\w+ *\(|implicit +(?:none|real|double)\b)", code):
        return FORTRAN
    if re.search(r"\w\[(?![-\w,]*\]\])|:=|->|\bstd::", code):
        return FORM if re.search(r"(?m)^[ \t]*\.(?:sort|end)\b", code) else None
    # In what `export` wrote, names such as dsqrt and i_ are the user's own.
    is_exported = _EXPORTED.fullmatch(text) and not re.search(r",\S", text)
    if re.search(FORM.distinctive, code) and not (is_exported and _NOT_FORM.search(code)):
        return FORM
    if is_exported and not _FORTRAN_NUMBER.search(code):
        return None
    if not re.search(r"[{}^`]", code) and _is_fortran(text, code):
        return FORTRAN
    return FORM if re.search(r"\A\s*\*|;[ \t]*\n\*", text) and ";" in code else None


def _is_fortran(text: str, code: str) -> bool:
    first_line = next((line for line in code.split("\n") if line.strip()), "")
    # Indented to column 7, with a continuation line, a growing sum or a comment line.
    is_fixed_form = (
        _FIXED_FORM.match(first_line)
        and not re.search(r"[;\[]", code)
        and (
            re.search(r"(?m)^ {5}\S|\b(\w+) *= *\1 *[-+]", code)
            or re.search(r"(?m)^(?:\*|[cC](?:\s+\w|-|$))", text)
        )
    )
    # Alone, dlog(x) may be a differential form.
    has_dlog = "DLOG(" in code or ("dlog(" in code.lower() and "=" in code and "[" not in code)
    # Where products have no '*', 2d-4 and 2d1 are products.
    exponent = r"[dD][-+]?\d" if "*" in code else r"[dD]0\b"
    # They are products too beside others with a space, or where d is a symbol.
    is_product = re.search(r"[\w)] +[\w(]|(?<![\w.])[dD]\d*\b", code)
    has_exponent = not is_product and re.search(rf"(?<![\w.])\d+{exponent}", code)
    has_comment = "=" in code and re.search(r"[ \t]! *[A-Za-z]{2,}", text)
    return any(
        [is_fixed_form, has_dlog, has_exponent, has_comment, re.search(FORTRAN.distinctive, code)]
    )


def _best(text: str, code: str) -> tuple[Dialect, float]:
    """The dialect with the highest score among Python, GiNaC, Maple and Mathematica, and that
    score.
    """
    words = set(_WORD.findall(code))
    scores = {dialect.name: _score(dialect, code, words) for dialect in _SCORED}
    called = {word for word, bracket in words if _is_round_call(word, bracket)}
    factors = _factors_before_brackets(code, words)
    has_round_calls = bool(called - factors)
    has_indices = any(bracket == "[" for _, bracket in words)
    indexed = {word for word, bracket in words if "[" in bracket}
    if indexed & (MATHEMATICA.functions.keys() - _COMMON_WORDS):
        scores[MATHEMATICA.name] += _DISTINCTIVE
    elif has_round_calls:
        # Mathematica would take log(x) for a product.
        scores[MATHEMATICA.name] -= _DISTINCTIVE / 2
    elif factors or _IMPLICIT_PRODUCT.search(code) or _SQUARE_CALL.search(code):
        scores[MATHEMATICA.name] += _HINT
    if _MAPLE_EQUATION.search(code):
        scores[MAPLE.name] += _HINT
    elif "{" in code and has_indices and not has_round_calls and not _C_NUMBER.search(code):
        # In Maple this would be a set, and zeta[5,3] would have the other order.
        scores[MATHEMATICA.name] += _HINT
    elif (
        ("zeta", "[") in words
        and scores[MATHEMATICA.name] < _DISTINCTIVE
        and not _IMPLICIT_PRODUCT.search(code)
    ):
        scores[MAPLE.name] += _DISTINCTIVE
    if any(word in ("polylog", "ln") for word, _ in words):
        # Half a point, to break a tie with Python, which knows these too.
        scores[MAPLE.name] += 0.5

    for dialect in _excluded(text, code, has_round_calls, has_indices):
        scores[dialect.name] += _IMPOSSIBLE
    # A keyword such as proc or import settles it, so that the error names the right language.
    for dialect in (MAPLE, PYTHON) if ":=" in code else (PYTHON, MAPLE):
        keyword = re.search(dialect.program_syntax, code)
        if keyword and keyword[0].isalpha() and scores[MATHEMATICA.name] < _DISTINCTIVE:
            return dialect, _DISTINCTIVE
    name = max(scores, key=scores.__getitem__)
    return next(dialect for dialect in _SCORED if dialect.name == name), scores[name]


def _excluded(text: str, code: str, has_round_calls: bool, has_indices: bool) -> Iterator[Dialect]:
    """Each dialect that cannot read some punctuation of the text, once for each reason."""
    has_block_comment = "(*" in re.sub("(?:#|//).*", "", text)
    slashes = r"(?m)(?:^|[;:)])[ \t]*//" if has_round_calls else r"(?m)(?:^|[;:])[ \t]*//"
    for evidence, excluded in (
        (has_block_comment, (PYTHON, GINAC)),
        (not has_block_comment and re.search(slashes, re.sub("#.*", "", text)), (PYTHON, MAPLE)),
        (not has_block_comment and "/*" in re.sub("#.*", "", text), (PYTHON, MAPLE, MATHEMATICA)),
        ("**" in code, (GINAC, MATHEMATICA)),
        (("{" in code) != (":" in code), (PYTHON,)),
        (has_indices, (GINAC,)),
        (":=" in code and _PATTERN_DEFINITION.search(code), (MAPLE,)),
    ):
        if evidence:
            yield from excluded


def _factors_before_brackets(code: str, words: set[tuple[str, str]]) -> set[str]:
    """The names that multiply a sum: ``x (1 + y)``, or ``x(1 + y)`` where x also stands alone."""
    return {
        word
        for word, space in _BEFORE_A_SUM.findall(code)
        if (space or (word, "") in words) and not _is_known(word)
    }


def _is_known(word: str) -> bool:
    """Whether a word of two or more letters is a function in one of the scored dialects."""
    is_telling = len(word) > 1 and word not in _COMMON_WORDS
    return is_telling and any(word in dialect.functions for dialect in _SCORED)


def _is_round_call(word: str, bracket: str) -> bool:
    """Whether a word with the bracket after it looks like a call in round brackets."""
    return bracket == "(" or ("(" in bracket and _is_known(word))


def _score(dialect: Dialect, code: str, words: set[tuple[str, str]]) -> float:
    """The points that a dialect gets for its functions, constants and distinctive syntax."""
    # Maple's gamma is anyone else's symbol, and pi is known wherever the dialect is detected.
    constants = dialect.constants.keys() - {"gamma", "pi", "Degree"}
    known = sum(
        word in dialect.functions if dialect.call in bracket else _CONSTANT * (word in constants)
        for word, bracket in words
        if word not in _COMMON_WORDS
    )
    is_marked = re.search(dialect.distinctive, code) or (
        dialect is MATHEMATICA and re.search(dialect.program_syntax, code)
    )
    return known + (_DISTINCTIVE if is_marked else 0)
