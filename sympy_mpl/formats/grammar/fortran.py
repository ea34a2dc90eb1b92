"""The statements of a Fortran file: its assignments, taken in order, one program unit at a time."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import sympy
from sympy import Expr, Symbol, Tuple

from ..construct.building import apply, multiply
from ..construct.terms import Term, add, product
from ..vocabulary import hpl_from_above, part_of
from .arithmetic import Summands
from .parser import Parser, Statement
from .tokens import END

# These match a statement without its blanks and its label.
_ASSIGNMENT = re.compile(r"([a-z][\w%]*(?:\([^()=]*\))?)=(?![=>])")
_UNIT = re.compile(
    r"(?!end|call)(?:[\w*(),=]*?function(?=\w+\()|(?:pure|elemental|recursive)*subroutine|program)"
    r"(\w+)(?:\([^()]*\))?(?:result\((\w+)\))?(?:bind\(.*\))?"
)
_END_OF_UNIT = re.compile(r"end(?:(?:function|subroutine|program)\w*)?")
_BLOCK = re.compile(r"(?:\w+:)?(?:if\(.*\)then$|do(\d*)(?:$|,?while|,?\w+=)|selectcase)|#if")
_END_OF_BLOCK = re.compile(r"end(?:if|do|select)|#endif")
_WITHOUT_EFFECT = re.compile(
    r"implicit|real|double|complex|integer|logical|character|type\(|dimension|common|external|save"
    r"|intrinsic|use|(?:end)?(?:module|interface)|contains|#?include|private|public|data|parameter"
    r"|return|continue|stop|format|write|print"
)
_TYPE = re.compile(r"^.*::|^(?:real|complex|double(?:precision|complex))(?:\*\d+)?")
_HPLOG = re.compile(r"\s*call\s*hplog\d?\s*\(")
_MAX_HPLOG_WEIGHT = 8
_STEPS_PER_LIMIT = 10


class _Line(NamedTuple):
    """A statement with its continuation lines."""

    start: int
    end: int
    label: str
    text: str


class FortranStatements:
    """Gives the last value of each name. A name that is assigned more than once is written out."""

    def __init__(
        self, parser: Parser, refuse: Callable[[ValueError, int, int], None], writes_out: bool
    ) -> None:
        self._parser, self._refuse, self._writes_out = parser, refuse, writes_out
        self._code, self._scope = parser.source.code, parser.scope
        self._lines = list(self._split())
        self._assignments = Counter(
            re.findall(r"(?:^|[;:,()])(\w+)(?:\([^()=;]*\))?=(?!=)", "".join(self._code.split()))
        )
        self._own_meanings = dict(parser.names.meanings)
        self._results: list[tuple[str, Statement]] = []
        # Regular expressions for the names of integer variables.
        self._integers: set[str] = set()
        self._reals: set[str] = set()
        # A name that is used before it is assigned has had another value.
        self._used: set[str] = set()
        self._unit = self._result_name = ""
        self._outer_values: dict[Expr, Any] = {}
        self._values: dict[Expr, Statement] = {}
        # Of f = f + ..., the terms so far: adding each time would take quadratic time.
        self._sums: dict[Expr, list[Term]] = {}
        # The names whose values depend on a skipped statement.
        self._lost: set[str] = set()
        self._set_arrays(None, [])

    def read(self) -> list[Statement]:
        lines = iter(self._lines)
        for line in lines:
            whole = [line]
            try:
                if _BLOCK.match(line.text) and not _is_assignment(line.text):
                    whole += _rest_of_block(line, lines)
                self._parser.restart(line.start)
                self._take(line, len(whole) > 1)
            except RecursionError:
                self._skip(
                    self._parser.source.error(line.start, "this is nested too deeply"), whole
                )
            except ValueError as error:
                self._skip(error, whole)
        self._close_unit()
        # A name that has different values in several units is told apart by their names.
        first: dict[Expr, Any] = {}
        shared = {s.key for _, s in self._results if first.setdefault(s.key, s.value) != s.value}
        unique: dict[Any, Statement] = {}
        for unit, statement in self._results:
            key = (
                Symbol(f"{unit}.{statement.key}")
                if unit and statement.key in shared
                else statement.key
            )
            unique[len(unique) if key is None else key] = statement._replace(key=key)
        return list(unique.values())

    def _split(self) -> Iterator[_Line]:
        for match in re.finditer(r"\s*(\d+\s*(?=[a-z]{2}|[a-z]\s*[=(])|)([^;\s][^;]*)", self._code):
            yield _Line(match.start(2), match.end(), match[1].strip(), "".join(match[2].split()))

    def _take(self, line: _Line, is_block: bool) -> None:
        text = line.text
        if _is_assignment(text):
            self._assign(line.start, line.end)
        elif (unit := _UNIT.fullmatch(text)) or _END_OF_UNIT.fullmatch(text):
            self._close_unit()
            if unit:
                self._unit, self._result_name = unit[1], unit[2] or unit[1]
                self._outer_values = dict(self._scope.assigned)
        elif call := _HPLOG.match(self._code, line.start):
            self._add_up(text)
            self._parser.tokens.move(call.end(), "(")
            self._set_arrays(self._parser.sum(), text[:-1].split(",")[::-1])
        elif _WITHOUT_EFFECT.match(text) and not is_block and not self._is_expression(line):
            self._declare(line)
        elif is_block or not self._is_expression(line):
            word = re.match(r"#?(?:if|do|call|goto|select|\w*)", text)
            raise self._parser.program_error(line.start, repr(word[0] if word else text[:1]))
        else:
            self._results.append(("", self._statement(line.end)))

    def _is_expression(self, line: _Line) -> bool:
        """Whether the line may be a bare expression, which no whole Fortran file has."""
        return len(self._lines) == 1 or not re.match(r"[#a-z]{2}", line.text)

    def _declare(self, line: _Line) -> None:
        """Of a declaration, only the values that it gives to numbers matter."""
        if line.text.startswith("integer"):
            self._integers |= set(re.findall(r"[a-z]\w*", line.text[7:].rpartition("::")[2]))
        elif re.match(r"implicit(?!.*[(,][a-i]-[n-z]).*\(a-h,", line.text):
            self._integers.add(r"[i-n]\w*")
        elif line.text.startswith(("real", "double", "complex")):
            self._reals |= set(re.findall(r"[a-z]\w*", _TYPE.sub("", line.text)))
        if not line.text.startswith("parameter(") and "::" not in line.text:
            return
        start = self._code.find("::" if "::" in line.text else "(", line.start, line.end)
        start = max(start, line.start)
        is_bracketed = "::" not in line.text and line.text.endswith(")")
        end = self._code.rindex(")", start, line.end) if is_bracketed else line.end
        for part in re.compile(r"[:(,]\s*(?=\w+\s*=[^>])").finditer(self._code, start, end):
            if self._code.count("(", start + 1, part.end()) == self._code.count(
                ")", start, part.end()
            ):
                stop = _end_of_entry(self._code, part.end(), end)
                if not re.search(r"'|kind\s*\(|\.true\.|\.false\.", self._code[part.end() : stop]):
                    self._assign(part.end(), stop)

    def _assign(self, start: int, end: int) -> None:
        parser, text = self._parser, "".join(self._code[start:end].split())
        left, _, right = text.partition("=")
        name, words = left.partition("(")[0], set(re.findall(r"(?<![\w.])[a-z]\w*", right))
        for lost in sorted(words & self._lost):
            raise parser.source.error(start, f"this needs {lost}, which a skipped statement sets")
        self._used |= words
        self._doubt_quotients(right, start)
        key = Symbol(name)
        more = re.compile(rf"{name}\s*=\s*{name}\s*(?=[-+])").match(self._code, start)
        if more and key in self._values and right.count(name) == 1 and key not in self._scope.given:
            self._add_up(right[len(name) :])
            parser.restart(more.end())
            terms = parser.summands()
            self._check_end(end)
            assert type(terms) is Summands
            self._sums.setdefault(key, [parser.terms.term(self._values[key].value)]).extend(terms)
            self._values[key] = self._values[key]._replace(end=end)
            return
        self._add_up(text)
        parser.restart(start)
        statement = self._statement(end)
        value = self._scope.given.get(statement.key, statement.value)
        self._lost.discard(left)
        changes = self._assignments[name] > 1 or name in self._used
        self._store(statement._replace(value=value), changes)

    def _statement(self, end: int) -> Statement:
        statement = self._parser.statement()
        self._check_end(end)
        return statement

    def _check_end(self, end: int) -> None:
        tokens = self._parser.tokens
        if tokens.position < end and tokens.kind != END:
            raise self._parser.expected("an operator")

    def _store(self, statement: Statement, changes: bool) -> None:
        self._values[statement.key] = statement
        if changes or self._writes_out:
            length = statement.end - statement.position + self._scope.growth
            value = statement.value
            # Optimised code reuses a few names for thousands of steps, too many to write out.
            if self._scope.growth > self._scope.limit // _STEPS_PER_LIMIT and not self._writes_out:
                value = Symbol(f"{statement.key}.{len(self._results) + 1}")
                self._results.append(("", statement._replace(key=value)))
            self._scope.assign(statement.key, value, length)
            self._parser.forget_pieces()

    def _add_up(self, text: str | None = None) -> None:
        """Finish the sums that `text` may use, or all."""
        for key in [key for key in self._sums if text is None or key.name in text]:
            statement = self._values[key]
            value = self._parser.build(
                statement.position, self._parser.terms.total, self._sums.pop(key)
            )
            self._store(statement._replace(value=value), True)

    def _close_unit(self) -> None:
        self._add_up()
        for key, statement in self._values.items():
            is_result = self._unit and str(key) == self._result_name
            renamed = statement._replace(key=Symbol(self._unit)) if is_result else statement
            self._results.append((self._unit, renamed))
        if self._unit:
            self._scope.assigned, self._integers, self._lost = self._outer_values, set(), set()
            self._reals = set()
        self._unit, self._values, self._used = "", {}, set()
        self._set_arrays(None, [])

    def _skip(self, error: ValueError, lines: list[_Line]) -> None:
        """Skip the lines, and forget the value of every name that they may set."""
        self._refuse(error, lines[0].start, lines[-1].end)
        names = set()
        for line in lines:
            names |= set(re.findall(r"(?:^|\))(\w+)(?:\([^()=]*\))?=(?!=)", line.text))
            if call := re.search(r"(?:^|\))(?:call|read)\w*\((.*)", line.text):
                names |= set(re.findall(r"[a-z]\w*", call[1]))
            if re.search(r"(?:^|\))goto", line.text):
                names |= set(self._assignments)
        for key in [*self._values, *self._scope.assigned]:
            if str(key).partition("(")[0] in names:
                for table in (self._values, self._sums, self._scope.assigned):
                    table.pop(key, None)
        # A name with one value can stay in the results as a symbol.
        self._lost |= {name for name in names if self._assignments[name] > 1}
        if any("hplog" in line.text for line in lines):
            self._lost |= {
                name for name in self._parser.names.meanings if name not in self._own_meanings
            }
        self._parser.forget_pieces()

    def _set_arrays(self, x: Expr | None, reversed_arguments: list[str]) -> None:
        """Give the arrays that ``call hplog(x, nw, Hc1, ..., Hr1, ..., Hi1, ..., n1, n2)`` fills.

        Before any call they have their usual names, and the argument x.
        """
        weights = range(1, _MAX_HPLOG_WEIGHT + 1)
        arrays = {f"h{part}{n}": (part, n) for part in "cri" for n in weights}
        count = (len(reversed_arguments) - 4) // 3
        meanings = self._parser.names.meanings
        if count > 0:
            names = reversed_arguments[2 : 2 + 3 * count][::-1]
            arrays = {name: ("cri"[k // count], k % count + 1) for k, name in enumerate(names)}
        elif x is None:
            meanings.clear()
        for name, (part, weight) in arrays.items():
            meanings[name] = partial(self._array_entry, part, weight, x)
        meanings.update(self._own_meanings)
        self._lost -= arrays.keys()
        self._parser.forget_pieces()

    def _array_entry(self, part: str, weight: int, x: Expr | None, *indices: Expr) -> Expr:
        if len(indices) != weight or not all(index in (-1, 0, 1) for index in indices):
            raise ValueError(f"this array of hplog takes {weight} indices, each -1, 0 or 1")
        if x is None:
            x = Symbol("x")
            x = self._scope.given.get(x, self._scope.assigned.get(x, [x])[0])
        value = hpl_from_above(Tuple(*indices), x)
        is_real = x.is_Symbol or (x.is_Number and 0 < x < 1)
        if part == "c" or (part == "r" and is_real):
            return value
        if part == "r":
            return part_of(sympy.re, value)
        # Above 1, hplog's value is the conjugate of our H.
        side = (
            []
            if x.is_number
            else [apply(sympy.sign, add([sympy.S.One, multiply([-sympy.S.One, x])]))]
        )
        return product([part_of(sympy.im, value), 1 / sympy.pi, *side])

    def _doubt_quotients(self, text: str, position: int) -> None:
        if "/" not in text or not self._integers:
            return
        integer = rf"(?:\d+|{'|'.join(self._integers)})"
        for match in re.finditer(
            rf"(?<![\w.*/)])(?<!\d[de][-+])(?:{integer}\*)*{integer}/{integer}(?![\w.(])", text
        ):
            names = re.findall(r"[a-z]\w*", match[0])
            if names and self._reals.isdisjoint(names):
                doubt = (
                    f"{match[0]} is read as a fraction, but Fortran rounds a quotient of integers"
                )
                self._parser.source.warn("integer variable", position, doubt)


def _is_assignment(text: str) -> bool:
    """Without its blanks, the loop ``do i = 1, 5`` differs from one only by the comma."""
    is_loop = text.startswith("do") and _end_of_entry(text, 0, len(text)) < len(text)
    return bool(_ASSIGNMENT.match(text)) and not is_loop


def _end_of_entry(code: str, start: int, end: int) -> int:
    """The place of the first comma outside brackets, or `end`."""
    depth = 0
    for mark in re.compile(r"[(\[,\])]").finditer(code, start, end):
        depth += (mark[0] in "([") - (mark[0] in "])")
        if mark[0] == "," and not depth:
            return mark.start()
    return end


def _rest_of_block(first: _Line, lines: Iterator[_Line]) -> list[_Line]:
    """The lines up to the end of the loop or the branches that `first` opens."""
    rest: list[_Line] = []
    # For each open block, the label of its last line; empty if an end statement closes it.
    labels: list[str] = []
    line: _Line | None = first
    while line:
        block = _BLOCK.match(line.text)
        if block and not _is_assignment(line.text):
            labels.append(block[1] or "")
        elif line.label and line.label == labels[-1]:
            labels = [label for label in labels if label != line.label]
        elif _END_OF_BLOCK.match(line.text) and not _is_assignment(line.text):
            labels.pop()
        line = next(lines, None) if labels else None
        rest += [line] if line else []
    return rest or [first]
