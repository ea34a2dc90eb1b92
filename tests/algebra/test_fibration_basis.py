import itertools
import random
import tracemalloc

import pytest
import sympy
from sympy import I, Matrix, Rational, exp, log, pi, polylog, sqrt, symbols

from sympy_mpl import G, H, Li, S, evalf_many, fibration_basis, zeta
from sympy_mpl.fibration.engine import words_in

x, y, z, a = symbols("x y z a")
half = Rational(1, 2)
SMALL = {x: Rational(1, 10**11), y: Rational(1, 997), z: Rational(1, 17)}


def check(expr, variables, point=SMALL):
    result = fibration_basis(expr, variables)
    for function in result.atoms(G):
        letters, argument = function.args[0], function.args[-1]
        earlier = variables[: variables.index(argument) + 1] if argument in variables else variables
        assert letters.free_symbols.isdisjoint(earlier)
        assert argument in variables or argument.free_symbols.isdisjoint(variables)
    want, got = evalf_many([expr, result], 30, subs=point)
    assert abs(got - want) <= abs(want) / 10**27, (expr, result)
    return result


def random_function(rng, pool, weight):
    while True:
        letters, argument = rng.choices([0, *pool], k=weight), rng.choice(pool)
        signs = rng.choices([1, -1], k=weight) if rng.random() < 0.5 else None
        neighbours = zip(letters, letters[1:], signs or [], (signs or [])[1:])
        if letters[0] != argument and not any(p == q and s != t for p, q, s, t in neighbours):
            return G(letters, signs, argument) if signs else G(letters, argument)


POOLS = {
    "harmonic": ([x], [1, -1, x, -x, 1 / x, 1 - x, 1 + x, (1 - x) / (1 + x)]),
    "on the path": ([x], [1, 2, 3, half, x, 2 * x, 1 + x, 1 - x, 2 - x, 1 / x, 2 / x, x**2]),
    "complex": ([x], [1, 2, I, x, I * x, -I * x, 1 + I * x, 1 - I * x, x + I * x**2, -x]),
    "algebraic": ([x], [1, sqrt(2), x**2 + x, sqrt(2) * x, exp(2 * pi * I / 3), 2 + x**2]),
    "two variables": ([x, y], [1, -1, x, y, -y, x * y, x + y, 1 - x, 1 - y, 1 + y]),
    "ratios": ([x, y], [1, x / y, 2, y, 1 / y, y - x, 1 - x]),
    "three variables": ([x, y, z], [1, x, y, z, -z, x + y, z - y]),
}


@pytest.mark.parametrize("name", POOLS)
@pytest.mark.parametrize("count", [8, pytest.param(150, marks=pytest.mark.slow)])
def test_random_functions_keep_their_values(name, count):
    rng = random.Random(f"{name} {count}")
    variables, pool = POOLS[name]
    for _ in range(count):
        check(random_function(rng, pool, rng.randint(1, 3)), variables)


@pytest.mark.parametrize(
    "expr",
    [
        log(-x),
        log(x - 1),
        log(-1 - I * x),
        log(-1 + I * x**2),
        log((1 + I) * x / 6),
        log(sqrt(x)),
        Li(6, 1 / x),
        Li(5, 2 + I * x),
        Li(5, 2 - I * x),
        polylog(3, (1 + x) / (1 - x)) + polylog(-1, x),
        S(2, 3, 1 - 1 / x),
        H([2, -1, 0, 1], (1 - x) / (1 + x)),
        H([1, 0, -1, 0], -1 / x),
        Li([2, 1], [x, 1 / x]),
        Li([1, 2], [1 + x, 1 - x]),
        log(1 + x + x**3),
        G([half + I * x, half - I * x], 1),
        G([half + x, half, 0], [1, -1, 1], 1),
        G([x + I * x**2, x - 2 * I * x**2, 0], 1),
        G([1 - x + I * x**2, 1 - x - I * x**2], 1),
        G([1, 2 + x, 1], [1, 1, -1], 3),
        G([-1, -2], [1, -1], -3 + x),
        G([I, 2 * I], [-1, 1], I * (3 + x)),
        G([1, 0], 1 - x) ** 2 * log(x) / (1 - x),
        1 / log(1 - x) + exp(Li(2, 1 - x)),
    ],
    ids=str,
)
def test_cuts_pinches_and_notations(expr):
    check(expr, [x], {x: Rational(1, 1000)})


def five_term(u, v):
    dilogarithms = Li(2, u / (1 - v)) + Li(2, v / (1 - u)) - Li(2, u * v / ((1 - u) * (1 - v)))
    return dilogarithms - Li(2, u) - Li(2, v) - log(1 - u) * log(1 - v)


def rogers(u):
    return polylog(2, u) + log(u) * log(1 - u) / 2


