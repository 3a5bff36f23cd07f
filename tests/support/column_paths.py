"""Compares columns with the objects that the record decoders give, for tests and the fuzzer."""

import dataclasses
import functools
import io
import itertools
from contextlib import nullcontext
from datetime import time
from decimal import Decimal
from ipaddress import IPv4Address
from unittest import mock

import pyarrow

from specmill.runtime import binary as b
from specmill.runtime.binary.codec import Compound
from specmill.runtime.columns.binary import record_columns
from specmill.runtime.columns.files import read_columns
from specmill.runtime.files.format import Options
from specmill.runtime.files.lines import LineFormat
from specmill.runtime.native import available
from specmill.runtime.problems import DecodeError
from specmill.runtime.text import Period
from specmill.runtime.values import MASK
from tests.fuzz.blocks import layout as random_layout
from tests.support.binary_paths import random_bytes
from tests.support.counted_records import random_counted_lines, random_counted_types
from tests.support.text_paths import python_path
from tests.support.text_records import random_line, random_record_type

DAMAGES = (0, 0, 0.02, 0.3)


def portable_kernels():
    from specmill.runtime.native import _columns

    return mock.patch.object(_columns, "Plan", functools.partial(_columns.Plan, vector=False))


def every_path():
    return [nullcontext, portable_kernels, python_path] if available("columns") else [nullcontext]


def rows_of(columns):
    table = pyarrow.table(columns)
    table.validate(full=True)
    return table.to_pylist()


def result_of(read):
    """The rows, or the problem that stopped them."""
    try:
        return [row for batch in read() for row in rows_of(batch)]
    except DecodeError as error:
        return error.problem


def flat(value, name=""):
    """An object's values under the names that their columns should have."""
    if dataclasses.is_dataclass(value) and not isinstance(value, Period):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, dict):
        inner = [flat(item, f"{name}.{key}".lstrip(".")) for key, item in value.items()]
    elif isinstance(value, tuple):
        inner = [flat(item, f"{name}[{index}]") for index, item in enumerate(value)]
    else:
        return {name: value}
    return {key: item for part in inner for key, item in part.items()}


def _binary_cells(codec, value, name=""):
    """The cells that a decoded value should give, unmasked."""
    bare = codec.bare()
    if isinstance(bare, Compound):
        items = [None] * len(bare.fields) if value is None else bare.split(value)
        for index, (field, item) in enumerate(zip(bare.fields, items, strict=True)):
            yield from _binary_cells(field.codec, item, (name + bare.step(index)).lstrip("."))
    elif isinstance(bare, b.BitSet):
        for number in sorted(bare.numbers):
            yield f"{name}[{number}]", None if value is None else number in value
    elif isinstance(bare, b.Packed) and value is None:
        yield from flat((None,) * len(bare.shifts), name).items()
    elif isinstance(bare, b.Piecewise) and value is None:
        yield from flat({"value": None, bare.tag_name: None}, name).items()
    elif isinstance(value, bytes | IPv4Address):
        yield name, value.hex() if isinstance(value, bytes) else str(value)
    else:
        yield from flat(value, name).items()


def _readable_records(rng, layout):
    """Each is the one before with a field changed, if it still decodes."""
    records, record = [], bytearray(layout.size)
    for _ in range(rng.choice([5, 100, 400])):
        _, at, codec = rng.choice(layout.fields)
        before = record[at : at + codec.size]
        faults = len(layout.engine().decode_lenient(record)[1])
        record[at : at + codec.size] = random_bytes(rng, codec.size)
        if (now := len(layout.engine().decode_lenient(record)[1])) > faults:
            record[at : at + codec.size] = before
        elif not now:
            records.append(bytes(record))
    return records


def _comparable(rows):
    return [{name: "nan" if cell != cell else cell for name, cell in row.items()} for row in rows]


def compare_binary_columns(rng):
    """Try one random layout. Returns the number of rows compared."""
    layout = random_layout(rng, 1)
    records = _readable_records(rng, layout)
    if rng.random() < 0.2:
        records.insert(rng.randint(0, len(records)), random_bytes(rng, layout.size))
    expected, problem = [], None
    try:
        expected.extend(dict(_binary_cells(layout, layout.decode(record))) for record in records)
    except DecodeError as error:
        position = f"record {len(expected) + 1}, {error.problem.position}"
        problem = dataclasses.replace(error.problem, position=position)
    for path in every_path():
        with path():
            found = result_of(lambda: record_columns(layout, b"".join(records), show_secrets=True))
        if isinstance(found, list):
            assert problem is None
            assert _comparable(found) == _comparable(expected), layout
        elif found.code != "column":
            assert found == problem, layout
    return len(found) if isinstance(found, list) else 0


