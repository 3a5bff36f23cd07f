"""Makes a named type of everything that becomes a class, and names members and parts."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import assert_never

import msgspec
from msgspec.structs import replace

from specmill.extract.naming.labels import leading_words, naming_text, shortened
from specmill.extract.naming.languages import english_parts, latin_part, spelt_part
from specmill.extract.naming.words import (
    Pinned,
    Words,
    attribute_name,
    class_name,
    escaped,
    member_name,
    words_of,
)
from specmill.spec.base import Member, Ref, Reserved
from specmill.spec.binary_types import BitField, Enumeration, Piecewise
from specmill.spec.model import Array, ClassType, Field, NamedType, Scalar, Spec, Struct, Type
from specmill.spec.text_types import CodeList

_MOST_WORDS = 7
_MOST_WORDS_OF_CLASS = 4


def unique(name: str, taken: set[str], joint: str = "_") -> str:
    """Take `name`, or it with the lowest free number. Letter case tells no names apart."""
    chosen, number = name, 1
    while chosen.lower() in taken:
        number += 1
        chosen = f"{name.rstrip('_')}{joint or '_' * name[-1].isdigit()}{number}"
    taken.add(chosen.lower())
    return chosen


def as_given(given: str, name: str) -> str:
    """`name`, pinned if it was made from one that the user gave."""
    return Pinned(name) if given else name


class Hoister:
    """Moves the class types written on fields into `types`; equal ones become one."""

    def __init__(self, spec: Spec) -> None:
        self.types = dict(spec.types)
        self._taken = {name.lower() for name in spec.types}
        self._hoisted: dict[bytes, Ref] = {}
        for key, entry in spec.types.items():
            holder = Field(name=key, offset=0, size=0, type=entry.type, source=entry.source)
            self.types[key] = replace(entry, type=self._inside(entry.type, holder))

    def fields(self, fields: Iterable[Field]) -> tuple[Field, ...]:
        return tuple(replace(field, type=self._named(field.type, field)) for field in fields)

    def _named(self, type_: Type, holder: Field) -> Type:
        type_ = self._inside(type_, holder)
        if not isinstance(type_, ClassType):
            return type_
        name = re.sub(r".*\.(?=\w)|\[.*?\]", "", holder.name)
        text = spelt_part(naming_text(*map(latin_part, (name, holder.label, holder.description))))
        # The number of one user, as in "Relay 1 mode", does not belong in a class that all share.
        text = re.sub(r"(?<![\w.-])\d+(?![\w.])", " ", text)
        words = leading_words(text, _MOST_WORDS_OF_CLASS, _MOST_WORDS_OF_CLASS + 1)
        stem = tuple(word for word in words if not word.isdigit()) or _by_position(holder)
        identity = msgspec.json.encode((without_sources(type_), stem[-1:]), enc_hook=str)
        if identity not in self._hoisted:
            key = unique(class_name(stem, "Code"), self._taken, "")
            self.types[key] = NamedType(name=key, source=holder.source, type=type_)
            self._hoisted[identity] = Ref(key)
        return self._hoisted[identity]

    def _inside(self, type_: Type, holder: Field) -> Type:
        if isinstance(type_, Scalar):
            return type_
        match type_:
            case Array():
                return replace(type_, item=self._named(type_.item, holder))
            case Struct():
                return replace(type_, fields=self.fields(type_.fields))
            case BitField():
                parts = (
                    replace(p, type=self._named(p.type, replace(holder, name=p.name or p.label)))
                    for p in type_.parts
                )
                return replace(type_, parts=tuple(parts))
            case Enumeration() | CodeList() | Piecewise() | Reserved() | Ref():
                return type_
            case _:
                assert_never(type_)


def _by_position(holder: Field) -> Words:
    return ("code", *words_of(holder.position)[:1])


def without_sources(type_: Type) -> Type:
    if isinstance(type_, Enumeration | CodeList):
        return replace(type_, members=tuple(replace(m, source=None) for m in type_.members))
    return type_


def with_member_names(entry: NamedType) -> NamedType:
    type_ = entry.type
    if not isinstance(type_, ClassType):
        return entry
    match type_:
        case Enumeration() | CodeList():
            type_ = replace(type_, members=_named_members(type_.members))
        case BitField():
            taken: set[str] = set()
            parts = (
                replace(
                    p, name=as_given(p.name, unique(_part_name(p.name, p.label, p.low_bit), taken))
                )
                for p in type_.parts
            )
            type_ = replace(type_, parts=tuple(parts))
        case Piecewise():
            type_ = replace(type_, tag_name=attribute_name(words_of(type_.tag_name), "tag"))
        case Struct():
            pass  # Its fields are named as those of a container are.
        case _:
            assert_never(type_)
    return replace(entry, type=type_)


def _part_name(name: str, label: str, low_bit: int) -> str:
    if re.fullmatch(r"[a-z][a-z0-9_]*", name):
        return escaped(name)
    return attribute_name(_few_words(name or label) or (str(low_bit),), "bit")


def _named_members(members: Sequence[Member]) -> tuple[Member, ...]:
    labels = english_parts([member.label for member in members])
    wanted = [_member_name(replace(m, label=s)) for m, s in zip(members, labels, strict=True)]
    counts = Counter(wanted)
    sentences = sum(len(member.label.split()) > _MOST_WORDS for member in members)
    worded = any(isinstance(member.code, str) and member.code.isalpha() for member in members)
    if len(counts) * 2 <= len(members) or (worded and sentences * 2 > len(members)):
        # Most labels repeat or run on, so the codes make the better names.
        wanted = [_member_name(replace(member, label="")) for member in members]
        counts = Counter(wanted)
    taken: set[str] = set()
    named = []
    for member, name in zip(members, wanted, strict=True):
        if counts[name] > 1:
            name = "_".join((name, *_code_words(member))).upper()
        named.append(replace(member, name=as_given(member.name, unique(name, taken))))
    return tuple(named)


def _member_name(member: Member) -> str:
    if re.fullmatch(r"[A-Z][A-Z0-9_]*", member.name):
        return member.name
    words = _few_words(member.name or member.label)
    if not words:
        return member_name(_code_words(member), "code")
    return member_name(words, "value")


def _few_words(label: str) -> Words:
    text = spelt_part(label)
    words = words_of(text)
    if len(words) > _MOST_WORDS:
        words = words_of(re.split(r"[(;:,]| - |(?<=\w{3})\. ", text)[0]) or words
    return shortened(words, _MOST_WORDS)


def _code_words(member: Member) -> Words:
    code = str(member.code)
    return words_of(code) or tuple(str(ord(character)) for character in code) or ("blank",)
