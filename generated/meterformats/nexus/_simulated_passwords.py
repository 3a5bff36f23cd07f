"""The passwords and the sealing switch of a simulated meter (8.106)."""

import re
from typing import TYPE_CHECKING

from ..modbus import IllegalAddress
from . import PasswordCommand, PasswordState, SealingSwitchState
from ._simulated_status import Lock, Status
from .operations import PASSWORD

if TYPE_CHECKING:
    from .simulation import Simulator

_ACCESS_SECONDS = 120
_LEVELS = (PasswordState.LEVEL_1_PASSWORD, PasswordState.LEVEL_2_PASSWORD)
_SEALED = SealingSwitchState.SEALING_SWITCH_ENABLED_NOT_PRESSED
_SWITCH = "Password.sealing_switch_state"


class SimulatedPasswords:
    def __init__(self, meter: "Simulator", passwords: tuple[str, str] | None) -> None:
        self._meter = meter
        self._is_enabled = passwords is not None
        self._passwords = [password.rstrip() for password in passwords or ("", "")]
        self._access: dict[int, tuple[PasswordState, float]] = {}
        self._lock = Lock(meter, "Password.lock")
        self._status = Status()
        meter[_SWITCH] = SealingSwitchState.SEALING_SWITCH_DISABLED
        meter.on_write("Password.user_password", self._enter)
        meter.on_read("Password.state", lambda: meter.__setitem__("Password.state", self._state))
        meter.on_write("Password.command", self._command)
        meter.show("Password.status", self._status.read)

    def demand_access(self) -> None:
        if not self._has_access:
            raise IllegalAddress

    @property
    def _state(self) -> PasswordState:
        if not self._is_enabled:
            return PasswordState.PASSWORD_PROTECTION_DISABLED
        state, end = self._access.get(self._meter.port, (PasswordState.LOCKED, 0.0))
        return state if self._meter.clock() < end else PasswordState.LOCKED

    @property
    def _has_access(self) -> bool:
        is_open = not self._is_enabled or self._state == PasswordState.LEVEL_2_PASSWORD
        return is_open and self._meter[_SWITCH] != _SEALED

    def _enter(self) -> None:
        levels = dict(zip(self._passwords, _LEVELS, strict=True))
        state = levels.get(self._meter["Password.user_password"].rstrip(), PasswordState.LOCKED)
        self._access[self._meter.port] = (state, self._meter.clock() + _ACCESS_SECONDS)

    def _command(self) -> None:
        command = self._meter["Password.command"]
        passed = command >= PasswordCommand.LOG_OUT or (
            self._lock.is_ours and self._has_access and self._carry_out(command)
        )
        if passed:
            self._access.clear()
        self._status.report(passed)

    def _carry_out(self, command: PasswordCommand) -> bool:
        if command <= PasswordCommand.SET_LEVEL_2_PASSWORD:
            first, second = (self._meter[f"Password.new_password_{copy}"] for copy in "ab")
            if first != second or not re.fullmatch(PASSWORD, first):
                return False
            self._passwords[command] = first.rstrip()
        elif command <= PasswordCommand.DISABLE_PASSWORDS:
            self._is_enabled = command == PasswordCommand.ENABLE_PASSWORDS
        elif command == PasswordCommand.ENABLE_SEALING_SWITCH:
            self._meter[_SWITCH] = _SEALED
        else:
            self._meter[_SWITCH] = SealingSwitchState.SEALING_SWITCH_DISABLED
        return True
