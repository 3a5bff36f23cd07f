"""Types of values held as bytes. Sizes are in bytes, and bit 0 is the least significant."""

from typing import Literal

from specmill.spec.base import Kind, Member, Node, Ratio, Ref

# For the value AABBCCDD the wire holds: AABBCCDD, DDCCBBAA, CCDDAABB, BBAADDCC.
Order = Literal["big", "little", "words-swapped", "bytes-swapped"]
Coding = Literal["binary", "bcd", "base100", "base10000", "sign-magnitude"]
TimeUnit = Literal[
    "century", "year", "month", "day", "hour", "minute", "second", "centisecond", "millisecond"
]


class Integer(Kind, frozen=True, tag="integer"):
    """`(raw - bias) * scale + offset`: an int if scale and offset are whole, else a float.

    `sentinels` are unsigned bit patterns that mean "no value". `base100` holds two decimal
    digits a byte and `base10000` four a word. `square_root` is taken last.
    """

    size: int
    signed: bool = False
    order: Order = "big"
    coding: Coding = "binary"
    bias: int = 0
    scale: Ratio = "1"
    offset: Ratio = "0"
    square_root: bool = False
    variant_scales: dict[str, Ratio] = {}
    sentinels: tuple[int, ...] = ()


class Float(Kind, frozen=True, tag="float"):
    """IEEE 754, of 4 or 8 bytes."""

    size: int
    order: Order = "big"
    scale: Ratio = "1"
    sentinels: tuple[int, ...] = ()


class Boolean(Kind, frozen=True, tag="boolean"):
    """True when not zero, or when zero if `inverted`. A coil is a Boolean of size 2.

    With a `mask`, of adjacent bits in the big-endian integer, only those bits count.
    """

    size: int
    inverted: bool = False
    mask: int = 0


class Characters(Kind, frozen=True, tag="characters"):
    """Text that fills its field. If `terminated` it ends at the first NUL; else `pad` is cut.

    The encoding `bcd` holds two digits a byte, and has neither terminator nor padding.
    """

    terminated: bool = True
    pad: str = "\0"
    encoding: Literal["ascii", "latin-1", "utf-8", "bcd"] = "latin-1"
    bytes_swapped: bool = False


class Octets(Kind, frozen=True, tag="octets"):
    """Data that the document defines as opaque; decodes to bytes."""


class Raw(Kind, frozen=True, tag="raw"):
    """Words whose meaning is not known: an int for one word, else a tuple of them."""

    why: str = ""


class TimePart(Node, frozen=True):
    """`(bytes[at : at + size] & mask) + base`, big-endian; no mask when it is 0."""

    unit: TimeUnit
    at: int
    size: int = 1
    mask: int = 0
    base: int = 0


class Timestamp(Kind, frozen=True, tag="timestamp"):
    """A naive datetime from calendar parts; None when every part is zero."""

    size: int
    parts: tuple[TimePart, ...]
    bcd: bool = False


class EpochTime(Kind, frozen=True, tag="epoch"):
    """An unsigned count of `tick` seconds since `epoch`, in UTC."""

    size: int
    order: Order = "big"
    epoch: str = "1970-01-01"
    tick: Ratio = "1"
    sentinels: tuple[int, ...] = ()


class IpAddress(Kind, frozen=True, tag="ipv4"):
    order: Order = "big"


class Enumeration(Kind, frozen=True, tag="enumeration"):
    """Named integer codes. Other codes are kept, and reported unless the list is `open`.

    With `otherwise`, every other code means the same as that one.
    """

    size: int
    members: tuple[Member, ...]
    signed: bool = False
    order: Order = "big"
    open: bool = False
    sentinels: tuple[int, ...] = ()
    otherwise: int | None = None


class Lookup(Kind, frozen=True, tag="lookup"):
    """Codes that stand for numbers, as (code, number). Any other code cannot be decoded."""

    size: int
    table: tuple[tuple[int, int], ...]


class BitSet(Kind, frozen=True, tag="bitset"):
    """The numbers whose bits are set, among `width` bits from `low_bit` up (0: all).

    The lowest of those bits has the number `first`, or the highest if `msb_first`.
    """

    size: int
    order: Order = "big"
    low_bit: int = 0
    width: int = 0
    first: int = 1
    msb_first: bool = False


class Packed(Kind, frozen=True, tag="packed"):
    """A tuple of unsigned `width`-bit numbers, most significant first, each plus `offset`."""

    size: int
    width: int
    offset: int = 0


class BitPart(Node, frozen=True):
    """Some bits of a bit field. The size and order of `type` are not used."""

    name: str
    low_bit: int
    width: int
    type: Integer | Boolean | Lookup | BitSet | Ref
    label: str = ""
    unit: str = ""


class BitField(Kind, frozen=True, tag="bitfield"):
    """Parts packed into one integer. Bits that no part covers survive decode then encode."""

    size: int
    parts: tuple[BitPart, ...]
    order: Order = "big"
    sentinels: tuple[int, ...] = ()


class Segment(Node, frozen=True):
    """Raw values from `low` to `high` mean `(raw - bias) * scale`, tagged with `tag`."""

    low: int
    high: int
    tag: int
    bias: int = 0
    scale: Ratio = "1"


class Piecewise(Kind, frozen=True, tag="piecewise"):
    """An unsigned integer whose range says something too, as a power factor's quadrant."""

    size: int
    tag_name: str
    segments: tuple[Segment, ...]
    order: Order = "big"


# The types whose values need no class of their own.
BinaryScalar = (
    Integer
    | Float
    | Boolean
    | Characters
    | Octets
    | Raw
    | Timestamp
    | EpochTime
    | IpAddress
    | Lookup
    | BitSet
    | Packed
)
BinaryType = BinaryScalar | Enumeration | BitField | Piecewise
