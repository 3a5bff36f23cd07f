"""Makes the records of a spec from the rows of a copybook."""

from collections.abc import Sequence

from msgspec.structs import replace

from specmill.extract.doubts import Cause
from specmill.extract.layouts.copybook.fields import FieldMaker
from specmill.extract.layouts.copybook.items import CONDITION, Item, nested, place
from specmill.extract.layouts.copybook.pictures import Machine
from specmill.extract.layouts.copybook.record_types import (
    RecordType,
    body_views,
    find_keys,
    record_types,
)
from specmill.extract.layouts.titles import record_name
from specmill.extract.recipe import Recipe
from specmill.extract.rows import Draft, Guess, SourceRow
from specmill.spec.base import Reserved
from specmill.spec.binary_types import Octets
from specmill.spec.files import FileFormat, Match
from specmill.spec.findings import Finding
from specmill.spec.model import FORMAT_VERSION, Record, Spec
from specmill.spec.text_types import Text

_REMEDY = "give `init` a `--sample`, or give their keys under `layout.record_types`"
_NO_KEY = Cause("record", "the copybook does not say what tells its records apart", (_REMEDY,))
_NAMED_KEY = Cause(
    "record",
    "each record is told by the level-88 condition that is named like it",
    ("give `init` a `--sample`, or confirm it under `layout.record_types`",),
)


def copybook_draft(rows: Sequence[SourceRow], recipe: Recipe) -> Draft:
    """The layout before the recipe's settings for the file and its parts are laid over it."""
    return _Drafter(recipe).draft(rows)


