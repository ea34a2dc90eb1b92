"""Sizes past which work is refused rather than started."""

from ..errors import TooLargeError

# A word is written out letter by letter, so an index such as 10**9 must be refused.
MAX_WEIGHT = 1000
# A sum of so many words takes some hundreds of megabytes as a SymPy expression.
MAX_TERMS = 1_000_000


def check_weight(weight: int) -> None:
    """Raise `TooLargeError` for a weight above `MAX_WEIGHT`."""
    if weight > MAX_WEIGHT:
        shown = weight if weight < 10**30 else "above 10**30"
        raise TooLargeError(f"the weight, {shown}, is past the limit of {MAX_WEIGHT}")


def check_terms(count: int, operation: str) -> None:
    """Raise `TooLargeError`, naming the operation, for more than `MAX_TERMS` terms."""
    if count > MAX_TERMS:
        raise TooLargeError(f"{operation} would have {count} terms; the limit is {MAX_TERMS}")
