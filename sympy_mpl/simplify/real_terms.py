"""Pairs of complex conjugate functions in real terms: log and atan, or ``re`` and ``im``."""

from itertools import combinations

import sympy
from sympy import Expr, I, atan, default_sort_key, log, pi

from ..algebra.lyndon import lyndon_basis
from ..exact.signs import is_misjudged, is_real, sign_of
from ..exact.trees import is_finite_form
from ..functions.signed_words import ZERO, read_word
from ..polys.atoms import Atoms
from ..polys.sparse import SparsePolynomial
from .spelling import POLYLOGARITHMS, written_length

# Chosen, not derived: SymPy takes some milliseconds for each conjugate.
_MAX_FUNCTIONS = 200
# Up to this written length and this weight, the Lyndon basis is tried too.
_MAX_SHUFFLED, _MAX_WEIGHT = 400, 4


def in_real_terms(expr: Expr) -> Expr:
    """The polynomial in functions, with its conjugate pairs in real terms."""
    real = _with_parts(expr)
    if real == expr or not real.has(sympy.re, sympy.im) or written_length(expr) > _MAX_SHUFFLED:
        return real
    forms = filter(None, map(read_word, expr.atoms(*POLYLOGARITHMS)))
    if any(len(form.word) > _MAX_WEIGHT for form in forms):
        return real
    # Words may add up to products of logarithms, as those of atan(x)**2 do.
    return min(real, _with_parts(lyndon_basis(expr)), key=written_length)


def _with_parts(expr: Expr) -> Expr:
    """The polynomial in functions, with each conjugate pair of them as re + I*im and re - I*im."""
    functions = [f for f in expr.atoms(*POLYLOGARITHMS) if f.has(I) and not is_misjudged(f)]
    functions = [f for f in functions if all(map(is_real, f.free_symbols))]
    if not 1 < len(functions) <= _MAX_FUNCTIONS or not is_finite_form(expr):
        return expr
    functions.sort(key=lambda f: (str(f).count("-"), default_sort_key(f)))
    values: dict[Expr, Expr] = {}
    for function, mirror in _conjugate_pairs(functions):
        real, imaginary = _parts(function)
        values |= {function: real + I * imaginary, mirror: real - I * imaginary}
    if not values:
        return expr
    atoms = Atoms()

    def leaf(node: Expr) -> SparsePolynomial:
        return atoms.read(values.get(node, node))

    total = atoms.read(expr, leaf)
    varying = {v for v in total.variables() if atoms.is_transcendental(v)}
    coefficients = atoms.coefficients(total, varying)
    return sympy.Add(*(_short(c) * atoms.term(product) for product, c in coefficients.items()))


def _short(coefficient: Expr) -> Expr:
    """The coefficient, over one denominator if that is shorter: there its conjugates cancel."""
    if not coefficient.has(I):
        return coefficient
    above, below = map(sympy.expand, coefficient.as_numer_denom())
    return min(coefficient, sympy.factor_terms(above / below), key=written_length)


def _conjugate_pairs(functions: list[Expr]) -> list[tuple[Expr, Expr]]:
    """The pairs of functions that are conjugate for all values of their symbols."""
    keys = {f: _expanded(f) for f in functions}
    mirrors = {f: _expanded(_conjugate(f)) for f in functions}
    pairs = []
    used: set[Expr] = set()
    for f, g in combinations(functions, 2):
        if mirrors[f] == keys[g] and used.isdisjoint((f, g)):
            pairs.append((f, g))
            used |= {f, g}
    return pairs


def _expanded(function: Expr) -> Expr:
    return function.replace(lambda part: part.is_Mul and part.has(sympy.Add), sympy.expand_mul)


def _conjugate(function: Expr) -> Expr:
    """The conjugate, which stays unevaluated unless the function is known to be off its cut."""
    z = _argument_of_logarithm(function)
    if _is_convergent_series(function) if z is None else _angle(z) is not None:
        return function.func(*map(_conjugate_argument, function.args))
    return sympy.conjugate(function)


def _is_convergent_series(function: Expr) -> bool:
    """Whether no letter but 0 is nearer to 0 than the argument, as in Li(2, exp(I*x))."""
    form = read_word(function)
    if form is None or not form.word or form.word[-1] == ZERO:
        return False
    sizes = (abs(form.y / a.point) for a in form.word if a != ZERO)
    return all(a.sign is None for a in form.word) and all(s.is_Rational and s <= 1 for s in sizes)


def _conjugate_argument(argument: Expr) -> Expr:
    if isinstance(argument, sympy.Tuple):
        return sympy.Tuple(*map(sympy.conjugate, argument))
    return sympy.conjugate(argument)


def _argument_of_logarithm(function: Expr) -> Expr | None:
    """The z of a function that is log(z) off its cut, or None."""
    if isinstance(function, log):
        return function.args[0]
    form = read_word(function)
    if form is None or form.factor != 1 or len(form.word) != 1 or form.word[0] == ZERO:
        return None
    return 1 - form.y / form.word[0].point


def _parts(function: Expr) -> tuple[Expr, Expr]:
    """The real and the imaginary part of a function, as log and atan if it is a logarithm that
    allows it.
    """
    z = _argument_of_logarithm(function)
    if z is None or (angle := _angle(z)) is None:
        return sympy.re(function), sympy.im(function)
    u, v = z.as_real_imag()
    norm = sympy.expand(u**2 + v**2)
    return log(min(norm, sympy.factor(norm), key=written_length)) / 2, angle


def _angle(z: Expr) -> Expr | None:
    """arg(z) by arctangents, if z is seen to avoid the negative axis; else None."""
    u, v = (sympy.expand(part) for part in z.as_real_imag())
    if not (is_real(u) and is_real(v)) or v == 0:
        return None
    # On the line u = start + slope*v, which crosses the axis at a positive `start`.
    start, rest = u.as_independent(*z.free_symbols, as_Add=True) if z.free_symbols else (u, 0)
    slope = sympy.cancel(rest / v)
    if slope.is_number and sign_of(start) == 1:
        return atan(sympy.factor(slope + (1 + slope**2) * v / start)) - atan(slope)
    if sign_of(u) == 1:
        return atan(sympy.factor(v / u))
    side = sign_of(v)
    return side * pi / 2 - atan(sympy.factor(u / v)) if side else None
