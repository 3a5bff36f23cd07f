"""Which of a field's doubts an entry settles."""

from msgspec.structs import replace

from specmill.extract.supplement.entries import Entry
from specmill.extract.supplement.types import Types
from specmill.spec.model import Array, Field

_SCALE_KEYS = ("scale", "scale_from", "variant_scales", "implied", "decimals_from")


def without_settled_doubts(field: Field, entry: Entry, types: Types) -> Field:
    """`field` is as the entry left it. `type: u32` says nothing of its scale or word order."""
    if not field.doubts:
        return field
    if "why" in entry:  # It stays raw on purpose.
        return replace(field, doubts=())
    stated = {
        "type": "type" in entry or "signed" in entry,
        "scale": any(key in entry for key in _SCALE_KEYS),
        "word_order": "order" in entry,
        "record": "when" in entry,
    }
    if "type" in entry:
        # A named type may state the scale and the word order, and some types have neither.
        type_ = types.resolve(field.type)
        type_ = types.resolve(type_.item) if isinstance(type_, Array) else type_
        stated["scale"] |= getattr(type_, "scale", getattr(type_, "implied", None)) not in ("1", 0)
        one_word = (types.size_of(type_) or field.size) <= 2
        stated["word_order"] |= one_word or getattr(type_, "order", None) != "big"
    return replace(field, doubts=tuple(doubt for doubt in field.doubts if not stated.get(doubt)))
