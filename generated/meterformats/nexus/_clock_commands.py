"""What `clock` does."""

import argparse
from datetime import datetime
from types import ModuleType

from ..modbus import Client
from ..runtime import connect, to_json
from . import operations
from ._commanding import tell

# The clock counts whole seconds, and a slow line adds a little.
_TOLERANCE_SECONDS = 5


def show_clock(device: ModuleType, arguments: argparse.Namespace) -> int:
    with connect(device, arguments) as client:
        _show(client)
    return 0


def set_clock(device: ModuleType, arguments: argparse.Namespace) -> int:
    with connect(device, arguments) as client:
        written = client.run(operations.set_clock(client.procedures, arguments.time))
        if arguments.unit == 0 and client.procedures.framing != "tcp":
            return 0  # A broadcast cannot be read back.
        time = _show(client)
    if time is None or abs((time - written).total_seconds()) > _TOLERANCE_SECONDS:
        tell("error: the meter keeps another time; it may follow a GPS clock, or be protected")
        return 1
    return 0


def _show(client: Client) -> datetime | None:
    readings = client.read_points(["RealTime.current_time", "RealTime.day_of_week"])
    time: datetime | None = readings[0].value
    ahead = time and round((time - datetime.now()).total_seconds(), 1)
    print(to_json({"time": time, "day_of_week": readings[1].value, "seconds_ahead": ahead}))
    return time
