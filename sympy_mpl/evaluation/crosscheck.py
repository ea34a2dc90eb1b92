"""Checking the value of an expression by both numerical methods."""

from typing import Any, NamedTuple

import sympy
from sympy import Expr, Float

from ..functions.base import Polylogarithm
from ..inputs.public import public
from ..inputs.shapes import flattened, reshaped
from ..numeric.box import Box
from .box_run import BoxRun
from .many import as_number, checked_precision, program_at
from .program import Operation, Program

_GUARD_BITS = 12  # so that rounding cannot part two values that agree


class CrossCheck(NamedTuple):
    """What `crosscheck` returns."""

    path: Expr
    vollinga_weinzierl: Expr
    digits: int


@public
def crosscheck(expr: Any, n: int = 30, subs: Any = None) -> Any:
    """Evaluate `expr` to `n` digits by series marching and by the paper's algorithms.

    The result is a named tuple ``(path, vollinga_weinzierl, digits)``: the two values, and the
    number of digits, at most `n`, to which both their real and their imaginary parts agree. It is
    0 for a value that is not finite. Lists and dicts of expressions give the same shape back.

    Every polylogarithm is computed in two ways, SymPy's ``polylog`` and an ``Li`` of any order
    included; where there is no second way, as under an ``Integral``, the result is a
    ``ValueError``. Logarithms and other functions are computed one way. Pass floats through
    `subs`: a function with a ``Float`` argument is a number before it gets here.

    >>> from sympy import Rational, symbols
    >>> from sympy_mpl import G, crosscheck
    >>> x = symbols("x")
    >>> check = crosscheck(G([x, 0, -2], 1), 20, subs={x: Rational(1, 3)})
    >>> check.vollinga_weinzierl
    0.56601384510760892554 + 0.50326119450748328306*I
    >>> check.digits
    20
    """
    prec = checked_precision(n)
    try:
        entries, shape = flattened(expr)
    except TypeError as error:
        raise TypeError(f"expr must be a number or a SymPy expression: {error}") from None
    if shape is None:
        _refuse_a_float(entries[0])
    program, point = program_at(entries, subs)
    program.check_bound("subs gives no value to")
    inner = [_inside_arguments(program, node) for node in program.outputs]
    nodes = [*program.outputs, *(node for group in inner for node in group)]
    # The paper's method first, since it may refuse.
    paper, path = (
        dict(zip(nodes, BoxRun(program, point, method).values(nodes, prec + _GUARD_BITS)))
        for method in ("vollinga-weinzierl", "path")
    )
    checks = (
        CrossCheck(
            as_number(path[node], prec),
            as_number(paper[node], prec),
            min(_agreement(path[part], paper[part], int(n), prec) for part in (node, *group)),
        )
        for node, group in zip(program.outputs, inner)
    )
    return reshaped(shape, checks)


def _refuse_a_float(expr: Expr) -> None:
    if expr.has(Float) and expr.is_number and not expr.has(Polylogarithm, sympy.polylog):
        raise ValueError(
            f"{expr} holds no function to check: one with a Float argument evaluates at once; "
            "pass floats through subs"
        )


def _inside_arguments(program: Program, output: int) -> list[int]:
    """The nodes of the polylogarithms that stand in the arguments of others.

    Both methods get the same letters, so these need a check of their own.
    """

    def polylogarithms(nodes: list[int]) -> list[int]:
        return [
            node
            for node in program.needed_for(nodes)
            if program.operations[node] >= Operation.WORD
            and (
                isinstance(program.expression(node), Polylogarithm)
                or program.operations[node] is Operation.OPAQUE
            )
        ]

    return polylogarithms([x for node in polylogarithms([output]) for x in program.operands[node]])


def _agreement(first: Box | Expr, second: Box | Expr, n: int, prec: int) -> int:
    """The number of digits, at most `n`, that two values share in both parts."""
    if not (isinstance(first, Box) and isinstance(second, Box)):
        return 0
    if first.missing_bits(prec) is None and second.missing_bits(prec) is None:
        return n
    digits = n
    for parts in zip(first.parts(prec + _GUARD_BITS), second.parts(prec + _GUARD_BITS)):
        a, b = (Float(part, precision=prec + _GUARD_BITS) for part in parts)
        if parts[0] != parts[1]:
            ratio = int(max(abs(a), abs(b)) / abs(a - b))
            digits = min(digits, sympy.integer_log(max(ratio, 1), 10)[0])
    return int(digits)
