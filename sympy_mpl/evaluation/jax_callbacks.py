"""The five functions under JAX: what ``lambdify(..., "jax")`` calls.

Values come from our kernels, through ``jax.pure_callback``. Each partial derivative is found
symbolically and is wrapped in the same way, so derivatives of any order exist.

Written code names `mpl_jax`, so it keeps its name and arguments.
"""

import cmath
from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from math import nan
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import sympy
from jax.custom_derivatives import SymbolicZero
from sympy import Derivative, Expr, Rational, Symbol, Tuple

from ..errors import UnsupportedError
from ..functions.goncharov import G
from ..functions.lambdified import function_named
from .evaluator import Evaluator
from .many import evalf_many

# The relative error of a derivative, whose terms cancel where two letters are close.
_RTOL = 1e-12
# A limit is approached from two sides, at distances whose first-order terms are below a double.
_FAR, _NEAR = Rational(1, 2**70), Rational(-1, 2**100)


def mpl_jax(name: str, pattern: tuple[Any, ...], *arrays: Any) -> Any:
    """Li, S, H, G or zeta on JAX arrays.

    `pattern` has the function's arguments, with constants as Python numbers, and with the names
    "x0", "x1", ... for the `arrays`. As with ``jax.numpy.log``, the result is real if all arguments
    are, and is then nan on a cut.
    """
    arrays = jnp.broadcast_arrays(*map(jnp.asarray, arrays))
    function = _function(name, pattern, len(arrays))
    dtype = jnp.result_type(*arrays, 1j if function.has_complex_constant else 1.0)
    return function.traced(*(array.astype(dtype) for array in arrays))


@lru_cache(maxsize=4096)
def _function(name: str, pattern: tuple[Any, ...], count: int) -> "Callback":
    def argument(entry: Any) -> Any:
        if isinstance(entry, tuple):
            return [*map(argument, entry)]
        return Symbol(entry) if isinstance(entry, str) else _exact(entry)

    function = function_named(name)(*map(argument, pattern), evaluate=False)
    indices = Tuple(*function._discrete_arguments()).free_symbols
    letters = function.args[0].free_symbols if isinstance(function, G) else set()
    return Callback(function, sympy.symbols(f"x:{count}"), indices, letters, varied=set())


def _exact(number: Any) -> Expr:
    if isinstance(number, (int, Fraction)):
        return Rational(number.numerator, number.denominator)
    if not cmath.isfinite(number):
        return sympy.nan
    return Rational(float(number.real)) + sympy.I * Rational(float(number.imag))


class Callback:
    """An expression that JAX can trace, batch and differentiate, as the function `traced`.

    That takes an array for each variable, all of one shape and type. `indices` are the variables
    that stand for indices or signs, and `letters` those for the letters of a G. `varied` are those
    in which the expression is a derivative.
    """

    def __init__(
        self,
        expr: Expr,
        variables: tuple[Symbol, ...],
        indices: set[Symbol],
        letters: set[Symbol],
        varied: set[Symbol],
    ) -> None:
        self._expr, self._variables, self._indices = expr, variables, indices
        self._letters, self._varied, self._is_derivative = letters, varied, bool(varied)
        self._partial = cache(self._new_partial)
        self.has_complex_constant = expr.has(sympy.I)
        self.traced = jax.custom_jvp(self._call_back)
        self.traced.defjvp(self._value_and_tangent, symbolic_zeros=True)

    def _call_back(self, *arrays: Any) -> Any:
        result = jax.ShapeDtypeStruct(arrays[0].shape, arrays[0].dtype)
        return jax.pure_callback(self._on_host, result, *arrays, vmap_method="broadcast_all")

    def _value_and_tangent(self, arrays: tuple[Any, ...], tangents: tuple[Any, ...]) -> Any:
        value = self.traced(*arrays)
        terms = (
            self._partial(x).traced(*arrays) * tangent
            for x, tangent in zip(self._variables, tangents)
            if not isinstance(tangent, SymbolicZero)
        )
        return value, sum(terms, jnp.zeros_like(value))

    def _new_partial(self, x: Symbol) -> "Callback":
        derivative = self._expr.diff(x)
        if derivative.has(Derivative):
            cause = "is an index or a sign" if x in self._indices else "needs fixed indices"
            raise UnsupportedError(f"JAX cannot differentiate {self._expr} in {x}, which {cause}")
        return Callback(
            derivative, self._variables, self._indices, self._letters, self._varied | {x}
        )

    @cached_property
    def _on_arrays(self) -> Callable[..., Any]:
        if self._is_derivative and not self._indices:
            return Evaluator(self._variables, self._expr, rtol=_RTOL)
        return sympy.lambdify(self._variables, self._expr, "numpy")

    def _on_host(self, *arrays: Any) -> np.ndarray:
        shape, dtype = arrays[0].shape, arrays[0].dtype
        table = np.array([np.asarray(array).ravel() for array in arrays], np.complex128)
        columns = [row if row.imag.any() else row.real for row in table]
        values = np.empty(table.shape[1], np.complex128)
        with np.errstate(all="ignore"):
            values[:] = self._on_arrays(*columns)
            if self._is_derivative:
                # With a last letter 0, a G in the formula is regularized, and is not its own limit.
                rows = [x in self._varied and x in self._letters for x in self._variables]
                values[(table[rows] == 0).any(axis=0)] = nan
                for point in np.flatnonzero(~np.isfinite(values) & np.isfinite(table).all(axis=0)):
                    values[point] = self._limit(table[:, point].tolist())
            if dtype.kind != "c":
                # In a derivative, the imaginary parts of the terms cancel only up to rounding.
                noise = _RTOL * abs(values) if self._is_derivative else 0
                values = np.where(abs(values.imag) <= noise, values.real, nan)
            return values.astype(dtype).reshape(shape)

    def _limit(self, point: list[complex]) -> complex:
        """The value where the formula is 0/0, as at x = 0 or at equal letters; nan at a pole."""
        scale = Rational(min(1, *(abs(value) or 1 for value in point)))
        # A letter 0 that is not varied stays, since moving it may undo the regularization.
        zeros = {x for x, value in zip(self._variables, point) if value == 0}
        fixed = self._indices | (zeros & self._letters) - self._varied

        def beside(distance: Expr) -> complex:
            subs = {
                x: _exact(value) + (0 if x in fixed else place * scale * distance)
                for place, (x, value) in enumerate(zip(self._variables, point), 1)
            }
            return complex(evalf_many(self._expr, 17, subs))

        far, near = beside(_FAR), beside(_NEAR)
        if not (cmath.isfinite(far) and cmath.isfinite(near)):
            return nan
        if abs(near) <= abs(far) * 1e-6:  # it shrinks with the distance
            return 0
        return near if cmath.isclose(far, near, rel_tol=_RTOL) else nan
