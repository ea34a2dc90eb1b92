"""Systems whose solutions are known words."""

from itertools import product

from sympy import Matrix, SparseMatrix, eye

from sympy_mpl import evalf_many


def word_system(logarithms, weight):
    """The words up to a weight, and a matrix and boundary that make each master one's integral."""
    words = [w for k in range(weight + 1) for w in product(range(len(logarithms)), repeat=k)]
    entries = {(i, words.index(w[1:])): logarithms[w[0]] for i, w in enumerate(words) if w}
    boundary = [[int(k == 0 and not w) for w in words] for k in range(weight + 1)]
    return words, SparseMatrix(len(words), len(words), entries), boundary


def by_weight(words, function):
    return [
        [(function(w) if w else 1) if len(w) == k else 0 for w in words]
        for k in range(len(words[-1]) + 1)
    ]


def mixed(random, matrix, *tables):
    """The system, and tables of its values, in a random basis."""
    change = eye(matrix.rows)
    for _ in range(2 * matrix.rows):
        i, j = random.sample(range(matrix.rows), 2)
        change[i, :] += random.choice((1, -1)) * change[j, :]
    changed = ([list(change * Matrix(row)) for row in table] for table in tables)
    return change * Matrix(matrix) * change.inv(), *changed


def assert_agree(got, want, digits=20, at=None):
    """Each weight agrees to so many digits of its largest master."""
    for ours, theirs in zip(*evalf_many([got, want], digits + 10, subs=at), strict=True):
        gaps = [abs(a - b) for a, b in zip(ours, theirs, strict=True)]
        assert max(gaps) <= 2 * max(map(abs, theirs)) / 10**digits, (ours, theirs)
