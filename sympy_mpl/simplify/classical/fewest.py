"""The step of the simplifier that trades classical Li for fewer, from the highest weight down."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from sympy import default_sort_key, log
from sympy.polys.fields import FracElement

from ...functions.li import Li
from ...polys.dicts import Monomial, add_scaled
from ...polys.span import Vector
from ...polys.sparse import SparsePolynomial
from ..regions import SymbolValues, region_points
from ..sampled_values import holds_at
from ..spelling import Spelling
from .arguments import Arguments, is_rational_argument
from .relations import Combination, Relations, RelationsEverywhere, RelationsNearPoint
from .sparsest import sparsest

_WEIGHTS = (4, 3, 2)
# The limits are chosen, not derived: each keeps the step under a second.
_MAX_FUNCTIONS = 100
_MAX_MULTIPLIED = 200  # known arguments, whose products are tried in pairs
_MAX_POLISHED = 3  # Li in a result for which each equivalent argument is tried


def in_fewest_classical(
    polynomial: SparsePolynomial, spelling: Spelling, at: SymbolValues
) -> SparsePolynomial:
    """The polynomial with as few Li of weight 2 to 4 as are found, whatever logarithms that takes.

    It holds near `at`, or everywhere if `at` does not give all their symbols a value.
    """
    functions = _classical_functions(polynomial, spelling)
    if not 1 < len(functions) <= _MAX_FUNCTIONS:
        return polynomial
    symbols = set().union(*(function.free_symbols for function in functions.values()))
    arguments = Arguments(sorted(symbols, key=default_sort_key))
    if symbols <= at.keys():
        return _near_point(polynomial, RelationsNearPoint(arguments, spelling, at))
    result = _reduced(polynomial, RelationsEverywhere(arguments, spelling))
    if not all(x.is_real for x in symbols):
        return result
    # An equation of one region may hold in all that the assumptions leave.
    for point in (region_points(list(functions.values()), arguments.symbols) or [])[:1]:
        local = _near_point(polynomial, RelationsNearPoint(arguments, spelling, point))
        if _holds_everywhere(local - polynomial, spelling, arguments):
            return min(result, local, key=spelling.count_and_cost)
    return result


def is_all_classical(polynomial: SparsePolynomial, spelling: Spelling) -> bool:
    """Whether each function in the polynomial is a logarithm, or a Li that `in_fewest_classical`
    handles.
    """
    functions = spelling.functions(polynomial)
    others = functions.keys() - _classical_functions(polynomial, spelling).keys()
    return all(isinstance(functions[variable], log) for variable in others)


def _classical_functions(polynomial: SparsePolynomial, spelling: Spelling) -> dict[int, Li]:
    return {
        variable: f
        for variable, f in spelling.functions(polynomial).items()
        if isinstance(f, Li) and f.args[0] in _WEIGHTS and is_rational_argument(f.args[1])
    }


def _holds_everywhere(
    difference: SparsePolynomial, spelling: Spelling, arguments: Arguments
) -> bool:
    functions = [f for f in spelling.functions(difference).values() if not f.is_number]
    ours = [f for f in functions if f.free_symbols <= set(arguments.symbols)]
    points = region_points(ours, arguments.symbols) if ours else []
    return points is not None and all(holds_at(difference, spelling.atoms, p) for p in points)


def _near_point(polynomial: SparsePolynomial, relations: RelationsNearPoint) -> SparsePolynomial:
    """The polynomial with its classical Li reduced by the relations that hold near a point.

    Its logarithms are split into those of the arguments' factors too, if that is shorter.
    """
    spelling, arguments = relations.spelling, relations.arguments
    result = _reduced(polynomial, relations)
    if result == polynomial:
        return result
    logarithms = {
        variable: relations.logarithm(h)
        for variable, f in spelling.functions(polynomial).items()
        if isinstance(f, log) and f.free_symbols <= set(arguments.symbols)
        if is_rational_argument(f.args[0]) and (h := arguments.read(f.args[0]))
        if relations.is_regular(h)
    }
    return min(result, result.substituted(logarithms), key=spelling.cost)


def _reduced(polynomial: SparsePolynomial, relations: Relations) -> SparsePolynomial:
    for weight in _WEIGHTS:
        polynomial = _reduced_at_weight(polynomial, weight, relations)
    return polynomial


def _reduced_at_weight(
    polynomial: SparsePolynomial, n: int, relations: Relations
) -> SparsePolynomial:
    """The polynomial with each linear combination of Li(n, ...) in it rewritten in no more Li.

    Terms belong to one combination if their other factors, the cofactor, are the same.
    """
    spelling, arguments = relations.spelling, relations.arguments
    members = {
        variable: h
        for variable, f in _classical_functions(polynomial, spelling).items()
        if f.args[0] == n and (h := arguments.read(f.args[1]))
        if relations.is_regular(h) and relations.is_regular(1 - h)
    }
    if len(members) < 2:
        return polynomial
    candidates = arguments.with_images_and_roots(members.values())
    if len(candidates) <= _MAX_MULTIPLIED:
        products = arguments.products_in_the_alphabet(candidates)
        candidates = arguments.with_images_and_roots([*candidates, *products])
    vectors = dict(zip(candidates, relations.vectors(n, candidates)))
    classes = _equivalent_arguments(vectors, set(members.values()), relations)
    sums = _sums_by_cofactor(polynomial, members)

    def traded(cofactor: Monomial, new: Combination) -> SparsePolynomial:
        """The polynomial with the sum of Li that multiplies `cofactor` rewritten in the Li of
        `new`.

        It is unchanged if the terms of lower weight in that relation are not found.
        """
        relation: Combination = {}
        for variable, c in sums[cofactor].items():
            add_scaled(relation, {members[variable]: c})
        value = relations.value(n, add_scaled(relation, new, -1))
        if value is None:
            return polynomial
        old = SparsePolynomial(((variable,), c) for variable, c in sums[cofactor].items())
        change = SparsePolynomial.total(relations.li(n, h) * c for h, c in new.items()) + value
        return polynomial + (change - old) * SparsePolynomial.of(1, *cofactor)

    for cofactor, terms in sums.items():
        target: Vector = {}
        for variable, c in terms.items():
            add_scaled(target, vectors[members[variable]], c)
        new = sparsest(target, {h: vectors[h] for h in classes})
        if len(new) > len(terms):
            continue
        if len(sums) == 1 and len(new) <= _MAX_POLISHED:
            for h in list(new):
                options = _with_equivalents(new, h, classes[h], vectors)
                new = min(options, key=lambda o: spelling.count_and_cost(traded(cofactor, o)))
        polynomial = traded(cofactor, new)
    return polynomial


def _sums_by_cofactor(
    polynomial: SparsePolynomial, members: dict[int, FracElement]
) -> dict[Monomial, Vector]:
    """The terms that have one of the members as a factor, as a linear form for each cofactor."""
    sums: dict[Monomial, Vector] = defaultdict(dict)
    for functions, coefficient in polynomial.grouped(members).items():
        if len(functions) == 1:
            for cofactor, c in coefficient.terms.items():
                sums[cofactor][functions[0]] = c
    return sums


def _equivalent_arguments(
    vectors: dict[FracElement, Vector], given: set[FracElement], relations: Relations
) -> dict[FracElement, list[FracElement]]:
    """The usable arguments h, in classes whose Li(n, h) are proportional modulo lower weights.

    The key of each class is its first member.
    """
    classes = defaultdict(list)
    for h, vector in vectors.items():
        if vector and (h in given or relations.allows(h)):
            pivot = Fraction(vector[min(vector, key=hash)])
            classes[frozenset((key, c / pivot) for key, c in vector.items())].append(h)
    return {members[0]: members for members in classes.values()}


def _with_equivalents(
    combination: Combination,
    h: FracElement,
    equivalents: list[FracElement],
    vectors: dict[FracElement, Vector],
) -> Iterator[Combination]:
    """A linear combination of Li, with Li(n, h) replaced by the Li of each equivalent argument in
    turn.
    """
    key = next(iter(vectors[h]))
    others = {g: c for g, c in combination.items() if g != h}
    for g in equivalents:
        yield others | {g: combination[h] * Fraction(vectors[h][key]) / vectors[g][key]}
