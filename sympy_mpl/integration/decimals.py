"""The hint for a divergence that a float, given for a zeta value, fails to cancel."""

from collections.abc import Iterable

from sympy import Expr, Float, Rational, zeta

# With fewer digits, a float is no rounded constant, or is near too many of them.
_LEAST_DIGITS = 4
_HIGHEST_WEIGHT = 12
_MOST_TRIED, _MOST_NAMED = 50, 3


def hint_on_floats(floats: Iterable[Float]) -> str:
    """What to add to the message of a divergence; nothing if no float looks like a rounded one."""
    rounded = sorted({abs(number) for number in floats if _digits(number) >= _LEAST_DIGITS})
    if not rounded:
        return ""
    values = ((number, _zeta_value(number)) for number in rounded[:_MOST_TRIED])
    named = [(number, value) for number, value in values if value is not None][:_MOST_NAMED]
    advice = ", ".join(f"{value} for {number}" for number, value in named) or "such a value exactly"
    return (
        "; a float is read as the decimal that it shows, which cannot cancel a zeta value or other "
        f"exact constant: write {advice}"
    )


def _digits(number: Float) -> int:
    """The significant digits that it shows."""
    return len(str(abs(number)).split("e")[0].replace(".", "").strip("0"))


def _zeta_value(number: Float) -> Expr | None:
    """The simple multiple of a zeta value that a positive float rounds, or None."""
    digits = _digits(number)
    # Two or three digits are kept to tell a match from chance.
    height = 10 ** min((digits - 3) // 2, 4)
    for n in range(2, _HIGHEST_WEIGHT + 1):
        ratio = Rational(number / zeta(n).evalf(digits + 5))
        simple = ratio.limit_denominator(height)
        if 0 < simple.p <= height and abs(simple / ratio - 1) * 10 ** (digits - 1) < 1:
            return simple * zeta(n)
    return None
