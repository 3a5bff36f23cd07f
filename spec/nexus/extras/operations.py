"""Setting the clock, clearing logs and entering a password."""

import re
from collections.abc import Collection
from datetime import datetime
from typing import Any

from ..modbus import ModbusError, Procedure, Procedures, RequestError
from ..runtime import Point
from . import MAP, DayOfWeek, Log, PasswordState
from .backups import SETTINGS

__all__ = ["PasswordRejected", "clear_logs", "complete_values", "enter_password", "set_clock"]

PASSWORD = r"[0-9A-Z ]{0,10}"
_TIME, _DAY = MAP.point("RealTime.current_time"), MAP.point("RealTime.day_of_week")
LOG_RESETS = {
    "reset_historical_log_1": (Log.HISTORICAL_1,),
    "reset_historical_log_2": (Log.HISTORICAL_2,),
    "reset_sequence_of_events_log": (Log.LIMIT_TRIGGER, Log.LIMIT_SNAPSHOT),
    "reset_digital_input_log": (Log.DIGITAL_INPUT, Log.DIGITAL_INPUT_SNAPSHOT),
    "reset_digital_output_log": (Log.DIGITAL_OUTPUT, Log.DIGITAL_OUTPUT_SNAPSHOT),
    "reset_flicker_log": (Log.FLICKER,),
    "reset_waveform_log": (Log.WAVEFORM_TRIGGER, Log.WAVEFORM_SAMPLES),
    "reset_pq_log": (Log.POWER_QUALITY,),
    "reset_system_event_log": (Log.SYSTEM_EVENT,),
}
_GRANTED = (
    PasswordState.LEVEL_1_PASSWORD,
    PasswordState.LEVEL_2_PASSWORD,
    PasswordState.PASSWORD_PROTECTION_DISABLED,
    PasswordState.HARDWARE_DEFEAT,
)


class PasswordRejected(ModbusError):
    """The meter did not take the password."""


def set_clock(procedures: Procedures, time: datetime | None = None) -> Procedure[datetime]:
    """Write the time with its day of the week, and return it. The default is local time here.

    The meter keeps local time, so `time` has no time zone.
    """
    time = datetime.now() if time is None else time
    values = complete_values({_TIME: time})
    yield from procedures.write_points(values)
    written: datetime = values[_TIME]
    return written


def complete_values(values: dict[Point, Any]) -> dict[Point, Any]:
    """Called ahead of each write. A time that is written alone takes its day along (8.2)."""
    for point in values:
        if point.address in SETTINGS:
            raise RequestError(
                f"{point.full_name} (register {point.register}) is read-only; "
                "the command `settings` changes it, as does `write_settings`"
            )
    time = values.get(_TIME)
    if not isinstance(time, datetime) or _DAY in values:
        return values
    # Rounding up could pass midnight, and leave the day of the week behind.
    time = time.replace(microsecond=time.microsecond // 10_000 * 10_000)
    return values | {_TIME: time, _DAY: DayOfWeek(time.isoweekday() % 7 + 1)}


def clear_logs(
    procedures: Procedures, logs: Collection[Log], *, confirm: bool = False
) -> Procedure[None]:
    """A trigger log and its snapshot or samples log can only be cleared together."""
    for name, cleared in LOG_RESETS.items():
        if any(log in logs for log in cleared):
            yield from procedures.write(f"Action.{name}", 1, confirm=confirm)


def enter_password(procedures: Procedures, password: str) -> Procedure[PasswordState]:
    """Unlock this port for two minutes, and return the level. Raises PasswordRejected."""
    if not re.fullmatch(PASSWORD, password):
        raise RequestError("a password has at most ten capital letters, digits and spaces")
    yield from procedures.write("Password.user_password", password)
    state = yield from procedures.read("Password.state")
    if state not in _GRANTED:
        found = getattr(state, "name", state)
        raise PasswordRejected(f"the meter did not take the password; its state is {found}")
    return PasswordState(state)
