"""One step of the solution, by Gauss-Legendre collocation, weight by weight.

With Q the matrix that integrates the polynomial through the nodes, and M the derivative of the
system's matrix, f_w = f_w(0) + Q M f_(w-1). Beside a singular point f_w is the sum of
g_wj(u) log(u)**j with regular g_wj, and the same holds for each g_wj.
"""

from fractions import Fraction
from functools import lru_cache
from math import ceil, cos, log, pi
from operator import mul
from typing import Any, Protocol

from .alphabet import context
from .legs import CurveStep, exact_parts
from .routes import RHO

Vector = Any  # a number for each master
Table = Any  # a vector for each node
State = list[Vector]  # a vector for each weight


class Arithmetic(Protocol):
    """The linear algebra that a collocation step needs, in one precision.

    A vector has a number for each master integral, and a table a vector for each Gauss node u in
    (0, 1). Both can be added and subtracted.
    """

    def connections(self, steps: list[CurveStep]) -> Any:
        """For each step, the system's matrix differentiated by the step's parameter u, at the Gauss
        nodes.
        """

    def applied(self, connection: Any, table: Table) -> Table:
        """The product of a matrix from `connections` with the table's vector, node by node."""

    def residue(self, orders: dict[int, int], vector: Vector) -> Vector:
        """A residue matrix times a vector. The matrix is the sum of orders[k] * A_k over the
        letters k.
        """

    def spread(self, vector: Vector) -> Table:
        """The table that has this vector at every Gauss node."""

    def integral(self, table: Table) -> tuple[Table, Vector]:
        """The integrals of the table's function from 0 to each Gauss node (a table), and to 1 (a
        vector).
        """

    def total(self, table: Table) -> Vector:
        """The integral from 0 to 1 of the function whose values at the Gauss nodes are in the
        table.
        """

    def over_nodes(self, table: Table) -> Table:
        """The table with the vector at each Gauss node u divided by u."""

    def scaled(self, values: Any, number: Fraction) -> Any:
        """A vector or a table times a number."""

    def annihilates(self, weights: dict[int, Fraction], state: State) -> bool:
        """Whether the sum of weight * A_letter takes all but the last vector to 0, or nearly."""


def regular_step(arithmetic: Arithmetic, connection: Any, state: State) -> State:
    """The solution by weight at the end of a step, from that at its regular start."""
    table, result = arithmetic.spread(state[0]), [state[0]]
    for vector in state[1:-1]:
        table, total = arithmetic.integral(arithmetic.applied(connection, table))
        table = table + arithmetic.spread(vector)
        result.append(vector + total)
    return [*result, state[-1] + arithmetic.total(arithmetic.applied(connection, table))]


def singular_step(arithmetic: Arithmetic, step: CurveStep, state: State, is_arrival: bool) -> State:
    """The solution at a step's end u = 1, from its limit at the singular start with log(u) set to
    0.

    With `is_arrival`, the limit is found from the solution at u = 1.
    """
    (connection,) = arithmetic.connections([step])
    tables, limits, result = [arithmetic.spread(state[0])], [state[0]], [state[0]]
    for vector in state[1:]:
        # limits[j] is g_wj(0), and tables[j] is g_wj.
        residues = (arithmetic.residue(step.orders or {}, limit) for limit in limits)
        higher = [arithmetic.scaled(r, Fraction(1, j)) for j, r in enumerate(residues, 1)]
        higher = higher if step.orders else []
        new = [arithmetic.spread(limit) for limit in higher[-1:]]
        for j in reversed(range(len(tables))):
            slope = arithmetic.applied(connection, tables[j])
            if new:
                slope = slope - arithmetic.scaled(arithmetic.over_nodes(new[0]), Fraction(j + 1))
            table, total = arithmetic.integral(slope)
            if j == 0:
                result.append(vector - total if is_arrival else vector + total)
                limits = [result[-1] if is_arrival else vector, *higher]
            new.insert(0, table + arithmetic.spread(higher[j - 1] if j else limits[0]))
        tables = new
    return result


def with_time_logarithm(
    arithmetic: Arithmetic, step: CurveStep, state: State, sign: int, bits: int
) -> State:
    """The regularised limit at a singular point, converted from log(t) = 0 to log(u) = 0.

    t is the parameter of the curve, and u that of the step. A `sign` of -1 converts back.
    """
    shift = exact_parts(context(bits + 64).log(step.far))[0] * sign / step.power
    result, terms = list(state), state
    for j in range(1, len(state)):
        terms = [
            arithmetic.scaled(arithmetic.residue(step.orders or {}, v), shift / j)
            for v in terms[:-1]
        ]
        result[j:] = [a + b for a, b in zip(result[j:], terms)]
    return result


def node_count(digits: float) -> int:
    """The even number of nodes that gives a step so many digits."""
    return 2 * ceil(digits * log(10) / (4 * log(RHO)))


@lru_cache(maxsize=16)
def gauss_rule(count: int, bits: int) -> tuple[list[int], list[list[int]], list[int]]:
    """The nodes in (0, 1), rising, the integration matrix and the weights, scaled by 2**bits."""
    guard = 32
    scale = bits + guard
    one = 1 << scale
    nodes, weights, legendres = [], [], []
    for i in range(count // 2):
        x, change = int(-cos(pi * (i + 0.75) / (count + 0.5)) * 2**53) << scale >> 53, one
        while abs(change) >> guard // 2:  # Newton's method for a zero of Legendre's polynomial
            values = [one, x]
            for n in range(1, count):
                values.append(
                    ((2 * n + 1) * (x * values[n] >> scale) - n * values[n - 1]) // (n + 1)
                )
            sine_squared = one - (x * x >> scale)
            slope = (count * (values[-2] - (x * values[-1] >> scale)) << scale) // sine_squared
            change = (values[-1] << scale) // slope
            x -= change
        nodes.append(x)
        weights.append((1 << 4 * scale) // (sine_squared * slope * slope))
        legendres.append(values)
    weights += weights[::-1]
    mirrored = [[-p if n % 2 else p for n, p in enumerate(row)] for row in reversed(legendres)]
    matrix = []
    for x, values in zip(nodes, legendres):
        # 2n + 1 times the integral of each of Legendre's polynomials from -1 to x
        integrals = [x + one, *(values[n + 1] - values[n - 1] for n in range(1, count))]
        sums = (sum(map(mul, integrals, other)) for other in legendres + mirrored)
        matrix.append([w * s >> 2 * scale + guard + 1 for w, s in zip(weights, sums)])
    weights = [w >> guard for w in weights]
    matrix += [[w - q for w, q in zip(weights, reversed(row))] for row in reversed(matrix)]
    nodes += [-x for x in reversed(nodes)]
    return [x + one >> guard + 1 for x in nodes], matrix, weights
