"""Elementary functions and gamma, from the interpreter's few operations, with SymPy's cuts.

Each is split into real functions, so that a real value has the exact imaginary part 0 and a small
one keeps its digits. The inverse functions follow Kahan, "Branch cuts for complex elementary
functions" (1987).
"""

import math
from collections.abc import Iterable
from itertools import islice

import mpmath

from .assembly import IMAGINARY_UNIT, ONE, ZERO, Assembler, Constant, Operand
from .kernels import instructions as op

_PI = Constant(math.pi, 1.2246467991473532e-16, 1e-32)
# From Re z = 24 on, term 16 of Stirling's series is below 1e-35.
_STIRLING_SHIFT, _STIRLING_TERMS = 24, 15
_TERMS_IN_A_RUN = 64  # a term is then rounded 64 times at each of log(length) / log(64) levels


class Formulas(Assembler):
    """Writes an Evaluator's compiled instructions: one method for each SymPy function."""

    def plus(self, a: Operand, b: Operand, p: int = 1, q: int = 1) -> Operand:
        """a + b p / q."""
        if b == ONE:
            b, p, q = self.ratio(p, q), 1, 1
        return b if a == ZERO and p == q else self.emit(op.ADD_SCALED, a, b, self.ratio(p, q))

    def sum(self, terms: Iterable[tuple[Operand, int, int]]) -> Operand:
        """The sum of value * p / q over the terms (value, p, q).

        A long sum is added in runs, so that its error grows slowly.
        """
        remaining, runs = iter(terms), []
        # The values of a run come first, so that its additions are one loop of the kernel.
        while run := list(islice(remaining, _TERMS_IN_A_RUN)):
            total = ZERO
            for term in run:
                total = self.plus(total, *term)
            runs.append(total)
        if len(runs) > 1:
            return self.sum((total, 1, 1) for total in runs)
        return runs[0] if runs else ZERO

    def times(self, a: Operand, b: Operand) -> Operand:
        return b if a == ONE else a if b == ONE else self.emit(op.MULTIPLY, a, b)

    def over(self, a: Operand, b: Operand) -> Operand:
        return self.times(a, self.emit(op.RECIPROCAL, b))

    def scaled(self, a: Operand, p: int, q: int = 1) -> Operand:
        """a p / q."""
        return self.plus(ZERO, a, p, q)

    def times_i(self, a: Operand, sign: int = 1) -> Operand:
        """sign * i * a."""
        with self.wide():  # where it is known to be exact
            return self.times(a, IMAGINARY_UNIT if sign > 0 else self.constant(Constant(-1j)))

    def complex(self, re: Operand, im: Operand) -> Operand:
        return self.plus(re, self.times_i(im))

    def power(self, base: Operand, p: int, q: int) -> Operand:
        """base**(p/q), by repeated squaring where q is 1 or 2."""
        if q > 2 or abs(p) >> 64:
            return self.Pow(base, self.ratio(p, q))
        factor = self.emit(op.SQRT, base) if q == 2 else base
        power = factor = self.emit(op.RECIPROCAL, factor) if p < 0 else factor
        for bit in bin(abs(p))[3:]:
            power = self.times(power, power)
            power = self.times(power, factor) if bit == "1" else power
        return power if p else ONE

    def Pow(self, base: Operand, exponent: Operand) -> Operand:
        """exp(exponent * log(base)). A power of 0 is left to arbitrary precision."""
        return self.emit(op.CHECK, self.exp(self.times(self.log(base), exponent)))

    def exp(self, z: Operand) -> Operand:
        return self.emit(op.EXP, z)

    def log(self, z: Operand) -> Operand:
        """The principal logarithm.

        `z` may be wide, as it should be if it is a sum that may be close to 1.
        """
        return self.emit(op.LOG, z)

    def _log_one_plus(self, z: Operand, sign: int = 1) -> Operand:
        with self.wide():
            total = self.plus(ONE, z, sign)
        return self.log(total)

    def re(self, z: Operand) -> Operand:
        return self.emit(op.RE, z)

    def im(self, z: Operand) -> Operand:
        return self.emit(op.IM, z)

    def Abs(self, z: Operand) -> Operand:
        return self.emit(op.ABS, z)

    def conjugate(self, z: Operand) -> Operand:
        return self.plus(self.re(z), self.times_i(self.im(z), -1))

    def _hyperbolic(self, z: Operand) -> tuple[Operand, Operand, Operand, Operand]:
        """cosh and sinh of the real part, and cos and sin of the imaginary part."""
        rising, falling = (self.emit(op.EXPM1, self.scaled(self.re(z), s)) for s in (1, -1))
        cosh = self.sum([(ONE, 1, 1), (rising, 1, 2), (falling, 1, 2)])
        sinh = self.sum([(rising, 1, 2), (falling, -1, 2)])
        phase = self.exp(self.times_i(self.im(z)))
        return cosh, sinh, self.re(phase), self.im(phase)

    def sinh(self, z: Operand) -> Operand:
        cosh, sinh, cos, sin = self._hyperbolic(z)
        return self.complex(self.times(sinh, cos), self.times(cosh, sin))

    def cosh(self, z: Operand) -> Operand:
        cosh, sinh, cos, sin = self._hyperbolic(z)
        return self.complex(self.times(cosh, cos), self.times(sinh, sin))

    def tanh(self, z: Operand) -> Operand:
        # sinh and cosh are divided by the cosh of the real part, which may overflow.
        sign = self.emit(op.SIGN, z)
        less_one = self.emit(op.EXPM1, self.scaled(self.times(sign, self.re(z)), -2))
        tanh = self.over(self.times(sign, less_one), self.plus(self.ratio(-2), less_one, -1))
        phase = self.exp(self.times_i(self.im(z)))
        cos, sin = self.re(phase), self.im(phase)
        return self.over(
            self.complex(self.times(tanh, cos), sin), self.complex(cos, self.times(tanh, sin))
        )

    def sin(self, z: Operand) -> Operand:
        return self.times_i(self.sinh(self.times_i(z)), -1)

    def cos(self, z: Operand) -> Operand:
        return self.cosh(self.times_i(z))

    def tan(self, z: Operand) -> Operand:
        return self.times_i(self.tanh(self.times_i(z)), -1)

    def cot(self, z: Operand) -> Operand:
        return self.over(ONE, self.tan(z))

    def coth(self, z: Operand) -> Operand:
        return self.over(ONE, self.tanh(z))

    def _angle(self, x: Operand, y: Operand) -> Operand:
        """The argument of x + i y."""
        return self.im(self.log(self.complex(x, y)))

    def _real_asinh(self, x: Operand) -> Operand:
        sign = self.emit(op.SIGN, x)
        size = self.times(sign, x)
        share = self.over(size, self.plus(ONE, self.Abs(self.complex(ONE, size))))
        return self.times(sign, self._log_one_plus(self.plus(size, self.times(size, share))))

    def _roots(self, z: Operand, sign: int) -> tuple[Operand, Operand]:
        """The square roots of sign (z - 1) and of z + 1."""
        first = self.plus(self.ratio(-sign), z, sign)
        return self.emit(op.SQRT, first), self.emit(op.SQRT, self.plus(ONE, z))

    def asin(self, z: Operand) -> Operand:
        minus, plus = self._roots(z, -1)
        re = self._angle(self.re(self.times(minus, plus)), self.re(z))
        return self.complex(re, self._real_asinh(self.im(self.times(self.conjugate(minus), plus))))

    def acos(self, z: Operand) -> Operand:
        minus, plus = self._roots(z, -1)
        re = self.scaled(self._angle(self.re(plus), self.re(minus)), 2)
        return self.complex(re, self._real_asinh(self.im(self.times(self.conjugate(plus), minus))))

    def acosh(self, z: Operand) -> Operand:
        minus, plus = self._roots(z, 1)
        re = self._real_asinh(self.re(self.times(self.conjugate(minus), plus)))
        return self.complex(re, self.scaled(self._angle(self.re(plus), self.im(minus)), 2))

    def asinh(self, z: Operand) -> Operand:
        return self.times_i(self.asin(self.times_i(z)), -1)

    def atanh(self, z: Operand) -> Operand:
        return self.sum([(self._log_one_plus(z), 1, 2), (self._log_one_plus(z, -1), -1, 2)])

    def atan(self, z: Operand) -> Operand:
        # Of the two logarithms of a real z the real parts cancel, but not their error bounds.
        value = self.times_i(self.atanh(self.times_i(z)), -1)
        may_be_complex = self.emit(op.MAY_BE_NONZERO, self.im(z))
        return self.emit(op.SELECT, may_be_complex, value, self.re(value))

    def gamma(self, z: Operand) -> Operand:
        """The gamma function by Stirling's series; a pole is left to more precision.

        `z` should be a double-double, since the exponent is large. A pole is left in doubt.
        """
        with self.wide():
            is_right = self.emit(op.SIGN, self.plus(z, ONE, -1, 2))
            right = self.emit(op.SELECT, is_right, z, self.plus(ONE, z, -1))
            rising = ONE
            for k in range(_STIRLING_SHIFT):
                rising = self.times(rising, self.plus(right, ONE, k))
            shifted, series = self.plus(right, ONE, _STIRLING_SHIFT), ZERO
            for k in range(2 * _STIRLING_TERMS, 0, -2):
                p, q = map(int, mpmath.bernfrac(k))
                series = self.times(series, self.power(shifted, -2, 1))
                series = self.plus(series, ONE, p, q * k * (k - 1))
            leading = self.times(self.plus(shifted, ONE, -1, 2), self.log(shifted))
            terms = [(leading, 1, 1), (shifted, -1, 1), (self.over(series, shifted), 1, 1)]
            pi = self.constant(_PI)
            terms += [(self.log(self.scaled(pi, 2)), 1, 2), (self.log(rising), -1, 1)]
            value = self.exp(self.sum(terms))
            sine = self.sin(self.times(pi, z))
            reflected = self.over(pi, self.times(sine, value))
            value = self.emit(op.SELECT, is_right, value, reflected)
        # Next to a pole the error may pass 128 roundings; such a value gets more precision.
        return self.emit(op.CHECK, value, self.ratio(1, 2**46))

    def factorial(self, z: Operand) -> Operand:
        with self.wide():
            z = self.plus(z, ONE)
        return self.gamma(z)

    # A condition is 1 or 0, and nan where its operands are complex or leave it open.

    def StrictGreaterThan(self, a: Operand, b: Operand) -> Operand:
        return self.emit(op.IS_POSITIVE, self.plus(a, b, -1))

    def StrictLessThan(self, a: Operand, b: Operand) -> Operand:
        return self.StrictGreaterThan(b, a)

    def GreaterThan(self, a: Operand, b: Operand) -> Operand:
        return self.Not(self.StrictGreaterThan(b, a))

    def LessThan(self, a: Operand, b: Operand) -> Operand:
        return self.GreaterThan(b, a)

    def Unequality(self, a: Operand, b: Operand) -> Operand:
        return self.emit(op.IS_POSITIVE, self.Abs(self.plus(a, b, -1)))

    def Equality(self, a: Operand, b: Operand) -> Operand:
        return self.Not(self.Unequality(a, b))

    def Not(self, condition: Operand) -> Operand:
        return self.emit(op.SELECT, condition, ZERO, ONE)

    def And(self, *conditions: Operand) -> Operand:
        """The conjunction, which is false if one condition is, even where another is nan."""
        result = may_hold = ONE
        for condition in conditions:
            result = self.emit(op.SELECT, condition, result, ZERO)
            may_hold = self.emit(op.SELECT, self.emit(op.MAY_BE_NONZERO, condition), may_hold, ZERO)
        return self.emit(op.SELECT, may_hold, result, ZERO)

    def Or(self, *conditions: Operand) -> Operand:
        return self.Not(self.And(*map(self.Not, conditions)))
