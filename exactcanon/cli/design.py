"""The command for the efficiency of designs."""

import os

import click
from click import option

import exactcanon as ec
from exactcanon.cli.model import takes_model
from exactcanon.cli.options import choice
from exactcanon.cli.program import program
from exactcanon.cli.reading import reads_designs_or_initial_blocks
from exactcanon.cli.writing import Output, writes_report_and_plot
from exactcanon.errors import InputError, listing
from exactcanon.information.model import Model
from exactcanon.reading.options import Options


@program.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@option("--only", type=choice("efficiency"), help="Leave out the variances, which cost more.")
@option("--id", "ids", multiple=True, metavar="ID", help="Take only this design from the file.")
@option("--extrep", metavar="FILE", help="Also write ext-rep XML with statistical properties.")
@writes_report_and_plot
@takes_model
@reads_designs_or_initial_blocks
def design(
    files: tuple[str, ...],
    only: str | None,
    ids: tuple[str, ...],
    extrep: str | None,
    output: Output,
    model: Model,
    reading: Options,
) -> None:
    """Efficiency factors, variances and criteria of designs.

    FILE holds a list of blocks, a field plan, JSON, a layout, a table of designs or ext-rep XML.

    With a symbol for a ratio, as in --ratio Block=g, the report gives A as a function of it and
    where the designs change order, and --plot draws those functions.
    """
    from exactcanon.reading.models import read_under
    from exactcanon.reports.blocks import designs

    output.prepare(files, also=[extrep])
    found = []
    for file in files:
        held = list(read_under(file, reading, model))
        if len(files) > 1:
            for one in held:  # two files may have one name, or designs with one id
                one._id = file if one.id == os.path.basename(file) else f"{file}:{one.id}"
        found += [one for one in held if not ids or one.id in ids]
    if absent := set(ids) - {one.id for one in found}:
        raise InputError(f"{', '.join(files)} has no design {listing(sorted(absent))}")
    if output.plot and len(found) > 1 and not model.symbol:
        raise InputError("a plot shows one design; choose it with --id")
    if extrep:
        blocked = [one for one in found if isinstance(one, ec.BlockDesign)]
        if len(blocked) < len(found):
            raise InputError("ext-rep holds only designs that eliminate one fixed factor of blocks")
        ec.write_extrep(blocked, extrep, digits=output.digits or 15)
    output.emit(designs(found, full=not only))
    if output.plot:
        ec.plot(found if model.symbol else found[0], output.plot)
