"""Writing expressions for other systems."""

import keyword
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import sympy
from sympy import Expr, Float, Mul
from sympy.core.function import AppliedUndef

from ..errors import UnsupportedError
from ..functions.arguments import as_scalar, is_list
from ..functions.base import Polylogarithm
from ..functions.goncharov import G
from ..functions.harmonic import H
from ..functions.harmonic_sum import HarmonicSum
from ..functions.nielsen import S
from ..functions.polar import without_polar
from ..functions.printers.systems import NoSuchCall, system_call
from ..inputs.public import public
from ..numeric.libmp import prec_to_dps
from ..series.sommerfeld import Sommerfeld
from .dialects import FORM, FORTRAN, GINAC, MAPLE, MATHEMATICA, PYTHON, Dialect, dialect_named
from .grammar.tokens import CLOSING
from .names import FOREIGN_NAME
from .numerals import DOUBLE_BITS, decimal_text, integer_text, read_number
from .vocabulary import (
    BINARY,
    CONSTANTS,
    ELEMENTARY,
    HYPERGEOMETRIC,
    UNDEFINED_IF_UNFIT,
    is_order_of_derivative,
)

# How tightly a piece of text binds. A leading minus makes it a sum.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_INDEXED = re.compile(r"([^\[]+)((?:\[-?\w+(?:,-?\w+)*\])*)")
_SQUARE_ROOT = {MATHEMATICA: "Sqrt", FORM: "sqrt_"}
_PASSED_THROUGH = {*UNDEFINED_IF_UNFIT, "SparseArray", "Hlog"}
# Keywords and built-in symbols, which cannot be the user's names.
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
    :raises UnsupportedError: where the dialect cannot express a part of `expr`.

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
        raise UnsupportedError("the Fortran dialect is read, but not written")
    return _FormWriter().whole(expr) if found is FORM else _Writer(found).whole(expr)


