"""Translating the five functions to the built-in functions of Mathematica and Maple."""

from collections.abc import Iterable
from itertools import accumulate
from operator import mul
from typing import Literal, NamedTuple

from sympy import Abs, Basic, Expr, Tuple

from ...errors import UnsupportedError
from ...exact.signs import is_positive
from ..base import Polylogarithm
from ..goncharov import G
from ..harmonic import H
from ..harmonic_sum import HarmonicSum
from ..li import Li
from ..nielsen import S
from ..sides import known_side
from ..zeta import zeta


class SystemCall(NamedTuple):
    """A call in another system, ``sign * name(*arguments)``, in which a Tuple is a list."""

    sign: int
    name: str
    arguments: tuple[Basic, ...]


class NoSuchCall(UnsupportedError):
    """Mathematica or Maple cannot express a function. The message is a noun phrase for it."""


def is_classical(function: Polylogarithm) -> bool:
    """Whether the function is ``Li(n, x)``, with one index and no lists."""
    return isinstance(function, Li) and not isinstance(function.args[0], Tuple)


def system_call(f: Polylogarithm, system: Literal["mathematica", "maple"]) -> SystemCall:
    """The call of a built-in function of Mathematica or Maple that equals `f`."""
    wolfram = system == "mathematica"
    if isinstance(f, HarmonicSum):
        raise NoSuchCall(f"the harmonic sum {f}")
    if isinstance(f, zeta) and len(f.args) == 1:
        if wolfram:
            return SystemCall(1, "MultipleZeta", f.args)
        return SystemCall(1, "MultiZeta", f.args[0].args)
    if is_classical(f) or (isinstance(f, S) and wolfram):
        return SystemCall(1, "PolyLog" if wolfram else "polylog", f.args)
    # Mathematica does not continue MultiplePolyLog beyond its sum.
    if isinstance(f, (Li, zeta)) and not (wolfram and _sum_diverges(f.args[1])):
        return SystemCall(1, "MultiplePolyLog" if wolfram else "MultiPolylog", f.args)
    if isinstance(f, H) and wolfram:
        return SystemCall(1, "HarmonicPolyLog", f.args)
    form = f._g_form()
    if form is None:
        raise NoSuchCall(f"{f}, whose {'signs' if isinstance(f, G) else 'indices'} are symbols")
    if any(known_side(letter, form.y) != 1 for letter in form.word):
        raise NoSuchCall(f"the signs of the letters in {f}")
    name = "GeneralizedPolyLog" if wolfram else "GeneralizedPolylog"
    return SystemCall(form.factor, name, (Tuple(*form.letters), form.y))


def _sum_diverges(arguments: Iterable[Expr]) -> bool:
    """Whether the nested sum of Li is known to diverge: a partial product has modulus above 1."""
    products = accumulate(arguments, mul)
    return any(x.is_number and is_positive(Abs(x, evaluate=False) - 1) for x in products)
