"""The bases to which a sum of constant polylogarithms is fitted.

A basis is all products of one weight and parity of a few generators: those of a table, or pi, zeta
values and what the letters suggest. The letters are read from their digits, which proves nothing
and need not, since every fit is confirmed.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, islice
from math import ceil, isqrt, log10, prod
from typing import Any, NamedTuple

import mpmath
import sympy
from sympy import Expr, I, Rational, atan, default_sort_key, exp, log, pi, sqrt

from ..constants import prime_factors
from ..constants.basis import GENERATORS, generator_value, generator_weight
from ..constants.zeta_table import TABLE_WEIGHTS
from ..exact.integer_relations import integer_relation
from ..exact.values import NotANumber, settled
from ..functions.base import Polylogarithm
from ..functions.li import Li
from ..functions.signed_words import read_word
from .spelling import is_classical_word, written_length

# The limits are chosen, not derived: they keep a search that finds nothing below a second.
_MAX_PRODUCTS = 48
_MAX_PRODUCTS_BY_PSLQ = 12
_MAX_NUMBERS = 40  # the differences of letters that are looked at
_MAX_LOGARITHMS = 8
_MAX_ARGUMENTS = 4  # the arguments of classical Li, tried one at a time
_MAX_DENOMINATOR = 24  # of an angle, in units of pi
_MAX_UNIT = 200  # the b of a fundamental unit (a + b sqrt(d))/2
# A letter is recognised from these bits, if its equation has coefficients of at most these.
_LETTER_BITS, _HEIGHT_BITS = 160, 24
_GUARD_BITS = 64


class FitConstant(NamedTuple):
    """A real constant from whose products the basis of a numerical fit is built.

    Its parity is 1 if it arises as an imaginary part, as pi and atan do.
    """

    value: Expr
    weight: int
    parity: int


Product = tuple[Expr, ...]


def bases(functions: Sequence[Expr], weight: int, parity: int) -> Iterator[list[Product]]:
    """Lists of products of constants to which a polynomial in these functions of numbers may be
    fitted.

    Each product has this weight and parity (see `FitConstant`). The usual bases come first.
    """
    seen = []
    for generators in _generator_sets(tuple(functions), weight):
        products = _basis(generators, weight, parity)
        if products is not None and set(products) not in seen:
            seen.append(set(products))
            yield products


def angles_in_radians(exprs: Sequence[Expr]) -> list[Expr]:
    """The rational numbers r for which tan(r) occurs in the expressions.

    If there are any, the number 1 counts as an angle, and so has the weight 1.
    """
    angles = {f.args[0] for expr in exprs for f in expr.atoms(sympy.tan)}
    return sorted(angle for angle in angles if angle.is_Rational)


def relation(number: Any, products: Sequence[Product], weight: int) -> list[Rational] | None:
    """Rational coefficients that fit a real number to the products, or None; not yet confirmed.

    `number` gives the value, as an mpmath number, to as many bits as it is asked for.
    """
    bits = search_bits(len(products), weight) + _GUARD_BITS
    values = [number(bits), *(product_value(p, bits) for p in products)]
    found = integer_relation([int(x * 2**bits) for x in values], bits, bits - _GUARD_BITS)
    return found and [Rational(-c, found[0]) for c in found[1:]]


def search_bits(size: int, weight: int) -> int:
    """The precision in bits for an integer-relation search among `size` constants of this weight.

    Coefficients grow by about a digit with each weight.
    """
    return max(128, (size + 1) * (10 + 3 * weight))


def product_value(product: Product, bits: int) -> Any:
    """A product of constants as an mpmath number, with some more than these bits."""
    # Searches of about the same size share their values.
    working = 1 << (bits + _GUARD_BITS - 1).bit_length()
    if 4 * (bits + _GUARD_BITS) <= 3 * working:
        working = 3 * working // 4
    return prod((_value(f, working) for f in product), start=_context(working).one)


@lru_cache(maxsize=32)
def _context(bits: int) -> Any:
    context = mpmath.MPContext()
    context.prec = bits
    return context


@lru_cache(maxsize=4096)
def _value(number: Expr, bits: int) -> Any:
    """The number in mpmath. Raises `NotANumber` if it has no finite value."""
    context, digits = _context(bits), ceil(bits * log10(2))
    if isinstance(number, (sympy.re, sympy.im)):
        whole = _value(number.args[0], bits)
        return whole.real if isinstance(number, sympy.re) else whole.imag
    value = number.evalf(digits) if isinstance(number, Polylogarithm) else settled(number, digits)
    parts = sympy.core.evalf.pure_complex(value, or_real=True)
    if parts is None or not all(part.is_finite for part in parts):
        raise NotANumber(f"{number} has no finite value")
    real, imaginary = (context.mpf(sympy.Float(part, digits)._mpf_) for part in parts)
    return context.mpc(real, imaginary) if imaginary else real


def _generator_sets(functions: tuple[Expr, ...], weight: int) -> Iterator[list[FitConstant]]:
    for level, highest in TABLE_WEIGHTS.items():
        if weight <= highest:
            yield [
                FitConstant(generator_value(name), generator_weight(name), int(generator.imaginary))
                for name, generator in GENERATORS.items()
                if level in generator.levels
            ]
    zetas = [
        FitConstant(pi, 1, 1),
        *(FitConstant(sympy.zeta(n), n, 0) for n in range(3, weight + 1, 2)),
    ]
    logarithms, angles, arguments = _suggested(functions)
    if halves := angles_in_radians(functions):
        zetas.append(FitConstant(sympy.S.One, 1, 1))
        halves = halves[: _MAX_ARGUMENTS // 2]
        sines = (abs(f(half)) for half in halves for f in (sympy.sin, sympy.cos))
        logarithms = _extended([], [FitConstant(log(z), 1, 0) for z in (2, *sines)] + logarithms)
        arguments = [sign * exp(2 * I * half) for sign in (1, -1) for half in halves]
    sets = [zetas, zetas + logarithms, zetas + logarithms + angles]
    yield from sets
    # The largest of them that leaves room for a few more.
    roomy = (s for s in reversed(sets) if _basis(s, weight, 0) and _basis(s, weight + 1, 1))
    elementary = next(roomy, zetas) if weight > 2 else sets[-1]
    for z in arguments if weight > 1 else ():
        yield (extended := _extended(elementary, _classical(z, weight)))
        if z.has(exp):
            yield _extended(extended, [FitConstant(sympy.Catalan, 2, 1)])
    if len(on_circle := [z for z in arguments if z.has(exp)]) > 1:  # one for each limit
        yield _extended(elementary, [f for z in on_circle[:2] for f in _classical(z, weight)])
    for z in on_circle if weight > 2 else ():
        yield _extended(elementary, _classical(z, weight) + _glaisher(z, weight))


def _basis(generators: Sequence[FitConstant], weight: int, parity: int) -> list[Product] | None:
    """The products of this weight and parity; None if they are too many for a quick search."""
    most = _most_products()
    chosen = (p for p in _products(generators, weight) if sum(g.parity for g in p) % 2 == parity)
    products = [tuple(g.value for g in product) for product in islice(chosen, most + 1)]
    return products if len(products) <= most else None


def _most_products() -> int:
    try:
        import flint  # noqa: F401
    except ImportError:
        return _MAX_PRODUCTS_BY_PSLQ
    return _MAX_PRODUCTS


def _products(generators: Sequence[FitConstant], weight: int) -> Iterator[tuple[FitConstant, ...]]:
    if weight == 0:
        yield ()
    for i, first in enumerate(generators):
        if first.weight <= weight:
            for rest in _products(generators[i:], weight - first.weight):
                yield (first, *rest)


def _extended(
    generators: list[FitConstant], candidates: Sequence[FitConstant]
) -> list[FitConstant]:
    """The generators, and each candidate that is no polynomial in those before it."""
    generators = list(generators)
    for new in candidates:
        products = _basis(generators, new.weight, new.parity)
        if products is None or len(generators) > 2 * _MAX_LOGARITHMS:
            break
        if relation(lambda n, f=new.value: product_value((f,), n), products, new.weight) is None:
            generators.append(new)
    return generators


def _classical(z: Expr, weight: int) -> list[FitConstant]:
    """The parts of Li(n, z) up to this weight; on the unit circle, Clausen's functions alone."""
    value, constants = _value(z, _LETTER_BITS), []
    is_on_circle = _vanishes(abs(value) - 1)
    for n in range(2, weight + 1):
        if not isinstance(function := Li(n, z), Li):
            continue
        if not value.imag:
            constants.append(FitConstant(function, n, 0))
            continue
        for parity in [1 - n % 2] if is_on_circle else [0, 1]:
            constants.append(FitConstant((sympy.re, sympy.im)[parity](function), n, parity))
    return constants


