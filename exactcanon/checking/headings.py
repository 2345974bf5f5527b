"""Knowing a table's columns by their headings."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from exactcanon.errors import InputError, listing, quoted
from exactcanon.model.layout import Layout
from exactcanon.reading.design_tables import text_rows

IGNORE = "ignore"
_PERCENT = re.compile(r"(?i)(?:\bin )?(?:%|\bper ?cent(?:age)?\b)")


class UnknownTable(InputError):
    """A table lacks the columns that would say what its rows are."""


def key(heading: str) -> str:
    """Reduce a heading to what tells it from others.

    Example:
        >>> key("Pr(>F)"), key("λ₁"), key("A-efficiency (%)")
        ('prf', 'lambda1', 'aefficiency')
    """
    text = unicodedata.normalize("NFKC", _PERCENT.sub("", heading)).casefold()
    return re.sub(r"[-\s._,()[\]{}>$\\`]", "", text.replace("λ", "lambda"))


def vocabulary(synonyms: Mapping[str, str]) -> dict[str, str]:
    """Map the key of each of our names, and of its space-separated synonyms, to that name."""
    return {key(x): name for name, more in synonyms.items() for x in (name, *more.split())}


@dataclass(frozen=True)
class Columns:
    """A table, with our name for each column that we know."""

    table: Layout
    names: Mapping[str, str]

    @property
    def ignored(self) -> tuple[str, ...]:
        return tuple(name for name in self.table.names if name not in self.names)

    def __contains__(self, ours: str) -> bool:
        return ours in self.names.values()

    def rows(self) -> Iterator[dict[str, str]]:
        """Yield each row's filled cells, with the % sign that their heading holds for them."""
        percent = [ours for theirs, ours in self.names.items() if _PERCENT.search(theirs)]
        for row in text_rows(self.table, self.names):
            yield row | {
                name: re.sub(r"^[0-9.,·]+$", r"\g<0>%", row[name])
                for name in percent
                if name in row
            }


def recognize(table: Layout, known: Mapping[str, str], mapped: Mapping[str, str]) -> Columns:
    """Name the columns that are `mapped` or `known`.

    Of columns that would get one name, a mapped one goes first, then one that is spelt as ours.
    """
    chosen = {}
    for theirs, ours in mapped.items():
        if key(ours) not in known and key(ours) != IGNORE:
            choices = listing(dict.fromkeys(known.values()), 60)
            raise InputError(f"no claim is called {quoted(ours)}; use {choices}")
        chosen[table.resolve(theirs)] = known.get(key(ours))
    found = {name: chosen.get(name, known.get(key(name))) for name in table.names}
    names = {}
    for name, meaning in found.items():
        if meaning is None:
            continue
        rivals = [x for x in found if found[x] == meaning]
        preferred = [x for x in rivals if x in chosen]
        preferred = preferred or [x for x in rivals if key(x) == key(meaning)] or rivals
        if len(preferred) > 1 and meaning != "id":
            raise InputError(
                f"the columns {listing(preferred)} both give {meaning}; --map one to ignore"
            )
        if name == preferred[0]:
            names[name] = meaning
    return Columns(table, names)
