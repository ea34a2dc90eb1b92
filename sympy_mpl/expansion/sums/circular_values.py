"""Iterated integrals in an angle as polylogarithms, and as constants at a numerical angle."""

from collections import defaultdict
from fractions import Fraction
from functools import cached_property
from importlib.util import find_spec
from itertools import combinations_with_replacement
from math import ceil, log10
from typing import Any, NamedTuple

import sympy
from sympy import Add, Catalan, Expr, I, Mul, Rational, S, count_ops, pi

from ...constants import logarithm, reduce_constants
from ...constants.basis import GENERATORS, generator_value
from ...constants.multiplying import constants_multiplied_out
from ...constants.own_basis import OwnBasis
from ...exact.integer_relations import to_fixed_point
from ...exact.signs import is_positive, is_real, sign_of_part
from ...functions.base import Polylogarithm
from ...functions.goncharov import G
from ...functions.harmonic import H
from ...functions.li import Li
from ...words.collecting import accumulated
from ...words.limits import check_terms
from ...words.notation import compress_harmonic, harmonic_sign
from ..coefficient_ring import ONE, CoefficientRing, FunctionSum
from .circular_integrals import AngleForm, CircularFunction, FormWord, at_right_angle

# The most products in a fit that takes about a second, with python-flint's LLL and with PSLQ.
_MOST_PRODUCTS, _MOST_PRODUCTS_FOR_PSLQ = 22, 9
# The bits of a fit: these for each coefficient, these on top, and these that only confirm it.
_BITS_PER_PRODUCT, _SPARE_BITS, _CONFIRMING_BITS = 16, 100, 140

_HALF = Fraction(1, 2)
# For each form, the multiples of dy/(y - letter) in it. The angle has a further factor I.
Images = dict[AngleForm, dict[Any, Any]]

_IN_SQUARED_SINE: Images = {AngleForm.COT: {0: _HALF}, AngleForm.TAN: {1: -_HALF}}
_IN_SQUARED_HALF_TANGENT: Images = {
    AngleForm.COT: {0: _HALF, -1: -1},
    AngleForm.TAN: {1: -1, -1: 1},
    AngleForm.CSC_MINUS_COT: {-1: 1},
}
_IN_SINE: Images = {
    AngleForm.COT: {0: 1},
    AngleForm.TAN: {1: -_HALF, -1: -_HALF},
    AngleForm.SEC_MINUS_TAN: {-1: 1},
}
# y = 1 - exp(-2*I*angle)
_IN_CHORD: Images = {AngleForm.ANGLE: {1: _HALF}, AngleForm.COT: {0: 1, 1: -_HALF}}
_IN_IMAGINARY_TANGENT: Images = {
    AngleForm.ANGLE: {1: _HALF, -1: -_HALF},
    AngleForm.COT: {0: 1, 1: -_HALF, -1: -_HALF},
    AngleForm.TAN: {1: _HALF, -1: _HALF},
}
_IN_HALF_TANGENT: Images = {
    AngleForm.ANGLE: {I: -1, -I: 1},
    AngleForm.COT: {0: 1, I: -1, -I: -1},
    AngleForm.TAN: {1: -1, -1: -1, I: 1, -I: 1},
    AngleForm.CSC_MINUS_COT: {I: 1, -I: 1},
    AngleForm.SEC_MINUS_TAN: {-1: 2, I: -1, -I: -1},
}
# The tangent is infinite at pi/2. There y = (1 - exp(-2*I*angle))/2 has gone to 1, above 1/2.
_IN_HALF_CIRCLE: Images = {
    AngleForm.ANGLE: {S.Half: _HALF},
    AngleForm.COT: {0: 1, S.Half: -_HALF},
    AngleForm.TAN: {1: -1, S.Half: _HALF},
}


class _Variable(NamedTuple):
    """A function of the angle that makes some trigonometric one-forms rational, with its value."""

    images: Images
    value: Expr


