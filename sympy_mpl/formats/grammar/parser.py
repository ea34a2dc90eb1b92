"""The grammar of names, calls and assignments, by recursive descent."""

import copy
import re
from collections.abc import Mapping
from typing import Any

from sympy import Expr, Function, Integer, Symbol, Tuple
from sympy.core.function import AppliedUndef

from ..ambiguities import doubt_exponents
from ..construct.building import as_written
from ..detection import detect
from ..dialects import DIALECTS, FORM, FORTRAN, MAPLE, MATHEMATICA, PYTHON, dialect_named
from ..limits import MAX_BITS, MAX_NESTING
from ..names import Names, plain_name
from ..numerals import NUMBER as NUMERAL
from ..numerals import read_number
from ..scope import Bound, Definition, Scope, bound
from ..text import Source, plain_text
from .brackets import Brackets, Statement
from .tokens import CLOSING, NAME, NUMBER, STRING

# As C and Fortran write them; 2d-4 is a product.
_FOREIGN_EXPONENT = re.compile(r"(?:[0-9.]+[eE]|[0-9]*\.[0-9]*[dD])[-+]?[0-9]")
# Nobody writes the factor 1.
_FORTRAN_EXPONENT = re.compile(r"1[dD][-+]?[0-9]")
_FUNCTION_NAMES = {
    name
    for dialect in DIALECTS.values()
    for name in dialect.functions
    if len(name) > 1 and dialect not in (FORM, FORTRAN)
}
_INDEX = rf"\s*(?:-?[0-9]+|{MATHEMATICA.identifier})\s*"
_SUBSCRIPT = re.compile(rf"\[({_INDEX}(?:,{_INDEX})+)\]")
_PATTERN = {
    MATHEMATICA: re.compile(r"_(?:\s*\?\s*(?:NumericQ|NumberQ))?(?=\s*[-+*/^,)\]}])"),
    FORM: re.compile(r"\?(?=\s*[-+*/^,)=])"),
}
_LOCAL_ASSIGNMENT = re.compile(rf"({MATHEMATICA.identifier})\s*=(?!=)")
_MAPLE_ARROW = re.compile(r"(?:(\w+)|\((\s*\w+\s*(?:,\s*\w+\s*)*)\))\s*->")


