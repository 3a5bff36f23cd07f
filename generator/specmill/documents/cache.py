"""Keeps what was slow to read in the user's cache folder, so that a PDF is read only once.

An entry's name is a hash of all that its value depends on: the document's bytes, the code that
read them and the libraries' versions. So no entry is ever stale, and any may be deleted. A cache
that cannot be read or written only costs time.
"""

import hashlib
import os
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import TypeVar

import msgspec
import platformdirs

T = TypeVar("T")

# Names the cache folder, or is `off`.
VARIABLE = "SPECMILL_CACHE"
FORMAT_VERSION = 1
# A page takes about 40 kB, so this holds some dozens of long manuals.
MAX_CACHE_BYTES = 250_000_000

_SUFFIX = f".v{FORMAT_VERSION}.specmill"
_LIBRARIES = ("pdfminer.six", "pdfplumber", "pypdfium2")
_PACKAGE = Path(__file__).parent


@dataclass(frozen=True, slots=True)
class Cache:
    """The entries of one document, whose SHA-256 is `digest`. Without a folder it is off."""

    folder: Path | None
    digest: str

    @classmethod
    def of(cls, digest: str) -> "Cache":
        setting = os.environ.get(VARIABLE, "")
        if setting.lower() in ("off", "0"):
            return cls(None, digest)
        return cls(Path(setting or platformdirs.user_cache_dir("specmill", False)), digest)

    def get(self, key: object, code: tuple[str, ...], kind: type[T], make: Callable[[], T]) -> T:
        """Return the value kept under `key`, or make and keep it.

        `code` are glob patterns, within this package, of the modules that `make` runs.
        """
        if self.folder is None or not (version := _version(code)):
            return make()
        if (value := self.load((key, version), kind)) is None:
            self.store((key, version), value := make())
        return value

    def load(self, key: object, kind: type[T]) -> T | None:
        if (path := self._path(key)) is None:
            return None
        # zlib's checksum shows an entry that is cut short or damaged.
        with suppress(OSError, zlib.error, msgspec.DecodeError):
            value = msgspec.msgpack.decode(zlib.decompress(path.read_bytes()), type=kind)
            with suppress(OSError):
                os.utime(path)
            return value
        return None

    def store(self, key: object, value: object) -> None:
        if path := self._path(key):
            with suppress(OSError, UnicodeError):
                _write(path, zlib.compress(msgspec.msgpack.encode(value), 1))

    def _path(self, key: object) -> Path | None:
        name = hashlib.sha256(repr((self.digest, key)).encode()).hexdigest()
        return self.folder and self.folder / (name + _SUFFIX)

    def trim(self) -> None:
        """Delete the entries used longest ago, until the rest fit. Other files are left alone."""
        if self.folder is None:
            return
        with suppress(OSError):
            entries = [(path.stat(), path) for path in self.folder.glob("*.v*.specmill")]
            excess = sum(status.st_size for status, _ in entries) - MAX_CACHE_BYTES
            for status, path in sorted(entries, key=lambda entry: entry[0].st_mtime):
                if excess <= 0:
                    break
                path.unlink(missing_ok=True)
                excess -= status.st_size


def _write(path: Path, data: bytes) -> None:
    """The temporary file is named like an entry, so that `trim` clears one that a kill left."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    handle, temporary = tempfile.mkstemp(_SUFFIX, "partial-", path.parent)
    try:
        with open(handle, "wb") as file:
            file.write(data)
        os.replace(temporary, path)
    finally:
        Path(temporary).unlink(missing_ok=True)


@cache
def _version(code: tuple[str, ...]) -> str:
    """Return a hash of these modules and the libraries, or nothing where sources are absent."""
    try:
        paths = sorted(path for pattern in code for path in _PACKAGE.glob(pattern))
        texts = [path.read_bytes() for path in paths]
        versions = [metadata.version(library) for library in _LIBRARIES]
    except (OSError, metadata.PackageNotFoundError):
        return ""
    return hashlib.sha256(b"\0".join(texts)).hexdigest() + " ".join(versions) if texts else ""
