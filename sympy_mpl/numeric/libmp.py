"""The package's one door to ``mpmath.libmp``: binary floats with no global precision.

Every name is taken from where both mpmath 1.3 and its later versions have it, or is built here.
"""

from functools import lru_cache

from mpmath.libmp import (
    BACKEND,
    MPZ,
    NoConvergence,
    dps_to_prec,
    finf,
    fnan,
    fninf,
    fone,
    from_float,
    from_int,
    from_man_exp,
    from_rational,
    from_str,
    fzero,
    mpc_exp,
    mpc_sqrt,
    mpf_abs,
    mpf_add,
    mpf_atan2,
    mpf_div,
    mpf_exp,
    mpf_le,
    mpf_lt,
    mpf_mul,
    mpf_neg,
    mpf_pi,
    mpf_shift,
    mpf_sign,
    mpf_sqrt,
    mpf_sub,
    prec_to_dps,
    repr_dps,
    to_float,
    to_str,
)
from mpmath.libmp import mpf_log as _mpf_log
from mpmath.libmp.gammazeta import mpc_gamma as _mpc_gamma
from mpmath.libmp.gammazeta import mpc_zeta as _mpc_zeta
from mpmath.libmp.gammazeta import mpf_zeta_int

from .context import default_gmpy_context

__all__ = [
    "BACKEND", "MPZ", "NoConvergence", "RawFloat", "dps_to_prec", "finf", "fnan", "fninf", "fone",
    "from_float", "from_int", "from_man_exp", "from_rational", "from_str", "fzero", "mpc_exp",
    "mpc_log", "mpc_sqrt", "mpf_abs", "mpf_add", "mpf_atan2", "mpf_div", "mpf_exp", "mpf_le",
    "mpf_log", "mpf_lt", "mpf_mul", "mpf_neg", "mpf_pi", "mpf_shift", "mpf_sign", "mpf_sqrt",
    "mpf_sub", "mpf_zeta_int", "pi_fixed", "prec_to_dps", "repr_dps", "to_fixed", "to_float",
    "to_str", "mpc_gamma", "mpc_zeta",
]  # fmt: skip

RawFloat = tuple[int, int, int, int]  # sign, mantissa, exponent and bit count

mpc_gamma, mpc_zeta = map(default_gmpy_context(), (_mpc_gamma, _mpc_zeta))


def to_fixed(x: RawFloat, bits: int) -> int:
    """The floor of x * 2**bits."""
    sign, mantissa, exponent, _ = x
    mantissa, shift = -mantissa if sign else mantissa, exponent + bits
    return mantissa << shift if shift >= 0 else mantissa >> -shift


@lru_cache(maxsize=64)
def pi_fixed(bits: int) -> int:
    """The floor of pi * 2**bits."""
    return to_fixed(mpf_pi(bits + 10), bits)


def mpf_log(x: RawFloat, prec: int) -> RawFloat:
    """The logarithm of a positive x."""
    if x[2] + x[3] == -1:  # mpmath 1.3 mistakes a long number just above 1/4 for one near 1
        x = mpf_add(x, fzero, prec + 10)
    return _mpf_log(x, prec)


def mpc_log(z: tuple[RawFloat, RawFloat], prec: int) -> tuple[RawFloat, RawFloat]:
    """The principal logarithm of a non-zero z, each part to `prec` bits."""
    re, im = z
    # The squares are exact. Their sum keeps all that counts where it is close to 1.
    squares = mpf_mul(re, re), mpf_mul(im, im)
    gap = abs(squares[0][2] - squares[1][2])
    norm = mpf_add(*squares, 0 if gap < 1 << 22 else prec + 10)
    return mpf_shift(mpf_log(norm, prec), -1), mpf_atan2(im, re, prec)
