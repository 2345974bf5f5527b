"""Signs in the shape of a list, whatever its words, that not all of it is blocks of treatments."""

import itertools
import re
from collections import Counter

from exactcanon.errors import listing, quoted
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.cells import RULE, column, transposed
from exactcanon.reading.decision import Unsure
from exactcanon.reading.edges import (
    BLOCK_WORDS,
    apart,
    equireplicate,
    numbering,
    numbering_in_runs,
    repeats,
)
from exactcanon.reading.forms.separated import are_lists
from exactcanon.reading.labels import Grid, Line, labels

_WIDEST = 50  # a wider list is searched for a foreign column only at its two ends


def check_edges(rows: Grid, line: int) -> None:
    """Refuse blocks whose first row or first column may be something else."""
    if len(rows) > 3 and (role := _other_role(rows[0], rows[1:])):
        raise Unsure(f"line {line} could {role}, or be a block", {"skip": line}, {"form": "plain"})
    if len(rows) < 3 or min(map(len, rows)) < 2:
        return
    _check_first_column(rows)
    last = [row[-1] for row in rows]
    if numbering(last) in BLOCK_WORDS and _is_foreign(last, [row[:-1] for row in rows]):
        raise Unsure(
            f"the lines end with {listing(last, 3)}; if those name the blocks, put them first",
            {"form": "plain"},
        )
    pairs = max(map(len, rows)) == 2
    if _is_long_table(rows) or (pairs and _is_long_table([row[::-1] for row in rows])):
        raise Unsure(
            "a column counts in runs, as the blocks or replicates of a table do; if it is one, "
            "add a line that names its columns, such as block,treatment",
            {"form": "plain"},
        )


def question_names(rows: Grid, account: Account) -> None:
    """Doubt cells that all hold several words, if a word starts one and ends another."""
    cells = [labels(cell) for cell in dict.fromkeys(itertools.chain(*rows))]
    if not cells or min(map(len, cells)) < 2 or are_lists(list(itertools.chain(*rows))):
        return
    if shared := {words[0] for words in cells} & {words[-1] for words in cells}:
        account.doubts.append(
            f"the cells with {quoted(min(shared))} were read as names; if they are blocks, put "
            "brackets round each"
        )


def check_ruled_heading(lines: list[Line]) -> None:
    """Refuse a line that counts, over the only rule that has lines on both sides."""
    filled = [(number, line) for number, line in lines if line.strip()]
    text = [index for index, (_, line) in enumerate(filled) if not RULE.fullmatch(line)]
    ruled = [b > a + 1 for a, b in itertools.pairwise(text)]
    if len(ruled) < 2 or not ruled[0] or any(ruled[1:]):
        return
    number, line = filled[text[0]]
    if len(labels(line)) > 2 and numbering(labels(line)) == "":
        raise Unsure(
            f"line {number} could number the columns, or be a block",
            {"skip": number, "blocks_in": "columns"},
            {"skip": number, "blocks_in": "rows"},
            {"form": "plain"},
        )


def _other_role(first: list[str], rest: Grid) -> str | None:
    counts, sizes = Counter(itertools.chain(*rest)), set(map(len, rest))
    k_or_r = set(map(str, {*sizes, *counts.values()})).issuperset(first[2:3])
    if k_or_r and sorted(first[:2]) == sorted([str(len(counts)), str(len(rest))]):
        unlike = not counts.keys() >= set(first) or (len(sizes) == 1 and len(first) not in sizes)
        if unlike or equireplicate(rest):
            return "give the numbers of treatments and blocks"
    from_zero = first == list(map(str, range(len(first)))) and sizes == {len(first)} != {1}
    if from_zero and "0" not in counts and min(counts.values()) > 1:
        return "number the columns"
    return None


def _check_first_column(rows: Grid) -> None:
    first, rest = column(rows, 0), [row[1:] for row in rows]
    varied = len(set(map(frozenset, rest))) > 1  # or each line has its own entry and the controls
    if max(map(len, rest)) < 2 or not varied:
        return
    if not repeats([first]) and _is_foreign(first, rest):
        doubt = f"the lines start with {listing(first, 3)}, which could be labels or treatments"
    elif first == [str(len(row)) for row in rest] and repeats(rows) and not repeats(rest):
        doubt = "each line starts with a number that could be its block's size, or a treatment"
    else:
        return
    raise Unsure(doubt, {"form": "numbered"}, {"form": "plain"})


