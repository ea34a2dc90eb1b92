"""The place where a faster way to run the kernels is plugged in. It changes no bit of a result."""

from collections.abc import Sequence

from .marching_kernel import March
from .zeta_kernel import Convolution


class Accelerator:
    """Runs jobs of the kernels on integers of at least `width` bits. This one declines them all."""

    def is_ready(self, width: int) -> bool:
        return False

    def march(self, job: March, slots: int, wanted: Sequence[int], width: int) -> bool:
        """Run a job in so many slots and update the suffixes at `wanted`; or return False."""
        return False

    def convolve(self, job: Convolution, width: int) -> bool:
        """Run a job and set its value and error; or change nothing and return False."""
        return False

    def missed(self, name: str, width: int, seconds: float) -> None:
        """Take note of the time that Python spent on a job of the method with this name."""


accelerator = Accelerator()
