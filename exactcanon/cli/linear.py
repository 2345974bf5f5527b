"""The commands for sums of squares and estimable functions."""

import click
from click import option

import exactcanon as ec
from exactcanon.cli import options
from exactcanon.cli.program import program
from exactcanon.cli.reading import reads_table
from exactcanon.cli.writing import Output, writes_report
from exactcanon.errors import InputError, at
from exactcanon.reading.options import Options

_types = option(
    "--type",
    "types",
    type=click.IntRange(1, 4),
    multiple=True,
    metavar="1|2|3|4",
    help="Repeat for several; 3 by default.",
)


@program.command()
@click.argument("data")
@click.argument("formula")
@_types
@options.covariates
@options.by_degree
@option("--strata", metavar="FORMULA", help='Test within the strata of, say, "~ Block/Plot".')
@option(
    "--hypothesis", metavar="FILE", help="Test L: a row for each function, headed by parameters."
)
@writes_report
@reads_table
def anova(
    data: str,
    formula: str,
    types: tuple[int, ...],
    covariates: tuple[str, ...],
    by_degree: bool,
    strata: str | None,
    hypothesis: str | None,
    output: Output,
    reading: Options,
) -> None:
    """Sums of squares of Types I to IV, or in strata, as for "y ~ A*B"."""
    from exactcanon.reading.tables import read_table
    from exactcanon.reports import linear

    output.prepare([data, hypothesis])
    table, kinds = read_table(data, reading), types or None
    if strata is not None:
        if hypothesis:
            raise InputError("--hypothesis cannot be used with --strata")
        stratified = ec.anova(
            formula, table, type=kinds, strata=strata, covariates=covariates, by_degree=by_degree
        )
        output.emit(linear.strata(stratified))
        return
    result = ec.anova(formula, table, type=kinds, covariates=covariates, by_degree=by_degree)
    tested = None
    if hypothesis:
        rows = ec.read_layout(hypothesis).fillna("0")
        with at(hypothesis):
            tested = result.test(rows)
    output.emit(linear.anova(result, tested))


@program.command()
@click.argument("data")
@click.argument("formula")
@_types
@options.covariates
@options.by_degree
@writes_report
@reads_table
def estimable(
    data: str,
    formula: str,
    types: tuple[int, ...],
    covariates: tuple[str, ...],
    by_degree: bool,
    output: Output,
    reading: Options,
) -> None:
    """Estimable functions of Types I to IV, in SAS's notation."""
    from exactcanon.reading.tables import read_table
    from exactcanon.reports import linear

    output.prepare([data])
    table = read_table(data, reading)
    result = ec.estimable(
        formula, table, type=types or 3, covariates=covariates, by_degree=by_degree
    )
    output.emit(linear.estimable(result))
