"""Splitting preprocessed Fortran into statements, and telling their kinds apart.

The patterns match a statement in lower case, without its blanks and its label.
"""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

_LABEL_AND_STATEMENT = re.compile(r"\s*(\d+\s*(?=[a-z]{2}|[a-z]\s*[=(])|)([^;\s][^;]*)")
_VARIABLE = re.compile(r"[a-z][\w%]*")
# The head of a function, subroutine or program: its name, and that of its result.
UNIT = re.compile(
    r"(?!end|call)(?:[\w*(),=]*?function(?=\w+\()|(?:pure|elemental|recursive)*subroutine|program)"
    r"(?P<name>\w+)(?:\((?P<dummies>[^()]*)\))?(?:result\((?P<result>\w+)\))?(?:bind\(.*\))?"
)
END_OF_UNIT = re.compile(r"end(?:(?:function|subroutine|program)\w*)?")
# The start of a loop or a branch, with the label at which a ``do 10`` ends.
_BLOCK = re.compile(r"(?:\w+:)?(?:if\(.*\)then$|do(\d*)(?:$|,?while|,?\w+=)|selectcase)|#if")
_END_OF_BLOCK = re.compile(r"end(?:if|do|select)|#endif")
# The statements that are known to assign nothing when the program runs. Any other that is no
# assignment is refused.
WITHOUT_EFFECT = re.compile(
    r"implicit|real|double|complex|integer|logical|character|type\(|dimension|common|external|save"
    r"|intrinsic|use|(?:end)?(?:module|interface)|contains$|#?include|private|public|parameter\("
    r"|continue$|format\(|write\(|print"
)
# After one of these, the rest of a program unit is never reached.
EXIT = re.compile(r"return$|stop(?:\d*|'+)$")
TYPE = re.compile(
    r"(integer|real|complex|doubleprecision|doublecomplex|logical|character)"
    r"(?:\*\d+|\*?\((?:[^()]|\([^()]*\))*\))?"
)


class SourceStatement(NamedTuple):
    """The Fortran statement ``code[start:end]``, with its label and its text without blanks."""

    start: int
    end: int
    label: str
    text: str


def split_statements(code: str) -> list[SourceStatement]:
    return [
        SourceStatement(match.start(2), match.end(), match[1].strip(), "".join(match[2].split()))
        for match in _LABEL_AND_STATEMENT.finditer(code)
    ]


def is_assignment(text: str) -> bool:
    # Without its blanks, the loop ``do i = 1, 5`` differs from one only by the comma.
    is_loop = text.startswith("do") and end_of_entry(text, 0, len(text)) < len(text)
    name = _VARIABLE.match(text)
    if not name or is_loop:
        return False
    end = after_brackets(text, name.end()) if text.startswith("(", name.end()) else name.end()
    return text.startswith("=", end) and not text.startswith(("==", "=>"), end)


def after_brackets(code: str, opening: int) -> int:
    """The place after the bracket that closes the one at `opening`, or the end of the code."""
    depth = 0
    for mark in re.compile(r"[()]").finditer(code, opening):
        depth += 1 if mark[0] == "(" else -1
        if not depth:
            return mark.end()
    return len(code)


def entry_spans(code: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """The start and the end of each entry of the list ``code[start:end]``."""
    while start < end:
        stop = end_of_entry(code, start, end)
        yield start, stop
        start = stop + 1


def entries(text: str) -> list[str]:
    """The entries of a list, split at the commas outside brackets."""
    return [text[start:end] for start, end in entry_spans(text, 0, len(text))]


def end_of_entry(code: str, start: int, end: int) -> int:
    """The place of the first comma outside brackets, or `end`."""
    depth = 0
    for mark in re.compile(r"[(\[,\])]").finditer(code, start, end):
        depth += (mark[0] in "([") - (mark[0] in "])")
        if mark[0] == "," and not depth:
            return mark.start()
    return end


def opens_block(text: str) -> bool:
    """Whether the statement starts a loop or a branch of several statements."""
    return bool(_BLOCK.match(text)) and not is_assignment(text)


def whole_block(first: SourceStatement, rest: Iterator[SourceStatement]) -> list[SourceStatement]:
    """The statements of the loop or branch that `first` opens, taken from `rest`."""
    block = []
    # For each open block, the label of its last statement; empty if an end statement closes it.
    labels: list[str] = []
    for line in chain([first], rest):
        block.append(line)
        opening = _BLOCK.match(line.text)
        if opening and not is_assignment(line.text):
            labels.append(opening[1] or "")
        elif line.label and line.label == labels[-1]:
            labels = [label for label in labels if label != line.label]
        elif _END_OF_BLOCK.match(line.text) and not is_assignment(line.text):
            labels.pop()
        if not labels:
            break
    return block
