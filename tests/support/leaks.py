"""Shows whether many calls leave anything behind."""

import ctypes
import gc
import os
import sys
from pathlib import Path

import pytest

# The sanitizers make allocation slow, and keep freed memory aside.
MILLION = 20_000 if os.environ.get("SPECMILL_SANITIZE") else 1_000_000


class _HeapFigures(ctypes.Structure):
    _fields_ = [("sizes", ctypes.c_size_t * 10)]


def _heap_bytes():
    """What C has taken from glibc's malloc, and not given back."""
    figures = getattr(ctypes.CDLL(None), "mallinfo2", None)
    if figures is None:
        return 0
    figures.restype = _HeapFigures
    mapped, _, _, in_use = figures().sizes[4:8]
    return mapped + in_use


def mapped_bytes():
    figures = Path("/proc/self/statm")
    if not figures.exists() or os.environ.get("SPECMILL_SANITIZE"):
        pytest.skip("the size of the process cannot be told here")
    return int(figures.read_text().split()[0]) * os.sysconf("SC_PAGE_SIZE")


def assert_no_leak(run, count, watched):
    """`run(count)` must not add references to `watched`, Python blocks or bytes of the heap."""

    def state():
        gc.collect()
        # The cache of attributes keeps some names alive, and others at each run.
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
        # The interpreter uses these too, so their counts wander a little.
        loose = [*map(sys.getrefcount, (None, True, False)), sys.getallocatedblocks()]
        return [sys.getrefcount(each) for each in watched], loose, _heap_bytes()

    run(count // 50)
    before = state()
    run(count)
    after = state()
    assert after[0] == before[0]
    assert after[1] == pytest.approx(before[1], abs=150)
    assert after[2] - before[2] < 100_000
