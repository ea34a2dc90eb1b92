"""Rational functions with algebraic numbers and roots in them: their forms and coefficients."""

from collections.abc import Iterator
from functools import lru_cache

import sympy
from sympy import Add, Dummy, Expr, I, Mul, Pow, Symbol, exp, expand, factor, radsimp

from .trees import depends, is_radical
from .zero import is_zero

_LONG_BITS = 200  # from here on, the primes that `factor` seeks take seconds to find
_MAX_ROOT_DEGREE = 1000  # SymPy takes a root of degree q for a dense polynomial of q terms
_UNIT = Dummy("i")  # stands for I


@lru_cache(maxsize=4096)
def factored_form(expr: Expr) -> Expr:
    """The expression in factors: the canonical form of a rational function over the rationals.

    `positions.short_form` is the cosmetic counterpart, for what users read.
    """
    if expr.is_Atom:
        return expr
    if high := {p: _symbol_for(p) for p in expr.atoms(Pow) if _is_high_root(p)}:
        return factored_form(expr.xreplace(high)).xreplace({z: p for p, z in high.items()})
    if expr.is_number:
        # radsimp may not finish on nested roots, and may fail on irrational powers.
        is_hard = any(
            not p.exp.is_Rational or (is_radical(p) and not p.base.is_Rational)
            for p in expr.atoms(Pow)
        )
        return expand(expr if is_hard else radsimp(expand(expr)))
    numerator, denominator = map(_irreducible_parts, expr.as_numer_denom())
    result = Mul(*numerator, *(1 / part for part in denominator)).xreplace({_UNIT: I})
    # SymPy leaves a radicand factored or not, depending on what stands beside it.
    result = result.replace(is_radical, lambda power: expand(power.base) ** power.exp)
    return factored_form(result) if result.is_number else result


def _is_high_root(power: Expr) -> bool:
    return is_radical(power) and power.is_number and power.exp.q > _MAX_ROOT_DEGREE


@lru_cache(maxsize=256)
def _symbol_for(power: Expr) -> Dummy:
    """The same symbol in each call, so that the form stays canonical."""
    return Dummy()


def _irreducible_parts(polynomial: Expr) -> Iterator[Expr]:
    """The factors, each sum with a fixed sign. I counts as a symbol: factoring over it is slow."""
    for part in Mul.make_args(_factored(polynomial)):
        base, exponent = part.as_base_exp()
        if base.is_Add and exponent.is_Integer and base.could_extract_minus_sign():
            yield from ((-1) ** exponent, (-base) ** exponent)
        else:
            yield part


def _factored(polynomial: Expr) -> Expr:
    """``factor``, except of a linear polynomial with long coefficients, which takes minutes."""
    sizes = [abs(n.p).bit_length() for n in polynomial.atoms(sympy.Rational)]
    sizes += [abs(power.exp.as_coeff_Mul()[0]) for power in polynomial.atoms(exp)]
    is_long = max(sizes, default=0) > _LONG_BITS
    if is_long and polynomial.is_Mul:
        return Mul(*map(_factored, polynomial.args))
    polynomial = expand(polynomial).xreplace({I: _UNIT})
    symbols = polynomial.free_symbols - {_UNIT}
    derivatives = (polynomial.diff(x) for x in symbols)
    if is_long and (not symbols or any(not depends(d, *symbols) for d in derivatives)):
        return sympy.factor_terms(polynomial)
    return factor(polynomial)


def coefficients(polynomial: Expr, x: Symbol) -> list[Expr]:
    """The coefficients from the constant one up; the last is not zero, and a hidden zero is 0."""
    terms: dict[int, list[Expr]] = {}
    for term in Add.make_args(expand(polynomial)):
        coefficient, power = term.as_independent(x, as_Add=False)
        degree = 0 if power == 1 else int(power.as_base_exp()[1])
        terms.setdefault(degree, []).append(coefficient)
    sums = {n: total for n, parts in terms.items() if not is_zero(total := Add(*parts))}
    return [sums.get(n, sympy.S.Zero) for n in range(max(sums, default=-1) + 1)]
