"""The three ways to read a log's memory, and how to carry on when a request fails."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from ..modbus import (
    DeviceBusy,
    DeviceError,
    FrameError,
    GatewayTargetSilent,
    LinkError,
    NoReply,
    Pause,
    Procedure,
    Procedures,
    RequestError,
)
from . import AUTO_INCREMENT_CONFIGURATION, MAP, AutoIncrementConfiguration, DownloadMode, Log
from ._windows import RELEASE, WINDOW, window_address

T = TypeVar("T")

PASSING_FAULTS = (NoReply, LinkError, FrameError, DeviceBusy, GatewayTargetSilent)
INDEXED_WINDOW_WORDS = 1 + WINDOW // 2
# The most registers in a reply to function 23H (section 1.8.1).
_MOST_REPEATED = {"rtu": 509, "tcp": 509, "ascii": 253}
_FIRST_BACKOFF, _LONGEST_BACKOFF = 0.1, 5.0
_TRIES_OF_AN_UNPROVEN_WAY = 2


def persist(step: Callable[[], Procedure[T]], tries: int) -> Procedure[T]:
    """Do a step that is safe to repeat until it succeeds."""
    for attempt in range(tries - 1):
        try:
            return (yield from step())
        except (LinkError, DeviceBusy):
            yield Pause(min(_FIRST_BACKOFF * 2**attempt, _LONGEST_BACKOFF))
        except PASSING_FAULTS:
            continue
    return (yield from step())


class Transfer:
    """After any failure the meter's side is unknown, so the next step sets it all up again."""

    def __init__(self, procedures: Procedures, index_address: int) -> None:
        self._procedures = procedures
        self._index_address = index_address
        self._is_set_up = False

    def start(self) -> Procedure[None]:
        """What goes ahead of reading the header."""
        yield from ()

    def read(self, run: range) -> Procedure[bytes]:
        """The bytes of memory from the start of `run`: at least some, and at most all."""
        was_set_up, self._is_set_up = self._is_set_up, False
        if not was_set_up:
            yield from self._set_up()
        data = yield from self._read(run)
        self._is_set_up = True
        return data

    def release(self) -> Procedure[None]:
        self._is_set_up = False
        yield from self._write(self._index_address, RELEASE)

    def _set_up(self) -> Procedure[None]:
        raise NotImplementedError

    def _read(self, run: range) -> Procedure[bytes]:
        raise NotImplementedError

    def _write(self, address: int, word: int) -> Procedure[None]:
        yield from self._procedures.write_registers(address, word.to_bytes(2))


class ByWindow(Transfer):
    """Section 5.1.1: write an index, then read the window."""

    def __init__(self, procedures: Procedures, log: Log, mode: DownloadMode) -> None:
        super().__init__(procedures, window_address("WindowIndex", log))
        self._log = log
        self._mode = mode

    def start(self) -> Procedure[None]:
        # The mode goes first, since it decides whether writing an index pauses the log.
        yield from self._set_up()
        yield from self._write(self._index_address, 0)
        self._is_set_up = True

    def _set_up(self) -> Procedure[None]:
        yield from self._write(window_address("WindowMode", self._log), self._mode)

    def _read(self, run: range) -> Procedure[bytes]:
        index, offset = divmod(run.start, WINDOW)
        address = window_address("Window", self._log) + offset // 2
        words = min(len(run), WINDOW - offset) // 2
        yield from self._write(self._index_address, index)
        # A meter that restarted before a retry would answer from another window.
        return (yield from self._procedures.read_registers(address, words, retry=False))


class ByIncrement(Transfer):
    """Section 5.1.4: each read moves the index on, and returns it with the window.

    A read whose reply was lost has moved it too, so a window counts only by the index with it.
    """

    def __init__(self, procedures: Procedures, log: Log, pause: bool, repeated: bool) -> None:
        super().__init__(procedures, MAP.point("AutoIncrementWindow.index").address)
        self._configuration = AutoIncrementConfiguration(running=not pause, log=log)
        self._repeated = repeated
        self._next: int | None = None

    def _set_up(self) -> Procedure[None]:
        self._next = None
        address = MAP.point("AutoIncrementWindow.configuration").address
        data = AUTO_INCREMENT_CONFIGURATION.encode(self._configuration)
        yield from self._procedures.write_registers(address, data)

    def _read(self, run: range) -> Procedure[bytes]:
        first, offset = divmod(run.start, WINDOW)
        if first != self._next:
            yield from self._write(self._index_address, (first - 1) & 0xFFFF)
        turns = yield from self._turns(-(-run.stop // WINDOW) - first)
        for expected, turn in enumerate(turns, first):
            if (index := int.from_bytes(turn[:2])) != expected:
                raise FrameError(f"the meter sent window {index} of the log, not {expected}")
        self._next = first + len(turns)
        return b"".join(turn[2:] for turn in turns)[offset : offset + len(run)]

    def _turns(self, wanted: int) -> Procedure[list[bytes]]:
        procedures, address = self._procedures, self._index_address
        if not self._repeated:
            data = yield from procedures.read_registers(address, INDEXED_WINDOW_WORDS, retry=False)
            return [data]
        repeat = min(wanted, _MOST_REPEATED[procedures.framing] // INDEXED_WINDOW_WORDS)
        return (yield from procedures.read_repeatedly(address, INDEXED_WINDOW_WORDS, repeat))


class Reader:
    """Reads by the first of `ways` that works: gateways and old firmware lack the faster ones."""

    def __init__(self, ways: list[Transfer], tries: int) -> None:
        self._ways = ways
        self._tries = tries

    def start(self) -> Procedure[None]:
        yield from persist(self._ways[0].start, self._tries)

    def read(self, run: range) -> Procedure[bytes]:
        while len(self._ways) > 1:
            with suppress(NoReply, FrameError, DeviceError, RequestError, LinkError):
                data = yield from self._read(run, min(self._tries, _TRIES_OF_AN_UNPROVEN_WAY))
                del self._ways[1:]
                return data
            with suppress(*PASSING_FAULTS, DeviceError):
                yield from self.release(self._tries)
            del self._ways[0]
        return (yield from self._read(run, self._tries))

    def release(self, tries: int) -> Procedure[None]:
        yield from persist(self._ways[0].release, tries)

    def _read(self, run: range, tries: int) -> Procedure[bytes]:
        return (yield from persist(lambda: self._ways[0].read(run), tries))
