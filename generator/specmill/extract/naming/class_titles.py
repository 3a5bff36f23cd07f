"""Makes a few words of each container's title, and tells apart those that come out alike."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from specmill.extract.naming.labels import leading_words, name_text, shortened, without_dangling
from specmill.extract.naming.languages import english_parts, is_unspelt, spelt_part
from specmill.extract.naming.titles import title_words
from specmill.extract.naming.words import Words, words_of
from specmill.spec.base import Reserved
from specmill.spec.model import Block, Record

Container = Block | Record

_FEW_WORDS = 5
# Where titles differ only further on, a class name may have this many.
_MOST_WORDS = 8
_TABLE_NOUNS = {
    "holding": ("holding", "registers"),
    "input": ("input", "registers"),
    "coil": ("coils",),
    "discrete": ("discrete", "inputs"),
}
_TABLE_IN_TITLE = re.compile(r"\b(holding|input) reg\w*|\bcoils\b|\bdiscrete inputs?\b")
# What any table of a register map could be called.
_FILLER = re.compile(
    "modbus|protocol|registers?|regs?|addr(ess(es)?)?|definitions?|map(ping)?s?|list|table|the"
)
_CONNECTIVES = ("and", "at", "by", "for", "from", "in", "of", "that", "to", "used", "with")
_UNNAMED_SHEET = re.compile(r"(sheet|table|tabelle|page|feuil|hoja|foglio|blad) ?\d+", re.I)
_SECTION_NUMBER = re.compile(r"(?<![\w.])\d+(\.\d+)+\.? ?(?=[A-Z][a-z])")
_SENTENCE = re.compile(r"\b(is|are|will|can|must|should)\b")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*\]")
_ADDRESSES = re.compile(
    r"\b(0x[0-9a-f]+|\d[0-9a-f]{3}h)\b( ?[-~\u2013] ?\w+)?|\b\d{3,} ?[-~\u2013] ?\d{3,}\b", re.I
)
# With no more titles than this, they are the document's and say nothing of a sheet.
_FEW_TITLES = 2
# So many titles that start alike show a prefix, such as `com.vendor.`, and no coincidence.
_FEWEST_PREFIXED = 4
# The share of titles, or of a block's labels, that must start alike for that start to count.
_MOST = 0.8


def container_words(containers: Sequence[Container]) -> list[Words]:
    """Words for each class name. Two may still be alike."""
    titles = english_parts([container.name or container.label for container in containers])
    prefix = _shared_prefix(
        [t for t, c in zip(titles, containers, strict=True) if isinstance(c, Block)]
    )
    title_of = dict(zip(map(id, containers), titles, strict=True))

    def titled(container: Container, most: int, asides: bool = False) -> Words:
        return _title_words(container, title_of[id(container)], prefix, most, asides)

    names = [titled(container, _FEW_WORDS) for container in containers]
    # Further ways to name blocks of one title. Those marked True make longer names, and are used
    # only if they tell all of the blocks apart.
    ways: tuple[tuple[Callable[[Container, Words], Words], bool], ...] = (
        (lambda container, _: titled(container, _MOST_WORDS), False),
        (lambda container, _: titled(container, _MOST_WORDS, asides=True), True),
        (_with_parent, True),
        (partial(_with_sheet, is_one_title=len(set(names)) <= _FEW_TITLES), False),
        (_with_table, False),
    )
    for way, wholly in ways:
        for twins in _twins(names):
            others = [way(containers[index], names[index]) for index in twins]
            if len(set(others)) >= (len(twins) if wholly else 2):
                for index, words in zip(twins, others, strict=True):
                    names[index] = words
    return _by_contents(containers, names)


def _twins(names: Sequence[Words]) -> list[list[int]]:
    alike: dict[Words, list[int]] = defaultdict(list)
    for index, words in enumerate(names):
        alike[words].append(index)
    return [indexes for indexes in alike.values() if len(indexes) > 1]


def _title_words(container: Container, title: str, prefix: Words, most: int, asides: bool) -> Words:
    if isinstance(container, Record):
        words = title_words(title) or title_words(container.label)
        return _few(words, most) or ("data", "record")
    title = "" if is_unspelt(title) else _ADDRESSES.sub(" ", _SECTION_NUMBER.sub(" ", title))
    if _SENTENCE.search(_BRACKETS.sub(" ", title)):  # The line above the table was no heading.
        title = ""
    words = title_words(title if asides else _BRACKETS.sub(" ", title)) or title_words(title)
    if words[: len(prefix)] == prefix and words[len(prefix) :]:
        words = words[len(prefix) :]
    noun = _TABLE_NOUNS[container.table]
    rest, mentions = _TABLE_IN_TITLE.subn(" ", " ".join(words))
    kept = tuple(word for word in rest.split() if not _FILLER.fullmatch(word))
    if kept and not mentions:
        # Within a title, as in "Modbus address settings", such words mean something.
        end = max(at for at, word in enumerate(words) if word in kept) + 1
        within = words if words[end:] == ("modbus",) else words[:end]
        if kept[0] in ("for", "of") and kept[1:]:  # "Register table for the meter"
            kept = kept[1:]
        elif len(within) <= most:
            kept = within
    # Beside the table's name, a title often has only the device's model number.
    telling = [w for w in kept if w.isalpha() and w not in ("parameters", "read", "write", "only")]
    if mentions and not telling and not asides:
        return noun
    if mentions:
        return (*_few(kept, most - len(noun)), *noun)
    if not any(word[0].isalpha() for word in kept):
        return (*noun, *kept[:1])
    # "Read analog registers" needs its last word, and "Station status registers" does not.
    if kept[-1] in ("read", "write", "only", "analog", "digital", "common", "general"):
        return (*_few(kept, most - 1), "registers")
    return _few(kept, most)


def _few(words: Words, most: int) -> Words:
    """Cut before a word such as "for", since a phrase cut elsewhere loses its noun."""
    if len(words) > most:
        words = tuple(word for word in words if word != "the")
    ends = [at for at in range(2, min(most + 1, len(words))) if words[at] in _CONNECTIVES]
    if len(words) > most and ends:
        return without_dangling(words[: ends[-1]])
    return shortened(words, _MOST_WORDS)


def _shared_prefix(titles: Sequence[str]) -> Words:
    phrases = sorted({title_words(title) for title in titles} - {()})
    if len(phrases) < _FEWEST_PREFIXED:
        return ()
    prefix = _leading(phrases, _MOST)
    rests = (words[len(prefix) :] for words in phrases if words[: len(prefix)] == prefix)
    return prefix if all(rest and rest[0].isalpha() and len(rest[0]) > 1 for rest in rests) else ()


def _leading(phrases: Sequence[Words], share: float) -> Words:
    """The most words that this share of the phrases starts with."""
    found: Words = ()
    for length in range(1, _FEW_WORDS):
        starts = Counter(words[:length] for words in phrases if len(words) >= length)
        found = next((s for s, count in starts.items() if count >= share * len(phrases)), found)
    return found


def _with_parent(container: Container, words: Words) -> Words:
    title = spelt_part(container.parents[-1]) if container.parents else ""
    parent = title_words(_ADDRESSES.sub(" ", title))
    kept = tuple(word for word in parent if word not in words and not _FILLER.fullmatch(word))
    return (*shortened(kept, max(_MOST_WORDS - len(words) - 2, 1)), *words)


def _with_sheet(container: Container, words: Words, is_one_title: bool) -> Words:
    """Sheets with one title are mostly for different models, which their names give."""
    sheet = spelt_part(container.source.row.sheet) if container.source.row else ""
    if _UNNAMED_SHEET.fullmatch(sheet):
        return words
    model = shortened(words_of(sheet.partition(",")[0]), _FEW_WORDS)
    return (model or words) if is_one_title else (*model[: _MOST_WORDS - len(words)], *words)


def _with_table(container: Container, words: Words) -> Words:
    return (*words, container.table) if isinstance(container, Block) else words


def _by_contents(containers: Sequence[Container], names: list[Words]) -> list[Words]:
    """A block that its title does not tell is named for what it holds, or by its register."""
    counts = Counter(names)
    subjects = [
        _subject(container) if counts[words] > 1 and isinstance(container, Block) else ()
        for container, words in zip(containers, names, strict=True)
    ]
    claimed = Counter(subjects) + counts
    result = [s if s and claimed[s] == 1 else w for w, s in zip(names, subjects, strict=True)]
    for twins in _twins(result):
        total = sum(len(containers[index].fields) for index in twins)
        for index in twins:
            # The block that has most of the rows is the one that the title means.
            if isinstance(block := containers[index], Block) and 2 * len(block.fields) <= total:
                result[index] += (str(block.register),)
    return result


def _subject(block: Block) -> Words:
    """The label of a block's one value, or what most of its labels start with."""
    fields = [field for field in block.fields if not isinstance(field.type, Reserved)]
    texts = english_parts([field.label for field in fields])
    short = partial(leading_words, clause=_FEW_WORDS, most=_MOST_WORDS)
    labels = [() if is_unspelt(text) else short(name_text(text)) for text in texts]
    words = labels[0] if len(labels) == 1 else _leading(labels, _MOST)
    # One word of several labels, such as "Total", says too little.
    is_telling = (1 if len(labels) == 1 else 2) <= len(words) <= _FEW_WORDS
    is_worded = any(word.isalpha() and len(word) > 2 for word in words)
    return without_dangling(words) if is_telling and is_worded else ()
