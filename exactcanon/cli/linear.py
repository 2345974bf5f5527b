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
    type=options.choice("1", "2", "3", "4", "I", "II", "III", "IV"),
    multiple=True,
    metavar="1|2|3|4",
    help="Or I to IV. Repeat for several; 3 by default, and 1 in strata.",
)


@program.command()
@click.argument("data")
@click.argument("formula")
@_types
@options.covariates
@options.by_degree
@option("--strata", metavar="FORMULA", help='Test within the strata of, say, "~ Block/Plot".')
@option("--means", multiple=True, metavar="TERM", help="Give TERM's least-squares means.")
@option(
    "--random", multiple=True, metavar="TERM", help="TERM is random: give expected mean squares."
)
@option(
    "--efficiencies/--no-efficiencies",
    default=None,
    help="In strata, give the efficiency factors, which can take long. By default JSON and CSV "
    "always have them, and other formats when they are quick.",
)
@option(
    "--hypothesis", metavar="FILE", help="Test L: a row for each function, headed by parameters."
)
@writes_report
@reads_table
def anova(
    data: str,
    formula: str,
    types: tuple[str, ...],
    covariates: tuple[str, ...],
    by_degree: bool,
    strata: str | None,
    means: tuple[str, ...],
    random: tuple[str, ...],
    efficiencies: bool | None,
    hypothesis: str | None,
    output: Output,
    reading: Options,
) -> None:
    """Sums of squares of Types I to IV, or in strata, as for "y ~ A*B"."""
    from exactcanon.reading.tables import read_table
    from exactcanon.reports import linear

    output.prepare([data, hypothesis])
    result = ec.anova(
        formula,
        read_table(data, reading),
        type=types or None,
        covariates=covariates,
        by_degree=by_degree,
        strata=strata,
        means=means,
        random=random,
    )
    if isinstance(result, ec.StratifiedAnova):
        if hypothesis:
            raise InputError("--hypothesis cannot be used with --strata or Error()")
        output.emit(linear.strata(result, efficiencies))
        return
    tested = None
    if hypothesis:
        rows = ec.read_layout(hypothesis, form="plain").fillna("0")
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
    types: tuple[str, ...],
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
