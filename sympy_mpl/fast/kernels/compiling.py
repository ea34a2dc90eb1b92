"""How the kernels are compiled, kept and called.

Some private parts of Numba make compiling and loading quicker. Each use of one is here, and falls
back to Numba's public way if that part is missing or has changed.
"""

import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

from ...numeric.context import without_garbage_collection
from ..notice import announce_compile
from . import caching

_OPTIONS = {"error_model": "numpy"}
_one_at_a_time = threading.RLock()


def _private_options(**options: Any) -> dict[str, Any]:
    """Those of these undocumented options that this Numba has."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def _pipeline_of_subroutines() -> dict[str, Any]:
    """Options under which Numba compiles a subroutine only as a part of its callers.

    Otherwise it would optimise it and make machine code, and do both again in each caller.
    """
    try:
        from numba.core.codegen import JITCodeLibrary
        from numba.core.compiler import Compiler
    except ImportError:
        return {}

    if not {"_optimize_final_module", "_get_module_for_linking"} <= {*dir(JITCodeLibrary)}:
        return {}

    class OnlyLinked(JITCodeLibrary):
        _for_callers = None

        def _optimize_final_module(self) -> None:
            module = getattr(self, "_final_module", None)
            if module is None:
                return super()._optimize_final_module()
            self._for_callers = module.clone()
            for own, copy in zip(module.functions, self._for_callers.functions):
                if not own.is_declaration and own.name.startswith("_ZN"):
                    own.linkage, copy.linkage = "available_externally", "linkonce_odr"

        def _get_module_for_linking(self) -> Any:
            return self._for_callers or super()._get_module_for_linking()

    class SubroutineCompiler(Compiler):
        def define_pipelines(self) -> Any:
            with suppress(AttributeError, TypeError):
                self.state.library = OnlyLinked(self.state.targetctx.codegen(), "subroutine")
            return super().define_pipelines()

    return {"pipeline_class": SubroutineCompiler}


# Only compiled code can call a subroutine. It is compiled anew for each literal integer that it
# gets, hence np.int64(0) in callers. Unless it allocates, its arrays need no reference counts.
_SUBROUTINE = _OPTIONS | _private_options(no_cpython_wrapper=True, no_cfunc_wrapper=True)
_SUBROUTINE |= _pipeline_of_subroutines() if "no_cpython_wrapper" in _SUBROUTINE else {}
allocating_subroutine = numba.njit(**_SUBROUTINE)
subroutine = numba.njit(**_SUBROUTINE, **_private_options(_nrt=False))
inlined = numba.njit(**_SUBROUTINE, **_private_options(_nrt=False, forceinline=True))


def typed_subroutine(function: Callable[..., Any], signature: Any) -> Any:
    """A subroutine that is compiled at once, and for this signature alone."""
    return numba.njit(signature, **_SUBROUTINE, **_private_options(_nrt=False))(function)


class _LoadingContext:
    """Numba's target context, without the compiler's registries, which loading does not need.

    Filling them imports scipy.linalg, and takes several times as long as loading the kernels.
    """

    def __init__(self, context: Any) -> None:
        from numba.core.runtime import rtsys

        rtsys.initialize(context)
        self._context = context

    def refresh(self) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)


def _serialiser() -> Any:
    """Numba's private class that turns compiled code to a pickle and back, or None."""
    try:
        from numba.core.compiler import CompileResult
    except ImportError:
        return None
    has_both = hasattr(CompileResult, "_reduce") and hasattr(CompileResult, "_rebuild")
    return CompileResult if has_both else None


