"""Positions, sizes, scales and codes as C constants."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import assert_never

from specmill.emit.exports.base import Distinct, Job
from specmill.emit.exports.readings import snake
from specmill.emit.exports.rows import doubt_note, scale_and_offset
from specmill.spec import binary_types as binary
from specmill.spec.base import Reserved
from specmill.spec.model import Block, ClassType, Record, Struct
from specmill.spec.text_types import CodeList
from specmill.spec.values import Value, type_name, values

_FUNCTIONS = {"coil": 1, "discrete": 2, "holding": 3, "input": 4}


@dataclass(frozen=True, slots=True)
class Section:
    comment: str
    constants: list[tuple[str, str]]


def c_header(job: Job) -> bytes:
    prefix, distinct = snake(job.name).upper(), Distinct()

    def section(comment: str, stem: str, constants: dict[str, object]) -> Section:
        names = (distinct(f"{prefix}_{snake(stem).upper()}_{suffix}") for suffix in constants)
        return Section(comment, list(zip(names, map(str, constants.values()), strict=True)))

    sections = []
    for container in job.spec.containers:
        if getattr(container, "kind", "") == "xml":
            job.leave_out(container.name, "an XML element has no positions")
            continue
        sections.append(
            section(container.label or container.name, container.name, _extent(container))
        )
        for value in values(job.spec, container):
            if not isinstance(value.type, Reserved):
                stem = f"{container.name}_{value.name}"
                sections.append(section(_comment(job, value), stem, _constants(job, value)))
    for entry in job.spec.types.values():
        if isinstance(entry.type, ClassType) and (constants := dict(_codes(entry.type))):
            sections.append(section(entry.label or entry.name, entry.class_name, constants))
    return job.render("header.h.j2", guard=distinct(f"{prefix}_H"), sections=sections)


def _extent(container: Block | Record) -> dict[str, object]:
    if isinstance(container, Block):
        function = _FUNCTIONS[container.table]
        return {"FUNCTION": function, "ADDRESS": container.address, "WORDS": container.words}
    return {"LENGTH": container.size} if container.size else {}


def _comment(job: Job, value: Value) -> str:
    order = getattr(value.type, "order", "big")
    facts = (type_name(job.spec, value), order * (order != "big"), value.unit, doubt_note(value))
    return f"{value.label or value.name}: {', '.join(filter(None, facts))}"


def _constants(job: Job, value: Value) -> dict[str, object]:
    container = value.container
    if isinstance(container, Record) and container.kind == "delimited":
        return {"INDEX": value.offset}
    constants: dict[str, object] = {"START": value.offset, "SIZE": value.size}
    if isinstance(container, Block):
        position = {"ADDRESS": container.address_of(value.offset), "WORDS": value.words}
        constants = (
            {**position, **constants} if container.table in ("holding", "input") else {**position}
        )
    scale, offset = scale_and_offset(value)
    varies = value.field.scale_from or getattr(value.type, "variant_scales", None)
    if varies or getattr(value.type, "square_root", False):
        job.leave_out(f"the scale of {container.name}.{value.name}", "it is not one fixed factor")
    else:
        scale /= 10 ** getattr(value.type, "implied", 0)
        if scale != 1:
            constants["SCALE"] = f"({scale.numerator}.0 / {scale.denominator}.0)"
        if offset:
            constants["OFFSET"] = f"({offset.numerator}.0 / {offset.denominator}.0)"
    patterns = [
        pattern for pattern in getattr(value.type, "sentinels", ()) if isinstance(pattern, int)
    ]
    for number, pattern in enumerate(patterns, 1):
        constants["NO_VALUE" + f"_{number}" * (number > 1)] = f"0x{pattern:X}u"
    return constants


def _codes(type_: ClassType) -> Iterator[tuple[str, object]]:
    match type_:
        case binary.Enumeration():
            for member in type_.members:
                code = int(member.code)
                yield (
                    member.name.upper(),
                    f"({code})" if code < 0 else f"{code}" + "u" * (code >= 1 << 63),
                )
        case CodeList():
            for member in type_.members:
                yield member.name.upper(), _string(str(member.code))
        case binary.BitField():
            for part in type_.parts:
                yield f"{part.name.upper()}_SHIFT", part.low_bit
                yield f"{part.name.upper()}_MASK", f"0x{((1 << part.width) - 1) << part.low_bit:X}u"
        case binary.Piecewise() | Struct():
            pass
        case _:
            assert_never(type_)


def _string(text: str) -> str:
    plain = (chr(b) if 32 <= b < 127 and b not in b'"\\?' else f"\\{b:03o}" for b in text.encode())
    return f'"{"".join(plain)}"'