def _item_rows(record):
    """A row for each item of a varying repeat, or else one for the record."""
    repeats = [repeat.name for repeat in record._layout.counted]
    names = [node.name for node in record._layout.members if node.name not in repeats]
    own = flat({name: getattr(record, name) for name in names})
    return [own | flat(item, name) for name in repeats for item in getattr(record, name)] or [own]


def expected_rows(record, names, floats, masked):
    def cell(name, value):
        if value is not None and name in masked:
            return MASK
        if isinstance(value, Decimal) and floats:
            return float(value)
        if isinstance(value, time):
            return value.replace(tzinfo=None)
        return str(value) if isinstance(value, Period) else value

    return [{name: cell(name, row.get(name)) for name in names} for row in _item_rows(record)]


def _file_of(rng, lines):
    end = rng.choice([b"\n", b"\r\n"])
    lines = [line if rng.random() < 0.99 else b"" for line in lines]
    return end.join(lines) + rng.choice([end, end, b"", end + b"\x1a"])


def _ranges(rng, size):
    cuts = sorted(rng.randint(0, size) for _ in range(2))
    return list(itertools.pairwise([0, *cuts, size]))


def _are_all_but(rows, records, missing):
    """Whether `rows` are those of the `records`, less so many whose values fit no column."""
    reached = {(0, 0)}
    for own in records:
        kept = {(at + len(own), gone) for at, gone in reached if rows[at : at + len(own)] == own}
        reached = kept | {(at, gone + 1) for at, gone in reached if gone < missing}
    return (len(rows), missing) in reached


def compare_file_columns(rng):
    """Try one random record type and file. Returns the number of rows compared."""
    cls, damage = random_record_type(rng), rng.choice(DAMAGES)
    lines = [random_line(rng, cls, damage) for _ in range(rng.choice([1, 5, 70, 200]))]
    return _compare_file(rng, [cls], _file_of(rng, lines))


def compare_counted_columns(rng):
    """The same for a type with repeats of varying length."""
    types = random_counted_types(rng)
    lines = random_counted_lines(rng, types, rng.choice([1, 5, 20, 70]), rng.choice(DAMAGES))
    return _compare_file(rng, types, _file_of(rng, lines))


def _column_name(layout, leaf):
    repeat, _, rest = leaf.path.partition("[0]")
    return repeat + rest if repeat in (node.name for node in layout.counted) else leaf.path


def _compare_file(rng, types, data):
    cls, layout, format = types[0], types[0]._layout, LineFormat(records=types)
    one_item = layout.leaves({repeat.name: 1 for repeat in layout.counted})
    leaves = {_column_name(layout, leaf): leaf for leaf in one_item}
    names = rng.sample(list(leaves), rng.randint(1, len(leaves)))
    floats, show_secrets = rng.random() < 0.3, rng.random() < 0.5
    masked = [name for name, leaf in leaves.items() if leaf.secret and not show_secrets]
    problems = []
    records = format.read(io.BytesIO(data), Options(), problems.append)
    expected = [expected_rows(r, names, floats, masked) for r in records if type(r) is cls]
    settings = {"record": cls, "columns": names, "show_secrets": show_secrets}
    settings["decimals"] = "float" if floats else "exact"
    has_ranges = not problems and b"\x1a" not in data and rng.random() < 0.5
    ranges = _ranges(rng, len(data)) if has_ranges else [None]
    results = []
    for path in every_path():
        found, faults = [], []
        for byte_range in ranges:
            with path():
                settings |= {"byte_range": byte_range, "on_error": faults.append}
                found += rows_of(read_columns(format, io.BytesIO(data), Options(), **settings))
        assert [fault for fault in faults if fault.code != "column"] == problems, (
            cls._layout,
            data,
        )
        assert _are_all_but(found, expected, len(faults) - len(problems)), (cls._layout, data)
        results.append((found, faults))
    assert all(result == results[0] for result in results), (cls._layout, data)
    return len(found)
