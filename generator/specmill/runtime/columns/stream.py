"""What `read_columns` returns."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from .builders import Builder, batch_capsules, exporter
from .types import Fields

T = TypeVar("T")
U = TypeVar("U")


class _Tabular:
    def __init__(self, fields: Fields) -> None:
        self._fields = fields

    @property
    def column_names(self) -> list[str]:
        return [name for name, _ in self._fields]

    def __arrow_c_schema__(self) -> object:
        return exporter().schema_capsule(self._fields)


class Batch(_Tabular):
    """Some rows. Hand it to `pyarrow.record_batch`, `polars.DataFrame` or the like."""

    def __init__(self, fields: Fields, builder: Builder) -> None:
        super().__init__(fields)
        self._builder = builder

    @property
    def num_rows(self) -> int:
        return len(self._builder)

    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
        return batch_capsules(self._fields, self._builder)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return exporter().stream_capsule(self._fields, [self._builder.export()])

    def __repr__(self) -> str:
        return f"<Batch of {self.num_rows} rows and {len(self._fields)} columns>"


class Columns(_Tabular):
    """A stream of batches, read only as they are asked for.

    Hand it to `pyarrow.table`, `polars.DataFrame`, `pandas.DataFrame.from_arrow` or a DuckDB
    query, or iterate over it. Each use reads the source from its start.
    """

    def __init__(self, fields: Fields, read: Callable[[], Iterable[Builder]]) -> None:
        super().__init__(fields)
        self._read = read

    def __iter__(self) -> Iterator[Batch]:
        for builder in self._read():
            if len(builder):
                yield Batch(self._fields, builder)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return exporter().stream_capsule(self._fields, (batch._builder.export() for batch in self))

    def __repr__(self) -> str:
        return f"<Columns: {', '.join(self.column_names):.200}>"


def check_threads(threads: int) -> None:
    if threads < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")


def in_order(work: Callable[[T], U], items: Iterable[T], threads: int) -> Generator[U, None, None]:
    """Like `map`, with at most two items a thread taken and not yet given back."""
    if threads == 1:
        yield from map(work, items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    pending: deque[Future[U]] = deque()
    remaining = iter(items)
    with ThreadPoolExecutor(threads, thread_name_prefix="columns") as pool:
        while True:
            try:
                pending.extend(
                    pool.submit(work, item)
                    for item in islice(remaining, 2 * threads - len(pending))
                )
            except Exception as error:
                # It waits its turn, behind any fault in the items before it.
                pending.append(Future())
                pending[-1].set_exception(error)
            if not pending:
                return
            yield pending.popleft().result()
