"""Reads back the workbook that `export --to xlsx` writes, with any edits made to it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import msgspec
from msgspec.structs import replace

from specmill.diagnostics import unusable
from specmill.documents.model import Document
from specmill.extract.naming.words import Pinned
from specmill.extract.recipe import Recipe
from specmill.extract.rows import Draft, Found, FoundTable, Outcome, SourceRow
from specmill.spec.base import Member, Reserved
from specmill.spec.binary_types import Enumeration, Float, Integer
from specmill.spec.findings import Finding
from specmill.spec.model import Block, Field, NamedType, Record, Spec, Type
from specmill.spec.text_types import CodeList
from specmill.spec.workbook import (
    OPTIONAL_COLUMNS,
    SHEETS,
    TEXT_COLUMNS,
    plain_type,
    scale_of,
    type_cell,
)

_FAULTS = (ValueError, ZeroDivisionError, msgspec.MsgspecError)


def find_rows(document: Document, recipe: Recipe) -> Found:
    found = Found()
    for table in document.tables:
        header, *body = table.rows
        expected = SHEETS.get(header.place.sheet)
        if expected and {*expected} - OPTIONAL_COLUMNS <= {*header.cells}:
            expected = tuple(title for title in expected if title in header.cells)
            columns = {title.lower(): title for title in expected}
            found.tables.append(FoundTable(header.place, columns))
            for row in body:
                cells = {t.lower(): row.cells[header.cells.index(t)] for t in expected}
                number, index = len(found.rows), len(found.tables) - 1
                found.rows.append(SourceRow(number, index, row.place, cells, struck=row.struck))
    if not any(row.cells.get("kind") == "spec" for row in found.rows):
        return Found()
    return found


def build(
    found: Found, recipe: Recipe, types: Mapping[str, NamedType], document: Document
) -> Draft:
    sheets: dict[str, list[SourceRow]] = defaultdict(list)
    outcomes: dict[int, Outcome] = {}
    for row in found.rows:
        outcomes[row.number] = (
            "skipped" if row.struck else "code" if "code" in row.cells else "title"
        )
        if not row.struck:
            sheets[row.place.sheet].append(row)
    spec = _defined(sheets["Definitions"], sheets["Codes"], document.name)
    containers = {container.name: container for container in spec.containers}
    fields: dict[str, list[Field]] = defaultdict(list)
    findings = []
    for row in (*sheets["Registers"], *sheets["Fields"]):
        name = row.cells.get("block") or row.cells.get("record", "")
        try:
            if name not in containers:
                raise ValueError(f"the sheet Definitions has no {name!r}")
            field = _field(spec, containers[name], row)
        except _FAULTS as error:
            outcomes[row.number] = "unresolved"
            findings.append(
                Finding("row-malformed", str(error), row.place, row.cells["name"], unresolved=True)
            )
        else:
            outcomes[row.number] = "reserved" if isinstance(field.type, Reserved) else "field"
            fields[name].append(field)
    blocks = tuple(_filled_block(block, fields[block.name]) for block in spec.blocks)
    records = tuple(_filled_record(record, fields[record.name]) for record in spec.records)
    return Draft(replace(spec, blocks=blocks, records=records, findings=tuple(findings)), outcomes)


@contextmanager
def _reading(row: SourceRow, file: str) -> Iterator[None]:
    try:
        yield
    except _FAULTS as error:
        raise unusable("workbook-invalid", str(error), file, row.place) from error


def _settings(text: str) -> dict[str, Any]:
    return msgspec.json.decode(text or "{}", type=dict[str, Any])


def _defined(definitions: list[SourceRow], codes: list[SourceRow], file: str) -> Spec:
    models = {"block": Block, "record": Record, "type": NamedType}
    parts: dict[str, list[Any]] = defaultdict(list)
    for row in definitions:
        kind, name = row.cells["kind"], row.cells["name"]
        with _reading(row, file):
            settings = _settings(row.cells["definition"])
            if kind == "spec":
                parts[kind].append(msgspec.convert(settings, Spec))
            elif kind in models:
                part = msgspec.convert(
                    settings | {"name": name, "source": row.source}, models[kind]
                )
                parts[kind].append(part if kind == "type" else replace(part, name=Pinned(name)))
            else:
                raise ValueError(f"the kind {kind!r} is none of spec, block, record and type")
    types: dict[str, NamedType] = {entry.name: entry for entry in parts["type"]}
    for row in codes:
        with _reading(row, file):
            entry = types.get(row.cells["code list"])
            if entry is None or not isinstance(entry.type, Enumeration | CodeList):
                raise ValueError(
                    f"the sheet Definitions has no code list {row.cells['code list']!r}"
                )
            code = (
                row.cells["code"] if isinstance(entry.type, CodeList) else int(row.cells["code"], 0)
            )
            aliases = tuple(row.cells.get("aliases", "").split())
            member = Member(row.cells["name"], code, row.cells["label"], row.source, aliases)
            listed = replace(entry.type, members=(*entry.type.members, member))
            types[entry.name] = replace(entry, type=listed)
    if not parts["spec"]:
        raise unusable("workbook-invalid", "the sheet Definitions has no row of kind spec", file)
    spec: Spec = parts["spec"][0]
    return replace(spec, types=types, blocks=tuple(parts["block"]), records=tuple(parts["record"]))


def _field(spec: Spec, container: Block | Record, row: SourceRow) -> Field:
    cells = row.cells
    settings = _settings(cells["details"])
    settings |= {name: cells[name] for name in TEXT_COLUMNS if cells.get(name)}
    if isinstance(container, Block):
        if cells["table"] != container.table:
            raise ValueError(f"{container.name} is in the {container.table} table")
        settings["offset"] = (_whole(cells, "address") - container.address) * 2 + settings.get(
            "offset", 0
        )
        settings.setdefault("size", _whole(cells, "words") * 2)
        if cells["register"] not in ("", str(container.register_of(settings["offset"]))):
            raise ValueError("Address and Register disagree")
    else:
        settings |= {"offset": _whole(cells, "position") - 1, "size": _whole(cells, "length")}
    in_text = isinstance(container, Record) and container.kind != "binary"
    detailed: Type | None = msgspec.convert(settings["type"], Type) if "type" in settings else None
    type_ = _type(spec, detailed, cells, in_text)
    field = msgspec.convert({"name": "", **settings, "type": type_, "source": row.source}, Field)
    return replace(field, name=Pinned(field.name)) if field.name else field


def _whole(cells: Mapping[str, str], role: str) -> int:
    if not cells[role].isdecimal():
        raise ValueError(f"{role.capitalize()} must be a whole number, not {cells[role]!r}")
    return int(cells[role])


def _type(spec: Spec, detailed: Type | None, cells: Mapping[str, str], in_text: bool) -> Type:
    type_ = detailed
    if type_ is None or type_cell(spec, type_) != cells["type"]:
        type_ = plain_type(cells["type"].lower(), in_text)
        if type_ is None:
            raise ValueError(f"the type {cells['type']!r} needs its settings under Details")
        if order := detailed and getattr(spec.resolve(detailed), "order", None):
            type_ = replace(type_, order=order) if isinstance(type_, Integer | Float) else type_
    if "scale" in cells and Fraction(cells["scale"] or 1) != (scale_of(spec, type_) or 1):
        type_ = spec.resolve(type_)
        if not isinstance(type_, Integer | Float):
            raise ValueError(f"the scale of a {cells['type']} cannot be changed here")
        type_ = replace(type_, scale=str(Fraction(cells["scale"] or 1)))
    return type_


def _filled_block(block: Block, fields: list[Field]) -> Block:
    earlier = -min([0, *(field.offset // 2 for field in fields)])
    moved = [replace(field, offset=field.offset + earlier * 2) for field in fields]
    return replace(
        block,
        address=block.address - earlier,
        register=block.register - earlier,
        words=max([block.words + earlier, *((f.offset + f.size + 1) // 2 for f in moved)]),
        fields=tuple(sorted(moved, key=lambda field: field.offset)),
    )


def _filled_record(record: Record, fields: list[Field]) -> Record:
    size = record.size and max([record.size, *(field.offset + field.size for field in fields)])
    return replace(record, size=size, fields=tuple(sorted(fields, key=lambda field: field.offset)))
