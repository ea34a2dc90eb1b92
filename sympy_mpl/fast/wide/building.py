"""Compiling a kernel's own Python source for one width, to object code that needs no Numba."""

from collections.abc import Callable
from types import FunctionType
from typing import Any

import llvmlite.binding as llvm
import numba

from ...numeric.marching_kernel import Row, Wide, march
from ...numeric.zeta_kernel import convolve
from ..kernels.compiling import typed_subroutine
from .layout import annotations_of
from .machine_code import ENTRY, target_machine
from .views import job_reader, type_of


def total(row: "Row") -> "Wide":
    result = 0
    for term in row:
        result += term
    return result


def every_other(row: "Row", start: "int") -> "Wide":
    result = 0
    for n in range(start, len(row), 2):
        result += row[n]
    return result


_KERNELS = {"march": march, "convolve": convolve}
# The kernels' own versions of these use `sum` and slices, which Python runs faster.
_LOOPS: dict[str, Callable[..., Any]] = {"total": total, "every_other": every_other}


def _compiled(function: Any, width: int, done: dict[Any, Any]) -> Any:
    """A function with the types of its annotations, calling compiled copies of its callees."""
    function = _LOOPS.get(function.__name__, function)
    if function not in done:
        names = dict(function.__globals__)
        for name in function.__code__.co_names:
            if isinstance(names.get(name), FunctionType):
                names[name] = _compiled(names[name], width, done)
        kinds = {name: type_of(kind, width) for name, kind in annotations_of(function).items()}
        signature = kinds.pop("return")(*kinds.values())
        done[function] = typed_subroutine(FunctionType(function.__code__, names), signature)
    return done[function]


def object_code(name: str, width: int) -> bytes:
    """The object code of a kernel, whose one public function is `ENTRY`."""
    function = _KERNELS[name]
    kernel = _compiled(function, width, {})
    job_in = job_reader(type_of(annotations_of(function)["job"], width))
    entry = numba.cfunc(numba.int64(numba.types.voidptr))(lambda buffer: kernel(job_in(buffer)))
    module = llvm.parse_assembly(entry.inspect_llvm())
    module.get_function(entry.native_name).name = ENTRY
    module.link_in(_without_runtime(module))
    for defined in module.functions:
        if not defined.is_declaration and defined.name != ENTRY:
            defined.linkage = "internal"
    return target_machine().emit_object(module)


def _without_runtime(module: Any) -> Any:
    """Traps for the functions by which Numba reports exceptions, of which the kernels raise none.

    LLVM would end the process on loading code that names a missing function.
    """
    needed = [f.name for f in module.functions if f.is_declaration and f.name[:5] != "llvm."]
    unknown = [name for name in needed if not name.startswith(("numba_", "Py", "NRT_"))]
    if unknown:
        raise RuntimeError(f"the compiled code needs the functions {unknown}")
    traps = [f'define void @"{name}"() {{ call void @llvm.trap() unreachable }}' for name in needed]
    traps_module = llvm.parse_assembly("\n".join([*traps, "declare void @llvm.trap()"]))
    traps_module.triple, traps_module.data_layout = module.triple, module.data_layout
    return traps_module
