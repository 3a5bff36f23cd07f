"""Works out what tells the record types of a file apart."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from specmill.extract.doubts import Cause
from specmill.extract.layouts.field_rows import FieldRow
from specmill.extract.layouts.labels import short_title
from specmill.extract.layouts.ledger import SAMPLE_REMEDY, Ledger
from specmill.extract.layouts.record_types import RecordRows
from specmill.extract.layouts.titles import without_numbering
from specmill.extract.notation.field_remarks import CODE, QUOTES, codes_in, constant_in
from specmill.extract.notation.layout_words import has_digits, mentions, says
from specmill.extract.shares import HALF

_EARLY_FIELDS = 8
_FIRST_FIELDS = 4
_MOST_KEYS = 3
_NO_KEY = Cause(
    "record",
    "no constant tells these record types apart, so only the length of a line can",
    ("give each its `keys` or `length` under `layout.record_types` in the recipe", SAMPLE_REMEDY),
)


@dataclass(frozen=True, slots=True)
class Constant:
    """A field that holds one of `values` in every record of a type."""

    entry: FieldRow
    values: tuple[str, ...]
    names_type: bool

    @property
    def key(self) -> tuple[int, tuple[str, ...]]:
        return self.entry.offset, self.values


def choose_keys(groups: Sequence[RecordRows], is_fixed: bool) -> list[list[Constant]]:
    """For each record as many keys as it takes to tell it from the others, the finest first."""
    constants = [list(_constants(group, is_fixed, len(groups) > 1)) for group in groups]
    uses = Counter(own.key for found in constants for own in found)
    places = Counter(own.entry.offset for found in constants for own in found)
    variety = Counter(offset for offset, _ in uses)

    def telling(own: Constant) -> bool:
        offset = own.entry.offset
        return own.names_type or (places[offset] > 1 and variety[offset] > 1)

    def rank(own: Constant) -> tuple[int, bool, bool]:
        """A field in which every type has a constant is best, then one called the type."""
        offset = own.entry.offset
        is_general = places[offset] * 2 > len(groups) and variety[offset] * 3 > len(groups)
        return -places[offset] * is_general, not own.names_type, uses[own.key] > 1

    keys = [sorted(filter(telling, found), key=rank)[:1] for found in constants]
    for _ in range(_MOST_KEYS - 1):
        for rivals in alike(keys):
            _add_key(rivals, keys, constants)
    return [own[::-1] for own in keys]


def alike(keys: Sequence[Sequence[Constant]]) -> list[list[int]]:
    """The indexes of the records that have the same keys, where there are several."""
    by_keys: dict[object, list[int]] = defaultdict(list)
    for at, own in enumerate(keys):
        by_keys[frozenset(key.key for key in own)].append(at)
    return [rivals for rivals in by_keys.values() if len(rivals) > 1]


def _add_key(
    rivals: Sequence[int], keys: list[list[Constant]], constants: Sequence[Sequence[Constant]]
) -> None:
    """Take the place at which the most of them differ. One with no constant there gets the rest."""
    values: dict[int, set[tuple[str, ...]]] = defaultdict(set)
    holders: Counter[int] = Counter()
    for own in (own for at in rivals for own in constants[at]):
        values[own.entry.offset].add(own.values)
        holders[own.entry.offset] += 1
    named = {own.entry.offset for at in rivals for own in constants[at] if own.names_type}
    # A constant that few of them have, such as a flag, is no key.
    values = {o: own for o, own in values.items() if o in named or holders[o] > HALF * len(rivals)}
    useful = [o for o in values if len(values[o]) > 1 or (o in named and holders[o] < len(rivals))]
    best = max(useful, key=lambda offset: (len(values[offset]), offset in named), default=None)
    for at in rivals:
        keys[at] += [own for own in constants[at] if own.entry.offset == best][:1]


def doubt_alike(
    groups: Sequence[RecordRows], sets: Sequence[Sequence[int]], is_fixed: bool, ledger: Ledger
) -> None:
    """Report the records that nothing tells apart, and doubt those that only their size does."""
    for rivals in sets:
        firsts: dict[int, RecordRows] = {}
        for group in (groups[at] for at in rivals):
            size = max(e.offset + (e.size if is_fixed else 1) for e in group.entries)
            first = firsts.setdefault(size, group)
            if first is not group:
                ledger.report(
                    group.entries[0].row,
                    "records-alike",
                    f"nothing tells {_called(group, groups)} from {_called(first, groups)}",
                    "give `init` a `--sample`, or give their keys under `layout.record_types`",
                )
        # The number of fields in a line is sure, where blanks at its end may have been trimmed.
        if is_fixed or len(firsts) < len(rivals):
            for row in (row for at in rivals for row in groups[at].entries):
                ledger.doubt(row, _NO_KEY)


def _called(group: RecordRows, groups: Sequence[RecordRows]) -> str:
    number = next(at for at, other in enumerate(groups, 1) if other is group)
    return repr(without_numbering(group.label)) if group.label else f"record {number}"


def _constants(group: RecordRows, is_fixed: bool, among_others: bool) -> Iterator[Constant]:
    used: set[str] = set()
    for at, entry in enumerate(group.entries):
        names_type = any(
            mentions("record_type", " ".join(text.split()[:6]))
            for text in (entry.label, short_title(entry), entry["type"])
        ) and not mentions("quantity", entry.label)
        # Be stricter with a file's only record type, since a wrong key would refuse every line.
        if at >= (_EARLY_FIELDS if among_others else _FIRST_FIELDS) and not (
            names_type and among_others
        ):
            continue
        stated = (
            constant_in(entry["value"], cell_is_value=True),
            constant_in(entry["description"], cell_is_value=names_type),
            constant_in(entry["notes"], cell_is_value=names_type),
            constant_in(entry["definition"]),
            constant_in(entry["example"], cell_is_value=True) if names_type and not at else "",
            constant_in(entry["format"]),
            constant_in(entry["label"]) or "".join(_quoted(entry["label"])[:1]),
            "".join(_quoted(entry["type"])[:1]),
            "".join(re.findall(rf"= ?({CODE})\b", entry.remarks)[:1])
            * _is_lone_value(entry, names_type),
            "".join(re.findall(rf"^[^=]* = ?({CODE})$", entry.label)),
        )
        values = [value for value in stated if value and _fills(value, entry, is_fixed)][:1]
        if not values and among_others and (names_type or at == 0):
            values = [code for code in _from_title(group, entry, is_fixed) if code not in used]
        if not values and among_others and names_type:
            values = _only_code(entry)
        if values:
            used.update(values)
            yield Constant(entry, tuple(values), names_type)


def _is_lone_value(entry: FieldRow, names_type: bool) -> bool:
    """As in `Record type for the trailer = 88`."""
    return names_type and entry.remarks.count("=") == 1


def _only_code(entry: FieldRow) -> list[str]:
    """The one word that could fill the field, as in `Record type [AM]`."""
    text = f"{entry.label} {entry.remarks}"
    words = set(re.findall(rf"(?<![\w.])(?:{CODE})(?!\w|\.\w)", text))
    codes = [w for w in words if len(w) == entry.size and (has_digits(w) or w.isupper())]
    codes = [code for code in codes if has_digits(code) or not text.isupper()]
    return codes if len(codes) == 1 else []


def _quoted(text: str) -> list[str]:
    return [value.strip() for value in re.findall(rf"[{QUOTES}]([\w ]{{1,12}})[{QUOTES}]", text)]


def _fills(value: str, entry: FieldRow, is_fixed: bool) -> bool:
    """A fixed field pads letters with blanks, but would pad digits with zeros."""
    if is_fixed and value.isdecimal():
        return len(value) == entry.size
    return not 0 < entry.size < len(value)


def _from_title(group: RecordRows, entry: FieldRow, is_fixed: bool) -> list[str]:
    """The code in a title such as `Record type 01`, or in the `record` column."""
    title = without_numbering(group.title)
    capitals = re.findall(rf"(?<![\w.])(?:{CODE})(?![\w.])", title)
    # A title in capitals is all words that look like codes.
    coded = [w for w in capitals if has_digits(w) or (len(w) < 4 and not says("list_noise", w))]
    words = [group.key, *_quoted(title), *coded]
    listed = codes_in(entry.remarks)
    for word in words:
        exact = len(word) == entry.size or (not is_fixed and word == group.key)
        if word and _fills(word, entry, is_fixed) and (exact or word in _quoted(title)):
            return [word]
    meanings = listed.labels.items() if listed else ()
    return [code for code, meaning in meanings if meaning and meaning.lower() in title.lower()]
