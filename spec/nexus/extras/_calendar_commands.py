"""What `calendar` does."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from types import ModuleType
from typing import Any

from ..runtime import CommandError, connect, members, to_json
from . import calendars
from ._commanding import (
    backup_path,
    check_writable,
    has_meter,
    interruptible,
    loaded,
    password_for,
    require_confirm,
    serial_number,
    tell,
)
from .calendar_files import load_calendar, save_calendar, spelt


def list_calendar(device: ModuleType, arguments: argparse.Namespace) -> int:
    with connect(device, arguments) as client:
        held = client.run(calendars.list_calendars(client.procedures))
    for slot, (year, modified) in held.items():
        print(to_json({"slot": slot, "year": year, "modified": modified}))
    return 0


def read_calendar(device: ModuleType, arguments: argparse.Namespace) -> int:
    check_writable(arguments.out)
    with connect(device, arguments) as client:
        calendar = client.run(calendars.read_calendar(client.procedures, arguments.year))
    save_calendar(calendar, arguments.out)
    for problem in calendars.check_calendar(calendar):
        tell(f"warning: {problem}")
    return 0


def rate_calendar(device: ModuleType, arguments: argparse.Namespace) -> int:
    if bool(arguments.file) == has_meter(arguments):
        raise CommandError("give either --file, or the meter by --tcp or --serial")
    if arguments.file:
        calendar = loaded(load_calendar, arguments.file)
    else:
        with connect(device, arguments) as client:
            calendar = client.run(calendars.read_calendar(client.procedures, arguments.time.year))
    rate = calendars.rate_at(calendar, arguments.time)
    print(to_json({"time": arguments.time, **(members(rate) or {})}))
    return 0


def upload_calendar(device: ModuleType, arguments: argparse.Namespace) -> int:
    new = loaded(load_calendar, arguments.file)
    problems = calendars.check_calendar(new)
    for problem in problems:
        tell(f"{problem.severity}: {arguments.file}: {problem}")
    if any(problem.severity == "error" for problem in problems):
        return 1
    with connect(device, arguments) as client, interruptible():
        held = client.run(calendars.list_calendars(client.procedures))
        slot = calendars.choose_slot(held, new.year, arguments.slot)
        # The manual does not say how the slot is chosen, so none of them is safe.
        old = {
            other: client.run(calendars.read_slot(client.procedures, other))
            for other in held
            if arguments.confirm or other == slot
        }
        print(f"slot {slot}: {old[slot].year if slot in old else 'free'} -> {new.year}")
        if slot in old and old[slot].year == new.year:
            for line in _differences(
                "", spelt(replace(old[slot], modified=new.modified)), spelt(new)
            ):
                print(line)
        require_confirm(arguments, "this replaces a calendar by which energy is billed")
        password, number = password_for(client), serial_number(client)
        for calendar in old.values():
            path = backup_path(arguments.backups, number, f"calendar-{calendar.year}")
            save_calendar(calendar, path)
            tell(f"saved the present calendar of {calendar.year} in {path}")
        new.modified = datetime.now().replace(microsecond=0)
        client.run(
            calendars.upload_calendar(
                client.procedures, new, slot=slot, confirm=True, password=password
            )
        )
    tell(f"slot {slot} has the calendar of {new.year}, read back and checked")
    return 0


def _differences(path: str, old: Any, new: Any) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from _differences(f"{path}.{key}".lstrip("."), old.get(key), new.get(key))
    elif isinstance(old, list) and isinstance(new, list):
        for number, pair in enumerate(zip(old, new, strict=True), 1):
            yield from _differences(f"{path} {number}", *pair)
    elif old != new:
        yield f"{path}: {to_json(old)} -> {to_json(new)}"
