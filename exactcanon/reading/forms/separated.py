"""Several blocks on a line with a separator between them, so that a line may end in mid-block."""

import itertools
import re
from collections import Counter

from exactcanon.reading.account import Account, line_numbers
from exactcanon.reading.decision import Unsure
from exactcanon.reading.edges import repeats
from exactcanon.reading.labels import Block, Entry, is_list, labels, separator, split_line
from exactcanon.reading.options import Options

_BETWEEN_BLOCKS = {";": ";", "|": r"\|", "/": r"(?<!\S)/(?!\S)", ",": ","}


def are_lists(cells: list[str]) -> bool:
    """Tell cells that hold several treatments from labels that have a space, such as `Var 3`."""
    if 2 * sum(is_list(cell) or bool(re.search(",.", cell)) for cell in cells) >= len(cells) > 0:
        return True
    split = [words for cell in cells if len(words := labels(cell)) > 1]
    most, many = 2 * len(split) > len(cells), 3 * len(split) > max(len(cells), 6)
    patterns = Counter(re.sub("[0-9]+", "9", word) for words in split for word in words)
    if (most or many) and 4 * max(patterns.values()) >= 3 * patterns.total():
        return True  # codes of one pattern, such as KX-10 KX-22, perhaps with a slip
    if not most:
        return False
    # The parts of a name keep their places and recur together, and treatments do neither.
    first = {words[0] for words in split}
    later = {word for words in split for word in words[1:]}
    if len(first & later) > 1 or len({frozenset(words) for words in split}) == 1:
        return True
    long = 2 * sum(len(words) > 2 for words in split) > len(cells)
    if first & later and (long or len(set(cells)) == len(cells)):
        return True
    recur = 3 * len(first | later) <= 2 * sum(map(len, split))
    return recur and min(len(first), len(later)) > 1 and 3 * len(set(cells)) > 2 * len(cells)


def nested(text: str) -> list[list[str]]:
    """Return the block in a cell, or its blocks if it holds a whole replicate."""
    if separator(text) is None:
        return [labels(text)]
    cells = list(filter(None, split_line(text)))
    if len(cells) > 1 and all(map(is_list, cells)):
        return list(map(labels, cells))
    return [labels(text) if any(map(is_list, cells)) else cells]


def read(entries: list[Entry], options: Options, account: Account) -> list[Block] | None:
    """Return None if no separator stands between blocks."""
    if not (pattern := _separator(entries)):
        return None
    # A run is what lies between two separators: one fragment from each line that it touches.
    runs: list[list[Entry]] = [[]]
    for entry in entries:
        for index, text in enumerate(re.split(pattern, entry.text)):
            if runs[-1] and (index or entry.label):
                runs.append([])
            if labels(text):
                runs[-1].append(entry._replace(text=text))
    runs = list(filter(None, runs))
    account.take_as("a list with separators between its blocks", plain=True)
    if not options.literal and any(len(run) > 1 for run in runs):
        ended = any(re.search(rf"(?:{pattern})\s*$", entry.text) for entry in entries[:-1])
        runs = _joined(runs, ended, options, account)
    return [Block(x.line, block) for run in runs for x in run for block in nested(x.text)]


def _separator(entries: list[Entry]) -> str | None:
    for mark, pattern in _BETWEEN_BLOCKS.items():
        texts = [x.text for x in entries if mark in x.text and re.search(pattern, x.text)]
        if mark == ",":  # a comma at the end of a line may as well follow a treatment
            texts = [text for text in texts if "\t" not in text and "&" not in text]
        pieces = [piece.strip() for text in texts for piece in re.split(pattern, text)]
        # A whole file on one line is hardly a single block.
        alone = len(entries) == 1 and mark != "," and any(len(labels(x)) > 1 for x in pieces)
        commas = mark != "," and 2 * sum("," in piece for piece in pieces) >= len(pieces) > 0
        at_edge = mark == "/" and not all(pieces)  # a slash at an end of a line parts no plots
        unmarked = [x.text.strip() for x in entries if mark not in x.text] if texts else []
        lists = any(are_lists(list(filter(None, x))) for x in (pieces, pieces + unmarked))
        if (alone or commas or at_edge or lists) and not _in_cells(texts):
            return pattern
    return None


