"""The codec and Python type of each binary type that has no parts."""

from fractions import Fraction
from typing import assert_never

import msgspec

from specmill.emit.code.expressions import (
    Call,
    Collection,
    Hex,
    Pairs,
    Symbol,
    Union,
    builtin,
    call,
    runtime,
)
from specmill.spec import binary_types as binary
from specmill.spec.rules import OneOf, Range, Rule

INT, FLOAT, STR = builtin("int"), builtin("float"), builtin("str")
_DATETIME = Symbol("datetime", "datetime")
_NUMBERS = Collection("tuple", (INT,))


def lower_scalar(type_: object, size: int, variants: tuple[str, ...]) -> tuple[Call, Union] | None:
    """None if it is not such a type. `size` is that of the field, or 0 for a format alone."""
    if not isinstance(type_, binary.BinaryScalar):
        return None
    sized = (size,) if size else ()
    match type_:
        case binary.Integer():
            return _integer(type_, variants)
        case binary.Float() if type_.size in (2, 4, 8):
            return _plain("Float", type_), optional(type_, FLOAT)
        case binary.Float():
            return None
        case binary.Boolean():
            return _plain("Boolean", type_), (builtin("bool"),)
        case binary.Characters(encoding="bcd"):
            swapped = {"bytes_swapped": True} if type_.bytes_swapped else {}
            return call("Digits", *sized, **swapped), (STR,)
        case binary.Characters():
            return call("Characters", *sized, **settings(type_)), (STR,)
        case binary.Octets():
            return call("Octets", *sized), (builtin("bytes"),)
        case binary.Raw():
            kinds = (INT, _NUMBERS) if not size else (INT,) if size <= 2 else (_NUMBERS,)
            return call("Raw", *sized), kinds
        case binary.Timestamp():
            parts = tuple(
                call("TimePart", part.unit, part.at, **settings(part)) for part in type_.parts
            )
            return call("Timestamp", type_.size, parts, **settings(type_)), (_DATETIME, None)
        case binary.EpochTime():
            return _plain("EpochTime", type_), optional(type_, _DATETIME)
        case binary.IpAddress():
            return call("IpAddress", **settings(type_)), (Symbol("IPv4Address", "ipaddress"),)
        case binary.Lookup():
            return call("Lookup", type_.size, Pairs(type_.table)), (INT,)
        case binary.BitSet():
            return _plain("BitSet", type_), (Collection("frozenset", (INT,)),)
        case binary.Packed():
            return call("Packed", type_.size, type_.width, **settings(type_)), (_NUMBERS,)
        case _:
            assert_never(type_)


def settings(node: msgspec.Struct) -> dict[str, object]:
    """The optional settings that differ from their defaults, which the runtime shares."""
    names, defaults = node.__struct_fields__, node.__struct_defaults__
    found: dict[str, object] = {}
    for name, default in zip(names[len(names) - len(defaults) :], defaults, strict=True):
        value = getattr(node, name)
        if value == default or value == {}:
            continue
        if name == "sentinels":
            found[name] = tuple(map(Hex, value))
        elif isinstance(value, dict):
            found[name] = Pairs(tuple(value.items()))
        else:
            found[name] = Hex(value) if name == "mask" else value
    return found


def optional(type_: object, *kinds: Symbol) -> Union:
    return (*kinds, None) if getattr(type_, "sentinels", ()) else kinds


def _plain(name: str, type_: binary.BinaryType) -> Call:
    return call(name, getattr(type_, "size", 0), **settings(type_))


def _integer(type_: binary.Integer, variants: tuple[str, ...]) -> tuple[Call, Union]:
    if type_.variant_scales and variants:
        scales = {name: type_.variant_scales.get(name, type_.scale) for name in variants}
        type_ = msgspec.structs.replace(type_, scale=scales[variants[0]], variant_scales=scales)
    ratios = (type_.scale, type_.offset, *type_.variant_scales.values())
    whole = not type_.square_root and all(Fraction(ratio).denominator == 1 for ratio in ratios)
    return _plain("Integer", type_), optional(type_, INT if whole else FLOAT)


def checked(code: object, rules: tuple[Rule, ...]) -> object:
    """The codec with those rules that apply to binary values."""
    calls = [_rule(rule) for rule in rules if isinstance(rule, Range | OneOf)]
    return call("Checked", code, *calls) if calls else code


def _rule(rule: Range | OneOf) -> Call:
    options: dict[str, object] = {
        name: value for name in ("expected", "code") if (value := getattr(rule, name))
    }
    if rule.severity != "error":
        options["severity"] = rule.severity
    if rule.when:
        options["when"] = call("When", rule.when.field, **settings(rule.when))
    if isinstance(rule, OneOf):
        return call("OneOf", rule.values, **options)
    return call("Between", _bound(rule.minimum), _bound(rule.maximum), **options)


def _bound(ratio: str | None) -> float | None:
    if ratio is None:
        return None
    number = Fraction(ratio)
    return number.numerator if number.denominator == 1 else float(number)


def concealed(code: object, type_: Union) -> tuple[Call, Union]:
    secret = runtime("Secret", "values")
    return call("hidden", code), tuple(secret if member == STR else member for member in type_)
