"""Series and limits of one function.

Read in this order. `expansion` answers SymPy's calls: it writes the variable in terms of a small
positive T, and `coefficients` expands in T. That integrates the function's total differential, for
which `germs` gives the leading behaviour of each letter and `limiting` the constants of
integration. `classical`, `sommerfeld` and `powers` serve the classical Li where it is no iterated
integral. `sympy_limits` holds all that exists only to keep SymPy's ``limit`` right.
"""
