"""Tells register tables from the others: frames, code lists, examples and repeats of the map."""

import re
from dataclasses import dataclass
from itertools import pairwise

from specmill.documents.model import Document
from specmill.extract.decisions import Ballot
from specmill.extract.notation.access import read_access
from specmill.extract.notation.binary_types import read_type
from specmill.extract.notation.register_tables import read_table, table_in
from specmill.extract.notation.text import squeezed, tidy
from specmill.extract.parts import Parts
from specmill.extract.recipe import Recipe
from specmill.extract.registers import clues
from specmill.extract.registers.candidates import Candidate, register_vocabulary
from specmill.extract.registers.column_roles import ADDRESS_ROLES
from specmill.extract.shares import HALF, MOST
from specmill.extract.tables.vocabulary import SURE, TELLING, Vocabulary

TAKE, LEAVE = "true", "false"
BASE_HEADER = re.compile(r"\bbas(?:e|ic|is) ?-?ad|基地?址|adresse de base|indirizzo base", re.I)
OFFSET_HEADER = re.compile(r"offset|relative|偏移|décalage|versatz", re.I)

_DETAIL_ROLES = ("type", "unit", "scale", "access", "size", "table", "decimals")
_FRAME_HEADER = re.compile(
    r"\b(crc|lrc|error check|check[ -]?(sum|code)|slave (address|id))|校验|data received", re.I
)
_FRAME_PART = re.compile(
    r"\b(?:crc|lrc|error check|byte count)\b|^(?:the )?function(?: code)?$|^start(?:ing)? address"
    r"|^(?:the )?(?:quantity|number|no\.) of (?:reg|points|coils|bytes|inputs|outputs)",
    re.I,
)
_UNIT_ID = re.compile(r"(?:unit|slave|device|station) ?(?:id|ad+r\w*|no\.?)", re.I)
_FRAME_TITLE = re.compile(r"\b(?:request|response|query|reply|anfrage|antwort)\W*$", re.I)
_EXAMPLES = re.compile(r"\W*(?:ex[ae]mple|beispiel|ejemplo|esempi|exemplo|пример|示例|举例)", re.I)
_DIGITAL = re.compile(r"digital\w* (?:in|out|ein|aus)|(?:entrées|sorties) (?:num|digit|tor)", re.I)
MODBUS = re.compile(r"modbus|jbus|sunspec|holding reg|input reg|寄存器", re.I)
_REGISTER = re.compile(r"\breg|modbus|coil|hex|регистр|寄存器|rejestr", re.I)
# A row of a map may be an array of this length, or without a type a text of this length.
_LONGEST_ARRAY, _LONGEST_VALUE = 1024, 64
_LONGEST_FRAME = 16
_FRAME_AND_REPLY = 4  # Rows: a frame on each, with a header or a remark between them.
_LONGEST_CAPTION = 40
# An overview says where parts lie, so it has few rows, far apart.
_MAX_OVERVIEW_ROWS = 40
# What a row counts for against a record layout, each of whose rows counts about 1.
_CERTAIN_ROW, _LIKELY_ROW, _UNSURE_ROW = 3.0, 1.5, 0.5


@dataclass(slots=True)
class TableChoice:
    """`stated` is the recipe's word. `weight` is how much each row says for a register map."""

    candidate: Candidate
    ballot: Ballot
    stated: bool | None = None
    weight: float = 0

    @property
    def is_taken(self) -> bool:
        wanted = self.ballot.ranking()[0][0] == TAKE if self.stated is None else self.stated
        return wanted and self.candidate.is_readable


def choose_tables(
    candidates: list[Candidate], document: Document, recipe: Recipe, parts: Parts
) -> list[TableChoice]:
    vocabulary = register_vocabulary(recipe)
    about_modbus = _is_about_modbus(document, recipe, candidates)
    # A recipe that names the address column has chosen the tables by their header.
    wanted = recipe.columns.get("address", "")
    choices = []
    for candidate in candidates:
        choice = TableChoice(candidate, clues.ballot())
        score = _address_score(candidate, vocabulary)
        if part := parts.setting(candidate.parts, "use"):
            choice.stated = part.use
        elif wanted and not wanted.isdecimal() and score <= SURE and not candidate.parts:
            choice.stated = False
        elif "address" in candidate.choice.named and candidate.parts:
            choice.stated = True
        choice.weight = _weigh(choice.ballot, candidate, score, bool(wanted), about_modbus)
        choices.append(choice)
    _weigh_together(choices, about_modbus)
    return choices


