"""SymPy expressions in x or in N as the terms of a `MellinTable`."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, reduce
from typing import Any

import sympy
from sympy import DiracDelta, Expr, Symbol, log

from ...algebra.fibration import fibration_basis
from ...constants import reduce_constants
from ...errors import TooLargeError, UnsupportedError
from ...fibration.reading import is_polylogarithm
from ...functions.arguments import integers
from ...functions.harmonic_sum import HarmonicSum
from ...functions.plus_distribution import PlusDistribution
from ...functions.signed_words import read_word
from ...functions.sum_constants import with_other_sign
from ...polys.atoms import Atoms
from ...polys.sparse import SparsePolynomial
from ...words.harmonic_sums import MAX_SHIFT, harmonic_product, shifted
from ...words.notation import harmonic_sign
from ...words.partial_fractions import UNIT, fraction_product, power_of_linear
from ...words.shuffle import shuffle
from .table import ONE, Terms, collected, times

_UNITY: Terms = {(UNIT, ()): ONE}


def product(left: Terms, right: Terms, join: Callable[[Any, Any], dict[Any, int]]) -> Terms:
    """The product of two sums of terms (partial fraction, word); `join` multiplies two words."""
    return collected(
        ((fraction, word), a * b * (share * count))
        for (p, u), a in left.items()
        for (q, v), b in right.items()
        for word, count in (join(u, v) if u and v else {u + v: 1}).items()
        for fraction, share in fraction_product(p, q).items()
    )


def sum_product(left: Terms, right: Terms) -> Terms:
    """The product of two functions of N."""
    return product(left, right, lambda u, v: harmonic_product([u, v]))


def _monomials(expr: Expr, t: Symbol, atoms: Atoms) -> list[tuple[list[Expr], SparsePolynomial]]:
    """The expression multiplied out: for each term, its factors with t, and its coefficient."""

    def leaf(node: Expr) -> SparsePolynomial:
        if node in (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo) or node.is_Order:
            raise ValueError(f"the function must be finite and exact, but holds {node}")
        if node.is_Function and node.is_number:
            return atoms.read(reduce_constants(node))
        return atoms.variable(node)

    polynomial = atoms.read(expr, leaf, lambda node: False, float("inf"))
    variables = {v for v in polynomial.variables() if atoms.exprs[v].has(t)}
    return [([atoms.exprs[v] for v in key], c) for key, c in polynomial.grouped(variables).items()]


def _rational(node: Expr, t: Symbol, atoms: Atoms, poles: range) -> Terms | None:
    """A whole power of a rational function whose poles are among these; else None."""
    base, exponent = node.as_base_exp()
    if not (exponent.is_Integer and base.is_rational_function(t)):
        return None
    top, bottom = sympy.fraction(sympy.together(base))
    top, bottom = (top, bottom) if exponent > 0 else (bottom, top)
    n, below = abs(exponent.p), sympy.Poly(bottom, t)
    roots = sympy.roots(below, filter="Z")
    if sum(roots.values()) < below.degree() or any(r.p not in poles for r in roots):
        return None
    if n > MAX_SHIFT and top != t:
        raise TooLargeError(f"the exponent of {node} is past the limit of {MAX_SHIFT}")
    powers = (sympy.Poly(top, t) ** n).terms()
    terms = collected((((0, -k), ()), atoms.read(c / below.LC() ** n)) for (k,), c in powers)
    for root, count in roots.items():
        terms = collected(times(terms, power_of_linear(root.p, -count * n)))
    return terms


def read_in_x(f: Expr, x: Symbol, atoms: Atoms) -> dict[tuple[Expr, Expr | None], Terms]:
    """A function of x as sums of partial fractions times harmonic polylogarithms.

    Each sum is keyed by what multiplies it: (non-integer exponent of x, distribution or None).
    """

    @cache
    def factor(node: Expr) -> Terms:
        if node in (log(x), log(1 + x), log(1 - x)):
            letter = {x: 0, 1 + x: -1, 1 - x: 1}[node.args[0]]
            return {(UNIT, (letter,)): ONE * harmonic_sign([letter])}
        form = read_word(node)
        word = form and integers(form.letters)
        if form and word and form.y == x and {*word} <= {-1, 0, 1}:
            return {(UNIT, word): ONE * (form.factor * harmonic_sign(word))}
        if is_polylogarithm(node) and not isinstance(node, HarmonicSum):
            moved = fibration_basis(node, [x])
            if not moved.has(node):
                return collected(
                    (key, c * share)
                    for nodes, c in _monomials(moved, x, atoms)
                    for key, share in whole(tuple(nodes)).items()
                )
        if (terms := _rational(node, x, atoms, range(-1, 2))) is None:
            raise UnsupportedError(
                f"{node} is no harmonic polylogarithm of {x}, power of {x}, "
                f"or whole power of 1 - {x} or 1 + {x}"
            )
        return terms

    @cache
    def whole(nodes: tuple[Expr, ...]) -> Terms:
        return product(whole(nodes[:-1]), factor(nodes[-1]), shuffle) if nodes else _UNITY

    groups: dict[tuple[Expr, Expr | None], list[Any]] = {}
    for nodes, c in _monomials(f, x, atoms):
        offset, distribution, others = sympy.S.Zero, None, []
        for node in nodes:
            if node in (DiracDelta(1 - x), DiracDelta(x - 1)) or (
                isinstance(node, PlusDistribution) and node.args[0].is_Integer and node.args[1] == x
            ):
                if distribution is not None:
                    raise ValueError(f"the product of {distribution} and {node} is not defined")
                distribution = node
            elif node.is_Pow and node.base == x and not (node.exp.is_Integer or node.exp.has(x)):
                offset += node.exp
            else:
                others.append(node)
        power = offset.as_coeff_Add()[0] // 1
        rational_first = sorted([*others, x**power], key=lambda node: node.is_Function)
        pairs = groups.setdefault((offset - power, distribution), [])
        pairs += [(key, c * share) for key, share in whole(tuple(rational_first)).items()]
    return {group: collected(pairs) for group, pairs in groups.items()}


def read_in_n(F: Expr, N: Symbol, atoms: Atoms, sign: int) -> Terms:
    """A function of N as a sum of partial fractions times harmonic sums; `sign` stands for (-1)**N.
    """

    def of_sum(node: Any) -> Terms | None:
        word, steps = integers(node.indices), node.args[1] - N
        if word is None or not steps.is_Integer:
            return None
        own, expected = _parity(node.sign, N, sign), -sign if steps % 2 else sign
        if own is None:
            return None
        sums = {word: sympy.S.One} if own == expected or min(word) > 0 else with_other_sign(word)
        return collected(
            (key, atoms.read(reduce_constants(c)) * Fraction(number))
            for prefix, c in sums.items()
            for key, number in shifted(prefix, steps.p, sign).items()
        )

    @cache
    def factor(node: Expr) -> Terms:
        if (parity := _parity(node, N, sign)) is not None:
            return {(UNIT, ()): ONE * parity}
        if isinstance(node, sympy.harmonic) and (m := (*node.args, sympy.S.One)[1]).is_positive:
            node = HarmonicSum(m, node.args[0])
        if isinstance(node, HarmonicSum):
            terms = of_sum(node)
        else:
            terms = _rational(node, N, atoms, range(-(10**9), 10**9))
        if terms is None:
            raise UnsupportedError(
                f"{node} is no harmonic sum at {N} plus an integer, "
                f"or rational function of {N} with poles at integers"
            )
        return terms

    return collected(
        (key, c * share)
        for nodes, c in _monomials(F, N, atoms)
        for key, share in reduce(sum_product, map(factor, nodes), _UNITY).items()
    )


def _parity(node: Expr, N: Symbol, sign: int) -> int | None:
    """1 or -1 for an expression such as (-1)**(N + 1), where (-1)**N is `sign`; else None."""
    coefficient, power = node.as_coeff_Mul()
    if coefficient not in (1, -1):
        return None
    if power == 1:
        return int(coefficient)
    base, exponent = power.as_base_exp()
    constant, slope = exponent.subs(N, 0), exponent.diff(N)
    if base != -1 or not (constant.is_Integer and slope.is_Integer):
        return None
    return int(coefficient) * (-1) ** (constant.p % 2) * sign ** (slope.p % 2)
