"""What a document says only in prose."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from specmill.documents.model import Document, Table
from specmill.extract.links import with_links
from specmill.extract.naming import name_spec
from specmill.extract.recipe import Recipe
from specmill.extract.register_options import RegisterOptions
from specmill.extract.supplement.containers import apply_container_entry, as_type, is_set
from specmill.extract.supplement.entries import Entry, did_you_mean
from specmill.extract.supplement.fields import apply_field_entry, leave_misfits_raw
from specmill.extract.supplement.placing import read_struct
from specmill.extract.supplement.rules import read_rules
from specmill.extract.supplement.types import Types, UndefinedTypeError
from specmill.extract.yaml_files import YamlFile, read_yaml
from specmill.spec.devices import Device, Variant
from specmill.spec.files import FileFormat, line_end_of
from specmill.spec.findings import Assumption, Finding
from specmill.spec.model import Block, NamedType, Record, Spec

SUPPLEMENT_VERSION = 1
_SECTIONS = (
    *("format_version", "title", "description", "device", "file", "assumptions"),
    *("types", "blocks", "records", "fields"),
)


@dataclass(frozen=True, slots=True)
class Supplement:
    root: Entry


def load_supplement(path: Path) -> Supplement:
    """An absent file gives an empty supplement."""
    file = read_yaml(path) if path.exists() else YamlFile(path)
    root = Entry(file, (), file.data)
    file.require_version(root["format_version"].data, SUPPLEMENT_VERSION)
    root.allow(_SECTIONS)
    _refuse_blank_keys(file)
    return Supplement(root)


def _refuse_blank_keys(file: YamlFile) -> None:
    """A code or a field with nothing after its colon would vanish unnoticed."""
    for at in file.lines:
        if len(at) > 2 and at[-2] in ("members", "fields", "layout", "split", "parts"):
            parent = file.data
            with suppress(LookupError, TypeError):
                for step in at[:-1]:
                    parent = parent[step]
                if isinstance(parent, dict) and at[-1] != "<<" and at[-1] not in parent:
                    raise file.fault(at, f"`{at[-1]}` has no value; write `{{}}` for none")


def declared_types(supplement: Supplement) -> dict[str, NamedType]:
    """The types that stand without the document's own."""
    types = Types(supplement.root["types"], {}, read_struct)
    for name in supplement.root["types"].mapping:
        with suppress(UndefinedTypeError):
            types.define(name)
    return types.known


def finish_spec(
    spec: Spec, supplement: Supplement, recipe: Recipe, document: Document | None
) -> Spec:
    """Apply the supplement, fold repeats, and give everything its final name."""
    spec = _with_entries(spec, supplement.root, document.tables if document else [])
    spec = _with_headings(spec, supplement.root)
    # A recipe that sets `max_gap` means the blocks to be cut there.
    gathers = recipe.naming.gather and recipe.registers.max_gap == RegisterOptions().max_gap
    return with_links(spec, name_spec(spec, replace(recipe.naming, gather=gathers)))


def _with_entries(spec: Spec, root: Entry, tables: list[Table]) -> Spec:
    nested = [entry.text("name") for entry in root["records"].elements() if is_set(entry, "nested")]
    placeholders = {name: as_type(Record(name=name, kind="xml")) for name in nested}
    types = Types(root["types"], spec.types | placeholders, read_struct, tables)
    findings = list(_define_all(root["types"], types))
    containers = list(spec.containers)
    for key, kind in (("blocks", Block), ("records", Record)):
        for entry in root[key].elements():
            findings.extend(apply_container_entry(entry, kind, containers, types))
    for entry in root["fields"].elements():
        findings.extend(apply_field_entry(entry, containers, types))
    findings.extend(leave_misfits_raw(containers, types))
    records = [record for record in containers if isinstance(record, Record)]
    return replace(
        spec,
        types=types.known | {str(r.name): as_type(r) for r in records if r.name in nested},
        blocks=tuple(block for block in containers if isinstance(block, Block)),
        records=tuple(record for record in records if record.name not in nested),
        findings=(*spec.findings, *dict.fromkeys(types.code_tables.findings), *findings),
    )


def _define_all(declared: Entry, types: Types) -> Iterator[Finding]:
    for name, entry in declared.items():
        if name in types.known or "type" in entry.short_for("type"):
            types.define(name)
        else:
            message = f"the document has no type `{name}`, and the entry gives no `type`"
            yield entry.finding("supplement-unmatched", message, *did_you_mean(name, types.known))


def _with_headings(spec: Spec, root: Entry) -> Spec:
    """Apply the sections that speak of the spec as a whole."""
    assumptions = (e.short_for("text").to(Assumption) for e in root["assumptions"].elements())
    device, file = spec.device, spec.file
    if "device" in root or (spec.blocks and not device):
        device = _device(root["device"], device or Device())
    if "file" in root or (spec.records and not device and not file):
        file = _file(root["file"], file or FileFormat())
    return replace(
        spec,
        title=root.text("title") or spec.title,
        description=root.text("description") or spec.description,
        device=device,
        file=file,
        assumptions=(*spec.assumptions, *assumptions),
    )


def _device(entry: Entry, device: Device) -> Device:
    variants = tuple(Variant(name, label.to(str)) for name, label in entry["variants"].items())
    return entry.without(["variants"]).amending(device, variants=variants or device.variants)


def _file(entry: Entry, file: FileFormat) -> FileFormat:
    rules = {"rules": read_rules(entry["rules"], entry.text("section"))} if "rules" in entry else {}
    file = entry.without(("rules", "section")).amending(file, **rules)
    return replace(file, line_end=line_end_of(file.line_end))
