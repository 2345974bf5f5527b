"""The columns that put a design under a model: plan, eliminate, ratio and carryover."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from exactcanon.blocks.design import BlockDesign
from exactcanon.checking.designs.figures import Subject
from exactcanon.errors import InputError, held_notes, held_warnings, quoted
from exactcanon.exact.rational import rational
from exactcanon.information.design import Design
from exactcanon.information.model import Model, ratio_pairs
from exactcanon.reading.models import plan_design, with_model

_SUBJECT_AND_PERIOD = {"rows": ("Column", "Row"), "columns": ("Row", "Column")}
_HOLES = ("-", "\N{EN DASH}", "\N{EM DASH}", ".", "*", "NA")


def of_blocks(design: BlockDesign, row: Mapping[str, str]) -> Subject:
    if "carryover" in row:
        raise InputError("carryover needs the design in a column called plan")
    if not (model := _model(row)):
        return Subject.of(design)
    build = partial(with_model, design)
    return Subject(build(model), design, partial(_rivals, build, model, ()))


def of_plan(row: Mapping[str, str]) -> Subject:
    lines = [re.findall(r"[^\s,|&()[\]]+", line) for line in re.split(r"[;\n]", row["plan"])]
    lines = list(filter(None, lines))
    if all(len(line) == 1 and line[0].isalpha() for line in lines):  # ABC; BCA
        lines = [list(line[0]) for line in lines]
    if len(widths := sorted(set(map(len, lines)))) > 1:
        raise InputError(
            f"the plan has rows of {widths[0]} and of {widths[-1]} plots; write - for a hole"
        )
    build = partial(plan_design, [[None if x in _HOLES else x for x in line] for line in lines])
    model = _model(row)
    design = build(model)
    blocks = design if isinstance(design, BlockDesign) else None
    return Subject(design, blocks, partial(_rivals, build, model, ("Row", "Column")))


def _model(row: Mapping[str, str]) -> Model:
    periods = row.get("carryover", "").casefold()
    if periods and periods not in _SUBJECT_AND_PERIOD:
        raise InputError(
            f"carryover is {quoted(row['carryover'])}; write rows if each row is a period, "
            "or columns"
        )
    ratios = re.sub(r"\s*=\s*", "=", row.get("ratio", ""))
    model = Model(
        eliminate=row.get("eliminate"),
        ratios=ratio_pairs(re.split(r"[;,]?\s+|[;,](?=\D)", ratios) if ratios else ()),
        carryover=_SUBJECT_AND_PERIOD.get(periods),
    )
    if model.symbol:
        raise InputError(f"a ratio must be a number here, not {quoted(model.symbol)}")
    return model


def _rivals(
    build: Callable[[Model], Design], model: Model, terms: tuple[str, ...]
) -> Iterator[tuple[str, Design]]:
    """Yield the design under each model that `model` is easily mistaken for."""
    others = {f"with {term} alone eliminated": Model(f"~ {term}") for term in terms}
    if model.carryover:
        others["without carryover"] = Model()
        others["with subjects and periods exchanged"] = replace(
            model, carryover=model.carryover[::-1]
        )
        others["of the carryover effects"] = replace(model, effects="carryover")
    if model.ratios:
        others["with no term random"] = replace(model, ratios=())
        if all(rational(q) for _, q in model.ratios):
            inverse = tuple((term, str(1 / rational(q))) for term, q in model.ratios)
            others["at the reciprocal ratio"] = replace(model, ratios=inverse)
    for what, other in others.items():
        try:
            with held_notes(), held_warnings():
                design = build(other)
        except InputError:  # the plan does not allow this model
            continue
        yield what, design
