"""Text records to objects and to columns, and back."""

import atexit
import dataclasses
import os
import shutil
import tempfile
import time
from collections import deque
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any
from unittest import mock

import polars
import pyarrow
from meterformats import mv90, va_mass_list
from meterformats._runtime.text import line_codec
from meterformats._runtime.text.fixed import FixedCodec

from benchmarks import text_peers as peers
from benchmarks.harness import Contest, Workload
from benchmarks.text_files import mass_list_file, mv90_file

RECORDS, ROWS, FEW = 100_000, 500_000, 5_000


@cache
def _file(name: str, count: int) -> Path:
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    path = Path(folder, name)
    path.write_bytes((mv90_file if name == "mv90" else mass_list_file)(count))
    return path


def _mv90_table(count: int = RECORDS, **settings: Any) -> Any:
    return pyarrow.table(mv90.read_columns(_file("mv90", count), show_secrets=True, **settings))


def _against_pyarrow() -> Contest:
    schema = _mv90_table(FEW).schema
    return Contest(_mv90_table, lambda: peers.mv90_by_pyarrow(_file("mv90", RECORDS), schema))


def _against_polars() -> Contest:
    schema = polars.DataFrame(_mv90_table(FEW)).schema
    return Contest(
        _mv90_table,
        lambda: peers.mv90_by_polars(_file("mv90", RECORDS), schema),
        same=lambda ours, theirs: polars.DataFrame(ours).equals(theirs),
    )


def _against_pandas() -> Contest:
    def same(ours: Any, frame: Any) -> bool:
        # read_fwf trims both sides of every field, and the data has no blanks there to keep.
        return bool(pyarrow.table(frame).cast(ours.schema).equals(ours))

    return Contest(
        lambda: _mv90_table(FEW, decimals="float"),
        lambda: peers.mv90_by_pandas(_file("mv90", FEW)),
        same=same,
    )


def _two_threads() -> Contest:
    return Contest(lambda: _mv90_table(threads=2), _mv90_table, clock=time.perf_counter)


def _mass_list() -> Contest:
    path = _file("mass list", ROWS)

    def ours() -> Any:
        return pyarrow.table(va_mass_list.read_columns(path, decimals="float"))

    assert polars.thread_pool_size() == 1
    schema = polars.DataFrame(ours()).schema
    return Contest(
        ours,
        lambda: peers.mass_list_by_polars(path, schema),
        same=lambda table, theirs: polars.DataFrame(table).equals(theirs),
    )


def _last(records: Iterable[Any]) -> list[Any]:
    """Streams through all the records, and keeps a few to compare."""
    return list(deque(records, 200))


def _objects() -> Contest:
    path, decode = _file("mv90", RECORDS), peers.slicing_decoder()

    def by_slicing() -> list[Any]:
        with path.open(encoding="ascii") as lines:
            return _last(map(decode, lines))

    return Contest(
        lambda: _last(mv90.read(path)),
        by_slicing,
        same=lambda a, b: list(map(dataclasses.astuple, a)) == list(map(dataclasses.astuple, b)),
    )


def _encoding(is_new: bool) -> Contest:
    cls, record = mv90.MasterRecord, next(mv90.read(_file("mv90", FEW)))
    if is_new:
        record = cls(
            **{field.name: getattr(record, field.name) for field in dataclasses.fields(cls)}
        )
    with mock.patch.dict(os.environ, SPECMILL_PURE="1"):
        in_python = FixedCodec(cls, cls._dialect)
    in_c = line_codec(cls)
    return Contest(lambda: in_c.encode(record), lambda: in_python.encode(record))


_COLUMNS = f"{RECORDS:,} MV-90 records to typed columns, one thread"
WORKLOADS = [
    Workload(_COLUMNS, "batched pyarrow.compute", 5, _against_pyarrow),
    Workload(_COLUMNS, "polars", None, _against_polars),
    Workload(f"{FEW:,} MV-90 records to typed columns", "pandas.read_fwf", None, _against_pandas),
    Workload(f"{RECORDS:,} MV-90 records to columns, two threads", "one thread", 1.6, _two_threads),
    Workload(f"{RECORDS:,} MV-90 records to objects", "Python slicing", 3, _objects),
    Workload(
        f"{ROWS:,} mass list rows to typed columns, one thread", "polars.read_csv", 1.2, _mass_list
    ),
    Workload("Encode a decoded MV-90 record", "the Python path", 3, lambda: _encoding(False)),
    Workload("Encode a new MV-90 record", "the Python path", 3, lambda: _encoding(True)),
]
