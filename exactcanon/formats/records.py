"""A design as it was read, before it is built. Records are small, and travel between processes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar
from xml.etree.ElementTree import Element

from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError
from exactcanon.information.design import Design

if TYPE_CHECKING:  # a plain `Record` is of a block design; `typing` has defaults only from 3.13
    import typing_extensions

    D = typing_extensions.TypeVar("D", bound=Design, default=BlockDesign, covariant=True)
else:
    D = TypeVar("D")


@dataclass(frozen=True)
class Record(Generic[D]):
    """The design `build(*arguments)`, or the reason why it could not be read."""

    id: str
    arguments: tuple[Any, ...] = ()
    build: Callable[..., D] = BlockDesign  # type: ignore[assignment]
    error: str | None = None
    element: Element | None = field(default=None, compare=False)  # ext-rep's stored properties

    def design(self) -> D:
        if self.error is not None:
            raise InputError(self.error)
        design = self.build(*self.arguments)
        design._id = self.id
        return design
