"""The times of readings, which a record may leave for its reader to work out."""

from datetime import datetime

from ..runtime import DataError, Period, Problem, shifted
from .records import IntervalData

__all__ = ["reading_times"]


def reading_times(record: IntervalData) -> list[datetime]:
    """When each reading's interval ends, in UTC. An empty time follows the one before.

    Raises DataError where there is no time or no interval to count from.
    """
    times: list[datetime] = []
    stated = 0
    for index, reading in enumerate(record.readings):
        if reading.time:
            stated = index
            times.append(reading.time)
            continue
        field = f"readings[{index}].time"
        if not times or record.interval is None or record.interval == Period():
            expected = "a time, or an earlier one and an interval"
            raise DataError(Problem("required", field, "nothing", expected))
        try:
            times.append(shifted(times[stated], record.interval, index - stated))
        except (OverflowError, ValueError):
            raise DataError(Problem("range", field, "a later one", "a year to 9999")) from None
    return times
