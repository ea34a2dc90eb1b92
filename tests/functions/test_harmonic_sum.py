"""HarmonicSum: exact values, the continuation, series, products and printing."""

import pickle
import random
from fractions import Fraction

import mpmath
import pytest
import sympy
from sympy import EulerGamma, I, Rational, latex, limit, log, oo, pi, sqrt, srepr, sympify, zoo

from sympy_mpl import (
    HarmonicSum,
    TooLargeError,
    UnsupportedError,
    evalf_many,
    export,
    parse,
    polylog_integrate,
    stuffle_expand,
    zeta,
)
from tests.comparing import assert_close

N, s = sympy.symbols("N s")
WORDS = [(1,), (-1,), (3,), (-2, 1), (1, 1), (2, -1), (-1, -1), (1, -2, 1), (-1, 1, -1, 2)]


def by_definition(word, n):
    if not word:
        return 1
    sign, m = (1 if word[0] > 0 else -1), abs(word[0])
    return sum(Fraction(sign**i, i**m) * by_definition(word[1:], i) for i in range(1, n + 1))


@pytest.mark.parametrize("word", WORDS)
def test_integers(word):
    for n in (0, 1, 2, 7):
        want = Rational(by_definition(word, n))
        assert HarmonicSum(word, n) == HarmonicSum(word, n, sign=(-1) ** n) == want
        beside = HarmonicSum(word, n + I / 10**40, (-1) ** n)
        assert_close(beside.evalf(35), want, 1e-33)


@pytest.mark.parametrize(
    ("word", "point", "sign", "re", "im"),
    [
        ((-2, 1), (5 + 3 * I) / 2, 1,
         "-0.686134258581990619520589061718", "-0.0539903392594338271516479687314"),
        ((1, -2, 1), (1 + 20 * I) / 2, -1,
         "-2.36932721112769942204205850944", "-1.10570135863641946345532122670"),
        ((1, 1, -3), (-29 + 2 * I) / 4, -1,
         "-3.17532829132340286807396007685", "-17.5144389928561173132709467663"),
    ],
)  # fmt: skip
def test_reference_values(word, point, sign, re, im):
    assert tuple(map(str, HarmonicSum(word, point, sign).evalf(30).as_real_imag())) == (re, im)
    many = evalf_many(2 * HarmonicSum(word, N, sign), 30, subs={N: point})
    assert_close(many, 2 * (Rational(re) + I * Rational(im)), 1e-29)


POINTS = [
    *(Rational(1, 3), sqrt(2) + I * pi, Rational(-7, 2), -1000 + I / 3, Rational(-10**9 - 1, 2)),
    *(10**30 + I, 200 * I - 500, Rational(1, 10**50), -3 + sqrt(2) / 10**45, 10**6),
]  # fmt: skip


@pytest.mark.parametrize("point", POINTS, ids=str)
def test_each_part_against_digamma(point):
    """S(1, 1) is (S(1)**2 + S(2))/2, and S(-1) is a difference of two digammas."""
    with mpmath.workdps(160):
        z = mpmath.mpmathify(sympy.N(point, 160))

        def psi(order, x):
            if mpmath.re(x) > 0:
                return mpmath.psi(order, x)
            pole = mpmath.pi / mpmath.sinpi(x)
            return pole**2 - psi(1, 1 - x) if order else psi(0, 1 - x) - pole * mpmath.cospi(x)

        first, second = psi(0, z + 1) + mpmath.euler, mpmath.zeta(2) - psi(1, z + 1)
        beta = (psi(0, z / 2 + 1) - psi(0, (z + 1) / 2)) / 2
        wanted = {(1, 1): (first**2 + second) / 2, (-1,): -beta - mpmath.log(2)}
        for word, want in wanted.items():
            got = mpmath.mpmathify(HarmonicSum(word, point, -1).evalf(30))
            for part in mpmath.re, mpmath.im:
                assert abs(part(got) - part(want)) <= 1e-29 * abs(part(want))


@pytest.mark.slow
def test_against_nsum():
    """S(2, 1; N) is the sum over i of f(i) - f(i + N), for f(i) = S(1; i)/i**2."""
    z = mpmath.mpc(0.5, 2)
    want = mpmath.nsum(
        lambda i: mpmath.harmonic(i) / i**2 - mpmath.harmonic(i + z) / (i + z) ** 2,
        [1, mpmath.inf],
        method="e",
    )
    assert_close(complex(HarmonicSum([2, 1], 0.5 + 2j)), complex(want), 1e-10)


def test_the_recurrence_at_random_points():
    generator = random.Random(1)
    for _ in range(12):
        m, *rest = (generator.choice([-3, -2, -1, 1, 1, 2]) for _ in range(generator.randint(1, 5)))
        z = (generator.randint(-900, 300) + I * generator.randint(1, 300)) / 7
        step = HarmonicSum([m, *rest], z, -1) - HarmonicSum([m, *rest], z - 1, 1)
        term = sympy.sign(m) * HarmonicSum(rest, z, -1) / z ** abs(m)
        assert_close(*evalf_many([step, term], 30), 1e-26)


def test_many_digits():
    want = sympy.zeta(2) - sympy.zeta(2, Rational(4, 3))
    assert abs(HarmonicSum(2, Rational(1, 3)).evalf(300) - want.evalf(310)) < Rational(1, 10**299)
    with pytest.raises(TooLargeError, match="working digits"):
        HarmonicSum(2, Rational(1, 3)).evalf(10000)


def test_poles_and_finite_values_at_negative_integers():
    assert HarmonicSum(1, -1) is HarmonicSum([2, 1], -3) is HarmonicSum([-2, 1], -(10**6)) is zoo
    assert HarmonicSum([1, 1], -1) == -(pi**2) / 6
    assert HarmonicSum(1, -2.0) is HarmonicSum(1, -2, evaluate=False).evalf() is zoo


