import pytest

from sympy_mpl.words.divergence import is_divergent_at_end


def diverges(word, y):
    """A string stands for a symbol."""

    def equal(a, b):
        return a == b or (None if str in (type(a), type(b)) else False)

    return is_divergent_at_end(
        word, lambda a: a != 0 and equal(a, y), lambda a: equal(a, 0), lambda: equal(y, 1)
    )


@pytest.mark.parametrize(
    ("word", "y", "expected"),
    [
        ((), 1, False),
        ((1,), 1, True),
        ((2, 1), 1, False),
        ((1, 0), 1, False),
        ((1, 0, 0), 1, False),
        ((1, 0, 2), 1, True),
        ((-1, 0), -1, True),
        (("a",), 1, None),
        (("a", 0), 1, False),
        ((1, "a"), 1, None),
        ((1, "a", 2), 1, True),
        ((2, "a"), 2, True),
        (("y", 0), "y", None),
    ],
)
def test_divergence_at_the_end(word, y, expected):
    assert diverges(word, y) is expected
