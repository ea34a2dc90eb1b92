"""A kernel's object code: its name in the cache, and loading it with llvmlite alone."""

import ctypes
from importlib.resources import files
from typing import Any

import llvmlite.binding as llvm

from ..kernels import caching

ENTRY = "sympy_mpl_entry"  # a C function that takes a job's buffer, and returns 1 on success

_SOURCES = [
    *(f"numeric/{name}" for name in ("marching_kernel", "zeta_kernel")),
    *(f"fast/wide/{name}" for name in ("building", "integers", "layout", "machine_code", "views")),
]


def file_name(name: str, width: int) -> str:
    """The name of a kernel in the cache."""
    package = files(__name__.rsplit(".", 3)[0])
    texts = [package.joinpath(f"{source}.py").read_bytes() for source in _SOURCES]
    return f"{name}_{width}_bits_{caching.key_of_object_code(texts)}"


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    cpu = llvm.get_host_cpu_name(), caching.cpu_features()
    return target.create_target_machine(*cpu, opt=2, codemodel="jitdefault", jit=True)


def loaded(code: bytes) -> Any:
    """The entry point of object code. Calling it releases the interpreter's lock."""
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    address = engine.get_function_address(ENTRY)
    if not address:
        raise RuntimeError("the compiled code has no entry point")
    entry: Any = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)(address)
    entry.engine = engine  # which owns the memory of the code
    return entry
