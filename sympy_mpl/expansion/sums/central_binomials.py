"""Sums with one central binomial coefficient, above or below, from their differential equations.

The sums run over the even N = 2n. With g(N) = binomial(2n, n)/4**n or its reciprocal, the series

    F(t) = sum over N of g(N) t**N (N + c)**-p Z(N; word)

is a `CircularFunction` of the angle whose sine is t, if the bases in the word are 1 and -1. A pole
in N is one more integral, and the recurrence of g(N) Z(N; word) is an equation of the first order
whose source has shorter words. A. I. Davydychev and M. Yu. Kalmykov, Nucl. Phys. B 699 (2004) 3,
arXiv:hep-th/0303162, treat such sums in this way.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from math import comb
from typing import Any

from sympy import Expr, S

from ...errors import DivergenceError, TooLargeError
from ...exact.zero import is_probably_zero
from ...words.collecting import accumulated
from ...words.nested_sums import NestedSums, SumWord
from ...words.sum_limits import asymptotics, convergent
from ..coefficient_ring import FunctionSum
from ..context import Context, outside_the_class
from .bases import SumBase
from .circular_integrals import CircularFunction, combined, derivative, primitive, times
from .circular_values import CircularValues
from .sum_values import SumValues

# The bound on shifts and degrees in N, a round number. Each step is a power of the sine or cosine.
_MAX_STEPS = 100


class BinomialSum:
    """Sums over the even N from `first` on of (binomial(N, N/2)/2**N)**exponent times a sequence.

    The exponent is 1 or -1. Errors call the sum `name`.
    """

    def __init__(self, context: Context, exponent: int, first: int, name: Expr) -> None:
        self._ring, self._bases, self._name = context.ring, context.bases, name
        self._exponent, self._first = exponent, first
        self._series = cache(self._generating_function)
        self._values = cache(lambda sine: CircularValues(self._ring, sine))

    def __call__(self, sequence: NestedSums) -> FunctionSum:
        one = self._bases.one
        # At even N only the square of a base counts.
        sines: dict[SumBase, Expr] = {one: S.One}
        by_square = defaultdict(list)
        for (base, shift, power, word), c in sequence.terms.items():
            self._check_term(shift, power, word)
            sines.setdefault(base * base, base.value)
            by_square[base * base].append(((one, shift, power, word), c))
        total = FunctionSum()
        for square, pairs in by_square.items():
            if part := NestedSums(pairs):
                self._check_convergence(part, square)
                total += self._values(sines[square])(self._summed(part))
        return total

    def _check_term(self, shift: int, power: int, word: SumWord) -> None:
        if not all((x * x).is_one for _, x in word):
            cause = "beside a binomial coefficient, only a sum up to twice the index may alternate"
            raise outside_the_class(self._name, f"{cause}, and none may hold other powers")
        if max(abs(shift), abs(power), self._first) > _MAX_STEPS:
            raise TooLargeError(
                f"{self._name} has a binomial coefficient, and then the limit is {_MAX_STEPS // 2} "
                f"for shifts, poles and the lower limit, and {_MAX_STEPS} for powers"
            )

    def _check_convergence(self, sequence: NestedSums, square: SumBase) -> None:
        """Refuse a divergent sum of g(N) square**n times the sequence, for g ~ N**(-exponent/2)."""
        if square.size > 0:
            raise DivergenceError(f"{self._name} diverges: its terms grow exponentially")
        if square.size < 0:
            return
        # The terms must tend to 0, and fall faster than 1/N if they do not oscillate.
        lowest_divergent = (self._exponent > 0) - square.is_one
        scaled = sequence * NestedSums([((self._bases.one, 0, lowest_divergent, ()), 1)])
        powers = defaultdict(list)
        for (_, k, logs), constants in asymptotics(scaled, lambda _: 0).powers.items():
            powers[k, logs] += constants.items()
        values = SumValues(self._ring, False)
        for pairs in powers.values():
            if not is_probably_zero(self._ring.written(values(convergent(accumulated(pairs))))):
                behaviour = "grow like a power" if square.is_one else "oscillate"
                raise DivergenceError(f"{self._name} diverges: its partial sums {behaviour}")

    def _summed(self, sequence: NestedSums) -> CircularFunction:
        """F(t) for a sequence whose bases are 1 and -1."""
        return combined(*((self._series(*term[1:]), c) for term, c in sequence.terms.items()))

    def _generating_function(self, shift: int, power: int, word: SumWord) -> CircularFunction:
        """F(t) for one term. With t = sin, dt/t is cot times the angle's differential."""
        if power > 0:
            inner = self._series(shift if power > 1 else 0, power - 1, word)
            return times(primitive(times(inner, shift - 1, 1)), -shift, 0)
        if power < 0:
            return times(derivative(self._series(0, power + 1, word)), 1, -1)
        # (N + beta) g(N + 2) = (N + alpha) g(N), which without a source gives F = sin**a cos**b.
        alpha, beta, a, b = (1, 2, 0, -1) if self._exponent > 0 else (2, 1, 1, -3)
        one, first = self._bases.one, self._first
        sums = NestedSums([((one, 0, 0, word), 1)])
        linear = NestedSums([((one, 0, -1, ()), 1), ((one, 0, 0, ()), alpha)])
        g: Any = Fraction(comb(first, first // 2), 2**first) ** self._exponent
        source = combined(
            (times(self._summed((sums.shifted(2) + sums * -1) * linear), 2, 0), 1),
            ({(first, 0, ()): g * sums.at(first)}, first - 2 + beta),
        )
        return times(primitive(times(source, -a - 1, -b - 1)), a, b)
