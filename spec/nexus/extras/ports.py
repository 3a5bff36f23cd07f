"""Reaching a device on another port of the meter, through that port's buffers (5.2)."""

import struct
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeVar, Unpack

from ..modbus import Client, LinkError, ModbusError, Procedure, Procedures, RequestError
from ..runtime import Device, Framing, Link, Options, write_limit
from . import CommunicationBuffer, Port
from ._actions import TRIES, ActionFailed, address_of, own_port, poll, port_name, write_word
from ._transfers import persist

__all__ = ["PortLink", "lock_port", "pass_through", "receive_bytes", "send_bytes", "unlock_port"]

T = TypeVar("T")

BUFFER_BYTES = 512
UNLOCKED = 0xFF
LOCK, UNLOCK = 0x100, 0x200
COMMAND = address_of("PortControl.command")
HOLDERS = address_of("PortControl.port_4_locked_by")
POINTERS = address_of("PortControl.port_4.receive_in")
# Section 8.95 has a receive buffer for each port, then a transmit buffer for each.
RECEIVE_BUFFERS = CommunicationBuffer.ADDRESS
TRANSMIT_BUFFERS = RECEIVE_BUFFERS + len(Port) * BUFFER_BYTES // 2
_BETWEEN_POLLS = 0.02


class Pointers(NamedTuple):
    """`receive_out` is the last byte taken; the other three are the next to be used."""

    receive_in: int
    receive_out: int
    transmit_in: int
    transmit_out: int

    @property
    def received(self) -> int:
        return (self.receive_in - self.receive_out - 1) % BUFFER_BYTES

    @property
    def room(self) -> int:
        return (self.transmit_out - self.transmit_in - 1) % BUFFER_BYTES


def lock_port(procedures: Procedures, port: Port) -> Procedure[None]:
    """Take control of a port's buffers, until `unlock_port`. Raises ActionFailed."""
    name = port_name(_checked(port))
    own = yield from own_port(procedures)
    if own == port:
        raise RequestError(f"{name} is the one in use, and cannot be locked")
    if (holder := (yield from _holder(procedures, port))) != UNLOCKED:
        hint = "; if no other client is using it, unlock it first" if holder == own else ""
        raise ActionFailed(f"{name} is already locked by {port_name(holder)}{hint}")
    try:
        yield from _command(procedures, LOCK, port)
        if (holder := (yield from _holder(procedures, port))) != own:
            raise ActionFailed(f"{name} could not be locked; {port_name(holder)} holds it")
        yield from _pointers(procedures, port)
    except GeneratorExit:
        raise
    except BaseException:
        with suppress(ModbusError):
            if (yield from persist(partial(_holder, procedures, port), TRIES)) == own:
                yield from unlock_port(procedures, port)
        raise


def unlock_port(procedures: Procedures, port: Port) -> Procedure[None]:
    """Drop what has been received, and give the port back. Raises ActionFailed."""
    _checked(port)
    try:
        with suppress(ModbusError):  # The unlocking matters more.
            pointers = yield from _pointers(procedures, port)
            yield from _point(procedures, port, "receive_out", pointers.receive_in - 1)
        yield from _command(procedures, UNLOCK, port)
    except (GeneratorExit, Exception):
        raise
    except BaseException:  # Ctrl-C or a cancellation, of all moments now.
        yield from _command(procedures, UNLOCK, port)
        raise
    holder = yield from persist(partial(_holder, procedures, port), TRIES)
    if holder != UNLOCKED:
        raise ActionFailed(f"{port_name(port)} stays locked by {port_name(holder)}")


