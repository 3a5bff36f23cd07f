"""Scores a column's header for each role.

A vocabulary is a YAML file in `vocabulary/`. Each role lists, between commas, the headers that
are `sure` to mean it and those that `maybe` do. Case, accents, spacing and punctuation do not
count, so a header broken mid-word still matches.
"""

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path

from specmill.diagnostics import unusable
from specmill.extract.notation.text import squeezed, words_of
from specmill.extract.yaml_files import read_yaml

# What a whole header scores. The recipe's own words beat any of ours.
SURE, MAYBE, USERS = 1.0, 0.6, 1.5
# A header that scores this names its role; above `TELLING` it hardly means anything else.
RECOGNISED, TELLING = 0.5, 0.65
# The part of that score left to a header with an aside, such as `Address (hex)`, or a misspelt one.
_WITH_ASIDE, _MISSPELT = 0.9, 0.7
# A phrase inside a header gets the first of these, and up to the second for how much it covers.
_PHRASE, _COVERAGE = 0.35, 0.5
# One language of a header that has two, as in `地址 Address` or `Einheit / Unit`.
_ONE_LANGUAGE = 0.9
_MIN_LIKENESS = 0.82  # About one wrong letter in six.
_MIN_ABBREVIATION = 4  # `Skal` and `Coeff` can mean one thing only; `Per` and `Sta` cannot.
_MAX_PHRASE_WORDS = 5
_MAX_HEADER_LENGTH = 90
_ASIDE = re.compile(r"\([^)]*\)|\[[^\]]*\]|\^\S+|(?<=[a-z])\d\)?$")
_OTHER_SCRIPT = re.compile(r"[\u0400-\u04ff\u3040-\u9fff]+")


class Vocabulary:
    """Scores a header for each role: 1 for a sure phrase, less for a part or a misspelling.

    `phrases` are squeezed already, and each comes between its role and its weight.
    """

    def __init__(self, phrases: Iterable[tuple[str, str, float]]) -> None:
        self._weights: dict[str, dict[str, float]] = {}
        self._scores: dict[str, dict[str, float]] = {}
        self.roles: list[str] = []
        for role, phrase, weight in phrases:
            if role not in self.roles:
                self.roles.append(role)
            if phrase:
                self._weights.setdefault(phrase, {})[role] = weight

    def scores(self, header: str) -> Mapping[str, float]:
        if header not in self._scores:
            self._scores[header] = self._score(header)
        return self._scores[header]

    def best(self, header: str) -> float:
        return max(self.scores(header).values(), default=0)

    def _score(self, header: str) -> dict[str, float]:
        if len(header) > _MAX_HEADER_LENGTH or not (words := words_of(header)):
            return {}
        whole, bare = "".join(words), squeezed(_ASIDE.sub(" ", header))
        readings = [(whole, SURE), (bare, _WITH_ASIDE)]
        if whole not in self._weights:
            readings += _phrases(words)
            readings += [(squeezed(half), _ONE_LANGUAGE) for half in _languages(header)]
        if len(bare) > 4 and bare.isalpha() and not {whole, bare} & self._weights.keys():
            alike = [k for k in self._weights if k[0] == bare[0] and abs(len(k) - len(bare)) < 3]
            close = difflib.get_close_matches(bare, alike, 1, _MIN_LIKENESS)
            readings += [(key, _MISSPELT) for key in close]
        if len(bare) >= _MIN_ABBREVIATION and not {whole, bare} & self._weights.keys():
            longer = [key for key in self._weights if key.startswith(bare)]
            if len({role for key in longer for role in self._weights[key]}) == 1:
                readings += [(key, _MISSPELT) for key in longer]
        scores: dict[str, float] = {}
        for key, share in readings:
            for role, weight in self._weights.get(key, {}).items():
                scores[role] = max(scores.get(role, 0), weight * share)
        return scores


def _languages(header: str) -> list[str]:
    if other := _OTHER_SCRIPT.findall(header):
        return [_OTHER_SCRIPT.sub(" ", header), "".join(other)]
    return halves if len(halves := header.split(" / ")) == 2 else []


def _phrases(words: list[str]) -> list[tuple[str, float]]:
    """Each run of words, worth more the more of the header it covers."""
    length = len("".join(words))
    runs = (
        "".join(words[start:stop])
        for start in range(len(words))
        for stop in range(start + 1, min(start + _MAX_PHRASE_WORDS, len(words)) + 1)
    )
    return [(run, _PHRASE + _COVERAGE * len(run) / length) for run in runs if len(run.encode()) > 2]


@cache
def _built_in(name: str) -> tuple[tuple[str, str, float], ...]:
    roles = read_yaml(Path(__file__).parents[1] / "vocabulary" / f"{name}.yaml").data
    return tuple(
        (role, squeezed(phrase), {"sure": SURE, "maybe": MAYBE}[certainty])
        for role, lists in roles.items()
        for certainty, phrases in lists.items()
        for phrase in phrases.split(",")
    )


def load_vocabulary(
    name: str,
    extra: Mapping[str, Sequence[str]] | None = None,
    columns: Mapping[str, str] | None = None,
) -> Vocabulary:
    """`vocabulary/NAME.yaml`, with a recipe's `vocabulary` and the headers in its `columns`."""
    added = [(role, phrase) for role, phrases in (extra or {}).items() for phrase in phrases]
    added += [(role, text) for role, text in (columns or {}).items() if not text.isdecimal()]
    return Vocabulary([*_built_in(name), *((role, squeezed(text), USERS) for role, text in added)])


def require_roles(used: Iterable[str], known: Sequence[str]) -> None:
    """Refuse a recipe that names a role which this kind of table does not have."""
    for role in used:
        if role not in known:
            hints = [
                f"did you mean `{name}`?" for name in difflib.get_close_matches(role, known, 1)
            ]
            cause = f"there is no column role `{role}`"
            listed = f"the roles are: {', '.join(known)}"
            raise unusable("recipe-invalid", cause, "recipe", None, *hints, listed)
