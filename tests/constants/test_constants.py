from itertools import permutations
from random import Random

import mpmath
import pytest
import sympy
from sympy import Add, CRootOf, I, Rational, im, log, pi, polylog, re, sqrt, symbols

from sympy_mpl import G, Li
from sympy_mpl.constants import real_part, reduce_constants
from sympy_mpl.constants.basis import GENERATORS, generator_value
from tests.comparing import assert_close

SIXTH = (1 + sqrt(3) * I) / 2
ROOTS = {2: [1, -1], 4: [1, I, -1, -I], 6: [SIXTH**k for k in range(6)]}


def random_image(rng, level):
    """The finite points of a Moebius image of 0, infinity and the roots; 0 and 1 are among them."""
    places = [(0, 1), (1, 0), *((root, 1) for root in ROOTS[level])]
    start, end, far = rng.choice(list(permutations(places, 3)))

    def ratio(z):
        return sympy.S(z[0] * start[1] - z[1] * start[0]) / (z[0] * far[1] - z[1] * far[0])

    return [sympy.expand_complex(ratio(z) / ratio(end)) for z in places if z != far]


@pytest.mark.parametrize(("level", "weight", "images"), [(2, 8, 10), (4, 5, 15), (6, 4, 25)])
def test_moebius_images_reduce_with_either_side_of_the_path(level, weight, images):
    rng = Random(level)
    generators = sympy.Tuple(*map(generator_value, GENERATORS)).atoms(sympy.Function)
    for _ in range(images):
        points = random_image(rng, level)
        for length in (2, weight - 1, weight):
            y = rng.choice([1, 1, -2, I, 1 + I])
            letters = [sympy.expand(a * y) for a in rng.choices(points, k=length)]
            function = G(letters, rng.choices([1, -1], k=length), y)
            if function is not sympy.zoo:
                reduced = reduce_constants(function, canonical=True)
                assert reduced.atoms(sympy.Function) <= generators
                assert_close(reduced.evalf(30), function.evalf(30), 1e-25)


def test_every_generator_is_real_and_left_alone():
    for value in map(generator_value, GENERATORS):
        assert reduce_constants(value, canonical=True) == value
        assert value.evalf().is_Float


def test_functional_equations_keep_the_value():
    rng = Random(1)
    points = [0, 1, 3, -2, Rational(1, 5), Rational(-3, 7), 1 + 2 * I, sqrt(2), I, Rational(1, 3)]
    for _ in range(80):
        length = rng.randint(1, 3)
        signs = rng.choices([1, -1], k=length)
        function = G(rng.choices(points, k=length), signs, rng.choice([1, 2, -1, I]))
        if function is not sympy.zoo:
            assert_close(
                reduce_constants(function, canonical=True).evalf(30), function.evalf(30), 1e-25
            )


def test_equal_constants_get_one_spelling():
    fifth = Rational(1, 5)
    spellings = [Li(2, fifth), polylog(2, fifth), -G([0, 5], 1), -G([0, 1], fifth)]
    assert {reduce_constants(f, canonical=True) for f in spellings} == {Li(2, fifth)}


@pytest.mark.parametrize("seed", range(6))
def test_logarithms_of_products_cancel_on_the_right_branch(seed):
    rng = Random(seed)
    a, b = rng.sample([1 + sqrt(2), 2 - sqrt(5), 2 * I - 1, sqrt(2) * I - 3, 1 - sqrt(3)], 2)
    m, n = rng.randint(1, 3), rng.randint(1, 3)
    total = log(sympy.expand(7 * a**m * b**n)) - m * log(a) - n * log(b) - log(7)
    reduced = reduce_constants(total)
    assert (reduced / (2 * pi * I)).is_Integer
    assert_close(reduced.evalf(30), total.evalf(30), 1e-25)


def test_logarithms_that_nearly_cancel_stay():
    total = log(sqrt(2) - 1 + Rational(1, 10**60)) + log(sqrt(2) + 1)
    assert reduce_constants(total) == total


@pytest.mark.slow
def test_real_parts_at_the_roots_of_a_cubic():
    t = symbols("t")
    roots = [CRootOf(t**3 + t + 1, k) for k in range(3)]
    total = Add(*(log(1 - 1 / r) / (3 * r**2 + 1) for r in roots))
    assert float(real_part(total)) == pytest.approx(
        mpmath.quad(lambda u: 1 / (u**3 + u + 1), [0, 1])
    )


def test_real_parts_evaluate_as_real():
    z = sqrt(2) * I + 3
    pair = I * G([0, z, 5], 1) - I * G([0, z.conjugate(), 5], 1)
    assert real_part(pair) == -2 * im(G([0, z, 5], 1))
    for number in (Li(3, z) * log(z) ** 2 * z, G([Rational(1, 5), z], 1) + 1 / Li(2, z)):
        assert float(real_part(number)) == pytest.approx(float(re(number.evalf())))
