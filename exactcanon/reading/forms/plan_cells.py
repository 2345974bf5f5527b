"""Cells of a field plan that hold a plot number or a yield beside the treatment."""

import itertools
import re
from collections import Counter
from collections.abc import Mapping, Sequence

from exactcanon.errors import quoted
from exactcanon.reading import decimals
from exactcanon.reading.account import Account
from exactcanon.reading.edges import NO_PLOT, equireplicate, numbering
from exactcanon.reading.labels import NUMBER, Grid
from exactcanon.reading.options import Options

_BREAK = re.compile(r"[\s:=()[\]]+")
_DECIMAL = re.compile(r"[-+]?[0-9]*[.,·][0-9]+")
_GLUED = (  # with no space or colon between them
    re.compile(r"([0-9]+)[-/_.]([^\W\d].*)"),
    re.compile(r"([^\W\d_]+)[-/,]?([0-9]+[.,·][0-9]+)"),
    re.compile(r"(.+)[/,]([0-9.·]+)"),
)


def _split(cell: str) -> list[str]:
    found = list(filter(None, _BREAK.split(cell)))
    glued = (match for pattern in _GLUED if (match := pattern.fullmatch(cell)))
    return found if len(found) > 1 else next((list(x.groups()) for x in glued), found)


def is_compound(cell: str) -> bool:
    pieces = _split(cell)
    return len(pieces) > 1 and any(map(NUMBER.fullmatch, pieces))


def _is_figure(word: str) -> bool:
    return bool(NUMBER.fullmatch(word.strip("():"))) or word.strip("()") in (*NO_PLOT, "NA", ".")


def in_pairs(words: Sequence[str]) -> bool:
    """Tell whether figures and treatments alternate, as in `A 12.3 B 14.1` or `3 (12) 1 (14)`."""
    if len(words) < 4 or len(words) % 2:
        return False
    for figures, labels in ((words[1::2], words[::2]), (words[::2], words[1::2])):
        marked = all(_DECIMAL.fullmatch(x) or x[-1:] in (")", ":") for x in figures)
        named = not any(map(_is_figure, labels))
        if all(map(_is_figure, figures)) and (named or (marked and all(map(str.isdigit, labels)))):
            return True
    return False


def grouped(rows: Grid, texts: Sequence[str]) -> Grid:
    """Join the words that make one cell: those between wide gaps, or those that alternate."""
    spaced = [re.split(r"\s{2,}", text.strip()) for text in texts]
    for top, side in itertools.product((0, 1), repeat=2):  # whether there are headings
        candidates = [spaced[top:]]
        if all(in_pairs(row[side:]) for row in rows[top:]):
            candidates.append([[*row[:side], *_pairs(row[side:])] for row in rows[top:]])
        for body in candidates:
            cells = [cell for row in body for cell in row[side:]]
            if len(set(map(len, body))) == 1 and len(body[0]) > 1 + side and _one_plot_each(cells):
                headings = spaced[0] if len(spaced[0]) >= len(body[0]) - 1 else rows[0]
                return [headings, *body] if top else body
    return rows


def _pairs(words: Sequence[str]) -> list[str]:
    return list(map(" ".join, zip(words[::2], words[1::2])))


def _one_plot_each(cells: list[str]) -> bool:
    """Tell cells such as `Var 3` or `A 12.3` from plots that wide gaps only set in groups."""
    words = [cell.split() for cell in cells]
    if 4 * sum(1 < len(x) < 4 for x in words) <= 3 * len(words):
        return False
    if len({x[0] for x in words}) == 1:
        return len({x[-1] for x in words} - {words[0][0]}) > 1
    roles = _roles(cells, NO_PLOT)
    marked = all(re.search("[:(.,·]", cell) for cell in cells if " " in cell)
    return roles is not None and (marked or not any(map(str.isdigit, roles["treatment"])))


def with_figures_joined(rows: Grid, lines: list[int], account: Account) -> tuple[Grid, list[int]]:
    """Where every other row holds only yields or plot numbers, join it to its row of treatments."""
    if len(rows) < 4 or len(rows) % 2:
        return rows, lines
    for figures, labels in ((rows[1::2], rows[::2]), (rows[::2], rows[1::2])):
        numbers = [cell for row in figures for cell in row if cell]
        names = [cell for row in labels for cell in row if cell]
        unlike = not any(map(_is_figure, names)) or any(map(_DECIMAL.fullmatch, numbers))
        if all(map(_is_figure, numbers)) and unlike and not any(map(_DECIMAL.fullmatch, names)):
            joined = [[f"{a} {b}".strip() for a, b in zip(*x)] for x in zip(rows[::2], rows[1::2])]
            if _roles([cell for row in joined for cell in row if cell], ()):
                account.infer("each pair of lines was taken as one row of plots", {"form": "plain"})
                return joined, lines[::2]
    return rows, lines


