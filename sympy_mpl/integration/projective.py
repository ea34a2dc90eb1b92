"""Integrals from 0 to infinity in every variable, read as projective ones.

With one more variable the integrand becomes homogeneous, and then any variable may be the one that
is set to 1 (the theorem of Cheng and Wu). That choice is searched together with the order.
"""

from collections.abc import Sequence
from typing import NamedTuple

import sympy
from sympy import Dummy, Expr, Symbol, oo

from ..fibration.engine import Fibration
from ..fibration.regime import Regime
from .order import OrderSearch
from .variables import new_variable


class ProjectiveChart(NamedTuple):
    """A projective change of the variables of integration: each old x is images[x]/scale.

    The new `variables` are listed innermost first. `scale` may be 1.

    The Jacobian is scale**-(n + 1) for n variables.
    """

    variables: list[Symbol]
    images: dict[Symbol, Expr]
    scale: Expr


def reducible_chart(
    meanings: dict[Symbol, Expr], singular: Sequence[Expr], prefers_short: bool = False
) -> ProjectiveChart | None:
    """A cheap projective change of variables with a linearly reducible order; None if none is
    found.

    `meanings` gives each variable as the user knows it. The integrand is singular only at zeros and
    poles of the rational functions in `singular`. For `prefers_short`, see `OrderSearch`.
    """
    old, scale = tuple(meanings), Dummy("scale")
    with Fibration(Regime((*old, scale), *singular)) as fibration:
        field, regime = fibration.field, fibration.regime
        factors = dict.fromkeys(f for expr in singular for f in field.factors(field.value(expr)))
        forms = [field.homogenised(factor, old, scale) for factor in factors]
        ends = dict.fromkeys(regime.variables, oo)
        order = OrderSearch(forms, ends, regime, prefers_short).projective_order()
    if order is None:
        return None
    if scale in order[-2:]:  # the last two differ only by x -> 1/x
        return ProjectiveChart([x for x in order if x != scale], {x: x for x in old}, sympy.S.One)
    *kept, unit = order
    new = {x: new_variable(meanings.get(x, 1) / meanings[unit], x.name) for x in kept}
    return ProjectiveChart(
        list(new.values()), {x: new.get(x, sympy.S.One) for x in old}, new[scale]
    )
