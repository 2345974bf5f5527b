"""The labels of a list of blocks: padding, labels run together, and words that are not labels."""

import itertools
import re
from collections import Counter

from exactcanon.errors import InputError, listing, quoted
from exactcanon.reading.account import Account
from exactcanon.reading.cells import transposed
from exactcanon.reading.decision import Unsure
from exactcanon.reading.edges import NO_PLOT, repeats
from exactcanon.reading.forms.brackets import CYCLIC_HINT
from exactcanon.reading.labels import Block
from exactcanon.reading.options import Options

_SIMPLE = re.compile(r"-?[0-9]+|\w[0-9]*|∞[0-9]*|inf(inity)?")
_NO_LABEL = re.compile(r"[:=/\\]|^mod(ulo)?$|^[0-9]*[.·][0-9]+$")
_NEVER = re.compile(r"/( .*)?|.* /|\.\.+|…|etc\.?|.*[〃\"].*|''|”|ditto|do\.|#[\w/]+[!?]")
_PADDING = ("0", "-1", "nan", "None", "null", "NULL")
_SIGN = re.compile(r"[-–—+<>~×→↔]+|[vV]s\.?|VS|v\.?|versus|x|to|with")
_JOINERS = ("+", "/", "\N{EN DASH}", "-")  # the likeliest to be part of a name comes last


def tidied(blocks: list[Block], options: Options, account: Account) -> list[Block]:
    padding = {*NO_PLOT, *options.missing}
    blocks = [Block(line, [x for x in labels if x not in padding]) for line, labels in blocks]
    if empty := [line for line, labels in blocks if not labels]:
        raise InputError(f"the block on line {empty[0]} is empty")
    if not options.literal:
        blocks = _in_paragraphs(_without_signs(blocks, account), account)
        blocks = _separated(blocks, options.skip is None, account)
    _question(blocks, options, account)
    return blocks


def _without_signs(blocks: list[Block], account: Account) -> list[Block]:
    """Read `A + B + C` as three treatments, and `A vs B` as two, if every block is written so."""
    sign = next((labels[1] for _, labels in blocks if len(labels) > 1), "")
    if not _SIGN.fullmatch(sign):
        return blocks
    if not all(len(x) % 2 and set(x[1::2]) <= {sign} and sign not in x[::2] for _, x in blocks):
        return blocks
    if all(len(x) == 1 and x.islower() for _, labels in blocks for x in labels):
        raise Unsure(
            f"{quoted(sign)} could be a treatment, or join the others; if it joins them, remove it",
            {"form": "plain"},
        )
    account.infer(f"{quoted(sign)} was taken to join the treatments of a block", {"form": "plain"})
    return [Block(line, labels[::2]) for line, labels in blocks]


def _in_paragraphs(blocks: list[Block], account: Account) -> list[Block]:
    """With a label on each line, take a run of lines as a block if labels recur in other runs."""
    if any(len(labels) > 1 or not labels[0].isalnum() for _, labels in blocks):
        return blocks
    runs = itertools.groupby(enumerate(blocks), lambda item: item[1].line - item[0])
    grouped = [[block for _, block in run] for _, run in runs]
    joined = [Block(run[0].line, [x for _, labels in run for x in labels]) for run in grouped]
    contents = [labels for _, labels in joined]
    recur = 3 * len({label for _, (label,) in blocks}) <= 2 * len(blocks)
    if min(map(len, contents)) < 2 or repeats(contents) or not recur:
        return blocks
    account.infer("each run of lines was taken as a block", {"form": "plain"})
    return joined


def _separated(blocks: list[Block], guess: bool, account: Account) -> list[Block]:
    """Read `1-2-4` or `124, 235` as blocks, if as treatments they would never meet again."""
    words = [(line, word) for line, labels in blocks for word in labels]
    texts = [word for _, word in words]
    alone = all(len(labels) == 1 for _, labels in blocks)
    distinct = len(set(texts)) == len(texts) > 2
    if not words or not (alone or (guess and (distinct or len(blocks) == 1))):
        return blocks
    for joiner in _JOINERS:
        parts = [text.split(joiner) for text in texts]
        joined = all(all(x) for x in parts) and 4 * sum(len(x) > 1 for x in parts) > 3 * len(parts)
        # In 21-4 21-7 22-1 the first parts are of one kind and the last of another.
        pooled = {x[0] for x in parts} & {y for x in parts for y in x[1:]}
        prefixed = len({x[0] for x in parts}) == 1 and max(map(len, parts)) == 2
        if joined and (pooled or (alone and not prefixed)):
            account.infer(
                f"{quoted(joiner)} was taken to join the treatments of a block, as in "
                f"{quoted(texts[0])}",
                {"form": "plain"},
            )
            return [Block(line, labels) for (line, _), labels in zip(words, parts)]
    letters = all(len(set(x)) == len(x) > 1 and (x.isalpha() or x.isdigit()) for x in texts)
    if letters and (alone or (distinct and len(set(map(len, texts))) == 1)):
        account.infer(
            f"each character of {listing(texts, 3)} was taken as a treatment", {"form": "plain"}
        )
        return [Block(line, list(word)) for line, word in words]
    columns = transposed(list(map(list, texts))) if alone and len(set(map(len, texts))) == 1 else []
    if len(columns) >= len(texts) > 1 and "".join(texts).isalnum() and not repeats(columns):
        account.infer("each column of characters was taken as a block", {"form": "plain"})
        return [Block(words[0][0], labels) for labels in columns]
    if alone and len(blocks) > 1:
        account.doubts.append("every block has one plot; check that this is a list of blocks")
    return blocks


