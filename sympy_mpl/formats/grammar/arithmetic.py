"""The grammar of sums, products and powers, which all dialects share.

A long result repeats a few small pieces of text. Each is parsed once; after that, reading it takes
one match of a regular expression and one look-up.
"""

import re
from collections.abc import Callable
from typing import Any

import sympy
from sympy import Expr

from ...errors import ParseError, ParseLimitError, TooLargeError
from ..construct.building import apply, multiply, power
from ..construct.terms import Factor, ParsedTerm, TermCollector, reduced
from ..dialects import MATHEMATICA, Dialect
from ..limits import MAX_BITS, MAX_NESTING
from ..scope import Scope
from ..text import SourceText
from .fortran_types import FortranTypes
from .tokens import LINE_END, NAME, NUMBER, Tokens

_PLAIN = r"[^()\[\]{}'\"]"


def in_brackets(depth: int) -> str:
    """A regular expression for short text in brackets, with more of them up to this depth."""
    inner = f"(?:{in_brackets(depth - 1)}{_PLAIN}{{0,99}}){{0,12}}" if depth > 1 else ""
    return rf"[(\[{{]{_PLAIN}{{0,99}}{inner}[)\]}}]"


# An operator, signs, and if it is short the factor after them, such as 17, Log[y] or (1 - y)^2.
# The bounds on lengths keep a failed match quick; longer factors are read token by token.
_STEP = re.compile(
    r"(\s*)(\+|-(?!>)|\*(?!\*)|/(?![/;]|\.\D)|)\s*((?:(?:\+|-(?!>))\s*)*)"
    rf"(?:((?:[\w.`$\\]{{1,99}}(?:{in_brackets(4)})?|\([^()]{{1,60}}\))"
    r"(?:(?:\^|\*\*)(?:-?[0-9]{1,9}|\([-0-9/]{1,9}\)))?)"
    r"(?=\s*(?:[+/,;)\]}]|-(?!>)|\*(?![*^]))|\s+\w)|)"
).match


