from sympy_mpl.words import notation


def test_indices_and_words():
    assert notation.expand([3, 1], "ab", "0") == tuple("00ab")
    assert notation.compress("00ab00", "0") == ((3, 1), ("a", "b"), 2)
    assert [notation.trailing_run(word, "0") for word in ("", "0a", "a00", "000")] == [0, 0, 2, 3]


def test_harmonic_indices():
    assert notation.expand_harmonic([2, 0, -2, 0]) == (0, 1, 0, 0, -1, 0)
    assert notation.compress_harmonic((0, 1, 0, 0, -1, 0)) == (2, -3, 0)
    assert notation.harmonic_weight([2, 0, -2, 0]) == 6
    assert [notation.harmonic_sign(word) for word in [(0, 1), (0, -1), (1, 1)]] == [-1, 1, 1]


def test_zeta_indices():
    assert notation.zeta_word([2, 1, 1], [-1, 1, -1]) == (0, -1, -1, 1)
    assert notation.zeta_arguments((0, -1, -1, 1)) == ((2, 1, 1), (-1, 1, -1))
