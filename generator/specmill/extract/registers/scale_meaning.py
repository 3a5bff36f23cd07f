"""Settles whether the 10 in a scale column means times ten, a tenth, or ten to the tenth."""

import re
from collections import Counter
from fractions import Fraction

from specmill.extract.decisions import Ballot
from specmill.extract.notation.quantities import quantities_in
from specmill.extract.notation.scales import ratio_text, read_factor
from specmill.extract.notation.units import symbol
from specmill.extract.registers import clues
from specmill.extract.registers.reading import MapEntry, Reading
from specmill.extract.shares import HALF

PRECISION = re.compile(r"res(ol|\b)|résol|risol|auflös|precision|accuracy|精度", re.I)
_DIVIDES = re.compile(r"divi|teiler", re.I)
_MULTIPLIES = re.compile(r"res(ol|\b)|résol|risol|auflös|step|increment|lsb|multiply", re.I)
_PLACES = {0, 2, 3, 4}
# No device counts these in tens, so a 10 beside them divides.
_FINE_UNITS = ("V", "A", "Hz", "°C", "°F", "K", "%", "bar", "kW", "kWh")
_FINE_QUANTITIES = ("temperature", "voltage", "frequency", "humidity", "power factor")


def scale_meanings(reading: Reading, entries: list[MapEntry]) -> dict[MapEntry, str]:
    """What each entry's bare number means. Columns under one header mean the same."""
    groups: dict[str, dict[MapEntry, Fraction]] = {}
    for entry in entries:
        if (factor := read_factor(entry.cell("scale"))) and not factor.settled:
            groups.setdefault(reading.header(entry, "scale"), {})[entry] = factor.number
    telling = {h: rows for h, rows in groups.items() if set(rows.values()) != {1}}
    ballots = {header: _ballot(header, rows) for header, rows in telling.items()}
    if len({ballot.ranking()[0][0] for ballot in ballots.values()}) < 2 and telling:
        # They all agree, so one setting serves the document.
        header, every = (
            " ".join(telling),
            {e: n for rows in groups.values() for e, n in rows.items()},
        )
        telling, ballots = {header: every}, {header: _ballot(header, every)}
    meanings: dict[MapEntry, str] = {}
    for header, rows in telling.items():
        touched = [entry for entry, number in rows.items() if number != 1]
        subject = f"what the numbers under {header!r} do" if header else "what the scales do"
        decision = reading.settle(
            ballots[header], subject, "registers.scale", touched, "scale", saved=len(telling) == 1
        )
        meanings |= dict.fromkeys(rows, decision.chosen)
    return meanings


def _ballot(header: str, rows: dict[MapEntry, Fraction]) -> Ballot:
    ballot = clues.ballot()
    numbers = Counter(number for number in rows.values() if number != 1)
    usual = ratio_text(numbers.most_common(1)[0][0])
    are_small = all(n.denominator == 1 and abs(n) < 10 for n in numbers)
    if are_small and (min(numbers) < 0 or "expon" in header.lower()):
        ballot.add("negative-numbers", "exponent", f"the column holds exponents such as {usual}")
    elif set(numbers) <= _PLACES and (set(numbers) != {0} or PRECISION.search(header)):
        ballot.add("small-numbers", "decimals", f"the column holds only numbers such as {usual}")
    for meaning, pattern in (("divide", _DIVIDES), ("multiply", _MULTIPLIES)):
        if pattern.search(header):
            ballot.add("header-word", meaning, f"the header is {header!r}")
    if sum(count for number, count in numbers.items() if number > 1) > HALF * numbers.total():
        text = f"the scale is mostly above 1, as in {usual}, and most scales give decimals"
        ballot.add("above-one", "divide", text)
    else:
        ballot.add("below-one", "multiply", f"the scale is mostly below 1, as in {usual}")
    fine = [n for e, n in rows.items() if n not in (0, 1) and _is_fine(e)]
    for meaning, count in Counter("divide" if n > 1 else "multiply" for n in fine).items():
        text = "that gives volts, amperes, degrees and the like some decimals"
        ballot.add("plausible-values", meaning, text, share=count / len(fine))
    return ballot


def _is_fine(entry: MapEntry) -> bool:
    if unit := entry.cell("unit"):
        return symbol(unit) in _FINE_UNITS
    return not quantities_in(f"{entry.cell('label')} {entry.wording}").isdisjoint(_FINE_QUANTITIES)
