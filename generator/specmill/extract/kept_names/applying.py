"""Puts the names of names.yaml on a freshly named spec."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import TypeVar, assert_never

from msgspec.structs import replace

from specmill.extract.kept_names.blocks import regrouped
from specmill.extract.kept_names.dropped_codes import with_dropped
from specmill.extract.kept_names.paths import Claim, outline, settled_paths
from specmill.extract.kept_names.storage import KeptClass, KeptName, KeptNames
from specmill.extract.kept_names.type_keys import TypeKeys
from specmill.extract.links import with_links
from specmill.extract.naming.named_types import unique
from specmill.extract.naming.paths import groups, shape
from specmill.extract.naming.references import Renames, file_with_references, with_references
from specmill.spec.base import Member, Reserved
from specmill.spec.binary_types import BitField, BitPart, Enumeration, Piecewise
from specmill.spec.findings import Finding
from specmill.spec.model import Block, ClassType, Field, NamedType, Record, Spec, Struct
from specmill.spec.text_types import CodeList
from specmill.spec.tree import build_tree

C = TypeVar("C", Block, Record)
P = TypeVar("P", Member, BitPart)


def with_kept_names(spec: Spec, kept: KeptNames) -> Spec:
    """A kept name wins over a new one."""
    if not (kept.classes or kept.names):
        return spec
    blocks = regrouped(spec.blocks, kept)
    displacing = {entry.instead_of: entry for entry in kept.classes}
    entries = [each.entry for each in blocks] + [displacing.get(r.name) for r in spec.records]
    keys = TypeKeys(spec, kept.classes)
    # Some types share a class.
    classes = {k: (e.class_name, keys.wanted.get(k)) for k, e in keys.types.items() if e.class_name}
    distinct = list(dict.fromkeys(classes.values()))
    names = _settled(
        [
            *(b.block.name for b in blocks),
            *(r.name for r in spec.records),
            *(c for c, _ in distinct),
        ],
        [*(entry.name if entry else None for entry in entries), *(name for _, name in distinct)],
        "",
    )
    record_names = names[len(blocks) : len(entries)]
    type_names = dict(zip(distinct, names[len(entries) :], strict=True))
    renamed = [replace(r, name=name) for r, name in zip(spec.records, record_names, strict=True)]
    keeper = _Keeper(kept, keys, Renames(spec.records, renamed), names)

    new_blocks = tuple(
        keeper.container(replace(each.block, name=name), each.claims, each.entry)
        for each, name in zip(blocks, names, strict=False)
    )
    records = tuple(
        keeper.container(record, keeper.claims(record.name, record.fields), entry)
        for record, entry in zip(renamed, entries[len(blocks) :], strict=True)
    )
    types = {
        key: keeper.named_type(entry, type_names[classes[key]] if key in classes else "")
        for key, entry in keys.types.items()
    }
    named = replace(
        spec,
        types=keys.still_used((*new_blocks, *records), types),
        blocks=new_blocks,
        findings=_still_true(spec, (*new_blocks, *records)),
        records=records,
        file=spec.file and file_with_references(spec.file, keeper.records),
    )
    return with_links(replace(spec, types=keys.types), named)


class _Keeper:
    def __init__(
        self, kept: KeptNames, keys: TypeKeys, records: Renames, class_names: Sequence[str]
    ) -> None:
        self.keys, self.records = keys, records
        self.names = {(e.within, e.instead_of, e.label): e.name for e in kept.names}
        self.dropped: dict[str, list[KeptName]] = defaultdict(list)
        for entry in kept.names:
            self.dropped[entry.within] += [] if entry.instead_of else [entry]
        self.taken = {name.lower() for name in class_names}
        self.shapes: dict[tuple[str, Hashable], str] = {}

    def claims(self, within: str, fields: Sequence[Field]) -> list[Claim]:
        return [Claim(f, kept=self.names.get((within, f.name, f.label), "")) for f in fields]

    def container(self, container: C, claims: list[Claim], kept: KeptClass | None) -> C:
        # The codecs of text records take one type for all the items of an array.
        mixed = isinstance(container, Block) or container.kind == "binary"
        fields = self._fields(container.name, claims, mixed)
        wanted = container.classes | (kept.classes if kept else {})
        classes = {
            group.path: self._class_for(
                wanted.get(group.path, f"{container.name}Item"),
                outline(group) if mixed else shape(group),
            )
            for group in groups(build_tree(fields))
        }
        shares = kept.shares if kept else container.shares
        layout = tuple((_attribute(field), field.offset, field.size) for field in fields)
        if shares and self._class_for(shares, layout) != shares:
            shares = ""
        renamed = replace(container, fields=fields, classes=classes, shares=shares)
        if isinstance(renamed, Record) and renamed.match:
            field = Renames(container.fields, fields)(renamed.match.field)
            return replace(renamed, match=replace(renamed.match, field=field))
        return renamed

    def named_type(self, entry: NamedType, name: str) -> NamedType:
        type_ = entry.type
        if isinstance(type_, Struct):
            fields = self._fields(name, self.claims(name, type_.fields), mixed=False)
            return replace(entry, class_name=name, type=replace(type_, fields=fields))
        if isinstance(type_, ClassType):
            match type_:
                case Enumeration() | CodeList():
                    type_ = replace(type_, members=self._parts(name, type_.members))
                case BitField():
                    type_ = replace(type_, parts=self._parts(name, type_.parts))
                case Piecewise():
                    pass
                case _:
                    assert_never(type_)
        type_ = with_dropped(type_, self.dropped[name]) if name else type_
        return replace(entry, class_name=name, type=self.keys.type(type_))

    def _parts(self, within: str, parts: Sequence[P]) -> tuple[P, ...]:
        wanted = [self.names.get((within, part.name, part.label)) for part in parts]
        names = _settled([part.name for part in parts], wanted, "_")
        return tuple(replace(part, name=name) for part, name in zip(parts, names, strict=True))

    def _class_for(self, wanted: str, layout: Hashable) -> str:
        """One class name serves one shape."""
        if (wanted, layout) not in self.shapes:
            self.shapes[wanted, layout] = unique(wanted, self.taken, "")
        return self.shapes[wanted, layout]

    def _fields(self, within: str, claims: list[Claim], mixed: bool) -> tuple[Field, ...]:
        named = [
            replace(c.field, name=path, type=self.keys.type(c.field.type, f"{within}.{path}"))
            for c, path in zip(claims, settled_paths(claims, mixed), strict=True)
        ]
        # A field refers to its siblings by the names that they had in its fresh block.
        origins: dict[str, list[int]] = defaultdict(list)
        for index, claim in enumerate(claims):
            origins[claim.origin].append(index)
        renames = {
            origin: Renames([claims[at].field for at in indexes], [named[at] for at in indexes])
            for origin, indexes in origins.items()
        }
        return tuple(
            with_references(field, renames[claim.origin], self.records)
            for claim, field in zip(claims, named, strict=True)
        )


def _still_true(fresh: Spec, containers: Sequence[Block | Record]) -> tuple[Finding, ...]:
    """A field that has a kept name does not have the numbered one that was reported."""
    before, after = (
        {(field.source.row, field.name) for container in each for field in container.fields}
        for each in (fresh.containers, containers)
    )
    renamed = {row for row, _ in before - after}
    return tuple(f for f in fresh.findings if f.code != "name-duplicate" or f.row not in renamed)


def _attribute(field: Field) -> str:
    return "" if isinstance(field.type, Reserved) else field.name


def _settled(present: Sequence[str], wanted: Sequence[str | None], joint: str) -> list[str]:
    """Each wanted name, and for the others their own or, if that is now taken, the next free."""
    taken: set[str] = set()
    chosen = [name and unique(name, taken, joint) for name in wanted]
    for index, own in enumerate(present):
        if not chosen[index] and own.lower() not in taken:
            chosen[index] = unique(own, taken, joint)
    return [name or unique(own, taken, joint) for own, name in zip(present, chosen, strict=True)]
