"""The Mellin transform, its inverse, and the convolution that it turns into a product."""

from collections.abc import Callable
from functools import cache
from math import factorial
from typing import Any

import sympy
from sympy import Add, DiracDelta, Expr, Mul, Rational, Symbol

from ...errors import DivergenceError, UnsupportedError
from ...functions.arguments import as_scalar
from ...functions.harmonic import H
from ...functions.harmonic_sum import SIGN_ADVICE, HarmonicSum, as_sign
from ...functions.plus_distribution import PlusDistribution
from ...inputs.checking import as_variables, prepared
from ...inputs.public import public
from ...numeric.context import without_garbage_collection
from ...polys.atoms import Atoms
from ...polys.sparse import SparsePolynomial
from ...words.partial_fractions import UNIT
from ...words.shuffle import shuffle
from .reading import product, read_in_n, read_in_x, sum_product
from .table import DELTA, ONE, MellinTable, Terms, collected


@public
@without_garbage_collection()
def polylog_mellin(f: Any, x: Symbol, N: Any, sign: Any = None, *, plus: bool = False) -> Expr:
    """The integral of ``x**(N - 1)*f`` over (0, 1), in harmonic sums.

    `f` holds harmonic polylogarithms of `x`, powers of `x`, whole powers of ``1 - x`` and
    ``1 + x``, ``DiracDelta(1 - x)`` with its whole weight, and `PlusDistribution`. `sign` stands
    for ``(-1)**N``, as in `HarmonicSum`. A pole at 1 raises `DivergenceError`; with `plus`, each
    ``log(1 - x)**k/(1 - x)`` in it is read as a plus distribution.

    >>> from sympy import log, symbols
    >>> from sympy_mpl import polylog_mellin
    >>> x, N = symbols("x N")
    >>> polylog_mellin(log(1 - x), x, N)
    -HarmonicSum([1], N)/N
    """
    (x,), N, atoms = as_variables([x]), as_scalar(N, "N"), Atoms()
    if N.has(x):
        raise ValueError(f"N must not depend on {x}")
    sign = None if sign is None else as_sign(sign, N)
    results = []
    for offset, terms in _function_of_x(f, x, MellinTable(atoms, 1), plus).items():
        # Every sign gives the same function; only at an integer is there a natural one.
        at = N + offset
        own = sympy.S.One if sign is None and (offset != 0 or at.is_number) else sign
        own = sympy.S.NegativeOne**at if at.is_Integer else own
        if own is not None and own.is_Integer:
            parts = [(sympy.S.One, MellinTable(atoms, own.p).transform(terms))]
        else:
            even, odd = (MellinTable(atoms, s).transform(terms).items() for s in (1, -1))
            steady, changing = (
                collected([*((k, c / 2) for k, c in even), *((k, c / (2 * s)) for k, c in odd)])
                for s in (1, -1)
            )
            parts = [(sympy.S.One, steady), ((-1) ** at if own is None else own, changing)]
        for factor, part in parts:
            _check_right_of_poles(at, part)
            results.append(_in_sums(part, atoms, at, own, factor))
    return Add(*results)


@public
@without_garbage_collection()
def polylog_inverse_mellin(F: Any, N: Symbol, x: Symbol, sign: Any = None) -> Expr:
    """The function of `x` whose `polylog_mellin` is `F`.

    `F` is a polynomial in harmonic sums at `N` plus an integer, whose coefficients are rational
    in `N` with poles at integers. `sign`, 1 or -1, stands for ``(-1)**N`` in `F` and in its sums
    without a sign. It is needed if even and odd `N` give different functions.

    >>> from sympy import symbols
    >>> from sympy_mpl import HarmonicSum, polylog_inverse_mellin
    >>> x, N = symbols("x N")
    >>> polylog_inverse_mellin(HarmonicSum(1, N), N, x)
    1 - PlusDistribution(0, x)
    """
    (N, x), atoms = as_variables([N, x]), Atoms()
    F = prepared(as_scalar(F, "F"))
    if F.has(x):
        raise ValueError(f"F must not depend on {x}")
    if sign not in (None, 1, -1):
        raise ValueError(f"give {SIGN_ADVICE}, not sign={sign}")
    sums = [s for s in F.atoms(HarmonicSum) if any(m.is_negative for m in s.indices)]
    is_open = any(p.base == -1 for p in F.atoms(sympy.Pow)) or any(s.sign.has(N) for s in sums)
    fixed = -1 if sums and all(s.sign == -1 for s in sums) else 1  # which saves converting them
    signs = [int(sign)] if sign else [1, -1] if is_open else [fixed]
    tables = [MellinTable(atoms, s) for s in signs]
    found = [table.inverse(read_in_n(F, N, atoms, table.sign)) for table in tables]
    if found[0] != found[-1]:
        raise ValueError(f"F has different inverses for even and odd {N}: give {SIGN_ADVICE}")
    return _in_polylogarithms(found[0], tables[0], x)


