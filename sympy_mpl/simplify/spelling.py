"""Expressions as polynomials in their functions, with one notation for each, and their length."""

from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from math import factorial

import sympy
from sympy import Add, Basic, Expr, Mul, log

from ..algebra.scaled_letters import ScaledLetters, has_low_degree, short_letter
from ..constants import reduce_constants
from ..constants.cyclotomic import find_chart
from ..exact.trees import is_finite_form
from ..functions.base import Polylogarithm
from ..functions.goncharov import G
from ..functions.li import Li
from ..functions.signed_words import (
    ZERO,
    Notation,
    SignedWord,
    WordForm,
    read_word,
    write_word,
)
from ..functions.word_form import log_one_minus_as_word
from ..notation.classical_forms import logarithm_power
from ..polys.atoms import Atoms
from ..polys.dicts import Monomial
from ..polys.sparse import SparsePolynomial
from ..words.divergence import is_divergent_at_end

POLYLOGARITHMS = (Polylogarithm, sympy.polylog, log)
# The limits are chosen, not derived. Factoring takes milliseconds, so it is tried on this many
# coefficients, each with this many terms and symbols at most.
_MAX_FACTORED = 60
_MAX_FACTORED_SYMBOLS = 6
# Among more constants than these, no relations are sought but those of the tables.
_FEW_CONSTANTS = 60
# The surcharges on a function's length, in symbols. Each weight past the first costs as much as a
# factor such as log(1 - x), and a function that is not classical as much as two products of those.
_COST_OF_WEIGHT = 3
_COST_OF_NOT_CLASSICAL = 15


@lru_cache(maxsize=2**15, typed=True)
def written_length(expr: Basic) -> int:
    """How many symbols, numbers and names of functions it takes to write. Signs are free."""
    if expr.is_Rational:
        return 1 if expr.q == 1 else 2
    if expr.is_Mul:
        number, factors = expr.as_coeff_mul()
        return _number_length(number.p, number.q) + sum(map(written_length, factors))
    if expr.is_Pow and expr.exp == -1:
        return written_length(expr.base)
    is_named = not (expr.is_Add or expr.is_Pow or isinstance(expr, sympy.Tuple))
    return is_named + sum(written_length(arg) for arg in expr.args if isinstance(arg, Basic))


@lru_cache(maxsize=2**15, typed=True)
def _cost_of(atom: Expr, prefers_classical: bool) -> int:
    """The written length of a factor, plus penalties for a high weight and for not being a
    classical Li.
    """
    form = read_word(atom)
    if form is None:
        return written_length(atom)
    is_avoided = prefers_classical and not is_classical_word(form.word)
    surcharge = _COST_OF_WEIGHT * (len(form.word) - 1) + _COST_OF_NOT_CLASSICAL * is_avoided
    return written_length(atom) + surcharge


def _number_length(numerator: int, denominator: int) -> int:
    """The length of a rational coefficient, in which a 1 is not written."""
    return (abs(numerator) != 1) + (denominator != 1)


def count_polylogarithms(functions: Iterable[Expr]) -> int:
    """How many of these functions are neither logarithms nor constants."""
    return sum(not (isinstance(f, log) or f.is_number) for f in functions)


def is_classical_word(word: SignedWord) -> bool:
    """Whether all letters but the last are 0, as in the word of Li(n, x)."""
    return set(word[:-1]) <= {ZERO}


