"""An integral by way of as many changes of variable as it takes."""

from collections import defaultdict
from contextlib import suppress
from functools import partial

import sympy
from sympy import Add, Expr, Integral, Piecewise, Symbol, oo

from ...errors import DivergenceError, TooLargeError, UndecidableError, UnsupportedError
from ...exact.floats import without_floats
from ...exact.trees import depends, is_radical, replaced
from ..variables import new_variable
from .cases import case_changes
from .changes import Change, Integrate, Range, compare, is_real_limit
from .exponentials import exponential_changes
from .new_limits import with_real_limits
from .radicals import radical_changes
from .trigonometric import trigonometric_changes

_POSITIVE_AXIS = Range(sympy.S.Zero, oo)


def substituted_integral(
    integrand: Expr, x: Symbol, lower: Expr | None, upper: Expr | None, integrate: Integrate
) -> Expr | None:
    """The integral, or a primitive for x > 0 if the limits are None; None if no change is known."""
    integrand = without_floats(integrand)
    whole = None if lower is None or upper is None else Range(*map(without_floats, (lower, upper)))
    if whole is not None and any(is_real_limit(end) is False for end in whole):
        return None
    if whole is not None:
        parameters = sympy.Tuple(*whole).free_symbols - (integrand.free_symbols - {x})
        integrate = partial(with_real_limits, integrate, parameters)
    groups, is_primitive = _by_kind(integrand, x), whole is None

    def by_groups() -> Expr | None:
        values = [_changed(part, x, whole, is_primitive, integrate) for part in groups]
        if all(value is None for value in values):
            return None
        pairs = zip(groups, values)
        return Add(*(integrate(part, x, lower, upper) if v is None else v for part, v in pairs))

    # The whole comes first, since the divergences of its terms may cancel.
    try:
        result = _changed(integrand, x, whole, is_primitive, integrate)
    except (TooLargeError, UndecidableError, UnsupportedError):
        # If the groups fail too, the first error tells more.
        with suppress(DivergenceError, UndecidableError, UnsupportedError):
            if len(groups) > 1 and (result := by_groups()) is not None:
                return result
        raise
    return by_groups() if result is None and len(groups) > 1 else result


def _by_kind(integrand: Expr, x: Symbol) -> list[Expr]:
    """The terms, gathered by the roots and elementary functions of x that they hold."""
    groups = defaultdict(list)
    for term in Add.make_args(integrand):
        kinds = {p.base for p in term.atoms(sympy.Pow) if is_radical(p) and depends(p, x)}
        kinds |= {f.func for f in term.atoms(sympy.Function) if depends(f, x) and len(f.args) == 1}
        groups[frozenset(kinds - {sympy.log})].append(term)
    return [Add(*terms) for terms in groups.values()]


def _integral(
    integrand: Expr, x: Symbol, whole: Range | None, is_primitive: bool, integrate: Integrate
) -> Expr:
    """The integral or primitive, after any further changes of variable."""
    result = _changed(integrand, x, whole, is_primitive, integrate)
    if result is not None:
        return result
    if whole is not None and not is_primitive:
        return integrate(integrand, x, *whole)
    if whole != (-oo, oo):
        return integrate(integrand, x, None, None)
    size = new_variable(sympy.Abs(x), x.name, positive=True)
    above, below = (
        sign
        * replaced(
            integrate(replaced(integrand, {x: sign * size}), size, None, None), {size: sign * x}
        )
        for sign in (1, -1)
    )
    return Piecewise((above, x > 0), (below, True))


def _changed(
    integrand: Expr, x: Symbol, whole: Range | None, is_primitive: bool, integrate: Integrate
) -> Expr | None:
    """The integral or primitive by the first change of variable that applies; None if none does."""
    span = whole or (Range(-oo, sympy.S.Zero) if x.is_nonpositive else _POSITIVE_AXIS)
    # A primitive jumps where cases switch, which is expected of a Piecewise but not of Abs.
    splits_cases = not is_primitive or any(depends(f, x) for f in integrand.atoms(Piecewise))
    changes = (
        (case_changes(integrand, x, span) if splits_cases else None)
        or exponential_changes(integrand, x, span)
        or trigonometric_changes(integrand, x, None if is_primitive else span)
        or radical_changes(integrand, x, span)
    )
    if changes is None:
        return None
    values = [_on_piece(change, is_primitive, integrate) for change in changes]
    if is_primitive:
        # The pieces run from the first end of the range to the second, which may be below it.
        before = sympy.Ge if compare(span.upper, span.lower) == -1 else sympy.Le
        cases = [before(x, change.piece.upper) for change in changes[:-1]]
        value, unknown = Piecewise(*zip(values, [*cases, True])), Integral(integrand, x)
    else:
        value, unknown = Add(*values), Integral(integrand, (x, *span))
    condition = sympy.And(*(change.condition for change in changes))
    return value if condition == sympy.true else Piecewise((value, condition), (unknown, True))


def _on_piece(change: Change, is_primitive: bool, integrate: Integrate) -> Expr:
    """The integral over one piece in its new variable, or the primitive in the old one."""
    value = _integral(change.integrand, change.variable, change.image, is_primitive, integrate)
    return replaced(value, change.definitions) if is_primitive else value
