"""Relations between functions of different arguments, found in a fibration basis."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import islice, permutations, product

import sympy
from sympy import Expr, Symbol, default_sort_key, log

from ..algebra.fibration import fibration_basis
from ..errors import DivergenceError, TooLargeError, UndecidableError, UnsupportedError
from ..exact.trees import depends
from ..exact.zero import is_zero
from ..polys.sparse import SparsePolynomial
from .lyndon_ring import LyndonRing, count_anagrams
from .new_arguments import classical_candidates, logarithms_of_factors
from .regions import (
    INVERSE_TANGENTS,
    SymbolValues,
    can_list_regions,
    generic_fraction,
    rational_words,
    region_points,
)
from .sampled_values import holds_at, without_zeros
from .shortening import Candidate, Shortening, affordable_forms, leading_part
from .spelling import POLYLOGARITHMS, Spelling, is_classical_word

# The limits of the search. They are chosen, not derived: each keeps one step near a second, and
# passing one costs only a shorter form.
_MAX_ORDERS = 6  # orders of the variables: all of them for three
_MAX_SUBSETS = 6  # smaller sets of the variables: all of them for three
_MAX_WEIGHT = 8
_MAX_ANAGRAMS = 720  # orders of a word's letters: six different ones, or any H of weight 8
_MAX_CLASSICAL_WEIGHT = 24  # a classical Li has only about as many terms as its weight
# New arguments are sought in a normal form of this many terms, until the normal forms of this many
# functions have been found.
_MAX_TERMS = 250
_MAX_TRIED = 120
# Up to this many functions are tested one by one for whether their equations hold everywhere.
_MAX_SORTED_OUT = 40


class _NoFibrationBasis(Exception):
    """The functions have no fibration basis in this order of the variables, or at this point."""


def by_functional_equations(
    polynomial: SparsePolynomial, spelling: Spelling, at: SymbolValues, only: Symbol | None = None
) -> SparsePolynomial:
    """The shortest form of the polynomial that functional equations give.

    It holds near `at`, or everywhere if `at` gives its symbols no values. With `only`, just the
    functions of that one symbol take part.
    """
    for symbols, _ in _families(polynomial, spelling):
        if only is None or symbols == [only]:
            polynomial = _in_symbols(polynomial, spelling, symbols, at)
    return polynomial


def _in_symbols(
    polynomial: SparsePolynomial, spelling: Spelling, symbols: list[Symbol], at: SymbolValues
) -> SparsePolynomial:
    """The polynomial, shortened by equations among the functions of `symbols`, then of subsets."""

    def members(subset: Iterable[Symbol]) -> dict[int, Expr]:
        families = _families(polynomial, spelling)
        return {v: f for _, fs in families for v, f in fs.items() if f.free_symbols <= set(subset)}

    family = members(symbols)
    subsets = {frozenset(f.free_symbols) for f in family.values()} - {frozenset(symbols)}
    ordered = sorted(
        ([x for x in symbols if x in subset] for subset in subsets), key=default_sort_key
    )
    for variables in [symbols, *ordered[:_MAX_SUBSETS]]:
        points: list[SymbolValues | None] = [None] if can_list_regions(variables) else []
        if all(x in at and not is_zero(at[x]) for x in variables):
            points.insert(0, {x: at[x] for x in variables})
        for point, order in product(points, islice(permutations(variables), _MAX_ORDERS)):
            try:
                shorter = _FamilySearch(spelling, order, point).shortest(
                    polynomial, members(variables)
                )
            except (_NoFibrationBasis, TooLargeError):
                continue
            if variables is symbols and (point or len(polynomial) > _MAX_TERMS):
                return shorter
            polynomial = shorter
            break
    return polynomial


@lru_cache(maxsize=4096)
def _is_searched(function: Expr) -> bool:
    """Whether functional equations are sought for it: it has rational letters and a low weight."""
    forms = rational_words(function)
    return bool(forms) and all(
        len(word) <= (_MAX_CLASSICAL_WEIGHT if is_classical_word(word) else _MAX_WEIGHT)
        and count_anagrams(word) <= _MAX_ANAGRAMS
        and not any(_has_roots_of_high_degree(letter.point, y) for letter in word)
        for _, word, y, _ in forms
    )


def _families(
    polynomial: SparsePolynomial, spelling: Spelling
) -> list[tuple[list[Symbol], dict[int, Expr]]]:
    """The polynomial's functions of rational arguments, in families that share no symbol.

    A family is its symbols, the most used argument first, and its functions by their variables.
    """
    families: list[tuple[set[Symbol], dict[int, Expr]]] = []
    uses: Counter[Symbol] = Counter()
    for variable in sorted(polynomial.variables()):
        function = spelling.atoms.exprs[variable]
        if function.is_number or not _is_searched(function):
            continue
        _, word, y, _ = rational_words(function)[0]
        uses.update(dict.fromkeys(y.free_symbols, len(word)))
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
def _has_roots_of_high_degree(letter: Expr, y: Expr) -> bool:
    """Whether a fibration basis would have roots of degree 3 or more as letters, which is slow."""
    parts = (part for value in (letter - y, letter, y) for part in value.as_numer_denom())

    def has_high_degree(part: Expr) -> bool:
        return min((sympy.degree(part, x) for x in part.free_symbols), default=0) > 2

    factored = map(sympy.factor, filter(has_high_degree, parts))
    return any(
        has_high_degree(f.as_base_exp()[0]) for p in factored for f in sympy.Mul.make_args(p)
    )


class _FamilySearch:
    """The search for a short form among the functions of some variables, in one order of them.

    It works in their fibration basis near the point `at`, or else for 0 < x << y << ... << 1.
    """

    def __init__(
        self, spelling: Spelling, variables: Sequence[Symbol], at: SymbolValues | None
    ) -> None:
        self.spelling, self.variables, self.at = spelling, variables, at
        self.ring = LyndonRing(spelling, variables, at)
        self.tried = 0
        # Each variable is the square of the next, which is small enough to choose among arguments.
        small = generic_fraction(variables[-1]) / 50
        self.point = at or {
            x: (-1 if x.is_nonpositive else 1) * small**2**k
            for k, x in enumerate(reversed(variables))
        }

    def normal_forms(self, functions: list[Expr]) -> list[SparsePolynomial]:
        """Each function as a polynomial in the Lyndon words of the fibration basis."""
        self.tried += len(functions)
        try:
            in_basis = fibration_basis(functions, self.variables, self.at)
        except (UnsupportedError, UndecidableError, DivergenceError) as error:
            raise _NoFibrationBasis from error
        return list(map(self.ring.read, in_basis))

    def shortest(self, polynomial: SparsePolynomial, members: dict[int, Expr]) -> SparsePolynomial:
        """The shortest valid form found for the polynomial, by replacing its `members`."""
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
                if self._holds(SparsePolynomial.of(1, v), self._in_functions(form))
            }
            best = self._best(polynomial, forms)
        return polynomial if best is None else best

    def _is_in_basis(self, function: Expr) -> bool:
        """Whether the function is in the fibration basis, so that only shuffles relate it."""
        if isinstance(function, log):
            return True
        _, word, y, _ = rational_words(function)[0]
        x = y.as_coeff_Mul()[1]
        earlier = self.variables[: self.variables.index(x) + 1] if x in self.variables else None
        return earlier is not None and not any(depends(a.point, *earlier) for a in word)

    def _best(
        self, polynomial: SparsePolynomial, forms: dict[int, SparsePolynomial]
    ) -> SparsePolynomial | None:
        """The shortest valid form found, given the normal form of each function in `forms`.

        None if there are shorter forms, but none of them holds everywhere.
        """
        spelling, ring = self.spelling, self.ring
        forms = affordable_forms(polynomial, forms)
        normal = without_zeros(polynomial.substituted(forms), spelling.atoms, set(ring.sources))
        given = {f: forms[v] for v, f in spelling.functions(polynomial).items() if v in forms}
        searches = [Shortening(ring, given)]
        if len(normal) <= _MAX_TERMS:
            searches += [
                Shortening(ring, f, self.normal_forms, self._candidates) for f in (given, {})
            ]
        results = [without_zeros(search(normal), spelling.atoms) for search in searches]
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

    def _in_functions(self, form: SparsePolynomial) -> SparsePolynomial:
        """A normal form with each Lyndon word written as a function."""
        variables = form.variables() & self.ring.sources.keys()
        return form.substituted({v: self.spelling.read(self.ring.spelled(v)) for v in variables})

    def _holds(self, left: SparsePolynomial, right: SparsePolynomial) -> bool:
        """Whether two polynomials that agree in one region between branch cuts agree in all of
        them.

        If the user gave a point `at`, only its region counts.
        """
        difference, atoms = left - right, self.spelling.atoms
        if self.at is not None or not difference:
            return True
        functions = [
            f
            for v in difference.variables()
            if isinstance(f := atoms.exprs[v], (*POLYLOGARITHMS, *INVERSE_TANGENTS))
            and f.free_symbols <= set(self.variables)
            and not f.is_number
        ]
        points = region_points(functions, self.variables)
        return points is not None and all(holds_at(difference, atoms, point) for point in points)

    def _candidates(self, variables: list[int]) -> Iterable[Candidate]:
        """Logarithms or classical Li of new arguments that may replace these Lyndon words."""
        sources = [self.ring.sources[v] for v in variables]
        place, weight = sources[0].rank
        if -place == len(self.variables) or self.tried > _MAX_TRIED:
            return ()
        if weight > 1:
            return classical_candidates(sources, self.ring, self.point)
        functions = logarithms_of_factors(sources, self.point)
        parts = (leading_part(f, self.ring, sources[0].rank) for f in self.normal_forms(functions))
        return [
            Candidate(function, leading) for function, leading in zip(functions, parts) if leading
        ]
