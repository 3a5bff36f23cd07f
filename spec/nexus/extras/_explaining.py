"""Columns that say what a log's stored values mean. They follow those of the record."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from ..runtime import DecodeError
from . import LimitSettings, Log
from ._layouts import LogFormat
from .limits import events_by
from .meter_settings import MeterSettings
from .power_factors import LABELING, has_quadrant, label_power_factor
from .snapshots import PointedFormat


class Column(NamedTuple):
    name: str
    type: type
    of: Callable[[Any], object]


def explaining_columns(
    log: Log, form: LogFormat[Any], settings: MeterSettings, primary: bool
) -> Iterator[Column]:
    with suppress(DecodeError):  # Older downloads lack some settings.
        if log == Log.LIMIT_TRIGGER:
            limits = settings.block(LimitSettings)
            yield Column("events", str, lambda r: "; ".join(map(str, events_by(r, limits))))
        if isinstance(form, PointedFormat):
            labeling = settings[LABELING]
            for name in (name for name, point in form.points.items() if has_quadrant(point)):
                for part, kind in (("signed", float), ("sense", str)):
                    yield Column(f"{name}.{part}", kind, partial(_label, name, labeling, part))
    if primary:
        yield Column("primary", bool, lambda record: True)


def _label(name: str, labeling: int, part: str, record: Any) -> object:
    factor = record.values[name]
    return factor and getattr(label_power_factor(factor, labeling), part)
