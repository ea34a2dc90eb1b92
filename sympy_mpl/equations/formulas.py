"""The solution in G, for letters that are linearly reducible.

The path is a staircase from the start: the last variable moves first, and the first one last. On
each stair the earlier offsets are infinitely small, so that only its leading coefficient is left
of a letter. The words grow by sparse rational matrices, and SymPy's objects are built at the end.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import sympy
from sympy import Add, Dummy, Expr, Float, I, Mul, Rational, Symbol, pi

from ..errors import UnsupportedError
from ..exact.signs import sign_of_part
from ..exact.trees import canonical_sum, is_finite_form
from ..fibration.regime import Regime
from ..functions.goncharov import G
from ..numeric.context import without_garbage_collection
from ..polys.atoms import multiplied_out
from ..polys.fractions import as_rational, sympy_rational
from ..polys.rings import Number, rational
from ..words.limits import check_terms
from .digits import Boundary, float_bits
from .system import System

Vector = dict[int, Number]
Columns = dict[int, dict[int, Number]]
Matrix = dict[Expr, Columns]  # a rational matrix for each irrational factor
Words = tuple[tuple[int, ...], ...]  # for each variable that has moved, the indices of its letters
Terms = dict[tuple[Words, Expr], Vector]  # the masters' coefficients of words times a constant

_FLOAT = Dummy("float")  # a factor that marks a rational as the value of a Float
_NOISE_BITS = 16  # a Float within so many of its last bits of 0 is what is left of a cancellation


class Staircase:
    """The solution in G functions, along a path that moves one variable at a time (one stair each).

    For each variable it holds the poles in its offset from the start, with their residue matrices.
    """

    def __init__(self, system: System) -> None:
        self._system = system
        offsets = tuple(Symbol(x.name) for x in system.variables)
        if len(set(offsets)) < len(offsets):
            offsets = tuple(Dummy(x.name) for x in system.variables)
        moves = list(zip(system.variables, offsets, system.start, system.directions))
        forwards = {x: a + sign * t for x, t, a, sign in moves}
        self._backwards = {t: sign * (x - a) for x, t, a, sign in moves}
        self.offsets = list(self._backwards.values())
        regime = Regime(offsets)
        orders: list[dict[Any, dict[int, int]]] = [{} for _ in offsets]
        for k, letter in enumerate(system.alphabet.letters):
            written = system.definitions.written_out(letter)
            try:
                if not written.is_rational_function(*system.variables):
                    raise UnsupportedError("it holds a root of the variables")
                value = regime.field.value(written.xreplace(forwards))
                for t, poles in zip(offsets, orders):
                    for factor, n in regime.field.factors(value).items():
                        for root, m in regime.roots(factor, t).items():
                            order = poles.setdefault(root, {})
                            order[k] = order.get(k, 0) + m * n
                    value = regime.field.leading(value, t)[1]
            except UnsupportedError as error:
                raise UnsupportedError(
                    f"the letter {letter} leads to no formula in G ({error}); "
                    "`evalf` gives numbers without one"
                ) from None
        residues = system.residues()
        self._poles = [[root.expr.xreplace(self._backwards) for root in poles] for poles in orders]
        self._matrices = [[_combined(residues, n) for n in poles.values()] for poles in orders]

    def formulas(self, boundary: Boundary, near: dict[Symbol, Expr] | None = None) -> Boundary:
        """The solution by weight, for small offsets, or as the staircase gives it `near` a point.

        No offset may be real there.
        """
        with without_garbage_collection():
            weights = [_as_terms(row) for row in boundary]
            arguments = list(self.offsets)
            for i in reversed(range(len(arguments))):
                offset = arguments[i].xreplace(near) if near else sympy.S.One
                if sign_of_part(offset, False) < 0:  # log(t) = log(-t) +- i pi
                    arguments[i] = -arguments[i]
                    weights = self._turned(weights, i, I * pi * sign_of_part(offset, True))
                weights = self._integrated(weights, i)
            stairs = zip(self._poles, self.offsets, arguments)
            functions = [cache(_Functions(*stair, near)) for stair in stairs]
            return _written(weights, functions, boundary)

    def _integrated(self, weights: list[Terms], i: int) -> list[Terms]:
        """The solution's terms by weight, after integrating along variable i."""
        result: list[Terms] = []
        for terms in weights:
            new = {(((), *words), constant): v for (words, constant), v in terms.items()}
            for ((word, *later), constant), vector in result[-1].items() if result else ():
                for letter, matrix in enumerate(self._matrices[i]):
                    _add_image(new, ((letter, *word), *later), constant, matrix, vector)
            result.append({key: vector for key, vector in new.items() if vector})
            check_terms(len(new), "the formula of one weight")
        return result

    def _turned(self, weights: list[Terms], i: int, angle: Expr) -> list[Terms]:
        """The solution's terms times exp(eps * angle * R); R is the residue at the start of
        variable i.
        """
        if 0 not in self._poles[i]:
            return weights
        residue = self._matrices[i][self._poles[i].index(0)]
        result: list[Terms] = [{} for _ in weights]
        for w, terms in enumerate(weights):
            for j, total in enumerate(result[w:], 1):
                higher: Terms = {}
                for (words, constant), vector in terms.items():
                    _add_to(total.setdefault((words, constant), {}), vector, 1)
                    _add_image(higher, words, constant * angle / j, residue, vector)
                terms = higher
        return result


