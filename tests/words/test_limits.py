import pytest

from sympy_mpl import TooLargeError
from sympy_mpl.words.limits import MAX_TERMS, MAX_WEIGHT, check_terms, check_weight
from sympy_mpl.words.products import check_extraction, shuffle_all, stuffle_all


def test_the_limits_themselves_are_allowed():
    check_weight(MAX_WEIGHT)
    check_terms(MAX_TERMS, "a sum")
    with pytest.raises(TooLargeError, match="the weight, 1001,"):
        check_weight(MAX_WEIGHT + 1)
    with pytest.raises(TooLargeError, match="a sum would have 1000001 terms"):
        check_terms(MAX_TERMS + 1, "a sum")


def test_a_weight_too_long_to_print():
    with pytest.raises(TooLargeError, match="above 10"):
        check_weight(10**5000)


def test_large_products_are_refused_before_the_work():
    with pytest.raises(TooLargeError, match="the shuffle product"):
        shuffle_all([(letter,) for letter in range(12)])
    with pytest.raises(TooLargeError, match="the stuffle product"):
        stuffle_all([(1,)] * 30, max)
    with pytest.raises(TooLargeError, match="the removal"):
        check_extraction((*range(1, 20), *[0] * 20), 0, "the removal")