def _question(blocks: list[Block], options: Options, account: Account) -> None:
    """Notes and headings that were read as blocks show as labels of another kind."""
    counts = Counter(label for _, labels in blocks for label in labels)
    odd = {label: count for label, count in counts.items() if not _SIMPLE.fullmatch(label)}
    total, strange = counts.total(), sum(odd.values())
    strays = {x for x in odd if _NEVER.fullmatch(x) or (strange < total and _NO_LABEL.search(x))}
    once = {label for label, count in odd.items() if count == 1} if 2 * strange < total else set()
    usual = Counter(len(labels) for _, labels in blocks).most_common(1)[0][0]
    for line, labels in blocks if odd and not options.literal else []:
        if stray := next((x for x in labels if x in strays), None):
            hint = CYCLIC_HINT if stray.startswith("mod") else ""
            raise InputError(
                f"line {line}: {quoted(stray)} is not a treatment; put # before a note{hint}"
            )
        words = [x for x in labels if x in once]
        if words and len(labels) - len(words) == usual and 10 * strange < total + 10 * len(words):
            raise Unsure(
                f"line {line} has {listing(words, 4)}, found nowhere else, beside a whole block; "
                "put # before a note",
                {"form": "plain"},
            )
    if options.literal:
        return
    _question_counts(blocks, counts, account)
    for mark in filter(counts.__contains__, _PADDING):
        if _pads(mark, [labels for _, labels in blocks]):
            account.doubts.append(
                f"{quoted(mark)} only ends blocks, but was read as a treatment; if it is none, "
                f"give --missing={mark}"
            )
    if len(blocks) == 1 and len(counts) < total and options.skip is None:
        account.doubts.append("the whole list was read as one block, in which treatments recur")
    if once:
        account.doubts.append(
            f"{listing([x for x in odd if x in once], 4)} were read as treatments; "
            "if they are a note, put # before it"
        )
    elif total > 2 and 10 * len(counts) > 9 * total and odd:
        account.doubts.append(
            f"hardly a label recurs ({listing(odd, 4)}); check that this is a list of blocks"
        )


def _pads(mark: str, rows: list[list[str]]) -> bool:
    """Tell whether a label that programs fill gaps with does nothing but end the rows."""
    kept = [[x for x in row if x != mark] for row in rows]
    control = max(map(len, kept)) < len(rows[0]) and mark not in ("0", "-1")
    if control or len(set(map(len, rows))) > 1 or len(rows[0]) < 3:
        return False
    ascending = all(row == sorted(row, key=lambda x: (len(x), x)) for row in kept)
    return all(row[: len(x)] == x for row, x in zip(rows, kept)) and (mark != "0" or ascending)


def _question_counts(blocks: list[Block], counts: Counter[str], account: Account) -> None:
    """Doubt what may be an incidence matrix with a fault, or a page number among the blocks."""
    rare = [label for label, count in counts.items() if count == 1]
    digits = counts["0"] + counts["1"]
    large = min(len(blocks), *(len(labels) for _, labels in blocks)) > 2
    if rare and large and counts["0"] > 2 and 10 * digits > 7 * counts.total():
        raise Unsure(
            f"nearly all entries are 0 or 1, as in an incidence matrix, but not {quoted(rare[0])}",
            {"form": "plain"},
        )
    for line, labels in blocks if len(counts) > len(rare) else []:
        if len(labels) == 1 == counts[labels[0]]:
            account.doubts.append(
                f"{quoted(labels[0])} on line {line} is in no other block, and was read as a block "
                "of one; if it is a page number or a note, remove it"
            )
