"""Records of the waveform samples log, as the counts of the converter."""

import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..runtime import BytesLike, Composite, DecodeError, EncodeError, Problem, bytes_of
from . import SampledChannel, SampledChannels
from ._layouts import LogFormat, OnError
from .meter_settings import MeterSettings

__all__ = ["WaveformSamples"]

FULL_SCALE = 1 << 14
_FINE_SCALE = 1 << 11
_FINE = 0x80
_VOLTAGES = ("v_an", "v_bn", "v_cn")
_CURRENTS = ("i_a", "i_b", "i_c")
_AT_256 = {SampledChannels.VOLTAGES: _VOLTAGES, SampledChannels.CURRENTS: _CURRENTS}
_AT_512 = {
    SampledChannel.V_AN: ("v_an",),
    SampledChannel.V_BN: ("v_bn",),
    SampledChannel.V_CN: ("v_cn",),
    SampledChannel.I_A: ("i_a",),
    SampledChannel.I_B: ("i_b",),
    SampledChannel.I_C: ("i_c",),
    SampledChannel.I_NM: ("i_aux",),
}


@dataclass(slots=True)
class WaveformSamples(Composite):
    """One capture, in the order of the meter's memory. `Waveform` has it in volts and amps."""

    counts: dict[str, tuple[int, ...]]
    """By channel, such as `v_an`: from -16384 to 16383."""
    inputs: bytes
    """The high speed inputs at each sample. Bit 0 is set when input 1 is open."""


class _Form(NamedTuple):
    """A sample is a little-endian word. Its high byte is rounded up by a bit of its low byte."""

    count: Callable[[int], int]
    word: Callable[[int], int]


def _restored(word: int, high_bits: int, low_bits: int) -> int:
    high = (word >> 8) - (word >> low_bits - 1 & 1)
    width = high_bits + low_bits
    count = (high << low_bits | word & (1 << low_bits) - 1) & (1 << width) - 1
    return count - (count >> width - 1 << width)


def _rounded(count: int, high_bits: int, low_bits: int) -> int:
    high = (count >> low_bits) + (count >> low_bits - 1 & 1)
    return (high & (1 << high_bits) - 1) << 8 | count & 0xFF


def _voltage_count(word: int) -> int:
    return _restored(word, 8, 7)


def _current_count(word: int) -> int:
    return _restored(word, 7, 5 if word >> 8 & _FINE else 8)


def _current_word(count: int) -> int:
    if -_FINE_SCALE <= count < _FINE_SCALE:
        return _FINE << 8 | _rounded(count, 7, 5)
    return _rounded(count, 7, 8)


_FORMS = {
    "v": _Form(_voltage_count, lambda count: _rounded(count, 8, 7)),
    "i": _Form(_current_count, _current_word),
}


class SamplesFormat(LogFormat[WaveformSamples]):
    """`length` sets, each a sample of all `channels`, the inputs and an unused byte."""

    size = 16384

    def __init__(self, settings: MeterSettings) -> None:
        self.channels = _sampled_channels(settings)
        self._stride = len(self.channels) + 1
        self.length = self.size // 2 // self._stride
        self._words = struct.Struct(f"<{self.size // 2}H")
        self._inputs = slice(2 * len(self.channels), None, 2 * self._stride)

    def decode(self, data: BytesLike, *, on_error: OnError | None = None) -> WaveformSamples:
        data = bytes(data)
        if len(data) != self.size:
            raise DecodeError(Problem("length", "", f"{len(data)} bytes", f"{self.size} bytes"))
        words = self._words.unpack(data)
        counts = {
            name: tuple(map(_FORMS[name[0]].count, words[at :: self._stride]))
            for at, name in enumerate(self.channels)
        }
        return WaveformSamples(counts, data[self._inputs], _origin=data)

    def encode(self, record: WaveformSamples) -> bytes:
        if set(record.counts) != set(self.channels):
            found, expected = (", ".join(names) for names in (record.counts, self.channels))
            raise EncodeError(Problem("wrong-type", "counts", found, f"the channels {expected}"))
        origin = bytes_of(record)
        words = list(self._words.unpack(origin or bytes(self.size)))
        for at, name in enumerate(self.channels):
            form = _FORMS[name[0]]
            counts = self._checked(name, record.counts[name], -FULL_SCALE, FULL_SCALE - 1)
            words[at :: self._stride] = [
                word if origin and form.count(word) == count else form.word(count)
                for word, count in zip(words[at :: self._stride], counts, strict=True)
            ]
        data = bytearray(self._words.pack(*words))
        data[self._inputs] = self._checked("inputs", record.inputs, 0, 0xFF)
        return bytes(data)

    def _checked(self, name: str, values: Sequence[int], low: int, high: int) -> Sequence[int]:
        if len(values) != self.length:
            raise EncodeError(Problem("length", name, str(len(values)), f"{self.length} samples"))
        for index, value in enumerate(values):
            if not isinstance(value, int) or not low <= value <= high:
                expected = f"a whole number from {low} to {high}"
                raise EncodeError(Problem("out-of-range", f"{name}[{index}]", str(value), expected))
        return values


def _sampled_channels(settings: MeterSettings) -> tuple[str, ...]:
    rate = settings["WaveformSettings.samples_per_cycle"]
    if rate < 256:
        return (*_CURRENTS, "i_aux", *_VOLTAGES)
    name = "WaveformSettings.channels_at_256" if rate == 256 else "WaveformSettings.channel_at_512"
    choice = settings[name]
    if channels := _AT_256.get(choice) if rate == 256 else _AT_512.get(choice):
        return channels
    found = str(getattr(choice, "name", choice))
    raise DecodeError(Problem("unknown-code", name, found, "a choice of channels to sample"))
