"""Sizes past which text is refused. The manual lists them, in ``docs/dialects.rst``.

They are round numbers, far beyond published results, that keep a short text from taking unbounded
time or memory.
"""

# Several times the largest result files that were tried, which have 22 MB.
MAX_CHARACTERS = 100_000_000
# A level takes several of the 1000 stack frames that Python allows by default.
MAX_NESTING = 100
# Of a number, typed or computed. Reducing a fraction takes time quadratic in its length.
MAX_NUMBER_DIGITS = 100_000
# The same in bits: log2(10) is 3.322.
MAX_BITS = MAX_NUMBER_DIGITS * 3322 // 1000
# Of any power. The digits of a power of a number are limited above; this holds for symbols too.
MAX_EXPONENT = 1_000_000
# Of a number under a root, which SymPy tries to factor.
MAX_ROOT_DIGITS = 300
# Of the argument of a factorial, a gamma or a zeta function, which SymPy works out exactly.
# 10,000! has 35,660 digits.
MAX_ORDER = 10_000
# Of all the sparse arrays of a text, written out: fifty matrices of 1000 rows, or 400 MB.
MAX_ARRAY_ENTRIES = 50_000_000
# Of the letters plus and minus in one HPL, each of which doubles the number of terms.
MAX_COMBINED_LETTERS = 12
# Names that are defined by one another can double in length with each line. Substituting them may
# add MAX_GROWTH characters to a statement, and GROWTH_PER_CHARACTER times the length of the text.
MAX_GROWTH = 1_000_000
GROWTH_PER_CHARACTER = 10
