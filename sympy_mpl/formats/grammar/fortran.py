"""Reading the assignments of a Fortran file in order, one function or subroutine at a time."""

import copy
import itertools
import math
import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import sympy
from sympy import Expr, Integer, Symbol
from sympy.core.function import AppliedUndef

from ...errors import ParseError, ParseLimitError
from ..construct.terms import ParsedTerm
from ..vocabulary import FORTRAN_LIBRARIES, part_of
from . import hplog
from .arithmetic import Summands
from .fortran_syntax import (
    END_OF_UNIT,
    EXIT,
    TYPE,
    UNIT,
    WITHOUT_EFFECT,
    SourceStatement,
    after_brackets,
    end_of_entry,
    entries,
    entry_spans,
    is_assignment,
    opens_block,
    split_statements,
    whole_block,
)
from .fortran_types import FortranTypes
from .parser import Parser, Statement
from .tokens import END, Tokens

# A value is substituted only while ten like it would fit into the limit for one statement.
_STEPS_PER_LIMIT = 10
# The mark before ``name =`` in a declaration.
_INITIALISATION = re.compile(r"[:(,]\s*(?=\w+\s*=[^>])")
_NOT_A_NUMBER = re.compile(r"'|kind\s*\(|\.true\.|\.false\.")
# The names of a data statement, and their values.
_DATA_GROUP = re.compile(r"[\s,]*([^/]+)/([^/]+)/")
_REPEATED = re.compile(r"\s*(\d{1,4})\s*\*(?!\*)")
# An array of one dimension, with its first index, and the list after it in a declaration.
_ARRAY_CONSTRUCTOR = re.compile(r"\s*(\w+)\s*(?:\([^=]*\))?\s*=\s*(?:\(/(.*)/\)|\[(.*)\])\s*")
_REAL_VALUED = re.compile(r"\b(?:d?real|dble|[ad]?imag|c?d?abs|zabs)\(")
_COMPLEX_VALUE = re.compile(r"cmplx\(|complex\(|(?<!\w)\([^()]*,")


