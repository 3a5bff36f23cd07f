"""Compares the number of each channel's values with the account's period and interval."""

from collections.abc import Iterator

from ..runtime import Problem
from ._pacific import zone_named
from ._period import describe, ends_of, readings_of
from .records import Account, Channel, Meter, Usage

# The file names no zone. Its clock may stay on standard time, or follow this one.
_ZONE = "America/Los_Angeles"


class Checks:
    """Only this count shows that a file was cut short, as it has no trailer."""

    guards_reading = True

    def __init__(self) -> None:
        self._account = Account()
        self._channel_line = 0
        self._values = 0

    def see(self, record: Account | Channel | Meter | Usage, line: int) -> list[Problem]:
        if isinstance(record, Usage):
            self._values += 1
        elif isinstance(record, Channel):
            problems = list(self.finish(line))
            self._channel_line, self._values = line, 0
            return problems
        elif isinstance(record, Account):
            self._account = record
            if ends_of(record) and not (self._by_clock() or self._with_daylight_saving()):
                expected = "a period of whole intervals that ends after it starts"
                return [Problem("period", "usage_end_time", describe(record), expected, line=line)]
        return []

    def finish(self, line: int) -> Iterator[Problem]:
        by_clock = self._by_clock()
        if not self._channel_line or self._values in by_clock:
            return
        if counts := by_clock + (shifting := self._with_daylight_saving()):
            found, line = str(self._values), self._channel_line
            expected = f"{counts[0]} values, {describe(self._account)}"
            if self._values in shifting:
                found += f", which is right if the clock follows {_ZONE}"
                yield Problem("daylight-saving", "usage", found, expected, "", line, "warning")
            else:
                yield Problem("count", "usage", found, expected, line=line)

    def _by_clock(self) -> list[int]:
        return [count for _, count in readings_of(self._account, None)]

    def _with_daylight_saving(self) -> list[int]:
        return [count for _, count in readings_of(self._account, zone_named(_ZONE))]
