"""Algebraic numbers as polynomials in their roots, so that sums and products do not swell."""

from functools import lru_cache

import sympy
from sympy import CRootOf, Dummy, Expr, Poly, Pow, expand

from .algebraic import factored_form
from .trees import is_radical
from .zero import is_zero


def has_complex_roots(expr: Expr) -> bool:
    """Whether the expression holds a complex ``CRootOf``, on which SymPy spends seconds."""
    return any(not root.is_real for root in expr.atoms(CRootOf))


def polynomial_form(number: Expr) -> Expr:
    """The `factored_form` of a number, with roots out of the denominators where that is cheap."""
    if number.has(CRootOf):
        return _modulo_minimal_polynomials(number)
    return factored_form(_without_nested_denominators(number))


def _modulo_minimal_polynomials(number: Expr) -> Expr:
    """The number as a polynomial in each ``CRootOf``, of lower degree than its minimal one."""
    # SymPy's assumptions would evaluate a CRootOf, so the work is done on symbols.
    symbols: dict[Expr, Dummy] = {}
    moduli: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if node.is_Add or node.is_Mul:
            return node.func(*map(visit, node.args))
        if not node.has(CRootOf):
            return factored_form(node)
        if node.is_Pow and node.exp.is_Integer:
            base = visit(node.base)
            if node.exp > 0:
                return base**node.exp
            z, *others = base.free_symbols or [None]
            if z in moduli and not others and Poly(base, z).domain in (sympy.ZZ, sympy.QQ):
                return sympy.invert(base, moduli[z], z) ** -node.exp
        z = symbols.setdefault(node, Dummy())
        if isinstance(node, CRootOf):
            moduli[z] = node.poly.as_expr(z)
        return z

    polynomial = expand(visit(number))
    for z, modulus in moduli.items():
        if polynomial.has(z) and sympy.degree(polynomial, z) >= sympy.degree(modulus, z):
            polynomial = expand(sympy.rem(polynomial, modulus, z))
    return polynomial.xreplace({z: node for node, z in symbols.items()})


def _without_nested_denominators(number: Expr) -> Expr:
    """The number with no nested square root in a denominator."""
    if number.is_Add or number.is_Mul:
        return number.func(*map(_without_nested_denominators, number.args))
    if not (number.is_Pow and number.exp.is_Rational and _nested_roots(number)):
        return number
    whole = number.exp.floor()
    base = _without_nested_denominators(number.base)
    rest = number.base ** (number.exp - whole)
    return rest * (base**whole if whole >= 0 else _inverse(expand(base)) ** -whole)


def _nested_roots(number: Expr) -> list[Expr]:
    """The square roots of irrational numbers, each before those that it holds."""
    found = {p.base for p in number.atoms(Pow) if is_radical(p) and p.exp.q == 2}
    ordered = sympy.ordered(base for base in found if not base.is_Rational)
    return [sympy.sqrt(base) for base in reversed(list(ordered))]


@lru_cache(maxsize=1024)
def _inverse(number: Expr) -> Expr:
    """1/number, with its denominator rationalised by conjugates, one nested root at a time."""
    for root in _nested_roots(number)[:1]:
        conjugate = number.xreplace({root: -root})
        norm = expand(number * conjugate)
        if not norm.has(root) and conjugate != number and not is_zero(conjugate):
            return expand(conjugate * _inverse(norm))
    return factored_form(1 / number)
