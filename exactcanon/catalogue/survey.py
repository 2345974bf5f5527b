"""The efficiency of every design in a stream."""

import itertools
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Unpack

from exactcanon.arguments import whole_number
from exactcanon.catalogue import inputs, lines, workers
from exactcanon.catalogue.entries import Entry
from exactcanon.catalogue.request import Keywords, Request, parse
from exactcanon.catalogue.store import Survey, Writer
from exactcanon.errors import InputError, at
from exactcanon.formats.records import Record
from exactcanon.information.design import Design
from exactcanon.progress import track
from exactcanon.reading.options import Options


def survey(
    designs: inputs.Inputs,
    *,
    mv: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    **options: Unpack[Keywords],
) -> Iterator[Entry]:
    """Yield the result for each design in order. A bad design gives an entry with an `error`.

    Args:
        designs: A file, a folder or a family; or any iterable of those, of `Design`s or of lists
            of blocks.
        mv: Also compute the MV-efficiency.
        jobs: The number of processes; by default one for each core, unless the input is short.
        scheduler: The address of a Dask scheduler to run on instead.
        options: Those of `read_designs`, the model's as for `Design`, and these flags.
            `variances`: also compute the canonical variances, and rank by phi_0, phi_1 and e_1.
            `distinct`: keep only the first design of each isomorphism class.
            `isomorphism`: keep all, and tell how alike those with one spectrum are.
            `unexplained`: find the multiplicity that `explain` has no reason for.

    Example:
        >>> [entry.error or str(entry.a) for entry in survey([[[1, 2], [2, 3]], [[1, 2], []]])]
        ['2/3', 'block 2 is empty']
    """
    request, reading = parse(mv, options)
    records = inputs.records(designs, reading, request.model)
    batches = _results(records, request, jobs, scheduler, {})
    found = map(json.loads, itertools.chain.from_iterable(batches))
    return (Entry.of(line) for line in found if "id" in line)


def save_survey(
    designs: inputs.Inputs,
    out: str | os.PathLike[str],
    *,
    mv: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    **options: Unpack[Keywords],
) -> Survey:
    """Run `survey` into a JSON Lines file, resuming if the same input and options began it.

    Raises:
        InputError: If the file holds anything else. It is then left as it was.
    """
    return save(designs, Path(out), *parse(mv, options), jobs, scheduler)


def save(
    designs: inputs.Inputs,
    path: Path,
    request: Request,
    reading: Options,
    jobs: int | None,
    scheduler: str | None,
) -> Survey:
    records = inputs.records(designs, reading, request.model, path.resolve())
    first = next(records, None)
    if first is None:
        raise InputError("there are no designs to survey")
    records = itertools.chain([first], records)
    forms: dict[str, str] = {}
    batches = _results(records, request, jobs, scheduler, forms)
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: the results must go to a file")
    try:
        with open(path, "ab", buffering=0) as file:
            with at(str(path)):
                writer = Writer(file, request)
                forms |= writer.catch_up(records)
            if not writer.complete:
                for batch in batches:
                    writer.append(batch)
                writer.finish()
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {error.strerror}; what is there is kept, so put that right "
            "and run the same survey again"
        ) from None
    return Survey(path)


def _results(
    records: Iterator[Record[Design]],
    request: Request,
    jobs: int | None,
    scheduler: str | None,
    forms: dict[str, str],
) -> Iterator[list[str]]:
    """Check the arguments now, and return batches of lines that are computed when asked for."""
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs for this machine or --scheduler for a cluster, not both")
    jobs = None if jobs is None else whole_number(jobs, "jobs", 1)
    batches = workers.results(track(records, "designs"), request, jobs, scheduler)
    return lines.first_of_each(batches, forms) if request.distinct else batches
