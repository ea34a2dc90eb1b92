"""Boxes for the nodes of a program that are not arithmetic: words, calls and constants."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from enum import Enum
from functools import partial
from typing import Any, TypeAlias

import sympy
from sympy import Basic, Expr, Rational
from sympy.core.relational import Relational
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.logic.boolalg import BooleanFunction

from ..errors import DivergenceError, TooLargeError, UndecidableError, UnsupportedError
from ..exact.substitution import applied
from ..exact.trees import is_finite_form
from ..exact.values import NotANumber, exact_value, hidden_bits, with_approximate_roots
from ..functions.base import Polylogarithm
from ..functions.li import Li
from ..functions.numeric_words import Alphabet
from ..functions.numerical import numerical_word
from ..numeric import libmp
from ..numeric.ball import TooWide
from ..numeric.box import (
    ONE_BOX,
    Box,
    box_of_ball,
    box_of_gaussian,
    box_of_parts,
    box_power,
    box_sum,
)
from ..numeric.methods import evaluate, evaluate_many
from ..numeric.word import Word
from .calls import box_of_number, distance, enclosure, foreign_code, is_elementary, is_pole, jumps
from .exact_point import NO_PROOF, ExactPoint
from .program import Operation, Program


class Unresolved(Enum):
    """The value of a node whose argument cannot yet be told from a pole or a cut."""

    VALUE = 0


UNRESOLVED = Unresolved.VALUE
# A SymPy object is a truth value, or is not finite.
NodeValue: TypeAlias = Box | Basic | ValueError | Unresolved
_NOT_FINITE = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)
_PERIODIC = TrigonometricFunction, HyperbolicFunction, sympy.sinc
_LARGEST_CHECKED_ZETA = 100  # the time of zeta(n) as a word grows with n, which is its weight
_GUARD_DIGITS = 8  # by which a value of SymPy's is finer than the one that checks it


class Factors:
    """Computes intervals at one point for a program's G functions, other calls and constants.

    `constant` gives the value of an exact number. `settled` gives the box of a node with each part
    exact that is proved to be 0 or, if its last argument is true, an integer.
    """

    def __init__(
        self,
        program: Program,
        exact: ExactPoint,
        method: str,
        constant: Callable[[Expr, int], NodeValue],
        settled: Callable[[int, int, bool], Box],
    ) -> None:
        self._program, self._exact, self._method = program, exact, method
        self._constant, self._settled = constant, settled
        self._alphabets: dict[int, Alphabet] = {}
        self._words: dict[int, tuple[int, Word] | Basic | ValueError] = {}

    def words(
        self,
        nodes: Sequence[int],
        bits: int,
        advance: Callable[[int], Any],
        real_parts: Mapping[int, Box],
    ) -> Iterator[tuple[int, NodeValue]]:
        """Yield each of these nodes of G functions with its value; all are computed together.

        A node in `real_parts` keeps the real part of the box that it has there.
        """
        regular: list[tuple[int, int, Word]] = []
        for node in nodes:
            found = self._words.get(node)
            if found is None:
                found = self._words[node] = self._word(node)
            if isinstance(found, tuple):
                regular.append((node, found[0], found[1]))
            else:
                advance(1)
                yield node, found if isinstance(found, ValueError) else self._constant(found, bits)
        imaginary: set[Word] = set()
        if real_parts:  # two nodes can have one word
            imaginary = {word for node, _, word in regular if node in real_parts}
            imaginary -= {word for node, _, word in regular if node not in real_parts}
        words = [word for _, _, word in regular]
        balls = evaluate_many(words, bits, self._method, advance, imaginary)
        for (node, factor, _), ball in zip(regular, balls):
            if isinstance(ball, ValueError):
                yield node, ball
                continue
            box = box_of_ball(ball if factor > 0 else -ball)
            yield node, box_of_parts(real_parts[node], box) if node in real_parts else box

    def _word(self, node: int) -> tuple[int, Word] | Basic | ValueError:
        """A G function's node as (sign, `Word`), ready for numerical evaluation.

        If it has no such form, the result is its exact value or the error that it raised.
        """
        *letters, end = self._program.operands[node]
        factor, signs = self._program.details[node]
        alphabet = self._alphabets.get(end)
        try:
            is_plain = signs is None and not isinstance(self._program.expression(node), Li)
            if is_plain and alphabet and alphabet.has_placed(letters):
                return factor, alphabet.word(letters, None)
            with suppress(NotANumber), foreign_code("a letter"):
                if end not in self._alphabets:
                    number_of = partial(_finite, self._exact)
                    self._alphabets[end] = Alphabet(number_of(end), number_of)
                if not self._has_infinite_argument(node):
                    return factor, self._alphabets[end].word(letters, signs)
            # With an infinity among its letters, the function itself knows its value.
            function = self._exact.expression(node)
            found = numerical_word(function) if isinstance(function, Polylogarithm) else function
            return sympy.nan if found is None else found
        except DivergenceError:
            return sympy.zoo
        except ValueError as error:  # it is raised if a result depends on it
            return error

    def _has_infinite_argument(self, node: int) -> bool:
        """Whether a multiple Li has an infinite argument, which makes a letter 1/(x1 ... xj) 0."""
        return isinstance(self._program.expression(node), Li) and any(
            self._program.depends[letter] and self._exact.expression(letter) is sympy.S.Zero
            for letter in self._program.operands[node][:-1]
        )

    def value(self, node: int, arguments: list[Any], bits: int) -> NodeValue:
        """The value of a node that is no G function, from the values of its operands."""
        operation, detail = self._program.operations[node], self._program.details[node]
        if not arguments:
            return self._leaf(node, bits)
        if detail is sympy.Piecewise:
            pieces = zip(arguments[::2], arguments[1::2])
            value, condition = next(
                (p for p in pieces if p[1] is not sympy.false), (None, sympy.nan)
            )
            return value if condition is sympy.true else condition
        for argument in arguments:
            if isinstance(argument, ValueError):
                return argument
        if any(argument is sympy.nan for argument in arguments):
            return sympy.nan
        if any(argument is UNRESOLVED for argument in arguments):
            return UNRESOLVED
        if operation is Operation.CALL and issubclass(detail, BooleanFunction):
            return detail(*arguments)
        if any(type(argument) is not Box for argument in arguments):
            return self._with_infinities(node, arguments, bits)
        if issubclass(detail, Relational):
            return self._comparison(node, arguments, bits)
        return self._call(node, arguments, bits)

    def _leaf(self, node: int, bits: int) -> NodeValue:
        """The value of a node without operands: an input, a number or an opaque expression."""
        number = self._exact.expression(node)
        if not isinstance(number, Expr) or number in _NOT_FINITE:
            return number
        rational = exact_value(number)
        if rational is not None:
            return box_of_gaussian(rational, bits)
        if number.is_NumberSymbol:
            with foreign_code(number.func.__name__):
                value = number.evalf(libmp.prec_to_dps(bits) + _GUARD_DIGITS)
            return box_of_number(value, bits) or sympy.nan
        if self._program.inputs or self._program.expression(node) != number:
            return self._constant(number, bits)
        return self._opaque(number, bits)

    def _opaque(self, number: Expr, bits: int) -> NodeValue:
        """The box of a number that only SymPy can evaluate, such as an Integral.

        Its error is the difference between `evalf` at two precisions.
        """
        self._refuse_one_method(number)
        digits = libmp.prec_to_dps(bits + hidden_bits(number)) + 2
        with foreign_code(number.func.__name__):
            plain = with_approximate_roots(number, 3 * digits)  # as far as evalf may go
            fine, coarse = plain.evalf(digits + _GUARD_DIGITS), plain.evalf(digits)
        first, second = box_of_number(fine, bits), box_of_number(coarse, bits)
        if first is None or second is None:
            return fine if fine in _NOT_FINITE else NoValue(number)
        return box_sum([first, distance(first, second, bits)], [(1, 1)] * 2, bits)

    def _refuse_one_method(self, number: Expr) -> None:
        """Raise if a method was chosen, and SymPy would evaluate a polylogarithm without it."""
        if self._method != "auto" and number.has(Polylogarithm, sympy.polylog):
            raise UnsupportedError(f"there is no second method for {number}")

    def _with_infinities(self, node: int, arguments: list[Any], bits: int) -> NodeValue:
        """The value of a node with an operand that is not finite, by SymPy's rules."""
        operation, detail = self._program.operations[node], self._program.details[node]
        if operation is Operation.SUM:
            terms = [Rational(*c) * x for x, c in zip(arguments, detail) if type(x) is not Box]
            return sympy.Add(*terms)
        if operation is Operation.PRODUCT:
            return sympy.Mul(*(_direction(x) if type(x) is Box else x for x in arguments))
        exact = [
            self._exact.expression(operand) if type(x) is Box else x
            for operand, x in zip(self._program.operands[node], arguments)
        ]
        try:
            if operation is Operation.POWER:
                value = exact[0] ** Rational(*detail)
            else:
                value = applied(detail, *exact)
        except TypeError:  # a comparison with zoo
            return sympy.nan
        if isinstance(value, Expr) and value not in _NOT_FINITE:
            is_open = value.has(*_NOT_FINITE, sympy.AccumBounds)
            return sympy.nan if is_open else self._constant(value, bits)
        return value

    def _comparison(self, node: int, arguments: list[Box], bits: int) -> NodeValue:
        """The truth value of an equation or inequality; nan for an order of complex numbers."""
        relation = self._program.details[node]
        gap: Any = box_sum(arguments, [(1, 1), (-1, 1)], bits)
        if gap.has_open_sign():
            left, right = map(self._exact.expression, self._program.operands[node])
            gap = self._constant(sympy.sign(left - right, evaluate=False), bits)
        if type(gap) is not Box or (gap.may_be_zero() and not gap.is_zero()):
            return UNRESOLVED
        if relation in (sympy.Eq, sympy.Ne):
            return relation(sympy.Integer(not gap.is_zero()), 0)
        return relation(sympy.Integer(gap.re), 0) if gap.is_real() else sympy.nan

    def _call(self, node: int, arguments: list[Box], bits: int) -> NodeValue:
        """The value of a function call, from the boxes of its arguments.

        Exact arguments are sought only if that value has lost half of its bits.
        """
        function, operands = self._program.details[node], self._program.operands[node]
        if function is Li:
            return self._classical(self._exact.expression(node), bits)
        if function is sympy.zeta and self._method != "auto" and len(operands) == 1:
            order = self._exact.expression(operands[0])
            if order.is_Integer and 1 < order <= _LARGEST_CHECKED_ZETA:
                return self._classical(Li(order, 1, evaluate=False), bits)
        if function is sympy.Pow:
            exponent = self._exact.rational(operands[1])
            if exponent and exponent.re and not exponent.im and exponent.den <= 2:
                # Without a logarithm, an integer power of a negative number stays real.
                base = self._settled(operands[0], bits, False)
                return rational_power(base, exponent.re, exponent.den, bits)
        value = enclosure(function, arguments, bits)
        if _is_coarse(value, bits):
            arguments = [self._settled(operand, bits, True) for operand in operands]
            value = enclosure(function, arguments, bits)
        if not _is_coarse(value, bits):
            return value or UNRESOLVED
        if is_elementary(function, arguments):
            found = None
            with suppress(*NO_PROOF):
                found = self._elementary_special_value(node, arguments, bits)
        else:
            found = self._other_special_value(node, arguments, value is None, bits)
            # More bits may tell the side of a cut. If none do, the mean of both sides is no value.
            if found is None and value and jumps(function, arguments, value, bits):
                return UNRESOLVED
        return (value or UNRESOLVED) if found is None else found

    def _elementary_special_value(
        self, node: int, arguments: list[Box], bits: int
    ) -> NodeValue | None:
        """The exact value of an elementary function at 0, ±1, ±i or a multiple of pi; else None.

        Those are its zeros and poles, where intervals give no digits.
        """
        function, operand = self._program.details[node], self._program.operands[node][0]
        z = arguments[0]
        if function is sympy.Pow:  # 0 to a power whose real part is not positive
            is_infinite = z.is_zero() and arguments[1].re + arguments[1].re_error < 0
            return sympy.zoo if is_infinite else None
        if len(arguments) > 1:
            return None
        if z.is_zero():
            number = sympy.S.Zero
        elif z.size() == 1 and not (z.re_error or z.im_error):
            number = (z.re + z.im * sympy.I) * Rational(2) ** z.exponent
        elif issubclass(function, _PERIODIC) and self._exact.is_small(operand, with_words=False):
            number = self._exact.expression(operand)
            if exact_value(number / sympy.pi) is None:
                return None
        else:
            return None
        value = function(number)
        return None if value.has(function) else self._constant(value, bits)

    def _other_special_value(
        self, node: int, arguments: list[Box], has_failed: bool, bits: int
    ) -> NodeValue | None:
        """SymPy's closed form of a special function; or, if boxes have failed, its evalf."""
        if not self._exact.is_small(node, with_words=False):
            return None
        try:
            number = self._exact.expression(node)
        except (TooLargeError, UndecidableError):
            return None
        if number.func is not self._program.details[node]:
            return self._constant(number, bits)
        if not has_failed:
            return None
        is_exact = not any(z.re_error or z.im_error for z in arguments)
        if is_exact and is_pole(number.func, arguments, bits):  # mpmath has no class for a pole
            return sympy.zoo
        try:
            found = self._opaque(number, bits)
        except ValueError as error:
            if is_exact or isinstance(error, UnsupportedError):
                raise
            return None
        # Rounding may have put the argument on the pole; more bits tell.
        return found if is_exact or found not in _NOT_FINITE else None

    def _classical(self, function: Any, bits: int) -> NodeValue:
        """The value of a classical Li of any order, whose arguments are exact numbers."""
        try:
            found = numerical_word(function) if function._g_form() else None
            if isinstance(found, tuple):
                return box_of_ball(evaluate(found[1], bits, method=self._method) * found[0])
            return found or box_of_ball(function._ball(bits, self._method))
        except DivergenceError:
            return sympy.zoo
        except NotANumber:
            return sympy.nan


class NoValue(UnsupportedError):
    """SymPy has no numerical value for a number."""

    def __init__(self, number: Expr) -> None:
        super().__init__(f"{number} has no numerical value")


def rational_power(base: Box, p: int, q: int, bits: int) -> NodeValue:
    """The principal power base**(p/q), as the value of a node."""
    if not p:
        return ONE_BOX
    if base.is_zero() and p < 0:
        return sympy.zoo
    try:
        return box_power(base, p, q, bits)
    except TooWide:
        return UNRESOLVED


def _finite(exact: ExactPoint, node: int) -> Expr:
    """The exact value of a node; `NotANumber` if it is not finite."""
    number = exact.expression(node)
    if not (number.is_Rational or is_finite_form(number)):
        raise NotANumber(number)
    return number


def _is_coarse(z: Box | None, bits: int) -> bool:
    """Whether less than half of these bits of the modulus are known."""
    return z is None or max(z.re_error, z.im_error) << bits // 2 > max(abs(z.re), abs(z.im))


def _direction(z: Box) -> Expr:
    """A number in the direction of z, as far as that matters beside an infinity."""
    if z.may_be_zero():
        return sympy.S.Zero
    return sympy.Integer(z.re) if z.is_real() else sympy.zoo
