"""Downloading a log, as procedures that the blocking and the asyncio client can run."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Literal, get_args

from ..modbus import FrameError, ModbusError, Procedure, Procedures, RequestError
from . import LOG_TIME, DownloadMode, Log
from ._layouts import with_second_carried
from ._transfers import INDEXED_WINDOW_WORDS, ByIncrement, ByWindow, Reader, Transfer, persist
from ._windows import Ring, decode_header, header_class
from .downloads import LogDownload
from .meter_settings import MeterSettings, read_settings

__all__ = ["download_log", "download_time_stamps"]

Method = Literal["repeated", "auto-increment", "window"]
# Given the bytes downloaded so far, and those known to be needed.
Progress = Callable[[int, int], object]

# How often a log may turn out to have grown before the download gives up.
_PASSES = 8
_TRIES_TO_RELEASE_AFTER_AN_ERROR = 3


def download_log(
    procedures: Procedures,
    log: Log,
    *,
    newest: int | None = None,
    method: Method | None = None,
    pause: bool = True,
    tries: int = 10,
    progress: Progress | None = None,
) -> Procedure[LogDownload]:
    """All records of a log, or the `newest`, with the settings that are needed to decode them.

    `method` is by default the fastest that works; "repeated" is auto-increment with function
    23H. Unless `pause` is off, the meter records nothing in this log meanwhile; it is un-paused
    however the download ends. It gives up after `tries` failures in a row.
    """
    log = Log(log)
    _check(newest, method, tries, procedures)

    def copy_of(log: Log, progress: Progress | None) -> _Copy:
        reader = Reader(_ways(procedures, log, method, pause), tries)
        return _Copy(procedures, log, reader, newest, tries, progress)

    # A meter that is not there at all is reported without further tries.
    yield from procedures.read_registers(0, 1)
    settings = yield from persist(partial(read_settings, procedures), tries)
    copy = copy_of(log, progress)
    if log != Log.WAVEFORM_SAMPLES:
        yield from copy.update()
        return copy.result(settings)
    triggers = copy_of(Log.WAVEFORM_TRIGGER, None)
    for _ in range(_PASSES):
        yield from triggers.update()
        yield from copy.update()
        if (yield from triggers.read_header()) == triggers.header:
            return copy.result(settings, triggers.result(settings))
    raise _never_still()


def download_time_stamps(
    procedures: Procedures, log: Log, *, pause: bool = True, tries: int = 10
) -> Procedure[list[datetime | None]]:
    """The time of each record, oldest first, without the records. Raises DecodeError."""
    _check(None, None, tries, procedures)
    if log == Log.WAVEFORM_SAMPLES:
        raise RequestError("waveform samples have no time stamps; take those of WAVEFORM_TRIGGER")
    mode = DownloadMode.PAUSED_TIME_STAMPS if pause else DownloadMode.RUNNING_TIME_STAMPS
    reader = Reader([ByWindow(procedures, Log(log), mode)], tries)
    size = LOG_TIME.size
    copy = _Copy(procedures, Log(log), reader, None, tries, None, item_size=size)
    yield from copy.update()
    data = copy.data()
    stamps = (data[at : at + size] for at in range(0, len(data), size))
    return [LOG_TIME.decode(with_second_carried(stamp)) for stamp in stamps]


def _check(newest: int | None, method: Method | None, tries: int, procedures: Procedures) -> None:
    if newest is not None and newest < 1:
        raise RequestError(f"the number of newest records must be at least 1, not {newest}")
    if tries < 1:
        raise RequestError(f"the number of tries must be at least 1, not {tries}")
    if method not in (None, *get_args(Method)):
        raise RequestError(f"there is no method {method!r}; choose from {get_args(Method)}")
    if method not in (None, "window") and procedures.max_registers < INDEXED_WINDOW_WORDS:
        raise RequestError(f"auto-increment needs {INDEXED_WINDOW_WORDS} registers in a request")


def _ways(procedures: Procedures, log: Log, method: Method | None, pause: bool) -> list[Transfer]:
    mode = DownloadMode.PAUSED_DOWNLOAD if pause else DownloadMode.RUNNING_DOWNLOAD
    ways: dict[Method, Transfer] = {
        "repeated": ByIncrement(procedures, log, pause, repeated=True),
        "auto-increment": ByIncrement(procedures, log, pause, repeated=False),
        "window": ByWindow(procedures, log, mode),
    }
    if procedures.max_registers < INDEXED_WINDOW_WORDS:
        method = "window"
    return [ways[method]] if method else list(ways.values())


def _never_still() -> FrameError:
    return FrameError(f"the log changed during each of {_PASSES} passes")


class _Copy:
    """A copy of a log's memory.

    A pause lapses after 30 seconds without a request, and then new records overwrite old ones.
    So the copy is complete only once the header is the same after reading as before.
    """

    def __init__(
        self,
        procedures: Procedures,
        log: Log,
        reader: Reader,
        newest: int | None,
        tries: int,
        progress: Progress | None,
        item_size: int | None = None,
    ) -> None:
        self._procedures = procedures
        self._log = log
        self._reader = reader
        self._newest = newest
        self._tries = tries
        self._progress = progress or (lambda done, total: None)
        self._item_size = item_size
        self._ring = Ring(0, 0, 0, 0)
        self._memory = bytearray()
        self._done = 0
        self.header = b""

    def read_header(self) -> Procedure[bytes]:
        cls = header_class(self._log)
        read = partial(self._procedures.read_registers, cls.ADDRESS, cls.WORDS)
        return (yield from persist(read, self._tries))

    def update(self) -> Procedure[None]:
        try:
            yield from self._reader.start()
            yield from self._catch_up()
        except GeneratorExit:
            raise
        except BaseException:
            yield from self._release(min(self._tries, _TRIES_TO_RELEASE_AFTER_AN_ERROR))
            raise
        yield from self._release(self._tries)

    def data(self) -> bytes:
        return b"".join(map(self._held, self._ring.newest(self._newest).runs()))

    def result(self, settings: MeterSettings, triggers: LogDownload | None = None) -> LogDownload:
        header = decode_header(self._log, self.header)
        now = datetime.now(UTC).replace(microsecond=0)
        return LogDownload(self._log, header, self.data(), settings, now, triggers)

    def _catch_up(self) -> Procedure[None]:
        for _ in range(_PASSES):
            header = yield from self.read_header()
            if header == self.header:
                return
            ring = Ring.of(decode_header(self._log, header), self._item_size)
            missing = yield from self._missing(ring)
            yield from self._fetch(missing)
            self.header, self._ring = header, ring
        raise _never_still()

    def _missing(self, ring: Ring) -> Procedure[Ring]:
        """Only the added records, unless the log was reset or has gone full circle.

        The oldest record that should have stayed tells, since it was among the first read.
        """
        old, new = self._ring.newest(self._newest), ring.newest(self._newest)
        if old.count and new.count and (old.size, old.capacity) == (new.size, new.capacity):
            added = (new.last - old.last) % new.capacity
            if added and 0 < new.count - added <= old.count:
                witness = replace(new, count=1)
                [run] = witness.runs()
                before = self._held(run)
                yield from self._fetch(witness)
                if self._held(run) == before:
                    return new.newest(added)
        self._memory = bytearray(new.size * new.capacity if new.count else 0)
        return new

    def _fetch(self, ring: Ring) -> Procedure[None]:
        total = self._done + ring.count * ring.size
        self._progress(self._done, total)
        for run in ring.runs():
            while run:
                data = yield from self._reader.read(run)
                self._memory[run.start : run.start + len(data)] = data
                run = run[len(data) :]
                self._done += len(data)
                self._progress(self._done, total)

    def _held(self, run: range) -> bytes:
        return bytes(self._memory[run.start : run.stop])

    def _release(self, tries: int) -> Procedure[None]:
        """A failure here must not cost the download, nor hide the error that ended it."""
        try:
            yield from self._reader.release(tries)
        except ModbusError as error:
            message = f"the log may stay paused for 30 seconds more: {error}"
            warnings.warn(message, RuntimeWarning, stacklevel=1)