class ArithmeticParser:
    """The parser of sums, products, powers and factorials. A subclass reads their operands.

    A value is a SymPy expression, or a Python list or dict.
    """

    def __init__(self, source: SourceText, dialect: Dialect, scope: Scope) -> None:
        self.source, self.dialect, self.scope = source, dialect, scope
        self.tokens = Tokens(source.code, dialect)
        self.terms = TermCollector()
        self._known_factors: dict[str, ParsedTerm] = {}
        self._depth = 0
        # Only Fortran has types, and an arithmetic of its own for integers.
        self.types: FortranTypes | None = None

    def sum(self) -> Any:
        """Read one value from the current token on."""
        start = self.tokens.position
        return self._built(self.summands(), start)

    def summands(self) -> Any:
        """Read a sum as its unbuilt `Summands`; or a list or a dict, if one stands here."""
        tokens, code, known = self.tokens, self.source.code, self._known_factors
        terms, types = Summands(), self.types
        start = term_start = position = tokens.position
        # The term being read is p/q times these factors.
        p = q = 1
        factors: list[Factor] = []
        # One round reads an operator and a factor. This is the hot loop: it avoids calls.
        while True:
            match = _STEP(code, position)
            assert match is not None
            gap, operator, signs, text = match.groups()
            if position == start:
                if operator in ("*", "/"):
                    raise self.expected("an expression")
            elif not operator or (operator == "-" and not tokens.depth and "\n" in gap):
                # The end of the sum, a product without '*', or a minus that starts a line.
                tokens.move(position)
                is_product = self.dialect is MATHEMATICA and tokens.kind in (NUMBER, NAME, "(")
                if tokens.kind == LINE_END:
                    if operator or not self._product_goes_on(position):
                        break
                elif not (operator or is_product):
                    break
            if operator == "+" or operator == "-":
                if position != start:
                    terms.append((p, q, tuple(factors)))
                    term_start = position
                p, q, factors = (1 if operator == "+" else -1), 1, []
            if signs and signs.count("-") % 2:
                p = -p
            term = known.get(text)
            if term is not None:
                position = match.end()
            elif text and text.isdigit() and text.isascii():
                term, position = (int(text), 1, ()), match.end()
            else:
                term = self._new_factor(match.end(3), text)
                if type(term) is not tuple:
                    # A list or a dict, which must stand alone.
                    if position == start and p == 1 and tokens.kind not in ("+", "-", "*", "/"):
                        return term
                    raise self.source.error(term_start, "a list cannot take part in arithmetic")
                position = tokens.previous_end
            if operator != "/":
                p, q = p * term[0], q * term[1]
                factors += term[2]
            elif term[0] and not term[2]:
                p, q = p * term[1], q * term[0]
            else:
                term = self.build(match.start(2), self.terms.inverse, term)
                p, q = p * term[0], q * term[1]
                factors += term[2]
            if p.bit_length() > MAX_BITS or q.bit_length() > MAX_BITS:
                p, q = self.build(match.start(2), reduced, p, q)
            if operator == "/" and types and types.is_integer(term_start, position):
                quotient = self.build(term_start, self.terms.total, [(p, q, tuple(factors))])
                quotient = self.build(term_start, types.rounded, quotient, term_start, position)
                p, q, rest = self.terms.term(quotient)
                factors = list(rest)
        terms.append((p, q, tuple(factors)))
        return terms

    def build(self, position: int, operation: Callable[..., Any], *args: Any) -> Any:
        """Call ``operation(*args)``, and turn any error into a ParseError at this position."""
        try:
            return operation(*args)
        except RecursionError:
            raise
        except Exception as error:
            # SymPy's constructors and the functions in `names` may raise anything.
            cause = " ".join(str(error).split())
            if not isinstance(error, (ValueError, TypeError)):
                cause = f"SymPy cannot construct this ({type(error).__name__}: {cause})"
            kind = ParseLimitError if isinstance(error, TooLargeError) else ParseError
            raise self.source.error(position, cause, kind) from error

    def expected(self, wanted: str) -> ParseError:
        """The error for finding the current token in place of what is `wanted`."""
        raise NotImplementedError

    def nesting_error(self, position: int) -> ParseError:
        """The error for brackets, powers or indices that are nested too deeply."""
        cause = f"nesting is past the limit of {MAX_NESTING}"
        return self.source.error(position, cause, ParseLimitError)

    def _product_goes_on(self, end: int) -> bool:
        """Whether the line after the operand that stops at `end` holds its next factor."""
        raise NotImplementedError

    def _atom(self) -> Any:
        """Read an operand: an expression, a list, a dict, or the `Summands` in round brackets."""
        raise NotImplementedError

    def _new_factor(self, start: int, text: str | None) -> Any:
        """Parse the factor at position `start`, as (numerator, denominator, other factors).

        A list or a dict that stands there is returned as it is.

        The term is cached if the factor proves to be exactly `text`, and no name in it was
        substituted.
        """
        self.tokens.move(start, "*")
        growth, value = self.scope.growth, self._factor()
        if type(value) is Summands:
            term = self.build(start, self.terms.bracketed, value)
        elif isinstance(value, Expr):
            term = self.build(start, self.terms.term, value)
        else:
            return value
        is_whole = text and self.tokens.previous_end == start + len(text)
        # A product in brackets seldom comes twice.
        if text and is_whole and growth == self.scope.growth and len(term[2]) < 2:
            self._known_factors[text] = term
        return term

    def _factor(self) -> Any:
        """Read an operand, with any factorial sign and exponent after it."""
        tokens = self.tokens
        self._depth += 1
        if self._depth > MAX_NESTING + 1:
            raise self.nesting_error(tokens.position)
        start = tokens.position
        value, position = self._atom(), tokens.position
        if tokens.kind == "!":
            tokens.advance()
            value = self.build(position, apply, sympy.factorial, self._scalar(value, position))
        if tokens.kind in self.dialect.powers:
            position, is_negative = tokens.position, False
            tokens.advance()
            while tokens.kind in ("+", "-"):
                is_negative ^= tokens.advance() == "-"
            base, exponent = self._scalar(value, position), self._scalar(self._factor(), position)
            if is_negative:
                exponent = self.build(position, self._negated, exponent)
            value = self.build(position, power, base, exponent)
            is_natural = exponent.is_Integer and exponent.p >= 0
            if self.types and not is_natural and self.types.is_integer(start, tokens.previous_end):
                value = self.build(start, self.types.rounded, value, start, tokens.previous_end)
        self._depth -= 1
        return value

    def _negated(self, value: Expr) -> Expr:
        return self.terms.total([self.terms.term(multiply([sympy.S.NegativeOne, value]))])

    def _built(self, value: Any, position: int) -> Any:
        """The value, as a SymPy sum if it is still `Summands`."""
        return self.build(position, self.terms.total, value) if type(value) is Summands else value

    def _scalar(self, value: Any, position: int) -> Expr:
        """The value as a SymPy expression. Refuses a list or a dict."""
        value = self._built(value, position)
        if not isinstance(value, Expr):
            raise self.source.error(position, "a list cannot take part in arithmetic")
        return value


class Summands(list[ParsedTerm]):
    """The terms of a sum that is not yet built."""
