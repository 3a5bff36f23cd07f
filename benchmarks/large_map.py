"""An invented register map of many rows, whose labels differ so that it does not fold."""

import random
from pathlib import Path

_PLANT = ("Boiler", "Chiller", "Feeder", "Inverter", "Pump", "Fan", "Battery", "Turbine", "Mixer")
_SITES = ("North", "South", "East", "West", "Roof", "Yard", "Dock", "Annex", "Cellar", "Tower")
_PLACES = ("inlet", "outlet", "bearing", "winding", "bus", "casing", "supply", "return", "bypass")
_KINDS = ("average", "peak", "lowest", "filtered", "raw", "target", "alarm", "daily", "rated")
# Quantity, type, registers, scale and unit.
_QUANTITIES = (
    ("voltage", "UINT16", 1, "0.1", "V"),
    ("current", "UINT32", 2, "0.001", "A"),
    ("power", "INT32", 2, "1", "W"),
    ("energy", "UINT64", 4, "1", "Wh"),
    ("temperature", "INT16", 1, "0.1", "°C"),
    ("pressure", "FLOAT32", 2, "1", "kPa"),
    ("frequency", "UINT16", 1, "0.01", "Hz"),
    ("run time", "UINT32", 2, "1", "s"),
    ("state", "UINT16", 1, "", ""),
)
_STATES = "0 = Stopped, 1 = Starting, 2 = Running, 3 = {} fault"
_ROWS_A_TABLE = 50


def write_map(path: Path, rows: int) -> None:
    """As Markdown, a table under each heading."""
    chance, address, lines = random.Random(0), 0, ["# Plant controller: Modbus holding registers"]
    values = [(kind, place, each) for kind in _KINDS for place in _PLACES for each in _QUANTITIES]
    titles = [f"{site} {wing} {plant}" for site in _SITES for wing in _SITES for plant in _PLANT]
    for title in chance.sample(titles, rows // _ROWS_A_TABLE):
        lines += ["", f"## {title}", ""]
        lines += [
            "| Address | Name | Type | Scale | Unit | Access | Description |",
            "|---" * 7 + "|",
        ]
        for kind, place, quantity in chance.sample(values, _ROWS_A_TABLE):
            name, type_, words, scale, unit = quantity
            label = f"{kind} {place} {name}".capitalize()
            text = f"{label} of the {title.lower()}" if unit else _STATES.format(place.title())
            access = "R/W" if kind in ("target", "alarm") else "R"
            cells = (str(address), label, type_, scale, unit, access, text)
            lines.append(f"| {' | '.join(cells)} |")
            address += words
        address += 10
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
