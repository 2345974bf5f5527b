"""The commands for surveys."""

import click
from click import option

import exactcanon as ec
from exactcanon.cli.program import program
from exactcanon.cli.reading import reads_designs
from exactcanon.cli.writing import Output, writes_report_and_plot
from exactcanon.errors import InputError, quoted, warn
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
@option(
    "--jobs", type=click.IntRange(1), metavar="N", help="Processes; by default one for each core."
)
@option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@writes_report_and_plot
@reads_designs
def survey(
    files: tuple[str, ...],
    out: str,
    families: tuple[tuple[int, int, int], ...],
    mv: bool,
    jobs: int | None,
    scheduler: str | None,
    output: Output,
    reading: Options,
) -> None:
    """Find optima, exact ties and shared spectra among many designs.

    Each FILE is anything that design reads, or a folder of such files.
    """
    if not files and not families:
        raise InputError("give files or --cyclic; for stored results use exactcanon summary")
    output.prepare([*files, out])
    inputs = [*files, *(ec.cyclic_designs(*size) for size in families)]
    stored = ec.save_survey(inputs, out, mv=mv, jobs=jobs, scheduler=scheduler, **vars(reading))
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
