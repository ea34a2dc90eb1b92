"""The roots of a polynomial in one variable: radicals where they are short, else ``CRootOf``."""

from collections import Counter
from collections.abc import Iterable

import sympy
from sympy import Add, CRootOf, Dummy, Expr, I, Mul, Poly, Pow, Symbol, expand

from ..errors import UnsupportedError
from ..exact.sampling import value_at
from ..exact.signs import is_negative, is_nonpositive, is_positive
from ..exact.trees import depends, replaced
from ..exact.zero import is_zero
from .field import factored

_UNKNOWN = Dummy("z")
# expand_complex would split a symbol that is not real, and then fail.
_REAL_UNKNOWN = Symbol("x", real=True)
_RESIDUAL_DIGITS = 50  # tells a root from those of the conjugate polynomials, 1e-40 away or more


class UnsplitPolynomial(UnsupportedError):
    """A polynomial has no roots that can serve as letters. `advice` says what may help."""

    def __init__(self, cause: str, advice: str = "") -> None:
        super().__init__(cause)
        self.advice = advice

    def __str__(self) -> str:
        return f"{self.args[0]}; {self.advice}" if self.advice else self.args[0]


def not_reducible(polynomial: Expr, x: Symbol, later: Iterable[Symbol]) -> UnsplitPolynomial:
    """The error for a polynomial whose roots in x are not rational in the later variables."""
    return UnsplitPolynomial(
        f"not linearly reducible: the polynomial {polynomial} has no roots in {x} that are "
        f"rational in {', '.join(map(str, later))}",
        advice="try another order of the variables",
    )


def roots(polynomial: Expr, x: Symbol, later: tuple[Symbol, ...]) -> Counter[Expr]:
    """The roots in x with their multiplicities. They must be rational in the `later` variables."""
    found: Counter[Expr] = Counter()
    for part, multiplicity in _factors(polynomial, x):
        for root in _roots_of_factor(part, x, later):
            found[root] += multiplicity
    return found


def coefficients(polynomial: Expr, x: Symbol) -> list[Expr]:
    """The coefficients from the constant one up; the last is not zero, and a hidden zero is 0."""
    terms: dict[int, list[Expr]] = {}
    for term in Add.make_args(expand(polynomial)):
        coefficient, power = term.as_independent(x, as_Add=False)
        degree = 0 if power == 1 else int(power.as_base_exp()[1])
        terms.setdefault(degree, []).append(coefficient)
    sums = {n: total for n, parts in terms.items() if not is_zero(total := Add(*parts))}
    return [sums.get(n, sympy.S.Zero) for n in range(max(sums, default=-1) + 1)]


def _factors(polynomial: Expr, x: Symbol) -> list[tuple[Expr, int]]:
    """The factors that depend on x, with their multiplicities."""
    pairs = (part.as_base_exp() for part in Mul.make_args(factored(polynomial)) if depends(part, x))
    return [(base, int(exponent)) for base, exponent in pairs]


def _roots_of_factor(polynomial: Expr, x: Symbol, later: tuple[Symbol, ...]) -> list[Expr]:
    terms = coefficients(polynomial, x)
    if len(terms) <= 2:
        return [-terms[0] / terms[1]] if len(terms) == 2 else []
    positive = {y: Dummy(y.name, positive=True) for y in later}
    try:
        found = _nonlinear_roots([replaced(term, positive) for term in terms])
    except sympy.BasePolynomialError:  # coefficients that SymPy cannot factor, as nested roots
        found = []
    found = [root.xreplace({new: y for y, new in positive.items()}) for root in found]
    complete = len(found) == len(terms) - 1
    involved = [y for y in later if depends(polynomial, y)]
    if involved and not (complete and all(root.is_rational_function(*later) for root in found)):
        raise not_reducible(polynomial, x, involved)
    if not complete:
        raise UnsplitPolynomial(
            f"cannot split the polynomial {polynomial} into factors linear in {x}"
        )
    return found


def _nonlinear_roots(terms: list[Expr]) -> list[Expr]:
    """The roots that can be found, from the coefficients, the constant one first."""
    if len(terms) == 3:
        c, b, a = terms
        root = _square_root(b**2 - 4 * a * c)
        return [(-b + root) / (2 * a), (-b - root) / (2 * a)]
    polynomial = Poly(terms[::-1], _UNKNOWN)
    if not polynomial.domain.is_ZZ:
        parts = sympy.factor_list(polynomial.as_expr(), extension=True)[1]
        parts = [(part, n) for part, n in parts if depends(part, _UNKNOWN)]
        if len(parts) > 1 or parts[0][1] > 1:
            return [r for part, n in parts for r in _roots_of_factor(part, _UNKNOWN, ()) * n]
    if not any(terms[1:-1]) and not (power := factored(-terms[0] / terms[-1])).is_number:
        return _roots_of_binomial(power, len(terms) - 1)
    # Cardano's formulas would be long, and hide which roots are real.
    found = sympy.roots(polynomial, multiple=True, cubics=False, quartics=False)
    complete = len(found) == polynomial.degree()
    if polynomial.domain.is_ZZ and (not complete or any(root.has(sympy.cos) for root in found)):
        return _indexed_roots(polynomial)
    if complete:
        return found
    field = Poly(polynomial.as_expr(), _UNKNOWN, extension=True)
    if field.domain.is_GaussianRing or field.domain.is_GaussianField:
        field = field.set_domain(sympy.QQ.algebraic_field(I))
    if not field.domain.is_AlgebraicField:
        return found
    # The norm has rational coefficients; its other roots are those of the conjugate polynomials.
    return sorted(
        _indexed_roots(field.lift().sqf_part()),
        key=lambda root: abs(value_at(field.as_expr(), {_UNKNOWN: root}, _RESIDUAL_DIGITS)),
    )[: polynomial.degree()]


def _roots_of_binomial(power: Expr, degree: int) -> list[Expr]:
    """The solutions of z**degree = power. SymPy's have powers of -1, whose sums hide zeros."""
    sign = -1 if is_nonpositive(power) else 1
    size = sympy.root(sign * power, degree)
    return [size * root for root in roots(_UNKNOWN**degree - sign, _UNKNOWN, ())]


def _indexed_roots(polynomial: Poly) -> list[Expr]:
    """Every root as a ``CRootOf``."""
    polynomial = polynomial.replace(polynomial.gen, _REAL_UNKNOWN)
    return [CRootOf(polynomial, index) for index in range(polynomial.degree())]


def _square_root(square: Expr) -> Expr:
    """One of the two square roots, with every square factor taken out."""
    square = expand(square)
    if square.is_number:
        root = sympy.sqrt(factored(square))
        return sympy.sqrtdenest(root) if is_positive(square) else root
    number, parts = sympy.factor_list(square, extension=True)
    outside = Mul(*(Pow(part, n // 2) for part, n in parts))
    inside = Mul(*(Pow(part, n % 2) for part, n in parts))
    if inside != 1 and is_negative(number):
        number, inside = -number, -inside
    return outside * _square_root(number) * sympy.sqrt(inside)
