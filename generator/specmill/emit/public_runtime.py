"""The module `runtime` of a package: the names of `_runtime` that extras may rely on.

A name is loaded when it is first used, and only one that is imported adds files to the package.
"""

import re
from collections.abc import Collection, Iterator
from difflib import get_close_matches

from specmill.diagnostics import Place, unusable
from specmill.emit.imports import Import, imports_of
from specmill.emit.runtime_files import FOLDER
from specmill.runtime import binary

MODULE = "runtime"
# Later releases keep these names. When one moves, change its module here.
_NAMES = {
    "atomic": ["replacing"],
    "binary": binary.__all__,
    "binary.codec": ["BytesLike", "bytes_of"],
    "binary.faults": ["Fault"],
    "binary.parsing": ["from_plain"],
    "binary.records": ["choose_variant"],
    "columns": ["Batch", "Columns"],
    "columns.binary": ["record_columns"],
    "commands": ["Catalog", "CommandError", "Commands"],
    "commands.devices.arguments": [
        "add_connection",
        "add_primary",
        "add_variant",
        "host_and_port",
        "positive_count",
    ],
    "commands.devices.connecting": [
        "connect",
        "load_device",
        "note_assumed_variant",
        "parse_values",
        "reported",
    ],
    "commands.progress": ["progress_bar"],
    "files.periods": ["elapsed", "intervals_between", "shifted"],
    "modbus.framing": ["Framing"],
    "modbus.links": ["CHUNK", "Link", "endpoint", "link_errors"],
    "modbus.messages": ["Reply", "Request", "write_limit"],
    "modbus.settings": ["Options"],
    "modbus.space": ["AddressSpace", "Device", "span_of"],
    "plain": ["members", "to_json", "to_plain"],
    "problems": ["DataError", "DataWarning", "DecodeError", "EncodeError", "Problem"],
    "rows": ["kind_of", "writing_rows"],
    "rows.cells": ["flatten"],
    "rows.parquet": ["load_pyarrow"],
    "text": ["Period"],
    "values": ["MASK", "Secret"],
}
HOMES = {name: module for module, names in _NAMES.items() for name in names}


def offered(files: Collection[str]) -> dict[str, str]:
    """The relative module of each name that a package with these runtime `files` has."""

    def is_there(module: str) -> bool:
        stem = f"{FOLDER}/{module.replace('.', '/')}"
        return f"{stem}.py" in files or f"{stem}/__init__.py" in files

    return {name: f".{FOLDER}.{module}" for name, module in HOMES.items() if is_there(module)}


def resolved_imports(path: str, source: str, shown_as: str, exists: bool) -> Iterator[Import]:
    """A file's imports, and with each from the public module, if it `exists`, the one behind it."""
    for found in imports_of(path, source) if path.endswith((".py", ".pyi")) else ():
        yield found
        if not exists:
            continue
        if found.target == (MODULE,):
            used = re.findall(rf"(?<![\w.]){found.alias}\.(\w+)", source)
            names = [name for name in used if name in HOMES]
        else:
            names = list(found.target[1:2]) if found.target[0] == MODULE else []
        for name in names:
            if name not in HOMES:
                close = get_close_matches(name, HOMES, 1)
                hint = f"did you mean {close[0]}?" if close else "docs/vendoring.md lists its names"
                cause = f"`{MODULE}` has no name {name!r}"
                raise unusable("extras-invalid", cause, shown_as, Place(found.line), hint)
            yield found._replace(target=(FOLDER, *HOMES[name].split("."), name))
