"""How two sets of settings differ, and what is wrong with putting one in place of the other."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby

from ..runtime import MASK, AddressSpace, DataError, Point, Problem, to_json
from . import MAP, CommunicationSettings, Log, PortProtocol
from .backups import SETTINGS, SettingsBackup, bytes_of
from .pointers import pointer_of, quantity_name

__all__ = ["SettingChange", "changes_between", "check_settings"]

# A trigger log goes with its snapshot log, as the meter clears the two together.
_LAID_OUT_BY = {
    r"HistoricalLogSettings\.log_1\.(pointers.*|record_size)": (
        Log.HISTORICAL_1,
        Log.DIGITAL_INPUT,
        Log.DIGITAL_INPUT_SNAPSHOT,
        Log.DIGITAL_OUTPUT,
        Log.DIGITAL_OUTPUT_SNAPSHOT,
    ),
    r"HistoricalLogSettings\.log_2\.(pointers.*|record_size)": (Log.HISTORICAL_2,),
    r"LimitSettings\..*\.(line|point)": (Log.LIMIT_TRIGGER, Log.LIMIT_SNAPSHOT),
    r"WaveformSettings\.(samples_per_cycle|channels?_at_.*)": (
        Log.WAVEFORM_TRIGGER,
        Log.WAVEFORM_SAMPLES,
    ),
    r"EnergyScaleSettings\..*": (Log.HISTORICAL_1, Log.HISTORICAL_2),
}
# The addresses and data bits that each protocol allows (8.109).
_PROTOCOLS = {
    PortProtocol.MODBUS_ASCII: (range(1, 248), (7, 8)),
    PortProtocol.MODBUS_RTU: (range(1, 248), (8,)),
    PortProtocol.DNP_3_0: (range(0xFFFF), (8,)),
}
_BYTES_SHOWN = 16


@dataclass(frozen=True, slots=True)
class SettingChange:
    """`old` and `new` are text, with passwords masked. `name` is empty where no setting lies."""

    name: str
    register: int
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.name or 'other bytes'} (register {self.register}): {self.old} -> {self.new}"


def changes_between(old: SettingsBackup, new: SettingsBackup) -> list[SettingChange]:
    """Every difference but that of the checksum, in the order of the registers."""
    changes = []
    explained = bytearray(old.data)
    secret: set[int] = set()
    for point in _touched(old, new):
        span = bytes_of(point)
        secret.update(range(span.start, span.stop) if point.secret else ())
        before, after = _shown(point, old), _shown(point, new)
        if before == after:
            continue
        before, after = before + _target(point, old), after + _target(point, new)
        texts = (MASK, MASK) if point.secret else (before, after)
        changes.append(SettingChange(point.full_name, point.register, *texts))
        try:
            explained[span] = point.encode(new[point], current=explained[span])
        except DataError:
            explained[span] = new.data[span]
    others = _differing(bytes(explained), new.data)
    for _, run in groupby(enumerate(others), lambda pair: pair[1] - pair[0]):
        places = [at for _, at in run]
        hidden = not secret.isdisjoint(places)
        before, after = (MASK if hidden else _hex(side.data, places) for side in (old, new))
        changes.append(SettingChange("", SETTINGS.start + 1 + places[0] // 2, before, after))
    return sorted(changes, key=lambda change: change.register)


def check_settings(new: SettingsBackup, old: SettingsBackup | None = None) -> list[Problem]:
    """Errors would keep the meter from running. Given `old`, changed values are checked too."""
    problems = list(port_problems(new.data))
    if not new.is_intact:
        found, expected = new.data[-2:].hex().upper(), f"{new.checksum:04X}"
        problems.append(Problem("checksum", "UpdateSettings.checksum", found, expected))
    for point in _touched(old, new) if old else ():
        if old and _shown(point, old) != _shown(point, new):
            problems.extend(_doubts(point, new))
    return list(dict.fromkeys(problems))


def port_problems(data: bytes) -> Iterator[Problem]:
    """With any of these, the meter starts in flash operation and measures nothing (8.109)."""
    ports, _ = CommunicationSettings.decode_lenient(data[: CommunicationSettings.SIZE])
    for name in ("port_4", "port_3", "port_2", "port_1"):
        port, path = getattr(ports, name), f"CommunicationSettings.{name}"
        for key in ("baud_rate", "parity", "stop_bits"):
            if (value := getattr(port, key)) is None or (key != "baud_rate" and type(value) is int):
                yield Problem("unknown-code", f"{path}.{key}", "another", "a code of section 7.1")
        if port.protocol in _PROTOCOLS:
            addresses, data_bits = _PROTOCOLS[port.protocol]
            label = port.protocol.label
            if port.address not in addresses:
                expected = f"{addresses[0]} to {addresses[-1]} for {label}"
                yield Problem("range", f"{path}.address", str(port.address), expected)
            if port.data_bits not in data_bits:
                expected = f"{' or '.join(map(str, data_bits))} for {label}"
                yield Problem("range", f"{path}.data_bits", str(port.data_bits), expected)


def outdated_logs(changes: Iterable[SettingChange]) -> list[Log]:
    """The logs whose present records would be read wrongly by the new settings (5.1)."""
    names = [change.name for change in changes]
    found = {
        log
        for pattern, logs in _LAID_OUT_BY.items()
        if any(re.fullmatch(pattern, name) for name in names)
        for log in logs
    }
    return sorted(found)


def _doubts(point: Point, new: SettingsBackup) -> Iterator[Problem]:
    name = point.full_name
    with suppress(DataError):
        if point.block == "RatioSettings" and not new[point]:
            yield Problem("range", name, "0", "a transformer rating above 0")
        if pointer := pointer_of(point):
            line, number = (new[part] for part in pointer)
            if line is not None and not quantity_name(line, number):
                found, path = f"line {line}, point {number}", name.rpartition(".")[0]
                yield Problem(
                    "unknown-pointer", path, found, "a value of the map", severity="warning"
                )


def _differing(one: bytes, other: bytes) -> list[int]:
    """The offsets of the bytes that differ, but for the checksum."""
    if one[:-2] == other[:-2]:
        return []
    return [at for at, (a, b) in enumerate(zip(one[:-2], other, strict=False)) if a != b]


def _touched(old: SettingsBackup, new: SettingsBackup) -> list[Point]:
    space = AddressSpace(MAP)
    addresses = (SETTINGS.start + at // 2 for at in _differing(old.data, new.data))
    points = (p for at in addresses for p in space.points_in("holding", range(at, at + 1)))
    return list(dict.fromkeys(points))


def _shown(point: Point, settings: SettingsBackup) -> str:
    try:
        return f"{to_json(settings[point], reveal=True)} {point.unit}".rstrip()
    except DataError:
        return f"unreadable ({settings.data[bytes_of(point)].hex()})"


def _target(point: Point, settings: SettingsBackup) -> str:
    pointer = pointer_of(point)
    name = pointer and quantity_name(*(settings[part] for part in pointer))
    return f" ({name})" if name else ""


def _hex(data: bytes, places: list[int]) -> str:
    more = f"... ({len(places)} bytes)" if len(places) > _BYTES_SHOWN else ""
    return bytes(data[at] for at in places[:_BYTES_SHOWN]).hex() + more
