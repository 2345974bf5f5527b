"""What a survey is asked to find out about each design."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, fields
from typing import Any

from exactcanon.errors import InputError
from exactcanon.formats.documents.values import Document
from exactcanon.information.model import Model, Ratios
from exactcanon.reading.options import DesignOptions, Options
from exactcanon.symmetry.canonical import require_library

BLOCKS_ONLY = (
    "--distinct, --isomorphism and --unexplained are for designs with one fixed blocking factor "
    "and no controls"
)
_FLAGS = ("variances", "distinct", "isomorphism", "unexplained")


@dataclass(frozen=True)
class Request:
    """The options that decide what a survey's lines hold; `survey` describes them."""

    mv: bool = False
    variances: bool = False
    distinct: bool = False
    isomorphism: bool = False
    unexplained: bool = False
    model: Model = field(default_factory=Model)

    def __post_init__(self) -> None:
        if self.model.symbol is not None:
            raise InputError(
                f"a survey ranks by numbers; give one for the ratio {self.model.symbol}"
            )
        if (self.forms or self.unexplained) and (self.model.ratios or self.model.controls):
            raise InputError(BLOCKS_ONLY)
        if self.forms:
            require_library()

    @property
    def forms(self) -> bool:
        """Whether canonical forms are needed."""
        return self.distinct or self.isomorphism

    def document(self) -> Document:
        """Return the header, which a resumed run must match.

        Only `mv` is there when it is off. So a plain survey's header is the same in every version,
        and a version that lacks an option refuses to resume a file made with it.
        """
        result: Document = {"mv": bool(self.mv)}
        result |= {flag: True for flag in _FLAGS if getattr(self, flag)}
        if self.forms:  # another version may choose other forms
            result["forms"] = require_library()
        if self.model:
            result["model"] = self.model.document()
        return result


class Keywords(DesignOptions, total=False):
    """The fields of `Request`, `Model` and `Options`, as `survey` takes them."""

    variances: bool
    distinct: bool
    isomorphism: bool
    unexplained: bool
    eliminate: str | None
    covariates: Iterable[str]
    controls: Iterable[Hashable]
    ratios: Ratios
    carryover: tuple[str, str] | None
    effects: str


def parse(mv: bool, keywords: Keywords) -> tuple[Request, Options]:
    rest: dict[str, Any] = dict(keywords)

    def take(names: Iterable[str]) -> dict[str, Any]:
        return {name: rest.pop(name) for name in names if name in rest}

    model = Model(**take(f.name for f in fields(Model)))
    return Request(mv, **take(_FLAGS), model=model), Options(**rest)
