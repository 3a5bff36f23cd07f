"""Where records lie in a log's memory, which is a ring that is read 128 bytes at a time."""

from dataclasses import dataclass
from functools import cache
from typing import Self

from ..modbus import FrameError
from . import MAP, HistoricalLog1Header, HistoricalLog2Header, Log, LogHeader

WINDOW = 128
# Written to an index register, it ends the pause.
RELEASE = 0xFFFF

_HEADER_STRIDE = HistoricalLog2Header.ADDRESS - HistoricalLog1Header.ADDRESS


@cache
def header_class(log: Log) -> type[LogHeader]:
    cls = MAP.block(MAP.point_at(address=HistoricalLog1Header.ADDRESS + log * _HEADER_STRIDE).block)
    assert issubclass(cls, LogHeader)
    return cls


def decode_header(log: Log, data: bytes) -> LogHeader:
    """The samples log has no time stamps, so what stands in their place may be anything."""
    return header_class(log).decode_lenient(data)[0]


def window_address(block: str, log: Log) -> int:
    """Of a log's register in WindowIndex or WindowMode, or of its Window."""
    return MAP.points(block)[log].address


@dataclass(frozen=True, slots=True)
class Ring:
    """`count` items of `size` bytes from slot `first` on, in a ring of `capacity` slots."""

    size: int
    capacity: int
    first: int
    count: int

    @classmethod
    def of(cls, header: LogHeader, size: int | None = None) -> Self:
        """The records of a log, or with `size` their time stamps. Raises FrameError."""
        size, capacity = size or header.record_size, header.max_records
        if header.last_index is None:
            return cls(size, capacity, 0, 0)
        first, last = header.first_index, header.last_index
        if max(first, last) >= capacity or size % 2 or not 0 < size * capacity <= RELEASE * WINDOW:
            raise FrameError(
                f"the log's header is impossible: records {first} to {last} "
                f"in a log of {capacity} records of {size} bytes"
            )
        return cls(size, capacity, first, (last - first) % capacity + 1)

    @property
    def last(self) -> int:
        return (self.first + self.count - 1) % self.capacity

    def newest(self, count: int | None) -> Self:
        if count is None or count >= self.count:
            return self
        first = (self.first + self.count - count) % self.capacity
        return type(self)(self.size, self.capacity, first, count)

    def slots(self) -> list[int]:
        return [(self.first + step) % self.capacity for step in range(self.count)]

    def runs(self) -> list[range]:
        """The bytes of memory, oldest first: up to the ring's end, then on from its start."""
        end = self.first + self.count
        parts = ((self.first, min(end, self.capacity)), (0, end - self.capacity))
        return [range(start * self.size, stop * self.size) for start, stop in parts if stop > start]