class _Writer:
    """Writes expressions in one dialect, and caches the text of each subexpression."""

    def __init__(self, dialect: Dialect) -> None:
        self.dialect = dialect
        self._column = dialect.column or 0
        self._constants = dialect.constants
        self._written: dict[Expr, tuple[str, int]] = {}

    def whole(self, value: Any) -> str:
        """The complete exported text for the user's expression, list or dict."""
        return self.entry(value)

    def entry(self, value: Any) -> str:
        """The text of a value that stands alone or in a list, without any polar numbers."""
        # No dialect has polar numbers. They are removed only after a failure, since a search for
        # them would take as long as the writing.
        try:
            return self.text(value)
        except UnsupportedError:
            if not isinstance(value, Expr) or (plain := without_polar(value)) == value:
                raise
        return self.text(plain)

    def text(self, value: Any, precedence: int = _SUM) -> str:
        """The text of a value, in brackets if it binds less tightly than `precedence`."""
        if not isinstance(value, Expr) or value.is_Matrix:
            return self._non_expression(value, precedence)
        if value not in self._written:
            self._written[value] = self._expression(value)
        text, own_precedence = self._written[value]
        return text if own_precedence >= precedence else f"({text})"

    def _non_expression(self, value: Any, precedence: int) -> str:
        """The text of a list, a matrix, a dict or a number that is not SymPy's."""
        if isinstance(value, (sympy.MatrixBase, sympy.NDimArray)):
            value = value.tolist()
        opening = self.dialect.lists[:1]
        if isinstance(value, (Mapping, sympy.Dict)):
            rule = ": " if self.dialect is PYTHON else f" {self.dialect.rules[0]} "
            entries = (self.text(key) + rule + self.entry(entry) for key, entry in value.items())
            return _bracketed("{" if self.dialect is PYTHON else opening, entries)
        if is_list(value):
            return _bracketed(opening, map(self.entry, value))
        if isinstance(value, sympy.Basic):
            raise self._unsupported(type(value).__name__)
        return self.text(as_scalar(value, "what is exported"), precedence)

    def _expression(self, expr: Expr) -> tuple[str, int]:
        """The text of an expression, and the precedence of its outermost operator."""
        if expr in CONSTANTS:
            return self._constant(expr), _ATOM
        if expr.is_Add:
            first, *others = map(self.text, expr.args)
            signed = (f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in others)
            return first + "".join(signed), _SUM
        if _is_negative(expr):
            return "-" + self.text(-expr, _PRODUCT), _SUM
        if expr.is_Integer:
            return integer_text(expr.p), _ATOM
        if expr.is_Float:
            return self._float(expr), _ATOM
        if expr.is_Order:
            raise self._unsupported(f"the order term {expr}; drop it with removeO()")
        if not expr.is_commutative and not expr.is_Function:
            raise self._unsupported(f"{expr}, which does not commute")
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
            raise self._unsupported(str(constant))
        return name

    def _float(self, value: Float) -> str:
        text, suffices = decimal_text(value)
        if self.dialect is MATHEMATICA:
            digits, _, exponent = text.partition("e")
            mark = "" if suffices else "`"
            if value._prec != DOUBLE_BITS:
                mark = f"`{prec_to_dps(value._prec)}"
            return digits + mark + (f"*^{int(exponent)}" if exponent else "")
        if self.dialect is PYTHON and not suffices:
            return f"Float('{text}', precision={value._prec})"
        return text

    def _product(self, expr: Expr) -> tuple[str, int]:
        """The text of a product, a fraction or a reciprocal, and its precedence."""
        sign, numerator, denominator = "", [], []
        for factor in Mul.make_args(expr):
            if _is_negative(factor):
                sign, factor = "" if sign else "-", -factor
            if factor.is_Rational:
                if factor.p != 1:
                    numerator.append(integer_text(factor.p))
                if factor.q != 1:
                    denominator.append(integer_text(factor.q))
            elif _is_reciprocal(factor):
                inverse = sympy.Pow(factor.base, -factor.exp, evaluate=False)
                denominator.append(self.text(factor.base if factor.exp == -1 else inverse, _POWER))
            else:
                numerator.append(self.text(factor, _POWER))
        # On reading 1/(2*(x + y)), SymPy would multiply the denominator out.
        if len(denominator) > 2 or (len(denominator) == 2 and denominator[1][0] != "("):
            denominator = [f"({'*'.join(denominator)})"]
        return sign + "/".join(
            ["*".join(numerator) or "1", *denominator]
        ), _SUM if sign else _PRODUCT

    def _polylogarithm(self, f: Polylogarithm) -> tuple[str, int]:
        """The text of a call of Li, S, H, G or zeta, and the precedence of its outermost operator.
        """
        if self.dialect is GINAC and isinstance(f, HarmonicSum):
            raise self._unsupported(f"the harmonic sum {f}")
        if self.dialect not in (MATHEMATICA, MAPLE):
            return self._call(f.func.__name__, *f.args), _ATOM
        try:
            call = system_call(f, "mathematica" if self.dialect is MATHEMATICA else "maple")
        except NoSuchCall as error:
            is_signed = isinstance(f, G) and len(f.args) == 3 and f.free_symbols
            raise self._unsupported(
                str(error) + (_removal_of_signs(f) if is_signed else "")
            ) from None
        text = self._call(call.name, *call.arguments)
        return (text, _ATOM) if call.sign == 1 else ("-" + text, _SUM)

    def _function(self, f: Expr) -> str:
        """The text of a call of SymPy's own or of an undefined function."""
        if isinstance(f, AppliedUndef):
            return self._call(self._name(f), *f.args)
        if isinstance(f, sympy.polylog):
            return self._call(("polylog", "Li", "PolyLog", "polylog", "Li")[self._column], *f.args)
        if isinstance(f, sympy.atan2) and self.dialect is MATHEMATICA:
            return self._call("ArcTan", *f.args[::-1])
        if isinstance(f, (sympy.Sum, sympy.Integral)):
            return self._over_ranges(f)
        is_gauss = isinstance(f, sympy.hyper) and (len(f.args[0]), len(f.args[1])) == (2, 1)
        if is_gauss and self.dialect is MATHEMATICA:
            return self._call("Hypergeometric2F1", *f.args[0], *f.args[1], f.argument)
        is_unusual = isinstance(f, sympy.polygamma) and not is_order_of_derivative(f.args[0])
        if is_unusual and self.dialect in (GINAC, MATHEMATICA):
            raise self._unsupported(f"polygamma of order {f.args[0]}")
        names = {1: ELEMENTARY, 2: BINARY}.get(len(f.args), {}).get(f.func)
        names = names or HYPERGEOMETRIC.get(f.func)
        name = names and names[self._column]
        if not name:
            raise self._unsupported(f"this {type(f).__name__}")
        return self._call(name, *f.args)

    def _over_ranges(self, f: sympy.Sum | sympy.Integral) -> str:
        """The text of a sum or an integral."""
        kind, sizes = type(f).__name__, {len(limit) for limit in f.limits}
        if self.dialect is PYTHON and sizes == {3}:
            return self._call(kind, *f.args)
        if self.dialect is not MATHEMATICA or sizes not in ({1}, {3}):
            raise self._unsupported(f"this {kind}")
        # To SymPy this is minus a sum, and to Mathematica it is empty.
        if kind == "Sum" and any((b - a + 1).is_extended_negative for _, a, b in f.limits):
            raise self._unsupported("a Sum whose range runs backwards")
        ranges = [limit if sizes == {3} else limit[0] for limit in reversed(f.limits)]
        return self._call("Sum" if kind == "Sum" else "Integrate", f.function, *ranges)

    def _name(self, expr: Expr) -> str:
        """The name of a symbol or undefined function. Refuses one that would be misread."""
        dialect, name = self.dialect, expr.name
        if isinstance(expr, (sympy.Dummy, sympy.Wild)):
            raise self._unsupported(f"the {type(expr).__name__} {expr}")
        if dialect is MATHEMATICA and re.fullmatch(r"Subscript\[[^\W_]+(,-?[^\W_]+)+\]", name):
            return name
        if (
            dialect in (MATHEMATICA, MAPLE)
            and expr.is_Symbol
            and re.fullmatch(r'"[^"\\\n]*"', name)
        ):
            return name
        # As under ``names={"Sum": None}``: the system's own function, with its own arguments.
        if not expr.is_Symbol and dialect is MATHEMATICA and name in _PASSED_THROUGH:
            return name
        if self._reads_back(name, expr.is_Symbol):
            return name
        if dialect is PYTHON and re.fullmatch(r"[^'\\#\n]{1,999}", name):
            return f"{'Symbol' if expr.is_Symbol else 'Function'}('{name}')"
        raise self._unsupported(f"the name {name!r}; rename it")

    def _reads_back(self, name: str, is_symbol: bool) -> bool:
        """Whether the dialect reads the bare name as a symbol or function of that name."""
        dialect, parts = self.dialect, _INDEXED.fullmatch(name)
        stem, indices = parts.groups() if parts else ("", "")
        is_called = not is_symbol or bool(indices)
        is_identifier = (
            re.fullmatch(dialect.identifier, stem)
            and all(c.isascii() or (c.isalpha() and dialect is not GINAC) for c in name)
            and "\\" not in name
        )
        if not is_identifier:
            return False
        is_taken = (
            stem in _RESERVED[dialect.name]
            or stem in (dialect.functions if is_called else self._constants)
            or (indices and stem + "[]" in dialect.functions)
            or re.search(dialect.program_syntax, name + (dialect.call if is_called else ""))
        )
        if is_taken or (indices and dialect in (PYTHON, GINAC)):
            return False
        # To Mathematica, an index that is a name would make this a call.
        return not (dialect is MATHEMATICA and re.search(r"[^-0-9,\[\]]", indices))

    def _call(self, name: str, *args: Any) -> str:
        return name + _bracketed(self.dialect.call, map(self.text, args))

    def _unsupported(self, what: str) -> UnsupportedError:
        """The error for something that the dialect cannot express."""
        return UnsupportedError(f"the {self.dialect.title} dialect cannot express {what}")


