"""Relations between functions of different arguments, found in a fibration basis."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice, permutations, product

import sympy
from sympy import Expr, Rational, Symbol, default_sort_key, log

from ..algebra.fibration import fibration_basis
from ..algebra.scaled_letters import has_low_degree
from ..exact.trees import depends
from ..functions.signed_words import WordForm, read_word
from ..functions.word_form import log_as_word
from ..polys.sparse import SparsePolynomial
from .lyndon_ring import LyndonRing
from .new_arguments import classical_offers, logarithms_of_factors
from .regions import SymbolValues, may_be_divided, region_points
from .sampled_values import holds_at, without_zeros
from .shortening import Offer, Shortening, leading_part
from .spelling import POLYLOGARITHMS, Spelling, is_classical_word

_INVERSE_TANGENTS = (sympy.atan, sympy.atanh, sympy.acot, sympy.acoth)
_MAX_ORDERS = 6
_MAX_SUBSETS = 6
_MAX_WEIGHT = 8
_MAX_CLASSICAL_WEIGHT = 24
# New arguments are sought in a normal form of this many terms, until the normal forms of this many
# functions have been found.
_MAX_TERMS = 250
_MAX_TRIED = 120
# Up to this many functions are tested one by one for whether their equations hold everywhere.
_MAX_SORTED_OUT = 40


def by_functional_equations(
    polynomial: SparsePolynomial, spelling: Spelling, at: SymbolValues, only: Symbol | None = None
) -> SparsePolynomial:
    """The shortest form found that holds near `at`, or everywhere if that gives no value."""
    for symbols, _ in _families(polynomial, spelling):
        if only is None or symbols == [only]:
            polynomial = _in_symbols(polynomial, spelling, symbols, at)
    return polynomial


def _in_symbols(
    polynomial: SparsePolynomial, spelling: Spelling, symbols: list[Symbol], at: SymbolValues
) -> SparsePolynomial:
    """Among the functions of these symbols; failing that, among those of fewer."""

    def members(subset: Iterable[Symbol]) -> dict[int, Expr]:
        families = _families(polynomial, spelling)
        return {v: f for _, fs in families for v, f in fs.items() if f.free_symbols <= set(subset)}

    family = members(symbols)
    subsets = {frozenset(f.free_symbols) for f in family.values()} - {frozenset(symbols)}
    ordered = sorted(
        ([x for x in symbols if x in subset] for subset in subsets), key=default_sort_key
    )
    for variables in [symbols, *ordered[:_MAX_SUBSETS]]:
        points: list[SymbolValues | None] = [None] if may_be_divided(variables) else []
        if all(x in at for x in variables):
            points.insert(0, {x: at[x] for x in variables})
        for point, order in product(points, islice(permutations(variables), _MAX_ORDERS)):
            # It may be not linearly reducible in this order, singular at the point, or too large.
            with suppress(ValueError):
                shorter = _Family(spelling, order, point).shortest(polynomial, members(variables))
                if variables is symbols and (point or len(polynomial) > _MAX_TERMS):
                    return shorter
                polynomial = shorter
                break
    return polynomial


@lru_cache(maxsize=4096)
def _words_of(function: Expr) -> tuple[WordForm, ...]:
    """The words whose cuts are the function's."""
    if isinstance(function, (log, *_INVERSE_TANGENTS)):
        logarithms = function.rewrite(log).atoms(log)
        return tuple(log_as_word(part.args[0]) for part in logarithms)
    form = read_word(function)
    if form is None or not form.word:
        return ()
    limit = _MAX_CLASSICAL_WEIGHT if is_classical_word(form.word) else _MAX_WEIGHT
    return (form,) if len(form.word) <= limit else ()


def _families(
    polynomial: SparsePolynomial, spelling: Spelling
) -> list[tuple[list[Symbol], dict[int, Expr]]]:
    """The functions of rational arguments, in families that share no symbol."""
    families: list[tuple[set[Symbol], dict[int, Expr]]] = []
    uses: Counter[Symbol] = Counter()
    for variable in sorted(polynomial.variables()):
        function = spelling.atoms.exprs[variable]
        if not isinstance(function, (*POLYLOGARITHMS, *_INVERSE_TANGENTS)) or function.is_number:
            continue
        forms = _words_of(function)
        parts = [part for form in forms for part in (form.y, *(a.point for a in form.word))]
        signs = [a.sign for form in forms for a in form.word if a.sign is not None]
        if not forms or not all(map(_is_rational, parts)) or not all(d.is_Integer for d in signs):
            continue
        if any(_has_intricate_roots(a.point, form.y) for form in forms for a in form.word):
            continue
        uses.update({x: len(forms[0].word) for x in forms[0].y.free_symbols})
        symbols, members = set(function.free_symbols), {variable: function}
        for other in [family for family in families if family[0] & symbols]:
            families.remove(other)
            symbols, members = other[0] | symbols, other[1] | members
        families.append((symbols, members))
    return [
        (sorted(symbols, key=lambda x: (-uses[x], default_sort_key(x))), members)
        for symbols, members in families
    ]


@lru_cache(maxsize=4096)
def _has_intricate_roots(letter: Expr, y: Expr) -> bool:
    """Whether new letters would be roots of degree 3 or more, which are slow to relate."""
    parts = (part for value in (letter - y, letter, y) for part in value.as_numer_denom())

    def is_intricate(part: Expr) -> bool:
        return min((sympy.degree(part, x) for x in part.free_symbols), default=0) > 2

    factored = map(sympy.factor, filter(is_intricate, parts))
    return any(is_intricate(f.as_base_exp()[0]) for p in factored for f in sympy.Mul.make_args(p))


