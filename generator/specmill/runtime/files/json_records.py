"""The records of a file of JSON Lines, as `decode` prints them."""

import json
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ..problems import DataError, EncodeError, Problem
from ..text import Field, line_codec
from ..text.shapes import Shape
from .blocks import Blocks
from .plain_records import DIGEST_KEY, TYPE_KEY, field_value, from_row, without_stale_checksums
from .screens import Screened
from .sources import Content

_TYPE = re.compile(rb'"%s"\s*:\s*"(\w+)"' % TYPE_KEY.encode())
_KEPT_FORMS = 512
_KEPT_VALUES = 256  # What C leaves to Python, such as a period, tends to recur.


class JsonRecords:
    """`number` is the latest line. A writer may take the lines after a record as a run.

    `if_empty` is raised where there is no record at all.
    """

    def __init__(self, types: Sequence[Any], stream: object, if_empty: Problem | None) -> None:
        self._if_empty = if_empty
        self.number = 0
        self._types = types
        self._stream = stream
        self._block, self._at = b"", 0
        self._form: Callable[[Any, Shape], object] = lru_cache(_KEPT_FORMS)(self._describe)
        self._parsers = {}
        for cls in types:
            if not hasattr(cls, "_tag"):
                # The fullest shape has room for the items of any other.
                codec, most = line_codec(cls), tuple(r.count for r in cls._layout.counted)
                if plan := codec.plan(most):
                    form = self._form(cls, codec.counting.shape(most))
                    self._parsers[cls.__name__.encode()] = plan, form

    def __iter__(self) -> Iterator[Any]:
        for block in Blocks(Content(self._stream), max_line=sys.maxsize):
            self._block, self._at = block, 0
            while (start := self._at) < len(block):
                self._at = block.find(b"\n", start) + 1 or len(block)
                self.number += 1
                if (line := block[start : self._at]).strip():
                    self._if_empty = None
                    yield self._record(line)
        if self._if_empty:
            raise DataError(self._if_empty)

    def take_run(self, screened: Screened[Any], *records: list[Any]) -> list[bytes]:
        """Encode the next objects while they pass the screen. The caller counts their lines."""
        lines: list[bytes] = []
        form = self._form(screened.cls, screened.shape)
        self._at = screened.screen.encode_run(self._block, self._at, form, lines, *records)
        return lines

    def _record(self, line: bytes) -> Any:
        named = _TYPE.search(line)
        parser = self._parsers.get(named[1] if named else self._types[0].__name__.encode())
        if parser and (parsed := parser[0].parse(line, parser[1])):
            return without_stale_checksums(*parsed)
        return from_row(self._types, _parsed(line))

    def _describe(self, cls: Any, shape: Shape) -> object:
        """What `json_form_init` of native/text/json.c reads."""

        @lru_cache(_KEPT_VALUES)
        def read(at: int, token: bytes) -> object:
            leaf = shape.leaves[at]
            field = Field("", leaf.offset, leaf.size, leaf.codec, secret=leaf.secret)
            return field_value(field, _parsed(token), leaf.path)

        digest_key = DIGEST_KEY if cls._layout.checksums else None
        return TYPE_KEY, cls.__name__, len(self._types) > 1, digest_key, read


def _parsed(line: bytes) -> object:
    try:
        return json.loads(line.decode(), parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        found = f"something else ({getattr(error, 'msg', error)})"
        raise EncodeError(Problem("json", "", found, "one JSON object in UTF-8")) from None
