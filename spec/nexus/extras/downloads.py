"""A downloaded log: its raw records, and all that is needed to decode them without the meter."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Self

from ..runtime import Columns, DecodeError, Problem, flatten, writing_rows
from . import Log, LogHeader
from ._explaining import explaining_columns
from ._layouts import LogFormat, OnError, Row, TableFormat, report
from ._windows import Ring
from .log_formats import log_format
from .meter_settings import MeterSettings
from .samples import SamplesFormat
from .waveforms import Waveform, join, sample_columns, sample_rows, sample_types

__all__ = ["LogDownload"]


@dataclass(frozen=True, slots=True)
class LogDownload:
    """What `download_log` returns. Its length is the number of records.

    Decoding raises DecodeError. With `on_error`, the problem is passed to that instead; a bad
    value becomes None, and a bad waveform is left out. `primary` applies the CT and PT ratios.
    """

    log: Log
    header: LogHeader = field(repr=False)
    data: bytes = field(repr=False)
    """The records end to end, oldest first."""
    settings: MeterSettings = field(repr=False)
    downloaded: datetime
    triggers: "LogDownload | None" = field(default=None, repr=False)
    """With the waveform samples log, the waveform trigger log of the same moment."""

    def __len__(self) -> int:
        return len(self.data) // self.header.record_size if self.data else 0

    def format(self, *, primary: bool = False, on_error: OnError | None = None) -> LogFormat[Any]:
        return log_format(self.log, self.settings, self.header, primary=primary, on_error=on_error)

    def records(self, *, primary: bool = False, on_error: OnError | None = None) -> Iterator[Any]:
        """Oldest first. Their class depends on the log."""
        return self._records(self.format(primary=primary, on_error=on_error), on_error)

    def waveforms(
        self,
        *,
        primary: bool = False,
        line_frequency: float | None = None,
        on_error: OnError | None = None,
    ) -> Iterator[Waveform]:
        """Of the waveform samples log. `line_frequency` is by default 50 or 60, by the settings."""
        if self.triggers is None:
            raise ValueError(f"waveforms are in the log WAVEFORM_SAMPLES, not {self.log.name}")
        if line_frequency is not None and not 1 <= line_frequency <= 1000:
            raise ValueError(f"the line frequency must be 1 to 1000 Hz, not {line_frequency}")
        records = self.triggers.records(primary=primary, on_error=on_error)
        triggers = dict(zip(self.triggers._slots(), records, strict=True))
        for number, (slot, samples) in enumerate(zip(self._slots(), self.records(), strict=True)):
            try:
                if slot not in triggers:
                    raise DecodeError(Problem("missing", "", "none", "a trigger record"))
                waveform = join(
                    slot, triggers[slot], samples, self.settings, primary, line_frequency
                )
            except DecodeError as error:
                report(_in_record(error.problem, number), on_error)
            else:
                yield waveform

    def columns(
        self, columns: Iterable[str] | None = None, *, primary: bool = False, threads: int = 1
    ) -> Columns:
        """Arrow columns with a row for each record, or for each sample of the waveforms."""
        form = self.format(primary=primary)
        if isinstance(form, SamplesFormat):
            return sample_columns(self.waveforms(primary=primary), form.channels, columns)
        assert isinstance(form, TableFormat)
        return form.columns(self.data, columns=columns, threads=threads)

    def export(
        self,
        kind: str,
        target: str | os.PathLike[str] | None = None,
        *,
        primary: bool = False,
        line_frequency: float | None = None,
        on_error: OnError | None = None,
    ) -> None:
        """Write csv, parquet, xlsx or jsonl to a file, or else to standard output."""
        form = self.format(primary=primary, on_error=on_error)
        added = list(explaining_columns(self.log, form, self.settings, primary))
        rows: Iterable[tuple[Row, object]]
        if isinstance(form, SamplesFormat):
            types = sample_types(form.channels)
            found = self.waveforms(
                primary=primary, line_frequency=line_frequency, on_error=on_error
            )
            rows = ((row, waveform) for waveform in found for row in sample_rows(waveform))
        else:
            assert isinstance(form, TableFormat)
            types = form.cell_types
            rows = ((form.row(record), record) for record in self._records(form, on_error))
        types = types | {column.name: column.type for column in added}
        with writing_rows(kind, target, columns=types) as writer:
            for stored, record in rows:
                row: Row = {**stored, **{column.name: column.of(record) for column in added}}
                if kind != "jsonl":  # A value that is None must still take all its columns.
                    cells = flatten(row, reveal=False)
                    row = {name: cells.get(name) for name in types}
                writer.write(row)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as JSON, which `load` reads in this and every later release."""
        from ._saving import save

        save(self, path)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Raises DecodeError for a file that is damaged, or is something else."""
        from ._saving import load

        return load(cls, path)

    def _slots(self) -> list[int]:
        return Ring.of(self.header).newest(len(self)).slots()

    def _records(self, form: LogFormat[Any], on_error: OnError | None) -> Iterator[Any]:
        problems: list[Problem] = []
        for number, at in enumerate(range(0, len(self.data), form.size)):
            record = form.decode(self.data[at : at + form.size], on_error=problems.append)
            for problem in problems:
                report(_in_record(problem, number), on_error)
            problems.clear()
            yield record


def _in_record(problem: Problem, index: int) -> Problem:
    return replace(problem, position=f"record {index + 1}, {problem.position}".rstrip(", "))
