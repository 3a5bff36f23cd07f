"""Lists the names that a fresh spec must take to keep those of an earlier one."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import groupby

from msgspec.structs import replace

from specmill.extract.kept_names.storage import KeptClass, KeptName, KeptNames, spans_text
from specmill.extract.kept_names.type_names import is_renamed_by_user, types_to_keep
from specmill.extract.naming.blocks import numbering
from specmill.extract.naming.words import Pinned
from specmill.spec.diff.matching import match_containers
from specmill.spec.diff.rows import Row, is_same_document, match_rows
from specmill.spec.model import Block, Field, Record, Spec

Pair = tuple[Row, Row]
# The earlier blocks that a fresh field belongs to, by the field's id: usually one.
Homes = dict[int, list[str]]


def names_to_keep(
    old: Spec, new: Spec, declared: Collection[str] = (), listed: KeptNames | None = None
) -> KeptNames:
    """`declared` are the types that the supplement defines, and `listed` what `old` had kept."""
    pairs = [p for p in match_rows(old, new) if type(p[0].container) is type(p[1].container)]
    classes, names = _blocks_to_keep(old, new, [pair for pair in pairs if pair[0].wire])
    for before, after, rows in _records(old, new, [pair for pair in pairs if not pair[0].wire]):
        name = after.name if _is_named_by_user(after, old) else before.name
        if name != after.name or _has_other_classes(before, after):
            classes.append(KeptClass(str(name), str(after.name), before.shares, before.classes))
        names += [_entry(name, was, now) for was, now in rows if _is_renamed(was, now)]
    types, members = types_to_keep(old, new, pairs, declared, listed or KeptNames())
    return KeptNames(classes=(*classes, *types), names=(*names, *members))


def refreshed(listed: KeptNames, found: KeptNames) -> KeptNames:
    """The entries of `listed`, brought up to date after an edit changed what they displace."""
    classes = {entry.name: entry for entry in found.classes}
    names = {(entry.within, entry.name): entry for entry in found.names}
    return replace(
        listed,
        classes=tuple(classes.get(entry.name, entry) for entry in listed.classes),
        names=tuple(names.get((entry.within, entry.name), entry) for entry in listed.names),
    )


def _is_named_by_user(container: Block | Record, old: Spec) -> bool:
    names = {earlier.name for earlier in old.containers}
    return isinstance(container.name, Pinned) and container.name not in names


def _has_other_classes(before: Block | Record, after: Block | Record) -> bool:
    return before.shares != after.shares or not before.classes.items() <= after.classes.items()


def _is_renamed(was: Row, now: Row) -> bool:
    return not was.is_reserved and _kept_name(was, now) != now.field.name


def _kept_name(was: Row, now: Row) -> str:
    return str((now if is_renamed_by_user(was.field, now.field) else was).field.name)


def _entry(within: str, was: Row, now: Row, block: str = "") -> KeptName:
    return KeptName(str(within), _kept_name(was, now), str(now.field.name), now.field.label, block)


def _records(
    old: Spec, new: Spec, pairs: list[Pair]
) -> Iterator[tuple[Record, Record, list[Pair]]]:
    """Each record is succeeded by the one that has most of its rows."""
    shared: dict[tuple[str, str], list[Pair]] = defaultdict(list)
    for was, now in pairs:
        shared[was.container.name, now.container.name].append((was, now))
    alike = [(a.name, b.name) for a, b in match_containers(old, new, trust_names=False).pairs]
    before, after = ({record.name: record for record in spec.records} for spec in (old, new))
    for was_name, name in (*sorted(shared, key=lambda key: -len(shared[key])), *alike):
        if was_name in before and name in after:
            yield before.pop(was_name), after.pop(name), shared.get((was_name, name), [])


def _blocks_to_keep(
    old: Spec, new: Spec, pairs: list[Pair]
) -> tuple[list[KeptClass], list[KeptName]]:
    staying = _staying(old, pairs)
    homes = _homes(old, new, staying)
    spans: dict[str, dict[str, list[tuple[int, int]]]] = defaultdict(lambda: defaultdict(list))
    by_span: dict[int, str] = {}
    for block in new.blocks:
        for home, first, last, fields in _runs(block, homes):
            by_span |= dict.fromkeys(map(id, fields), home)
            spans[home][str(block.name)].append((first, last))
    classes = list(_block_entries(old, new, spans, homes))

    # A field is listed with its block if its register and its name could be another field's too.
    stays = {id(was) for was, _ in staying}
    alike = Counter(
        (home, field.name)
        for block in new.blocks
        for field in block.fields
        for home in homes.get(id(field), ())
    )
    names = []
    for was, now in pairs:
        field, within = now.field, was.container.name
        if id(was) not in stays:
            within = by_span.get(id(field)) or now.container.name
        elif not was.is_reserved and (
            homes[id(field)] != [by_span[id(field)]] or alike[within, field.name] > 1
        ):
            names.append(_entry(within, was, now, str(now.container.name)))
            continue
        if _is_renamed(was, now):
            names.append(_entry(within, was, now))
    return classes, names


def _staying(old: Spec, pairs: list[Pair]) -> list[Pair]:
    """The rows that can stay in their block, which has one table and one way to number it."""

    def numbered(row: Row) -> tuple[str, int]:
        assert isinstance(row.container, Block)
        return numbering(row.container)

    by_user = {id(now.container): now.container for _, now in pairs}
    by_user = {key: block for key, block in by_user.items() if _is_named_by_user(block, old)}
    free = [(was, now) for was, now in pairs if id(now.container) not in by_user]
    votes: dict[str, Counter[tuple[str, int]]] = defaultdict(Counter)
    for was, now in free:
        votes[was.container.name][numbered(now)] += 1
    # Prefer the block's former register table, even if most of its rows have moved to another.
    tables = {block.name: block.table for block in old.blocks}
    chosen = {
        name: max((key[0] == tables[name], count, key) for key, count in counts.items())[2]
        for name, counts in votes.items()
    }
    return [(was, now) for was, now in free if numbered(now) == chosen[was.container.name]]


def _homes(old: Spec, new: Spec, staying: list[Pair]) -> Homes:
    """A new row joins the block of its nearest neighbour.

    If the document is the same, it joins only a block that it lies within, since programs
    decode a block from so many bytes.
    """
    homes: Homes = defaultdict(list)
    for was, now in staying:
        homes[id(now.field)].append(was.container.name)
    extents = {block.name: range(b := block.register, b + block.words) for block in old.blocks}
    same_document = is_same_document(old, new)
    for block in new.blocks:
        known = [field for field in block.fields if id(field) in homes]
        for field in block.fields if known else ():
            if id(field) not in homes:
                nearest = min(known, key=lambda other: _distance(field, other))
                home = homes[id(nearest)][0]
                if not same_document or block.register_of(field.offset) in extents[home]:
                    homes[id(field)] = [home]
    return dict(homes)


def _distance(first: Field, second: Field) -> int:
    return max(
        first.offset - second.offset - second.size, second.offset - first.offset - first.size
    )


def _runs(block: Block, homes: Homes) -> Iterator[tuple[str, int, int, list[Field]]]:
    """Each run of registers with one home ("" for none), and the fields that start there."""
    at_register: dict[int, list[Field]] = defaultdict(list)
    for field in block.fields:
        at_register[block.register_of(field.offset)].append(field)

    def home(register: int) -> str:
        return next((homes[id(f)][0] for f in at_register[register] if id(f) in homes), "")

    for name, group in groupby(sorted(at_register), home):
        run = list(group)
        yield name, run[0], run[-1], [field for register in run for field in at_register[register]]


def _block_entries(
    old: Spec, new: Spec, spans: dict[str, dict[str, list[tuple[int, int]]]], homes: Homes
) -> Iterator[KeptClass]:
    fresh = {block.name: block for block in new.blocks}
    heirs = Counter(source for sources in spans.values() for source in sources)
    inhabited = {home for names in homes.values() for home in names}
    # A block whose rows were all replaced is still the block of that title and place.
    for before, after in match_containers(old, new, trust_names=False).pairs:
        is_vacant = after.name in spans[""] and heirs[after.name] == 1
        is_named = _is_named_by_user(after, old)
        if before.name not in inhabited and is_vacant and not is_named:
            spans[before.name][str(after.name)] = spans[""].pop(after.name)
            inhabited.add(before.name)
    for before in old.blocks:
        if before.name not in inhabited:
            continue
        sources = spans[before.name]
        entry = KeptClass(before.name, shares=before.shares, classes=before.classes)
        source = next(iter(sources), "")
        if len(sources) == 1 and heirs[source] == 1:
            if before.name != source or _has_other_classes(before, fresh[source]):
                yield replace(entry, instead_of=source)
        else:
            registers = {name: spans_text(runs) for name, runs in sources.items()}
            titles = (*before.parents, before.label)
            is_retitled = any((*fresh[s].parents, fresh[s].label) != titles for s in sources)
            yield replace(entry, titles=titles if is_retitled else (), registers=registers)
