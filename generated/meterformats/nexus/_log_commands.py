"""What `download`, `decode-log` and `alarm` do."""

import argparse
import os
import sys
import warnings
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from ..runtime import (
    CommandError,
    Problem,
    connect,
    kind_of,
    load_pyarrow,
    members,
    note_assumed_variant,
    progress_bar,
    to_json,
)
from . import MAP, Log
from ._commanding import check_writable, interruptible, is_special, loaded
from .comtrade import write_comtrade
from .downloading import download_log
from .downloads import LogDownload
from .limits import read_last_alarm


def download(device: ModuleType, arguments: argparse.Namespace) -> int:
    log = Log[arguments.log.upper().replace("-", "_")]
    raw = arguments.raw
    if not raw and not arguments.no_raw and arguments.out and not is_special(arguments.out):
        raw = f"{os.path.abspath(arguments.out)}.raw.json"
    if log == Log.RESET and not arguments.raw:
        raise CommandError("the manual gives the reset log no format; save it with --raw FILE")
    kind = _checked_output(log, arguments, raw)
    if raw:
        check_writable(raw)
    with (
        connect(device, arguments) as client,
        interruptible(),
        warnings.catch_warnings(record=True) as warned,
        progress_bar(arguments.log, shown=arguments.progress) as progress,
    ):
        options = {
            name: getattr(arguments, name) for name in ("newest", "method", "pause", "tries")
        }
        result = client.run(download_log(client.procedures, log, progress=progress, **options))
    for warning in warned:
        print(f"warning: {warning.message}", file=sys.stderr)
    if raw:
        result.save(raw)
    saved = f", saved in {raw}" if raw else ""
    print(f"downloaded {len(result):,} record{'s' * (len(result) != 1)}{saved}", file=sys.stderr)
    return 0 if log == Log.RESET else _write(result, kind, arguments)


def decode_log(device: ModuleType, arguments: argparse.Namespace) -> int:
    result = loaded(LogDownload.load, arguments.file)
    if arguments.variant:
        result = _as_variant(result, arguments.variant)
    return _write(result, _checked_output(result.log, arguments, arguments.file), arguments)


def show_alarm(device: ModuleType, arguments: argparse.Namespace) -> int:
    problems: list[Problem] = []
    with connect(device, arguments) as client:
        read = read_last_alarm(
            client.procedures, primary=arguments.primary, on_error=problems.append
        )
        alarm = client.run(read)
    if alarm is None:
        print("the meter has had no alarm", file=sys.stderr)
    else:
        print(to_json({**(members(alarm) or {}), "primary": arguments.primary}))
    for problem in problems:
        print(f"error: {problem}", file=sys.stderr)
    return int(bool(problems))


def _as_variant(result: LogDownload, variant: str) -> LogDownload:
    triggers = None if result.triggers is None else _as_variant(result.triggers, variant)
    return replace(result, settings=replace(result.settings, variant=variant), triggers=triggers)


def _checked_output(log: Log, arguments: argparse.Namespace, raw: str | None) -> str:
    """A download can take an hour, so what would keep it from being written is found first."""
    out = arguments.out
    kind: str = arguments.to or kind_of(out)
    if out and raw and os.path.realpath(out) == os.path.realpath(raw):
        raise CommandError(f"{out} would overwrite the raw download")
    if kind == "parquet":
        load_pyarrow()
    if kind == "comtrade":
        if log != Log.WAVEFORM_SAMPLES or not out:
            raise CommandError("--to comtrade needs the log waveform-samples, and --out FOLDER")
        if os.path.exists(out) and not os.path.isdir(out):
            raise CommandError(f"{out} is not a folder")
        check_writable(os.path.join(out, "any") if os.path.isdir(out) else os.path.normpath(out))
    elif out:
        check_writable(out)
    elif kind in ("xlsx", "parquet") and sys.stdout.isatty():
        raise CommandError(f"{kind} is not text; name a file with --out")
    return kind


def _write(result: LogDownload, kind: str, arguments: argparse.Namespace) -> int:
    status = 0

    def on_error(problem: Problem) -> None:
        nonlocal status
        status = 1
        print(f"error: {problem}", file=sys.stderr)

    note_assumed_variant(MAP, result.settings.variant)
    options: dict[str, Any] = {
        "primary": arguments.primary,
        "line_frequency": arguments.line_frequency,
        "on_error": on_error,
    }
    if kind != "comtrade":
        result.export(kind, arguments.out, **options)
        return status
    folder = Path(arguments.out)
    folder.mkdir(exist_ok=True)
    for waveform in result.waveforms(**options):
        time = waveform.start.isoformat(timespec="milliseconds").replace(":", "").replace(".", "_")
        write_comtrade(waveform, folder / f"{time}_{waveform.index}.cfg")
    return status
