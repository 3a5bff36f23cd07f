"""Spells expressions for one module, and keeps track of what they make it import."""

import re
from collections.abc import Iterable, Mapping

from specmill.emit.code.expressions import (
    Call,
    Collection,
    Hex,
    Names,
    Pairs,
    Shared,
    Symbol,
    Union,
    builtin,
    runtime,
    snake_case,
)


class Scope:
    """A name that an attribute or class would hide is used under an alias that starts with `_`.

    Nothing in a spec has such a name. `homes` gives the module of each of the spec's own names.
    """

    def __init__(self, module: str, homes: Mapping[str, str], attributes: Iterable[str]) -> None:
        self.module = module
        self.homes = homes
        self.attributes = set(attributes)
        self.defined = {name for name, home in homes.items() if home == module}
        self.spellings: dict[Symbol, str] = {}
        # The name, type and value of each group's layout, in the order to define them.
        self.layouts: dict[Shared, tuple[str, str, str]] = {}
        self._private = Names(separator="_")

    def name(self, symbol: Symbol) -> str:
        if symbol not in self.spellings:
            name = symbol.name
            hidden = name in self.attributes or (symbol.module and name in self.homes)
            self.spellings[symbol] = self._private.claim(f"_{name}") if hidden else name
        return self.spellings[symbol]

    def value(self, code: object) -> str:
        match code:
            case Symbol():
                return self.name(code)
            case Call(function, arguments, keywords):
                named = (f"{key}={self.value(value)}" for key, value in keywords)
                return f"{self.name(function)}({', '.join((*map(self.value, arguments), *named))})"
            case Shared():
                return self._layout(code)
            case Pairs(items):
                return "{" + ", ".join(f"{self.value(k)}: {self.value(v)}" for k, v in items) + "}"
            case Hex(number):
                return f"0x{number:X}" if number >= 0 else f"-0x{-number:X}"
            case tuple():
                # A last comma makes black give each row of a table a line.
                comma = "," * (len(code) == 1 or (bool(code) and isinstance(code[0], Call)))
                return f"({', '.join(map(self.value, code))}{comma})"
            case _:
                return repr(code)

    def class_constant(self, code: object) -> str:
        """A table has a line for each row, so that `formatting` can see which rows are settled."""
        if isinstance(code, tuple) and code and isinstance(code[0], Call):
            return "(\n" + "".join(f"        {self.value(row)},\n" for row in code) + "    )"
        return self.value(code)

    def type(self, union: Union) -> str:
        return " | ".join(map(self._member, union))

    def codec_type(self, union: Union) -> str:
        return f"{self.name(runtime('Codec'))}[{self.type(union)}]"

    def _member(self, member: Symbol | Collection | None) -> str:
        if isinstance(member, Collection):
            rest = ", ..." if member.kind == "tuple" else ""
            return f"{self.name(builtin(member.kind))}[{self.type(member.items)}{rest}]"
        return self.name(member) if member else "None"

    def _layout(self, shared: Shared) -> str:
        if shared not in self.layouts:
            value = self.value(shared.value)
            name = self._private.claim(f"_{snake_case(shared.cls.name).upper()}")
            self.layouts[shared] = (name, self.codec_type((shared.cls,)), value)
        return self.layouts[shared][0]

    def imports(self) -> list[list[str]]:
        """The statements for the standard library, then the relative ones, as isort has them."""
        wanted: dict[tuple[int, str, str], list[str]] = {}
        for symbol, spelling in self.spellings.items():
            alias = "" if spelling == symbol.name else spelling
            local = not symbol.module and symbol.name in self.defined
            if not local and (alias or symbol.module != "builtins"):
                wanted.setdefault((*self._source(symbol), alias), []).append(symbol.name)
        statements = []
        for (level, module, alias), names in wanted.items():
            names.sort(key=_member_order)
            text = f"from {'.' * level}{module} import {', '.join(names)}"
            order = (-level, _natural(module), _member_order(names[0]))
            statements.append((order, f"{text} as {alias}" if alias else text))
        statements.sort()
        sections = [
            [text for order, text in statements if bool(order[0]) == relative]
            for relative in (False, True)
        ]
        return [section for section in sections if section]

    def _source(self, symbol: Symbol) -> tuple[int, str]:
        """The dots and the name of the module. Each of ours lies in one folder of the spec's."""
        if symbol.module:
            return (3 if symbol.module.startswith("_runtime") else 0), symbol.module
        home = self.homes[symbol.name]
        folder, _, module = home.partition(".")
        return (1, module) if folder == self.module.partition(".")[0] else (2, home)


def _natural(name: str) -> list[str]:
    return [
        part.zfill(20) if part.isdigit() else part for part in re.findall(r"\d+|.", name.lower())
    ]


def _member_order(name: str) -> tuple[int, list[str], str]:
    kind = 0 if len(name) > 1 and name.isupper() else 1 if name[0].isupper() else 2
    return kind, _natural(name), name