class Parser(Brackets):
    """Reads a text once, building SymPy objects as it goes."""

    def __init__(
        self,
        text: str,
        dialect: str | None,
        meanings: Mapping[Any, Any] | None = None,
        exact: bool = False,
    ) -> None:
        text = plain_text(text)
        found = detect(text) if dialect is None else dialect_named(dialect)
        source = Source(text, found.comment, found.layout)
        if found is FORTRAN and dialect is None:
            doubt_exponents(source)
        super().__init__(source, found, Scope({}, len(text)))
        self.names = Names(source, found, dialect is None, meanings or {})
        self._exact = exact
        # The local names of a definition or a Module; None until they have a value.
        self._locals: dict[Expr, Bound | None] = {}
        # The patterns, such as x_, that have not yet proved to be on a left side.
        self._patterns: list[tuple[Expr, int]] = []
        self._last_name: tuple[int, int, Any] = (-1, -1, None)
        self._last_call: tuple[str, tuple[Any, ...]] | None = None

    def forget_pieces(self) -> None:
        """To be called when a name changes its value."""
        self._known_factors, self._known_entries = {}, {}

    def restart(self, position: int) -> None:
        """Go to the start of a statement, whatever state an error has left."""
        self._depth = self.tokens.depth = self.scope.growth = 0
        self._patterns.clear()
        self.tokens.move(position, self.dialect.terminators[0])

    def with_locals(
        self, values: Mapping[Expr, Bound | None], start: int | None = None
    ) -> "Parser":
        """A parser that knows these local names; with `start`, only these and at that place."""
        inner = copy.copy(self)
        inner.forget_pieces()
        inner._locals = {**(self._locals if start is None else {}), **values}
        if start is not None:
            inner.tokens = copy.copy(self.tokens)
            inner.tokens.depth = 0
            inner.tokens.move(start, "=")
        return inner

    def applied(self, definition: Definition, values: dict[Expr, Any], length: int) -> Any:
        """The right side of a definition, with values of this length for its parameters."""
        self.build(definition.start, self.scope.grow, definition.end - definition.start)
        local = {name: bound(_as_list(value), length) for name, value in values.items()}
        inner = self.with_locals({**dict(definition.fixed), **local}, definition.start)
        inner.tokens.assigning = True
        return inner.sum()

    def statement(self) -> Statement:
        """A whole statement, which must then end."""
        statement = self._statement(self.dialect.assignments + self.dialect.rules)
        if self._patterns:
            cause = "a pattern belongs to a program, unless it is on the left of a definition"
            raise self.source.error(self._patterns[0][1], cause)
        return statement

    def enter(self, statement: Statement, values: dict[Any, Any]) -> None:
        """Put an assignment or a rule into a dict."""
        key, value = statement[:2]
        if values.setdefault(key, value) == value:
            return
        # H[0, 1, 1] and Zeta[2] are two keys, though they simplify alike.
        if statement.call:
            key = self._unsimplified(statement.call, statement.position)
        if values.setdefault(key, value) != value:
            raise self.source.error(statement.position, f"{key} is given a second, different value")

    def _statement(self, operators: tuple[str, ...]) -> Statement:
        tokens, code = self.tokens, self.source.code
        start, patterns = tokens.position, len(self._patterns)
        key = self._finished(self.summands(), start)
        if tokens.kind not in operators:
            return Statement(None, key, start, tokens.previous_end)
        call, is_name = None, self._last_name[:2] == (start, tokens.previous_end)
        if is_name:
            key, call = self._last_name[2], self._last_call
        if call and getattr(key, "is_Atom", False):
            key = self._unsimplified(call, start)
        # In a list, a rule may also be for a number, a constant or a list of indices.
        is_literal = is_name or re.fullmatch(r"[-\s0-9()]+", code[start : tokens.previous_end][:99])
        if isinstance(key, list) and tokens.depth:
            key = self._as_argument(key, start)
        elif not isinstance(key, Expr) or (
            key.is_Atom and not key.is_Symbol and not (tokens.depth and is_literal)
        ):
            raise self.source.error(start, "only a name or a function can be given a value")
        parameters = tuple(name for name, _ in self._patterns[patterns:])
        del self._patterns[patterns:]
        operator = tokens.advance()
        arrow = (
            self.dialect is MAPLE and operator == ":=" and _MAPLE_ARROW.match(code, tokens.position)
        )
        if arrow and isinstance(key, Symbol):
            parameters = tuple(Symbol(x.strip()) for x in (arrow[1] or arrow[2]).split(","))
            key = Function(key.name)(*parameters)
            tokens.move(arrow.end(), "->")
        body, inner = tokens.position, self
        if any(name in self.scope.assigned or name in self._locals for name in parameters):
            inner = self.with_locals({x: Bound(self.scope.given.get(x, x), 1) for x in parameters})
        # The value of an assignment may be one rule.
        rules = (
            () if operator in self.dialect.rules or self.dialect is PYTHON else self.dialect.rules
        )
        right = inner._statement(rules)
        value = right.value if right.key is None else {right.key: right.value}
        is_definition = parameters and isinstance(key, AppliedUndef) and not tokens.depth
        definition = Definition(key, parameters, body, right.end) if is_definition else None
        if definition and operator == "=" and self.dialect is MATHEMATICA:
            definition = definition._replace(fixed=self.scope.values_in(code[body : right.end]))
        return Statement(key, value, start, right.end, call, definition)

    def _unsimplified(self, call: tuple[str, tuple[Any, ...]], position: int) -> Any:
        with as_written():
            return self.build(position, self.names.build, *call, position)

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
                doubt = "1d-3 is read as the difference d - 3; for a power of ten, write 1*^-3"
                self.source.warn("exponent", start, doubt)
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
        """What the scope has for a name or a call, which was read from `start` on."""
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
            known = scope.assigned.get(value)
        if known is not None:
            self.build(start, scope.grow, known.length)
            return known.value
        found = scope.definitions and not self._patterns and scope.definition_of(value)
        # A left side is followed by its operator.
        if not found or self.tokens.kind in self.dialect.assignments:
            return value
        return self.applied(*found, self.tokens.previous_end - start + scope.growth - growth)

    def _collected(self, entries: list[Any]) -> Any:
        """A dict if the entries are rules; else a list, in which each rule is a dict."""
        if not entries or not all(type(entry) is Statement for entry in entries):
            return [{x.key: x.value} if type(x) is Statement else x for x in entries]
        values: dict[Any, Any] = {}
        for rule in entries:
            self.enter(rule, values)
        return values

    def _named(self) -> Any:
        tokens, names, code, dialect = self.tokens, self.names, self.source.code, self.dialect
        start, end, name = tokens.position, tokens.end, tokens.advance()
        if "`" in name:
            name = names.without_context(name)
        program = self._program.match(code, start)
        if program and name not in names.meanings:
            if name in ("Module", "With"):
                return self._module(name, start)
            raise self.program_error(start, repr(program[0]))
        is_marked = tokens.kind in ("_", "?") and dialect in _PATTERN
        if (
            is_marked
            and name not in names.constants
            and (mark := _PATTERN[dialect].match(code, end))
        ):
            tokens.move(mark.end())
            self._patterns.append((self.build(start, names.value, name), start))
            self.scope.growth += 1
            return self._patterns[-1][0]
        if tokens.kind == "(" and name not in names.meanings:
            if dialect is PYTHON and name in ("Symbol", "Function", "Float"):
                return self._quoted(name, start)
            if dialect is MAPLE and name == "table" and re.compile(r"\(\s*[\[{)]").match(code, end):
                return self._table()
        if name == "Subscript" and dialect is MATHEMATICA and name not in names.meanings:
            name = self._subscripted(end, start)
        while tokens.kind == "[":
            arguments = self._arguments()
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
                raise self.source.error(start, f"nesting is past the limit of {MAX_NESTING}")
        if tokens.kind == dialect.call:
            return self._call(name, self._arguments(), start)
        if name in _FUNCTION_NAMES and code.startswith("(", end) and dialect is MATHEMATICA:
            cause = f"Mathematica takes {name}(...) for a product; write a '*', or square brackets"
            raise self.source.error(start, cause)
        return self.build(start, names.value, name)

    def _call(self, name: str, arguments: tuple[Any, ...], start: int) -> Any:
        self._last_call = name, arguments
        return _as_list(self.build(start, self.names.call, name, arguments, start))

    def _subscripted(self, end: int, start: int) -> str:
        """The name of the symbol ``Subscript[c, 1]``, whose parts are labels and take no values."""
        match = _SUBSCRIPT.match(self.source.code, end)
        if not match:
            return "Subscript"
        self.tokens.move(match.end())
        parts = self.build(start, plain_name, match[1]).split(",")
        for place, part in enumerate(parts if self._locals else ()):
            local = self._locals.get(Symbol(part))
            if place and local and getattr(local.value, "is_Integer", False):
                parts[place] = str(local.value)
        return f"Subscript[{','.join(parts)}]"

    def _module(self, head: str, start: int) -> Any:
        """A Module or With that only assigns values and then gives an expression."""
        tokens, code, inner = self.tokens, self.source.code, self.with_locals({})

        def assign(reader: Parser) -> bool:
            match = _LOCAL_ASSIGNMENT.match(code, tokens.position)
            if match:
                tokens.move(match.end(), "=")
                growth, value = self.scope.growth, reader.sum()
                length = tokens.previous_end - match.end() + self.scope.growth - growth
                inner._locals[self.names.value(match[1])] = bound(value, length)
                inner.forget_pieces()
            return bool(match)

        try:
            opening = self._open()
            self._take("[")
            self._take("{")
            while tokens.kind != "}":
                if not assign(self):
                    inner._locals[self.names.value(self._take(NAME))] = None
                if tokens.kind != "}":
                    self._take(",")
            self._take("}")
            self._take(",")
            while assign(inner):
                self._take(";")
            value = inner.sum()
            self._close(opening)
        except ValueError as error:
            raise self.program_error(start, repr(head)) from error
        is_returned = isinstance(value, AppliedUndef) and value.name == "Return"
        self._last_call = None
        return _as_list(value.args[0]) if is_returned and len(value.args) == 1 else value

    def _table(self) -> dict[Any, Any]:
        """Maple's ``table([...])``, which numbers entries without a key from 1."""
        entries = self._entries(self._open(), ())
        contents = entries[0] if entries else []
        if len(entries) > 1 or not isinstance(contents, (list, dict)):
            raise self.source.error(self.tokens.position, "a table must hold one list")
        if isinstance(contents, dict):
            return contents
        return {Integer(place): entry for place, entry in enumerate(contents, 1)}

    def _quoted(self, head: str, start: int) -> Expr:
        """Python's ``Symbol('x')``, ``Function('f')(x)`` and ``Float('0.1', precision=53)``."""
        self.tokens.advance()
        text = self._take(STRING)[1:-1]
        if head != "Float":
            self._take(")")
            if head == "Symbol":
                return Symbol(text)
            if self.tokens.kind != "(":
                raise self.expected("'('")
            arguments, self._last_call = self._arguments(), None
            return self.build(start, self.build(start, Function, text), *arguments)
        self._take(",")
        keyword = self._take(NAME)
        self._take("=")
        bits = self._take(NUMBER)
        self._take(")")
        valid = bits.isdigit() and 1 <= float(bits) <= MAX_BITS and keyword == "precision"
        if not valid or not re.fullmatch(f"-?{NUMERAL}", text):
            raise self.source.error(start, "a Float is written as Float('0.1', precision=53)")
        value = self.build(start, read_number, text.lstrip("-"), self._exact, int(float(bits)))
        return -value if text[0] == "-" else value


def _as_list(value: Any) -> Any:
    return list(map(_as_list, value.args)) if type(value) is Tuple else value