class _FormWriter(_Writer):
    """The writer for FORM, which has neither lists nor decimals and wants each name declared."""

    def __init__(self) -> None:
        super().__init__(FORM)
        self._symbols: set[str] = set()
        self._functions: set[str] = set()
        self._has_z1 = False

    def whole(self, value: Any) -> str:
        is_dict = isinstance(value, (Mapping, sympy.Dict))
        parts = [part for item in value.items() for part in item] if is_dict else [value]
        if any(is_list(x) or isinstance(x, (Mapping, sympy.Dict, sympy.MatrixBase)) for x in parts):
            raise self._unsupported("a list; export a dict of expressions, or each one alone")
        self._has_z1 = any(isinstance(x, Expr) and x.has(sympy.Symbol("z1")) for x in parts)
        text = self._statements(value) if is_dict else self.entry(value)
        if clashes := self._symbols & self._functions:
            what = f"the name {min(clashes)!r} for both a symbol and a function; rename it"
            raise self._unsupported(what)
        return text

    def _statements(self, value: Any) -> str:
        """FORM statements for a dict: declarations, then a Local or an id for each entry."""
        # An expression is known to the statements after it, so it needs no declaration.
        defined, definitions = set(), []
        replacements = dict(value.items())
        in_keys = {x for key in value if getattr(key, "args", ()) for x in key.free_symbols}
        for key, entry in value.items():
            right = self.entry(entry)
            is_name = isinstance(key, sympy.Symbol) and key not in in_keys
            if is_name and (left := self._form_name(key)) not in self._symbols:
                defined.add(left)
                definitions.append(f"Local {left} = {right};")
                del replacements[key]
        # FORM wants every definition before the first id.
        lines = definitions + [
            f"id {self._pattern(key, wildcards)} = {self.entry(replacements[key])};"
            for key, wildcards in _with_wildcards(list(replacements))
        ]
        declared = (("Symbols", self._symbols - defined), ("CFunctions", self._functions))
        head = [f"{kind} {', '.join(sorted(names))};" for kind, names in declared if names]
        return "\n".join(head + lines)

    def _pattern(self, key: Any, wildcards: set[Expr]) -> str:
        """The left side of an id. FORM takes only a product of names and functions there."""
        factors = Mul.make_args(key) if isinstance(key, Expr) else ()
        if not factors or any(x.as_base_exp()[0].is_Add or x.is_Number for x in factors):
            raise self._unsupported(f"the key {key}, which is no product of names and functions")
        if not wildcards:
            return self.text(key)
        name = self._name(key)
        self._functions.add(name)
        return name + _bracketed("(", (self.text(x) + "?" * (x in wildcards) for x in key.args))

    def _non_expression(self, value: Any, precedence: int) -> str:
        return (
            self._call("R", *value)
            if is_list(value)
            else super()._non_expression(value, precedence)
        )

    def _expression(self, expr: Expr) -> tuple[str, int]:
        if isinstance(expr, sympy.zeta) and expr == self._constants.get(f"z{expr.args[0]}"):
            # Beside z1, z3 would read back as a symbol.
            if self._has_z1:
                return self._call("zeta", *expr.args), _ATOM
            name = f"z{expr.args[0]}"
            self._symbols.add(name)
            return name, _ATOM
        if isinstance(expr, S):
            n, p, x = expr.args
            if not (n.is_Integer and p.is_Integer):
                raise self._unsupported(f"{expr}, whose indices are symbols")
            return self._polylogarithm(H([n + 1] + [1] * (p.p - 1), x, evaluate=False))
        return super()._expression(expr)

    def _float(self, value: Float) -> str:
        return self.text(read_number(decimal_text(value)[0], exact=True), _ATOM)

    def _name(self, expr: Expr) -> str:
        name = self._form_name(expr)
        if expr.is_Symbol:
            self._symbols.add(name)
        return name

    def _form_name(self, expr: Expr) -> str:
        """A name as FORM can take it, in square brackets if need be."""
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
            raise self._unsupported(f"the name {expr.name!r}; rename it")
        return name

    def _call(self, name: str, *args: Any) -> str:
        # FORM's own functions end in an underscore, and need no declaration.
        if not name.endswith("_"):
            self._functions.add(name)
        return super()._call(name, *args)


