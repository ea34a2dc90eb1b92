"""Many expressions at many points, in double precision."""

from collections.abc import Iterable
from importlib import import_module
from numbers import Real
from typing import Any

from sympy import Expr, MatrixBase, Symbol

from ..inputs.shapes import flattened
from .program import Operation, Program


class Evaluator:
    """Evaluate expressions on NumPy arrays, sharing the work between their polylogarithms.

    :param args: the symbol or the symbols whose values a call takes, in order.
    :param exprs: one expression, or a list of them. A Matrix, a dict and nested lists count as
        the list of their entries, in order.
    :param rtol: redo in more precision each value whose estimated relative error is larger.
    :param progress: show a progress bar; this needs tqdm.

    Square roots, powers and logarithms are complex, on their principal branches. An Evaluator can
    be pickled, and called from several threads at once.

    >>> from sympy import sqrt, symbols
    >>> from sympy_mpl import G, Evaluator
    >>> x, y = symbols("x y")
    >>> f = Evaluator([x, y], [G([1, y], x), x * G([sqrt(y - 1), 1, y], x)])
    >>> f([0.1, 0.2, 0.3], 0.5).shape
    (2, 3)
    >>> print(f(0.25, 0.5)[0].round(8))
    (0.09300583+0j)
    """

    __module__ = "sympy_mpl"

    def __init__(
        self, args: Any, exprs: Any, *, rtol: float | None = None, progress: bool = False
    ) -> None:
        _require("numpy", "Evaluator needs NumPy: pip install 'sympy_mpl[fast]'")
        if isinstance(exprs, (set, frozenset)):
            raise TypeError("exprs must be in an order, which a set does not have")
        entries, shape = flattened(exprs)
        self._exprs, self._is_single = tuple(entries), shape is None
        self._args = _as_symbols(args)
        program = Program(self._exprs, self._args)
        are_alike = {*map(str, self._args)} & {*map(str, program.unbound())}
        hint = " (symbols of one name differ if their assumptions do)" * bool(are_alike)
        program.check_bound(f"the expressions have symbols{hint} that are not in args:")
        for operation, detail in zip(program.operations, program.details):
            if operation is Operation.OPAQUE and detail.is_Order:
                raise ValueError(f"the order term {detail} has no value; drop it with removeO()")
        if rtol is not None and (
            isinstance(rtol, bool) or not isinstance(rtol, Real) or not rtol > 0
        ):
            raise ValueError(f"rtol must be a positive number or None, not {rtol!r}")
        self._rtol = None if rtol is None else float(rtol)
        self._progress = bool(progress)
        if progress:
            _require("tqdm", "progress=True needs tqdm: pip install tqdm")

        from ..fast.blocks import NUMBERS
        from .arrays.blockwise import Blockwise

        self._blockwise = Blockwise(program, self._rtol)
        self._numbers = NUMBERS
        self._only_point = (0, 0) if self._is_single else (slice(None), 0)
        self._c_function = None

    def __call__(self, *arrays: Any) -> Any:
        """The values, as complex128 of shape ``(len(exprs), *points)``.

        The arguments are broadcast to the shape ``points``, which is the shape of the result if
        `exprs` is one expression. A divergent, nan or infinite point gives a non-finite entry,
        and a masked point a masked one. Objects of pandas or xarray are aligned by their labels,
        and give one such object, or a tuple with one for each expression.
        """
        return self._evaluate(arrays, with_errors=False)[0]

    def with_errors(self, *arrays: Any) -> tuple[Any, Any]:
        """The values, and an estimate of the absolute error of each, as float64.

        The estimate covers the polylogarithms, their letters and the arithmetic around them; the
        arguments count as exact. It is inf where nothing is known, as where rounding leaves the
        side of a cut open; a plain call, or `rtol`, redoes such a value.
        """
        values, errors = self._evaluate(arrays, with_errors=True)
        return values, errors

    def cfunc(self) -> Any:
        """A ``numba.cfunc`` for one point: ``int f(const double *arguments, double *values)``.

        Each argument and each value is a pair of doubles, its real and its imaginary part. The
        result is 0 if all is well; 1 is added if a value is not finite, and 2 if one misses `rtol`
        or has no bound. The function is thread-safe and never calls Python, so it goes no further
        than double-doubles. Its ``address`` is valid while this Evaluator or the cfunc lives.

        >>> import ctypes
        >>> from sympy.abc import x
        >>> from sympy_mpl import Evaluator, Li
        >>> f, pair = Evaluator(x, Li(2, x)).cfunc(), ctypes.c_double * 2
        >>> value = pair()
        >>> f.ctypes(pair(2, 0), value), [round(part, 8) for part in value]
        (0, [2.4674011, -2.17758609])
        """
        from ..fast.availability import has_numba

        if not has_numba():
            raise ImportError("cfunc needs Numba: pip install 'sympy_mpl[fast]'")
        if self._c_function is None:
            self._c_function = self._blockwise.c_function()
        return self._c_function

    def _evaluate(self, arrays: tuple[Any, ...], with_errors: bool) -> list[Any]:
        """A list of the values and, if they are wanted, the errors."""
        if len(arrays) != len(self._args):
            raise TypeError(
                f"this Evaluator takes a value for each of {self._args}, "
                f"so {len(self._args)} in all, not {len(arrays)}"
            )
        if self._numbers.issuperset(map(type, arrays)) and not self._progress:
            found = self._blockwise.at_point(arrays, with_errors)
            if found is not None:
                return [found[0][self._only_point], with_errors and found[1][self._only_point]]

        from ..fast.blocks import Points
        from ..fast.labels import has_labels

        if has_labels(arrays):
            return self._labelled(arrays, with_errors)
        points = Points(arrays)
        if self._progress:
            from tqdm.auto import tqdm

            with tqdm(total=points.size, unit="point") as bar:
                tables = self._blockwise.evaluate(points, with_errors, bar.update)
        else:
            tables = self._blockwise.evaluate(points, with_errors, lambda done: None)
        rows = () if self._is_single else (len(self._exprs),)
        return [points.shaped(table, rows) for table in tables if table is not None]

    def _labelled(self, arrays: tuple[Any, ...], with_errors: bool) -> list[Any]:
        """As `_evaluate`, with a labelled array for each expression in place of a row."""
        from ..fast.labels import apply_by_labels

        count, tables = len(self._exprs), 1 + with_errors
        outputs = count * tables

        def all_rows(*plain: Any) -> Any:
            found = self._evaluate(plain, with_errors)[:tables]
            rows = found if self._is_single else [row for table in found for row in table]
            return rows[0] if outputs == 1 else tuple(rows)

        rows = apply_by_labels("Evaluator", all_rows, arrays, outputs) if outputs else ()
        rows = (rows,) if outputs == 1 else rows
        return list(rows) if self._is_single else [rows[:count], rows[count:]]

    def __getstate__(self) -> dict[str, Any]:
        # Only what the caller gave, so that a pickle opens in any later release.
        exprs = self._exprs[0] if self._is_single else self._exprs
        return {"args": self._args, "exprs": exprs, "rtol": self._rtol, "progress": self._progress}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Evaluator.__init__(self, **state)

    def __repr__(self) -> str:
        count = len(self._exprs)
        return f"<Evaluator of {count} expression{'s' * (count != 1)} in {list(self._args)}>"


# doctest passes over a class that names another module as its own.
__test__ = {"Evaluator": Evaluator.__doc__, "Evaluator.cfunc": Evaluator.cfunc.__doc__}


def _require(package: str, message: str) -> None:
    try:
        import_module(package)
    except ImportError as error:
        raise ImportError(message) from error


def _is_collection(value: Any) -> bool:
    if isinstance(value, (Expr, str, bytes, dict, set, frozenset)):
        return isinstance(value, MatrixBase)
    return isinstance(value, (Iterable, MatrixBase))


def _as_symbols(args: Any) -> tuple[Symbol, ...]:
    symbols = tuple(args) if _is_collection(args) else (args,)
    if not all(isinstance(symbol, Symbol) for symbol in symbols):
        raise TypeError(f"args must be a Symbol or a list of Symbols, not {args!r}")
    if len(set(symbols)) < len(symbols):
        raise ValueError(f"args must not repeat a symbol, as {symbols} does")
    return symbols
