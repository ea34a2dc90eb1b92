"""The classical Li at infinity: the Sommerfeld expansion, in powers of L = log(-z).

    Li(s, z) + cos(pi s) Li(s, 1/z) ~ -2 * sum over k of eta(2k) L**(s - 2k) / Gamma(s + 1 - 2k)

with Dirichlet's eta function. For an integer s the sum ends, and is exact. Otherwise it is the
asymptotic series of the two Hurwitz zeta functions in Jonquiere's formula (DLMF 25.12.13).
"""

from itertools import count, takewhile
from math import ceil
from typing import Any

import sympy
from sympy import Add, Expr, Function, Order, PoleError, Symbol, cos, exp, log, pi, re
from sympy.core.function import ArgumentIndexError

from ..constants.values import inversion_coefficient
from ..exact.signs import imaginary_sign, is_positive, is_real
from ..functions.li import Li
from ..numeric.libmp import prec_to_dps
from ..words.series import Series
from .germs import LOG_T, Germ, T, germ
from .powers import (
    PowerSeries,
    germ_of_terms,
    linear_combination,
    log_of_leading_term,
    log_of_unit_part,
    power_of,
)

# SymPy asks for ever more terms of a sum in which all powers cancel, so there must be an end. The
# series is only asymptotic, and its coefficients grow factorially long before this order.
_MAX_ORDER = 40


class Sommerfeld(Function):
    """The whole asymptotic series of Li(s, z) in powers of L = log(-z), as one function.

    ``Sommerfeld(s, L)`` is (Li(s, z) + cos(pi s) Li(s, 1/z)) / L**s, for Re L > 0 and |Im L| <= pi.
    It stands as a coefficient in a series in powers of z, and tends to -1/Gamma(s + 1). Stored
    series name this class and its arguments.
    """

    @classmethod
    def eval(cls, s: Expr, logarithm: Expr) -> Expr | None:
        if logarithm is sympy.nan:
            return logarithm
        return inversion_coefficient(s, 0) if logarithm.is_infinite else None

    def _eval_conjugate(self) -> Expr:
        return Sommerfeld(*map(sympy.conjugate, self.args))

    def _eval_is_extended_real(self) -> bool | None:
        return all(map(is_real, self.args)) or None

    def as_real_imag(self, deep: bool = True, **hints: Any) -> tuple[Expr, Expr]:
        return (self + self.conjugate()) / 2, (self - self.conjugate()) / (2 * sympy.I)

    def fdiff(self, argindex: int = 2) -> Expr:
        if argindex != 2:
            raise ArgumentIndexError(self, argindex)
        s, logarithm = self.args
        return (Sommerfeld(s - 1, logarithm) - s * self) / logarithm

    def _eval_nseries(self, x: Symbol, n: Any, logx: Expr | None, cdir: Any = 0) -> Expr:
        s, logarithm = self.args
        power = logarithm.leadterm(x, logx=logx)[1]
        if not power.is_negative:
            return super()._eval_nseries(x, n, logx, cdir)
        if n > _MAX_ORDER:
            raise NotImplementedError("the Sommerfeld expansion cancels to all orders tried")
        length = max(1, ceil(n / (-2 * power)))
        terms = (inversion_coefficient(s, k) / logarithm ** (2 * k) for k in range(length))
        return Add(*(term.nseries(x, n=n, logx=logx) for term in terms)) + Order(x**n, x)

    def _eval_as_leading_term(self, x: Symbol, logx: Expr | None, cdir: Any) -> Expr:
        s, logarithm = self.args
        if logx is None or logarithm.leadterm(x, logx=logx)[1].is_negative:
            return inversion_coefficient(s, 0)
        return Sommerfeld(s, logarithm.as_leading_term(x, logx=logx))

    def written_out(self) -> Expr:
        """This function in terms of Li. A constant term -I*pi of L puts z above the cut."""
        s, logarithm = self.args
        constant = logarithm.as_independent(*logarithm.free_symbols, as_Add=True)[0]
        if imaginary_sign(logarithm if logarithm.is_number else constant) == -1:
            mirrored = Li(s.conjugate(), (-exp(logarithm)).conjugate())
            growing = sympy.conjugate(mirrored, evaluate=False)
        else:
            growing = Li(s, -exp(logarithm))
        value = growing + cos(pi * s) * Li(s, -exp(-logarithm))
        # Held, since SymPy may take for ever to simplify a rational power of a rational number.
        return sympy.Mul(value, sympy.Pow(logarithm, -s, evaluate=False), evaluate=False)

    def _eval_evalf(self, prec: int) -> Expr | None:
        return self.written_out().evalf(prec_to_dps(prec) + 1) if self.is_number else None

    def _pythoncode(self, printer: Any) -> str:
        return f"({printer._print(self.written_out())})"

    _numpycode = _mpmathcode = _lambdacode = _cmathcode = _pythoncode

    def _sympyrepr(self, printer: Any) -> str:
        arguments = ", ".join(map(printer._print, self.args))
        return f"__import__({__name__!r}, fromlist=['Sommerfeld']).Sommerfeld({arguments})"


