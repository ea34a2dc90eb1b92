"""Compiling every kernel ahead of its use, for clusters and images."""

from .availability import has_numba, kernels
from .wide.switch import compile_every_width


def compile_all_kernels() -> bool:
    """Put each kernel into the cache, unless it is there. False without Numba's compiler."""
    if not has_numba():
        return False
    from .any_order import table_kernel
    from .kernels.compiling import Kernel

    for kernel in (*vars(kernels()).values(), table_kernel()):
        if isinstance(kernel, Kernel):
            kernel.compiled()
    compile_every_width()
    return True
