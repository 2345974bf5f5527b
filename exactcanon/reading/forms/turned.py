"""Lists that are turned round: the blocks of each treatment, or a field book laid on its side."""

import re

from exactcanon.errors import InputError
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.edges import repeats
from exactcanon.reading.labels import Block, Entry, Line, is_list, labels, split_line
from exactcanon.reading.options import Options

_NAMED = re.compile(r"\s*(?P<word>[^\W\d_]+)\.?(?:[ _]?(?=\w+ ?[:=])| )(?P<name>\w+) ?[:=\s]")


def read(lines: list[Line], options: Options, account: Account) -> list[Block] | None:
    if len(lines) < 2 or options.form or options.blocks_in:
        return None
    head = split_line(lines[0][1])
    if head and names.names(names.BLOCK, head[0]) and repeats([head[1:]]):
        return _on_its_side(head, lines, account)
    entries = _under_heading(head, lines[1:]) or _named(lines)
    if not entries:
        return None
    account.take_as("a list of the blocks that each treatment is in")
    account.infer("each line was taken to list the blocks of a treatment", {"form": "plain"})
    return _gathered([(x.line, block, x.label) for x in entries for block in labels(x.text)])


def _on_its_side(head: list[str], lines: list[Line], account: Account) -> list[Block] | None:
    rows = [(number, split_line(line)) for number, line in lines[1:]]
    found = [(n, row) for n, row in rows if row and names.names_treatments(row[0])]
    if len(found) != 1:
        return None
    number, treatments = found[0]
    if len(treatments) != len(head) or not all(head):
        raise InputError(f"line {number} does not have a treatment under each block")
    if nesting := next((n for n, row in rows if row and names.names_groups(row[0])), None):
        raise InputError(f"line {nesting} also groups the plots; give each plot a row instead")
    for other in lines[1:]:
        if other[0] != number:
            account.pass_over(*other, "another variable")
    account.take_as("a layout with a column for each plot")
    return _gathered([(number, *plot) for plot in zip(head[1:], treatments[1:])])


def _under_heading(head: list[str], lines: list[Line]) -> list[Entry]:
    """Return the rows under `Treatment, Blocks`, if they list blocks."""
    if len(head) != 2 or not _names_treatment(head[0]) or names.key(head[1]) != "blocks":
        return []
    rows = [(number, split_line(line)) for number, line in lines]
    entries = [Entry(n, row[0], " ".join(row[1:])) for n, row in rows if row]
    return entries if any(len(labels(entry.text)) > 1 for entry in entries) else []


def _named(lines: list[Line]) -> list[Entry]:
    """Return the lines if each starts like `Treatment 3:`, and goes on with short labels."""
    entries = []
    for number, line in lines:
        if not (start := _NAMED.match(line)) or not _names_treatment(start["word"]):
            return []
        rest = line[start.end() :].strip(" \t()[]{}")
        if start["word"] in rest or (len(labels(rest)) != 1 and not is_list(rest)):
            return []
        entries.append(Entry(number, start["name"], rest))
    return [] if repeats([[entry.label for entry in entries]]) else entries


def _names_treatment(word: str) -> bool:
    return names.names_treatments(word) and names.key(word) != "line"  # in geometry, a block


def _gathered(plots: list[tuple[int, str, str]]) -> list[Block]:
    """Gather plots, each a line, a block and a treatment. Numbered blocks come in order."""
    blocks: dict[str, Block] = {}
    for line, block, treatment in plots:
        blocks.setdefault(block, Block(line, [])).labels.append(treatment)
    return [blocks[name] for name in sorted(blocks, key=lambda name: (len(name), name))]
