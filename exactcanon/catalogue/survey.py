"""The efficiency of every design in a stream."""

import itertools
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from exactcanon.arguments import whole_number
from exactcanon.catalogue import inputs, workers
from exactcanon.catalogue.entries import Entry
from exactcanon.catalogue.store import Survey, Writer
from exactcanon.errors import InputError, at
from exactcanon.formats.records import Record
from exactcanon.progress import track
from exactcanon.reading.options import Options


def _results(
    records: Iterator[Record], mv: bool, jobs: int | None, scheduler: str | None
) -> Iterator[list[str]]:
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs for this machine or --scheduler for a cluster, not both")
    jobs = None if jobs is None else whole_number(jobs, "jobs", 1)
    return workers.results(track(records, "designs"), mv, jobs, scheduler)


def survey(
    designs: Any,
    *,
    mv: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Iterator[Entry]:
    """Yield the result for each design in order. A bad design gives an entry with an `error`.

    Args:
        designs: A file, a folder or a family; or any iterable of those, of `BlockDesign`s or of
            lists of blocks.
        mv: Also compute the MV-efficiency.
        jobs: The number of processes; by default one for each core, unless the input is short.
        scheduler: The address of a Dask scheduler to run on instead.
        options: As for `read_designs`.

    Example:
        >>> [entry.error or str(entry.a) for entry in survey([[[1, 2], [2, 3]], [[1, 2], []]])]
        ['2/3', 'block 2 is empty']
    """
    batches = _results(inputs.records(designs, Options(**options)), mv, jobs, scheduler)
    return (Entry.of(json.loads(line)) for line in itertools.chain.from_iterable(batches))


def save_survey(
    designs: Any,
    out: str | os.PathLike[str],
    *,
    mv: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Survey:
    """Run `survey` into a JSON Lines file, resuming if the same input began it.

    Raises:
        InputError: If the file holds anything else. It is then left as it was.
    """
    path = Path(out)
    records = inputs.records(designs, Options(**options), path.resolve())
    first = next(records, None)
    if first is None:
        raise InputError("there are no designs to survey")
    records = itertools.chain([first], records)
    batches = _results(records, mv, jobs, scheduler)
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: the results must go to a file")
    try:
        with open(path, "ab", buffering=0) as file:
            with at(str(path)):
                writer = Writer(file, mv)
                writer.catch_up(records)
            if not writer.complete:
                for lines in batches:
                    writer.append(lines)
                writer.finish()
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {error.strerror}; what is there is kept, so put that right "
            "and run the same survey again"
        ) from None
    return Survey(path)