class Spelling:
    """Translator between expressions and polynomials in which equal functions are one variable.

    Each function is written in one notation, whichever it came in. `simplify_inside` is applied to
    the factors that hold functions in their arguments. With `prefers_classical`, `cost` favours log
    and classical Li.
    """

    def __init__(
        self, expr: Expr, simplify_inside: Callable[[Expr], Expr], prefers_classical: bool = True
    ) -> None:
        self.atoms, self.letters = Atoms(), ScaledLetters()
        self._inside, self._prefers_classical = simplify_inside, prefers_classical
        self._prefers_G = any(not is_classical_word(_form(g).word) for g in expr.atoms(G))
        constants = [f for f in expr.atoms(*POLYLOGARITHMS) if f.is_number]
        self.has_few_constants = len(constants) <= _FEW_CONSTANTS
        self._spelled: dict[tuple[SignedWord, Expr | None], SparsePolynomial] = {}
        self._leaf = cache(self._factor)

    def read(self, expr: Expr) -> SparsePolynomial:
        """The expression as a polynomial in its functions and coefficients."""
        return self.atoms.read(expr, self._leaf)

    def _factor(self, node: Expr) -> SparsePolynomial:
        """One factor as a polynomial: usually the variable of its function, up to a sign."""
        if not isinstance(node, POLYLOGARITHMS):
            if isinstance(node, sympy.dirichlet_eta):
                return self.atoms.read(reduce_constants(node))
            return self.atoms.read(self._inside(node) if node.has(*POLYLOGARITHMS) else node)
        if type(node) is sympy.polylog and read_word(node) is None:
            return self.atoms.read(Li(*node.args))
        form = log_form(node) if isinstance(node, log) else read_word(node)
        if form is None or not is_finite_word(form, self.letters):
            return self.atoms.variable(node)
        word = self.letters.word(form.word, form.y)
        key = word, self.letters.value(form.y) if word[-1] == ZERO else None
        if key not in self._spelled:
            self._spelled[key] = self.atoms.read(self._respelled(node, form))
        return self._spelled[key] * form.factor

    def _respelled(self, node: Expr, form: WordForm) -> Expr:
        """G(form.word, form.y) in the notation that the result will use; `node` is how it came."""
        if isinstance(node, log):
            return node
        is_kept = form.notation == "G" or (form.notation == "Li" and not node.is_number)
        if is_kept and not is_classical_word(form.word):
            spelled = form.factor * node
        else:
            spelled = self.function(form.word, form.y, form.notation)
        if node.is_number and self.may_reduce(self.letters.word(form.word, form.y)):
            return min(reduce_constants(spelled), spelled, key=written_length)
        return spelled

    def may_reduce(self, scaled: SignedWord) -> bool:
        """Whether it is worth looking for another form of the constant G(scaled, 1)."""
        points = [letter.point for letter in scaled]
        return self.has_few_constants or find_chart(points, len(points)) is not None

    def function(self, word: SignedWord, y: Expr, notation: Notation = "H") -> Expr:
        """G(word, y) as an expression, written as a classical Li if it is one."""
        last = self.letters.letter(word[-1], y)
        if len(word) > 1 and is_classical_word(word) and last != ZERO and last.sign is None:
            return -Li(len(word), short_letter(y / word[-1].point))
        return write_word(word, y, "G" if self._prefers_G and notation == "H" else notation)

    def with_logarithms(self, polynomial: SparsePolynomial) -> SparsePolynomial:
        """The polynomial with each G([a, ..., a], y) written as a power of log(1 - y/a)."""
        values = {}
        for variable in polynomial.variables():
            if isinstance(node := self.atoms.exprs[variable], G):
                _, word, y, _ = _form(node)
                if len(set(word)) == 1 and self.letters.letter(word[0], y).sign is None:
                    value = logarithm_power(short_letter(1 - y / word[0].point), 1)
                    if value is not None and value.is_finite is not False:
                        weight = len(word)
                        values[variable] = self.atoms.read(value) ** weight / factorial(weight)
        return polynomial.substituted(values)

    def functions(self, polynomial: SparsePolynomial) -> dict[int, Expr]:
        """The polynomial's logarithms and polylogarithms by their variables, shortest first."""
        found = [
            v for v in polynomial.variables() if isinstance(self.atoms.exprs[v], POLYLOGARITHMS)
        ]
        found.sort(key=lambda v: (written_length(self.atoms.exprs[v]), v))
        return {v: self.atoms.exprs[v] for v in found}

    def _by_function(self, polynomial: SparsePolynomial) -> dict[Monomial, SparsePolynomial]:
        """The coefficient of each product of functions.

        Constants belong to the coefficients, unless they are the only functions.
        """
        functions = self.functions(polynomial)
        varying = {v for v, function in functions.items() if not function.is_number}
        constants = {v for v in polynomial.variables() if self.atoms.is_transcendental(v)}
        return polynomial.grouped(varying or constants)

    def cost_of(self, atom: Expr) -> int:
        """The written length of a factor, plus penalties for a high weight and for not being a
        classical Li.
        """
        return _cost_of(atom, self._prefers_classical)

    def cost(self, polynomial: SparsePolynomial) -> int:
        """The written length of a polynomial plus the penalties of `cost_of`; simplification
        minimises it.
        """

        def of_product(product: Monomial) -> int:
            exprs = self.atoms.exprs
            return sum(self.cost_of(exprs[v]) + (product.count(v) > 1) for v in set(product))

        return sum(
            of_product(functions)
            + sum(of_product(p) + _number_length(c.numerator, c.denominator) for p, c in terms)
            for functions, coefficient in self._by_function(polynomial).items()
            for terms in [coefficient.terms.items()]
        )

    def count_and_cost(self, polynomial: SparsePolynomial) -> tuple[int, int]:
        """How many polylogarithms other than log it has, not counting constants; and its cost."""
        return count_polylogarithms(self.functions(polynomial).values()), self.cost(polynomial)

    def write(self, polynomial: SparsePolynomial) -> Expr:
        """The polynomial as an expression that is collected by function."""
        terms = []
        budget = _MAX_FACTORED
        for functions, part in self._by_function(polynomial).items():
            coefficient = self.atoms.write(part)
            if coefficient.has(Add) and budget and len(part) <= _MAX_FACTORED:
                budget -= 1
                coefficient = _factored_if_shorter(coefficient)
            terms.append(Mul(coefficient, self.atoms.term(functions)))
        return Add(*terms)


def _factored_if_shorter(coefficient: Expr) -> Expr:
    if coefficient.is_number or coefficient.has(sympy.Function, sympy.Float):
        return coefficient
    if not has_low_degree(coefficient) or not coefficient.is_commutative:
        return coefficient
    if (
        written_length(coefficient) > 2 * _MAX_FACTORED
        or len(coefficient.free_symbols) > _MAX_FACTORED_SYMBOLS
    ):
        return coefficient
    return min(coefficient, sympy.factor(coefficient), key=written_length)


def _form(function: Expr) -> WordForm:
    form = read_word(function)
    assert form is not None
    return form


def log_form(logarithm: Expr) -> WordForm | None:
    """log(z) as G([1], 1 - z)."""
    return log_one_minus_as_word(1 - logarithm.args[0]) if len(logarithm.args) == 1 else None


def is_finite_word(form: WordForm, letters: ScaledLetters) -> bool:
    """Whether the function has finite letters and an argument other than 0, and converges."""
    if not form.word:
        return False
    points = (form.y, *(letter.point for letter in form.word))
    if not all(map(_is_finite, points)) or letters.value(form.y) == 0:
        return False
    return not is_divergent_at_end(
        form.word, lambda a: letters.letter(a, form.y).point == 1, ZERO.__eq__, lambda: form.y == 1
    )


_is_finite = lru_cache(maxsize=4096, typed=True)(is_finite_form)
