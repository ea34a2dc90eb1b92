"""`solve_canonical`, and the solution that it returns."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from importlib.util import find_spec
from typing import Any

import sympy
from sympy import Expr, ImmutableSparseMatrix, MatrixBase, Symbol

from ..evaluation.many import checked_precision, progress_reports
from ..exact.trees import is_finite_form
from ..functions.arguments import as_scalar, is_list
from ..inputs.public import public
from ..numeric.context import without_garbage_collection
from .digits import Boundary, values_at
from .formulas import Staircase
from .integrability import check_integrable
from .regions import formulas_at, limit_at
from .system import System


@public
def solve_canonical(
    matrix: Any,
    start: Mapping[Symbol, Any],
    boundary: Any,
    *,
    eps: Symbol | None = None,
    definitions: Mapping[Expr, Any] | None = None,
    roots: Mapping[Expr, int] | None = None,
) -> "CanonicalSolution":
    """Solve the canonical differential equation df = eps d(matrix) f, order by order in eps.

    :param matrix: a Matrix or a list of rows, of sums of constants times logarithms of letters.
        The letters are rational in the variables and in square roots. With `eps`, it is eps times
        the rational matrix of df/dx instead, or a dict of these by variable.
    :param start: the value of each variable at the boundary. Its order is the variables' order.
    :param boundary: ``boundary[w][i]`` is the coefficient of eps**w of master i at the start. Where
        f is singular there, it is the limit for offsets 0 < t_1 << t_2 << ..., with their
        logarithms set to 0.
    :param definitions: a dict of abbreviations, which may use each other.
    :param roots: the sign, 1 or -1, of each root at the start; without one it is principal.
    :return: a solution, with ``formulas(at=None)``, ``evalf(point, n=15, *, via=(), i0=None,
        progress=False)``, ``limit(point)`` and ``residues``. It can be called on arrays, also as
        ``with_errors``, and pickled.

    A matrix that is not of this form, or not integrable, raises a ValueError that names the entry.

    >>> from sympy import Symbol, log
    >>> from sympy_mpl import solve_canonical
    >>> x = Symbol("x")
    >>> f = solve_canonical([[log(x), 0], [log(1 - x), 0]], {x: 0}, [[1, 0], [0, 0], [0, 0]])
    >>> f.formulas()[2]
    [log(x)**2/2, G([1, 0], x)]
    >>> f.evalf({x: 2}, 10, i0={x: 1})[1]
    [0.6931471806, -3.141592654*I]
    """
    return CanonicalSolution(matrix, start, boundary, eps=eps, definitions=definitions, roots=roots)


class CanonicalSolution:
    """The solution of a canonical system. Its results are indexed [weight][master]."""

    def __init__(self, matrix: Any, start: Any, boundary: Any, **options: Any) -> None:
        with without_garbage_collection():
            self._system = System(matrix, start, **options)
            self._boundary = _as_boundary(boundary, self._system)
            check_integrable(self._system)
        self._given = _copied([matrix, start, boundary]), _copied(options)

    def formulas(self, at: Mapping[Symbol, Any] | None = None) -> Boundary:
        """The masters as sums of products of G, one factor for each variable.

        They hold for small offsets from the start, 0 < t_1 << t_2 << ..., or in the region around
        `at`. Beyond a threshold, a small imaginary part in `at` must pick the side. Raises
        `UnsupportedError` if a letter is not linearly reducible.
        """
        if at is None:
            return self._stairs.formulas(self._boundary)
        return formulas_at(self._system, self._stairs, self._boundary, self._system.point(at, "at"))

    def limit(self, point: Mapping[Symbol, Any]) -> Boundary:
        """The formulas at a point, with the logarithms of the distances from it set to 0.

        Variables that `point` leaves out stay. Beyond a threshold, G's rule for cuts holds.
        """
        values = self._system.coordinates(point, "point")
        return limit_at(self._system, self._stairs, self._boundary, values)

    @property
    def residues(self) -> dict[Expr, ImmutableSparseMatrix]:
        """The constant matrix of each letter."""
        system = self._system
        matrices = (ImmutableSparseMatrix(system.size, system.size, e) for e in system.residues())
        return dict(zip(system.alphabet.letters, matrices))

    def evalf(
        self,
        point: Mapping[Symbol, Any],
        n: int = 15,
        *,
        via: Sequence[Mapping[Symbol, Any]] = (),
        i0: Mapping[Symbol, Any] | None = None,
        progress: bool = False,
    ) -> Boundary:
        """The values at a point, to `n` digits of the largest master of each weight.

        :param via: points at which the path, otherwise straight, turns on the way.
        :param i0: the sign, or the relative size, of a small imaginary part of each variable. It
            gives the side of singular points on the path, which are otherwise an error.
        :param progress: show a progress bar; this needs tqdm.

        At a singular point the values are the regularised limits.
        """
        checked_precision(n)
        if not is_list(via):
            raise TypeError(f"give `via` as a list of points, not {via!r}")
        system = self._system
        path = [*(system.point(turn, "via") for turn in via), system.point(point, "point")]
        with progress_reports(progress, "step") as report, without_garbage_collection():
            return values_at(system, self._boundary, path, self._direction(i0), int(n), report)

    def __call__(self, *arrays: Any, i0: Mapping[Symbol, Any] | None = None) -> Any:
        """The values at arrays of points, as complex128 of shape ``(weights, masters, *points)``.

        It takes an array for each variable. A point that `evalf` would refuse gives nan.
        """
        return self._on_arrays(arrays, i0, with_errors=False)[0]

    def with_errors(self, *arrays: Any, i0: Mapping[Symbol, Any] | None = None) -> tuple[Any, Any]:
        """The values of a call, and an estimate of the absolute error of each, as float64."""
        values, errors = self._on_arrays(arrays, i0, with_errors=True)
        return values, errors

    def _on_arrays(self, arrays: tuple[Any, ...], i0: Any, with_errors: bool) -> list[Any]:
        variables = self._system.variables
        if len(arrays) != len(variables):
            raise TypeError(
                f"this solution takes a value for each of {variables}, "
                f"so {len(variables)} in all, not {len(arrays)}"
            )
        return self._array_solver(arrays, self._direction(i0), with_errors)

    @cached_property
    def _array_solver(self) -> Callable[..., list[Any]]:
        if not find_spec("numpy"):
            raise ImportError("a call on arrays needs NumPy: pip install 'sympy_mpl[fast]'")
        from .doubles import ArraySolver

        return ArraySolver(self._system, self._boundary)

    @cached_property
    def _stairs(self) -> Staircase:
        return Staircase(self._system)

    def _direction(self, i0: Any) -> list[float] | None:
        """The variables' imaginary parts, in units of an infinitesimal."""
        sizes = self._system.coordinates({} if i0 is None else i0, "i0")
        if not all(size.is_extended_real for size in sizes.values()):
            raise ValueError(f"`i0` must give real numbers, such as 1 or -1, not {i0}")
        return [float(sizes.get(x, 0)) for x in self._system.variables] if sizes else None

    def __reduce__(self) -> tuple[Any, ...]:
        # The caller's own call, so that a pickle opens in any later release.
        arguments, options = self._given
        return partial(solve_canonical, **options), tuple(arguments)

    def __repr__(self) -> str:
        system = self._system
        return (
            f"<solution for {system.size} master{'s' * (system.size != 1)} to weight "
            f"{len(self._boundary) - 1} in {list(system.variables)}>"
        )


