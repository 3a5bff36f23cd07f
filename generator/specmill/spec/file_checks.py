"""What must hold of a file format, so that its runtime ignores none of its settings."""

import re
from collections.abc import Iterator

from specmill.spec.base import Reserved
from specmill.spec.binary_types import Octets
from specmill.spec.file_types import as_text_type
from specmill.spec.files import FileFormat, Match
from specmill.spec.model import Array, Field, Record, Spec, Struct, Type
from specmill.spec.rules import CountOf, SumOf
from specmill.spec.text_types import CodeList, Moment, Number, Text
from specmill.spec.values import Value, values

_LINKS = ("when", "negative_when", "decimals_from", "date_from", "alternative", "checksum")
_FOR_LINES = (
    *("length_prefix", "terminator", "continuation", "title_lines", "title_end", "titles"),
    *("comments", "sections", "end_marker", "padding", "blocking"),
)
_FOR_DEVICES = ("synonym", "optional", "written_as", "read_effect", "write_group")
_WIDEST_PREFIX = 8
_WIDEST_NUMBER = 64  # bytes; COBOL stops at 16 for a packed number


def file_faults(spec: Spec) -> Iterator[str]:
    in_lines = [r for r in spec.records if spec.file and r.kind != "xml"]
    for container in spec.containers:
        if not any(container is record for record in in_lines):
            for field in container.fields:
                for name in _stated_links(field):
                    yield f"{container.name}: `{name}` on {field.name} needs a file of lines"
    if spec.file:
        yield from (f"file: {fault}" for fault in _format_faults(spec, spec.file))
        checker = _Checker(spec, spec.file)
        for record in in_lines:
            yield from dict.fromkeys(f"{record.name}: {fault}" for fault in checker.faults(record))


def _stated_links(field: Field) -> list[str]:
    totals = ["sum_of" for rule in field.rules if isinstance(rule, SumOf)]
    stored = ["usage"] * (getattr(field.type, "usage", "display") != "display")
    return [name for name in _LINKS if getattr(field, name)] + totals + stored


def _format_faults(spec: Spec, file: FileFormat) -> Iterator[str]:
    kinds = {record.kind for record in spec.records}
    if "xml" in kinds:
        yield from (f"`{name}` means nothing in XML" for name in _FOR_LINES if getattr(file, name))
    for pattern in (file.title_end, *file.comments, *file.sections):
        yield from _pattern_faults(pattern)
    if len(file.padding) > 1 or (file.padding and "delimited" in kinds):
        yield "`padding` is one character, and needs fixed records"
    if file.blocking < 0 or file.title_lines < 0:
        yield "`blocking` and `title_lines` cannot be negative"
    if file.blocking and not file.padding:
        yield "`blocking` needs `padding`"
    prefix = file.length_prefix
    if prefix and not (0 <= prefix.size <= _WIDEST_PREFIX and 0 <= prefix.gap <= _WIDEST_PREFIX):
        yield f"a length prefix and its gap take at most {_WIDEST_PREFIX} bytes each"
    if (
        prefix
        and not prefix.size
        and (prefix.inclusive or prefix.form == "digits" or not prefix.gap)
    ):
        yield "a length prefix of no size has a `gap` and nothing else"
    if prefix and "delimited" in kinds:
        yield "`length_prefix` needs fixed records"


def _pattern_faults(pattern: str) -> Iterator[str]:
    try:
        re.compile(pattern)
    except re.error as error:
        yield f"the pattern {pattern!r} is faulty: {error}"


