"""The grammar of names, calls and assignments, by recursive descent."""

import copy
import re
from collections.abc import Mapping
from typing import Any

from sympy import Dummy, Expr, Function, Integer, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ...errors import ParseError, ParseLimitError
from ..ambiguities import warn_of_fortran_exponent
from ..construct.building import as_written
from ..detection import detect
from ..dialects import DIALECTS, FORM, FORTRAN, MAPLE, MATHEMATICA, PYTHON, dialect_named
from ..limits import MAX_BITS, MAX_NESTING
from ..names import NameResolver, plain_name
from ..numerals import NUMBER as NUMERAL
from ..numerals import integer_text, read_number
from ..scope import Definition, Scope, SizedValue, sized
from ..text import SourceText, plain_text
from ..vocabulary import COMBINED_LETTERS, UNDEFINED_IF_UNFIT
from .brackets import BracketParser, Statement, WrittenCall
from .recovery import end_of_condition, start_of_factor_line
from .tokens import CLOSING, NAME, NUMBER, STRING

# As C and Fortran write them; 2d-4 is a product.
_FOREIGN_EXPONENT = re.compile(r"(?:[0-9.]+[eE]|[0-9]*\.[0-9]*[dD])[-+]?[0-9]")
# Nobody writes the factor 1.
_FORTRAN_EXPONENT = re.compile(r"1[dD][-+]?[0-9]")
# Known functions, which Mathematica text must not write with round brackets.
_FUNCTION_NAMES = {
    name
    for dialect in DIALECTS.values()
    for name in dialect.functions
    if len(name) > 1 and dialect not in (FORM, FORTRAN) and name not in UNDEFINED_IF_UNFIT
}
_INDEX = rf"\s*(?:-?[0-9]+|{MATHEMATICA.identifier})\s*"
_SUBSCRIPT = re.compile(rf"\[({_INDEX}(?:,{_INDEX})+)\]")
_PATTERN = {
    MATHEMATICA: re.compile(r"_(?:\s*\?\s*(?:NumericQ|NumberQ))?(?=\s*[-+*/^,)\]}])"),
    FORM: re.compile(r"\?(?=\s*[-+*/^,)=])"),
}
_INTEGER_KEY = re.compile(r"[-\s0-9()]+")
_LOCAL_ASSIGNMENT = re.compile(rf"({MATHEMATICA.identifier})\s*=(?!=)")
# A bracket, and the variable if it opens a range such as {n, 1, 5}.
_RANGE = re.compile(rf",\s*\{{\s*({MATHEMATICA.identifier})\s*,|[(\[{{]|([)\]}}])")
_MAPLE_ARROW = re.compile(r"(?:(\w+)|\((\s*\w+\s*(?:,\s*\w+\s*)*)\))\s*->")


