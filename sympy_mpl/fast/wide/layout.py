"""Where the fields of the kernels' records lie in memory, as their annotations decide it.

A job lives in one buffer. That begins with a word which the kernel sets if an index is out of range
or a row is full, and goes on with the job's record. A sequence is its offset and its length.
"""

from functools import cache
from struct import Struct
from typing import Any

from ...numeric.marching_kernel import Expansion, Form, March, Series, Suffix
from ...numeric.zeta_kernel import Convolution

WORD = 8  # bytes
POWERS = 12  # of the logarithm, that an expansion has room for
RECORDS = {kind.__name__: kind for kind in (Expansion, Form, March, Series, Suffix, Convolution)}


def annotations_of(item: Any) -> dict[str, str]:
    """The annotations of a record or a function, as text."""
    return {name: getattr(a, "__forward_arg__", a) for name, a in item.__annotations__.items()}


def row_capacity(width: int) -> int:
    """The most terms that a power series needs on integers of `width` bits.

    A series loses 0.67 bits or more with each term, and gains a term with each letter.
    """
    return 2 * width


@cache
def _format(kind: str, width: int) -> str:
    """The `struct` format of a field whose type annotation is `kind`."""
    if kind in RECORDS:
        return "".join(_format(field, width) for field in annotations_of(RECORDS[kind]).values())
    if kind.startswith("Sequence["):
        return "qq"
    if kind == "SeriesByPower":
        return f"{POWERS * size_of('Series', width)}x"
    wide = width // 8
    return {
        **{"int": "q", "bool": "q", "float": "d", "BinaryPoint": "", "Divisor": ""},
        **{"Wide": f"{wide}s", "Row": f"q{row_capacity(width) * wide}x"},
    }[kind]


@cache
def packer(kind: str, width: int) -> Struct:
    return Struct("<" + _format(kind, width))


def size_of(kind: str, width: int) -> int:
    return packer(kind, width).size


@cache
def fields_of(record: str, width: int) -> dict[str, tuple[str, int]]:
    """The type annotation and the offset in bytes of each field of a kernel's record, by name."""
    fields, offset = {}, 0
    for name, kind in annotations_of(RECORDS[record]).items():
        fields[name] = kind, offset
        offset += size_of(kind, width)
    return fields
