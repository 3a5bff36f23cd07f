"""What every file format can do, whatever its container."""

from abc import ABC, abstractmethod
from codecs import lookup
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar, Generic, Protocol, TypeAlias, TypeVar

from ..problems import DecodeError, EncodeError, Problem
from ..text import Layout
from ..text.shapes import Shape
from .rules import Rules
from .sources import Source, Target

if TYPE_CHECKING:
    from random import Random


class Described(Protocol):
    """A generated record class."""

    _layout: ClassVar[Layout]
    _rules: ClassVar[Rules]


class Printer(Protocol):
    """Takes the rows of records that C prints, in place of the records."""

    def row_of(self, cls: type, shape: Shape) -> dict[str, object] | None: ...

    def add_printed(self, rows: bytes, count: int) -> None: ...


R = TypeVar("R", bound=Described)
OnError: TypeAlias = Callable[[Problem], object]
_GUESSES = {"code-page", "column-names", "delimiter", "last-line-end", "padding", "trimmed"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """The caller's departures from the standard; None is none.

    `on_guess` hears what a reader has to assume, which a wrong assumption would misread.
    `on_breach` hears of each rule that a record being written breaks. Without `keeps_form`,
    records do not remember what lay round them.
    """

    encoding: str | None = None
    delimiter: str | None = None
    year_pivot: int | None = None
    line_end: str | None = None
    on_guess: OnError | None = None
    on_breach: OnError | None = None
    keeps_form: bool = True

    def __post_init__(self) -> None:
        if self.line_end not in (None, "\r\n", "\n", "\r", ""):
            raise ValueError(f"{self.line_end!r} cannot be the line end")
        if self.encoding:
            try:
                "".encode(lookup(self.encoding).name)
            except LookupError:
                raise ValueError(f"{self.encoding!r} is not a text encoding") from None

    def tell_guesses(self, remarks: Iterable[Problem]) -> None:
        for remark in remarks:
            if self.on_guess and remark.code in _GUESSES:
                self.on_guess(replace(remark, severity="warning"))


def refuse_errors(problem: Problem) -> None:
    """An `on_breach` for strict writing."""
    if problem.severity == "error":
        raise EncodeError(problem)


@dataclass(frozen=True, eq=False, kw_only=True)
class Format(ABC, Generic[R]):
    """`samples` replaces the general maker of synthetic records."""

    records: Sequence[type[R]]
    samples: "Callable[[int, Random], Iterable[R]] | None" = None

    def read(self, source: Source, options: Options, on_error: OnError | None) -> Iterator[R]:
        """Each record in file order. With `on_error`, a bad one is reported and passed over."""
        for item in self._scan(source, options, thorough=False):
            if not isinstance(item, Problem):
                yield item
            elif on_error:
                on_error(item)
            else:
                raise DecodeError(item)

    def print(
        self, source: Source, options: Options, printer: Printer | None
    ) -> Iterator[R | Problem]:
        """A reader's problems, and those of the records that do not go to `printer` as rows."""
        return self._scan(source, options, thorough=False)

    def problems(self, source: Source, options: Options) -> Iterator[Problem]:
        for item in self._scan(source, options, thorough=True):
            if isinstance(item, Problem):
                yield item

    def sample(self, count: int, seed: int) -> Iterator[R]:
        from random import Random

        if count < 1:
            raise ValueError(f"count must be at least 1, not {count}")
        return iter((self.samples or self._sample)(count, Random(seed)))

    @abstractmethod
    def write(self, records: Iterable[R], target: Target, options: Options) -> int:
        """Returns how many records were written."""

    @abstractmethod
    def _scan(self, source: Source, options: Options, thorough: bool) -> Iterator[R | Problem]:
        """The records, and the errors that a reader cannot pass.

        If `thorough`, every problem, and perhaps not every record.
        """

    @abstractmethod
    def _sample(self, count: int, random: "Random") -> Iterable[R]: ...
