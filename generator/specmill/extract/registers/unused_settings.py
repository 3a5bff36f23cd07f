"""Reports the recipe's settings for the whole document that changed nothing."""

from collections.abc import Iterator

from specmill.extract.notation.text import squeezed
from specmill.extract.recipe_files import setting
from specmill.extract.registers.reading import Reading
from specmill.spec.findings import Finding

_WHY_UNUSED = {
    "registers.radix": "every address shows its own radix",
    "registers.table": "every row has its register table from a cell, its number or a title",
    "registers.read_only_table": "every read-only table names its register table",
    "registers.size_unit": "no size column holds bare numbers",
    "registers.text_unit": "no type gives the length of a text",
    "registers.scale": "no scale column holds bare numbers",
    "registers.default_type": "every row has a type",
}
# These are also given on the command line, often just in case.
_WHY_HINT_UNUSED = {
    "address_base": "two address columns settle the base between them",
    "word_order": "every value of several registers has a word order of its own",
}
_REMEDY = "delete it, or set it under `parts`, where it beats what the document says"


def report_unused_settings(reading: Reading) -> None:
    for key, why in (_WHY_UNUSED | _WHY_HINT_UNUSED).items():
        is_set = setting(reading.recipe, key) is not None and key not in reading.recipe.guessed
        if is_set and key not in reading.consulted:
            message = f"`{key}` changes nothing: {why}"
            is_hint = key in _WHY_HINT_UNUSED
            reading.findings.append(
                Finding(
                    "setting-unused",
                    message,
                    notes=(_REMEDY,),
                    severity="note" if is_hint else "warning",
                )
            )
    reading.findings += [Finding("setting-unused", message) for message in _unmatched(reading)]


def _unmatched(reading: Reading) -> Iterator[str]:
    for role, wanted in reading.recipe.columns.items():
        headers = [table.columns[role] for table in reading.found.tables if role in table.columns]
        if wanted and not any(
            wanted.isdecimal() or squeezed(h) == squeezed(wanted) for h in headers
        ):
            yield f"`columns.{role}` changes nothing: no table has the column {wanted!r}"
    printed = {squeezed(entry.format) for entry in reading.entries}
    for code in reading.options.types:
        if squeezed(code) not in printed:
            yield f"`registers.types` changes nothing for {code!r}: no row has that type"