class _Checker:
    def __init__(self, spec: Spec, file: FileFormat) -> None:
        self._spec = spec
        self._file = file
        self._records = {record.name: record for record in spec.records}
        self._values = {r.name: {v.name: v for v in values(spec, r)} for r in spec.records}

    def faults(self, record: Record) -> Iterator[str]:
        yield from self._match_faults(record, record.match or Match())
        yield from self._repeat_faults(record)
        for value in self._values[record.name].values():
            yield from _storage_faults(record, value)
        for field, prefix in self._all_fields(record.fields, ""):
            for name in (name for name in _FOR_DEVICES if getattr(field, name)):
                yield f"`{name}` on {field.name} means nothing in a file"
            group = self._item_type(field.type)
            if record.kind != "delimited" and isinstance(group, Struct) and _is_in_columns(group):
                yield f"the group in {field.name} needs the size of its fields, as in `struct(12)`"
            yield from self._link_faults(record, field, prefix + field.name)
            yield from self._total_faults(record, field, prefix + field.name)

    def _all_fields(self, fields: tuple[Field, ...], prefix: str) -> Iterator[tuple[Field, str]]:
        for field in fields:
            yield field, prefix
            type_, path = self._spec.resolve(field.type), prefix + field.name
            while isinstance(type_, Array):
                type_, path = self._spec.resolve(type_.item), f"{path}[0]"
            if isinstance(type_, Struct):
                yield from self._all_fields(type_.fields, f"{path}.")

    def _value(self, record: str, name: str, near: str = "") -> Value | None:
        """The value `name` in the nearest group round `near` that has one."""
        known = self._values.get(record, {})
        while near := near.rpartition(".")[0]:
            if f"{near}.{name}" in known:
                name = f"{near}.{name}"
                break
        found = known.get(name)
        return None if found is None or isinstance(found.type, Reserved) else found

    def _missing(self, record: str, name: str = "", near: str = "") -> Iterator[str]:
        if record not in self._records:
            yield f"there is no record {record!r}"
        elif name and not self._value(record, name, near):
            yield f"there is no field {name!r} in {record}"

    def _varying(self, record: Record) -> list[tuple[Field, Array]]:
        typed = ((field, self._spec.resolve(field.type)) for field in record.fields)
        return [(f, type_) for f, type_ in typed if isinstance(type_, Array) and type_.varies]

    def _has_one_place(self, record: Record, offset: int) -> bool:
        return all(offset < f.offset or type_.keeps_room for f, type_ in self._varying(record))

    def _match_faults(self, record: Record, match: Match) -> Iterator[str]:
        for name in filter(None, match.after):
            yield from self._missing(name)
        for pattern in (match.section, match.pattern, *(key.pattern for key in match.keys)):
            yield from _pattern_faults(pattern)
        if match.section and not self._file.sections:
            yield "`section` needs the file's `sections`, which tell the headings"
        if match.length < 0:
            yield "a length cannot be negative"
        for key in match.keys:
            owner = self._records.get(key.record or record.name)
            field = owner and next((f for f in owner.fields if f.name == key.field), None)
            if not owner or not field:
                yield from self._missing(key.record or record.name, key.field or "?")
            elif not (key.values or key.pattern):
                yield f"the key {key.field} needs `values` or a `pattern`"
            elif isinstance(self._spec.resolve(field.type), Array | Struct):
                yield f"the key {key.field} must be a single value"
            elif not self._has_one_place(owner, field.offset):
                yield f"the key {key.field} follows a repeat that varies, so its position varies"

    def _repeat_faults(self, record: Record) -> Iterator[str]:
        varying = self._varying(record)
        for field in record.fields:
            array = self._spec.resolve(field.type)
            if not isinstance(array, Array):
                continue
            if (array.count_record or array.dividend or array.keeps_room) and not array.count_from:
                yield f"{field.name} has a setting that needs `count_from`"
            if array.fills_line and (
                array.count_from or (not field.size and record.kind != "delimited")
            ):
                yield f"{field.name} fills its line, so it needs a size and no `count_from`"
            prefix = self._file.length_prefix
            if array.fills_line and not (self._file.line_end or (prefix and prefix.size)):
                yield f"{field.name} fills its line, so records need a line end or a length prefix"
            if (array.fills_line or array.count_record) and field is not varying[-1][0]:
                yield f"{field.name} has no counter here, so no repeat that varies may follow it"
            if array.count_from:
                yield from self._counter_faults(record, field, array)

    def _counter_faults(self, record: Record, field: Field, array: Array) -> Iterator[str]:
        owner = array.count_record or record.name
        counter = self._value(owner, array.count_from)
        if counter is None:
            yield from self._missing(owner, array.count_from)
        elif array.count_record and not self._has_one_place(self._records[owner], counter.offset):
            yield f"{counter.name} follows a repeat that varies, so it cannot count {field.name}"
        elif not array.count_record and counter.offset >= field.offset:
            yield f"{counter.name} must come before {field.name}, which it counts"

    def _link_faults(self, record: Record, field: Field, path: str) -> Iterator[str]:
        conditions = (
            condition.field for condition in (field.when, field.negative_when) if condition
        )
        for name in filter(None, (*conditions, field.decimals_from, field.date_from)):
            yield from self._missing(record.name, name, path)
        type_ = self._item_type(field.type)
        is_number = isinstance(type_, Number) and not field.secret
        if (field.negative_when or field.decimals_from) and not is_number:
            yield f"{field.name} takes its sign or decimals from a field, so it must be a number"
        if (
            field.decimals_from
            and isinstance(type_, Number)
            and (type_.implied or "float" in type_.usage)
        ):
            yield f"{field.name} has decimals of its own, so it cannot take them from a field"
        day = self._value(record.name, field.date_from, path)
        if day and (_parts_of(type_), _parts_of(day.type)) != ("time", "date"):
            yield f"`date_from` joins a time to a date, which {field.name} and {day.name} are not"
        if field.checksum and (
            "[" in path or isinstance(self._spec.resolve(field.type), Array | Struct)
        ):
            yield f"the checksum {field.name} must be a single value"

    def _item_type(self, type_: Type) -> Type:
        type_ = self._spec.resolve(type_)
        return self._item_type(type_.item) if isinstance(type_, Array) else as_text_type(type_)

    def _total_faults(self, record: Record, field: Field, path: str) -> Iterator[str]:
        for rule in field.rules:
            if not isinstance(rule, CountOf | SumOf):
                continue
            for name in filter(None, (rule.since, *getattr(rule, "also", ()))):
                yield from self._missing(name)
            if rule.when:
                yield f"the total in {field.name} takes `where`, which chooses records, not `when`"
            if isinstance(rule, CountOf) and rule.where:
                yield from self._missing(rule.record, rule.where.field)
            if isinstance(rule, SumOf) and not rule.terms:
                yield f"the sum in {field.name} needs terms"
            for term in rule.terms if isinstance(rule, SumOf) else ():
                yield from self._missing(term.record, term.field or "?")
                yield from self._missing(term.record, term.where.field if term.where else "")
                for value in (self._value(term.record, term.field), self._value(record.name, path)):
                    if value and not isinstance(as_text_type(value.type), Number | Text | CodeList):
                        yield f"{value.name} is no number, so it has no place in a sum"


