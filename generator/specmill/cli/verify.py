"""specmill verify"""

import argparse
from pathlib import Path
from typing import Any

import click
from msgspec.structs import replace

from specmill.cli import options
from specmill.cli.project import find_project
from specmill.cli.reading import read
from specmill.cli.reporting import progress_bar, report_findings
from specmill.cli.samples import verify_sample
from specmill.diagnostics import InputError, unusable
from specmill.documents.model import Document
from specmill.extract.folder import RECIPE_FILE, SUPPLEMENT_FILE, SpecFolder, open_folder
from specmill.extract.pipeline import Extraction, extract
from specmill.extract.revision import earlier_spec, extract_keeping_names
from specmill.output import write_files
from specmill.runtime.commands.devices.arguments import host_and_port
from specmill.runtime.modbus.client import Client
from specmill.runtime.modbus.errors import ModbusError
from specmill.runtime.modbus.settings import Options
from specmill.spec.devices import Device
from specmill.spec.model import Spec
from specmill.spec.storage import SPEC_FILE, load_spec
from specmill.verify import Verification, verify
from specmill.verify.applying import apply_conclusions
from specmill.verify.device import DeviceReader
from specmill.verify.dumps import Dump, load_dump
from specmill.verify.expectations import read_expectation
from specmill.verify.points import Point, points_of
from specmill.verify.report import finding, report_lines

_LINKS = ("tcp", "udp", "serial")
_DEVICE_SETTINGS = ("unit", "timeout", "pause", "max_registers")


@click.command()
@click.argument("spec_dir", type=options.PATH)
@click.option("--dump", type=options.PATH, metavar="FILE", help="Registers saved from a device.")
@options.sample
@click.option("--tcp", metavar="HOST:PORT", help="Read this device. Default port: 502.")
@click.option("--udp", metavar="HOST:PORT", help="Read this device by UDP.")
@click.option("--serial", metavar="PORT", help="Read the device on this port; needs pyserial.")
@click.option(
    "--expect", multiple=True, metavar="LABEL=VALUE", help="What the display shows. Repeatable."
)
@click.option("--apply", is_flag=True, help="Write what is settled, and extract again.")
@click.option("--unit", type=click.IntRange(0, 255), metavar="N", help="The Modbus unit number.")
@click.option("--framing", type=click.Choice(["tcp", "rtu", "ascii"]))
@click.option("--baud", type=click.IntRange(1), default=9600, show_default=True)
@click.option("--line", default="8N1", show_default=True, help="Data bits, parity and stop bits.")
@click.option("--timeout", type=float, metavar="SECONDS", help="The longest wait for a reply.")
@click.option("--pause", type=float, metavar="SECONDS", help="A wait before each request.")
@click.option(
    "--max-registers", type=click.IntRange(1, 127), metavar="N", help="The most in one request."
)
@options.sources
@options.document
def command(
    spec_dir: Path,
    dump: Path | None,
    sample: Path | None,
    expect: tuple[str, ...],
    apply: bool,
    sources: Path | None,
    document: Path | None,
    **link: Any,
) -> None:
    """Check a spec against a live device, a dump of its registers, or a sample file.

    It never writes to the device. It exits 1 if the data contradicts the spec and --apply has not
    mended that, or if a value makes no sense.
    """
    if sum(given is not None for given in (dump, sample, *map(link.get, _LINKS))) != 1:
        raise click.UsageError("Give one of --dump, --sample, --tcp, --udp and --serial.")
    if sample and expect:
        raise click.UsageError("--expect is for a device or a dump, not for --sample.")
    words = load_dump(dump) if dump else None
    source = _open(spec_dir, sources, document, is_needed=apply or sample is not None)
    if sample and source:
        raise click.exceptions.Exit(0 if verify_sample(*source, sample, apply) else 1)
    extraction = extract(*source) if source else None
    spec = extraction.spec if extraction else load_spec(spec_dir)
    if not spec.blocks:
        raise unusable("not-a-map", "this is no register map; give it --sample FILE", spec_dir)
    points = points_of(spec)
    expectations = [read_expectation(text, points) for text in expect]
    result = verify(points, words or _read_device(spec, points, link), expectations)
    for line in report_lines(result):
        _say(line)
    is_right = all(each.status != "contradicted" for each in result.conclusions)
    if apply and source and extraction:
        is_right = _apply(result, *source, extraction)
    elif not is_right:
        _say("With --apply, this is written into the spec.")
    is_clear = all(each.status != "unclear" for each in result.conclusions)
    was_read = any(result.dump.data(point) is not None for point in result.points)
    if not (is_right and is_clear and was_read) or result.absurd:
        raise click.exceptions.Exit(1)