@lru_cache(maxsize=4096)
def _is_rational(part: Expr) -> bool:
    symbols = part.free_symbols
    is_plain = all(x.is_Symbol and x.is_commutative and not x.is_imaginary for x in symbols)
    is_exact = not part.has(sympy.Float, *POLYLOGARITHMS) and has_low_degree(part)
    return is_plain and is_exact and (not symbols or bool(part.is_rational_function(*symbols)))


class _Family:
    """Functions of some variables near a point; without one, for 0 < x << y << ... << 1."""

    def __init__(
        self, spelling: Spelling, variables: Sequence[Symbol], at: SymbolValues | None
    ) -> None:
        self.spelling, self.variables, self.at = spelling, variables, at
        self.ring = LyndonRing(spelling, variables, at)
        self.tried = 0
        self.point = at or {
            x: Rational(-1 if x.is_nonpositive else 1, 101**2**k)
            for k, x in enumerate(reversed(variables))
        }

    def normal_forms(self, functions: list[Expr]) -> list[SparsePolynomial]:
        self.tried += len(functions)
        options = {} if self.at is None else {"at": self.at}
        return list(map(self.ring.read, fibration_basis(functions, self.variables, **options)))

    def shortest(self, polynomial: SparsePolynomial, members: dict[int, Expr]) -> SparsePolynomial:
        spelling = self.spelling
        is_long = len(polynomial) > _MAX_TERMS
        if not members or (is_long and all(map(self._is_in_basis, members.values()))):
            return polynomial
        forms = dict(zip(members, self.normal_forms(list(members.values()))))
        self.tried = 0
        constants = {v: f for v, f in spelling.functions(polynomial).items() if f.is_number}
        forms |= {v: self.ring.function(constant) for v, constant in constants.items()}
        best = self._best(polynomial, forms)
        if best is None and len(members) <= _MAX_SORTED_OUT:
            # Some function's equation holds only in a region. The others may still combine.
            forms = {
                v: form
                for v, form in forms.items()
                if self._holds(SparsePolynomial.of(1, v), self._spelled(form))
            }
            best = self._best(polynomial, forms)
        return polynomial if best is None else best

    def _is_in_basis(self, function: Expr) -> bool:
        """Whether only the shuffle product relates it to others of this kind."""
        if isinstance(function, log):
            return True
        _, word, y, _ = _words_of(function)[0]
        x = y.as_coeff_Mul()[1]
        earlier = self.variables[: self.variables.index(x) + 1] if x in self.variables else None
        return earlier is not None and not any(depends(a.point, *earlier) for a in word)

    def _best(
        self, polynomial: SparsePolynomial, forms: dict[int, SparsePolynomial]
    ) -> SparsePolynomial | None:
        """None if there are shorter forms, but none of them holds everywhere."""
        spelling, ring = self.spelling, self.ring
        normal = without_zeros(polynomial.substituted(forms), spelling.atoms, set(ring.sources))
        given = {f: forms[v] for v, f in spelling.functions(polynomial).items() if v in forms}
        ways = [Shortening(ring, given)]
        if len(normal) <= _MAX_TERMS:
            ways += [Shortening(ring, f, self.normal_forms, self._offers) for f in (given, {})]
        results = [without_zeros(way(normal), spelling.atoms) for way in ways]
        limit = spelling.cost(polynomial)
        shorter = [
            result
            for i, result in enumerate(results)
            if spelling.cost(result) <= limit and result not in results[:i]
        ]
        for result in sorted(shorter, key=spelling.cost):
            if self._holds(polynomial, result):
                return result
        return None if shorter else polynomial

    def _spelled(self, form: SparsePolynomial) -> SparsePolynomial:
        variables = form.variables() & self.ring.sources.keys()
        return form.substituted({v: self.spelling.read(self.ring.spelled(v)) for v in variables})

    def _holds(self, left: SparsePolynomial, right: SparsePolynomial) -> bool:
        """Whether two forms that agree near the point do so wherever they must."""
        difference, atoms = left - right, self.spelling.atoms
        if self.at is not None or not difference:
            return True
        functions = {
            v: f
            for v in difference.variables()
            if isinstance(f := atoms.exprs[v], (*POLYLOGARITHMS, *_INVERSE_TANGENTS))
            and f.free_symbols <= set(self.variables)
        }
        forms = [form for f in functions.values() if not f.is_number for form in _words_of(f)]
        parts = (part for form in forms for part in (form.y, *(a.point for a in form.word)))
        points = region_points(forms, self.variables) if all(map(_is_rational, parts)) else None
        return points is not None and all(holds_at(difference, atoms, point) for point in points)

    def _offers(self, variables: list[int]) -> Iterable[Offer]:
        sources = [self.ring.sources[v] for v in variables]
        place, weight = sources[0].rank
        if -place == len(self.variables) or self.tried > _MAX_TRIED:
            return ()
        if weight > 1:
            return classical_offers(sources, self.ring, self.point)
        functions = logarithms_of_factors(sources, self.point)
        parts = (leading_part(f, self.ring, sources[0].rank) for f in self.normal_forms(functions))
        return [Offer(function, leading) for function, leading in zip(functions, parts) if leading]
