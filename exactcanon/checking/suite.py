"""The layouts of the test vectors: ordinary ones, and families built to defeat a tolerance."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from exactcanon import examples
from exactcanon.blocks.constructions import alpha_design, cyclic_design, square_lattice
from exactcanon.checking.separation import separation
from exactcanon.decomposition.anatomy import Anatomy, anatomy
from exactcanon.exact.rational import fraction_text
from exactcanon.examples import Columns, in_blocks, table
from exactcanon.formats.documents import anatomy as anatomy_documents
from exactcanon.formats.documents import designs as design_documents
from exactcanon.formats.documents import linear as linear_documents
from exactcanon.formats.documents.values import Document
from exactcanon.information.design import Design
from exactcanon.information.model import Model
from exactcanon.linear.anova import anova

_BLOCKED = ("~ Block/Plot", "~ trt")
_CROSSED = ("~ Row*Column", "~ trt")


@dataclass(frozen=True)
class Case:
    """A layout with its formulae and, if it is also judged as a design on `trt`, that model."""

    name: str
    family: str
    columns: Columns
    formulae: tuple[str, ...] = _BLOCKED
    covariates: tuple[str, ...] = ()
    model: Model | None = None

    def skeleton(self) -> Anatomy:
        return anatomy(self.formulae, self.columns, covariates=self.covariates)

    def question(self) -> Document:
        about = {"family": self.family, "formulae": self.formulae, "covariates": self.covariates}
        return about if self.model is None else about | {"model": self.model.document()}

    def answer(self) -> Document:
        if not self.formulae[0].startswith("~"):
            fit = anova(self.formulae[0], self.columns, type=[1, 2, 3], covariates=self.covariates)
            return {"command": "anova"} | linear_documents.anova(fit)
        found = {"command": "anatomy"} | anatomy_documents.anatomy(self.skeleton())
        if self.model is None:
            return found
        design = Design(self.columns, "trt", **vars(self.model), id=self.name)
        return found | {"design": design_documents.design(design)}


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


def _ordinary() -> Iterator[Case]:
    for name in ("pbibd2", "youden", "split-plot", "two-phase", "empty-cells"):
        yield Case(name, "ordinary", examples.columns_of(name), examples.EXAMPLES[name].formulae)
    alpha = alpha_design([[0, 0, 0], [0, 1, 2], [0, 2, 4], [0, 3, 1]], 5)
    yield Case("alpha-20", "ordinary", in_blocks(alpha.blocks))
    yield Case("disconnected", "ordinary", in_blocks(cyclic_design(10, [[0, 2, 4]]).blocks))
    yield Case("lattice-49", "high-multiplicity", in_blocks(square_lattice(7, 3).blocks))
    plane = cyclic_design(31, [[1, 5, 11, 24, 25, 27]])
    yield Case("plane-31", "high-multiplicity", in_blocks(plane.blocks))


def _hard(tolerance: Fraction) -> Iterator[Case]:
    for level, bound in enumerate((tolerance, tolerance / 10**4), 1):
        families: dict[str, tuple[str, Callable[[int], tuple[Any, ...]]]] = {
            "close-factors": ("gap", lambda n: (examples.chain(n),)),
            "tiny-factor": (
                "least",
                lambda n: (examples.drift(10**n), ("~ Block/Plot", "~ time"), ("time",)),
            ),
            "nearly-disconnected": ("least", lambda n: (_doubling(n), _CROSSED)),
        }
        for family, (measure, parts) in families.items():
            members = (Case(f"{family}-{level}", family, *parts(n)) for n in itertools.count(2))
            yield next(case for case in members if _defeats(case, measure, bound))
        zeros = len(fraction_text(int(1 / bound)))
        yield Case(
            f"offset-{level}", "large-offset", _offset(zeros, [3, 2, 4, 2, 5, 3]), ("y ~ A*B",)
        )


def _plan(rows: str, header: str = "Row Column trt") -> Columns:
    """A plan with a letter for each plot, a dot for a hole, and a space between rows."""
    plots = ((i, j, x) for i, row in enumerate(rows.split(), 1) for j, x in enumerate(row, 1))
    return table(header, (plot for plot in plots if plot[2] != "."))


def _designs(hard: dict[str, Case]) -> Iterator[Case]:
    blocks, grid = Model("~ Block"), Model("~ Row + Column")
    for name, listed in {
        "cyclic": cyclic_design(13, [[0, 1, 4]]).blocks,
        "unequal": ["ABCDE", "AAB", "CF", "DEFG", "BG", "ACEGG"],
        "disconnected": ["AB", "BC", "AC", "DE", "DEF", "GG"],
    }.items():
        yield Case(f"blocks-{name}", "block-design", in_blocks(listed), model=blocks)
    yield replace(hard["close-factors-1"], name="blocks-close", family="block-design", model=blocks)

    for name, rows in {
        "holes": "ABCD. BCDEA .EABC DA.CE",
        # Rows alone, and columns alone, connect its treatments; both together do not.
        "disconnected": "AB BC",
    }.items():
        yield Case(f"row-column-{name}", "row-column", _plan(rows), _CROSSED, model=grid)
    barely = hard["nearly-disconnected-1"]
    yield replace(barely, name="row-column-tiny", family="row-column", model=grid)

    crossover = Model("~ Subject + Period + carryover", carryover=("Subject", "Period"))
    formulae = ("~ Subject*Period", "~ trt")
    for name, sequences in {
        "williams": "ABDC BCAD CDBA DACB",
        "dropouts": "ABC BCA CAB ACB BA. CB. AAB",
    }.items():
        columns = _plan(sequences, "Subject Period trt")
        yield Case(f"crossover-{name}", "crossover", columns, formulae, model=crossover)

    for name, controls, listed in (
        ("reinforced", "X", ["XAB", "XAC", "XAD", "XBC", "XBD", "XCD"]),
        ("augmented", "XY", ["XYABC", "XYDEF", "XYGH", "XIJ"]),
    ):
        model = replace(blocks, controls=tuple(controls))
        yield Case(f"controls-{name}", "controls", in_blocks(listed), model=model)

    for name, listed, ratio in (
        ("half", cyclic_design(9, [[0, 1, 3]]).blocks, "1/2"),
        # Only the blocks' totals connect it, and they carry almost no weight.
        ("huge", cyclic_design(10, [[0, 2, 4]]).blocks, str(10**10)),
    ):
        model = replace(blocks, ratios=(("Block", ratio),))
        yield Case(f"random-blocks-{name}", "random-blocks", in_blocks(listed), model=model)
    model = replace(grid, ratios=(("Row", "2"), ("Column", "1/3")))
    plan = _plan("ABCDE CDEFA FABCD")
    yield Case("random-row-column", "random-blocks", plan, _CROSSED, model=model)


def _table(counts: str, *levels: str) -> Columns:
    """A table with a digit for the count of each cell, the last factor moving fastest."""
    sizes = zip(itertools.product(*levels), map(int, counts.replace(" ", "")), strict=True)
    cells = [cell for cell, size in sizes for _ in range(size)]
    rows = ((*cell, (200 + 3 * n + examples.noise(n)) / 10) for n, cell in enumerate(cells))
    names = "ABD"[: len(levels)]  # a column called C would hide statsmodels' C()
    return table(" ".join([*names, "y"]), rows)


def _tables() -> Iterator[Case]:
    for name, columns, formula in (
        ("one", _table("2310 1223 3121", "abc", "1234"), "y ~ A*B"),
        ("diagonal", _table("032 201 230", "abc", "123"), "y ~ A*B"),
        ("disconnected", _table("2100 1300 0022 0031", "abcd", "1234"), "y ~ A + B"),
        ("three-way", _table("21 02 31 22 13 20", "ab", "123", "xy"), "y ~ A*B*D"),
    ):
        yield Case(f"empty-cells-{name}", "empty-cells", columns, (formula,))


def cases(tolerance: Fraction) -> Iterator[Case]:
    yield from _ordinary()
    hard = {case.name: case for case in _hard(tolerance)}
    yield from hard.values()
    yield from _designs(hard)
    yield from _tables()
