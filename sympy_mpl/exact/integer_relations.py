"""Integer relations among real numbers, found from some of their bits and confirmed on the rest."""

import warnings
from collections.abc import Iterator, Sequence
from operator import mul

import mpmath
from sympy import Expr, Rational

# A chance relation of the leading bits survives these many more with a probability near 2**-32.
_CONFIRMING_BITS = 32
# LLL runs in doubles while the lattice is nearly reduced, so it gets the bits a few at a time.
_BITS_PER_REDUCTION = 200
# With more numbers, a search by PSLQ that finds nothing can take minutes.
_MOST_FOR_PSLQ = 24


def to_fixed_point(value: Expr, bits: int) -> int:
    """A Float or Rational as an integer, in units of 2**-bits."""
    exact = Rational(value) * Rational(2) ** bits
    return int(exact.p // exact.q)


def integer_relation(
    numbers: Sequence[int], bits: int, enough: int | None = None
) -> list[int] | None:
    """Short integers c with sum(c[i] * numbers[i]) = 0 and c[0] != 0, or None if none shows.

    The numbers are in units of 2**-bits and right to two units. All but the first must be linearly
    independent. Of n numbers, a relation shows if its integers have less than about bits/n bits.
    The search takes no more than `enough` bits.
    """
    searched = min(bits - max(_CONFIRMING_BITS, bits // 20), enough or bits)
    if searched <= 0:
        return None
    leading = [x >> (bits - searched) for x in numbers]
    try:
        import flint
    except ImportError:
        candidates = _by_pslq(leading, searched)
    else:
        candidates = _by_lll(leading, searched, flint.fmpz_mat)
    for c in candidates:
        if c[0] and abs(sum(map(mul, c, numbers))) <= 2 * sum(map(abs, c)):
            return c
    return None


def _by_lll(numbers: list[int], bits: int, matrix: type) -> Iterator[list[int]]:
    """The shortest vector of the lattice with rows (c, c . numbers), for more and more bits."""
    size = len(numbers)
    rows = [[int(i == j) for j in range(size)] for i in range(size)]
    step = min(_BITS_PER_REDUCTION, 4 * size)
    for unused in (*range(bits - step, 0, -step), 0):
        lattice = matrix([[*row, sum(map(mul, row, numbers)) >> unused] for row in rows])
        rows = [[*map(int, row[:-1])] for row in lattice.lll(delta=0.75).tolist()]
        yield rows[0]


def _by_pslq(numbers: list[int], bits: int) -> Iterator[list[int]]:
    """The relation that mpmath's PSLQ finds, if any."""
    if abs(numbers[0]) <= 1:
        yield [1] + [0] * (len(numbers) - 1)
    if len(numbers) < 2 or not all(numbers):
        return
    if len(numbers) > _MOST_FOR_PSLQ:
        warnings.warn(
            f"without python-flint, a search among {len(numbers) - 1} constants may take minutes "
            "or hours; 'pip install python-flint' brings that down to seconds",
            stacklevel=2,
        )
    context = mpmath.MPContext()
    context.prec = max(53, *(x.bit_length() for x in numbers))
    # With integers of `height` bits, a true relation leaves 2**(height - bits), as chance does.
    height = max(1, bits // len(numbers))
    relation = context.pslq(
        [context.ldexp(x, -bits) for x in numbers],
        tol=context.ldexp(1, height - bits),
        maxcoeff=2 << height,
        maxsteps=100 * len(numbers) * bits,
    )
    if relation is not None:
        yield [*map(int, relation)]
