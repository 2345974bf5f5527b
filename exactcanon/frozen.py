"""The mapping that results hand out."""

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
