"""Many expressions to any number of digits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import sympy
from sympy import Basic, Expr, Float, Rational
from sympy.core.evalf import scaled_zero
from sympy.core.function import AppliedUndef

from ..exact.substitution import exact_substitutions, released
from ..functions.base import Polylogarithm
from ..functions.numerical import complex_float
from ..inputs.public import public
from ..inputs.shapes import flattened, reshaped
from ..numeric import libmp
from ..numeric.box import Box
from ..numeric.context import sympy_lock, without_garbage_collection
from ..numeric.limits import check_precision
from .box_run import BoxRun, Report
from .exact_point import at_point
from .factors import NoValue
from .program import POLAR, Operation, Program, Ratio

_ARITHMETIC = Operation.SUM, Operation.PRODUCT


@public
def evalf_many(exprs: Any, n: int = 15, subs: Any = None, *, progress: bool = False) -> Any:
    """Evaluate expressions to `n` digits in the real and in the imaginary part of each.

    :param exprs: an expression, a Matrix, or lists and dicts of them, nested to any depth.
    :param subs: a dict of values. Floats count as the exact binary numbers that they are.
    :param progress: show a progress bar; this needs tqdm.
    :return: the values in the shape of `exprs`; any other collection becomes a list.

    What the expressions share is computed once. Errors are bounded through all the arithmetic,
    and the precision rises where terms cancel. A symbol that `subs` leaves out stays a symbol.

    >>> from sympy import Rational, symbols
    >>> from sympy_mpl import G, evalf_many
    >>> x, ep = symbols("x ep")
    >>> evalf_many([G([1, -1], x), x * G([0, 1, -1], x)], 20, subs={x: Rational(1, 2)})
    [-0.16586512653592152568, -0.036970393119895965052]
    >>> evalf_many({"box": G([1], x) / ep + G([0], x) / ep + G([1, -1], x)}, 5, subs={x: 0.5})
    {'box': -0.16587 - 1.3863/ep}
    """
    prec = checked_precision(n)
    entries, shape = flattened(exprs)
    with progress_reports(progress, "value") as report, without_garbage_collection():
        values = _values(entries, int(n), prec, subs, report)
    return reshaped(shape, iter(values))


def _values(entries: Sequence[Expr], n: int, prec: int, subs: Any, report: Report) -> list[Expr]:
    """The value of each expression to `n` digits, for `evalf_many`.

    As a function of its own it frees its work on return, which spares the garbage collector.
    """
    program, point = program_at(entries, subs)
    free = _FreeParts(program, point)
    for node in program.outputs:
        free.collect(node)
    values = BoxRun(program, point, report=report).outcomes(free.numbers, prec + 2)
    for node, value in zip(free.numbers, values):
        if isinstance(value, NoValue):
            free.known[node] = free.by_sympy(node, n)
        elif isinstance(value, ValueError):
            raise value
        else:
            free.known[node] = as_number(value, prec)
    return [free.rebuilt(node, n) for node in program.outputs]


def checked_precision(n: Any) -> int:
    """The precision in bits for `n` digits, which must be a positive integer within the limit."""
    if isinstance(n, bool) or not hasattr(n, "__index__") or n < 1:
        raise ValueError(f"the number of digits n must be a positive integer, not {n!r}")
    prec = libmp.dps_to_prec(int(n))
    check_precision(prec)
    return prec


def program_at(entries: Sequence[Expr], subs: Any) -> tuple[Program, list[Expr]]:
    """The program of some expressions, and the exact values of its given inputs."""
    given = exact_substitutions({} if subs is None else subs)
    if all(_is_input(old) and _is_ordinary_number(new) for old, new in given.items()):
        return Program(entries, list(given)), list(given.values())
    # SymPy writes out gamma(10**8), so it gets only the values that must be put in first.
    numbers = {old: new for old, new in given.items() if _is_ordinary_number(new)}
    others = {old: new for old, new in given.items() if old not in numbers}
    if not all(old.is_Symbol for old in given) or any(x.has(*given) for x in others.values()):
        numbers, others = {}, given
    entries = [at_point(entry, others) for entry in entries]
    return Program(entries, list(numbers)), list(numbers.values())


def _is_ordinary_number(new: Basic) -> bool:
    """Whether it is a number that is not polar."""
    return isinstance(new, Expr) and new.is_number and not new.has(*POLAR)


def _is_input(old: Basic) -> bool:
    """Whether a key of `subs` can be an input of a program, and so needs no matching."""
    return isinstance(old, (AppliedUndef, Polylogarithm)) or (
        isinstance(old, Expr) and old.is_symbol
    )


def as_number(value: Box | Expr, prec: int) -> Expr:
    """A box as a SymPy number of `prec` bits, or as many as are known; with none, ``0.e-100``."""
    if not isinstance(value, Box):
        return value
    if value.has_bits(prec):
        return complex_float(*value.parts(prec), prec)
    missing = value.missing_bits(prec)
    if missing is None:
        return Float._new(scaled_zero(scaled_zero(value.size() + 1)[0]), 1)
    re, im = value.parts(prec)
    if any(missing):
        prec = max(1, prec - max(n for n, part in zip(missing, (re, im)) if part[1]))
        re, im = value.parts(prec)
    return complex_float(re, im, prec)


class _FreeParts:
    """Splits expressions into parts with free symbols, and the numbers that stand around them.

    The terms of a sum that have the same symbolic factors get one number as their coefficient.
    """

    def __init__(self, program: Program, point: Sequence[Expr]) -> None:
        self._program, self._subs = program, dict(zip(program.inputs, point))
        self.numbers: list[int] = []
        self.known: dict[int, Expr] = {}
        self._terms: dict[int, list[tuple[int, tuple[int, ...]]]] = {}
        self._evaluated_arguments: set[int] = set()

    def collect(self, node: int) -> None:
        """Add to `numbers` the subexpressions of this node that must be evaluated numerically."""
        program = self._program
        if not self._is_free(node):
            self.numbers.append(node)
        elif program.operations[node] is Operation.POWER:
            self.collect(*program.operands[node])
        elif program.operations[node] in _ARITHMETIC and node not in self._terms:
            self._terms[node] = self._collected(node)
        elif program.operations[node] is Operation.CALL:
            for operand in filter(self._holds_a_function_value, program.operands[node]):
                self._evaluated_arguments.add(operand)
                self.collect(operand)

    def rebuilt(self, node: int, n: int) -> Expr:
        """The expression of a node, with the `known` values in place of its numbers."""
        if node not in self.known:
            if node in self._terms:
                value = sympy.Add(*(self._term(*term, n) for term in self._terms[node]))
            elif self._program.operations[node] is Operation.POWER:
                exponent = Rational(*self._program.details[node])
                base = self.rebuilt(self._program.operands[node][0], n)
                value = base ** (exponent if exponent.q == 1 else exponent.evalf(n))
            elif self._program.operations[node] is Operation.CALL:
                value = self._call(node, n)
            else:
                value = self.by_sympy(node, n)
            self.known[node] = value
        return self.known[node]

    def by_sympy(self, node: int, n: int) -> Expr:
        """The node to `n` digits by SymPy's ``evalf``."""
        with sympy_lock:
            return self._exact(node).evalf(n)

    def _exact(self, node: int) -> Expr:
        """The node with the given values put in, and nothing rounded."""
        return released(at_point(self._program.expression(node), self._subs))

    def _holds_a_function_value(self, node: int) -> bool:
        """Whether the node contains a function call whose arguments are all numbers.

        SymPy's `evalf` may round such a call to 0. Other numbers stay exact, as an index must.
        """
        return any(
            self._program.operations[x] >= Operation.WORD and not self._is_free(x)
            for x in self._program.needed_for([node])
        )

    def _call(self, node: int, n: int) -> Expr:
        function, operands = self._program.details[node], self._program.operands[node]
        parts = [
            self.rebuilt(x, n) if x in self._evaluated_arguments else self._exact(x)
            for x in operands
        ]
        is_piecewise = function is sympy.Piecewise
        value = function(*(zip(parts[::2], parts[1::2]) if is_piecewise else parts))
        with sympy_lock:
            return value.evalf(n) if isinstance(value, Expr) else value

    def _is_free(self, node: int) -> bool:
        """Whether the node depends on a symbol that has no value."""
        return self._program.depends[node] >> len(self._subs) > 0

    def _collected(self, node: int) -> list[tuple[int, tuple[int, ...]]]:
        """The terms of a node as pairs: the node of a coefficient, and those of free factors."""
        program = self._program
        is_sum = program.operations[node] is Operation.SUM
        terms = zip(program.operands[node], program.details[node]) if is_sum else [(node, (1, 1))]
        groups: dict[tuple[int, ...], tuple[list[int], list[Ratio]]] = defaultdict(lambda: ([], []))
        depends, first_free = program.depends, 1 << len(self._subs)
        for term, coefficient in terms:
            key: tuple[int, ...] = ()
            if depends[term] >= first_free:
                is_product = program.operations[term] is Operation.PRODUCT
                factors = program.operands[term] if is_product else (term,)
                free, numerical = sympy.sift(factors, self._is_free, binary=True)
                key, term = tuple(free), program.add_product(numerical)
            numbers, coefficients = groups[key]
            numbers.append(term)
            coefficients.append(coefficient)
        collected = [(program.add_sum(*group), symbolic) for symbolic, group in groups.items()]
        for coefficient_node, symbolic in collected:
            for part in (coefficient_node, *symbolic):
                self.collect(part)
        return collected

    def _term(self, coefficient: int, factors: tuple[int, ...], n: int) -> Expr:
        number = self.known[coefficient]
        if factors and number.is_Float and abs(Rational(number)) == 1:  # y, and not 1.0*y
            number = Rational(number)
        return sympy.Mul(number, *(self.rebuilt(factor, n) for factor in factors))


@contextmanager
def progress_reports(progress: bool, unit: str) -> Iterator[Report]:
    """The callback that moves a progress bar, or one that does nothing."""
    if not progress:
        yield lambda done, due: None
        return
    try:
        from tqdm.auto import tqdm
    except ImportError as error:
        raise ImportError("progress=True needs tqdm: pip install tqdm") from error
    with tqdm(total=0, unit=unit) as bar:

        def report(done: int, due: int) -> None:
            bar.total += due
            bar.update(done)

        yield report
