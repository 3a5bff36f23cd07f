"""Lays a recipe's settings for the file, its record types and their fields over a draft."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import msgspec
from msgspec.structs import replace

from specmill.diagnostics import unusable
from specmill.extract.layout_options import (
    FILE_SETTINGS,
    FieldSettings,
    Keys,
    LayoutOptions,
    OtherRecord,
    RecordSettings,
)
from specmill.extract.layouts.linked_fields import further_fields
from specmill.extract.layouts.references import (
    field_references,
    plain,
    record_references,
    unmatched,
)
from specmill.extract.notation.date_masks import find_mask
from specmill.extract.yaml_files import flow
from specmill.spec.base import Reserved
from specmill.spec.files import Key, Match
from specmill.spec.findings import Decision, Doubt, Finding, Reason
from specmill.spec.model import Array, Field, Record, Spec, Type
from specmill.spec.rules import Digits, Pattern
from specmill.spec.text_types import Moment, Number, Text


def with_overrides(spec: Spec, options: LayoutOptions) -> Spec:
    assert spec.file
    stated = {key: getattr(options, key) for key in FILE_SETTINGS}
    stated["encoding"] = options.encoding or None
    file = replace(spec.file, **{key: value for key, value in stated.items() if value is not None})
    records = _Records(list(spec.records), record_references(spec.records))
    if options.pad:
        records.pad_numbers(options.pad)
    for of_field in options.fields:
        records.set_fields(of_field)
    for of_record in options.record_types:
        records.set_type(of_record)
    dropped = {records.index(own.record) for own in options.record_types if not own.use}
    kept = tuple(record for at, record in enumerate(records.records) if at not in dropped)
    if not kept:
        raise unusable("recipe-invalid", "`layout.record_types` leaves no record", "recipe")
    if len(kept) == 1 and dropped and not any(own.guess for own in options.record_types):
        kept = (_settled(kept[0]),)
    kept += tuple(_other_record(own, kept[0]) for own in options.other_records)
    doubts = {doubt for record in kept for field in record.fields for doubt in field.doubts}
    still_open = (own for own in spec.decisions if own.doubt in (None, *doubts))
    decisions = (*still_open, *_sampled_decisions(options))
    findings = tuple(f for f in spec.findings if not _is_answered(f, spec.records, kept))
    if options.unexplained:
        remedy = "mend the recipe or add a supplement, then delete `layout.unexplained`"
        message = f"the layout does not account for its sample: {options.unexplained}"
        findings += (Finding("sample-unread", message, notes=(remedy,), unread=True),)
    return replace(spec, file=file, records=kept, decisions=decisions, findings=findings)


def _other_record(other: OtherRecord, like: Record) -> Record:
    _require_pattern(other.pattern)
    size = (other.length or like.size) * (like.kind == "fixed")
    text = Field(name="text", offset=0, size=size, type=Text())
    fields = (text,) if size else (text, further_fields([text]))
    match = Match(pattern=other.pattern)
    return Record(name=other.name, kind=like.kind, size=size, match=match, fields=fields)


def _require_pattern(pattern: str) -> None:
    try:
        re.compile(pattern)
    except re.error as error:
        cause = f"the pattern {pattern!r} is faulty: {error}"
        raise unusable("recipe-invalid", cause, "recipe") from None


def _is_answered(finding: Finding, before: Sequence[Record], after: Sequence[Record]) -> bool:
    """Whether its record is gone, or the recipe has said what the document did not."""
    was, now = (
        [f for record in records for f in record.fields if f.source.row == finding.row]
        for records in (before, after)
    )
    if not was or finding.row is None:
        return False
    if not now:
        return True
    if finding.code == "records-alike":
        matches = [[r.match for r in own if r.source.row == finding.row] for own in (before, after)]
        return matches[0] != matches[1] or "record" not in now[0].doubts
    return finding.code == "type-unknown" and "type" not in now[0].doubts


@dataclass(slots=True)
class _Records:
    records: list[Record]
    references: list[str]

    def index(self, reference: str, setting: str = "record_types") -> int:
        """A record may also be given by the name that its title suggests."""
        for known in (self.references, [record.name for record in self.records]):
            if plain(reference) in (names := [plain(name) for name in known]):
                return names.index(plain(reference))
        raise unmatched(setting, reference, "record's title", self.references)

    def pad_numbers(self, pad: str) -> None:
        def padded(field: Field) -> Field:
            item = field.type.item if isinstance(field.type, Array) else field.type
            is_written = isinstance(item, Number) and item.usage == "display"
            return _with_item(field, replace(item, pad=pad)) if is_written else field

        self.records = [replace(r, fields=tuple(map(padded, r.fields))) for r in self.records]

    def set_fields(self, settings: FieldSettings) -> None:
        chosen = [self.index(settings.record, "fields")] if settings.record else None
        known: list[str] = []
        for at in chosen or range(len(self.records)):
            record = self.records[at]
            references = field_references(record)
            known += references
            fields = tuple(
                with_field_settings(field, settings)
                if plain(own) == plain(settings.field)
                else field
                for field, own in zip(record.fields, references, strict=True)
            )
            self.records[at] = replace(record, fields=fields)
        if plain(settings.field) not in map(plain, known):
            raise unmatched("fields", settings.field, "field's label", known)

    def set_type(self, settings: RecordSettings) -> None:
        at = self.index(settings.record)
        record = self.records[at]
        if settings.tells_apart:
            record = _settled(replace(record, match=self._match(record, settings)))
        elif settings.use and not (settings.name or settings.further_fields):
            record = _settled(record)
        if settings.further_fields and record.kind == "delimited":
            record = replace(record, fields=(*record.fields, further_fields(record.fields)))
        fields = tuple(doubted(f, "record") if settings.guess else f for f in record.fields)
        self.records[at] = replace(record, fields=fields, name=settings.name or record.name)

    def _match(self, record: Record, settings: RecordSettings) -> Match:
        _require_pattern(settings.pattern)
        _require_pattern(settings.section)
        keys = list(_keys(record, settings.keys))
        main = keys.pop(0) if keys else Key("")
        for reference, wanted in settings.under.items():
            above = self.records[self.index(reference)]
            keys += [replace(key, record=above.name) for key in _keys(above, wanted)]
        is_fixed = record.kind == "fixed"
        return Match(
            main.field,
            main.values,
            field_count=0 if is_fixed else settings.length,
            length=settings.length if is_fixed else 0,
            keys=tuple(keys),
            after=tuple(own and self.records[self.index(own)].name for own in settings.after),
            section=settings.section,
            pattern=settings.pattern,
        )


def _keys(record: Record, wanted: Keys) -> Iterator[Key]:
    references = field_references(record)
    names = {plain(own): field.name for own, field in zip(references, record.fields, strict=True)}
    for label, values in wanted.items():
        if plain(label) not in names:
            raise unmatched("record_types", label, f"field of {record.name}", references)
        yield Key(names[plain(label)], values)


def _settled(record: Record) -> Record:
    """With no doubt about which lines are of this type, and with its main key as text."""
    key = record.match.field if record.match else None
    fields = [_without(field, "record") for field in record.fields]
    for at, field in enumerate(fields):
        if field.name == key and not isinstance(field.type, Text):
            fields[at] = with_field_settings(field, FieldSettings(field="", type="text"))
    return replace(record, fields=tuple(fields))


def doubted(field: Field, doubt: Doubt) -> Field:
    if isinstance(field.type, Reserved) or doubt in field.doubts:
        return field
    return replace(field, doubts=(*field.doubts, doubt))


def _without(field: Field, *doubts: Doubt) -> Field:
    return replace(field, doubts=tuple(doubt for doubt in field.doubts if doubt not in doubts))


def _with_item(field: Field, item: Type) -> Field:
    is_array = isinstance(field.type, Array)
    return replace(field, type=replace(field.type, item=item) if is_array else item)


def with_field_settings(field: Field, settings: FieldSettings) -> Field:
    before = field.type.item if isinstance(field.type, Array) else field.type
    item = _retyped(before, settings)
    changes = {"pad": settings.pad, "align": settings.align, "sign": settings.sign}
    if settings.missing:
        # Blank comes first, so that None is still written as blank.
        markers = (*(getattr(item, "sentinels", ()) or ("",)), *settings.missing)
        changes["sentinels"] = tuple(dict.fromkeys(markers))  # type: ignore[assignment]
    for name, value in changes.items():
        if value is not None and name not in item.__struct_fields__:
            key = "missing" if name == "sentinels" else name
            cause = f"`{key}` has no effect on {settings.field!r}; give it a `type` too"
            raise unusable("recipe-invalid", cause, "recipe")
    item = replace(item, **{name: value for name, value in changes.items() if value is not None})
    if settings.type or settings.mask or settings.decimals is not None:
        rules = tuple(rule for rule in field.rules if not isinstance(rule, Digits | Pattern))
        field = _without(replace(field, rules=field.rules if item == before else rules), "type")
    if settings.decimals is not None or settings.type in ("text", "decimal"):
        field = _without(field, "scale")
    return _with_item(doubted(field, "type") if settings.guess else field, item)


def _retyped(before: Type, settings: FieldSettings) -> Type:
    if settings.mask:
        return _moment(before, settings.mask)
    if settings.type == "text":
        return before if isinstance(before, Text) else Text(getattr(before, "align", "left"))
    if settings.type is None and settings.decimals is None:
        return Text() if isinstance(before, Reserved) and settings.align else before
    number = before if isinstance(before, Number) else Number()
    if settings.type == "integer":
        number = replace(number, implied=0, point=False, places=None, exponents="", comma=False)
    elif settings.type == "decimal":
        number = replace(number, point=True, places=None, exponents="ED")
    if settings.decimals is not None:
        number = replace(number, implied=settings.decimals, places=None)
        number = replace(number, point=number.point and settings.type == "decimal")
    return number


def _moment(before: Type, printed: str) -> Moment:
    """`M/D/YYYY` is a mask whose leading zeros may be left out."""
    mask = find_mask(printed, whole=True)
    if mask is None or not mask.complete:
        cause = f"{printed!r} is not a date or time mask like DD.MM.YYYY or hh:mm"
        raise unusable("recipe-invalid", cause, "recipe")
    sentinels = before.sentinels if isinstance(before, Moment) else ()
    return Moment(mask.text, sentinels=sentinels, loose=mask.loose)


def _sampled_decisions(options: LayoutOptions) -> Iterator[Decision]:
    def decision(subject: str, setting: str, chosen: str, why: str) -> Decision:
        reasons = (Reason("sample", chosen, why),)
        return Decision(
            subject=subject, setting=setting, chosen=chosen, basis="sample", reasons=reasons
        )

    for key, why in options.sampled.items():
        if key in options.__struct_fields__:
            chosen = _shown(getattr(options, key))
            yield decision(f"the {key.replace('_', ' ')}", f"layout.{key}", chosen, why)
    entries: Sequence[RecordSettings | FieldSettings] = (*options.record_types, *options.fields)
    for entry in (entry for entry in entries if entry.sample):
        is_field = isinstance(entry, FieldSettings)
        subject = ": ".join(filter(None, (entry.record, getattr(entry, "field", ""))))
        setting = "layout.fields" if is_field else "layout.record_types"
        yield decision(subject, setting, describe(entry), entry.sample)


def describe(entry: RecordSettings | FieldSettings) -> str:
    """What an entry sets, without what it is about."""
    settings = msgspec.to_builtins(entry)
    own = {
        key: value
        for key, value in settings.items()
        if key not in ("record", "field", "guess", "sample")
    }
    return flow(own)[1:-1] or "as the document says"


def _shown(value: object) -> str:
    return flow(msgspec.to_builtins(value))
