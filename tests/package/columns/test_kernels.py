"""The vector kernels against the portable ones and the record reader, and C's use of memory."""

import contextlib
import io
import itertools
import os
import platform
import random
import sys
import threading
from pathlib import Path

import pyarrow
import pytest

from specmill.runtime import binary as b
from specmill.runtime.columns.binary import record_columns
from specmill.runtime.columns.binary_fields import binary_columns
from specmill.runtime.columns.builders import make_plan
from specmill.runtime.columns.files import read_columns
from specmill.runtime.columns.schema import Level, Schema
from specmill.runtime.columns.text_fields import TextColumns
from specmill.runtime.files.format import Options
from specmill.runtime.files.lines import LineFormat
from specmill.runtime.native import available
from specmill.runtime.text import Field, Fixed, Moment, Number, Text
from tests.support.leaks import MILLION, assert_no_leak, mapped_bytes
from tests.support.narrow_fields import compare_narrow, compare_random_narrow
from tests.support.text_records import record_type

pytestmark = pytest.mark.skipif(not available("columns"), reason="the C path is off")
if available("columns"):
    from specmill.runtime.native import _columns

LINE = record_type(Fixed(8, [Field("name", 0, 4, Text()), Field("size", 4, 4, Number())]))
DIGITS = b.Layout(dict, 2, [b.Field("n", 0, b.Integer(2, coding="bcd"))])


def line_plan():
    columns = TextColumns(False, LINE._layout.leaves()).of(LINE._layout.members)
    syntax = {"size": 8, "least": 8, "delimiter": 0, "quote": 0}
    return make_plan(Schema(columns, None, False), {"syntax": syntax, "encoding": 3, "match": None})


def test_the_processor_decides_which_kernels_run():
    info = Path("/proc/cpuinfo")
    if not info.exists():
        pytest.skip("only Linux lists the processor's features")
    # An emulator shows its host's features.
    is_built = platform.machine() == "x86_64" and not os.environ.get("SPECMILL_PLAIN_C")
    has_avx2 = is_built and {"avx2", "bmi2"} <= set(info.read_text().split())
    assert _columns.Plan(()).kernels() == ("avx2" if has_avx2 else "portable")
    assert _columns.Plan((), vector=False).kernels() == "portable"


def test_an_extension_built_from_older_sources_is_not_used(monkeypatch):
    monkeypatch.delattr(_columns, "INTERFACE")
    columns = read_columns(LineFormat(records=[LINE]), io.BytesIO(b"abcd  12\n"), Options())
    assert not available("columns")
    assert pyarrow.table(columns).to_pylist() == [{"name": "abcd", "size": 12}]


@pytest.mark.parametrize("codec", [Number(), Number(point=True, implied=1)])
def test_every_spelling_of_a_short_number(codec):
    texts = map("".join, itertools.product(" -.7/", repeat=4))
    assert compare_narrow(codec, ["  12"], texts) > 8 * 625


def test_the_end_of_every_month():
    days = itertools.product((0, 1900, 2000, 2023, 2024), range(14), (0, 28, 29, 30, 31, 32))
    texts = [f"{year:04}{month:02}{day:02}" for year, month, day in days]
    assert compare_narrow(Moment("YYYYMMDD"), ["19700101"], texts) > 8 * 420


def test_random_narrow_fields():
    rng = random.Random(3)
    assert sum(compare_random_narrow(rng) for _ in range(30)) > 3000


def test_another_thread_runs_while_c_reads():
    """With switching all but turned off, only a release of the GIL can let it in."""
    batch, data = line_plan().batch(0), memoryview(b"abcd  12\n" * 500_000)
    go, seen = threading.Event(), []

    def look():
        go.wait()
        try:
            batch.take(data[:0])
        except RuntimeError as error:
            seen.append(str(error))

    interval, other = sys.getswitchinterval(), threading.Thread(target=look)
    sys.setswitchinterval(100)
    try:
        other.start()
        go.set()
        for _ in range(40):
            if not seen:
                assert batch.take(data) == len(data)
    finally:
        sys.setswitchinterval(interval)
        other.join()
    assert seen == ["the batch is being filled, or has been exported"]


def test_a_million_decodes_leak_nothing():
    lines = line_plan()
    records = make_plan(Schema(Level(columns=list(binary_columns(DIGITS))), None, False), None, 2)
    inputs = [(lines, line) for line in (b"abcd  12\n", b"ab\xe9d  12\n", b"abcd 1x2\n", b"abc")]
    inputs += [(records, b"\x12\x34"), (records, b"\x12\x34\xff\xff")]
    jobs = [(plan, memoryview(data)) for plan, data in inputs]
    assert [plan.batch(0).take(data) for plan, data in jobs] == [9, 9, 0, 0, 2, 2]
    bad_row = [b"abcd", b"too short"]

    def run(count):
        for _ in range(count // (20 * len(jobs)) + 1):
            for plan, data in jobs:
                batch = plan.batch(0)
                for _ in range(20):
                    batch.take(data)
                with contextlib.suppress(TypeError):
                    batch.append(bad_row)
                batch.export()

    assert_no_leak(run, MILLION, [*itertools.chain(*jobs), bad_row, *bad_row, type(lines)])


def test_streams_leak_nothing_whether_read_failed_or_dropped():
    format = LineFormat(records=[LINE])
    files = [io.BytesIO(b"abcd  12\n" + last) for last in (b"", b"abcd 1x2\n")]
    streams = [read_columns(format, file, Options()) for file in files]

    def run(count):
        for stream in streams * count:
            stream.__arrow_c_stream__()
            with contextlib.suppress(ValueError):
                pyarrow.RecordBatchReader.from_stream(stream).read_all()

    assert_no_leak(run, 300, [*files, *streams, streams[0]._fields])


def test_large_batches_give_their_pages_back():
    data = bytes(2 * 100_000)
    list(record_columns(DIGITS, data))
    before = mapped_bytes()
    for _ in range(100):
        list(record_columns(DIGITS, data))
    assert mapped_bytes() - before < 20 << 20
