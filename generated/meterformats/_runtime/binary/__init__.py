"""Register blocks and binary records: codecs, the layouts made of them, and points."""

from .codec import Codec, Composite, Field
from .engines import Engine
from .layouts import Array, BitField, Items, Layout, Part
from .maps import RegisterMap
from .numbers import Float, Integer, Piecewise, Segment
from .points import BlockInfo, Point, PointError
from .records import BitBlock, Block, Record, Table
from .strings import Characters, Digits, Octets, Raw
from .times import EpochTime, TimePart, Timestamp
from .words import BitSet, Boolean, Enumeration, IpAddress, Lookup, Packed, Word
from .wrappers import Between, Checked, Hidden, OneOf, Scaled, When, hidden

Codec.engine_type = Engine

__all__ = [
    "Array",
    "Between",
    "BitBlock",
    "BitField",
    "BitSet",
    "Block",
    "BlockInfo",
    "Boolean",
    "Characters",
    "Checked",
    "Codec",
    "Composite",
    "Digits",
    "Enumeration",
    "EpochTime",
    "Field",
    "Float",
    "Hidden",
    "Integer",
    "IpAddress",
    "Items",
    "Layout",
    "Lookup",
    "Octets",
    "OneOf",
    "Packed",
    "Part",
    "Piecewise",
    "Point",
    "PointError",
    "Raw",
    "Record",
    "RegisterMap",
    "Scaled",
    "Segment",
    "Table",
    "TimePart",
    "Timestamp",
    "When",
    "Word",
    "hidden",
]