def _address_score(candidate: Candidate, vocabulary: Vocabulary) -> float:
    header = candidate.header("address" if "address" in candidate.roles else "low_byte")
    return vocabulary.scores(header).get("address", 0)


def _is_about_modbus(document: Document, recipe: Recipe, candidates: list[Candidate]) -> bool:
    texts = [document.name, *(passage.text for passage in document.passages)]
    texts += [heading for table in document.tables for heading in table.headings]
    texts += [header for each in candidates if each.is_readable for header in each.headers]
    return recipe.kind == "registers" or bool(recipe.word_order) or any(map(MODBUS.search, texts))


def _weigh(
    ballot: Ballot, candidate: Candidate, score: float, is_named: bool, about_modbus: bool
) -> float:
    """Add what the table shows by itself, and return what each row counts for."""
    ballot.add("not-shown", LEAVE, "most tables of a manual list no registers")
    details, header = _details(candidate), candidate.header("address")
    is_sure = score > TELLING or is_named or bool(MODBUS.search(header))
    column = candidate.column
    signs = {
        "types": (_is_typed(candidate), "a column holds data types"),
        "address-shape": (_has_telling_numbers(candidate), "the numbers look like addresses"),
        "access": (column("access").share(read_access) > HALF, "a column holds access rights"),
        "units": (column("unit").cells or column("scale").cells, "a column holds units or scales"),
        "names-table": (
            column("table").share(read_table) > HALF or _is_referenced(candidate),
            "the rows name their register table",
        ),
        "titled": (
            table_in(header)
            or (details and candidate.headings and table_in(candidate.headings[-1])),
            "the heading names a register table",
        ),
        "register-header": (
            (is_sure or (score and details)) and _REGISTER.search(header),
            "the header speaks of registers",
        ),
        "many-rows": (
            details > 1
            and len(candidate.rows) >= _LONGEST_FRAME
            and column("address").rising > MOST,
            "it has many rows, whose numbers advance",
        ),
        "value-columns": (is_sure and details, "further columns say how to read the values"),
    }
    for clue, (holds, text) in signs.items():
        ballot.add(clue, TAKE, text, share=bool(holds))
    share = is_sure + (score > TELLING)
    ballot.add("address-header", TAKE, f"a column is headed {header!r}", share=share)
    ballot.add("about-modbus", TAKE, "the document is about Modbus", share=about_modbus)
    if _shows_a_frame(candidate):
        ballot.add("frame", LEAVE, "it shows a request or a reply")
    # No record layout has access rights or function codes.
    if (
        about_modbus
        or signs["access"][0]
        or (signs["names-table"][0] and "table" in candidate.roles)
    ):
        return _CERTAIN_ROW
    return _LIKELY_ROW if is_sure + sum(bool(s[0]) for s in signs.values()) > 2 else _UNSURE_ROW


