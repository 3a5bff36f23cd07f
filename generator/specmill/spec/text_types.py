"""Types of values in a file's records. A blank field is None, whatever its type.

`sentinels` are trimmed texts that also mean "no value". None is written as the first that fits,
so a list that starts with "" is read but never written.
"""

from typing import Literal

from specmill.spec.base import Kind, Member

Align = Literal["left", "right"]
Sign = Literal["none", "leading", "trailing", "overpunch", "leading-overpunch"]
Usage = Literal["display", "packed", "binary", "float", "ibm-float"]


class Text(Kind, frozen=True, tag="text"):
    """Text, identifiers included. Only the padded side is trimmed, which may be `both`.

    A `pad` of "0" fills a short value when it is written; reading keeps the zeros. If it
    `may_be_padded`, blanks round it in a delimited line are no departure from the standard.
    """

    align: Align | Literal["both"] = "left"
    pad: Literal[" ", "0"] = " "
    sentinels: tuple[str, ...] = ()
    may_be_padded: bool = False


class Number(Kind, frozen=True, tag="number"):
    """An int, or a Decimal if it has `implied` decimal places or may hold a `point`.

    `places` is how many decimals follow a written point, where the document fixes that.
    A negative `implied` stands for zeros that are not written. `hex_prefix` marks an integer in
    hexadecimal, and `exponents` lists the letters that may start an exponent. With `comma`
    the point is written as a comma, and a full stop, which might group thousands, is refused.
    With `plus`, a leading or trailing sign is written on positive numbers too.

    Any `usage` but `display` holds bytes, in a fixed record: `packed` decimal (COMP-3), a
    `binary` integer (COMP, `uint32`), or a Python float of 4 or 8 bytes in IEEE 754 (`float`) or
    IBM's hexadecimal form. These take `implied`, a `sign` of "none" if unsigned, and `sentinels`
    as the stored integer in decimal. `little_endian` is for `binary` and `float`.
    """

    implied: int = 0
    point: bool = False
    places: int | None = None
    sign: Sign = "leading"
    pad: Literal[" ", "0"] = " "
    align: Align = "right"
    sentinels: tuple[str, ...] = ()
    hex_prefix: str = ""
    exponents: str = ""
    comma: bool = False
    plus: bool = False
    usage: Usage = "display"
    little_endian: bool = False


class Moment(Kind, frozen=True, tag="moment"):
    """A date, a time or both, by a mask of YYYY YY MM MMM DD DDD hh mm ss and literal text.

    After ss, ff, fff or ffffff are parts of a second. If `loose`, a month, day or hour may lack
    its leading zero, as in 6/1/2024.
    """

    mask: str
    utc: bool = False
    sentinels: tuple[str, ...] = ()
    loose: bool = False


class Duration(Kind, frozen=True, tag="duration"):
    """A length of time by a mask of MM (months) DD hh mm ss."""

    mask: str


class Flag(Kind, frozen=True, tag="flag"):
    true: str = "Y"
    false: str = "N"


class CodeList(Kind, frozen=True, tag="codes"):
    """Named text codes. Other codes are kept, and reported unless the list is `open`."""

    members: tuple[Member, ...]
    open: bool = False


# The types whose values need no class of their own.
TextScalar = Text | Number | Moment | Duration | Flag
TextType = TextScalar | CodeList
