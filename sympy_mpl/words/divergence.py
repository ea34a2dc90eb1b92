"""Whether an iterated integral diverges at its end point."""

from collections.abc import Callable, Sequence

from .notation import AnyLetter

# None stands for an answer that depends on the value of a symbol.
Truth = bool | None


def is_divergent_at_end(
    word: Sequence[AnyLetter],
    is_end: Callable[[AnyLetter], Truth],
    is_zero: Callable[[AnyLetter], Truth],
    ends_at_one: Callable[[], Truth],
) -> Truth:
    """Whether G(word; y) is infinite because its first letter is the end point y.

    The one exception is G(1, 0, ..., 0; 1): the zeros give a power of log(t), which vanishes at
    the pole. The caller's tests say whether a letter is y (and not 0), whether it is 0, and
    whether y is 1.
    """
    at_end = is_end(word[0]) if word else False
    if len(word) < 2 or at_end is False:
        return at_end
    exception = [*map(is_zero, word[1:])]
    if False not in exception:
        exception.append(ends_at_one())
    if False in exception:
        return at_end
    return None if None in exception else False
