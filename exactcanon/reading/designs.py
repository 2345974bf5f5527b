"""Block designs from any file, known by its content."""

import itertools
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, TypeVar, Unpack

from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError, at, held_warnings, quoted, warn
from exactcanon.formats import extrep_reader, graph6, json_reader
from exactcanon.formats.records import Record
from exactcanon.information.design import Design
from exactcanon.reading import blocklists, design_tables, names, ornaments, source, tables
from exactcanon.reading.account import Account
from exactcanon.reading.blocklists import ListReading
from exactcanon.reading.carriers import packages
from exactcanon.reading.carriers.page import JSON_START, Page
from exactcanon.reading.decision import decide
from exactcanon.reading.forms import fieldbooks, incidence
from exactcanon.reading.forms.fieldbooks import FieldBook
from exactcanon.reading.forms.table import TableReading
from exactcanon.reading.labels import split_line
from exactcanon.reading.notation import designs as notation
from exactcanon.reading.options import DesignOptions, Options
from exactcanon.reading.source import File

D = TypeVar("D", bound=Design)

_JSON = re.compile(rf"(?:\s*#.*\n)*+(?={JSON_START.pattern})")


@dataclass(frozen=True, eq=False)
class Records:
    """Designs in a format or a table of their own, which may be read only as they are needed."""

    records: Iterable[Record]
    account: Account = field(compare=False)

    def summary(self) -> str:
        return self.account.form


Reading = ListReading | FieldBook | Records
Blocks = Literal["needed", "sought", "given"]  # of a layout's column of blocks


def read_designs(file: File, **options: Unpack[DesignOptions]) -> Iterator[BlockDesign]:
    """Yield the designs in a block list, JSON, a layout, a table of designs or ext-rep XML.

    Args:
        options: Those of `read_layout`, and `block`, `treatment`, `blocks_in`, `cyclic` and
            `bipartite`; see notes/files.md.

    Example:
        >>> import io
        >>> [design.a for design in read_designs(io.StringIO("{a,b} {b,c} {c,a}"))]
        [Fraction(3, 4)]
    """
    with at(source.name_of(file)):
        yield from built(records(file, Options(**options)), short_name(file))


def built(found: Iterable[Record[D]], name: str) -> Iterator[D]:
    """Build each design. An error names the design, unless it is the whole file called `name`."""
    count = 0
    for count, record in enumerate(found, 1):
        if count == 1 and record.id == name:
            yield record.design()
        else:
            with at(f"design {quoted(record.id)}"):
                yield record.design()
    if not count:
        raise InputError("it holds no designs")


def records(file: File, options: Options) -> Iterator[Record]:
    reading = read(file, options)
    reading.account.announce(short_name(file))
    yield from records_of(reading, short_name(file), options)


def layouts(file: File, options: Options, seek_blocks: bool = True) -> Iterator[FieldBook | Record]:
    """Yield a field book or plan whole, and of other files the records.

    Args:
        seek_blocks: Look for a column of blocks, if the options name none.
    """
    reading = read(file, options, "sought" if seek_blocks else "given")
    reading.account.announce(short_name(file))
    if isinstance(reading, FieldBook):
        yield replace(reading, id=short_name(file))
    else:
        yield from records_of(reading, short_name(file), options)


def records_of(reading: Reading, name: str, options: Options) -> Iterable[Record]:
    """A stored survey knows a design by its record's arguments, so these must keep their types."""
    if isinstance(reading, Records):
        return reading.records
    if isinstance(reading, FieldBook):
        design = reading.design()
        record = Record(name, (design.blocks, design.treatments))
    elif reading.treatments:
        record = Record(name, (reading.blocks, reading.treatments))
    else:
        record = Record(name, (reading.blocks,))
    return _developed([record], options)


def _developed(found: Iterable[Record], options: Options) -> Iterable[Record]:
    if (modulus := options.cyclic) is None:
        return found
    return (notation.developed(record, modulus) for record in found)


def only_record(path: Path) -> Record:
    """Return the one design in a file that a table names."""
    with at(path.name):
        reading = read(path, Options(), nested=True)
        reading.account.announce(path.name)
        found = list(itertools.islice(records_of(reading, path.name, Options()), 2))
        if len(found) != 1:
            raise InputError("it must hold exactly one design")
    return found[0]


def short_name(file: File) -> str:
    return os.path.basename(source.name_of(file))


def folder_of(file: Any) -> Path:
    return Path(file).parent if isinstance(file, str | os.PathLike) else Path()


