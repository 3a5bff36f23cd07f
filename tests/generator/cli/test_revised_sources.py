"""`update` on revisions of the five real documents reports exactly what was revised."""

import json
import re
import shutil
from pathlib import Path

import pytest

from specmill.extract.recipe_files import load_recipe
from tests.support.commands import specmill
from tests.support.manuals import write
from tests.support.shared import ROOT, shared_file

# For each spec: the edits as (pattern, replacement), the changes, and how many errata they fix.
REVISIONS = {
    "nexus": (
        [
            (r"^\| 00233 +\| 48 .*\n", ""),
            (
                r"^\| 08641-08704 .*\n",
                r"\g<0>|08705||||Spare Angle||0.01 degree|F9|R|\n",
            ),
            (r"One second Auxiliary Voltage", "One second Aux Input Voltage"),
            (r"^(\| 00234 +\| 49 .*)0\.01%", r"\g<1>0.1%"),
            (r"03817-03720", "03817-03820"),
        ],
        [
            "breaking removed OneSecond.three_phase_power_factor",
            "decoding scale OneSecond.voltage_imbalance",
            "compatible reworded OneSecond.auxiliary_voltage",
            "compatible added MasterDeviceData.spare_angle",
        ],
        1,
    ),
    "mv90": (
        [
            (r"^<i>CM_SIC<.*\n", ""),
            (r">Contact Phone Number<", ">Telephone of Contact<"),
            (r"^(<i>CM_CHDATE<.*)MMDDYY", r"\1DDMMYY"),
            (r"^(<i>CM_CPAD3.*)371-420(.*)", r"CM_TIER\t371-372\tA/N\tTariff Tier\n\g<1>373-420\2"),
            (r"CM_PFI<", "CM_PF1<"),
        ],
        [
            "breaking removed MasterRecord.customer.sic_code",
            "decoding type MasterRecord.customer.last_change_date",
            "compatible reworded MasterRecord.customer.last_change_date",
            "compatible reworded MasterRecord.customer.contact_phone_number",
            "compatible added MasterRecord.customer.tariff_tier",
        ],
        1,
    ),
    "va_mass_list": (
        [
            (r"^\tLDC Name\t.*\n", ""),
            (r"LDC Rate Subclass Code", "LDC Rate Subgroup Code"),
            (r"^(37 Transmission Obligation\t2\t)14\t9\(11\)\.99", r"\g<1>13\t9(11)V99"),
            (r"^39 Number of Detail.*\n", r"\g<0>40 Batch Label\t3\t5\tX(5)\tO\t\t\n"),
            (r"^12(\tName Last)", r"13\1"),
        ],
        [
            "breaking removed Header.ldc_name",
            "decoding type Detail.transmission_obligation",
            "decoding scale Detail.transmission_obligation",
            "compatible rule Detail.transmission_obligation",
            "decoding added Trailer.batch_label",
            "compatible reworded Detail.ldc_rate_subclass_code",
        ],
        1,
    ),
    "ca_vee": (
        [
            (r"^Meas Type Code - .*\n", r"\g<0>\nFlow Direction - In or out.\n"),
            (r"^Start Read Time - .*\n", ""),
            (r"^Start Read - ", "Opening Read - "),
            (r"^Recorder Meter ID - ", "Data Recorder ID - "),
            (r'^(End Read Date - .*)"CCYYMMDD"', r'\1"MMDDCCYY"'),
        ],
        [
            "breaking removed Meter.start_read_time",
            "decoding added Channel.flow_direction",
            "decoding type Meter.end_read_date",
            "compatible reworded Account.recorder_meter_id",
            "compatible reworded Meter.start_read",
        ],
        0,
    ),
    "rmds332": (
        [
            (r"^Networks Reference Number\nOpt\n", ""),
            (r"^Tariff Configuration Code\nOpt\n", r"\g<0>\nSupply Zone\nOpt\n"),
            (r"^Effective From Date\nReq", "Effective Start Date\nReq"),
            (r"^(Market Participant Business Reference\n)Opt", r"\1Req"),
            (r"\t26 - Factory", "\t27 - Mill"),
            (r"^01 - Day$", "02 - Day"),
        ],
        [
            "breaking code MeterLocation.FACTORY",
            "compatible code MeterLocation.MILL",
            "breaking removed MeterDetails.networks_reference_number",
            "compatible added MeterDetails.supply_zone",
            "compatible rule MeterDetails.market_participant_business_reference",
            "compatible reworded MeterDetails.effective_from_date",
        ],
        1,
    ),
}


def update(name, revise, status):
    folder = Path(shutil.copytree(ROOT / "spec" / name, Path("specs", name)))
    document = load_recipe(folder / "recipe.yaml").document.name
    text = revise(shared_file(f"sources/{document}").read_text(encoding="utf-8"))
    revised = write(f"revised-{document}", "A new preface.\n\n" * 25 + text)
    result = specmill("update", folder, revised, "--format", "json", status=status)
    changes = json.loads(result.stdout)["changes"]
    return sorted("{impact} {kind} {container}.{name}".format(**c) for c in changes), result


# The long Nexus manual is shifted in the test below, which allows no other change either.
@pytest.mark.parametrize("name", [name for name in REVISIONS if name != "nexus"])
def test_shifted_text_is_no_change(name):
    assert update(name, lambda text: text, status=0)[0] == []
    assert not Path("specs", name, "names.yaml").exists()


@pytest.mark.parametrize("name", REVISIONS)
def test_a_revision(name):
    edits, expected, fixed = REVISIONS[name]

    def revise(text):
        for pattern, replacement in edits:
            text, count = re.subn(pattern, replacement, text, count=1, flags=re.MULTILINE)
            assert count, pattern
        return text

    changes, result = update(name, revise, status=1)
    assert changes == sorted(expected)
    assert result.stderr.count("erratum-fixed") == fixed