IDENTITIES = [
    five_term(x, y),
    five_term(x * y, -y),
    sum(map(rogers, (x, y, 1 - x * y, (1 - x) / (1 - x * y), (1 - y) / (1 - x * y)))) - pi**2 / 2,
    Li(3, x)
    + Li(3, 1 - x)
    + Li(3, 1 - 1 / x)
    - (zeta(3) + log(x) ** 3 / 6 + pi**2 * log(x) / 6 - log(x) ** 2 * log(1 - x) / 2),
    Li(4, -x) + Li(4, -1 / x) + 7 * pi**4 / 360 + pi**2 * log(x) ** 2 / 12 + log(x) ** 4 / 24,
    Li(2, (1 - x) / 2) + Li(2, (1 + x) / 2) + log((1 - x) / 2) * log((1 + x) / 2) - pi**2 / 6,
    Li(2, 2 - x) + Li(2, x - 1) + log(2 - x) * log(x - 1) - pi**2 / 6,
    Li(2, x) * Li(1, y) - Li([2, 1], [x, y]) - Li([1, 2], [y, x]) - Li(3, x * y),
    Li(2, -2 - x) + Li(2, -1 / (2 + x)) + pi**2 / 6 + log(2 + x) ** 2 / 2,
    Li(2, 3 + x) + Li(2, -2 - x) - pi**2 / 6 + log(3 + x) * log(-2 - x),
    Li(3, -(x**2)) - 4 * Li(3, I * x) - 4 * Li(3, -I * x),
    log(6 * x) / (1 - y) - log(2) * (1 + y) / (1 - y**2) - log(3 * x) / (1 - y),
]


@pytest.mark.parametrize("identity", IDENTITIES, ids=str)
@pytest.mark.parametrize("variables", [[x, y], [y, x]], ids=str)
def test_identities_reduce_to_zero(identity, variables):
    assert fibration_basis(identity, variables) == 0


@pytest.mark.parametrize("n", [2, 3, 4])
def test_classical_constants_keep_their_values(n):
    for point in (Rational(1, 3), Rational(-2, 3), Rational(5, 4), -4, I, exp(2 * pi * I / 3)):
        for sign in (1, -1):
            check(G([0] * (n - 1) + [point], [sign] * n, 1), [x])
            check(G([point] + [1] * (n - 1), [sign] * n, 1), [x])


def test_the_result_is_a_fixed_point():
    result = check(Li([2, 1], [1 - x, y / (1 - x)]), [x, y])
    assert fibration_basis(result, [x, y]) == result


@pytest.mark.parametrize("value", [Rational(1, 3), 3, -3, 2 + I, half - I])
@pytest.mark.parametrize(
    "expr",
    [Li(3, a / x), Li(2, a + x), log(a * x), G([a, x], 1), G([x, a * x], 1), Li(2, x**2 + a)],
    ids=str,
)
def test_a_parameter_may_take_any_value(expr, value):
    check(expr, [x], {x: Rational(1, 1000), a: value})


def test_a_side_that_depends_on_a_parameter_is_refused():
    for expr in (log(a * x - 1), G([1], [-1], a + x), Li(2, 2 + I * x * symbols("r", real=True))):
        with pytest.raises(ValueError, match="cannot decide .* side"):
            fibration_basis(expr, [x])
    with pytest.raises(ValueError, match="cannot decide whether .* pinch"):
        fibration_basis(G([a + I * x, a - I * x], 1), [x])
    p = symbols("p", positive=True)
    check(Li(2, 2 + I * x * p), [x], {x: Rational(1, 100), p: 3})


def test_the_polynomial_that_is_not_linear_is_named():
    with pytest.raises(ValueError, match=r"not linearly reducible.*x\*\*2 \+ y "):
        fibration_basis(Li(2, x**2 + y), [x, y])
    check(Li(2, x**2 + y), [y, x], {y: SMALL[x], x: SMALL[y]})
    check(log(x**2 + y**2) + log(x**3 - 2 * y**3), [x, y])


@pytest.mark.parametrize(
    ("expr", "variables", "error", "message"),
    [
        (Li(2, sqrt(x)), [x], ValueError, "not rational in x"),
        (Li(a, x), [x], ValueError, "whole indices"),
        (G([x, x], [1, -1], 1), [x], ValueError, "divergent"),
        (G([x * (1 + x), 1], x + x**2), [x], ValueError, "divergent"),
        (Li(2, (1 + x) ** 10**6), [x], ValueError, "degree"),
        (Li(500, 1 - x), [x], ValueError, "weight"),
        (log(x) ** 10**6, [x], ValueError, "weight"),
        (log(x), [x, x], ValueError, "different variables"),
        (log(x), [], ValueError, "different variables"),
        (log(x), [2 * x], TypeError, "Symbol"),
        ("log(x)", [x], TypeError, "str"),
    ],
)
def test_bad_input(expr, variables, error, message):
    with pytest.raises(error, match=message):
        fibration_basis(expr, variables)


