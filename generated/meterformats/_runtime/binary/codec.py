"""What every codec offers. A codec turns a fixed number of bytes into a value, and back."""

from collections.abc import Iterator, Sequence
from dataclasses import InitVar, dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Self, TypeVar

from .faults import Fault

if TYPE_CHECKING:
    from .engines import Engine

T = TypeVar("T")
Bytes = bytes | bytearray
BytesLike = bytes | bytearray | memoryview
# The bytes that an object was decoded from, with the variant unless that was the assumed one.
Origin = bytes | tuple[bytes, str] | None


class _HasOrigin:
    __slots__ = ("_origin",)


@dataclass(slots=True, eq=False, repr=False)
class Composite(_HasOrigin):
    """Base of the classes that layouts decode to.

    An object remembers the bytes that it came from, so that encoding keeps what has no
    attribute. As an InitVar they pass through `dataclasses.replace`, but are not a field.
    """

    _origin: InitVar[Origin] = field(default=None, kw_only=True)

    def __post_init__(self, _origin: Origin) -> None:
        self._origin = _origin  # type: ignore[attr-defined]


# The InitVar's default would hide the slot.
if "_origin" in vars(Composite):
    delattr(Composite, "_origin")


class Field(NamedTuple):
    """A value `offset` bytes from the start of what holds it. Items of a tuple have no name."""

    name: str
    offset: int
    codec: "Codec[Any]"


class Codec(Generic[T]):
    """`size` is in bytes. It is 0 for a format, such as text, that fills whatever it is given."""

    size: int
    # Whether messages must hide the value.
    secret = False
    # An engine knows every kind of codec, so the package's `__init__` supplies it from above.
    engine_type: ClassVar[type["Engine"]]

    def decode(self, data: BytesLike, *, variant: str | None = None) -> T:
        """The value of exactly `size` bytes. Raises DecodeError."""
        codec = self if self.size else self.sized(memoryview(data).nbytes)
        value: T = codec.engine(variant).decode(data)
        return value

    def encode(
        self, value: T, *, current: BytesLike | None = None, variant: str | None = None
    ) -> bytes:
        """Bits that the value does not define are taken from `current`. Raises EncodeError."""
        codec = self if self.size else self.sized(self.room_for(value))
        return codec.engine(variant_of(value) if variant is None else variant).encode(
            value, current
        )

    def engine(self, variant: str | None = None) -> "Engine":
        """The compiled form of this codec, made on first use."""
        engines: dict[str | None, Engine] = vars(self).setdefault("_engines", {})
        if variant not in engines:
            engines[variant] = self.engine_type(self, variant)
        return engines[variant]

    def read(self, data: Bytes, at: int) -> T:
        """The value at an offset. Raises Fault."""
        raise NotImplementedError

    def write(self, value: Any, out: bytearray, at: int) -> None:
        """Set the bits that belong to the value, and no others. Raises Fault."""
        raise NotImplementedError

    def check(self, value: Any, owner: object) -> Iterator[Fault]:
        """What is wrong with a value that fits. `owner` is the object that holds it."""
        return iter(())

    def for_variant(self, variant: str) -> Self:
        """This codec as it is on one model of the device."""
        return self

    def sized(self, size: int) -> Self:
        """This format, filling `size` bytes."""
        return self.changed(size=size)

    def room_for(self, value: object) -> int:
        """The bytes to give a value when the format has no size of its own."""
        return self.size

    def bare(self) -> "Codec[Any]":
        """This codec without rules, secrecy or a scale held elsewhere."""
        return self

    def leaves(self, path: str = "", offset: int = 0) -> Iterator[Field]:
        """Every single value, named by its path and placed from the start."""
        yield Field(path.lstrip("."), offset, self)

    def changed(self, **attributes: object) -> Self:
        """A copy with other attributes. Those that start with `_` are caches, and are dropped."""
        copy = object.__new__(type(self))
        vars(copy).update(self._settings(), **attributes)
        return copy

    def _settings(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name[0] != "_"}

    def __getstate__(self) -> dict[str, Any]:
        return self._settings()

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in self._settings().items())
        return f"{type(self).__name__}({settings})"


class Compound(Codec[T]):
    """A value made of `fields`, which may leave holes and may overlap."""

    fields: tuple[Field, ...]
    # Reads as None when the bytes mean that there is no value at all.
    presence: Codec[Any] | None = None

    def build(self, values: list[Any]) -> T:
        raise NotImplementedError

    def split(self, value: Any) -> Sequence[Any]:
        """The value of each field. Raises Fault."""
        raise NotImplementedError

    def step(self, index: int) -> str:
        """What a field adds to the path of its value."""
        name = self.fields[index].name
        return f".{name}" if name else f"[{index}]"

    def is_absent(self, data: Bytes, at: int) -> bool:
        return self.presence is not None and self.presence.read(data, at) is None

    def read(self, data: Bytes, at: int) -> T:
        if self.is_absent(data, at):
            return None  # type: ignore[return-value]
        return self.build([codec.read(data, at + offset) for _, offset, codec in self.fields])

    def for_variant(self, variant: str) -> Self:
        fields = tuple(f._replace(codec=f.codec.for_variant(variant)) for f in self.fields)
        return self if fields == self.fields else self.changed(fields=fields)

    def leaves(self, path: str = "", offset: int = 0) -> Iterator[Field]:
        for index, member in enumerate(self.fields):
            yield from member.codec.leaves(path + self.step(index), offset + member.offset)

    def find(self, path: str) -> Field:
        """The value at a path such as `limits[3].line`, placed from the start."""
        codec: Codec[Any] = self
        offset = 0
        for step in path.replace("[", ".[").lstrip(".").split("."):
            fields = codec.fields if isinstance(codec, Compound) else ()
            if step[1:-1].isdecimal() and step[0] == "[":
                found = list(fields[int(step[1:-1]) :][:1])
            else:
                found = [member for member in fields if member.name == step]
            if not found:
                raise KeyError(path)
            offset, codec = offset + found[0].offset, found[0].codec
        return Field(path, offset, codec)


def variant_of(value: object) -> str | None:
    """The variant that an object was decoded for, unless that was the assumed one."""
    origin = getattr(value, "_origin", None)
    return origin[1] if isinstance(origin, tuple) else None


def bytes_of(value: object) -> bytes | None:
    """The bytes that an object was decoded from."""
    origin: Origin = getattr(value, "_origin", None)
    return origin[0] if isinstance(origin, tuple) else origin
