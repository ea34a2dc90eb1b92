"""Dense polynomials in one variable: lists of mpmath numbers, from the constant term up.

Their roots are needed to hundreds of digits, and lie in tight clusters. ``mpmath.polyroots`` may
not converge there, and SymPy's exact ``Poly.intervals`` is slow to refine them so far.
"""

from typing import Any


def dense_product(left: list[Any], right: list[Any]) -> list[Any]:
    total = [0] * (len(left) + len(right) - 1) if left else []
    for j, a in enumerate(left):
        for k, b in enumerate(right):
            total[j + k] += a * b
    return total


def horner(polynomial: list[Any], t: Any) -> Any:
    """The value at t."""
    total = 0
    for c in reversed(polynomial):
        total = total * t + c
    return total


def derivative(polynomial: list[Any]) -> list[Any]:
    return [n * c for n, c in enumerate(polynomial)][1:]


def sign_changes(mp: Any, polynomial: list[Any], low: Any, high: Any) -> list[Any]:
    """The points between `low` and `high` at which a real polynomial changes its sign, in order.

    Between two such points of its derivative, it does so at most once. `low` must not be negative.
    """
    if len(polynomial) < 2:
        return []
    slope, found = derivative(polynomial), []
    points = [low, *sign_changes(mp, slope, low, high), high]
    for a, b in zip(points, points[1:]):
        start = horner(polynomial, a)
        if start * horner(polynomial, b) >= 0:
            continue
        t, step = (a + b) / 2, b - a
        # Newton's method, or bisection where that would leave (a, b). A small root needs more
        # halvings than the precision has bits; a step of 3/4 of those bits leaves no error.
        for _ in range(4 * mp.prec):
            value, rate = horner(polynomial, t), horner(slope, t)
            if not value or abs(step) < t * mp.ldexp(1, -3 * mp.prec // 4):
                break
            a, b = (t, b) if value * start > 0 else (a, t)
            step = -value / rate if rate and a <= t - value / rate <= b else (a + b) / 2 - t
            t += step
        found.append(t)
    return found
