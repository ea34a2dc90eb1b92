"""G at a Moebius map of y, or of y**2, as words with the argument y, for small positive y."""

from functools import cache
from itertools import pairwise
from math import prod

import sympy
from sympy import Add, Expr, Poly, Symbol, cancel, conjugate, powdenest

from ..exact.branches import imaginary_part_or_sign, orientation
from ..exact.positions import is_on_path, short_form
from ..exact.signs import first_sign, is_misjudged, is_positive, real_sign, sign_of
from ..exact.zero import is_zero
from ..functions.sides import ABOVE, BELOW, Side, SidedLetter, letter_on_side, side_of
from ..functions.signed_words import ONE, ZERO, Letter, SignedWord, log_on_side, write_constant
from ..polys.atoms import multiplied_out
from ..words.limits import check_terms
from ..words.transformation import (
    Leg,
    joined,
    leg_to_infinity,
    pull_back,
    short_leg,
    straight_leg,
    transform,
)

_PLUS = sympy.S.One
_ORIGIN = SidedLetter(sympy.S.Zero)
# Poly is dense, so it must not be given y**10**9. At y**64 each letter already has 64 roots.
_MAX_EXPONENT = 64


def transformed_words(word: SignedWord, x: Expr, y: Symbol) -> dict[SignedWord, Expr] | None:
    """G(word, x) as a combination {word: constant} of G with the argument y.

    None unless x is a Moebius map of y, y**2, y**4 or a further square.
    """
    fraction = _as_fraction(x, y)
    if fraction is None:
        return None
    degree = max(part.degree() for part in fraction)
    powers = {power for part in fraction for (power,) in part.monoms()}
    if degree < 1 or degree & (degree - 1) or not powers <= {0, degree}:
        return None
    a, b, c, d = (part.nth(power) for part in fraction for power in (degree, 0))
    if is_zero(a * d - b * c):
        return None
    moebius = _MoebiusMap(a, b, c, d)
    if any(letter.point.has(y) for letter in word) and any(sign_of(t) != 0 for t in moebius.drift):
        return None  # a letter that moves may lie between the path and its limit
    words = moebius.apply(word)
    for _ in range(degree.bit_length() - 1):
        words = _from_square(words)
    return words


def _as_fraction(x: Expr, y: Symbol) -> tuple[Poly, Poly] | None:
    """The numerator and denominator of x as polynomials in y; None if it is not rational."""
    if not x.is_rational_function(y):
        return None
    if any(abs(p.exp) > _MAX_EXPONENT for p in x.atoms(sympy.Pow) if p.base.has(y)):
        return None
    numerator, denominator = (Poly(part, y) for part in x.as_numer_denom())
    if (
        numerator.degree() > 0
        and denominator.degree() > 0
        and max(numerator.degree(), denominator.degree()) > 1
    ):
        numerator, denominator = (Poly(part, y) for part in cancel(x).as_numer_denom())
    return numerator, denominator


def _from_square(words: dict[SignedWord, Expr]) -> dict[SignedWord, Expr]:
    """A combination of G with the argument y**2, as one with the argument y."""

    @cache
    def image(letter: Letter) -> list[tuple[Letter, int]]:
        if letter == ZERO:
            return [(ZERO, 2)]
        root = powdenest(sympy.sqrt(letter.point), force=True)
        if not is_zero(root**2 - letter.point):
            root = sympy.sqrt(letter.point)
        side = side_of(letter, _PLUS)
        return [(_on_positive_axis(short_form(point), side), 1) for point in (root, -root)]

    count = sum(prod(len(image(letter)) for letter in word) for word in words)
    check_terms(count, "the change of argument")
    return {
        new: count * constant
        for word, constant in words.items()
        for new, count in pull_back(word, image).items()
    }


def _on_positive_axis(point: Expr, side: Side) -> Letter:
    """The letter at `point` on this side of a path along the positive axis.

    It gets a sign only if that can matter.
    """
    return Letter(point) if is_positive(point) is False else letter_on_side(point, side)