class _Drafter:
    def __init__(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self._options = options = recipe.layout
        self._machine = Machine(_is_ebcdic(options.encoding), options.byte_order or "")
        self._findings: list[Finding] = []
        self._draft = Draft(Spec(format_version=FORMAT_VERSION))

    def draft(self, rows: Sequence[SourceRow]) -> Draft:
        draft = self._draft
        draft.outcomes = {row.number: "skipped" for row in rows}
        tops, loose = nested([row for row in rows if not row.struck])
        for item in (item for item in loose if item.level != CONDITION):
            self._note(
                item, "item-left-out", f"{item.name} is of level {item.level}, and takes no room"
            )
        wanted = [text.casefold() for text in self._options.records]
        types = [
            own
            for top in _without_buffers(tops)
            for own in self._types_of(top)
            if not wanted or any(text in own.name.casefold() for text in wanted)
        ]
        if len(types) > 1:
            find_keys(types)
        records = [record for own in types if (record := self._record(own)).fields]
        if len(records) > 1:
            records = self._doubted(records, {own.name for own in types if own.is_guessed})
        stored = (item.storage.type for top in tops for item in top.walk() if item.storage)
        has_bytes = any(
            isinstance(t, Octets) or getattr(t, "usage", "display") != "display" for t in stored
        )
        file = FileFormat(line_end="") if has_bytes else FileFormat()
        draft.spec = replace(
            draft.spec, file=file, records=tuple(records), findings=tuple(self._findings)
        )
        return draft

    def _types_of(self, top: Item) -> list[RecordType]:
        faulty = place(top, self._machine)
        area: list[Item] = []
        if not faulty and self._options.redefines != "fields":
            area = body_views(top, insist=self._options.redefines == "records")
        if area and not self._options.redefines:
            why = f"several groups redefine {area[0].name}, which is most of the record"
            self._draft.guesses.append(Guess("layout.redefines", "records", why))
        for view in (view for view in area if view.storage and not view.is_filler):
            message = f"{view.name} is left out: each group that shares its bytes is a record"
            self._note(view, "view-left-out", message)
        types = record_types(top, area)
        for own in types:
            own.left_out |= self._lost(own, faulty or _varying_view(own))
        return types

    def _lost(self, own: RecordType, faulty: Item | None) -> set[Item]:
        """An item that cannot be laid out costs all that follow it, whose places hang on it."""
        if faulty is None:
            return set()
        first = next((o for o in reversed([*faulty.above()]) if o.clauses.most), faulty)
        items = [item for item in own.record.walk() if item not in own.left_out]
        lost = items[items.index(first) :]
        for each in (own for item in lost for own in (item, *item.conditions)):
            self._draft.outcomes[each.row.number] = "unresolved"
        notes = ("an erratum can set its `type`, `clauses` or `length`",)
        later = f"; the places of {len(lost) - 1} more items depend on it" * (len(lost) > 1)
        message = f"{faulty.name}: {faulty.fault}{later}"
        finding = Finding("copybook-item", message, faulty.row.place, _excerpt(faulty), notes)
        self._findings.append(replace(finding, unresolved=True, rows=len(lost) * (len(lost) > 1)))
        return set(lost)

    def _record(self, own: RecordType) -> Record:
        options, top, draft = self._options, own.record, self._draft
        # Back to back, as on a mainframe, records have one length.
        is_unended = options.line_end == "" or (
            options.line_end is None and self._machine.is_mainframe
        )
        maker = FieldMaker(
            top,
            own.left_out,
            {own.key[0]} if own.key else set(),
            keeps_room=is_unended and not options.length_prefix,
            describes=self._recipe.descriptions,
        )
        fields = maker.fields()
        draft.doubted += maker.doubted
        for item in (item for item in top.walk() if item not in own.left_out):
            draft.outcomes[item.row.number] = "field" if item.storage else "title"
            for condition in item.conditions:
                draft.outcomes[condition.row.number] = "unresolved" if condition.fault else "code"
                if condition.fault:
                    message = f"{condition.name}: {condition.fault}"
                    at = condition.row.place
                    self._findings.append(Finding("copybook-item", message, at, unresolved=True))
        match = None
        if own.key:
            match = Match(maker.names[own.key[0]], own.key[1])
            fields = [replace(f, type=Text()) if f.name == match.field else f for f in fields]
        end = max((field.offset + field.size for field in fields), default=0)
        is_whole = not any(item.fault for item in top.walk())
        return Record(
            name=record_name(own.name) or "Row",
            label=own.name,
            kind="fixed",
            size=max(end, top.room * is_whole),
            match=match,
            source=(own.view or top).row.source,
            fields=tuple(fields),
        )

    def _doubted(self, records: list[Record], guessed: set[str]) -> list[Record]:
        firsts: dict[int, Record] = {}
        keyless = [record for record in records if not record.match]
        for record in keyless:
            if (first := firsts.setdefault(record.size, record)) is not record:
                message = f"nothing tells {record.label!r} from {first.label!r}"
                own = [f for f in record.fields if f.type != Reserved()][-1:]
                row = own[0].source.row if own else record.source.row
                self._findings.append(Finding("records-alike", message, row, notes=(_REMEDY,)))
        doubted = []
        for record in records:
            is_open = not record.match and len(keyless) > 1
            if cause := _NO_KEY if is_open else _NAMED_KEY if record.label in guessed else None:
                valued = [f for f in record.fields if f.type != Reserved()]
                self._draft.doubted += [(cause, f.source.row) for f in valued if f.source.row]
                fields = (
                    f if f.type == Reserved() else replace(f, doubts=(*f.doubts, "record"))
                    for f in record.fields
                )
                record = replace(record, fields=tuple(fields))
            doubted.append(record)
        return doubted

    def _note(self, item: Item, code: str, message: str) -> None:
        self._findings.append(
            Finding(code, message, item.row.place, _excerpt(item), severity="note")
        )


def _without_buffers(tops: list[Item]) -> list[Item]:
    """Beside records with fields, one that is a single picture is where a program reads them to."""
    grouped = [top for top in tops if top.children or top.fault]
    return grouped or tops


def _varying_view(own: RecordType) -> Item | None:
    """A repeat cannot move later fields if its bytes have other views."""
    for item in own.record.walk():
        if item.clauses.depends_on and item not in own.left_out:
            path = {item, *item.above()}
            areas = (area for outer in item.above() for area in outer.areas() if path & set(area))
            if any(len(set(area) - own.left_out) > 1 for area in areas):
                item.fault = "OCCURS DEPENDING ON among the views of a REDEFINES is not supported"
                return item
    return None


def _excerpt(item: Item) -> str:
    cells = item.row.cells
    picture = cells.get("type") and f"PIC {cells['type']}"
    return " ".join(filter(None, (cells.get("level"), item.name, picture, cells.get("clauses"))))


def _is_ebcdic(encoding: str) -> bool:
    try:
        return bool(encoding) and "0".encode(encoding) == b"\xf0"
    except (LookupError, UnicodeError):
        return False  # The spec's check reports the unknown encoding.