class _Functions:
    """Builds the G function for a word of poles in one variable.

    Poles that lie on the path at the real part of the point `near` get i0 signs.
    """

    def __init__(
        self, poles: list[Expr], offset: Expr, argument: Expr, near: dict[Symbol, Expr] | None
    ) -> None:
        self._argument = argument
        self._letters = poles if argument == offset else [-a for a in poles]
        self._signs = [_side(a / offset, near) if near else 1 for a in poles]

    def __call__(self, word: tuple[int, ...]) -> Expr:
        letters, signs = [self._letters[k] for k in word], [self._signs[k] for k in word]
        return G(letters, signs, self._argument) if -1 in signs else G(letters, self._argument)


def _side(ratio: Expr, near: dict[Symbol, Expr]) -> int:
    """-1 if a letter, in units of the argument, comes to lie on the path from below."""
    real = ratio.xreplace({x: sympy.re(value) for x, value in near.items()})
    if not is_finite_form(real) or sign_of_part(real, True):
        return 1
    is_on_path = sign_of_part(real, False) > 0 and sign_of_part(1 - real, False) > 0
    return -1 if is_on_path and sign_of_part(ratio.xreplace(near), True) < 0 else 1


def _split(expr: Expr) -> list[tuple[Number, Expr]]:
    """The terms of an expression, each as a rational number and the rest."""
    pairs = (term.as_coeff_Mul() for term in multiplied_out(expr))
    return [
        (as_rational(Rational(c)), rest * _FLOAT if c.is_Float else rest) for c, rest in pairs if c
    ]


def _as_terms(row: Sequence[Expr]) -> Terms:
    terms: Terms = {}
    for i, value in enumerate(row):
        for number, constant in _split(value):
            _add_to(terms.setdefault(((), constant), {}), {i: number}, 1)
    return terms


def _combined(residues: list[dict[tuple[int, int], Expr]], orders: dict[int, int]) -> Matrix:
    """The sum of order * A_letter."""
    matrix: Matrix = {}
    split = cache(_split)
    for letter, order in orders.items():
        for (i, j), c in residues[letter].items():
            for number, factor in split(c):
                _add_to(matrix.setdefault(factor, {}).setdefault(j, {}), {i: number}, order)
    return matrix


def _add_to(total: Vector, vector: Vector, number: Number) -> None:
    for i, c in vector.items():
        if value := total.get(i, 0) + c * number:
            total[i] = value
        else:
            total.pop(i, None)


def _add_image(terms: Terms, words: Words, constant: Expr, matrix: Matrix, vector: Vector) -> None:
    """Add constant * matrix * vector as the coefficient of the words."""
    for factor, columns in matrix.items():
        image: Vector = {}
        for j, c in vector.items():
            if j in columns:
                _add_to(image, columns[j], c)
        for number, product in _product(constant, factor) if image else ():
            _add_to(terms.setdefault((words, product), {}), image, number)


@sympy.cacheit
def _product(a: Expr, b: Expr) -> list[tuple[Number, Expr]]:
    return _split(a * b)


def _written(weights: list[Terms], functions: list[Any], boundary: Boundary) -> Boundary:
    bits, largest, rows = float_bits(boundary) or 0, rational(0), []
    exact = cache(sympy_rational)
    for terms, given in zip(weights, boundary):
        floats = (abs(Rational(f)) for value in given for f in value.atoms(Float))
        largest = max([largest, *map(as_rational, floats)])
        noise = largest * rational(2**_NOISE_BITS, 2**bits) if bits > 2 * _NOISE_BITS else 0
        sums: list[dict[Expr, Expr]] = [{} for _ in given]
        for (words, constant), vector in terms.items():
            is_float = _FLOAT in Mul.make_args(constant)
            if is_float and not (vector := {i: c for i, c in vector.items() if abs(c) > noise}):
                continue
            factors = [function(word) for function, word in zip(functions, words) if word]
            number, rest = Mul(constant / _FLOAT if is_float else constant, *factors).as_coeff_Mul()
            scale = as_rational(number)
            for i, c in vector.items():
                value = exact(c * scale)
                value = Float(value, precision=bits) if is_float else value
                sums[i][rest] = sums[i][rest] + value if rest in sums[i] else value
        rows.append(list(map(_sum, sums)))
    return rows


def _sum(coefficients: dict[Expr, Expr]) -> Expr:
    """The sum of coefficient * product, without SymPy's search for like terms."""
    number = coefficients.pop(sympy.S.One, sympy.S.Zero)
    terms = [
        rest if c is sympy.S.One else Mul(c, *Mul.make_args(rest), evaluate=False)
        for rest, c in coefficients.items()
        if c
    ]
    return canonical_sum(number or 0, terms) if terms else Add(number)
