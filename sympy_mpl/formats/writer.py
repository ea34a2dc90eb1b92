"""Writing expressions for other systems."""

import keyword
import re
from collections.abc import Iterable, Mapping
from typing import Any

import sympy
from sympy import Expr, Float, Mul
from sympy.core.function import AppliedUndef

from ..functions.arguments import as_scalar, is_list
from ..functions.base import Polylogarithm
from ..functions.harmonic import H
from ..functions.nielsen import S
from ..functions.polar import without_polar
from ..functions.printers.systems import NoSuchCall, system_call
from ..inputs.public import public
from ..numeric.libmp import prec_to_dps
from ..series.sommerfeld import Sommerfeld
from .dialects import FORM, FORTRAN, GINAC, MAPLE, MATHEMATICA, PYTHON, Dialect, dialect_named
from .grammar.tokens import CLOSING
from .names import FOREIGN_NAME
from .numerals import decimal_text, integer_text, read_number
from .vocabulary import BINARY, CONSTANTS, ELEMENTARY

# How tightly a piece of text binds. A leading minus makes it a sum.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_INDEXED = re.compile(r"([^\[]+)((?:\[-?\w+(?:,-?\w+)*\])*)")
_SQUARE_ROOT = {MATHEMATICA: "Sqrt", FORM: "sqrt_"}
_RESERVED = {
    PYTHON.name: {*keyword.kwlist, "Symbol", "Function", "Float"},
    GINAC.name: {"Digits", "FAIL", "quit", "exit"},
    MATHEMATICA.name: {"True", "False", "Null", "Degree"},
    MAPLE.name: {
        *("Digits", "FAIL", "true", "false", "and", "or", "not", "xor", "mod", "in", "to", "by"),
        *("od", "fi", "end", "from", "then", "else", "local", "next", "done", "quit", "stop"),
    },
}


@public
def export(expr: Any, dialect: str) -> str:
    """Write an expression in the syntax of another system.

    :param expr: an expression, or lists, matrices and dicts of them.
    :param dialect: ``"python"``, ``"ginac"``, ``"mathematica"``, ``"maple"`` or ``"form"``.
    :return: one line, which :func:`parse` reads back to the same value. For FORM, a dict gives
        declarations and a line for each entry.
    :raises ValueError: where the dialect has no way to say a part of `expr`.

    >>> from sympy import pi
    >>> from sympy.abc import x, y
    >>> from sympy_mpl import Li, export
    >>> export(pi * Li([2, 1], [x, y]), "ginac")
    'Pi*Li({2, 1}, {x, y})'
    >>> export(pi * Li([2, 1], [x, y]), "mathematica")
    'Pi*MultiplePolyLog[{2, 1}, {x, y}]'
    """
    found = dialect_named(dialect)
    if found is FORTRAN:
        raise ValueError("the Fortran dialect is read, but not written")
    return _FormWriter().whole(expr) if found is FORM else _Writer(found).whole(expr)


