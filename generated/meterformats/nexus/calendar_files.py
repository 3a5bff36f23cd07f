"""A calendar as a JSON file that people can edit: days by month, profiles as changes of rate."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from ..runtime import DecodeError, to_plain
from . import ProfileStatus, TimeOfUseCalendar
from ._files import AnyPath, Entry, save_privately
from .calendars import PROFILES, RATES, days_of, profile_on

__all__ = ["load_calendar", "save_calendar"]

FORMAT = "nexus-calendar"
FORMAT_VERSION = 1
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_QUARTERS = [f"{hour:02}:{minute:02}" for hour in range(24) for minute in range(0, 60, 15)]
# These are spelt as `read` prints them.
_PLAIN = (
    "modified",
    "register_labels",
    "season_starts",
    "daylight_saving_start",
    "daylight_saving_end",
    "options",
    "clear_on_new_period",
    "freeze_period",
    "freeze_day_of_week",
    "freeze_hour",
)
_OWN = ("format", "format_version", "year", "days", "profiles", "monthly_end_days")


def save_calendar(calendar: TimeOfUseCalendar, path: AnyPath) -> None:
    save_privately(path, {"format": FORMAT, "format_version": FORMAT_VERSION} | spelt(calendar))


def spelt(calendar: TimeOfUseCalendar) -> dict[str, object]:
    months = groupby(days_of(calendar.year), lambda day: _MONTHS[day.month - 1])
    profiles = zip(PROFILES, calendar.profiles, calendar.profile_labels, strict=True)
    return {
        "year": calendar.year,
        "days": {month: [profile_on(calendar, day) for day in days] for month, days in months},
        "profiles": {
            str(number): {"label": label, "registers": _changes(profile.hours)}
            for number, profile, label in profiles
            if profile.status == ProfileStatus.PROGRAMMED
        },
        "monthly_end_days": [day for pair in calendar.monthly_end_days for day in pair],
        **{name: to_plain(getattr(calendar, name)) for name in _PLAIN},
    }


def load_calendar(path: AnyPath) -> TimeOfUseCalendar:
    """Raises DecodeError. Whether the meter could use it is for `check_calendar` to say."""
    entry = Entry.of_file(path, "a calendar", FORMAT, FORMAT_VERSION)
    entry.allow_only((*_OWN, *_PLAIN), "the keys of a calendar")
    blank = TimeOfUseCalendar.decode(bytes(TimeOfUseCalendar.SIZE))
    layout = TimeOfUseCalendar.get_layout()
    year = entry.take("year", "a year such as 2030", lambda y: _numbers([y], 1, range(1, 9999))[0])
    ends = entry.take("monthly_end_days", "12 days", lambda days: _numbers(days, 12, range(32)))
    profiles, labels = list(blank.profiles), list(blank.profile_labels)
    listed = entry.inner("profiles", "profiles by their number")
    listed.allow_only(map(str, PROFILES), "the numbers 1 to 16")
    for number in (number for number in PROFILES if str(number) in listed):
        profile = listed.inner(str(number), "a label and registers")
        profile.allow_only(("label", "registers"), "label and registers")
        labels[number - 1] = profile.take("label", "text", str.__str__)
        expected = 'registers 1 to 8 by the quarter hours at which they start, from "00:00"'
        hours = profile.take("registers", expected, _hours)
        profiles[number - 1] = replace(profiles[0], status=ProfileStatus.PROGRAMMED, hours=hours)
    calendar = replace(
        blank,
        year=year,
        day_profiles=_grouped(_days(entry.inner("days", "profiles by month"), year), 2),
        profiles=tuple(profiles),
        profile_labels=tuple(labels),
        monthly_end_days=_grouped(ends, 2),
        **{name: entry.value(name, layout.find(name).codec) for name in _PLAIN},
    )
    for problem in calendar.validate():
        if problem.code not in ("range", "unknown-code"):
            raise DecodeError(replace(problem, position=entry.path))
    return calendar


def _changes(hours: tuple[tuple[int, ...], ...]) -> dict[str, int]:
    quarters = zip(_QUARTERS, (register for hour in hours for register in hour), strict=True)
    return {next(run)[0]: register for register, run in groupby(quarters, lambda pair: pair[1])}


def _hours(changes: Any) -> tuple[tuple[int, ...], ...]:
    _numbers(list(dict.values(changes)), len(changes), RATES)
    if changes.keys() - set(_QUARTERS):
        raise ValueError
    registers = [changes[_QUARTERS[0]]]
    for quarter in _QUARTERS[1:]:
        registers.append(changes.get(quarter, registers[-1]))
    return _grouped(registers, 4)


def _days(months: Entry, year: int) -> list[int]:
    months.allow_only(_MONTHS, "the months jan to dec")
    found: list[int] = []
    for month, days in groupby(days_of(year), lambda day: _MONTHS[day.month - 1]):
        count = len(list(days))

        def read(numbers: Any, count: int = count) -> list[int]:
            return _numbers(numbers, count, PROFILES)

        found += months.take(month, f"{count} profiles from 1 to 16", read)
    return found + [PROFILES[0]] * (366 - len(found))


def _numbers(items: Any, count: int, allowed: range) -> list[int]:
    if len(items) != count or not all(type(item) is int and item in allowed for item in items):
        raise ValueError
    return list(items)


def _grouped(items: list[int], size: int) -> tuple[tuple[int, ...], ...]:
    return tuple(tuple(items[at : at + size]) for at in range(0, len(items), size))
