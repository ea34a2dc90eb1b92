"""Nielsen's polylogarithm S."""

from typing import Any

import sympy
from sympy import Basic, Expr, FunctionClass, Symbol

from ..exact.positions import is_evidently_zero
from ..words.limits import check_weight
from .arguments import as_index, as_scalar, integers
from .base import Polylogarithm
from .li import Li
from .logarithms import log_power
from .printers.layout import Layout
from .word_form import ONE, ZERO, WordForm
from .zeta import zeta


class _WithSingletons(FunctionClass):
    """The type of a class that also has the attributes of ``sympy.S``, such as ``Half``."""

    def __getattr__(cls, name: str) -> Any:
        if name.startswith("_") or not hasattr(sympy.S, name):
            raise AttributeError(f"neither Nielsen's S nor sympy.S has an attribute {name!r}")
        return getattr(sympy.S, name)


class S(Polylogarithm, metaclass=_WithSingletons):
    r"""Nielsen's polylogarithm ``S(n, p, x)``.

    .. math::
        S_{n,p}(x) = \operatorname{Li}_{n+1, 1, \dots, 1}(x, 1, \dots, 1)
        = \frac{(-1)^{n+p-1}}{(n-1)! \, p!} \int_0^1 \frac{dt}{t} \log^{n-1} t \, \log^p (1 - x t),

    where the :class:`Li` has depth :math:`p`, and the integral needs :math:`n > 0`. The cut runs
    from 1 to infinity, and the function is continuous from below on it.

    It stands in for ``sympy.S`` too: ``S(1)/2`` and ``S.Half`` are SymPy's.

    Parameters
    ----------
    n : int
        At least 0.
    p : int
        At least 1. The weight is ``n + p``.
    x : Expr
        The argument.

    Examples
    --------
    >>> from sympy import symbols
    >>> from sympy_mpl import Li, S
    >>> x = symbols("x")
    >>> S(2, 1, x), S(0, 2, x), S(2, 2, 1)
    (Li(3, x), log(1 - x)**2/2, pi**4/360)
    >>> S(2, 2, -1).evalf(10)
    0.08778567157
    >>> S(2, 2, x).diff(x)
    S(1, 2, x)/x
    >>> S(1, 2, x).series(x, 0, 4)
    x**2/4 + x**3/6 + O(x**4)
    >>> S(2, 2, x).rewrite(Li)
    Li([3, 1], [x, 1])

    See Also
    --------
    Li, H

    References
    ----------
    J. Vollinga and S. Weinzierl, *Numerical evaluation of multiple polylogarithms*,
    Comput. Phys. Commun. 167 (2005) 177, https://arxiv.org/abs/hep-ph/0410259
    """

    __module__ = "sympy_mpl"

    nargs = 3
    _discrete = slice(0, 2)

    def __new__(cls, *args: Any, **options: Any) -> Any:
        if len(args) == 1:
            return sympy.S(*args, **options)
        return super().__new__(cls, *args, **options)

    @classmethod
    def _checked_arguments(cls, *args: Any) -> tuple[Basic, ...]:
        if len(args) != 3:
            raise TypeError(
                "S takes three arguments as Nielsen's polylogarithm S(n, p, x), "
                f"or one as sympy.S, not {len(args)}"
            )
        n, p = as_index(args[0], "S's index n", 0), as_index(args[1], "S's index p", 1)
        check_weight(sum(index.p for index in (n, p) if index.is_Integer))
        return n, p, as_scalar(args[2], "S's argument x")

    @classmethod
    def eval(cls, n: Expr, p: Expr, x: Expr) -> Expr | None:
        if is_evidently_zero(x):
            return sympy.S.Zero
        if integers((n, p)) is None:
            return None
        if p == 1:
            return Li(n + 1, x)
        if x == 1:
            return zeta([n + 1] + [1] * (p.p - 1))
        if n == 0:
            return log_power(1 - x, p.p, -1)
        return None

    def _g_form(self) -> WordForm | None:
        indices = integers(self.args[:2])
        if indices is None:
            return None
        n, p = indices
        return WordForm((-1) ** p, (ZERO,) * n + (ONE,) * p, self.args[2], "H")

    def _derivative(self, x: Symbol) -> Expr | None:
        n, p, y = self.args
        if n.is_positive:
            return y.diff(x) * S(n - 1, p, y) / y
        if n == 0 and (p == 1 or (p - 1).is_positive):
            return y.diff(x) * (1 if p == 1 else S(0, p - 1, y)) / (1 - y)
        return None

    def _layout(self) -> Layout:
        return Layout(self.args[:2], (self.args[2:],))
