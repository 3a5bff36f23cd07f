"""Reads the YAML that users write into typed structs, and names the line of any fault.

Every scalar is read as text and converted by the struct's types, so that codes such as
`on`, `NO`, `01` and `1e3` stay as written.
"""

import difflib
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, ScalarNode

from specmill.diagnostics import InputError, Place, unusable
from specmill.spec.storage import version_refusal

T = TypeVar("T")
Steps = tuple[str | int, ...]

MAX_BYTES = 16 * 1024 * 1024
# Aliases can make a small file unfold without end.
MAX_NODES = 500_000
MAX_DEPTH = 40
# Any other file is a recipe, which `--recipe` takes under any name.
_CODES = {"errata": "errata-invalid", "supplement": "supplement-invalid", "names": "names-invalid"}
_PLAIN_TAGS = "tag:yaml.org,2002:"
_LINE_START = re.compile(r"^[ \xa0]*(?:-[ \xa0]+)*(?:[\w.]+:[ \xa0]+)?", re.M)


@dataclass(slots=True)
class YamlFile:
    """Lists, dicts and text, with the line that each path starts on."""

    path: Path
    data: Any = None
    lines: dict[Steps, int] = field(default_factory=dict)

    def place(self, at: Steps) -> Place:
        while at and at not in self.lines:
            at = at[:-1]
        return Place(self.lines.get(at, 1))

    def fault(self, at: Steps, message: str, *notes: str) -> InputError:
        if "\xa0" in message:
            notes += ("it holds a no-break space (U+00A0); type a plain space in its place",)
        code = _CODES.get(self.path.stem, "recipe-invalid")
        return unusable(code, message, self.path, self.place(at), *notes)

    def require_version(self, found: object, known: int, at: Steps = ("format_version",)) -> None:
        if found is not None and found != str(known):
            raise self.fault(at, version_refusal(found, known))

    def convert(self, data: Any, model: type[T], at: Steps = ()) -> T:
        """Convert `data`, which stands at path `at` of this file."""
        try:
            return msgspec.convert(data, model, strict=False)
        except msgspec.ValidationError as error:
            message, _, where = str(error).partition(" - at `")
            steps = (*at, *_locate(data, model, where, str(error)))
            raise self._explain(steps, message, model) from None

    def _explain(self, at: Steps, message: str, model: type[Any]) -> InputError:
        if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", message, re.S):
            near = difflib.get_close_matches(unknown[1], _setting_names(model), 1)
            hints = [f"did you mean `{name}`?" for name in near]
            return self.fault((*at, unknown[1]), f"there is no setting `{unknown[1]}`", *hints)
        for theirs, ours in (("`object", "`mapping"), ("`array", "`list"), ("`str", "`text")):
            message = message.replace(theirs, ours)
        message = message.replace("Object missing required field", "missing setting")
        message = message.replace("Invalid enum value", "unknown value").replace(" | null", "")
        setting = ".".join(step for step in at if isinstance(step, str))
        return self.fault(at, f"{setting}: " * bool(setting) + message[0].lower() + message[1:])


def read_yaml(path: Path) -> YamlFile:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise unusable("file-too-large", f"it is over {MAX_BYTES >> 20} MiB", path)
        content = path.read_bytes()
    except OSError as error:
        raise unusable("file-unreadable", f"cannot read: {error.strerror}", path) from error
    return parse_yaml(decode_text(content, path), path)


def decode_text(content: bytes, path: Path) -> str:
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        place = Place(content.count(b"\n", 0, error.start) + 1)
        raise unusable("file-encoding", "it is not UTF-8; save it so", path, place) from None


def with_plain_spaces(text: str) -> str:
    """Lines pasted from a web page have no-break spaces, which YAML takes for letters."""
    return _LINE_START.sub(lambda found: found[0].replace("\xa0", " "), text)


def parse_yaml(text: str, path: Path) -> YamlFile:
    result = YamlFile(path)
    try:
        root = YAML(typ="safe", pure=True).compose(with_plain_spaces(text))
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        cause = ": ".join(filter(None, (error.context, error.problem)))
        raise unusable("yaml-syntax", cause, path, Place(mark.line + 1)) from None
    except (YAMLError, RecursionError) as error:
        raise unusable("yaml-syntax", str(error).splitlines()[0], path) from None
    result.data = None if root is None else _plain(root, (), result)
    return result


def _plain(node: Any, at: Steps, file: YamlFile) -> Any:
    file.lines.setdefault(at, node.start_mark.line + 1)
    if len(file.lines) > MAX_NODES or len(at) > MAX_DEPTH:
        raise file.fault(at, "its aliases unfold too far")
    if not re.fullmatch(rf"{re.escape(_PLAIN_TAGS)}\w+", str(node.tag)):
        raise file.fault(at, f"the tag {node.tag} is not allowed")
    if isinstance(node, ScalarNode):
        return node.value if node.value or node.style else None
    if not isinstance(node, MappingNode):
        return [_plain(item, (*at, index), file) for index, item in enumerate(node.value)]
    mapping: dict[str, Any] = {}
    for key, value in node.value:
        if not isinstance(key, ScalarNode):
            raise file.fault(at, "a key must be plain text")
        file.lines[(*at, key.value)] = key.start_mark.line + 1
        if key.value in mapping:
            raise file.fault((*at, key.value), f"`{key.value}` is given twice")
        mapping[key.value] = _plain(value, (*at, key.value), file)
    merged = mapping.pop("<<") if isinstance(mapping.get("<<"), dict) else {}
    return {key: value for key, value in (merged | mapping).items() if value is not None}


def _locate(data: Any, model: type[Any], where: str, message: str) -> Steps:
    """Turn msgspec's `$.a[0][...]` into steps. It hides keys, so each is tried alone."""
    steps: list[str | int] = []
    node = data
    for name, index in re.findall(r"\.(\w+)|\[(\d+|\.\.\.)\]", where):
        step: str | int | None = name or (None if index == "..." else int(index))
        if step is None:
            alone = ((key, _replaced(data, steps, {key: item})) for key, item in node.items())
            step = next((key for key, trial in alone if _failure(trial, model) == message), None)
        if step is None:
            break
        steps.append(step)
        node = node[step]
    return tuple(steps)


def _replaced(data: Any, steps: list[str | int], value: Any) -> Any:
    if not steps:
        return value
    copy = data.copy()
    copy[steps[0]] = _replaced(data[steps[0]], steps[1:], value)
    return copy


def _failure(data: Any, model: type[Any]) -> str:
    try:
        msgspec.convert(data, model, strict=False)
    except msgspec.ValidationError as error:
        return str(error)
    return ""


def _setting_names(model: type[Any]) -> list[str]:
    definitions = msgspec.json.schema(model).get("$defs", {}).values()
    return sorted({name for entry in definitions for name in entry.get("properties", ())})


def quoted(text: str) -> str:
    """`text` as a double-quoted YAML scalar on one line."""
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    escaped = escaped.replace("\r", "\\r").replace("\t", "\\t")
    return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in escaped) + '"'


def flow(value: object) -> str:
    """Lists, dicts and scalars as YAML on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_key(str(k))}: {flow(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(flow(item) for item in value) + "]"
    if isinstance(value, bool | int):
        return str(value).lower()
    return quoted(str(value))


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z_][\w.]*", key, re.ASCII) else quoted(key)
