"""The figures that a case of the suite asks for, with their exact values."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from exactcanon.decomposition.criteria import criteria
from exactcanon.exact.algebraic import rational_root
from exactcanon.exact.rational import rational
from exactcanon.exact.real import Number, approximate
from exactcanon.exact.spectrum import Spectrum
from exactcanon.formats.documents.values import Document, load_spectrum

COLUMNS = ("case", "stratum", "type", "source", "figure", "value")
FACTOR = "factor"
RESIDUAL = "Residual"


class Place(NamedTuple):
    """A line of an anatomy or of a table of sums of squares; all blank for a design as a whole."""

    stratum: str = ""
    type: str = ""
    source: str = ""

    def __str__(self) -> str:
        within = f"Type {self.type}" if self.type else self.stratum
        return " in ".join(filter(None, (self.source, within))) or "the design"


@dataclass(frozen=True)
class Exact:
    """What is true of one place.

    Attributes:
        figures: A count is an `int`, and None is infinite.
        scale: What the error of a figure that is 0 is relative to.
    """

    figures: Mapping[str, Number | None]
    factors: Spectrum = field(default_factory=Spectrum)
    scale: Number = 1

    def asked(self) -> list[str]:
        finite = [name for name, value in self.figures.items() if value is not None]
        return [FACTOR, *finite] if self.factors else finite


def key_of(document: Document) -> dict[Place, Exact]:
    """Return the answers in a case's JSON document."""
    if document["command"] == "anova":
        return dict(_sums_of_squares(document))
    key = dict(map(_row, [*document.get("earlier_rows", ()), *document["rows"]]))
    return key | {Place(): _design(document["design"])} if "design" in document else key


def _sums_of_squares(document: Document) -> Iterator[tuple[Place, Exact]]:
    total = rational(document["total"]["ss"])
    for type, lines in document["tables"].items():
        for line in (*lines, document["residual"]):
            figures: dict[str, Number] = {"df": line["df"], "ss": rational(line["ss"])}
            yield Place("", type, line["source"]), Exact(figures, scale=total)


def _row(row: Document) -> tuple[Place, Exact]:
    sources = list(filter(None, row["sources"]))
    *outer, source = sources if len(sources) > 1 else [*sources, RESIDUAL]
    place = Place(" & ".join(outer), "", source)
    if "efficiency_factors" not in row:
        return place, Exact({"df": row["df"]})
    factors = load_spectrum(row["efficiency_factors"])
    return place, Exact({"df": row["df"], **vars(criteria(factors))}, factors)


def _design(design: Document) -> Exact:
    factors = load_spectrum(design["efficiency_factors"])
    figures: dict[str, Number | None] = {
        "df": factors.size - factors.get(Fraction(), 0),
        "order": sum(x != 0 for x in factors),
        "a": rational(design["a"]),
        "d": rational_root(rational(design["d_powered"]), factors.size),
        "e": factors.min(),
        "mv": rational(design["mv"]),
        "mean_variance": None,
        "max_variance": None,
    }
    if not design["inestimable_pairs"]:
        pairs = {rational(x["value"]): x["pairs"] for x in design["pairwise_variances"]}
        mean = Fraction(sum(value * count for value, count in pairs.items()), sum(pairs.values()))
        figures |= {"mean_variance": mean, "max_variance": max(pairs)}
    if controls := design.get("controls"):
        for name in ("mean_variance", "max_variance"):
            figures[f"control_{name}"] = rational(controls[name])
    return Exact(figures, factors)


def rows(case: str, key: Mapping[Place, Exact]) -> Iterator[tuple[str, ...]]:
    """Yield the rows of answers.csv for a case."""
    for place, exact in key.items():
        factors = [(FACTOR, x) for x, count in exact.factors.items() for _ in range(count)]
        for name, value in (*exact.figures.items(), *factors):
            if value is not None:
                shown = value if isinstance(value, int) else approximate(value)
                yield case, *place, name, repr(shown)
