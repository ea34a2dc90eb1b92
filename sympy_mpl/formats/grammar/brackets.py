"""The grammar of what stands between brackets: groups, lists and arguments."""

import re
from typing import Any, NamedTuple

from sympy import Expr, Function, I, Tuple

from ...errors import ParseError
from ..construct.building import multiply
from ..construct.terms import add
from ..dialects import FORTRAN, MAPLE, MATHEMATICA, PYTHON, Dialect
from ..scope import Definition, Scope
from ..text import SourceText
from .arithmetic import ArithmeticParser, in_brackets
from .tokens import CLOSING, END

# A short entry of a list, and the comma or bracket after it. As with factors, one that was seen
# before is looked up by its text; longer ones are parsed each time.
_PLAIN_ENTRY = r"[^,()\[\]{}'\"]{0,40}"
_ENTRY = re.compile(
    rf"\s*({_PLAIN_ENTRY}(?:{in_brackets(2)}{_PLAIN_ENTRY}){{0,4}})([,)\]}}])"
).match
_MATHEMATICA_PROGRAMS = {
    "_": "a pattern, as in f[x__]",
    "#": "a pure function",
    "&": "a pure function",
    "/.": "a replacement",
    "/;": "a condition",
}
# The name and the arguments of a call, before it is evaluated.
WrittenCall = tuple[str, tuple[Any, ...]]


class Statement(NamedTuple):
    """A parsed statement or list entry: a value, with the `key` that it is assigned to, or None."""

    key: Any
    value: Any
    # The statement is code[position:end].
    position: int
    end: int
    # Of a key that is a call.
    call: WrittenCall | None = None
    definition: Definition | None = None
    # The most digits that a call such as ``N[x, 40]`` in it asks for.
    digits: int | None = None


class BracketParser(ArithmeticParser):
    """The parser of groups, lists and arguments. A subclass reads each value or rule in them."""

    def __init__(self, source: SourceText, dialect: Dialect, scope: Scope) -> None:
        super().__init__(source, dialect, scope)
        self._program_syntax = re.compile(dialect.program_syntax)
        self._known_entries: dict[str, Expr] = {}

    def expected(self, wanted: str) -> ParseError:
        tokens = self.tokens
        found = repr(tokens.text[:30]) if tokens.text else tokens.kind
        cause = f"expected {wanted}, found {found} (read as {self.dialect.title})"
        if self.dialect is MATHEMATICA and tokens.kind in _MATHEMATICA_PROGRAMS:
            return self.program_error(
                tokens.position, f"{found} ({_MATHEMATICA_PROGRAMS[tokens.kind]})"
            )
        if program := self._program_syntax.match(self.source.code, tokens.position):
            return self.program_error(tokens.position, repr(program[0]))
        return self.source.error(tokens.position, cause)

    def program_error(self, position: int, what: str) -> ParseError:
        """The error for a construct of a programming language, such as a loop."""
        return self.source.error(
            position, f"{what} belongs to a program; only expressions can be read"
        )

    def _statement(self, operators: tuple[str, ...]) -> Statement:
        """Read a value, or an assignment or rule if one of these operators follows it."""
        raise NotImplementedError

    def _in_round_brackets(self) -> Any:
        """Read a group in round brackets, a Python tuple, or a Fortran complex number."""
        tokens, start = self.tokens, self._open()
        tokens.advance()
        entries = [] if tokens.kind == ")" else [self.summands()]
        is_list = tokens.kind == "," or not entries
        if is_list and entries:
            entries[0] = self._built(entries[0], start)
            entries += self._entries(start, ())
        else:
            self._close(start)
        if not is_list:
            return entries[0]
        if self.dialect is FORTRAN and len(entries) == 2:
            return self.build(start, lambda x, y: add([x, multiply([I, y])]), *entries)
        if self.dialect is not PYTHON and not (self.dialect is MAPLE and tokens.kind == "="):
            raise self.source.error(start, "round brackets must hold one expression")
        return entries

    def _arguments(self) -> tuple[Any, ...]:
        """Read the bracketed arguments of a call, as SymPy objects."""
        start = self.tokens.position
        entries = self._entries(self._open(), () if self.dialect is PYTHON else self.dialect.rules)
        return tuple([x if isinstance(x, Expr) else self._as_argument(x, start) for x in entries])

    def _as_argument(self, value: Any, start: int) -> Any:
        """A parsed value as a SymPy object: a Tuple for a list, ``Rule(a, b)`` for ``a -> b``."""
        if type(value) is Statement:
            return Function("Rule")(value.key, self._as_argument(value.value, start))
        if isinstance(value, dict):
            value = [Statement(key, entry, start, start) for key, entry in value.items()]
        if isinstance(value, list):
            return Tuple(*[self._as_argument(entry, start) for entry in value], sympify=False)
        return value

    def _entries(self, opening: int, rules: tuple[str, ...]) -> list[Any]:
        """Read list entries up to and including the bracket that closes the one at `opening`.

        The current token is that bracket or a comma. An entry with one of the operators `rules`
        gives a Statement.
        """
        tokens, code, known = self.tokens, self.source.code, self._known_entries
        entries: list[Any] = []
        closing, position = CLOSING[code[opening]], tokens.end
        while True:
            match = _ENTRY(code, position)
            value = known.get(match[1]) if match else None
            if match and value is not None:
                entries.append(value)
                if match[2] == ",":
                    position = match.end()
                    continue
                tokens.move(match.start(2))
                break
            tokens.move(position, ",")
            may_be_empty = position == opening + 1 or self.dialect is PYTHON
            if tokens.kind == END or (tokens.kind == closing and may_be_empty):
                break
            growth, entry = self.scope.growth, self._statement(rules)
            entries.append(entry if entry.key is not None else entry.value)
            is_constant = growth == self.scope.growth and isinstance(entries[-1], Expr)
            if match and is_constant and tokens.position == match.start(2):
                known[match[1]] = entry.value
            if tokens.kind != ",":
                break
            position = tokens.end
        self._close(opening)
        return entries

    def _open(self) -> int:
        """Count the current token as an open bracket, and return its position."""
        self.tokens.depth += 1
        return self.tokens.position

    def _close(self, opening: int) -> None:
        """Move past the bracket that closes the one at `opening`, which must stand here."""
        tokens, bracket = self.tokens, self.source.code[opening]
        if tokens.kind == END:
            raise self.source.error(opening, f"this {bracket!r} is never closed")
        if tokens.kind != CLOSING[bracket]:
            opened = f"the {bracket!r} at {self.source.place(opening)}"
            raise self.expected(f"an operator, ',' or the {CLOSING[bracket]!r} for {opened}")
        tokens.depth -= 1
        tokens.advance()

    def _expect(self, kind: str) -> str:
        """Move past the current token, which must be of this kind, and return its text."""
        if self.tokens.kind != kind:
            raise self.expected(kind if len(kind) > 1 else repr(kind))
        return self.tokens.advance()
