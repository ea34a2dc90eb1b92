"""Classical and multiple polylogarithms as nested sums."""

from fractions import Fraction
from functools import partial
from itertools import accumulate
from operator import mul
from typing import Any

import sympy
from sympy import Basic, Catalan, Expr, I, Symbol, Tuple, log, pi
from sympy.core.logic import fuzzy_and, fuzzy_not, fuzzy_or

from ..errors import DivergenceError
from ..exact.positions import coincide, is_evidently_zero
from ..exact.signs import is_misjudged, is_positive, with_decided_numbers
from ..exact.trees import is_finite_form
from ..exact.values import NotANumber
from ..numeric.any_order import check_order
from ..numeric.ball import Ball
from ..words.limits import check_weight
from ..words.notation import expand
from .arguments import (
    as_index,
    as_indices,
    as_list,
    as_scalar,
    check_same_length,
    integers,
    is_finite_number,
    is_list,
    known_weight,
    quotient,
    whole_if_possible,
)
from .base import Polylogarithm
from .derivative import derivative_of_sum
from .logarithms import log_power
from .numerical import as_sympy
from .orders import (
    as_integer_if_equal,
    as_rational_function,
    ball_of_polylog,
    converges_at_one,
    finite_point,
    suits_sympys_zeta,
)
from .printers.layout import Layout
from .word_form import ONE, ZERO, Letter, Notation, WordForm
from .zeta import zeta


