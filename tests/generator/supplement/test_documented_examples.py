"""The manual's supplements are extracted, and between them they use every type and every key."""

import re
from functools import cache
from types import SimpleNamespace
from typing import get_args

import msgspec
import pytest

from specmill.documents import read_document
from specmill.extract.folder import open_folder
from specmill.extract.pipeline import extract
from specmill.extract.recipe import Recipe
from specmill.extract.supplement.entries import Entry
from specmill.spec import binary_types, devices, files, model, rules
from specmill.spec.base import Member
from specmill.spec.check import walk
from specmill.spec.findings import Assumption
from tests.support.packages import build_package
from tests.support.shared import ROOT

DOCUMENTS = {
    "supplement.md": "heater.md",
    "names.md": "heater.md",
    "file-structure.md": "transfers.md",
}
SETTINGS = (
    *get_args(model.Type),
    *get_args(rules.Rule),
    *(binary_types.TimePart, binary_types.BitPart, binary_types.Segment, Member),
    *(model.Field, model.NamedType, model.Block, model.Record, Assumption),
    *(devices.Device, devices.Variant, rules.Condition, rules.Term),
    *(files.FileFormat, files.Match, files.Key, files.LengthPrefix, files.Occurs),
)
# One example serves for all the types or rules that have one of these.
SHARED = {"order", "sentinels", *rules.BaseRule.__struct_fields__}
# A supplement cannot set these.
OF_THE_EXTRACTOR = {"source", "doubts", "position", "guessed"}


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def yaml_blocks(text):
    return re.findall(r"^```yaml\n(.*?)^```", text, re.M | re.S)


EXAMPLES = {
    f"{name[:-3].replace('-', '_')}_{number}": (block, document)
    for name, document in DOCUMENTS.items()
    for number, block in enumerate(yaml_blocks(page(name)), 1)
}


@cache
def document_of(name):
    return read_document(ROOT / "examples/supplement" / name, Recipe().selection)


def spec_of(folder, supplement, document=None):
    folder.mkdir()
    (folder / "supplement.yaml").write_text(supplement, encoding="utf-8")
    extraction = extract(open_folder(folder, Recipe()), document and document_of(document))
    assert [d.message for d in extraction.diagnostics if d.severity != "note"] == [], supplement
    return extraction.spec


def value_sections():
    """For each part of types.md: its supplement, and its rows as (type, data, value)."""
    _, registers, text, stored = re.split(r"^## .*", page("types.md"), flags=re.M)
    for name, part in {"registers": registers, "text": text, "stored": stored}.items():
        rows = re.findall(r"^\| `(.*?)` \| `(.*?)` \| `(.*?)` \|", part, re.M)
        types = "".join(block.removeprefix("types:\n") for block in yaml_blocks(part))
        examples, fields = [], ""
        for number, (type_, shown, value) in enumerate(rows):
            data = shown.replace("·", " ").encode() if name == "text" else bytes.fromhex(shown)
            settings = type_[1:-1] if type_.startswith("{") else f"type: '{type_}'"
            fields += f"      v{number}: {{{settings}, size: {len(data)}}}\n"
            examples.append((type_, data, value))
        kind = "binary" if name == "registers" else "fixed"
        head = "device: {variants: {small: S, large: L}}\n" * (name == "registers")
        record = f"records:\n  - name: Examples\n    kind: {kind}\n    fields:\n{fields}"
        yield name, f"{head}types:\n{types}{record}", examples


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    """The spec of each example, with the keys that the reader looked for and those it was given."""
    found = SimpleNamespace(specs={}, of_values={}, allowed=set(), written=set())
    root, allow, contains = tmp_path_factory.mktemp("examples"), Entry.allow, Entry.__contains__

    def noting_allowed(entry, keys, hints=()):
        keys = list(keys)
        found.allowed.update(keys)
        found.written.update(entry.mapping)
        allow(entry, keys, hints)

    def noting_asked(entry, key):
        found.allowed.add(key)
        found.written.update(entry.mapping)
        return contains(entry, key)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Entry, "allow", noting_allowed)
        patch.setattr(Entry, "__contains__", noting_asked)
        for name, (supplement, document) in EXAMPLES.items():
            stands_alone = re.search(r"kind: (delimited|fixed|xml)", supplement)
            found.specs[name] = spec_of(root / name, supplement, None if stands_alone else document)
        for name, supplement, _ in value_sections():
            found.of_values[name] = spec_of(root / name, supplement)
    return found


@pytest.fixture(scope="module")
def package(examples, tmp_path_factory):
    return build_package(tmp_path_factory.mktemp("out"), **examples.specs, **examples.of_values)


def test_each_example_has_an_effect_and_becomes_code_that_loads(examples, package, tmp_path):
    bare = [spec_of(tmp_path / name, "", name) for name in {*DOCUMENTS.values()}]
    for name, spec in examples.specs.items():
        assert spec not in bare, name
        assert all(getattr(getattr(package, name), each.name) for each in spec.containers)


def test_each_value_decodes_as_shown_and_encodes_again(package):
    for name, _, examples in value_sections():
        cls, data = getattr(package, name).Examples, b"".join(data for _, data, _ in examples)
        record = cls.decode(data)
        values = {f"v{number}": getattr(record, f"v{number}") for number in range(len(examples))}
        wrong = [
            (type_, shown, value)
            for (type_, _, shown), value in zip(examples, values.values(), strict=True)
            if shown not in (repr(value), str(value))
        ]
        assert examples
        assert wrong == []
        assert cls.decode(cls(**values).encode()) == record


def settings_in(spec):
    """(class, setting) for each part of the spec, and for each setting that is not the default."""
    for part in walk(spec):
        yield type(part), ""
        for setting in msgspec.structs.fields(part):
            if (value := getattr(part, setting.name)) != setting.default and value != {}:
                yield owner_of(type(part), setting.name), setting.name


def owner_of(cls, setting):
    is_of_both = cls in (model.Block, model.Record) and setting in model.Container.__struct_fields__
    return (
        None
        if setting in SHARED and cls is not model.Field
        else model.Container
        if is_of_both
        else cls
    )


def test_every_type_and_key_has_an_example(examples):
    allowed, specs = examples.allowed, [*examples.specs.values(), *examples.of_values.values()]
    # The keys that the supplement's reader accepts, such as those of `where`.
    assert {"except", "holding", "split", "at"} <= allowed
    settings = {name for cls in SETTINGS for name in cls.__struct_fields__}
    kinds = {rule.__struct_config__.tag for rule in get_args(rules.Rule)}
    assert allowed - examples.written - settings - kinds == set()
    # The settings of the model, each of which must have reached a spec.
    shown = {each for spec in specs for each in settings_in(spec)}
    wanted = {(cls, "") for cls in SETTINGS} | {
        (owner_of(cls, name), name)
        for cls in SETTINGS
        for name in set(cls.__struct_fields__) - OF_THE_EXTRACTOR
    }
    assert wanted - shown == set()
