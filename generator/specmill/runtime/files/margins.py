"""What lay round a record in its file, kept so that the same bytes can be written again."""

from ..text import Dialect, Record
from ..text.sourced import Line
from .blocks import MAX_LINE


class Margins(tuple[Line, Dialect]):
    """The source of a record that was not simply followed by its file's line end.

    `before` holds the lines that were passed over, and `written` a record of several lines.
    `closing` is all that followed the last record, and `records` how many there were.
    """

    before = b""
    end: bytes | None = None
    written = b""
    closing: bytes | None = None
    records = 0


NO_MARGINS = Margins()


def margins_of(record: Record) -> Margins:
    return record._source if isinstance(record._source, Margins) else NO_MARGINS


class Keeper:
    """Hands what a reader passes over to the next record, or at the end to the `last`."""

    def __init__(self, line_end: bytes) -> None:
        self.line_end = line_end
        self.waiting = bytearray()
        self.last: Record | None = None

    def pass_over(self, data: bytes) -> None:
        # Memory must not grow with a file that is all comments.
        if len(self.waiting) + len(data) <= MAX_LINE:
            self.waiting += data

    def note(self, record: Record, end: bytes, written: bytes) -> None:
        self.last = record
        if self.waiting or written or end != self.line_end:
            margins = _own_margins(record)
            margins.before, margins.end, margins.written = bytes(self.waiting), end, written
            self.waiting.clear()

    def finish(self, records: int, rest: bytes, replaces_breaks: bool) -> None:
        """`rest` is what the file ends with, perhaps in place of the line ends last seen."""
        if self.last is not None:
            margins = _own_margins(self.last)
            closing = (self.line_end if margins.end is None else margins.end) + self.waiting
            margins.closing = (closing.rstrip(b"\r\n") if replaces_breaks else closing) + rest
            margins.records = records


def _own_margins(record: Record) -> Margins:
    assert record._source
    margins = record._source if isinstance(record._source, Margins) else Margins(record._source)
    record._source = margins  # type: ignore[misc]
    return margins
