"""The command for the efficiency of designs."""

import click
from click import option

import exactcanon as ec
from exactcanon.cli.options import choice
from exactcanon.cli.program import program
from exactcanon.cli.reading import reads_designs_or_initial_blocks
from exactcanon.cli.writing import Output, writes_report_and_plot
from exactcanon.errors import InputError, listing
from exactcanon.reading.options import Options


@program.command()
@click.argument("file")
@option("--only", type=choice("efficiency"), help="Leave out the variances, which cost more.")
@option("--id", "ids", multiple=True, metavar="ID", help="Take only this design from the file.")
@option("--extrep", metavar="FILE", help="Also write ext-rep XML with statistical properties.")
@writes_report_and_plot
@reads_designs_or_initial_blocks
def design(
    file: str,
    only: str | None,
    ids: tuple[str, ...],
    extrep: str | None,
    output: Output,
    reading: Options,
) -> None:
    """Efficiency factors, variances and criteria of block designs.

    FILE holds a list of blocks, JSON, a layout, a table of designs or ext-rep XML.
    """
    from exactcanon.reports.blocks import designs

    output.prepare([file], also=[extrep])
    found = [d for d in ec.read_designs(file, **vars(reading)) if not ids or d.id in ids]
    if absent := set(ids) - {d.id for d in found}:
        raise InputError(f"{file} has no design {listing(sorted(absent))}")
    if output.plot and len(found) > 1:
        raise InputError("a plot shows one design; choose it with --id")
    if extrep:
        ec.write_extrep(found, extrep, digits=output.digits or 15)
    output.emit(designs(found, full=not only))
    if output.plot:
        ec.plot(found[0], output.plot)
