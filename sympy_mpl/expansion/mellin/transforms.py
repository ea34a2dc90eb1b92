"""The Mellin transform, its inverse, and the convolution that it turns into a product."""

from collections.abc import Callable
from functools import cache
from itertools import count
from math import factorial
from typing import Any

import sympy
from sympy import Add, Basic, DiracDelta, Expr, Mul, Rational, Symbol

from ...errors import DivergenceError, UnsupportedError
from ...exact.signs import sign_of_part
from ...exact.zero import is_zero
from ...functions.arguments import as_scalar, is_finite_number
from ...functions.harmonic import H
from ...functions.harmonic_sum import SIGN_ADVICE, HarmonicSum, as_sign
from ...functions.plus_distribution import PlusDistribution
from ...inputs.checking import as_variables, prepared
from ...inputs.public import public
from ...inputs.traversal import map_expressions
from ...numeric.context import without_garbage_collection
from ...polys.atoms import Atoms
from ...polys.sparse import SparsePolynomial
from ...words.partial_fractions import UNIT
from ...words.shuffle import shuffle
from .reading import product, read_in_n, read_in_x, sum_product
from .table import DELTA, ONE, MellinTable, Terms, collected

# A function of x: for each exponent that is not whole, or 0, the terms beside that power of x.
ByOffset = dict[Expr, Terms]


@public
@without_garbage_collection()
def polylog_mellin(f: Any, x: Symbol, N: Any, sign: Any = None, *, plus: bool = False) -> Any:
    """The integral of ``x**(N - 1)*f`` over (0, 1), in harmonic sums.

    `f` holds harmonic polylogarithms of `x`, powers of `x`, whole powers of ``1 - x`` and
    ``1 + x``, ``DiracDelta(1 - x)`` with its whole weight, and `PlusDistribution`. `sign` stands
    for ``(-1)**N``, as in `HarmonicSum`. A pole at 1 raises `DivergenceError`; with `plus`, each
    ``log(1 - x)**k/(1 - x)`` in it is read as a plus distribution. Lists and matrices are
    transformed entry by entry.

    >>> from sympy import log, symbols
    >>> from sympy_mpl import polylog_mellin
    >>> x, N = symbols("x N")
    >>> polylog_mellin(log(1 - x), x, N)
    -HarmonicSum([1], N)/N
    """
    (x,), N = as_variables([x]), as_scalar(N, "N")
    if N.has(x):
        raise ValueError(f"N must not depend on {x}")
    if N.is_number and not is_finite_number(N):
        raise ValueError(f"N must be finite, not {N}")
    sign = None if sign is None else as_sign(sign, N)
    return map_expressions(lambda each: _transform(each, x, N, sign, plus), f)


@public
@without_garbage_collection()
def polylog_inverse_mellin(F: Any, N: Symbol, x: Symbol, sign: Any = None) -> Any:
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
    N, x = as_variables([N, x])
    if sign not in (None, 1, -1):
        raise ValueError(f"give {SIGN_ADVICE}, not sign={sign}")
    return map_expressions(lambda each: _inverse(each, N, x, sign), F)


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


def _transform(f: Basic, x: Symbol, N: Expr, sign: Expr | None, plus: bool) -> Expr:
    """`polylog_mellin` of one expression."""
    atoms, results = Atoms(), []
    for offset, terms in _function_of_x(f, x, MellinTable(atoms, 1), plus).items():
        # Every sign gives the same function; only at an integer is there a natural one.
        at = N + offset
        if at.is_number:
            own = (-1) ** (at.p % 2) if at.is_Integer else -1 if sign == -1 else 1
            results.append(_at_number(terms, MellinTable(atoms, own), at, x))
        else:
            own_sign = sympy.S.One if sign is None and offset != 0 else sign
            results += _at_symbol(terms, atoms, at, own_sign)
    return Add(*results)


def _at_symbol(terms: Terms, atoms: Atoms, N: Expr, sign: Expr | None) -> list[Expr]:
    """The Mellin transform at a symbolic N, as a list of summands.

    Unless `sign` is an integer, there are two, and the second has (-1)**N or `sign` as a factor.
    """
    if sign is not None and sign.is_Integer:
        return [_in_sums(MellinTable(atoms, sign.p).transform(terms), atoms, N, sign)]
    even, odd = (MellinTable(atoms, s).transform(terms).items() for s in (1, -1))
    steady, changing = (
        collected([*((k, c / 2) for k, c in even), *((k, c / (2 * s)) for k, c in odd)])
        for s in (1, -1)
    )
    factor = (-1) ** N if sign is None else sign
    return [_in_sums(steady, atoms, N, sign), _in_sums(changing, atoms, N, sign, factor)]


def _at_number(terms: Terms, table: MellinTable, N: Expr, x: Symbol) -> Expr:
    """The Mellin transform at a numerical N. It converges if N lies to the right of every pole."""
    moments = _without_zeros(table.transform(terms), table.atoms)
    poles = [pole for (pole, order), _ in moments if order > 0]
    poles += [-1 for _, word in moments if word]
    # The poles of single terms may cancel.
    for n in count(max(poles), -1) if poles else ():
        if sign_of_part(N - n, False) > 0:
            break
        series = _without_zeros(table.near_integer(moments, n), table.atoms)
        if series.keys() - {0}:
            raise DivergenceError(
                f"the integral diverges at {x} = 0; to continue it, take the transform at a symbol"
            )
        if is_zero(N - n):
            return Add(*map(table.atoms.write, series.values()))
    return _in_sums(moments, table.atoms, N, sympy.Integer(table.sign))