def _weigh_together(choices: list[TableChoice], about_modbus: bool) -> None:
    """Add what the tables show beside one another."""
    readable = [choice for choice in choices if choice.candidate.is_readable]
    for choice in readable if len(readable) > 1 else ():
        others = [other.candidate for other in readable if other is not choice]
        if _gives_an_overview(choice.candidate, others):
            choice.ballot.add("overview", LEAVE, "it says where the parts of the map lie")
        elif lists_bases(choice.candidate):
            choice.ballot.add("bases", LEAVE, "it lists the base addresses of other tables")
    for choice, following in pairwise(readable):
        if _introduces(choice.candidate, following.candidate) and following.is_taken:
            choice.ballot.add("overview", LEAVE, "it only says where the next table starts")
    labels = {squeezed(c.candidate.header("label")) for c in readable if c.is_taken} - {""}
    numbers = {choice.candidate.header("address") for choice in readable if choice.is_taken}
    for choice in readable:
        candidate = choice.candidate
        is_alike = squeezed(candidate.header("label")) in labels
        if (
            is_alike
            and _has_telling_numbers(candidate)
            and OFFSET_HEADER.search(candidate.header("address"))
        ):
            choice.ballot.add("like-the-map", TAKE, "it gives offsets under the headers of the map")
        elif is_alike and candidate.header("address") in numbers and _names_bits(candidate):
            choice.ballot.add("like-the-map", TAKE, "it lists bits under the headers of the map")
    if about_modbus and not any(choice.is_taken for choice in readable):
        for choice in readable:
            has_sign = dict(choice.ballot.ranking()).get(TAKE, 0) > clues.WEIGHTS["about-modbus"]
            if has_sign and any(choice.candidate.headers):
                choice.ballot.add("nothing-better", TAKE, "no other table lists registers")
    taken = [choice.candidate for choice in readable if choice.is_taken]
    main = [each for each in taken if _details(each) > 1 and any(each.headers)]
    covered = {number for each in main for number in covered_numbers(each)}
    for choice in readable:
        candidate = choice.candidate
        if candidate not in taken or not main:
            continue
        if _is_aside(candidate, main, covered):
            choice.ballot.add("aside", LEAVE, "it says less than the map beside it")
        elif (
            candidate not in main and candidate.continued and _is_left(candidate.continued, choices)
        ):
            choice.ballot.add("aside", LEAVE, "its header is that of a table without registers")
        elif main != [candidate] and _gives_examples(candidate):
            choice.ballot.add("aside", LEAVE, "it gives examples, whose numbers do not advance")


def _is_left(candidate: Candidate, choices: list[TableChoice]) -> bool:
    return not any(choice.is_taken for choice in choices if choice.candidate is candidate)


def _details(candidate: Candidate) -> int:
    """How many columns say how to read the values."""
    return sum(bool(candidate.column(role).cells) for role in _DETAIL_ROLES)


def _is_typed(candidate: Candidate) -> bool:
    return candidate.column("type").share(_is_binary_type) > HALF


def _is_binary_type(cell: str) -> bool:
    spelling = read_type(cell)
    if spelling is None:
        return bool(re.fullmatch(r"[A-Za-z]{3,}_?(16|32)", cell))
    if spelling.kind == "text":
        return False
    return bool(spelling.bits or spelling.kind != "integer" or not spelling.signed)


def _has_telling_numbers(candidate: Candidate) -> bool:
    """Whether the numbers could hardly be anything but addresses."""
    columns = map(candidate.column, ADDRESS_ROLES)
    return any(column.distinctive > HALF and column.rising > MOST for column in columns)


def _is_referenced(candidate: Candidate) -> bool:
    """Whether the numbers are mostly such as 30001 or 4x0001."""
    printed = candidate.column("address").addresses
    named = [p.table or (p.reference() or ("coil",))[0] != "coil" for p in printed]
    return sum(map(bool, named)) > max(len(printed) * MOST, 1)


def covered_numbers(candidate: Candidate) -> set[int]:
    spans = ((p.first, min(p.count or 1, _LONGEST_ARRAY)) for p in candidate.addresses)
    return {first + step for first, count in spans for step in range(count)}


def _shows_a_frame(candidate: Candidate) -> bool:
    """An example of a request or reply also has addresses and names."""
    rows = candidate.rows
    if any(map(_FRAME_HEADER.match, candidate.headers)) and (
        _details(candidate) < 3 or not rows[2:]
    ):
        return True
    fields = sum(bool(_FRAME_PART.search(h) or _UNIT_ID.fullmatch(h)) for h in candidate.headers)
    if (
        fields > 1
        and _details(candidate) < 3
        and any(map(_UNIT_ID.fullmatch, candidate.headers))
        and len(rows) <= _FRAME_AND_REPLY
    ):
        return True
    if len(candidate.table.rows) < _LONGEST_FRAME and not (rows[2:] or _details(candidate) > 1):
        rows = candidate.table.rows
        if any(_FRAME_HEADER.match(cell) for row in rows for cell in row.cells):
            return True
    if len(rows := candidate.rows) >= _LONGEST_FRAME:
        return False
    parts = sum(any(map(_FRAME_PART.search, map(tidy, row.cells))) for row in rows)
    captions = [p.text for p in candidate.above[-1:] if len(p.text) < _LONGEST_CAPTION]
    is_titled = any(map(_FRAME_TITLE.search, [*candidate.headings[-1:], *captions]))
    has_values = candidate.column("unit").share(lambda cell: not cell[0].isdigit()) or any(
        candidate.column(role).cells for role in ("scale", "access")
    )
    return parts > 2 or parts > HALF * len(rows) or (is_titled and not has_values)


