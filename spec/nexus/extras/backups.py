"""A copy of every byte of a meter's programmable settings, and the file that holds it."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Self

from ..modbus import RequestError, crc16
from ..runtime import EncodeError, Point
from . import MAP, CommunicationSettings, UpdateSettings
from ._files import AnyPath, Entry, save_privately

__all__ = ["SettingsBackup"]

# The flash sector. Its last register is the checksum of the rest.
SETTINGS = range(CommunicationSettings.ADDRESS, UpdateSettings.ADDRESS + UpdateSettings.WORDS)
CHECKSUM_ADDRESS = SETTINGS[-1]
FORMAT = "nexus-settings-backup"
FORMAT_VERSION = 1
_WORDS_A_LINE = 32


@dataclass(frozen=True, slots=True)
class SettingsBackup:
    """`data` is registers 45057 to 53248, with the passwords of the modem, e-mail and FTP."""

    data: bytes = field(repr=False)
    device_name: str
    serial_number: str
    taken: datetime

    def __post_init__(self) -> None:
        if len(self.data) != 2 * len(SETTINGS):
            raise ValueError(f"the settings have {2 * len(SETTINGS)} bytes, not {len(self.data)}")

    def __getitem__(self, point: Point | str) -> Any:
        """The value of a setting. Raises DecodeError."""
        point = _setting(point)
        return point.decode(self.data[bytes_of(point)])

    @property
    def checksum(self) -> int:
        """As computed here."""
        return crc16(self.data[:-2])

    @property
    def is_intact(self) -> bool:
        """Whether the stored checksum is right. The manual gives it no byte order."""
        return self.data[-2:] in (self.checksum.to_bytes(2), self.checksum.to_bytes(2, "little"))

    def with_values(self, values: Mapping[Any, object]) -> Self:
        """A copy with other values, by point or name. Raises RequestError and EncodeError."""
        data = bytearray(self.data)
        for name, value in values.items():
            point = _setting(name)
            for problem in point.validate(value):
                if problem.severity == "error":
                    raise EncodeError(problem)
            span = bytes_of(point)
            data[span] = point.encode(value, current=data[span])
        if data[:-2] != self.data[:-2]:
            data[-2:] = crc16(data[:-2]).to_bytes(2)
        return replace(self, data=bytes(data))

    def save(self, path: AnyPath) -> None:
        """Write it as JSON that only its owner can read."""
        step, first = 2 * _WORDS_A_LINE, CommunicationSettings.REGISTER
        lines = range(0, len(self.data), step)
        document = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "device_name": self.device_name,
            "serial_number": self.serial_number,
            "taken": self.taken.isoformat(),
            "crc32": zlib.crc32(self.data),
            "registers": {str(first + at // 2): self.data[at : at + step].hex() for at in lines},
        }
        save_privately(path, document)

    @classmethod
    def load(cls, path: AnyPath) -> Self:
        """Raises DecodeError for a file that is damaged, or is something else."""
        entry = Entry.of_file(path, "a backup of settings", FORMAT, FORMAT_VERSION)
        data = entry.take("registers", f"{len(SETTINGS)} registers in hexadecimal", _joined)
        crc = zlib.crc32(data)
        entry.take("crc32", f"{crc}, the checksum of the registers", {crc: True}.__getitem__)
        name, number = (entry.take(k, "text", str.strip) for k in ("device_name", "serial_number"))
        return cls(data, name, number, entry.take("taken", "a time", datetime.fromisoformat))


def bytes_of(point: Point) -> slice:
    start = 2 * (point.address - SETTINGS.start)
    return slice(start, start + 2 * point.words)


def _setting(point: Point | str) -> Point:
    point = MAP.point(point) if isinstance(point, str) else point
    if point.address not in SETTINGS[:-1]:
        raise RequestError(
            f"{point.full_name} (register {point.register}) is no programmable setting; "
            f"those are registers {SETTINGS.start + 1} to {CHECKSUM_ADDRESS}"
        )
    return point


def _joined(lines: Any) -> bytes:
    data = b"".join(bytes.fromhex(lines[key]) for key in sorted(dict.keys(lines), key=int))
    if len(data) != 2 * len(SETTINGS):
        raise ValueError
    return data
