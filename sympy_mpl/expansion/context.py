"""What the parts of one expansion share."""

from collections.abc import Callable
from math import log
from typing import Any

from sympy import Expr, Symbol

from ..errors import TooLargeError, UnsupportedError
from .coefficient_ring import CoefficientRing
from .laurent_series import LaurentSeries
from .sums.bases import Bases

# The most terms in one order of one part: a tenth of the general limit, as each is written out.
MAX_TERMS_PER_ORDER = 100_000
# A round number. Counts below it still grow by leaps, and would overstate the growth to come.
_TERMS_THAT_SHOW_GROWTH = 200


def outside_the_class(part: object, cause: str) -> UnsupportedError:
    """The error for a part of the input that is of a kind that does not expand."""
    return UnsupportedError(f"{part} is outside the class: {cause}")


class Context:
    """The state of one expansion: its regulator, its tables, and the expander of subexpressions."""

    def __init__(self, eps: Symbol, series: Callable[[Expr], LaurentSeries]) -> None:
        self.eps, self.series = eps, series
        self.ring = CoefficientRing()
        self.bases = Bases(self.ring)
        # How many orders of the whole expression follow the one that is being computed.
        self.orders_to_come = 0

    def check_growth(self, part: object, terms: int, growth: float) -> None:
        """Refuse a part whose `terms`, times `growth` for each order to come, pass the limit."""
        if log(terms) + self.orders_to_come * log(growth) > log(MAX_TERMS_PER_ORDER):
            raise TooLargeError(
                f"the order is too high for {part}: its terms grow {growth:.2g}-fold with each "
                f"order of {self.eps}, and would pass the limit of {MAX_TERMS_PER_ORDER}"
            )

    def watched(
        self, part: object, series: LaurentSeries, count: Callable[[Any], int]
    ) -> LaurentSeries:
        """The same series in eps, which raises once its growth shows that the last order will be
        too long.

        `count` gives the number of terms of a coefficient.
        """

        def rule(k: int) -> Any:
            # Two orders back, as every other one may vanish.
            if self.orders_to_come and series[k] and series[k - 2]:
                terms = count(series[k])
                if terms >= _TERMS_THAT_SHOW_GROWTH:
                    self.check_growth(part, terms, (terms / count(series[k - 2])) ** 0.5)
            return series[k]

        return LaurentSeries(series.lowest, rule)
