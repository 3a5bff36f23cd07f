"""Writes docs/codes.md from the lists of codes. `make regen` runs it."""

from specmill.codes import PACKAGE_CODES, SPECMILL_CODES, read_groups
from tests.support.shared import ROOT

PAGE = ROOT / "docs/codes.md"
SHIPPED_CODES = ROOT / "tests/support/meterformats_codes.toml"
HEAD = """\
# Diagnostic codes

Every message has a code, such as `address-reversed` in `warning[address-reversed]`. Codes stay the
same between releases, though the wording may change. `specmill explain CODE` prints an entry of
this page, which is made from the code and checked against it.
"""
OF_SPECMILL = """\
## specmill

| Level | Effect |
|---|---|
| note | None. Only `lint` shows all notes |
| warning | The command goes on. `--strict` makes it an error |
| error | Exit status 1, and nothing is written |
| exit 2 | The input or the arguments cannot be used, and nothing is written |
"""
OF_PACKAGES = """\
## Generated packages

These are the values of `Problem.code`. A package's commands exit with status 1 on an error, and
`validate --strict` on a warning too.
"""


def section(group):
    rows = (f"| `{code}` | {each.level} | {each.text} |\n" for code, each in group.codes.items())
    table = f"| Code | Level | Meaning, and what to do |\n|---|---|---|\n{''.join(rows)}"
    return "\n".join(
        filter(None, (f"### {group.title}\n", group.intro and f"{group.intro}\n", table))
    )


def reference():
    of_packages = (*read_groups(PACKAGE_CODES), *read_groups(SHIPPED_CODES))
    of_specmill = map(section, read_groups(SPECMILL_CODES))
    return "\n".join((HEAD, OF_SPECMILL, *of_specmill, OF_PACKAGES, *map(section, of_packages)))


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8", newline="\n")
