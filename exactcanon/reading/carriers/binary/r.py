"""R's rds and rda files, through rdata's parser.

rdata's own conversion to pandas is not used: it would convert every object in a workspace, expand
a compact sequence of any length, and drop the attributes that hold dates and value labels.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from rdata.conversion import convert_char
from rdata.parser import RObject, RObjectType, parse_data

from exactcanon.errors import InputError
from exactcanon.model.containers import values_of
from exactcanon.reading.carriers.binary.frames import Frame, Speller, Variable, span
from exactcanon.reading.carriers.binary.stored import cell_text, check_cells, chosen
from exactcanon.reading.options import Options

_DEPTH = 3  # of the lists in which data frames are looked for
_ATOMIC = (RObjectType.LGL, RObjectType.INT, RObjectType.REAL)


@dataclass(frozen=True)
class _Object:
    """A node of the parser's tree, with the encoding of text that does not state its own."""

    node: RObject
    encoding: str

    def child(self, node: RObject) -> "_Object":
        return _Object(node.referenced_object or node, self.encoding)

    def pairs(self) -> Iterator[tuple[str, "_Object"]]:
        """Yield the names and values of a pairlist."""
        link = self.node
        while link.info.type is RObjectType.LIST:
            yield self.child(link.tag).symbol() if link.tag else "", self.child(link.value[0])
            link = link.value[1]

    def symbol(self) -> str:
        return self._text(self.node.value) or ""

    def _text(self, node: RObject) -> str | None:
        text: str | bytes | None = convert_char(node, default_encoding=self.encoding)
        if isinstance(text, bytes):
            raise InputError(f"it holds text that is not {self.encoding}; name its --encoding")
        return text

    def attribute(self, name: str) -> "_Object | None":
        compact = self.node.info.type is RObjectType.ALTREP
        attributes = self.node.value[2] if compact else self.node.attributes
        return dict(self.child(attributes).pairs()).get(name) if attributes else None

    def listed(self, name: str) -> list[Any]:
        """Return the values of an attribute, or none if it is absent."""
        found = self.attribute(name)
        return (found and found.values()) or []

    def members(self) -> list[tuple[str, "_Object"]]:
        """Return the names and values of a list; anything else has none."""
        if self.node.info.type is not RObjectType.VEC:
            return []
        names = self.listed("names") or [""] * len(self.node.value)
        named = enumerate(zip(names, self.node.value, strict=True), 1)
        return [(name or str(number), self.child(x)) for number, (name, x) in named]

    def values(self) -> list[Any] | None:
        """Return the entries of a vector of numbers or text, with None for NA."""
        kind, value = self.node.info.type, self.node.value
        if kind is RObjectType.STR:
            return list(map(self._text, value))
        if kind is RObjectType.ALTREP:
            return self._expanded()
        return values_of(value, "a vector") if kind in _ATOMIC else None

    def _expanded(self) -> list[Any] | None:
        method, state = self.child(self.node.value[0].value[0]).symbol(), self.node.value[1]
        if method.startswith("compact_"):
            count, start, step = map(int, state.value)
            check_cells(count, 1)
            return list(range(start, start + count * step, step))
        inner = self.child(state.value[0]).values()
        if method == "deferred_string":  # as.character, not yet carried out
            return inner and [None if x is None or x != x else f"{x:.15g}" for x in inner]
        return inner if method.startswith("wrap_") else None


def load(data: bytes, extension: str, options: Options) -> Frame:
    try:
        parsed = parse_data(data, expand_altrep=False, extension=f".{extension}")
    except (ValueError, NotImplementedError, RecursionError):
        raise InputError(
            "it is damaged, or holds a kind of R object that cannot be read; "
            "in R, save the data frame alone with saveRDS"
        ) from None
    top = _Object(parsed.object, options.encoding or parsed.extra.encoding or "utf-8")
    objects = list(top.pairs()) if extension == "rda" else [("", top)]
    frames = [found for name, x in objects for found in _data_frames(name, x, _DEPTH)]
    if not frames:
        raise InputError("it holds no data frame; in R, save the result of as.data.frame")
    return _frame(frames[chosen(options.sheet, [name for name, _ in frames], "data frame")][1])


def _data_frames(name: str, value: _Object, depth: int) -> Iterator[tuple[str, _Object]]:
    if "data.frame" in value.listed("class"):
        yield name, value
    elif depth:
        for inner, member in value.members():
            yield from _data_frames(f"{name}${inner}" if name else inner, member, depth - 1)


def _frame(frame: _Object) -> Frame:
    row_names, columns = frame.listed("row.names"), frame.members()
    numbered = len(row_names) == 2 and row_names[0] is None  # R's short form of 1:n
    size = abs(row_names[1]) if numbered else len(row_names)
    check_cells(size, len(columns))
    spell, variables, left_out = Speller(), [], []
    for name, column in columns:
        values = column.values()
        if values is None or len(values) != size:
            left_out.append(name)
        else:
            variables.append(_variable(name, column, values, spell))
    if row_names and isinstance(row_names[0], str):
        variables.append(Variable("row.names", spell(row_names)))
    return Frame(variables, tuple(left_out))


def _variable(name: str, column: _Object, values: list[Any], spell: Speller) -> Variable:
    classes = column.listed("class")
    if "factor" in classes:
        levels = dict(enumerate(column.listed("levels"), 1))
        if not set(values) <= {None, *levels}:
            raise ValueError(f"the factor {name} has a code with no level")
        cells = spell(map(levels.get, values))
        return Variable(name, cells, levels=[x for x in levels.values() if x is not None])
    if "Date" in classes or "POSIXct" in classes:
        return Variable(name, spell(_times(values, "Date" in classes)))
    if "integer64" in classes:  # the bits of a double, and the least of them for NA
        whole = np.array(values, np.float64).view(np.int64).tolist()
        return Variable(name, spell(None if x == -(2**63) else x for x in whole))
    # What haven keeps of a file from SPSS or Stata.
    ranges = [(x, x) for x in column.listed("na_values")]
    if bounds := column.listed("na_range"):
        ranges.append((bounds[0], bounds[1]))
    for low, high in ranges:
        values = [None if x is None or low <= x <= high else x for x in values]
    labelled = column.attribute("labels")
    pairs = zip(labelled.values() or [], labelled.listed("names")) if labelled else ()
    labels = {cell_text(code): label for code, label in sorted(x for x in pairs if x[0] == x[0])}
    return Variable(name, spell(values), labels, absent=tuple(span(*x) for x in ranges))


def _times(values: list[Any], in_days: bool) -> list[str | None]:
    """Spell R's days or seconds since 1970. A time is given in UTC, to the microsecond."""
    numbers = np.array(values, np.float64)
    known = np.isfinite(numbers)
    numbers[~known] = 0
    if in_days and not (numbers % 1).any():
        texts = np.datetime_as_string(numbers.astype("datetime64[D]")).tolist()
    else:
        ticks = np.rint(numbers * (86_400e6 if in_days else 1e6)).astype("datetime64[us]")
        zone = "" if in_days else "+00:00"
        texts = [
            text.removesuffix(".000000").replace("T", " ") + zone
            for text in np.datetime_as_string(ticks).tolist()
        ]
    return [text if present else None for text, present in zip(texts, known.tolist())]
