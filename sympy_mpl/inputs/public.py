"""The mark of a public function."""

from collections.abc import Callable
from typing import Any, TypeVar

PublicFunction = TypeVar("PublicFunction", bound=Callable[..., Any])


def public(function: PublicFunction) -> PublicFunction:
    """Let pickles name the function as ``sympy_mpl.<name>``, so that its file is free to move."""
    function.__module__ = "sympy_mpl"
    return function
