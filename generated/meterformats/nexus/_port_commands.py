"""What `port` does."""

import argparse
import socket
from contextlib import closing, suppress
from types import ModuleType

from ..runtime import CHUNK, connect, endpoint, link_errors
from . import Port, ports
from ._actions import UNTRIED
from ._commanding import interruptible, tell

# How long to wait for the client's bytes before asking the meter for the device's.
_TURN_SECONDS = 0.02


def unlock_port(device: ModuleType, arguments: argparse.Namespace) -> int:
    with connect(device, arguments) as client:
        client.run(ports.unlock_port(client.procedures, Port[f"PORT_{arguments.port}"]))
    tell(f"port {arguments.port} is unlocked")
    return 0


def serve_port(device: ModuleType, arguments: argparse.Namespace) -> int:
    host, number = arguments.listen
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    with link_errors(f"cannot listen on {endpoint(host, number)}"):
        listener = socket.create_server((host, number), family=family)
    tell(f"warning: the meter leaves port {arguments.port} alone meanwhile; {UNTRIED}")
    with (
        listener,
        connect(device, arguments) as client,
        interruptible(),
        suppress(KeyboardInterrupt),
        closing(ports.PortLink(client, Port[f"PORT_{arguments.port}"])) as link,
    ):
        link.open(arguments.timeout)
        address = endpoint(*listener.getsockname()[:2])
        print(f"port {arguments.port} of the meter listening on {address}", flush=True)
        while True:
            with listener.accept()[0] as connection:
                _relay(connection, link)
    return 0


def _relay(connection: socket.socket, link: ports.PortLink) -> None:
    """Until the client hangs up. What came before it connected is not meant for it."""
    link.receive(0)
    connection.settimeout(_TURN_SECONDS)
    while True:
        received = link.receive(0)
        try:
            connection.sendall(received)
            data = connection.recv(CHUNK)
        except TimeoutError:
            continue
        except OSError:
            return
        if not data:
            return
        link.send(data)
