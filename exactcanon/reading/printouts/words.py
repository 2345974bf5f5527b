"""The words of an aligned line, and how they group into cells."""

import itertools
import re
from collections.abc import Callable, Sequence

from exactcanon.reading.carriers.printed import Cell

BLANKS = ("NA", "NaN", "nan", "<NA>", ".", "-", "\N{EN DASH}", "\N{EM DASH}", "nonEst", "Non-est")

# What may follow a figure: stars, a footnote's sign or letter, or "not significant".
MARK = r"\^?(?:[*†‡§¶#]+|[a-dᵃᵇᶜᵈ]|\([a-d]\)|\[[a-d1-9]\]|(?i:n\.?s\.?))"

_FIGURE = re.compile(
    r"(?:[<>≤≥] ?)?[-+\N{MINUS SIGN}]?(?:[0-9.,·]*[0-9]\.?(?:[eE][-+]?[0-9]+|/[0-9]+)?|[Ii]nf)"
    rf"%?(?:{MARK}|[¹²³⁴-⁹]|\([0-9]+\))?"
)
_STARS = re.compile(r"[*†‡§¶]+|\.|(?i:n\.?s\.?)")


def is_figure(text: str) -> bool:
    return text in BLANKS or _FIGURE.fullmatch(text) is not None


def overlap(first: Cell, second: Cell) -> bool:
    return first.start < second.end and second.start < first.end


def joined(cells: Sequence[Cell]) -> Cell:
    text = " ".join(cell.text for cell in cells if cell.text)
    return Cell(text, min(cell.start for cell in cells), max(cell.end for cell in cells))


def _merged(words: Sequence[Cell], together: Callable[[Cell, Cell], bool]) -> list[Cell]:
    found: list[Cell] = []
    for word in words:
        found.append(joined([found.pop(), word]) if found and together(found[-1], word) else word)
    return found


def phrases(words: Sequence[Cell]) -> list[Cell]:
    """Join the words that only one space parts."""
    return _merged(words, lambda left, right: right.start - left.end == 1)


def unstarred(words: Sequence[Cell]) -> list[Cell]:
    """Drop the stars of significance with any remark after them, and join a bound: `< 0.001`."""
    found = _merged(words, lambda left, _: left.text in ("<", ">", "≤", "≥"))
    for n, (left, word) in enumerate(itertools.pairwise(found), 1):
        remark = not any(is_figure(x.text) for x in found[n:])
        if is_figure(left.text) and word.text.startswith("*") and remark:
            return found[:n]
    while len(found) > 1 and _STARS.fullmatch(found[-1].text):
        found.pop()
    return found


def tokens(words: Sequence[Cell]) -> list[Cell]:
    """Keep each figure apart, and join the words of each label."""

    def together(left: Cell, right: Cell) -> bool:
        unclosed = left.text.count("(") > left.text.count(")")
        near = right.start - left.end == 1
        return near and (unclosed or not (is_figure(left.text) or is_figure(right.text)))

    return _merged(words, together)
