"""The entries of a symbol as products of multiplicatively independent letters."""

from collections.abc import Iterable
from typing import Any

import mpmath
import sympy
from sympy import Add, Expr, Mul, Rational

from ..constants import prime_factors
from ..exact.algebraic import factored_form
from ..exact.sampling import sample_point, value_at
from ..exact.trees import collect_terms
from ..exact.zero import is_zero

Powers = dict[Expr, Any]

_LARGEST_EXPONENT = 200


def factorizations(entries: Iterable[Expr]) -> dict[Expr, Powers]:
    """Each entry as {letter: exponent}, up to a root of unity."""
    formal = {entry: collect_terms(_factors(entry)) for entry in entries}
    letters = {letter for powers in formal.values() for letter in powers}
    relations = {} if all(map(_is_plain, letters)) else _relations(letters)
    return {
        entry: {
            letter: int(n) if n.is_Integer else n
            for letter, n in collect_terms(
                (other, n * m)
                for letter, n in powers.items()
                for other, m in relations.get(letter, {letter: 1}).items()
            ).items()
        }
        for entry, powers in formal.items()
    }


def _factors(entry: Expr) -> Iterable[tuple[Expr, Any]]:
    for factor in Mul.make_args(
        sympy.factor_terms(entry) if entry.is_number else factored_form(entry)
    ):
        base, exponent = factor.as_base_exp()
        if factor.is_Rational:
            yield from ((sympy.Integer(p), n) for p, n in prime_factors(factor).items())
        elif exponent != 1 and exponent.is_Rational:
            yield from ((letter, n * exponent) for letter, n in _factors(base))
        elif factor.is_Add and factor.primitive()[0] != 1:
            content, primitive = factor.primitive()
            yield from (*_factors(content), *_factors(primitive))
        else:
            lowest = Add.make_args(factor)[0] if factor.as_coeff_Add()[0] else None
            first = factor.as_ordered_terms()[0] if lowest is None else lowest
            yield (-factor if first.could_extract_minus_sign() else factor), 1


def _is_plain(letter: Expr) -> bool:
    """A prime, or a polynomial over the rationals: those are independent."""
    nodes = sympy.preorder_traversal(letter)
    return all(
        node.is_Rational
        or node.is_Symbol
        or node.is_Add
        or node.is_Mul
        or (node.is_Pow and node.exp.is_Integer)
        for node in nodes
    )


def _relations(letters: set[Expr]) -> dict[Expr, Powers]:
    """The letters that are products of others. PSLQ proposes each relation."""
    context = mpmath.MPContext()
    context.dps = digits = 50 + 4 * len(letters)
    sample = sample_point(set().union(*(letter.free_symbols for letter in letters)))
    # A transcendental mix of the two parts of a logarithm vanishes only if both do.
    independent: dict[Expr, Any] = {sympy.S.NegativeOne: context.euler * context.pi}
    relations = {}
    for letter in sorted(letters, key=_preference):
        parts = value_at(letter, sample, digits).as_real_imag()
        if not all(part.is_Number for part in parts):
            continue
        logarithm = context.log(
            context.mpc(*(context.mpf(part._to_mpmath(context.prec)) for part in parts))
        )
        value = logarithm.real + context.euler * logarithm.imag
        values = [value, *independent.values()]
        may_depend = abs(value) > context.eps and not letter.is_Atom
        found = may_depend and context.pslq(values, maxcoeff=_LARGEST_EXPONENT, maxsteps=100_000)
        if found and found[0] and _is_one(dict(zip([letter, *independent], found))):
            others = list(zip(independent, found[1:]))[1:]
            relations[letter] = {other: Rational(-n, found[0]) for other, n in others if n}
        elif abs(value) > context.eps:
            independent[letter] = value
    return relations


def _preference(letter: Expr) -> tuple[Any, ...]:
    """Primes, other numbers, then functions: a polynomial after the factors that it splits into."""
    kind = (0 if letter.is_Integer else 1) if letter.is_number else 2 + _is_plain(letter)
    return (1.5 if letter.is_Symbol else kind), sympy.count_ops(letter), str(letter)


def _is_one(powers: dict[Expr, int]) -> bool:
    sides = [Mul(*(a ** (sign * n) for a, n in powers.items() if sign * n > 0)) for sign in (1, -1)]
    return is_zero(sides[0] - sides[1])
