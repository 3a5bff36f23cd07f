"""CMEP has no channel number, so a record that comes again must be told from a second channel."""

import warnings
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from ..cmep.codes import Purpose
from ..cmep.records import IntervalData
from ..cmep.times import reading_times
from ..runtime import DataError, Problem


def without_repeats(records: Sequence[IntervalData]) -> list[IntervalData]:
    """Of the records of one meter. Raises DataError for a RESEND that fits two channels."""
    kinds: dict[Hashable, list[IntervalData]] = {}
    for record in records:
        kinds.setdefault((record.calculation_constant, record.units), []).append(record)
    return [record for alike in kinds.values() for record in _of_one_kind(alike)]


def _of_one_kind(records: list[IntervalData]) -> list[IntervalData]:
    kept = list(_once_each(r for r in records if r.purpose != Purpose.RESEND))
    for record in records:
        if record.purpose == Purpose.RESEND:
            kept = _with_resent(kept, record)
    return kept


def _once_each(records: Iterable[IntervalData]) -> Iterator[IntervalData]:
    """Two channels may agree for a while, so equal records count as far as there are channels."""
    by_start: dict[datetime, list[IntervalData]] = {}
    for record in records:
        by_start.setdefault(reading_times(record)[0], []).append(record)
    channels = max((len(set(map(_content, group))) for group in by_start.values()), default=0)
    for start, group in by_start.items():
        spare = channels - len(set(map(_content, group)))
        seen = set()
        for record in group:
            if (content := _content(record)) in seen:
                spare -= 1
            if content not in seen or spare >= 0:
                seen.add(content)
                yield record
            else:
                where = f"{record.units} of meter {record.meter_id} from {start:%Y%m%d%H%M}"
                warnings.warn(f"left out a repeat of {where}", RuntimeWarning, stacklevel=1)


def _with_resent(records: list[IntervalData], resent: IntervalData) -> list[IntervalData]:
    """Its readings take the place of those with their times, and the others are added."""
    if any(_content(record) == _content(resent) for record in records):
        return records
    new = {
        t: replace(r, time=t) for t, r in zip(reading_times(resent), resent.readings, strict=True)
    }
    placed: set[datetime] = set()
    result = []
    for record in records:
        times = reading_times(record)
        if twice := placed.intersection(times):
            position = f"customer {resent.receiver_customer_id}, meter {resent.meter_id}"
            found = f"two channels of {resent.units} at {min(twice):%Y%m%d%H%M}"
            raise DataError(Problem("ambiguous", "purpose", found, "one for a RESEND", position))
        placed |= new.keys() & times
        readings = tuple(map(new.get, times, record.readings))
        result.append(replace(record, readings=readings))
    added = (reading for time, reading in new.items() if time not in placed)
    return result + [replace(resent, count=1, readings=(reading,)) for reading in added]


def _content(record: IntervalData) -> Hashable:
    return tuple(zip(reading_times(record), (r.value for r in record.readings), strict=True))
