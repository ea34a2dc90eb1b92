"""The symbol of a polylogarithm."""

from functools import cache, reduce
from itertools import product
from typing import Any

import sympy
from sympy import Add, Basic, Expr
from sympy.functions.elementary.hyperbolic import InverseHyperbolicFunction
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.pretty.stringpict import prettyForm

from ..errors import DivergenceError, UnsupportedError
from ..exact.trees import collect_terms
from ..fibration.engine import read_function
from ..fibration.reading import is_polylogarithm
from ..fibration.regime import Regime
from ..fibration.writing import collected, distributed
from ..inputs.checking import prepared
from ..inputs.public import public
from ..inputs.traversal import map_expressions, replace_nodes
from ..polys.atoms import Atoms
from ..polys.sparse import SparsePolynomial
from ..words.differential import differential
from ..words.limits import check_terms
from ..words.shuffle import shuffle
from .alphabet import exponentials, factorizations
from .factors import by_function, read_polynomial

# A sum of tensors: the coefficient of each tuple of entries.
Tensors = dict[tuple[Expr, ...], Any]

_CONSTANTS = (sympy.zeta, type(sympy.pi), type(sympy.Catalan))
_INVERSES = (InverseTrigonometricFunction, InverseHyperbolicFunction)


class SymbolTensor(Expr):
    """The tensor product of its arguments, as ``polylog_symbol`` returns it."""

    is_commutative = True
    is_number = False

    def __new__(cls, *entries: Any) -> "SymbolTensor":
        return super().__new__(cls, *(sympy.sympify(entry, strict=True) for entry in entries))

    @property
    def precedence(self) -> int:
        return PRECEDENCE["Func"]

    def _sympyrepr(self, printer: Any) -> str:
        entries = ", ".join(map(printer._print, self.args))
        return f"__import__('{__name__}').algebra.symbol.SymbolTensor({entries})"

    def _latex(self, printer: Any) -> str:
        entries = (printer.parenthesize(entry, PRECEDENCE["Mul"]) for entry in self.args)
        product = r" \otimes ".join(entries) if len(self.args) > 1 else printer._print(self.args[0])
        return rf"\left[{product}\right]"

    def _pretty(self, printer: Any) -> prettyForm:
        return printer._print_seq(
            self.args,
            "[",
            "]",
            " \N{CIRCLED TIMES} " if printer._use_unicode else " (x) ",
            parenthesize=lambda entry: entry.is_Add and len(self.args) > 1,
        )


@public
def polylog_symbol(expr: Any) -> Any:
    """The symbol, as a sum of tensors ``SymbolTensor(first, ..., last)`` with factored entries.

    The last entry belongs to the derivative. Signs and roots of unity drop out of an entry and
    primes stay, and any term with a factor of pi or of a zeta value has the symbol 0. `expr` is a
    polynomial in ``log``, ``polylog`` and the five functions, or a list or matrix of such.

    >>> from sympy import log, symbols
    >>> from sympy_mpl import Li, polylog_symbol
    >>> x = symbols("x")
    >>> polylog_symbol(Li(2, x**2))
    -2*SymbolTensor(1 - x, x) - 2*SymbolTensor(x + 1, x)
    >>> polylog_symbol(Li(2, x) + Li(2, 1 - x) + log(x)*log(1 - x))
    0
    """
    return map_expressions(_symbol, expr)


