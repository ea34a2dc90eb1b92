"""The types of Fortran's names, and its arithmetic on integers.

A SymPy value does not tell 3 from 3d0, so the type of an expression is taken from its text.
"""

import copy
import re
from collections.abc import Callable
from typing import Any

import sympy
from sympy import Expr, Integer, Symbol
from sympy.core.function import AppliedUndef

from ..construct.building import apply, power
from ..construct.terms import add, product
from ..numerals import FORTRAN_NUMBER
from ..text import SourceText
from .fortran_syntax import TYPE, after_brackets, entries

_OPERAND = re.compile(rf"({FORTRAN_NUMBER})|([a-z][\w%]*)\s*(\(?)")
_INTEGER = re.compile(r"\d+(?:_\w+)?")
_IMPLICIT_RULE = re.compile(r"([a-z]+)(?:\*\d+|\([^()]*\)(?=\())?\(([-a-z,]+)\)")
# Intrinsic functions that give an integer, and those that give the type of their arguments.
_TO_INTEGER = {"int", "nint", "idint", "idnint", "ifix", "floor", "ceiling", "iabs", "isign"}
_GENERIC = {"abs", "mod", "modulo", "max", "min", "sign", "dim"}
_MAX_QUOTED = 40


class FortranTypes:
    """The declarations of one program unit, and the values of its integer variables.

    `is_real` tells the names that are real whatever their first letter, such as ``log``.
    """

    def __init__(self, source: SourceText, is_real: Callable[[str, bool], bool]) -> None:
        self._source, self._is_real = source, is_real
        # The first word of the type of each declared name, and of each first letter.
        self.declared: dict[str, str] = {}
        self.implicit = dict.fromkeys("ijklmn", "integer")
        self.arrays: set[str] = set()
        self.integers: dict[Expr, Expr] = {}
        # Without declarations, or with some in another file, a first letter is a mere hint.
        self.has_declarations = self.imports = False

    def inner(self) -> "FortranTypes":
        """The types at the start of a program unit inside this one."""
        inner = copy.copy(self)
        inner.declared, inner.implicit = dict(self.declared), dict(self.implicit)
        inner.arrays, inner.integers = set(self.arrays), dict(self.integers)
        inner.has_declarations = True
        return inner

    def declare(self, text: str) -> None:
        """Take note of a statement without effect, given without blanks."""
        kind = TYPE.match(text)
        if text.startswith(("use", "include", "#include")):
            self.imports = True
        elif text.startswith("implicitnone"):
            self.implicit = {}
        elif text.startswith("implicit"):
            self.has_declarations = True
            for word, ranges in _IMPLICIT_RULE.findall(text.removeprefix("implicit")):
                for span in filter(None, ranges.split(",")):
                    letters = map(chr, range(ord(span[0]), ord(span[-1]) + 1))
                    self.implicit |= dict.fromkeys(letters, word)
        elif kind or text.startswith(("dimension", "common")):
            self.has_declarations |= bool(kind)
            attributes, _, names = text.rpartition("::")
            if not attributes:
                names = (
                    text[kind.end() :] if kind else re.sub(r"^dimension|^common|/\w*/", ",", text)
                )
            for entry in entries(names):
                if name := re.match(r"([a-z]\w*)(\(?)", entry):
                    if kind:
                        self.declared[name[1]] = kind[1]
                    if name[2] or "dimension" in attributes:
                        self.arrays.add(name[1])

    def type_of(self, name: str) -> str:
        return self.declared.get(name) or self.implicit.get(name[0], "")

    def is_certain(self, name: str) -> bool:
        """Whether the text settles the type of this name."""
        return name in self.declared or (self.has_declarations and not self.imports)

    def is_integer(self, start: int, end: int) -> bool:
        """Whether the expression ``code[start:end]`` has the type integer."""
        code = self._source.code
        while operand := _OPERAND.search(code, start, end):
            number, name, bracket = operand.groups()
            start = operand.end()
            if number:
                if not _INTEGER.fullmatch(number):
                    return False
            elif not bracket or name not in _GENERIC or name in self.arrays:
                is_conversion = bracket and name in _TO_INTEGER
                is_other = self.type_of(name) != "integer" or self._is_real(name, bool(bracket))
                if is_other and not is_conversion:
                    return False
                start = after_brackets(code, start - 1) if bracket else start
        return True

    def resolved(self, value: Any) -> Any:
        """An integer expression with the known values of its variables put in."""
        if not self.integers or not isinstance(value, Expr) or value.is_Atom:
            return self.integers.get(value, value) if isinstance(value, Symbol) else value
        parts = list(map(self.resolved, value.args))
        if value.is_Add or value.is_Mul:
            return (add if value.is_Add else product)(parts)
        if value.is_Pow:
            return power(*parts)
        if isinstance(value, AppliedUndef):
            return self.integers.get(call := value.func(*parts), call)
        return apply(sympy.Abs, *parts) if isinstance(value, sympy.Abs) else value

    def rounded(self, value: Expr, start: int, end: int) -> Expr:
        """The quotient or power of integers ``code[start:end]``, whose exact value is given."""
        known, text = self.resolved(value), self._quoted(start, end)
        if known.is_Rational and not known.is_Integer:
            warning = (
                f"Fortran rounds a quotient of integers towards 0, so {text} is read as "
                f"{Integer(int(known))}; for a fraction, write one of them as a decimal"
            )
            self._source.warn("quotient", start, warning)
            return Integer(int(known))
        if not known.is_number and _may_be_fraction(known):
            text = text.lstrip("- ")
            warning = f"{text} is read as a fraction, but Fortran rounds a quotient of integers"
            self._source.warn("integer variable", start, warning)
        return value

    def assigned(self, key: Expr, name: str, value: Expr, start: int, end: int) -> Expr:
        """What the integer variable `name` holds after it is assigned ``code[start:end]``."""
        known = self.resolved(value)
        is_whole = known.is_Number and known.is_finite and not known % 1
        is_numeral = re.fullmatch(rf"[-+\s]*{FORTRAN_NUMBER}\s*", self._source.code[start:end])
        if not self.is_integer(start, end):
            is_rounded = self.is_certain(name) and known.is_Number and known.is_finite
            if is_rounded and not is_whole:
                value = known = Integer(int(known))
            if not self.is_certain(name):
                self.declared[name] = "real"
            if not (is_whole and is_numeral):
                reading = f"{key} is read as {value}" if is_rounded else "here nothing is rounded"
                warning = f"{name} is an integer in Fortran, unless it is declared real; {reading}"
                self._source.warn("integer assignment", start, warning)
        self.integers[key] = Integer(int(known)) if is_whole else known
        return value

    def _quoted(self, start: int, end: int) -> str:
        return self._source.code[start:end].strip("+ ")[:_MAX_QUOTED]


def _may_be_fraction(value: Expr) -> bool:
    """Whether an expression in integer variables has a denominator."""
    if value.is_Pow and value.base != -1 and value.exp.could_extract_minus_sign():
        return True
    return (value.is_Rational and value.q > 1) or any(map(_may_be_fraction, value.args))
