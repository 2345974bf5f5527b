"""Lists of blocks as books, papers, R and GAP print them."""

import re
from collections.abc import Collection, Hashable
from dataclasses import dataclass, field

from exactcanon.errors import InputError, warn
from exactcanon.reading import margins, names, ornaments, treatments
from exactcanon.reading.account import Account
from exactcanon.reading.carriers.page import Page
from exactcanon.reading.decision import describe
from exactcanon.reading.forms import brackets, headed, incidence, lines, panels, rivals, turned
from exactcanon.reading.labels import Block, Line, labels
from exactcanon.reading.options import Options

Blocks = list[list[Hashable]]

_INTEGER = re.compile("-?[1-9][0-9]{0,17}|0")


@dataclass(frozen=True)
class ListReading:
    """Blocks with the line of each. `treatments` is given only if some are in no block."""

    blocks: Blocks
    treatments: list[Hashable] | None
    lines: list[int] = field(compare=False)
    account: Account = field(compare=False)

    def summary(self) -> str:
        return describe(self.blocks)


def read(page: Page, options: Options) -> ListReading:
    """Try the forms, those with the plainest signs first. One that is in doubt raises `Unsure`."""
    account = page.account()
    printed = page.lines(options.skip)
    text = ornaments.written(printed, account)
    if options.cyclic is None and (matrix := incidence.read(text, options, account)):
        return _typed(*matrix, account)
    if not options.form:
        rivals.check_ruled_heading(printed)
    return _listed(text, options, account)


def _listed(text: list[Line], options: Options, account: Account) -> ListReading:
    text = margins.body(panels.stacked(text, options, account), options, account)
    if not text or (len(text) == 1 and names.only_headings(labels(text[0][1])[:2])):
        raise InputError("there are no blocks")
    text = brackets.without_matrix_brackets(text)
    blocks = turned.read(text, options, account)
    if blocks is None:
        blocks = brackets.read(text, options, account)
    if blocks is None:
        blocks = headed.read(text, options, account)
    if blocks is None:
        blocks = lines.read(panels.unheaded(text, options, account), options, account)
    if not blocks:
        raise InputError("there are no blocks")
    return _typed(treatments.tidied(blocks, options, account), [], account)


def _typed(blocks: list[Block], listed: list[str], account: Account) -> ListReading:
    """Labels are integers if all of them are."""
    used = {label for block in blocks for label in block.labels}
    whole = all(map(_INTEGER.fullmatch, {*used, *listed}))
    value: dict[str, Hashable] = {x: int(x) if whole else x for x in (*used, *listed)}
    return ListReading(
        [[value[label] for label in block.labels] for block in blocks],
        None if used.issuperset(listed) else [value[label] for label in listed],
        [block.line for block in blocks],
        account,
    )


def parse_blocks(
    text: str,
    orientation: str | None = None,
    skip: int | None = None,
    missing: Collection[str] = ("NA", "."),
) -> Blocks:
    """Read the blocks in a cell of a table. With `skip` they have no title, and may be residues.

    Example:
        >>> parse_blocks("(1, 2, 4), (2, 3, 5)"), parse_blocks("B1: a b\\nB2: b c")
        ([[1, 2, 4], [2, 3, 5]], [['a', 'b'], ['b', 'c']])
    """
    options = Options(blocks_in=orientation, skip=skip, missing=tuple(missing))
    account = Account()
    reading = _listed(ornaments.written(Page(text).lines(skip), account), options, account)
    for remark in account.remarks():
        warn(remark)
    return reading.blocks
