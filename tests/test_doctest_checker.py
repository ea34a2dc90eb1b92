"""The doctests ignore the order of terms, and nothing else."""

import doctest

import pytest

from tests.doctest_checker import TermOrderChecker


def accepts(want, got, flags=0):
    return TermOrderChecker().check_output(want + "\n", got + "\n", flags)


@pytest.mark.parametrize(
    ("want", "got"),
    [
        ("-log(y)**2/2 + I*pi*log(y) + pi**2/3", "pi**2/3 + I*pi*log(y) - log(y)**2/2"),
        ("G([-a + p], [-1], y)", "G([p - a], [-1], y)"),
        ("-(x + 1)**2*zeta(5) + 1", "1 - (1 + x)**2*zeta(5)"),
        ("[-x + 1, {f: (a + b, 2)}]", "[1 - x, {f: (b + a, 2)}]"),
        ("at 0:\na + b\n-c + d", "at 0:\nb + a\nd - c"),
    ],
)
def test_another_order_of_terms_passes(want, got):
    assert accepts(want, got)


@pytest.mark.parametrize(
    ("want", "got"),
    [
        ("a - b", "b - a"),
        ("-a*b + c", "c + a*b"),
        ("a - (b + c)", "a - b + c"),
        ("-x**2 + 1", "1 + (-x)**2"),
        ("2*a + 3*b", "2*b + 3*a"),
        ("a/2 + b", "b + 2/a"),
        ("a + b", "b + a + a"),
        ("a + b + O(x**2)", "b + a"),
        ("G([a, b], y) + 1", "1 + G([b, a], y)"),
        ("S(2, 3, x) + 1", "1 + S(3, 2, x)"),
        ("[a, b]", "[b, a]"),
        ("(a + b)*c", "a*c + b*c"),
        ("0.50 + x", "x + 0.5"),
        ("0.12345678901234567890123 + x", "x + 0.12345678901234567890124"),
        ("'a + b'", "'b + a'"),
        ("a + b  # to 15 digits", "b + a  # to 14 digits"),
        ("a\n-b", "-b\na"),
        ("ValueError: a pole", "ValueError: a cut"),
    ],
)
def test_any_other_difference_fails(want, got):
    assert not accepts(want, got)


def test_a_wrapped_sum_needs_the_usual_flag():
    assert accepts("a + b\n+ c", "c + b + a", doctest.NORMALIZE_WHITESPACE)
    assert not accepts("a + b\n+ c", "c + b + a")
