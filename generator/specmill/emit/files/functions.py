"""The module `files` of a spec: its FORMAT, and the typed functions that use it."""

from collections.abc import Mapping
from dataclasses import dataclass

from specmill.emit.code.expressions import Symbol, builtin, runtime
from specmill.emit.files.line_records import line_format
from specmill.emit.files.spelling import FileScope, call
from specmill.emit.files.xml_records import xml_format
from specmill.emit.modules import Target
from specmill.spec.check import walk
from specmill.spec.files import FileFormat
from specmill.spec.text_types import Moment

FUNCTIONS = ("iter_problems", "read", "read_columns", "read_flat", "sample", "validate", "write")
_USED = (
    Symbol("Iterable", "collections.abc"),
    Symbol("Iterator", "collections.abc"),
    Symbol("TypeAlias", "typing"),
    runtime("OnError", "files.format"),
    runtime("Options", "files.format"),
    runtime("refuse_errors", "files.format"),
    runtime("Source", "files.sources"),
    runtime("Target", "files.sources"),
    runtime("Problem", "problems"),
    Symbol("TYPE_CHECKING", "typing"),
    *map(builtin, ("bool", "int", "list", "str", "tuple", "type")),
)
_USED_BY_COLUMNS = (Symbol("Literal", "typing"), Symbol("Sequence", "collections.abc"))
_HOOKS = {"checks": Symbol("Checks", "._checks"), "samples": Symbol("invent", "._samples")}
HOOK_MODULES = tuple(hook.module[1:] for hook in _HOOKS.values())


@dataclass(frozen=True, slots=True)
class Functions:
    """`names` spells what the template uses. `outermost` is empty unless records nest."""

    imports: list[list[str]]
    names: dict[str, str]
    any_record: str
    outermost: str
    format_type: str
    format: str
    options: list[tuple[str, str]]
    is_xml: bool
    left_out: dict[str, str]

    @property
    def exports(self) -> list[str]:
        absent = {*self.left_out, *([] if self.outermost else ["read_flat"])}
        return [name for name in FUNCTIONS if name not in absent]


def lower_functions(target: Target, file: FileFormat, homes: Mapping[str, str]) -> Functions:
    spec, kind = target.spec, target.spec.records[0].kind
    scope = FileScope("files", homes, ("FORMAT", "AnyRecord", *FUNCTIONS))
    settings = xml_format(spec, file) if kind == "xml" else line_format(spec, file)
    settings |= {key: hook for key, hook in _HOOKS.items() if hook.module[1:] in target.extras}
    cls = "files.xml_format.XmlFormat" if kind == "xml" else "files.lines.LineFormat"
    format_ = call(cls, **settings)
    left_out = {} if "columns" in target.parts else {"read_columns": "columns"}
    used = (*_USED, *([runtime("lazy_names", "lazy")] if left_out else _USED_BY_COLUMNS))
    names = {symbol.name: scope.name(symbol) for symbol in used}
    options = [("encoding", names["str"])]
    if kind == "delimited":
        options.append(("delimiter", names["str"]))
    masks = (part.mask for part in walk((spec.types, spec.records)) if isinstance(part, Moment))
    if any("YY" in mask.replace("YYYY", "") for mask in masks):
        options.append(("year_pivot", names["int"]))
    nests = kind != "xml" and any(run.children for run in file.structure)
    outermost = dict.fromkeys(Symbol(run.record) for run in file.structure if nests)
    records = settings["records"]
    assert isinstance(records, list)
    spelt = scope.type(tuple(records)), scope.type(tuple(outermost))
    made = scope.name(format_.function), scope.value(format_)
    return Functions(scope.imports(), names, *spelt, *made, options, kind == "xml", left_out)
