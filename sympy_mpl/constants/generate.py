"""The generator of the tables of zeta values: ``python -m sympy_mpl.constants.generate``.

Multiple and alternating zeta values are solved, weight by weight, from the double shuffle
relations, Hoffman's regularised ones and the doubling relations. At fourth and sixth roots of unity
those relations are too few, so each value is fitted to the basis by an integer relation.
The generator needs python-flint.
"""

import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, product

import sympy

from ..exact.integer_relations import to_fixed_point
from ..functions.goncharov import G
from ..polys.sparse import SparsePolynomial
from ..words.lyndon import first_lyndon_factor
from ..words.notation import compress, expand
from ..words.shuffle import shuffle
from ..words.stuffle import stuffle
from .basis import GENERATORS, basis_products, generator_weight, is_imaginary
from .fitting import fit_to_basis
from .zeta_table import (
    TABLE_WEIGHTS,
    CyclotomicWord,
    GeneratorProduct,
    ShuffleValues,
    table_lines,
    table_path,
)

# Enough to find the integer relation for every word in the tables of the levels 4 and 6.
_FIT_DIGITS = 400


def convergent_words(weight: int, level: int) -> list[CyclotomicWord]:
    words = product(range(level + 1), repeat=weight)
    return [word for word in words if word[0] != level and word[-1] != 0]


def lyndon_words(weight: int, level: int) -> list[CyclotomicWord]:
    return [word for word in convergent_words(weight, level) if first_lyndon_factor(word) == word]


def derive(max_weight: int, level: int) -> dict[CyclotomicWord, SparsePolynomial]:
    """The value in the basis of every convergent Lyndon word up to the weight."""
    values: dict[CyclotomicWord, SparsePolynomial] = {}
    for weight in range(1, max_weight + 1):
        words = lyndon_words(weight, level)
        if level > 2:
            values |= {word: _fitted(word, level) for word in words}
        elif words:
            unknowns = {word: SparsePolynomial.of(1, str(word)) for word in words}
            value = ShuffleValues(level, values | unknowns)
            equations = [*_definitions(weight, level, value), *relations(weight, level, value)]
            values |= solve(words, basis_products(weight, level), equations)
    return values


def _fitted(word: CyclotomicWord, level: int) -> SparsePolynomial:
    """G(word; 1) in the basis, found from its digits by integer relations."""
    letters = [k and sympy.exp(2 * sympy.pi * sympy.I * k / level) for k in word]
    parts = G(letters, 1).evalf(_FIT_DIGITS).as_real_imag()
    bits, value = 3 * _FIT_DIGITS, SparsePolynomial()
    for imaginary, part in enumerate(parts):
        products = [p for p in basis_products(len(word), level) if is_imaginary(p) == imaginary]
        fit = fit_to_basis(to_fixed_point(part, bits), products, bits)
        if fit is None:
            raise ArithmeticError(f"the word {word} does not fit the basis of the level {level}")
        value += fit
    return value


def _definitions(weight: int, level: int, value: ShuffleValues) -> Iterator[SparsePolynomial]:
    """Vanishing polynomials that equate each basis constant of this weight with its G(word; 1)."""
    if weight == 2:
        yield value((0, level)) * -6 + SparsePolynomial.of(1, "ipi", "ipi")
    for name, (levels, indices, arguments, imaginary) in GENERATORS.items():
        if level in levels and generator_weight(name) == weight and not imaginary:
            if arguments == (sympy.S.Half,):
                # Li(n, 1/2) = -(-1)**n G(-1, 1, ..., 1; 1)
                word, sign = (1,) + (2,) * (weight - 1), -((-1) ** weight)
            else:
                exponents = [0 if x == 1 else 1 for x in arguments]
                word, sign = _word(list(zip(indices, exponents)), level), (-1) ** len(indices)
            yield value(word) * sign + SparsePolynomial.of(-1, name)


