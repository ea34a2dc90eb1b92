import pytest

from sympy_mpl import numeric
from sympy_mpl.words.hoelder import convolve


@pytest.mark.parametrize("word", [(0, 1), (2, -1, 0), (1j, 0, 1 + 1j, -2)])
@pytest.mark.parametrize("split", [0.5, 0.25])
def test_the_convolution_keeps_the_value(word, split):
    value = convolve(
        word,
        lambda a: 1 - a,
        lambda inner: numeric.G(inner, split),
        lambda outer: numeric.G(outer, 1 - split),
    )
    assert abs(value - numeric.G(word, 1)) < 1e-14
