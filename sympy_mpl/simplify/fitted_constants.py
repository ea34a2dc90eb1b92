"""Short forms of sums of constants, found from their digits where no identity gives them.

Constants of different weights or parities, or with coefficients whose ratio is not rational, are
believed to have no relations. So each such part of a sum is fitted on its own.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import sympy
from sympy import Add, Basic, Expr, I, Mul, Rational, default_sort_key, log, pi

from ..constants import reduce_constants
from ..constants.basis import GENERATORS, generator_value
from ..constants.multiplying import POLYLOGARITHM_CLASSES, by_constants
from ..errors import DivergenceError, TooLargeError, UndecidableError, UnsupportedError
from ..exact.number_fields import has_complex_roots
from ..exact.trees import is_finite_form, rebuilt
from ..exact.values import NotANumber, cancellation_bits
from ..exact.zero import is_zero
from ..functions.signed_words import read_word
from .fit_bases import angles_in_radians, bases, product_value, relation, search_bits
from .spelling import written_length

# The limits are chosen, not derived: past them, the digits alone would take many seconds.
_MAX_FUNCTIONS = 300
_MAX_PARTS = 24
_MAX_WEIGHT = 12
_MAX_LENGTH = 20_000
_MAX_CONFIRMING_BITS = 4000
# A constant that loses all its polylogarithms may become this many times as long.
_GROWTH = 4
_ANGLES = (sympy.atan, sympy.acot, sympy.asin, sympy.acos)
_LOGARITHMS = (log, sympy.atanh, sympy.acoth, sympy.asinh, sympy.acosh)
_NO_VALUE = (NotANumber, DivergenceError, TooLargeError, UndecidableError, UnsupportedError)


class _Grade(NamedTuple):
    """The weight of a constant, and the parity of its real part; see `fit_bases.Constant`."""

    weight: int
    parity: int


def with_fitted_constants(expr: Basic, ratio: float) -> Basic:
    """The expression with each sum of constants in a shorter form, where one is found.

    A sum that loses polylogarithms may become `ratio` times as long; see `_is_better`.
    """
    functions = [f for f in expr.atoms(*POLYLOGARITHM_CLASSES, *_ANGLES, log) if f.is_number]
    functions = [f for f in functions if not (isinstance(f, log) and f.args[0].is_Rational)]
    if not 0 < len(functions) <= _MAX_FUNCTIONS or written_length(expr) > _MAX_LENGTH:
        return expr
    if isinstance(expr, Expr) and expr.is_commutative and not expr.has(sympy.Order):
        with suppress(TooLargeError):
            if is_finite_form(expr) and (new := _in_sum(expr, ratio)) is not None:
                return new
    if expr.is_Add or expr.is_Mul or isinstance(expr, (sympy.re, sympy.im, *POLYLOGARITHM_CLASSES)):
        return expr
    return rebuilt(expr, lambda part: with_fitted_constants(part, ratio))


def _in_sum(expr: Expr, ratio: float) -> Expr | None:
    """A sum with its combinations of constants in shorter forms; None if that gains nothing."""
    parts = _parts(expr)
    open_parts = [key for key, part in parts.items() if _may_shorten(part)]
    if len(open_parts) > _MAX_PARTS:
        return None
    forms = {key: _short_form(parts[key], key[1], max(ratio, 1)) for key in open_parts}
    new = {key: form for key, form in forms.items() if form is not None}
    if not new:
        return None
    total = Add(
        *(
            factor * term
            for (factor, _), part in (parts | new).items()
            for term in Add.make_args(part)
        )
    )
    return total if _is_better(total, expr, ratio) else None


def _is_better(new: Expr, old: Expr, ratio: float) -> bool:
    """Whether the new form is shorter, or has lost polylogarithms at a bearable length."""
    before, after = (len(form.atoms(*POLYLOGARITHM_CLASSES)) for form in (old, new))
    growth = written_length(new) / written_length(old)
    if before and not after and ratio >= 1:
        return growth <= max(ratio, _GROWTH)
    if after >= before:
        ratio = min(ratio, 1)
    return growth < ratio and sympy.count_ops(new) <= ratio * max(sympy.count_ops(old), 1)


def _parts(expr: Expr) -> dict[tuple[Expr, _Grade], Expr]:
    """A sum split into rational combinations of constants, keyed by (other factor, weight and
    parity).
    """
    parts = defaultdict(list)
    for constants, coefficient in by_constants(expr):
        if coefficient.is_number and not coefficient.is_Rational:
            coefficient = sympy.expand_mul(coefficient)
        for term in Add.make_args(coefficient) if coefficient.is_number else [coefficient]:
            number, rest = (term * constants).as_coeff_Mul(rational=True)
            grades = {factor: _grade(factor) for factor in Mul.make_args(rest)}
            known = {factor: grade for factor, grade in grades.items() if grade is not None}
            weight, parity = (sum(grade[k] for grade in known.values()) for k in (0, 1))
            outside = Mul(*(factor for factor in grades if factor not in known))
            parts[outside, _Grade(weight, parity % 2)].append(Mul(number, *known))
    if angles_in_radians([expr]):  # a lower weight is a higher one, times a power of the angle 1
        top = max(grade.weight for _, grade in parts)
        for outside, (weight, parity) in list(parts):
            terms = parts.pop((outside, _Grade(weight, parity))) if weight < top else []
            parts[outside, _Grade(top, (parity + top - weight) % 2)] += terms
    return {key: Add(*terms) for key, terms in parts.items()}


@lru_cache(maxsize=4096)
def _grade(factor: Expr) -> _Grade | None:
    """The grade of I or of a power of an exact constant; None for any other factor."""
    if not factor.is_number or factor.has(sympy.Float) or has_complex_roots(factor):
        return None
    if factor.is_Pow:
        base, n = _grade(factor.base), factor.exp
        is_product = n.is_Integer and (0 < n <= _MAX_WEIGHT or factor.base is pi)
        return _Grade(base.weight * n.p, base.parity * n.p) if base and is_product else None
    if isinstance(factor, (sympy.re, sympy.im)):
        inner = _grade(factor.args[0])
        return inner and _Grade(inner.weight, inner.parity + isinstance(factor, sympy.im))
    if isinstance(factor, (*_ANGLES, *_LOGARITHMS)) and not is_zero(factor.args[0]):
        return _Grade(1, int(isinstance(factor, _ANGLES)))
    if isinstance(factor, sympy.zeta) and factor.args[0].is_Integer and len(factor.args) == 1:
        return _Grade(factor.args[0].p, 0)
    if form := read_word(factor):
        return _Grade(len(form.word), 0)
    return {I: _Grade(0, 1), pi: _Grade(1, 1), sympy.Catalan: _Grade(2, 1)}.get(factor)


def _factors(part: Expr) -> list[Expr]:
    """The function calls in a polynomial of constants, sorted."""
    bases = {f.as_base_exp()[0] for term in Add.make_args(part) for f in Mul.make_args(term)}
    return sorted((base for base in bases if base.is_Function), key=default_sort_key)


def _may_shorten(part: Expr) -> bool:
    """Whether a polynomial in constants is worth a search for a shorter form.

    It is if it holds a polylogarithm that is no generator of the tables, or two like factors.

    Those are angles, or logarithms of which one is not that of a rational.
    """
    factors = _factors(part)
    angles = [f for f in factors if isinstance(f, _ANGLES)]
    logarithms = [f for f in factors if isinstance(f, _LOGARITHMS)]
    if len(angles) > 1 or (logarithms[1:] and not all(f.args[0].is_Rational for f in logarithms)):
        return True
    others = set(factors) - set(map(generator_value, GENERATORS))
    return any(f.has(*POLYLOGARITHM_CLASSES) for f in others)


@lru_cache(maxsize=256)
def _short_form(part: Expr, grade: _Grade, ratio: float) -> Expr | None:
    """The best form found for a combination of constants of one weight; None if none is better."""
    forms = []
    with suppress(*_NO_VALUE):
        for form in map(_with_joined_logarithms, _equal_forms(part, grade)):
            forms += [form] * _is_better(form, part, ratio)
            if not _may_shorten(form):
                break
    return min(
        forms, key=lambda f: (f.has(*POLYLOGARITHM_CLASSES), written_length(f)), default=None
    )


def _equal_forms(part: Expr, grade: _Grade) -> Iterator[Expr]:
    """Other forms of a combination of constants: reduced by identities, then fitted to its digits.
    """
    if not part.has(sympy.re, sympy.im):
        yield reduce_constants(part, canonical=True)
    # Only a polynomial in the generators can be found, so negative powers of pi are cleared.
    shift = -min(0, *(term.as_coeff_exponent(pi)[1] for term in Add.make_args(part)))
    content, number = Add(*(term * pi**shift for term in Add.make_args(part))).primitive()
    weight, parity = grade.weight + int(shift), grade.parity + int(shift)
    if not 0 < weight <= _MAX_WEIGHT:
        return
    real = _fit(number, weight, parity % 2, False)
    imaginary = None if real is None else _fit(number, weight, (parity + 1) % 2, True)
    if real is not None and imaginary is not None:
        terms = (*Add.make_args(real), *(I * term for term in Add.make_args(imaginary)))
        yield Add(*(content * term / pi**shift for term in terms))


def _fit(number: Expr, weight: int, parity: int, imaginary: bool) -> Expr | None:
    """The real or imaginary part of a number, fitted to the first basis of constants that works; or
    None.

    A fit is confirmed on as many further digits as any sum must cancel to count as zero: 200, and
    more if the number holds long, large or small ones.
    """
    terms = [term.as_coeff_mul(rational=True) for term in Add.make_args(number)]
    longest = max(abs(c.p).bit_length() for c, _ in terms)

    def value(bits: int) -> Any:
        total = sum(product_value(factors, bits + longest) * c.p / c.q for c, factors in terms)
        return total.imag if imaginary else total.real

    functions = [f.args[0] if isinstance(f, (sympy.re, sympy.im)) else f for f in _factors(number)]
    for products in bases(functions, weight, parity):
        if (coefficients := relation(value, products, weight)) is None:
            continue
        if (unused := cancellation_bits(number)) > _MAX_CONFIRMING_BITS:
            return None
        bits = search_bits(len(products), weight) + unused
        fit = [(c, product) for c, product in zip(coefficients, products) if c]
        rest = value(bits) - sum(product_value(product, bits) * c.p / c.q for c, product in fit)
        if abs(rest) * 2**bits < 1:
            return Add(*(Mul(c, *product) for c, product in fit))
    return None


def _with_joined_logarithms(expr: Expr) -> Expr:
    """The sum with its logarithms factored, and joined as in log(4/5), where that is shorter."""
    logarithms = [f for f in _factors(expr) if isinstance(f, log) and f.args[0].is_Rational]
    if len(logarithms) < 2:
        return expr
    groups = defaultdict(list)
    for term in Add.make_args(expr):
        cofactor, inner = term.as_independent(*logarithms, as_Add=False)
        number, cofactor = cofactor.as_coeff_Mul(rational=True)
        groups[cofactor].append(number * inner)
    terms = []
    for cofactor, inner in groups.items():
        factors = (f.as_base_exp() for f in Mul.make_args(sympy.factor(Add(*inner))))
        joined = cofactor * Mul(*(_joined(base) ** n for base, n in factors))
        terms.append(min(Add(*(cofactor * term for term in inner)), joined, key=written_length))
    return Add(*terms)


def _joined(total: Expr) -> Expr:
    """A sum of whole multiples of logarithms of rationals as one logarithm, if that is short."""
    terms = [term.as_coeff_Mul(rational=True) for term in Add.make_args(total)]
    if not all(n.is_Integer and abs(n) <= _MAX_WEIGHT and isinstance(f, log) for n, f in terms):
        return total
    argument = Mul(*(f.args[0] ** n for n, f in terms))
    if not isinstance(argument, Rational):
        return total
    return min(total, log(argument), key=lambda form: len(str(form)))
