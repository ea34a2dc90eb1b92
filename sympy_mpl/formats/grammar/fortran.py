"""Reading the assignments of a Fortran file in order, one function or subroutine at a time."""

import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

from sympy import Expr, Symbol

from ...errors import ParseError, ParseLimitError
from ..construct.terms import ParsedTerm
from . import hplog
from .arithmetic import Summands
from .fortran_syntax import (
    END_OF_UNIT,
    TYPE,
    UNIT,
    WITHOUT_EFFECT,
    SourceStatement,
    end_of_entry,
    is_assignment,
    opens_block,
    split_statements,
    whole_block,
)
from .parser import Parser, Statement
from .tokens import END

# A value is substituted only while ten like it would fit into the limit for one statement.
_STEPS_PER_LIMIT = 10
# The mark before ``name =`` in a declaration.
_INITIALISATION = re.compile(r"[:(,]\s*(?=\w+\s*=[^>])")
_NOT_A_NUMBER = re.compile(r"'|kind\s*\(|\.true\.|\.false\.")


class FortranReader:
    """Follows the assignments of a Fortran text, and gives the last value of each name.

    A name that is assigned more than once is substituted into the statements after it; with
    `substitutes`, every name is. `raise_or_skip` gets each error, with the start and the end of its
    statement.
    """

    def __init__(
        self,
        parser: Parser,
        raise_or_skip: Callable[[ParseError, int, int], None],
        substitutes: bool,
    ) -> None:
        self._parser, self._raise_or_skip, self._substitutes = parser, raise_or_skip, substitutes
        self._code, self._scope = parser.source.code, parser.scope
        self._lines = split_statements(self._code)
        # How often each name is assigned in the whole text.
        self._assignments = Counter(
            re.findall(r"(?:^|[;:,()])(\w+)(?:\([^()=;]*\))?=(?!=)", "".join(self._code.split()))
        )
        self._own_meanings = dict(parser.names.meanings)
        # Each finished statement, with the name of its program unit.
        self._results: list[tuple[str, Statement]] = []
        # Regular expressions for the names of integer variables.
        self._integers: set[str] = set()
        self._reals: set[str] = set()
        # A name that is used before it is assigned has had another value.
        self._used: set[str] = set()
        self._unit = self._result_name = ""
        # What was assigned before this unit began, and in this unit.
        self._outer_values: dict[Expr, Any] = {}
        self._values: dict[Expr, Statement] = {}
        # Of f = f + ..., the terms so far: adding each time would take quadratic time.
        self._sums: dict[Expr, list[ParsedTerm]] = {}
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
        if is_assignment(text):
            self._assign(line.start, line.end)
        elif (unit := UNIT.fullmatch(text)) or END_OF_UNIT.fullmatch(text):
            self._close_unit()
            if unit:
                self._unit, self._result_name = unit[1], unit[2] or unit[1]
                self._outer_values = dict(self._scope.assigned)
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

    def _is_expression(self, line: SourceStatement) -> bool:
        """Whether the line may be a bare expression, which no whole Fortran file has."""
        return len(self._lines) == 1 or not re.match(r"[#a-z]{2}", line.text)

    def _declare(self, line: SourceStatement) -> None:
        """Note the types and the initial values that a declaration gives."""
        if line.text.startswith("integer"):
            self._integers |= set(
                re.findall(r"[a-z]\w*", line.text.removeprefix("integer").rpartition("::")[2])
            )
        elif re.match(r"implicit(?!.*[(,][a-i]-[n-z]).*\(a-h,", line.text):
            # By Fortran's implicit typing, the other initial letters mean integers.
            self._integers.add(r"[i-n]\w*")
        elif line.text.startswith(("real", "double", "complex")):
            self._reals |= set(re.findall(r"[a-z]\w*", TYPE.sub("", line.text)))
        if line.text.startswith("parameter(") or "::" in line.text:
            self._initialise(line)

    def _initialise(self, line: SourceStatement) -> None:
        """Assign each number that a declaration gives, as in ``parameter (a = 1, b = 2)``."""
        code, has_colons = self._code, "::" in line.text
        start = max(code.find("::" if has_colons else "(", line.start, line.end), line.start)
        is_bracketed = not has_colons and line.text.endswith(")")
        end = code.rindex(")", start, line.end) if is_bracketed else line.end
        for match in _INITIALISATION.finditer(code, start, end):
            entry = match.end()
            if code.count("(", start + 1, entry) != code.count(")", start, entry):
                # A keyword argument.
                continue
            stop = end_of_entry(code, entry, end)
            if not _NOT_A_NUMBER.search(code[entry:stop]):
                self._assign(entry, stop)

    def _assign(self, start: int, end: int) -> None:
        """Carry out the assignment ``code[start:end]``."""
        parser, text = self._parser, "".join(self._code[start:end].split())
        left, _, right = text.partition("=")
        name, words = left.partition("(")[0], set(re.findall(r"(?<![\w.])[a-z]\w*", right))
        if lost := words & self._lost:
            cause = f"this needs {min(lost)}, which a skipped statement sets"
            raise parser.source.error(start, cause)
        self._used |= words
        self._warn_of_integer_division(right, start)
        key = Symbol(name)
        increment = re.compile(rf"{name}\s*=\s*{name}\s*(?=[-+])").match(self._code, start)
        if (
            increment
            and key in self._values
            and right.count(name) == 1
            and key not in self._scope.given
        ):
            self._finish_sums(right[len(name) :])
            self._extend_sum(key, increment.end(), end)
            return
        self._finish_sums(text)
        parser.restart(start)
        statement = self._statement(end)
        value = self._scope.given.get(statement.key, statement.value)
        self._lost.discard(left)
        changes = self._assignments[name] > 1 or name in self._used
        self._store(statement._replace(value=value), changes)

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
            self._scope.assigned, self._integers, self._lost = self._outer_values, set(), set()
            self._reals = set()
        self._unit, self._values, self._used = "", {}, set()
        self._reset_arrays()

    def _skip(self, error: ParseError, lines: list[SourceStatement]) -> None:
        """Skip the lines, and forget the value of every name that they may set."""
        self._raise_or_skip(error, lines[0].start, lines[-1].end)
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
        self._parser.clear_caches()

    def _set_arrays(self, arrays: hplog.HplogArrays, x: Expr | None) -> None:
        """Give hplog's arrays their values at x; with None, at whatever the name x then means."""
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
            name = Symbol("x")
            assigned = self._scope.assigned.get(name)
            x = self._scope.given.get(name, assigned.value if assigned else name)
        return hplog.array_entry(part, weight, x, indices)

    def _warn_of_integer_division(self, text: str, position: int) -> None:
        """Warn of a quotient of integer variables, which is read as a fraction."""
        if "/" not in text or not self._integers:
            return
        integer = rf"(?:\d+|{'|'.join(self._integers)})"
        for match in re.finditer(
            rf"(?<![\w.*/)])(?<!\d[de][-+])(?:{integer}\*)*{integer}/{integer}(?![\w.(])", text
        ):
            names = re.findall(r"[a-z]\w*", match[0])
            if names and self._reals.isdisjoint(names):
                warning = (
                    f"{match[0]} is read as a fraction, but Fortran rounds a quotient of integers"
                )
                self._parser.source.warn("integer variable", position, warning)
