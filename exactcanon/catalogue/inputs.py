"""Everything that a survey takes, as one stream of records."""

import itertools
import os
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

from exactcanon.blocks.design import BlockDesign
from exactcanon.catalogue.families import CyclicDesigns
from exactcanon.errors import InputError, LimitError, held_notes, held_warnings, note, warn
from exactcanon.formats.records import Record
from exactcanon.information.design import Design
from exactcanon.information.model import Model
from exactcanon.reading.models import model_records, record_of, under_model
from exactcanon.reading.options import Options
from exactcanon.reading.source import File, name_of

Source = File | Design | CyclicDesigns
Blocks = Iterable[Iterable[Hashable]]
Inputs = Source | Iterable[Source | Blocks]

_PATH = (str, os.PathLike)
_NOTES = 10  # a folder of thousands of files must not add as many lines to the report


def records(
    inputs: Inputs, options: Options, model: Model, exclude: Path | None = None
) -> Iterator[Record[Design]]:
    """Return the records of paths, folders, families, designs and lists of blocks, in order."""
    alone = isinstance(inputs, (*_PATH, Design, CyclicDesigns)) or hasattr(inputs, "read")
    items = [inputs] if alone else inputs
    if not isinstance(items, Iterable):
        raise InputError(f"a survey takes files or designs, not {type(inputs).__name__}")
    paths = [x for x in items if isinstance(x, _PATH)] if isinstance(items, list | tuple) else []
    for path in paths:
        if path != "-" and not os.path.exists(path):
            raise InputError(f"{os.fspath(path)}: there is no such file or folder")
    return _Reader(options, model, exclude, len(paths) > 1).stream(items)


@dataclass
class _Reader:
    options: Options
    model: Model
    exclude: Path | None
    several: bool  # then ids start with the file's name, so that they stay distinct
    notes: int = 0

    def stream(self, items: Iterable[object]) -> Iterator[Record[Design]]:
        for number, item in enumerate(items, 1):
            if isinstance(item, _PATH) and os.path.isdir(item):
                yield from self._folder(Path(item))
            elif isinstance(item, _PATH) or hasattr(item, "read"):
                file = cast(File, item)
                yield from self._file(file, name_of(file) if self.several else None)
            else:
                for record in _in_memory(item, str(number)):
                    yield under_model(record, self.model)

    def _folder(self, folder: Path) -> Iterator[Record[Design]]:
        for path in sorted(folder.rglob("*")):
            inner = path.relative_to(folder)
            hidden = any(part.startswith(".") for part in inner.parts)
            if path.is_file() and not hidden and path.resolve() != self.exclude:
                yield from self._file(path, inner.as_posix())

    def _file(self, file: File, prefix: str | None) -> Iterator[Record[Design]]:
        name = os.path.basename(name_of(file))
        try:
            for record in self._naming_messages(file, prefix or name):
                if prefix is not None:
                    record = replace(
                        record, id=prefix if record.id == name else f"{prefix}:{record.id}"
                    )
                yield record
        except (InputError, LimitError) as error:
            yield Record(prefix or name, error=str(error))

    def _naming_messages(self, file: File, name: str) -> Iterator[Record[Design]]:
        """A file's warnings and notes come with its first record; say which file they are about."""
        with held_warnings() as warnings, held_notes() as notes:
            found = model_records(file, self.options, self.model)
            first = list(itertools.islice(found, 1))
        for warning in warnings:
            warn(f"{name}: {warning}")
        for text in notes:
            self.notes += 1
            if self.notes <= _NOTES:
                note(f"{name}: {text}")
            elif self.notes == _NOTES + 1:
                note("Other files were not plain either; exactcanon show says how each is read.")
        return itertools.chain(first, found)


def _in_memory(item: object, number: str) -> Iterable[Record[Design]]:
    if isinstance(item, CyclicDesigns):
        return item._records()
    if isinstance(item, BlockDesign) and not item.model:
        return [Record(item.id or number, (item.blocks, item.treatments))]
    if isinstance(item, Design):
        return [record_of(item, item.id or number)]
    try:
        return [Record(number, ([_plain(block) for block in cast(Blocks, item)],))]
    except TypeError:
        return [Record(number, error="a design is a BlockDesign or a list of blocks")]


def _plain(block: Iterable[Hashable]) -> list[Hashable]:
    if isinstance(block, str):
        raise TypeError
    if isinstance(block, set | frozenset):
        return sorted(block, key=str)
    return list(block.tolist() if hasattr(block, "tolist") else block)
