"""Sums with one central binomial coefficient, above or below, from their differential equations.

The sums run over the even N = 2n. With g(N) = binomial(2n, n)/4**n or its reciprocal, the series

    F(t) = sum over N of g(N) t**N (N + c)**-p Z(N; word)

is a `CircularFunction` of the angle whose sine is t, if the bases in the word are 1 and -1. A pole
in N is one more integral, and the recurrence of g(N) Z(N; word) is an equation of the first order
whose source has shorter words. A. I. Davydychev and M. Yu. Kalmykov, Nucl. Phys. B 699 (2004) 3,
arXiv:hep-th/0303162, treat such sums in this way.

Other bases bring further square roots. A sum of numbers with those goes through Wallis's integral.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from math import comb
from operator import attrgetter
from typing import Any

from sympy import Dummy, Expr, Integer, S, Sum, Symbol, binomial, expand_mul, oo, pi

from ...errors import DivergenceError, TooLargeError
from ...exact.zero import is_probably_zero
from ...integration.integrals import polylog_integrate
from ...words.nested_sums import NestedSums, SumWord
from ...words.sum_limits import Constants, asymptotics, convergent
from ..coefficient_ring import FunctionSum
from ..context import Context, outside_the_class
from .bases import SumBase
from .circular_integrals import CircularFunction, combined, derivative, primitive, times
from .circular_values import CircularValues
from .sum_values import SumValues
from .summands import multiples_of

# The bound on shifts and degrees in N, a round number. Each step is a power of the sine or cosine.
_MAX_STEPS = 100


def has_other_bases(sequence: NestedSums) -> bool:
    """Whether a nested sum has a base other than 1 and -1, and so is no `CircularFunction`."""
    return not all((x * x).is_one for term in sequence.terms for _, x in term[3])


def by_wallis_integral(context: Context, term: Expr, n: Symbol, first: int, exponent: int) -> Expr:
    """A convergent sum from `first` > 0 on, whose term has the central binomial to this exponent.

    With t = 1/(1 + u**2), binomial(2n, n)/4**n is the integral of 2 t**(n + 1)/pi over u > 0. With
    t = 1 - u**2, its reciprocal is that of 2n t**(n - 1) from 0 to 1.
    """
    t, u = Dummy("t"), Dummy("u", positive=True)
    if exponent > 0:
        factor, power, point, end = 2 / pi, t ** (n + 1), 1 / (1 + u**2), oo
    else:
        factor, power, point, end = Integer(2), n * t ** (n - 1), 1 - u**2, S.One
    plain = term * (4**n / binomial(2 * n, n)) ** exponent * power
    series = context.ring.written(context.series(Sum(plain, (n, first, oo)))[0])
    return expand_mul(factor * polylog_integrate(series.subs(t, point), (u, 0, end)), deep=False)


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
        if has_other_bases(sequence):
            cause = "beside a binomial, a power in an inner sum needs a term free of other symbols"
            raise outside_the_class(self._name, f"{cause}, with that binomial as a factor")
        self.check_convergence(sequence)
        one = self._bases.one
        # At even N only the square of a base counts.
        sines: dict[SumBase, Expr] = {one: S.One}
        by_square = defaultdict(list)
        for (base, shift, power, word), c in sequence.terms.items():
            self._check_size(shift, power)
            sines.setdefault(base * base, base.value)
            by_square[base * base].append(((one, shift, power, word), c))
        total = FunctionSum()
        for square, pairs in by_square.items():
            if part := NestedSums(pairs):
                total += self._values(sines[square])(self._summed(part))
        return total

    def _check_size(self, shift: int, power: int) -> None:
        if max(abs(shift), abs(power), self._first) > _MAX_STEPS:
            raise TooLargeError(
                f"{self._name} has a binomial coefficient, and then the limit is {_MAX_STEPS // 2} "
                f"for shifts, poles and the lower limit, and {_MAX_STEPS} for powers"
            )

    def check_convergence(self, sequence: NestedSums) -> None:
        """Refuse a divergent sum. The factor g(N) goes as N**(-exponent/2)."""
        values = SumValues(self._ring, False)

        def check(constants: Constants, behaviour: str) -> None:
            if not is_probably_zero(self._ring.written(values(convergent(constants)))):
                raise DivergenceError(f"{self._name} diverges: its {behaviour}")

        # With this factor the parts that do not fall faster than 1/N go as N**k with k >= 0, and
        # those that do not tend to 0 have k > 0.
        factor = NestedSums([((self._bases.one, 0, 0 if self._exponent > 0 else -1, ()), 1)])
        parts = asymptotics(sequence * factor * multiples_of(2, self._bases), attrgetter("size"))
        for constants in parts.exponentials:
            check(constants, "terms grow exponentially")
        for (base, _, _), constants in parts.powers.items():
            if base.is_one:
                check(constants, "partial sums grow like a power")
        for (_, k, _), constants in parts.powers.items():
            if k > 0:
                check(constants, "partial sums oscillate")

    def _summed(self, sequence: NestedSums) -> CircularFunction:
        """The generating function in t of the binomial factor times nested sums with the bases 1
        and -1.
        """
        return combined(*((self._series(*term[1:]), c) for term, c in sequence.terms.items()))

    def _generating_function(self, shift: int, power: int, word: SumWord) -> CircularFunction:
        """The generating function in t of the binomial factor times S(word; N)/(N + shift)**power.

        S is a nested sum. With t = sin, dt/t is cot times the angle's differential.
        """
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
