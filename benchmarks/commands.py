"""The file commands as whole processes, beside polars on one thread with the same rows as text."""

import os
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

import polars

from benchmarks.command_files import (
    CMEP,
    COPYBOOK,
    MASS_LIST,
    MV90,
    Sample,
    decoded_file,
    environment,
    folder,
    run,
    sample_file,
)
from benchmarks.harness import Contest, Workload

_READ = "polars.read_csv(sys.argv[1], infer_schema=False)"
_WRITERS = {"jsonl": "write_ndjson", "csv": "write_csv", "parquet": "write_parquet"}
_TITLES = {"jsonl": "JSON Lines", "csv": "CSV", "parquet": "Parquet"}
_TARGETS = {"jsonl": 1, "csv": 1, "parquet": 0.7, "validate": 0.5, "encode": 0.5}


def _cpu_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _polars(code: str, *paths: Path) -> Path:
    line = [sys.executable, "-c", f"import polars, sys; {code}", *map(str, paths)]
    subprocess.run(line, env=environment("meterformats"), check=True)
    return paths[-1]


@cache
def _rows(sample: Sample, kind: str = "csv") -> Path:
    """For polars: the records of the commonest type, and only the columns that they fill."""
    rows = polars.read_csv(decoded_file(sample, "csv"), infer_schema=False)
    rows = rows.filter(polars.col("_record") == rows["_record"].mode()[0]).drop("_record")
    rows = rows.select(column.name for column in rows if column.null_count() < len(rows))
    path = folder() / f"{sample.format}-rows.{kind}"
    getattr(rows, _WRITERS[kind])(path)
    return path


def _have_the_same_rows(sample: Sample, kind: str, ours: Path, theirs: Path) -> bool:
    """Ours are typed and nested, so only their number is compared, and in tables their text."""
    if kind == "jsonl":
        counts = [sum(1 for _ in path.open("rb")) for path in (ours, theirs)]
        return counts[0] >= counts[1] == sample.count
    read = (
        polars.read_parquet if kind == "parquet" else partial(polars.read_csv, infer_schema=False)
    )
    mine, peers = read(ours), read(theirs)
    mine = mine.filter(polars.col("_record") == mine["_record"].mode()[0])
    texts = [name for name in peers.columns if mine[name].dtype == polars.String]
    return len(peers) == sample.count and mine[texts].equals(peers[texts])


def _decode(sample: Sample, kind: str) -> Contest:
    source, rows, out = sample_file(sample), _rows(sample), folder() / f"ours.{kind}"

    def ours() -> Path:
        run(sample, "decode", source, "--show-secrets", "--out", out)
        return out

    code = f"{_READ}.{_WRITERS[kind]}(sys.argv[2])"
    peer = partial(_polars, code, rows, out.with_stem("theirs"))
    return Contest(ours, peer, partial(_have_the_same_rows, sample, kind), clock=_cpu_of_children)


def _validate(sample: Sample) -> Contest:
    """The command fails if it finds any problem."""
    ours = partial(run, sample, "validate", sample_file(sample), "--strict")
    peer = partial(_polars, f"assert len({_READ}) == {sample.count}", _rows(sample))
    return Contest(ours, peer, lambda *_: True, clock=_cpu_of_children)


def _encode(sample: Sample) -> Contest:
    source, out = decoded_file(sample, "jsonl"), folder() / "ours"
    code = "polars.read_ndjson(sys.argv[1]).write_csv(sys.argv[2])"

    def same(_: None, theirs: Path) -> bool:
        # polars puts the columns of wide JSON in an order of its own.
        made, first = (
            polars.read_csv(path, infer_schema=False) for path in (theirs, _rows(sample))
        )
        is_whole = out.read_bytes() == sample_file(sample).read_bytes()
        return is_whole and made[first.columns].equals(first)

    ours = partial(run, sample, "encode", source, "--out", out)
    peer = partial(_polars, code, _rows(sample, "jsonl"), folder() / "theirs.csv")
    return Contest(ours, peer, same, clock=_cpu_of_children)


def _workloads(sample: Sample) -> list[Workload]:
    rows, targets = f"{sample.count:,} {sample.title}", _TARGETS if sample is MASS_LIST else {}
    jobs = [
        (
            kind,
            f"`decode` {rows} to {_TITLES[kind]}",
            f"read_csv, {writer}",
            partial(_decode, kind=kind),
        )
        for kind, writer in _WRITERS.items()
    ]
    jobs.append(("validate", f"`validate` {rows}", "read_csv", partial(_validate)))
    jobs.append(("encode", f"`encode` {rows}", "read_ndjson, write_csv", partial(_encode)))
    return [
        Workload(name, f"polars {peer}", targets.get(job), partial(prepare, sample))
        for job, name, peer, prepare in jobs
    ]


WORKLOADS = [load for sample in (MASS_LIST, MV90, CMEP, COPYBOOK) for load in _workloads(sample)]
