"""The command for skeleton ANOVA tables."""

import click
from click import option

import exactcanon as ec
from exactcanon.cli import options
from exactcanon.cli.options import choice
from exactcanon.cli.program import program
from exactcanon.cli.reading import reads_table
from exactcanon.cli.writing import Output, writes_report_and_plot
from exactcanon.reading.options import Options


@program.command()
@click.argument("layout")
@click.argument("formulae", nargs=-1, required=True, metavar="FORMULA...")
@options.covariates
@options.by_degree
@option("--grand-mean", is_flag=True, help="Make the mean a source.")
@option(
    "--orthogonalize",
    type=choice("hybrid", "differencing", "eigenmethods"),
    default="hybrid",
    help="The method; hybrid by default.",
)
@option(
    "--labels",
    type=choice("sources", "terms"),
    default="sources",
    help="Plot[Block], or Block:Plot.",
)
@option("--all-criteria", is_flag=True, help="Show all seven criteria, not only A, E and order.")
@option("--contrasts", is_flag=True, help="Show the treatment contrasts that have each factor.")
@option(
    "--random", multiple=True, metavar="TERM", help="TERM is random: give expected mean squares."
)
@option("--hasse", metavar="FILE", help="Also draw Hasse diagrams, as PNG, PDF or SVG.")
@writes_report_and_plot
@reads_table
def anatomy(
    layout: str,
    formulae: tuple[str, ...],
    covariates: tuple[str, ...],
    by_degree: bool,
    grand_mean: bool,
    orthogonalize: str,
    labels: str,
    all_criteria: bool,
    contrasts: bool,
    random: tuple[str, ...],
    hasse: str | None,
    output: Output,
    reading: Options,
) -> None:
    """The skeleton ANOVA table, with efficiency factors.

    Give one formula for each tier, units first, as in "~ Block/Plot" "~ variety".
    """
    from exactcanon.reading.tables import read_table
    from exactcanon.reports import anatomy as reports
    from exactcanon.reports.plots.canvas import check_ready, save
    from exactcanon.reports.plots.hasse import hasse_diagrams

    output.prepare([layout], also=[hasse])
    if hasse:
        check_ready(hasse)
    result = ec.anatomy(
        formulae,
        read_table(layout, reading),
        covariates=covariates,
        by_degree=by_degree,
        grand_mean=grand_mean,
        orthogonalize=orthogonalize,
        labels=labels,
        random=random,
    )
    if hasse:
        save(hasse_diagrams(result.structures), hasse)
    output.emit(reports.anatomy(result, all_criteria, contrasts))
    if output.plot:
        ec.plot(result, output.plot)
