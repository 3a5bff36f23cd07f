"""The base classes of generated binary records and register blocks."""

import struct
from collections.abc import Callable, Iterable, Sequence
from functools import update_wrapper
from types import MethodType
from typing import Any, ClassVar, Literal, Self

from ..problems import DataError, DecodeError, EncodeError, Problem
from .codec import BytesLike, Composite, Field, variant_of
from .engines import Engine, as_bytes
from .faults import Fault, Site, Words, unknown_variant, wrong_length
from .layouts import Layout

Table = Literal["holding", "input", "coil", "discrete"]


class Record(Composite):
    """`SIZE` bytes that hold `FIELDS`. `VARIANTS` are the device's models, the assumed first."""

    __slots__ = ()

    SIZE: ClassVar[int]
    FIELDS: ClassVar[Sequence[Field]] = ()
    VARIANTS: ClassVar[tuple[str, ...]] = ()
    _layout: ClassVar[Layout[Any]]

    def __init_subclass__(cls) -> None:
        for first_use in _FIRST_USES:
            if not any(_has_own_way(base, first_use.name) for base in cls.__mro__):
                setattr(cls, first_use.name, first_use)

    @classmethod
    def decode(cls, payload: BytesLike, *, variant: str | None = None) -> Self:
        """Raises DecodeError, which names the field and its place."""
        value: Self = cls._engine(variant).decode(cls._unpack(payload))
        return value

    @classmethod
    def decode_lenient(
        cls, payload: BytesLike, *, variant: str | None = None
    ) -> tuple[Self, list[Problem]]:
        """Like `decode`, but a field that cannot be decoded is None, and is listed."""
        return cls._engine(variant).decode_lenient(cls._unpack(payload))

    def encode(self, *, variant: str | None = None) -> bytes:
        """The bytes, for the variant that was decoded unless another is given.

        Numbers are rounded to the nearest step. Raises EncodeError if a value does not fit.
        """
        return self._engine(variant_of(self) if variant is None else variant).encode(self)

    def validate(self, *, variant: str | None = None) -> list[Problem]:
        """Values that do not fit, unknown codes, and broken rules."""
        return self._engine(variant_of(self) if variant is None else variant).validate(self)

    @classmethod
    def get_layout(cls) -> Layout[Self]:
        """The codec of the whole."""
        if "_layout" not in vars(cls):
            cls._layout = cls._new_layout()
        return cls._layout

    @classmethod
    def _new_layout(cls) -> Layout[Self]:
        return Layout(cls, cls.SIZE, cls.FIELDS)

    @classmethod
    def _engine(cls, variant: str | None) -> Engine:
        return cls.get_layout().engine(choose_variant(variant, cls.VARIANTS))

    @classmethod
    def _unpack(cls, payload: BytesLike) -> BytesLike:
        return payload


