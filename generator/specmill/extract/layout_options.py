"""The `layout` section of a recipe."""

from typing import Literal

from msgspec.structs import force_setattr

from specmill.spec.base import Node
from specmill.spec.files import LengthPrefix, line_end_of
from specmill.spec.text_types import Align, Sign

Keys = dict[str, tuple[str, ...]]


class RecordSettings(Node, frozen=True, kw_only=True):
    """Settings for the record type with the title `record`.

    The second of two with one title is `Title (2)`, and the third with no title is `(3)`.
    `keys` gives the values that fields hold, by label, and `under` the same for the latest record
    of another type. `length` counts characters, or the fields of a delimited line. `after`,
    `section` and `pattern` are as in `Match`. Any of these replaces all that the document says.
    `further_fields` keeps, as text, what a delimited line holds past its last field.
    `sample` is the reason, where a sample file chose this; a `guess` leaves the fields in doubt.
    """

    record: str
    use: bool = True
    name: str = ""
    keys: Keys = {}
    under: dict[str, Keys] = {}
    length: int = 0
    after: tuple[str, ...] = ()
    section: str = ""
    pattern: str = ""
    further_fields: bool = False
    guess: bool = False
    sample: str = ""

    @property
    def tells_apart(self) -> bool:
        return any((self.keys, self.under, self.length, self.after, self.section, self.pattern))


class OtherRecord(Node, frozen=True, kw_only=True):
    """A record type that the document does not describe. Its lines are kept whole, as text.

    They match `pattern`, and in a file of fixed width they have at most `length` characters.
    """

    name: str
    pattern: str
    length: int = 0
    sample: str = ""


class FieldSettings(Node, frozen=True, kw_only=True):
    """Settings for the fields with the label `field`, in one `record` or in all.

    `VALUE#` stands for VALUE1, VALUE2 and so on. `decimals` are implied ones, a `decimal` may
    hold a written point, and a `mask` makes a date or time. `missing` are texts that mean no value.
    """

    record: str = ""
    field: str
    type: Literal["text", "integer", "decimal"] | None = None
    decimals: int | None = None
    mask: str = ""
    sign: Sign | None = None
    pad: Literal[" ", "0"] | None = None
    align: Align | Literal["both"] | None = None
    missing: tuple[str, ...] = ()
    guess: bool = False
    sample: str = ""


class LayoutOptions(Node, frozen=True):
    """docs/record-layouts.md explains each setting.

    Those from `line_end` to `keep_form` replace their namesakes in the spec's `FileFormat`.
    `sampled` holds the reason for each setting that a sample file settled, and `unexplained` says
    what of it the layout did not account for.
    """

    encoding: str = ""
    records: tuple[str, ...] = ()
    wraps: Literal["below", "above"] | None = None
    ends: Literal["inclusive", "exclusive"] | None = None
    numbers: Literal["integer", "decimal"] | None = None
    decimals: Literal["implied", "written"] | None = None
    decimal_mark: Literal["point", "comma", "unknown"] | None = None
    amount_decimals: int | None = None
    pad: Literal[" ", "0"] | None = None
    byte_order: Literal["big", "little"] | None = None
    redefines: Literal["records", "fields"] | None = None
    nines_are_no_date: bool | None = None
    xml: bool = False
    flags: bool = False
    keep_filler: bool = False
    names: Literal["label", "description"] = "label"
    repeats: str = "entries"
    groups: dict[str, str] = {}
    code_lists: Literal["used", "all", "none"] = "used"
    line_end: str | None = None
    last_line_end: bool | None = None
    length_prefix: LengthPrefix | None = None
    terminator: str | None = None
    continuation: str | None = None
    may_stop_early: bool | None = None
    may_run_on: bool | None = None
    title_lines: int | None = None
    title_end: str | None = None
    comments: tuple[str, ...] | None = None
    sections: tuple[str, ...] | None = None
    end_marker: str | None = None
    padding: str | None = None
    blocking: int | None = None
    keep_form: bool | None = None
    record_types: tuple[RecordSettings, ...] = ()
    other_records: tuple[OtherRecord, ...] = ()
    fields: tuple[FieldSettings, ...] = ()
    unexplained: str = ""
    sampled: dict[str, str] = {}

    def __post_init__(self) -> None:
        if self.line_end:
            force_setattr(self, "line_end", line_end_of(self.line_end))


FILE_SETTINGS = (
    *("line_end", "last_line_end", "length_prefix", "terminator", "continuation"),
    *("may_stop_early", "may_run_on", "title_lines", "title_end", "comments", "sections"),
    *("end_marker", "padding", "blocking", "keep_form"),
)
