"""Putting the cells of a row under their headings, by position or by order."""

from collections.abc import Sequence
from dataclasses import dataclass

from exactcanon.reading.carriers.printed import Cell, Row, under
from exactcanon.reading.printouts.words import is_figure, phrases, tokens, unstarred


@dataclass(frozen=True)
class Header:
    """A line of headings. `numeric` says of each whether only figures can stand under it."""

    cells: Sequence[Cell]
    numeric: Sequence[bool]

    def by_position(self, row: Row) -> list[str] | None:
        if row.ruled:
            return under(self.cells, row.cells)
        words = unstarred(row.cells)
        for cells in (phrases(words), tokens(words), self._parted(words)):
            found = under(self.cells, cells)
            # Single spaces may leave a whole row under the first heading.
            swallowed = len(cells) == 1 < len(words) and is_figure(words[-1].text)
            if swallowed and self.numeric[:2] == [False, True]:
                continue
            if found and sum(map(bool, found)) == len(cells) and self._fits(found):
                return found
        return None

    def _parted(self, words: Sequence[Cell]) -> list[Cell]:
        """Part labels that only one space divides, where each starts under its heading."""
        edges = {x.start for x, numeric in zip(self.cells, self.numeric) if not numeric}
        parts: list[list[Cell]] = []
        for word in words:
            if word.start in edges or not parts:
                parts.append([])
            parts[-1].append(word)
        return [cell for part in parts for cell in tokens(part)]

    def by_order(self, row: Row) -> list[str] | None:
        """Place a row whose alignment is lost. It may stop short, as a residual's does."""
        filled = [cell for cell in row.cells if cell.text]
        texts = [x.text for x in (filled if row.ruled else tokens(unstarred(filled)))]
        width = len(self.cells)
        if len(texts) > width and not row.ruled:  # wide gaps may part cells that have spaces
            spaced = [x.text for x in phrases(unstarred(filled))]
            texts = spaced if len(spaced) == width and self._fits(spaced) else texts
        first = next((n for n, text in enumerate(texts) if is_figure(text)), len(texts))
        if self.numeric[:2] == [False, True]:  # one label, however it is spaced
            count = max(first, len(texts) - width + 1)
            if count - first > 1 or not first:
                return None
            texts = [" ".join(texts[:count]), *texts[count:]]
        spare = width - len(texts)
        labels = [n for n, numeric in enumerate(self.numeric) if not numeric]
        if texts[0] == "<none>":  # R's drop1 gives the full model no df and no sum of squares
            texts[1:1] = ["", ""]
        elif spare and len(labels) > 1 and labels[1] == 2:
            texts = self._later_tiers(texts, row, [n for n in labels if n % 2 == 0])
        found = texts + [""] * (width - len(texts))
        strict = all(is_figure(x) for x, n in zip(found, self.numeric) if x and n)
        return found if len(found) == width and strict else None

    def _later_tiers(self, texts: list[str], row: Row, tiers: list[int]) -> list[str]:
        """A short row of a skeleton has the last tiers, unless it is a stratum with its df."""
        named = sum(not is_figure(text) for text in texts)
        stratum = len(texts) == 2 and texts[0] != "Residual"
        if stratum and row.cells[0].start <= self.cells[0].start:
            return texts
        return [""] * tiers[max(len(tiers) - named, 0) % len(tiers)] + texts

    def _fits(self, found: Sequence[str]) -> bool:
        """No word stands under a heading of figures, unless in a surd or a remark of ours."""
        odd = [x for x, numeric in zip(found, self.numeric) if x and numeric and not is_figure(x)]
        return all("sqrt(" in text or text == "not estimable" for text in odd)
