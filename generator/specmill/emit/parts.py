"""The parts of a package that `--only` chooses from."""

from collections.abc import Iterable

# In the order of messages and of the manifest.
PARTS = ("codecs", "client", "columns", "commands", "c")
ALL_PARTS = frozenset(PARTS)
EVERYTHING = "all"


def parse_parts(words: Iterable[str]) -> frozenset[str] | None:
    """Each word may list several parts. None if there are no words. Raises ValueError."""
    names = [name.strip().lower() for word in words for name in word.split(",")]
    for name in names:
        if name not in (*PARTS, EVERYTHING):
            raise ValueError(
                f"there is no part {name!r}; choose from {', '.join(PARTS)} or {EVERYTHING}"
            )
    if not names:
        return None
    return ALL_PARTS if EVERYTHING in names else with_needs(names)


def with_needs(parts: Iterable[str]) -> frozenset[str]:
    """Everything needs the codecs, and the commands of a device need the client."""
    wanted = frozenset(parts)
    return wanted | {"codecs"} | ({"client"} if "commands" in wanted else set())


def in_order(parts: Iterable[str]) -> list[str]:
    return sorted(parts, key=PARTS.index)


def described(parts: frozenset[str]) -> str:
    return "every part" if parts == ALL_PARTS else f"only {', '.join(in_order(parts))}"
