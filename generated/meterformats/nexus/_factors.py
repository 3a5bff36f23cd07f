"""What a stored value is multiplied by: its energy scale, and the transformer ratios."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..runtime import Codec, DecodeError, Integer, Point, Problem

# Gives the value of the point with a full name.
Lookup = Callable[[str], Any]

_ENERGY_UNITS = {"wh": "Wh", "vah": "VAh", "varh": "VARh", "qh": "Qh", "i2t": "I²t", "v2t": "V²t"}
_SCALED_PATH = re.compile(
    r"(?:(frozen|prior_month)\.|active\.|current_month\.|interval\.)?"
    r"(?:registers\[\d\]\.|total\.)?(.+)"
)
_ENDED_PERIODS = {"TimeOfUseFrozen": "frozen", "TimeOfUsePriorMonth": "prior_month"}


def unit_of(point: Point) -> str:
    """The unit once the energy scale is applied."""
    if point.format != "F64":
        return point.unit
    return _ENERGY_UNITS.get(re.split(r"[._]", point.name)[-1], "")


def is_energy(point: Point) -> bool:
    return unit_of(point) in _ENERGY_UNITS.values()


def needed_by(point: Point, primary: bool) -> list[str]:
    """The names of the settings that `factor_of` will look up."""
    terms = [name for pair in _ratios_of(point) for name in pair] if primary else []
    return [*terms, *filter(None, [_scale_of(point)])]


def factor_of(point: Point, lookup: Lookup, primary: bool) -> Fraction | None:
    """None for a value that no setting changes. Raises DecodeError."""
    if not needed_by(point, primary):
        return None
    factor = Fraction(1)
    if name := _scale_of(point):
        scale = lookup(name)
        factor = Fraction(10) ** (scale.exponent - scale.decimals)
    for terms in _ratios_of(point) if primary else ():
        factor *= _quotient(terms, lookup)
    return factor


def channel_ratio(channel: str, lookup: Lookup) -> Fraction:
    """Of a waveform channel such as `v_an`. The auxiliary current is the measured neutral."""
    usual = "phase_voltage" if channel.startswith("v") else "phase_current"
    ratio = {"v_aux": "auxiliary_voltage", "i_aux": "neutral_current"}.get(channel, usual)
    return _quotient(_terms(f"RatioSettings.{ratio}."), lookup)


def multiplied(codec: Codec[Any], variant: str | None, factor: Fraction | None) -> Codec[Any]:
    """The codec of one variant, with its values multiplied."""
    codec = codec.for_variant(variant) if variant else codec
    if factor is None:
        return codec
    assert isinstance(codec, Integer)
    return codec.changed(variant_scales={}).times(factor)


def _scale_of(point: Point) -> str:
    path = _SCALED_PATH.fullmatch(point.name)
    if point.format != "F64" or not path:
        return ""
    period, name = path.groups()
    return f"ScaledEnergy.{period}_scales.{name}" if period else f"EnergyScaleSettings.{name}"


def _ratios_of(point: Point) -> list[tuple[str, str]]:
    ratio = point.keys.get("ratio")
    if ratio != "power":
        return [_terms(f"RatioSettings.{ratio}.")] if ratio else []
    for start, period in _ENDED_PERIODS.items():
        if point.block.startswith(start):
            return [_terms(f"TimeOfUsePeriods.{period}.{kind}_") for kind in ("pt", "ct")]
    return [_terms(f"RatioSettings.phase_{kind}.") for kind in ("voltage", "current")]


def _terms(prefix: str) -> tuple[str, str]:
    return f"{prefix}numerator", f"{prefix}denominator"


def _quotient(terms: tuple[str, str], lookup: Lookup) -> Fraction:
    numerator, denominator = values = [Fraction(str(lookup(name))) for name in terms]
    for name, value in zip(terms, values, strict=True):
        if not value:
            raise DecodeError(Problem("bad-scale", name, "0", "a transformer rating above 0"))
    return numerator / denominator
