"""Readings that depend on the meter's settings."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from ..modbus import FrameError, IllegalAddress, Procedure, Procedures, Reading
from ..runtime import DecodeError, Point
from ._factors import factor_of, is_energy, needed_by, unit_of
from .pointers import pointer_of, quantity_name, slots_of
from .power_factors import LABELING, has_quadrant, label_power_factor

__all__ = ["read_customized", "read_scaled"]

_CUSTOMIZED = "CustomizedModbus.data"
_TRIES = 3


def read_scaled(
    procedures: Procedures,
    points: Iterable[Point | str],
    *,
    primary: bool = False,
    lenient: bool = False,
) -> Procedure[list[Reading]]:
    """Like `read_points`, with scaled energy (F64) in Wh, VAh and the like.

    With `primary`, secondary values are multiplied by their CT and PT ratios. The customised
    block gives the values that its pointers name, a pointer has its quantity as a note, and a
    power factor is a LabelledPowerFactor.
    """
    named = procedures.select_all(points)
    others = [point for point in named if point.full_name != _CUSTOMIZED]
    read = partial(procedures.read_points, others, lenient=lenient)
    readings = yield from _with_settings(procedures, others, read, primary, lenient)
    readings = yield from _with_quantities(procedures, readings)
    if len(others) < len(named):
        custom = yield from read_customized(procedures, primary=primary, lenient=lenient)
        readings += [reading for reading in custom if reading.point not in others]
    return readings


def read_customized(
    procedures: Procedures, *, primary: bool = False, lenient: bool = False
) -> Procedure[list[Reading]]:
    """The values of the customised Modbus block, in the order of its pointers, scaled."""
    window = procedures.map.point(_CUSTOMIZED)
    settings: Any = yield from procedures.read_block("CustomizableModbusMapSettings")
    slots = list(slots_of(settings.pointers, 0, 2 * window.words))
    if not slots:
        return []
    points = [slot.point for slot in slots]
    variant = yield from procedures.settle_variant()

    def read() -> Procedure[list[Reading]]:
        data = b""
        limit = 2 * procedures.max_registers
        for slot in slots:
            if slot.span.stop > len(data):
                # A request ends where a value does, so that no value is read in two halves.
                ends = [s.span.stop for s in slots if s.span.stop <= len(data) + limit]
                words = (max(slot.span.stop, *ends, 0) + 1 - len(data)) // 2
                data += yield from procedures.read_registers(window.address + len(data) // 2, words)
        return [_decoded(slot.point, data[slot.span], variant, lenient) for slot in slots]

    readings = yield from _with_settings(procedures, points, read, primary, lenient)
    for index, pointer in enumerate(settings.pointers):
        if pointer.line is not None and not quantity_name(pointer.line, pointer.point):
            sure = len(list(slots_of(settings.pointers[:index], 0, 2 * window.words)))
            note = f"right only if the meter ignores pointer {index + 1}, which the map lacks"
            return readings[:sure] + [replace(reading, note=note) for reading in readings[sure:]]
    return readings


def _decoded(point: Point, data: bytes, variant: str | None, lenient: bool) -> Reading:
    try:
        return Reading(point, point.decode(data, variant=variant))
    except DecodeError as error:
        return _failed(point, error, lenient)


def _with_settings(
    procedures: Procedures,
    points: Sequence[Point],
    read: Callable[[], Procedure[list[Reading]]],
    primary: bool,
    lenient: bool,
) -> Procedure[list[Reading]]:
    """The settings lie far from the values, so they are read before them and after."""
    names = sorted({name for point in points for name in needed_by(point, primary)})

    def read_settings() -> Procedure[dict[str, Reading]]:
        readings = yield from procedures.read_points(names, lenient=lenient)
        return {reading.point.full_name: reading for reading in readings}

    before = yield from read_settings()
    for _ in range(_TRIES):
        readings = yield from read()
        after = yield from read_settings()
        if after == before:
            readings = [_scaled(reading, after, primary, lenient) for reading in readings]
            return (yield from _with_labels(procedures, readings))
        before = after
    raise FrameError(f"the scales or ratios changed during each of {_TRIES} reads")


def _scaled(
    reading: Reading, settings: dict[str, Reading], primary: bool, lenient: bool
) -> Reading:
    def lookup(name: str) -> Any:
        if problem := settings[name].problem:
            raise DecodeError(problem)
        return settings[name].value

    point = reading.point
    if reading.problem:
        return reading
    try:
        factor = factor_of(point, lookup, primary)
    except DecodeError as error:
        return _failed(point, error, lenient)
    if primary and ("ratio" in point.keys or is_energy(point)):  # Other energy is kept as primary.
        reading = replace(reading, primary=True)
    if factor is None or reading.value is None:
        return reading
    return replace(reading, value=float(Fraction(reading.value) * factor), unit=unit_of(point))


def _with_labels(procedures: Procedures, readings: list[Reading]) -> Procedure[list[Reading]]:
    """Firmware without the setting leaves power factors as they are."""
    if not any(has_quadrant(reading.point) for reading in readings):
        return readings
    try:
        labeling = yield from procedures.read(LABELING)
    except IllegalAddress:
        return readings
    return [
        replace(reading, value=label_power_factor(reading.value, labeling))
        if has_quadrant(reading.point) and reading.value is not None
        else reading
        for reading in readings
    ]


def _with_quantities(procedures: Procedures, readings: list[Reading]) -> Procedure[list[Reading]]:
    """Each half of a pointer gets the name of what it points to as its note."""
    values = {reading.point: reading.value for reading in readings}
    pointers = {point: pointer for point in values if (pointer := pointer_of(point))}
    missing = [half for pointer in pointers.values() for half in pointer if half not in values]
    values |= {r.point: r.value for r in (yield from procedures.read_points(missing, lenient=True))}
    notes = {
        point: quantity_name(*map(values.__getitem__, pair)) for point, pair in pointers.items()
    }
    return [replace(r, note=notes[r.point]) if r.point in notes else r for r in readings]


def _failed(point: Point, error: DecodeError, lenient: bool) -> Reading:
    if not lenient:
        raise error
    return Reading(point, None, error.problem)
