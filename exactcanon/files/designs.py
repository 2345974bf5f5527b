"""Block designs from any file, known by its content."""

import itertools
import json
import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError, at, held_warnings, listing, quoted
from exactcanon.files import design_tables, extrep_reader, source, tables, workbook
from exactcanon.files.blocklists import parse_blocks
from exactcanon.files.blockrows import is_list
from exactcanon.files.design_tables import heading
from exactcanon.files.records import Record
from exactcanon.files.source import File, Options
from exactcanon.model.layout import Layout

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


def records(file: File, options: Options, nested: bool = False) -> Iterator[Record]:
    is_xml, chunks = sniff(file)
    if is_xml:
        yield from extrep_reader.records(chunks)
        return
    data, name = source.gather(chunks), _short_name(file)
    if workbook.is_workbook(data):
        rows = tables.to_cells(data, options).rows
        text = "\n".join("\t".join(row) for row in rows)
        options_for_text = replace(options, skip=None if options.skip is None else 0)
    else:
        text, options_for_text = source.decode(data, options.encoding), options
        data, options = text.encode(), replace(options, encoding="utf-8")
    if re.match(r'\s*(\[\s*)?\{\s*"[^"]*"\s*:', text):
        yield from _from_json(_json(text), name)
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
        found = list(itertools.islice(records(path, Options(), nested=True), 2))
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
        warnings.warn(warning.message, stacklevel=2)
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


def _json(text: str) -> Any:
    try:
        return json.loads(text, parse_float=str, parse_constant=str)
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"the JSON is malformed or cut short: {error}") from None


def _from_json(document: Any, name: str) -> Iterator[Record]:
    if isinstance(document, dict) and isinstance(document.get("designs"), list):
        document = document["designs"]
    several = isinstance(document, list)
    for number, item in enumerate(document if several else [document], 1):
        default = f"{name}:{number}" if several else name
        body = item.get("block_design", item) if isinstance(item, dict) else None
        if not isinstance(body, dict) or not isinstance(body.get("blocks"), list):
            yield Record(default, error='a design is an object with a list called "blocks"')
            continue
        label, blocks, v = str(body.get("id", default)), body["blocks"], body.get("v")
        if not all(isinstance(b, list) and all(type(x) in (int, str) for x in b) for b in blocks):
            yield Record(label, error="each block must be a list of numbers or strings")
            continue
        treatments, points = body.get("treatments"), set(itertools.chain(*blocks))
        if treatments is None and type(v) is int and (body is not item or len(points) != v):
            first = 0 if body is not item or 0 in points else 1
            treatments = range(first, first + v)
        if body.get("b", len(blocks)) != len(blocks):
            yield Record(
                label, error=f"b is {quoted(body['b'])} but there are {len(blocks)} blocks"
            )
        else:
            yield Record(label, (blocks, treatments))
