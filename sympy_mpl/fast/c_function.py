"""The code of an Evaluator as a C function of one point."""

from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic

from .assembly import Code
from .kernels.compiling import caller
from .kernels.interpreter import RUN_CODE, run_code
from .kernels.marching import NEEDS_PRECISION, march, march_wide

GOOD, NOT_FINITE, MISSES_RTOL = 0, 1, 2

_run_at = caller(RUN_CODE)
_DOUBLES = types.CPointer(types.float64)


@intrinsic
def _pointer(_: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], context.get_value_type(types.voidptr))

    return types.voidptr(types.intp), generate


def c_function(code: Code, inputs: int, outputs: int, rtol: float) -> Any:
    """An Evaluator's program as a `numba.cfunc`, a C function of one point.

    It never calls Python, and so goes no further in precision than double-doubles.
    """
    run = run_code.address
    narrow, wide = (march.address, march_wide.address) if len(code.tries) else (0, 0)
    # By address, since Numba would copy an array into the machine code.
    table, constants, tries = (array.ctypes.data for array in code)
    table_shape, constants_shape, tries_shape = (array.shape for array in code)

    @numba.cfunc(types.intc(_DOUBLES, _DOUBLES), error_model="numpy")
    def function(arguments: Any, values: Any) -> int:
        own = (
            numba.carray(_pointer(table), table_shape, np.int32),
            numba.carray(_pointer(constants), constants_shape, np.complex128),
            numba.carray(_pointer(tries), tries_shape, np.int64),
        )
        point = np.empty((inputs, 1), np.complex128)
        for i in range(inputs):
            point[i, 0] = complex(arguments[2 * i], arguments[2 * i + 1])
        found, errors = np.empty((2, outputs, 1), np.complex128), np.empty((2, outputs, 1))
        outcome = _run_at(run, (*own, point, found[0], errors[0], rtol, narrow, 0))
        if outcome == NEEDS_PRECISION:
            outcome = _run_at(run, (*own, point, found[1], errors[1], rtol, wide, 1))
        status = GOOD
        for i in range(outputs):
            attempt = int(errors[0, i, 0] < 0)
            value = found[attempt, i, 0] if outcome else complex(np.nan, np.nan)
            values[2 * i], values[2 * i + 1] = value.real, value.imag
            if value - value != 0:
                status |= NOT_FINITE
            elif errors[attempt, i, 0] < 0:
                status |= MISSES_RTOL
        return status

    function.sympy_mpl_code = code  # which must live as long as the function
    return function