@pytest.mark.parametrize("word", WORDS[3:8])
@pytest.mark.parametrize("sign", [1, -1])
def test_integers_are_limits(word, sign):
    """This holds with the sign that is not (-1)**N too, where the value is not the finite sum."""
    for n in (-2, -1, 0, 3):
        value = HarmonicSum(word, n, sign)
        beside = HarmonicSum(word, n + Rational(1, 10**30), sign).evalf(30)
        if value is zoo:
            assert abs(beside) > 1e25
        else:
            assert not value.has(HarmonicSum)
            assert_close(value, beside)


def test_the_sign_is_asked_for():
    for attempt in (
        lambda: HarmonicSum([2, -1], Rational(5, 2)),
        lambda: HarmonicSum(-1, 2.5),
        lambda: HarmonicSum(-1, N).evalf(subs={N: I}),
        lambda: evalf_many(HarmonicSum(-1, N), subs={N: I}),
        lambda: HarmonicSum(-1, N, 2),
        lambda: HarmonicSum(-1, N, s).subs(s, I),
    ):
        with pytest.raises(ValueError, match="sign=1 or sign=-1"):
            attempt()
    assert HarmonicSum(-1, N, (-1) ** N) == HarmonicSum([-1], N) != HarmonicSum(-1, N, 1)
    assert HarmonicSum([2, 1], N, -1) == HarmonicSum([2, 1], N)
    assert HarmonicSum(-1, N, s).subs({N: 3, s: -1}) == Rational(-5, 6)


@pytest.mark.parametrize("indices", [[0], [1, 0], [1.5], [I], [10**9], [1] * 101])
def test_bad_indices(indices):
    with pytest.raises(ValueError, match=r"indices|limit"):
        HarmonicSum(indices, N)


def test_infinity():
    assert HarmonicSum([2, 1], oo) == 2 * zeta(3)
    assert HarmonicSum([-2, 1], oo) == -5 * zeta(3) / 8
    assert (HarmonicSum([1, 1], oo), HarmonicSum([1, -2], oo)) == (oo, -oo)
    assert limit(HarmonicSum(1, N) - log(N), N, oo) == EulerGamma
    assert limit(N * (HarmonicSum(2, N) - zeta(2)), N, oo) == -1


@pytest.mark.parametrize("word", WORDS)
def test_series_at_large_argument(word):
    terms = HarmonicSum(word, N).series(N, oo, 7).removeO()
    for n in (1000, 1001):
        assert_close(terms.subs(N, n), HarmonicSum(word, n), 1e-19)


def test_series_inside_an_expression():
    series = (N * HarmonicSum([-2, 1], 2 * N + 1, -1)).series(N, oo, 3).removeO()
    assert_close(series.subs(N, 10**5), 10**5 * HarmonicSum([-2, 1], 200001), 1e-18)


@pytest.mark.parametrize("centre", [0, -2, 1])
def test_series_at_an_integer(centre):
    function = HarmonicSum([-2, 1], N, 1)
    point = centre + Rational(1, 10**8)
    assert_close(
        function.series(N, centre, 2).removeO().subs(N, point), function.subs(N, point), 1e-14
    )


@pytest.mark.parametrize("word", WORDS[:8])
def test_derivative(word):
    function, point, step = HarmonicSum(word, N, -1), 1 + I, Rational(1, 10**15)
    above, below = (function.subs(N, point + h).evalf(45) for h in (step, -step))
    assert_close(function.diff(N).subs(N, point), (above - below) / (2 * step))


def test_stuffle_product():
    assert stuffle_expand(HarmonicSum(1, N) * HarmonicSum(-2, N)) == (
        HarmonicSum([1, -2], N) + HarmonicSum([-2, 1], N) - HarmonicSum(-3, N)
    )
    product = HarmonicSum([-1, 2], N, 1) ** 2 * HarmonicSum(1, N) * HarmonicSum(-2, N, -1) / N
    expanded = stuffle_expand(product)
    assert all(len(term.atoms(HarmonicSum)) == 2 for term in expanded.args)
    assert_close(evalf_many(expanded, 30, {N: 2 + I}), evalf_many(product, 30, {N: 2 + I}))


def test_printing_and_storing():
    function = HarmonicSum([-2, 1], N, -1)
    assert str(function) == "HarmonicSum([-2, 1], N, -1)"
    assert latex(function**2) == r"S_{-2,1}^{2}\left(N; -1\right)"
    assert sympy.pretty(HarmonicSum([-2, 1], N), use_unicode=True) == "S₋₂,₁(N)"
    for expr in (function, HarmonicSum(-1, N), HarmonicSum([2, 1], 3, evaluate=False)):
        assert pickle.loads(pickle.dumps(expr)) == sympify(srepr(expr)) == expr
        assert sympy.simplify(expr).doit() == expr.doit()


@pytest.mark.parametrize("dialect", ["python", "form"])
def test_exported_text_reads_back(dialect):
    sums = HarmonicSum(-1, N) * HarmonicSum([2, 1], N + 1) + HarmonicSum([-2, 1], N, sign=s)
    for expr in sums, HarmonicSum([-2, 1], Rational(5, 2), sign=-1):
        assert parse(export(expr, dialect), dialect) == expr


def test_refusals_name_the_harmonic_sum():
    for dialect in "ginac", "maple", "mathematica":
        with pytest.raises(UnsupportedError, match="harmonic sum"):
            export(HarmonicSum(2, N), dialect)
    with pytest.raises(UnsupportedError, match="harmonic sum"):
        polylog_integrate(HarmonicSum(2, N), N)