def send_bytes(procedures: Procedures, port: Port, data: bytes) -> Procedure[None]:
    """Transmit through a locked port. Up to 511 bytes go without a gap, as a frame must."""
    buffer = TRANSMIT_BUFFERS + _checked(port) * BUFFER_BYTES // 2
    step = 2 * write_limit(procedures.max_registers)
    while data:
        part, data = data[: BUFFER_BYTES - 1], data[BUFFER_BYTES - 1 :]
        pointers = yield from _with_room(procedures, port, len(part))
        for run in _runs(pointers.transmit_in, len(part)):
            content, part = part[: len(run)], part[len(run) :]
            first = buffer + run.start // 2
            if run.start % 2:  # The byte before may be waiting to go out.
                content = (yield from procedures.read_registers(first, 1))[:1] + content
            content += bytes(len(content) % 2)
            for at in range(0, len(content), step):
                piece = content[at : at + step]
                yield from persist(
                    partial(procedures.write_registers, first + at // 2, piece), TRIES
                )
        yield from _point(procedures, port, "transmit_in", run.stop)


def receive_bytes(procedures: Procedures, port: Port) -> Procedure[bytes]:
    """What a locked port has received since the last call."""
    buffer = RECEIVE_BUFFERS + _checked(port) * BUFFER_BYTES // 2
    pointers = yield from _pointers(procedures, port)
    data = b""
    for run in _runs(pointers.receive_out + 1, pointers.received):
        first, words = run.start // 2, (run.stop + 1) // 2 - run.start // 2
        content = yield from procedures.read_registers(buffer + first, words)
        data += content[run.start % 2 :][: len(run)]
    if data:
        yield from _point(procedures, port, "receive_out", pointers.receive_in - 1)
    return data


class PortLink(Link):
    """A port of the meter as the link of another client. It is locked while the link is open."""

    def __init__(self, meter: Client, port: Port) -> None:
        self._meter = meter
        self._port = _checked(port)
        self._is_locked = False

    def open(self, timeout: float) -> None:
        if not self._is_locked:
            self._run(lock_port(self._meter.procedures, self._port))
            self._is_locked = True

    def send(self, data: bytes) -> None:
        self._run(send_bytes(self._meter.procedures, self._port, data))

    def receive(self, timeout: float) -> bytes:
        data = self._run(receive_bytes(self._meter.procedures, self._port))
        if not data and timeout:
            self.pause(min(timeout, _BETWEEN_POLLS))
        return data

    def close(self) -> None:
        """A failure must not hide the error that ended the work. Closing again tries again."""
        if self._is_locked:
            try:
                self._run(unlock_port(self._meter.procedures, self._port))
                self._is_locked = False
            except LinkError as error:
                message = f"{port_name(self._port)} may still be locked: {error}"
                warnings.warn(message, RuntimeWarning, stacklevel=2)

    def _run(self, procedure: Procedure[T]) -> T:
        try:
            return self._meter.run(procedure)
        except RequestError:
            raise
        except ModbusError as error:
            raise LinkError(f"through {port_name(self._port)} of the meter: {error}") from error


def pass_through(
    meter: Client,
    port: Port,
    device: Device | None = None,
    *,
    framing: Framing = "rtu",
    **options: Unpack[Options],
) -> Client:
    """A client for a device behind the meter. Use it in `with`, which unlocks the port."""
    return Client(device, PortLink(meter, port), framing, **options)


def _checked(port: Port) -> Port:
    """The codes run against the numbers, so that a plain 4 would mean another port."""
    if not isinstance(port, Port):
        raise RequestError(f"a port is a member of Port, such as Port.PORT_4, not {port!r}")
    return port


def _command(procedures: Procedures, action: int, port: Port) -> Procedure[None]:
    yield from write_word(procedures, COMMAND, action | port)


def _holder(procedures: Procedures, port: Port) -> Procedure[int]:
    return (yield from procedures.read_registers(HOLDERS, 3))[port]


def _pointers(procedures: Procedures, port: Port) -> Procedure[Pointers]:
    data = yield from procedures.read_registers(POINTERS + 4 * port, 4)
    pointers = Pointers(*struct.unpack(">4H", data))
    if max(pointers) >= BUFFER_BYTES:
        raise ActionFailed(f"the buffer pointers of {port_name(port)} are impossible: {data.hex()}")
    return pointers


def _with_room(procedures: Procedures, port: Port, size: int) -> Procedure[Pointers]:
    pointers = yield from poll(partial(_pointers, procedures, port), lambda p: p.room >= size)
    if pointers.room < size:
        raise ActionFailed(f"{port_name(port)} does not transmit what is in its buffer")
    return pointers


def _point(procedures: Procedures, port: Port, name: str, position: int) -> Procedure[None]:
    address = POINTERS + 4 * port + Pointers._fields.index(name)
    yield from write_word(procedures, address, position % BUFFER_BYTES)


def _runs(start: int, count: int) -> Iterator[range]:
    """Positions in a ring: up to its end, then on from its start."""
    start %= BUFFER_BYTES
    runs = range(start, min(start + count, BUFFER_BYTES)), range(start + count - BUFFER_BYTES)
    return filter(None, runs)
