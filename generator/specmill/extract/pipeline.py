"""The whole of extraction: tables, then errata, notations, supplement and names."""

from collections import Counter
from dataclasses import dataclass, replace

from msgspec.structs import replace as amended

from specmill.diagnostics import Diagnostic, InputError, unusable
from specmill.documents.model import Document
from specmill.extract import layouts, registers, workbooks
from specmill.extract.decisions import Ballot
from specmill.extract.doubts import doubt_findings
from specmill.extract.errata import Corrected, apply_errata
from specmill.extract.folder import SpecFolder
from specmill.extract.former_texts import with_former_texts, without_former_texts
from specmill.extract.kept_names import with_kept_names
from specmill.extract.recipe import Recipe
from specmill.extract.recipe_files import setting, with_guesses
from specmill.extract.rows import Draft, Found, Outcome
from specmill.extract.supplement import declared_types, finish_spec
from specmill.extract.yaml_files import flow
from specmill.spec.base import Reserved
from specmill.spec.check import check_spec
from specmill.spec.findings import Accounting, Assumption, Finding
from specmill.spec.lint import lint_spec
from specmill.spec.model import FORMAT_VERSION, DocumentId, Spec

_KINDS = {"registers": registers, "layout": layouts, "workbook": workbooks}
# These are only notes under a recipe of version 1, which must go on passing `--strict`.
_WARNINGS_OF_VERSION_2 = (
    "column-unused",
    "table-unread",
    "text-unread",
    "row-misaligned",
    "setting-unused",
)


@dataclass(frozen=True, slots=True)
class Extraction:
    """`recipe` is the one given, with its open settings guessed; `found` is as printed."""

    spec: Spec
    recipe: Recipe
    found: Found
    corrected: Corrected
    outcomes: dict[int, Outcome]

    @property
    def diagnostics(self) -> list[Diagnostic]:
        stale = [v.diagnostic for v in self.corrected.verdicts if v.diagnostic]
        return [*stale, *lint_spec(self.spec)]


def extract(folder: SpecFolder, document: Document | None) -> Extraction:
    extraction = extract_unchecked(folder, document)
    checked(extraction.spec, folder)
    return extraction


def extract_unchecked(folder: SpecFolder, document: Document | None) -> Extraction:
    try:
        return _extracted(folder, document)
    except InputError as error:
        # The passes see only the recipe's settings, so they call its file "recipe".
        file = str(folder.recipe_file or "recipe")
        named = (replace(d, file=file) if d.file == "recipe" else d for d in error.diagnostics)
        raise InputError(*named) from None


def _extracted(folder: SpecFolder, document: Document | None) -> Extraction:
    recipe = folder.recipe
    if document is None:
        found, corrected = Found(), apply_errata([], folder.errata)
        draft = Draft(Spec(format_version=FORMAT_VERSION))
    else:
        kind, found = _find(document, recipe)
        recipe = with_guesses(amended(recipe, kind=kind), found.guesses)
        corrected = apply_errata(found.rows, folder.errata)
        types = declared_types(folder.supplement)
        draft = _KINDS[kind].build(replace(found, rows=corrected.rows), recipe, types, document)
        recipe = with_guesses(recipe, draft.guesses)
        found.parts.require_effect()
    spec = amended(
        draft.spec,
        title=recipe.title or draft.spec.title,
        document=DocumentId(document.name, document.sha256) if document else None,
        errata=corrected.corrections,
        assumptions=(*_guessed(recipe), *draft.spec.assumptions),
        findings=(*_of_reading(document), *found.findings, *draft.spec.findings),
        decisions=(*found.decisions, *draft.spec.decisions),
    )
    if former := folder.names.texts:
        spec = with_former_texts(spec, former)
    spec = finish_spec(spec, folder.supplement, recipe, document)
    spec = with_kept_names(without_former_texts(spec) if former else spec, folder.names)
    spec = _with_findings(
        spec, [*doubt_findings(spec, draft.doubted), *layouts.holes(spec)], recipe
    )
    dropped: dict[int, Outcome] = {row.number: "skipped" for row in corrected.dropped}
    outcomes = draft.outcomes | dropped
    return Extraction(_accounted(spec, found, outcomes), recipe, found, corrected, outcomes)


