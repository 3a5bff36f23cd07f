"""Sets aside the lines that black would leave as they are, which are most of a large map.

Black's time goes with the number of tokens. So each run of plain declarations, enum members or
table rows gives way to a placeholder of the same kind, and is put back once black has run. Only
lines that fit, and that are spaced as black spaces them, are taken. Their quotes become double.
"""

import re
from dataclasses import dataclass
from itertools import accumulate

_PLACEHOLDER = "_specmill_settled_"
_NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_TEXT = r"""(?:'[^'"\\\n]*'|"[^'"\\\n]*")"""
_NUMBER = r"-?(?:0x[0-9A-F]+|[0-9]+(?:\.[0-9]+)?)"
_TYPE = rf"{_NAME}(?:\[{_NAME}| \| {_NAME}|, \.\.\.\]|\])*"
_DOCSTRING = r'    """[^"\\\s][^"\\]*"""\n'
_STATEMENT = rf"    {_NAME}(?:: {_TYPE}(?: = None)?| = (?:{_NUMBER}|{_TEXT}), {_TEXT})\n"
# An argument opens any number of calls or tuples, has one value, and closes any number. So no
# comma stands before a bracket, where it would make black break the line.
_ARGUMENT = rf"(?:(?:{_NAME})?\(|{_NAME}=)*(?:{_TEXT}|{_NUMBER}|{_NAME}(?:\(\))?)\)*"
_ROW = rf"        {_NAME}\({_ARGUMENT}(?:, {_ARGUMENT})*,\n"
# Comments and strings are matched too, so that nothing within them is taken for code.
_SKIPPED = "|".join((r"#.*", *(rf"{q}(?:\\[\s\S]|[^\\])*?{q}" for q in ('"""', "'''", '"', "'"))))
_SCAN = re.compile(
    rf"^(?P<statement>{_STATEMENT})(?P<doc>{_DOCSTRING})?|^(?P<row>{_ROW})|{_SKIPPED}", re.MULTILINE
)
_NOT_BRACKETS = re.compile(rf"""{_TEXT}|[^][()'"]+""")
_PLACED = re.compile(
    rf"^    {_PLACEHOLDER}(\d+): None\n|^(        {_PLACEHOLDER}(\d+),\n)\2", re.MULTILINE
)


@dataclass(slots=True)
class _Run:
    start: int
    end: int
    is_rows: bool
    lines: list[str]


def set_aside(source: str, line_length: int) -> tuple[str, list[str]]:
    """The source with placeholders, and the text that each stands for."""
    if _PLACEHOLDER in source:
        return source, []
    pieces: list[str] = []
    texts: list[str] = []
    at = 0
    for run in _runs(source, line_length):
        if len(run.lines) > 1:
            name = f"{_PLACEHOLDER}{len(texts)}"
            # Black would put a tuple of one row on one line.
            stand_in = f"        {name},\n" * 2 if run.is_rows else f"    {name}: None\n"
            pieces += source[at : run.start], stand_in
            texts.append("".join(run.lines))
            at = run.end
    return "".join(pieces) + source[at:], texts


def put_back(formatted: str, texts: list[str]) -> str | None:
    """None if black has moved a placeholder, and so would have moved its lines."""
    if not texts:
        return formatted
    whole, count = _PLACED.subn(lambda match: texts[int(match[1] or match[3])], formatted)
    return whole if count == len(texts) else None


def _runs(source: str, line_length: int) -> list[_Run]:
    runs: list[_Run] = []
    for match in _SCAN.finditer(source):
        line = match["statement"] or match["row"]
        if line and _is_settled(line.rstrip(), line_length):
            is_rows = bool(match["row"])
            if not runs or (runs[-1].end, runs[-1].is_rows) != (match.start(), is_rows):
                runs.append(_Run(match.start(), match.start(), is_rows, []))
            runs[-1].lines.append(line.replace("'", '"') + (match["doc"] or ""))
            runs[-1].end = match.end()
    return runs


def _is_settled(line: str, line_length: int) -> bool:
    # No character takes more columns than it takes bytes.
    return len(line.encode(errors="replace")) <= line_length and _closes_once(line)


def _closes_once(line: str) -> bool:
    """Whether a row is one whole call, and a declaration's brackets all close on its line."""
    brackets = _NOT_BRACKETS.sub("", line)
    depths = list(accumulate(1 if bracket in "([" else -1 for bracket in brackets))
    return not depths or (depths[-1] == 0 and min(depths[:-1]) > 0)
