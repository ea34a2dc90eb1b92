"""Numbers that hold roots of polynomials."""

from sympy import CRootOf, Expr


def has_complex_roots(expr: Expr) -> bool:
    """Whether the expression holds a complex ``CRootOf``, on which SymPy spends seconds."""
    return any(not root.is_real for root in expr.atoms(CRootOf))