def _symbol(expr: Basic) -> Expr:
    """The symbol of one expression."""
    if not isinstance(expr, Expr):
        raise TypeError(f"expected an expression, not {type(expr).__name__}")
    atoms, logarithmic = Atoms(), prepared(replace_nodes(expr, _as_logarithm))
    polynomial = read_polynomial(logarithmic, atoms, _is_checked_variable)
    constants = (v for v in polynomial.variables() if _is_zeta_or_pi(atoms.exprs[v]))
    polynomial = polynomial.substituted(dict.fromkeys(constants, SparsePolynomial()))
    products = by_function(polynomial, atoms, _is_checked_variable)
    regime = Regime((), expr)

    def canonical(entry: Expr) -> Expr:
        form = regime.canonical(entry)
        return entry if exponentials(entry) and not form.is_Rational else form

    @cache
    def of_word(word: tuple[Expr, ...], y: Expr) -> Tensors:
        if not word:
            return {(): 1}
        return _collect(
            ((*tensor, entry), sign * count)
            for rest, a, outer, inner in differential(word, sympy.S.Zero, y)
            for neighbour, sign in ((outer, 1), (inner, -1))
            if (entry := canonical(neighbour - a)) not in (0, 1, -1)
            for tensor, count in of_word(rest, y).items()
        )

    def unfactored(function: Expr) -> Tensors:
        if isinstance(function, SymbolTensor):
            return {tuple(map(canonical, function.args)): 1}
        factor, word, y, _ = read_function(function)
        return {t: factor * n for t, n in of_word(tuple(a.point for a in word), y).items()}

    functions = sorted({f for monomial in products for f, _ in monomial}, key=str)
    raw = {f: unfactored(f) for f in functions}
    factors = factorizations({entry for tensors in raw.values() for t in tensors for entry in t})
    symbols = {f: _factored(raw[f], factors) for f in functions}
    total = collect_terms(
        (tensor, distributed(coefficient, sympy.sympify(count)))
        for monomial, coefficient in products.items()
        for tensor, count in reduce(
            _shuffled, (symbols[f] for f, n in monomial for _ in range(n)), {(): 1}
        ).items()
    )
    return Add(*(collected(c) * (SymbolTensor(*t) if t else 1) for t, c in total.items()))


def _as_logarithm(node: Basic) -> Expr | None:
    """An inverse trigonometric or hyperbolic function written with log; else None."""
    return node.rewrite(sympy.log) if isinstance(node, _INVERSES) else None


def _is_checked_variable(node: Basic) -> bool:
    """Whether this factor has a symbol, as opposed to a coefficient. It must be one of the two."""
    if isinstance(node, SymbolTensor) and 0 in node.args:
        raise DivergenceError(f"an entry of {node} is zero")
    if is_polylogarithm(node) or isinstance(node, SymbolTensor) or _is_zeta_or_pi(node):
        return True
    if node.is_Pow and isinstance(node.base, _CONSTANTS) or node.find(is_polylogarithm):
        raise UnsupportedError(f"{node} has no symbol: it is not a polynomial in polylogarithms")
    return False


def _is_zeta_or_pi(node: Basic) -> bool:
    """Whether it is a constant of positive weight, whose symbol is 0."""
    return isinstance(node, _CONSTANTS) and all(n.is_Integer for n in node.args)


def _factored(tensors: Tensors, factors: dict[Expr, dict[Expr, Any]]) -> Tensors:
    """The tensors with each entry split into its `factors`, by linearity in each slot."""
    # One slot at a time, so that terms merge before they multiply.
    for slot in range(max(map(len, tensors), default=0)):
        tensors = _collect(
            ((*tensor[:slot], letter, *tensor[slot + 1 :]), count * power)
            for tensor, count in tensors.items()
            for letter, power in factors[tensor[slot]].items()
        )
    return tensors


def _shuffled(left: Tensors, right: Tensors) -> Tensors:
    """The shuffle product of two sums of tensors, which is the symbol of a product."""
    return _collect(
        (tensor, m * n * count)
        for (u, m), (v, n) in product(left.items(), right.items())
        for tensor, count in shuffle(u, v).items()
    )


def _collect(terms: Any) -> Tensors:
    """The sum of pairs (tensor, coefficient), refused as soon as it grows too long."""
    total: Tensors = {}
    for tensor, count in terms:
        total[tensor] = total.get(tensor, 0) + count
        check_terms(len(total), "the symbol")
    return {tensor: count for tensor, count in total.items() if count}
