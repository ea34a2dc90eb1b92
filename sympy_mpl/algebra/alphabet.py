"""The entries of a symbol as products of multiplicatively independent letters."""

from collections.abc import Iterable
from typing import Any

import sympy
from sympy import Add, Expr, Mul, Rational

from ..constants.logarithms import multiplicative_relation, prime_factors
from ..exact.sampling import sample_point, value_at
from ..exact.trees import collect_terms
from ..polys.field import factored
from ..polys.irrationals import MAX_DEGREE

# A product of letters: the exponent of each.
Powers = dict[Expr, Any]


def factorizations(entries: Iterable[Expr]) -> dict[Expr, Powers]:
    """Each entry of a symbol tensor, factored into {letter: exponent} up to a root of unity."""
    formal = {entry: collect_terms(_factors(entry)) for entry in entries}
    letters = {letter for powers in formal.values() for letter in powers}
    relations = {} if all(map(_is_rational, letters)) else _relations(letters)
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


def exponentials(entry: Expr) -> list[Expr]:
    """The numbers such as exp(I*pi/3) in an entry, which a field may write with square roots."""
    return [p for p in entry.atoms(sympy.Pow, sympy.exp) if p.is_number and p.base in (sympy.E, -1)]


def _as_product(entry: Expr) -> Expr:
    """The entry in factors, with its roots of unity written as they were given."""
    if entry.is_number:
        return sympy.factor_terms(entry)
    if any(p.exp.is_Integer and abs(p.exp) > MAX_DEGREE for p in entry.atoms(sympy.Pow)):
        return sympy.factor(entry)  # a field does not look into so high a power
    held = {power: sympy.Dummy() for power in exponentials(entry)}
    return factored(entry.xreplace(held)).xreplace({z: p for p, z in held.items()})


def _factors(entry: Expr) -> Iterable[tuple[Expr, Any]]:
    """The irreducible factors of an entry with their exponents, each with a standard sign."""
    for factor in Mul.make_args(_as_product(entry)):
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


def _is_rational(letter: Expr) -> bool:
    """Whether the letter is a prime or a polynomial over the rationals, which are independent."""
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
    """The letters that are products of powers of the others, up to a root of unity."""
    independent = [sympy.S.NegativeOne]
    relations = {}
    for letter in sorted(filter(_has_logarithm, letters), key=_preference):
        exponents = None if letter.is_Atom else multiplicative_relation([letter, *independent])
        if exponents is None:
            independent.append(letter)
        else:
            own, _, *others = exponents
            relations[letter] = {a: Rational(-n, own) for a, n in zip(independent[1:], others) if n}
    return relations


def _has_logarithm(letter: Expr) -> bool:
    """Whether the letter is a number other than 0 at a sample point, which f(x) is not."""
    parts = value_at(letter, sample_point(letter.free_symbols), 15).as_real_imag()
    return any(parts) and all(part.is_Number and part.is_finite for part in parts)


def _preference(letter: Expr) -> tuple[Any, ...]:
    """Sort key: primes, other numbers, symbols, and last a polynomial, which may split further."""
    kind = (not letter.is_number, not (letter.is_Integer or letter.is_Symbol), _is_rational(letter))
    return kind, sympy.count_ops(letter), str(letter)
