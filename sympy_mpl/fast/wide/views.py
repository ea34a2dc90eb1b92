"""Numba types that view a job's buffer as the kernels' records, sequences and rows.

Every index is checked. A bad one is replaced by 0 and sets the buffer's first word, and the job's
result is then thrown away.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload_method,
    register_model,
)

from .integers import BINARY_POINT, LIMB, Wide, define
from .layout import POWERS, RECORDS, WORD, fields_of, row_capacity, size_of

_BYTES = ir.IntType(8).as_pointer()
_VIEW = ir.LiteralStructType([_BYTES, LIMB, _BYTES])  # its start, a count, and the buffer


class Record(types.Type):
    def __init__(self, record: str, width: int) -> None:
        self.width, self.fields = width, fields_of(record, width)
        super().__init__(f"{record}{width}")


class Items(types.Type):
    """Numba's type for a sequence of fixed length inside a job's buffer."""

    def __init__(self, item: str, width: int) -> None:
        self.item, self.width = item, width
        super().__init__(f"Items{item}{width}")


class Row(types.IterableType):
    """Numba's type for a list of wide integers: its length, and room for `row_capacity` terms."""

    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Row{width}")

    @property
    def iterator_type(self) -> Any:
        return _RowIterator(self.width)


class _RowIterator(types.SimpleIteratorType):
    """Numba's type for an iterator over a `Row`: the address of its position, and the row's end."""

    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"RowIterator{width}", Wide(width))


@register_model(Record)
@register_model(Items)
@register_model(Row)
class _ViewModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VIEW)


@register_model(_RowIterator)
class _IteratorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, ir.LiteralStructType([_BYTES.as_pointer(), _BYTES]))


def type_of(kind: str, width: int) -> Any:
    """Numba's type for an annotation of the kernels."""
    if kind in RECORDS:
        return Record(kind, width)
    if kind.startswith("Sequence["):
        return Items(kind.removeprefix("Sequence[").removesuffix("]"), width)
    return {
        **{"int": types.int64, "bool": types.boolean, "float": types.float64, "None": types.none},
        **{"Wide": Wide(width), "Row": Row(width), "SeriesByPower": Items("Series", width)},
        **{"BinaryPoint": BINARY_POINT, "Divisor": types.none},
    }[kind]


def _joined(builder: Any, kind: Any, *parts: Any) -> Any:
    whole = kind(ir.Undefined)
    for i, part in enumerate(parts):
        whole = builder.insert_value(whole, part, i)
    return whole


def _load(builder: Any, address: Any, kind: Any) -> Any:
    return builder.load(builder.bitcast(address, kind.as_pointer()), align=WORD)


def _store(builder: Any, address: Any, value: Any) -> None:
    builder.store(value, builder.bitcast(address, value.type.as_pointer()), align=WORD)


def _address(builder: Any, view: Any, offset: Any) -> Any:
    return builder.gep(builder.extract_value(view, 0), [offset])


def _read(context: Any, builder: Any, owner: Any, address: Any, kind: str, width: int) -> Any:
    """Emit LLVM code that reads the field or item at an address inside the view `owner`."""
    buffer, numbas = builder.extract_value(owner, 2), type_of(kind, width)
    if kind.startswith("Sequence["):
        start = builder.gep(buffer, [_load(builder, address, LIMB)])
        count = _load(builder, builder.gep(address, [LIMB(WORD)]), LIMB)
        return _joined(builder, _VIEW, start, count, buffer)
    if isinstance(numbas, (Record, Row, Items)):
        return _joined(builder, _VIEW, address, LIMB(POWERS), buffer)  # only `Items` has a count
    if kind == "bool":
        return builder.icmp_unsigned("!=", _load(builder, address, LIMB), LIMB(0))
    if not size_of(kind, width):
        return context.get_dummy_value()
    return _load(builder, address, context.get_value_type(numbas))


def _checked(builder: Any, view: Any, index: Any, count: Any) -> Any:
    is_bad = builder.icmp_unsigned(">=", index, count)
    with builder.if_then(is_bad, likely=False):
        _store(builder, builder.extract_value(view, 2), LIMB(1))
    return builder.select(is_bad, LIMB(0), index)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Record

    def generic_resolve(self, record: Record, name: str) -> Any:
        return type_of(record.fields[name][0], record.width)


@lower_getattr_generic(Record)
def _get_field(context: Any, builder: Any, record: Record, view: Any, name: str) -> Any:
    kind, offset = record.fields[name]
    return _read(context, builder, view, _address(builder, view, LIMB(offset)), kind, record.width)


