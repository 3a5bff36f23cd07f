"""Files in sections: a line of fixed words opens each, and records with no key follow it."""

import re
from collections.abc import Sequence

from msgspec.structs import replace

from specmill.extract.layouts.record_types import RecordRows
from specmill.spec.files import Match
from specmill.spec.model import Record

_LITERAL = re.compile(r"([A-Z]{2,}(?: [A-Z]{2,})+|-9+)(?: ?\(.*)?")


def literal_of(group: RecordRows) -> str:
    """The text of a record that is nothing else, such as `BUS DATA FOLLOWS` or `-999`."""
    first = group.entries[0]
    match = _LITERAL.fullmatch(first.label)
    return match[1] if match and len(group.entries) == 1 and not first["type"] else ""


def card_names(groups: Sequence[RecordRows], names: Sequence[str]) -> list[str]:
    """All such lines have one title, so they are named after their sections."""
    named, section = [], ""
    for group, name in zip(groups, names, strict=True):
        literal = literal_of(group)
        section = literal.split()[0].title() if literal[:1].isalpha() else section
        end = "Start" if literal[:1].isalpha() else "End"
        named.append(f"{section} {end}" if literal and section else name)
    return named


def section_matches(groups: Sequence[RecordRows], names: Sequence[str]) -> dict[int, Match]:
    """By index, for such lines and for the records between them, in the document's order."""
    literals = [literal_of(group) for group in groups]
    if sum(literal[:1].isalpha() for literal in literals) < 2:
        return {}
    matches = {}
    opener: list[str] = [""]
    for at, literal in enumerate(literals):
        if literal[:1].isalpha():
            # Programs that write such a heading agree on its first word, but seldom on the rest.
            matches[at], opener = Match(pattern=rf"{literal.split()[0]}\b.*"), [names[at]]
        elif literal:
            matches[at] = Match(pattern=rf"{literal}\b.*", after=tuple(opener))
        elif opener == [""]:
            matches[at] = Match(after=("",))
        else:
            opener = [*opener, names[at]]
            matches[at] = Match(after=tuple(opener))
    return matches


def as_card(record: Record, literal: str) -> Record:
    """Its one field is named for what it is, and not for the words that it holds."""
    own = replace(record.fields[0], name="text", size=max(record.size, len(literal)))
    return replace(record, fields=(own,), size=own.size)