class _MoebiusMap:
    """The change of argument x = (a y + b)/(c y + d), for small positive y.

    It is held as x = scale * y**order * (1 + alpha y)/(1 + gamma y), with the order 1, 0 or -1.
    """

    def __init__(self, a: Expr, b: Expr, c: Expr, d: Expr) -> None:
        self.coefficients = a, b, c, d
        alpha = gamma = sympy.S.Zero
        if is_zero(b):
            self.order, scale, gamma = 1, a / d, c / d
        elif is_zero(d):
            self.order, scale, alpha = -1, b / c, a / b
        else:
            self.order, scale, alpha, gamma = 0, b / d, a / b, c / d
        self.scale, self.slope = short_form(scale), short_form(alpha - gamma)
        # If the ray from 0 to x turns as y grows, it leaves the letters on it to one side.
        second_order = alpha / gamma if is_misjudged(gamma) else alpha * conjugate(gamma)
        self.drift = [-imaginary_part_or_sign(z) for z in (self.slope, second_order)]
        # 1 if |x| grows with y, and -1 if it shrinks.
        self.outward = self.order or orientation(self.slope)
        # The constants are integrals from 0 to `unit`, which may be anywhere on a ray to infinity.
        self.unit = self.scale
        if self.order == -1:
            self.unit = next((u for u in (_PLUS, -_PLUS) if is_positive(u * scale)), self.scale)

    def apply(self, word: SignedWord) -> dict[SignedWord, Expr]:
        """G(word, x) as a combination of G with the argument y."""
        scaled = {letter: self._scaled(letter) for letter in word}
        if self._is_pinched([scaled[letter] for letter in word]):
            return {(): sympy.zoo}
        leg = self._limit()

        def limit(suffix: SignedWord) -> Expr:
            value = leg(tuple(scaled[letter] for letter in suffix))
            return Add(*multiplied_out(sympy.sympify(value, strict=True)))

        return transform(word, cache(self._image), limit)

    def _given_side(self, letter: Letter) -> Side:
        """The side of the path on which a letter lies by its sign, if the path does not turn."""
        if letter.sign is not None:
            return side_of(letter, self.scale, real_sign)
        # A letter behind 0 is met only after x has changed its direction.
        return BELOW if is_positive(-letter.point / self.scale) else ABOVE

    def _image(self, letter: Letter) -> list[tuple[Letter, int]]:
        """The form dx/(x - letter) in the variable y, as letters with their multiples."""
        a, b, c, d = self.coefficients
        forms = []
        if not is_zero(c * letter.point - a):
            point = short_form((b - d * letter.point) / (c * letter.point - a))
            side = ABOVE if letter == ZERO else self._given_side(letter) * self.outward
            forms.append((_on_positive_axis(point, side), 1))
        if not is_zero(c):
            forms.append((Letter(short_form(-d / c)), -1))
        return forms

    def _scaled(self, letter: Letter) -> SidedLetter:
        """The letter divided by `unit`, with its side of the path for small y."""
        if letter == ZERO:
            return _ORIGIN
        side = first_sign(*self.drift, otherwise=self._given_side(letter))
        return SidedLetter(short_form(letter.point / self.unit), side)

    def _is_pinched(self, scaled: list[SidedLetter]) -> bool:
        """Whether the path runs between two neighbouring letters at one point, for all small y."""
        for (point, side), (other, other_side) in pairwise(scaled):
            if other_side == -side and is_zero(point - other):
                if self.order == -1 and is_positive(point):
                    return True
                if self.order == 0 and (is_on_path(point) or (point == 1 and self.outward == 1)):
                    return True
        return False

    def _limit(self) -> Leg[SidedLetter]:
        """The regularised integral from 0 to x as y -> 0, for words of scaled letters."""
        start = log_on_side(self.unit, first_sign(*self.drift, otherwise=_PLUS))
        departure: Leg[SidedLetter] = short_leg(lambda letter: start if letter == _ORIGIN else 0)
        if self.order == 1:
            return departure
        convergent = straight_leg(cache(write_constant), ONE, ZERO)

        def straight(word: tuple[SidedLetter, ...]) -> Expr:
            return convergent(tuple(map(_on_unit_path, word)))

        def at_one(argument: Expr) -> Leg[SidedLetter]:
            return short_leg(lambda a: log_on_side(argument, a.side) if a.point == 1 else 0)

        if self.order == 0:
            return joined(departure, straight, at_one(-self.slope))
        stretch = log_on_side(self.scale / self.unit, ABOVE)
        return joined(
            departure,
            straight,
            at_one(-_PLUS),
            leg_to_infinity(straight, _inverted),
            short_leg(lambda letter: stretch),
        )


def _on_unit_path(letter: SidedLetter) -> Letter:
    """The letter of G(...; 1), with a sign only if that can matter."""
    is_plain = letter.side == ABOVE or is_on_path(letter.point) is False
    return Letter(letter.point) if is_plain else letter_on_side(*letter)


def _inverted(letter: SidedLetter) -> list[tuple[SidedLetter, int]]:
    """The form dx/(x - letter) in the variable 1/x."""
    if letter == _ORIGIN:
        return [(_ORIGIN, -1)]
    return [(SidedLetter(short_form(1 / letter.point), -letter.side), 1), (_ORIGIN, -1)]
