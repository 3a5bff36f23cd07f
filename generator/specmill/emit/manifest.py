"""Keeps a folder of generated files current without touching anyone else's."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import msgspec

from specmill import __version__
from specmill.diagnostics import Diagnostic, InputError, unusable
from specmill.emit.parts import ALL_PARTS, in_order, parse_parts
from specmill.output import Writing, inside, write_all
from specmill.spec.storage import version_refusal
from specmill.transaction import recover

MANIFEST_FILE = "specmill-manifest.json"
MANIFEST_VERSION = 1
BUILD_FILE = "pyproject.toml"


class Manifest(msgspec.Struct, omit_defaults=True):
    """SHA-256 hashes. `unformatted` lets an unchanged module skip black.

    `only` has the parts chosen, unless that is all of them.
    """

    format_version: int
    generator: str
    specs: dict[str, str] = {}
    files: dict[str, str] = {}
    unformatted: dict[str, str] = {}
    only: list[str] = []

    @property
    def parts(self) -> frozenset[str]:
        return parse_parts(self.only) or ALL_PARTS


def digest(content: bytes) -> str:
    # A checkout that converts line ends has not edited the file.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


@dataclass(frozen=True, slots=True)
class Output:
    """A folder as it stands; `manifest_name` and all file names are relative to `root`."""

    root: Path
    manifest_name: str
    previous: Manifest

    @classmethod
    def open(cls, root: Path, manifest_name: str = MANIFEST_FILE) -> "Output":
        recover(root)
        path = root / manifest_name
        if root.exists() and not root.is_dir():
            raise unusable("unwritable", "the output must be a folder, and this is a file", root)
        try:
            previous = msgspec.json.decode(path.read_bytes(), type=Manifest)
        except (FileNotFoundError, NotADirectoryError):
            previous = Manifest(MANIFEST_VERSION, "")
        except (OSError, msgspec.DecodeError) as error:
            remedy = "restore it, or delete it and generate with --force"
            raise unusable("manifest-invalid", str(error), path, None, remedy) from error
        if previous.format_version != MANIFEST_VERSION:
            cause = version_refusal(previous.format_version, MANIFEST_VERSION)
            raise unusable("format-version", cause, path)
        try:
            parse_parts(previous.only)
        except ValueError as error:
            remedy = "upgrade specmill, or correct its `only`"
            raise unusable("manifest-invalid", str(error), path, None, remedy) from error
        return cls(root, manifest_name, previous)

    @classmethod
    def of_package(cls, root: Path, package: str) -> "Output":
        return cls.open(root, f"{package}/{MANIFEST_FILE}")

    def read(self, name: str) -> bytes | None:
        path = inside(self.root, name)
        return path.read_bytes() if path.is_file() else None

    def untouched(self, name: str) -> bytes | None:
        """The file, if it is ours and still as we wrote it."""
        content = self.read(name)
        if content is None or digest(content) != self.previous.files.get(name):
            return None
        return content.replace(b"\r\n", b"\n")

    def with_manifest(
        self,
        files: Mapping[str, bytes],
        specs: Mapping[str, str],
        unformatted: Mapping[str, str] | None = None,
        parts: frozenset[str] = ALL_PARTS,
    ) -> dict[str, bytes]:
        hashes = {name: digest(content) for name, content in files.items()}
        generator = f"specmill {__version__}"
        only = [] if parts == ALL_PARTS else in_order(parts)
        manifest = Manifest(
            MANIFEST_VERSION, generator, dict(specs), hashes, dict(unformatted or {}), only
        )
        text = msgspec.json.format(msgspec.json.encode(manifest, order="deterministic"), indent=1)
        return {**files, self.manifest_name: text + b"\n"}

    def differences(self, files: Mapping[str, bytes]) -> dict[str, str]:
        """Why each file that is not current is not."""
        found = dict.fromkeys(self._stale(files), "is no longer generated")
        for name, wanted in files.items():
            content = self.read(name)
            if content is None:
                found[name] = "is missing"
            elif digest(content) != digest(wanted):
                ours = name == self.manifest_name or self.untouched(name) is not None
                found[name] = "is out of date" if ours else self._not_ours(name)
        return dict(sorted(found.items()))

    def refuse_to_overwrite(self, files: Mapping[str, bytes]) -> None:
        """Stop if writing `files` would lose a change that specmill did not make."""
        remedy = ("move your change elsewhere, or give it up with --force",)
        losses = [
            Diagnostic(
                "error",
                "file-edited",
                f"this file {self._not_ours(name)}, so nothing was written",
                str(self.root / name),
                notes=remedy,
            )
            for name in self.differences(files)
            if name != self.manifest_name
            and self.read(name) is not None
            and self.untouched(name) is None
        ]
        if losses:
            raise InputError(*losses)

    def writing(self, files: Mapping[str, bytes], force: bool = False) -> Writing:
        """What it takes to make the folder current."""
        if not force:
            self.refuse_to_overwrite(files)
        changes = self.differences(files)
        changed = {name: content for name, content in files.items() if name in changes}
        return Writing(self.root, changed, self._stale(files))

    def write(self, files: Mapping[str, bytes], force: bool = False) -> None:
        write_all([self.writing(files, force)])

    def _stale(self, files: Mapping[str, bytes]) -> list[str]:
        return [n for n in self.previous.files if n not in files and self.read(n) is not None]

    def _not_ours(self, name: str) -> str:
        return "was edited by hand" if name in self.previous.files else "was not made by specmill"