def _is_in_columns(group: Struct) -> bool:
    fields = group.fields
    is_numbered = [field.offset for field in fields] == list(range(len(fields)))
    return is_numbered and any(field.size > 1 and not field.alternative for field in fields[:-1])


def _storage_faults(record: Record, value: Value) -> Iterator[str]:
    type_ = as_text_type(value.type)
    usage = type_.usage if isinstance(type_, Number) else "display"
    if usage == "display" and not isinstance(type_, Octets):
        if isinstance(type_, Number) and type_.little_endian:
            yield f"{value.field.name} is written in digits, so it has no byte order"
        return
    if record.kind == "delimited" or value.field.secret or not value.size:
        yield f"{value.field.name} holds bytes, so it needs a fixed size and cannot be secret"
    if not isinstance(type_, Number):
        return
    if "float" in usage and (value.size not in (4, 8) or type_.implied):
        yield f"{value.field.name} is a float, so it takes 4 or 8 bytes and no implied decimals"
    if type_.little_endian and usage not in ("binary", "float"):
        yield f"{value.field.name} is {usage}, which has one byte order"
    if value.size > _WIDEST_NUMBER:
        yield f"{value.field.name} takes more than {_WIDEST_NUMBER} bytes"
    if not all(re.fullmatch(r"(-?\d+(\.\d+)?)?", sentinel) for sentinel in type_.sentinels):
        yield f"the sentinels of {value.field.name} must be numbers in decimal"


def _parts_of(type_: Type) -> str:
    if not isinstance(type_, Moment):
        return ""
    return "date" * bool(re.search("YY|MM|DD", type_.mask)) + "time" * ("hh" in type_.mask)