@public
@without_garbage_collection()
def mellin_convolve(f: Any, g: Any, x: Symbol, *, plus: bool = False) -> Expr:
    """The integral of ``f(y)*g(x/y)/y`` over y from `x` to 1.

    `f`, `g` and `plus` are as in `polylog_mellin`, with whole powers of `x`.

    >>> from sympy.abc import x
    >>> from sympy_mpl import PlusDistribution, mellin_convolve
    >>> mellin_convolve(PlusDistribution(0, x), 1, x)
    -log(x) + log(1 - x)
    """
    (x,), table = as_variables([x]), MellinTable(Atoms(), 1)
    moments = []
    for function in f, g:
        by_offset = _function_of_x(function, x, table, plus)
        moments.append(table.transform(by_offset.pop(sympy.S.Zero, {})))
        if by_offset:
            raise UnsupportedError(f"a convolution needs whole powers of {x}")
    return _in_polylogarithms(table.inverse(sum_product(*moments)), table, x)


def _function_of_x(f: Any, x: Symbol, table: MellinTable, plus: bool) -> dict[Expr, Terms]:
    """The terms of f beside each power of x that is not whole, with its end point checked."""
    pairs: dict[Expr, list[Any]] = {}
    bare: list[tuple[int, SparsePolynomial]] = []
    groups = read_in_x(prepared(as_scalar(f, "the function"), x), x, table.atoms)
    for (offset, distribution), terms in groups.items():
        if distribution is None:
            bare += _poles(terms, table, x).items()
        else:
            germ = _without_zeros(table.near_one(terms, 0), table.atoms)
            if germ.keys() - {(0, 0)}:
                raise DivergenceError(f"the factor of {distribution} is infinite at {x} = 1")
            if isinstance(distribution, DiracDelta):
                terms = {DELTA: germ[0, 0]} if germ else {}
            else:
                terms = product(terms, _log_over_pole(distribution.args[0].p, ONE), shuffle)
        pairs.setdefault(offset, []).extend(terms.items())
    if not plus and _without_zeros(collected(bare), table.atoms):
        raise DivergenceError(
            f"the function has a pole at {x} = 1; write it with PlusDistribution, or give plus=True"
        )
    return {offset: collected(each) for offset, each in pairs.items()}


def _poles(terms: Terms, table: MellinTable, x: Symbol) -> dict[int, SparsePolynomial]:
    """The coefficient of each log(1 - x)**k/(1 - x) at x = 1."""
    germ = _without_zeros(table.near_one(terms, -1), table.atoms)
    if any(n < -1 for n, _ in germ):
        raise DivergenceError(f"no plus distribution takes a pole of higher order at {x} = 1")
    return {k: c for (_, k), c in germ.items()}


def _without_zeros(terms: dict[Any, SparsePolynomial], atoms: Atoms) -> dict[Any, SparsePolynomial]:
    """The terms without those that vanish by a relation between atoms, such as n and 1/n."""
    return {key: c for key, c in terms.items() if sympy.cancel(atoms.write(c)) != 0}


def _log_over_pole(k: int, c: SparsePolynomial) -> Terms:
    """c log(1 - x)**k/(1 - x)"""
    return {((1, 1), (1,) * k): c * ((-1) ** (k + 1) * factorial(k))}


def _check_right_of_poles(N: Expr, terms: Terms) -> None:
    """Refuse a number N at which a term may diverge at x = 0."""
    poles = [pole for (pole, order), _ in terms if order > 0]
    last = max([*poles, *(-1 for _, word in terms if word)], default=None)
    if N.is_number and last is not None and not sympy.re(N) > last:
        raise UnsupportedError(
            "at this N, single terms diverge at 0; take the transform at a symbol, and continue it"
        )


def _in_sums(terms: Terms, atoms: Atoms, N: Expr, sign: Expr | None, factor: Expr) -> Expr:
    return _written(
        terms,
        atoms,
        lambda pole, order: factor * (N - pole) ** -order,
        lambda word: HarmonicSum(word, N, sign),
    )


def _in_polylogarithms(terms: Terms, table: MellinTable, x: Symbol) -> Expr:
    """The terms as an integrable function, plus distributions and a multiple of DiracDelta."""
    poles, atoms = _poles(terms, table, x), table.atoms
    removed = [pair for k, c in poles.items() for pair in _log_over_pole(k, -c).items()]
    regular = _written(
        collected([*terms.items(), *removed]),
        atoms,
        lambda pole, order: (-1) ** order / (1 - x) ** order if pole == 1 else (x - pole) ** -order,
        lambda word: DiracDelta(1 - x) if word is None else H(word, x),
    )
    distributions = {(UNIT, k): c for k, c in poles.items()}
    return regular + _written(
        distributions, atoms, lambda *unit: sympy.S.One, lambda k: PlusDistribution(k, x)
    )


def _written(
    terms: Terms, atoms: Atoms, fraction: Callable[..., Expr], function: Callable[[Any], Expr]
) -> Expr:
    """The terms multiplied out, given the expression of a partial fraction and of a word."""
    fraction, function, constant = cache(fraction), cache(function), cache(atoms.term)
    return Add(
        *(
            Mul(Rational(number), constant(monomial), fraction(*key), function(word))
            for (key, word), c in terms.items()
            for monomial, number in c.terms.items()
        )
    )
