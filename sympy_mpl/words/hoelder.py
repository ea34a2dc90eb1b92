"""The Hoelder convolution (Vollinga and Weinzierl, section 4.4)."""

from collections.abc import Callable
from typing import Any

from .notation import AnyLetter
from .transformation import Leg, joined


def convolve(
    word: tuple[AnyLetter, ...],
    reflect: Callable[[AnyLetter], AnyLetter],
    from_origin: Leg[AnyLetter],
    from_end: Leg[AnyLetter],
) -> Any:
    """G(word; y) by the Hoelder convolution: with the path split at y/p, and its rest reversed.

    `reflect` takes a letter a to y - a, on the other side of the path. `from_origin` gives G with
    the argument y/p, and `from_end` G with the argument y - y/p.
    """

    def backwards(outer: tuple[AnyLetter, ...]) -> Any:
        return (-1) ** len(outer) * from_end(tuple(map(reflect, reversed(outer))))

    return joined(from_origin, backwards)(word)
