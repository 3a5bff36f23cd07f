"""The sign and the lead or lag of a power factor, which follow from a setting (7.19)."""

from dataclasses import dataclass
from typing import Literal

from ..runtime import Point
from . import PowerFactor, PowerFactorLabeling

__all__ = ["LabelledPowerFactor", "label_power_factor"]

Sense = Literal["lead", "lag"]

LABELING = "EnergyDirection.power_factor_labeling"
_METHOD_1: dict[int, tuple[int, Sense]] = {
    1: (1, "lag"),
    2: (-1, "lag"),
    3: (-1, "lead"),
    4: (1, "lead"),
}
_METHOD_2: dict[int, tuple[int, Sense]] = {
    1: (1, "lag"),
    2: (-1, "lead"),
    3: (1, "lag"),
    4: (-1, "lead"),
}


@dataclass(frozen=True, slots=True, eq=False)
class LabelledPowerFactor(PowerFactor):
    """As the meter's display shows it. It equals the PowerFactor that it was made from."""

    signed: float
    sense: Sense

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PowerFactor):
            return NotImplemented
        return (self.value, self.quadrant) == (other.value, other.quadrant)

    def __hash__(self) -> int:
        return hash((self.value, self.quadrant))


def label_power_factor(
    factor: PowerFactor, labeling: PowerFactorLabeling | int
) -> LabelledPowerFactor:
    method = _METHOD_2 if labeling == PowerFactorLabeling.METHOD_2 else _METHOD_1
    sign, sense = method[factor.quadrant]
    return LabelledPowerFactor(factor.value, factor.quadrant, sign * factor.value + 0.0, sense)


def has_quadrant(point: Point) -> bool:
    """The total averages are magnitudes over two quadrants each (8.61)."""
    return point.format == "F8" and point.block != "TotalAveragePowerFactor"
