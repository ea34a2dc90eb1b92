"""The place where a faster way to run the kernels is plugged in. It changes no bit of a result."""

from collections.abc import Sequence

from .marching_kernel import March
from .zeta_kernel import Convolution


class Accelerator:
    """The interface for running the numerical kernels compiled; this default declines every job.

    `width` is the least number of bits that the compiled integers must have.
    """

    def is_ready(self, width: int) -> bool:
        return False

    def march(self, job: March, slots: int, wanted: Sequence[int], width: int) -> bool:
        """Run a marching job, or return False to leave it to Python.

        The job needs room for `slots` expansions. The suffixes with the indices `wanted` are
        updated.
        """
        return False

    def convolve(self, job: Convolution, width: int) -> bool:
        """Compute a zeta value into the job's value and error; or do nothing and return False."""
        return False

    def missed(self, name: str, width: int, seconds: float) -> None:
        """Take note of the time that Python spent on a job of the method with this name."""


accelerator = Accelerator()
