"""The punctuation, comments and keywords of each dialect."""

from collections.abc import Callable
from dataclasses import dataclass, field

import sympy
from sympy import Expr

from . import vocabulary
from .form_statements import preprocess_form
from .numerals import FORTRAN_NUMBER, MATHEMATICA_NUMBER, NUMBER
from .preprocessing import preprocess_fortran, preprocess_mathematica
from .text import SourceText

_NAME = r"[^\W\d]\w*"
C_COMMENT = r"/\*(?s:.*?)(?:\*/|(?P<unclosed>\Z))"
_MATHEMATICA_NAME = r"(?:[^\W\d_]|\$|\\\[[A-Za-z]+\])(?:[^\W_]|\$|\\\[[A-Za-z]+\])*"
_STRING = r'"(?P<kept>(?:[^"\\]|\\.){0,9999}")'
# Applied to a result, these keep its value.
_POSTFIX = r"//\s*(?:N|(?:Full)?Simplify|Expand|Together|Factor|Apart|InputForm)\b(?!\s*\[)"


def _command(names: str, bracket: str) -> str:
    """A regular expression for a call of a command in `names`, with no arithmetic sign beside it.
    """
    factor = r"[^\[\]()]{0,99}[\])] ?[-+*/^]"
    return rf"(?<![-+*/^])(?<![-+] )\b(?:{names})(?=\s*{bracket}(?!{factor}))"


@dataclass(frozen=True, eq=False)
class Dialect:
    """The syntax of one system.

    Where a field lists several spellings, all are read and the first is written.
    """

    # As the user gives it, and as messages show it.
    name: str
    title: str
    # Its place in the vocabulary's tables of names; None if it is not written.
    column: int | None
    functions: vocabulary.Functions
    # A regular expression for comments and all else that is skipped.
    comment: str
    # One for what only a program has, such as a loop, and is refused.
    program_syntax: str
    # One for what no other dialect has, by which this one is detected.
    distinctive: str
    # The brackets that open a list, and the operators.
    lists: str
    rules: tuple[str, ...]
    assignments: tuple[str, ...]
    powers: tuple[str, ...]
    terminators: tuple[str, ...] = (";",)
    # The bracket that opens a call, and regular expressions for a name and a number.
    call: str = "("
    identifier: str = _NAME
    number: str = NUMBER
    preprocess: Callable[[str, SourceText], str] | None = None
    # Whether the end of a line can end a statement.
    has_line_ends: bool = True
    # Regular expressions for the words that open and close a block of a program.
    blocks: tuple[str, str] = ("(?!)", "(?!)")
    more_constants: dict[str, Expr] = field(default_factory=dict)

    @property
    def constants(self) -> dict[str, Expr]:
        """The named constants of this dialect, with their values."""
        named = {
            name: value
            for value, names in vocabulary.CONSTANTS.items()
            if self.column is not None and (name := names[self.column])
        }
        return named | self.more_constants | {"\u03c0": sympy.pi}


