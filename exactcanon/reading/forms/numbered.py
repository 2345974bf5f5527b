"""A list whose lines start with a count, such as `B1`, `I` or `1`, and no colon after it."""

import itertools
import re
from dataclasses import replace

from exactcanon.errors import InputError, quoted
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.carriers import aligned
from exactcanon.reading.decision import Unsure
from exactcanon.reading.edges import (
    BLOCK_WORDS,
    apart,
    equireplicate,
    lettering,
    numbering,
    numbering_in_runs,
    repeats,
)
from exactcanon.reading.labels import Entry, is_list, labels
from exactcanon.reading.options import Options

_GAP = r"(?P<gap>\s*(?:[-–—→]|->) |[\s,;|&]+)"
_START = re.compile(rf'\s*("?)(?P<word>\w+)\1{_GAP}')
_ANY_START = re.compile(rf'\s*(?P<word>"[^"]*"|[^\s,;|&]+){_GAP}')
_COUNTED = re.compile(r"\s*(?P<word>[^\W\d_]{3,}|N[or°º])\.? ?(?<!\w)(?=(?P<count>[0-9]+)\b)")


def labelled(entries: list[Entry], options: Options, account: Account) -> list[Entry]:
    """Take the first word of each line as its label, if it counts the lines and is no treatment."""
    if options.literal:
        return entries
    if (found := _after_word(entries, options, account)) is not None:
        return found
    pattern = _ANY_START if options.form == "numbered" else _START
    starts = [match for entry in entries if (match := pattern.match(entry.text))]
    split = [Entry(x.line, m["word"], x.text[m.end() :]) for x, m in zip(entries, starts)]
    if options.form == "numbered":
        if len(starts) < len(entries):
            raise InputError("some line has nothing after its number")
        return split
    if len(starts) < len(entries):
        return entries
    first = [entry.label for entry in split]
    word = numbering_in_runs(first)
    if word is None and not lettering(first):
        return entries
    if _set_off(starts, split):
        return split
    rest = [labels(entry.text) for entry in split]
    others = set(itertools.chain.from_iterable(rest))
    fresh = others.isdisjoint(first)
    if word:
        # B1 and B2 in turn, beside A1 and C2, are levels of a factor.
        kin = numbering(first) is None and any(re.fullmatch(r"[A-Za-z][0-9]+", x) for x in others)
        alike = all(re.fullmatch(rf"(?i){re.escape(word)}[0-9]+", x) for x in others)
        counts = fresh and not (kin or alike) and (word in BLOCK_WORDS or apart(first, rest))
        return split if counts else entries
    # With the same controls on every line, the first word is the line's own treatment.
    if len(entries) < 3 or min(map(len, rest)) < 2 or len(set(map(frozenset, rest))) == 1:
        return entries
    if apart(first, rest) and all(x.isdigit() != first[0].isdigit() for x in others):
        account.infer("the first word of each line was taken as its label", {"form": "plain"})
        return split
    if word == "" and not options.blocks_in and _likelier_without(first, rest):
        raise Unsure(
            "each line starts with its own number, which could be a label or a treatment",
            {"form": "numbered"},
            {"form": "plain"},
        )
    return entries


def _after_word(entries: list[Entry], options: Options, account: Account) -> list[Entry] | None:
    """Read `Judge 1`, `Judge 2` and so on as labels, unless the word may be a control."""
    starts = [match for entry in entries if (match := _COUNTED.match(entry.text))]
    counts = [start["count"] for start in starts]
    words = {start["word"] for start in starts}
    if len(counts) < len(entries) or len(words) > 1 or numbering_in_runs(counts) is None:
        return None
    word = words.pop()
    bare = [x._replace(text=x.text[start.end() :]) for x, start in zip(entries, starts)]
    if any(word in entry.text for entry in bare):
        return None  # as in `Var 1, Var 2`
    if names.names(names.BLOCK, word) or names.names(names.OCCASION, word) or len(word) == 2:
        return labelled(bare, replace(options, form="numbered"), account)
    found = labelled(bare, options, Account())
    if not found[0].label:
        return None
    if not options.form:
        account.infer(f"{quoted(word)} and its number were taken as a label", {"form": "plain"})
    return found


def _set_off(starts: list[re.Match[str]], rest: list[Entry]) -> bool:
    """Tell whether something stronger parts the first word from the rest than parts the rest."""
    marks = {match["gap"].strip(" ") for match in starts}
    texts = [entry.text.strip() for entry in rest]
    if len(marks) > 1 or 2 * sum(len(labels(text)) > 1 for text in texts) <= len(texts):
        return False
    if mark := marks.pop():
        lists = mark != "," or all(is_list(text) or " " not in text for text in texts)
        return lists and not any(mark in text for text in texts)
    if all("," in text for text in texts):
        return all(len(labels(text.partition(",")[0])) == 1 for text in texts) and not any(
            is_list(cell) for text in texts for cell in text.split(",")
        )
    spans = aligned.columns([match.string for match in starts])
    gaps = [b[0] - a[1] for a, b in itertools.pairwise(spans)]
    if len(gaps) > 1 and gaps[0] > max(gaps[1:]) + 1:
        return True
    widest = max((len(gap) for text in texts for gap in re.findall(" +", text)), default=1)
    return min(len(match["gap"]) for match in starts) > widest


def _likelier_without(first: list[str], rest: list[list[str]]) -> bool:
    whole = [[label, *others] for label, others in zip(first, rest)]
    copies = 2 * len(set(map(tuple, whole))) <= len(whole)  # the count recurs because the blocks do
    if (copies or equireplicate(whole)) and not repeats(whole):
        return False
    regular = len(rest) > 3 and equireplicate(rest) and not equireplicate(whole)
    beyond = len(set(first)) > len(set(itertools.chain(*rest))) + 1
    return regular or beyond or (repeats(whole) and not repeats(rest))
