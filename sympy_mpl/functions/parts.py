"""The real and imaginary part of a function of symbols.

SymPy expands ``re(f)`` by derivatives in a complex variable, which do not exist. These subclasses
take the part of the series of f instead. They print, compare and pickle as SymPy's own.
"""

from typing import Any

import sympy
from sympy import Add, Dummy, Expr, Symbol

from ..exact.zero import is_probably_zero

# A part is taken for zero if it has no term up to this order, and is zero at this small point too.
# SymPy would search without end for its leading term.
_TELLING_ORDER = 16
_SMALL = sympy.Rational(7, 3 * 10**30)  # any small number that is unlikely to be special


class _Part(Expr):
    """The base of our `re` and `im`, which compare and pickle as SymPy's but can be expanded."""

    _sympys_class: Any

    @property
    def func(self) -> Any:
        return self._sympys_class

    def __eq__(self, other: object) -> bool:
        return isinstance(other, self._sympys_class) and self.args == other.args

    __hash__ = Expr.__hash__

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self._sympys_class, self.args

    def _eval_nseries(self, x: Symbol, n: Any, logx: Expr | None, cdir: Any = 0) -> Expr:
        real_log = None if logx is None else Dummy(real=True)
        series = self.args[0].nseries(x, n=n, logx=real_log, cdir=cdir)
        terms = Add.make_args(sympy.expand_mul(series.removeO()))
        part = Add(*map(self._sympys_class, terms), series.getO() or 0)
        if part.is_Order and n >= _TELLING_ORDER:
            point = _SMALL * (cdir or (-1 if x.is_negative else 1))
            if is_probably_zero(self.rewrite("intractable").subs(x, point)):
                return sympy.S.Zero
        return part if logx is None else part.xreplace({real_log: logx})


class re(_Part, sympy.re):
    _sympys_class = sympy.re


class im(_Part, sympy.im):
    _sympys_class = sympy.im


def expandable_parts(function: Expr) -> tuple[Expr, Expr]:
    """re(function) and im(function), in classes that ``series`` can expand."""
    return re(function, evaluate=False), im(function, evaluate=False)
