"""Reducing and identifying constants: ``python -m tests.benchmarks.bench_constants``.

Times are seconds of CPU. The first line includes the loading of its table.
"""

from sympy import Add, E, I, exp, pi

from sympy_mpl import G, identify_constant, reduce_zeta, zeta
from tests.benchmarks.timing import timed


def row(label, function, *arguments):
    seconds, result = timed(function, *arguments)
    print(f"{label:66}{seconds:6.2f}", flush=True)
    return result


def main():
    signs = [[-1, a, b, c] for a in (1, -1) for b in (1, -1) for c in (1, -1)]
    total = Add(*(zeta(m, s) for m in ([2, 2, 2, 2], [3, 1, 2, 2], [1, 4, 1, 2]) for s in signs))
    row("reduce_zeta, 24 alternating values of weight 8", reduce_zeta, total)
    row("reduce_zeta, fourth roots, weight 5", reduce_zeta, G([1 + I, 0, 2, 1, 1 - I], 1))
    row("reduce_zeta, sixth roots, weight 4", reduce_zeta, G([exp(I * pi / 3), 0, -1, 1], 1))
    pure = zeta([3, 2, 1, 2], [-1, 1, -1, 1])
    mixed = pure + zeta([3, 2, 2], [-1, 1, -1]) + zeta(3) / 7 + 2
    for label, value in (("weight 8 alone", pure), ("mixed weights to 8", mixed), ("no fit", E)):
        number = value.evalf(1083)
        fit = row(
            f"identify_constant, alternating, 1083 digits, {label}", identify_constant, number, 8
        )
        assert fit == (None if value is E else reduce_zeta(value))


if __name__ == "__main__":
    main()
