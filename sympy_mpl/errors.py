"""The exception types. Each is a ``ValueError``, as is the error for a malformed argument."""


class DivergenceError(ValueError):
    """The function, integral or sum is infinite."""

    __module__ = "sympy_mpl"


class UnsupportedError(ValueError):
    """The input is outside the class that a function handles, or is not linearly reducible."""

    __module__ = "sympy_mpl"


class UndecidableError(ValueError):
    """The answer depends on a sign, a side of a cut or an equality that could not be decided."""

    __module__ = "sympy_mpl"


class TooLargeError(ValueError):
    """The work would pass a limit on weight, precision or the number of terms."""

    __module__ = "sympy_mpl"


class ParseError(ValueError):
    """A text could not be read.

    `line` and `column` give the place, counted from 1. They are None where the cause has no place.
    """

    __module__ = "sympy_mpl"

    def __init__(self, message: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class ParseLimitError(ParseError, TooLargeError):
    """A text is past one of the readers' limits. Users catch it as either of its bases."""