class CircularValues:
    """Evaluates iterated integrals in an angle (`CircularFunction`s) at the angle with this sine.

    The sine's square must not be > 1.
    """

    def __init__(self, ring: CoefficientRing, sine: Expr) -> None:
        self._ring, self._sine = ring, sine
        self._squared_cosine = sympy.expand(1 - sine**2)
        self._cosine = cosine = sympy.sqrt(self._squared_cosine)
        variables = [
            (_IN_SQUARED_SINE, sine**2),
            (_IN_SQUARED_HALF_TANGENT, (1 - cosine) / (1 + cosine)),
            (_IN_SINE, sine),
        ]
        self._chord = _tidy(2 * sine**2 + 2 * I * sine * cosine)
        if cosine == 0:
            variables.append((_IN_HALF_CIRCLE, S.One))
        else:
            variables += [(_IN_CHORD, self._chord), (_IN_IMAGINARY_TANGENT, I * sine / cosine)]
        variables.append((_IN_HALF_TANGENT, sine / (1 + cosine)))
        self._variables = [_Variable(images, _tidy(value)) for images, value in variables]

    def __call__(self, function: CircularFunction) -> FunctionSum:
        """The value of a function, which must have a limit if the angle is pi/2."""
        ring = self._ring
        if self._cosine == 0:
            words = at_right_angle(function)
        else:
            words = accumulated(
                (word, self._monomial(a, b) * c) for (a, b, word), c in function.items()
            )
        if not self._sine.is_number:
            values = self._functions(words).items()
            return sum((ring.function_sum(f) * c for f, c in values), FunctionSum())
        # Relations between constants hold within one weight, and have rational coefficients.
        groups: dict[tuple[Expr, int], dict[FormWord, Fraction]] = defaultdict(dict)
        for word, c in words.items():
            written = sympy.expand_mul(ring.written(FunctionSum([((), ONE * c)])))
            for factor, n in written.as_coefficients_dict().items():
                groups[S(factor), len(word)][word] = Fraction(n.p, n.q)
        total = FunctionSum()
        for (factor, weight), group in groups.items():
            for term in Add.make_args(self._constant(group, weight)):
                total += ring.function_sum(term * factor)
        return total

    def _monomial(self, a: int, b: int) -> Any:
        factors = (self._sine**a, self._squared_cosine ** (b // 2), self._cosine ** (b % 2))
        sine, even, odd = map(self._ring.coefficient, factors)
        return sine * even * odd

    @cached_property
    def _angle(self) -> Expr:
        angle = sympy.asin(self._sine)
        if angle.is_number and angle.has(sympy.asinh):
            return angle.rewrite(sympy.log)
        return angle

    def _integral(self, form: AngleForm) -> Expr:
        """The integral from 0 to the angle of a trigonometric one-form that is regular at 0."""
        if form == AngleForm.ANGLE:
            return self._angle
        factor, z = {
            AngleForm.TAN: (-S.Half, self._squared_cosine),
            AngleForm.CSC_MINUS_COT: (-1, (1 + self._cosine) / 2),
            AngleForm.SEC_MINUS_TAN: (1, 1 + self._sine),
        }[form]
        return factor * (logarithm(z) if z.is_number else sympy.log(z))

    def _functions(self, words: dict[FormWord, Any]) -> dict[Expr, Any]:
        """A sum of iterated integrals in the angle as {function: coefficient}, in the simplest
        variables.
        """
        pairs: list[tuple[Expr, Any]] = []
        by_variable: dict[int, dict[tuple[Any, ...], Any]] = defaultdict(dict)
        common = self._first_variable({form for word in words for form in word})
        is_last = common == len(self._variables) - 1
        for word, c in words.items():
            if len(set(word)) <= 1:
                power = self._integral(word[0]) ** len(word) if word else S.One
                pairs.append((power / sympy.factorial(len(word)), c))
            else:
                by_variable[self._first_variable(set(word)) if is_last else common][word] = c
        for number, part in by_variable.items():
            images, y = self._variables[number]
            for (letters, imaginary), c in _pulled_back(part, images).items():
                sign, function = _polylogarithm(letters, y)
                pairs.append((I**imaginary * function, c * sign))
        return accumulated(pairs)

    def _first_variable(self, forms: set[AngleForm]) -> int:
        return next(i for i, y in enumerate(self._variables) if forms <= y.images.keys())

    def _constant(self, words: dict[FormWord, Fraction], weight: int) -> Expr:
        """The shortest known form of a rational combination of words of one weight."""
        value = Add(*(Rational(c) * f for f, c in self._functions(words).items()))
        value = constants_multiplied_out(value)
        value = min((reduce_constants(value, canonical) for canonical in (False, True)), key=_cost)
        tabulated = Add(*map(generator_value, GENERATORS)).atoms(Polylogarithm)
        if value.atoms(Polylogarithm) <= tabulated or not is_real(self._squared_cosine):
            return value
        fit = self._fitted(value, weight, {form for word in words for form in word})
        return value if fit is None else min(value, fit, key=_cost)

    def _fitted(self, value: Expr, weight: int, forms: set[AngleForm]) -> Expr | None:
        """The value as a polynomial in the classical constants of the angle, from its digits.

        No table holds the golden ratio, at which Apery's series for zeta(3) is summed.
        """
        generators = {pi: 1} | {sympy.zeta(n): n for n in range(3, weight + 1, 2)}
        products = _products(generators, weight)
        most = _MOST_PRODUCTS if find_spec("flint") else _MOST_PRODUCTS_FOR_PSLQ
        for constant, n in self._further_generators(weight, forms):
            more = [p for p in _products(generators | {constant: n}, weight) if p not in products]
            if more and len(products) + len(more) <= most:
                generators[constant], products = n, products + more
        bits = len(products) * _BITS_PER_PRODUCT + _SPARE_BITS + _CONFIRMING_BITS
        digits = value.evalf(ceil(bits * log10(2)) + 20)
        if not 2**-32 < abs(digits) < 2**32:  # too few of the bits would be its own
            return None
        real, imaginary = (to_fixed_point(part, bits) for part in digits.as_real_imag())
        return OwnBasis(products).fit((real, imaginary), bits, bits - _CONFIRMING_BITS)

    def _further_generators(self, weight: int, forms: set[AngleForm]) -> list[tuple[Expr, int]]:
        """The constants that a fit may use, each with its weight, the likeliest first."""
        sine, cosine = self._sine, self._cosine
        has_half_angle = bool(forms & {AngleForm.CSC_MINUS_COT, AngleForm.SEC_MINUS_TAN})
        points = [sine / (1 + cosine)] * has_half_angle + [2 * sine]
        points += [2 * cosine, S(2)] * (has_half_angle or AngleForm.TAN in forms)
        logarithms = (logarithm(abs(_tidy(z if is_real(z) else z / I))) for z in points if z != 0)
        terms = (term for f in (self._angle, *logarithms) for term in Add.make_args(f))
        candidates = (term.as_independent(sympy.Function, pi, as_Add=False)[1] for term in terms)
        found = [(constant, 1) for constant in OwnBasis([pi, *candidates]).constants[1:]]
        found[1:1] = [(Catalan, 2)] * has_half_angle
        return found + [(self._clausen(n), n) for n in range(2, weight + 1)]

    def _clausen(self, n: int) -> Expr:
        """Li(n, exp(+-2*I*angle)) inside the unit circle, or on it its non-elementary part."""
        y = 1 - self._chord
        inverse = _tidy(2 * self._squared_cosine - 1 + 2 * I * self._sine * self._cosine)
        if not is_real(self._sine):
            return Li(n, y if sign_of_part(self._sine, True) < 0 else inverse)
        part = sympy.re if n % 2 else sympy.im
        return part(Li(n, inverse if is_positive(self._sine) else y), evaluate=False)


def _cost(value: Expr) -> tuple[int, int]:
    return len(value.atoms(Polylogarithm)), count_ops(value)


def _tidy(value: Expr) -> Expr:
    return sympy.expand(sympy.radsimp(value)) if value.is_number else value


def _products(generators: dict[Expr, int], weight: int) -> list[Expr]:
    """The products of generators, given with their weights, that have this weight."""
    return [
        Mul(*factors)
        for count in range(1, weight + 1)
        for factors in combinations_with_replacement(generators, count)
        if sum(map(generators.__getitem__, factors)) == weight
    ]


def _pulled_back(words: dict[tuple[Any, ...], Any], images: Images) -> dict[Any, Any]:
    """Iterated integrals in an angle rewritten in a new variable, as {(letters, k): coefficient of
    I**k}.

    `images` gives the letters for each one-form, and k is 0 or 1.

    All words advance by one form at a time, so that letters cancel early.
    """
    state = {((), word, 0): c for word, c in words.items()}
    done = []
    while state:
        pairs = []
        for (letters, rest, imaginary), c in state.items():
            if not rest:
                done.append(((letters, imaginary), c))
                continue
            carry, power = divmod(imaginary + (rest[0] == AngleForm.ANGLE), 2)
            for letter, n in images[rest[0]].items():
                pairs.append((((*letters, letter), rest[1:], power), c * (-n if carry else n)))
        state = accumulated(pairs)
        check_terms(len(state), "a binomial sum")
    return dict(done)


def _polylogarithm(letters: tuple[Any, ...], y: Expr) -> tuple[int, Expr]:
    """G(letters; y) as a sign and a function. The path passes above a letter 1/2."""
    if S.Half in letters:
        return 1, G(letters, [-1 if a == S.Half else 1 for a in letters], y)
    if set(letters) <= {-1, 0, 1}:
        return harmonic_sign(letters), H(compress_harmonic(letters), y)
    return 1, G(letters, y)