PYTHON = Dialect(
    "python",
    "Python",
    0,
    vocabulary.PYTHON,
    comment="#.*",
    program_syntax=r"\b(?:import|def|class|for|while|if|return)\b|\blambda\b(?=[\w ,*]{0,99}:)"
    r"|\bfrom(?= +[\w.]{1,99} +import\b)",
    distinctive=r"\*\*|\b(?:Li|G|H|zeta) ?\( ?[\[(]|\b(?:Symbol|Float|Function)\(|[0-9.]j\b"
    r"|\{[^{}:;\n]{1,99}:[^=]",
    lists="[",
    rules=(":",),
    assignments=("=",),
    powers=("**", "^"),
    number=NUMBER + "[jJ]?",
)
GINAC = Dialect(
    "ginac",
    "GiNaC",
    1,
    vocabulary.GINAC,
    comment=rf"(?://|#).*|{C_COMMENT}|\b(?:quit|exit)(?= ?;)",
    program_syntax=r"\b(?:for|while|if|main) ?\(",
    distinctive=r"\b(?:Li|G|H|zeta)\s{0,9}\(\s{0,99}\{|==",
    lists="{[",
    rules=("==",),
    assignments=("=",),
    powers=("^",),
    terminators=(";", ":"),
)
MATHEMATICA = Dialect(
    "mathematica",
    "Mathematica",
    2,
    vocabulary.MATHEMATICA,
    comment=rf"\(\*|{_STRING}|{_POSTFIX}",
    program_syntax=r"\b(?:Module|Block|With|Function|Do|For|While|If|Which|Switch|Table|Compile|Get"
    r"|Needs|Import|Run|BeginPackage|Begin|ToExpression|Notebook)(?=\s*\[)|<<|"
    + _command(
        "End|EndPackage|Print|Export|Put|Save|Clear|ClearAll|Remove|Quit|Exit|Off|On|SetDirectory"
        "|SetAttributes",
        r"\[",
    ),
    distinctive=r"\\\[|[\w.]`\w|[0-9.]`|\w\$[0-9]|\*\^|[-:]>|\u2192|\[[A-Za-z]{1,99}_+[],]",
    lists="{",
    rules=("->", ":>", "\u2192"),
    assignments=("=", ":="),
    powers=("^",),
    call="[",
    identifier=f"{_MATHEMATICA_NAME}(?:`{_MATHEMATICA_NAME})*",
    number=MATHEMATICA_NUMBER,
    preprocess=preprocess_mathematica,
    more_constants={"Degree": sympy.pi / 180},
)
MAPLE = Dialect(
    "maple",
    "Maple",
    3,
    vocabulary.MAPLE,
    comment=rf"#.*|\(\*|{_STRING}|\brestart(?= ?[;:])",
    program_syntax=r"\b(?:proc|module|for|while|do|if|read|use|save(?= +\w))\b"
    r"|\bwith(?= ?\()|->|" + _command("l?print|printf|interface|kernelopts", r"\("),
    distinctive=r":=|\b(?:restart|proc|GeneralizedPolylog|MultiPolylog|MultiZeta|Hlog)\b"
    r"|\btable ?\(\s{0,9}\[",
    lists="[{",
    rules=("=",),
    assignments=(":=", "="),
    powers=("^", "**"),
    terminators=(";", ":"),
    blocks=(
        r"\b(?:proc|module|do|if|use|try)\b",
        r"\b(?:end(?:\s+(?:proc|module|do|if|use|try))?|od|fi)\b",
    ),
)
FORM = Dialect(
    "form",
    "FORM",
    4,
    vocabulary.FORM,
    comment="",
    program_syntax=r"(?i)#\w*|\b(?:repeat|if|while|argument|multiply|also|al|chainin|chainout|transform"
    r"|splitarg|factarg|trace4|tracen|contract|polyfun|polyratfun)\b(?=\s*[;,(]|\s+[\w\[])",
    distinctive=r"(?im)(?:^|;)[ \t]*(?:(?:L|Local|G|Global)\s+"
    r"(?:\w+|\[.*\])(?:\([^=;]{0,99}\))?\s*=[^=]"
    r"|id(?:entify)?[ ,][^=;]{1,999}=[^=]|\.(?:sort|end|store)\b"
    r"|Terms in output =|[0-9.]+ sec .*out of"
    r"|(?:symbols?|cfunctions?|autodeclare) +[\w\[][^=;]{0,999};)"
    r"|(?-i:\b(?:pi_|i_)\b|[a-z2]_\(|\b(?:[HSG]|Li|zeta)\(\s*R\(|\bH\((?:\s*-?\d+\s*,){2})"
    r"|(?:\A|[-+(=])\s{0,99}\[[^\[\],\n]*\w[-+/^][^\[\],\n]*\]\s*[*^/]"
    r"|[*/]\s*\[[^\[\],\n]*\w[-+/^]",
    lists="",
    rules=(),
    assignments=("=",),
    powers=("^", "**"),
    identifier=r"[^\W\d_]\w*|\[(?:[^\[\]]|\[[^\[\]]{0,99}\]){1,999}\]",
    preprocess=preprocess_form,
    has_line_ends=False,
    blocks=(
        r"(?i:#(?:do|ifn?def|if|procedure|switch)\b|\b(?:repeat|argument)\s*;"
        r"|\b(?:if|while)\s*\([^;]*\)\s*;)",
        r"(?i:#?\bend(?:do|if|procedure|switch|repeat|argument|while)\b)",
    ),
    more_constants=vocabulary.FORM_CONSTANTS,
)
FORTRAN = Dialect(
    "fortran",
    "Fortran",
    None,
    vocabulary.FORTRAN,
    comment="",
    program_syntax="(?!)",
    distinctive=r"(?im)(?<![\w.])(?:\d+\.\d*|\.\d+|1)(?:[dq][-+]?\d+|(?:e[-+]?\d+)?_[a-z]\w*)\b"
    r"|(?<![\w.])\d*\.\d*(?:e[-+]?\d+)?_(?:4|8|10|16)\b"
    r"|&[ \t]*$|^ {5}[&$]|^[ \t]*!"
    r"|^[ \t]*(?:subroutine +\w|implicit +\w|end +function|double +(?:precision|complex)"
    r"|(?:real|complex) *(?:\* *\d+ +\w|\(.{1,20}\).{0,40}::)|call +\w+ *\(|function +\w+ *\()"
    r"|\b(?:dsqrt|dexp|dabs|cdlog|dcmplx|dble|hpl[1-4])\(|\bh[rci][1-8]\( *-?[01] *[,)]",
    lists="",
    rules=(),
    assignments=("=",),
    powers=("**",),
    identifier=r"[^\W\d_][\w%]*",
    number=FORTRAN_NUMBER,
    preprocess=preprocess_fortran,
    has_line_ends=False,
    more_constants={"pi": sympy.pi},
)
DIALECTS = {d.name: d for d in (PYTHON, GINAC, MAPLE, MATHEMATICA, FORM, FORTRAN)}


def dialect_named(name: str) -> Dialect:
    if not isinstance(name, str) or name.lower() not in DIALECTS:
        raise ValueError(f"the dialect must be one of {', '.join(DIALECTS)}, not {name!r}")
    return DIALECTS[name.lower()]
