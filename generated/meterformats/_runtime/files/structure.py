"""The order in which records may come."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass

from ..problems import Problem


@dataclass(frozen=True, slots=True)
class Occurs:
    """A run of `record`s, each followed by its `children`; `maximum` 0 is no limit.

    `attribute` holds the run on its parent: the record itself if at most one, else a list.
    """

    record: type
    _: KW_ONLY
    minimum: int = 0
    maximum: int = 0
    attribute: str = ""
    children: Sequence["Occurs"] = ()


@dataclass(slots=True)
class _Level:
    """How far the runs under one parent have got: `count` records into run `index`."""

    runs: Sequence[Occurs]
    index: int = 0
    count: int = 0

    def open_runs(self) -> Iterator[int]:
        """The runs that can take another record."""
        full = 0 < self.runs[self.index].maximum <= self.count
        return iter(range(self.index + full, len(self.runs)))

    def unmet(self, stop: int | None = None) -> Iterator[Occurs]:
        for offset, run in enumerate(self.runs[self.index : stop]):
            if run.minimum > (0 if offset else self.count):
                yield run


class Order:
    """Follows a file through its structure. `run` and `depth` place the latest record."""

    def __init__(self, structure: Sequence[Occurs]) -> None:
        self._levels = [_Level(structure)]
        self.run = structure[0]
        self.depth = 0

    def advance(self, record: type, line: int) -> Sequence[Problem]:
        """Take the next record. One that has no place changes nothing."""
        level = self._levels[-1]
        run = level.runs[level.index]
        if run is self.run and run.record is record and not (run.maximum or run.children):
            level.count += 1
            return ()
        for depth, level in reversed(list(enumerate(self._levels))):
            for index in level.open_runs():
                if level.runs[index].record is record:
                    return self._enter(depth, index, line)
        return [self._misplaced(record, line)]

    def allows(self, record: type) -> bool:
        """Whether such a record can come next, with none left out that must come first."""
        run = self.run
        if run.record is record and not (run.maximum or run.children) and self._is_in(run):
            return True
        for level in reversed(self._levels):
            for index in level.open_runs():
                if level.runs[index].record is record and not any(level.unmet(index)):
                    return True
            if any(level.unmet()):
                break
        return False

    def is_open(self, record: type) -> bool:
        """Whether the latest run is of this type, is long enough, and takes any number more."""
        run = self.run
        is_endless = run.record is record and not (run.maximum or run.children)
        return is_endless and self._is_in(run) and self._levels[-1].count >= run.minimum

    def repeat(self, count: int) -> None:
        """Take more records of a run that `is_open`."""
        self._levels[-1].count += count

    def _is_in(self, run: Occurs) -> bool:
        level = self._levels[-1]
        return level.runs[level.index] is run

    def unmet(self) -> list[Occurs]:
        """The runs that would be too short if the file ended here."""
        return [run for level in reversed(self._levels) for run in level.unmet()]

    def finish(self, line: int) -> list[Problem]:
        found = "the end of the file, which may be cut short"
        return [_missing(run, found, line) for run in self.unmet()]

    def _enter(self, depth: int, index: int, line: int) -> list[Problem]:
        level = self._levels[depth]
        skipped = [run for inner in reversed(self._levels[depth + 1 :]) for run in inner.unmet()]
        skipped += level.unmet(index)
        level.count = level.count + 1 if index == level.index else 1
        level.index = index
        self.run, self.depth = level.runs[index], depth
        self._levels[depth + 1 :] = [_Level(self.run.children)] if self.run.children else []
        return [_missing(run, self.run.record.__name__, line) for run in skipped]

    def _misplaced(self, record: type, line: int) -> Problem:
        name = record.__name__
        for level in self._levels:
            if (run := level.runs[level.index]).record is record:
                expected = f"at most {_counted(run.maximum, name)}"
                return Problem("extra-record", "", "another", expected, line=line)
        allowed = dict.fromkeys(
            level.runs[index].record.__name__
            for level in reversed(self._levels)
            for index in level.open_runs()
        )
        expected = " or ".join(allowed) or "the end of the file"
        return Problem("record-order", "", name, expected, line=line)


def _missing(run: Occurs, found: str, line: int) -> Problem:
    expected = _counted(run.minimum, run.record.__name__)
    least = "" if run.minimum == run.maximum else "at least "
    return Problem("missing-record", "", found, least + expected, line=line)


def _counted(count: int, name: str) -> str:
    return f"one {name} record" if count == 1 else f"{count} {name} records"
