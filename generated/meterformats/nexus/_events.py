"""The system event log, whose records differ by their kind."""

from collections.abc import Iterable
from typing import Any

from ..runtime import BytesLike, EncodeError, Field, Layout, Problem, Record
from . import (
    ClockEvent,
    DownloadEvent,
    EventKind,
    FirmwareEvent,
    PasswordEvent,
    PowerEvent,
    ResetEvent,
    SystemEvent,
    TestModeEvent,
)
from ._layouts import OnError, Row, TableFormat, guard

_KIND_BYTE = 8
_CLASSES: dict[int, type[Record]] = {
    EventKind.POWER: PowerEvent,
    EventKind.PASSWORD: PasswordEvent,
    EventKind.CHANGE_FIRMWARE: FirmwareEvent,
    EventKind.CHANGE_TIME: ClockEvent,
    EventKind.TEST_MODE: TestModeEvent,
    EventKind.LOG_DOWNLOAD: DownloadEvent,
    EventKind.FEATURE_RESET: ResetEvent,
}


class EventFormat(TableFormat[Any]):
    """A row has the fields of every kind, with None for those that its own kind lacks."""

    def __init__(self) -> None:
        super().__init__(SystemEvent.get_layout(), None)

    def decode(self, data: BytesLike, *, on_error: OnError | None = None) -> Any:
        kind = data[_KIND_BYTE] if len(data) == self.size else -1
        layout: Layout[Any] = _CLASSES.get(kind, SystemEvent).get_layout()
        return self._decode(layout, data, on_error)

    def encode(self, record: Any) -> bytes:
        cls = _CLASSES.get(getattr(record, "kind", -1), SystemEvent)
        if not isinstance(record, cls):
            found = f"a {type(record).__name__}"
            raise EncodeError(Problem("wrong-type", "kind", found, f"a {cls.__name__}"))
        return record.encode()

    def row(self, record: Any) -> Row:
        return {field.name: getattr(record, field.name, None) for field in self._table.fields}

    def _fields(self) -> Iterable[Field]:
        fields = (*DownloadEvent.FIELDS, *FirmwareEvent.FIELDS)
        return {field.name: field for field in fields}.values()

    def _guards(self) -> Iterable[Field]:
        return [guard(_KIND_BYTE, 0, 8, [])]
