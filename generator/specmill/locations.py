"""Where specmill's own files are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the templates inside the package; a checkout has them at its top.
TEMPLATES = (
    PACKAGE / "templates"
    if (PACKAGE / "templates").is_dir()
    else PACKAGE.parent.parent / "templates"
)
