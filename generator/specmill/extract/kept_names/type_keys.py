"""Gives the types of a fresh spec their kept keys, and points each field at its kept type."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import assert_never

from msgspec.structs import replace

from specmill.extract.kept_names.dropped_codes import is_plain_integer
from specmill.extract.kept_names.storage import KeptClass
from specmill.extract.naming.named_types import unique
from specmill.spec.base import Ref, Reserved
from specmill.spec.binary_types import BitField, Enumeration, Piecewise
from specmill.spec.check import walk
from specmill.spec.model import Array, Block, NamedType, Record, Scalar, Spec, Struct, Type
from specmill.spec.text_types import CodeList


class TypeKeys:
    """`types` are the fresh ones under their kept keys, and `wanted` their kept class names.

    A type that extraction no longer finds is among them, as the integer that its first user has.
    """

    def __init__(self, spec: Spec, kept: Sequence[KeptClass]) -> None:
        fresh = {entry.class_name: key for key, entry in spec.types.items() if entry.class_name}
        taken: set[str] = set()
        self.wanted: dict[str, str] = {}
        self.types: dict[str, NamedType] = {}
        self._keys: dict[str, str] = {}
        self._users: dict[str, str] = {}
        self._dropped: dict[str, NamedType] = {}
        copies: dict[str, list[str]] = defaultdict(list)
        for entry in kept:
            if entry.instead_of in fresh or (entry.used_by and not entry.instead_of):
                key = unique(entry.key or entry.name, taken, "")
                self.wanted[key] = entry.name
                self._users |= dict.fromkeys(entry.used_by, key)
                if entry.instead_of:
                    copies[fresh[entry.instead_of]].append(key)
                else:
                    self._dropped[key] = NamedType(name=key, class_name=entry.name, type=Reserved())
        taken |= {source.lower() for source in spec.types.keys() - copies.keys()}
        for source, named in spec.types.items():
            keys = copies[source] or [
                unique(source, taken, "") if source in self.wanted else source
            ]
            self._keys[source] = keys[0]
            self.types |= {key: replace(named, name=key) for key in keys}
        self.types |= self._dropped
        self._used = _references(spec.containers, spec.types)

    def type(self, type_: Type, user: str = "") -> Type:
        """What the type becomes in the field whose kept path is `user`."""
        key = self._users.get(user, "")
        if key in self._dropped:
            if is_plain_integer(type_) and self.types[key].type in (Reserved(), type_):
                self.types[key] = replace(self.types[key], type=type_)
                return Ref(key)
            key = ""
        if isinstance(type_, Scalar):
            return type_
        match type_:
            case Ref():
                return Ref(key or self._keys.get(type_.name, type_.name))
            case Array():
                return replace(type_, item=self.type(type_.item, user if key else ""))
            case Struct():
                fields = (replace(field, type=self.type(field.type)) for field in type_.fields)
                return replace(type_, fields=tuple(fields))
            case BitField():
                parts = (replace(part, type=self.type(part.type)) for part in type_.parts)
                return replace(type_, parts=tuple(parts))
            case Enumeration() | CodeList() | Piecewise() | Reserved():
                return type_
            case _:
                assert_never(type_)

    def still_used(
        self, containers: Sequence[Block | Record], types: Mapping[str, NamedType]
    ) -> dict[str, NamedType]:
        """Without the types whose fields have all gone back to another."""
        if not self._users:
            return dict(types)
        needless = {self._keys[key] for key in self._used} - self.wanted.keys()
        idle = {*needless, *self._dropped} - _references(containers, types)
        return {key: entry for key, entry in types.items() if key not in idle}


def _references(containers: Sequence[Block | Record], types: Mapping[str, NamedType]) -> set[str]:
    used = [field.type for container in containers for field in container.fields]
    used += [entry.type for entry in types.values()]
    return {part.name for part in walk(tuple(used)) if isinstance(part, Ref)}
