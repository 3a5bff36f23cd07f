"""Decoding and encoding the Nexus One Second block."""

import dataclasses
import os
import random
import struct
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import meterformats
from meterformats import nexus
from meterformats._runtime.binary.compiler import Compiled
from meterformats._runtime.binary.walks import Writer

from benchmarks import block_peers as peers
from benchmarks.harness import Contest, Workload

KEPT = 1000


def payload(seed: int) -> bytes:
    rng = random.Random(seed)
    return bytes.fromhex("1404061909133056") + struct.pack(
        ">25i4H2h",
        *(rng.randrange(-(2**27), 2**27) for _ in range(25)),
        *(rng.randrange(4000) for _ in range(4)),
        *(rng.randrange(-500, 500) for _ in range(2)),
    )


PAYLOAD = payload(1)


def same(ours: Any, theirs: Any) -> bool:
    return dataclasses.astuple(ours) == dataclasses.astuple(theirs)


def against(
    peer: Callable[[Any], Any], data: object = PAYLOAD, cls: type = nexus.OneSecond
) -> Contest:
    names = {"OneSecond": cls, "payload": PAYLOAD, "peer": peer, "data": data}
    return Contest("OneSecond.decode(payload)", "peer(data)", same, names)


def against_pymodbus() -> Contest:
    return against(peers.with_pymodbus(), list(struct.unpack(">60H", PAYLOAD)))


def kept() -> Contest:
    """The C engine reuses the floats of a reading that was dropped. Here it cannot."""
    payloads = [payload(seed) for seed in range(KEPT)]
    return Contest(
        lambda: [nexus.OneSecond.decode(each) for each in payloads],
        lambda: [peers.with_struct(each) for each in payloads],
        lambda ours, theirs: all(map(same, ours, theirs)),
    )


def mapped() -> Contest:
    """`decode` is taken from a class that has not yet decoded anything."""
    cls: Any = type("OneSecond", (nexus.OneSecond,), {"__slots__": ()})
    decode, payloads = cls.decode, [payload(seed) for seed in range(KEPT)]
    return Contest(
        lambda: deque(map(decode, payloads), maxlen=1),
        lambda: deque(map(peers.with_struct, payloads), maxlen=1),
        lambda ours, theirs: same(ours[0], theirs[0]),
    )


def python_path() -> Contest:
    """The function that `decode` becomes where the C engine is not built."""
    cls: Any = type("OneSecond", (nexus.OneSecond,), {"__slots__": ()})
    cls.decode = classmethod(Compiled(cls.get_layout(), None).shortcut(cls.decode_lenient))
    return against(peers.with_struct, cls=cls)


def new_block() -> nexus.OneSecond:
    decoded = nexus.OneSecond.decode(PAYLOAD)
    return nexus.OneSecond(*(getattr(decoded, name) for name in peers.NAMES))


def encoding(origin: bytes | None) -> Contest:
    """The peer is what `encode` runs where the C engine is not built."""
    block = nexus.OneSecond.decode(origin) if origin else new_block()
    layout = nexus.OneSecond.get_layout()
    site = layout.engine().site
    return Contest(block.encode, lambda: Writer(120, origin, site, print).run(layout, block))


def encoding_by_hand() -> Contest:
    block = new_block()
    return Contest(block.encode, partial(peers.packing(), block))


def new_process() -> Contest:
    environment = os.environ | {"PYTHONPATH": str(Path(meterformats.__file__).parent.parent)}
    # An installed package has its bytecode, as pymodbus has.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)

    def running(code: str) -> Callable[[], bytes]:
        return lambda: subprocess.check_output([sys.executable, "-c", code], env=environment)

    decode = f"print(nexus.OneSecond.decode({PAYLOAD!r}).frequency)"
    return Contest(
        running(f"from meterformats import nexus; {decode}"),
        running("import pymodbus.client"),
        lambda ours, _: bool(float(ours) == peers.with_struct(PAYLOAD).frequency),
        clock=time.perf_counter,
    )


_DECODE = "One Second block to an object"
_BY_HAND = "struct.unpack into a slots dataclass"
_ENCODE_NEW = "Encode a new One Second block"
WORKLOADS = [
    Workload(_DECODE, _BY_HAND, 5, partial(against, peers.with_struct)),
    Workload(_DECODE, "pymodbus convert_from_registers", 60, against_pymodbus),
    Workload(_DECODE, "compiled construct", 20, lambda: against(peers.with_construct())),
    Workload(f"{_DECODE}, Python path", _BY_HAND, 0.8, python_path),
    Workload(f"{KEPT:,} One Second blocks, all kept", _BY_HAND, 5, kept),
    Workload(f"{KEPT:,} One Second blocks through map, each dropped", _BY_HAND, 5, mapped),
    Workload("Encode a decoded One Second block", "our Python path", 3, partial(encoding, PAYLOAD)),
    Workload(_ENCODE_NEW, "our Python path", 3, partial(encoding, None)),
    Workload(_ENCODE_NEW, "struct.pack", None, encoding_by_hand),
    Workload("Import nexus and decode a block", "import pymodbus.client", 1, new_process),
]
