"""Immutable containers: a mapping, and a named tuple that can gain fields."""

from __future__ import annotations

from typing import Any, ClassVar, NoReturn, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")
Self = TypeVar("Self", bound="Extensible")


class FrozenDict(dict[Key, Value]):
    """A dict that cannot be changed. Unlike MappingProxyType, it can be hashed and pickled."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("an instance is immutable")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


class Extensible:
    """A mixin that lets a named tuple gain fields without growing, so that it still unpacks.

    A subclass annotates its *keyword fields*, each with the default None. They can be given only by
    keyword, and count in equality.

    Each subclass has two forms. A *plain* record has no keyword field, and is as small and quick as
    the tuple. An *extended* record is of a hidden subclass with the same name, and keeps the
    keyword fields that are not None in its `__dict__`. The constructor picks the form.
    """

    __slots__ = ()
    keyword_fields: ClassVar[tuple[str, ...]]
    later_fields: ClassVar[tuple[str, ...]]  # the released name of `keyword_fields`
    _plain: ClassVar[Any]
    _extended: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        if issubclass(cls, _Extended):
            return
        cls.keyword_fields = tuple(cls.__annotations__)
        cls.later_fields = cls.keyword_fields
        cls._plain = cls
        # The extended form passes for the plain one, and a custom repr wins over `_Extended`'s.
        shared = {name: vars(cls)[name] for name in ("__module__", "__repr__") if name in vars(cls)}
        cls._extended = type(cls.__name__, (_Extended, cls), shared)

    def __new__(cls: type[Self], *values: Any, **named: Any) -> Self:
        given = {name: named.pop(name) for name in cls.keyword_fields if name in named}
        keywords = {name: value for name, value in given.items() if value is not None}
        record: Self = super().__new__(cls._extended if keywords else cls._plain, *values, **named)
        if keywords:
            vars(record).update(keywords)
        return record

    @classmethod
    def with_keyword_fields(
        cls: type[Self], values: tuple[Any, ...], keywords: dict[str, Any]
    ) -> Self:
        """Make an extended record quickly, from all the tuple's values and some keyword fields.

        No value in `keywords` may be None. The record keeps that dict itself, not a copy.
        """
        record: Self = tuple.__new__(cls._extended, values)
        object.__setattr__(record, "__dict__", keywords)
        return record

    @classmethod
    def with_later(cls: type[Self], values: tuple[Any, ...], later: dict[str, Any]) -> Self:
        """Call `with_keyword_fields`, which was released under this name."""
        return cls.with_keyword_fields(values, later)

    def _replace(self: Self, **changes: Any) -> Self:
        """Return a copy with some fields changed. None removes a keyword field."""
        record: Self = self._plain(**{**self._asdict(), **changes})  # type: ignore[attr-defined]
        return record

    __replace__ = _replace


class _Extended:
    """The mixin of the extended form: it makes the keyword fields count wherever the others do."""

    def _asdict(self) -> dict[str, Any]:
        return {**super()._asdict(), **vars(self)}  # type: ignore[misc]

    def _replace(self: Any, **changes: Any) -> Any:
        # This runs for every job with a product, and the constructor takes three times as long.
        values = tuple(map(changes.pop, self._fields, self))
        merged = {**vars(self), **changes}
        keywords = {name: value for name, value in merged.items() if value is not None}
        if keywords and all(map(self.keyword_fields.__contains__, changes)):
            return self.with_keyword_fields(values, keywords)
        return self._plain(*values, **merged)

    def __eq__(self: Any, other: object) -> bool:
        is_same_kind = type(other) is type(self)
        return is_same_kind and tuple.__eq__(self, other) and vars(self) == vars(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        # Equal records may have been given their keyword fields in different orders.
        return hash(frozenset(self._asdict().items()))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("an instance is immutable")

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
        return f"{type(self).__name__}({fields})"

    def __reduce__(self: Any) -> tuple[Any, ...]:
        return _rebuild, (self._plain, self._asdict())


def _rebuild(kind: type[Self], fields: dict[str, Any]) -> Self:
    """Make an extended record from its pickle. Saved pickles refer to this function by name."""
    return kind(**fields)
