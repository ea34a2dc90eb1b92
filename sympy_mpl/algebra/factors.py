"""Expressions as polynomials in their functions, and the factors of a term sorted by argument."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from math import inf

import sympy
from sympy import Basic, Expr, default_sort_key, log, pi

from ..exact.positions import is_on_path, short_form
from ..exact.trees import rebuilt
from ..exact.zero import is_zero
from ..functions.base import Polylogarithm
from ..functions.harmonic import H
from ..functions.sides import (
    default_sign,
    side_of,
)
from ..functions.signed_words import (
    ZERO,
    Letter,
    Notation,
    SignedWord,
    WordForm,
    diverges_at_end,
    read_word,
)
from ..functions.word_form import log_as_word, log_one_minus_as_word
from ..functions.zeta import zeta
from ..polys.atoms import Atoms
from ..polys.sparse import SparsePolynomial
from ..words.limits import MAX_TERMS, check_weight
from .conversion import letter_of_log, read_log

Factor = tuple[Expr, int]  # a function and its power


def is_factor(node: Basic) -> bool:
    """Whether the node may take part in a shuffle or stuffle product."""
    return node is pi or isinstance(node, (Polylogarithm, sympy.polylog, sympy.zeta, log))


def read_polynomial(
    expr: Expr,
    atoms: Atoms,
    is_variable: Callable[[Basic], bool] = is_factor,
    rewrite: Callable[[Expr], Expr] = lambda node: node,
) -> SparsePolynomial:
    """The expression as a polynomial, multiplied out only where a part holds a node that
    `is_variable`.

    `rewrite` is applied to each factor before it is entered in `atoms`.
    """

    @cache
    def is_whole(node: Expr) -> bool:
        if node.is_Pow:
            return not (node.exp.is_Integer and node.exp > 0) or is_whole(node.base)
        return (
            all(map(is_whole, node.args)) if node.is_Add or node.is_Mul else not is_variable(node)
        )

    def leaf(node: Expr) -> SparsePolynomial:
        if node.is_Pow and node.is_commutative and not is_whole(node):  # a very high power
            if node.exp > MAX_TERMS:  # no monomial can hold it
                check_weight(node.exp.p)
            return read(node.base) ** node.exp.p
        return atoms.variable(rewrite(node))

    def read(node: Expr) -> SparsePolynomial:
        return atoms.read(node, leaf, lambda part: not part.is_Mul and is_whole(part), inf)

    return read(expr)


def by_function(
    polynomial: SparsePolynomial, atoms: Atoms, is_variable: Callable[[Basic], bool] = is_factor
) -> dict[tuple[Factor, ...], Expr]:
    """The coefficient of each product of functions in the polynomial."""
    variables = {v for v in polynomial.variables() if is_variable(atoms.exprs[v])}
    return {
        tuple((atoms.exprs[v], n) for v, n in Counter(monomial).items()): coefficient
        for monomial, coefficient in atoms.coefficients(polynomial, variables).items()
    }


def map_polynomials(expr: Basic, rule: Callable[[SparsePolynomial, Atoms], Expr]) -> Basic:
    """`rule` applied to `expr` as a polynomial in functions, and to each one nested in it."""

    @cache
    def visit(node: Basic) -> Basic:
        if not node.has(sympy.Function):
            return node
        if not isinstance(node, Expr) or node.is_Matrix:
            return rebuilt(node, visit)
        atoms = Atoms()
        return rule(read_polynomial(node, atoms, rewrite=lambda atom: rebuilt(atom, visit)), atoms)

    return visit(expr)


def as_zeta_value(node: Expr) -> Expr:
    """SymPy's zeta(n) as an unevaluated zeta value; anything else unchanged."""
    if isinstance(node, sympy.zeta) and len(node.args) == 1:
        (n,) = node.args
        if n.is_integer and (n - 1).is_positive:
            return zeta([n], evaluate=False)
    return node


def reveal_zeta_values(monomial: Iterable[Factor]) -> tuple[Expr, list[Factor]]:
    """A product as a number times factors, with pi**2 and log(2) written as zeta values.

    That is done only if all the other factors are zeta values.
    """
    factors = sorted(monomial, key=lambda factor: default_sort_key(factor[0]))
    others = [node for node, _ in factors if node not in (pi, log(2))]
    number = sympy.S.One
    if not others or not all(isinstance(as_zeta_value(node), zeta) for node in others):
        return number, factors
    revealed = []
    for node, power in factors:
        if node is pi and power > 1:
            even = power - power % 2
            check_weight(even)
            number *= pi**power / sympy.zeta(even)
            node, power = zeta([even], evaluate=False), 1
        elif node == log(2):
            number *= (-1) ** power
            node = zeta([1], [-1], evaluate=False)
        revealed.append((node, power))
    return number, revealed