class FortranReader:
    """Follows the assignments of a Fortran text, and gives the last value of each name.

    A name that is assigned more than once is substituted into the statements after it; with
    `substitutes`, every name is. `note_error` gets each error, with the start and the end of its
    statement, which is then skipped.
    """

    def __init__(
        self,
        parser: Parser,
        note_error: Callable[[ParseError, int, int], None],
        substitutes: bool,
    ) -> None:
        self._parser, self._note_error, self._substitutes = parser, note_error, substitutes
        self._code, self._scope = parser.source.code, parser.scope
        self._lines = split_statements(self._code)
        # How often each name is assigned in the whole text.
        self._assignments = Counter(
            re.findall(r"(?:^|[;:,()])(\w+)(?:\([^=;]*\))?=(?!=)", "".join(self._code.split()))
        )
        units = (UNIT.fullmatch(line.text) for line in self._lines if "function" in line.text)
        self._functions = {unit["name"] for unit in units if unit}
        for name in self._functions:
            parser.names.meanings.setdefault(name, None)
        self._own_meanings = dict(parser.names.meanings)
        # Each finished statement, with the name of its program unit.
        self._results: list[tuple[str, Statement]] = []
        self._types = parser.types = FortranTypes(parser.source, self._is_real)
        # Those of the units around the present one.
        self._outer_types: list[FortranTypes] = []
        # The declarations of this unit, which give the bounds of its arrays.
        self._declarations = ""
        # Whether this unit has carried out an assignment, skipped a statement, and returned.
        self._has_started = self._has_skipped = self._has_returned = False
        # A name that is used before it is assigned has had another value.
        self._used: set[str] = set()
        self._unit = self._result_name = ""
        # The user's values for the inputs that this unit has since changed.
        self._changed_inputs: dict[Expr, Expr] = {}
        # What was assigned before this unit began, and in this unit.
        self._outer_values: dict[Expr, Any] = {}
        self._values: dict[Expr, Statement] = {}
        # Of f = f + ..., the terms so far: adding each time would take quadratic time.
        self._sums: dict[Expr, list[ParsedTerm]] = {}
        # The arrays of which this unit has assigned single elements.
        self._with_elements: set[str] = set()
        # The names whose values depend on a skipped statement.
        self._lost: set[str] = set()
        self._reset_arrays()

    def read(self) -> list[Statement]:
        """The final assignments and bare expressions of the whole text."""
        lines = iter(self._lines)
        for line in lines:
            is_block = opens_block(line.text)
            whole = whole_block(line, lines) if is_block else [line]
            try:
                self._parser.restart(line.start)
                self._read_line(line, is_block)
            except RecursionError:
                cause = "this is nested too deeply"
                self._skip(self._parser.source.error(line.start, cause, ParseLimitError), whole)
            except ParseError as error:
                self._skip(error, whole)
        self._close_unit()
        return self._with_distinct_keys()

    def _with_distinct_keys(self) -> list[Statement]:
        """The results, in which a name with different values in several units is ``unit.name``."""
        first: dict[Expr, Any] = {}
        shared = {s.key for _, s in self._results if first.setdefault(s.key, s.value) != s.value}
        unique: dict[Any, Statement] = {}
        for unit, statement in self._results:
            key = statement.key
            if unit and key in shared:
                key = Symbol(f"{unit}.{key}")
            unique[len(unique) if key is None else key] = statement._replace(key=key)
        return list(unique.values())

    def _read_line(self, line: SourceStatement, is_block: bool) -> None:
        """Carry out one statement. Refuses loops, branches and calls other than of hplog."""
        text = line.text
        if not is_assignment(text) and (
            (unit := UNIT.fullmatch(text)) or END_OF_UNIT.fullmatch(text)
        ):
            self._close_unit()
            if unit:
                self._open_unit(unit)
            else:
                outer = self._outer_types.pop() if self._outer_types else self._types
                self._types = self._parser.types = outer
        elif text.startswith("data") and "/" in text and not is_assignment(text):
            self._read_data(line)
        elif self._has_returned and not text.startswith("entry"):
            if self._has_skipped and (is_block or not WITHOUT_EFFECT.match(text)):
                cause = "only a skipped statement can lead here, after the return"
                raise self._parser.source.error(line.start, cause)
        elif is_assignment(text):
            self._has_started = True
            self._assign(line.start, line.end)
        elif EXIT.match(text) and len(self._lines) > 1:
            self._has_returned = True
        elif self._has_started and text.startswith(("include", "#include")):
            raise self._parser.program_error(line.start, "an include among the assignments")
        elif call := hplog.CALL.match(self._code, line.start):
            self._finish_sums(text)
            self._parser.tokens.move(call.end(), "(")
            self._set_arrays(hplog.arrays_of_call(text), self._parser.sum())
        elif WITHOUT_EFFECT.match(text) and not is_block and not self._is_expression(line):
            self._declare(line)
        elif is_block or not self._is_expression(line):
            word = re.match(r"#?(?:if|do|call|goto|select|\w*)", text)
            raise self._parser.program_error(line.start, repr(word[0] if word else text[:1]))
        else:
            self._results.append(("", self._statement(line.end)))

    def _open_unit(self, head: re.Match[str]) -> None:
        """Enter the function, subroutine or program with this matched head."""
        self._unit, self._result_name = head["name"], head["result"] or head["name"]
        self._outer_values = dict(self._scope.assigned)
        self._outer_types.append(self._types)
        self._types = self._parser.types = self._types.inner()
        if kind := TYPE.search(head.string, 0, head.start("name")):
            self._types.declared[self._result_name] = kind[1]
        for name in (head["dummies"] or "").split(","):
            # A dummy argument hides the value, and the function, that its name has outside.
            self._scope.assigned.pop(Symbol(name), None)
            self._types.integers.pop(Symbol(name), None)
            self._hide_function(name)

    def _hide_function(self, name: str) -> None:
        """Let a name in this program unit stop meaning the built-in function of that name."""
        if name in self._parser.dialect.functions:
            self._parser.names.meanings.setdefault(name, None)

    def _is_real(self, name: str, is_called: bool) -> bool:
        """Whether a name counts as real and not integer in Fortran's arithmetic.

        That holds for a known function, and for a name to which the user gave a non-integer value.
        """
        names = self._parser.names
        if is_called:
            is_known = name in self._parser.dialect.functions and name not in self._types.arrays
            return is_known or names.meanings.get(name) is not None
        value = self._scope.given.get(Symbol(name), names.meanings.get(name))
        return isinstance(value, Expr) and value.is_number and not value.is_Integer

    def _is_expression(self, line: SourceStatement) -> bool:
        """Whether the line may be a bare expression, which no whole Fortran file has."""
        return len(self._lines) == 1 or not re.match(r"[#a-z]{2}", line.text)

    def _declare(self, line: SourceStatement) -> None:
        """Note the types and the initial values that a declaration gives."""
        self._types.declare(line.text)
        self._declarations += ";" + line.text
        if line.text.startswith("external"):
            for name in set(re.findall(r"\w+", line.text[len("external") :])) - FORTRAN_LIBRARIES:
                self._hide_function(name)
        for name in self._types.arrays:
            self._hide_function(name)
        if TYPE.match(line.text) and "=" not in line.text and line.text.count("/") > 1:
            warning = "initial values in a declaration are left out; give them in a data statement"
            self._parser.source.warn("data", line.start, warning)
        if line.text.startswith("endmodule"):
            self._types.implicit = FortranTypes(self._parser.source, self._is_real).implicit
        self._parser.clear_caches()
        if line.text.startswith("parameter(") or "::" in line.text:
            self._initialise(line)

    def _initialise(self, line: SourceStatement) -> None:
        """Assign each number that a declaration gives, as in ``parameter (a = 1, b = 2)``."""
        code, has_colons = self._code, "::" in line.text
        start = max(code.find("::" if has_colons else "(", line.start, line.end), line.start)
        is_bracketed = not has_colons and line.text.endswith(")")
        end = code.rindex(")", start, line.end) if is_bracketed else line.end
        lists = set()
        for a, b in entry_spans(code, start + 2, end) if has_colons else ():
            if array := _ARRAY_CONSTRUCTOR.fullmatch(code, a, b):
                lists.add(array.start(1))
                self._fill([array[1]], *array.span(array.lastindex or 0))
        for match in _INITIALISATION.finditer(code, start, end):
            entry = match.end()
            if entry in lists:
                continue
            if code.count("(", start + 1, entry) != code.count(")", start, entry):
                # A keyword argument.
                continue
            stop = end_of_entry(code, entry, end)
            if not _NOT_A_NUMBER.search(code[entry:stop]):
                self._assign(entry, stop)

    def _read_data(self, line: SourceStatement) -> None:
        """Assign the initial values of a statement such as ``data a, w /1d0, 3*0d0/``."""
        position = line.start + len("data")
        while group := _DATA_GROUP.match(self._code, position, line.end):
            position = group.end()
            self._fill(entries("".join(group[1].split())), *group.span(2))

    def _fill(self, names: list[str], start: int, end: int) -> None:
        """Give variables and arrays the initial values in the list ``code[start:end]``.

        If that list cannot be followed, the names stay symbols, with a warning.
        """
        parser, values = self._parser, []
        if _NOT_A_NUMBER.search(self._code, start, end):
            return
        try:
            is_data = self._code[start - 2 : start] != "(/" and self._code[start - 1] == "/"
            for a, b in entry_spans(self._code, start, end):
                count = _REPEATED.match(self._code, a, b) if is_data else None
                values += [self._constant(count.end() if count else a, b)] * int(
                    count[1] if count else 1
                )
            keys = [key for name in names for key in self._elements(name, len(values))]
        except ParseError:
            keys = []
        if not keys or len(keys) != len(values):
            warning = (
                f"the initial values of {', '.join(names)[:60]} cannot be read, and are left out"
            )
            parser.source.warn("data", start, warning)
            return
        for key, value in zip(keys, values):
            name = key.name
            if key in self._values or parser.names.has_value(name):
                continue
            value = self._scope.given.get(key, value)
            if self._types.type_of(name) == "integer" and value.is_Number and value.is_finite:
                value = Integer(int(value)) if self._types.is_certain(name) else value
                self._types.integers[key] = value
            self._store(Statement(key, value, start, start + 1), self._assignments[name] > 0)

    def _constant(self, start: int, end: int) -> Expr:
        """The value of one entry of a list of initial values."""
        inner = self._parser.with_locals({}, start)
        inner.source = copy.copy(inner.source)
        # The slash that closes the list would be read as a division.
        inner.source.code = self._code[: end if self._code[end] == "/" else None]
        inner.tokens = Tokens(inner.source.code, inner.dialect)
        inner.tokens.move(start, "=")
        value = inner.sum()
        if not isinstance(value, Expr) or self._code[inner.tokens.previous_end : end].strip():
            raise inner.expected("an operator")
        return value

    def _elements(self, name: str, count: int) -> list[Expr]:
        """The variables that an entry of a data statement stands for, in Fortran's order.

        There are none if its bounds are not known, or hold more than `count`.
        """
        match = re.fullmatch(r"([a-z]\w*)(?:\(([-\d,]+)\))?", name)
        if not match:
            return []
        if not match[2] and name not in self._types.arrays:
            return [Symbol(name)]
        before = r"(?:[;,:/)\d]|dimension|real|precision|integer|complex)"
        declared = re.findall(rf"{before}{match[1]}\(([^()]*)\)", self._declarations) or re.findall(
            rf"dimension\(([^()]*)\)[^;]*[:,]{match[1]}\b", self._declarations
        )
        spans = (
            [f"{k}:{k}" for k in match[2].split(",")]
            if match[2]
            else "".join(declared[:1]).split(",")
        )
        ranges = []
        for span in spans:
            bounds = [
                int(x) if re.fullmatch(r"-?\d{1,9}", x) else self._types.integers.get(Symbol(x))
                for x in f"1:{span}".split(":")[-2:]
            ]
            if not all(isinstance(x, (int, Integer)) for x in bounds):
                return []
            ranges.append(range(int(bounds[0] or 0), int(bounds[1] or 0) + 1))
        if math.prod(map(len, ranges)) > count:
            return []
        # The first index runs fastest.
        return [sympy.Function(match[1])(*k[::-1]) for k in itertools.product(*ranges[::-1])]

    def _assign(self, start: int, end: int) -> None:
        """Carry out the assignment ``code[start:end]``."""
        parser, text = self._parser, "".join(self._code[start:end].split())
        left, _, right = text.partition("=")
        name, words = left.partition("(")[0], set(re.findall(r"(?<![\w.])[a-z]\w*", right))
        if lost := words & self._lost:
            cause = f"this needs {min(lost)}, which a skipped statement sets"
            raise parser.source.error(start, cause)
        self._used |= words
        self._check_calls(right, start)
        is_integer = self._types.type_of(name) == "integer"
        key = Symbol(name)
        increment = re.compile(rf"{name}\s*=\s*{name}\s*(?=[-+])").match(self._code, start)
        if (
            increment
            and key in self._values
            and right.count(name) == 1
            and key not in self._scope.given
            and not (is_integer or parser.names.has_value(name) or self._is_complex(name, right))
        ):
            self._finish_sums(right[len(name) :])
            self._extend_sum(key, increment.end(), end)
            return
        self._finish_sums(text)
        parser.restart(start)
        statement = self._statement(end)
        key, value = statement.key, statement.value
        self._check_elements(name, key, value, words, start)
        if name in self._used and key not in self._values:
            self._change_input(key, start)
        if key in self._scope.given or parser.names.has_value(name):
            value = self._scope.given.get(key, value)
        elif is_integer and isinstance(value, Expr):
            after = self._code.index("=", start) + 1
            value = parser.build(start, self._types.assigned, key, name, value, after, end)
            parser.clear_caches()
        elif self._is_complex(name, right):
            value = parser.build(start, part_of, sympy.re, value)
        self._lost.discard(left)
        changes = self._assignments[name] > 1 or name in self._used
        self._store(statement._replace(value=value), changes)

    def _change_input(self, key: Expr, start: int) -> None:
        """Let an assignment such as ``x = 1 - x`` change a name that was used before it.

        The user's value is then the one on entry, and does not override the assignment.
        """
        if key in self._scope.given:
            self._changed_inputs[key] = self._scope.given.pop(key)
        elif self._parser.names.has_value(key.name):
            warning = f"the text changes its input {key}, but the value given for it is kept"
            self._parser.source.warn("input", start, warning)

    def _is_complex(self, name: str, right: str) -> bool:
        """Whether a variable that is declared real is assigned something evidently complex."""
        types = self._types
        if not types.is_certain(name) or "complex" in types.type_of(name):
            return False
        pieces, done = [], 0
        while part := _REAL_VALUED.search(right, done):
            pieces.append(right[done : part.start()])
            done = after_brackets(right, part.end() - 1)
        rest = "0".join([*pieces, right[done:]])
        variables = set(re.findall(r"(?<![\w.])[a-z]\w*(?![\w(])", rest))
        has_complex = any("complex" in types.type_of(x) for x in variables)
        return has_complex or bool(_COMPLEX_VALUE.search(rest))

    def _check_calls(self, right: str, start: int) -> None:
        """Where values are needed, refuse a call of another function of this text."""
        called = self._functions.intersection(re.findall(r"(\w+)\(", right))
        for name in sorted(called) if self._substitutes else ():
            if self._parser.names.meanings[name] is None:
                cause = (
                    f"{name} is a function of this file, and calls between functions are not "
                    f"followed; say what it is with --define '{name}(x)=...'"
                )
                raise self._parser.source.error(start, cause)

    def _check_elements(self, name: str, key: Any, value: Any, words: set[str], start: int) -> None:
        """Refuse an assignment that may set or use any of several elements of an array."""
        arrays = self._with_elements
        calls = [key]
        if isinstance(value, Expr) and (
            changing := {x for x in words & arrays if self._assignments[x] > 1}
        ):
            calls += [x for x in value.atoms(AppliedUndef) if x.name in changing]
        for call in calls:
            is_element = call.args and all(x.is_Integer for x in call.args)
            if getattr(call, "name", "") in arrays and not is_element:
                cause = f"it is not known which elements of the array {call.name} this means"
                raise self._parser.source.error(start, cause)
        if key.args:
            # The array as a whole no longer has the value that it was given.
            self._scope.assigned.pop(Symbol(name), None)
            if not all(x.is_Integer for x in key.args) and name in self._types.arrays:
                for element in [x for x in self._scope.assigned if x.func == key.func]:
                    del self._scope.assigned[element]

    def _extend_sum(self, key: Expr, start: int, end: int) -> None:
        """Note the terms ``code[start:end]`` that ``f = f + ...`` adds to the name f."""
        parser = self._parser
        parser.restart(start)
        terms = parser.summands()
        self._check_end(end)
        assert type(terms) is Summands
        self._sums.setdefault(key, [parser.terms.term(self._values[key].value)]).extend(terms)
        self._values[key] = self._values[key]._replace(end=end)

    def _statement(self, end: int) -> Statement:
        """Parse the statement at the cursor, which must reach to `end`."""
        statement = self._parser.statement()
        self._check_end(end)
        return statement

    def _check_end(self, end: int) -> None:
        """Refuse any token that is left before `end`."""
        tokens = self._parser.tokens
        if tokens.position < end and tokens.kind != END:
            raise self._parser.expected("an operator")

    def _store(self, statement: Statement, changes: bool) -> None:
        """Keep the latest value of a name, and substitute it from now on if the name `changes`."""
        self._values[statement.key] = statement
        if isinstance(statement.key, AppliedUndef) and all(
            x.is_Integer for x in statement.key.args
        ):
            self._with_elements.add(statement.key.name)
        if changes or self._substitutes:
            length = statement.end - statement.position + self._scope.growth
            value = statement.value
            # Optimised code reuses a few names for thousands of steps, too many to write out.
            if self._scope.growth > self._scope.limit // _STEPS_PER_LIMIT and not self._substitutes:
                value = Symbol(f"{statement.key}.{len(self._results) + 1}")
                self._results.append(("", statement._replace(key=value)))
            self._scope.assign(statement.key, value, length)
            self._parser.clear_caches()

    def _finish_sums(self, text: str | None = None) -> None:
        """Build the pending sums ``f = f + ...`` of the names in `text`, or of all names."""
        for key in [key for key in self._sums if text is None or key.name in text]:
            statement = self._values[key]
            value = self._parser.build(
                statement.position, self._parser.terms.total, self._sums.pop(key)
            )
            self._store(statement._replace(value=value), True)

    def _close_unit(self) -> None:
        """Add the values of the present function or subroutine to the results, and leave it."""
        self._finish_sums()
        for key, statement in self._values.items():
            is_result = self._unit and key == Symbol(self._result_name)
            renamed = statement._replace(key=Symbol(self._unit)) if is_result else statement
            self._results.append((self._unit, renamed))
        if self._unit:
            self._scope.assigned, self._lost = self._outer_values, set()
            self._declarations, self._with_elements = "", set()
        self._has_started = self._has_skipped = self._has_returned = False
        self._unit, self._values, self._used = "", {}, set()
        if self._changed_inputs:
            self._scope.given.update(self._changed_inputs)
            self._changed_inputs.clear()
            self._parser.clear_caches()
        self._reset_arrays()

    def _skip(self, error: ParseError, lines: list[SourceStatement]) -> None:
        """Skip the lines, and forget the value of every name that they may set."""
        self._note_error(error, lines[0].start, lines[-1].end)
        self._has_skipped = True
        names = set()
        for line in lines:
            names |= set(re.findall(r"(?:^|\))(?!if\()(\w+)(?:\([^=]*\))?=(?!=)", line.text))
            if call := re.search(r"(?:^|\))(?:call|read)\w*\((.*)", line.text):
                names |= set(re.findall(r"[a-z]\w*", call[1]))
            if re.search(r"(?:^|\))goto", line.text):
                names |= set(self._assignments)
        for key in [*self._values, *self._scope.assigned, *self._types.integers]:
            if str(key).partition("(")[0] in names:
                for table in (self._values, self._sums, self._scope.assigned, self._types.integers):
                    table.pop(key, None)
        # A name with one value can stay in the results as a symbol.
        self._lost |= {name for name in names if self._assignments[name] > 1}
        if any("hplog" in line.text for line in lines):
            self._lost |= {
                name for name in self._parser.names.meanings if name not in self._own_meanings
            }
        self._parser.clear_caches()

    def _set_arrays(self, arrays: hplog.HplogArrays, x: Expr | None) -> None:
        """Make the output arrays of the Fortran routine hplog stand for harmonic polylogarithms at
        x.

        If x is None, the argument is whatever the name x means when an array is used.
        """
        meanings = self._parser.names.meanings
        for name, (part, weight) in arrays.items():
            meanings[name] = partial(self._array_entry, part, weight, x)
        meanings.update(self._own_meanings)
        self._lost -= arrays.keys()
        self._parser.clear_caches()

    def _reset_arrays(self) -> None:
        """Give hplog's arrays the usual names and the argument x, as before any call."""
        self._parser.names.meanings.clear()
        self._set_arrays(hplog.USUAL_ARRAYS, None)

    def _array_entry(self, part: str, weight: int, x: Expr | None, *indices: Expr) -> Expr:
        if x is None:
            self._finish_sums("x")
            name = Symbol("x")
            assigned = self._scope.assigned.get(name)
            x = self._scope.given.get(name, assigned.value if assigned else name)
        return hplog.array_entry(part, weight, x, indices)