def _removal_of_signs(f: G) -> str:
    """Advice for an error message: the `fibration_basis` call that removes the i0 signs of a G."""
    in_argument = sorted(map(str, f.args[-1].free_symbols))
    names = in_argument + sorted(set(map(str, f.free_symbols)) - set(in_argument))
    point = ", ".join(f"{name}: ..." for name in names)
    return (
        f"; remove them with fibration_basis(expr, [{', '.join(names)}], at={{{point}}}), "
        "at a real point of your region"
    )


def _with_wildcards(keys: list[Any]) -> list[tuple[Any, set[Expr]]]:
    """The left sides of FORM's id statements in the order to try them, each with its wildcard
    symbols.

    Those are the bare arguments of an undefined function, unless another key differs only in them.
    The special cases of a function come before its general case.
    """
    wildcards: dict[Any, set[Expr]] = {key: set() for key in keys}
    by_pattern, by_function = defaultdict(list), defaultdict(list)
    for key in keys:
        if isinstance(key, AppliedUndef):
            nested = {x for part in key.args if not part.is_Symbol for x in part.free_symbols}
            bare = [x for x in key.args if x.is_Symbol and x not in nested]
            pattern = (key.func, *(str(bare.index(x)) if x in bare else x for x in key.args))
            by_pattern[pattern].append((key, set(bare)))
            by_function[key.func].append(key)
    wildcards.update(alike[0] for alike in by_pattern.values() if len(alike) == 1)
    cases = {f: iter(sorted(k, key=lambda x: len(wildcards[x]))) for f, k in by_function.items()}
    ordered = [next(cases[key.func]) if isinstance(key, AppliedUndef) else key for key in keys]
    return [(key, wildcards[key]) for key in ordered]


def _bracketed(opening: str, entries: Iterable[str]) -> str:
    return opening + ", ".join(entries) + CLOSING[opening]


def _is_negative(expr: Expr) -> bool:
    return expr.p < 0 if expr.is_Rational else expr.is_Number and expr.is_extended_negative


def _is_reciprocal(expr: Expr) -> bool:
    return expr.is_Pow and expr.exp.is_Rational and expr.exp.p < 0