@lower_setattr_generic(Record)
def _set_field(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    (record, given), (view, value) = signature.args, values
    kind, offset = record.fields[name]
    value = context.cast(builder, value, given, type_of(kind, record.width))
    value = builder.zext(value, LIMB) if kind == "bool" else value
    _store(builder, _address(builder, view, LIMB(offset)), value)


def _get_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    items, (view, index) = signature.args[0], values
    index = _checked(builder, view, index, builder.extract_value(view, 1))
    address = _address(builder, view, builder.mul(index, LIMB(size_of(items.item, items.width))))
    return _read(context, builder, view, address, items.item, items.width)


def _length(builder: Any, row: Row, view: Any) -> Any:
    """Emit LLVM code for a row's length, capped at its capacity whatever the buffer held before."""
    length, most = _load(builder, builder.extract_value(view, 0), LIMB), row_capacity(row.width)
    return builder.select(builder.icmp_unsigned("<", length, LIMB(most)), length, LIMB(most))


def _term(builder: Any, row: Row, view: Any, index: Any) -> Any:
    offset = builder.add(builder.mul(index, LIMB(row.width // 8)), LIMB(WORD))
    return _address(builder, view, offset)


def _get_term(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    row, (view, index) = signature.args[0], values
    index = _checked(builder, view, index, _length(builder, row, view))
    return _load(builder, _term(builder, row, view, index), ir.IntType(row.width))


def _set_term(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    (row, _, given), (view, index, value) = signature.args, values
    index = _checked(builder, view, index, _length(builder, row, view))
    value = context.cast(builder, value, given, Wide(row.width))
    _store(builder, _term(builder, row, view, index), value)
    return context.get_dummy_value()


define(len, (Items,), lambda _: types.int64, lambda c, b, s, views: b.extract_value(views[0], 1))
define(len, (Row,), lambda _: types.int64, lambda c, b, s, views: _length(b, s.args[0], views[0]))
define(operator.getitem, (Items, types.Integer), lambda a, _: type_of(a.item, a.width), _get_item)
define(operator.getitem, (Row, types.Integer), lambda row, _: Wide(row.width), _get_term)
define(operator.setitem, (Row, types.Integer, types.Type), lambda *_: types.none, _set_term)


@intrinsic
def _resize(_: Any, row: Any, length: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        view, wanted = values
        wanted = _checked(builder, view, wanted, LIMB(row_capacity(row.width) + 1))
        _store(builder, builder.extract_value(view, 0), wanted)
        return context.get_dummy_value()

    return types.none(row, types.int64), code


@intrinsic
def _append(_: Any, row: Any, term: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        view, value = values
        start = builder.extract_value(view, 0)
        index = _checked(builder, view, _load(builder, start, LIMB), LIMB(row_capacity(row.width)))
        _store(builder, _term(builder, row, view, index), value)
        _store(builder, start, builder.add(index, LIMB(1)))
        return context.get_dummy_value()

    return types.none(row, Wide(row.width)), code


def _extend(row: Any, other: Any) -> None:
    for term in other:
        _append(row, term)


overload_method(Row, "append", inline="always")(lambda row, t: lambda row, t: _append(row, t))
overload_method(Row, "clear", inline="always")(lambda row: lambda row: _resize(row, 0))
overload_method(Row, "pop", inline="always")(lambda row: lambda row: _resize(row, len(row) - 1))
overload_method(Row, "extend", strict=False)(lambda row, other: _extend)


@lower_builtin("getiter", Row)
def _iterate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    (row,), (view,) = signature.args, values
    with builder.goto_entry_block():
        position = builder.alloca(_BYTES)
    builder.store(_term(builder, row, view, LIMB(0)), position)
    end = _term(builder, row, view, _length(builder, row, view))
    return _joined(builder, context.get_value_type(signature.return_type), position, end)


@lower_builtin("iternext", _RowIterator)
@iternext_impl(RefType.UNTRACKED)
def _next_term(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    width, position = signature.args[0].width, builder.extract_value(values[0], 0)
    address = builder.load(position)
    has_next = builder.icmp_unsigned("<", address, builder.extract_value(values[0], 1))
    result.set_valid(has_next)
    with builder.if_then(has_next):
        result.yield_(_load(builder, address, ir.IntType(width)))
        builder.store(builder.gep(address, [LIMB(width // 8)]), position)


def job_reader(record: Record) -> Any:
    """A function by which compiled code views the job in a buffer, given the buffer's address."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        buffer = builder.bitcast(values[0], _BYTES)
        return _joined(builder, _VIEW, builder.gep(buffer, [LIMB(WORD)]), LIMB(1), buffer)

    return intrinsic(lambda _, address: (record(types.voidptr), code))
