"""A progress bar on standard error, for commands that move many bytes."""

import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Any

_WIDTH = 20
_BETWEEN_DRAWS = 0.2
# A command that ends sooner has kept nobody waiting.
QUIET_SECONDS = 1.0


class Bar:
    """Counts bytes, unless another `unit` is named. By default only a terminal shows it."""

    def __init__(
        self, title: str, *, shown: bool | None = None, delay: float = 0, unit: str = ""
    ) -> None:
        self._title = title
        self._is_shown = sys.stderr.isatty() if shown is None else shown
        self._delay = delay
        self._unit = unit
        self._start: float | None = None
        self._due = 0.0
        self.width = 0

    def draw(self, done: int, total: int) -> None:
        """A `total` of 0 is not known."""
        if not self._is_shown:
            return
        now = monotonic()
        if self._start is None:
            self._start, self._due = now, now + self._delay
        if now < self._due and not (self.width and done == total):
            return
        line = f"{self._title} {self._amount(done)}"
        if total:
            done = min(done, total)  # A file may grow.
            bar, share = "#" * (_WIDTH * done // total), 100 * done // total
            line = f"{self._title} [{bar:-<{_WIDTH}}] {share:3}% of {self._amount(total)}"
        if 0 < done < total:
            minutes, seconds = divmod(round((now - self._start) * (total - done) / done), 60)
            line += f", {minutes}:{seconds:02} left"
        self._due, self.width = now + _BETWEEN_DRAWS, max(self.width, len(line))
        print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        """Leave the line free for other text, until the next `draw`."""
        if self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)
            self.width = 0

    def _amount(self, count: int) -> str:
        return f"{count:,} {self._unit}" if self._unit else f"{count / 1000:,.0f} kB"


class Watched:
    """A stream whose reading moves a bar."""

    def __init__(self, stream: Any, bar: Bar) -> None:
        self._stream = stream
        self._bar = bar
        self._done = self._total = 0
        with suppress(AttributeError, OSError, ValueError):
            status = os.fstat(stream.fileno())
            self._total = status.st_size if stat.S_ISREG(status.st_mode) else 0

    def read(self, size: int = -1) -> Any:
        data = self._stream.read(size)
        self._done += len(data or b"")
        self._bar.draw(self._done, self._total)
        return data


@contextmanager
def progress_bar(title: str, *, shown: bool | None = None) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of the bytes done and their total. The full bar stays on the screen."""
    bar = Bar(title, shown=shown)
    try:
        yield lambda done, total: bar.draw(done, total) if total else None
    finally:
        if bar.width:
            print(file=sys.stderr)
