"""The side on which a path passes a singular point that lies on it.

Near its zero z a letter is (t - z + kappa * s)**m times a constant, if the variables are shifted
by s * i0. For a small imaginary s the path then runs above the zero if kappa > 0. Four values of
the letter give m and kappa, and show whether it has this form: not so where the path only touches
a singular surface, or meets two in one letter.
"""

from collections.abc import Sequence
from typing import Any

from ..errors import UndecidableError
from ..polys.dense import derivative, horner
from .alphabet import Phases, RootAlphabet, Values, context
from .legs import Leg
from .points import height, surd_value
from .zeros import Crossing

_GAP_BITS = 120  # the letters are probed this much nearer to the zero than any other zero is
_LONGEST_NAME = 200


def side_of_crossing(
    alphabet: RootAlphabet,
    leg: Leg,
    crossing: Crossing,
    radius: Any,
    phases: Phases,
    i0: Sequence[float] | None,
    digits: int,
) -> int:
    """The side on which the path passes a singular point, by the i0 prescription: 1 above, -1
    below.

    Above and below refer to the complex plane of the curve's parameter.

    `phases` are those just before it. Either side will do if the zero is on another sheet.
    """
    closeness = _GAP_BITS - context(128).mag(radius)
    mp = context(12 * closeness + 4 * height(leg.origin, leg.offset))
    time, terms = mp.mpf(crossing.time), list(crossing.polynomial)
    for _ in range(4 + closeness.bit_length() if len(terms) > 2 else 1):
        time -= horner(terms, time) / horner(derivative(terms), time)
    gap = mp.ldexp(1, -closeness)
    offset = [surd_value(mp, x) for x in leg.offset]
    centre = [surd_value(mp, a) + time * b for a, b in zip(leg.origin, offset)]
    # With the shift as long as the leg, kappa is near 1.
    scale = max(map(abs, offset)) / (max(map(abs, i0)) or 1) if i0 else 0
    shift = [scale * s for s in i0 or [0] * len(offset)]

    def values(before: Any, aside: Any) -> Values:
        point = [x - before * b + aside * s for x, b, s in zip(centre, offset, shift)]
        return Values(alphabet, mp, point, phases, digits)

    small = mp.ldexp(1, -_GAP_BITS // 2)
    near, farther, nudged = values(gap, 0), values(2 * gap, 0), values(gap, small * gap)
    sides: dict[int, str] = {}
    for name, node in _candidates(alphabet, leg, crossing):
        # At full precision: mpmath 1.3 gives 0 as a shorter logarithm of a number just above 1/4.
        order = float(mp.log(abs(farther[node] / near[node]), 2))
        if abs(order) < 0.01:
            continue
        kappa = (1 - nudged[node] / near[node]) / (order * small)
        problem = ""
        if not i0:
            problem = "give the side with i0={variable: 1 or -1}, or go round it with `via`"
        elif abs(kappa.real) < small:
            problem = "`i0` does not move the path off it; change `i0`, or go round it with `via`"
        elif (
            abs(
                abs(values(gap, -gap / kappa.real)[node] / near[node])
                / abs(1 + kappa / kappa.real) ** order
                - 1
            )
            > 1e-9
        ):
            problem = "the path has no one side there; go round it with `via`"
        if problem:
            raise UndecidableError(
                f"{_named(name)} is singular on the path, at {_shown(alphabet, centre)}: {problem}"
            )
        sides[1 if kappa.real > 0 else -1] = name
    if len(sides) > 1:
        raise UndecidableError(
            f"{_named(sides[1])} and {_named(sides[-1])} are singular on the path, at "
            f"{_shown(alphabet, centre)}, and `i0` puts them on opposite sides; go round with `via`"
        )
    return next(iter(sides), 1)


def _candidates(alphabet: RootAlphabet, leg: Leg, crossing: Crossing) -> list[tuple[Any, int]]:
    """The letters and roots that may be singular at a zero, each with the node to probe."""
    named = [("letter", *pair) for pair in zip(alphabet.letters, alphabet.letter_nodes)]
    named += [("root", root, alphabet.radicand_node(k)) for k, root in enumerate(alphabet.roots)]
    pairs = zip(named, leg.letters + leg.radicands)
    return [
        (name[:2], name[2]) for name, powers in pairs if crossing.owners.intersection(powers or ())
    ]


def _named(name: Any) -> str:
    kind, expr = name
    text = str(expr)
    return f"the {kind} {text if len(text) < _LONGEST_NAME else text[:_LONGEST_NAME] + '...'}"


def _shown(alphabet: RootAlphabet, point: list[Any]) -> str:
    numbers = (complex(x) for x in point)
    return ", ".join(
        f"{x} = {z if z.imag else z.real:.6g}" for x, z in zip(alphabet.variables, numbers)
    )
