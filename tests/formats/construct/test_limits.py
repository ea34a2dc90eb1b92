"""Text that would keep SymPy busy for ever is refused, or built unevaluated."""

import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
import sympy

from sympy_mpl import ParseError, TooLargeError, evalf_many, parse
from tests.reference import assert_digits

HOSTILE = [
    "9^9^9^9",
    "x^(10^9)",
    "(2*x)^999999",
    "(2^9999)^9999",
    "1.5^1e99",
    "(3 + 4*I)^(999999/2)",
    "(2^(10^5*pi))^(10^5/pi)",
    "sqrt(12)^(999999999/10^9)",
    "12^(1/1009)*12^(1/1013)*12^(-1/1019)",
    "sqrt(10^900 + I)",
    "exp(exp(exp(exp(9))))",
    "exp(x + 10^9*log(2))",
    "exp(pi*(10^9*log(2) + log(3)))",
    "sin(10^9*I)",
    "cosh(10^9)",
    "((9!)!)!",
    "Gamma[10^9]",
    "binomial(10^9, 10^8)",
    "zeta(10^6)",
    "Li(10^9, x)",
    "Li(-10^6, 0.5)",
    "H({10^9}, x)",
    "1e999999999",
    "1*^" + "9" * 5000,
    "1`999999999",
    "Float('1e9999999999', precision=53)",
    "7" * 100_001,
    "*".join(["10^9999"] * 1000),
    "+".join(f"1/(10^9999 + {k})" for k in range(20)),
    "10^60000*(10^60000*x + 1)",
    "(" * 10_000 + "1" + ")" * 10_000,
    "{" * 10_000,
    "x^" * 10_000 + "x",
    "f(" * 10_000,
    "v" + "[1]" * 10_000,
]


@pytest.mark.parametrize("text", HOSTILE, ids=lambda text: text[:30])
def test_refused_by_size(text):
    with pytest.raises(ParseError, match=r"line 1, column \d+: .* past the limit") as caught:
        parse(text)
    assert isinstance(caught.value, TooLargeError)


PRIMES = list(sympy.primerange(50))
# SymPy's constructors would think about each of these for minutes or longer.
COSTLY = [
    "re((x + y + z)^1000)",
    "sqrt(((x + y)^1000 + 1)^2)",
    "2*y*sqrt(((x + y)^1000 + 1)^2)*x^y + sqrt(((x + y)^1000 + 1)^2)*y*x^y",
    "arg(" + "*".join(f"(x{k} + y{k})" for k in range(30)) + ")",
    "im(" + "sin(" * 40 + "x" + ")" * 41,
    "Abs(" + "cos(" * 60 + "1 + I" + ")" * 61,
    "((x + y)^999 + I)^(1/(1 + z))",
    "polylog(2, (x + y + z)^500 - 1)",
    "log(cos(pi/10^120) - 1)",
    f"sign(2^(1/97) + 3^(1/89) - {sympy.Rational(str(sympy.N('2**(1/97) + 3**(1/89)', 140)))})",
    "Abs(" + " + ".join(f"sqrt({p + 1} + 2*sqrt({p})) - sqrt({p}) - 1" for p in PRIMES) + ")",
    "H([" + "1, -1, " * 400 + "0], 0.999)",
    "exp(G([" + "2, 3, " * 400 + "0], 1))",
    "polygamma(9999, 9999/2)",
    "Li(-9999, 0.5)",
    "(0.5*sqrt(2)*pi^4*x)^(1/9973)",
    "binomial(sin(1) + zeta(3)*I, 9999)",
    "atan2(tanh(exp(acos(10^250))), 0)",
    "factorial(polylog(pi, Li(2, exp(oo))))",
]


@pytest.mark.parametrize("text", COSTLY, ids=lambda text: text[:30])
def test_costly_text_is_read_with_little_work_and_no_hook(text):
    calls, precision = 0, mpmath.mp.prec

    def count(frame, event, argument):
        nonlocal calls
        calls += 1
        assert calls < 500_000
        assert sys.getprofile() is None

    def counted():
        sys.settrace(count)
        return parse(text)

    with ThreadPoolExecutor(1) as pool:
        assert isinstance(pool.submit(counted).result(), sympy.Expr)
    assert mpmath.mp.prec == precision


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("re((x + I)^300)", lambda x: mpmath.re((x + 1j) ** 300)),
        ("sqrt(4*((x + I)^300 + 1)^2)", lambda x: mpmath.sqrt(4 * ((x + 1j) ** 300 + 1) ** 2)),
        ("(-3*(x - I)^250)^(1/3)*2", lambda x: 2 * mpmath.cbrt(-3 * (x - 1j) ** 250)),
        ("sqrt((x + I)^300)^3/sqrt((x + I)^300)", lambda x: (x + 1j) ** 300),
        ("1/exp((x + I/4)^300)^2", lambda x: mpmath.exp(-2 * (x + 0.25j) ** 300)),
    ],
)
def test_what_is_built_unevaluated_keeps_its_value(text, value):
    got = evalf_many(parse(text), 25, {sympy.Symbol("x"): sympy.Rational(31, 32)})
    with mpmath.workdps(60):
        assert_digits(got, value(mpmath.mpf(31) / 32), 25)


def test_what_is_within_the_limits_is_read():
    x = sympy.Symbol("x")
    assert parse("2^100000") == 2**100000
    assert parse("x^1000000") == x**1000000
    assert parse("1000!") == sympy.factorial(1000)
    assert parse("(" * 100 + "x" + ")" * 100) == x
    assert parse("-" * 10_001 + "x") == -x


def test_a_long_sum_as_an_argument_is_read():
    text = " + ".join(f"x^{k} G[1, {k} y, x]" for k in range(1, 1500))
    total = parse(text)
    assert parse(f"Re[{text}]") == sympy.re(total, evaluate=False)
    assert parse(f"1 + 0 ({text})") == 1
    assert set(parse(f"{text} + G[1, 1]").args) == {*total.args, sympy.zoo}


def test_a_long_exponent_is_read():
    text = " + ".join(f"{k} x^{k} y" for k in range(2, 600))
    assert parse(f"Exp[{text}]") == sympy.exp(parse(text), evaluate=False)


def test_roots_that_sympy_would_factor_for_ever_keep_their_value():
    with mpmath.workdps(50):
        exponent = mpmath.mpf(123456789) / 10**9
        assert_digits(
            parse("(-9/20)^(123456789/10^9)").evalf(30), (-mpmath.mpf(9) / 20) ** exponent, 30
        )
        assert_digits(parse("sqrt(3*10^9000 + 1)").evalf(30), mpmath.sqrt(3) * 10**4500, 30)
