"""`--sample`: fits a recipe to a data file, and reports how the generated code reads it."""

import importlib
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import click
import msgspec

from specmill.cli.reporting import counted
from specmill.diagnostics import unusable
from specmill.documents.model import Document
from specmill.emit.package import Member, open_package, render_package
from specmill.emit.rendering import Renderer
from specmill.extract import layouts
from specmill.extract.errata import apply_errata
from specmill.extract.folder import RECIPE_FILE, SpecFolder
from specmill.extract.layouts.samples import fitted_recipe, read_sample
from specmill.extract.recipe import Recipe
from specmill.extract.recipe_files import dump_recipe
from specmill.extract.revision import earlier_spec, extract_keeping_names
from specmill.extract.supplement import declared_types
from specmill.extract.yaml_edits import YamlText
from specmill.output import write_files
from specmill.spec.model import Spec

_PACKAGE, _MODULE = "specmill_trial", "layout"
_MOST_FAULTS_SHOWN = 8


@dataclass(slots=True)
class Trial:
    """What became of a sample. `faults` holds the first problem of each field and cause."""

    records: Counter[str] = field(default_factory=Counter)
    faults: dict[tuple[str, str], str] = field(default_factory=dict)
    fault_counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    bad_lines: int = 0

    @property
    def passed(self) -> bool:
        return bool(self.records) and not self.faults


def fit_recipe(folder: SpecFolder, document: Document, sample: Path) -> Recipe:
    """The folder's recipe, with what the sample settles."""
    if folder.recipe.kind not in (None, "layout"):
        cause = "`--sample` is for the layout of a file, and this is a register map"
        raise unusable("sample-unusable", cause, sample)

    def draft(recipe: Recipe) -> Spec:
        found = layouts.find_rows(document, recipe)
        found = replace(found, rows=apply_errata(found.rows, folder.errata).rows)
        types = declared_types(folder.supplement)
        spec = layouts.read_layout(found, recipe, types, document).spec if found.rows else None
        if spec is None or not spec.records:
            cause = "none of its tables reads as a record layout, so the sample has none to fit"
            remedy = "if one is, name its columns under `columns` in a recipe"
            raise unusable("no-tables", cause, document.name, None, remedy)
        return spec

    return fitted_recipe(folder.recipe, document, read_sample(sample), draft)


def try_sample(spec: Spec, sample: Path) -> Trial:
    """Read the whole sample with the code that the spec generates."""
    trial = Trial()
    latest = 0

    def note(problem: Any) -> None:
        nonlocal latest
        trial.bad_lines += problem.line != latest
        latest = problem.line
        trial.faults.setdefault((problem.field, problem.code), str(problem))
        trial.fault_counts[problem.field, problem.code] += 1

    with _generated(spec) as files:
        for record in getattr(files, "read_flat", files.read)(sample, on_error=note):
            trial.records[type(record).__name__] += 1
    return trial


@contextmanager
def _generated(spec: Spec) -> Iterator[Any]:
    with tempfile.TemporaryDirectory() as folder:
        output = open_package(Path(folder), _PACKAGE)
        output.write(render_package([Member(_MODULE, spec)], _PACKAGE, output, Renderer()), False)
        sys.path.insert(0, folder)
        try:
            yield importlib.import_module(f"{_PACKAGE}.{_MODULE}.files")
        finally:
            sys.path.remove(folder)
            for name in [name for name in sys.modules if name.partition(".")[0] == _PACKAGE]:
                del sys.modules[name]


def report_sample(spec: Spec, sample: Path, trial: Trial | None = None) -> None:
    trial = trial or try_sample(spec, sample)
    decoded = trial.records.total()
    lines = [f"{sample}: {decoded:,} of {counted(decoded + trial.bad_lines, 'record')} decode"]
    if len(spec.records) > 1 and trial.records:
        lines.append(", ".join(f"{count:,} {name}" for name, count in trial.records.items()))
        if unseen := [record.name for record in spec.records if record.name not in trial.records]:
            lines.append(f"not tried, as the sample has none: {', '.join(unseen)}")
    for key, count in trial.fault_counts.most_common(_MOST_FAULTS_SHOWN):
        lines.append(f"fails {'once' if count == 1 else f'{count:,} times'}: {trial.faults[key]}")
    if (more := len(trial.faults) - _MOST_FAULTS_SHOWN) > 0:
        lines.append(f"and {counted(more, 'more field')}")
    click.echo("\n  ".join("".join(c if c.isprintable() else " " for c in line) for line in lines))


def verify_sample(folder: SpecFolder, document: Document | None, sample: Path, apply: bool) -> bool:
    """Whether the whole sample decodes: as the spec stands, or with `apply`, as it is left."""
    read_sample(sample)
    earlier = earlier_spec(folder.path)
    spec = earlier or extract_keeping_names(folder, document, None)[0].spec
    if spec.file is None:
        raise unusable("sample-unusable", "the spec is a register map, not a file's layout", sample)
    before = try_sample(spec, sample)
    report_sample(spec, sample, before)
    recipe = fit_recipe(folder, document, sample) if document else folder.recipe
    if recipe == folder.recipe:
        return before.passed
    extraction, files = extract_keeping_names(replace(folder, recipe=recipe), document, earlier)
    after = try_sample(extraction.spec, sample)
    # A supplement may know better than the sample's settings.
    if after.records.total() < before.records.total():
        return before.passed
    click.echo("The sample settles:")
    for decision in extraction.spec.decisions:
        if decision.basis == "sample" and decision not in spec.decisions:
            click.echo(f"  {decision.subject}: {decision.chosen}")
    report_sample(extraction.spec, sample, after)
    path = folder.path / RECIPE_FILE
    if not apply:
        click.echo(f"--apply writes this to {path}.")
        return before.passed
    files[RECIPE_FILE] = _edited(path, folder.recipe, extraction.recipe)
    write_files(folder.path, files)
    return after.passed


def _edited(path: Path, old: Recipe, new: Recipe) -> bytes:
    """The recipe file with only the changed settings written, so that its comments stay."""
    if path.exists() and path.read_bytes() == dump_recipe(old):
        return dump_recipe(new)
    text = YamlText.read(path)

    def change(keys: tuple[str, ...], before: Any, after: Any) -> None:
        nonlocal text
        if isinstance(after, dict) and keys[-1:] != ("length_prefix",):
            for key in dict.fromkeys([*(before or {}), *after]):
                change((*keys, key), (before or {}).get(key), after.get(key))
        elif after is None and before is not None:
            text = text.remove(keys)
        elif after != before and keys[-1] in ("record_types", "other_records", "fields"):
            text = text.remove(keys).extend(list(after), keys)
        elif after != before:
            text = text.set(keys, after)

    change((), msgspec.to_builtins(old), msgspec.to_builtins(new))
    return text.content
