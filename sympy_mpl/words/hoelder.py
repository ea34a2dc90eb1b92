"""The Hoelder convolution (Vollinga and Weinzierl, section 4.4)."""

from collections.abc import Callable
from typing import Any

from .notation import Letter
from .transformation import Leg, joined


def convolve(
    word: tuple[Letter, ...],
    reflect: Callable[[Letter], Letter],
    from_origin: Leg[Letter],
    from_end: Leg[Letter],
) -> Any:
    """G(word; y) by the Hoelder convolution: with the path split at y/p, and its rest reversed.

    `reflect` takes a letter a to y - a, on the other side of the path. `from_origin` gives G with
    the argument y/p, and `from_end` G with the argument y - y/p.
    """

    def backwards(outer: tuple[Letter, ...]) -> Any:
        return (-1) ** len(outer) * from_end(tuple(map(reflect, reversed(outer))))

    return joined(from_origin, backwards)(word)