def _is_long_table(rows: Grid) -> bool:
    """Tell whether the first column may hold blocks or replicates, with a row for each member."""
    first, rest = column(rows, 0), [row[1:] for row in rows]
    runs = [list(run) for _, run in itertools.groupby(first)]
    if min(map(len, runs)) < 2:
        return False
    foreign = _is_foreign(first, rest)
    if (word := numbering(column(runs, 0), anywhere=foreign)) is None:
        return False
    if word in BLOCK_WORDS or names.names_groups(word):
        return apart(first, rest)
    members = numbering_in_runs(column(rest, 0))  # as plots count within blocks
    if word:
        return members in BLOCK_WORDS and apart(first, rest)
    return foreign or (repeats(rows) and (members == "" or max(map(len, rows)) == 2))


def question_rectangle(rows: Grid, account: Account) -> None:
    """Doubt lines of one length that make as good sense another way."""
    if len(rows) < 2 or len(set(map(len, rows))) > 1 or len(rows[0]) < 2:
        return
    columns = transposed(rows)
    if len(rows) > 2 and rows == columns and _is_like_concurrences(rows):
        account.doubts.append("each line was read as a block, though they look like concurrences")
    elif set(itertools.chain(*rows)) == {"0", "1"} and len(columns) > 2:
        account.doubts.append(
            "every entry is 0 or 1; these were read as two treatments, not as an incidence matrix"
        )
    elif repeats(rows) and not repeats(columns):
        account.infer(
            "each line was taken as a block, though lines repeat treatments and columns do not",
            {"blocks_in": "columns"},
        )
    elif numbering(columns[0]) == "" and len(rows) > 2:
        if repeats(rows) or len(rows) > len(set(itertools.chain(*columns[1:]))) + 1:
            message = "each line starts with its own number, which was read as a treatment"
            account.infer(message, {"form": "numbered"})
    elif set(columns[-1]) == {"1"} and repeats(rows) and not repeats(row[:-1] for row in rows):
        account.doubts.append("every line ends in 1, which was read as a treatment, not a count")
    elif len(rows) > 2 and (figures := _foreign_figures(columns)):
        account.doubts.append(
            f"{listing(figures, 3)} were read as treatments, though they keep to one column and "
            "are unlike the rest; if they are totals or counts, remove them"
        )


def _is_like_concurrences(square: Grid) -> bool:
    """Tell whether the entries are counts, with the greatest of each row on the diagonal."""
    if not all(re.fullmatch("[0-9]{1,9}", x) for row in square for x in row):
        return False
    return all(int(row[i]) == max(map(int, row)) for i, row in enumerate(square))


def _foreign_figures(columns: Grid) -> list[str]:
    for index in range(len(columns)) if len(columns) <= _WIDEST else (0, len(columns) - 1):
        cells, others = columns[index], columns[:index] + columns[index + 1 :]
        controls = all(len(set(x)) <= 2 for x in others)
        if all(map(str.isdigit, cells)) and not controls and _is_foreign(cells, others):
            return list(dict.fromkeys(cells))
    return []


def _is_foreign(cells: list[str], rest: Grid) -> bool:
    """Tell whether labels that vary are found nowhere else, and are of another kind or range."""
    if len(set(cells)) < 2 or not apart(cells, rest):
        return False
    own, others = set(cells), set(itertools.chain(*rest)) - {""}
    if all(re.fullmatch("[0-9]{1,18}", x) for x in own | others):
        return min(map(int, own)) > 2 * max(map(int, others)) + 10  # too far to be the next ones
    return set(map(_kind, own)).isdisjoint(map(_kind, others))


def _kind(label: str) -> str:
    """
    >>> [_kind(x) for x in ("12", "B", "G07", "Mon", "2024-03-11")]
    ['9', 'a', 'a9', 'aa', '9-9-9']
    """
    letters = re.sub(r"[^\W\d]+", lambda word: "aa"[: len(word[0])], label)
    return re.sub(r"\d+", "9", letters)
