"""The file in which a download is saved."""

import base64
import json
import os
import zlib
from datetime import datetime
from typing import Any, TypeVar

from ..runtime import replacing
from . import MAP, Log
from ._files import Entry
from ._windows import Ring, decode_header
from .downloads import LogDownload
from .meter_settings import MeterSettings

D = TypeVar("D", bound=LogDownload)

FORMAT = "nexus-log-download"
FORMAT_VERSION = 1


def save(download: LogDownload, path: str | os.PathLike[str]) -> None:
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "downloaded": download.downloaded.isoformat(),
        "variant": download.settings.variant,
        "settings": {str(at): data.hex() for at, data in download.settings.registers.items()},
        **_log_entry(download),
        "triggers": None if download.triggers is None else _log_entry(download.triggers),
    }
    with replacing(path) as stream:
        stream.write(json.dumps(document, indent=1).encode() + b"\n")


def _log_entry(download: LogDownload) -> dict[str, object]:
    return {
        "log": download.log.name,
        "header": download.header.encode().hex(),
        "crc32": zlib.crc32(download.data),
        "records": base64.b64encode(download.data).decode(),
    }


def load(cls: type[D], path: str | os.PathLike[str]) -> D:
    entry = Entry.of_file(path, "a saved download", FORMAT, FORMAT_VERSION)
    variants = {name: name for name in (None, *MAP.variants)}
    settings = MeterSettings(
        entry.take("variant", f"one of {', '.join(MAP.variants)}", variants.__getitem__),
        entry.take("settings", "hexadecimal data by register", _registers),
    )
    downloaded = entry.take("downloaded", "a time", datetime.fromisoformat)

    def download_in(entry: Entry, logs: list[Log]) -> D:
        log = entry.take("log", "the name of a log", {log.name: log for log in logs}.__getitem__)
        header = entry.take(
            "header", "a log header", lambda t: decode_header(log, bytes.fromhex(t))
        )
        ring = entry.take("header", "a possible log header", lambda _: Ring.of(header))
        data = entry.take("records", "whole records in base 64", lambda text: _records(text, ring))
        crc = zlib.crc32(data)
        entry.take("crc32", f"{crc}, the checksum of the records", {crc: True}.__getitem__)
        triggers = None
        if log == Log.WAVEFORM_SAMPLES:
            inner = Entry(entry.take("triggers", "the trigger log", dict), entry.path)
            triggers = download_in(inner, [Log.WAVEFORM_TRIGGER])
        return cls(log, header, data, settings, downloaded, triggers)

    return download_in(entry, list(Log))


def _registers(runs: Any) -> dict[int, bytes]:
    return {int(register): bytes.fromhex(text) for register, text in dict(runs).items()}


def _records(text: str, ring: Ring) -> bytes:
    data = base64.b64decode(text, validate=True)
    if len(data) > ring.count * ring.size or (data and len(data) % ring.size):
        raise ValueError
    return data
