"""How records make up a file."""

from typing import Literal

from specmill.spec.base import Node
from specmill.spec.rules import Rule


class Key(Node, frozen=True):
    """Holds when the trimmed text of `field` is one of `values`, or wholly matches `pattern`.

    The value "" is a blank. With a `record`, the field is that of the latest record of that
    type, such as the batch header above.
    """

    field: str
    values: tuple[str, ...] = ()
    pattern: str = ""
    negated: bool = False
    record: str = ""


class Match(Node, frozen=True):
    """What tells a record from the others. All that is stated must hold.

    `field` and `values` are the main key, which a new record holds from the start, and `keys`
    are further ones. `field_count` and `length` are those of the line. `after` lists the types
    that the record before may have, "" being the start of the file. `section` is a pattern for
    the latest line that `FileFormat.sections` matched. `pattern` is one for the whole line.

    The type that states the most wins, then the one whose size fits, then the one that the
    file's structure allows next. A line that still fits two is an error.
    """

    field: str = ""
    values: tuple[str, ...] = ()
    field_count: int = 0
    keys: tuple[Key, ...] = ()
    length: int = 0
    after: tuple[str, ...] = ()
    section: str = ""
    pattern: str = ""


class LengthPrefix(Node, frozen=True):
    """`size` bytes before each record that state its length, then `gap` bytes of zeros.

    If `inclusive`, the length counts the prefix and the gap too. A mainframe's record
    descriptor word is `LengthPrefix(2, gap=2, inclusive=True)`. With a `size` of 0 there are only
    the zeros, and each record's type tells its length.
    """

    size: int
    form: Literal["big", "little", "digits"] = "big"
    gap: int = 0
    inclusive: bool = False


class Occurs(Node, frozen=True):
    """A run of `record`s, each followed by its `children`; `maximum` 0 is no limit.

    `attribute` names the run on its parent when the file is read as nested objects.
    """

    record: str
    minimum: int = 0
    maximum: int = 0
    attribute: str = ""
    children: tuple["Occurs", ...] = ()


def line_end_of(setting: str) -> str:
    """People name a line end as `--line-end` does, and no file has such a word for a mark."""
    return {"crlf": "\r\n", "lf": "\n", "cr": "\r", "none": ""}.get(setting.lower(), setting)


class FileFormat(Node, frozen=True):
    """An empty `structure` allows any records in any order; in XML it names the root.

    If `delimiter_at` is set, a reader takes the delimiter from that position (from 1) of the
    first line. Two-digit years below `year_pivot` are in the 2000s. A limit of 0 is unstated.
    `rules` apply to every field of type `Text`. `line_end_required` is set if the document
    states the line end, so that another is worth a warning. With `may_run_on`, a fixed-width
    line may be longer than its record; the rest is kept but not read.

    Where a record ends: `line_end` may be any text, such as "~", or "" for fixed records that
    lie back to back or behind a `length_prefix`. Without `last_line_end` the last record has
    none. `terminator` closes a record before its line end, and a reader does not insist on it.
    A line that starts with `continuation` carries on the record above. With
    `quoted_line_breaks`, a quoted field may span lines.

    Lines that are no records: the first `title_lines`, and all up to the first that matches
    `title_end`; any that match one of `comments` or `sections`; `end_marker`, which only
    padding may follow; and lines of nothing but the character `padding`. Patterns
    match a whole line without its trailing blanks. Writers put `titles` first and `end_marker`
    last, and pad to a multiple of `blocking` lines.

    With `keep_form`, records that were read are written with the line ends, the encoding and
    the other lines that their file had, so that the same bytes come back.
    """

    structure: tuple[Occurs, ...] = ()
    delimiter: str = ""
    delimiter_at: int = 0
    quote: str = ""
    line_end: str = "\r\n"
    line_end_required: bool = False
    encoding: str = ""
    year_pivot: int = 69
    may_stop_early: bool = False
    may_run_on: bool = False
    max_line: int = 0
    rules: tuple[Rule, ...] = ()
    length_prefix: LengthPrefix | None = None
    last_line_end: bool = True
    terminator: str = ""
    continuation: str = ""
    quoted_line_breaks: bool = False
    title_lines: int = 0
    title_end: str = ""
    titles: tuple[str, ...] = ()
    comments: tuple[str, ...] = ()
    sections: tuple[str, ...] = ()
    end_marker: str = ""
    padding: str = ""
    blocking: int = 0
    keep_form: bool = False
