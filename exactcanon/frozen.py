"""What keeps results from being changed."""

from functools import cached_property
from typing import NoReturn, TypeVar

K = TypeVar("K")
V = TypeVar("V")


class FrozenDict(dict[K, V]):
    """A dict that refuses to change. Unlike a `MappingProxyType` it pickles, and JSON takes it.

    Example:
        >>> FrozenDict(a=1).clear()
        Traceback (most recent call last):
        TypeError: a result cannot be changed; take a copy with dict()
    """

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a result cannot be changed; take a copy with dict()")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[K, V]]]:
        return type(self), (dict(self),)


class Unchanging:
    """Refuses to assign to a `cached_property`, which would otherwise replace the result."""

    def __setattr__(self, name: str, value: object) -> None:
        if isinstance(getattr(type(self), name, None), cached_property):
            raise AttributeError(f"a result cannot be changed, so {name!r} cannot be set")
        super().__setattr__(name, value)