def relations(weight: int, level: int, value: ShuffleValues) -> Iterator[SparsePolynomial]:
    """The double-shuffle and doubling relations among the G(word; 1) of one weight, each equal to
    0.
    """
    if weight == 1:
        return
    combinations = []
    if level % 2 == 0:
        combinations += [_doubling(word, level) for word in convergent_words(weight, level // 2)]
    # Each product with zeta(1) diverges, but by the same term.
    one: CyclotomicWord = (level,)
    pairs = [(one, word) for word in convergent_words(weight - 1, level)]
    for short in range(1, weight // 2 + 1):
        pairs += product(lyndon_words(short, level), convergent_words(weight - short, level))
    for left, right in pairs:
        difference = Counter(shuffle(left, right))
        difference.subtract(_stuffle(left, right, level))
        combinations.append(difference)
    for combination in combinations:
        yield SparsePolynomial.combination(
            (value(word), count) for word, count in combination.items() if count
        )


def _doubling(word: CyclotomicWord, level: int) -> Mapping[CyclotomicWord, int]:
    """The doubling relation of a word of half the level, as a combination that vanishes.

    Substitute t**2 for t: dt/t doubles, and a root of unity splits into its square roots.
    """
    roots = product(*((k, k + level // 2) if k else (0,) for k in word))
    split = Counter(dict.fromkeys(roots, 2 ** word.count(0)))
    split[tuple(2 * k for k in word)] -= 1
    return split


def _stuffle(left: CyclotomicWord, right: CyclotomicWord, level: int) -> dict[CyclotomicWord, int]:
    """The stuffle product of the nested sums of two words, as words."""
    sums = []
    for word in (left, right):
        indices, letters, _ = compress(word, 0)
        sums.append(tuple(zip(indices, (k - j for j, k in zip((0, *letters), letters)))))
    terms = stuffle(sums[0], sums[1], lambda a, b: (a[0] + b[0], a[1] + b[1]))
    depth = len(sums[0]) + len(sums[1])
    words: Counter[CyclotomicWord] = Counter()
    for term, count in terms.items():
        words[_word(term, level)] += (-1) ** (depth - len(term)) * count
    return words


def _word(nested_sum: Sequence[tuple[int, int]], level: int) -> CyclotomicWord:
    """The word of the sum with these pairs (m, k), each for exp(-2 pi i k n/level) / n**m."""
    indices, exponents = zip(*nested_sum)
    return expand(indices, ((k - 1) % level + 1 for k in accumulate(exponents)), 0)


def solve(
    words: Sequence[CyclotomicWord],
    products: Sequence[GeneratorProduct],
    equations: list[SparsePolynomial],
) -> dict[CyclotomicWord, SparsePolynomial]:
    """The solution of linear equations for the words, in terms of the products.

    In the equations, a word's name is ``str(word)``.
    """
    from flint import fmpz_mat

    columns = [*((str(word),) for word in words), *products]
    matrix = fmpz_mat([[equation.numerators.get(c, 0) for c in columns] for equation in equations])
    echelon, denominator, rank = matrix.rref()
    if rank > len(words) or not all(
        any(echelon[i, j] for j in range(len(words))) for i in range(rank)
    ):
        raise ArithmeticError("the relations tie elements of the basis to each other")
    if rank < len(words):
        raise ArithmeticError(f"the relations leave {len(words) - rank} values free")
    return {
        word: SparsePolynomial.over(
            {p: -int(echelon[i, j]) for j, p in enumerate(products, len(words))}, int(denominator)
        )
        for i, word in enumerate(words)
    }


def write_table(level: int) -> None:
    header = f"# Written by: python -m sympy_mpl.constants.generate {level}"
    lines = table_lines(derive(TABLE_WEIGHTS[level], level))
    table_path(level).write_text("\n".join([header, *lines, ""]), encoding="ascii")


if __name__ == "__main__":
    for argument in sys.argv[1:] or TABLE_WEIGHTS:
        write_table(int(argument))
