"""What a device answered, and the file that holds it."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from specmill.diagnostics import unusable
from specmill.extract.yaml_files import decode_text
from specmill.runtime.modbus.dumps import Dump as SavedDump
from specmill.runtime.modbus.dumps import DumpError
from specmill.spec.model import RegisterTable
from specmill.verify.points import Point

_EXAMPLE = 'a dump looks like {"registers": {"holding": {"40000": "5375 6E53"}}}'

Address = tuple[RegisterTable, int]


@dataclass(slots=True)
class Dump:
    """An address that is neither in `words` nor `refused` was not asked for."""

    words: dict[Address, int] = field(default_factory=dict)
    refused: set[Address] = field(default_factory=set)

    def data(self, point: Point) -> bytes | None:
        try:
            whole = b"".join(self.words[point.table, at].to_bytes(2) for at in point.span)
        except KeyError:
            return None
        return whole[point.skip : point.skip + point.size]

    def exponent(self, point: Point) -> int | None:
        """The power of ten that another register holds for it; None if that was not read."""
        if point.exponent_at is None:
            return 0
        word = self.words.get((point.table, point.address + point.exponent_at))
        return None if word is None else int.from_bytes(word.to_bytes(2), signed=True)

    def refuses(self, point: Point) -> bool:
        addresses = ((point.table, at) for at in point.span)
        return any(at in self.refused and at not in self.words for at in addresses)

    def without(self, addresses: Iterable[Address]) -> "Dump":
        gone = set(addresses)
        words = {at: word for at, word in self.words.items() if at not in gone}
        return Dump(words, self.refused - gone)


def load_dump(path: Path) -> Dump:
    text = decode_text(path.read_bytes(), path)
    try:
        saved = SavedDump.decode(text.encode())
    except DumpError as error:
        raise unusable("dump-invalid", str(error), path, None, _EXAMPLE) from None
    dump = Dump({(t, at): word for t, held in saved.words.items() for at, word in held.items()})
    refused = json.loads(text).get("refused")
    for table in saved.words if isinstance(refused, dict) else ():
        if isinstance(refused.get(table), list):
            dump.refused.update((table, at) for at in refused[table] if isinstance(at, int))
    return dump
