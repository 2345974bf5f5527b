"""The command for the structure of block designs."""

import contextlib
import sys
from collections.abc import Iterator

import click
from click import option

import exactcanon as ec
from exactcanon import progress
from exactcanon.cli.program import program
from exactcanon.cli.reading import reads_designs_or_initial_blocks
from exactcanon.cli.writing import Output, writes_report
from exactcanon.errors import InputError, at, listing, quoted
from exactcanon.reading.options import Options


@program.command()
@click.argument("file")
@option("--id", "ids", multiple=True, metavar="ID", help="Take only this design from the file.")
@writes_report
@reads_designs_or_initial_blocks
def explain(file: str, ids: tuple[str, ...], output: Output, reading: Options) -> None:
    """Schemes, automorphisms, and why efficiency factors are repeated.

    FILE holds block designs, as for the command design.
    """
    from exactcanon.reports.symmetry import explanations

    output.prepare([file])
    designs = [d for d in ec.read_designs(file, **vars(reading)) if not ids or d.id in ids]
    if absent := set(ids) - {d.id for d in designs}:
        raise InputError(f"{file} has no design {listing(sorted(absent))}")
    found = []
    for design in progress.track(designs, "designs"):
        with at(f"design {quoted(design.id)}"), _without_matplotlib():
            found.append(ec.explain(design))
    output.emit(explanations(found))


@contextlib.contextmanager
def _without_matplotlib() -> Iterator[None]:
    """Keep igraph from importing matplotlib, which takes longer than most explanations.

    igraph then cannot draw with it, so only a command may do this, and never the library.
    """
    if "matplotlib" in sys.modules:
        yield
        return
    sys.modules["matplotlib"] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules["matplotlib"]
