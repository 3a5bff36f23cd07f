"""A capture joined with its trigger record: samples in order of time, in volts and amps."""

import struct
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from ..runtime import (
    BitSet,
    Columns,
    DecodeError,
    Field,
    Float,
    Integer,
    Layout,
    Problem,
    TimePart,
    Timestamp,
)
from . import WaveformTriggerRecord
from ._layouts import Row
from .meter_settings import MeterSettings
from .samples import FULL_SCALE, WaveformSamples

__all__ = ["Waveform"]

_INPUTS = BitSet(1)
_TRIGGER_TIME = Timestamp(
    9,
    [
        TimePart("year", 0, 2),
        TimePart("month", 2),
        TimePart("day", 3),
        TimePart("hour", 4),
        TimePart("minute", 5),
        TimePart("second", 6),
        TimePart("millisecond", 7, 2),
    ],
)


@dataclass(frozen=True, slots=True)
class Waveform:
    """Sample `n` was taken at `start` plus `n / sample_rate` seconds."""

    index: int
    """Its place in the meter's log, which stays the same until it is overwritten."""
    trigger: WaveformTriggerRecord = field(repr=False)
    trigger_time: datetime
    start: datetime
    sample_rate: float
    """Samples a second."""
    line_frequency: float
    counts: dict[str, tuple[int, ...]] = field(repr=False)
    steps: dict[str, float] = field(repr=False)
    """The volts or amps of one count."""
    inputs: bytes = field(repr=False)
    """The high speed inputs at each sample. Bit 0 is set when input 1 is open."""
    primary: bool
    settings: MeterSettings = field(repr=False)

    @property
    def channels(self) -> tuple[str, ...]:
        """Some of `i_a`, `i_b`, `i_c`, `i_aux`, `v_an`, `v_bn` and `v_cn`."""
        return tuple(self.counts)

    def values(self, channel: str) -> list[float]:
        """The samples of a channel, in volts or amps."""
        step = self.steps[channel]
        return [count * step for count in self.counts[channel]]

    def seconds(self) -> list[float]:
        """The time of each sample, from `trigger_time`."""
        lead = (self.start - self.trigger_time).total_seconds()
        return [round(lead + n / self.sample_rate, 6) for n in range(len(self.inputs))]


def join(
    index: int,
    trigger: WaveformTriggerRecord,
    samples: WaveformSamples,
    settings: MeterSettings,
    primary: bool,
    line_frequency: float | None,
) -> Waveform:
    """`trigger` has its gains in primary units if `primary` is set. Raises DecodeError."""
    length = len(samples.inputs)
    first, timing = (_index(trigger, name, length) for name in ("first_index", "timing_index"))
    if line_frequency is None:
        line_frequency = 50 if 0 < settings["FullScale.frequency"] < 55 else 60
    rate = settings["WaveformSettings.samples_per_cycle"] * line_frequency
    lead = timedelta(seconds=(timing - first) % length / rate)
    return Waveform(
        index=index,
        trigger=trigger,
        trigger_time=_time(trigger, "", timedelta()),
        start=_time(trigger, "timing_", lead),
        sample_rate=rate,
        line_frequency=line_frequency,
        counts={name: counts[first:] + counts[:first] for name, counts in samples.counts.items()},
        steps={name: getattr(trigger.sample_gains, name) / FULL_SCALE for name in samples.counts},
        inputs=samples.inputs[first:] + samples.inputs[:first],
        primary=primary,
        settings=settings,
    )


def _index(trigger: WaveformTriggerRecord, name: str, length: int) -> int:
    index: int = getattr(trigger, name)
    if not 0 <= index < length:
        raise DecodeError(Problem("out-of-range", name, str(index), f"0 to {length - 1}"))
    return index


def _time(trigger: WaveformTriggerRecord, prefix: str, earlier_by: timedelta) -> datetime:
    stamp: datetime | None = getattr(trigger, f"{prefix}time_stamp")
    millisecond = timedelta(milliseconds=getattr(trigger, f"{prefix}millisecond"))
    if stamp is None or not datetime.min.year < stamp.year < datetime.max.year:
        raise DecodeError(Problem("bad-time", f"{prefix}time_stamp", str(stamp), "a time"))
    return stamp + millisecond - earlier_by


def sample_types(channels: Sequence[str]) -> dict[str, type]:
    measured = dict.fromkeys(("seconds", *channels), float)
    return {"index": int, "trigger_time": datetime, **measured, "open_inputs": str}


def sample_rows(waveform: Waveform) -> Iterator[Row]:
    names = list(sample_types(waveform.channels))
    for *values, inputs in _samples(waveform):
        cells = (waveform.index, waveform.trigger_time, *values, _INPUTS.from_raw(inputs))
        yield dict(zip(names, cells, strict=True))


def sample_columns(
    waveforms: Iterable[Waveform], channels: Sequence[str], columns: Iterable[str] | None
) -> Columns:
    """The same table as `sample_rows`, by way of fixed-size records."""
    from ..runtime import record_columns

    fields, size = [], 0
    codecs: list[Any] = [Integer(2), _TRIGGER_TIME, *[Float(8)] * (1 + len(channels)), _INPUTS]
    for name, codec in zip(sample_types(channels), codecs, strict=True):
        fields.append(Field(name, size, codec))
        size += codec.size
    pack = struct.Struct(f">{1 + len(channels)}dB").pack
    data = bytearray()
    for waveform in waveforms:
        head = waveform.index.to_bytes(2) + _TRIGGER_TIME.encode(waveform.trigger_time)
        data += b"".join(head + pack(*sample) for sample in _samples(waveform))
    return record_columns(Layout(dict, size, fields), data, columns=columns)


def _samples(waveform: Waveform) -> Iterator[tuple[Any, ...]]:
    values = map(waveform.values, waveform.channels)
    return zip(waveform.seconds(), *values, waveform.inputs, strict=True)
