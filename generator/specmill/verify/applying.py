"""Writes settled conclusions into a spec's recipe and supplement.

Each edit is tried by extracting in memory, and kept only if the spec then says what was settled
and nothing else has changed. So this needs no knowledge of how settings bear on one another.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from specmill.diagnostics import InputError
from specmill.documents.model import Document
from specmill.extract.folder import RECIPE_FILE, SUPPLEMENT_FILE, SpecFolder
from specmill.extract.pipeline import Extraction, extract
from specmill.extract.recipe_files import load_recipe
from specmill.extract.supplement import SUPPLEMENT_VERSION, load_supplement
from specmill.extract.yaml_edits import YamlText
from specmill.extract.yaml_files import flow
from specmill.spec.findings import Doubt
from specmill.spec.values import short_name
from specmill.verify.dumps import Dump
from specmill.verify.edits import SETTINGS, Edit, edits
from specmill.verify.placement import ASPECTS
from specmill.verify.points import Key, Point, points_of, ratio
from specmill.verify.report import reason
from specmill.verify.results import Aspect, Conclusion

T = TypeVar("T")

_GUESS_MARK = "  # guess\n"
_GUESS_ADVICE = "\n# Check each guess against the document, then delete its line here.\n"
_DOUBTS: dict[str, Doubt] = {
    "address": "address",
    "table": "table",
    "word_order": "word_order",
    "scale": "scale",
    "type": "scale",
}


@dataclass(frozen=True, slots=True)
class _State:
    folder: SpecFolder
    recipe: YamlText
    supplement: YamlText
    extraction: Extraction
    points: dict[Key, Point]


@dataclass(frozen=True, slots=True)
class Applied:
    """`folder` is as it would be with `files` written; `lines` say what was added to which."""

    folder: SpecFolder
    files: dict[str, bytes]
    lines: list[str]
    unwritten: list[Conclusion]


def apply_conclusions(
    conclusions: Sequence[Conclusion],
    dump: Dump,
    folder: SpecFolder,
    document: Document | None,
    extraction: Extraction,
) -> Applied:
    """Writes nothing to disk."""
    state = first = _State(
        folder,
        YamlText.read(folder.path / RECIPE_FILE),
        YamlText.read(folder.path / SUPPLEMENT_FILE, f"format_version: {SUPPLEMENT_VERSION}\n"),
        extraction,
        {point.key: point for point in points_of(extraction.spec)},
    )
    unplaced = (each for each in conclusions if each.status == "unclear" and each.aspect in ASPECTS)
    unclear = {point.key for each in unplaced for point in each.points}
    lines, unwritten = [], []
    for conclusion in conclusions:
        if conclusion.aspect in ASPECTS and conclusion.points[0].key in unclear:
            continue
        if not _is_needed(conclusion, state):
            continue
        why = reason(conclusion, dump)
        tried = [Edit()]
        for edit in edits(conclusion, state.extraction.recipe, state.extraction.spec):
            if edit in tried or (document is None and not edit.fields):
                continue
            tried.append(edit)
            trial = _edited(state, edit, why, document)
            if trial and _has_effect(conclusion, state, trial):
                state = trial
                lines += _described(edit)
                break
        else:
            unwritten += [conclusion] * (conclusion.status == "contradicted")
    texts = ((first.recipe, state.recipe), (first.supplement, state.supplement))
    files = {new.path.name: new.content for old, new in texts if new != old}
    return Applied(state.folder, files, lines, unwritten)


def _is_needed(conclusion: Conclusion, state: _State) -> bool:
    """A confirmation is written only to end a doubt or a guess."""
    if conclusion.status == "contradicted":
        return not _holds(conclusion, state)
    return conclusion.status == "confirmed" and _open_questions(conclusion, state) > 0


def _open_questions(conclusion: Conclusion, state: _State) -> int:
    is_guessed = SETTINGS.get(conclusion.aspect) in state.extraction.recipe.guessed
    points = (state.points.get(p.key) for p in conclusion.witnesses or conclusion.points)
    return is_guessed + sum(_DOUBTS[conclusion.aspect] in p.doubts for p in points if p)


def _meaning(point: Point, aspect: Aspect) -> object:
    if aspect in ASPECTS:
        return ASPECTS[aspect](point)
    if aspect == "sentinel":
        return set(getattr(point.type, "sentinels", ()))
    return short_name(point.type), point.order, ratio(getattr(point.type, "scale", "1"))


def _holds(conclusion: Conclusion, state: _State) -> bool:
    aspect = conclusion.aspect
    return all(
        point.key in state.points
        and _meaning(state.points[point.key], aspect) == _meaning(point, aspect)
        for point in conclusion.better
    )


def _has_effect(conclusion: Conclusion, before: _State, after: _State) -> bool:
    if not (_holds(conclusion, after) and before.points.keys() <= after.points.keys()):
        return False
    if _faults(after.extraction) > _faults(before.extraction):
        return False
    if conclusion.status == "confirmed":
        settles = _open_questions(conclusion, after) < _open_questions(conclusion, before)
        return settles and all(_is_same(p, after.points[k]) for k, p in before.points.items())
    own = {point.key: point for point in conclusion.better}
    shifts = {0} | {own[point.key].address - point.address for point in conclusion.points}
    for key, old in before.points.items():
        new = after.points[key]
        if key in own:
            is_meant = new.table in (old.table, own[key].table)
            is_meant &= new.address in (old.address, own[key].address)
        elif conclusion.aspect in ASPECTS:
            # A value that was not read may change only by the same shift as those that were.
            follows = conclusion.whole and new.address - old.address in shifts
            is_meant = follows or _is_same(old, new)
        else:
            is_meant = _is_same(old, new) and _meaning(old, "sentinel") == _meaning(new, "sentinel")
        if not is_meant:
            return False
    return True


def _is_same(one: Point, other: Point) -> bool:
    aspects: list[Aspect] = [*ASPECTS, "type"]
    return all(_meaning(one, aspect) == _meaning(other, aspect) for aspect in aspects)


def _faults(extraction: Extraction) -> tuple[int, int]:
    found = extraction.diagnostics
    unmatched = sum(item.code.startswith("supplement-") for item in found)
    return sum(item.severity == "error" for item in found), unmatched


def _edited(state: _State, edit: Edit, why: str, document: Document | None) -> _State | None:
    """None if the edit leaves the files unusable, as a part that touches no row does."""
    recipe, supplement, folder = state.recipe, state.supplement, state.folder
    try:
        for key, value in edit.settings.items():
            recipe = _without_guess(recipe.set(tuple(key.split(".")), value, why), key)
        if edit.parts:
            recipe = recipe.extend([part | {"why": why} for part in edit.parts], ("parts",))
        if edit.fields:
            supplement = supplement.extend(edit.fields, ("fields",), why)
            folder = replace(folder, supplement=_loaded(supplement, load_supplement))
        if recipe != state.recipe:
            folder = replace(folder, recipe=_loaded(recipe, load_recipe))
        extraction = extract(folder, document)
    except InputError:
        return None
    points = {point.key: point for point in points_of(extraction.spec)}
    return _State(folder, recipe, supplement, extraction, points)


def _loaded(text: YamlText, load: Callable[[Path], T]) -> T:
    """From the very bytes that would be written, as the next run will load them."""
    with TemporaryDirectory() as folder:
        path = Path(folder, text.path.name)
        path.write_bytes(text.content)
        return load(path)


def _without_guess(recipe: YamlText, key: str) -> YamlText:
    """Also takes away the two comments that `init` wrote about guesses."""
    recipe = recipe.remove(("guessed", key))
    file, lines = recipe.file, recipe.text.splitlines(keepends=True)
    at = file.place(tuple(key.split("."))).line - 1
    lines[at] = lines[at].replace(_GUESS_MARK, "\n")
    text = "".join(lines)
    return replace(recipe, text=text if "guessed" in file.data else text.replace(_GUESS_ADVICE, ""))


def _described(edit: Edit) -> list[str]:
    return [
        *(f"{RECIPE_FILE}: {key}: {flow(value)}" for key, value in edit.settings.items()),
        *(f"{RECIPE_FILE}: parts: {flow(part)}" for part in edit.parts),
        *(f"{SUPPLEMENT_FILE}: fields: {flow(entry)}" for entry in edit.fields),
    ]