class Kernel:
    """A compiled function with one signature, which is loaded or compiled at its first call."""

    def __init__(self, function: Callable[..., Any], signature: Any, arithmetic: str) -> None:
        self._function, self._signature, self._arithmetic = function, signature, arithmetic
        self.dispatcher: Any = None  # once it is loaded
        self.seconds_missed = 0.0  # spent in arbitrary precision for want of this kernel

    def __call__(self, *arguments: Any) -> Any:
        return (self.dispatcher or self.compiled())(*arguments)

    @cached_property
    def _name(self) -> str:
        module = self._function.__module__.rpartition(".")[2]
        return f"{self._function.__name__}_{caching.key_of(module)}"

    def exists(self) -> bool:
        """Whether the kernel is in memory or on the disk, from where it is then loaded."""
        if self.dispatcher is None:
            with _one_at_a_time:
                stored = None if self.dispatcher else caching.read(self._name)
                if stored is not None:
                    self.dispatcher = self._loaded(stored)
        return self.dispatcher is not None

    def compiled(self) -> Any:
        """Numba's dispatcher for the kernel, which is compiled now if need be."""
        with _one_at_a_time:
            if not self.exists():
                announce_compile(self._arithmetic)
                with without_garbage_collection():  # Numba keeps nearly all that it makes
                    self.dispatcher = self._newly_compiled()
        return self.dispatcher

    def _loaded(self, stored: bytes) -> Any:
        try:
            dispatcher = numba.njit(nogil=True, **_OPTIONS)(self._function)
            context = _LoadingContext(dispatcher.targetctx)
            dispatcher.add_overload(_serialiser()._rebuild(context, *pickle.loads(stored)))
            dispatcher.disable_compile()
            return dispatcher
        except Exception:  # whatever has changed
            return self._through_numbas_cache()

    def _newly_compiled(self) -> Any:
        if _serialiser() is None:
            dispatcher = self._through_numbas_cache()
        else:
            dispatcher = numba.njit(self._signature, nogil=True, **_OPTIONS)(self._function)
        try:
            (result,) = dispatcher.overloads.values()
            stored = pickle.dumps(result._reduce())
        except Exception:  # an empty file sends later processes to Numba's cache
            stored = b""
        caching.write(self._name, stored)
        return dispatcher

    def _through_numbas_cache(self) -> Any:
        # Numba watches only the file of the entry point, not those of its subroutines.
        self._function.__qualname__ = self._name
        try:
            return numba.njit(self._signature, cache=True, nogil=True, **_OPTIONS)(self._function)
        except (OSError, RuntimeError, EOFError, pickle.UnpicklingError) as error:
            caching.warn_of_no_cache(error)
            return numba.njit(self._signature, nogil=True, **_OPTIONS)(self._function)

    @cached_property
    def _for_c(self) -> Any:
        """An object whose `address` is that of the kernel as a C function."""
        dispatcher = self.compiled()
        try:
            (result,) = dispatcher.overloads.values()
            wrapper = numba.types.CompileResultWAP(result)
            if wrapper.address:
                return wrapper
        except Exception:  # whatever has changed
            pass
        return numba.cfunc(self._signature, **_OPTIONS)(self._function)

    @cached_property
    def address(self) -> int:
        """The address of the kernel as a C function, for `caller`.

        There a kernel that raises, for want of memory, returns 0.
        """
        return self._for_c.address


def kernel(signature: Any, arithmetic: str = "doubles") -> Callable[[Callable[..., Any]], Kernel]:
    """A decorator that makes a `Kernel`; `arithmetic` names it in the message about compiling."""
    return lambda function: Kernel(function, signature, arithmetic)


def caller(signature: Any) -> Any:
    """A function by which compiled code calls a kernel, given its address and a tuple of arguments.

    Called by name, a kernel would be optimised all over again as a part of the caller.
    """

    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        arguments = [
            context.cast(builder, builder.extract_value(values[1], i), given, wanted)
            for i, (given, wanted) in enumerate(zip(call.args[1], signature.args, strict=True))
        ]
        result = context.get_value_type(signature.return_type)
        kind = ir.FunctionType(result, [argument.type for argument in arguments])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), arguments)

    @intrinsic
    def call_at(_: Any, address: Any, arguments: Any) -> Any:
        return signature.return_type(numba.types.intp, arguments), generate

    return call_at
