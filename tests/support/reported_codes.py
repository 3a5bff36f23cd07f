"""Finds the diagnostic codes that source files can report, by following the argument `code`.

The search starts at the classes that carry a code. A function that hands its own parameter `code`
to one of them is searched for in turn. Whatever cannot be followed is an error, so that no code
goes unseen.
"""

import ast
import re
from dataclasses import dataclass
from functools import cache
from typing import get_args

from specmill.spec.findings import Doubt
from tests.support.shared import ROOT

GENERATOR = ROOT / "generator/specmill"
RUNTIME = GENERATOR / "runtime"
CODE = re.compile(r"[a-z]+(-[a-z0-9]+)*")
DOUBT_CODES = [f"{doubt.replace('_', '-')}-in-doubt" for doubt in get_args(Doubt)]


@dataclass(frozen=True)
class Taker:
    """A callable that takes a code as its argument `index`, among `least` to `most` arguments."""

    name: str
    index: int
    least: int = 0
    most: int = 99
    keyword: str = "code"

    def argument(self, call):
        if named := [each.value for each in call.keywords if each.arg == self.keyword]:
            return named[0]
        is_spread = any(isinstance(each, ast.Starred) for each in call.args)
        fits = is_spread or self.least <= len(call.args) + len(call.keywords) <= self.most
        return call.args[self.index] if fits and self.index < len(call.args) else None


_NAMED_ONLY = 99
OF_SPECMILL = (
    Taker("Diagnostic", 1),
    Taker("Finding", 0),
    Taker("Cause", 3, keyword="warning"),
    Taker("caution", 1),
    Taker("replace", _NAMED_ONLY),
)
OF_PACKAGES = (
    Taker("Problem", 0),
    Taker("Fault", 0),
    Taker("Misfit", 0),
    Taker("replace", _NAMED_ONLY),
)
# The rules that the extractor writes into a spec may name a code for the package to report.
OF_RULES = tuple(Taker(name, _NAMED_ONLY) for name in ("Pattern", "Range", "OneOf", "Digits"))


@cache
def sources_in(folder):
    """Syntax trees by file. The runtime is no part of the generator here."""
    paths = (p for p in folder.rglob("*.py") if folder != GENERATOR or RUNTIME not in p.parents)
    return {path.relative_to(ROOT).as_posix(): ast.parse(path.read_bytes()) for path in paths}


def reported(sources, takers):
    """Each code with the places that give it, as (file, call or class)."""
    calls = {}
    found = {}
    for file, tree in sources.items():
        for node, function in _nodes(tree, tree):
            if isinstance(node, ast.Call):
                name = getattr(node.func, "id", getattr(node.func, "attr", ""))
                calls.setdefault(name, []).append((file, tree, function, node))
            elif isinstance(node, ast.ClassDef) and takers is OF_PACKAGES:
                for code in _defaults_of(node):
                    found.setdefault(code, []).append((file, node))
    pending, seen = list(takers), set(takers)
    while pending:
        taker = pending.pop()
        for file, tree, function, call in calls.get(taker.name, ()):
            argument = taker.argument(call)
            # The emitters `replace` another `code`: an expression of the generated module.
            if argument is None or (taker.name == "replace" and isinstance(argument, ast.Call)):
                continue
            for value in _values(argument, function, tree, f"{file}:{call.lineno}"):
                if isinstance(value, str):
                    found.setdefault(value, []).append((file, call))
                elif value not in seen:
                    seen.add(value)
                    pending.append(value)
    return found


def _nodes(node, function):
    for child in ast.iter_child_nodes(node):
        yield child, function
        yield from _nodes(child, child if isinstance(child, ast.FunctionDef) else function)


def _defaults_of(cls):
    """The code that a rule's class reports unless it is given another."""
    for line in cls.body:
        if isinstance(line, ast.Assign | ast.AnnAssign) and isinstance(line.value, ast.Constant):
            target = line.targets[0] if isinstance(line, ast.Assign) else line.target
            is_text = isinstance(line.value.value, str) and line.value.value
            if ast.unparse(target) in ("code", "default_code") and is_text:
                yield line.value.value


def _values(node, function, tree, place):
    """The codes that an expression may be, and the function if it is that one's parameter."""
    match node:
        case ast.Constant(value=str(code)) if CODE.fullmatch(code):
            return [code]
        case ast.Constant(value=""):
            return []
        case ast.IfExp(body=first, orelse=second) | ast.BoolOp(values=[first, second]):
            return [*_values(first, function, tree, place), *_values(second, function, tree, place)]
        case ast.Attribute(attr="code" | "default_code" | "warning"):
            return []  # It was found where it was made.
        case ast.JoinedStr(values=[_, ast.Constant(value="-in-doubt")]):
            return DOUBT_CODES
        case ast.Call(func=ast.Attribute(value=ast.Name(id=table), attr="get"), args=[_, other]):
            [codes] = _assigned(table, tree, tree)
            return [
                v for each in (*codes.values, other) for v in _values(each, function, tree, place)
            ]
        case ast.Starred(value=ast.Name(id=name)):
            firsts = (f for each in _assigned(name, function, tree) for f in _firsts(each, tree))
            return [v for first in firsts for v in _values(first, function, tree, place)]
        case ast.Name(id=name):
            given = [
                v
                for each in _assigned(name, function, tree)
                for v in _values(each, function, tree, place)
            ]
            if values := [*given, *_as_taker(function, name)]:
                return values
    raise AssertionError(f"{place}: cannot tell which codes `{ast.unparse(node)}` may be")


def _as_taker(function, name):
    if not isinstance(function, ast.FunctionDef):
        return []
    given = function.args
    names = [each.arg for each in given.args if each.arg != "self"]
    most = 99 if given.vararg else len(names) + len(given.kwonlyargs)
    least = len(names) - len(given.defaults)
    return [Taker(function.name, names.index(name), least, most, name)] if name in names else []


def _assigned(name, function, tree):
    """What the function assigns to the name, alone or as the first of a tuple."""
    for node in ast.walk(function):
        if isinstance(node, ast.Assign):
            target = node.targets[0]
            if ast.unparse(target) == name:
                yield node.value
            elif isinstance(target, ast.Tuple) and ast.unparse(target.elts[0]) == name:
                yield from _firsts(node.value, tree)
        elif isinstance(node, ast.For) and ast.unparse(node.target).lstrip("(").startswith(
            f"{name},"
        ):
            # A loop over tuples, which the function has made somewhere.
            tuples = (
                each for each in ast.walk(function) if isinstance(each, ast.Tuple) and each.elts
            )
            yield from (each.elts[0] for each in tuples if isinstance(each.elts[0], ast.Constant))


def _firsts(node, tree):
    """The first item of each tuple that an expression may be."""
    match node:
        case ast.Tuple(elts=[first, *_]):
            return [first]
        case ast.IfExp(body=first, orelse=second):
            return [*_firsts(first, tree), *_firsts(second, tree)]
        case ast.Call(func=ast.Name(id=name)):
            called = (each for each in tree.body if getattr(each, "name", "") == name)
            returns = [n for each in called for n in ast.walk(each) if isinstance(n, ast.Return)]
            return [first for each in returns for first in _firsts(each.value, tree)] or [node]
        case ast.Constant(value=None):
            return []
    return [node]
