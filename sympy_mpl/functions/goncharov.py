"""The iterated integral G."""

from typing import Any

import sympy
from sympy import Basic, Expr, Symbol

from ..exact.positions import coincide, is_evidently_zero
from ..words.divergence import is_divergent_at_end
from ..words.limits import check_weight
from .arguments import as_list, as_scalar, as_signs, check_same_length, integers
from .assumptions import is_pinched
from .base import Polylogarithm
from .derivative import derivative_of_integral
from .logarithms import log_power
from .printers.layout import Layout, Shifted
from .word_form import Letter, WordForm


class G(Polylogarithm):
    r"""The multiple polylogarithm as an iterated integral: ``G(a, y)`` or ``G(a, d, y)``.

    .. math::
        G(a_1, \dots, a_k; y) = \int_0^y \frac{dt}{t - a_1} \, G(a_2, \dots, a_k; t),
        \qquad G(\underbrace{0, \dots, 0}_{k}; y) = \frac{\log^k y}{k!}.

    The path is the straight line from 0 to :math:`y`, and the logarithm is the principal one.
    A letter on the path is read as :math:`a/y + i0` unless it has a sign. The integral diverges,
    and the value is ``zoo``, if the first letter is :math:`y` or if equal neighbours on the
    path have opposite signs. The exception is :math:`G(1, 0, \dots, 0; 1)`, which is finite.

    A ``G`` is simplified only where it is 0, 1, ``zoo`` or a power of :math:`\log y`: it is the
    normal form for algebra.

    Parameters
    ----------
    a : list
        The letters. Their number is the weight.
    d : list, optional
        A sign for each letter, which then stands for :math:`a_j + i d_j 0`. It has no effect on
        a letter off the path.
    y : Expr
        The argument.

    Examples
    --------
    >>> from sympy import symbols, conjugate, expand_func
    >>> from sympy_mpl import G, Li
    >>> a, b, y = symbols("a b y")
    >>> G([1], 3).evalf(10)
    0.6931471806 + 3.141592654*I
    >>> G([1], [-1], 3).evalf(10)
    0.6931471806 - 3.141592654*I
    >>> conjugate(G([1], 3))
    G([1], [-1], 3)

    It can be differentiated and expanded in the argument and in the letters:

    >>> G([a, b], y).diff(y)
    G([b], y)/(-a + y)
    >>> G([0, a], y).diff(a)
    -G([a], y)/a
    >>> G([a, b], y).series(y, 0, 3)
    y**2/(2*a*b) + O(y**3)

    In other notations:

    >>> G([0, a, b], y).rewrite(Li)
    Li([2, 1], [y/a, a/b])
    >>> expand_func(G([a, 0], y))
    log(y)*log(1 - y/a) + polylog(2, y/a)

    See Also
    --------
    Li, H

    References
    ----------
    J. Vollinga and S. Weinzierl, *Numerical evaluation of multiple polylogarithms*,
    Comput. Phys. Commun. 167 (2005) 177, https://arxiv.org/abs/hep-ph/0410259
    """

    __module__ = "sympy_mpl"

    nargs = (2, 3)
    _discrete = slice(1, -1)

    @classmethod
    def _checked_arguments(cls, *args: Any) -> tuple[Basic, ...]:
        if len(args) not in (2, 3):
            raise TypeError(f"G takes (a, y) or (a, d, y), not {len(args)} arguments")
        letters = as_list(args[0], "G's letters a")
        check_weight(len(letters))
        y = as_scalar(args[-1], "G's argument y")
        if len(args) == 2:
            return letters, y
        signs = as_signs(args[1], "G's signs d")
        check_same_length(letters, signs, "G's letters a and signs d")
        return letters, signs, y

    @classmethod
    def eval(cls, *args: Any) -> Expr | None:
        letters, y = args[0], args[-1]
        if not letters:
            return sympy.S.One
        if all(a == 0 for a in letters):
            return log_power(y, len(letters))
        if is_evidently_zero(y):
            return sympy.S.Zero
        # A later letter that is a symbol is taken not to be 0, unless that alone decides.
        if is_divergent_at_end(
            letters.args,
            lambda a: a == y,
            lambda a: coincide(a, 0) if y == 1 else bool(coincide(a, 0)),
            lambda: coincide(y, 1),
        ):
            return sympy.zoo
        if len(args) == 3 and is_pinched(letters, integers(args[1]) or (), y):
            return sympy.zoo
        return None

    def _g_form(self) -> WordForm | None:
        has_symbolic_sign = len(self.args) == 3 and integers(self.args[1]) is None
        return None if has_symbolic_sign else self._with_any_signs()

    def _with_any_signs(self) -> WordForm:
        """This G as a `WordForm`, even if the signs of its letters are symbolic."""
        lists = [entries.args for entries in self.args[:-1]]
        return WordForm(1, tuple(map(Letter, *lists)), self.args[-1], "G")

    def _derivative(self, x: Symbol) -> Expr:
        return derivative_of_integral(self, x)

    def _layout(self) -> Layout:
        letters, *signs, y = self.args
        if signs:
            letters = [a if a == 0 else Shifted(a, d) for a, d in zip(letters, *signs)]
        return Layout((), (tuple(letters), (y,)))
