import random

import pytest
import sympy
from sympy import CRootOf, I, Rational, sqrt, symbols

from sympy_mpl import DivergenceError, TooLargeError, evalf_many
from sympy_mpl.polys import field as module
from sympy_mpl.polys import rings

z, x, y = VARIABLES = symbols("z x y")


@pytest.fixture(params=["installed", "sparse"])
def field(request, monkeypatch):
    if request.param == "sparse":
        if rings.rational is not sympy.QQ.dtype:
            pytest.skip("SymPy does not use the installed python-flint")
        monkeypatch.setattr(module, "Ring", rings.SparseRing)
    return module.Field(VARIABLES, 2)


def random_fraction(rng):
    def polynomial():
        terms = rng.sample([1, x, y, z, x * y, y**2, x * z], rng.randint(1, 4))
        return sum(Rational(rng.choice([-3, -1, 1, 2]), rng.randint(1, 2)) * t for t in terms)

    return (polynomial() * polynomial() ** rng.randint(0, 2)).expand() / polynomial()


def factors_up_to_sign(product):
    powers = (part.as_base_exp() for part in sympy.Mul.make_args(product) if not part.is_number)
    return {(frozenset({base, -base}), n) for base, n in powers}


def test_arithmetic_and_written_forms_are_those_of_sympy(field):
    rng = random.Random(1)
    for _ in range(8):
        p, q = random_fraction(rng), random_fraction(rng)
        u, v = field.value(p), field.value(q)
        for value, expr in ((u - v, p - q), (u / v, p / q)):
            assert sympy.cancel(value.expr - expr) == 0
            assert factors_up_to_sign(value.expr) == factors_up_to_sign(sympy.factor(expr))
        assert (u + v) * v**2 is field.value(p * q**2 + q**3)


def test_a_zero_denominator_is_a_divergence(field):
    with pytest.raises(DivergenceError, match="denominator is zero"):
        field.value(1 / ((x + 1) ** 2 - x**2 - 2 * x - 1))


@pytest.mark.parametrize("divisor", [1, x])
def test_a_product_of_many_sums_is_refused(monkeypatch, divisor):
    monkeypatch.setattr("sympy_mpl.words.limits.MAX_TERMS", 1000)
    many = symbols("a:40")
    with pytest.raises(TooLargeError, match="a product of polynomials"):
        module.Field([x, *many]).value(sympy.Mul(*(1 + a for a in many)) / divisor)


def test_taylor_coefficients(field):
    polynomial, point = (x**3 * y - 2 * x + z) / (1 + y), z / (y - 2)
    series = field.taylor(field.value(polynomial), x, field.value(point), 5)
    total = sum(c.expr * (x - point) ** k for k, c in enumerate(series))
    assert sympy.cancel(total - polynomial) == 0


def test_a_letter_that_is_rational_in_disguise_is_the_rational_one(field):
    plain = field.canonical(field.value(2 * x))
    assert field.canonical(field.value(2 * x * (sqrt(3 + 2 * sqrt(2)) - sqrt(2)))) is plain


def test_algebraic_numbers_leave_the_denominators(field):
    root, nested = CRootOf(x**3 + x + 1, 0), sqrt(1 + 2 * I)
    for number in (root**5 / (3 * root**2 + 1) ** 2, sqrt(2) / (nested + 3) + 1 / nested):
        form = field.value(number).expr
        assert all(power.exp > 0 for power in form.atoms(sympy.Pow))
        want, got = evalf_many([number, form])
        assert complex(got) == pytest.approx(complex(want), rel=1e-13)


IRRATIONALS = [
    I,
    sqrt(6),
    sympy.root(12, 3),
    sympy.root(2, 4),
    sympy.root(-2, 3),
    sqrt(1 + 2 * I),
    sqrt(3 + 2 * sqrt(2)),
    sqrt(y),
    sqrt(4 * y + 4),
    sqrt(y + 1),
    sqrt(-y - 1),
    sqrt((y - 1) / (y + 2)),
    sympy.root(y, 3) ** -2,
    sympy.exp(2 * I * sympy.pi / 3),
    sympy.exp(I * sympy.pi / 5),
    sympy.exp(y / 2 - 1),
    sympy.exp(y / 3),
    2**y,
    sympy.pi,
    CRootOf(x**3 - x - 1, 0),
]


@pytest.mark.parametrize("seed", range(10))
def test_arithmetic_with_irrationals_keeps_the_value(field, seed):
    rng = random.Random(seed)
    a, b = IRRATIONALS[2 * seed : 2 * seed + 2]
    c = rng.choice(IRRATIONALS)
    p, q = (a + 2 * b) / (3 + c) + x * a**2, (x - b) / (a - 5) ** 2
    u, v = field.value(p), field.value(q)
    pairs = [(u * v, p * q), (u / v - v, p / q - q), (u**-2, p**-2)]
    for at in (Rational(7, 3), Rational(-7, 3), Rational(1, 3), I - 2):
        for got, want in pairs:
            values = [complex(e.evalf(20, subs={x: 11, y: at})) for e in (got.expr, want)]
            assert values[0] == pytest.approx(values[1], rel=1e-13)


def test_equal_algebraic_numbers_are_one_object(field):
    assert field.value(1 / (sqrt(2) + sqrt(3))) is field.value(sqrt(3) - sqrt(2))
    assert field.value(sympy.exp(I * sympy.pi / 3)) is field.value((1 + sqrt(3) * I) / 2)
    assert field.value(sympy.root(2, 4)) ** 2 is field.value(sqrt(2))


def test_a_factor_cancels_by_the_equation_of_its_root(field):
    assert field.value((x**2 - y) / (x - sqrt(y))) is field.value(x + sqrt(y))


def test_a_written_form_has_no_pole_of_a_conjugate(field):
    assert field.value((3 + sqrt(y)) / (1 + sqrt(y)) ** 2 + 1).expr.subs(y, 1) == 2


def test_a_sum_whose_conjugate_is_zero_has_an_inverse(field):
    for total in (sqrt(3 + 2 * sqrt(2)) + 1 + sqrt(2), sympy.cos(1) + sqrt(1 - sympy.sin(1) ** 2)):
        assert float(field.value(1 / total).expr) == pytest.approx(1 / float(total), rel=1e-14)
