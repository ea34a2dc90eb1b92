"""The kinds of relation that may shorten a polynomial in functions, tried in turn."""

from collections.abc import Callable, Iterable
from functools import partial
from math import comb
from typing import Any

import sympy
from sympy import Dummy, Expr, Rational, default_sort_key, log

from ..algebra.products import stuffle_expand
from ..constants import reduce_constants
from ..errors import TooLargeError
from ..exact.signs import is_negative, is_positive, is_real
from ..exact.trees import is_radical
from ..functions.signed_words import ZERO, read_word
from ..notation.classical_forms import near_point
from ..polys.sparse import SparsePolynomial
from .classical.fewest import in_fewest_classical, is_all_classical
from .functional_equations import by_functional_equations
from .lyndon_ring import LyndonRing
from .regions import SymbolValues
from .sampled_values import without_zeros
from .shortening import Shortening, affordable_forms
from .spelling import Spelling, written_length
from .sum_relations import by_sum_relations

# The limits are chosen, not derived: each keeps one step near a second.
# Stuffle products are expanded on trial up to this cost before, and this many terms after.
_MAX_STUFFLED = 400
_MAX_STUFFLE_BOUND = 1000  # `_stuffle_size` overestimates: it is 945 for five sums of depth 1
# Constants of this total length are written in classical functions on trial.
_MAX_REDUCED = 150
_MAX_CLASSICAL_WEIGHT = 3  # at weight 4 one function has thousands of terms
# A common argument is sought among this many functions, and the shortest few are tried.
_MAX_SUBSTITUTED = 40
_MAX_COMMON_ARGUMENTS = 2


def equal_forms(
    polynomial: SparsePolynomial, spelling: Spelling, at: SymbolValues, fewest: bool = False
) -> list[SparsePolynomial]:
    """The polynomial in polylogarithms, then each equal form, no longer than the last, that a rule
    finds.

    With `fewest`, the number of polylogarithms comes before the cost.
    """
    measure: Callable[..., Any] = spelling.count_and_cost if fewest else spelling.cost
    forms = [without_zeros(polynomial, spelling.atoms)]
    cost = measure(forms[0])
    by_classical_symbols = partial(in_fewest_classical, at=at)
    for step in (
        by_sum_relations,
        by_classical_symbols,
        _by_shuffles,
        _by_expanded_stuffles,
        _by_classical_constants,
        _by_related_constants,
        partial(by_functional_equations, at=at),
        partial(_in_common_argument, at=at),
        by_sum_relations,
    ):
        try:
            new = step(forms[-1], spelling) if forms[-1] else forms[-1]
        except TooLargeError:  # the later steps may still apply
            continue
        if new != forms[-1] and (new_cost := measure(new)) <= cost:
            forms.append(new)
            cost = new_cost
            # The later steps would take seconds over the new logarithms, and save no Li.
            if fewest and step is by_classical_symbols and is_all_classical(new, spelling):
                break
    return forms


def _in_common_argument(
    polynomial: SparsePolynomial, spelling: Spelling, at: SymbolValues
) -> SparsePolynomial:
    """The polynomial, shortened by equations among functions of one part, as x*y or sqrt(x)."""
    functions = {v: f for v, f in spelling.functions(polynomial).items() if not f.is_number}
    if not 1 < len(functions) <= _MAX_SUBSTITUTED:
        return polynomial
    for part in _common_parts(functions.values())[:_MAX_COMMON_ARGUMENTS]:
        t = _symbol_for(part)
        rules = [(part, t)]
        if is_radical(part):  # t**q is the base, and log(t) is a q-th of its logarithm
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


def _common_parts(functions: Iterable[Expr]) -> list[Expr]:
    """Subexpressions of the functions' arguments that may serve as a new variable, the shortest
    first.

    A radical among them has an exponent 1/q, so that every other power of its base is a whole
    power of it.
    """
    arguments = {form.y for f in functions if (form := read_word(f))}
    parts = {y.as_coeff_Mul()[1] for y in arguments if not _is_moebius(y)}
    parts |= {part for y in arguments for part in y.atoms(sympy.Function)}
    roots = {power for y in arguments for power in y.atoms(sympy.Pow) if is_radical(power)}
    parts = {part for part in parts if not is_radical(part)}
    parts |= {power.base ** Rational(1, power.exp.q) for power in roots}
    # SymPy may have written the root of a power as another power, as with (p**3)**(1/2).
    usable = (p for p in parts if not p.is_number and not (is_radical(p) and p.exp.p != 1))
    return sorted(usable, key=lambda part: (written_length(part), default_sort_key(part)))


