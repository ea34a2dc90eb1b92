"""The examples in the docstrings of the public names.

doctest passes over them in their own files, because their `__module__` is the package.
"""

import sympy_mpl

__test__ = {name: getattr(sympy_mpl, name) for name in sympy_mpl.__all__}
