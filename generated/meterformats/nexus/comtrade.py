"""Waveforms as COMTRADE files (IEEE C37.111-1999, ASCII)."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from ..runtime import DecodeError, replacing
from ._factors import channel_ratio
from .samples import FULL_SCALE
from .waveforms import Waveform

__all__ = ["write_comtrade"]

_INPUTS = 8
_Line = Iterable[object]


def write_comtrade(waveform: Waveform, path: str | os.PathLike[str]) -> None:
    """Write `NAME.cfg` and `NAME.dat`; `path` is the first, with or without its suffix.

    The samples stay the converter's counts, with their step as the multiplier.
    """
    stem = re.sub(r"(?i)\.cfg$", "", os.fspath(path))
    with replacing(Path(f"{stem}.cfg")) as configuration, replacing(Path(f"{stem}.dat")) as data:
        for stream, lines in ((configuration, _configuration), (data, _data)):
            text = "".join(",".join(map(str, line)) + "\r\n" for line in lines(waveform))
            stream.write(text.encode("ascii"))


def _configuration(waveform: Waveform) -> Iterator[_Line]:
    names = ("DeviceLabelSettings.meter_designation", "DeviceIdentification.device_name")
    yield *(_label(waveform, name) for name in names), 1999
    analog = len(waveform.channels)
    yield analog + _INPUTS, f"{analog}A", f"{_INPUTS}D"
    for number, channel in enumerate(waveform.channels, 1):
        yield number, *_channel(waveform, channel)
    for number in range(1, _INPUTS + 1):
        yield number, f"INPUT_{number}_OPEN", "", "", 0
    yield [f"{waveform.line_frequency:.10g}"]
    yield [1]
    yield f"{waveform.sample_rate:.10g}", len(waveform.inputs)
    yield _time(waveform.start)
    yield _time(waveform.trigger_time)
    yield ["ASCII"]
    yield [1]


def _channel(waveform: Waveform, channel: str) -> _Line:
    kind, _, phase = channel.upper().partition("_")
    identity = channel.upper(), "N" if phase == "AUX" else phase, "", "V" if kind == "V" else "A"
    scale = repr(waveform.steps[channel]).upper(), 0, 0, -FULL_SCALE, FULL_SCALE - 1
    ratio = channel_ratio(channel, waveform.settings.__getitem__)
    return *identity, *scale, ratio.numerator, ratio.denominator, "P" if waveform.primary else "S"


def _data(waveform: Waveform) -> Iterator[_Line]:
    samples = zip(*waveform.counts.values(), waveform.inputs, strict=True)
    for index, (*counts, inputs) in enumerate(samples):
        microseconds = round(index * 1_000_000 / waveform.sample_rate)
        yield index + 1, microseconds, *counts, *(inputs >> bit & 1 for bit in range(_INPUTS))


def _label(waveform: Waveform, name: str) -> str:
    """The format has no quoting, so what it cannot hold becomes a space."""
    with suppress(DecodeError):
        return re.sub(r"[^ -~]|,", " ", waveform.settings[name]).strip()
    return ""


def _time(time: datetime) -> _Line:
    return f"{time:%d/%m}/{time.year:04}", f"{time:%H:%M:%S.%f}"
