"""The Arrow types that columns have, and how a Python value is stored in each."""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from decimal import Context, Decimal, Inexact
from typing import Any

# The widths of the types that take no whole number of bytes for each value.
BIT, VARIABLE = 0, -1
# The name and format of each column.
Fields = tuple[tuple[str, str], ...]

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND = timedelta(microseconds=1)
_DIGITS = 38


@dataclass(frozen=True, slots=True)
class ArrowType:
    """`format` is that of the Arrow C data interface.

    `pack` raises ArithmeticError for a value that is not what the type `holds`.
    """

    format: str
    width: int
    pack: Callable[[Any], bytes]
    holds: str = ""
    scale: int = 0


@dataclass(frozen=True, slots=True)
class Array:
    """The values of one column, in Arrow's buffers."""

    null_count: int
    buffers: tuple[bytes, ...]


def _pack_int64(value: int) -> bytes:
    return value.to_bytes(8, "little", signed=True)


def _pack_date(value: date) -> bytes:
    return (value - _EPOCH.date()).days.to_bytes(4, "little", signed=True)


def _pack_datetime(value: datetime) -> bytes:
    epoch = _EPOCH.replace(tzinfo=UTC) if value.tzinfo else _EPOCH
    return _pack_int64((value - epoch) // _MICROSECOND)


def _pack_time(value: time) -> bytes:
    return _pack_datetime(datetime.combine(_EPOCH, value))


def _pack_text(value: object) -> bytes:
    return (value.hex() if isinstance(value, bytes) else str(value)).encode()


TEXT = ArrowType("u", VARIABLE, _pack_text)
BOOLEAN = ArrowType("b", BIT, lambda value: bytes([value]))
INT64 = ArrowType("l", 8, _pack_int64, "a whole number of 64 bits")
UINT64 = ArrowType("L", 8, lambda value: value.to_bytes(8, "little"))
FLOAT64 = ArrowType("g", 8, lambda value: struct.pack("<d", float(value)))
DATE = ArrowType("tdD", 4, _pack_date)
TIME = ArrowType("ttu", 8, _pack_time)
TIMESTAMP = ArrowType("tsu:", 8, _pack_datetime)
UTC_TIMESTAMP = ArrowType("tsu:UTC", 8, _pack_datetime)


def decimal_type(scale: int) -> ArrowType:
    context = Context(prec=_DIGITS, traps=[Inexact])

    def pack(value: Decimal | int) -> bytes:
        scaled = context.to_integral_exact(context.scaleb(value, scale))
        if scaled and scaled.adjusted() >= _DIGITS:
            raise OverflowError
        return int(scaled).to_bytes(16, "little", signed=True)

    holds = f"at most {_DIGITS - scale} digits before the point and {scale} after it"
    return ArrowType(f"d:{_DIGITS},{scale}", 16, pack, holds, scale)