def _symbol_for(part: Expr) -> Dummy:
    """A new symbol that is real, positive or negative if the part is known to be."""
    tests = {"real": is_real, "positive": is_positive, "negative": is_negative}
    return Dummy("t", **{fact: True for fact, holds in tests.items() if holds(part)})


def _is_moebius(y: Expr) -> bool:
    """Whether it is a ratio of linear functions of one symbol, to judge by its powers."""
    return len(y.free_symbols) == 1 and all(power.exp == -1 for power in y.atoms(sympy.Pow))


def _by_shuffles(polynomial: SparsePolynomial, spelling: Spelling) -> SparsePolynomial:
    """The polynomial, reduced to Lyndon words and written again in few functions."""
    ring, functions = LyndonRing(spelling), spelling.functions(polynomial)
    forms = affordable_forms(polynomial, {v: ring.function(f) for v, f in functions.items()})
    normal = without_zeros(polynomial.substituted(forms), spelling.atoms, set(ring.sources))
    given = {functions[v]: form for v, form in forms.items()}
    return without_zeros(Shortening(ring, given)(normal), spelling.atoms)


def _by_expanded_stuffles(polynomial: SparsePolynomial, spelling: Spelling) -> SparsePolynomial:
    """The polynomial with its stuffle products expanded, and then shortened by shuffles."""
    functions = spelling.functions(polynomial)
    has_lists = any(isinstance(f.args[0], sympy.Tuple) for f in functions.values())
    if not has_lists or spelling.cost(polynomial) > _MAX_STUFFLED:
        return polynomial
    depths = {v: _depth(function) for v, function in functions.items()}
    for product in polynomial.terms:
        if _stuffle_size(depths.get(v, 0) for v in product) > _MAX_STUFFLE_BOUND:
            return polynomial
    expr = spelling.atoms.write(polynomial)
    if (expanded := stuffle_expand(expr)) == expr:
        return polynomial
    sums = spelling.read(expanded)
    return _by_shuffles(sums, spelling) if len(sums) <= _MAX_STUFFLED else polynomial


def _depth(function: Expr) -> int:
    """How many levels the function has as a nested sum."""
    form = read_word(function)
    if form is not None:
        return len(form.word) - form.word.count(ZERO)
    return len(function.args[0]) if isinstance(function.args[0], sympy.Tuple) else 1


def _stuffle_size(depths: Iterable[int]) -> int:
    """A bound on the terms in the stuffle product of nested sums with these depths."""
    size, total = 1, 0
    for depth in depths:
        size *= sum(comb(total, k) * comb(depth, k) << k for k in range(depth + 1))
        total += depth
    return size


def _by_classical_constants(polynomial: SparsePolynomial, spelling: Spelling) -> SparsePolynomial:
    """The polynomial with its constant functions of low weight written in log and classical Li."""
    constants = {v: f for v, f in spelling.functions(polynomial).items() if f.is_number}
    forms = {v: form for v, f in constants.items() if (form := read_word(f))}
    forms = {v: form for v, form in forms.items() if len(form.word) <= _MAX_CLASSICAL_WEIGHT}
    if not forms or sum(written_length(constants[v]) for v in forms) > _MAX_REDUCED:
        return polynomial
    values = {v: spelling.read(near_point(constants[v], {})) for v in forms}
    return _by_shuffles(polynomial.substituted(values), spelling)


def _by_related_constants(polynomial: SparsePolynomial, spelling: Spelling) -> SparsePolynomial:
    """The polynomial with its constants in a common basis.

    That finds relations that show only among several, as between the logarithms of units.
    """
    count = sum(f.is_number for f in spelling.functions(polynomial).values())
    if count < 2 or not spelling.has_few_constants:
        return polynomial
    return spelling.read(reduce_constants(spelling.atoms.write(polynomial), canonical=True))
