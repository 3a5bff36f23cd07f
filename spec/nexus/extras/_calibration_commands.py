"""What `calibration` does."""

import argparse
from datetime import datetime
from types import ModuleType

from ..runtime import connect, to_json
from . import CalibrationTable, calibration
from ._commanding import (
    backup_path,
    check_writable,
    loaded,
    password_for,
    require_confirm,
    serial_number,
    tell,
)
from .calibration import CalibrationData

_TABLES = {"factory": CalibrationTable.FACTORY, "ctpt": CalibrationTable.CT_AND_PT_COMPENSATION}


def check_calibration(device: ModuleType, arguments: argparse.Namespace) -> int:
    with connect(device, arguments) as client:
        read = (
            calibration.read_calibration(client.procedures, table) for table in _TABLES.values()
        )
        tables = dict(zip(_TABLES, map(client.run, read), strict=True))
    for name, table in tables.items():
        time = table.values["calibrated"]
        print(to_json({"table": name, "calibrated": time, "checksum_is_right": table.is_intact}))
    return int(not all(table.is_intact for table in tables.values()))


def read_calibration(device: ModuleType, arguments: argparse.Namespace) -> int:
    check_writable(arguments.out)
    with connect(device, arguments) as client:
        read = calibration.read_calibration(client.procedures, _TABLES[arguments.table])
        table = client.run(read)
    table.save(arguments.out)
    if not table.is_intact:
        tell(f"error: the checksum of the {arguments.table} table is wrong; it is saved as read")
    return int(not table.is_intact)


def write_calibration(device: ModuleType, arguments: argparse.Namespace) -> int:
    new, edits = loaded(CalibrationData.load, arguments.file)
    if edits:
        new = new.with_values({"calibrated": datetime.now().replace(microsecond=0)} | edits)
    calibration.check_calibration(new)
    name = next(name for name, table in _TABLES.items() if table == new.table)
    with connect(device, arguments) as client:
        old = client.run(calibration.read_calibration(client.procedures, new.table))
        if old.is_intact and old.data[:-2] == new.data[:-2]:
            tell(f"the meter has this {name} table already")
            return 0
        before = old.values
        for key, value in new.values.items():
            if value != before[key]:
                is_gain = key.startswith("gain") and before[key]
                share = f" ({value / before[key] - 1:+.3%})" if is_gain else ""
                print(f"{key}: {to_json(before[key])} -> {to_json(value)}{share}")
        require_confirm(arguments, f"this replaces the {name} table, and so changes every reading")
        password = password_for(client)
        path = backup_path(arguments.backups, serial_number(client), f"calibration-{name}")
        old.save(path)
        tell(f"saved the present table in {path}")
        client.run(
            calibration.write_calibration(client.procedures, new, confirm=True, password=password)
        )
    tell(f"the meter has the new {name} table, read back and checked")
    return 0