class _Writer:
    def __init__(self, dialect: Dialect) -> None:
        self.dialect = dialect
        self._column = dialect.column or 0
        self._constants = dialect.constants
        self._written: dict[Expr, tuple[str, int]] = {}

    def whole(self, value: Any) -> str:
        return self.entry(value)

    def entry(self, value: Any) -> str:
        """`value`, which is no part of a larger expression."""
        # No dialect has polar numbers, and a search for them would take as long as the writing.
        try:
            return self.text(value)
        except ValueError:
            if not isinstance(value, Expr) or (plain := without_polar(value)) == value:
                raise
        return self.text(plain)

    def text(self, value: Any, binding: int = _SUM) -> str:
        """`value`, in brackets unless it binds at least as tightly as `binding`."""
        if not isinstance(value, Expr) or value.is_Matrix:
            return self._other(value, binding)
        if value not in self._written:
            self._written[value] = self._expression(value)
        text, strength = self._written[value]
        return text if strength >= binding else f"({text})"

    def _other(self, value: Any, binding: int) -> str:
        """A collection, or a number that is not SymPy's."""
        if isinstance(value, (sympy.MatrixBase, sympy.NDimArray)):
            value = value.tolist()
        opening = self.dialect.lists[0]
        if isinstance(value, (Mapping, sympy.Dict)):
            rule = ": " if self.dialect is PYTHON else f" {self.dialect.rules[0]} "
            entries = (self.text(key) + rule + self.entry(entry) for key, entry in value.items())
            return _bracketed("{" if self.dialect is PYTHON else opening, entries)
        if is_list(value):
            return _bracketed(opening, map(self.entry, value))
        if isinstance(value, sympy.Basic):
            raise self._cannot_say(type(value).__name__)
        return self.text(as_scalar(value, "what is exported"), binding)

    def _expression(self, expr: Expr) -> tuple[str, int]:
        if expr in CONSTANTS:
            return self._constant(expr), _ATOM
        if expr.is_Add:
            first, *others = map(self.text, expr.args)
            return first + "".join(
                f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in others
            ), _SUM
        if _is_negative(expr):
            return "-" + self.text(-expr, _PRODUCT), _SUM
        if expr.is_Integer:
            return integer_text(expr.p), _ATOM
        if expr.is_Float:
            return self._float(expr), _ATOM
        if expr.is_Order:
            raise self._cannot_say(f"the order term {expr}; drop it with removeO()")
        if not expr.is_commutative and not expr.is_Function:
            raise self._cannot_say(f"{expr}, which does not commute")
        if expr.is_Rational or expr.is_Mul or _is_reciprocal(expr):
            return self._product(expr)
        if expr.is_Pow and expr.exp is sympy.S.Half:
            return self._call(_SQUARE_ROOT.get(self.dialect, "sqrt"), expr.base), _ATOM
        if expr.is_Pow:
            base, exponent = (self.text(part, _ATOM) for part in expr.args)
            return base + self.dialect.powers[0] + exponent, _POWER
        if isinstance(expr, Polylogarithm):
            return self._polylogarithm(expr)
        if isinstance(expr, Sommerfeld):
            return self._expression(expr.written_out())
        if isinstance(expr, sympy.dirichlet_eta) and len(expr.args) == 1:
            return "-" + self._function(sympy.polylog(*expr.args, -1, evaluate=False)), _SUM
        if isinstance(expr, sympy.Symbol):
            return self._name(expr), _ATOM
        return self._function(expr), _ATOM

    def _constant(self, constant: Expr) -> str:
        name = CONSTANTS[constant][self._column]
        if name is None and constant is sympy.E:
            return "exp(1)"
        if name is None and constant is sympy.GoldenRatio:
            return self.text(constant.rewrite(sympy.sqrt), _ATOM)
        if name is None:
            raise self._cannot_say(str(constant))
        return name

    def _float(self, value: Float) -> str:
        text, suffices = decimal_text(value)
        if self.dialect is MATHEMATICA:
            digits, _, exponent = text.partition("e")
            mark = "" if suffices else "`"
            if value._prec != 53:
                mark = f"`{prec_to_dps(value._prec)}"
            return digits + mark + (f"*^{int(exponent)}" if exponent else "")
        if self.dialect is PYTHON and not suffices:
            return f"Float('{text}', precision={value._prec})"
        return text

    def _product(self, expr: Expr) -> tuple[str, int]:
        sign, above, below = "", [], []
        for factor in Mul.make_args(expr):
            if _is_negative(factor):
                sign, factor = "" if sign else "-", -factor
            if factor.is_Rational:
                above += [integer_text(factor.p)] * (factor.p != 1)
                below += [integer_text(factor.q)] * (factor.q != 1)
            elif _is_reciprocal(factor):
                inverse = sympy.Pow(factor.base, -factor.exp, evaluate=False)
                below.append(self.text(factor.base if factor.exp == -1 else inverse, _POWER))
            else:
                above.append(self.text(factor, _POWER))
        # On reading 1/(2*(x + y)), SymPy would multiply the denominator out.
        if len(below) > 2 or (len(below) == 2 and below[1][0] != "("):
            below = [f"({'*'.join(below)})"]
        return sign + "/".join(["*".join(above) or "1", *below]), _SUM if sign else _PRODUCT

    def _polylogarithm(self, f: Polylogarithm) -> tuple[str, int]:
        if self.dialect not in (MATHEMATICA, MAPLE):
            return self._call(f.func.__name__, *f.args), _ATOM
        try:
            call = system_call(f, "mathematica" if self.dialect is MATHEMATICA else "maple")
        except NoSuchCall as error:
            raise self._cannot_say(str(error)) from None
        text = self._call(call.name, *call.arguments)
        return (text, _ATOM) if call.sign == 1 else ("-" + text, _SUM)

    def _function(self, f: Expr) -> str:
        if isinstance(f, AppliedUndef):
            return self._call(self._name(f), *f.args)
        if isinstance(f, sympy.polylog):
            return self._call(("polylog", "Li", "PolyLog", "polylog", "Li")[self._column], *f.args)
        if isinstance(f, sympy.atan2) and self.dialect is MATHEMATICA:
            return self._call("ArcTan", *f.args[::-1])
        names = (ELEMENTARY if len(f.args) == 1 else BINARY if len(f.args) == 2 else {}).get(f.func)
        name = names and names[self._column]
        if not name:
            raise self._cannot_say(f"this {type(f).__name__}")
        return self._call(name, *f.args)

    def _name(self, expr: Expr) -> str:
        """The name of a symbol or an undefined function, if it reads back as that."""
        dialect, name = self.dialect, expr.name
        if isinstance(expr, (sympy.Dummy, sympy.Wild)):
            raise self._cannot_say(f"the {type(expr).__name__} {expr}")
        if dialect is MATHEMATICA and re.fullmatch(r"Subscript\[[^\W_]+(,-?[^\W_]+)+\]", name):
            return name
        if (
            dialect in (MATHEMATICA, MAPLE)
            and expr.is_Symbol
            and re.fullmatch(r'"[^"\\\n]*"', name)
        ):
            return name
        parts = _INDEXED.fullmatch(name)
        stem, indices = parts.groups() if parts else ("", "")
        is_called = not expr.is_Symbol or bool(indices)
        if (
            re.fullmatch(dialect.identifier, stem)
            and all(c.isascii() or (c.isalpha() and dialect is not GINAC) for c in name)
            and "\\" not in name
            and stem not in _RESERVED[dialect.name]
            and not (stem in dialect.functions if is_called else stem in self._constants)
            and not (indices and stem + "[]" in dialect.functions)
            and not re.search(dialect.program, name + dialect.call * is_called)
            and not (indices and dialect in (PYTHON, GINAC))
            and not (dialect is MATHEMATICA and re.search(r"[^-0-9,\[\]]", indices))
        ):
            return name
        if dialect is PYTHON and re.fullmatch(r"[^'\\#\n]{1,999}", name):
            return f"{'Symbol' if expr.is_Symbol else 'Function'}('{name}')"
        raise self._cannot_say(f"the name {name!r}; rename it")

    def _call(self, name: str, *args: Any) -> str:
        return name + _bracketed(self.dialect.call, map(self.text, args))

    def _cannot_say(self, what: str) -> ValueError:
        return ValueError(f"the {self.dialect.title} dialect cannot express {what}")


