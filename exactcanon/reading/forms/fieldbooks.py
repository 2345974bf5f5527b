"""A field book: a table with a row for each plot, and columns for its treatment and its block."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import listing, quoted
from exactcanon.model.layout import Layout
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.decision import Unsure, describe
from exactcanon.reading.edges import NO_PLOT
from exactcanon.reading.forms import summaries
from exactcanon.reading.labels import is_list
from exactcanon.reading.options import DesignOptions, Options

_SUREST_BLOCK = re.compile(r"blocks?|blk|iblock")
_PLOT = re.compile(r"(?:sub_?)?plots?(?:_?(?:no|nr|num|number|id))?")


@dataclass(frozen=True)
class FieldBook:
    """A layout with its column of treatments, and those that together name a block, if any."""

    layout: Layout
    treatment: str
    block: tuple[str, ...]
    account: Account = field(compare=False)
    id: str = ""

    def check_blocks(self) -> None:
        if self.block:
            return
        likely = [x for x in self.layout.names if names.names_groups(x) or x in ("Row", "Column")]
        raise Unsure(
            f"choose --block and --treatment among the columns {listing(self.layout.names)}, "
            "or give --eliminate",
            *(DesignOptions(block=[name]) for name in likely),
            complete=False,
        )

    def design(self) -> BlockDesign:
        self.check_blocks()
        return BlockDesign.from_layout(self.layout, self.block, self.treatment)

    def summary(self) -> str:
        return describe(self.design().blocks)


def treatment_columns(table: Layout) -> list[str]:
    found = (_matching(table, pattern) for pattern in names.TREATMENT)
    return next(filter(None, found), [])


def block_columns(table: Layout) -> list[str]:
    return _matching(table, _SUREST_BLOCK) or _matching(table, names.BLOCK)


def is_field_book(table: Layout) -> bool:
    """Tell a row for each plot from a row for each block, whose treatments are a list."""
    if not (treatments := treatment_columns(table)):
        return False
    cells = [x or "" for x in table.cells(treatments[0])]
    lists = sum(map(is_list, cells))
    if lists == len(cells) or 2 * lists >= len(cells) == len(set(cells)):
        return False
    keys = [name for name in table.names if names.names_groups(name)]
    if not block_columns(table):
        return len(table.names) > 1 and len(treatments) < len(table.names)
    return len(set(_joint(table, keys))) < table.size


def read(table: Layout, options: Options, account: Account, seek_blocks: bool) -> FieldBook:
    treatment = table.resolve(options.treatment) if options.treatment else _treatment(table)
    if not options.literal:
        table = _without_fillers(table, treatment, account)
    block = tuple(map(table.resolve, options.block))
    if seek_blocks and not block:
        block = _block(table, treatment, account)
        if block and not options.literal:
            account.doubts += _of_repeats(table, block, treatment, bool(options.treatment))
    if not (options.grid or options.literal):
        account.doubts += summaries.doubts(table)
    if not options.grid:
        blocks = f" and blocks in {' and '.join(map(quoted, block))}" if block else ""
        given = options.treatment or names.names(names.TREATMENT[0], treatment)
        plain = account.plain and bool(given) and len(block) <= max(len(options.block), 1)
        account.take_as(f"a layout with treatments in {quoted(treatment)}{blocks}", plain=plain)
    return FieldBook(table, treatment, block, account)


def _matching(table: Layout, pattern: re.Pattern[str]) -> list[str]:
    return [name for name in table.names if names.names(pattern, name)]


def _joint(table: Layout, columns: Sequence[str]) -> list[tuple[object, ...]]:
    return list(zip(*map(table.cells, columns))) if columns else [()] * table.size


def _count(table: Layout, *columns: str) -> int:
    return len(set(_joint(table, columns)))


def _treatment(table: Layout) -> str:
    """Columns that say the same, such as an entry's number and its name, are one choice."""
    found = treatment_columns(table)
    varying = [name for name in found if len(set(table.cells(name)) - {None}) > 1]
    if len(varying) < len(found) == 1:
        varying = [x for x in _matching(table, names.TREATMENT[1]) if _count(table, x) > 1]
    found = varying or found
    given = table.complete(found)
    if found and len({_count(given, *found), *(_count(given, name) for name in found)}) == 1:
        return found[0]
    raise Unsure(
        f"choose --block and --treatment among the columns {listing(table.names)}",
        *(DesignOptions(treatment=name) for name in found),
    )


def _without_fillers(table: Layout, treatment: str, account: Account) -> Layout:
    """Leave out plots that have no entry, or whose entry is called a filler."""
    columns = [x for x in table.names if x == treatment or names.names_treatments(x)]
    filler = [cell is None for cell in table.cells(treatment)]
    for name in columns:
        cells = table.cells(name)
        marks = {x for x in set(cells) if names.FILLER.fullmatch(str(x))}
        marks |= set(NO_PLOT) if name == treatment else set()
        filler = [before or cell in marks for before, cell in zip(filler, cells)]
    if not any(filler) or all(filler):
        return table
    first = filler.index(True)
    account.infer(
        f"{sum(filler):,} of the plots were left out as fillers with no treatment, the first in "
        f"{table.place(first)}",
        {"form": "plain"},
    )
    kept = [not x for x in filler]
    cut = {name: list(itertools.compress(table.cells(name), kept)) for name in table.names}
    lines = list(itertools.compress(table.lines, kept)) if table.lines else None
    return Layout(cut, lines, table.doubts)