@dataclass
class ShuffleGroup:
    """Factors whose product is ``sign`` times the shuffle of ``words`` at the argument ``y``."""

    y: Expr
    sign: int = 1
    words: list[SignedWord] = field(default_factory=list)
    factors: list[Factor] = field(default_factory=list)
    notations: set[Notation] = field(default_factory=set)

    def take(self, factor: Factor, form: WordForm | None) -> bool:
        """Add the factor, if it is a word at this argument that can be shuffled with the rest."""
        node, power = factor
        word = self._word_of_log(node) if isinstance(node, log) else self._word_at_y(form)
        if word is None:
            return False
        sign = form.factor if form else 1
        if is_zero(word[0].point - self.y) and not diverges_at_end(word, self.y):
            # G(1, 0, ..., 0; 1) is finite, but its shuffles with other words are not.
            word, sign = word[::-1], sign * (-1) ** (len(word) - 1)
        others = {*self.words, word} if power > 1 else set(self.words)
        if any(_may_pinch(word, other, self.y) for other in others):
            return False
        check_weight(sum(map(len, self.words)) + len(word) * power)
        self.sign *= sign**power
        self.words += [word] * power
        self.factors.append(factor)
        if form and not isinstance(node, log):
            self.notations.add(form.notation)
        return True

    def _word_of_log(self, logarithm: log) -> SignedWord | None:
        """The logarithm as a word of weight 1 at the group's argument, or None."""
        letter = letter_of_log(logarithm.args[0], self.y) if len(logarithm.args) == 1 else None
        return None if letter is None else (letter,)

    def _word_at_y(self, form: WordForm | None) -> SignedWord | None:
        """The function's word, rescaled to the group's argument; None if it should not join."""
        if form is None or not form.word:
            return None
        if is_zero(form.y - self.y):
            return form.word
        if form.notation == "G" or form.word[-1] == ZERO:
            return None
        word = scaled(form.word, self.y / form.y)
        if form.notation == "H":  # H([-2], x) evaluates to -Li(2, -x)
            return word if is_zero(form.y + self.y) else None
        first = next(letter.point for letter in word if letter != ZERO)
        if self.y.is_number:
            return word if first in (1, -1) else None
        return None if first.free_symbols & self.y.free_symbols else word

    def normalise(self) -> None:
        """Bring the words to one convention before they are shuffled.

        If one letter has an i0 sign, all get one. An H that was evaluated to Li(n, -x) goes back to
        x.
        """
        if any(letter.sign is not None for word in self.words for letter in word):
            self.words = [
                tuple(_with_explicit_sign(letter, self.y) for letter in word) for word in self.words
            ]
        elif (
            self.notations <= {"H"}
            and self.y.as_coeff_Mul()[0].is_negative
            and not any(isinstance(node, H) for node, _ in self.factors)
            and all(word[-1] != ZERO for word in self.words)
        ):
            self.y, self.words = -self.y, [scaled(word, -1) for word in self.words]

    @property
    def notation(self) -> Notation:
        """The notation in which the product is written."""
        return "G" if "G" in self.notations else "Li" if "Li" in self.notations else "H"


def group_by_argument(factors: Iterable[Factor]) -> tuple[list[ShuffleGroup], list[Factor]]:
    """The groups of factors that share an argument, and the factors that are no words."""
    groups: list[ShuffleGroup] = []
    left = []
    read = [(factor, _as_word(factor[0])) for factor in factors]
    for factor, form in sorted(read, key=lambda pair: _priority(pair[0][0], pair[1])):
        if any(group.take(factor, form) for group in groups):
            continue
        if form is not None and (group := ShuffleGroup(form.y)).take(factor, form):
            groups.append(group)
        else:
            left.append(factor)
    return groups, left


def scaled(word: SignedWord, scale: Expr | int) -> SignedWord:
    """The word with each letter multiplied by `scale`."""
    return tuple(Letter(short_form(point * scale), sign) for point, sign in word)


def _as_word(node: Expr) -> WordForm | None:
    """A function or a symbolic logarithm as a word, or None."""
    if not isinstance(node, log):
        return read_word(as_zeta_value(node))
    if node.is_number:
        return None
    form = read_log(node)
    if form is None:
        return log_as_word(node.args[0])
    if form.y.is_number:
        return log_one_minus_as_word(1 - node.args[0])
    return form


def _priority(node: Expr, form: WordForm | None) -> tuple[int, bool]:
    """A sort key that puts first the factors whose argument cannot be rescaled.

    The first factor sets the argument at which a product is shuffled.
    """
    if form is None or not form.word:
        return 5, False
    if isinstance(node, log):
        rank = 3 if form.word == (ZERO,) else 2
    elif form.notation == "Li":
        rank = 4
    else:
        rank = 0 if form.notation == "G" or isinstance(node, H) else 1
    return rank, bool(form.y.as_coeff_Mul()[0].is_negative)


def _with_explicit_sign(letter: Letter, y: Expr) -> Letter:
    if letter == ZERO or letter.sign is not None:
        return letter
    return Letter(letter.point, default_sign(letter.point, y))


def _may_pinch(left: SignedWord, right: SignedWord, y: Expr) -> bool:
    """Whether a shuffle may make neighbours of one point with both signs, which would diverge."""
    return any(
        a.sign != b.sign
        and is_zero(a.point - b.point)
        and side_of(a, y) != side_of(b, y)
        and is_on_path(a.point / y) is not False
        for a, b in product(set(left), set(right))
    )
