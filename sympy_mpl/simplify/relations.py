"""The kinds of relation that may shorten a polynomial in functions, tried in turn."""

from contextlib import suppress
from functools import partial

import sympy
from sympy import Dummy, Expr, Rational, default_sort_key, log

from ..algebra.products import stuffle_expand
from ..constants import reduce_constants
from ..exact.trees import is_radical
from ..functions.signed_words import read_word
from ..notation.classical_forms import near_point
from ..polys.sparse import SparsePolynomial
from .functional_equations import by_functional_equations
from .lyndon_ring import LyndonRing
from .regions import SymbolValues
from .sampled_values import without_zeros
from .shortening import Shortening
from .spelling import Spelling, written_length
from .sum_relations import by_sum_relations

# Up to this cost, all stuffle products are expanded on trial.
_MAX_STUFFLED = 400
# Constants of this total length are written in classical functions on trial.
_MAX_REDUCED = 150
# A common argument is sought among this many functions.
_MAX_SUBSTITUTED = 40


def equal_forms(
    polynomial: SparsePolynomial, spelling: Spelling, at: SymbolValues
) -> list[SparsePolynomial]:
    """The polynomial, and then each form of it that costs no more than the one before."""
    forms = [without_zeros(polynomial, spelling.atoms)]
    cost = spelling.cost(forms[0])
    for step in (
        by_sum_relations,
        _by_shuffles,
        _by_expanded_stuffles,
        _by_classical_constants,
        _by_related_constants,
        partial(by_functional_equations, at=at),
        partial(_in_common_argument, at=at),
        by_sum_relations,
    ):
        with suppress(ValueError):  # past a limit on the size
            new = step(forms[-1], spelling) if forms[-1] else forms[-1]
            if new != forms[-1] and (new_cost := spelling.cost(new)) <= cost:
                forms.append(new)
                cost = new_cost
    return forms


def _in_common_argument(
    polynomial: SparsePolynomial, spelling: Spelling, at: SymbolValues
) -> SparsePolynomial:
    """With a symbol for x*y or sqrt(x), say, if that leaves several functions of it alone."""
    functions = {v: f for v, f in spelling.functions(polynomial).items() if not f.is_number}
    if not 1 < len(functions) <= _MAX_SUBSTITUTED:
        return polynomial
    arguments = {form.y for f in functions.values() if (form := read_word(f))}
    common = {y.as_coeff_Mul()[1] for y in arguments if not _is_moebius(y)}
    common |= {part for y in arguments for part in y.atoms(sympy.Function)}
    common |= {
        part.base ** Rational(1, part.exp.q)
        for y in arguments
        for part in y.atoms(sympy.Pow)
        if is_radical(part)
    }
    common = {part for part in common if not part.is_number}
    for part in sorted(common, key=lambda part: (written_length(part), default_sort_key(part)))[:2]:
        facts = {
            fact: True for fact in ("real", "positive", "negative") if getattr(part, f"is_{fact}")
        }
        t = Dummy("t", **facts)
        rules = [(part, t)]
        if is_radical(part):
            rules = [(log(part.base), part.exp.q * log(t)), *rules, (part.base, t**part.exp.q)]
        images = {v: g for v, f in functions.items() if (g := f.subs(rules)).free_symbols == {t}}
        if len(images) > 1:
            point = {t: part.xreplace(at)} if part.free_symbols <= at.keys() else {}
            in_t = polynomial.substituted({v: spelling.read(g) for v, g in images.items()})
            result = by_functional_equations(in_t, spelling, point, only=t)
            exprs = {v: spelling.atoms.exprs[v] for v in result.variables()}
            back = {v: spelling.read(f.xreplace({t: part})) for v, f in exprs.items() if f.has(t)}
            polynomial = min(polynomial, result.substituted(back), key=spelling.cost)
    return polynomial


def _is_moebius(y: Expr) -> bool:
    return len(y.free_symbols) == 1 and all(power.exp == -1 for power in y.atoms(sympy.Pow))


def _by_shuffles(polynomial: SparsePolynomial, spelling: Spelling) -> SparsePolynomial:
    ring, functions = LyndonRing(spelling), spelling.functions(polynomial)
    forms = {v: ring.function(function) for v, function in functions.items()}
    normal = without_zeros(polynomial.substituted(forms), spelling.atoms, set(ring.sources))
    given = {function: forms[v] for v, function in functions.items()}
    return without_zeros(Shortening(ring, given)(normal), spelling.atoms)


def _by_expanded_stuffles(polynomial: SparsePolynomial, spelling: Spelling) -> SparsePolynomial:
    functions = spelling.functions(polynomial).values()
    has_depth = any(isinstance(f.args[0], sympy.Tuple) for f in functions)
    if not has_depth or spelling.cost(polynomial) > _MAX_STUFFLED:
        return polynomial
    expr = spelling.atoms.write(polynomial)
    if max(map(len, polynomial.terms)) > 5 or (expanded := stuffle_expand(expr)) == expr:
        return polynomial
    sums = spelling.read(expanded)
    return _by_shuffles(sums, spelling) if len(sums) <= _MAX_STUFFLED else polynomial


def _by_classical_constants(polynomial: SparsePolynomial, spelling: Spelling) -> SparsePolynomial:
    constants = {v: f for v, f in spelling.functions(polynomial).items() if f.is_number}
    forms = {v: form for v, f in constants.items() if (form := read_word(f))}
    forms = {v: form for v, form in forms.items() if len(form.word) <= 3}
    if not forms or sum(written_length(constants[v]) for v in forms) > _MAX_REDUCED:
        return polynomial
    values = {v: spelling.read(near_point(constants[v], {})) for v in forms}
    return _by_shuffles(polynomial.substituted(values), spelling)


def _by_related_constants(polynomial: SparsePolynomial, spelling: Spelling) -> SparsePolynomial:
    """The relations that show only among several, as between the logarithms of units."""
    count = sum(f.is_number for f in spelling.functions(polynomial).values())
    if count < 2 or not spelling.has_few_constants:
        return polynomial
    return spelling.read(reduce_constants(spelling.atoms.write(polynomial), canonical=True))
