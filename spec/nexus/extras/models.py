"""Which model a meter is, since some scales depend on it."""

import re

from ..modbus import Procedure, Procedures
from . import Fitted

__all__ = ["detect_variant"]


def detect_variant(procedures: Procedures) -> Procedure[str | None]:
    """The variant, by the device name and the 300 V options; None for an unknown name."""
    name = yield from procedures.read("DeviceIdentification.device_name")
    if re.search(r"12[67]2(?!\d)", name):
        return "1272"
    if not re.search(r"1252(?!\d)", name):
        return None
    hookup = yield from procedures.read("HookupAndTimeSettings.hookup")
    if hookup.range_300_v:
        return "1252-300v"
    option = yield from procedures.read("HardwareOptions.range_300_v")
    return "1252-300v" if option == Fitted.FITTED else "1252"
