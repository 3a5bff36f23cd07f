"""What the procedures that change a meter share: commands with a status, and their guards."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from ..modbus import (
    ConfirmationRequired,
    FrameError,
    ModbusError,
    Pause,
    Procedure,
    Procedures,
)
from . import MAP, ActionStatus
from ._transfers import PASSING_FAULTS, persist

T = TypeVar("T")

TRIES = 3
UNTRIED = "this procedure follows the manual, but has never been tried on a physical meter"
_POLL_SECONDS = 0.1
# Ten seconds for an erase; half a second to show that a command has arrived at all.
_POLLS, _POLLS_TO_BEGIN = 100, 5


class ActionFailed(FrameError):
    """The meter refused a step of a procedure, or is in no state to take it."""


def address_of(name: str) -> int:
    return MAP.point(name).address


def require_confirmation(confirm: bool, what: str) -> None:
    if confirm is not True:
        raise ConfirmationRequired(f"{what} needs confirmation")


def read_word(procedures: Procedures, address: int) -> Procedure[int]:
    return int.from_bytes((yield from procedures.read_registers(address, 1)))


def write_word(procedures: Procedures, address: int, word: int) -> Procedure[None]:
    """For a write that is safe to repeat, as it is if its reply is lost."""
    write = partial(procedures.write_registers, address, word.to_bytes(2), confirm=True)
    yield from persist(write, TRIES)


def own_port(procedures: Procedures) -> Procedure[int]:
    """The code of the meter's port to which the client is connected (8.109)."""
    return (yield from read_word(procedures, address_of("FlashControl.ports"))) >> 8


def port_name(code: int) -> str:
    return f"port {4 - code}" if code < 4 else "the diagnostic port" if code == 4 else "no port"


def poll(step: Callable[[], Procedure[T]], is_done: Callable[[T], bool]) -> Procedure[T]:
    """Repeat a step until its result will do, or for ten seconds. Gives the last result."""
    for _ in range(_POLLS):
        if is_done(result := (yield from step())):
            break
        yield Pause(_POLL_SECONDS)
    return result


def with_lock(
    procedures: Procedures, lock: str, what: str, work: Callable[[], Procedure[T]]
) -> Procedure[T]:
    """Hold a lock register that 0 takes and any other value frees, however `work` ends."""
    address = address_of(lock)
    port = yield from own_port(procedures)
    release = partial(write_word, procedures, address, 0xFF)
    try:
        yield from write_word(procedures, address, 0)
        if (holder := (yield from read_word(procedures, address))) != port:
            raise ActionFailed(f"the lock on {what} is held by {port_name(holder)}")
        result = yield from work()
    except GeneratorExit:
        raise
    except BaseException:
        with suppress(ModbusError):
            yield from release()
        raise
    yield from release()
    return result


class Actions:
    """Commands whose outcome a register gives as a sequence number and a status (F27)."""

    def __init__(self, procedures: Procedures, status: str, sequence: int | None = None) -> None:
        self._procedures = procedures
        self._address = address_of(status)
        self._sequence = sequence

    def do(self, what: str, address: int, data: bytes) -> Procedure[None]:
        """Write, and wait for the outcome. It goes out again if the sequence stands (8.109)."""
        if self._sequence is None:
            self._sequence, _ = yield from self._state()
        for _ in range(TRIES):
            with suppress(*PASSING_FAULTS):  # The sequence tells whether it arrived.
                yield from self._procedures.write_registers(address, data, confirm=True)
            status = yield from self._outcome()
            if status == ActionStatus.PASSED:
                return
            if status is not None:
                ending = "did not finish" if status == ActionStatus.NOT_YET_FINISHED else "failed"
                raise ActionFailed(f"the meter reports that {what} {ending}")
        raise ActionFailed(f"the meter took no notice of {what}, in {TRIES} tries")

    def _outcome(self) -> Procedure[int | None]:
        for polls in range(1, _POLLS + 1):
            sequence, status = yield from self._state()
            if status != ActionStatus.NOT_YET_FINISHED:
                if sequence != self._sequence:
                    break
                if polls >= _POLLS_TO_BEGIN:
                    return None
            yield Pause(_POLL_SECONDS)
        self._sequence = sequence
        return status

    def _state(self) -> Procedure[tuple[int, int]]:
        return divmod((yield from read_word(self._procedures, self._address)), 0x100)
