"""Compares the number of a record's readings with their period and its interval."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from ..runtime import DataError, Period, Problem, intervals_between
from .records import IntervalData
from .times import reading_times


class Checks:
    """Each reading has its own time, so a gap is only a warning. Clocks may stray a little."""

    guards_reading = False

    def see(self, record: IntervalData, line: int) -> Iterator[Problem]:
        try:
            times = reading_times(record)
        except DataError as error:
            yield replace(error.problem, line=line)
            return
        for index, (earlier, later) in enumerate(pairwise(times), 1):
            if later <= earlier:
                field, expected = f"readings[{index}].time", f"a time after {earlier:%Y%m%d%H%M}"
                yield Problem(
                    "time-order", field, f"{later:%Y%m%d%H%M}", expected, "", line, "warning"
                )
                return
        if times and record.interval and record.interval != Period():
            count = intervals_between(times[0], times[-1], record.interval) + 1
            if count != len(times):
                period = f"{times[0]:%Y%m%d%H%M} to {times[-1]:%Y%m%d%H%M}"
                expected = f"{count} readings, one each {record.interval} from {period}"
                yield Problem("count", "readings", str(len(times)), expected, "", line, "warning")

    def finish(self, line: int) -> list[Problem]:
        return []
