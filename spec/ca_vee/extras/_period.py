"""The time stamps that an account gives to the values of each channel."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, tzinfo

from ..runtime import Period, elapsed, intervals_between, shifted
from .records import Account


def ends_of(account: Account) -> tuple[datetime, datetime, Period] | None:
    """The first and last stamp by the clock, and the interval; None if any is missing."""
    start_date, start_time = account.usage_start_date, account.usage_start_time
    end_date, end_time = account.usage_end_date, account.usage_end_time
    if not (start_date and start_time and end_date and end_time and account.usage_interval):
        return None
    first, last = datetime.combine(start_date, start_time), datetime.combine(end_date, end_time)
    return first, last, account.usage_interval


def readings_of(account: Account, zone: tzinfo | None) -> Iterator[tuple[datetime, int]]:
    """Each way to read the period as whole intervals: its first stamp, and how many it has.

    There are several if an end lies in the hour that the clocks repeat.
    """
    if (ends := ends_of(account)) is None or ends[2] == Period():
        return
    for first in _instants(ends[0], zone):
        for last in _instants(ends[1], zone):
            with suppress(OverflowError, ValueError):
                steps = intervals_between(first, last, ends[2])
                if steps >= 0 and elapsed(shifted(first, ends[2], steps)) == elapsed(last):
                    yield first, steps + 1


def describe(account: Account) -> str:
    ends = ends_of(account)
    assert ends
    return f"one each {ends[2]} from {ends[0]:%Y-%m-%d %H:%M} to {ends[1]:%Y-%m-%d %H:%M}"


def _instants(clock: datetime, zone: tzinfo | None) -> list[datetime]:
    stated = clock.replace(tzinfo=zone)
    other = stated.replace(fold=1 - stated.fold)
    return [stated] if stated.utcoffset() == other.utcoffset() else [stated, other]
