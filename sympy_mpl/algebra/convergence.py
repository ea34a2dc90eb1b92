"""`to_convergent`: the reduction to convergent series, as a formula."""

from collections.abc import Iterable
from functools import cache, partial
from itertools import pairwise
from typing import Any

import sympy
from sympy import Abs, Basic, Dummy, Expr, I, im, pi, re

from ..errors import TooLargeError, UndecidableError
from ..exact.floats import without_floats
from ..exact.positions import is_on_path, short_form, written_alike
from ..exact.signs import is_misjudged, real_sign, sign_of
from ..exact.substitution import exact_substitutions
from ..exact.zero import is_zero
from ..functions.goncharov import G
from ..functions.sides import (
    ABOVE,
    BELOW,
    side_of,
)
from ..functions.signed_words import ZERO, Letter, Notation, WordForm, diverges_at_end, write_word
from ..functions.zeta import zeta_of_word
from ..inputs.public import public
from ..inputs.traversal import replace_words
from ..polys.atoms import multiplied_out
from ..words.reduction import Reduction, SidedWord, largest_weight


@public
def to_convergent(expr: Any, at: Any = None) -> Any:
    """Reduce each function to logarithms, zeta values and functions whose series converge.

    In the result, no ``G(a, y)`` has a trailing zero or a non-zero letter with ``abs(a) < abs(y)``.
    A ``G`` gives ``G`` functions and the other notations give ``Li``. `expr` is an expression, or
    a list or matrix of them. Divergent functions stay.

    With symbolic letters, the dictionary `at` gives a sample point that orders their moduli. The
    result holds wherever they are in that order, on the cuts too. A letter with an explicit sign
    needs ``re(y)`` to keep its sign, and one that carries both signs must stay on the path or off
    it.

    >>> from sympy import symbols
    >>> from sympy_mpl import G, Li, to_convergent
    >>> x, a, b = symbols("x a b")
    >>> to_convergent(Li(2, x), at={x: 3})
    -log(-x)**2/2 - Li(2, 1/x) - pi**2/6
    >>> to_convergent(G([a], [-1], b), at={a: 1, b: 2})
    -log(-a/b) + G([b], a)
    """
    if at is not None and not isinstance(at, (dict, sympy.Dict)):
        raise TypeError(f"at must be a dictionary from symbols to numbers, not {type(at).__name__}")
    return replace_words(expr, partial(_reduced, sample=exact_substitutions(at or {})))


def _reduced(form: WordForm, sample: dict[Basic, Expr]) -> Expr | None:
    """G(form.word, form.y) in convergent functions; None if it is one already, or diverges."""
    if not form.word or diverges_at_end(form.word, form.y) or is_zero(form.y):
        return None
    reduction = _SymbolicReduction(form, sample)
    word = reduction.sided_word()
    nonzero = tuple(letter for letter in word if letter[0] != 0)
    if reduction.smallest((a for a, _ in nonzero), form.y) is None:
        if form.word[-1] != ZERO:
            return None
    else:
        limit = largest_weight(nonzero, len({a**2 for a, _ in nonzero}) == 1)
        if len(word) > limit:
            raise TooLargeError(
                f"to_convergent takes such a function up to weight {limit}, not {len(word)}"
            )
    return reduction.formula(word)


class _SymbolicReduction(Reduction[Expr]):
    """The reduction to convergent series, carried out on SymPy expressions.

    Dummies stand for its functions until the end. Moduli and sides are decided at the sample point.
    """

    def __init__(self, form: WordForm, sample: dict[Basic, Expr]) -> None:
        super().__init__(ZERO.point, I * pi)
        self._form, self._sample = form, sample
        self._functions: dict[Basic, Expr] = {}
        self._dummy = cache(self._new_dummy)
        self._is_smaller = cache(self._compare)

    def sided_word(self) -> SidedWord[Expr]:
        """The letters of the G as pairs (point, side of the path), with equal points written alike.
        """
        points = written_alike([self._form.y, *self._form.letters])
        signs = [letter.sign for letter in self._form.word]
        if not any(signs):
            return tuple((point, 0) for point in points[1:])
        sides = [self._side(point, sign) for point, sign in zip(points[1:], signs)]
        both = {a for a, side in zip(points[1:], sides) if (a, -side) in zip(points[1:], sides)}
        return tuple(
            (a, 0 if a in both and not self._lies_on_path(a) else side)
            for a, side in zip(points[1:], sides)
        )

    def formula(self, word: SidedWord[Expr]) -> Expr:
        """G(word, y) in logarithms, zeta values and convergent series, multiplied out."""
        if any(a == b and side * other < 0 for (a, side), (b, other) in pairwise(word)):
            return sympy.zoo
        y = self._form.y
        value = self.with_logarithms(word, y, 0 if is_zero(y - 1) else self._log(y))
        terms = multiplied_out(sympy.sympify(value))
        return sympy.Add(*terms).xreplace(self._functions)

    def smallest(self, points: Iterable[Expr], end: Expr) -> Expr | None:
        least = end
        for point in points:
            if point != least and self._is_smaller(point, least):
                least = point
        return None if least is end else least

    def convergent(self, points: tuple[Expr, ...], end: Expr) -> Expr:
        if points[0] != 0 and is_zero(self._at_sample(points[0] - end)):
            raise ValueError(f"{points[0]} and {end} coincide at the sample point; choose another")
        notation: Notation = "G" if self._form.notation == "G" else "Li"
        return self._dummy(write_word(tuple(map(Letter, points)), end, notation))

    def zeta(self, word: tuple[int, ...]) -> Expr:
        return zeta_of_word(word)

    def log_minus(self, top: Expr, bottom: Expr) -> Expr:
        return self._log(short_form(-top / bottom))

    def _log(self, argument: Expr) -> Expr:
        # G becomes a logarithm wherever SymPy can evaluate that to all digits.
        return self._dummy(G([0], argument))

    def _new_dummy(self, function: Expr) -> Dummy:
        dummy = Dummy()
        self._functions[dummy] = function
        return dummy

    def _compare(self, point: Expr, other: Expr) -> bool:
        """Whether |point| < |other|."""
        ratio = self._at_sample(short_form(point / other))
        if ratio is sympy.zoo:
            return False
        if is_misjudged(ratio):  # SymPy would drop a part that looks like 0
            norm = Abs(ratio, evaluate=False)
        else:
            norm = re(ratio) ** 2 + im(ratio) ** 2 if ratio.is_number else Abs(ratio)
        sign = None if ratio is sympy.nan else sign_of(norm - 1)
        if sign is None:
            raise UndecidableError(
                f"cannot order the moduli of {point} and {other}; give a sample point in `at`"
            )
        return sign < 0

    def _side(self, point: Expr, sign: Expr | None) -> int:
        """The letter's side of the path at the sample point, or 0 if it has no sign."""
        if sign is None:
            return 0
        letter = Letter(point, sympy.sign(self._at_sample(sign)))
        side = side_of(letter, self._at_sample(self._form.y), real_sign)
        if side not in (ABOVE, BELOW):
            raise UndecidableError(
                f"cannot tell on which side of the path {point} lies; give a sample point in `at`"
            )
        return int(side)

    def _lies_on_path(self, point: Expr) -> bool:
        lies = is_on_path(self._at_sample(short_form(point / self._form.y)))
        if lies is None:
            raise UndecidableError(
                f"cannot tell if {point} is on the path; give a sample point in `at`"
            )
        return lies

    def _at_sample(self, expr: Expr) -> Expr:
        return without_floats(expr).subs(self._sample, simultaneous=True)
