"""The base of a result that is not a frozen dataclass."""

from functools import cached_property


class Unchanging:
    """Refuses to assign to a `cached_property`, which would otherwise replace the result."""

    def __setattr__(self, name: str, value: object) -> None:
        if isinstance(getattr(type(self), name, None), cached_property):
            raise AttributeError(f"a result cannot be changed, so {name!r} cannot be set")
        super().__setattr__(name, value)
