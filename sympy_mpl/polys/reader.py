"""The one walk that multiplies out a SymPy tree of sums, products and powers."""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

from sympy import AccumBounds, Expr, Order, nan, oo, zoo

from .sparse import SparsePolynomial, terms_of_power

# A higher power is not multiplied out. No engine reaches a higher weight, and a monomial holds a
# variable as often as its exponent says.
MAX_POWER = 100

_INDEFINITE = frozenset([type(oo), type(-oo), type(zoo), type(nan), Order, AccumBounds])


def never_cancels(node: Expr) -> bool:
    """Whether node - node is not 0, as for an infinity or an order term."""
    return type(node) in _INDEFINITE


class Operations(NamedTuple):
    """The arithmetic of the ring into which an expression is read. It checks its own sizes."""

    total: Callable[[list[Any]], Any] = SparsePolynomial.total
    product: Callable[[list[Any]], Any] = SparsePolynomial.product
    power: Callable[[Any, int], Any] = pow
    count_terms: Callable[[Any], int] = len


def read_tree(
    expr: Expr,
    leaf: Callable[[Expr], Any],
    is_whole: Callable[[Expr], bool] = lambda node: False,
    longest_power: float = inf,
    operations: Operations = Operations(),  # noqa: B008
) -> Any:
    """The expression with its sums, commutative products and positive whole powers multiplied out.

    `leaf` gives the value of every other node, numbers included. It also gets those sums, products
    and powers that `is_whole` picks, the powers above `MAX_POWER`, and those that could have more
    than `longest_power` terms. Equal nodes are read once.
    """
    return _Walk(leaf, is_whole, longest_power, operations, {}).value(expr)


class _Walk(NamedTuple):
    """The arguments of one `read_tree`, and the values of the nodes that it has seen."""

    leaf: Callable[[Expr], Any]
    is_whole: Callable[[Expr], bool]
    longest_power: float
    operations: Operations
    seen: dict[Expr, Any]

    def value(self, node: Expr) -> Any:
        value = self.seen.get(node)
        if value is None:
            value = self._new_value(node)
            if not never_cancels(node):
                self.seen[node] = value
        return value

    def _new_value(self, node: Expr) -> Any:
        total, product, power, count_terms = self.operations
        is_power = node.is_Pow and node.exp.is_Integer and 0 < node.exp.p <= MAX_POWER
        is_open = node.is_Add or ((node.is_Mul or is_power) and node.is_commutative)
        if not is_open or self.is_whole(node):
            return self.leaf(node)
        if not is_power:
            return (total if node.is_Add else product)(list(map(self.value, node.args)))
        base, n = self.value(node.base), node.exp.p
        is_long = terms_of_power(count_terms(base), n) > self.longest_power
        return self.leaf(node) if is_long else power(base, n)
