"""Runs the commands of specmill and of meterformats in this process and the current folder.

It imports nothing for testing, so that it runs wherever specmill is installed.
"""

import io
import json
import re
import runpy
import shutil
import sys
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
# Windows-1252 has the first of these letters, and none of the others.
FOREIGN = "ä Ω 电 𠮷"
EXPORTS = ("csv", "json-schema", "c-header", "telegraf", "home-assistant", "modbus-exporter")


def run(program, *words, status=0):
    """The bytes of standard output. Each command gets new streams, as a new process would."""
    like = {"encoding": sys.stdout.encoding, "write_through": True}
    out, err = io.BytesIO(), io.BytesIO()
    streams = (
        io.TextIOWrapper(out, **like),
        io.TextIOWrapper(err, errors="backslashreplace", **like),
    )
    before = sys.argv, sys.stdout, sys.stderr
    sys.argv, (sys.stdout, sys.stderr) = [program, *map(str, words)], streams
    try:
        runpy.run_module(program, run_name="__main__")
    except SystemExit as end:
        assert (end.code or 0) == status, (words, end.code, out.getvalue(), err.getvalue())
    finally:
        sys.argv, sys.stdout, sys.stderr = before
    return out.getvalue()


def specmill(*words, status=0):
    return run("specmill", *words, status=status)


def meterformats(line, status=0):
    return run("meterformats", *line.split(), status=status)


def listed_commands(usage):
    """click indents their names by two spaces, and argparse by four."""
    listing = re.split("[Cc]ommands:", usage.decode(sys.stdout.encoding))[1]
    return re.findall(r"^(?:  ){1,2}([a-z-]+)", listing, re.MULTILINE)


def help_pages():
    for program, expected in (("specmill", "update"), ("meterformats", "frame")):
        commands = listed_commands(run(program, "--help"))
        assert expected in commands
        for command in commands:
            assert command.encode() in run(program, command, "--help")


def register_map():
    for name in ("pump-v1.md", "pump-v2.md"):
        text = (EXAMPLES / "revisions" / name).read_text("utf-8")
        text = text.replace("Flow rate", f"Flow rate {FOREIGN}").replace("| bar |", "| kΩ |")
        Path(name).write_text(text, "utf-8", newline="\r\n")
    specmill("init", "pump-v1.md", "--into", "pump")
    specmill("extract", "pump", "--check")
    assert "verdict" in json.loads(specmill("lint", "pump", "--json"))
    specmill("review", "pump", "--out", "review.html")
    assert FOREIGN in Path("review.html").read_text("utf-8")
    specmill("docs", "pump", "--out", "site")
    specmill("generate", "pump", "--out", "code", "--package", "plant")
    rows = json.loads(specmill("export", "pump", "--to", "json"))
    assert (rows[0]["label"], rows[1]["unit"]) == (f"Flow rate {FOREIGN}", "°C")
    for target in EXPORTS:
        assert specmill("export", "pump", "--to", target)
    specmill("export", "pump", "--to", "xlsx", "--out", "pump.xlsx")
    specmill("init", "pump.xlsx", "--into", "from_workbook")
    assert len(json.loads(specmill("export", "from_workbook", "--to", "json"))) == len(rows)

    shutil.copytree("pump", "old")
    update = ("update", "pump", "pump-v2.md", "--out", "code", "--package", "plant")
    assert b"0.01" in specmill(*update, status=1)
    for form in ("text", "markdown"):
        assert b"0.01" in specmill("diff", "old", "pump", "--format", form, status=1)
    assert json.loads(specmill("diff", "old", "pump", "--format", "json", status=1))
    assert json.loads(specmill("schema"))
    assert b"erratum" in specmill("explain", "address-reversed")


def verification():
    specmill("init", EXAMPLES / "verify/meter.md", "--into", "meter")
    command = ("verify", "meter", "--dump", EXAMPLES / "verify/dump.json")
    assert specmill(*command, status=1)
    specmill(*command, "--expect", "Battery SOC=70", "--apply")
    specmill(*command)


def record_layout():
    sample = shutil.copy(EXAMPLES / "layout/payments.txt", ".")
    document = EXAMPLES / "layout/payments.md"
    specmill("build", document, "--sample", sample, "--out", "bank", "--package", "bank")
    sys.path.append(str(Path("bank").resolve()))
    records = run("bank", "decode", "payments", sample).splitlines()
    assert json.loads(records[1])["payee"] == "ANN KOVACS"


def files():
    for name in ("ca_vee", "cmep", "mv90", "rmds332", "va_mass_list"):
        meterformats(f"sample {name} --count 2 --seed 1 --out {name}.txt")
        meterformats(f"validate {name} {name}.txt")
        Path("records.jsonl").write_bytes(meterformats(f"decode {name} {name}.txt --show-secrets"))
        assert meterformats(f"encode {name} records.jsonl") == Path(f"{name}.txt").read_bytes()

    lines = Path("va_mass_list.txt").read_text("utf-8").splitlines()
    cells = lines[1].split("|")
    cells[13] = FOREIGN
    lines[1] = "|".join(cells)
    Path("list.txt").write_text("\n".join(lines), "utf-8")
    assert (
        FOREIGN in json.loads(meterformats("decode va_mass_list list.txt").splitlines()[1]).values()
    )
    assert FOREIGN.encode() in meterformats("decode va_mass_list list.txt --to csv")
    Path("bad.txt").write_text(f"{FOREIGN}\n", "utf-8")
    assert meterformats("validate va_mass_list bad.txt", status=1)

    # California's clocks went forward that night, so the day has 23 hours.
    day = ["A,R,20240310,0100,20240311,0000,00000100,End", "1,KWH", *["1"] * 23]
    Path("spring.txt").write_text("\n".join(day), "utf-8")
    assert json.loads(meterformats("decode ca_vee spring.txt").splitlines()[0])


def device():
    from meterformats import modbus, nexus

    assert b"part of device_name" in meterformats(
        "frame 010300000002C40B 01030430313037F12A --device nexus"
    )
    assert b"phase_a_n_voltage" in meterformats("points nexus voltage")
    with modbus.Server.tcp(nexus.Simulator()) as server:
        meter = f"--tcp {server.address} --timeout 60"
        value = json.loads(meterformats(f"read nexus --register 180 --trace {meter}"))
        assert value["unit"] == "V"
        meterformats(f"read nexus --block OneSecond --out second.csv {meter}")
        meterformats(f"download nexus historical-1 --newest 2 --out log.csv {meter}")
        meterformats("decode-log log.csv.raw.json")
        meterformats(f"settings nexus backup --out settings.json {meter}")
        meterformats(f"settings nexus compare settings.json {meter}")
        assert meterformats(f"clock nexus show {meter}")


PARTS = (help_pages, register_map, verification, record_layout, files, device)
