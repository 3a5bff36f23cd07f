from collections.abc import Iterable
from typing import type_check_only

@type_check_only
class Batch:
    def __len__(self) -> int: ...
    def take(self, data: memoryview, told: int = -1, /) -> int:
        """Read records up to the first unusual one, without the GIL. Returns the bytes taken.

        `told` is the count of a repeat, where an earlier record gave that.
        """

    def lines(self) -> int: ...
    def append(self, row: list[bytes | None]) -> None: ...
    def export(self) -> object: ...

class Plan:
    """With neither `lines` nor `record_size`, rows can only be appended."""

    def __init__(
        self,
        columns: tuple[dict[str, object], ...],
        *,
        lines: dict[str, object] | None = None,
        record_size: int = 0,
        vector: bool = True,
    ) -> None: ...
    def batch(self, expected_rows: int) -> Batch: ...
    def kernels(self) -> str: ...

def schema_capsule(fields: tuple[tuple[str, str], ...]) -> object: ...
def stream_capsule(fields: tuple[tuple[str, str], ...], arrays: Iterable[object]) -> object: ...
