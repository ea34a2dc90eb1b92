import random
from itertools import product

import pytest

from sympy_mpl.polys.polytopes import facet_normals


@pytest.mark.parametrize("seed", range(12))
def test_facets_agree_with_qhull(seed):
    spatial = pytest.importorskip("scipy.spatial")
    rng, dimension = random.Random(seed), 2 + seed % 3
    polytopes = [
        [tuple(rng.randint(0, 2) for _ in range(dimension)) for _ in range(size)]
        for size in (8, 3, 2)
    ]
    hull = spatial.ConvexHull([list(map(sum, zip(*points))) for points in product(*polytopes)])

    def direction(normal):
        return tuple(round(c / max(map(abs, normal)), 9) for c in normal)

    ours = sorted(map(direction, facet_normals(polytopes, dimension)))
    assert ours == sorted({direction(-equation[:-1]) for equation in hull.equations})


def test_a_flat_sum_has_no_facets():
    assert facet_normals([[(1, 0), (0, 1)], [(2, 0), (0, 2)]], 2) is None