def checked(spec: Spec, folder: SpecFolder) -> Spec:
    if faults := check_spec(spec, str(folder.path)):
        raise InputError(*faults)
    return spec


def _find(document: Document, recipe: Recipe) -> tuple[str, Found]:
    # An exported workbook says what it is, so the search for other kinds can be spared.
    if not recipe.kind and (found := workbooks.find_rows(document, recipe)).rows:
        return "workbook", found
    kinds = [recipe.kind] if recipe.kind else ["registers", "layout"]
    candidates = {kind: _KINDS[kind].find_rows(document, recipe) for kind in kinds}
    ballot = Ballot({"rows-fit": 1})
    for name, found in candidates.items():
        text = f"{len(found.rows):,} rows read as this kind"
        ballot.add("rows-fit", name, text, share=found.evidence)
    decision = ballot.decide("the kind of document", "kind", otherwise=kinds[0])
    kind, found = decision.chosen, candidates[decision.chosen]
    if found.rows:
        # `init` saves the kind unasked, and the spec is the same before and after.
        if kind != "workbook":
            own = (reason for reason in decision.reasons if reason.favours == kind)
            reasons = tuple(amended(reason, weight=float(len(found.rows))) for reason in own)
            kept = amended(decision, runner_up="", basis="document", reasons=reasons)
            found.decisions.insert(0, kept)
        return kind, found
    if not document.tables:
        remedy = "if the document has one, check the pages, sheet or section that were selected"
        raise unusable("no-tables", "no table was found", document.name, None, remedy)
    raise unusable(
        "no-tables",
        "none of its tables reads as a register map or a record layout",
        document.name,
        document.tables[0].rows[0].place,
        f"the first starts: {' | '.join(document.tables[0].rows[0].cells)[:200]}",
        "if one is, name its columns under `columns` in a recipe",
    )


def _with_findings(spec: Spec, more: list[Finding], recipe: Recipe) -> Spec:
    lenient = _WARNINGS_OF_VERSION_2 if recipe.format_version == 1 else ()
    findings = (*spec.findings, *more)
    eased = (amended(f, severity="note") if f.code in lenient else f for f in findings)
    return amended(spec, findings=tuple(eased))


def _of_reading(document: Document | None) -> list[Finding]:
    """What the document's reader had to say."""
    warnings = document.warnings if document else ()
    if unused := [w for w in warnings if w.code == "column-edges-unused"]:
        raise InputError(*(replace(w, severity="error") for w in unused))
    return [
        Finding(
            w.code,
            w.message,
            w.place,
            notes=w.notes,
            severity="note" if w.severity == "note" else "warning",
            unread=w.code == "page-unread",
        )
        for w in warnings
    ]


def _guessed(recipe: Recipe) -> list[Assumption]:
    return [
        Assumption(f"{key} is {flow(setting(recipe, key))}: {why}", guessed=True)
        for key, why in recipe.guessed.items()
    ]


def _accounted(spec: Spec, found: Found, outcomes: dict[int, Outcome]) -> Spec:
    """Count what became of each printed row, and report any that was lost on the way."""
    fields = [field for container in spec.containers for field in container.fields]
    folded = {field.source.row for field in fields if "[" in field.name}
    valued = {field.source.row for field in fields if not isinstance(field.type, Reserved)}
    reserved = {field.source.row for field in fields} - valued
    tally: Counter[str] = Counter()
    lost = []
    for row in found.rows:
        if row.number not in outcomes:
            outcomes[row.number] = "unresolved"
            excerpt = "  ".join(filter(None, row.cells.values()))
            lost.append(
                Finding("row-unread", "the row was not read", row.place, excerpt, unresolved=True)
            )
        outcome: str = outcomes[row.number]
        if outcome in ("field", "reserved"):
            kept = "folded" if row.place in folded else "field"
            outcome = "reserved" if row.place in reserved else kept
        tally[outcome] += 1
    accounting = Accounting(
        tables=len(found.tables),
        rows=len(found.rows),
        fields=tally["field"],
        folded=tally["folded"],
        reserved=tally["reserved"],
        titles=tally["title"],
        codes=tally["code"],
        joined=tally["joined"],
        skipped=tally["skipped"],
        unresolved=tally["unresolved"],
    )
    return amended(spec, accounting=accounting, findings=(*spec.findings, *lost))
