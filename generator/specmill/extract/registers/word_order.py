"""Settles which word of a wide value comes first."""

import re
from collections import Counter

from specmill.extract.decisions import Ballot
from specmill.extract.notation.binary_types import read_order
from specmill.extract.notation.text import tidy
from specmill.extract.notation.word_orders import endianness_said, orders_said, orders_worked_out
from specmill.extract.registers import clues
from specmill.extract.registers.reading import MapEntry, Reading
from specmill.extract.registers.sentinels import is_sunspec
from specmill.spec.binary_types import Order

_ORDERS: dict[str, Order] = {"high-first": "big", "low-first": "words-swapped"}


def settle_word_order(reading: Reading) -> None:
    wide = [entry for entry in reading.entries if _is_wide(entry)]
    paired = Counter(entry.order for entry in wide if entry.order)
    for entry in wide:
        if (part := reading.part(entry, "word_order")) and part.word_order:
            entry.order = _ORDERS[part.word_order]
        else:
            entry.order = entry.order or _own_order(entry)
    if left := [entry for entry in wide if not entry.order]:
        ballot = _ballot(reading, paired)
        decision = reading.settle(ballot, "the word order", "word_order", left, "word_order")
        for entry in left:
            entry.order = _ORDERS[decision.chosen]
    for entry in reading.entries:
        entry.order = entry.order or _own_order(entry)


def _is_wide(entry: MapEntry) -> bool:
    spelling = entry.spelling
    if spelling is None or entry.is_bit or spelling.kind in ("text", "octets", "padding"):
        return False
    return spelling.bits > 16 or (entry.words > 1 and not entry.type_words)


def _own_order(entry: MapEntry) -> Order | None:
    """The order that an entry's own cells state."""
    spelled = entry.spelling.order if entry.spelling else None
    said = (
        {order for order, _ in orders_said(f"{entry.wording} {entry.prose}")}
        if _is_wide(entry)
        else set()
    )
    worded = _ORDERS[said.pop()] if len(said) == 1 else None
    if shifted := re.search(r"\[(\d+)\] ?<< ?16", entry.cell("scale")):
        worded = "big" if int(shifted[1]) == entry.register else "words-swapped"
    return read_order(entry.cell("word_order")) or spelled or worded


def _ballot(reading: Reading, paired: Counter[Order]) -> Ballot:
    ballot, prose = clues.ballot(), reading.prose
    ballot.add("habit", "high-first", "no statement of it was found; this is usual")
    if is_sunspec(reading):
        ballot.add("sunspec-marker", "high-first", "SunSpec has this order")
    stated = orders_said(prose.text)
    for order, mentions in Counter(order for order, _ in stated).items():
        words = next(words for said, words in stated if said == order)
        ballot.add("text-says", order, f"the text says {words!r}", share=mentions / len(stated))
    # The chapter on data formats is seldom among the selected pages. A whole manual also lists
    # exceptions, and they come after the rule.
    for order, words in [] if stated else orders_said(prose.everything)[:1]:
        ballot.add("text-says", order, f"the text says {words!r}")
    for order, words in orders_worked_out(prose.everything):
        ballot.add("worked-example", order, f"the example {words!r} comes out right in this order")
    for name, order in _ORDERS.items():
        share = paired[order] / max(paired.total(), 1)
        ballot.add(
            "rows-in-halves", name, "values printed as two rows have this order", share=share
        )
    in_rows = " . ".join(dict.fromkeys(tidy(entry.wording) for entry in reading.entries))
    hints = (
        []
        if stated
        else [*endianness_said(f"{prose.everything} . {in_rows}"), *orders_said(in_rows)]
    )
    for order, words in hints:
        # "Big-endian" is often copied from the standard, but "little-endian" is always meant.
        clue = "endianness" if order == "high-first" else "unusual-endianness"
        ballot.add(clue, order, f"the text says {words!r}")
    return ballot
