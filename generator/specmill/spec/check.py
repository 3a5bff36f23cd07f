"""What must hold before a spec becomes code. Emitters trust names and numbers checked here."""

import keyword
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import assert_never

import msgspec

from specmill.diagnostics import Diagnostic, Place
from specmill.spec.base import Member, Ref, Reserved, Source
from specmill.spec.binary_types import BitField, BitPart, Enumeration, Piecewise
from specmill.spec.file_checks import file_faults
from specmill.spec.files import Occurs
from specmill.spec.model import Block, ClassType, Field, NamedType, Record, Spec, Struct
from specmill.spec.rules import CountOf, Pattern
from specmill.spec.sizes import natural_size
from specmill.spec.text_types import CodeList
from specmill.spec.tree import ShapeError, build_tree, steps

_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_PATH = re.compile(r"\w+(\.\w+|\[\d+\])*")
_RATIO = re.compile(r"[-+]?(\d{1,40}/0*[1-9]\d{0,40}|(\d{1,40}\.?\d{0,40}|\.\d+)([eE][-+]?\d\d?)?)")
_RATIO_ATTRIBUTES = ("scale", "offset", "tick", "minimum", "maximum")


def is_identifier(name: str) -> bool:
    return bool(_IDENTIFIER.fullmatch(name)) and not keyword.iskeyword(name)


def check_spec(spec: Spec, file: str) -> list[Diagnostic]:
    # Sizes follow references, so those must be sound first.
    faults = list(_reference_faults(spec)) or list(_faults(spec)) or list(file_faults(spec))
    return [Diagnostic("error", "spec-invalid", fault, file) for fault in faults]


def walk(node: object) -> Iterator[msgspec.Struct]:
    """Every part of the model at or below `node`; references are not followed."""
    pending = [node]
    while pending:
        item = pending.pop()
        if isinstance(item, msgspec.Struct):
            yield item
            pending.extend(v for v in reversed(msgspec.structs.astuple(item)) if v)
        elif isinstance(item, tuple):
            pending.extend(reversed(item))
        elif isinstance(item, dict):
            pending.extend(reversed(item.values()))


def _reference_faults(spec: Spec) -> Iterator[str]:
    uses = {
        name: {part.name for part in walk(entry) if isinstance(part, Ref)}
        for name, entry in spec.types.items()
    }
    used = {
        part.name
        for container in spec.containers
        for part in walk(tuple({id(f.type): f.type for f in container.fields}.values()))
        if isinstance(part, Ref)
    }
    used |= {f.written_as.name for c in spec.containers for f in c.fields if f.written_as}
    for name in sorted(used.union(*uses.values()) - uses.keys()):
        yield f"the type {name!r} is used but not defined"
    while settled := [name for name, needs in uses.items() if not needs & uses.keys()]:
        for name in settled:
            del uses[name]
    if uses:
        yield f"these types are defined in terms of themselves: {', '.join(uses)}"


def _faults(spec: Spec) -> Iterator[str]:
    yield from _repeats("the name", [container.name for container in spec.containers])
    for owner in (*spec.types.values(), *spec.containers, spec.file):
        for part in walk(owner):
            for fault in () if isinstance(part, Place | Source) else _part_faults(spec, part):
                yield f"{getattr(owner, 'name', 'file')}: {fault}"


def _part_faults(spec: Spec, part: msgspec.Struct) -> Iterator[str]:
    for name in _names(part):
        if not is_identifier(name):
            yield f"{name!r} is not a usable name"
    ratios = [getattr(part, attribute, None) for attribute in _RATIO_ATTRIBUTES]
    for ratio in (*ratios, *getattr(part, "variant_scales", {}).values()):
        if isinstance(ratio, str) and not _RATIO.fullmatch(ratio):
            yield f"{ratio!r} is not a number"
    scale = getattr(part, "scale", "1")
    if scale != "1" and _RATIO.fullmatch(scale) and not Fraction(scale):
        yield "a scale cannot be 0"
    if isinstance(part, ClassType):
        yield from _class_faults(part)
    match part:
        case Field():
            yield from _field_faults(spec, part)
        case Block() | Record():
            yield from _container_faults(part)
        case Occurs() | CountOf() if all(part.record != r.name for r in spec.records):
            yield f"there is no record {part.record!r}"
        case Pattern():
            try:
                re.compile(part.regex)
            except re.error as error:
                yield f"the pattern {part.regex!r} is faulty: {error}"
        case _:
            pass


def _class_faults(type_: ClassType) -> Iterator[str]:
    match type_:
        case Struct():
            yield from _container_faults(type_)
        case Enumeration() | CodeList():
            names = [name for member in type_.members for name in (member.name, *member.aliases)]
            yield from _repeats("the member name", names)
            otherwise = getattr(type_, "otherwise", None)
            if otherwise is not None and all(member.code != otherwise for member in type_.members):
                yield f"`otherwise` is {otherwise}, which is the code of no member"
        case BitField():
            yield from _repeats("the part name", [bits.name for bits in type_.parts])
        case Piecewise():
            if not is_identifier(type_.tag_name):
                yield f"{type_.tag_name!r} is not a usable name"
        case _:
            assert_never(type_)


def _names(part: msgspec.Struct) -> list[str]:
    match part:
        case Field() if not _PATH.fullmatch(part.name):
            return [part.name]
        case Field():
            others = (*part.aliases, *filter(None, [part.synonym]))
            return [*(step for step in steps(part.name) if isinstance(step, str)), *others]
        case Block() | Record():
            return [part.name, *part.classes.values(), *part.aliases, *filter(None, [part.shares])]
        case NamedType() if part.class_name or isinstance(part.type, ClassType):
            return [part.class_name]
        case Member():
            return [part.name, *part.aliases]
        case BitPart():
            return [part.name]
        case Occurs() if part.attribute:
            return [part.attribute]
        case _:
            return []


def _field_faults(spec: Spec, field: Field) -> Iterator[str]:
    if field.offset < 0 or field.size < 0:
        yield f"{field.name} has a negative position or size"
    if isinstance(field.type, ClassType):
        yield f"the type of {field.name} becomes a class, so it must be a named type"
    if field.written_as and natural_size(spec, field.written_as) != field.size:
        yield f"{field.name} is written as a type of another size"
    needed = natural_size(spec, field.type)
    if needed is not None and needed != field.size:
        yield f"{field.name} has {field.size} bytes, and its type takes {needed}"


def _container_faults(container: Block | Record | Struct) -> Iterator[str]:
    try:
        build_tree(field for field in container.fields if _PATH.fullmatch(field.name))
    except ShapeError as error:
        yield str(error)
    room = 0
    if isinstance(container, Block):
        room = container.words * 2
        if not 0 <= container.address < container.address + container.words <= 0x10000:
            yield "the block does not lie within addresses 0 to 65535"
    elif isinstance(container, Struct) or container.kind in ("binary", "fixed"):
        room = container.size
    names = {field.name for field in container.fields if not isinstance(field.type, Reserved)}
    for field in container.fields:
        if room and field.offset + field.size > room:
            yield f"{field.name} ends past the end"
        if field.scale_from and field.scale_from not in names:
            yield f"{field.name} takes its scale from {field.scale_from!r}, which is not here"


def _repeats(what: str, names: list[str]) -> Iterator[str]:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            yield f"{what} {name!r} is used twice"
        seen.add(name)