def test_containers_floats_and_other_functions():
    assert fibration_basis(Matrix([log(1 - x), 2]), x) == Matrix([G([1], x), 2])
    assert fibration_basis([Li(2, 0.25 * x)], [x]) == [-G([0, 4], x)]
    assert fibration_basis(sympy.sin(x) * Li(2, a) * log(1 - x), [x]) == (
        sympy.sin(x) * Li(2, a) * G([1], x)
    )


def test_words_in_gives_the_coefficient_of_each_word():
    assert words_in(Li(2, 1 / x), x) == {(): pi**2 / 3, (0,): I * pi, (0, 0): -1, (0, 1): 1}


def test_constants_of_weight_two_keep_their_values():
    letters = [-2, -1, 2, 3, sympy.I, -sympy.I, 1 + sympy.I, 1 - sympy.I, (1 - sympy.I) / 2]
    for word in itertools.permutations(letters, 2):
        reduced = fibration_basis(G(word, 1), x)
        assert complex(reduced) == pytest.approx(complex(G(word, 1)), rel=1e-13), word
    assert not fibration_basis(G([-2, 3], 1), x).has(G)


def test_a_tiny_imaginary_part_picks_the_side():
    z = 2 + sympy.I * sympy.sqrt(2) / 10**500
    value = fibration_basis(log(1 - z - x), x).subs(x, 0)
    assert complex(value) == pytest.approx(-3.141592653589793j, rel=1e-14)


def test_a_negative_variable_is_mirrored():
    n = symbols("n", negative=True)
    assert fibration_basis(Li(2, 1 / n), [n]) == -(log(-n) ** 2) / 2 + G([0, -1], -n) - pi**2 / 6
    assert fibration_basis(log(n * y), [y, n]) == log(y) + log(-n) + I * pi


def test_logarithms_of_parameters_have_the_form_of_the_constants():
    p, q = symbols("p q", positive=True)
    assert fibration_basis(log(6 * p * q * x) - log(6 * p * q) - log(x), [x]) == 0
    assert fibration_basis(log(x + x / p) - log(1 + 1 / p) - log(x), [x]) == 0
    for kept in (log((a + p + q) ** 150 + 1), log(a + sympy.oo), log(a * (a + 1) - a**2 - a)):
        assert fibration_basis(kept, [x]) == kept


@pytest.mark.parametrize("c", [a, symbols("r", real=True)], ids=str)
def test_the_side_of_approach_is_known_for_every_real_value(c):
    for expr, value in itertools.product([log(c - I * x), Li(2, c + I * x)], [3, -2, half]):
        check(expr, [x], {x: Rational(1, 1000), c: value})


@pytest.mark.parametrize("n", [3, 5])
@pytest.mark.parametrize("sixths", [2, 3, 4, -2, -3, -4])
def test_odd_weights_at_small_roots_of_unity_are_zeta_values(n, sixths):
    root = sympy.expand_complex(exp(I * pi * sixths / 6))
    assert not check(Li(n, root), [x]).has(Li, G)


def test_an_oversize_product_is_refused_before_it_is_built():
    first, second = list(range(2, 14)), list(range(14, 26))
    tracemalloc.start()
    try:
        for argument in (x, 1 - x):
            with pytest.raises(ValueError, match="terms; the limit is"):
                fibration_basis(G(first, argument) * G(second, argument), [x])
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


def test_a_polynomial_that_cancels_in_a_sum_does_no_harm():
    u = x**2 + y
    assert fibration_basis(log(u * (1 + x)) - log(u), [x, y]) == G([-1], x)
    assert fibration_basis(Li(2, u) + Li(2, 1 - u) + log(u) * log(1 - u), [x, y]) == pi**2 / 6


def test_many_different_denominators():
    fractions = sum(1 / (k + x) for k in range(1, 15))
    check(fractions * Li(2, 1 - x), [x])
    assert fibration_basis(fractions * log(x) - sympy.together(fractions) * log(x), [x]) == 0


def test_coefficients_that_cannot_be_factored_are_carried():
    u, v = symbols("u v", commutative=False)
    result = fibration_basis(u * v * log(1 - x) + v * u * Li(2, 1 - x), [x])
    assert result.expand() == u * v * G([1], x) - v * u * G([1, 0], x) + v * u * pi**2 / 6
    assert fibration_basis((1 + x) ** 10**6 * log(1 - x), [x]) == (1 + x) ** 10**6 * G([1], x)
