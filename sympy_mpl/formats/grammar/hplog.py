"""The arrays of harmonic polylogarithms that the Fortran library hplog fills.

``call hplog(x, nw, Hc1, ..., Hr1, ..., Hi1, ..., n1, n2)`` has three arrays for each weight: the
complex values, their real parts, and their imaginary parts over pi.
"""

import re

import sympy
from sympy import Expr, Tuple

from ..construct.building import apply, multiply
from ..construct.terms import add, product
from ..vocabulary import hpl_from_above, part_of

CALL = re.compile(r"\s*call\s*hplog\d?\s*\(")
# The name of each array, with its part ("c", "r" or "i") and its weight.
HplogArrays = dict[str, tuple[str, int]]
# Up to weight 8, which leaves room for the extensions of the library past its own weight 4.
USUAL_ARRAYS = {f"h{part}{weight}": (part, weight) for part in "cri" for weight in range(1, 9)}


def arrays_of_call(call: str) -> HplogArrays:
    """The arrays that a call names, or the usual ones if it names none."""
    arguments = call[:-1].split(",")
    # Counted from the end, as x may hold commas. Four arguments are no arrays: x, nw, n1 and n2.
    weights = (len(arguments) - 4) // 3
    if weights <= 0:
        return USUAL_ARRAYS
    names = arguments[-2 - 3 * weights : -2]
    return {name: ("cri"[k // weights], k % weights + 1) for k, name in enumerate(names)}


def array_entry(part: str, weight: int, x: Expr, indices: tuple[Expr, ...]) -> Expr:
    """What the array of this part and weight holds at `indices`, after a call at x."""
    if len(indices) != weight or not all(index in (-1, 0, 1) for index in indices):
        raise ValueError(f"this array of hplog takes {weight} indices, each -1, 0 or 1")
    value = hpl_from_above(Tuple(*indices), x)
    is_real = x.is_Symbol or (x.is_Number and 0 < x < 1)
    if part == "c" or (part == "r" and is_real):
        return value
    if part == "r":
        return part_of(sympy.re, value)
    factors = [part_of(sympy.im, value), 1 / sympy.pi]
    if not x.is_number:
        # Above 1, hplog's value is the conjugate of our H.
        factors.append(apply(sympy.sign, add([sympy.S.One, multiply([-sympy.S.One, x])])))
    return product(factors)