def sniff(file: File) -> tuple[bool, Iterator[bytes]]:
    """Return whether the file is XML, and all its bytes."""
    chunks = source.chunks(file)
    first = next(chunks, b"")
    start = first[:4096].decode(source.marked_encoding(first) or "latin-1", "ignore")
    is_xml = re.match(r"[\s\ufeff]*<[?!a-zA-Z]", start) is not None and not packages.kind(first)
    return is_xml, itertools.chain([first], chunks)


def opened(file: File, options: Options) -> Records | Page:
    """Return a stream of designs if the file is in a format of its own, or else its content."""
    is_xml, chunks = sniff(file)
    if is_xml:
        return _formatted(extrep_reader.records(chunks), "ext-rep XML", options)
    name, first = short_name(file), next(chunks)
    chunks = itertools.chain([first], chunks)
    other = options.blocks_in or options.block or options.treatment or options.grid or options.form
    if options.bipartite is not None or (not other and graph6.holds_graphs(name, first)):
        return _formatted(graph6.records(chunks, options.bipartite), "a list of graphs", options)
    page = Page.of(source.gather(chunks), options)
    if comments := _JSON.match(page.text):
        return _formatted(json_reader.records(page.text[comments.end() :], name), "JSON", options)
    return page


def _formatted(found: Iterable[Record], form: str, options: Options) -> Records:
    return Records(_developed(found, options), Account(form=form))


def read(file: File, options: Options, blocks: Blocks = "needed", nested: bool = False) -> Reading:
    """Read a file, and announce nothing.

    Args:
        nested: The file was named by a table of designs.
    """
    page = opened(file, options)
    return page if isinstance(page, Records) else read_page(page, file, options, blocks, nested)


def read_page(
    page: Page, file: File, options: Options, blocks: Blocks, nested: bool = False
) -> Reading:
    def attempt(given: Options) -> Reading:
        if (table := _table(page, given)) is None:
            return _list(page, short_name(file), given)
        if given.block or not design_tables.holds_designs(table.layout):
            book = fieldbooks.read(table.layout, given, table.account, blocks != "given")
            if blocks == "needed":
                book.check_blocks()
            return book
        if nested:
            raise InputError("a table of designs cannot name another")
        table.account.take_as("a table of designs", plain=table.account.plain)
        rows = design_tables.table_records(table.layout, only_record, folder_of(file))
        return Records(_developed(rows, given), table.account)

    return decide(attempt, options)


def _list(page: Page, name: str, options: Options) -> Reading:
    text = "\n".join(line for _, line in page.lines(options.skip))
    if record := notation.construction(text, name, options.cyclic):
        return Records([record], Account(form="a construction", plain=options.cyclic is not None))
    if options.cyclic is not None:  # initial blocks need not repeat a label, so guess nothing
        options = replace(options, skip=options.skip or 0)
    return blocklists.read(page, options)


def _table(page: Page, options: Options) -> TableReading | None:
    """Return the file as a table if it was asked for as one, or its header shows that it is."""
    if options.block or options.treatment or options.grid or page.stored:
        return tables.read(page, options)
    if options.blocks_in or options.form not in (None, "plain"):
        return None
    rows = [re.split(r"[\s,;|\"]+", line[:4096]) for _, line in page.first_lines(options.skip)]
    starts = [row[0] for row in rows if any(row)]
    start_alike = len(starts) > 1 and len(set(starts)) == 1
    if start_alike and names.names_treatments(starts[0]):
        return None  # the word labels each line, and heads no column
    words = set(itertools.chain(*rows))
    treatments = any(map(names.names_treatments, words))
    if not (treatments or re.search(r"(?i)block|blk|array|file|difference", " ".join(words))):
        return None
    try:
        with held_warnings() as held:
            table = tables.read(page, options)
    except InputError:
        if _heads_plots(page, options):
            raise
        return None
    layout = table.layout
    unblocked = not fieldbooks.block_columns(layout)
    if unblocked and incidence.is_matrix(ornaments.written(page.lines(options.skip), Account())):
        return None
    several = len(layout.names) > 1
    if not (fieldbooks.is_field_book(layout) or (several and design_tables.holds_designs(layout))):
        return None
    for warning in held:
        warn(warning)
    return table


def _heads_plots(page: Page, options: Options) -> bool:
    """Tell whether a table that cannot be read is a field book with a fault, and not a list."""
    lines = [split_line(line) for _, line in page.first_lines(options.skip) if line.strip()]
    for index, cells in enumerate(lines):
        if any(map(names.names_treatments, cells)) and len(cells) > 1:
            sizes = [len(row) for row in lines[index + 1 :]]
            keyed = any(names.names(names.BLOCK, cell) for cell in cells)
            if keyed and 2 * sum(len(cells) - 1 <= n <= len(cells) for n in sizes) > len(sizes):
                return True
    return False
