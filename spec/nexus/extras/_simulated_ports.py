"""The locks and ring buffers of a simulated meter's ports (5.2, 8.95)."""

import struct
from collections.abc import Callable
from typing import TYPE_CHECKING

from .. import modbus
from ..runtime import Reply, Request, write_limit
from . import Port
from .ports import (
    BUFFER_BYTES,
    COMMAND,
    HOLDERS,
    LOCK,
    POINTERS,
    RECEIVE_BUFFERS,
    TRANSMIT_BUFFERS,
    UNLOCKED,
    Pointers,
)

if TYPE_CHECKING:
    from .simulation import Simulator

# Given what a port transmits, it returns what the port receives.
Peer = Callable[[bytes], bytes]

_WORDS = BUFFER_BYTES // 2
_BUFFERS = range(RECEIVE_BUFFERS, TRANSMIT_BUFFERS + len(Port) * _WORDS)


class SimulatedPorts:
    def __init__(self, meter: "Simulator") -> None:
        self.peers: dict[int, Peer] = {}
        self._meter = meter
        meter.poke(HOLDERS, 6 * bytes([UNLOCKED]))
        for port in Port:
            self._set(port, Pointers(0, BUFFER_BYTES - 1, 0, 0))
        meter.after_write(range(COMMAND, COMMAND + 1), self._command)
        meter.after_write(range(POINTERS, POINTERS + 4 * len(Port)), self._moved)

    def handle(self, request: Request) -> Reply | None:
        """The map lists only two of the ten buffers, so their requests are answered here."""
        served = modbus.Read | modbus.WriteRegister | modbus.WriteRegisters
        if not isinstance(request, served) or request.address not in _BUFFERS:
            return None
        span = range(request.address, request.address + request.count)
        if not 1 <= request.count <= write_limit(self._meter.map.max_registers):
            raise modbus.IllegalValue
        if request.table != "holding" or span[-1] not in _BUFFERS:
            raise modbus.IllegalAddress
        if isinstance(request, modbus.Read):
            return modbus.Data(request.function, self._meter.peek(span.start, len(span)))
        for address in (span[0], span[-1]):
            self._demand_lock((address - _BUFFERS.start) // _WORDS % len(Port))
        if isinstance(request, modbus.WriteRegister):
            self._meter.poke(span.start, request.value.to_bytes(2))
            return request
        self._meter.poke(span.start, request.data)
        return modbus.Written(request.function, span.start, len(span))

    def _demand_lock(self, port: int) -> None:
        if self._meter.peek(HOLDERS, 3)[port] != self._meter.port:
            raise modbus.IllegalAddress

    def _command(self, _addresses: range) -> None:
        action, port = self._meter.peek(COMMAND, 1)
        if port >= len(Port):
            raise modbus.IllegalValue
        holders, own = bytearray(self._meter.peek(HOLDERS, 3)), self._meter.port
        if action << 8 == LOCK:
            holders[port] = own if holders[port] == UNLOCKED and port != own else holders[port]
        elif holders[port] == own:
            holders[port] = UNLOCKED
        self._meter.poke(HOLDERS, bytes(holders))

    def _moved(self, addresses: range) -> None:
        ports = sorted({(address - POINTERS) // 4 for address in addresses} & set(Port))
        for port in ports:
            self._demand_lock(port)
        for port in ports:
            self._transmit(port)

    def _transmit(self, port: int) -> None:
        pointers = Pointers(*struct.unpack(">4H", self._meter.peek(POINTERS + 4 * port, 4)))
        if pointers.transmit_in == pointers.transmit_out:
            return
        ring = 2 * self._meter.peek(TRANSMIT_BUFFERS + port * _WORDS, _WORDS)
        sent = ring[pointers.transmit_out :][: BUFFER_BYTES - 1 - pointers.room]
        reply = self.peers[port](sent) if port in self.peers else b""
        reply = reply[: BUFFER_BYTES - 1 - pointers.received]
        address = RECEIVE_BUFFERS + port * _WORDS
        received = bytearray(self._meter.peek(address, _WORDS))
        for at, byte in enumerate(reply, pointers.receive_in):
            received[at % BUFFER_BYTES] = byte
        self._meter.poke(address, bytes(received))
        end = (pointers.receive_in + len(reply)) % BUFFER_BYTES
        self._set(port, pointers._replace(receive_in=end, transmit_out=pointers.transmit_in))

    def _set(self, port: int, pointers: Pointers) -> None:
        self._meter.poke(POINTERS + 4 * port, struct.pack(">4H", *pointers))


def rtu_peer(device: modbus.Simulator, unit: int) -> Peer:
    requests = modbus.framer("rtu", "request")

    def answer(data: bytes) -> bytes:
        frames = [*requests.feed(data), *requests.silence()]
        replies = (modbus.Frame(unit, device.answer(f.pdu)) for f in frames if f.unit == unit)
        return b"".join(reply.encode("rtu") for reply in replies)

    return answer
