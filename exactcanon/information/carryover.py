"""The treatment that each plot's subject had in the period before."""

import re

import numpy as np

from exactcanon.errors import InputError, listing, note, quoted, warn
from exactcanon.exact.integers import Array
from exactcanon.model.columns import Columns
from exactcanon.model.layout import Layout
from exactcanon.model.variables import Factor, number_in


def carried_over(layout: Layout, subject: str, period: str, treatments: Columns) -> Columns:
    """Return the indicators of the carried-over treatments, with weight 0 where there is none."""
    subjects, periods = layout.factor(subject), layout.factor(period)
    if subjects.name == periods.name:
        raise InputError(f"{quoted(subjects.name)} cannot be both the subjects and the periods")
    _say_order(periods)
    order = np.lexsort((periods.codes, subjects.codes))
    same = subjects.codes[order[1:]] == subjects.codes[order[:-1]]
    earlier, later = order[:-1][same], order[1:][same]
    steps = periods.codes[later] - periods.codes[earlier]

    def label(factor: Factor, units: Array) -> str:
        return f"{factor.name} {quoted(factor.levels[factor.codes[units[0]]])}"

    if (twice := later[steps == 0]).size:
        raise InputError(
            f"{label(subjects, twice)} is seen twice in {label(periods, twice)}, in "
            f"{layout.place(earlier[steps == 0][0])} and {layout.place(twice[0])}; "
            "each subject needs a label of its own, and one plot a period"
        )
    if (resumed := later[steps > 1]).size:
        warn(
            f"{label(subjects, resumed)} has no plot in the period before "
            f"{label(periods, resumed)}, so nothing is carried over there "
            f"(such plots: {len(resumed)})"
        )
    codes, weights = np.zeros((2, layout.size), np.int64)
    codes[later[steps == 1]] = treatments.codes[earlier[steps == 1]]
    weights[later[steps == 1]] = 1
    return Columns(codes, treatments.count, weights)


def _say_order(periods: Factor) -> None:
    """Periods that are not numbers are in the order of text, which may not be that of time."""
    if all(number_in(level) is not None for level in periods.levels):
        return
    said = f"the periods are taken in the order {listing(periods.levels, 30)}"
    numbers = [list(map(int, re.findall("[0-9]{1,9}", str(level)))) for level in periods.levels]
    if all(numbers) and numbers == sorted(numbers):
        note(said)
    else:
        warn(f"{said}; if they ran in another, number them")
