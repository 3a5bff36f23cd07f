"""The arguments of the commands that set up a meter, or work through it."""

import argparse
from collections.abc import Callable
from datetime import datetime
from typing import Any

from ..runtime import (
    Commands,
    add_connection,
    add_primary,
    host_and_port,
    positive_count,
)

Parser = argparse.ArgumentParser


class _ActionParser(Parser):
    """It gets the many options of a connection when it is used, so other commands start sooner."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        if (needs_meter := self.get_default("needs_meter")) is not None:
            self.set_defaults(needs_meter=None)
            add_connection(self, required=needs_meter)
        return super().parse_known_args(args, namespace)


def add_parser(commands: Commands, name: str, summary: str) -> Parser:
    return commands.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
    )


def _actions(parser: Parser, module: str) -> Callable[..., Parser]:
    """The action `list` of `_calendar_commands` is its function `list_calendar`."""
    kind: type[Parser] = _ActionParser
    actions = parser.add_subparsers(
        title="actions", metavar="ACTION", required=True, parser_class=kind
    )

    def add(name: str, summary: str, *, needs_meter: bool = True) -> Parser:
        action = add_parser(actions, name, summary)
        action.set_defaults(work=f"{module}.{name}_{module.split('_')[1]}", needs_meter=needs_meter)
        return action

    return add


def _add_out(parser: Parser) -> None:
    parser.add_argument("--out", required=True, metavar="FILE", help="the JSON file to write")


def _add_confirm(parser: Parser) -> None:
    parser.add_argument("--confirm", action="store_true", help="do it, rather than only show it")


def _add_replacing(parser: Parser) -> None:
    _add_confirm(parser)
    parser.add_argument(
        "--backups",
        default=".",
        metavar="FOLDER",
        help="where what is replaced is saved first (default: the current folder)",
    )


def _settings(parser: Parser) -> None:
    add = _actions(parser, "_settings_commands")
    _add_out(add("backup", "save every byte of the programmable settings"))
    change = add("set", "change some settings, which erases and rewrites them all")
    change.add_argument("values", nargs="+", metavar="POINT=VALUE", help="as for write")
    restore = add("restore", "put the settings of a backup in the meter")
    restore.add_argument("file", metavar="FILE", help="a backup")
    restore.add_argument(
        "--other-meter", action="store_true", help="allow a backup with another serial number"
    )
    for update in (change, restore):
        _add_replacing(update)
        update.add_argument(
            "--clear-logs", action="store_true", help="then clear the logs whose layout changed"
        )
    compare = add("compare", "compare a backup with another, or with the meter", needs_meter=False)
    compare.add_argument("file", metavar="OLD", help="a backup")
    compare.add_argument("other", nargs="?", metavar="NEW", help="another; default: the meter")


def _calendar(parser: Parser) -> None:
    add = _actions(parser, "_calendar_commands")
    add("list", "list the years for which the meter has a calendar")
    read = add("read", "save the calendar of a year as a file that can be edited")
    read.add_argument("year", type=positive_count, metavar="YEAR", help="such as 2030")
    _add_out(read)
    upload = add("upload", "put a calendar in the meter")
    upload.add_argument("file", metavar="FILE", help="as read writes it")
    upload.add_argument(
        "--slot", type=positive_count, help="1 to 20 (default: that of its year, or a free one)"
    )
    _add_replacing(upload)
    rate = add("rate", "say which rate applies at a time", needs_meter=False)
    rate.add_argument("time", type=_local_time, metavar="TIME", help="such as 2030-07-04T14:30")
    rate.add_argument("--file", metavar="FILE", help="a calendar; default: the meter's")


def _calibration(parser: Parser) -> None:
    add = _actions(parser, "_calibration_commands")
    add("check", "check the checksums of both tables")
    read = add("read", "save a table as a file that can be edited")
    read.add_argument("table", choices=("factory", "ctpt"), metavar="TABLE", help="%(choices)s")
    _add_out(read)
    write = add("write", "replace a table, which changes what the meter measures")
    write.add_argument("file", metavar="FILE", help="as read writes it")
    _add_replacing(write)


def _password(parser: Parser) -> None:
    add = _actions(parser, "_password_commands")
    change = add("change", "set the password of one level")
    change.add_argument("level", type=int, choices=(1, 2), metavar="LEVEL", help="1 or 2")
    _add_confirm(change)
    for name in ("enable", "disable"):
        switch = add(name, f"{name} protection by passwords")
        switch.add_argument(
            "--sealing-switch", action="store_true", help="protection by the switch instead"
        )
        _add_confirm(switch)


def _clock(parser: Parser) -> None:
    add = _actions(parser, "_clock_commands")
    add("show", "show the meter's time, and how far it is from this computer's")
    add("set", "set the time and the day of the week").add_argument(
        "time", nargs="?", type=_local_time, metavar="TIME", help="default: this computer's"
    )


def _alarm(parser: Parser) -> None:
    parser.set_defaults(work="_log_commands.show_alarm")
    add_connection(parser)
    add_primary(parser)


def _port(parser: Parser) -> None:
    add = _actions(parser, "_port_commands")
    serve = add("serve", "pass a TCP port's bytes to a port of the meter and back, until stopped")
    unlock = add("unlock", "free a port that a client left locked")
    for action in (serve, unlock):
        action.add_argument("port", type=int, choices=(1, 2, 3, 4), metavar="PORT", help="1 to 4")
    serve.add_argument(
        "--listen",
        type=host_and_port,
        default=("127.0.0.1", 5021),
        metavar="HOST:PORT",
        help="default: 127.0.0.1:5021",
    )


def _local_time(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is no time such as 2030-07-04T14:30") from None
    if time.tzinfo is not None:
        raise argparse.ArgumentTypeError("the meter keeps local time, so give no time zone")
    return time


METER_COMMANDS: dict[str, tuple[str, Callable[[Parser], None]]] = {
    "settings": ("back up, change, restore or compare a Nexus meter's settings", _settings),
    "calendar": ("read, upload or consult a Nexus meter's time-of-use calendars", _calendar),
    "calibration": ("check, read or write a Nexus meter's calibration tables", _calibration),
    "password": ("change a Nexus meter's passwords and protection", _password),
    "clock": ("show or set a Nexus meter's clock", _clock),
    "alarm": ("decode a Nexus meter's last alarm", _alarm),
    "port": ("reach a device through a port of a Nexus meter", _port),
}
