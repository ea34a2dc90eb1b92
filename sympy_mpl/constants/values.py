"""One constant G(word; 1) in its simplest notation."""

import sympy
from sympy import Expr, Rational, pi

from ..exact.positions import is_on_path
from ..exact.signs import sign_of_part
from ..exact.values import exact_value
from ..exact.zero import is_zero
from ..functions.li import Li
from ..functions.sides import letter_on_side, side_of
from ..functions.signed_words import ONE, ZERO, Letter, SignedWord, write_word
from ..functions.zeta import zeta_of_word
from ..polys.field import factored
from .basis import written_value
from .cyclotomic import Chart, find_chart, tabulated_value
from .logarithms import logarithm


def _side(letter: Letter) -> int:
    return int(side_of(letter, sympy.S.One))


def grows_in_basis(word: SignedWord, chart: Chart) -> bool:
    """Whether G(word; 1) has rational letters, but needs the table of sixth roots of unity.

    That table's basis makes about ten terms of one real constant such as Li(3, 2/3).

    That happens where the letters are rational but need the sixth roots of unity.
    """
    return chart.level == 6 and all(a.point.is_Rational for a in word)


def convergent_constant(word: SignedWord, canonical: bool = False) -> Expr:
    """G(word; 1) as a sum of products. With `canonical`, in the basis wherever a table has it."""
    first, last = word[0], word[-1]
    points = [a.point for a in word]
    chart = find_chart(points, len(word))
    if chart is not None and (canonical or not grows_in_basis(word, chart)):
        return written_value(tabulated_value(word, chart))
    if len(word) == 1:
        return logarithm(factored(1 - 1 / first.point), _side(first))
    if set(points) <= {-1, 0, 1}:
        return zeta_of_word(map(int, points))
    if set(points) <= {0, 1, 2}:
        return (-1) ** len(word) * zeta_of_word(1 - int(a) for a in reversed(points))
    if set(word[:-1]) == {ZERO}:
        z = factored(1 / last.point)
        if _side(last) == 1 or z.is_Rational:
            return -_classical(len(word), z, -_side(last))
    if set(word[1:]) == {ONE} and first.point.is_number:
        on_path = is_on_path(first.point)
        mirror = letter_on_side(factored(1 - first.point), -_side(first) if on_path else 1)
        reflected = (ZERO,) * (len(word) - 1) + (mirror,)
        return (-1) ** len(word) * convergent_constant(reflected, canonical)
    if len(word) == 2 and (short := _as_dilogarithms(first.point, last.point)) is not None:
        return short
    return write_word(tuple(letter_on_side(a.point, _side(a)) for a in word), sympy.S.One)


def _as_dilogarithms(a: Expr, b: Expr) -> Expr | None:
    """G(a, b; 1) for letters off the path, where its dilogarithms have a unique form."""
    if a == b or any(exact_value(c) is None or (c.is_Rational and 0 <= c <= 1) for c in (a, b)):
        return None
    start, stop = factored(b / (b - a)), factored((b - 1) / (b - a))
    if not all(u.is_Rational or find_chart([u], 2) for u in (start, stop)):
        return None
    log_a, log_b = (logarithm(factored(1 - 1 / c)) for c in (a, b))
    # Either u or 1 - u stays off the cut on its way; the second belongs to G(b, a; 1).
    (p, q), (r, s) = start.as_real_imag(), stop.as_real_imag()
    if q * s <= 0 and (p if q == s else (p * s - r * q) / (s - q)) > 1:
        return sympy.expand(log_a * log_b - _as_dilogarithms(b, a), log=False)
    rest = sympy.expand(log_b * logarithm(factored(1 - stop)), log=False)
    return _classical(2, stop, -1) - _classical(2, start, -1) + rest


def _classical(n: int, z: Expr, side: int) -> Expr:
    """Li(n, z + side * i0), moved by its functional equations to a standard argument."""
    if not z.is_Rational and find_chart([z], n):
        return -convergent_constant((ZERO,) * (n - 1) + (letter_on_side(factored(1 / z), -side),))
    on_circle = z.is_number and is_zero(z * sympy.conjugate(z) - 1)
    if on_circle and n % 2 and (trace := factored(z + 1 / z)) in (-1, 0, 1):
        # At a third, fourth or sixth root of unity, the distribution relations give the real part.
        two, three = (Rational(p) ** (1 - n) - 1 for p in (2, 3))
        share = {-1: three / 2, 0: two / 2**n, 1: two * three / 2}[int(trace)]
        return share * sympy.zeta(n) + _inversion(n, z, side) / 2
    if (z.is_Rational and abs(z) > 1) or (on_circle and sign_of_part(z, True) < 0):
        return _inversion(n, z, side) - (-1) ** n * _classical(n, factored(1 / z), -1)
    if n == 2 and z.is_Rational and not 0 < z <= sympy.S.Half:
        if z < 0:
            other, rest = z / (z - 1), -(logarithm(1 - z) ** 2) / 2
        else:
            other, rest = 1 - z, pi**2 / 6 - logarithm(z) * logarithm(1 - z)
        return sympy.expand(rest, log=False) - _classical(2, other, -1)
    return Li(n, z)


def inversion_coefficient(s: Expr | int, k: int) -> Expr:
    """The coefficient of log(-z)**(s - 2k) in Li(s, z) + cos(pi s) Li(s, 1/z).

    For a whole s the sum over k ends, and is the inversion formula. Otherwise it is asymptotic.
    """
    return -2 * sympy.dirichlet_eta(2 * k) / sympy.gamma(s + 1 - 2 * k)


def _inversion(n: int, z: Expr, side: int) -> Expr:
    """Li(n, z) + (-1)**n Li(n, 1/z), as a polynomial in log(-z)."""
    log = logarithm(-z, -side)
    terms = (inversion_coefficient(n, k) * log ** (n - 2 * k) for k in range(n // 2 + 1))
    return sympy.expand(sympy.Add(*terms), log=False)
