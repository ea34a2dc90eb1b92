"""Laurent series whose coefficients are computed when they are first asked for.

So no factor of a product is expanded further than the poles of the others require. A coefficient
is anything that adds and multiplies, with Fractions too; the int 0 stands for any zero.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any


class LaurentSeries:
    """A lazy Laurent series, whose coefficient of eps**k is `rule(k)`.

    Those below the order `lowest` are 0, and that one may be 0 too.
    """

    def __init__(self, lowest: int, rule: Callable[[int], Any]) -> None:
        self.lowest, self._rule = lowest, rule
        self._known: list[Any] = []

    def __getitem__(self, order: int) -> Any:
        if order < self.lowest:
            return 0
        while self.lowest + len(self._known) <= order:
            self._known.append(self._rule(self.lowest + len(self._known)) or 0)
        return self._known[order - self.lowest]

    def map(self, rule: Callable[[Any], Any]) -> "LaurentSeries":
        """The series with a linear `rule` applied to each coefficient."""
        return LaurentSeries(self.lowest, lambda k: self[k] and rule(self[k]))

    def __add__(self, other: "LaurentSeries") -> "LaurentSeries":
        return LaurentSeries(min(self.lowest, other.lowest), lambda k: self[k] + other[k])

    def __mul__(self, other: "LaurentSeries") -> "LaurentSeries":
        def term(i: int, j: int) -> Any:
            # The earlier coefficient is the cheaper one, and if it is 0 the other is not needed.
            earlier = self[i] if i - self.lowest <= j - other.lowest else other[j]
            return earlier and self[i] and other[j] and self[i] * other[j]

        def rule(k: int) -> Any:
            return sum(term(i, k - i) for i in range(self.lowest, k - other.lowest + 1))

        return LaurentSeries(self.lowest + other.lowest, rule)

    def __pow__(self, exponent: int) -> "LaurentSeries":
        """The series to a positive whole power."""
        if exponent == 1:
            return self
        root = self ** (exponent // 2)
        return root * root * self if exponent % 2 else root * root


def monomial_series(coefficient: Any, order: int = 0) -> LaurentSeries:
    """The series of the one term coefficient * eps**order."""
    return LaurentSeries(order, lambda k: coefficient if k == order else 0)


def in_pairs(operation: Callable[[Any, Any], Any], operands: Sequence[Any]) -> Any:
    """The operands combined as by `functools.reduce`, in a balanced tree that keeps depth low."""
    half = len(operands) // 2
    if not half:
        return operands[0]
    return operation(in_pairs(operation, operands[:half]), in_pairs(operation, operands[half:]))


def exp_series(exponent: Callable[[int], Any], one: Any) -> LaurentSeries:
    """exp(f) for f = sum of exponent(k) eps**k over k > 0, from exp(f)' = f' exp(f)."""
    f = LaurentSeries(1, exponent)

    def rule(k: int) -> Any:
        if k == 0:
            return one
        return sum(f[j] * result[k - j] * Fraction(j, k) for j in range(1, k + 1) if f[j])

    result = LaurentSeries(0, rule)
    return result


def log_series(u: LaurentSeries) -> LaurentSeries:
    """log(1 + u) for a series u that starts at eps or later, from (1 + u) log(1 + u)' = u'."""

    def rule(k: int) -> Any:
        return u[k] + sum(result[j] * u[k - j] * Fraction(-j, k) for j in range(1, k) if u[k - j])

    result = LaurentSeries(1, rule)
    return result


def geometric_series(u: LaurentSeries, one: Any) -> LaurentSeries:
    """1/(1 + u) for a series u that starts at eps or later. `one` is the coefficient 1."""

    def rule(k: int) -> Any:
        return sum(u[j] * result[k - j] for j in range(1, k + 1) if u[j]) * -1 if k else one

    result = LaurentSeries(0, rule)
    return result
