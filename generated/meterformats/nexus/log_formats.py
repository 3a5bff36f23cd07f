"""The format of each log, for one meter's settings."""

from collections.abc import Sequence
from typing import Any

from ..runtime import DecodeError, Field, Layout, Problem, Record, choose_variant
from . import (
    MAP,
    DigitalInputRecord,
    DigitalOutputRecord,
    FlickerRecord,
    HistoricalLogSettings,
    LimitSettings,
    LimitTriggerRecord,
    Log,
    LogHeader,
    PowerQualityRecord,
    WaveformTriggerRecord,
)
from ._events import EventFormat
from ._factors import channel_ratio, multiplied
from ._layouts import LogFormat as LogFormat
from ._layouts import OnError, TableFormat, report
from .meter_settings import MeterSettings
from .pointers import Pointing, points_on_line, slots_of
from .samples import SamplesFormat
from .snapshots import STAMP_SIZE, HistoricalFormat, SnapshotFormat

__all__ = ["LogFormat", "log_format"]

_FIXED: dict[Log, type[Record]] = {
    Log.LIMIT_TRIGGER: LimitTriggerRecord,
    Log.DIGITAL_INPUT: DigitalInputRecord,
    Log.DIGITAL_OUTPUT: DigitalOutputRecord,
    Log.FLICKER: FlickerRecord,
    Log.WAVEFORM_TRIGGER: WaveformTriggerRecord,
    Log.POWER_QUALITY: PowerQualityRecord,
}
_BY_CHANNEL = ("rms", "sample_gains")
_SNAPSHOT_SIZES = (16, 32, 64, 128, 256)


def log_format(
    log: Log,
    settings: MeterSettings,
    header: LogHeader | None = None,
    *,
    primary: bool = False,
    on_error: OnError | None = None,
) -> LogFormat[Any]:
    """Scaled energy comes in Wh and the like; `primary` applies the CT and PT ratios too.

    The log's `header` says which pointers the meter took. Raises DecodeError if the records
    cannot be laid out. If only some of their values cannot, `on_error` is told instead.
    """
    choose_variant(settings.variant, tuple(MAP.variants))
    result: LogFormat[Any]
    if log in _FIXED:
        result = TableFormat(_fixed_layout(_FIXED[log], settings, primary), settings.variant)
    elif log == Log.SYSTEM_EVENT:
        result = EventFormat()
    elif log == Log.WAVEFORM_SAMPLES:
        result = SamplesFormat(settings)
    elif log == Log.LIMIT_SNAPSHOT:
        limits = _taken(settings.block(LimitSettings).limits, header, on_error)
        slots = slots_of(limits, STAMP_SIZE, _SNAPSHOT_SIZES[-1])
        needed = max((slot.span.stop for slot in slots), default=0)
        least = next(size for size in _SNAPSHOT_SIZES if size >= needed)
        size = max(header.record_size, _SNAPSHOT_SIZES[0]) if header else least
        result = SnapshotFormat(size, limits, settings, primary)
    elif log == Log.RESET:
        raise DecodeError(Problem("no-format", "log", log.name, "one that the manual describes"))
    else:
        name = "log_2" if log == Log.HISTORICAL_2 else "log_1"
        listed = getattr(settings.block(HistoricalLogSettings), name).pointers
        pointers = _taken(listed, header, on_error)
        cls = HistoricalFormat if log in (Log.HISTORICAL_1, Log.HISTORICAL_2) else SnapshotFormat
        size = settings[f"HistoricalLogSettings.{name}.record_size"]
        result = cls(size, pointers, settings, primary)
    if header and header.last_index is not None and header.record_size != result.size:
        expected = f"{result.size} bytes, by the format and the settings"
        raise DecodeError(Problem("length", "record_size", str(header.record_size), expected))
    return result


def _fixed_layout(cls: type[Record], settings: MeterSettings, primary: bool) -> Layout[Any]:
    def in_primary(group: Field) -> Field:
        if group.name not in _BY_CHANNEL or not isinstance(group.codec, Layout):
            return group
        fields = (
            Field(name, offset, multiplied(codec, settings.variant, ratio))
            for name, offset, codec in group.codec.fields
            for ratio in [channel_ratio(name, settings.__getitem__)]
        )
        return group._replace(codec=group.codec.changed(fields=tuple(fields)))

    return Layout(cls, cls.SIZE, map(in_primary, cls.FIELDS)) if primary else cls.get_layout()


def _taken(
    pointers: Sequence[Pointing], header: LogHeader | None, on_error: OnError | None
) -> list[Pointing]:
    """The pointers that the meter stores, up to one whose size is not known here."""
    if not header or not header.valid_bitmap:
        return list(pointers)
    taken = []
    for number, pointer in enumerate(pointers, 1):
        if number not in header.valid_bitmap or pointer.line is None:
            continue
        if not points_on_line(pointer.line, pointer.point):
            found = f"line {pointer.line}, point {pointer.point}"
            expected = "a value of the map, to decode it and those after it"
            report(Problem("unknown-pointer", f"pointer {number}", found, expected), on_error)
            break
        taken.append(pointer)
    return taken
