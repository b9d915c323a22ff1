"""Cheap ways to hand a kernel's steps many tables.

numba passes an array as seven arguments, and checks each index for a sign. With a dozen tables
going to every step, that was most of the compile time. So they go as addresses in one record.
"""

import operator
from collections.abc import Callable, Mapping
from typing import Any, cast

import numba
import numpy as np
from numba.extending import intrinsic, lower_builtin, models, register_model

# An array of records, and one record. Compiled code reads their fields as attributes.
Table = Any
Entry = Any


def record(ints: str, floats: str = "", *others: tuple[str, str]) -> np.dtype[np.void]:
    fields = [(name, "i8") for name in ints.split()] + [(name, "f8") for name in floats.split()]
    return np.dtype([*fields, *others], align=True)


def filled(layout: np.dtype[np.void], arrays: Mapping[str, Table], **values: float) -> Entry:
    """A record of the values, and of the arrays' addresses: keep the arrays alive."""
    values |= {name: array.ctypes.data for name, array in arrays.items()}
    return np.array([tuple(values.get(name, 0) for name in layout.names or ())], layout)[0]


class Address(numba.types.CPointer):  # type: ignore[misc]
    """A table that can only be indexed: it has no length, and no negative indices."""


register_model(Address)(models.PointerModel)


@lower_builtin(operator.getitem, Address, numba.types.Integer)  # type: ignore[untyped-decorator]
def _read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table, index = arguments
    return context.unpack_value(builder, signature.args[0].dtype, builder.gep(table, [index]))


@lower_builtin(operator.setitem, Address, numba.types.Integer, numba.types.Any)  # type: ignore[untyped-decorator]
def _write(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    table, index, value = arguments
    context.pack_value(builder, signature.args[0].dtype, value, builder.gep(table, [index]))


class Header(numba.types.Record):  # type: ignore[misc]
    """A record laid out as `layout`, whose fields named in `tables` hold their addresses."""

    def __init__(self, layout: np.dtype[Any], tables: Mapping[str, np.dtype[Any]]) -> None:
        self._layout, plain = layout, numba.from_dtype(layout)
        kinds = dict(plain.members)
        kinds |= {name: Address(numba.from_dtype(entry)) for name, entry in tables.items()}
        fields = [(name, {"type": kinds[name], "offset": plain.offset(name)}) for name in kinds]
        super().__init__(fields, plain.size, plain.aligned)

    @property
    def dtype(self) -> np.dtype[Any]:
        return self._layout


register_model(Header)(models.RecordModel)


def opener(header: Header) -> Callable[[Entry], Entry]:
    """A compiled cast from a numpy record to the `header`."""

    def cast_record(_context: Any, record: Any) -> Any:
        return header(record), lambda _context, _builder, _signature, arguments: arguments[0]

    return cast(Callable[[Entry], Entry], intrinsic(cast_record))