def _glaisher(z: Expr, weight: int) -> list[FitConstant]:
    """Glaisher's functions of depth 2 at a point of the unit circle, as log-sine integrals need."""
    parts = sympy.re, sympy.im
    return [
        FitConstant(parts[n % 2](Li([n - 1, 1], [z, 1])), n, n % 2) for n in range(3, weight + 1)
    ]


@lru_cache(maxsize=64)
def _suggested(
    functions: tuple[Expr, ...],
) -> tuple[list[FitConstant], list[FitConstant], list[Expr]]:
    """The constants likely to occur in the value of these functions of numbers, as three lists.

    They hold independent logarithms, independent angles, and arguments for Li.
    """
    moduli: set[Expr] = set()
    tangents: set[Expr] = set()
    turns: list[Rational] = []
    for z in islice(_differences(functions), _MAX_NUMBERS):
        moduli.update(_factors(_recognised(abs(z)) or _recognised(abs(z) ** 2)))
        if _vanishes(z.real * z.imag / abs(z) ** 2):
            continue
        turn = _recognised(z.context.arg(z) / z.context.pi)
        if turn is not None and turn.is_Rational and turn.q <= 2 * _MAX_DENOMINATOR:
            turns.append(min(2 * turn % 2, -2 * turn % 2))
        elif (slope := _recognised(min(abs(z.imag / z.real), abs(z.real / z.imag)))) is not None:
            tangents.add(slope)
    own = {f.args[0] for f in functions if isinstance(f, log)}
    moduli.update(z for z in own if not (v := _value(z, _LETTER_BITS)).imag and v > 0 and v != 1)
    # With primes and units first, log(1 + sqrt(5)) - log(2) is one logarithm.
    ordered = sorted(_shortest_first(moduli), key=lambda z: not (z.is_Integer or _is_unit(z)))
    logarithms = [FitConstant(log(z), 1, 0) for z in ordered[: 2 * _MAX_LOGARITHMS]]
    angles = [FitConstant(atan(t), 1, 1) for t in _shortest_first(tangents)[:_MAX_LOGARITHMS]]
    forms = (form for f in functions if (form := read_word(f)) and len(form.word) > 1)
    points = {y / word[-1].point for _, word, y, _ in forms if is_classical_word(word)}
    inside = {z for z in points if z.is_finite and abs(_value(z, _LETTER_BITS)) < 1 + 2**-40}
    on_circle = [exp(I * pi * turn) for turn in sorted(set(turns), key=lambda r: (r.q, r.p))]
    return (
        _extended([], logarithms)[:_MAX_LOGARITHMS],
        _extended([FitConstant(pi, 1, 1)], angles)[1:],
        on_circle[:_MAX_ARGUMENTS] + _shortest_first(inside)[:_MAX_ARGUMENTS],
    )


