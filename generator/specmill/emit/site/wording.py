"""Types, rules and places in words."""

from collections.abc import Iterator, Sequence
from typing import assert_never

from specmill.spec import binary_types as binary
from specmill.spec import rules
from specmill.spec import text_types as text
from specmill.spec.base import Ref, Reserved
from specmill.spec.model import Array, Struct, Type
from specmill.spec.values import short_name

TABLES = {
    "holding": "Holding registers",
    "input": "Input registers",
    "coil": "Coils",
    "discrete": "Discrete inputs",
}
READ_FUNCTIONS = {"coil": "01", "discrete": "02", "holding": "03", "input": "04"}
ACCESS = {"": "", "r": "R", "w": "W", "rw": "R/W"}
_ORDERS = {
    "big": "",
    "little": "low byte first",
    "words-swapped": "low word first",
    "bytes-swapped": "bytes swapped in each word",
}
_SIGNS = {
    "leading": "",
    "none": "no sign",
    "trailing": "sign last",
    "overpunch": "sign punched over the last digit",
    "leading-overpunch": "sign punched over the first digit",
}
_USAGES = {
    "display": "",
    "packed": "packed decimal (COMP-3)",
    "binary": "binary",
    "float": "IEEE 754",
    "ibm-float": "IBM hexadecimal floating point",
}
_PLAIN_NAMES: dict[type, str] = {
    text.Text: "text",
    binary.Characters: "text",
    binary.Boolean: "bool",
    Struct: "group",
    Reserved: "",
}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def between(first: object, last: object) -> str:
    return str(first) if first == last else f"{first}–{last}"


def hexadecimal(address: int) -> str:
    return f"0x{address:04X}"


def shortened(words: str, most: int) -> str:
    return words if len(words) <= most else f"{words[: max(most - 1, 0)].rstrip()}…"


def line_end(characters: str) -> str:
    return " ".join({"\r": "CR", "\n": "LF"}.get(each, repr(each)) for each in characters)


def type_name(type_: Type) -> str:
    return _PLAIN_NAMES[type(type_)] if type(type_) in _PLAIN_NAMES else short_name(type_)


def scale_of(type_: Type) -> str:
    """What turns the stored number into the value, such as `× 0.01`."""
    if isinstance(type_, text.Number) and type_.implied < 0:
        return f"× {10**-type_.implied}"
    if isinstance(type_, text.Number) and type_.implied:
        return counted(type_.implied, "implied decimal")
    if not isinstance(type_, binary.Integer | binary.Float):
        return ""
    factor = "" if type_.scale == "1" else f"× {type_.scale}"
    if isinstance(type_, binary.Float):
        return factor
    if not (type_.bias or type_.square_root or type_.offset != "0"):
        return factor
    raw = f"raw {_added(str(-type_.bias))}".strip()
    terms = (f"({raw})" if type_.bias and factor else raw, factor, _added(type_.offset))
    formula = " ".join(filter(None, terms))
    return f"√({formula})" if type_.square_root else formula


def _added(number: str) -> str:
    return "" if number == "0" else f"− {number[1:]}" if number[0] == "-" else f"+ {number}"


def traits(type_: Type) -> list[str]:
    """What there is to know of a type beyond its name and scale."""
    found = [_ORDERS[getattr(type_, "order", "big")], *_own_traits(type_)]
    if sentinels := getattr(type_, "sentinels", ()):
        digits = 2 * getattr(type_, "size", 0)
        shown = (f"0x{s:0{digits}X}" if isinstance(s, int) else s for s in sentinels if s != "")
        found.append(f"no value: {', '.join(shown)}")
    return list(filter(None, found))


