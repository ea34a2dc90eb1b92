"""Classical polylogarithms on the real line, and the phase of a double one in the plane."""

import matplotlib.pyplot as plt
import numpy as np
import sympy

from sympy_mpl import Li

figure, (left, right) = plt.subplots(1, 2, figsize=(8, 3.2), layout="constrained")
x = sympy.Symbol("x")

line = np.linspace(-4, 6, 501)
for n in (2, 3, 4):
    left.plot(line, sympy.lambdify(x, Li(n, x))(line).real, label=f"n = {n}")
left.set(title="Re Li(n, x)", xlabel="x")
left.legend()
left.grid(alpha=0.3)

re, im = np.meshgrid(np.linspace(-3, 3, 360), np.linspace(-2, 2, 240))
phase = np.angle(sympy.lambdify(x, Li([2, 1], [x, 1]))(re + 1j * im))
figure.colorbar(right.pcolormesh(re, im, phase, cmap="twilight"), ax=right)
right.plot([1, 3], [0, 0], "k")
right.set(title="The phase of Li([2, 1], [x, 1])", xlabel="Re x", ylabel="Im x")
