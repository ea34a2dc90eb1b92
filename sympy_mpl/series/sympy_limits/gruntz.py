"""The five functions in the form that SymPy's limit, Gruntz's algorithm, can work with."""

from typing import Any

import sympy
from sympy import Dummy, Expr, Function, Lambda, PoleError, Symbol

from ...functions.base import Polylogarithm
from ...functions.parts import expandable_parts
from ..coefficients import series_coefficients
from ..germs import LOG_T, T, germ
from .cancellation import check_leading_terms
from .spelling import spelled_as_sympy, spelled_as_written, with_reduced_constants


def check_sums() -> None:
    """Raise if SymPy is about to use a leading term that is zero, in a sum of polylogarithms."""
    check_leading_terms((Polylogarithm, _Opaque))


def tractable(function: Polylogarithm, x: Symbol | None) -> Expr | None:
    """The function as Gruntz's algorithm should see it in a limit x -> oo; None to leave it."""
    moving = {point for point in function._scalars() if x is not None and point.has(x)}
    if not moving:
        return None if x is None else spelled_as_sympy(function, x)
    if len(moving) > 1:
        # The points will be hidden behind x, so none may vary faster than a power of it.
        for point in moving:
            _Opaque.without_fallback(germ, point.subs(x, 1 / T))
    inner, z = moving.pop() if len(moving) == 1 else x, Dummy("z")
    return _Opaque(
        Lambda(z, function._with_points(lambda point: point.xreplace({inner: z}), evaluate=False)),
        inner,
    )


class _Opaque(Function):
    """``_Opaque(Lambda(z, f), inner)`` is the polylogarithm f at z = inner.

    Gruntz's algorithm cannot look into lists of letters, so it is given this function of one
    argument in their place.
    """

    is_commutative = True

    @staticmethod
    def without_fallback(method: Any, *args: Any, **options: Any) -> Any:
        """Call the method, and turn its errors into NotImplementedError, which ends the limit.

        After a PoleError or any ValueError, SymPy's limit would put in the limits of the arguments,
        whatever side of a cut they come from.
        """
        try:
            return method(*args, **options)
        except (PoleError, ValueError) as error:
            raise NotImplementedError(str(error)) from None

    def _eval_rewrite_as_intractable(self, function: Lambda, inner: Expr, **hints: Any) -> Expr:
        return function(inner)

    def as_real_imag(self, deep: bool = True, **hints: Any) -> tuple[Expr, Expr]:
        return expandable_parts(self)

    def _eval_subs(self, old: Expr, new: Expr) -> Expr | None:
        # SymPy expands im(f) or sin(f) about f at 0, which may be on the other side of a cut.
        if new != 0 or not (old.is_Symbol and old.is_positive and self.has(old)):
            return None
        function, inner = self.args
        held = function.expr._with_points(
            lambda point: point.xreplace({function.variables[0]: inner}), evaluate=False
        )
        series = self.without_fallback(series_coefficients, held, old, T, 0)
        is_finite = all(key == (0, 0) and not sympy.S(c).has(LOG_T) for key, c in series.items())
        check_sums()
        return _with_one_spelling(sympy.S(series.get((0, 0), 0)), old) if is_finite else sympy.zoo

    def _eval_nseries(self, x: Symbol, n: Any, logx: Expr | None, cdir: Any = 0) -> Expr:
        function, inner = self.args
        found = self.without_fallback(function(inner).nseries, x, n=n, logx=logx, cdir=cdir)
        return _with_one_spelling(found, x)

    def _eval_as_leading_term(self, x: Symbol, logx: Expr | None, cdir: Any) -> Expr:
        function, inner = self.args
        found = self.without_fallback(function(inner).as_leading_term, x, logx=logx, cdir=cdir)
        return _with_one_spelling(found, x)


def _with_one_spelling(terms: Expr, x: Symbol) -> Expr:
    """Series terms with their constants rewritten so that equal ones cancel.

    They are reduced to a basis, and then expressed by the constants that the user wrote.
    """
    return spelled_as_written(with_reduced_constants(terms), x)
