"""What Li of any order needs to know about its order and its argument, decided exactly."""

import sympy
from sympy import Add, Expr

from ..errors import TooLargeError
from ..exact.floats import without_floats
from ..exact.signs import is_positive, is_real, with_decided_numbers
from ..exact.values import NotANumber
from ..exact.zero import is_zero
from ..numeric.any_order import MAX_RATIONAL_ORDER, polylog_of_order
from ..numeric.ball import ZERO_BALL, Ball
from ..numeric.order_series import eulerian_numbers
from ..numeric.points import ZERO, GaussianRational, Point
from .arguments import is_finite_number
from .numeric_words import point_of

_LONGEST_ORDER_BITS = 1000  # a longer order is past every limit, be it an integer or not


def finite_point(number: Expr) -> Point | None:
    """A number as the numerical core takes it; None for what has no finite value."""
    if not is_finite_number(number):
        return None
    number = without_floats(number)
    try:
        return ZERO if is_zero(number) else point_of(number)
    except NotANumber:
        return None


def as_integer_if_equal(order: Expr) -> Expr:
    """The Integer that an order such as log(4)/log(2) equals; any other order unchanged."""
    point = None if order.is_Number else finite_point(order)
    if point is None or (size := point.approximate(64).size()) > _LONGEST_ORDER_BITS:
        return order
    value = point.approximate(64 + max(size, 0))
    whole = sympy.Integer((2 * value.re + value.den) // (2 * value.den))
    return whole if is_zero(without_floats(order) - whole) else order


def converges_at_one(order: Expr) -> bool | None:
    """Whether the sum for Li(order, 1) converges, which it does for Re order > 1."""
    return is_positive(sympy.re(with_decided_numbers(order - 1)))


def suits_sympys_zeta(order: Expr) -> bool:
    """Whether SymPy's zeta, which rounds its argument, keeps the digits of its value there."""
    if order.is_Integer or not order.is_number:
        return True
    # Its pole and its real zeros are at integers, and its slope grows with the order. Within these
    # bounds it loses fewer bits than evalf has to spare.
    is_moderate = order.is_real and is_real(order) and abs(order) < 32
    return bool(is_moderate and abs(order - order.round()) * 64 > 1)


def as_rational_function(n: int, x: Expr) -> Expr:
    """Li(-n, x) for n >= 0, as a rational function of x."""
    if n > MAX_RATIONAL_ORDER:
        raise TooLargeError(
            f"Li is written as a rational function only down to the order {-MAX_RATIONAL_ORDER}"
        )
    return x * _eulerian_polynomial(n, x) / (1 - x) ** (n + 1)


def _eulerian_polynomial(n: int, x: Expr) -> Expr:
    return Add(*(count * x**k for k, count in enumerate(eulerian_numbers(n))))


def ball_of_polylog(order: Expr, x: Expr, prec: int, method: str) -> Ball:
    """Li(order, x) at finite numbers, with `prec` right bits in each part."""
    s, z = finite_point(order), finite_point(x)
    if s is None or z is None:
        raise NotANumber(x if z is None else order)
    # The rational functions vanish at algebraic numbers, which no ball can prove.
    may_vanish = (
        order.is_Integer and -order <= MAX_RATIONAL_ORDER and not isinstance(z, GaussianRational)
    )
    if may_vanish and is_zero(_eulerian_polynomial(-order.p, without_floats(x))):
        return ZERO_BALL
    return polylog_of_order(s, z, prec, method)
