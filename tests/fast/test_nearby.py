"""The Taylor series that serve real points before the kernels are compiled."""

import random

import numpy as np
import pytest

from sympy_mpl.fast import nearby
from tests.comparing import assert_close
from tests.fast.checks import exact_G


@pytest.mark.parametrize("words", [25, pytest.param(1000, marks=pytest.mark.slow)])
def test_each_part_on_and_off_the_cuts(words, monkeypatch):
    rng, asked = random.Random(5), []
    slow = nearby.pointwise_G
    monkeypatch.setattr(nearby, "pointwise_G", lambda *a: asked.append(a) or slow(*a))
    from_series = 0
    for _ in range(words):
        alphabet = [0, 1, -1, rng.uniform(-3, 3), 10 ** rng.uniform(-6, 6)]
        letters = rng.choices(alphabet, k=rng.randint(1, 5))
        signs = rng.choice([None, rng.choices([1, -1], k=len(letters))])
        y = rng.choice(letters) + rng.choice([1, -1]) * 10 ** rng.uniform(-7, 2)
        for _ in range(len(letters) + 2):
            asked.clear()
            got = complex(nearby.nearby_G(letters, signs or [0] * len(letters), y))
        from_series += not asked
        want = exact_G(letters, signs, y)
        if np.isfinite(want):
            assert_close([got.real, got.imag], [want.real, want.imag], 5e-15)
        else:
            assert not np.isfinite(got)
    assert from_series > words / 2


@pytest.mark.parametrize("y", [1.0, 0.0, float("nan"), float("inf"), 0.5 + 1j])
def test_other_points_are_left_to_arbitrary_precision(y):
    for _ in range(4):
        got = nearby.nearby_G([1.0, 2.0], [0, 0], y)
    assert_close(complex(got), exact_G([1, 2], None, y) if np.isfinite(y) else complex("nan"))
