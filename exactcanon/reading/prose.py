"""Lines of words in a list of blocks: titles, notes and running heads, but not headings."""

import re
from collections import Counter

from exactcanon.errors import InputError, quoted
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.cells import SAMPLE
from exactcanon.reading.decision import Unsure
from exactcanon.reading.edges import numbering, repeats
from exactcanon.reading.labels import (
    BLOCK_NAME,
    BRACKET,
    GROUP_NAME,
    NUMBER,
    PREFIX,
    WORD,
    Line,
    labels,
    separator,
    split_line,
)

_PARAMETER = re.compile(r"(?<!\w)(?:[vbrktnsE]|λ|lambda) ?= ?[0-9.]+(?![0-9.]|,? ?[0-9])")
_LEAD_IN = re.compile(r"\s*(?:[^\W\d]+,? ){1,12}?(?:are|is|follows|by|namely)(?= +\S)")
_CAPTION = re.compile(r"(?i)\s*(?:source|notes?|table [0-9.]+)\s*:.*[a-z]{3}")
_NO_TREATMENT = re.compile(
    r"(?i)the|with|for|from|are|that|this|designs?|blocks|table|plans?|chapter|section|source"
    r"|notes?|continued|contd|incomplete|balanced|experiments?|experimental|analysis|appendix|bibd"
)
_RUN_OF_LABELS = re.compile(r"(?<![\w.=-])(?:[0-9]+|[A-Z])(?:,? ?\b(?:[0-9]+|[A-Z])\b)+")
_BRACKETED = re.compile(r"\([^()]*\)")
_TITLE_LINES = 50


def _tokens(line: str) -> list[str]:
    return re.findall(r"[\w∞]+", PREFIX.sub("", line))


def _words(tokens: list[str]) -> tuple[str, ...]:
    return tuple(token for token in tokens if len(token) > 2 and token.isalpha())


class _Usage:
    """What most lines of a list are like.

    Attributes:
        lines: For each token, on how many lines it is.
        size: The commonest number of tokens on a line.
        even: Whether nearly all lines have that many.
        named: Whether the treatments are themselves words.
        treatments: The words that recur as treatments do.
    """

    def __init__(self, lines: list[Line]) -> None:
        rows = [_tokens(line) for _, line in lines]
        self.lines = Counter(token for row in rows for token in set(row))
        self.size, usual = Counter(map(len, rows)).most_common(1)[0]
        self.even = 4 * usual >= 3 * len(rows)
        self.named = 2 * sum(bool(_words(row)) for row in rows) > len(rows)
        rows = [row for row in rows if not any(map(_NO_TREATMENT.fullmatch, _words(row)))]
        # A running head recurs too, but always in the same company.
        company = Counter(word for words in set(map(_words, rows)) for word in set(words))
        among = (row for row in rows if self.named or 2 * len(_words(row)) < len(row))
        self.treatments = {word for word, count in company.items() if count > 1}
        self.treatments |= {word for row in among for word in _words(row) if self.lines[word] > 1}

    def may_be_block(self, tokens: list[str]) -> bool:
        return len(tokens) == self.size and any(self.lines[token] > 1 for token in tokens)

    def check_no_blocks(self, number: int, line: str) -> None:
        """Refuse a sentence that seems to hold blocks too, since they would be lost with it."""
        text = _BRACKETED.sub("", line, count=1)  # a title may give (v, k, lambda)
        runs = [labels(run) for run in _RUN_OF_LABELS.findall(text)]
        block = any(len(run) > 1 and all(self.lines[x] > 1 for x in run) for run in runs)
        tokens = _tokens(text)
        met = [token for token in tokens if self.lines[token] > 1]
        mostly = len(met) > 3 and 2 * len(met) > len(tokens) and "=" not in line
        if block or (mostly and self.treatments.issuperset(_words(met))):
            raise InputError(
                f"line {number} holds both words and what may be a block; put the words on a "
                "line of their own, or end them with a colon"
            )


def without_prose(lines: list[Line], titled: bool, account: Account) -> list[Line]:
    """Pass over lines of words that are not treatments. Those at the top only if `titled`."""
    if len(lines) == 0 or not any("=" in line or WORD.search(line) for _, line in lines):
        return lines
    usage = _Usage(lines)
    result: list[Line] = []
    for number, line in lines:
        if (lead := _LEAD_IN.match(line)) and _only_treatments(line[lead.end() :], usage):
            account.pass_over(number, lead[0], "the start of a sentence")
            result.append((number, line[lead.end() :]))
        elif len(lines) == 1 or not _is_prose(number, line, usage, first=not result):
            result.append((number, line))
        elif result:
            account.pass_over(number, line, "a note or a running head")
            message = f"line {number} ({quoted(line.strip())}) was taken as a note"
            account.infer(message, {"form": "plain"})
        elif titled:
            _pass_title(number, line, account)
        else:
            result.append((number, line))
    start = 0
    while titled and start < min(len(result) - 1, _TITLE_LINES) and _is_title(result[start:]):
        _pass_title(*result[start], account)
        start += 1
    return result[start:]


