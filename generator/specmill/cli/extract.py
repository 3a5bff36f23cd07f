"""specmill extract"""

from dataclasses import dataclass
from pathlib import Path

import click

from specmill.cli import options
from specmill.cli.idle_runs import IdleRun, State, is_unchanged, state_of
from specmill.cli.project import find_project
from specmill.cli.reporting import report, report_findings, summary
from specmill.diagnostics import Diagnostic
from specmill.output import Writing, write_all


@click.command()
@options.spec_dirs
@options.sources
@options.document
@click.option("--check", is_flag=True, help="Write nothing; fail if spec.json is out of date.")
@options.strict
def command(
    spec_dirs: tuple[Path, ...],
    sources: Path | None,
    document: Path | None,
    check: bool,
    strict: bool,
) -> None:
    """Extract each spec from its document, with its errata and supplement."""
    project = find_project()
    paths = project.spec_folders(spec_dirs)
    if document and (sources or len(paths) > 1):
        raise click.UsageError("--document takes one SPEC_DIR, and no --sources.")
    sources = project.optional_path(sources, project.settings.sources)
    passed = True
    results: dict[Path, dict[str, bytes]] = {}
    for path in paths:
        outcome, results[path] = _outcome(path, sources, document, check)
        passed &= report_findings(outcome.diagnostics, path, strict, brief=True)
        click.echo(f"{path}: {outcome.summary}")
    for path, files in results.items() if check else ():
        stale = (str(path / name) for name in _stale(path, files))
        errors = [Diagnostic("error", "out-of-date", "run `specmill extract`", n) for n in stale]
        report(errors)
        passed &= not errors
    if passed and not check:
        write_all(Writing(path, files) for path, files in results.items())
    if not passed:
        raise click.exceptions.Exit(1)


@dataclass(frozen=True, slots=True)
class _Outcome:
    """`documents` is the state of each place where the document was looked for."""

    diagnostics: list[Diagnostic]
    summary: str
    documents: State | None


def _outcome(
    path: Path, sources: Path | None, document: Path | None, check: bool
) -> tuple[_Outcome, dict[str, bytes]]:
    """What there is to report of one spec, and its files to write."""
    own_files = sorted(file for file in path.glob("*") if file.suffix.lower() in (".yaml", ".json"))
    run = IdleRun(_Outcome, ("extract", str(path), str(sources), str(document)), own_files)
    known = None if check else run.recall()
    if known and known.documents is not None and is_unchanged(known.documents):
        return known, {}
    # These take longer to import than a skipped run takes.
    from specmill.cli.reading import read
    from specmill.extract.folder import open_folder
    from specmill.extract.revision import earlier_spec, extract_keeping_names

    folder = open_folder(path)
    documents = state_of([document] if document else folder.document_places(sources))
    source = document or folder.find_document(sources)
    content = read(source, folder.recipe) if source else None
    extraction, files = extract_keeping_names(folder, content, earlier_spec(path))
    outcome = _Outcome(extraction.diagnostics, summary(extraction.spec), documents)
    is_idle = all(_content(path / name) == wanted for name, wanted in files.items())
    if is_idle and documents is not None and is_unchanged(documents):
        run.remember(outcome)
    return outcome, files


def _stale(folder: Path, files: dict[str, bytes]) -> list[str]:
    return [
        name
        for name, wanted in files.items()
        if _content(folder / name).replace(b"\r\n", b"\n") != wanted
    ]


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""
