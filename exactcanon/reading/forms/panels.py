"""Replicates, or the columns of a long list, printed side by side."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator

from exactcanon.errors import InputError
from exactcanon.reading import names
from exactcanon.reading.account import Account
from exactcanon.reading.carriers import aligned
from exactcanon.reading.carriers.aligned import Span
from exactcanon.reading.cells import transposed
from exactcanon.reading.decision import Unsure
from exactcanon.reading.edges import numbering, repeats
from exactcanon.reading.labels import (
    BRACKET,
    GROUP_NAME,
    NUMERAL,
    PREFIX,
    WORD,
    Grid,
    Line,
    is_list,
    labels,
    separator,
    split_line,
)
from exactcanon.reading.options import Options

Panels = list[list[str]]  # for each panel, its part of each line

_GROUP = re.compile(
    rf"(?<!\w)(?:(?i:{names.ORDINAL.pattern}) (?i:{names.REPLICATE_WORD})\b|{GROUP_NAME}):?"
)
_BLOCK_HEADING = re.compile(rf"(?i)\b(?:blocks?|blk)\b(?![ _]*{NUMERAL})")


def stacked(lines: list[Line], options: Options, account: Account) -> list[Line]:
    """Return the lines with the panels of each band set one under another."""
    if options.form not in (None, "side-by-side"):
        return lines
    counts = [_headings(line) for _, line in lines]
    if max(counts, default=0) < 2:
        return lines
    result: list[Line] = []
    starts = [index for index, count in enumerate(counts) if count]
    for start, end in itertools.pairwise([0, *starts, len(lines)]):
        band = lines[start:end]
        if not band or counts[start] < 2:
            result += band
            continue
        grouped = _GROUP.search(band[0][1]) is not None
        if grouped and len(band) == 1:  # each panel has a header of its own below
            account.pass_over(*band[0], "the headings of replicates")
        else:
            result += _band(band, counts[start], grouped, account)
    return result


def _headings(line: str) -> int:
    """Count the panels that a line heads: `Rep I  Rep II`, or `Block Plots  Block Plots`."""
    if len(line) > 2000:
        return 0
    groups = _GROUP.findall(line)
    if groups and not labels(_BLOCK_HEADING.sub("", _GROUP.sub("", line))):
        return len(groups) if len(set(groups)) == len(groups) else 0
    count = len(_BLOCK_HEADING.findall(line))
    return count if count > 1 and names.only_headings(labels(line)) else 0


def _without_side(head: str, texts: list[str]) -> tuple[str, list[str]]:
    """Blank out a first column, headed Block, that numbers the blocks of all the panels."""
    corner = _BLOCK_HEADING.match(head.lstrip())
    starts = [match for text in texts if (match := re.match(r" *(\w+)", text))]
    if not corner or len(_BLOCK_HEADING.findall(head)) > 1 or len(starts) < len(texts):
        return head, texts
    if numbering([start[1] for start in starts]) is None:
        return head, texts
    blanked = [" " * start.end() + start.string[start.end() :] for start in starts]
    return head.replace(corner[0], " " * len(corner[0]), 1), blanked


def _band(band: list[Line], count: int, grouped: bool, account: Account) -> list[Line]:
    head, *rest = band
    body = _before_notes(rest)
    texts = [line for _, line in body]
    if all(_self_contained(text) or names.only_headings(labels(text)) for text in texts):
        account.pass_over(*head, "the headings of replicates")
        return rest
    if not (panels := _best(*_without_side(head[1], texts), count)):
        raise InputError(
            f"line {head[0]} heads {count} panels, but the lines below do not show where each "
            "starts; leave a wide gap or an empty column between them"
        )
    account.take_as("replicates side by side" if grouped else "a list in several columns")
    account.pass_over(*head, "the headings of the panels")
    numbered = len(_BLOCK_HEADING.findall(head[1])) == count and (not grouped or _count_up(panels))
    result = [(head[0], "Block Treatments")] if numbered else []
    for panel in panels:
        parts = [(number, part) for (number, _), part in zip(body, panel) if labels(part)]
        if parts and not re.match(r"(?i)\W*(?:bl|b_?[0-9]|I\b)", parts[0][1]):  # no heading
            parts = [(number, part.strip(" ")) for number, part in parts]
        words = [labels(part) for _, part in parts]
        if all(len(x) == 1 for x in words) and not _run_together([x[0] for x in words], panels):
            parts = [(body[0][0], " ".join(x[0] for x in words))]  # the replicate is one block
        result += parts
    return result + rest[len(body) :]


def _count_up(panels: Panels) -> bool:
    """Tell whether the first column of each panel numbers its lines."""
    sides = [[words[0] for words in map(labels, panel) if words] for panel in panels]
    return all(numbering(side, anywhere=True) is not None for side in sides)


def _run_together(words: list[str], panels: Panels) -> bool:
    everywhere = [part.strip() for panel in panels for part in panel if part.strip()]
    return len(set(everywhere)) > 3 * len(everywhere) // 4 and all(len(x) > 1 for x in words)


def _before_notes(lines: list[Line]) -> list[Line]:
    """Return the lines up to a note or page number, which shares nothing with the others."""
    tokens = [set(re.findall(r"\w+", line)) for _, line in lines]
    counts = Counter(token for row in tokens for token in row)
    shares = [any(counts[token] > 1 for token in row) for row in tokens]
    for index, (_, line) in enumerate(lines[1:], 1):
        words = labels(line)
        unlike = len(words) != len(labels(lines[index - 1][1])) or ":" in line
        note = not shares[index] and unlike and "   " not in line.strip() and "\t" not in line
        if note and (len(WORD.findall(line)) > 1 or len(tokens[index]) == 1):
            return lines[:index]
    return lines


def _self_contained(line: str) -> bool:
    """Tell whether brackets, labels or separators already mark off the blocks of a line."""
    cells = list(filter(None, split_line(line)))
    lists = separator(line) is not None and all(is_list(x) or "," in x for x in cells)
    return bool(lists or BRACKET.search(line) or PREFIX.match(line))


def _cuts(head: str, texts: list[str], count: int) -> Iterator[Panels]:
    """Yield each way to cut the lines that their empty cells or their spacing show."""
    keyed = _BLOCK_HEADING.match(head.lstrip()) and len(_BLOCK_HEADING.findall(head)) == count
    heading = _GROUP if _GROUP.search(head) and not keyed else _BLOCK_HEADING
    if mark := separator(head) or separator(texts[0]):
        rows = [text.split(mark) for text in texts]
        starts = [index for index, cell in enumerate(head.split(mark)) if heading.search(cell)]
        if max(map(len, rows)) >= count:
            for edges in _edges(_filled_cells(rows), starts, count):
                yield [[mark.join(row[a:b]) for row in rows] for a, b in edges]
    if all(separator(text) in (None, ",") for text in texts):
        starts = [match.start() for match in heading.finditer(head)]
        words = [span for text in texts for span in aligned.word_spans(text)]
        for edges in _edges(words, starts, count):
            yield [[text[a:b] for text in texts] for a, b in edges]
        if (spaced := aligned.between_gaps(texts)) and len(spaced[0]) == count:
            yield transposed(spaced)


def _filled_cells(rows: Grid) -> list[Span]:
    return [(i, i + 1) for row in rows for i, cell in enumerate(row) if cell.strip()]


def _equal_shares(texts: list[str], count: int) -> Panels:
    """Give each panel as many words of each line, as is needed when spacing has been lost."""
    rows = list(map(labels, texts))
    return [
        [" ".join(row[i * len(row) // count : (i + 1) * len(row) // count]) for row in rows]
        for i in range(count)
    ]


def _edges(spans: list[Span], starts: list[int], count: int) -> Iterator[list[Span]]:
    """Yield the panels that the widest gutters make, and those that start at the headings."""
    every = set(spans)
    if not (used := aligned.occupied(every)):
        return
    gutters = sorted(((b[0] - a[1], b[0]) for a, b in itertools.pairwise(used)), reverse=True)
    end = used[-1][1]
    if len(gutters) == count - 1 or (
        len(gutters) >= count and gutters[count - 2][0] > gutters[count - 1][0]
    ):
        yield list(itertools.pairwise([0, *sorted(at for _, at in gutters[: count - 1]), end]))
    whole = not any(a < start < b for a, b in every for start in starts)
    lined_up = all(any(0 <= a - start <= 2 for a, _ in every) for start in starts)
    if len(starts) == count and whole and lined_up and starts[0] <= used[0][0] + 1:
        yield list(itertools.pairwise([0, *starts[1:], end]))


def _best(head: str, texts: list[str], count: int) -> Panels | None:
    """Prefer a cut into whole replicates; otherwise those that the spacing shows must agree."""
    cuts = list(_cuts(head, texts, count))
    if whole := next(filter(_replicates, [*cuts, _equal_shares(texts, count)]), None):
        return whole
    shown = list(filter(_alike, cuts))
    contents = [[list(map(labels, panel)) for panel in panels] for panels in shown]
    return shown[0] if shown and all(x == contents[0] for x in contents) else None


def _alike(panels: Panels) -> bool:
    widths = [max(len(labels(part)) for part in panel) for panel in panels]
    return 0 < max(widths) < 2 * min(widths)


def _replicates(panels: Panels) -> bool:
    contents = [sorted(labels(" ".join(panel))) for panel in panels]
    return all(x == contents[0] for x in contents) and not repeats(contents[:1])


def unheaded(lines: list[Line], options: Options, account: Account) -> list[Line]:
    """Cut at gutters that run down a whole list, if the parts are the likelier blocks."""
    texts = [line for _, line in lines]
    asked = options.form == "side-by-side"
    if (options.form and not asked) or len(lines) < 2 or options.blocks_in == "columns":
        return lines
    if (panels := _at_gutters(texts)) is None:
        return lines
    parts = [labels(part) for panel in panels for part in panel]
    if not (asked or _replicates(panels) or (repeats(map(labels, texts)) and not repeats(parts))):
        raise Unsure(
            "a gap runs down the lines, so each may hold one block or several",
            {"form": "side-by-side"},
            {"form": "plain"},
        )
    account.take_as("lists side by side")
    if not asked:
        account.infer("a gap that runs down the lines was taken to part blocks", {"form": "plain"})
    return [(n, part) for panel in panels for (n, _), part in zip(lines, panel) if labels(part)]


def _at_gutters(texts: list[str]) -> Panels | None:
    mark = separator(texts[0])
    if not (mark or "   " in texts[0].strip()) or (mark and mark * 2 not in texts[0]):
        return None
    if any(map(_self_contained, texts[:50])):
        return None
    rows = [text.split(mark) for text in texts] if mark else []
    used = aligned.occupied(_filled_cells(rows)) if mark else aligned.columns(texts)
    if not used:
        return None
    gaps = [b[0] - a[1] for a, b in itertools.pairwise(used)]
    least = 1 if mark else min(gaps, default=0) + 2
    starts = [span[0] for span, gap in zip(used[1:], gaps) if gap >= least]
    edges = list(itertools.pairwise([0, *starts, used[-1][1]]))
    panels = [
        [mark.join(x[a:b]) for x in rows] if mark else [x[a:b] for x in texts] for a, b in edges
    ]
    sizes = {len(labels(panel[0])) for panel in panels}
    return panels if starts and len(sizes) == 1 and min(sizes) > 1 else None
