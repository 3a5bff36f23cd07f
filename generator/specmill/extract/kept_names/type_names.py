"""Keeps the names of enumerations, bit fields and structures, and of their members."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from specmill.extract.kept_names.dropped_codes import dropped_entries, is_plain_integer
from specmill.extract.kept_names.storage import KeptClass, KeptName, KeptNames
from specmill.extract.naming.named_types import without_sources
from specmill.extract.naming.words import Pinned
from specmill.spec.base import Member, Ref
from specmill.spec.binary_types import BitField, BitPart
from specmill.spec.diff.matching import Matching, match_fields, referred
from specmill.spec.diff.rows import Row, is_same_document
from specmill.spec.diff.types import match_codes
from specmill.spec.model import Field, NamedType, Spec, Struct, Type

Part = Field | Member | BitPart


def is_renamed_by_user(before: Part, after: Part) -> bool:
    """The supplement gives the name, or keeps the old one as an alias."""
    old = before.name.rpartition(".")[2]
    return isinstance(after.name, Pinned) or old in getattr(after, "aliases", ())


def types_to_keep(
    old: Spec,
    new: Spec,
    pairs: Sequence[tuple[Row, Row]],
    declared: Collection[str],
    listed: KeptNames,
) -> tuple[list[KeptClass], list[KeptName]]:
    """A type is succeeded by the one that most of its fields now have."""
    users: dict[tuple[str, str], list[str]] = defaultdict(list)
    for was, now in pairs:
        keys = referred(was.field.type), referred(now.field.type)
        users[keys].append(f"{was.container.name}.{was.field.name}")
    successors = _successors(old, new, Counter({k: len(v) for k, v in users.items()}), declared)
    # Of the types that have become one, the most used is renamed and the others are copies.
    heirs = {after: before for before, after in reversed(successors.items())}
    same_document = is_same_document(old, new)
    predecessors = Counter(successors.values())
    classes, names, dropped = [], [], list[KeptName]()
    for before, after in successors.items():
        was_type, now_type = old.types[before], new.types[after]
        name = (
            now_type.class_name if isinstance(now_type.class_name, Pinned) else was_type.class_name
        )
        used_by = [
            user
            for (first, second), names_of_users in users.items()
            if first == before and second in new.types and second not in declared
            if heirs.get(second) != before and _is_equal(new.types[second], now_type)
            for user in names_of_users
        ]
        if (name, before) != (now_type.class_name, after) or used_by or predecessors[after] > 1:
            key = before if before != name else ""
            fresh = str(now_type.class_name)
            classes.append(KeptClass(str(name), fresh, key=key, used_by=tuple(used_by)))
        parts = _parts(was_type.type, now_type.type, same_document)
        names += [
            KeptName(str(name), first.name, str(second.name), second.label)
            for first, second in parts
            if first.name != second.name and not is_renamed_by_user(first, second)
        ]
        if after not in declared:
            dropped += dropped_entries(str(name), was_type.type, [first for first, _ in parts])

    plain: dict[str, list[str]] = defaultdict(list)
    for was, now in pairs:
        key = referred(was.field.type)
        is_same_value = was.field.size == now.field.size and is_plain_integer(now.field.type)
        if (
            is_same_value
            and isinstance(was.field.type, Ref)
            and key not in {*successors, *declared}
        ):
            plain[key].append(f"{was.container.name}.{was.field.name}")
    for key in plain:
        dropped += dropped_entries(old.types[key].class_name, old.types[key].type, ())
    if not same_document:
        # Codes that a revision drops were removed on purpose, so they are not kept.
        known = {(entry.within, entry.name) for entry in listed.names if not entry.instead_of}
        dropped = [entry for entry in dropped if (entry.within, entry.name) in known]
    for key, used_by in plain.items():
        if (name := old.types[key].class_name) in {entry.within for entry in dropped}:
            classes.append(KeptClass(name, key=key if key != name else "", used_by=tuple(used_by)))
    return classes, [*names, *dropped]


def _is_equal(first: NamedType, second: NamedType) -> bool:
    return without_sources(first.type) == without_sources(second.type)


def _successors(
    old: Spec, new: Spec, uses: Counter[tuple[str, str]], declared: Collection[str]
) -> dict[str, str]:
    pending = [(key, key) for key in old.types if key in declared]
    pending += [pair for pair, _ in uses.most_common()]
    unused = [(key, key) for key in old.types if not any(key in pair for pair in uses)]
    successors: dict[str, str] = {}
    while pending or unused:
        before, after = (pending or unused).pop(0)
        was, now = old.types.get(before), new.types.get(after)
        if not (was and now and was.class_name and type(was.type) is type(now.type)):
            continue
        if before not in successors and (before == after or after not in declared):
            successors[before] = after
            for first, second in _parts(was.type, now.type, False):
                if not (isinstance(first, Member) or isinstance(second, Member)):
                    pending.append((referred(first.type), referred(second.type)))
    return successors


def _parts(before: Type, after: Type, same_document: bool) -> Sequence[tuple[Part, Part]]:
    if isinstance(before, Struct) and isinstance(after, Struct):
        return match_fields(before, after, trust_names=False).pairs
    if isinstance(before, BitField) and isinstance(after, BitField):
        bits = Matching(before.parts, after.parts, {}).by(lambda part: (part.low_bit, part.label))
        bits.by(lambda part: not same_document and part.label).by(lambda part: (part.low_bit,))
        return bits.pairs
    members = getattr(before, "members", ()), getattr(after, "members", ())
    if same_document:
        return Matching(*members, {}).by(lambda m: (m.code,), evenly=False).pairs
    return match_codes(*members).pairs
