"""One line of text to one object and back, driven by a table of fields."""

from .codecs import Code, Codec, Flag, Text
from .dialect import Dialect
from .line_codecs import line_codec
from .lines import LineCodec
from .moments import Duration, Moment, Period
from .numbers import Number
from .record import Record
from .storage import Binary, Float, Octets, Packed
from .tables import Delimited, Field, Fixed, Group, Items, Layout, Leaf, Links, Node, Repeat, When

__all__ = [
    "Binary",
    "Code",
    "Codec",
    "Delimited",
    "Dialect",
    "Duration",
    "Field",
    "Fixed",
    "Flag",
    "Float",
    "Group",
    "Items",
    "Layout",
    "Leaf",
    "LineCodec",
    "Links",
    "Moment",
    "Node",
    "Number",
    "Octets",
    "Packed",
    "Period",
    "Record",
    "Repeat",
    "Text",
    "When",
    "line_codec",
]
