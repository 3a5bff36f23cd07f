"""Narrows register maps to some of their blocks."""

import difflib
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase

from msgspec.structs import replace

from specmill.diagnostics import unusable
from specmill.spec.base import Ref
from specmill.spec.check import walk
from specmill.spec.model import Block, Spec

_SHOWN = 8


def with_blocks(specs: Mapping[str, Spec], patterns: Sequence[str]) -> dict[str, Spec]:
    """Keep the blocks that `Name` or `spec.Name` patterns match. A spec with none stays whole."""

    def matches(name: str, block: Block, pattern: str) -> bool:
        return fnmatchcase(f"{name}.{block.name}" if "." in pattern else block.name, pattern)

    everything = [(name, block) for name, spec in specs.items() for block in spec.blocks]
    for pattern in patterns:
        if not any(matches(name, block, pattern) for name, block in everything):
            names = [block.name for _, block in everything]
            near = difflib.get_close_matches(pattern.rpartition(".")[2], names, cutoff=0.4)
            shown = near or names[:_SHOWN]
            hints = (
                [f"{'nearest' if near else 'the first are'}: {', '.join(shown)}"] if names else []
            )
            raise unusable(
                "no-such-block", f"no block matches {pattern!r}", "--block", None, *hints
            )
    narrowed = {}
    for name, spec in specs.items():
        kept = tuple(b for b in spec.blocks if any(matches(name, b, p) for p in patterns))
        narrowed[name] = _narrowed(spec, kept) if 0 < len(kept) < len(spec.blocks) else spec
    return narrowed


def _narrowed(spec: Spec, blocks: tuple[Block, ...]) -> Spec:
    used = {field.format for block in blocks for field in block.fields} & spec.types.keys()
    pending = [blocks, *(spec.types[name] for name in used)]
    while pending:
        found = {part.name for part in walk(pending.pop()) if isinstance(part, Ref)} - used
        used |= found
        pending += [spec.types[name] for name in found]
    types = {name: entry for name, entry in spec.types.items() if name in used}
    return replace(spec, blocks=blocks, records=(), types=types)
