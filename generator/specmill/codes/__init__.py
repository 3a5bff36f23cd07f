"""What each diagnostic code means, for `specmill explain` and docs/codes.md.

`specmill.toml` has the codes of specmill, and `packages.toml` those of generated packages.
A test fails if the source gives a code that has no entry here, or no longer gives one that has.
"""

from pathlib import Path

import msgspec

SPECMILL_CODES = Path(__file__).with_name("specmill.toml")
PACKAGE_CODES = Path(__file__).with_name("packages.toml")


class Meaning(msgspec.Struct, frozen=True, array_like=True):
    """`level` is the severity or exit status. `text` says what is wrong and what to do."""

    level: str
    text: str


class CodeGroup(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    title: str
    codes: dict[str, Meaning]
    intro: str = ""


def read_groups(path: Path) -> list[CodeGroup]:
    return msgspec.toml.decode(path.read_bytes(), type=dict[str, list[CodeGroup]])["group"]
