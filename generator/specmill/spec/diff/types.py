"""Compares two types by what they decode to."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import assert_never

import msgspec

from specmill.spec import binary_types as binary
from specmill.spec import text_types as text
from specmill.spec.base import Member, Ref
from specmill.spec.diff.changes import ChangeKind, Impact, became
from specmill.spec.diff.matching import Matching
from specmill.spec.model import Array, Scalar, Spec, Type
from specmill.spec.values import short_name

_SCALING = {"scale", "offset", "bias", "square_root", "variant_scales", "implied", "tick"}
_RATIOS = {"scale", "offset", "tick"}
# Compared elsewhere, or without effect on a value.
_PASSED_OVER = {"members", "fields", "why"}


@dataclass(frozen=True, slots=True)
class Difference:
    impact: Impact
    kind: ChangeKind
    detail: str
    name: str = ""


@dataclass(frozen=True, slots=True)
class TypeComparer:
    """`successors` pairs the named types, whose own changes are reported once, not per field."""

    old: Spec
    new: Spec
    successors: dict[str, str]

    def compare(self, before: Type, after: Type) -> Iterator[Difference]:
        if isinstance(before, Ref) and isinstance(after, Ref):
            if self.successors.get(before.name) == after.name:
                return
            classes = self.old.types[before.name].class_name, self.new.types[after.name].class_name
            if classes[0] != classes[1]:
                yield Difference("breaking", "type", f"type {became(before.name, after.name)}")
                return
        before, after = self.old.resolve(before), self.new.resolve(after)
        if isinstance(before, Array) and isinstance(after, Array):
            if before.count != after.count:
                impact: Impact = "breaking" if after.count < before.count else "decoding"
                yield Difference(impact, "type", f"count {became(before.count, after.count)}")
            counting = msgspec.structs.replace(after, item=before.item, count=before.count)
            yield from _settings(before, counting)
            yield from self.compare(before.item, after.item)
        elif type(before) is not type(after):
            numeric = _is_number(before) and _is_number(after)
            names = [short_name(before), short_name(after)]
            if names[0] == names[1]:  # An integer and an enumeration may both be `u16`.
                names = [str(type_.__struct_config__.tag) for type_ in (before, after)]
            yield Difference(
                "decoding" if numeric else "breaking", "type", f"type {became(*names)}"
            )
        elif isinstance(before, binary.BitField) and isinstance(after, binary.BitField):
            yield from self._parts(before, after)
            yield from _settings(before, msgspec.structs.replace(after, parts=before.parts))
        else:
            yield from _settings(before, after)
            yield from _codes(getattr(before, "members", ()), getattr(after, "members", ()))

    def _parts(self, before: binary.BitField, after: binary.BitField) -> Iterator[Difference]:
        parts = Matching(before.parts, after.parts, {})
        parts.by(lambda part: part.name).by(lambda part: (part.low_bit, part.width))
        for part in parts.removed:
            yield Difference("breaking", "removed", f"removed from bit {part.low_bit}", part.name)
        for part in parts.added:
            yield Difference("compatible", "added", f"added at bit {part.low_bit}", part.name)
        for old, new in parts.pairs:
            if old.name != new.name:
                yield Difference("breaking", "renamed", f"renamed to {new.name}", old.name)
            if (old.low_bit, old.width) != (new.low_bit, new.width):
                spans = (f"{p.low_bit}-{p.low_bit + p.width - 1}" for p in (old, new))
                yield Difference("decoding", "moved", f"bits {became(*spans)}", new.name)
            for inner in self.compare(old.type, new.type):
                yield Difference(inner.impact, inner.kind, inner.detail, new.name)


def _is_number(type_: Type) -> bool:
    """A program that takes one type of number still runs with another."""
    if not isinstance(type_, Scalar):
        return False
    match type_:
        case binary.Integer() | binary.Float() | binary.Lookup() | text.Number():
            return True
        case (
            binary.Boolean()
            | binary.Characters()
            | binary.Octets()
            | binary.Raw()
            | binary.Timestamp()
            | binary.EpochTime()
            | binary.IpAddress()
            | binary.BitSet()
            | binary.Packed()
            | text.Text()
            | text.Moment()
            | text.Duration()
            | text.Flag()
        ):
            return False
        case _:
            assert_never(type_)


def _settings(before: Type, after: Type) -> Iterator[Difference]:
    scaling: list[str] = []
    others: list[str] = []
    if short_name(before) != short_name(after):
        others.append(f"type {became(short_name(before), short_name(after))}")
    for name in before.__struct_fields__:
        old, new = getattr(before, name), getattr(after, name)
        same = Fraction(old) == Fraction(new) if name in _RATIOS else old == new
        if same or name in _PASSED_OVER or (others and name in ("size", "signed")):
            continue
        detail = f"{name.replace('_', ' ')} {became(old, new)}"
        if name == "open":
            yield Difference("compatible", "rule", detail)
        else:
            (scaling if name in _SCALING else others).append(detail)
    if others:
        yield Difference("decoding", "type", "; ".join(others))
    if scaling:
        yield Difference("decoding", "scale", "; ".join(scaling))


def match_codes(before: tuple[Member, ...], after: tuple[Member, ...]) -> Matching[Member]:
    codes = Matching(before, after, {}).by(lambda member: (member.code, member.label))
    return codes.by(lambda member: member.label).by(lambda member: (member.code,))


def _codes(before: tuple[Member, ...], after: tuple[Member, ...]) -> Iterator[Difference]:
    codes = match_codes(before, after)
    for member in codes.removed:
        yield Difference("breaking", "code", f"code {member.code} removed", member.name)
    for member in codes.added:
        yield Difference("compatible", "code", f"code {member.code} added", member.name)
    for old, new in codes.pairs:
        if old.name in new.aliases:
            detail = f"renamed to {new.name}, and stays as an alias"
            yield Difference("compatible", "renamed", detail, old.name)
        elif old.name != new.name:
            yield Difference("breaking", "renamed", f"renamed to {new.name}", old.name)
        for alias in sorted({*old.aliases} - {*new.aliases, new.name}):
            yield Difference("breaking", "removed", f"the alias {alias} is gone", new.name)
        if old.code != new.code:
            yield Difference("decoding", "code", f"code {became(old.code, new.code)}", new.name)
        elif old.label != new.label:
            yield Difference(
                "compatible", "reworded", f"label {became(old.label, new.label)}", new.name
            )
