"""The examples in the docstrings of the public names.

doctest passes over them in their own files, because their `__module__` is the package.
"""

import sympy_mpl

__test__ = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (sympy_mpl, sympy_mpl.numeric)
    for name in module.__all__
}
