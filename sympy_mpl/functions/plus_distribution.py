"""The plus distributions of x = 1."""

from typing import Any

from sympy import Expr, Function, log

from .arguments import as_index, as_scalar


class PlusDistribution(Function):
    """The plus distribution ``PlusDistribution(k, x)`` of ``log(1 - x)**k/(1 - x)``.

    Its integral with g(x) over (0, 1) is that of the function with g(x) - g(1). At a number
    below 1 it is the function.

    >>> from sympy import Rational
    >>> from sympy_mpl import PlusDistribution
    >>> PlusDistribution(1, Rational(1, 2))
    -2*log(2)
    """

    __module__ = "sympy_mpl"

    def __new__(cls, k: Any, x: Any, **options: Any) -> Expr:
        k = as_index(k, "PlusDistribution's power k", 0)
        return super().__new__(cls, k, as_scalar(x, "PlusDistribution's argument x"), **options)

    @classmethod
    def eval(cls, k: Expr, x: Expr) -> Expr | None:
        return log(1 - x) ** k / (1 - x) if x.is_number and (1 - x).is_positive else None

    def written_out(self) -> Expr:
        """The function that it equals below x = 1."""
        k, x = self.args
        return log(1 - x) ** k / (1 - x)

    def _sympyrepr(self, printer: Any) -> str:
        return (
            f"__import__('sympy_mpl').PlusDistribution({', '.join(map(printer._print, self.args))})"
        )

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = rf"\left[{printer._print(self.written_out())}\right]_+"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _pythoncode(self, printer: Any) -> str:
        return f"({printer._print(self.written_out())})"

    _numpycode = _mpmathcode = _lambdacode = _pythoncode
