"""Deals definitions out to modules, spelt for the template."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from specmill.emit.code.classes import (
    DATACLASS,
    FIELD,
    ClassText,
    Module,
    add_synonyms,
    spell_aliases,
)
from specmill.emit.code.docs import attribute_doc
from specmill.emit.code.expressions import (
    Attribute,
    Codes,
    DataClass,
    Definition,
    Format,
    Names,
    runtime,
    snake_case,
)
from specmill.emit.code.scope import Scope
from specmill.emit.registers.containers import CONSTANTS, RESERVED

# Windows keeps these names for devices, whatever the extension.
_DEVICE_NAME = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9]")


def portable(module: str) -> str:
    """A name for the module's file on any system. No other module's name ends in `_`."""
    return f"{module}_" if _DEVICE_NAME.fullmatch(module.rpartition(".")[2]) else module


def spell_modules(definitions: list[Definition], folders: Mapping[str, str]) -> Iterator[Module]:
    """`folders` has the docstring for the `__init__.py` of each folder."""
    contents: dict[str, list[Definition]] = {}
    homes: dict[str, str] = {}
    renamed: dict[str, dict[str, str]] = {}
    groups = Names(separator="_")
    for definition in definitions:
        home = min(definition.users)
        if len(definition.users) > 1:
            home = f"groups.{groups.claim(snake_case(definition.name))}"
        folder, _, stem = home.partition(".")
        if portable(home) != home:
            renamed.setdefault(folder, {})[stem] = portable(stem)
            home = portable(home)
        contents.setdefault(folder, [])
        contents.setdefault(home, []).append(definition)
        homes |= dict.fromkeys(_names(definition), home)
    for name, content in contents.items():
        module = Module(name, folders.get(name) or _summary(content))
        scope = Scope(name, homes, _attribute_names(content))
        for former, present in renamed.get(name, {}).items():
            keep = scope.name(runtime("keep_module_name", "aliases"))
            module.statements.append(f"{keep}(__name__, {former!r}, {present!r})")
        _fill(module, content, scope)
        yield module


def _names(definition: Definition) -> tuple[str, ...]:
    return (definition.name, *(definition.aliases if isinstance(definition, DataClass) else ()))


def _summary(content: list[Definition]) -> str:
    containers = [each for each in content if _is_container(each)]
    return (containers[0] if containers else content[-1]).doc.partition("\n\n")[0]


def _is_container(definition: Definition) -> bool:
    return isinstance(definition, DataClass) and (
        bool(definition.constants) or definition.attributes is None
    )


def _attribute_names(content: list[Definition]) -> Iterator[str]:
    for definition in content:
        if isinstance(definition, DataClass):
            yield from CONSTANTS if _is_container(definition) else ()
            for attribute in definition.attributes or ():
                yield from (attribute.name, *attribute.aliases)


def _fill(module: Module, content: list[Definition], scope: Scope) -> None:
    formats = []
    for definition in content:
        module.names += _names(definition)
        if isinstance(definition, Codes):
            base = scope.name(runtime(definition.enum.base, "values"))
            module.enums.append(replace(definition.enum, base=base))
        elif isinstance(definition, Format):
            type_, value = scope.codec_type(definition.type), scope.value(definition.value)
            formats.append((definition.name, type_, value, definition.doc))
        elif isinstance(definition, DataClass):
            classes = module.containers if _is_container(definition) else module.groups
            classes.append(_class_text(definition, scope))
    module.constants = [*((*layout, "") for layout in scope.layouts.values()), *formats]
    module.imports = scope.imports()
    add_synonyms(module, scope)


def _class_text(cls: DataClass, scope: Scope) -> ClassText:
    if cls.attributes is None:
        decorator, assignments = "", [("__slots__", "()")]
    else:
        decorator = f"@{scope.name(DATACLASS)}({'frozen=True, ' * cls.frozen}slots=True)"
        assignments = list(spell_aliases(cls.attributes, scope, RESERVED))
        for each in (each for each in cls.attributes if each.synonym):
            synonym = f"{scope.name(runtime('Synonym', 'aliases'))}[{scope.type(each.type)}]"
            assignments.append((each.synonym, f"{synonym}({each.name!r})"))
    return ClassText(
        cls.name,
        decorator,
        f"({scope.name(cls.base)})" if cls.base else "",
        cls.doc,
        [(_declaration(each, scope), _doc(each)) for each in cls.attributes or ()],
        assignments + [(name, scope.class_constant(code)) for name, code in cls.constants.items()],
        list(cls.aliases),
    )


def _doc(attribute: Attribute) -> str:
    return (attribute_doc(attribute.uses) if attribute.uses else attribute.doc).strip()


def _declaration(attribute: Attribute, scope: Scope) -> str:
    text = f"{attribute.name}: {scope.type(attribute.type)}"
    if attribute.optional:
        return f"{text} = False"
    # Secret masks itself, but the caller may assign plain text.
    if attribute.hidden:
        return f"{text} = {scope.name(FIELD)}(repr=False)"
    # A dataclass would take what every class has under this name for the default.
    return f"{text} = {scope.name(FIELD)}()" if hasattr(type, attribute.name) else text
