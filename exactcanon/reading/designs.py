"""Block designs from any file, known by its content."""

import itertools
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from exactcanon.blocks.constructions import cyclic_design
from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError, at, held_warnings, listing, quoted, warn
from exactcanon.formats import extrep_reader, graph6, json_reader
from exactcanon.formats.records import Record
from exactcanon.model.layout import Layout
from exactcanon.reading import design_tables, source, tables, workbook
from exactcanon.reading.blocklists import parse_blocks
from exactcanon.reading.blockrows import is_list
from exactcanon.reading.design_tables import heading
from exactcanon.reading.options import Options
from exactcanon.reading.source import File

_BLOCK = re.compile(r"blocks?|blk|iblock")
_TREATMENT = re.compile(r"treatments?|trts?|treats?|variety|varieties|entry|gen|genotype|line")
_REPLICATE = re.compile(r"reps?|replicates?|replication|superblock|site|location|loc|trial")


def read_designs(file: File, **options: Any) -> Iterator[BlockDesign]:
    """Yield the designs in a block list, JSON, a layout, a table of designs or ext-rep XML.

    Args:
        options: Those of `read_layout`, and `block`, `treatment` and `blocks_in`; see
            notes/files.md.

    Example:
        >>> import io
        >>> [design.a for design in read_designs(io.StringIO("{a,b} {b,c} {c,a}"))]
        [Fraction(3, 4)]
    """
    count = 0
    with at(source.name_of(file)):
        for count, record in enumerate(records(file, Options(**options)), 1):
            if count == 1 and record.id == _short_name(file):
                yield record.design()
            else:
                with at(f"design {quoted(record.id)}"):
                    yield record.design()
        if not count:
            raise InputError("it holds no designs")


def _short_name(file: File) -> str:
    return os.path.basename(source.name_of(file))


def folder_of(file: Any) -> Path:
    return Path(file).parent if isinstance(file, str | os.PathLike) else Path()


def sniff(file: File) -> tuple[bool, Iterator[bytes]]:
    """Return whether the file is XML, and all its bytes."""
    chunks = source.chunks(file)
    first = next(chunks, b"")
    start = first[:4096].decode(source.marked_encoding(first) or "latin-1", "ignore")
    is_xml = re.match(r"[\s\ufeff]*<[?!a-zA-Z]", start) is not None
    return is_xml, itertools.chain([first], chunks)


def records(file: File, options: Options) -> Iterator[Record]:
    if (modulus := options.cyclic) is None:
        return _records(file, options)
    # Initial blocks need not repeat a label, so look for no other reading.
    initial = _records(file, replace(options, skip=options.skip or 0))
    return (_developed(record, modulus) for record in initial)


def _developed(record: Record, modulus: int) -> Record:
    if record.error is not None:
        return record
    blocks = record.arguments[0] if record.build is BlockDesign else record.design().blocks
    return Record(record.id, (modulus, blocks), cyclic_design)


def _records(file: File, options: Options, nested: bool = False) -> Iterator[Record]:
    is_xml, chunks = sniff(file)
    if is_xml:
        yield from extrep_reader.records(chunks)
        return
    name, first = _short_name(file), next(chunks)
    chunks = itertools.chain([first], chunks)
    other = options.blocks_in or options.block or options.treatment or options.grid
    if options.bipartite is not None or (not other and graph6.holds_graphs(name, first)):
        yield from graph6.records(chunks, options.bipartite)
        return
    data = source.gather(chunks)
    if workbook.is_workbook(data):
        rows = tables.to_cells(data, options).rows
        text = "\n".join("\t".join(row) for row in rows)
        options_for_text = replace(options, skip=None if options.skip is None else 0)
    else:
        text, options_for_text = source.decode(data, options.encoding), options
        data, options = text.encode(), replace(options, encoding="utf-8")
    if re.match(r'\s*(\[\s*)?\{\s*"[^"]*"\s*:', text):
        yield from json_reader.records(text, name)
    elif (table := _table(data, text, options)) is None:
        blocks = parse_blocks(text, options.blocks_in, options_for_text.skip, options.missing)
        yield Record(name, (blocks,))
    elif options.block or not design_tables.holds_designs(table):
        design = BlockDesign.from_layout(table, *_layout_columns(table, options))
        yield Record(name, (design.blocks, design.treatments))
    elif nested:
        raise InputError("a table of designs cannot name another")
    else:
        names = {column: heading(column) for column in table.names}
        for number, row in enumerate(design_tables.text_rows(table, names), 1):
            yield design_tables.row_record(row, number, only_record, folder_of(file))


def only_record(path: Path) -> Record:
    with at(path.name):
        found = list(itertools.islice(_records(path, Options(), nested=True), 2))
        if len(found) != 1:
            raise InputError("it must hold exactly one design")
    return found[0]


def _table(data: bytes, text: str, options: Options) -> Layout | None:
    """Return the file as a table if it was asked for as one or its header shows that it is."""
    if options.block or options.treatment or options.grid:
        return tables.to_layout(tables.to_cells(data, options), options)
    words = r"blocks?|blk|iblock|initial.blocks|alpha.array|file"
    if options.blocks_in or not re.search(rf"(?i)\b({words})\b", text[:4096]):
        return None
    try:
        with held_warnings() as held:
            table = tables.to_layout(tables.to_cells(data, options), options)
    except InputError:
        if re.search(
            rf"(?i)\b({_TREATMENT.pattern})\b[,;\t]|[,;\t]({_TREATMENT.pattern})\b", text[:4096]
        ):
            raise
        return None
    treatments = _matching(table, _TREATMENT)
    listed = treatments and all(is_list(x or "") for x in table.cells(treatments[0]))
    named = _matching(table, _BLOCK) and treatments and not listed
    if not (named or (len(table.names) > 1 and design_tables.holds_designs(table))):
        return None
    for warning in held:
        warn(warning)
    return table


def _matching(table: Layout, pattern: re.Pattern[str]) -> list[str]:
    return [name for name in table.names if pattern.fullmatch(heading(name))]


def _layout_columns(table: Layout, options: Options) -> tuple[list[str], str]:
    blocks = list(options.block) or _matching(table, _BLOCK)
    treatments = [options.treatment] if options.treatment else _matching(table, _TREATMENT)
    if len(treatments) != 1 or not (options.block or len(blocks) == 1):
        raise InputError(f"choose --block and --treatment among the columns {listing(table.names)}")
    for outer in [] if options.block else _matching(table, _REPLICATE):
        inner = table.cells(blocks[0])
        if len(set(zip(inner, table.cells(outer)))) > len(set(inner)):
            raise InputError(
                f"the same {blocks[0]} occurs in more than one {outer}; if blocks are numbered "
                f"within it give --block {outer} --block {blocks[0]}; if not, --block {blocks[0]}"
            )
    return blocks, treatments[0]
