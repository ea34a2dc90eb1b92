"""The public readers of other systems' syntax, `parse` and `read`."""

import os
import warnings
from collections.abc import Mapping
from typing import Any, Literal

from ..errors import ParseError
from ..inputs.public import public
from .grammar.parser import Parser
from .grammar.statements import StatementReader
from .text import read_text, reworded


@public
def parse(
    text: str,
    dialect: str | None = None,
    *,
    names: Mapping[str, Any] | None = None,
    errors: Literal["raise", "skip"] = "raise",
) -> Any:
    """Read SymPy expressions from the text of another system, without executing it.

    :param text: an expression, a nested list, one expression a line, or assignments or rules.
    :param dialect: ``"python"``, ``"ginac"``, ``"mathematica"``, ``"maple"``, ``"form"`` or
        ``"fortran"``; by default it is detected.
    :param names: what names in the text mean: None leaves one undefined, a value replaces it,
        and a callable gets the arguments of each call, with lists as SymPy tuples.
    :param errors: with ``"skip"``, statements that cannot be read are left out, and one warning
        lists their lines.
    :return: an expression; a list for a list or for several expressions; a dict for assignments,
        definitions or rules.
    :raises ParseError: with the ``line``, the ``column`` and the cause, for a syntax error, a
        program, or text past a limit. The last is a :class:`TooLargeError` too.

    A name that may mean something else than it is read as gives one ``UserWarning``.
    ``HPL[{2}, x]`` is read as ``H([2], x)``. If a real x > 1 is put in afterwards, the value is the
    complex conjugate of the HPL package's; see :doc:`formats`.

    >>> from sympy_mpl import parse, zeta
    >>> parse("Li({2,1},{x,y}) + Pi^2")
    Li([2, 1], [x, y]) + pi**2
    >>> parse("{f -> 2 PolyLog[3, x], g -> z3}", names={"z3": zeta(3)})
    {f: 2*Li(3, x), g: zeta(3)}
    """
    if not isinstance(text, str):
        raise TypeError(f"parse takes a string, not {type(text).__name__}; read takes a path")
    return _contents(text, dialect, names, errors, "")


@public
def read(
    path: str | os.PathLike[str],
    dialect: str | None = None,
    *,
    names: Mapping[str, Any] | None = None,
    errors: Literal["raise", "skip"] = "raise",
) -> Any:
    """Read a file as :func:`parse` reads a string.

    The file may be in UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends.
    """
    with open(os.fspath(path), "rb") as file:
        try:
            return _contents(read_text(file), dialect, names, errors, f"{os.fspath(path)}: ")
        except ParseError as error:
            raise reworded(error, f"{os.fspath(path)}: {error}") from error.__cause__


def _contents(text: str, dialect: str | None, names: Any, errors: str, prefix: str) -> Any:
    """The value of a text, after checking the options. Each warning starts with `prefix`."""
    if errors not in ("raise", "skip"):
        raise ValueError(f'errors must be "raise" or "skip", not {errors!r}')
    if names is not None and not isinstance(names, Mapping):
        raise TypeError(f"names must be a dict, not {type(names).__name__}")
    statements = StatementReader(Parser(text, dialect, names), skips=errors == "skip")
    value = statements.contents()
    for message in statements.warnings():
        warnings.warn(prefix + message, stacklevel=3)
    return value