class Parser(BracketParser):
    """The parser of one text, which builds SymPy objects as it reads.

    `dialect` is None to detect it, `meanings` is the user's ``names``, and with `exact` decimals
    are read as fractions.
    """

    def __init__(
        self,
        text: str,
        dialect: str | None,
        meanings: Mapping[Any, Any] | None = None,
        exact: bool = False,
    ) -> None:
        text = plain_text(text)
        found = detect(text) if dialect is None else dialect_named(dialect)
        source = SourceText(text, found.comment, found.preprocess)
        if found is FORTRAN and dialect is None:
            warn_of_fortran_exponent(source)
        super().__init__(source, found, Scope({}, len(text)))
        self.names = NameResolver(source, found, dialect is None, meanings or {})
        self._exact = exact
        # The local names of a definition or a Module; None until they have a value.
        self._locals: dict[Expr, SizedValue | None] = {}
        # The patterns, such as x_, that have not yet proved to be on a left side.
        self._patterns: list[tuple[Expr, int]] = []
        # The start, end and value of the latest name or call, before any substitution, and the
        # call as it was written. They are needed if it turns out to be a left side.
        self._last_name: tuple[int, int, Any] = (-1, -1, None)
        self._last_call: WrittenCall | None = None
        # The start of the statement being read, and the line ends that proved to be in a product.
        self._statement_start: int | None = None
        self._joined_lines: set[int] = set()
        # The variables of the sums and integrals around the cursor.
        self._bound: frozenset[Expr] = frozenset()
        # The digits that calls such as N[x, 40] have asked for in this statement.
        self._digits: list[int] = []
        # If this is a list, conditions after /; are passed over, and their positions noted in it.
        self.dropped_conditions: list[int] | None = None

    def clear_caches(self) -> None:
        """Forget the values of pieces of text, as is needed when a name changes its value."""
        self._known_factors, self._known_entries = {}, {}

    def restart(self, position: int) -> None:
        """Move to the statement at `position`, and drop any state that an error has left."""
        self._depth = self.tokens.depth = self.scope.growth = 0
        self._patterns.clear()
        self.tokens.move(position, self.dialect.terminators[0])

    def with_locals(
        self, values: Mapping[Expr, SizedValue | None], start: int | None = None
    ) -> "Parser":
        """A copy of this parser in which local names have these values.

        Without `start` it shares the cursor and keeps the outer local names. With it, it has a
        cursor of its own at that position.
        """
        inner = copy.copy(self)
        inner.clear_caches()
        # The variable of a sum stays a variable in the definitions that its term calls.
        outer = self._locals if start is None else {x: SizedValue(x, 1) for x in self._bound}
        inner._locals = {**outer, **values}
        if start is not None:
            inner._statement_start = None
            inner.tokens = copy.copy(self.tokens)
            inner.tokens.depth = 0
            inner.tokens.move(start, "=")
        return inner

    def applied(self, definition: Definition, values: dict[Expr, Any], length: int) -> Any:
        """The value of a defined function, with `values` for its parameters.

        `length` is that of the arguments' text, and counts towards the limit on substitution at
        each use.
        """
        self.build(definition.start, self.scope.grow, definition.end - definition.start)
        local = {name: sized(_as_list(value), length) for name, value in values.items()}
        inner = self.with_locals({**dict(definition.fixed), **local}, definition.start)
        inner.tokens.assigning = True
        return inner.sum()

    def statement(self) -> Statement:
        """Read one whole statement: a value, an assignment or a rule."""
        self._statement_start = self.tokens.position
        self._digits.clear()
        statement = self._statement(self.dialect.assignments + self.dialect.rules)
        if self.tokens.kind == "/;":
            raise self.expected("an operator")
        if self._patterns:
            cause = "a pattern belongs to a program, unless it is on the left of a definition"
            raise self.source.error(self._patterns[0][1], cause)
        return statement._replace(digits=max(self._digits)) if self._digits else statement

    def enter(self, statement: Statement, values: dict[Any, Any]) -> None:
        """Put an assignment or a rule into the dict `values`. Refuses a second value for a key."""
        key, value = statement[:2]
        if values.setdefault(key, value) == value:
            return
        # H[0, 1, 1] and Zeta[2] are two keys, though they simplify alike.
        if statement.call:
            key = self._unsimplified(statement.call, statement.position)
        if values.setdefault(key, value) != value:
            # Even printing can fail: Python refuses integers of more than 4300 digits.
            cause = f"{self.build(statement.position, str, key)} is given a second, different value"
            raise self.source.error(statement.position, cause)

    def _statement(self, operators: tuple[str, ...]) -> Statement:
        tokens = self.tokens
        start, earlier_patterns = tokens.position, len(self._patterns)
        left = self._built(self.summands(), start)
        end = tokens.previous_end
        if tokens.kind == "/;" and self.dropped_conditions is not None:
            self.dropped_conditions.append(tokens.position)
            tokens.move(end_of_condition(self.source.code, tokens.position, tokens.depth > 0))
        if tokens.kind not in operators:
            return Statement(None, left, start, end)
        # The user's value for a name overrides an assignment, but a rule may be about that value.
        is_assignment = tokens.kind in self.dialect.assignments and not tokens.depth
        name = self.source.code[start:end] if self.names.meanings else ""
        name = self.build(start, plain_name, name)
        if is_assignment and self.dialect is not FORM and self.names.has_value(name):
            tokens.advance()
            return Statement(Symbol(name), left, start, self._right_side("=", ())[1])
        key, call = self._left_side(left, start, end)
        parameters = tuple(name for name, _ in self._patterns[earlier_patterns:])
        del self._patterns[earlier_patterns:]
        operator = tokens.advance()
        if self.dialect is MAPLE and operator == ":=" and isinstance(key, Symbol):
            arrow = _MAPLE_ARROW.match(self.source.code, tokens.position)
            if arrow:
                parameters = tuple(Symbol(x.strip()) for x in (arrow[1] or arrow[2]).split(","))
                key = Function(key.name)(*parameters)
                tokens.move(arrow.end(), "->")
        body = tokens.position
        value, end = self._right_side(operator, parameters)
        is_delayed = operator == ":=" and self.dialect is MATHEMATICA and not parameters
        if tokens.depth or not (is_delayed or (parameters and isinstance(key, AppliedUndef))):
            return Statement(key, value, start, end, call)
        is_immediate = operator == "=" and self.dialect is MATHEMATICA
        fixed = self.scope.values_in(self.source.code[body:end]) if is_immediate else ()
        for variable in (x for x, _ in fixed if x in parameters):
            warning = (
                f"{variable} is read as a parameter, but after '=' Mathematica puts in the value "
                f"that {variable} already has; write ':=' for a parameter"
            )
            self.source.warn("parameter", start, warning)
        return Statement(
            key, value, start, end, call, Definition(key, parameters, body, end, fixed)
        )

    def _left_side(self, value: Any, start: int, end: int) -> tuple[Any, WrittenCall | None]:
        """The key for a left side that was just read as `value`, and the call if it is one."""
        tokens = self.tokens
        is_name = self._last_name[:2] == (start, end)
        key, call = (self._last_name[2], self._last_call) if is_name else (value, None)
        if call and (getattr(key, "is_Atom", False) or _has_combined_letters(call)):
            key = self._unsimplified(call, start)
        # In a list, a rule may also be for a number, a constant or a list of indices.
        if isinstance(key, list) and tokens.depth:
            return self._as_argument(key, start), call
        is_literal = is_name or _INTEGER_KEY.fullmatch(self.source.code[start:end][:99])
        if not isinstance(key, Expr) or (
            key.is_Atom and not key.is_Symbol and not (tokens.depth and is_literal)
        ):
            raise self.source.error(start, "only a name or a function can be given a value")
        return key, call

    def _right_side(self, operator: str, parameters: tuple[Expr, ...]) -> tuple[Any, int]:
        """The value after an assignment's or a rule's operator, and the position of its end."""
        parser = self
        if any(name in self.scope.assigned or name in self._locals for name in parameters):
            # A parameter hides the value that its name has outside.
            given = self.scope.given
            parser = self.with_locals({x: SizedValue(given.get(x, x), 1) for x in parameters})
        # The value of an assignment may be one rule.
        may_be_rule = operator not in self.dialect.rules and self.dialect is not PYTHON
        right = parser._statement(self.dialect.rules if may_be_rule else ())
        return (right.value if right.key is None else {right.key: right.value}), right.end

    def _unsimplified(self, call: WrittenCall, position: int) -> Any:
        """A call, built without evaluating it."""
        with as_written():
            return self.build(position, self.names.build, *call, position)

    def _product_goes_on(self, end: int) -> bool:
        # A notebook wraps a long product so. To Mathematica itself, a new statement starts there.
        source, first = self.source, self._statement_start
        if self.dialect is not MATHEMATICA or first is None:
            return end in self._joined_lines
        factor = start_of_factor_line(source.code, end)
        if factor is None or source.indent(factor) <= source.indent(first):
            return False
        if self._program_syntax.match(source.code, factor):
            return False
        if self.tokens.assigning:
            self._joined_lines.add(end)
            reading = "a factor of the line before; if it is none, end that line with ';'"
        else:
            reading = "a new expression; if it is a factor, end the line before with '*'"
        source.warn(reading, factor, f"this indented line is read as {reading}")
        return self.tokens.assigning

    def _atom(self) -> Any:
        tokens = self.tokens
        kind, start = tokens.kind, tokens.position
        if kind == NAME:
            growth, self._last_call = self.scope.growth, None
            value = self._named()
            self._last_name = start, tokens.previous_end, value
            return self._substituted(value, start, growth) if isinstance(value, Expr) else value
        if kind == NUMBER:
            if self.dialect is MATHEMATICA and _FOREIGN_EXPONENT.match(self.source.code, start):
                raise self.source.error(start, "Mathematica writes 1.5e-3 as 1.5*^-3")
            if self.dialect is MATHEMATICA and _FORTRAN_EXPONENT.match(self.source.code, start):
                warning = "1d-3 is read as the difference d - 3; for a power of ten, write 1*^-3"
                self.source.warn("exponent", start, warning)
            return self.build(start, read_number, tokens.advance(), self._exact)
        if kind == "(":
            return self._in_round_brackets()
        if kind == STRING and tokens.depth and self.dialect in (MATHEMATICA, MAPLE):
            return Symbol(tokens.advance())
        if kind not in CLOSING or (kind not in self.dialect.lists and self.dialect is not PYTHON):
            raise self.expected("an expression")
        is_python_list = self.dialect is PYTHON and kind == "["
        entries = self._entries(self._open(), () if is_python_list else self.dialect.rules)
        if not entries and self.dialect is PYTHON and not is_python_list:
            return {}
        return self._collected(entries)

    def _substituted(self, value: Expr, start: int, growth: int) -> Any:
        """The value that the scope has for a name or call just read, or else `value` itself.

        Its text began at `start`, when the scope's count of added characters was `growth`.
        """
        scope = self.scope
        if self._patterns and self._patterns[-1][1] == start:
            return value
        if value in self._locals:
            known = self._locals[value]
            if known is None:
                raise self.source.error(start, f"the local name {value} has no value")
        elif value in scope.given:
            return scope.given[value]
        else:
            is_stale = self._bound and value in scope.delayed
            known = None if is_stale else scope.assigned.get(value)
        if known is not None:
            self.build(start, scope.grow, known.length)
            return known.value
        is_defined = (scope.definitions or scope.delayed) and not self._patterns
        found = is_defined and scope.definition_of(value)
        # A left side is followed by its operator.
        if not found or self.tokens.kind in self.dialect.assignments:
            return value
        if self._bound and value.has(*self._bound) and scope.has_special_cases(value):
            cause = f"{value.func} has special cases, which cannot be applied in a sum or integral"
            raise self.source.error(start, cause)
        return self.applied(*found, self.tokens.previous_end - start + scope.growth - growth)

    def _collected(self, entries: list[Any]) -> Any:
        """The entries of a list as a dict if all are rules; else as a list, with a dict for each
        rule.
        """
        if not entries or not all(type(entry) is Statement for entry in entries):
            return [{x.key: x.value} if type(x) is Statement else x for x in entries]
        values: dict[Any, Any] = {}
        for rule in entries:
            self.enter(rule, values)
        return values

    def _named(self) -> Any:
        """Read what starts with a name: a symbol, constant, pattern, indexed name or call."""
        tokens, names, code, dialect = self.tokens, self.names, self.source.code, self.dialect
        start, end, name = tokens.position, tokens.end, tokens.advance()
        if "`" in name:
            name = names.without_context(name)
        if "\\" in name:
            # This refuses a character such as \[Times], with its place.
            self.build(start, plain_name, name)
        if dialect is FORM and name[-1] == "_":
            name = names.form_builtin(name)
        program = self._program_syntax.match(code, start)
        if program and name not in names.meanings:
            if name in ("Module", "With"):
                return self._module(name, start)
            raise self.program_error(start, repr(program[0]))
        may_be_pattern = tokens.kind in ("_", "?") and dialect in _PATTERN
        mark = may_be_pattern and _PATTERN[dialect].match(code, end)
        if mark and name not in names.constants:
            tokens.move(mark.end())
            self._patterns.append((self.build(start, names.value, name), start))
            # Any growth keeps this piece of text out of the caches.
            self.scope.growth += 1
            return self._patterns[-1][0]
        if tokens.kind == "(" and name not in names.meanings:
            if dialect is PYTHON and name in ("Symbol", "Function", "Float"):
                return self._quoted(name, start)
            if dialect is MAPLE and name == "table" and re.compile(r"\(\s*[\[{)]").match(code, end):
                return self._table()
        if name == "Subscript" and dialect is MATHEMATICA and name not in names.meanings:
            name = self._subscripted(end, start)
        # Square brackets either make a call, or are indices that become a part of the name.
        while tokens.kind == "[":
            is_binding = name in ("Sum", "Integrate") and dialect is MATHEMATICA
            arguments = (self._with_bound_variables() if is_binding else self)._arguments()
            if dialect is MAPLE and names.is_function(name + "[]", arguments):
                return self._call(name if name in names.meanings else name + "[]", arguments, start)
            is_index = arguments and all(getattr(x, "is_Integer", False) for x in arguments)
            if dialect.call == "[" and (not is_index or names.is_function(name, arguments)):
                return self._call(name, arguments, start)
            if dialect is MAPLE and name in ("log", "evalf") and tokens.kind == "(":
                return self._call(name, self._arguments() + arguments, start)
            if callable(names.meanings.get(name)) and names.is_function(name, arguments):
                return self._call(name, arguments, start)
            name, self._last_call = self.build(start, names.indexed, name, arguments), None
            if name.count("[") > MAX_NESTING:
                raise self.nesting_error(start)
        if tokens.kind == dialect.call:
            return self._call(name, self._arguments(), start)
        if name in _FUNCTION_NAMES and code.startswith("(", end) and dialect is MATHEMATICA:
            cause = f"Mathematica takes {name}(...) for a product; write a '*', or square brackets"
            raise self.source.error(start, cause)
        return self.build(start, names.value, name)

    def _with_bound_variables(self) -> "Parser":
        """A parser for the arguments of a Sum or an Integrate, whose variables have no values."""
        variables, depth = set(), 0
        for mark in _RANGE.finditer(self.source.code, self.tokens.position):
            if mark[1] and depth == 1:
                variables.add(Symbol(self.build(mark.start(), plain_name, mark[1])))
            depth += -1 if mark[2] else 1
            if not depth:
                break
        if not (self.scope.given or self.scope.assigned or self.scope.definitions or self._locals):
            return self
        # In Sum[f[k], ...], a sum over k inside f needs a variable of its own.
        passed = [entry.value for x, entry in self._locals.items() if entry and entry.value != x]
        taken = {x for x in variables & self._bound if Tuple(*passed).has(x)}
        renamed = {x: Dummy(x.name) if x in taken else x for x in variables}
        inner = self.with_locals({x: SizedValue(new, 1) for x, new in renamed.items()})
        inner._bound = self._bound.union(renamed.values())
        return inner

    def _call(self, name: str, arguments: tuple[Any, ...], start: int) -> Any:
        """The value of a call, which is also noted in case it is a left side."""
        if self.types and self.types.integers and name not in self.dialect.functions:
            # These may be the indices of an array.
            arguments = tuple(self.build(start, self.types.resolved, x) for x in arguments)
        self._last_call = name, arguments
        is_numerical = name in ("N", "evalf") and self.names.is_function(name, arguments)
        if is_numerical and len(arguments) == 2 and arguments[1].is_Integer:
            self._digits.append(arguments[1].p)
            # Any growth keeps this piece of text out of the caches.
            self.scope.growth += 1
        return _as_list(self.build(start, self.names.call, name, arguments, start))

    def _subscripted(self, end: int, start: int) -> str:
        """Read the rest of ``Subscript[c, 1]``, and return that as the name of one symbol."""
        match = _SUBSCRIPT.match(self.source.code, end)
        if not match:
            return "Subscript"
        self.tokens.move(match.end())
        parts = self.build(start, plain_name, match[1]).split(",")
        for place, part in enumerate(parts if self._locals else ()):
            local = self._locals.get(Symbol(part))
            if place and local and getattr(local.value, "is_Integer", False):
                parts[place] = integer_text(local.value.p)
        return f"Subscript[{','.join(parts)}]"

    def _module(self, head: str, start: int) -> Any:
        """Read a Mathematica Module or With that only assigns values before its expression."""
        tokens, code, inner = self.tokens, self.source.code, self.with_locals({})

        def assign(reader: Parser) -> bool:
            match = _LOCAL_ASSIGNMENT.match(code, tokens.position)
            if match:
                tokens.move(match.end(), "=")
                growth, value = self.scope.growth, reader.sum()
                length = tokens.previous_end - match.end() + self.scope.growth - growth
                name = self.build(start, self.names.value, match[1])
                if reader is inner and name not in inner._locals and name in self.scope.assigned:
                    warning = f"{name} is not local to this {head}, but its new value is read so"
                    self.source.warn("global", match.start(), warning)
                inner._locals[name] = sized(value, length)
                inner.clear_caches()
            return bool(match)

        try:
            opening = self._open()
            self._expect("[")
            self._expect("{")
            while tokens.kind != "}":
                if not assign(self):
                    inner._locals[self.build(start, self.names.value, self._expect(NAME))] = None
                if tokens.kind != "}":
                    self._expect(",")
            self._expect("}")
            self._expect(",")
            while assign(inner):
                self._expect(";")
            value = inner.sum()
            self._close(opening)
        except ParseLimitError:
            raise
        except ParseError as error:
            raise self.program_error(start, repr(head)) from error
        is_returned = isinstance(value, AppliedUndef) and value.name == "Return"
        self._last_call = None
        return _as_list(value.args[0]) if is_returned and len(value.args) == 1 else value

    def _table(self) -> dict[Any, Any]:
        """Read Maple's ``table([...])`` as a dict, in which entries without a key count from 1."""
        entries = self._entries(self._open(), ())
        contents = entries[0] if entries else []
        if len(entries) > 1 or not isinstance(contents, (list, dict)):
            raise self.source.error(self.tokens.position, "a table must hold one list")
        if isinstance(contents, dict):
            return contents
        return {Integer(place): entry for place, entry in enumerate(contents, 1)}

    def _quoted(self, head: str, start: int) -> Expr:
        """Read Python's ``Symbol('x')``, ``Function('f')(x)`` or ``Float('0.1', precision=53)``."""
        self.tokens.advance()
        text = self._expect(STRING)[1:-1]
        if head != "Float":
            self._expect(")")
            if head == "Symbol":
                return Symbol(text)
            if self.tokens.kind != "(":
                raise self.expected("'('")
            arguments, self._last_call = self._arguments(), None
            return self.build(start, self.build(start, Function, text), *arguments)
        self._expect(",")
        keyword = self._expect(NAME)
        self._expect("=")
        bits = self._expect(NUMBER)
        self._expect(")")
        valid = bits.isdigit() and 1 <= float(bits) <= MAX_BITS and keyword == "precision"
        if not valid or not re.fullmatch(f"-?{NUMERAL}", text):
            raise self.source.error(start, "a Float is written as Float('0.1', precision=53)")
        value = self.build(start, read_number, text.lstrip("-"), self._exact, int(float(bits)))
        return -value if text[0] == "-" else value


def _has_combined_letters(call: WrittenCall) -> bool:
    """Whether this is an HPL with ``plus`` or ``minus``, whose value is a sum of functions."""
    name, arguments = call
    return name == "HPL" and any(x.has(*COMBINED_LETTERS) for x in arguments[:1])


def _as_list(value: Any) -> Any:
    """The value, with Python lists in place of SymPy's tuples."""
    return list(map(_as_list, value.args)) if type(value) is Tuple else value
