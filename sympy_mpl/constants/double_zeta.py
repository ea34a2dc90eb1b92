"""Zeta values of depth 2 as polynomials in those of depth 1, by formulas for every weight.

J. M. Borwein, D. M. Bradley and D. J. Broadhurst, Electron. J. Combin. 4 (1997) R5, give Euler's
formula in their section 2, and the one for odd weights as equation (75).
"""

from math import comb

import sympy
from sympy import Add, Expr

from ..functions.zeta import zeta
from ..words.notation import zeta_arguments


def double_zeta_value(word: tuple[int, ...]) -> Expr | None:
    """G(word; 1) for a convergent word of the letters -1, 0 and 1; None if no formula holds."""
    sign = 1
    if -1 not in word and word.count(0) == 2 < word.count(1):  # duality, from t -> 1 - t
        sign, word = (-1) ** len(word), tuple(1 - a for a in reversed(word))
    indices, signs = zeta_arguments(word)
    if len(indices) != 2:
        return None
    (s, t), (sigma, tau) = indices, signs
    if (s + t) % 2:
        return sign * _at_odd_weight(s, t, sigma, tau)
    if s == t and sigma == tau:  # from the stuffle product
        return sign * (_single(s, sigma) ** 2 - _single(2 * s)) / 2
    if t == sigma == tau == 1:  # Euler's formula
        products = Add(*(_single(s - k) * _single(k + 1) for k in range(1, s - 1)))
        return sign * (s * _single(s + 1) - products) / 2
    return None


def _single(n: int, sign: int = 1) -> Expr:
    """The sum of sign**k/k**n, with 0 for the one that diverges."""
    return sympy.S.Zero if n == sign == 1 else zeta([n], [sign])


def _at_odd_weight(s: int, t: int, sigma: int, tau: int) -> Expr:
    """zeta([s, t], [sigma, tau]) for odd s + t."""
    weight = s + t

    def mu(r: int) -> Expr:
        outer, inner = comb(r - 1, s - 1), comb(r - 1, t - 1)
        return (-1) ** s * (outer * _single(r, sigma) + inner * _single(r, tau))

    return Add(
        (mu(weight) - _single(weight, sigma * tau)) / 2,
        0 if s % 2 else _single(s, sigma) * _single(t, tau),
        *(-_single(k, sigma * tau) * mu(weight - k) for k in range(2, weight, 2)),
    )