def _as_boundary(boundary: Any, system: System) -> Boundary:
    rows = boundary.tolist() if isinstance(boundary, MatrixBase) else boundary
    if not (is_list(rows) and len(rows)):
        raise TypeError("give the boundary as a list, with the masters' values for each weight")
    found = []
    for w, row in enumerate(rows):
        if not (is_list(row) or isinstance(row, MatrixBase)) or len(row) != system.size:
            raise ValueError(f"boundary[{w}] must list {system.size} values, one for each master")
        found.append([as_scalar(value, f"boundary[{w}][{i}]") for i, value in enumerate(row)])
        if system.definitions.rules:
            found[w] = list(map(system.definitions.written_out, found[w]))
        for i, value in enumerate(found[w]):
            if not is_finite_form(value) or not value.free_symbols.isdisjoint(system.variables):
                raise ValueError(f"boundary[{w}][{i}] must be finite and constant, not {value}")
    return found


def _copied(given: Any) -> Any:
    """Nested input in plain containers of its own, which the caller cannot change."""
    if isinstance(given, sympy.Basic):
        return given
    if isinstance(given, MatrixBase):
        return given.copy()
    if isinstance(given, Mapping):
        return {key: _copied(value) for key, value in given.items()}
    if is_list(given):
        return list(map(_copied, given))
    return None if given is None else as_scalar(given, "a value")
