"""Finds layouts in printed lines, by their positions or by their types.

This reads what has no usable columns: headers set vertically, fields whose notes run on for
paragraphs, or a line of positions with the name on the line below.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import mode

from specmill.extract.layouts.grids import Grid
from specmill.extract.layouts.lines import Line
from specmill.extract.layouts.text.line_grids import WIDE_GAP, line_grids, split_columns
from specmill.extract.layouts.text.position_runs import KEYWORD, Hit, find_chains
from specmill.extract.layouts.titles import is_header_line
from specmill.extract.notation.layout_words import has_digits, has_letters, mentions
from specmill.extract.notation.pictures import read_picture
from specmill.extract.tables.roles import Roles
from specmill.extract.tables.vocabulary import Vocabulary

_FEWEST_FIELDS = 4
_LONGEST_NOTES = 80


def listing_grids(lines: Sequence[Line], vocabulary: Vocabulary) -> Iterator[Grid]:
    """Layouts whose positions add up from one line to the next."""
    for run, bounds in find_chains(lines):
        columns, placing = _columns(run)
        fields = dict(zip((hit.at for hit in run), zip(*columns, strict=True), strict=True))
        for grid in line_grids(lines, fields, placing, bounds, vocabulary):
            grid.is_announced = all(KEYWORD.fullmatch(hit.lead.strip()) for hit in run)
            yield grid


def _columns(run: list[Hit]) -> tuple[list[Sequence[str]], Roles]:
    """The run's cells by column, and which columns hold the figures."""
    columns: list[Sequence[str]] = []
    placing = {}
    starts = [0] * len(run)
    for role in run[0].figures:
        figures = [hit.figures[role] for hit in run]
        leads = [f.string[start : f.start()] for f, start in zip(figures, starts, strict=True)]
        if all(hit.is_announced for hit in run):
            leads = [KEYWORD.sub("", lead) for lead in leads]
        examples = [lead.strip(" (") for lead in leads]
        if not columns and _are_examples(examples, run):
            placing["example"] = 0
            columns.append(examples)
        else:
            columns += split_columns(leads)
        placing[role] = len(columns)
        columns.append([figure[0] for figure in figures])
        starts = [figure.end() for figure in figures]
    rests = [hit.first.string[start:] for hit, start in zip(run, starts, strict=True)]
    if all(hit.lead.count("(") > hit.lead.count(")") for hit in run):
        rests = [re.sub(r"^[^()]*\)", "", rest) for rest in rests]
    if len(run) < _FEWEST_FIELDS and all(hit.is_announced for hit in run):
        # There are too few lines to find columns in, so the rest of each is its label.
        return [*columns, [rest.strip() for rest in rests]], placing | {"label": len(columns)}
    return columns + split_columns(rests), placing


def _are_examples(texts: Sequence[str], run: Sequence[Hit]) -> bool:
    """Whether each line opens with a value that fits its field, as in `29.1 (Spaces 24-27)`."""
    sizes = (hit.span[1] - hit.span[0] + 1 for hit in run)
    do_fit = all(0 < len(text) <= size for text, size in zip(texts, sizes, strict=True))
    return do_fit and all(hit.is_announced for hit in run) and not all(map(has_letters, texts))


def typed_grids(lines: Sequence[Line], vocabulary: Vocabulary) -> Iterator[Grid]:
    """Layouts with a type at the same place in each line."""
    floor = 0
    for run in _stretches(_typed_lines(lines), lines, vocabulary):
        end = run[-1] + 1
        while end < len(lines) and lines[end].indent > lines[run[-1]].indent + 3:
            end += 1
        if len(run) >= _FEWEST_FIELDS:
            rows = zip(*split_columns([lines[at].text for at in run]), strict=True)
            if fields := dict(zip(run, rows, strict=False)):
                yield from line_grids(lines, fields, {}, (floor, end), vocabulary)
        floor = end


def _typed_lines(lines: Sequence[Line]) -> list[int]:
    by_place: dict[int, list[int]] = defaultdict(list)
    for at, line in enumerate(lines):
        chunks = WIDE_GAP.split(line.text.strip())
        for place in (*range(1, min(len(chunks), 5)), *([-1] * (len(chunks) > 1))):
            if _is_type(chunks[place]) and any(map(has_letters, chunks[:place])):
                by_place[place].append(at)
    found = max(by_place.values(), key=len, default=[])
    margin = mode(lines[at].indent for at in found) if found else 0
    return [at for at in found if abs(lines[at].indent - margin) <= 3]


def _is_type(chunk: str) -> bool:
    word = chunk.partition(" ")[0]
    text = word if has_digits(word) or len(chunk.split()) > 3 else chunk
    return has_letters(text) and (text == chunk or has_digits(text)) and bool(read_picture(text))


def _stretches(found: list[int], lines: Sequence[Line], vocabulary: Vocabulary) -> list[list[int]]:
    """A heading, a header or a record's title starts a new stretch."""

    def parts_them(line: Line, margin: int) -> bool:
        titled = line.opens and line.indent <= margin and mentions("record", line.text)
        return line.is_heading or titled or is_header_line(line.text, vocabulary)

    runs: list[list[int]] = []
    for at in found:
        if is_header_line(lines[at].text, vocabulary) and not has_digits(lines[at].text):
            continue
        between = lines[runs[-1][-1] + 1 : at] if runs else ()
        far = not runs or len(between) > _LONGEST_NOTES
        if far or any(parts_them(line, lines[at].indent) for line in between):
            runs.append([])
        runs[-1].append(at)
    return runs