def _open(
    path: Path, sources: Path | None, given: Path | None, is_needed: bool
) -> tuple[SpecFolder, Document | None] | None:
    """None where spec.json must do, as on a computer beside the device."""
    has_inputs = (path / RECIPE_FILE).exists() or (path / SUPPLEMENT_FILE).exists()
    if not (is_needed or has_inputs):
        return None
    folder, project = open_folder(path), find_project()
    try:
        found = given or folder.find_document(
            project.optional_path(sources, project.settings.sources)
        )
    except InputError:
        if is_needed or not (path / SPEC_FILE).exists():
            raise
        return None
    return folder, read(found, folder.recipe) if found else None


def _read_device(spec: Spec, points: list[Point], link: dict[str, Any]) -> Dump:
    given = {key: link[key] for key in _DEVICE_SETTINGS if link[key] is not None}
    device = replace(spec.device or Device(), **given)
    settings: Options = {
        "unit": device.unit,
        "timeout": device.timeout,
        # A device that keeps silent for each address it lacks would make more tries slow.
        "retries": min(device.retries, 1),
        "pause": device.pause,
        "connect_pause": device.connect_pause,
        "accept": device.accept,
        "max_registers": device.max_registers,
    }
    kind = next(kind for kind in _LINKS if link[kind] is not None)
    try:
        if kind != "serial":
            connect = Client.tcp if kind == "tcp" else Client.udp
            host, port = host_and_port(link[kind])
            client = connect(None, host, port, framing=link["framing"] or "tcp", **settings)
        else:
            line = (link["serial"], link["baud"], link["line"].upper())
            client = Client.serial(None, *line, framing=link["framing"] or "rtu", **settings)
        with client, progress_bar("Reading blocks") as progress:
            return DeviceReader(client, points, device.max_registers).read(progress)
    except argparse.ArgumentTypeError as error:
        raise click.BadParameter(str(error), param_hint=f"--{kind}") from None
    except ModbusError as error:
        remedy = "check the address, --unit and --framing, and on a serial line --baud and --line"
        raise unusable("device-unreachable", str(error), link[kind], None, remedy) from None


def _apply(
    result: Verification, folder: SpecFolder, document: Document | None, extraction: Extraction
) -> bool:
    """Return whether all that is contradicted was written."""
    applied = apply_conclusions(result.conclusions, result.dump, folder, document, extraction)
    if applied.files:
        fresh, files = extract_keeping_names(applied.folder, document, earlier_spec(folder.path))
        errors = [item for item in fresh.diagnostics if item.severity == "error"]
        if not report_findings(errors, folder.path, strict=False):
            _say("Nothing was written; mend the errors first.")
            return False
        write_files(folder.path, files | applied.files)
    _say(f"Written to {folder.path}:" if applied.files else "Nothing was changed.")
    for line in applied.lines:
        _say(f"    {line}")
    for conclusion in applied.unwritten:
        _say(f"Not written, since no setting has just this effect: {finding(conclusion)}")
    return not applied.unwritten


def _say(line: str) -> None:
    """Text from a document or a device must not drive the terminal."""
    click.echo("".join(c if c.isprintable() else " " for c in line))
