"""What the commands share: files, warnings, passwords, and ending cleanly."""

import argparse
import os
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from getpass import getpass
from itertools import count
from pathlib import Path
from typing import TypeVar

from ..modbus import Client
from ..runtime import CommandError, DecodeError
from . import SerialNumber
from ._actions import UNTRIED
from .passwords import needs_password

T = TypeVar("T")


def tell(message: str) -> None:
    sys.stdout.flush()
    print(message, file=sys.stderr, flush=True)


def loaded(load: Callable[[str], T], path: str) -> T:
    try:
        return load(path)
    except DecodeError as error:
        raise CommandError(error) from None


def require_confirm(arguments: argparse.Namespace, effect: str) -> None:
    tell(f"warning: {effect}; {UNTRIED}")
    if not arguments.confirm:
        raise CommandError("nothing was changed; add --confirm to go ahead")


def has_meter(arguments: argparse.Namespace) -> bool:
    return any(getattr(arguments, way, None) for way in ("tcp", "udp", "serial"))


def serial_number(client: Client) -> str:
    return client.read_registers(SerialNumber.ADDRESS, SerialNumber.WORDS).hex()


def backup_path(folder: str, number: str, what: str) -> Path:
    """A name that no file has, so that no earlier backup is lost."""
    os.makedirs(folder, mode=0o700, exist_ok=True)
    stem = f"nexus-{number}-{what}-{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    paths = (Path(folder, f"{stem}{f'-{n}' * (n > 1)}.json") for n in count(1))
    return next(path for path in paths if not os.path.lexists(path))


def password_for(client: Client) -> str | None:
    """The level 2 password, if the meter wants one."""
    if not client.run(needs_password(client.procedures)):
        return None
    return secret("NEXUS_PASSWORD", "the level 2 password")


def secret(variable: str, what: str, *, twice: bool = False) -> str:
    """Never an argument, which other users and the shell's history could see."""
    if variable in os.environ:
        return os.environ[variable]
    if not sys.stdin.isatty():
        raise CommandError(f"this needs {what}; set {variable}, or run it on a terminal")
    text = getpass(f"Enter {what}: ")
    if twice and getpass("Enter it again: ") != text:
        raise CommandError("the two differ; nothing was changed")
    return text


def is_special(path: str) -> bool:
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))


def check_writable(path: str) -> None:
    if os.path.isdir(path):
        raise CommandError(f"{path} is a folder")
    if not is_special(path):
        try:
            tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}") from None


@contextmanager
def interruptible() -> Iterator[None]:
    """Being terminated or hung up on is like Ctrl-C, so that pauses and locks still end."""
    is_main = threading.current_thread() is threading.main_thread()
    endings = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    before = {
        ending: signal.signal(ending, signal.default_int_handler)
        for ending in endings
        if is_main and signal.getsignal(ending) != signal.SIG_IGN  # As under nohup.
    }
    try:
        yield
    finally:
        for ending, handler in before.items():
            signal.signal(ending, handler)
