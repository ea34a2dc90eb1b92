"""Sign changes of polynomials that are built from their roots."""

from functools import reduce

import mpmath

from sympy_mpl.polys.dense import dense_product, sign_changes


def test_clustered_and_tiny_roots_are_found_and_others_left_out():
    mp = mpmath.MPContext()
    mp.dps = 200
    roots = [mp.mpf(10) ** -40, mp.mpf(1) / 3, mp.mpf(1) / 3 + mp.mpf(10) ** -30]
    factors = [*([-t, 1] for t in (*roots, -1, 2)), [1, 0, 1]]
    found = sign_changes(mp, reduce(dense_product, factors), mp.zero, mp.one)
    assert len(found) == len(roots)
    assert all(abs(t / root - 1) < 1e-150 for t, root in zip(found, roots))