def _in_cells(texts: list[str]) -> bool:
    """Tabs between lists are cells of a sheet, which never run over."""
    return any("\t" in text and any(map(is_list, text.split("\t"))) for text in texts)


def _joined(
    runs: list[list[Entry]], ended: bool, options: Options, account: Account
) -> list[list[Entry]]:
    """Decide from the sizes of the blocks where the end of a line is also the end of a block."""
    sizes = [[len(labels(fragment.text)) for fragment in run] for run in runs]
    sure = {run[0] for run in sizes if len(run) == 1}
    broken = [run for run in sizes if len(run) > 1]
    whole = [[_join(run)] for run in runs]
    if options.form != "wrapped":
        if len({size for run in sizes for size in run}) == 1 and (sure or not ended):
            return runs
        if len(sure | set(map(sum, broken))) > 1 or len(runs) == 1:
            if len(sure) == 1 and (filled := _filled(runs, min(sure))):
                whole = filled
            elif not _wrapped(runs, sure, broken, ended, account):
                return runs
        elif not sure and _are_replicates(runs):
            return runs
    ends = [x.line for run, new in zip(runs, whole) if len(new) < len(run) for x in run[:1]]
    account.take_as("a list with separators between its blocks, wrapped")
    if options.form != "wrapped":
        account.infer(
            f"a block was taken to run on past the end of {line_numbers(ends)}", {"form": "plain"}
        )
    return whole


def _are_replicates(runs: list[list[Entry]]) -> bool:
    """Tell whether runs of one length are groups of blocks, each block ending with its line."""
    joined = [labels(_join(run).text) for run in runs]
    doubled = sum(repeats([block]) for block in joined)
    goes_on = any(x.text.rstrip().endswith(",") for run in runs for x in run[:-1])
    slip = doubled == 1 and (goes_on or len(runs) > 4)
    return (doubled > 0 and not slip) or len(set(map(frozenset, joined))) == 1


def _join(run: list[Entry]) -> Entry:
    comma = any("," in fragment.text for fragment in run)
    return run[0]._replace(text=(", " if comma else " ").join(x.text.strip(" ,") for x in run))


def _filled(runs: list[list[Entry]], size: int) -> list[list[Entry]] | None:
    """Join only those fragments that are needed to give every block the one size."""
    result = []
    for run in runs:
        totals = list(itertools.accumulate(len(labels(fragment.text)) for fragment in run))
        ends = [index for index, total in enumerate(totals, 1) if total % size == 0]
        if len(ends) * size != totals[-1]:
            return None
        result.append([_join(run[a:b]) for a, b in itertools.pairwise([0, *ends])])
    return result


def _wrapped(
    runs: list[list[Entry]], sure: set[int], broken: list[list[int]], ended: bool, account: Account
) -> bool:
    """Among blocks of several sizes, take the reading that gives none of a new size."""
    by_line: dict[int, list[str]] = {}
    for fragment in itertools.chain(*runs):
        by_line.setdefault(fragment.line, []).extend(labels(fragment.text))
    if len({tuple(sorted(x)) for x in by_line.values()}) == 1:
        return False  # each line is a replicate
    if not sure:
        if len(runs) <= 2 or ended:
            return False
        sure = set(map(sum, broken))
    may_join = not repeats(labels(_join(run).text) for run in runs if len(run) > 1)
    joined_fit = may_join and all(sum(run) <= max(sure) for run in broken)
    apart_fit = not ended and all(min(sure) <= size for run in broken for size in run)
    if joined_fit != apart_fit:
        return joined_fit
    if (
        apart_fit
        and sure.issuperset(itertools.chain(*broken))
        and sure.isdisjoint(map(sum, broken))
    ):
        return False
    line = next(run[0].line for run in runs if len(run) > 1)
    completes = sure.issuperset(map(sum, broken)) and sure.isdisjoint(itertools.chain(*broken))
    far_fetched = any(sum(run) > max(sure) + 1 for run in broken)  # joined, a block is too long
    no_singles = all(min(run) > 1 for run in broken)
    if not (ended or joined_fit or completes) and (no_singles or far_fetched):
        message = f"the end of line {line} was taken as the end of a block, though a short one"
        account.infer(message, {"form": "wrapped"})
        return False
    raise Unsure(
        f"the end of line {line} could be the end of a block, or fall within one",
        {"form": "plain"},
        {"form": "wrapped"},
    )
