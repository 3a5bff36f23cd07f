"""CMEP, whose readings repeat by a count, to a row for each reading."""

import io
from collections import deque
from functools import cache, partial
from typing import Any

import pyarrow
from meterformats import cmep

from benchmarks.harness import Contest, Workload

RECORDS = 10_000


@cache
def _sample() -> bytes:
    file = io.BytesIO()
    cmep.write(cmep.sample(RECORDS), file)
    return file.getvalue()


def _has_every_reading(data: bytes, table: Any, _: object) -> bool:
    expected = [
        (record.meter_id, str(record.interval), reading.time, reading.flag, reading.value)
        for record in cmep.read(io.BytesIO(data))
        for reading in record.readings
    ]
    names = ["meter_id", "interval", "readings.time", "readings.flag", "readings.value"]
    return list(zip(*(table[name].to_pylist() for name in names), strict=True)) == expected


def contest(data: bytes) -> Contest:
    """`read` drops each record, which is its fastest use; the table keeps every row."""
    return Contest(
        lambda: pyarrow.table(cmep.read_columns(io.BytesIO(data))),
        lambda: deque(cmep.read(io.BytesIO(data)), maxlen=0),
        partial(_has_every_reading, data),
    )


WORKLOADS = [
    Workload(
        f"{RECORDS:,} CMEP records to typed columns", "our read", 3, lambda: contest(_sample())
    )
]
