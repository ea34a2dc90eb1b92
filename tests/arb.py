"""Arb's polylogarithm, as the reference for orders that are no positive integers."""

from fractions import Fraction

import mpmath
import pytest

flint = pytest.importorskip("flint")


def as_acb(number):
    """A Python number, a Fraction or a pair of them, at Arb's working precision."""
    parts = number if isinstance(number, tuple) else (number.real, number.imag)
    return flint.acb(*(flint.arb(flint.fmpq(*Fraction(x).as_integer_ratio())) for x in parts))


def arb_polylog(s, z, bits):
    """A ball with `bits` right bits, unless the value is 0."""
    for doublings in range(1, 6):
        with flint.ctx.workprec(bits << doublings):
            value = as_acb(z).polylog(as_acb(s))
        if value.rel_accuracy_bits() > bits:
            break
    assert value.is_finite()
    return value


def as_mpc(value):
    parts = (part.mid().man_exp() for part in (value.real, value.imag))
    return mpmath.mp.make_mpc(tuple(mpmath.libmp.from_man_exp(int(m), int(e)) for m, e in parts))