def _own_traits(type_: Type) -> Iterator[str]:
    match type_:
        case binary.Integer():
            yield from (f"× {scale} on {name}" for name, scale in type_.variant_scales.items())
        case binary.Boolean():
            yield f"mask 0x{type_.mask:X}" if type_.mask else ""
            yield "true when zero" if type_.inverted else ""
        case binary.Characters(encoding="bcd"):
            yield "two BCD digits a byte"
            yield "bytes swapped in each word" if type_.bytes_swapped else ""
        case binary.Characters():
            yield "ends at NUL" if type_.terminated else ""
            yield "" if type_.encoding == "latin-1" else type_.encoding.upper()
            yield "bytes swapped in each word" if type_.bytes_swapped else ""
        case binary.Enumeration(otherwise=int(code)):
            yield f"any other code means {code}"
        case binary.Raw():
            yield type_.why or "the meaning is not known"
        case binary.Timestamp(bcd=True):
            yield "BCD"
        case binary.EpochTime():
            step = "seconds" if type_.tick == "1" else f"steps of {type_.tick} s"
            yield f"{step} since {type_.epoch} UTC"
        case binary.BitSet():
            yield "the set of numbers whose bits are 1"
        case binary.Packed():
            yield f"numbers of {counted(type_.width, 'bit')} {_added(str(type_.offset))}".strip()
        case text.Number():
            yield from _number_traits(type_)
        case text.Text():
            yield {"left": "", "right": "right-aligned", "both": "trimmed on both sides"}[
                type_.align
            ]
            yield "zero-filled" if type_.pad == "0" else ""
        case text.Moment():
            yield f"{type_.mask} UTC" if type_.utc else type_.mask
            yield "leading zeros may be left out" if type_.loose else ""
        case text.Duration():
            yield type_.mask
        case text.Flag():
            yield f"{type_.true or 'blank'} is true, {type_.false or 'blank'} is false"
        case Array(count=0):
            yield "any number"
        case Array():
            yield f"up to {type_.count}"
        case (
            binary.Float()
            | binary.Octets()
            | binary.Timestamp()
            | binary.IpAddress()
            | binary.Enumeration()
            | binary.Lookup()
            | binary.BitField()
            | binary.Piecewise()
            | text.CodeList()
            | Struct()
            | Reserved()
            | Ref()
        ):
            pass
        case _:
            assert_never(type_)


def _number_traits(number: text.Number) -> Iterator[str]:
    yield "" if number.places is None else counted(number.places, "decimal")
    yield _USAGES[number.usage]
    yield "low byte first" if number.little_endian else ""
    yield _SIGNS[number.sign] if number.usage == "display" or number.sign == "none" else ""
    yield "+ is written" if number.plus else ""
    yield "zero-filled" if number.pad == "0" else ""
    yield f"hexadecimal after {number.hex_prefix}" if number.hex_prefix else ""
    yield f"exponent after {either(number.exponents)}" if number.exponents else ""


def rule_text(rule: rules.Rule) -> str:
    """Such as `Required when status is A or B`."""
    words = _demand(rule)
    if rule.when:
        words += f" {condition_text(rule.when)}"
    remarks = ("a warning" if rule.severity == "warning" else "", cited(rule.section))
    return f"{words} ({', '.join(filter(None, remarks))})" if any(remarks) else words


def _demand(rule: rules.Rule) -> str:
    if rule.expected and not isinstance(rule, rules.Required | rules.Forbidden):
        return f"Expects {rule.expected}"
    match rule:
        case rules.Required():
            return "Required"
        case rules.Forbidden():
            return "Must be blank"
        case rules.OneOf():
            return f"Must be {either(rule.values) or 'a listed code'}"
        case rules.Range() if rule.minimum is None or rule.maximum is None:
            return f"At least {rule.minimum}" if rule.maximum is None else f"At most {rule.maximum}"
        case rules.Range():
            return f"From {rule.minimum} to {rule.maximum}"
        case rules.Pattern():
            return f"Must match {rule.regex}"
        case rules.Digits() if rule.fraction:
            return f"At most {counted(rule.whole, 'digit')} before the point, {rule.fraction} after"
        case rules.Digits():
            return f"At most {counted(rule.whole, 'digit')}"
        case rules.CountOf():
            names = " and ".join((rule.record, *rule.also))
            return f"The number of {names} records{_where(rule.where)}{_since(rule.since)}"
        case rules.SumOf():
            terms = " ".join(
                f"{'−' if term.subtract else '+'} {term.record}.{term.field}{_where(term.where)}"
                for term in rule.terms
            )
            what = "The last digits of the sum" if rule.wraps else "The sum"
            sign = ", without its sign" if rule.absolute else ""
            return f"{what} of {terms.removeprefix('+ ')}{_since(rule.since)}{sign}"


def condition_text(condition: rules.Condition) -> str:
    values = either([value or "blank" for value in condition.values]) or "given"
    return f"when {condition.field} is {'not ' * condition.negated}{values}"


def _where(condition: rules.Condition | None) -> str:
    return f" {condition_text(condition)}" if condition else ""


def _since(record: str) -> str:
    return f", from the last {record} on" if record else ""


def either(options: Sequence[str]) -> str:
    return " or ".join(filter(None, (", ".join(options[:-1]), *options[-1:])))


def cited(section: str) -> str:
    return f"§{section}" if section[:1].isdigit() else section
