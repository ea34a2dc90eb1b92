"""One value as a double, through arbitrary precision: for what the kernels cannot do."""

from collections.abc import Sequence
from itertools import accumulate
from math import nan
from typing import Any

from ..errors import DivergenceError
from ..numeric import libmp
from ..numeric.accuracy import rounded
from ..numeric.arguments import as_points
from ..numeric.methods import evaluate
from ..numeric.points import ONE, ZERO, GaussianRational
from ..numeric.word import exact_word
from ..words.notation import expand


def pointwise_G(letters: Sequence[Any], signs: Sequence[int], y: Any) -> complex:
    """G(letters, signs, y), where the signs are all 0 if none is given."""
    points = _exact([*letters, y])
    return _value(points[:-1], signs if any(signs) else None, points[-1]) if points else nan


def pointwise_Li(indices: Sequence[int], arguments: Sequence[Any]) -> complex:
    """The multiple Li(indices, arguments); nan where it diverges."""
    points = _exact(arguments)
    if not points or ZERO in points:
        return 0.0 if points else nan
    letters = [ONE.over(product) for product in accumulate(points, GaussianRational.times)]
    return (-1) ** len(indices) * _value(expand(indices, letters, ZERO), None, ONE) + 0j


def _exact(numbers: Sequence[Any]) -> list[GaussianRational]:
    """The exact values of the numbers, or [] if one of them is not finite."""
    points = [point for point in as_points(numbers, "the arguments") if point is not None]
    return points if len(points) == len(numbers) else []


def _value(
    letters: Sequence[GaussianRational], signs: Sequence[int] | None, y: GaussianRational
) -> complex:
    try:
        ball = evaluate(exact_word(letters, signs, y), 57)
    except DivergenceError:
        return nan
    return complex(*map(libmp.to_float, rounded(ball, 53)))
