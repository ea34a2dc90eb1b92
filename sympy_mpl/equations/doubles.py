"""The solution at arrays of points, in double precision. This module needs NumPy."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np

from ..errors import TooLargeError, UndecidableError, UnsupportedError
from ..evaluation.many import evalf_many
from ..fast.availability import has_numba
from ..fast.blocks import Points
from .collocation import State, gauss_rule
from .digits import Boundary, check_numeric, float_bits, router_for, uncertainty
from .legs import CurveStep, Leg, sampled
from .points import gaussian
from .restriction import bits_of
from .system import System
from .transport import Transport

_NODES = 12
_MORE_NODES = 4  # in the run that estimates the error
_BITS = 64
_WORST_CONDITION = 2000  # a factor whose terms cancel more is computed in integers
_ROUNDING = 2.0**-48  # of the largest master, for errors that two runs share
_MANY_ENTRIES = 1000  # from here on the product with the matrix is worth compiling


class ArraySolver:
    """Solves the differential equation in double precision at arrays of points, one by one."""

    def __init__(self, system: System, boundary: Boundary) -> None:
        check_numeric(boundary)
        self._system, self._boundary = system, boundary
        self._state = [_narrowed(_as_doubles(row)) for row in evalf_many(boundary, 17)]
        self._bits = min(float_bits(boundary) or 53, 53)
        self._arithmetic = Doubles(system, _NODES, self._bits)

    @cached_property
    def _testing_run(self) -> tuple["Doubles", State]:
        """The run that estimates the error: with more nodes, and from a shaken boundary."""
        doubts = np.array([[float(uncertainty(c)) for c in row] for row in self._boundary])
        signs = np.random.default_rng(0).choice((-1, 1), doubts.shape)
        shaken = [a + b for a, b in zip(self._state, 2 * signs * doubts)]
        return Doubles(self._system, _NODES + _MORE_NODES, self._bits), shaken

    def __call__(
        self, arrays: Sequence[Any], i0: Sequence[float] | None, with_errors: bool
    ) -> list[Any]:
        """A list of the values and, if they are wanted, the errors."""
        system, points = self._system, Points(arrays)
        shape = (len(self._state), system.size)
        values = np.full((*shape, points.size), complex(np.nan, np.nan))
        errors = np.full((*shape, points.size if with_errors else 0), np.inf)
        router, (start,) = router_for(system, [], i0, 16)
        runs: Any = [(self._arithmetic, self._state)]
        if with_errors:
            runs.append(self._testing_run)
        for k in range(points.size):
            coordinates = points.table(slice(k, k + 1))[:, 0]
            if not np.isfinite(coordinates).all():
                continue
            end = tuple(gaussian(z.real, z.imag) for z in coordinates.tolist())
            try:
                with np.errstate(all="ignore"):
                    states = Transport(router, runs, _BITS).along([start, end], system.directions)
            except (TooLargeError, UndecidableError, UnsupportedError):
                continue
            values[..., k] = states[0]
            if with_errors:
                sizes = np.maximum(abs(values[..., k]), np.abs(self._state)).max(axis=1)
                gaps = abs(values[..., k] - states[1]).max(axis=1)
                errors[..., k] = (2 * gaps + _ROUNDING * np.maximum.accumulate(sizes))[:, None]
        return [points.shaped(table, shape) for table in (values, errors)[: 1 + with_errors]]


class Doubles:
    """An `Arithmetic` on NumPy arrays. A table is indexed [master, node]."""

    def __init__(self, system: System, nodes: int, boundary_bits: int) -> None:
        self._whole_nodes, integration, weights = gauss_rule(nodes, _BITS)
        self._nodes, self._weights, integration_matrix = (
            np.array(table, float) / 2.0**_BITS
            for table in (self._whole_nodes, weights, integration)
        )
        self._integration = integration_matrix.T.copy()
        self._tolerance = 2.0 ** (14 - boundary_bits)
        numbers = list({c for form in system.forms for _, c in form})
        value = dict(zip(numbers, _as_doubles(evalf_many(numbers, 17)).tolist()))
        forms = np.zeros((len(system.forms), len(system.alphabet.letters)), complex)
        for k, form in enumerate(system.forms):
            for letter, c in form:
                forms[k, letter] = value[c]
        self._forms = _narrowed(forms)
        entries = [(i, j, form) for i, row in enumerate(system.rows) for j, form in row]
        self._entries = np.array(entries, np.uint32).reshape(-1, 3)
        is_large = len(entries) > _MANY_ENTRIES and has_numba()
        self._add_products = _compiled(nodes) if is_large else _add_products
        self._residue = lru_cache(8)(self._residue_entries)

    def connections(self, steps: list[CurveStep]) -> Iterator[np.ndarray]:
        if not steps:
            return
        leg = steps[0].leg
        place = {k: row for row, k in enumerate(leg.factors)}
        powers = np.zeros((len(leg.letters), len(place)))
        for letter, factors in enumerate(leg.letters):
            for k, n in (factors or {}).items():
                powers[letter, place[k]] = n
        dlogs, is_bad = _dlogs(leg, steps, self._nodes)
        for k, step in enumerate(steps):
            if bad := [factor for factor, flag in zip(place, is_bad[:, k].tolist()) if flag]:
                nodes = [1 << _BITS, *reversed(self._whole_nodes)]
                for factor, exact in sampled(step, nodes, _BITS, bad)[0].items():
                    values = [complex(a / 2**_BITS, b / 2**_BITS) for a, b in exact.pairs()]
                    dlogs[place[factor], k] = values[:0:-1] or 0
            yield _product(self._forms, _product(powers, _narrowed(dlogs[:, k])))

    def applied(self, connection: np.ndarray, table: np.ndarray) -> np.ndarray:
        result = np.zeros(table.shape, np.result_type(connection, table))
        self._add_products(self._entries, connection, table, result)
        return result

    def residue(self, orders: dict[int, Any], vector: np.ndarray) -> np.ndarray:
        rows, columns, values = self._residue(frozenset(orders.items()))
        result = np.zeros(len(vector), np.result_type(values, vector))
        np.add.at(result, rows, values * vector[columns])
        return result

    def _residue_entries(self, orders: frozenset[tuple[int, Any]]) -> tuple[Any, Any, Any]:
        """The rows, columns and values of the entries of a residue that are not 0."""
        zero = np.zeros(len(self._forms))
        forms = sum((self._forms[:, letter] * float(order) for letter, order in orders), zero)
        rows, columns, indices = self._entries[forms[self._entries[:, 2]] != 0].T.astype(np.intp)
        return rows, columns, forms[indices]

    def spread(self, vector: np.ndarray) -> np.ndarray:
        return vector.repeat(len(self._nodes)).reshape(len(vector), -1)

    def integral(self, table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return table @ self._integration, table @ self._weights

    def total(self, table: np.ndarray) -> np.ndarray:
        return table @ self._weights

    def over_nodes(self, table: np.ndarray) -> np.ndarray:
        return table / self._nodes

    def scaled(self, values: np.ndarray, number: Fraction) -> np.ndarray:
        return values * float(number)

    def annihilates(self, weights: dict[int, Fraction], state: State) -> bool:
        sizes = np.maximum.accumulate([abs(vector).max() for vector in state[:-1]])
        rests = [abs(self.residue(weights, vector)).max() for vector in state[:-1]]
        return bool(np.all(rests <= sizes * self._tolerance))


def _dlogs(leg: Leg, steps: list[CurveStep], nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """d log(f)/du for each factor f of the letters, in doubles, and the steps where that is unsafe.

    The first array is indexed [factor, step, node]; u is the parameter of a step.
    """
    near = np.array([complex(step.near) for step in steps])[:, None]
    length = np.array([complex(step.far - step.near) for step in steps])[:, None]
    power = np.array([step.power for step in steps])[:, None]
    u = np.append(nodes, 1.0)  # the roots' phases are known at 1
    times = _narrowed(near + length * u**power)
    elements = [*leg.factors.values(), *(radicand for radicand, _, _ in leg.generators)]
    polynomials = [terms for element in elements for terms in element.values()]
    degree = max(map(len, polynomials), default=1)
    rows = [[*terms, *[0] * (degree - len(terms))] for terms in polynomials]
    try:
        table = np.array(rows, float).reshape(-1, degree)
    except OverflowError:
        table = np.full((len(rows), degree), np.nan)
    monomials = times.ravel() ** np.arange(degree)[:, None]
    shape = (len(rows), *times.shape)
    parts = (table @ monomials).reshape(shape)
    slopes = ((table[:, 1:] * np.arange(1, degree)) @ monomials[:-1]).reshape(shape)
    bounds = (abs(table) @ abs(monomials)).reshape(shape)
    first_rows = np.cumsum([0, *map(len, elements)]).tolist()
    place = {k: row for row, k in enumerate(leg.factors)}
    generators: list[tuple[Any, Any, Any]] = []  # the values, dlog, and the condition

    def element(index: int) -> tuple[Any, Any, Any]:
        """One factor or radicand at the nodes: values, derivatives, and the size of its terms."""
        total = total_slope = total_bound = 0
        for row, mask in enumerate(elements[index], first_rows[index]):
            value, slope, bound = parts[row], slopes[row], bounds[row]
            for root, dlog, condition in map(generators.__getitem__, bits_of(mask)):
                bound = (bound + abs(value) * condition) * abs(root)
                value, slope = value * root, (slope + value * dlog) * root
            total, total_slope, total_bound = (
                total + value,
                total_slope + slope,
                total_bound + bound,
            )
        return total, total_slope, total_bound

    for index, (_, root, outside) in enumerate(leg.generators, len(place)):
        square, slope, bound = element(index)
        values, condition = np.sqrt(square + 0j), bound / abs(square) / 2
        if root is not None:
            turns = values / abs(values)
            for k, n in outside.items():
                factor, _, size = element(place[k])
                turns = turns * (factor / abs(factor)) ** n
                condition = np.where(size < 1e10 * abs(factor), condition, np.inf)
            known = np.array([step.phases[root] for step in steps])[:, None]
            matches = (turns * np.hstack([turns[:, 1:], known]).conj()).real[:, ::-1]
            values *= np.cumprod(np.sign(matches), axis=1)[:, ::-1]
            condition = np.where(abs(matches) > 0.7, condition, np.inf)
        generators.append((values, slope / square / 2, condition.max(axis=1, keepdims=True)))
    own = first_rows[: len(place)]
    values, slope, bound = parts[own].astype(complex), slopes[own].astype(complex), bounds[own]
    for index in range(len(place)):
        if any(elements[index]):
            values[index], slope[index], bound[index] = element(index)
    dlogs = slope / values * (length * power * u ** (power - 1))
    is_safe = (bound < _WORST_CONDITION * abs(values)) & np.isfinite(dlogs) & (bound > 1e-250)
    return dlogs[..., :-1], ~is_safe.all(axis=2)


def _as_doubles(numbers: list[Any]) -> np.ndarray:
    """Evaluated numbers as complex doubles. SymPy's `float` is far quicker than its `complex`."""
    return np.array([float(c) if c.is_Number else complex(c) for c in numbers], complex)


def _narrowed(array: np.ndarray) -> np.ndarray:
    """The array, as a real one if it can be."""
    return array if array.imag.any() else array.real.copy()


def _product(matrix: np.ndarray, table: np.ndarray) -> np.ndarray:
    """matrix @ table, without making a real matrix complex."""
    if matrix.dtype.kind == "f" and table.dtype.kind == "c":
        return (matrix @ np.ascontiguousarray(table).view(float)).view(complex)
    return matrix @ table


def _add_products(entries: Any, forms: Any, table: Any, result: Any) -> None:
    """For each entry (i, j, form), add forms[form] * table[j] to result[i]."""
    np.add.at(result, entries[:, 0], forms[entries[:, 2]] * table[entries[:, 1]])


@cache
def _compiled(nodes: int) -> Callable[..., None]:
    """`_add_products` for so many nodes, compiled."""
    import numba

    def add_products(entries: Any, forms: Any, table: Any, result: Any) -> None:
        for k in range(len(entries)):
            i, j, form = entries[k, 0], entries[k, 1], entries[k, 2]
            for node in range(nodes):
                result[i, node] += forms[form, node] * table[j, node]

    return numba.njit(nogil=True, fastmath=True)(add_products)
