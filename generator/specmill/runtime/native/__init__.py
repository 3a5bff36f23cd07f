"""The optional C path. The sources in folder NAME build the extension `_NAME`."""

import os
from importlib import import_module

# A build in place outlives its sources when a package is generated again. So an extension's number
# goes up, here and in its module.c, whenever Python comes to ask something new of it.
_INTERFACES = {"binary": 1, "columns": 1, "text": 1}


def available(name: str) -> bool:
    """Whether extension `_NAME` is built from these sources, and SPECMILL_PURE allows it."""
    if os.environ.get("SPECMILL_PURE", "0") not in ("", "0"):
        return False
    try:
        module = import_module(f"._{name}", __name__)
    except ImportError:
        return False
    return getattr(module, "INTERFACE", 0) == _INTERFACES.get(name, 0)
