"""Time-of-use calendars: reading, uploading, and the rate at a time (3.21 to 3.32, 5.4)."""

from calendar import monthrange
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import partial

from ..modbus import Procedure, Procedures, RequestError, crc16
from ..runtime import DecodeError, EncodeError, Problem, write_limit
from . import ActionStatus, ProfileStatus, TimeOfUseCalendar, TimeOfUseCalendarHeader
from ._actions import (
    TRIES,
    ActionFailed,
    Actions,
    address_of,
    poll,
    read_word,
    require_confirmation,
    with_lock,
    write_word,
)
from ._transfers import persist
from .passwords import require_access

__all__ = [
    "Rate",
    "check_calendar",
    "list_calendars",
    "rate_at",
    "read_calendar",
    "upload_calendar",
]

SLOTS = range(1, 21)
PROFILES, RATES = range(1, 17), range(1, 9)
WINDOW_BYTES = 252
SELECTION = address_of("TimeOfUseCalendarHeader.selection")
STATUS = address_of("TimeOfUseCalendarHeader.status")
WINDOW_ID = address_of("TimeOfUseUploadCalendar.id")
WINDOW_CHECKSUM = address_of("TimeOfUseUploadCalendar.checksum")


@dataclass(frozen=True, slots=True)
class Rate:
    """`register` (1 to 8) takes the energy, by the day's `profile` (1 to 16).

    `season` is None ahead of the year's first season, where the year before runs on.
    """

    register: int
    label: str
    profile: int
    profile_label: str
    season: int | None


