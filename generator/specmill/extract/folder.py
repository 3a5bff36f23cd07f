"""A spec's folder: the files that its author writes, and the document that they name."""

from dataclasses import dataclass
from pathlib import Path

from specmill.diagnostics import unusable
from specmill.extract.errata import Errata, load_errata
from specmill.extract.kept_names import KeptNames, load_names
from specmill.extract.recipe import Recipe
from specmill.extract.recipe_files import load_recipe
from specmill.extract.supplement import Supplement, load_supplement

RECIPE_FILE = "recipe.yaml"
ERRATA_FILE = "errata.yaml"
SUPPLEMENT_FILE = "supplement.yaml"
NAMES_FILE = "names.yaml"


@dataclass(frozen=True, slots=True)
class SpecFolder:
    path: Path
    recipe: Recipe
    errata: Errata
    supplement: Supplement
    names: KeptNames
    recipe_file: Path | None = None

    def document_places(self, sources: Path | None) -> list[Path]:
        """Where to look for the document, in order."""
        if (wanted := self.recipe.document) is None:
            return []
        folders = [sources, self.path / wanted.folder, self.path]
        return list(dict.fromkeys(folder / wanted.name for folder in folders if folder))

    def find_document(self, sources: Path | None) -> Path | None:
        """The document, or None for a spec that is a supplement alone."""
        wanted = self.recipe.document
        if wanted is None:
            return None
        tried = self.document_places(sources)
        for path in tried:
            if path.is_file():
                return path
        raise unusable(
            "document-missing",
            f"cannot find its document, {wanted.name}",
            self.path / RECIPE_FILE,
            None,
            f"looked for {', '.join(map(str, tried))}",
            "name its folder with --sources, or the file with --document",
        )


def open_folder(path: Path, recipe: Recipe | None = None) -> SpecFolder:
    """Read the folder's files; `recipe` stands in for its recipe.yaml."""
    recipe_file = None
    if recipe is None:
        if (path / RECIPE_FILE).exists():
            recipe = load_recipe(recipe_file := path / RECIPE_FILE)
        elif (path / SUPPLEMENT_FILE).exists():
            recipe = Recipe()
        else:
            cause = f"it holds no {RECIPE_FILE}" if path.is_dir() else "there is no such folder"
            raise unusable("not-a-spec", cause, path, None, "`specmill init` starts a spec")
    return SpecFolder(
        path,
        recipe,
        load_errata(path / ERRATA_FILE),
        load_supplement(path / SUPPLEMENT_FILE),
        load_names(path / NAMES_FILE),
        recipe_file,
    )
