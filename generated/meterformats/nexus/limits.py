"""What the numbered limits of a record watch, and the last alarm (7.2, 8.94)."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from ..modbus import FrameError, Procedure, Procedures
from . import MAP, LimitSettings, LimitSnapshotLogHeader, LimitTriggerRecord, Log
from ._layouts import OnError
from ._windows import decode_header
from .log_formats import log_format
from .meter_settings import MeterSettings, read_settings
from .pointers import quantity_name

__all__ = ["AlarmReport", "LimitEvent", "limit_events", "read_last_alarm"]

ALARM = MAP.point("Alarm.last_alarm.time_stamp").address
SNAPSHOT = MAP.point("Alarm.last_alarm_snapshot")
_TRIES = 3


@dataclass(frozen=True, slots=True)
class LimitEvent:
    """A comparison of limit 1 to 32 that became true or false. Percentages are of full scale."""

    limit: int
    quantity: str
    comparison: Literal["value 1", "value 2", "combination"]
    condition: str
    is_true: bool

    def __str__(self) -> str:
        state = "is" if self.is_true else "is no longer"
        return f"limit {self.limit}: {self.quantity} {state} {self.condition}"


@dataclass(frozen=True, slots=True)
class AlarmReport:
    """The newest limit record, with the `values` that the limits watched at that time."""

    time_stamp: datetime | None
    events: list[LimitEvent]
    values: dict[str, Any]
    record: LimitTriggerRecord


def limit_events(record: LimitTriggerRecord, settings: MeterSettings) -> list[LimitEvent]:
    """What changed in a record of the limit trigger log, by the meter's limits."""
    return events_by(record, settings.block(LimitSettings))


def events_by(record: LimitTriggerRecord, settings: LimitSettings) -> list[LimitEvent]:
    events = []
    for number in sorted(
        record.value_1_changed | record.value_2_changed | record.combinations_changed
    ):
        limit = settings.limits[number - 1]
        unknown = "nothing" if limit.line is None else f"line {limit.line}, point {limit.point}"
        quantity, mode = quantity_name(limit.line, limit.point) or unknown, limit.mode
        first = f"{'above' if mode.value_1_above else 'below'} {limit.value_1:g}%"
        second = f"{'above' if mode.value_2_above else 'below'} {limit.value_2:g}%"
        both = f"{first} {getattr(mode.combination, 'name', '')} {second}"
        both = f"NOT ({both})" if mode.negated else both
        if number in record.value_1_changed:
            is_true = number in record.value_1_passed
            events.append(LimitEvent(number, quantity, "value 1", first, is_true))
        if number in record.value_2_changed:
            is_true = number in record.value_2_passed
            events.append(LimitEvent(number, quantity, "value 2", second, is_true))
        if number in record.combinations_changed:
            is_true = number in record.combinations_true
            events.append(LimitEvent(number, quantity, "combination", both, is_true))
    return events


def read_last_alarm(
    procedures: Procedures, *, primary: bool = False, on_error: OnError | None = None
) -> Procedure[AlarmReport | None]:
    """None if there has been no alarm. The count of alarms, which a read clears, is left alone."""
    settings = yield from read_settings(procedures)
    cls = LimitSnapshotLogHeader
    data = yield from procedures.read_registers(cls.ADDRESS, cls.WORDS)
    header = decode_header(Log.LIMIT_SNAPSHOT, data)
    trigger, snapshot = yield from _read_alarm(procedures)
    if not trigger[:8].strip(b"\0") or not trigger[:8].strip(b"\xff"):
        return None
    record = log_format(Log.LIMIT_TRIGGER, settings).decode(trigger, on_error=on_error)
    form = log_format(Log.LIMIT_SNAPSHOT, settings, header, primary=primary, on_error=on_error)
    values = form.decode(snapshot[: form.size], on_error=on_error).values
    return AlarmReport(record.time_stamp, limit_events(record, settings), values, record)


def _read_alarm(procedures: Procedures) -> Procedure[tuple[bytes, bytes]]:
    """They are too long for one request, so a new alarm could come between the two."""
    words = SNAPSHOT.address - ALARM
    before = yield from procedures.read_registers(ALARM, words)
    for _ in range(_TRIES):
        snapshot = yield from procedures.read_registers(SNAPSHOT.address, SNAPSHOT.words)
        after = yield from procedures.read_registers(ALARM, words)
        if after == before:
            return after, snapshot
        before = after
    raise FrameError(f"a new alarm came during each of {_TRIES} reads")
