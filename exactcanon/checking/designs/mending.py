"""The one changed entry that would give a plan its stated parameters."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from statistics import mode

from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError

Edit = tuple[str, BlockDesign]

_WORK = 500_000  # plots, over all the changed designs that are tried
_NAMED = 3


def mend(edits: Iterable[Edit], fits: Callable[[BlockDesign], bool]) -> str | None:
    """Name the edits that give a design which fits."""
    found, work = list[str](), 0
    for what, design in edits:
        if (work := work + design.plots + design.v**2 // 10) > _WORK or len(found) > _NAMED:
            break
        if fits(design):
            found.append(what)
    if not found:
        return None
    more = ", among others" if len(found) > _NAMED else ""
    return f"one change would mend it: {', or '.join(found[:_NAMED])}{more}"


def of_blocks(design: BlockDesign) -> Iterator[Edit]:
    """Yield the changes of one entry after which replication is equal.

    Only a treatment that occurs too often, or is a stray, can go, and only one that is short come.
    """
    counts = Counter(x for block in design.blocks for x in block)
    usual = mode(counts.values())
    odd = {x: n for x, n in counts.items() if n != usual}
    if not 0 < len(odd) <= 2:
        return
    spare = [x for x, n in odd.items() if n in (1, usual + 1)]
    short = [x for x, n in odd.items() if n == usual - 1]

    def changed(number: int, old: Hashable | None, new: Hashable | None) -> BlockDesign:
        blocks = [list(block) for block in design.blocks]
        if old is not None:
            blocks[number].remove(old)
        if new is not None:
            blocks[number].append(new)
        return BlockDesign(filter(None, blocks))

    for number, block in enumerate(design.blocks):
        place = f"block {number + 1}"
        for old in (x for x in spare if x in block):
            for new in (x for x in short if x != old):
                yield f"{new} for {old} in {place}", changed(number, old, new)
            if len(odd) == 1 and design.v > 2:
                yield f"dropping {old} from {place}", changed(number, old, None)
        for new in short if len(odd) == 1 else ():
            yield f"adding {new} to {place}", changed(number, None, new)


def of_text(text: str, v: int, read: Callable[[str], BlockDesign]) -> Iterator[Edit]:
    """Yield the designs with one residue of a construction changed."""
    entries = re.split(r"(?i)\b(?:mod|inc)", text)[0]
    for place, entry in enumerate(re.finditer(r"(?<![\w/])[0-9]+", entries), 1):
        for new in range(v):
            try:
                design = read(f"{text[: entry.start()]}{new}{text[entry.end() :]}")
            except InputError:  # no residue, or one that makes no design
                continue
            yield f"{new} for {entry[0]} as entry {place}", design
