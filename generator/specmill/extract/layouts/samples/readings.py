"""Tries each delimiter and framing on a sample, to find those under which its lines fit best."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from msgspec.structs import replace

from specmill.diagnostics import InputError
from specmill.extract.layouts.overrides import with_overrides
from specmill.extract.layouts.references import plain, record_references
from specmill.extract.layouts.samples.fit import MISFIT, Shape
from specmill.extract.layouts.samples.framing import (
    Framing,
    Line,
    Sample,
    framings,
    framings_by_type,
)
from specmill.extract.layouts.samples.other_lines import (
    Setting,
)
from specmill.extract.layouts.samples.recipe_edits import (
    described,
    is_unsettled,
    settled,
)
from specmill.extract.recipe import Recipe
from specmill.extract.shares import HALF
from specmill.spec.model import Spec

# Makes the layout that a recipe gives, before the recipe's settings are laid over it.
Drafter = Callable[[Recipe], Spec]
_DELIMITERS = ",;|\t^*~"
_TERMINATORS = "/~;$"
_QUOTES = "\"'~"
# Candidates are compared on this many lines, which is enough to tell sense from nonsense.
_TRIAL_LINES = 60
# A delimiter is in most lines. Titles and comments may lack it.
_MOST_LINES = 0.5


@dataclass(frozen=True, slots=True)
class Reading:
    recipe: Recipe
    draft: Spec
    framing: Framing
    score: float


def readings(recipe: Recipe, prose: str, sample: Sample, draft: Drafter) -> Iterator[Reading]:
    """Raises the document's own error if no delimiter makes a layout of it."""
    encoding = "" if is_unsettled(recipe, "layout.encoding") else recipe.layout.encoding
    plainest = next(framings(sample, set(), encoding, prose), None)
    texts = (
        [line.text for line in plainest.lines[:_TRIAL_LINES] if line.text.strip()]
        if plainest
        else []
    )
    faults: list[InputError] = []
    candidates = list(_dialects(recipe, texts))
    for candidate in candidates:
        try:
            spec = draft(described(candidate))
        except InputError as fault:
            faults.append(fault)
            continue
        sizes = {record.size for record in spec.records}
        sized = partial(_size_by_key, shapes_of(spec, candidate))
        by_type = framings_by_type(sample, sized, encoding) if len(sizes) > 1 else ()
        for framing in (*framings(sample, sizes - {0}, encoding, prose), *by_type):
            tried = settled(candidate, list(form_settings(framing)))
            yield Reading(candidate, spec, framing, _score(shapes_of(spec, tried), framing.lines))
    if len(faults) == len(candidates):
        raise faults[0]


def _size_by_key(shapes: Sequence[Shape], start: Line) -> int:
    return next((shape.size for shape in shapes if shape.keys and shape.has_keys_of(start)), 0)


def _dialects(recipe: Recipe, texts: Sequence[str]) -> Iterator[Recipe]:
    """Fixed width comes first, so that it wins where a file has both positions and commas."""
    common = [
        mark for mark in _DELIMITERS if sum(mark in t for t in texts) >= _MOST_LINES * len(texts)
    ]
    common.sort(key=lambda mark: -sum(text.count(mark) for text in texts))
    is_open = is_unsettled(recipe, "delimiter")
    for mark in ("", *common[:2]) if is_open else (recipe.delimiter or "",):
        why = (
            "it separates the sample's fields" if mark else "the sample's fields have fixed places"
        )
        settings: list[Setting] = [("delimiter", mark, why)]
        for quote in _QUOTES if mark else ():
            field = rf"(?:^|{re.escape(mark)}){quote}[^{quote}]*{quote}(?:$|{re.escape(mark)})"
            if quote != mark and re.search(field, "\n".join(texts), re.M):
                settings.append(("quote", quote, "it encloses fields of the sample"))
        ends = Counter(text.rstrip()[-1:] for text in texts)
        for end in _TERMINATORS if mark else ():
            if end != mark and ends[end] > HALF * len(texts) and len(settings) == 1:
                settings.append(("terminator", end, "the sample's records end with it"))
        yield settled(recipe, settings)


def shapes_of(draft: Spec, recipe: Recipe) -> list[Shape]:
    """The record types that the recipe keeps, as its settings leave them."""
    entries = recipe.layout.record_types
    every = replace(recipe.layout, record_types=tuple(own for own in entries if own.use))
    spec = with_overrides(draft, replace(every, other_records=()))
    dropped = {plain(own.record) for own in entries if not own.use}
    pairs = zip(spec.records, record_references(draft.records), strict=True)
    return [Shape(spec, record, own) for record, own in pairs if plain(own) not in dropped]


def _score(shapes: Sequence[Shape], lines: Sequence[Line]) -> float:
    def best(line: Line) -> float:
        return max(s.score(line) - MISFIT * bool(s.keys and s.has_keys_of(line)) for s in shapes)

    step = max(len(lines) // _TRIAL_LINES, 1)
    scores = [best(line) for line in lines[::step]] if shapes else []
    return sum(scores) / len(scores) if scores else MISFIT


def form_settings(framing: Framing) -> Iterator[Setting]:
    if framing.encoding:
        yield "encoding", framing.encoding, "the sample reads as text in this encoding"
    said = "the sample's lines end this way" if framing.line_end else "the sample has no line ends"
    yield "line_end", framing.line_end, said
    if not framing.last_line_end:
        yield "last_line_end", False, "the sample's last line has no line end"
    if framing.length_prefix:
        yield (
            "length_prefix",
            framing.length_prefix,
            "these lengths cut the whole sample into records",
        )


def joined_lines(lines: Sequence[Line], draft: Spec, recipe: Recipe) -> list[Line]:
    """Each record with the lines that carry it on, or that close its quotes."""
    file = with_overrides(draft, recipe.layout).file
    assert file
    is_open = re.compile(rf"(?:^|{re.escape(file.delimiter)}){re.escape(file.quote)}").search
    joined: list[Line] = []
    for line in lines:
        if (
            file.quote
            and joined
            and joined[-1].text.count(file.quote) % 2
            and is_open(joined[-1].text)
        ):
            text = f"{joined.pop().text}\n{line.text}"
            line = Line(text.encode(), text)
        elif file.continuation and joined and line.text.startswith(file.continuation):
            start = joined.pop().text.rstrip().removesuffix(file.terminator)
            text = start + file.delimiter + line.text.removeprefix(file.continuation)
            line = Line(text.encode(), text)
        joined.append(line)
    return joined
