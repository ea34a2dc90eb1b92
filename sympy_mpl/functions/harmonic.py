"""The harmonic polylogarithm H."""

from math import comb, factorial
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Symbol, Tuple, log

from ..exact.positions import is_evidently_zero
from ..words.divergence import is_divergent_at_end
from ..words.limits import check_weight
from ..words.notation import compress_harmonic, expand_harmonic, harmonic_sign, trailing_run
from ..words.shuffle import extract_trailing
from .arguments import as_indices, as_scalar, integers, is_list, known_weight
from .base import Polylogarithm
from .logarithms import log_power
from .nielsen import S
from .printers.layout import Layout
from .word_form import HARMONIC_LETTERS, WordForm
from .zeta import zeta_of_word

# Trailing zeros turn H(m, +-1) into a sum of zeta values; a longer sum is no simplification.
_MAX_ZETA_TERMS = 1000


class H(Polylogarithm):
    r"""The harmonic polylogarithm ``H(m, x)``.

    .. math::
        H_{m_1, \dots, m_k}(x) = \int_0^x dt \, f_{m_1}(t) \, H_{m_2, \dots, m_k}(t), \qquad
        f_1 = \frac{1}{1 - t}, \quad f_0 = \frac{1}{t}, \quad f_{-1} = \frac{1}{1 + t},

    and :math:`k` zeros alone give :math:`\log^k x / k!`. An index :math:`\pm n` stands for
    :math:`n - 1` zeros and :math:`\pm 1`. Indices are stored in that short form, so equal words
    compare equal.

    Up to a sign it is the :class:`G` with the same letters, and has its cuts: it is continuous
    from below for :math:`x > 1`, and from above on the negative axis.

    Parameters
    ----------
    m : int or list
        The indices: short, written out in -1, 0 and 1, or mixed.
    x : Expr
        The argument.

    Examples
    --------
    >>> from sympy import limit, log, symbols
    >>> from sympy_mpl import G, H
    >>> x = symbols("x")
    >>> H([0, 1, -1, 0], x)
    H([2, -1, 0], x)
    >>> H(3, x), H([2, 1], x), H([5, 3], 1)
    (Li(3, x), S(1, 2, x), zeta([5, 3]))
    >>> H(-1, -3).evalf(10)
    0.6931471806 + 3.141592654*I
    >>> H([-1, 1, 0], x).diff(x)
    H([1, 0], x)/(x + 1)
    >>> H([1, 0], x).series(x, 0, 2)
    x*(log(x) - 1) + O(x**2*log(x))
    >>> limit(H([1, -1], x)/log(1 - x), x, 1, "-")
    -log(2)
    >>> H([2, -1], x).rewrite(G)
    -G([0, 1, -1], x)

    See Also
    --------
    G, S, zeta

    References
    ----------
    J. Vollinga and S. Weinzierl, *Numerical evaluation of multiple polylogarithms*,
    Comput. Phys. Commun. 167 (2005) 177, https://arxiv.org/abs/hep-ph/0410259
    """

    __module__ = "sympy_mpl"

    nargs = 2
    _discrete = slice(0, 1)

    @classmethod
    def _checked_arguments(cls, *args: Any) -> tuple[Basic, ...]:
        if len(args) != 2:
            raise TypeError(f"H takes (m, x), not {len(args)} arguments")
        m = as_indices(args[0] if is_list(args[0]) else [args[0]], "H's indices m", None)
        check_weight(known_weight(m))
        indices = integers(m)
        if indices is not None and 0 in indices:
            m = Tuple(*compress_harmonic(expand_harmonic(indices)))
        return m, as_scalar(args[1], "H's argument x")

    @classmethod
    def eval(cls, m: Tuple, x: Expr) -> Expr | None:
        indices = integers(m)
        if indices is None:
            return None
        if not indices:
            return sympy.S.One
        word = expand_harmonic(indices)
        if not any(word):
            return log_power(x, len(word))
        if is_evidently_zero(x):
            return sympy.S.Zero
        if x in (1, -1):
            return _at_unit_argument(word, x.p)
        last = word[-1]
        depth = trailing_run(word, last)
        if last and not any(word[:-depth]):
            return last**depth * S(len(word) - depth, depth, last * x)
        return None

    def _g_form(self) -> WordForm | None:
        indices = integers(self.args[0])
        if indices is None:
            return None
        word = expand_harmonic(indices)
        letters = tuple(HARMONIC_LETTERS[a] for a in word)
        return WordForm(harmonic_sign(word), letters, self.args[1], "H")

    def _derivative(self, x: Symbol) -> Expr | None:
        indices, y = self.args
        if not indices:
            return sympy.S.Zero
        first, *rest = indices
        if first in (-1, 0, 1):
            return y.diff(x) * H(rest, y) / (1 - first * y if first else y)
        if (first - 1).is_positive or (first + 1).is_negative:
            return y.diff(x) * H([first - sympy.sign(first), *rest], y) / y
        return None

    def _layout(self) -> Layout:
        return Layout(self.args[0].args, (self.args[1:],))


def _at_unit_argument(word: tuple[int, ...], x: int) -> Expr | None:
    """H(word, x) at x = 1 or -1 in zeta values, or None if that sum is too long."""
    if is_divergent_at_end(word, lambda a: a == x, lambda a: a == 0, lambda: x == 1):
        return sympy.zoo
    zeros = trailing_run(word, 0)
    if comb(sum(map(abs, word)) + zeros, zeros) > _MAX_ZETA_TERMS:
        return None
    terms = [
        count * log(x) ** power / factorial(power) * zeta_of_word([x * a for a in letters])
        for power, words in extract_trailing(word, 0).items()
        if x == -1 or power == 0
        for letters, count in words.items()
    ]
    return harmonic_sign(word) * Add(*terms)
