"""A copy of the settings on which the meaning of the logs depends."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ..modbus import IllegalAddress, Procedure, Procedures
from ..runtime import Block, DecodeError, Problem
from . import MAP

__all__ = ["MeterSettings", "read_settings"]

B = TypeVar("B", bound=Block)

# The rest of the programmable settings is left out: it holds passwords, and downloads get shared.
KEPT = (
    "DeviceIdentification",
    "TimeOfUsePeriods",
    "ScaledEnergy.frozen_scales",
    "ScaledEnergy.prior_month_scales",
    "LimitSettings",
    "HistoricalLogSettings",
    "WaveformSettings",
    "RatioSettings",
    "HookupAndTimeSettings",
    "DeviceLabelSettings",
    "EnergyDirection to FullScale",
    "EnergyScaleSettings",
    "SerialNumber",
)


@dataclass(frozen=True, slots=True)
class MeterSettings:
    """`registers` has runs of raw data by their first register. A `variant` of None is unknown."""

    variant: str | None
    registers: Mapping[int, bytes] = field(repr=False)

    def __getitem__(self, name: str) -> Any:
        """The value of a point, such as `RatioSettings.phase_current.numerator`."""
        point = MAP.point(name)
        return point.decode(self._data(name, point.register, point.words), variant=self.variant)

    def block(self, cls: type[B]) -> B:
        """A whole block. A value in it that cannot be decoded is None."""
        data = self._data(cls.__name__, cls.REGISTER, cls.WORDS)
        return cls.decode_lenient(data, variant=self.variant)[0]

    def _data(self, name: str, register: int, words: int) -> bytes:
        for first, data in self.registers.items():
            start = 2 * (register - first)
            if 0 <= start <= len(data) - 2 * words:
                return data[start : start + 2 * words]
        raise DecodeError(Problem("missing", name, "none", "a copy of it", f"register {register}"))


def read_settings(procedures: Procedures) -> Procedure[MeterSettings]:
    """The model and the settings that logs need. What the firmware lacks is left out."""
    variant = yield from procedures.settle_variant()
    registers = {}
    for register, span in kept_spans().items():
        with suppress(IllegalAddress):
            registers[register] = yield from procedures.read_registers(span.start, len(span))
    return MeterSettings(variant, registers)


def kept_spans() -> dict[int, range]:
    """The addresses of each run, by its first register."""
    spans = {}
    for name in KEPT:
        parts = MAP.select(name) if "." in name else [*map(MAP.block_info, name.split(" to "))]
        first, last = parts[0], parts[-1]
        spans[first.register] = range(first.address, last.address + last.words)
    return spans
