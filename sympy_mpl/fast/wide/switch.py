"""Turning to the compiled kernels, once the time spent in Python would have paid for them.

Until then neither llvmlite nor Numba is imported.
"""

import os
import sys
import threading
import warnings
from collections.abc import Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ...numeric import acceleration
from ...numeric.context import without_garbage_collection
from ...numeric.marching_kernel import March
from ...numeric.zeta_kernel import Convolution
from ..notice import announce_compile

if TYPE_CHECKING:
    from .running import LoadedKernel

WIDTHS = 128, 192, 256, 448, 576  # bits; for about 20, 35, 55, 110 and 150 digits
KERNEL_NAMES = "march", "convolve"
_SECONDS_TO_LOAD = 0.15  # the import of llvmlite
_SECONDS_TO_COMPILE = 6.0  # one kernel for one width

_Key = tuple[str, int]  # a kernel's name and width
_FITTING = [[width for width in WIDTHS if width >= 64 * limbs] for limbs in range(11)]


def _fitting(width: int) -> list[int]:
    """The integer widths for which kernels can be compiled, from `width` bits up."""
    return _FITTING[min(-(-width // 64), 10)]


def _is_possible() -> bool:
    """Whether this machine can run the kernels, and the user has left Numba's compiler on."""
    if sys.byteorder != "little" or sys.maxsize < 2**32:
        return False
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        return False
    try:
        return all(find_spec(package) for package in ("llvmlite", "numba"))
    except (ImportError, ValueError):
        return False


class CompiledKernels(acceleration.Accelerator):
    """Runs many-digit jobs on the compiled kernel with the shortest integers that hold them.

    A job whose kernel is not loaded is left to Python.
    """

    def __init__(self) -> None:
        self._loaded: dict[_Key, LoadedKernel] = {}
        self._seconds: dict[_Key, float] = {}  # spent in Python for want of each kernel
        self._all_seconds = 0.0
        self._not_on_disk: set[_Key] = set()
        self._is_off = False
        self._lock = threading.Lock()

    def is_ready(self, width: int) -> bool:
        widths = _fitting(width)
        return bool(widths) and ("march", widths[0]) in self._loaded

    def march(self, job: March, slots: int, wanted: Sequence[int], width: int) -> bool:
        for fitting in _fitting(width):
            if (kernel := self._loaded.get(("march", fitting))) is None:
                break
            if kernel.march(job, slots, wanted):
                return True
        return False

    def convolve(self, job: Convolution, width: int) -> bool:
        widths = _fitting(width)
        kernel = self._loaded.get(("convolve", widths[0])) if widths else None
        return kernel is not None and kernel.convolve(job)

    def missed(self, name: str, width: int, seconds: float) -> None:
        key = next(((name, w) for w in _fitting(width) if (name, w) not in self._loaded), None)
        if key is None or self._is_off:
            return
        self._seconds[key] = spent = self._seconds.get(key, 0.0) + seconds
        self._all_seconds += seconds
        compiles = spent > _SECONDS_TO_COMPILE
        looks = key not in self._not_on_disk and self._all_seconds > _SECONDS_TO_LOAD
        # While one thread loads or compiles, the others go on in Python.
        if (compiles or looks) and self._lock.acquire(blocking=False):
            try:
                self._is_off = not _is_possible()
                if not self._is_off:
                    self.load(*key, compiles)
            except Exception as error:  # whatever is amiss, Python gives the same values
                self._is_off = True
                message = f"sympy_mpl cannot use its compiled kernels for many digits ({error!r})"
                warnings.warn(message, RuntimeWarning, stacklevel=2)
            finally:
                self._lock.release()

    def load(self, name: str, width: int, compiles: bool = True) -> None:
        """Load a kernel from the cache. If it is not there, compile it or leave it."""
        from ..kernels import caching
        from .machine_code import file_name
        from .running import LoadedKernel

        if (name, width) in self._loaded:
            return
        file = file_name(name, width)
        code = caching.read(file)
        if code is None and not compiles:
            self._not_on_disk.add((name, width))
            return
        if code is None:
            from .building import object_code

            announce_compile("many digits")
            with without_garbage_collection():  # Numba keeps nearly all that it makes
                code = object_code(name, width)
            caching.write(file, code)
        self._loaded[name, width] = LoadedKernel(code, width)


_kernels = CompiledKernels()


def plug_in() -> None:
    """Offer the compiled kernels to the numerical core."""
    acceleration.accelerator = _kernels


def compile_every_width() -> bool:
    """Load the kernels of all widths, compiling those that the cache lacks.

    False if they cannot run here, as without Numba.
    """
    if not _is_possible():
        return False
    for width in WIDTHS:
        for name in KERNEL_NAMES:
            _kernels.load(name, width)
    return True
