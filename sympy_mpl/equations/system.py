"""A canonical system as plain data, read from what the user gives, and checked."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

import sympy
from sympy import Expr, Float, MatrixBase, Rational, Symbol

from ..errors import UnsupportedError
from ..exact.floats import without_floats
from ..exact.trees import is_finite_form
from ..functions.arguments import as_scalar, is_list
from ..inputs.checking import as_variables
from .alphabet import Definitions, RootAlphabet
from .rational_form import Logarithms, PartialFractions

Entries = dict[tuple[int, int], Expr]
Form = tuple[tuple[int, Expr], ...]  # an entry, as pairs of a letter's index and its coefficient


class System:
    """The system df = eps sum_k A_k dlog(W_k) f, and the point at which its solution is given.

    Few entries differ: `forms` holds those, and `rows[i]` the pairs (column, index of the form).
    """

    def __init__(self, matrix: Any, start: Any, eps: Any, definitions: Any, roots: Any) -> None:
        if not isinstance(start, Mapping):
            raise TypeError(f"give the start as {{variable: number}}, not {start!r}")
        self.variables = as_variables(list(start))
        self.start = self.point(start, "start")
        # As in fibration_basis, a negative variable leaves 0 downwards.
        pairs = zip(self.variables, self.start)
        self.directions = tuple(-1 if x.is_nonpositive and a == 0 else 1 for x, a in pairs)
        self.definitions = Definitions(_as_rules(definitions, self.variables))
        self.alphabet = RootAlphabet(self.variables, self.definitions)
        self.size = 0
        self._term = cache(self._logarithms)
        self._constant = cache(self._as_constant)
        forms: dict[Form, int] = {}
        entries = self._read(matrix) if eps is None else self._read_rational(matrix, eps)
        self.rows: list[list[tuple[int, int]]] = [[] for _ in range(self.size)]
        for (i, j), form in sorted(entries.items()):
            if form:
                self.rows[i].append((j, forms.setdefault(form, len(forms))))
        self.forms = list(forms)
        if not isinstance(roots, Mapping | None):
            raise TypeError(f"give the signs of roots as {{root: 1 or -1}}, not {roots!r}")
        for root, sign in (roots or {}).items():
            self.alphabet.set_sign(_exact(root, "a key of `roots`"), sign)

    def point(self, given: Any, name: str) -> tuple[Expr, ...]:
        """The exact coordinates of a point. A Float counts as the binary number that it is."""
        values = self.coordinates(given, name)
        if missing := [x for x in self.variables if x not in values]:
            raise ValueError(f"`{name}` gives no value to {missing[0]}")
        return tuple(values[x] for x in self.variables)

    def coordinates(self, given: Any, name: str) -> dict[Symbol, Expr]:
        """The exact values that a dict gives to some of the variables."""
        if not isinstance(given, Mapping):
            raise TypeError(f"give `{name}` as {{variable: number}}, not {given!r}")
        values = {}
        for x, value in given.items():
            if x not in self.variables:
                raise ValueError(f"{x!r}, in `{name}`, is none of the variables {self.variables}")
            values[x] = without_floats(as_scalar(value, f"the value of {x} in `{name}`"))
            if not (values[x].is_number and is_finite_form(values[x])):
                raise ValueError(f"the value of {x} in `{name}` must be a finite number: {value}")
        return values

    def residues(self) -> list[Entries]:
        """The entries of each letter's matrix."""
        found: list[Entries] = [{} for _ in self.alphabet.letters]
        for i, row in enumerate(self.rows):
            for j, form in row:
                for letter, c in self.forms[form]:
                    found[letter][i, j] = c
        return found

    def _entries(self, matrix: Any) -> Entries:
        """The entries that are not 0. All matrices must be square, and of one size."""
        if isinstance(matrix, MatrixBase):
            shape, entries = set(matrix.shape), matrix.todok()
        elif is_list(matrix) and all(map(is_list, matrix)):
            shape = {len(matrix), *map(len, matrix)}
            rows = enumerate(matrix)
            zero = sympy.S.Zero
            entries = {(i, j): e for i, row in rows for j, e in enumerate(row) if e is not zero}
        else:
            raise TypeError(f"give a Matrix or a list of rows, not a {type(matrix).__name__}")
        self.size = self.size or max(shape)
        if shape != {self.size} or not self.size:
            raise ValueError("the matrix must be square, not empty, and the same size for all")
        return {key: as_scalar(e, "an entry of the matrix") for key, e in entries.items()}

    def _read(self, matrix: Any) -> dict[tuple[int, int], Form]:
        if isinstance(matrix, Mapping):
            raise TypeError("a dict of matrices by variable needs `eps`")
        forms, known = {}, {}
        for key, entry in self._entries(matrix).items():
            if entry not in known:
                with _naming(key):
                    known[entry] = self._form(self._logarithms(entry))
            forms[key] = known[entry]
        return forms

    def _read_rational(self, matrix: Any, eps: Any) -> dict[tuple[int, int], Form]:
        if not isinstance(eps, Symbol) or eps in self.variables:
            raise TypeError(f"eps must be a Symbol other than the variables, not {eps!r}")
        if not isinstance(matrix, Mapping):
            if len(self.variables) > 1:
                raise TypeError("with `eps` and several variables, give {variable: matrix}")
            matrix = {self.variables[0]: matrix}
        if set(matrix) != set(self.variables):
            raise ValueError(f"give one matrix for each of the variables {self.variables}")
        fractions = PartialFractions(self.variables, eps)
        derivatives: dict[tuple[int, int], dict[Symbol, Logarithms]] = {}
        for x in self.variables:
            for key, entry in self._entries(matrix[x]).items():
                with _naming(key, f" of d/d{x}"):
                    entry = _exact(entry, "an entry")
                    entry = self.definitions.written_out(entry) if self.definitions.rules else entry
                    if entry != 0:
                        derivatives.setdefault(key, {})[x] = fractions.of_derivative(entry, x)
        forms = {}
        for key, parts in derivatives.items():
            with _naming(key):
                forms[key] = self._form(fractions.joined(parts))
        return forms

    def _form(self, logarithms: Logarithms) -> Form:
        terms = ((letter, self._constant(c)) for letter, c in logarithms.items())
        return tuple(sorted((self.alphabet.letter(letter), c) for letter, c in terms if c != 0))

    def _as_constant(self, expr: Expr) -> Expr:
        if expr.is_Rational:
            return expr
        number = self.definitions.written_out(_exact(expr, "a coefficient"))
        if not (number.is_number and is_finite_form(number)):
            raise ValueError(f"the coefficient {expr} is not a finite number")
        return sympy.expand(number)

    def _logarithms(self, expr: Expr) -> Logarithms:
        """The coefficient of the logarithm of each letter in a sum."""
        symbols = self.definitions.symbols
        if expr.is_Add:
            total: Logarithms = {}
            for term in expr.args:
                for letter, c in self._term(term).items():
                    total[letter] = total[letter] + c if letter in total else c
            return total
        if expr in self.definitions.rules:
            symbols(expr)
            return self._term(self.definitions.rules[expr])
        if isinstance(expr, sympy.log):
            return {_exact(expr.args[0], "a letter"): sympy.S.One} if symbols(expr) else {}
        if expr.is_Mul and len(varying := [f for f in expr.args if symbols(f)]) == 1:
            constant = sympy.Mul(*(f for f in expr.args if not symbols(f)))
            return {letter: constant * c for letter, c in self._term(varying[0]).items()}
        if expr.is_zero or (not symbols(expr) and expr.has(sympy.log)):
            return {}
        raise ValueError(
            f"{expr} is not a constant times a logarithm; for the matrix of df/dx, give `eps`"
        )


@contextmanager
def _naming(key: tuple[int, int], matrix: str = "") -> Iterator[None]:
    """Put the place of an entry before the message of any error in it."""
    try:
        yield
    except ValueError as error:
        kind = UnsupportedError if isinstance(error, UnsupportedError) else ValueError
        raise kind(f"entry [{key[0]}, {key[1]}]{matrix}: {error}") from None


def _exact(value: Any, name: str) -> Expr:
    """A part of the system, with its Floats as the decimals that they show."""
    expr = as_scalar(value, name)
    return expr.xreplace({number: Rational(str(number)) for number in expr.atoms(Float)})


def _as_rules(definitions: Any, variables: tuple[Symbol, ...]) -> dict[Expr, Expr]:
    if not isinstance(definitions, Mapping | None):
        raise TypeError(f"give the definitions as a dict, not a {type(definitions).__name__}")
    rules = {}
    for key, value in (definitions or {}).items():
        if not isinstance(key, Expr) or key in variables or not (key.is_Symbol or key.is_Function):
            raise ValueError(f"a key of `definitions` must be a symbol, and no variable: {key!r}")
        rules[key] = _exact(value, f"the definition of {key}")
    return rules
