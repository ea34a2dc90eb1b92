"""Seeded random expressions and random damage to text."""

import random
import re

import pytest
import sympy
from sympy import Add, Function, I, Mul, Rational, Symbol, log, pi, sqrt

from sympy_mpl import G, H, Li, ParseError, S, export, parse, zeta
from tests.formats.test_reader import MEANINGS
from tests.reference import expression

x, y = sympy.symbols("x y")
POINT = {x: Rational(3, 7) + I / 5, y: Rational(5, 3) - I / 9}


def random_expression(rng, depth):
    if depth == 0:
        return rng.choice([x, y, x, y, pi, I, Rational(rng.randint(-9, 9) or 1, rng.randint(1, 4))])
    u, v, w = (random_expression(rng, rng.randrange(depth)) for _ in range(3))
    return rng.choice(
        [
            lambda: u + v - w,
            lambda: -u * v * w,
            lambda: u / v,
            lambda: u ** rng.choice([2, -2, Rational(1, 3), Rational(-3, 2), y, -y]),
            lambda: sqrt(u) * log(v),
            lambda: sympy.exp(u) - sympy.sin(v),
            lambda: Li(3, u) * zeta([3, 1], [-1, 1]),
            lambda: Li([2, 1], [u, v]),
            lambda: G([u, 0, v], w),
            lambda: H([1, -2], u) - S(2, 2, v),
        ]
    )()


@pytest.mark.parametrize("dialect", ["python", "ginac", "mathematica", "maple", "form"])
def test_what_is_written_reads_back(dialect):
    rng, identical = random.Random(1), 0
    for _ in range(120):
        value = random_expression(rng, 3)
        if value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
            continue
        text = export(value, dialect)
        back = parse(text, dialect)
        identical += back == value
        if back != value:
            got, want = (complex(e.xreplace(POINT).evalf(20)) for e in (back, value))
            assert got == pytest.approx(want, rel=1e-14), text
    assert identical > 70


def random_arithmetic(rng, depth):
    """Text with few brackets, so that precedence decides its meaning."""
    if depth == 0:
        return rng.choice(["x", "y", "2", "3", "17", "pi", "I", "log(x)", "x**2", "(1 - y)"])
    u, v = (random_arithmetic(rng, rng.randrange(depth)) for _ in range(2))
    forms = ["{} + {}", "{}-{}", "{}*{}", "{} / {}", "-{}*-{}", "({})**2/{}", "({})**-3*({})"]
    return rng.choice([*forms, "G([{0}, {1}, {0}], y)"]).format(u, v)


def test_precedence_is_pythons():
    rng = random.Random(2)
    texts = [random_arithmetic(rng, 4) for _ in range(200)]
    # In one text, so that pieces which are remembered meet new surroundings.
    for text, got in zip(texts, parse("\n".join(texts), "python"), strict=True):
        want = expression(text)
        if got != want:
            assert sympy.simplify(got - want) == 0, text


def test_long_sums_and_products_are_in_sympys_own_form():
    rng = random.Random(3)
    factors = [x, y**2, 1 / x, pi, log(x), 1 - x, 1 / (1 + y), sqrt(y), I, sympy.zeta(3)]
    factors += [Function("f")(x), Symbol("a"), G([1, y], x), G([1, -y], x), H([1, -1], x) ** 2]
    terms = [
        [
            Rational(rng.randint(-5, 5), rng.randint(1, 3)),
            *rng.choices(factors, k=rng.randint(0, 4)),
        ]
        for _ in range(600)
    ]
    text = " + ".join("*".join(f"({factor})" for factor in term) for term in terms)
    assert parse(text).args == Add(*(Mul(*term) for term in terms)).args


PIECES = [*"()[]{},;:=+-*/^!.`'\"\\#_ \n0129exI", "(*", "*)", "->", ":=", "**", "*^", "\\[", "\x00"]
PIECES += ["oo", "zoo", "nan", "1/0", "0", "999", "G", "Li", "zeta", "exp", "Gamma", "\u0663"]
PIECES += ["&", "\n     &", "\n*", "d0", "?", "_", "end", "if (x) then", "do ", "L ", "R(", "[1-x]"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "count", [3000, pytest.param(100_000, marks=pytest.mark.slow)], ids=["quick", "long"]
)
def test_damaged_text_is_read_or_refused_with_its_place(count):
    rng = random.Random(4)
    samples = [(dialect, text) for dialect in MEANINGS for text in MEANINGS[dialect]]
    refused = 0
    for _ in range(count):
        dialect, text = rng.choice(samples)
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(text) + 1)
            insert = rng.choice(
                [rng.choice(PIECES), rng.choice(PIECES), "", rng.choice(samples)[1]]
            )
            text = text[:start] + insert + text[start + rng.randrange(3) :]
        errors = rng.choice(["raise", "raise", "skip"])
        try:
            value = parse(text, rng.choice([dialect, dialect, None]), errors=errors)
        except ParseError as error:
            place = re.match(r"line (\d+), column (\d+): \S", str(error))
            assert place, (text, error)
            assert (error.line, error.column) == (int(place[1]), int(place[2]))
            assert int(place[2]) <= len(text.split("\n")[int(place[1]) - 1]) + 1, (text, error)
            refused += 1
        else:
            assert isinstance(value, (sympy.Expr, list, dict)), text
    assert 0.3 * count < refused < 0.95 * count
