"""The constant term of G as T -> 0: its limit, with log(T) set to 0.

Where no letter meets an end of the path, that is G at the limits of the letters. Copies of one
letter that meet an end are shuffled out as powers of a logarithm. Where different letters meet, the
general method is the fibration basis in T.
"""

from functools import cache
from itertools import pairwise, takewhile
from math import factorial

import sympy
from sympy import Abs, Add, Expr, PoleError

from ..constants import convergent_constant
from ..errors import DivergenceError, UndecidableError, UnsupportedError
from ..exact.positions import is_on_path, short_form
from ..exact.signs import is_misjudged, is_negative, is_positive
from ..exact.zero import is_zero
from ..fibration.engine import words_in
from ..functions.sides import ABOVE, Side, letter_on_side, side_of
from ..functions.signed_words import (
    ZERO,
    Letter,
    Notation,
    SignedWord,
    log_on_side,
    read_word,
    write_word,
)
from ..functions.zeta import zeta
from ..notation.moebius import transformed_words
from ..words.series import Power
from ..words.shuffle import extract_leading, extract_trailing
from .germs import (
    T,
    drift_off_axis,
    germ,
    laurent_approximants,
    limit_of,
    phase_drift,
    sign_of_real_part,
)

_ONE = sympy.S.One


class ConstantTerms:
    """The regularised limits of G(word, y) as T -> 0, with log(T) set to 0, for one argument y.

    The letters and y depend on T. `of(word)` gives the limit, called the constant term.
    """

    def __init__(self, y: Expr, notation: Notation) -> None:
        self.y, self.notation = y, notation
        # Where y tends to 0 or to infinity, the letters are measured in units of y.
        self.is_scaled = germ(y).power != 0
        self.end = _ONE if self.is_scaled else limit_of(y)
        self.of = cache(self._of)

    def _of(self, word: SignedWord) -> Expr:
        """The limit of G(word, y) as T -> 0, with log(T) set to 0.

        The method depends on which letters meet an end of the path.
        """
        if not word:
            return _ONE
        if word[-1] == ZERO and not self._keeps_trailing_zeros(word):
            return self._with_logarithms(extract_trailing(word, ZERO), ZERO)
        if any(self._power(letter) < 0 for letter in word if letter != ZERO):
            return sympy.S.Zero
        if self._meets_end(word[0]):
            return self._at_letter(word)
        if word[-1] != ZERO and self._meets_start(word[-1]):
            return self._at_start(word)
        return self._by_continuity(word)

    def _keeps_trailing_zeros(self, word: SignedWord) -> bool:
        """Whether the limit T -> 0 can be taken with the word's trailing zeros in place.

        That needs log(y) to tend to the logarithm of y's limit, and no letter to join the zeros.
        """
        if self.is_scaled or self._logarithm(ZERO) != _log(self.end):
            return False
        others = [letter for letter in word if letter != ZERO]
        return not others or not self._meets_start(others[-1])

    def _power(self, letter: Letter) -> Power:
        """The power of T with which letter/y behaves."""
        return germ(letter.point).power - germ(self.y).power

    def _limit(self, letter: Letter) -> Expr:
        """The limit of a letter, in the units in which the path ends at `end`."""
        if letter == ZERO:
            return letter.point
        return limit_of(letter.point / self.y if self.is_scaled else letter.point)

    def _meets_start(self, letter: Letter) -> bool:
        """Whether letter/y tends to 0."""
        return letter == ZERO or self._power(letter) > 0

    def _meets_end(self, letter: Letter) -> bool:
        """Whether letter/y tends to 1."""
        return is_zero(self._limit(letter) - self.end)

    def _side(self, letter: Letter, moving: Expr, direction: Expr) -> Side:
        """The side of the path on which the letter lies for small T, if `direction` is positive.

        A letter that leaves the path as T grows does so the way that the phase of `moving` drifts.
        Only for one that stays on it does its sign count.
        """
        turn = drift_off_axis(moving, direction)
        return sympy.Integer(turn) if turn else side_of(letter, self.y, sign_of_real_part)

    def _logarithm(self, letter: Letter) -> Expr:
        """The constant term of G([letter], y): of log(1 - y/letter), or of log(y)."""
        argument = self.y if letter == ZERO else 1 - self.y / letter.point
        lead = limit_of(argument) if germ(argument).power == 0 else germ(argument).coefficient
        # A negative argument whose phase grows has gone below the cut.
        side = ABOVE if is_positive(-lead) is False else self._side(letter, 1 / argument, -lead)
        return _log(lead) if side == ABOVE else log_on_side(lead, side)

    def _with_logarithms(self, parts: dict[int, dict[SignedWord, int]], letter: Letter) -> Expr:
        """The constant term of a word from which powers of G([letter], y) were shuffled out."""
        logarithm = self._logarithm(letter)
        return Add(
            *(
                count * logarithm**power / factorial(power) * self.of(rest)
                for power, words in parts.items()
                if power == 0 or logarithm != 0
                for rest, count in words.items()
            )
        )

    def _leading_run(self, word: SignedWord) -> SignedWord:
        """The first letter and the equal ones after it, checked not to pinch the path."""
        run = tuple(takewhile(lambda letter: letter.point == word[0].point, word))
        if len({self._logarithm(letter) for letter in set(run)}) > 1:
            raise PoleError("equal neighbours with opposite signs pinch the path")
        return run

    def _at_letter(self, word: SignedWord) -> Expr:
        """The constant term of a word whose first letter meets the end point."""
        if word[0].point == self.y:
            # Finite only as G([1, 0, ..., 0], 1), which is constant.
            return self._by_continuity(word)
        length = len(self._leading_run(word))
        rest = word[length:]
        if rest and self._meets_end(rest[0]):
            return self._by_fibration(word)
        return self._with_logarithms(extract_leading(word[:1] * length + rest, word[0]), word[0])

    def _at_start(self, word: SignedWord) -> Expr:
        """The constant term of a word whose last letter, divided by y, tends to 0."""
        length = len(self._leading_run(word[::-1]))
        rest, last = word[:-length], word[-1]
        if not rest or not self._meets_start(rest[-1]):
            return self._with_logarithms(extract_trailing(rest + (last,) * length, last), last)
        # Two speed paths. `_by_fibration` gives the same values, but takes about twice as long.
        letters = set(word) - {ZERO}
        if len(letters) == 1:
            return self._with_one_small_letter(word, last)
        if len({self._power(letter) for letter in letters}) == 1:
            return self._with_one_small_scale(word)
        return self._by_fibration(word)

    def _with_one_small_letter(self, word: SignedWord, letter: Letter) -> Expr:
        """Speed path: the constant term of a word in 0 and one letter that is small beside y.

        The path is turned until that letter lies behind it, at -1.
        """
        behind = tuple(ZERO if a == ZERO else Letter(-_ONE) for a in word)
        angle = self._logarithm(letter)
        return Add(
            *(
                angle**k / factorial(k) * _value_at_infinity(behind[k:], _ONE)
                for k in range(len(word) + 1)
            )
        )

    def _with_one_small_scale(self, word: SignedWord) -> Expr:
        """Speed path: the constant term of a word whose letters are all equally small beside y.

        In their units the path runs to infinity, which is a Moebius map of T.
        """
        leads = {a: germ(a.point / self.y).coefficient for a in word if a != ZERO}
        size = leads[word[-1]]
        has_modulus = size.is_number or is_positive(size) or is_negative(size)
        unit = Abs(size) if has_modulus and not is_misjudged(size) else _ONE
        image = {ZERO: ZERO}
        for letter, lead in leads.items():
            side = self._side(letter, letter.point / self.y, lead)
            image[letter] = letter_on_side(short_form(lead / unit), side)
        value = _value_at_infinity(tuple(image[letter] for letter in word), 1 / unit)
        return self._by_fibration(word) if value is sympy.zoo else value

    def _by_continuity(self, word: SignedWord) -> Expr:
        """The constant term as G at the limits of the letters, none of which meets an end."""
        limits = [self._limiting_letter(letter) for letter in word]
        for (a, p), (b, q) in pairwise(zip(word, limits)):
            if self._pinch(p, q):
                if a.point != b.point:
                    return self._by_fibration(word)
                if is_on_path(p.point / self.end):
                    raise PoleError("equal neighbours with opposite signs pinch the path")
        return write_word(tuple(limits), self.end, self.notation)

    def _limiting_letter(self, letter: Letter) -> Letter:
        """The limit of a letter, with the sign that keeps it on the side from which it came."""
        point = self._limit(letter)
        if point == 0:
            return ZERO
        ratio = point / self.end
        if is_on_path(ratio) is False:
            return Letter(point, letter.sign)
        moving = letter.point / self.y
        side = self._side(letter, moving, ratio)
        if (
            letter.sign
            and not phase_drift(moving)
            and sign_of_real_part(self.y) == sign_of_real_part(self.end)
        ):
            return Letter(point, letter.sign)
        return letter_on_side(point, side, self.end)

    def _pinch(self, first: Letter, second: Letter) -> bool:
        """Whether two limiting letters may lie at one point of the path, on opposite sides."""
        if first.sign == second.sign or not is_zero(first.point - second.point):
            return False
        opposite = side_of(first, self.end) != side_of(second, self.end)
        return opposite and is_on_path(first.point / self.end) is not False

    def _by_fibration(self, word: SignedWord) -> Expr:
        """The constant term of G(word, y) from its fibration basis in T, the general method.

        It serves where different letters meet on the path.
        """
        if word[-1] == ZERO:
            return self._with_logarithms(extract_trailing(word, ZERO), ZERO)
        ratios = [letter.point / self.y for letter in word]
        if all(point.is_rational_function(T) for point in (self.y, *(a.point for a in word))):
            function = write_word(word, self.y)
        else:
            sides = [
                ABOVE if letter == ZERO else self._side(letter, ratio, germ(ratio).coefficient)
                for letter, ratio in zip(word, ratios)
            ]
            letters = map(letter_on_side, laurent_approximants(ratios), sides)
            function = write_word(tuple(letters), _ONE)
        try:
            return words_in(function, T).get((), sympy.S.Zero)
        except (DivergenceError, UndecidableError, UnsupportedError) as error:
            raise PoleError(f"its letters meet at a singular point, and {error}") from None


def _log(argument: Expr) -> Expr:
    """The principal logarithm, held as a G where SymPy's would lose digits."""
    return write_word((ZERO,), argument)


def _value_at_infinity(word: SignedWord, scale: Expr) -> Expr:
    """The limit of G(word, scale/T) as T -> 0, with log(T) set to 0, for a positive scale."""
    words = transformed_words(word, scale / T, T)
    assert words is not None
    value = words.get((), sympy.S.Zero)
    # In a basis, so that the logarithms of different functions can be seen to cancel.
    return value.xreplace({z: _in_basis(z) for z in value.atoms(zeta)})


def _in_basis(value: zeta) -> Expr:
    """A multiple zeta value, reduced to the tabulated basis of such values."""
    form = read_word(value)
    return value if form is None else form.factor * convergent_constant(form.word)