def _pass_title(number: int, line: str, account: Account) -> None:
    account.pass_over(number, line, "a title")
    account.infer(f"line {number} was taken as a title", {"skip": number - 1})


def _only_treatments(text: str, usage: _Usage) -> bool:
    tokens = [token for token in _tokens(text) if token != "and"]
    if text.lstrip().startswith(("(", "[", "{")) or ";" in text:
        return not any(map(_NO_TREATMENT.fullmatch, tokens))
    return len(tokens) > 1 and all(usage.lines[token] > 1 for token in tokens)


def _is_prose(number: int, line: str, usage: _Usage, first: bool) -> bool:
    tokens = _tokens(line)
    words = _words(tokens)
    certain = (
        any(map(_NO_TREATMENT.fullmatch, words))
        or len(_PARAMETER.findall(line)) > 1
        or _CAPTION.match(line)
    )
    unmet = len(words) > 1 or all(usage.lines[token] == 1 for token in tokens)
    likely = 2 * len(words) >= len(tokens) > 0 and unmet and not first
    if not (certain or (likely and not BRACKET.search(line) and not PREFIX.match(line))):
        return False
    if usage.treatments.intersection(words) or is_heading(line):
        return False
    if certain or not (usage.named or usage.may_be_block(tokens)):
        usage.check_no_blocks(number, line)
        return True
    listed = not usage.even and not line.isupper() and all(map(str.isalpha, tokens[1:]))
    if usage.named and (len(tokens) == usage.size or listed or not usage.treatments):
        return False
    raise Unsure(
        f"line {number} ({quoted(line.strip())}) has words that are in no other block; "
        "put # before it if it is a note",
        {"form": "plain"},
    )


def is_sentence(words: list[str]) -> bool:
    """Tell whether some word is one that no treatment would be called."""
    return any(map(_NO_TREATMENT.fullmatch, words))


def is_heading(line: str) -> bool:
    """Tell whether a line heads columns, by counting them or by naming that of the blocks."""
    cells = list(filter(None, split_line(line)))
    if any(numbering(cells[skip:], anywhere=True) for skip in (0, 1, 2)):
        return True
    if any(names.names(names.BLOCK, cell) for cell in cells[:3]):
        sentence = is_sentence(" ".join(cells[1:]).split())
        return separator(line) is not None or not sentence or names.only_headings(cells)
    return names.only_headings(cells)


def _is_title(lines: list[Line]) -> bool:
    """A title has words, of which the blocks have none, and it does not head columns."""
    first, last = PREFIX.sub("", lines[0][1]), lines[-1][1]
    if numbering([label[0].strip() for _, x in lines[:2] if (label := PREFIX.match(x))]):
        return False  # it is labelled as the next line is
    if BRACKET.search(first):
        if first.rstrip().endswith((",", ";")):
            return False  # the list goes on
        first = re.sub(r"[([{][^][(){}]*|BlockDesign|\blist\b|\bmod(ulo)?\b", "", first)
    elif is_heading(first) or re.match(rf"\s*(?:{BLOCK_NAME}|{GROUP_NAME})", first):
        return False
    if not (words := set(WORD.findall(first)) - {"and"}):
        return False
    if not BRACKET.search(first + last) and like_table(lines):
        return False
    if separator(first) and repeats([WORD.findall(first)]):
        return False  # several blocks
    below = [PREFIX.sub("", line) for _, line in lines[1:]]
    later = set(WORD.findall(" ".join(below[max(len(lines) // 2 - 1, 0) :])))
    if later and (len(split_line(first)) == len(split_line(last))):
        return False  # one of the blocks, whose treatments are words
    tokens = set(_tokens(" ".join(below)))
    met = [token for token in _tokens(first) if token in tokens]
    return not (words & later or (later and words & tokens) or len(met) > len(words))


def like_table(lines: list[Line]) -> bool:
    """A header has words of its own, over rows as wide as it is of numbers or recurring labels."""
    head, *rows = (split_line(line) for _, line in lines[:SAMPLE])
    below = [row for row in rows if len(row) == len(head)]
    faulty = len(rows) // 3 if separator(lines[0][1]) else 0  # rows that may have another width
    if len(below) < max(len(rows) - faulty, 2) or len(head) < 2:
        return False
    cells = [cell for row in below for cell in row]
    words = all(re.search(r"[^\W\d]", cell) for cell in head if cell)
    if not words or not set(cells).isdisjoint(filter(None, head)):
        return False
    figures = [sum(bool(NUMBER.fullmatch(cell)) for cell in column) for column in zip(*below)]
    named = any(cell.isalpha() and len(cell) > 2 for cell in head)
    return (
        2 * max(figures) > len(below) > 2
        or max(figures) == len(below)
        or (named and 2 * len(set(cells)) <= len(cells))
    )
