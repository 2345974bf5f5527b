"""Progress bars for long loops. They are off until the command line turns them on."""

from collections.abc import Iterable
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

enabled: ContextVar[bool] = ContextVar("progress", default=False)


def track(items: Iterable[T], what: str, total: int | None = None) -> Iterable[T]:
    """Iterate over `items`, with a bar on standard error once that has taken a second."""
    if not enabled.get():
        return items
    from tqdm import tqdm

    return tqdm(items, desc=what, total=total, delay=1, leave=False, unit="")
