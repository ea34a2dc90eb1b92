"""The stored samples of HarmonicSum and PlusDistribution still open."""

import pickle
from pathlib import Path

import sympy

from sympy_mpl import HarmonicSum, PlusDistribution

DATA = Path(__file__).parent / "data"
x, N, s = sympy.symbols("x N s")
SAMPLES = [
    *(HarmonicSum([-2, 1], N), HarmonicSum([1, -3], N + 1, -1), HarmonicSum(-1, N, s)),
    *(HarmonicSum([2, 1], 3, evaluate=False), PlusDistribution(2, x)),
]


def test_pickle():
    assert pickle.loads((DATA / "harmonic-sums.pickle").read_bytes()) == SAMPLES


def test_srepr():
    lines = (DATA / "harmonic-sums-srepr.txt").read_text().splitlines()
    assert list(map(sympy.sympify, lines)) == SAMPLES