def parts(
    cells: list[str], options: Options, account: Account
) -> Mapping[str, Sequence[str | None]]:
    """Return the column `treatment`, and `Plot` and `yield` if the cells show them."""
    if not (found := _roles(cells, (*NO_PLOT, *options.missing))):
        figures = sum(is_compound(x) and bool(_DECIMAL.search(x) or ":" in x) for x in cells)
        if 2 * figures > len(cells) > 3 and 4 * len(set(cells)) > 3 * len(cells):
            account.doubts.append(
                f"cells such as {quoted(cells[0])} hardly recur, but follow no pattern by which "
                "to split them; each was taken whole as a treatment"
            )
        return {"treatment": cells}
    account.infer(
        f"each cell was split, {quoted(cells[0])} into "
        + " and ".join(f"{name} {quoted(values[0])}" for name, values in found.items()),
        {"form": "plain"},
    )
    columns = {name: [x or None for x in found[name]] for name in ("treatment", *found)}
    if yields := columns.get("yield"):
        change = decimals.lowered_points(list(filter(None, yields)))
        change |= decimals.respell({"": yields}, options.decimal, None)[0].get("", {})
        columns["yield"] = [x and change.get(x, x) for x in yields]
    return columns


def _roles(cells: list[str], missing: Sequence[str]) -> dict[str, list[str]] | None:
    """Split off the numbers at each end of the cells, if what is left is the treatment."""
    pieces = list(map(_split, cells))
    if len(cells) < 4 or not all(pieces) or 2 * sum(len(x) > 1 for x in pieces) <= len(cells):
        return None
    marked = all(re.search(r"[:=(]", cell) for cell, x in zip(cells, pieces) if len(x) > 1)
    found: dict[str, list[str]] = {}
    plots, _, entries = zip(*(cell.partition(":") for cell in cells))
    named = all(re.fullmatch(r"[^\W\d]+[ -]?[0-9]+", plot) for plot in plots)
    if named and all(entries) and len(set(plots)) == len(cells) >= 2 * len(set(entries)):
        found["Plot"], pieces = list(plots), [entry.split() for entry in entries]
    for end in (0, -1):
        numbers = [x[end] if len(x) > 1 and x[end] not in (*missing, "NA") else "" for x in pieces]
        rest = [(x[1:] if end == 0 else x[:-1]) or x for x in pieces]
        given = list(filter(None, numbers))
        if 2 * len(given) <= len(cells) or not all(map(NUMBER.fullmatch, given)):
            continue
        if (role := _role(numbers, list(map(" ".join, rest)), end, marked)) and role not in found:
            found[role], pieces = numbers, rest
    treatments = list(map(" ".join, pieces))
    if not found or len(set(treatments)) < 2 or all(map(_DECIMAL.fullmatch, treatments)):
        return None
    return {"treatment": treatments} | found


def _role(numbers: list[str], rest: list[str], end: int, marked: bool) -> str | None:
    """Numbers that are part of a name recur with it, and those of plots or yields hardly do."""
    given = list(filter(None, numbers))
    whole = all(map(str.isdigit, numbers)) and max(map(len, numbers)) < 10
    if whole and len(set(numbers)) == len(numbers):
        values = list(map(int, numbers))
        steps = sum(abs(a - b) == 1 for a, b in itertools.pairwise(sorted(values)))
        ordered = numbering(numbers, anywhere=True) is not None or 2 * steps >= len(values) - 1
        if ordered and (end == 0 or marked or 2 * len(set(rest)) <= len(rest)):
            return "Plot"
    pairs = len(set(zip(numbers, rest)))
    varied = 4 * pairs > 3 * len(numbers) and (marked or len(set(given)) * len(set(rest)) > pairs)
    # Small whole yields repeat by chance, but not evenly as the treatments do.
    uneven = equireplicate([rest]) and len(set(Counter(zip(numbers, rest)).values())) > 1
    if uneven and len(set(given)) > 3 and len(set(given)) * len(set(rest)) > pairs:
        return "yield"
    if any(map(_DECIMAL.fullmatch, given)):
        return "yield" if varied else None
    if not varied or 2 * len(set(rest)) > len(rest):
        return None
    return "yield" if marked or 3 * len(set(given)) > len(given) else None
