"""The complex conjugates of the five functions."""

import sympy
from sympy import Expr, conjugate
from sympy.core.logic import fuzzy_or

from ..exact.signs import is_misjudged
from .assumptions import avoids_cut_of_log, meets_path
from .base import Polylogarithm
from .goncharov import G
from .sides import default_sign


def conjugated(function: Polylogarithm) -> Expr | None:
    """The conjugate: the function at conjugate points, or on a cut a G with the opposite signs."""
    form = function._g_form()
    if form is None or not avoids_cut_of_log(form) or any(map(is_misjudged, function.args)):
        return None
    on_path = fuzzy_or(meets_path(a, form.y) for a in form.letters)
    if on_path is False:
        return function._with_points(conjugate)
    if form.signs is not None:
        signs = [-sign for sign in form.signs]
    elif on_path or isinstance(function, G):
        signs = [-default_sign(a, form.y) for a in form.letters]
        if not all(sympy.S(sign).is_Integer for sign in signs):
            return None
    else:
        return None
    return form.factor * G([conjugate(a) for a in form.letters], signs, conjugate(form.y))