def inversion_series(s: Expr, z: Expr, found: Germ, order: int) -> PowerSeries:
    """The series in T of Li(s, z) + cos(pi s) Li(s, 1/z), for z -> oo with the `Germ` `found`."""
    if s.is_integer and s.is_nonpositive:
        return linear_combination([(inversion_coefficient(s, 0), {0: 1})])
    start, step = (
        log_of_leading_term(-z, found._replace(coefficient=-found.coefficient)),
        log_of_unit_part(found),
    )
    parts = [(start**s * Sommerfeld(s, start), {0: 1})]
    if step:
        small = germ_of_terms(step, order)
        for k in range(1, order // small.power + 1):
            derivative = start ** (s - k) * Sommerfeld(s - k, start)
            parts.append((derivative / sympy.factorial(k), power_of(small, k, order)))
    return linear_combination(parts)


def in_logarithms(series: Series, order: int, log_t: Expr) -> tuple[Expr, Expr] | None:
    """The Sommerfeld expansion in powers of log(T), if `series` starts with one; else None.

    The result is the sum of the terms and the size of the rest.

    It ends `order` powers of log(T) below its leading term, above every positive power of T.
    """
    functions = sympy.sympify(series.get((0, 0), 0)).atoms(Sommerfeld)
    if not functions:
        return None
    s, logarithm = functions.pop().args
    length = max(1, ceil(order / 2))
    terms = Add(*(inversion_coefficient(s, k) * logarithm ** (s - 2 * k) for k in range(length)))
    return terms.xreplace({LOG_T: sympy.expand_log(log_t)}), (-log(T)) ** (s - 2 * length)


def exponential_series(s: Expr, z: Expr, order: int) -> PowerSeries | None:
    """The series of Li(s, z) where z grows exponentially in 1/T; None where it does not."""
    found = _split_exponential(z)
    if found is None:
        return None
    exponent, factor = found
    if not s.is_number:
        raise PoleError("its order is symbolic, and so are the powers in its series")
    if order > _MAX_ORDER:
        raise PoleError(f"the Sommerfeld expansion is limited to the order {_MAX_ORDER}")
    power = germ(exponent).power
    depth = max(0, ceil(order - power * re(s)))
    rest = germ(-factor, depth)
    parts = power_of(germ(exponent, depth), 1, depth + power), log_of_unit_part(rest)
    terms = linear_combination(
        (1, part) for part in (*parts, {0: log_of_leading_term(-factor, rest)})
    )
    logarithm = germ_of_terms(terms, depth)
    wanted = takewhile(lambda k: power * (re(s) - 2 * k) <= order, count())
    return linear_combination(
        (inversion_coefficient(s, k), power_of(logarithm, s - 2 * k, order)) for k in wanted
    )


def _split_exponential(z: Expr) -> tuple[Expr, Expr] | None:
    """(E, factor) with z = factor * exp(E) to all orders in T; None if z has no such form.

    E is real and tends to +oo, and the factor has a series in T.
    """
    growth, small = None, sympy.Dummy("small", positive=True)
    replacements = {}
    for function in sympy.ordered(z.atoms(exp, sympy.Pow)):
        base, exponent = function.as_base_exp()
        if base.has(T) or not exponent.has(T) or germ(exponent).power >= 0:
            continue
        exponent *= log(base)
        terms = power_of(germ(exponent, ceil(-germ(exponent).power)), 1, 0)
        large = Add(*(c * T ** sympy.Rational(p) for p, c in terms.items() if p < 0))
        if growth is None:
            growth = large if is_positive(germ(large).coefficient) else -large
        ratio = sympy.cancel(large / growth)
        if not (ratio.is_Rational and is_real(growth) and is_positive(germ(growth).coefficient)):
            return None
        replacements[function] = exp(sympy.expand(exponent - large)) / small**ratio
    if growth is None:
        return None
    factor, power = z.xreplace(replacements).leadterm(small)
    if not power.is_negative or factor.has(small, LOG_T):
        return None
    return -power * growth, factor
