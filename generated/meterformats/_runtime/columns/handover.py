"""Hands batches that Python built to a library, so that none of them is released in Python.

A ctypes callback cannot run while an exception is being raised, yet that is when a table held
by no name is released. So the batches go through pyarrow or polars, whose callbacks can.
"""

import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any

from . import capsules
from .types import Array, Fields


class Direct:
    """For a consumer that copies what it is given, as DuckDB does."""

    def schema_capsule(self, fields: Fields) -> object:
        return capsules.schema_capsule(fields)

    def array_capsule(self, fields: Fields, length: int, arrays: Sequence[Array]) -> object:
        return capsules.array_capsule(fields, length, arrays)

    def batch_capsules(self, fields: Fields, array: object) -> tuple[object, object]:
        return self.schema_capsule(fields), array

    def stream_capsule(self, fields: Fields, arrays: Iterable[object]) -> object:
        return capsules.stream_capsule(fields, arrays)


class _Capsules:
    def __init__(self, schema: object, array: object = None) -> None:
        self._schema, self._array = schema, array

    def __arrow_c_schema__(self) -> object:
        return self._schema

    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
        return self._schema, self._array


class _Stream:
    def __init__(self, capsule: object) -> None:
        self._capsule = capsule

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._capsule


class ThroughPyarrow(Direct):
    def __init__(self, arrow: Any) -> None:
        self._arrow = arrow

    def schema_capsule(self, fields: Fields) -> object:
        return self._schema(fields).__arrow_c_schema__()

    def array_capsule(self, fields: Fields, length: int, arrays: Sequence[Array]) -> object:
        arrow, schema = self._arrow, self._schema(fields)
        columns = [
            arrow.Array.from_buffers(field.type, length, list(map(arrow.py_buffer, array.buffers)))
            for field, array in zip(schema, arrays, strict=True)
        ]
        return arrow.record_batch(columns, schema=schema).__arrow_c_array__()[1]

    def stream_capsule(self, fields: Fields, arrays: Iterable[object]) -> object:
        arrow, schema = self._arrow, self._schema(fields)
        batches = (arrow.record_batch(_Capsules(schema.__arrow_c_schema__(), a)) for a in arrays)
        return arrow.RecordBatchReader.from_batches(schema, batches).__arrow_c_stream__()

    def _schema(self, fields: Fields) -> Any:
        return self._arrow.schema(_Capsules(capsules.schema_capsule(fields)))


class ThroughPolars(Direct):
    """polars can only export a whole frame, so a stream is read to its end at once."""

    def __init__(self, polars: Any) -> None:
        self._polars = polars

    def batch_capsules(self, fields: Fields, array: object) -> tuple[object, object]:
        return capsules.first_batch(self.stream_capsule(fields, [array]))

    def stream_capsule(self, fields: Fields, arrays: Iterable[object]) -> object:
        frames = [self._copy(fields, [array]) for array in arrays] or [self._copy(fields, [])]
        return self._polars.concat(frames, rechunk=False).__arrow_c_stream__()

    def _copy(self, fields: Fields, arrays: Sequence[object]) -> Any:
        borrowed = self._polars.DataFrame(_Stream(capsules.stream_capsule(fields, arrays)))
        return self._polars.read_ipc(borrowed.write_ipc(None).getvalue())


def handover() -> Direct:
    """polars keeps the buffers that it is given, so with it loaded pyarrow is worth loading."""
    arrow, polars = sys.modules.get("pyarrow"), sys.modules.get("polars")
    if polars and not arrow:
        try:
            arrow = import_module("pyarrow")
        except ImportError:
            return ThroughPolars(polars)
    if hasattr(getattr(arrow, "RecordBatchReader", None), "__arrow_c_stream__"):
        return ThroughPyarrow(arrow)
    return ThroughPolars(polars) if polars else Direct()
