"""A simulated Nexus: the general simulator, with the rules of the manual's procedures."""

import time
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial

from .. import modbus
from ..runtime import DataError, Device, Reply, Request, Table, span_of
from . import (
    MAP,
    CustomizableModbusMapSettings,
    DownloadMode,
    HistoricalLogSettings,
    LimitSettings,
    LimitTriggerRecord,
    Log,
    Port,
)
from ._examples import (
    example_calendar,
    example_calibration,
    example_pointers,
    example_records,
    example_values,
)
from ._simulated_flash import SimulatedFlash
from ._simulated_passwords import SimulatedPasswords
from ._simulated_ports import Peer, SimulatedPorts, rtu_peer
from ._simulated_tables import SimulatedCalendars, SimulatedCalibration
from ._windows import RELEASE, WINDOW, header_class, window_address
from .backups import CHECKSUM_ADDRESS
from .limits import ALARM, SNAPSHOT
from .log_formats import log_format
from .meter_settings import MeterSettings, kept_spans
from .operations import LOG_RESETS
from .pointers import Pointing, points_on_line, slots_of
from .samples import SamplesFormat
from .simulated_logs import SimulatedLog

__all__ = ["Simulator"]

_PAUSED = (DownloadMode.PAUSED_DOWNLOAD, DownloadMode.PAUSED_TIME_STAMPS)
_TIME_STAMPS = (DownloadMode.PAUSED_TIME_STAMPS, DownloadMode.RUNNING_TIME_STAMPS)
_INDEX = MAP.point("AutoIncrementWindow.index").address
_COUNT = MAP.point("Alarm.exception_count").address
_DEFAULT_MEMORY = 1 << 18
_POINTERS_OF = {
    Log.HISTORICAL_1: "log_1",
    Log.HISTORICAL_2: "log_2",
    Log.DIGITAL_INPUT_SNAPSHOT: "log_1",
    Log.DIGITAL_OUTPUT_SNAPSHOT: "log_1",
}


