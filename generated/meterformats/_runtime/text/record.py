"""The base of generated fixed-width and delimited records."""

from dataclasses import InitVar, dataclass, replace
from typing import TYPE_CHECKING, Self

from ..problems import Problem
from .dialect import Dialect
from .line_codecs import line_codec
from .lines import LineCodec
from .sourced import Line, Source, Sourced
from .tables import Layout


@dataclass(slots=True, kw_only=True)
class Record(Sourced):
    """One line of a file.

    A decoded record remembers its line, so that `encode` keeps the reserved space and the
    spelling of unchanged fields.
    """

    if not TYPE_CHECKING:
        # An InitVar is carried over by dataclasses.replace, yet is no part of repr, == or asdict.
        _source: InitVar[Source | None] = None

        def __post_init__(self, _source):
            self._source = _source

    @classmethod
    def decode(cls, line: bytes | str, *, year_pivot: int | None = None) -> Self:
        """Read one line, with or without its line end. Raises DecodeError."""
        return cls._codec(year_pivot).decode(_without_line_end(line, cls._layout))

    @classmethod
    def decode_lenient(
        cls, line: bytes | str, *, year_pivot: int | None = None
    ) -> tuple[Self, list[Problem]]:
        """Read what can be read: a faulty field is None, and is listed among the problems."""
        return cls._codec(year_pivot).decode_lenient(_without_line_end(line, cls._layout))

    def encode(self, *, year_pivot: int | None = None) -> bytes:
        """The line, without a line end. Raises EncodeError for a value that does not fit."""
        return self._codec(year_pivot, self._source and self._source[1]).encode(self)

    @classmethod
    def _codec(cls, year_pivot: int | None, dialect: Dialect | None = None) -> LineCodec[Self]:
        if year_pivot is not None:
            dialect = replace(dialect or cls._dialect, year_pivot=year_pivot)
        return line_codec(cls, dialect)


delattr(Record, "_source")  # The InitVar's default would hide the slot.


def _without_line_end(line: Line, layout: Layout) -> Line:
    if layout.is_binary and not isinstance(line, str):
        data = bytes(memoryview(line))  # Its last bytes may only look like a line end.
        return data[: layout.size] if data[layout.size :] in (b"\n", b"\r\n") else data
    if isinstance(line, str):
        return line.removesuffix("\n").removesuffix("\r")
    return bytes(memoryview(line)).removesuffix(b"\n").removesuffix(b"\r")
