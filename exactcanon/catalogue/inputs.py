"""Everything that a survey takes, as one stream of records."""

import itertools
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from exactcanon.blocks.design import BlockDesign
from exactcanon.catalogue.families import CyclicDesigns
from exactcanon.errors import InputError, LimitError, held_warnings, warn
from exactcanon.formats.records import Record
from exactcanon.reading import designs
from exactcanon.reading.options import Options
from exactcanon.reading.source import name_of

_PATH = (str, os.PathLike)


def records(inputs: Any, options: Options, exclude: Path | None = None) -> Iterator[Record]:
    """Return the records of paths, folders, families, designs and lists of blocks, in order."""
    if isinstance(inputs, (*_PATH, BlockDesign, CyclicDesigns)) or hasattr(inputs, "read"):
        inputs = [inputs]
    if not isinstance(inputs, Iterable):
        raise InputError(f"a survey takes files or designs, not {type(inputs).__name__}")
    paths = [x for x in inputs if isinstance(x, _PATH)] if isinstance(inputs, list | tuple) else []
    for path in paths:
        if path != "-" and not os.path.exists(path):
            raise InputError(f"{os.fspath(path)}: there is no such file or folder")
    return _stream(inputs, options, exclude, len(paths) > 1)


def _stream(
    inputs: Iterable[Any], options: Options, exclude: Path | None, several: bool
) -> Iterator[Record]:
    for number, item in enumerate(inputs, 1):
        if isinstance(item, CyclicDesigns):
            yield from item._records()
        elif isinstance(item, BlockDesign):
            yield Record(item.id or str(number), (item.blocks, item.treatments))
        elif isinstance(item, _PATH) and os.path.isdir(item):
            for path in sorted(Path(item).rglob("*")):
                inner = path.relative_to(item)
                hidden = any(part.startswith(".") for part in inner.parts)
                if path.is_file() and not hidden and path.resolve() != exclude:
                    yield from _from_file(path, options, inner.as_posix())
        elif isinstance(item, _PATH) or hasattr(item, "read"):
            yield from _from_file(item, options, name_of(item) if several else None)
        else:
            try:
                yield Record(str(number), ([_plain(block) for block in item],))
            except TypeError:
                yield Record(str(number), error="a design is a BlockDesign or a list of blocks")


def _plain(block: Any) -> list[Any]:
    if isinstance(block, str):
        raise TypeError
    if isinstance(block, set | frozenset):
        return sorted(block, key=str)
    return list(block.tolist() if hasattr(block, "tolist") else block)


def _naming_warnings(records: Iterator[Record], name: str) -> Iterator[Record]:
    """A file's warnings come with its first record; say which file they are about."""
    with held_warnings() as held:
        first = list(itertools.islice(records, 1))
    for warning in held:
        warn(f"{name}: {warning}")
    return itertools.chain(first, records)


def _from_file(file: Any, options: Options, prefix: str | None) -> Iterator[Record]:
    """Among several files, ids start with the file's name so that they stay distinct."""
    name = os.path.basename(name_of(file))
    try:
        for record in _naming_warnings(designs.records(file, options), prefix or name):
            if prefix is not None:
                record = replace(
                    record, id=prefix if record.id == name else f"{prefix}:{record.id}"
                )
            yield record
    except (InputError, LimitError) as error:
        yield Record(prefix or name, error=str(error))
