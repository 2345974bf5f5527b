"""A suite of layouts with exact answers, for programs in any language."""

import itertools
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from exactcanon import examples
from exactcanon.blocks.constructions import alpha_design, cyclic_design, square_lattice
from exactcanon.checking.separation import separation
from exactcanon.decomposition.anatomy import Anatomy, anatomy
from exactcanon.errors import InputError
from exactcanon.exact.rational import fraction_text, rational
from exactcanon.examples import Columns, in_blocks, table
from exactcanon.formats.documents import anatomy as anatomy_documents
from exactcanon.formats.documents import linear as linear_documents
from exactcanon.formats.documents.values import Document, dumps
from exactcanon.linear.anova import anova
from exactcanon.output import write_whole
from exactcanon.progress import track

_BLOCKED = ("~ Block/Plot", "~ trt")
_README = """\
Test vectors from exactcanon. index.json lists the cases.

NAME.csv is a layout. NAME.json has its `formulae` (in R's syntax, terms in written order), its
`covariates` (every other column but a response is a factor), and the exact answer, as
`exactcanon anatomy` or `exactcanon anova` gives it in JSON. A rational is a string such as "15/17".
A spectrum lists irreducible polynomials, each with its `multiplicity` and its `roots` as the
nearest doubles: distinct roots are distinct values even where their doubles are the same.
"""


@dataclass(frozen=True)
class Case:
    name: str
    family: str
    columns: Columns
    formulae: tuple[str, ...] = _BLOCKED
    covariates: tuple[str, ...] = ()

    def skeleton(self) -> Anatomy:
        return anatomy(self.formulae, self.columns, covariates=self.covariates)

    def answer(self) -> Document:
        if self.formulae[0].startswith("~"):
            return {"command": "anatomy"} | anatomy_documents.anatomy(self.skeleton())
        result = anova(self.formulae[0], self.columns, type=[1, 2, 3], covariates=self.covariates)
        return {"command": "anova"} | linear_documents.anova(result)


def _doubling(steps: int) -> Columns:
    """A row-column design in which one plot alone connects a contrast that doubles at each step."""
    plots = [(0, 0, 0), (1, 2, 2)]
    for k in range(1, steps + 1):
        plots += [(k, 0, k), (0, k, k), (k, k, k + 1)]
    return table("Row Column trt", ([x + 1 for x in plot] for plot in sorted(plots)))


def _offset(zeros: int, counts: list[int]) -> Columns:
    cells = [cell for cell, n in zip(itertools.product("ab", "123"), counts) for _ in range(n)]
    rows = ((a, b, f"1{'0' * zeros}.{n * n * 7 % 10}") for n, (a, b) in enumerate(cells))
    return table("A B y", rows)


def _defeats(case: Case, measure: str, tolerance: Fraction) -> bool:
    """Tell whether some row's `least` factor, or least `gap`, is proved to be below a tolerance."""
    spectra = filter(None, (row.efficiency_factors for row in case.skeleton().rows))
    found = (getattr(separation(spectrum), measure) for spectrum in spectra)
    return any(ends and ends[1] < tolerance for ends in found)


def cases(tolerance: Fraction) -> Iterator[Case]:
    for name in ("pbibd2", "youden", "split-plot", "two-phase", "empty-cells"):
        yield Case(name, "ordinary", examples.columns_of(name), examples.EXAMPLES[name].formulae)
    alpha = alpha_design([[0, 0, 0], [0, 1, 2], [0, 2, 4], [0, 3, 1]], 5)
    yield Case("alpha-20", "ordinary", in_blocks(alpha.blocks))
    yield Case("disconnected", "ordinary", in_blocks(cyclic_design(10, [[0, 2, 4]]).blocks))
    yield Case("lattice-49", "high-multiplicity", in_blocks(square_lattice(7, 3).blocks))
    plane = cyclic_design(31, [[1, 5, 11, 24, 25, 27]])
    yield Case("plane-31", "high-multiplicity", in_blocks(plane.blocks))
    for level, bound in enumerate((tolerance, tolerance / 10**4), 1):
        families: dict[str, tuple[str, Callable[[int], tuple[Any, ...]]]] = {
            "close-factors": ("gap", lambda n: (examples.chain(n),)),
            "tiny-factor": (
                "least",
                lambda n: (examples.drift(10**n), ("~ Block/Plot", "~ time"), ("time",)),
            ),
            "nearly-disconnected": ("least", lambda n: (_doubling(n), ("~ Row*Column", "~ trt"))),
        }
        for family, (measure, parts) in families.items():
            members = (Case(f"{family}-{level}", family, *parts(n)) for n in itertools.count(2))
            yield next(case for case in members if _defeats(case, measure, bound))
        zeros = len(fraction_text(int(1 / bound)))
        yield Case(
            f"offset-{level}", "large-offset", _offset(zeros, [3, 2, 4, 2, 5, 3]), ("y ~ A*B",)
        )


def write_vectors(directory: str | os.PathLike[str], *, tolerance: object = "1.5e-8") -> list[str]:
    """Write the suite, the same on every run, and return the names of its cases.

    Args:
        tolerance: What the hard families are built to defeat, from 1e-30 to 1e-3. Each has one
            case just past it and one past a ten-thousandth of it. The default is that of R's dae.
    """
    bound, folder = rational(tolerance), Path(directory)
    if not Fraction(1, 10**30) <= bound <= Fraction(1, 1000):
        raise InputError(f"the tolerance is {tolerance}; it must be from 1e-30 to 1e-3")
    files, index = {"README.txt": _README}, []
    for case in track(cases(bound), "cases"):
        about = {"family": case.family, "formulae": case.formulae, "covariates": case.covariates}
        files[f"{case.name}.csv"] = examples.to_csv(case.columns)
        files[f"{case.name}.json"] = dumps(about | case.answer())
        index.append({"name": case.name} | about)
    files["index.json"] = dumps({"tolerance": fraction_text(bound), "cases": index})
    try:
        folder.mkdir(parents=True, exist_ok=True)
        taken = [name for name in files if (folder / name).exists()]
        ours = (
            "README.txt" in taken
            and (folder / "README.txt").read_bytes()[:28] == _README.encode()[:28]
        )
    except OSError as error:
        raise InputError(f"cannot use the directory {folder}: {error.strerror}") from None
    if taken and not ours:
        raise InputError(
            f"{folder / taken[0]} exists and is not part of a suite; choose a new directory"
        )
    for name, text in files.items():
        write_whole(folder / name, text)
    return [str(entry["name"]) for entry in index]