def _inverse(F: Basic, N: Symbol, x: Symbol, sign: Any) -> Expr:
    """`polylog_inverse_mellin` of one expression."""
    F, atoms = prepared(as_scalar(F, "F")), Atoms()
    if F.has(x):
        raise ValueError(f"F must not depend on {x}")
    sums = [s for s in F.atoms(HarmonicSum) if any(m.is_negative for m in s.indices)]
    is_open = any(p.base == -1 for p in F.atoms(sympy.Pow)) or any(s.sign.has(N) for s in sums)
    fixed = -1 if sums and all(s.sign == -1 for s in sums) else 1  # which saves converting them
    signs = [int(sign)] if sign else [1, -1] if is_open else [fixed]
    tables = [MellinTable(atoms, s) for s in signs]
    found = [table.inverse(read_in_n(F, N, atoms, table.sign)) for table in tables]
    if found[0] != found[-1]:
        raise ValueError(f"F has different inverses for even and odd {N}: give {SIGN_ADVICE}")
    return _in_polylogarithms(found[0], tables[0], x)


def _function_of_x(f: Any, x: Symbol, table: MellinTable, plus: bool) -> ByOffset:
    """A function of x as {a: the terms that multiply x**a}; refuses one that diverges at x = 1.

    The keys a are the non-integer parts of the exponents, or 0.
    """
    factors: dict[Expr | None, ByOffset] = {}
    groups = read_in_x(prepared(as_scalar(f, "the function"), x), x, table.atoms)
    for (offset, distribution), terms in groups.items():
        factors.setdefault(distribution, {})[offset] = terms
    bare = factors.pop(None, {})
    if _poles(bare, table, x) and not plus:
        raise DivergenceError(
            f"the function has a pole at {x} = 1; write it with PlusDistribution, or give plus=True"
        )
    pairs = {offset: list(terms.items()) for offset, terms in bare.items()}
    for distribution, factor in factors.items():
        germ = _near_one(factor, table, 0)
        if germ.keys() - {(0, 0)}:
            raise DivergenceError(f"the factor of {distribution} is infinite at {x} = 1")
        if isinstance(distribution, PlusDistribution):
            pole = _log_over_pole(distribution.args[0].p, ONE)
            for offset, terms in factor.items():
                pairs.setdefault(offset, []).extend(product(terms, pole, shuffle).items())
        elif germ:
            pairs.setdefault(sympy.S.Zero, []).append((DELTA, germ[0, 0]))
    return {offset: collected(each) for offset, each in pairs.items()}


def _near_one(
    function: ByOffset, table: MellinTable, last: int
) -> dict[tuple[int, int], SparsePolynomial]:
    """The series at x = 1 of a function given as {a: the terms that multiply x**a}.

    It runs through y**last, with y = 1 - x. The key (n, j) stands for y**n log(y)**j.
    """
    pairs = []
    for offset, terms in function.items():
        for (n, j), c in table.near_one(terms, last).items():
            for i in range(last - n + 1):  # the binomial series of (1 - y)**offset
                pairs.append(((n + i, j), c))
                c = c * table.atoms.read((i - offset) / (i + 1))
    return _without_zeros(collected(pairs), table.atoms)


def _poles(function: ByOffset, table: MellinTable, x: Symbol) -> dict[int, SparsePolynomial]:
    """The coefficient of each log(1 - x)**k/(1 - x) at x = 1."""
    germ = _near_one(function, table, -1)
    if any(n < -1 for n, _ in germ):
        raise DivergenceError(f"no plus distribution takes a pole of higher order at {x} = 1")
    return {k: c for (_, k), c in germ.items()}


def _without_zeros(terms: dict[Any, SparsePolynomial], atoms: Atoms) -> dict[Any, SparsePolynomial]:
    """The terms without those that vanish by a relation between atoms, such as n and 1/n."""
    return {key: c for key, c in terms.items() if sympy.cancel(atoms.write(c)) != 0}


def _log_over_pole(k: int, c: SparsePolynomial) -> Terms:
    """c log(1 - x)**k/(1 - x)"""
    return {((1, 1), (1,) * k): c * ((-1) ** (k + 1) * factorial(k))}


def _in_sums(
    terms: Terms, atoms: Atoms, N: Expr, sign: Expr | None, factor: Expr = sympy.S.One
) -> Expr:
    """The SymPy expression for terms in partial fractions and harmonic sums of N, times `factor`.
    """
    return _written(
        terms,
        atoms,
        lambda pole, order: factor * (N - pole) ** -order,
        lambda word: HarmonicSum(word, N, sign),
    )


def _in_polylogarithms(terms: Terms, table: MellinTable, x: Symbol) -> Expr:
    """The terms as an integrable function, plus distributions and a multiple of DiracDelta."""
    poles, atoms = _poles({sympy.S.Zero: terms}, table, x), table.atoms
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
