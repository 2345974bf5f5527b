"""Lists of blocks as books, papers, R and GAP print them."""

import re
from collections import Counter
from collections.abc import Collection, Hashable

from exactcanon import limits
from exactcanon.errors import InputError, listing, quoted, warn
from exactcanon.reading import blockrows
from exactcanon.reading.blockrows import PREFIX, Line, Rows, labels
from exactcanon.reading.edges import NO_PLOT

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_BRACKET = re.compile(r"[][(){}]")
_RANGE = re.compile(r"([0-9]{1,18})\s*\.\.\s*([0-9]{1,18})")
_HEADING = re.compile(
    r"\s*(?:.*:|(?i:rep(?:licate|lication)?|class)\.? *(?:[0-9]+|[IVX]+))?[\s,;]*"
)
_ORNAMENT = re.compile(
    r"(?:^|\s)#.*|\\\\\s*$|\\hline|\$|\\(?=[{}])|^[-=:+| ]{3,}$"  # comments, LaTeX and rules
    r"|^\s*\[\[[0-9]+\]\]\s*$|^\s*\[[0-9]+,?\](?=\s+[\w\"])|\[,[0-9]+\]"  # R's indices
)
_WORDS = re.compile(r"[^\W\d]{3,}")
_CYCLIC_HINT = "; for initial blocks, remove it and give --cyclic V"

Blocks = list[list[Hashable]]


def parse_blocks(
    text: str,
    orientation: str | None = None,
    skip: int | None = None,
    missing: Collection[str] = ("NA", "."),
) -> Blocks:
    """Read blocks from text. Labels are integers if all of them are.

    Example:
        >>> parse_blocks("(1, 2, 4), (2, 3, 5)"), parse_blocks("B1: a b\\nB2: b c")
        ([[1, 2, 4], [2, 3, 5]], [['a', 'b'], ['b', 'c']])
    """
    numbered = list(enumerate((_ORNAMENT.sub("", line) for line in text.split("\n")), 1))
    lines = [(n, line) for n, line in numbered[skip or 0 :] if not _HEADING.fullmatch(line)]
    while skip is None and len(lines) > 1 and _is_title(lines):
        warn(f"line {lines.pop(0)[0]} was taken as a title; if it is a block, give --skip 0")
    if not lines:
        raise InputError("there are no blocks")
    if any(_BRACKET.search(PREFIX.sub("", line)) for _, line in lines):
        blocks = _bracketed(lines)
    else:
        blocks = blockrows.by_lines(lines, orientation)
    fillers = {*NO_PLOT, *missing}
    blocks = _separated([[x for x in block if x not in fillers] for block in blocks], skip is None)
    _question_labels(blocks)
    whole = all(re.fullmatch("-?[1-9][0-9]{0,17}|0", x) for block in blocks for x in block)
    return [[int(x) if whole else x for x in block] for block in blocks]


def _is_title(lines: list[Line]) -> bool:
    """A title has words, of which the blocks have none, and it does not head columns."""
    first = PREFIX.sub("", lines[0][1])
    if _BRACKET.search(first):
        first = re.sub(r"[([{][^][(){}]*|BlockDesign|\bmod(ulo)?\b", "", first)
    elif (
        blockrows.is_heading(first)
        or re.match(r"\s*(?i:block|blk|rep\w*)\W*([0-9]+|[IVX]+)\b", first)
        or (not _BRACKET.search(lines[-1][1]) and blockrows.like_table(lines))
    ):
        return False
    words = set(_WORDS.findall(first))
    later = set(
        _WORDS.findall(" ".join(PREFIX.sub("", line) for _, line in lines[len(lines) // 2 :]))
    )
    alike = later and len(blockrows.cells(first)) == len(blockrows.cells(lines[-1][1]))
    return bool(words) and not words & later and not alike


def _separated(blocks: Rows, guess: bool) -> Rows:
    """Read `124, 235` or `abd bce` as blocks, if as treatments they would never meet again."""
    words = [x for block in blocks for x in block]
    alone = all(len(block) == 1 for block in blocks)
    alike = len(set(map(len, words))) == 1 and len(set(words)) == len(words) > 2
    letters = all(len(set(x)) == len(x) > 1 and (x.isalpha() or x.isdigit()) for x in words)
    if not (words and letters and (alone or (alike and guess))):
        return blocks
    remedy = "" if alone else "; if they are whole labels, give --skip 0"
    warn(f"each character of {listing(words, 3)} was taken as a treatment{remedy}")
    return list(map(list, words))


def _question_labels(blocks: Rows) -> None:
    """Notes and headings that were read as blocks show as labels of another kind."""
    every = [x for block in blocks for x in block]
    odd = [x for x in every if not re.fullmatch(r"-?[0-9]+|\w[0-9]*|∞[0-9]*|inf(inity)?", x)]
    strays = [x for x in odd if re.search(r"[:=/\\]|^mod(ulo)?$|^[0-9]*\.[0-9]+$", x)]
    if 0 < len(strays) < len(every) and len(odd) < len(every):
        hint = _CYCLIC_HINT * strays[0].startswith("mod")
        raise InputError(f"{quoted(strays[0])} is not a treatment; put # before a note{hint}")
    counts = Counter(odd)
    if 2 * len(odd) < len(every) and (once := [x for x in counts if counts[x] == 1]):
        warn(f"{listing(once, 4)} were read as treatments; if they are a note, put # before it")
    elif len(every) > 4 and 10 * len(set(every)) > 9 * len(every) and odd:
        warn(f"hardly a label recurs ({listing(odd, 4)}); check that this is a list of blocks")


def _bracketed(lines: list[Line]) -> list[list[str]]:
    """Take the innermost brackets as blocks; outside them only punctuation may stand."""
    blocks: list[list[str]] = []
    opened: list[tuple[str, int]] = []
    current: list[str] | None = None
    for number, line in lines:
        line = line if current is not None else PREFIX.sub("", line)
        for piece in re.split(r"([][(){}])", line):
            if piece in _CLOSING:
                _only_punctuation(" ".join(current or []), number)
                opened.append((piece, number))
                current = []
            elif piece in _CLOSING.values():
                if not opened or _CLOSING[opened.pop()[0]] != piece:
                    raise InputError(
                        f"line {number}: {quoted(piece)} closes no bracket of its kind"
                    )
                if current is not None:
                    blocks.append(current)
                current = None
            elif current is None:
                _only_punctuation(re.sub(r"\w+\s*(:=|[:=])", "", piece), number)
            elif span := _RANGE.fullmatch(piece.strip()):
                limits.check("PLOTS", int(span[2]) - int(span[1]), f"the range {span[0]}")
                current += map(str, range(int(span[1]), int(span[2]) + 1))
            else:
                current += labels(piece)
    if opened:
        raise InputError(f"line {opened[-1][1]}: {quoted(opened[-1][0])} is never closed")
    return blocks


def _only_punctuation(text: str, line: int) -> None:
    if stray := re.sub(r"\band\b|[\s,;.&|\"]+", " ", text).strip():
        hint = _CYCLIC_HINT * ("mod" in stray)
        raise InputError(f"line {line}: {quoted(stray)} is outside any block{hint}")
