"""The C engine and the compiled Python function, against the field-by-field walk."""

import contextlib
import gc
import os
import random
import struct
import sys
import tracemalloc
import weakref
from importlib import import_module

import meterformats
import pytest

from specmill.runtime import binary
from specmill.runtime.binary.engines import ACCELERATED
from tests.fuzz.blocks import class_with, run_random_layout
from tests.support.binary_paths import Paths, disturbed, exercise, random_bytes, sound_bytes
from tests.support.leaks import MILLION

PURE = os.environ.get("SPECMILL_PURE", "0") not in ("", "0")
needs_c = pytest.mark.skipif(PURE, reason="the C path is turned off")


def classes(meter):
    return [meter.Event, *(meter.MAP.block(info.name) for info in meter.MAP.blocks)]


def test_the_c_path_is_in_use_unless_turned_off(package, meter):
    assert ACCELERATED is package.ACCELERATED is meterformats.ACCELERATED is (not PURE)
    for cls in classes(meter):
        assert (cls.get_layout().engine().program is None) == PURE


@pytest.mark.parametrize("batch", range(4))
def test_random_layouts(batch):
    for seed in range(100):
        run_random_layout(random.Random(batch * 100 + seed))


@pytest.mark.parametrize("variant", [None, "old"])
def test_every_type_as_generated(meter, variant):
    rng = random.Random(1)
    for cls in classes(meter):
        paths = Paths(cls.get_layout(), variant)
        for _ in range(60):
            exercise(paths, rng)


def test_a_value_that_is_held_never_changes():
    """The C engine fills a float again once nobody holds it."""
    rng, held = random.Random(3), []
    layout = binary.Items(
        (0, binary.Integer(2, scale="0.5")),
        (0, binary.Integer(2, scale="0.5", sentinels=(0xFFFF,))),
        (2, binary.Float(4)),
    )
    for count in range(2000):
        values = layout.decode(struct.pack(">Hf", count, count / 2))
        assert values == (count / 2,) * 3
        assert layout.encode(values, current=b"\1" * 6) == struct.pack(">Hf", count, count / 2)
        if rng.random() < 0.3:
            held.append((rng.choice(values), count))
        if rng.random() < 0.5:
            del values
    assert [value for value, _ in held] == [count / 2 for _, count in held]


@needs_c
def test_a_million_decodes_leak_nothing(meter):
    rng, jobs = random.Random(2), []
    for cls in classes(meter):
        paths = Paths(cls.get_layout(), "old")
        size = paths.codec.size
        payloads = [sound_bytes(paths, rng), b"\1" * size, b"\xff" * size, b"short"]
        # Faults at any depth, which leave objects half built.
        payloads += [random_bytes(rng, size) for _ in range(4)]
        for data in payloads:
            value = paths.decode(data)[0] if len(data) == size else None
            jobs.append((paths.engine.program, data, value, disturbed(rng, value)))
    failing = [job for job in jobs if job[0].decode(job[1]) is NotImplemented]
    assert len(jobs) / 5 < len(failing) < len(jobs) * 4 / 5

    def run(decodes):
        for _ in range(decodes // (50 * len(jobs)) + 1):
            for program, data, value, odd in jobs:
                for _ in range(49):
                    program.decode(data)
                program.decode(bytearray(data))
                program.encode(value, None)
                program.encode(odd, data if value else None)
            meter.Tariff1.decode(b"12345678")
            with contextlib.suppress(ValueError):
                meter.Event.decode(b"\xff" * 12)
            meter.Tariff1.decode_lenient(payload=b"12345678", variant="old")
            meter.Event.decode_lenient(b"\xff" * 12)
            with contextlib.suppress(ValueError):
                meter.Tariff1.decode(b"12345678", variant="unknown")

    def counts():
        gc.collect()
        watched = [*classes(meter), meter.Peak, meter.Status, meter.Mode.OFF, b"12345678"]
        watched += [each for job in jobs for each in job[:2]]
        # The interpreter uses these too, so their counts wander a little.
        loose = [*map(sys.getrefcount, (None, True, NotImplemented)), sys.getallocatedblocks()]
        return [sys.getrefcount(each) for each in watched], loose

    run(MILLION // 100)
    before = counts()
    run(MILLION)
    after = counts()
    assert after[0] == before[0]
    # The rarest call is made some 300 times.
    assert after[1] == pytest.approx(before[1], abs=150)


@needs_c
def test_programs_are_freed_with_their_classes():
    def use():
        cls = type("Passing", (class_with(1), binary.Record), {"__slots__": (), "SIZE": 2})
        cls.FIELDS = (binary.Field("f0", 0, binary.Array(binary.Integer(1), 2)),)
        assert [cls.decode(b"\1\2").f0 for _ in range(2)] == [(1, 2)] * 2
        return weakref.ref(cls)

    use()
    tracemalloc.start()
    gone = [use() for _ in range(200)]
    gc.collect()
    kept = tracemalloc.take_snapshot().filter_traces([tracemalloc.Filter(True, "*/engines.py")])
    tracemalloc.stop()
    assert not any(reference() for reference in gone)
    assert sum(trace.size for trace in kept.traces) < 20_000


@needs_c
@pytest.mark.parametrize(
    "change",
    [{"at": 1}, {"at": -1}, {"width": 17}, {"width": 0}, {"kind": 99}, {"kind": 3}, {"order": 9}],
)
def test_a_faulty_plan_is_refused(change):
    engine = import_module("specmill.runtime.native._binary")
    plan = {"kind": 0, "at": 0, "size": 2, "width": 16}
    assert engine.Program(plan, 2, None).decode(b"\1\0") == 256
    with pytest.raises(ValueError, match="faulty plan"):
        engine.Program(plan | change, 2, None)


def test_an_interrupt_is_not_taken_for_a_fault():
    class Interrupted(binary.Octets):
        calls = 0

        def read(self, data, at):
            self.calls += 1
            raise KeyboardInterrupt

    codec = Interrupted(1)
    with pytest.raises(KeyboardInterrupt):
        binary.Array(codec, 1).decode(b"x")
    assert codec.calls == 1
