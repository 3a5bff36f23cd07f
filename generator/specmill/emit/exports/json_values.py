"""The JSON Schema of a single value, as the commands of a generated package print it."""

from collections.abc import Mapping
from datetime import date, datetime
from fractions import Fraction
from typing import assert_never
from urllib.parse import quote

from specmill.runtime.text import Moment
from specmill.spec import binary_types as binary
from specmill.spec import text_types as text
from specmill.spec.model import Spec, Type

Schema = dict[str, object]

_DATE = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_TIME = r"[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?"
_PERIOD = "P([0-9]+M)?([0-9]+D)?(T([0-9]+H)?([0-9]+M)?([0-9]+S)?)?"
_INTEGER: Schema = {"type": "integer"}
_NUMBER: Schema = {"type": "number"}
_STRING: Schema = {"type": "string"}


def nullable(schema: Schema) -> Schema:
    if isinstance(kind := schema.get("type"), str):
        return schema | {"type": [kind, "null"]}
    return {"anyOf": [schema, {"type": "null"}]}


def array_of(item: Schema, least: int = 0, most: int = 0) -> Schema:
    limits = {"minItems": least, "maxItems": most}
    return {"type": "array", "items": item} | {key: n for key, n in limits.items() if n}


def object_of(required: Mapping[str, Schema], optional: Mapping[str, Schema]) -> Schema:
    return {
        "type": "object",
        "properties": {**required, **optional},
        "required": list(required),
        "additionalProperties": False,
    }


class ValueSchemas:
    """`definitions` gathers what is referred to by name."""

    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self.definitions: dict[str, Schema] = {}
        self._class_names = {id(entry.type): entry.class_name for entry in spec.types.values()}

    def define(self, name: str, schema: Schema) -> Schema:
        """A reference to the schema, or itself if it has no name of its own."""
        if name and self.definitions.setdefault(name, schema) == schema:
            return {"$ref": f"#/$defs/{quote(name)}"}
        return schema

    def of(self, type_: Type, size: int = 0) -> Schema:
        """That of a value which is present. `size` is that of its field."""
        type_ = self.spec.resolve(type_)
        if isinstance(type_, text.TextType):
            schema = _of_text(type_)
        else:
            schema = self._binary(type_, size) if isinstance(type_, binary.BinaryType) else _STRING
        return self.define(self._class_names.get(id(type_), ""), schema)

    def _binary(self, type_: binary.BinaryType, size: int) -> Schema:
        match type_:
            case binary.Integer():
                ratios = (type_.scale, type_.offset, *type_.variant_scales.values())
                is_whole = all(Fraction(ratio).denominator == 1 for ratio in ratios)
                return _INTEGER if is_whole and not type_.square_root else _NUMBER
            case binary.Float():
                return {"anyOf": [_NUMBER, {"enum": ["nan", "inf", "-inf"]}]}
            case binary.Boolean():
                return {"type": "boolean"}
            case binary.Lookup():
                return _INTEGER
            case binary.Raw():
                return _INTEGER if size <= 2 else array_of(_INTEGER)
            case binary.BitSet() | binary.Packed():
                return array_of(_INTEGER)
            case binary.Octets():
                return _matching("([0-9a-f]{2})*")
            case binary.IpAddress():
                return _STRING | {"format": "ipv4"}
            case binary.Timestamp() | binary.EpochTime():
                return _moment(datetime, utc=isinstance(type_, binary.EpochTime))
            case binary.Enumeration():
                return {"anyOf": [{"enum": [member.name for member in type_.members]}, _INTEGER]}
            case binary.BitField():
                return object_of({p.name: nullable(self.of(p.type)) for p in type_.parts}, {})
            case binary.Piecewise():
                tag = "tag" if type_.tag_name == "value" else type_.tag_name
                return object_of({"value": _NUMBER, tag: _INTEGER}, {})
            case binary.Characters():
                return _STRING
            case _:
                assert_never(type_)


def _of_text(type_: text.TextType) -> Schema:
    match type_:
        case text.Number(usage="float" | "ibm-float"):
            return {"anyOf": [_NUMBER, {"enum": ["nan", "inf", "-inf"]}]}
        case text.Number():
            number = _NUMBER if type_.point or type_.implied else _INTEGER
            return number | {"minimum": 0} if type_.sign == "none" else number
        case text.Moment():
            return _moment(Moment(type_.mask).kind, type_.utc)
        case text.Duration():
            return _matching(_PERIOD) | {"format": "duration"}
        case text.Flag():
            return {"type": "boolean"}
        case text.CodeList():
            known = [{"const": str(m.code), "title": m.label or m.name} for m in type_.members]
            return {"anyOf": [*known, _STRING | {"title": "A code that the list lacks"}]}
        case text.Text():
            return _STRING
        case _:
            assert_never(type_)


def _moment(kind: type, utc: bool) -> Schema:
    """JSON Schema has formats only for times with a zone."""
    if kind is date:
        return _matching(_DATE) | {"format": "date"}
    pattern, name = (f"{_DATE}T{_TIME}", "date-time") if kind is datetime else (_TIME, "time")
    return _matching(rf"{pattern}\+00:00") | {"format": name} if utc else _matching(pattern)


def _matching(pattern: str) -> Schema:
    return _STRING | {"pattern": f"^{pattern}$"}
