"""Random expression trees against Arb, part by part, at tiny, huge and nearly-on-the-cut points."""

import cmath
import random
import warnings

import pytest
import sympy
from sympy import I, Rational

from sympy_mpl import Evaluator, TooLargeError, evalf_many
from tests.arb_functions import FUNCTIONS, acb, arb, arb_precision, flint  # noqa: F401

x = sympy.Symbol("x")
CONSTANTS = [1, -1, 2, -2, Rational(1, 3), I, -I, sympy.pi]
EXPONENTS = [-1, 2, 3, Rational(1, 2), Rational(1, 2), Rational(-1, 2), Rational(2, 3)]
_KERNELS = "exp log re im Abs conjugate sin cos tan cot sinh cosh tanh coth asin acos atan"
IN_KERNELS = [*_KERNELS.split(), "asinh", "acosh", "atanh"]


def random_tree(rng, depth, names):
    if depth == 0:
        return x
    inner, kind = random_tree(rng, depth - 1, names), rng.random()
    if kind < 0.55:
        return getattr(sympy, rng.choice(names))(inner)
    if kind < 0.7:
        return inner ** rng.choice(EXPONENTS)
    other = rng.choice([*CONSTANTS, *(random_tree(rng, depth // 2, names) for _ in range(4))])
    return other**inner if kind < 0.75 else other + inner if kind < 0.9 else other * inner


def random_point(rng, powers):
    def scale():
        return rng.choice([1, -1, 3, -7]) * Rational(10) ** rng.choice(powers)

    plain = rng.choice([0, 1, -1, 2, -3, Rational(1, 2), Rational(-2, 7)])
    direction = rng.choice([sympy.S.One, I, 1 + I, 2 - I])
    return rng.choice(
        [
            direction / scale(),
            direction * scale(),
            plain + direction / scale(),
            plain * I + direction / scale(),
            scale() + I * plain,
            plain + I * scale(),
            plain * direction,
        ]
    ).expand()


def by_arb(expr, point):
    if expr == x:
        return by_arb(point, None)
    if expr.is_Rational:
        return acb(flint.fmpq(expr.p, expr.q))
    if expr.is_Atom:
        return {I: acb(0, 1), sympy.pi: acb.pi(), sympy.E: acb(1).exp()}.get(expr, acb("nan"))
    first, *others = (by_arb(argument, point) for argument in expr.args)
    if expr.is_Add or expr.is_Mul:
        for other in others:
            first = first + other if expr.is_Add else first * other
        return first
    if expr.is_Pow:
        is_root = expr.exp.is_Rational and expr.exp.q == 2
        return first.sqrt() ** expr.exp.p if is_root else first ** others[0]
    return FUNCTIONS.get(type(expr).__name__, lambda *_: acb("nan"))(first, *others)


def reference(expr, point):
    """Arb's value, or None unless it has 200 digits of the modulus."""
    value = by_arb(expr, point)
    is_sharp = value.is_finite() and (value.is_zero() or value.rel_accuracy_bits() > 665)
    return value if is_sharp else None


def as_arb(part):
    sign, mantissa, exponent, _ = part._mpf_ if part else (0, 0, 0, 0)
    return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))


def check_digits(seed):
    """Whether `evalf_many` gave digits for this tree. Each one that it gives must be right."""
    rng = random.Random(seed)
    expr = random_tree(rng, rng.randint(1, 4), list(FUNCTIONS))
    point = random_point(rng, [1, 10, 20, 40, 90])
    if (truth := reference(expr, point)) is None:
        return None
    try:
        value = evalf_many(expr, 20, {x: point})
    except TooLargeError:
        return False
    if value is sympy.nan or any(number._prec < 60 for number in value.atoms(sympy.Float)):
        return False
    for part, true in zip(value.as_real_imag(), (truth.real, truth.imag)):
        allowed = abs(true) / 10**19 if part else abs(truth) / 10**99
        assert not abs(as_arb(part) - true) > allowed, (seed, expr, point, value)
    return True


def check_estimates(seed):
    """Whether an Evaluator gave each value. One must be within its estimate, or else be redone."""
    rng = random.Random(seed)
    expr = random_tree(rng, rng.randint(1, 3), IN_KERNELS)
    points = [complex(random_point(rng, [1, 8, 15, 20, 40, 200])) for _ in range(12)]
    points += [complex(sympy.pi), complex(-sympy.pi / 2), complex(1 / sympy.pi)]
    if expr.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
        return
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Evaluator computes")  # SymPy may bring in a function
        f = Evaluator(x, expr)
        (values, errors), redone = f.with_errors(points), f(points)
    for point, value, error, again in zip(points, values, errors, redone):
        truth = reference(expr, Rational(point.real) + I * Rational(point.imag))
        if truth is None or not 1e-290 < abs(truth) < 1e290:
            continue
        if error == float("inf"):
            value, error = again, 1e-11 * float(abs(truth))
        yield cmath.isfinite(value)
        allowed = 1.001 * error + 1e-300  # the estimate is itself computed in doubles
        assert not cmath.isfinite(value) or abs(truth - acb(value)) <= allowed, (seed, expr, point)


@pytest.mark.parametrize(
    "seeds",
    [range(300), *(pytest.param(range(k, k + 2000), marks=pytest.mark.slow) for k in (300, 2300))],
    ids=str,
)
def test_evalf_many(seeds):
    answers = [answer for answer in map(check_digits, seeds) if answer is not None]
    assert len(answers) > 0.7 * len(seeds)
    assert sum(answers) > 0.95 * len(answers)


@pytest.mark.parametrize(
    "seeds", [range(40), pytest.param(range(40, 1000), marks=pytest.mark.slow)], ids=str
)
def test_evaluator(seeds):
    pytest.importorskip("numpy")
    answers = [answer for seed in seeds for answer in check_estimates(seed)]
    assert len(answers) > 10 * len(seeds)
    assert sum(answers) > 0.99 * len(answers)
