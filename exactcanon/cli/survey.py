"""The commands for surveys."""

from pathlib import Path

import click
from click import option

import exactcanon as ec
from exactcanon.cli.model import takes_model
from exactcanon.cli.program import program
from exactcanon.cli.reading import reads_designs
from exactcanon.cli.writing import Output, writes_report_and_plot
from exactcanon.errors import InputError, quoted, warn
from exactcanon.information.model import Model
from exactcanon.reading.options import Options


@program.command()
@click.argument("files", nargs=-1, metavar="FILE...")
@option("--out", required=True, metavar="RESULTS", help="JSON Lines; an unfinished run resumes.")
@option(
    "--cyclic",
    "families",
    type=(int, int, int),
    multiple=True,
    metavar="V K M",
    help="All cyclic designs with M initial blocks of size K.",
)
@option("--mv", is_flag=True, help="Also compute the MV-efficiency.")
@option("--variances", is_flag=True, help="Also rank by phi_0, phi_1 and e_1 of the variances.")
@option("--distinct", is_flag=True, help="Keep one design from each isomorphism class.")
@option("--isomorphism", is_flag=True, help="Say how alike the designs with one spectrum are.")
@option("--unexplained", is_flag=True, help="List designs with a multiplicity that has no reason.")
@option(
    "--jobs", type=click.IntRange(1), metavar="N", help="Processes; by default one for each core."
)
@option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@writes_report_and_plot
@takes_model
@reads_designs
def survey(
    files: tuple[str, ...],
    out: str,
    families: tuple[tuple[int, int, int], ...],
    jobs: int | None,
    scheduler: str | None,
    output: Output,
    model: Model,
    reading: Options,
    **flags: bool,
) -> None:
    """Find optima, exact ties and shared spectra among many designs.

    Each FILE is anything that design reads, or a folder of such files.
    """
    from exactcanon.catalogue.inputs import Source
    from exactcanon.catalogue.request import Request
    from exactcanon.catalogue.survey import save

    if not files and not families:
        raise InputError("give files or --cyclic; for stored results use exactcanon summary")
    output.prepare(files, also=[out])
    inputs: list[Source] = [*files, *(ec.cyclic_designs(*size) for size in families)]
    stored = save(inputs, Path(out), Request(**flags, model=model), reading, jobs, scheduler)
    _summarize(stored, output)


@program.command()
@click.argument("results")
@writes_report_and_plot
def summary(results: str, output: Output) -> None:
    """Summarize the stored results of a survey."""
    output.prepare([results])
    _summarize(ec.load_survey(results), output)


def _summarize(stored: "ec.Survey", output: Output) -> None:
    from exactcanon.reports import surveys

    found = ec.summarize(stored)
    if found.errors:
        name, reason = found.errors[0]
        message = f"{len(found.errors)} could not be read, the first being {quoted(name)}: {reason}"
        if not found.designs:
            raise InputError(f"no design has a result; {message}")
        warn(f"of the designs, {message}")
    output.emit(surveys.summary(found))
    if output.plot:
        ec.plot(found, output.plot)
