"""The values of a register map that a polling tool could take: plain numbers, text and bits."""

import math
import re
import struct
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import assert_never

from specmill.diagnostics import unusable
from specmill.emit.exports.base import Distinct, Job
from specmill.emit.exports.rows import doubt_note, scale_and_offset
from specmill.spec import binary_types as binary
from specmill.spec.base import Reserved
from specmill.spec.devices import Device
from specmill.spec.model import Block, Spec
from specmill.spec.values import Value, short_name, values

# No poller asks for more registers than the standard allows.
_STANDARD_LIMIT = 125
_IN_DOUBT = "in doubt, and marked so; `specmill verify` may settle it"
_PADDED = "of text may arrive padded with NULs or spaces, which the target does not all strip"


@dataclass(frozen=True, slots=True)
class Reading:
    """`type` is `bit`, `string`, or such as `uint16`; `half` is `high` or `low` for one byte.

    `doubt` says in words what is in doubt, if anything. Codes and text are no quantities.
    """

    block: Block
    full_name: str
    group: str
    key: str
    label: str
    address: int
    words: int
    type: str
    half: str
    order: binary.Order
    scale: Fraction
    offset: Fraction
    unit: str
    sentinels: tuple[int, ...]
    is_quantity: bool
    doubt: str


def snake(name: str) -> str:
    parted = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", name)
    return re.sub(r"[\W_]+", "_", parted).strip("_").lower()


def request_limit(spec: Spec) -> int:
    return min((spec.device or Device()).max_registers, _STANDARD_LIMIT)


def readings(job: Job, objection: Callable[[Reading], str]) -> list[Reading]:
    """Those against which the target has no `objection`; the others are noted as left out."""
    found = []
    groups, effects = Distinct(), _with_effects(job.spec)
    for block in job.spec.blocks:
        group, keys = groups(snake(block.name)), Distinct()
        for value in values(job.spec, block):
            if isinstance(value.type, Reserved):
                continue
            cause = _common_objection(value)
            if value.words > request_limit(job.spec):
                cause = cause or "it is too long for one request"
            if not effects.isdisjoint(_addresses(block, value)):
                cause = "reading it changes the device"
            if not cause:
                reading = _reading(block, group, keys(snake(value.name)), value)
                cause = objection(reading)
            if cause:
                job.leave_out(f"{block.name}.{value.name}", cause)
            else:
                found.append(reading)
                if reading.doubt:
                    job.caution(reading.full_name, "in-doubt", _IN_DOUBT)
                if reading.type == "string":
                    job.caution(reading.full_name, "padded-text", _PADDED)
    if not found:
        cause = "this target polls registers, and the spec has none that it can express"
        raise unusable("nothing-to-export", cause, job.name, None, *job.left_out)
    return found


def _addresses(block: Block, value: Value) -> list[tuple[str, int]]:
    return [(block.table, block.address_of(value.offset) + at) for at in range(value.words)]


def _with_effects(spec: Spec) -> set[tuple[str, int]]:
    """By address, since a neighbour in the same register cannot be read without the effect."""
    return {
        address
        for block in spec.blocks
        for value in values(spec, block)
        if value.field.read_effect or value.outer.read_effect
        for address in _addresses(block, value)
    }


def _is_plain(type_: binary.BinaryType) -> bool:
    match type_:
        case binary.Integer():
            return type_.coding == "binary"
        case binary.Float() | binary.Enumeration() | binary.Boolean() | binary.Characters():
            return True
        case (
            binary.Octets()
            | binary.Raw()
            | binary.Timestamp()
            | binary.EpochTime()
            | binary.IpAddress()
            | binary.Lookup()
            | binary.BitSet()
            | binary.Packed()
            | binary.BitField()
            | binary.Piecewise()
        ):
            return False
        case _:
            assert_never(type_)


def _common_objection(value: Value) -> str:
    type_ = value.type
    if value.access == "w":
        return "it cannot be read"
    if value.field.secret or value.outer.secret:
        return "it is secret"
    if not (isinstance(type_, binary.BinaryType) and _is_plain(type_)):
        what = getattr(type_, "coding", type_.__struct_config__.tag)
        return f"the target has no type for {what}"
    if value.field.scale_from:
        return "its scale is in another register"
    if getattr(type_, "square_root", False):
        return "it needs a square root"
    if getattr(type_, "variant_scales", None):
        return "its scale depends on the model"
    if getattr(type_, "inverted", False):
        return "it is true when zero"
    if isinstance(type_, binary.Characters):
        return "it starts or ends within a register" if value.size % 2 or value.offset % 2 else ""
    if value.size not in (1, 2, 4, 8) or (value.size > 1 and value.offset % 2):
        return "it does not fill 1, 2 or 4 registers, or half of one"
    return ""


def _reading(block: Block, group: str, key: str, value: Value) -> Reading:
    type_ = value.type
    order: binary.Order = getattr(type_, "order", "big")
    if block.table in ("coil", "discrete"):
        name = "bit"
    elif isinstance(type_, binary.Characters):
        name, order = "string", "bytes-swapped" if type_.bytes_swapped else "big"
    else:
        short = short_name(type_)
        name = {"u": "uint", "i": "int", "f": "float"}[short[0]] + short[1:]
        if value.size <= 2:
            swapped = value.size == 2 and order in ("little", "bytes-swapped")
            order = "bytes-swapped" if swapped else "big"
    sentinels = getattr(type_, "sentinels", ())
    if isinstance(type_, binary.Float):
        # Every target passes NaN on as "no value" by itself.
        sentinels = tuple(pattern for pattern in sentinels if not _is_nan(pattern, type_.size))
    half = ("low" if value.offset % 2 else "high") if value.size == 1 else ""
    return Reading(
        block,
        f"{block.name}.{value.name}",
        group,
        key,
        value.label or value.name,
        block.address_of(value.offset),
        value.words,
        name,
        half,
        order,
        *scale_and_offset(value),
        value.unit,
        sentinels,
        isinstance(type_, binary.Integer | binary.Float) and name != "bit",
        doubt_note(value),
    )


def _is_nan(pattern: int, size: int) -> bool:
    return math.isnan(struct.unpack(">f" if size == 4 else ">d", pattern.to_bytes(size))[0])