def _gives_an_overview(candidate: Candidate, others: list[Candidate]) -> bool:
    """It has long ranges, or lone addresses far apart at which other tables start."""
    printed = candidate.column("address").addresses
    counts = sorted(each.count or 1 for each in printed)
    if counts and counts[len(counts) // 2] > (
        _LONGEST_ARRAY if _is_typed(candidate) else _LONGEST_VALUE
    ):
        return True
    if _is_typed(candidate) or not 2 < len(printed) <= _MAX_OVERVIEW_ROWS:
        return False
    numbers = sorted(each.first for each in printed)
    gaps = sorted(after - before for before, after in pairwise(numbers))
    starts = {first.first for other in others for first in other.column("address").addresses[:1]}
    return gaps[len(gaps) // 2] > _LONGEST_VALUE and len(starts & set(numbers)) >= HALF * len(
        numbers
    )


def _introduces(candidate: Candidate, following: Candidate) -> bool:
    own, other = (each.column("address").addresses[:1] for each in (candidate, following))
    is_lone = len(candidate.rows) == 1 < len(following.rows) and not _is_typed(candidate)
    is_unlike = candidate.headers != following.headers and candidate.column("size").cells
    return bool(is_lone and is_unlike and own and other and own[0].first == other[0].first)


def _gives_examples(candidate: Candidate) -> bool:
    """Worked values in hex look like addresses, but come in no order."""
    return (
        any(_EXAMPLES.match(passage.text) for passage in candidate.above[-2:])
        and 2 < len(candidate.rows) < _LONGEST_FRAME
        and candidate.column("address").rising <= MOST
        and not (_is_typed(candidate) or candidate.column("access").cells)
    )


def _names_bits(candidate: Candidate) -> bool:
    above = (passage.text for passage in candidate.above[-2:])
    titles = [candidate.header("address"), *candidate.headings, *above]
    is_digital = any(map(_DIGITAL.search, candidate.headings[-1:]))
    return is_digital or any(table_in(title) in ("coil", "discrete") for title in titles)


def lists_bases(candidate: Candidate) -> bool:
    """Such as `Rack | Base address`."""
    return bool(BASE_HEADER.search(candidate.header("address"))) and not _details(candidate)


def _is_aside(candidate: Candidate, main: list[Candidate], covered: set[int]) -> bool:
    """Beside a full map, a table that says less is mostly an example or an explanation."""
    if candidate in main or candidate.continued in main:
        return False
    is_typed, is_telling = _is_typed(candidate), _has_telling_numbers(candidate)
    if is_typed and any(candidate.headers) and len(candidate.rows) >= _LONGEST_FRAME:
        return False
    if not any(candidate.headers):
        return not (is_typed and (is_telling or _details(candidate) > 1))
    if sum(len(other.rows) for other in main) < len(candidate.rows):
        return False
    is_alike = any(
        all(candidate.header(role) == other.header(role) for role in ("address", "label"))
        for other in main
    )
    if _names_bits(candidate):
        return False
    # References tell the register tables apart, whose plain addresses all start at 0.
    printed = (
        candidate.column("address").addresses if _is_referenced(candidate) else candidate.addresses
    )
    own = {each.first for each in printed}
    stands_alone = is_typed or (is_telling and len(own) > 1)
    return len(own - covered) <= HALF * len(own) or not (is_alike or stands_alone)
