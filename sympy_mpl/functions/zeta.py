"""Multiple and alternating zeta values."""

from collections.abc import Iterable
from typing import Any

import sympy
from sympy import Basic, Expr, Rational, Symbol, Tuple, factorial, log, pi

from ..words.limits import check_weight
from ..words.notation import zeta_arguments, zeta_word
from .arguments import (
    as_indices,
    as_list,
    as_scalar,
    as_signs,
    check_same_length,
    integers,
    is_list,
    known_weight,
)
from .base import Polylogarithm
from .printers.layout import Barred, Layout
from .word_form import HARMONIC_LETTERS, WordForm


class zeta(Polylogarithm):
    r"""The multiple zeta value ``zeta(m)`` and the alternating one ``zeta(m, s)``.

    .. math::
        \zeta(m_1, \dots, m_k; s_1, \dots, s_k)
        = \sum_{i_1 > \dots > i_k > 0}
        \frac{s_1^{i_1}}{i_1^{m_1}} \cdots \frac{s_k^{i_k}}{i_k^{m_k}}

    The first index belongs to the outermost sum, so the value is ``zoo`` where
    :math:`m_1 = s_1 = 1`. In print, a bar marks an index whose sign is -1.

    ``zeta(n)`` without a list is SymPy's own. For the Hurwitz function, write ``sympy.zeta(s, a)``.

    Parameters
    ----------
    m : list
        The positive indices.
    s : list, optional
        A sign, 1 or -1, for each index.

    Examples
    --------
    >>> from sympy import latex
    >>> from sympy_mpl import G, zeta
    >>> zeta([2, 1]), zeta([3, 1]), zeta([1], [-1])
    (zeta(3), pi**4/360, -log(2))
    >>> zeta([5, 3]).evalf(10)
    0.03770767298
    >>> print(latex(zeta([5, 1], [-1, 1])))
    \zeta\left(\overline{5}, 1\right)
    >>> zeta([3, 2]).rewrite(G)
    G([0, 0, 1, 0, 1], 1)

    See Also
    --------
    Li, H

    References
    ----------
    J. Vollinga and S. Weinzierl, *Numerical evaluation of multiple polylogarithms*,
    Comput. Phys. Commun. 167 (2005) 177, https://arxiv.org/abs/hep-ph/0410259
    """

    __module__ = "sympy_mpl"

    nargs = (1, 2)
    _discrete = slice(None)

    def __new__(cls, *args: Any, evaluate: bool | None = None) -> Expr:
        if len(args) == 1 and not is_list(args[0]):
            options = {} if evaluate is None else {"evaluate": evaluate}
            return sympy.zeta(as_scalar(args[0], "zeta's argument"), **options)
        return super().__new__(cls, *args, evaluate=evaluate)

    @classmethod
    def _checked_arguments(cls, *args: Any) -> tuple[Basic, ...]:
        if len(args) not in (1, 2) or not is_list(args[0]):
            raise TypeError(
                "this zeta takes a list of indices, zeta([m1, m2]), and perhaps a list of signs; "
                "for the Hurwitz function zeta(s, a), write sympy.zeta"
            )
        given = as_list(args[0], "zeta's indices m")
        if any(m.is_Integer and m.p < 0 for m in given):
            signs = [-1 if m.is_negative else 1 for m in given]
            sizes = [sign * m for sign, m in zip(signs, given)]
            raise ValueError(
                "each entry of zeta's indices m must be an integer of at least 1; an alternating "
                f"sum takes a list of signs, as in zeta({sizes}, {signs})"
            )
        indices = as_indices(given, "zeta's indices m", 1)
        check_weight(known_weight(indices))
        if len(args) == 1:
            return (indices,)
        signs = as_signs(args[1], "zeta's signs s")
        check_same_length(indices, signs, "zeta's indices m and signs s")
        return indices, signs

    @classmethod
    def eval(cls, m: Tuple, s: Tuple | None = None) -> Expr | None:
        if s is not None and all(sign == 1 for sign in s):
            return cls(m)
        indices = integers(m)
        if indices is None:
            return None
        if s is None:
            return _closed_form(indices)
        if indices[0] == 1 and s[0] == 1:
            return sympy.zoo
        if s.args == (-1,):
            n = indices[0]
            return -log(2) if n == 1 else (Rational(2, 2**n) - 1) * sympy.zeta(n)
        return None

    def _g_form(self) -> WordForm | None:
        indices = integers(self.args[0])
        signs = integers(self.args[1]) if len(self.args) == 2 else (1,) * len(self.args[0])
        if indices is None or signs is None:
            return None
        word = tuple(HARMONIC_LETTERS[a] for a in zeta_word(indices, signs))
        return WordForm((-1) ** len(indices), word, sympy.S.One, "Li")

    def _as_lists(self) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
        """The indices and arguments of this sum as an Li."""
        m, *s = self.args
        return m.args, tuple(map(sympy.sign, s[0])) if s else (sympy.S.One,) * len(m)

    def _derivative(self, x: Symbol) -> Expr:
        return sympy.S.Zero

    def _layout(self) -> Layout:
        if len(self.args) == 1 or integers(self.args[1]) is None:
            return Layout((), tuple(argument.args for argument in self.args))
        return Layout((), (tuple(m if s == 1 else Barred(m) for m, s in zip(*self.args)),))


def zeta_of_word(word: Iterable[int]) -> Expr:
    """G(word, 1) as a zeta value, for letters -1, 0, 1 with no trailing zero."""
    indices, signs = zeta_arguments(word)
    return (-1) ** len(indices) * zeta(indices, signs)


def _closed_form(indices: tuple[int, ...]) -> Expr | None:
    """zeta(indices) for the families {2}^n, {3, 1}^n and (2, {1}^n), and for the trivial cases."""
    depth, weight = len(indices), sum(indices)
    if not indices:
        return sympy.S.One
    if indices[0] == 1:
        return sympy.zoo
    if depth == 1 or indices == (2,) + (1,) * (depth - 1):
        return sympy.zeta(weight)
    if indices == (2,) * depth:
        return pi**weight / factorial(weight + 1)
    if indices == (3, 1) * (depth // 2):
        return 2 * pi**weight / factorial(weight + 2)
    return None
