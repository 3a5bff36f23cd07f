"""Values that the user read off the device's display."""

import difflib
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from specmill.diagnostics import InputError, unusable
from specmill.spec import binary_types as binary
from specmill.verify.alternatives import Alternative, alternatives, rescaled
from specmill.verify.dumps import Dump
from specmill.verify.points import Point, number_of, text_of
from specmill.verify.quantities import quantity_of

# A live value moves between the glance at the display and our read.
_DRIFT = 0.02
# A match is worth this much in bits, less if the value has drifted.
_EXACT, _DRIFTED = 16.0, 12.0
# A value that turns up in more places than this says nothing about where its field lies.
_MOST_PLACES = 3
_NUMBER = re.compile(r"([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d{1,2})?) ?([^\d.,]*)")


@dataclass(frozen=True, slots=True)
class Expectation:
    """`number` is in the unit of the point, and as exact as `tolerance`."""

    point: Point
    text: str
    number: float | None
    tolerance: float = 0

    def match(self, point: Point, dump: Dump) -> float:
        """The weight in bits of `point` having the value; 0 if it has not."""
        data, exponent = dump.data(point), dump.exponent(point)
        if data is None or exponent is None:
            return 0
        if isinstance(point.type, binary.Characters):
            return _EXACT * (text_of(point.type, data) == self.text)
        number = number_of(point.type, data, exponent)
        if number is None or self.number is None:
            return 0
        error = abs(number - self.number)
        if error <= self.tolerance + 1e-7 * abs(self.number):
            return _EXACT
        return _DRIFTED * (bool(point.unit) and error <= _DRIFT * abs(self.number))

    def explanations(self, point: Point, dump: Dump) -> list[Alternative]:
        """The other types under which `point` has the value, likeliest first."""
        tried = list(alternatives(point))
        for first in [each for each in tried if each.kind in ("sign", "integer", "float")]:
            tried += (
                replace(
                    second,
                    settings=first.settings | second.settings,
                    cost=first.cost + second.cost,
                    text=f"{first.text} and {second.text}",
                )
                for second in rescaled(first.point)
            )
        fitting = [each for each in tried if self.match(each.point, dump)]
        return sorted(fitting, key=lambda each: each.cost - self.match(each.point, dump))

    def weight(self, point: Point, dump: Dump) -> float:
        """How much it speaks for `point` lying where it does. Zero is found everywhere."""
        if self.number == 0 or dump.data(point) is None:
            return 0
        if bits := self.match(point, dump):
            return bits
        best = self.explanations(point, dump)[:1]
        return self.match(best[0].point, dump) - best[0].cost if best else -_EXACT

    def shifts(self, dump: Dump) -> list[int]:
        """How far from the field's address the value is found."""
        point = self.point
        addresses = [address for table, address in dump.words if table == point.table]
        found = [at for at in addresses if self.match(replace(point, address=at), dump)]
        return [at - point.address for at in found] if len(found) <= _MOST_PLACES else []


def read_expectation(given: str, points: Sequence[Point]) -> Expectation:
    label, equals, text = (part.strip() for part in given.rpartition("="))
    if not (label and equals and text):
        raise _fault(given, 'expected LABEL=VALUE, such as "Battery SOC=70"')
    point = _find(given, label, points)
    if point.is_off_limits or point.access == "w":
        raise _fault(label, "verify does not read this value")
    if isinstance(point.type, binary.Characters):
        return Expectation(point, text, None)
    if isinstance(point.type, binary.Enumeration):
        for member in point.type.members:
            if _letters(text) in (_letters(member.label), _letters(member.name)):
                return Expectation(point, text, int(member.code))
    elif not isinstance(point.type, binary.Integer | binary.Float | binary.Raw):
        raise _fault(given, "only a number, a code or text can be expected")
    found = _NUMBER.fullmatch(text.replace("−", "-"))
    if found is None:
        raise _fault(given, f"{text!r} is not a number; write it like 1234.5")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", found[1]):
        plain, decimal = found[1].replace(",", ""), found[1].replace(",", ".")
        raise _fault(given, f"{found[1]} may mean {plain} or {decimal}; write one of those")
    number = Decimal(found[1].replace(",", "."))
    factor = _conversion(given, found[2].strip(), point)
    last_digit = 10.0 ** int(number.as_tuple().exponent)
    if not math.isfinite(float(number)):
        raise _fault(given, "the number is too large")
    return Expectation(point, text, float(number) * factor, last_digit * factor / 2)


def _conversion(given: str, unit: str, point: Point) -> float:
    if not unit or not point.unit or unit == point.unit:
        return 1
    shown, own = quantity_of(unit, point.label), point.quantity
    if shown is None or own is None or shown.edges != own.edges:
        raise _fault(given, f"the spec has it in {point.unit}, which {unit} does not convert to")
    return shown.factor / own.factor


def _find(given: str, label: str, points: Sequence[Point]) -> Point:
    wanted = _letters(label)
    tests: tuple[Callable[[Point], object], ...] = (
        lambda point: label in (point.name, point.label),
        lambda point: wanted in (_letters(point.label), _letters(point.name.partition(".")[2])),
        lambda point: label.isdecimal() and str(point.register) == label.lstrip("0"),
        lambda point: wanted and wanted in _letters(point.label),
    )
    for matches in tests:
        found = list({(p.table, p.address, p.skip): p for p in points if matches(p)}.values())
        if len(found) == 1:
            return found[0]
        if found:
            names = [f"{p.name}: {p.label}, {p.table} register {p.register}" for p in found[:6]]
            raise _fault(given, f"{len(found)} values have this label; use a name", *names)
    near = difflib.get_close_matches(label, {point.label for point in points}, 3, 0.5)
    raise _fault(given, "no value has this label", *(f"nearest: {text}" for text in near))


def _letters(text: str) -> str:
    return "".join(c for c in text.casefold() if c.isalnum())


def _fault(given: str, cause: str, *notes: str) -> InputError:
    return unusable("expect-invalid", cause, f"--expect {given!r}", None, *notes)
