"""A design as it was read, before it is built. Records are small, and travel between processes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import Element

from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError


@dataclass(frozen=True)
class Record:
    """The design `build(*arguments)`, or the reason why it could not be read."""

    id: str
    arguments: tuple[Any, ...] = ()
    build: Callable[..., BlockDesign] = BlockDesign
    error: str | None = None
    element: Element | None = field(default=None, compare=False)  # ext-rep's stored properties

    def design(self) -> BlockDesign:
        if self.error is not None:
            raise InputError(self.error)
        design = self.build(*self.arguments)
        design._id = self.id
        return design
