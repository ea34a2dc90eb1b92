"""Makes pytest compare the output of doctests by ``tests/doctest_checker.py``."""

import doctest

from tests.doctest_checker import TermOrderChecker

# pytest has no option for this. It derives its own checker from this name when it first needs one.
doctest.OutputChecker = TermOrderChecker
