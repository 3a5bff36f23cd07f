"""Describes rules to the C engine, as the tests of native/text/tests.c.

Each carries the rule's own test, which has the last word. What else it says only lets C pass the
usual texts without asking.
"""

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache

from ..text import Code, Leaf, Moment, Number, Repeat
from ..text.tables import sibling
from .rules import (
    EVERY_TEXT,
    Checker,
    Digits,
    KnownCode,
    OneOf,
    Pattern,
    Range,
    Required,
    Rule,
    Rules,
)

Described = dict[str, object]
# C goes through a list of texts one by one, so Python's set is quicker for a long one.
_MOST_TEXTS = 24
_MOST_DIGITS = 18  # C reads no longer number.
_LARGEST = 10**_MOST_DIGITS
# One class of characters, any number of times.
_REPEATED_CLASS = re.compile(r"(?:\[\^?(?:[^\]\[\\^]|\\.)(?:[^\]\[\\]|\\.)*\]|\\[dswDSW]|\.)[*+]")


def rule_tests(rules: Rules, leaves: Sequence[Leaf]) -> list[Described]:
    checker, shared = Checker(rules), rules.get(EVERY_TEXT, ())
    places = {leaf.path: at for at, leaf in enumerate(leaves)}
    tests = []
    for at, leaf in enumerate(leaves):
        for rule in checker.rules_of(leaf):
            if not (test := _rule_test(rule, leaf)):
                continue
            if when := rule.when:
                # A field that the line lacks has no place, and then C assumes that it holds.
                other = places.get(sibling(leaf.path, when.field, places), -1)
                test["when"] = other, tuple(text.encode() for text in when.values), when.negated
            tests.append(test | {"field": at, "shared": rule in shared and "characters" in test})
    return sorted(tests, key=lambda test: bool(test["shared"]))


def one_of(field: int, texts: Iterable[str]) -> Described:
    allowed = frozenset(texts)
    return {"field": field, "blank": "" in allowed, "ask": allowed.__contains__} | _texts(allowed)


def not_blank(field: int) -> Described:
    return {"field": field, "blank": False}


def counts(field: int, leaf: Leaf, repeat: Repeat, count: int) -> Described:
    """The field stands for this many items."""

    def holds(text: str) -> bool:
        return repeat.count_for(leaf.value_of(text)) == count

    stated = str(repeat.dividend // count if repeat.dividend and count else count)
    usual = filter(holds, (stated, stated.zfill(min(leaf.size, _MOST_DIGITS))))
    return not_blank(field) | {"ask": holds} | _texts(set(usual))


def _rule_test(rule: Rule, leaf: Leaf) -> Described:
    test, sentinels = rule.test(leaf), leaf.codec.sentinels
    if test is None:
        return {"blank": False} if isinstance(rule, Required) else {}
    ask = (lambda text: text in sentinels or test(text)) if sentinels else test
    return {"blank": not isinstance(rule, Required), "ask": ask} | _shortcut(rule, leaf)


def _shortcut(rule: Rule, leaf: Leaf) -> Described:
    # Rules see a number as it is written, without a sign or decimals from another field.
    is_number = isinstance(leaf.codec, Number) and not leaf.links
    if isinstance(rule, Required) and isinstance(leaf.codec, Moment):
        return {"moments": True}
    if isinstance(rule, KnownCode) and isinstance(leaf.codec, Code):
        return _texts(leaf.codec.members)
    if isinstance(rule, OneOf):
        return _texts(rule.values)
    if isinstance(rule, Pattern) and _REPEATED_CLASS.fullmatch(rule.regex):
        return {"characters": _characters(rule.regex)}
    if isinstance(rule, Range) and is_number:
        low = math.ceil(Fraction(rule.minimum)) if rule.minimum else -_LARGEST
        high = math.floor(Fraction(rule.maximum)) if rule.maximum else _LARGEST
        return _bounds(low, high, _MOST_DIGITS)
    if isinstance(rule, Digits) and is_number:
        most = 10 ** min(rule.whole, _MOST_DIGITS) - 1
        return _bounds(-most, most, min(rule.fraction, _MOST_DIGITS))
    return {}


def _texts(texts: Iterable[str]) -> Described:
    plain = tuple(text.encode() for text in texts if text.isascii())
    return {"texts": plain} if len(plain) <= _MOST_TEXTS else {}


def _bounds(low: int, high: int, places: int) -> Described:
    return {"bounds": (*(max(-_LARGEST, min(end, _LARGEST)) for end in (low, high)), places)}


@cache
def _characters(regex: str) -> bytes:
    matches = re.compile(regex, re.ASCII).fullmatch
    return bytes(code < 128 and bool(matches(chr(code))) for code in range(256))
