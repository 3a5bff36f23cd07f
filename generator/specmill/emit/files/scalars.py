"""The codec, Python type and rules of a single value."""

from collections.abc import Mapping
from typing import assert_never

import msgspec

from specmill.emit.code.expressions import Call, Symbol, Union, builtin, runtime
from specmill.emit.files.spelling import call
from specmill.runtime.text import Moment
from specmill.spec import text_types as text
from specmill.spec.base import Ref, Reserved
from specmill.spec.binary_types import Octets
from specmill.spec.file_types import as_text_type
from specmill.spec.files import Key, Match
from specmill.spec.model import Field, Record, Spec, Type
from specmill.spec.rules import BaseRule, Condition, OneOf, Rule, Term

STR = builtin("str")
_REQUIRED_FIRST = ("values", "regex", "whole", "record", "mask", "field", "terms")
_LINKS = ("when", "alternative", "negative_when", "decimals_from", "date_from")


def lower_scalar(
    spec: Spec, type_: Type, secret: bool, scaled: bool = False
) -> tuple[Call, Union] | None:
    """None if it is not a type of text. A secret stays text, so that it can be masked."""
    resolved = as_text_type(spec.resolve(type_))
    if isinstance(resolved, Octets):
        return call("text.Octets"), (builtin("bytes"),)
    if isinstance(resolved, text.Number) and (scaled or resolved.usage != "display"):
        return _lower_number(resolved, scaled)
    if secret and not isinstance(resolved, text.Text):
        return call("text.Text"), (STR,)
    if not isinstance(resolved, text.TextType):
        return None
    match resolved:
        case text.CodeList():
            enum = Symbol(class_name_of(spec, type_))
            return call("text.Code", enum), (enum, STR)
        case text.Text():
            kind = STR
        case text.Number() if resolved.point or resolved.implied:
            kind = Symbol("Decimal", "decimal")
        case text.Number():
            kind = builtin("int")
        case text.Moment():
            kind = Symbol(Moment(resolved.mask).kind.__name__, "datetime")
        case text.Duration():
            kind = runtime("Period", "text")
        case text.Flag():
            kind = builtin("bool")
        case _:
            assert_never(resolved)
    return _mirrored("text", resolved), (kind,)


def _lower_number(number: text.Number, scaled: bool) -> tuple[Call, Union]:
    if number.usage in ("float", "ibm-float"):
        stated = {
            "ibm": number.usage == "ibm-float",
            "little_endian": number.little_endian,
            "sentinels": tuple(repr(float(sentinel)) for sentinel in number.sentinels if sentinel),
        }
        return call("text.Float", **{k: v for k, v in stated.items() if v}), (builtin("float"),)
    settings = dict(_mirrored("text", number).keywords) | ({"scaled": True} if scaled else {})
    if number.usage != "display":
        kept = ("implied", "sentinels", "scaled", *["little_endian"] * (number.usage == "binary"))
        settings = {name: value for name, value in settings.items() if name in kept}
        settings |= {"sign": "none"} if number.sign == "none" else {}
    is_decimal = scaled or number.implied or "point" in settings
    cls = "Number" if number.usage == "display" else number.usage.title()
    kind = Symbol("Decimal", "decimal") if is_decimal else builtin("int")
    return call(f"text.{cls}", **settings), (kind,)


def lower_links(field: Field, outer: Mapping[str, object]) -> dict[str, object]:
    """The keywords of its Links. A member of a group has the condition of the group too."""
    stated = {name: value for name in _LINKS if (value := getattr(field, name))}
    return {**outer, **{name: _lowered(value) for name, value in stated.items()}}


def lower_match(record: Record, spec: Spec) -> Call | None:
    if (match := record.match) in (None, Match()):
        return None
    assert match
    settings = dict(_mirrored("files.records", match).keywords)
    if match.keys:
        settings["keys"] = tuple(_key(key, record, spec) for key in match.keys)
    main = (match.field, match.values) if match.field else ()
    return call("files.records.Match", *main, **settings)


def _key(key: Key, record: Record, spec: Spec) -> Call:
    """Reserved space has no name at run time, so its place is given."""
    owner = next(other for other in spec.records if other.name == (key.record or record.name))
    field = next(field for field in owner.fields if field.name == key.field)
    settings = {
        "pattern": key.pattern,
        "negated": key.negated,
        "record": key.record,
        "place": isinstance(field.type, Reserved) and (field.offset, field.size),
    }
    stated = {name: value for name, value in settings.items() if value}
    return call("files.records.Key", key.field, key.values, **stated)


def class_name_of(spec: Spec, type_: Type) -> str:
    """That of the last named type which `type_` leads to."""
    assert isinstance(type_, Ref)
    entry = spec.types[type_.name]
    return class_name_of(spec, entry.type) if isinstance(entry.type, Ref) else entry.class_name


def lower_rules(rules: tuple[Rule, ...], type_: Type | None = None) -> list[Call]:
    """A closed code list is a rule too, as is a OneOf that lists no values of its own."""
    lowered = []
    is_listed = isinstance(type_, text.CodeList)
    known = call("files.rules.KnownCode") if is_listed and not getattr(type_, "open", 0) else None
    for rule in rules:
        mirror = _mirrored("files.rules", rule)
        if not isinstance(rule, OneOf) or rule.values:
            lowered.append(mirror)
        elif is_listed:
            known = call("files.rules.KnownCode", **dict(mirror.keywords))
    return [known, *lowered] if known else lowered


def _mirrored(module: str, node: msgspec.Struct) -> Call:
    """The runtime's class of the same name, with the settings that are not at their defaults."""
    name = type(node).__name__
    if isinstance(node, Condition):
        module, name = "text", "When"
    arguments, keywords = [], {}
    for setting in msgspec.structs.fields(node):
        value = getattr(node, setting.name)
        if value in (setting.default, (), None) or (
            setting.name == "section" and isinstance(node, BaseRule)
        ):
            continue
        value = _lowered(value)
        if setting.name in _REQUIRED_FIRST:
            arguments.append(value)
        else:
            keywords[setting.name] = value
    return call(f"{module}.{name}", *arguments, **keywords)


def _lowered(value: object) -> object:
    if isinstance(value, tuple):
        return tuple(map(_lowered, value))
    return _mirrored("files.rules", value) if isinstance(value, Condition | Term) else value
