"""Renders a file format: its code lists, its records, and the functions on whole files."""

from specmill.diagnostics import unusable
from specmill.emit.files.functions import FUNCTIONS, lower_functions
from specmill.emit.files.line_records import lower_line_records
from specmill.emit.files.lowering import Class
from specmill.emit.files.modules import INHERITED, codes_module, records_module
from specmill.emit.files.xml_records import lower_xml_records
from specmill.emit.modules import Subpackage, Target, lower_enum
from specmill.spec.text_types import CodeList

_MODULES = ("codes", "records", "files")


def render(target: Target) -> Subpackage:
    spec, file = target.spec, target.spec.file
    assert file
    kinds = {"fixed" if record.kind == "binary" else record.kind for record in spec.records}
    if len(kinds) != 1:
        message = "a file needs records, all fixed-width, all delimited or all XML"
        raise unusable("spec-invalid", message, target.name)
    lower = lower_xml_records if "xml" in kinds else lower_line_records
    classes = lower(spec, file, target.name)
    _check_names(classes, target.name)
    enums = [lower_enum(entry) for entry in spec.types.values() if isinstance(entry.type, CodeList)]
    homes = {enum.name: "codes" for enum in enums}
    homes |= {name: "records" for cls in classes for name in (cls.name, *cls.aliases)}
    modules = [records_module(classes, homes), *([codes_module(enums, homes)] if enums else [])]
    files = {
        f"{module.name}.py": target.renderer.render("python/classes.py.j2", module=module)
        for module in modules
    }
    functions = lower_functions(target, file, homes)
    files["files.py"] = target.renderer.render("python/files.py.j2", module=functions)
    exports = {name: f".{home}" for name, home in homes.items() if name not in _MODULES}
    exports |= dict.fromkeys(functions.exports, ".files")
    return Subpackage(files, exports, functions.left_out)


def _check_names(classes: list[Class], spec_name: str) -> None:
    for cls in classes:
        taken = [member.name for member in cls.members if cls.base and member.name in INHERITED]
        for name in [*taken, *({cls.name} & {*FUNCTIONS, *_MODULES})]:
            message = f"the generated code needs the name {name!r} itself; rename it in {cls.name}"
            raise unusable("spec-invalid", message, spec_name)
