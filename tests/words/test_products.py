from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import factorial, prod
from operator import add

import pytest

from sympy_mpl import TooLargeError
from sympy_mpl.words import limits
from sympy_mpl.words.products import shuffle_all, shuffle_size, stuffle_all
from sympy_mpl.words.shuffle import extract_leading, extract_trailing, shuffle
from sympy_mpl.words.stuffle import stuffle


def test_shuffle():
    assert shuffle((0, 1), (0, 1)) == {(0, 1, 0, 1): 2, (0, 0, 1, 1): 4}
    assert len(shuffle(tuple("abcd"), tuple("efg"))) == 35


def test_stuffle_multiplies_truncated_sums():
    def truncated(indices):
        runs = combinations(range(6, 0, -1), len(indices))
        return sum(prod(Fraction(1, i**m) for i, m in zip(run, indices)) for run in runs)

    terms = stuffle((2, 1), (1, 3, 1), add)
    total = sum(count * truncated(word) for word, count in terms.items())
    assert total == truncated((2, 1)) * truncated((1, 3, 1))


@pytest.mark.parametrize(("extract", "end"), [(extract_trailing, -1), (extract_leading, 0)])
def test_extraction_shuffles_back(extract, end):
    for word in product((0, 1, 2), repeat=4):
        total = Counter()
        for power, words in extract(word, 0).items():
            for rest, count in words.items():
                assert not rest or rest[end] != 0
                total.update({w: count * c for w, c in shuffle(rest, (0,) * power).items()})
        assert {w: c for w, c in total.items() if c} == {word: 1}


def test_products_of_several_words():
    assert shuffle_all([("a",)] * 3) == {tuple("aaa"): 6}
    assert stuffle_all([(1,)] * 3, add) == {(1, 1, 1): 6, (2, 1): 3, (1, 2): 3, (3,): 1}
    for words in (["ab", "cd", "e"], ["ab", "ab"], ["aa", "ab", "b"]):
        words = [tuple(word) for word in words]
        assert len(shuffle_all(words)) <= shuffle_size(words)
    assert shuffle_size([tuple("ab"), tuple("cd"), ("e",)]) == 30


def test_size_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TERMS", factorial(4))
    with pytest.raises(TooLargeError, match="35 terms"):
        shuffle(tuple("abcd"), tuple("efg"))
