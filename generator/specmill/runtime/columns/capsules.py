"""The Arrow C data and stream interfaces through ctypes, for where the C path is missing."""

import ctypes
import errno
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from ctypes import CFUNCTYPE, PYFUNCTYPE, Structure, c_char_p, c_int, c_int64, c_void_p, py_object
from dataclasses import dataclass
from itertools import count
from typing import Any

from .types import Array, Fields

_NULLABLE = 2
_Release = CFUNCTYPE(None, c_void_p)
_Get = CFUNCTYPE(c_int, c_void_p, c_void_p)
_ENDING = [("release", c_void_p), ("private_data", c_void_p)]


class _Schema(Structure):
    label = b"arrow_schema"
    _fields_ = (
        *[(name, c_char_p) for name in ("format", "name", "metadata")],
        *[(name, c_int64) for name in ("flags", "n_children")],
        *[(name, c_void_p) for name in ("children", "dictionary")],
        *_ENDING,
    )


class _Array(Structure):
    label = b"arrow_array"
    _fields_ = (
        *[(n, c_int64) for n in ("length", "null_count", "offset", "n_buffers", "n_children")],
        *[(name, c_void_p) for name in ("buffers", "children", "dictionary")],
        *_ENDING,
    )


class _Stream(Structure):
    label = b"arrow_array_stream"
    _fields_ = (*[(n, c_void_p) for n in ("get_schema", "get_next", "get_last_error")], *_ENDING)


_Struct = _Schema | _Array | _Stream


@dataclass(slots=True)
class _Reading:
    fields: Fields
    arrays: Iterator[object]
    message: "ctypes.Array[ctypes.c_char] | None" = None
    code: int = 0


_new_capsule = PYFUNCTYPE(py_object, c_void_p, c_void_p, c_void_p)(
    ("PyCapsule_New", ctypes.pythonapi)
)
_capsule_pointer = PYFUNCTYPE(c_void_p, py_object, c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)
_keep_for_ever = PYFUNCTYPE(None, py_object)(("Py_IncRef", ctypes.pythonapi))

# By `private_data`: the children of each live structure, and whatever else it points into.
_held: dict[int, tuple[Sequence[_Struct], Any]] = {}
_keys = count(1)
_capsules: list[tuple[object, _Struct]] = []
_capsules_lock = threading.RLock()


def _address(callback: Any) -> int | None:
    """A consumer may call back after this module has been torn down."""
    _keep_for_ever(callback)
    return ctypes.cast(callback, c_void_p).value


def _releaser(kind: type[_Struct]) -> int | None:
    held = _held

    def release(struct: _Struct) -> None:
        struct.release = None
        for child in held.pop(struct.private_data)[0]:
            if child.release:
                release(child)

    return _address(_Release(lambda address: release(kind.from_address(address))))


_RELEASERS = {kind: _releaser(kind) for kind in (_Schema, _Array, _Stream)}


def _export(struct: Any, needs: object, children: Sequence[_Struct] = ()) -> _Struct:
    if children:
        pointers = (c_void_p * len(children))(*map(ctypes.addressof, children))
        struct.children, struct.n_children = ctypes.addressof(pointers), len(children)
        needs = needs, pointers
    struct.private_data, struct.release = next(_keys), _RELEASERS[type(struct)]
    _held[struct.private_data] = children, needs
    exported: _Struct = struct
    return exported


def _capsule(struct: _Struct) -> object:
    """A capsule has no destructor, which could not run during an exception; later calls sweep."""
    label = ctypes.cast(c_char_p(struct.label), c_void_p)
    capsule: object = _new_capsule(ctypes.addressof(struct), label, None)
    with _capsules_lock:
        for entry in _capsules.copy():
            if sys.getrefcount(entry[0]) <= 2:
                _capsules.remove(entry)
                if entry[1].release:
                    _Release(entry[1].release)(ctypes.addressof(entry[1]))
        _capsules.append((capsule, struct))
    return capsule


def _schema(fields: Fields) -> _Struct:
    texts = [(format_.encode(), name.encode()) for name, format_ in fields]
    children = [_export(_Schema(*pair, None, _NULLABLE), pair) for pair in texts]
    return _export(_Schema(b"+s", b""), None, children)


def _array(
    length: int, null_count: int, buffers: Sequence[bytes], children: Sequence[_Struct]
) -> _Struct:
    pointers = (c_char_p * max(len(buffers), 1))(*buffers)
    struct = _Array(length, null_count, 0, len(pointers), 0, ctypes.addressof(pointers))
    return _export(struct, pointers, children)


def schema_capsule(fields: Fields) -> object:
    return _capsule(_schema(fields))


def array_capsule(fields: Fields, length: int, arrays: Sequence[Array]) -> object:
    children = [_array(length, array.null_count, array.buffers, ()) for array in arrays]
    return _capsule(_array(length, 0, (), children))


def stream_capsule(fields: Fields, arrays: Iterable[object]) -> object:
    return _capsule(_export(_Stream(*_STREAM_CALLBACKS), _Reading(fields, iter(arrays))))


def first_batch(capsule: object) -> tuple[object, object]:
    """The schema and the first array of another library's stream."""
    address = _capsule_pointer(capsule, _Stream.label)
    stream, schema, array = _Stream.from_address(address), _Schema(), _Array()
    for getter, struct in ((stream.get_schema, schema), (stream.get_next, array)):
        if code := _Get(getter)(address, ctypes.addressof(struct)):
            raise OSError(code, "the Arrow stream gave no batch")
    return _capsule(schema), _capsule(array)


def _reading(stream: int) -> _Reading:
    reading: _Reading = _held[_Stream.from_address(stream).private_data][1]
    return reading


def _next_array(reading: _Reading) -> _Struct:
    capsule = next(reading.arrays, None)
    if capsule is None:
        return _Array()
    inside = _Array.from_address(_capsule_pointer(capsule, _Array.label))
    moved = _Array.from_buffer_copy(inside)
    inside.release = None
    return moved


def _getter(produce: Callable[[_Reading], _Struct]) -> int | None:
    def get(stream: int, out: int) -> int:
        reading = _reading(stream)
        try:
            if not reading.code:
                struct = produce(reading)
                ctypes.memmove(out, ctypes.addressof(struct), ctypes.sizeof(struct))
        except BaseException as error:  # Nothing can be raised through the consumer's frames.
            text = f"{type(error).__name__}: {error}".encode(errors="backslashreplace")
            reading.message = ctypes.create_string_buffer(text)
            reading.code = errno.EINVAL if isinstance(error, ValueError) else errno.EIO
        return reading.code

    return _address(_Get(get))


def _last_error(stream: int) -> int | None:
    message = _reading(stream).message
    return None if message is None else ctypes.addressof(message)


_STREAM_CALLBACKS = (
    _getter(lambda reading: _schema(reading.fields)),
    _getter(_next_array),
    _address(CFUNCTYPE(c_void_p, c_void_p)(_last_error)),
)
