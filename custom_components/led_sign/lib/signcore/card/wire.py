"""Binary records declared as data.

A record is a frozen dataclass whose annotations say how each field lies on the wire. Numbers are
little-endian in both families. Reading ignores trailing bytes: real cards send more than their manuals say.
"""

import struct
from collections.abc import Callable, Sequence
from dataclasses import MISSING, FrozenInstanceError, dataclass, fields
from functools import cache
from typing import Annotated, Any, ClassVar, Generic, Protocol, Self, TypeVar, dataclass_transform, get_args


class MalformedError(ValueError):
    """The bytes do not hold the record."""


class Reader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._at = 0

    @property
    def remaining(self) -> int:
        return len(self._data) - self._at

    def take(self, count: int) -> bytes:
        if count > self.remaining:
            raise MalformedError(f"{count - self.remaining} bytes are missing")
        self._at += count
        return self._data[self._at - count : self._at]

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")


class Layout(Protocol):
    def pack(self, value: Any) -> bytes: ...

    def read(self, reader: Reader) -> Any: ...


@dataclass(frozen=True)
class Int:
    size: int
    signed: bool = False

    def pack(self, value: int) -> bytes:
        return value.to_bytes(self.size, "little", signed=self.signed)

    def read(self, reader: Reader) -> int:
        return int.from_bytes(reader.take(self.size), "little", signed=self.signed)


@dataclass(frozen=True)
class Fixed:
    """So many bytes, padded with zeros."""

    size: int

    def pack(self, value: bytes) -> bytes:
        return value[: self.size].ljust(self.size, b"\0")

    def read(self, reader: Reader) -> bytes:
        return reader.take(self.size)


class Rest:
    """Every byte that is left."""

    def pack(self, value: bytes) -> bytes:
        return value

    def read(self, reader: Reader) -> bytes:
        return reader.take(reader.remaining)


@dataclass(frozen=True)
class Sized:
    """A length in bytes, then the value."""

    prefix: int
    inner: Layout = Rest()  # noqa: RUF009 - it holds no state

    def pack(self, value: Any) -> bytes:
        data = self.inner.pack(value)
        return len(data).to_bytes(self.prefix, "little") + data

    def read(self, reader: Reader) -> Any:
        return self.inner.read(Reader(reader.take(reader.number(self.prefix))))


@dataclass(frozen=True)
class Counted:
    """A number of items, then the items."""

    prefix: int
    item: Layout

    def pack(self, value: Sequence[Any]) -> bytes:
        return len(value).to_bytes(self.prefix, "little") + b"".join(map(self.item.pack, value))

    def read(self, reader: Reader) -> tuple[Any, ...]:
        return tuple(self.item.read(reader) for _ in range(reader.number(self.prefix)))


U8 = Annotated[int, Int(1)]
U16 = Annotated[int, Int(2)]
U32 = Annotated[int, Int(4)]
I32 = Annotated[int, Int(4, signed=True)]


def _packer(layout: Layout) -> Callable[[Any], bytes]:
    """Most fields are plain numbers, which `struct` packs several times as fast."""
    if isinstance(layout, Int) and not layout.signed and layout.size in (1, 2, 4):
        return struct.Struct(f"<{'BHI'[layout.size // 2]}").pack
    return layout.pack


@dataclass_transform(frozen_default=True)
class Record:
    """A record class is itself a layout, so records nest."""

    _defaults: ClassVar[dict[str, Any]]
    _names: ClassVar[tuple[str, ...]]
    _layouts: ClassVar[list[tuple[str, Any]]]
    _packers: ClassVar[list[tuple[str, Callable[[Any], bytes]]]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # For hundreds of records, generating a docstring and methods for each would be a third of the start.
        cls.__doc__ = cls.__doc__ or cls.__name__
        declared = fields(dataclass(init=False, repr=False, eq=False)(cls))  # type: ignore[arg-type]
        cls._names = tuple(each.name for each in declared)
        cls._defaults = {each.name: each.default for each in declared if each.default is not MISSING}
        cls._layouts = [(each.name, getattr(each.type, "__metadata__", [each.type])[0]) for each in declared]
        # A record that packs itself may have fields with no layout.
        cls._packers = [(name, _packer(each)) for name, each in cls._layouts if hasattr(each, "pack")]

    def __init__(self, *values: Any, **named: Any) -> None:
        given = vars(self)
        given.update(zip(self._names, values, strict=False))
        for name in self._names[len(values) :]:
            given[name] = named.pop(name) if name in named else self._defaults[name]
        if named or len(values) > len(given):
            raise TypeError(f"{type(self).__name__} has only the fields {self._names}")

    def __setattr__(self, name: str, value: Any) -> None:
        raise FrozenInstanceError(name)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(tuple(vars(self).values()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{key}={value!r}' for key, value in vars(self).items())})"

    def pack(self) -> bytes:
        given = vars(self)
        return b"".join([pack(given[name]) for name, pack in self._packers])

    @classmethod
    def read(cls, reader: Reader) -> Self:
        return cls(*[layout.read(reader) for _, layout in cls._layouts])

    @classmethod
    def unpack(cls, data: bytes) -> Self:
        return cls.read(Reader(data))


class Done(Record):
    """The reply to a request that returns nothing."""


ReplyT = TypeVar("ReplyT", bound=Record)


class Request(Record, Generic[ReplyT]):
    """A command. Its type argument is the record that the card answers with."""

    code: ClassVar[int]
    repeatable: ClassVar[bool] = True
    """False where doing it twice differs from doing it once, so that a lost reply must not cause a resend."""

    @classmethod
    @cache
    def reply_type(cls) -> type[ReplyT]:
        reply: type[ReplyT] = get_args(cls.__orig_bases__[0])[0]  # type: ignore[attr-defined]
        return reply


def by_code(family: type[Request[Any]]) -> dict[int, type[Request[Any]]]:
    return {request.code: request for request in family.__subclasses__()}
