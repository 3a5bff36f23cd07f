"""The spec: what spec.json holds.

Fields are flat, about one for each row of the document. Folding lives in their names:
`limits[3].line` is an attribute of the fourth element of `limits` (see `tree`).
"""

from typing import Literal

from specmill.spec.base import Kind, Node, Ref, Reserved, Source
from specmill.spec.binary_types import BinaryScalar, BinaryType, BitField, Enumeration, Piecewise
from specmill.spec.devices import Device
from specmill.spec.files import FileFormat, Match
from specmill.spec.findings import Accounting, Assumption, Correction, Decision, Doubt, Finding
from specmill.spec.rules import Condition, Rule
from specmill.spec.text_types import CodeList, TextScalar, TextType

# Each version only adds to the one before, so all of them are read as the newest.
FORMAT_VERSION = 2

RegisterTable = Literal["holding", "input", "coil", "discrete"]
Access = Literal["", "r", "w", "rw"]
RecordKind = Literal["binary", "fixed", "delimited", "xml"]


class Array(Kind, frozen=True, tag="array"):
    """`count` items that share their field's size evenly.

    In XML the items are child elements, and 0 is no limit.

    At the top of a fixed or delimited record the number of items may vary. `count` is then the
    most allowed, and later offsets are those of a full record. `count_from` names an earlier
    field that holds the number: of this record, or of the latest `count_record`. With a
    `dividend` the number is that divided by the field, as 1440 minutes are by an interval. If it
    `fills_line`, there are as many as the other fields leave room for. With `keeps_room`, unused
    items still take their place, so later fields do not move.
    """

    item: "Type"
    count: int
    count_from: str = ""
    count_record: str = ""
    dividend: int = 0
    fills_line: bool = False
    keeps_room: bool = False

    @property
    def varies(self) -> bool:
        return bool(self.count_from) or self.fills_line


class Struct(Kind, frozen=True, tag="struct"):
    """Fields placed from the start of the field that holds them; in XML, a child element."""

    fields: tuple["Field", ...]
    size: int = 0


# Each `match` on these unions ends in `assert_never`, so mypy lists what a new type must touch.
Resolved = BinaryType | TextType | Array | Struct | Reserved
Type = Resolved | Ref
Scalar = BinaryScalar | TextScalar
# These become classes of a generated package.
ClassType = Enumeration | CodeList | BitField | Piecewise | Struct


class Field(Node, frozen=True, kw_only=True):
    """A value in a container.

    `offset` counts from 0: bytes in a block (two for each address, coils too) or binary record,
    characters in a fixed record, columns in a delimited one, items in XML. `size` is in bytes
    or characters; where width is free it is the most allowed, or 0.

    `label`, `position` and `format` are the name, address and type as the document prints
    them, and `keys` the other columns that identify a row. `scale_from` names a field of the
    same container that holds a power of ten to multiply by. `confirm` marks a write that needs
    the caller's confirmation. `aliases` are deprecated names for the last step of `name`.
    `wire_name` is the XML attribute or element. `doubts` name what the document left open.

    `read_effect` says what reading the field does to the device, where it does anything. Fields
    of a block with one `write_group` must be written in one request. A field `written_as`
    another type takes that when written, as a command register that reads as a status does.
    In binary data, a `synonym` is a second name that is not deprecated, and a flag that is
    `optional` is False where a constructor's call leaves it out. Both let a released class grow.

    In a file's record, a number is negative if `negative_when` holds, and has as many implied
    decimals as its sibling `decimals_from` says. A field with `when` is there only if that holds,
    and is otherwise None. An `alternative` is another view of bytes that other fields cover too
    (REDEFINES): it is None where they do not fit its type. A time of 24:00 moves the date in its
    sibling `date_from` to the next day. A `checksum` of the line is written blank once the line
    has changed, since nothing here can compute it.
    """

    name: str
    label: str = ""
    position: str = ""
    offset: int
    size: int
    type: Type
    format: str = ""
    unit: str = ""
    access: Access = ""
    range: str = ""
    description: str = ""
    keys: dict[str, str] = {}
    rules: tuple[Rule, ...] = ()
    scale_from: str = ""
    negative_when: Condition | None = None
    decimals_from: str = ""
    when: Condition | None = None
    alternative: bool = False
    date_from: str = ""
    checksum: bool = False
    secret: bool = False
    confirm: bool = False
    read_effect: str = ""
    write_group: str = ""
    written_as: Ref | None = None
    doubts: tuple[Doubt, ...] = ()
    wire_name: str = ""
    aliases: tuple[str, ...] = ()
    synonym: str = ""
    optional: bool = False
    source: Source = Source()


class NamedType(Node, frozen=True, kw_only=True):
    """A data format or code list. `class_name` is set for the types that become classes."""

    name: str
    label: str = ""
    class_name: str = ""
    unit: str = ""
    description: str = ""
    source: Source = Source()
    type: Type


class Container(Node, frozen=True, kw_only=True):
    """Fields in order of offset. They may leave holes, and may overlap.

    `name` is the class name and `parents` the titles above it, outermost first. `classes`
    names the class of each nested group by its path without indexes, such as `limits[]`.
    Groups with one class name, and containers with one `shares`, have the same shape.
    """

    name: str
    label: str = ""
    parents: tuple[str, ...] = ()
    description: str = ""
    shares: str = ""
    classes: dict[str, str] = {}
    aliases: tuple[str, ...] = ()
    source: Source = Source()
    fields: tuple[Field, ...] = ()


class Block(Container, frozen=True, kw_only=True):
    """`words` addresses from wire `address`, which the document prints as `register`."""

    table: RegisterTable
    address: int
    register: int
    words: int

    def address_of(self, offset: int) -> int:
        return self.address + offset // 2

    def register_of(self, offset: int) -> int:
        return self.register + offset // 2


class Record(Container, frozen=True, kw_only=True):
    """`size` leaves out the line end, and is 0 where width is free."""

    kind: RecordKind
    size: int = 0
    match: Match | None = None
    wire_name: str = ""


class DocumentId(Node, frozen=True):
    name: str
    sha256: str = ""


class Spec(Node, frozen=True, kw_only=True):
    """A register map (`device`) or a file format (`file`). Its folder gives it its name.

    `generator` is the specmill that extracted it; another one keeps its names.
    """

    format_version: int
    generator: str = ""
    title: str = ""
    description: str = ""
    document: DocumentId | None = None
    device: Device | None = None
    file: FileFormat | None = None
    accounting: Accounting = Accounting()
    assumptions: tuple[Assumption, ...] = ()
    errata: tuple[Correction, ...] = ()
    findings: tuple[Finding, ...] = ()
    decisions: tuple[Decision, ...] = ()
    types: dict[str, NamedType] = {}
    blocks: tuple[Block, ...] = ()
    records: tuple[Record, ...] = ()

    @property
    def containers(self) -> tuple[Block | Record, ...]:
        return (*self.blocks, *self.records)

    @property
    def verdict(self) -> Literal["sound", "doubtful", "incomplete"]:
        if any(finding.unread or finding.unresolved for finding in self.findings):
            return "incomplete"
        doubted = any(field.doubts for c in self.containers for field in c.fields)
        return "doubtful" if doubted else "sound"

    def resolve(self, type_: Type) -> Resolved:
        """Follow references to the type that they name."""
        while isinstance(type_, Ref):
            type_ = self.types[type_.name].type
        return type_
