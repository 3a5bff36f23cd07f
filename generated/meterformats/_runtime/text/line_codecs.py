"""Chooses the codec for a record type, and keeps it."""

from functools import lru_cache
from typing import cast

from .binary import BinaryCodec
from .delimited import DelimitedCodec
from .dialect import Dialect
from .fixed import FixedCodec
from .lines import LineCodec
from .sourced import R, Sourced
from .tables import Fixed
from .varying import VaryingCodec


def line_codec(cls: type[R], dialect: Dialect | None = None) -> LineCodec[R]:
    """The codec of a record type, by default in the dialect of its standard."""
    return cast(LineCodec[R], _line_codec(cast(type, cls), dialect or cls._dialect))


@lru_cache(maxsize=256)
def _line_codec(cls: type[Sourced], dialect: Dialect) -> object:
    if not isinstance(cls._layout, Fixed):
        return DelimitedCodec(cls, dialect)
    if cls._layout.counted:
        return VaryingCodec(cls, dialect)
    return (BinaryCodec if cls._layout.is_binary else FixedCodec)(cls, dialect)