def rate_at(calendar: TimeOfUseCalendar, time: datetime) -> Rate:
    """At a time of the meter's clock. Raises DecodeError where the calendar gives no rate."""
    if time.tzinfo is not None:
        raise ValueError("the meter keeps local time, so give a time without a zone")
    if time.year != calendar.year:
        raise DecodeError(Problem("range", "time", time.isoformat(), f"one in {calendar.year}"))
    number = profile_on(calendar, time.date())
    for problem in _profile_problems(calendar, number, time.date()):
        raise DecodeError(problem)
    register = calendar.profiles[number - 1].hours[time.hour][time.minute // 15]
    starts = enumerate(calendar.season_starts, 1)
    begun = [(start, season) for season, start in starts if start and start <= time]
    return Rate(
        register,
        calendar.register_labels[register - 1],
        number,
        calendar.profile_labels[number - 1],
        max(begun)[1] if begun else None,
    )


def check_calendar(calendar: TimeOfUseCalendar) -> list[Problem]:
    """Besides `validate`: each day has a programmed profile, and billing days that exist."""
    problems = calendar.validate()
    if not isinstance(calendar.year, int) or not 1 <= calendar.year < 9999:
        return problems or [Problem("range", "year", str(calendar.year), "a year such as 2030")]
    if any(problem.code in ("wrong-type", "length") for problem in problems):
        return problems
    first_days = {profile_on(calendar, day): day for day in reversed(days_of(calendar.year))}
    for number, day in sorted(first_days.items()):
        problems.extend(_profile_problems(calendar, number, day))
    end_days = (day for pair in calendar.monthly_end_days for day in pair)
    for month, end in enumerate(end_days, 1):
        if not 1 <= end <= (last := monthrange(calendar.year, month)[1]):
            expected = f"a day from 1 to {last}"
            problems.append(
                Problem("range", "monthly_end_days", str(end), expected, f"month {month}")
            )
    return problems


def list_calendars(procedures: Procedures) -> Procedure[dict[int, tuple[int, datetime | None]]]:
    """The year and the time of the last change, for each slot (1 to 20) that is in use."""
    yield from _await(procedures, "list of calendars", 0)
    cls = TimeOfUseCalendarHeader
    header, _ = cls.decode_lenient((yield from procedures.read_registers(cls.ADDRESS, cls.WORDS)))
    entries = zip(SLOTS, header.calendars, strict=True)
    return {slot: (e.year, e.modified) for slot, e in entries if e.year and e.year < 9999}


def read_calendar(procedures: Procedures, year: int) -> Procedure[TimeOfUseCalendar]:
    """The calendar of a year such as 2030. What cannot be decoded in it is None."""
    held = yield from list_calendars(procedures)
    slots = [slot for slot, (other, _) in held.items() if other == year]
    if not slots:
        years = ", ".join(str(other) for other, _ in held.values()) or "none"
        raise RequestError(f"the meter has no calendar for {year}; it has {years}")
    calendar = yield from read_slot(procedures, slots[0])
    if calendar.year != year:
        raise ActionFailed(f"the meter gave the calendar of {calendar.year} for {year}")
    return calendar


def read_slot(procedures: Procedures, slot: int) -> Procedure[TimeOfUseCalendar]:
    return TimeOfUseCalendar.decode_lenient((yield from _read_bytes(procedures, slot)))[0]


def upload_calendar(
    procedures: Procedures,
    calendar: TimeOfUseCalendar,
    *,
    slot: int | None = None,
    confirm: bool = False,
    password: str | None = None,
) -> Procedure[int]:
    """Write a calendar, read it back, and return its slot.

    By default that is the slot of its year, or else the first free one.
    """
    require_confirmation(confirm, "replacing a calendar")
    for problem in check_calendar(calendar):
        if problem.severity == "error":
            raise EncodeError(problem)
    data = calendar.encode()
    before = yield from list_calendars(procedures)
    chosen = choose_slot(before, calendar.year, slot)

    def work() -> Procedure[None]:
        yield from _select(procedures, chosen)
        actions = Actions(procedures, "TimeOfUseUploadCalendar.sequence_status")
        step = 2 * write_limit(procedures.max_registers)
        for number, start in enumerate(range(0, len(data), WINDOW_BYTES), 1):
            window = number.to_bytes(2) + data[start : start + WINDOW_BYTES]
            for at in range(0, len(window), step):
                part = window[at : at + step]
                write = partial(procedures.write_registers, WINDOW_ID + at // 2, part, confirm=True)
                yield from persist(write, TRIES)
            checksum = crc16(window).to_bytes(2)
            yield from actions.do(f"window {number} of the calendar", WINDOW_CHECKSUM, checksum)

    yield from require_access(procedures, password)
    yield from with_lock(procedures, "TimeOfUseUploadCalendar.locked_to_port", "calendars", work)
    if (yield from _read_bytes(procedures, chosen)) != data:
        raise ActionFailed(f"slot {chosen} does not read back as the calendar that was uploaded")
    after = yield from list_calendars(procedures)
    if others := [
        other for other in SLOTS if other != chosen and before.get(other) != after.get(other)
    ]:
        raise ActionFailed(f"the upload also changed the calendar in slot {others[0]}")
    return chosen


def choose_slot(held: dict[int, tuple[int, datetime | None]], year: int, slot: int | None) -> int:
    same = [other for other, (its_year, _) in held.items() if its_year == year]
    if slot is None:
        if choices := same or [other for other in SLOTS if other not in held]:
            return choices[0]
        raise RequestError(f"all {len(SLOTS)} slots hold calendars; name the slot to replace")
    if slot not in SLOTS:
        raise RequestError(f"a slot is 1 to {len(SLOTS)}, not {slot!r}")
    if same and slot not in same:
        raise RequestError(f"slot {same[0]} already holds a calendar for {year}")
    return slot


def days_of(year: int) -> list[date]:
    first = date(year, 1, 1)
    return [first + timedelta(n) for n in range((date(year + 1, 1, 1) - first).days)]


def profile_on(calendar: TimeOfUseCalendar, day: date) -> int:
    """Days lie end to end, so from March on a leap year has each one place later (3.22)."""
    pair, half = divmod(day.timetuple().tm_yday - 1, 2)
    return calendar.day_profiles[pair][half]


def _profile_problems(calendar: TimeOfUseCalendar, number: int, day: date) -> Iterator[Problem]:
    if number not in PROFILES or calendar.profiles[number - 1].status != ProfileStatus.PROGRAMMED:
        yield Problem("range", "day_profiles", str(number), "a programmed profile", str(day))
    elif wrong := [
        r for hour in calendar.profiles[number - 1].hours for r in hour if r not in RATES
    ]:
        yield Problem("range", "profiles", str(wrong[0]), "registers 1 to 8", f"profile {number}")


def _await(procedures: Procedures, what: str, byte: int) -> Procedure[None]:
    def status(word: int) -> int:
        return word.to_bytes(2)[byte]

    read = partial(read_word, procedures, STATUS)
    word = yield from poll(read, lambda word: status(word) != ActionStatus.NOT_YET_FINISHED)
    if status(word) != ActionStatus.PASSED:
        raise ActionFailed(f"the meter could not load the {what}")


def _select(procedures: Procedures, slot: int) -> Procedure[None]:
    yield from write_word(procedures, SELECTION, slot - 1)
    yield from _await(procedures, f"calendar in slot {slot}", 1)


def _read_bytes(procedures: Procedures, slot: int) -> Procedure[bytes]:
    """Another port may select another slot between our requests."""
    for _ in range(TRIES):
        yield from _select(procedures, slot)
        cls = TimeOfUseCalendar
        data = yield from procedures.read_registers(cls.ADDRESS, cls.WORDS)
        if (yield from read_word(procedures, SELECTION)) == slot - 1:
            return data
    raise ActionFailed(f"another calendar was selected during each of {TRIES} reads")