class Li(Polylogarithm):
    r"""The classical polylogarithm ``Li(n, x)`` and the multiple one ``Li(m, x)``.

    .. math::
        \operatorname{Li}_{m_1, \dots, m_k}(x_1, \dots, x_k)
        = \sum_{i_1 > \dots > i_k > 0}
        \frac{x_1^{i_1}}{i_1^{m_1}} \cdots \frac{x_k^{i_k}}{i_k^{m_k}}

    where :math:`|x_1 \cdots x_j| \le 1` for every :math:`j`. Elsewhere it is :math:`(-1)^k` times
    the :class:`G` at 1 with the letters :math:`1/(x_1 \cdots x_j)`, each after :math:`m_j - 1`
    zeros. So there is a cut where one of the products is real and above 1, on which the function
    is continuous from below, like ``sympy.polylog``. It is ``zoo`` where :math:`m_1 = x_1 = 1`.

    This is not ``sympy.Li``, the offset logarithmic integral.

    Parameters
    ----------
    m : Expr or list
        The positive indices. The order of the classical function may be any complex number; if
        that is no positive integer, the result is also an instance of ``sympy.polylog``.
    x : Expr or list
        An argument for each index.

    Examples
    --------
    >>> from sympy import Rational, limit, log, oo, symbols
    >>> from sympy_mpl import G, Li
    >>> x, y = symbols("x y")
    >>> Li(1, x), Li(2, -1), Li([5, 3], [1, 1])
    (-log(1 - x), -pi**2/12, zeta([5, 3]))
    >>> Li(2, 3).evalf(10)
    2.320180423 - 3.451392295*I
    >>> Li([1, 1], [Rational(8, 3), Rational(1, 5)]).evalf(10)
    -0.8205920211 - 0.7010261415*I
    >>> Li(Rational(3, 2), -20).evalf(10)
    -4.479640529

    Derivatives, series and limits, at singular points too:

    >>> Li([2, 1], [x, y]).diff(x)
    Li([1, 1], [x, y])/x
    >>> Li(2, 1 - x).series(x, 0, 2)
    pi**2/6 + x*(log(x) - 1) + O(x**2*log(x))
    >>> limit(Li(2, -x) + log(x)**2/2, x, oo)
    -pi**2/6

    As an iterated integral:

    >>> Li([2, 1], [x, y]).rewrite(G)
    G([0, 1/x, 1/(x*y)], 1)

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

    def __new__(cls, *args: Any, evaluate: bool | None = None) -> Expr:
        if len(args) == 2 and not any(map(is_list, args)):
            n = as_integer_if_equal(whole_if_possible(as_scalar(args[0], "Li's index n")))
            if n is sympy.nan:
                return n
            is_other = n.is_nonpositive or (n.is_number and not n.is_Integer)
            kind = LiOfAnyOrder if is_other or n.is_integer is False else Li
            return Polylogarithm.__new__(kind, n, args[1], evaluate=evaluate)
        return Polylogarithm.__new__(Li, *args, evaluate=evaluate)

    @classmethod
    def _checked_arguments(cls, *args: Any) -> tuple[Basic, ...]:
        if len(args) != 2:
            raise TypeError(
                f"Li takes (n, x) or two lists (m, x), not {len(args)} arguments; "
                "the offset logarithmic integral is sympy.Li"
            )
        if not is_list(args[0]):
            n = as_index(args[0], "Li's index n", 1)
            check_weight(known_weight([n]))
            return n, as_scalar(args[1], "Li's argument x")
        indices = as_indices(args[0], "Li's indices m", 1)
        arguments = as_list(args[1], "Li's arguments x")
        check_same_length(indices, arguments, "Li's indices m and arguments x")
        check_weight(known_weight(indices))
        return indices, arguments

    @classmethod
    def eval(cls, m: Any, x: Any) -> Expr | None:
        if not isinstance(m, Tuple):
            return _classical_value(m, x)
        if not m:
            return sympy.S.One
        if any(map(is_evidently_zero, x)):
            return sympy.S.Zero
        if integers(m) is None:
            return None
        if len(m) == 1:
            return cls(m[0], x[0])
        if all(entry in (1, -1) for entry in x):
            return zeta(m, x)
        if m[0] == 1 and x[0] == 1:
            return sympy.zoo
        return None

    def _g_form(self) -> WordForm | None:
        m, x = self._as_lists()
        indices = integers(m)
        if indices is None:
            return None
        factor, one = (-1) ** len(m), sympy.S.One
        notation: Notation = "Li" if isinstance(self.args[0], Tuple) else "H"
        if len(m) == 1:
            return WordForm(factor, expand(indices, [ONE], ZERO), x[0], notation)
        if any(map(is_evidently_zero, x)):
            return WordForm(factor, expand(indices, [ONE] * len(m), ZERO), sympy.S.Zero, notation)
        letters = [
            Letter(quotient(one, product) if is_finite_form(product) else 1 / product)
            for product in accumulate(x, mul)
        ]
        return WordForm(factor, expand(indices, letters, ZERO), one, notation)

    def _as_lists(self) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
        """The indices and the arguments, as tuples even for the classical function."""
        m, x = self.args
        return (m.args, x.args) if isinstance(m, Tuple) else ((m,), (x,))

    def _derivative(self, x: Symbol) -> Expr | None:
        n, y = self.args
        if isinstance(n, Tuple):
            return derivative_of_sum(self, x)
        return y.diff(x) / (1 - y) if n == 1 else y.diff(x) * Li(n - 1, y) / y

    def _diverges(self) -> bool | None:
        m, x = self._as_lists()
        if integers(m) is None:
            return None
        if not m or m[0] > 1:
            return False
        return fuzzy_and([coincide(x[0], 1), *(fuzzy_not(coincide(entry, 0)) for entry in x)])

    def _layout(self) -> Layout:
        m, x = self._as_lists()
        return Layout(m, (x,))

    def _at_infinity(self) -> Expr:
        n, x = self.args
        return -sympy.oo if n.is_Integer and x == -sympy.oo else sympy.nan


class LiOfAnyOrder(Li, sympy.polylog):
    """The classical polylogarithm ``Li(s, x)`` of an order s that is no positive integer.

    As a ``sympy.polylog`` it is known to SymPy's rules, but every hook is ours. It is unequal to
    the plain ``polylog``, or SymPy's cache would exchange the two.
    """

    @property
    def func(self) -> type[Li]:
        return Li

    def __reduce_ex__(self, protocol: Any) -> Any:
        return partial(Li, evaluate=False), self.args

    @classmethod
    def _checked_arguments(cls, *args: Any) -> tuple[Basic, ...]:
        s, x = args
        if (order := finite_point(s)) is not None:
            check_order(order)
        return s, as_scalar(x, "Li's argument x")

    @classmethod
    def eval(cls, s: Any, x: Any) -> Expr | None:
        if is_evidently_zero(x):
            return sympy.S.Zero
        if coincide(x, 1):
            if converges_at_one(s) is False:
                return sympy.zoo
            return sympy.zeta(s) if converges_at_one(s) and suits_sympys_zeta(s) else None
        if x == -1 and suits_sympys_zeta(s):
            return -sympy.dirichlet_eta(s)
        return as_rational_function(-s.p, x) if s in (0, -1) else None

    def _g_form(self) -> None:
        return None

    def _ball(self, prec: int, method: str = "auto") -> Ball:
        """The value at finite numbers, with `prec` right bits in each part."""
        return ball_of_polylog(self.args[0], self.args[1], prec, method)

    def _value(self, prec: int, spare: int) -> Expr | None:
        finite = set(map(is_finite_number, self.args))
        if finite != {True}:
            return None if None in finite else self._at_infinity()
        try:
            return as_sympy(self._ball(prec + 2), prec)
        except DivergenceError:
            return sympy.zoo
        except NotANumber:
            return None

    def _double_order(self) -> Fraction | complex:
        """The order, which must be a number, in the form that the functions on arrays take."""
        order = finite_point(self.args[0])
        if order is None:
            raise ValueError(f"Li's order, {self.args[0]}, is not a number")
        value = order.approximate(128)
        return value.rough() if value.im else Fraction(int(value.re), int(value.den))

    def _at_infinity(self) -> Expr:
        s, x = self.args
        if is_evidently_zero(x) and not s.has(sympy.nan):
            return x
        s = with_decided_numbers(s)
        limits = [(s.is_positive, x), (s.is_zero, -sympy.S.One), (s.is_negative, sympy.S.Zero)]
        return next((value for holds, value in limits if holds and x == -sympy.oo), sympy.nan)

    def _diverges(self) -> bool | None:
        return fuzzy_and([coincide(self.args[1], 1), fuzzy_not(converges_at_one(self.args[0]))])

    def _is_off_cut(self) -> bool | None:
        s, x = self.args
        return fuzzy_or(
            [fuzzy_and([s.is_integer, s.is_nonpositive]), fuzzy_not(is_positive(x - 1))]
        )

    def _eval_is_extended_positive_negative(self, positive: bool) -> bool | None:
        s, x, gap = map(with_decided_numbers, (*self.args, 1 - self.args[1]))
        # By the defining sum, and by the Fermi-Dirac integral.
        if s.is_real and x.is_positive and gap.is_positive or s.is_positive and x.is_negative:
            return positive == x.is_positive
        return super()._eval_is_extended_positive_negative(positive)

    def _eval_conjugate(self) -> Expr | None:
        is_safe = self._is_off_cut() and not any(map(is_misjudged, self.args))
        return Li(*map(sympy.conjugate, self.args)) if is_safe else None

    def _eval_subs(self, old: Expr, new: Expr) -> Expr | None:
        if isinstance(old, sympy.polylog) and old.args == self.args:
            return new
        # The function itself goes by both names.
        if old is sympy.polylog and getattr(new, "is_Function", False) and callable(new):
            return new(*(argument.subs(old, new) for argument in self.args))
        return super()._eval_subs(old, new)

    def _eval_rewrite(self, rule: Any, args: tuple[Basic, ...], **hints: Any) -> Expr | None:
        if rule is sympy.polylog:
            return sympy.polylog(*args)
        return super()._eval_rewrite(rule, args, **hints) if rule is sympy.Sum else None

    def _eval_expand_func(self, **hints: Any) -> Expr:
        s, x = self.args
        return as_rational_function(-s.p, x) if s.is_Integer else self


# SymPy prints and sorts a function by the name of its class.
LiOfAnyOrder.__name__ = "Li"


def _classical_value(n: Expr, x: Expr) -> Expr | None:
    """The closed form of Li(n, x), where it has a well-known one."""
    if is_evidently_zero(x):
        return sympy.S.Zero
    if not n.is_Integer:
        return None
    if n == 1:
        return log_power(1 - x, 1, -1)
    if x in (1, -1):
        return zeta([n], [x])
    if x is sympy.S.Half and n == 2:
        return pi**2 / 12 - log(2) ** 2 / 2
    if x is sympy.S.Half and n == 3:
        return 7 * sympy.zeta(3) / 8 - pi**2 * log(2) / 12 + log(2) ** 3 / 6
    if n == 2 and x in (I, -I):
        return x * Catalan - pi**2 / 48
    return None
