import cmath

from sympy_mpl import numeric
from sympy_mpl.words.differential import differential


def test_against_a_difference_quotient():
    step = 1e-5

    def point(name, t):
        moving = {"a": 2 + 1j + t, "b": -1 + 2j * t, "c": 1j - 3 * t, "y": 0.5 + t / 2, "o": 0}
        return moving[name]

    def G(word, t):
        return complex(numeric.G([point(a, t) for a in word], point("y", t)))

    def dlog(a, b):
        after, before = (point(a, t) - point(b, t) for t in (step, -step))
        return cmath.log(after / before)

    word = ("a", "b", "c")
    change = sum(
        G(rest, 0) * (dlog(outer, a) - dlog(inner, a))
        for rest, a, outer, inner in differential(word, "o", "y")
    )
    assert abs(change / (G(word, step) - G(word, -step)) - 1) < 1e-7
