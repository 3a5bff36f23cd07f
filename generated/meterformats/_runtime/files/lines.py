"""Files of fixed-width or delimited records, one to a line."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..problems import DecodeError, Problem
from ..text import Dialect, Fixed
from .asides import Asides
from .checks import Checks
from .choosing import R
from .format import Format, Options, Printer
from .framing import LengthPrefix
from .reading import Scan
from .screening import Screening
from .sources import Source, Target
from .structure import Occurs
from .writing import write_lines

if TYPE_CHECKING:
    from random import Random


@dataclass(frozen=True, eq=False, kw_only=True)
class LineFormat(Format[R]):
    """An empty `structure` allows any records in any order.

    If `delimiter_at` is set, the delimiter is at that position (from 1) of the first line.
    `max_line` is the standard's limit, or 0. `labels` are the document's names for fields, by
    path, where a line of column names would not match the path itself.

    `line_end` may be any text, or none. A `terminator` stands before it, and a line that starts
    with `continuation` carries on the record above. With `keep_form`, records remember what lay
    round them, and are written the same way.
    """

    structure: Sequence[Occurs] = ()
    line_end: str = "\r\n"
    line_end_required: bool = False
    delimiter_at: int = 0
    max_line: int = 0
    labels: Mapping[str, str] = field(default_factory=dict)
    checks: Callable[[], Checks[R]] | None = None
    length_prefix: LengthPrefix | None = None
    last_line_end: bool = True
    terminator: str = ""
    continuation: str = ""
    asides: Asides = Asides()  # noqa: RUF009
    keep_form: bool = False

    @cached_property
    def width(self) -> int:
        """The length of every record, or 0 if there is no such thing."""
        sizes = {cls._match.length or cls._layout.size for cls in self.records}
        varies = any(cls._layout.size_varies and not cls._match.length for cls in self.records)
        return sizes.pop() if self.is_fixed and len(sizes) == 1 and not varies else 0

    @cached_property
    def longest(self) -> int:
        return max(max(cls._layout.size, cls._match.length) for cls in self.records)

    @cached_property
    def is_framed(self) -> bool:
        """Whether only a record's length can tell where it ends."""
        if self.length_prefix or any(cls._layout.is_binary for cls in self.records):
            return True
        return self.is_fixed and not self.line_end and not self.width

    @cached_property
    def has_lone_lines(self) -> bool:
        """Whether each line is a record, which can be read without those before it."""
        repeats = (repeat for cls in self.records for repeat in cls._layout.counted)
        return self.has_plain_lines and not any(repeat.count_record for repeat in repeats)

    @cached_property
    def has_plain_lines(self) -> bool:
        """Whether each line is a record, whose type can be told without those before it."""
        matches = [cls._match for cls in self.records]
        return not (
            self.is_framed
            or self.line_end.strip("\r\n")
            or self.continuation
            or self.asides.end_marker
            or any(match.after or match.section for match in matches)
            or any(key.record for match in matches for key in match.keys)
        )

    @property
    def is_fixed(self) -> bool:
        return isinstance(self.records[0]._layout, Fixed)

    @property
    def opening_record(self) -> type | None:
        return self.structure[0].record if self.structure and self.structure[0].minimum else None

    def dialect(self, options: Options) -> Dialect:
        given: dict[str, Any] = {
            "encoding": options.encoding,
            "delimiter": options.delimiter,
            "year_pivot": options.year_pivot,
        }
        changes = {name: value for name, value in given.items() if value is not None}
        return replace(self.records[0]._dialect, **changes)

    def read_nested(self, source: Source, options: Options) -> Iterator[Any]:
        """Each outermost record, once all that is nested in it has been read."""
        scan = Scan(self, options, thorough=False)
        assert scan.order
        parents: list[R] = []
        for item in scan.items(source):
            if isinstance(item, Problem):
                raise DecodeError(item)
            run, depth = scan.order.run, scan.order.depth
            if not depth:
                yield from parents[:1]
            elif run.maximum == 1:
                setattr(parents[depth - 1], run.attribute, item)
            else:
                getattr(parents[depth - 1], run.attribute).append(item)
            parents[depth:] = [item]
        yield from parents[:1]

    def print(
        self, source: Source, options: Options, printer: Printer | None
    ) -> Iterator[R | Problem]:
        if printer is None:
            return super().print(source, options, None)
        return Screening(self, options, printer).items(source)

    def write(self, records: Iterable[R], target: Target, options: Options) -> int:
        return write_lines(self, records, target, options)

    def _scan(self, source: Source, options: Options, thorough: bool) -> Iterator[R | Problem]:
        return (Screening(self, options) if thorough else Scan(self, options, False)).items(source)

    def _sample(self, count: int, random: "Random") -> Iterable[R]:
        from .samples import sample_lines

        return sample_lines(self, count, random)