def _is_unit(z: Expr) -> bool:
    """Whether z is a quadratic unit a + b*sqrt(d), with positive a and b and the norm 1 or -1."""
    rational, surd = z.as_coeff_Add(rational=True)
    return rational**2 - surd**2 in (1, -1) and bool(rational > 0 and surd > 0)


def _shortest_first(numbers: set[Expr]) -> list[Expr]:
    return sorted(numbers, key=lambda z: (written_length(z), default_sort_key(z)))


def _differences(functions: Sequence[Expr]) -> Iterator[Any]:
    """Numbers whose logarithms may occur in identities for these functions, as mpmath values.

    Most are differences among 0, 1 and the letters divided by the argument.
    """
    seen = set()
    for function in functions:
        if form := read_word(function):
            end = _value(form.y, _LETTER_BITS)
            points = dict.fromkeys(_value(a.point, _LETTER_BITS) / end for a in form.word)
            numbers = [a - b for a, b in combinations([*points, 0, 1], 2) if a != 0 or b != 1]
            numbers += [1 - 1 / a for a in points if a] + [end] * (not form.word[-1].point)
        elif isinstance(function, (log, atan)):
            z = _value(function.args[0], _LETTER_BITS)
            numbers = [z if isinstance(function, log) else 1 + 1j * z]
        else:
            continue
        for z in map(product_value((), _LETTER_BITS).context.mpc, numbers):
            key = mpmath.nstr(abs(z.real), 12), mpmath.nstr(abs(z.imag), 12)
            if not _vanishes(z) and key not in seen:
                seen.add(key)
                yield z


def _vanishes(value: Any) -> bool:
    return bool(abs(value) < 2.0 ** -(_LETTER_BITS // 2))


def _recognised(value: Any) -> Expr | None:
    """The rational or quadratic number, other than 0, that a real value seems to be; or None."""
    bits = _LETTER_BITS - 2 * _HEIGHT_BITS + 16
    if not 2**-_HEIGHT_BITS < abs(value) < 2**_HEIGHT_BITS:
        return None
    for degree in (1, 2):
        c = integer_relation([int(value**k * 2**bits) for k in range(degree, -1, -1)], bits)
        if c is None or max(map(abs, c)) >> _HEIGHT_BITS:
            continue
        if degree == 1:
            return Rational(-c[1], c[0])
        centre, square = Rational(-c[1], 2 * c[0]), c[1] ** 2 - 4 * c[0] * c[2]
        side = 1 if value * centre.q > centre.p else -1
        return centre + side * sqrt(square) / (2 * abs(c[0])) if square > 0 else None
    return None


def _factors(number: Expr | None) -> list[Expr]:
    """Likely factors of a positive rational or quadratic number: primes, a unit, its primitive
    part.
    """
    if number is None:
        return []
    rational, surd = number.as_coeff_Add(rational=True)
    norm = rational**2 - surd**2
    primes = [*map(Rational, prime_factors(norm) | prime_factors(Rational(rational.q)))]
    if not surd or not rational:
        return primes
    d = int(surd.as_coeff_Mul()[1] ** 2)
    squares = ((d * b**2 + sign, b) for b in range(1, _MAX_UNIT) for sign in (-4, 4))
    units = ((isqrt(n) + b * sqrt(d)) / 2 for n, b in squares if n > 0 and isqrt(n) ** 2 == n)
    return [*primes, *islice(units, 1), number.as_content_primitive()[1]]
