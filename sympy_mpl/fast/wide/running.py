"""Running jobs on a compiled kernel: packing their records into a buffer, and reading it back."""

import ctypes
from collections.abc import Iterable
from struct import pack

from ...numeric.marching_kernel import Form, March
from ...numeric.zeta_kernel import ROWS, Convolution
from .layout import WORD, packer, size_of
from .machine_code import loaded

_LONGEST_WORD = 64  # bounds the buffer, and keeps every divisor below 2**12
_KEPT_BUFFER_BYTES = 1 << 25


class _Buffer:
    """A block of memory through which one job at a time is passed to a compiled kernel."""

    def __init__(self, size: int) -> None:
        self._memory = (ctypes.c_int64 * (size // WORD + 1))()
        self.address = ctypes.addressof(self._memory)
        self.bytes = memoryview(self._memory).cast("B")


_idle_buffers: list[_Buffer] = []  # a job takes one out, so threads never share it


class LoadedKernel:
    """A kernel compiled for integers of `width` bits, loaded and ready to run jobs."""

    def __init__(self, code: bytes, width: int) -> None:
        self._entry = loaded(code)
        self._width, self._bytes = width, width // 8
        self._march, self._form, self._suffix, self._convolution = (
            packer(record, width) for record in ("March", "Form", "Suffix", "Convolution")
        )
        self._expansion_size, self._row_size = size_of("Expansion", width), size_of("Row", width)

    def _run(self, content: bytes, room: int) -> bytes | None:
        """Run the kernel on a packed job, and return the job's bytes after it; None if it failed.

        The kernel gets `room` more bytes to work in.
        """
        try:
            buffer = _idle_buffers.pop()
        except IndexError:
            buffer = _Buffer(0)
        end = WORD + len(content)
        if len(buffer.bytes) < end + room:
            buffer = _Buffer(end + room + (1 << 18))
        memory = buffer.bytes
        memory[:end] = bytes(WORD) + content
        result = bytes(memory[WORD:end]) if self._entry(buffer.address) and not memory[0] else None
        if len(memory) <= _KEPT_BUFFER_BYTES:
            _idle_buffers.append(buffer)
        return result

    def march(self, job: March, slots: int, wanted: Iterable[int]) -> bool:
        """Run a marching job and update its suffixes at `wanted`; False if it does not fit."""
        size, suffixes, pack_suffix = self._bytes, job.suffixes, self._suffix.pack
        if slots > _LONGEST_WORD:
            return False
        try:  # an empty string is packed as 0
            forms = self._packed_forms([job.quarter_pi, *job.forms])
            nodes = [
                pack_suffix(
                    s.inner, s.slot, s.letter, s.order, s.finer, s.is_imaginary, s.is_real,
                    s.re.to_bytes(size, "little", signed=True) if s.re else b"",
                    s.im.to_bytes(size, "little", signed=True) if s.im else b"",
                    s.error.to_bytes(size, "little", signed=True) if s.error else b"",
                )
                for s in suffixes
            ]  # fmt: skip
            one = job.one.to_bytes(size, "little", signed=True)
        except (OverflowError, ValueError):  # a number has more bits or places than the width
            return False
        forms_at, node_size = WORD + self._march.size, self._suffix.size
        nodes_at = forms_at + len(job.forms) * self._form.size
        room_at = nodes_at + len(nodes) * node_size
        sequences = forms_at, len(job.forms), nodes_at, len(nodes), room_at, slots
        header = pack("<9q", job.steps, job.stride, self._width, *sequences)
        result = self._run(b"".join([header, one, *forms, *nodes]), slots * self._expansion_size)
        if result is None:
            return False
        unpack, from_bytes = self._suffix.unpack_from, int.from_bytes
        for j in wanted:
            suffix = suffixes[j]
            is_real, re, im, error = unpack(result, nodes_at - WORD + j * node_size)[-4:]
            suffix.is_real, suffix.error = is_real != 0, from_bytes(error, "little")
            suffix.re = from_bytes(re, "little", signed=True)
            suffix.im = 0 if is_real else from_bytes(im, "little", signed=True)
        return True

    def _packed_forms(self, forms: list[Form]) -> list[bytes]:
        """The forms packed as bytes, with each ratio x scaled to width - 1 binary places."""
        size, top, pack_form = self._bytes, self._width - 1, self._form.pack
        return [
            pack_form(
                kind, side, is_centre, is_at_origin, places, gain, gain_shift, decay,
                int(re << top - point).to_bytes(size, "little", signed=True),
                int(im << top - point).to_bytes(size, "little", signed=True) if im else b"",
            )
            for kind, side, is_centre, is_at_origin, places, gain, gain_shift, decay,
                re, im, point, _ in forms
        ]  # fmt: skip

    def convolve(self, job: Convolution) -> bool:
        """Compute a zeta value into the job's value and error; False if it does not fit."""
        size, weight = self._bytes, len(job.word)
        if weight > _LONGEST_WORD:
            return False
        word_at = WORD + self._convolution.size
        header = self._convolution.pack(
            *(job.bits, job.is_alternating, job.suffix_length, job.prefix_length),
            *(word_at, weight, word_at + weight * WORD, ROWS),
            *(job.one.to_bytes(size, "little", signed=True), b"", b""),
        )
        result = self._run(header + pack(f"<{weight}q", *job.word), ROWS * self._row_size)
        if result is None:
            return False
        value, error = self._convolution.unpack_from(result)[-2:]
        job.value = int.from_bytes(value, "little", signed=True)
        job.error = int.from_bytes(error, "little")
        return True