def _block(table: Layout, treatment: str, account: Account) -> tuple[str, ...]:
    """Find the column of blocks, and those within whose levels its numbers start again."""
    if not (found := block_columns(table)):
        return ()
    inner = max(found, key=lambda name: (names.key(name) != "block", _count(table, name)))
    groups = [name for name in table.names if name != inner and names.names_groups(name)]
    outer = [name for name in groups if _count(table, name, inner) > _count(table, inner)]
    # Of two columns that say the same, one is enough.
    outer = [
        x for i, x in enumerate(outer) if _count(table, *outer[: i + 1]) > _count(table, *outer[:i])
    ]
    if len(found) > 1 and not outer and len({_count(table, name) for name in found}) > 1:
        inner = max(found, key=lambda name: _count(table, name))
        account.infer(f"the blocks were taken from {quoted(inner)}, which divides the others")
    if hidden := _hidden_outer(table, [*outer, inner], treatment):
        if _rearranged(table, hidden, [*outer, inner], treatment):
            outer.insert(0, hidden)
        else:
            account.infer(
                f"rows with the same {quoted(inner)} were taken as one block, though they differ "
                f"in {quoted(hidden)}",
                {"block": [hidden, *outer, inner]},
            )
    if not outer:
        return (inner,)
    nested = (*outer, inner)
    replicates = _count(table, *outer, treatment) == table.size
    places = all(names.names(names.PLACE, name) for name in outer)
    binary = _count(table, *nested, treatment) == table.size > _count(table, inner, treatment)
    if _count(table, *nested) < table.size and (replicates or (places and binary)):
        account.infer(
            f"{quoted(inner)} was taken as numbered within {' and '.join(map(quoted, outer))}",
            {"block": [inner]},
        )
        return nested
    raise Unsure(
        f"the same {inner} occurs in more than one {outer[0]}",
        {"block": list(nested)},
        {"block": [inner]},
    )


def _runs(table: Layout, *columns: str) -> int:
    return sum(1 for _ in itertools.groupby(_joint(table, columns)))


def _hidden_outer(table: Layout, block: list[str], treatment: str) -> str | None:
    """Return a column, whatever its name, in each stretch of which the blocks start again."""
    runs = _runs(table, *block)
    if not _count(table, *block) < runs <= table.size // 2:
        return None
    for name in table.names:
        stretches = name != treatment and _runs(table, name) == _count(table, name)
        if stretches and _count(table, name) < _count(table, name, *block) == runs:
            return name
    return None


def _rearranged(table: Layout, outer: str, block: list[str], treatment: str) -> bool:
    """Tell whether treatments recur in a block, though not as when plots are measured again."""
    pairs = _count(table, *block, treatment)
    return pairs < table.size < pairs * _count(table, outer)


def _of_repeats(table: Layout, block: Sequence[str], treatment: str, chosen: bool) -> Iterator[str]:
    """Where a treatment recurs in a block, look for a cause other than a second plot of it."""
    pairs = _count(table, *block, treatment)
    if pairs == table.size:
        return
    others = [name for name in table.names if name != treatment and name not in block]
    plots = _matching(table, _PLOT)
    units = _count(table, *block, *plots)
    if plots and units == _count(table, *block, *plots, treatment) < table.size:
        yield (
            f"several rows have the same {quoted(plots[0])}, but each was taken as a plot; "
            "if they are samples or traits, keep one row for each plot"
        )
        return
    crossed = [
        name
        for name in others
        if name not in plots
        and pairs * _count(table, name) == table.size == _count(table, *block, treatment, name)
    ]
    if crossed:
        if not chosen:
            yield (
                f"each treatment is in its block once for each {quoted(crossed[0])}, which was "
                "ignored; each row was taken as a plot"
            )
    elif (row := _restart(table, block, treatment)) is not None:
        yield (
            f"{quoted(block[-1])} starts again in {table.place(row)}, but rows with the same label "
            "were taken as one block; if they are not, add a column for the replicate"
        )


def _restart(table: Layout, block: Sequence[str], treatment: str) -> int | None:
    """Return where a block first comes back, if blocks are in runs that repeat no treatment."""
    keys, treatments = _joint(table, block), table.cells(treatment)
    runs = [list(run) for _, run in itertools.groupby(range(table.size), keys.__getitem__)]
    if min(map(len, runs)) < 2 or any(len({treatments[i] for i in x}) < len(x) for x in runs):
        return None
    first = {keys[run[0]]: run[0] for run in reversed(runs)}
    return next((run[0] for run in runs if first[keys[run[0]]] < run[0]), None)