class _FirstUse:
    """Stands in for a way to decode, and puts the class's fast path there when first looked up.

    Waiting for the first call would leave `map(cls.decode, payloads)` on the slow path.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self._general: Callable[..., Any] = vars(Record)[name].__func__

    def __get__(self, instance: object, cls: type[Record]) -> Any:
        if vars(cls).get(self.name) is not self or not hasattr(cls, "SIZE"):
            return MethodType(self._general, cls)
        function = self._fastest(cls)
        if function is not self._general:
            update_wrapper(function, self._general)
            # cloudpickle takes a method apart, and looks for its function under this name.
            function.__module__ = cls.__module__
            function.__qualname__ = f"{cls.__qualname__}.{self.name}.__func__"
        setattr(cls, self.name, _FastMethod(function))
        return MethodType(function, cls)

    def _fastest(self, cls: type[Record]) -> Callable[..., Any]:
        general, fast, lenient = self._general, cls._engine(None).fast, self.name != "decode"
        if hasattr(fast, "shortcut"):
            return general if lenient else fast.shortcut(general)
        from ..native import _binary

        return _binary.Shortcut(
            fast, general, lambda variant: cls._engine(variant).program, lenient
        )


class _FastMethod(classmethod):  # type: ignore[type-arg]
    """What `_FirstUse` leaves in its place."""


_FIRST_USES = _FirstUse("decode"), _FirstUse("decode_lenient")


def _has_own_way(cls: type, name: str) -> bool:
    """Whether a class overrides how payloads are decoded."""
    own = vars(cls)
    is_ours = isinstance(own.get(name), _FirstUse | _FastMethod | None)
    return cls is not Record and ("_unpack" in own or not is_ours)


class Block(Record):
    """`WORDS` registers from wire `ADDRESS`, which the document prints as `REGISTER`.

    `SIZE` is the length of the payload that they take.
    """

    __slots__ = ()

    TABLE: ClassVar[Table]
    ADDRESS: ClassVar[int]
    REGISTER: ClassVar[int]
    WORDS: ClassVar[int]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if hasattr(cls, "WORDS"):
            cls.SIZE = (cls.WORDS + 7) // 8 if issubclass(cls, BitBlock) else 2 * cls.WORDS

    @classmethod
    def from_registers(cls, values: Iterable[int], *, variant: str | None = None) -> Self:
        """Like `decode`, from a number for each address, as Modbus libraries return them."""
        return cls.decode(cls._payload_of(tuple(values)), variant=variant)

    def to_registers(self, *, variant: str | None = None) -> list[int]:
        """Like `encode`, as a number for each address."""
        return list(struct.unpack(f">{self.WORDS}H", self._unpack(self.encode(variant=variant))))

    @classmethod
    def _payload_of(cls, values: tuple[int, ...]) -> bytes:
        try:
            return struct.pack(f">{cls.WORDS}H", *values)
        except (struct.error, TypeError):
            pass
        if len(values) != cls.WORDS:
            fault = Fault("length", f"{cls.WORDS} values", Words(len(values)))
            raise DecodeError(cls._site().problem(fault, "", 0, 2 * cls.WORDS))
        at = next(at for at, value in enumerate(values) if not _is_word(value))
        fault = Fault("out-of-range", "a whole number from 0 to 65535", values[at])
        raise DecodeError(cls._site().problem(fault, "", 2 * at, 2))

    @classmethod
    def _new_layout(cls) -> Layout[Self]:
        return Layout(cls, 2 * cls.WORDS, cls.FIELDS, register=getattr(cls, "REGISTER", None))

    @classmethod
    def _site(cls) -> Site:
        return Site(cls.__name__, cls.get_layout().register)


def _is_word(value: object) -> bool:
    try:
        return bool(struct.pack(">H", value))
    except (struct.error, TypeError):
        return False


class BitBlock(Block):
    """Coils or discrete inputs. The payload has the first in the lowest bit of its first byte."""

    __slots__ = ()

    def encode(self, *, variant: str | None = None) -> bytes:
        return pack_bits(super().encode(variant=variant), self._site())

    @classmethod
    def _unpack(cls, payload: BytesLike) -> BytesLike:
        return unpack_bits(payload, cls.WORDS, cls._site())

    @classmethod
    def _payload_of(cls, values: tuple[int, ...]) -> bytes:
        # A reply fills up its last byte, and libraries pass those bits on.
        values = values[: cls.WORDS] if len(values) == 8 * cls.SIZE else values
        return pack_bits(super()._payload_of(values), cls._site(), DecodeError)


def choose_variant(variant: str | None, variants: tuple[str, ...]) -> str | None:
    """The variant that codecs should follow; None for the assumed one."""
    if variant is None or variant in variants[:1]:
        return None
    if variant not in variants:
        raise unknown_variant(variant, variants)
    return variant


def unpack_bits(payload: BytesLike, count: int, site: Site) -> bytes:
    """Give each bit a word of its own, as field tables expect."""
    data = as_bytes(payload)
    if len(data) != (size := (count + 7) // 8):
        raise DecodeError(site.problem(wrong_length(size, len(data)), "", 0, 2 * count))
    words = bytearray(2 * count)
    words[1::2] = bytes(data[bit // 8] >> bit % 8 & 1 for bit in range(count))
    return bytes(words)


def pack_bits(words: bytes, site: Site, error: type[DataError] = EncodeError) -> bytes:
    packed = bytearray((len(words) // 2 + 7) // 8)
    for bit in range(len(words) // 2):
        if (word := int.from_bytes(words[2 * bit : 2 * bit + 2])) > 1:
            raise error(site.problem(Fault("out-of-range", "0 or 1", word), "", 2 * bit, 2))
        packed[bit // 8] |= word << bit % 8
    return bytes(packed)
