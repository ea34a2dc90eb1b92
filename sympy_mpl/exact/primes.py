"""The prime factors of a rational number, as far as they are cheap to find."""

import sympy
from sympy import Rational

# Past this, trial division stops and the rest of a number stays whole.
_LARGEST_TRIAL_PRIME = 10**5
_FLOAT_BITS = 1000  # a double overflows at 2**1024


def prime_factors(number: Rational) -> dict[int, int]:
    """The exponent of each prime in a rational. A cofactor too hard to split counts as one."""
    below = {p: -n for p, n in _integer_factors(number.q).items()}
    return _integer_factors(abs(number.p)) | below


def _integer_factors(number: int) -> dict[int, int]:
    found = {}
    # factorint overflows on what a float cannot hold.
    if number.bit_length() > _FLOAT_BITS:
        for p in sympy.primerange(_LARGEST_TRIAL_PRIME):
            if number % p == 0:
                found[p] = sympy.multiplicity(p, number)
                number //= p ** found[p]
    if number.bit_length() > _FLOAT_BITS:
        return found | {number: 1}
    return found | sympy.factorint(number, limit=_LARGEST_TRIAL_PRIME)