class Simulator(modbus.Simulator):
    """All its clients share one `port` of the meter, as they do behind a network card.

    Until `set_log` says otherwise, a log holds example records, laid out by the settings at its
    first use. `passwords`, for levels 1 and 2, turn protection on. `clock` gives seconds.
    """

    def __init__(
        self,
        device: Device = MAP,
        *,
        variant: str | None = None,
        seed: int = 0,
        strict: bool = True,
        passwords: tuple[str, str] | None = None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        super().__init__(device, variant=variant, seed=seed, strict=strict)
        self.port = Port.PORT_1
        self.clock = clock
        self._flash = SimulatedFlash(self)
        self._ports = SimulatedPorts(self)
        self.guard = SimulatedPasswords(self, passwords)
        self._logs: dict[Log, SimulatedLog] = {}
        now = datetime.now()
        self._examples_end = now.replace(minute=now.minute // 15 * 15, second=0, microsecond=0)
        for address, data in example_pointers().items():
            self.poke(address, data)
        for name, value in example_values(variant):
            self[name] = value
        for log in Log:
            self._serve_by_window(log)
        self.on_read("AutoIncrementWindow.index", self._increment)
        self.on_read("AutoIncrementWindow.window", self._show_incremented)
        self.on_write("AutoIncrementWindow.index", self._hold_incremented)
        self.on_read("CustomizedModbus.data", self._show_customized)
        self._alarm = bytes(2 * (span_of(SNAPSHOT).stop - ALARM))
        self.poke(ALARM, self._alarm)
        self.before_read(range(ALARM, span_of(SNAPSHOT).stop), _refusing(self._show_alarm))
        SimulatedCalendars(self, example_calendar(now.year))
        SimulatedCalibration(self, example_calibration())
        for name, logs in {"log_reset": tuple(Log), **LOG_RESETS}.items():
            self.on_write(f"Action.{name}", partial(self._reset, logs))

    def handle(self, request: Request) -> Reply:
        self._flash.admit(getattr(request, "address", 0))
        reply = self._ports.handle(request) or super().handle(request)
        if isinstance(request, modbus.Read) and 0 <= _COUNT - request.address < request.count:
            self.poke(_COUNT, bytes(2))
        return reply

    def peek(self, address: int, count: int, table: Table = "holding") -> bytes:
        with self.lock:
            if table == "holding" and address <= CHECKSUM_ADDRESS < address + count:
                self._flash.seal()
            return super().peek(address, count, table)

    def restart(self) -> None:
        """As after a loss of power: with incomplete settings, it is in flash operation."""
        with self.lock:
            self._flash.restart()

    def attach(self, port: Port, device: modbus.Simulator | Peer, *, unit: int = 1) -> None:
        """Put an RTU device on a port, or a function from the bytes sent to those that return."""
        self._ports.peers[port] = (
            rtu_peer(device, unit) if isinstance(device, modbus.Simulator) else device
        )

    @property
    def settings(self) -> MeterSettings:
        """As they are now; `log_format` makes records for them."""
        runs = {at: self.peek(span.start, len(span)) for at, span in kept_spans().items()}
        return MeterSettings(self.variant or next(iter(MAP.variants)), runs)

    def log(self, log: Log) -> SimulatedLog:
        """Hold `lock` while changing it, if a server is running."""
        with self.lock:
            if log not in self._logs:
                records = example_records(
                    log, self.settings, self.__getitem__, self._examples_end, self._seed
                )
                self.set_log(log, list(records))
            return self._logs[log]

    def set_log(
        self,
        log: Log,
        records: Iterable[bytes],
        *,
        capacity: int | None = None,
        first_index: int = 0,
    ) -> SimulatedLog:
        """Replace a log by one with room for `capacity` records, filled from `first_index` on."""
        with self.lock:
            settings = self.settings
            size = 16 if log == Log.RESET else log_format(log, settings).size
            parallel = log == Log.WAVEFORM_TRIGGER
            usual = _DEFAULT_MEMORY // (SamplesFormat.size if parallel else size)
            new = SimulatedLog(log, size, capacity or usual, first_index, self.clock)
            pointers: Iterable[Pointing] = ()
            if name := _POINTERS_OF.get(log):
                pointers = getattr(settings.block(HistoricalLogSettings), name).pointers
            elif log in (Log.LIMIT_TRIGGER, Log.LIMIT_SNAPSHOT):
                pointers = settings.block(LimitSettings).limits
            known = (points_on_line(pointer.line, pointer.point) for pointer in pointers)
            new.valid_pointers = frozenset(n for n, found in enumerate(known, 1) if found)
            new.extend(records)
            self._logs[log] = new
            return new

    def on_read(self, name: str, hook: Callable[[], None]) -> None:
        self.before_read(span_of(MAP.point(name)), _refusing(hook))

    def on_write(self, name: str, hook: Callable[[], None]) -> None:
        self.after_write(span_of(MAP.point(name)), _refusing(hook))

    def show(self, name: str, data: Callable[[], bytes]) -> None:
        """Have a register hold what `data` gives, whenever it is read."""
        self.on_read(name, lambda: self.poke(MAP.point(name).address, data()))

    def _word(self, address: int) -> int:
        return int.from_bytes(self.peek(address, 1))

    def _serve_by_window(self, log: Log) -> None:
        header = header_class(log)
        blocks = ("WindowIndex", "WindowMode", "Window")
        index, mode, window = (window_address(block, log) for block in blocks)

        def show_header() -> None:
            self.poke(header.ADDRESS, self.log(log).header())

        def hold() -> None:
            self.log(log).hold(
                "window", self._word(index) != RELEASE and self._word(mode) in _PAUSED
            )

        def show_window() -> None:
            stamps = self._word(mode) in _TIME_STAMPS
            self.poke(window, self.log(log).window(self._word(index), time_stamps=stamps))

        self.poke(index, RELEASE.to_bytes(2))
        self.before_read(
            range(header.ADDRESS, header.ADDRESS + header.WORDS), _refusing(show_header)
        )
        self.after_write(range(index, index + 1), _refusing(hold))
        self.before_read(range(window, window + WINDOW // 2), _refusing(show_window))

    def _incremented(self) -> tuple[SimulatedLog, bool]:
        configuration = self["AutoIncrementWindow.configuration"]
        return self.log(configuration.log), not configuration.running

    def _increment(self) -> None:
        self.poke(_INDEX, ((self._word(_INDEX) + 1) & 0xFFFF).to_bytes(2))
        log, paused = self._incremented()
        log.hold("increment", paused)

    def _hold_incremented(self) -> None:
        if self._word(_INDEX) == RELEASE:
            self._incremented()[0].hold("increment", False)

    def _show_incremented(self) -> None:
        window = self._incremented()[0].window(self._word(_INDEX))
        self.poke(_INDEX + 1, window)

    def _show_customized(self) -> None:
        window, cls = MAP.point("CustomizedModbus.data"), CustomizableModbusMapSettings
        pointers = cls.decode(self.peek(cls.ADDRESS, cls.WORDS)).pointers
        data = bytearray(2 * window.words)
        for slot in slots_of(pointers, 0, len(data)):
            block = MAP.block(slot.point.block)
            offset = block.get_layout().find(slot.point.name).offset % 2
            held = self.peek(slot.point.address, slot.point.words)
            data[slot.span] = held[offset : offset + slot.point.codec.size]
        self.poke(window.address, bytes(data))

    def _show_alarm(self) -> None:
        """The newest records of the limit logs, unless a test has set the registers."""
        if self.peek(ALARM, len(self._alarm) // 2) == self._alarm:
            trigger = self.log(Log.LIMIT_TRIGGER).newest().ljust(LimitTriggerRecord.SIZE, b"\0")
            both = trigger + self.log(Log.LIMIT_SNAPSHOT).newest()
            self._alarm = both.ljust(len(self._alarm), b"\0")
            self.poke(ALARM, self._alarm)

    def _reset(self, logs: Iterable[Log]) -> None:
        """From then on, the logs are laid out by the present settings."""
        for log in logs:
            held, new = self._logs.get(log), self.set_log(log, ())
            if held is not None and held.record_size == new.record_size:
                held.clear()
                held.valid_pointers, self._logs[log] = new.valid_pointers, held


def _refusing(hook: Callable[[], None]) -> Callable[[range], None]:
    """Settings that make no sense to the simulator get an exception reply."""

    def call(_addresses: range) -> None:
        try:
            hook()
        except DataError as error:
            raise modbus.DeviceFailure(str(error)) from error

    return call
