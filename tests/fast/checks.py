"""Hard input, and its values from arbitrary precision."""

import subprocess
import sys
from functools import cache
from pathlib import Path

import mpmath
import sympy

from sympy_mpl import Evaluator, G, numeric
from sympy_mpl.fast.availability import kernels

ROOT = Path(__file__).parents[2]


def exactly(function, *arguments):
    """A function of `sympy_mpl.numeric` as a complex number; nan where it diverges."""
    try:
        with mpmath.workdps(20):
            return complex(function(*arguments))
    except numeric.DivergenceError:
        return complex("nan")


def exact_G(letters, signs, y):
    return exactly(numeric.G, letters, *([signs] if signs else []), y)


@cache
def general_G(weight, signs=None):
    """G with a symbol for each letter and for y: lambdified, and as an Evaluator."""
    *letters, y = symbols = sympy.symbols(f"a:{weight + 1}")
    function = G(letters, signs, y) if signs else G(letters, y)
    return sympy.lambdify(symbols, function), Evaluator(symbols, function)


def hard_word(rng, weight):
    """Letters and y, with the letters on or near the path, its ends and each other."""

    def tiny():
        return rng.choice([1, -1]) * 10 ** -rng.uniform(1, rng.choice([4, 17, 30]))

    def anywhere():
        return complex(rng.uniform(-2, 2), rng.uniform(-2, 2))

    scale = 10 ** rng.uniform(-30, 30)
    y = rng.choice(
        [1, rng.uniform(-3, 3), anywhere(), 1j, 3 + 4j, scale, 1 + tiny(), -2 + tiny() * 1j]
    )
    kinds, letters = rng.sample(range(12), rng.randint(1, 4)), []
    for _ in range(weight):
        other = rng.choice(letters) if letters else y * rng.random()
        choices = [
            *(0, y, other, rng.choice([1, -1]), complex(other).conjugate()),
            *(y * anywhere(), y * anywhere() * 10 ** rng.uniform(-20, 20)),
            *(y * rng.randrange(1, 8) / 8, y * complex(rng.random(), tiny())),
            *(other * (1 + tiny()), other + 1j * y * tiny(), y * (1 + tiny() * anywhere())),
        ]
        letters.append(choices[rng.choice(kinds)])
    return letters, y


def run_python(code, without=(), **options):
    """What a new process prints, in which the packages `without` cannot be imported."""
    hide = f"import sys; sys.modules.update(dict.fromkeys({list(without)!r}))\n"
    command = [sys.executable, "-c", hide + code]
    done = subprocess.run(command, capture_output=True, text=True, **{"cwd": ROOT, **options})
    assert done.returncode == 0, done.stderr
    return done.stdout


def compile_kernels():
    """So that no small call of a test is answered in arbitrary precision instead."""
    for kernel in kernels().march, kernels().march_wide, kernels().run_code:
        kernel.compiled()