class _FormWriter(_Writer):
    """FORM has neither lists nor decimals, and wants each name declared."""

    def __init__(self) -> None:
        super().__init__(FORM)
        self._symbols: set[str] = set()
        self._functions: set[str] = set()
        self._has_z1 = False

    def whole(self, value: Any) -> str:
        is_dict = isinstance(value, (Mapping, sympy.Dict))
        parts = [part for item in value.items() for part in item] if is_dict else [value]
        if any(is_list(x) or isinstance(x, (Mapping, sympy.Dict, sympy.MatrixBase)) for x in parts):
            raise self._cannot_say("a list; export a dict of expressions, or each one alone")
        self._has_z1 = any(isinstance(x, Expr) and x.has(sympy.Symbol("z1")) for x in parts)
        text = self._statements(value) if is_dict else self.entry(value)
        for name in sorted(self._symbols & self._functions):
            raise self._cannot_say(f"the name {name!r} for both a symbol and a function; rename it")
        return text

    def _statements(self, value: Any) -> str:
        # An expression is known to the statements after it, so it needs no declaration.
        defined, lines = set(), []
        for key, entry in value.items():
            right = self.entry(entry)
            is_name = isinstance(key, sympy.Symbol)
            left = self._form_name(key) if is_name else self.text(key)
            is_new = is_name and left not in self._symbols
            defined |= {left} if is_new else set()
            lines.append(f"{'Local' if is_new else 'id'} {left} = {right};")
        declared = (("Symbols", self._symbols - defined), ("CFunctions", self._functions))
        head = [f"{kind} {', '.join(sorted(names))};" for kind, names in declared if names]
        return "\n".join(head + lines)

    def _other(self, value: Any, binding: int) -> str:
        return self._call("R", *value) if is_list(value) else super()._other(value, binding)

    def _expression(self, expr: Expr) -> tuple[str, int]:
        if isinstance(expr, sympy.zeta) and expr == self._constants.get(f"z{expr.args[0]}"):
            # Beside z1, z3 would read back as a symbol.
            name = f"z{expr.args[0]}"
            self._symbols |= set() if self._has_z1 else {name}
            return self._call("zeta", *expr.args) if self._has_z1 else name, _ATOM
        if isinstance(expr, S):
            n, p, x = expr.args
            if not (n.is_Integer and p.is_Integer):
                raise self._cannot_say(f"{expr}, whose indices are symbols")
            return self._polylogarithm(H([n + 1] + [1] * (p.p - 1), x, evaluate=False))
        return super()._expression(expr)

    def _float(self, value: Float) -> str:
        return self.text(read_number(decimal_text(value)[0], exact=True), _ATOM)

    def _name(self, expr: Expr) -> str:
        name = self._form_name(expr)
        self._symbols |= {name} if expr.is_Symbol else set()
        return name

    def _form_name(self, expr: Expr) -> str:
        name = expr.name
        if FOREIGN_NAME.fullmatch(name):
            name = f"[{name}]"
        is_plain = re.fullmatch("[A-Za-z][A-Za-z0-9]*", name) or (
            re.fullmatch(FORM.identifier, name) and re.fullmatch(r"\[[!-~]+\]", name)
        )
        is_z = self._has_z1 and re.fullmatch(r"z\d+", name)
        is_taken = name in (self._constants if expr.is_Symbol else FORM.functions) and not is_z
        if (
            not is_plain
            or is_taken
            or re.search("[;`'\"]", name)
            or isinstance(expr, (sympy.Dummy, sympy.Wild))
        ):
            raise self._cannot_say(f"the name {expr.name!r}; rename it")
        return name

    def _call(self, name: str, *args: Any) -> str:
        self._functions |= set() if name.endswith("_") else {name}
        return super()._call(name, *args)


def _bracketed(opening: str, entries: Iterable[str]) -> str:
    return opening + ", ".join(entries) + CLOSING[opening]


def _is_negative(expr: Expr) -> bool:
    return expr.p < 0 if expr.is_Rational else expr.is_Number and expr.is_extended_negative


def _is_reciprocal(expr: Expr) -> bool:
    return expr.is_Pow and expr.exp.is_Rational and expr.exp.p < 0
