"""The command that checks printed figures."""

import click
from click import option

import exactcanon as ec
from exactcanon.cli import options
from exactcanon.cli.program import program
from exactcanon.cli.reading import reads_table
from exactcanon.cli.writing import Output, writes_report
from exactcanon.errors import InputError, quoted
from exactcanon.reading.options import Options


@program.command()
@click.argument("table")
@option("--map", "maps", multiple=True, metavar="THEIRS=OURS", help="Read a heading as ours: E=A.")
@option("--allow-truncation", is_flag=True, help="Accept figures cut off instead of rounded.")
@option("--layout", metavar="FILE", help="TABLE is an ANOVA table for this layout.")
@option(
    "--formula", "formulae", multiple=True, metavar="FORMULA", help="Its model, or each tier's."
)
@option("--type", type=click.IntRange(1, 4), metavar="1|2|3|4", help="Of its sums of squares.")
@option("--strata", metavar="FORMULA", help="Of its sums of squares.")
@options.covariates
@options.by_degree
@writes_report
@reads_table
def verify(
    table: str,
    maps: tuple[str, ...],
    allow_truncation: bool,
    layout: str | None,
    formulae: tuple[str, ...],
    type: int | None,
    strata: str | None,
    covariates: tuple[str, ...],
    by_degree: bool,
    output: Output,
    reading: Options,
) -> int:
    """Check printed figures at the precision printed.

    TABLE has a design a row (blocks, v and initial_blocks, s and alpha_array, or file) with any of
    A, D, E, MV, efficiency_factors, v, b, r, k and lambda. Or it is ext-rep XML, or an ANOVA table.
    """
    from exactcanon.reports.verdicts import verification

    output.prepare([table, layout])
    if bad := [text for text in maps if "=" not in text]:
        raise InputError(f"--map {quoted(bad[0])} is not of the form THEIRS=OURS")
    result = ec.verify(
        table,
        headings={theirs.strip(): ours for theirs, _, ours in (x.rpartition("=") for x in maps)},
        allow_truncation=allow_truncation,
        layout=layout,
        formulae=formulae,
        type=type,
        strata=strata,
        covariates=covariates,
        by_degree=by_degree,
        **vars(reading),
    )
    output.emit(verification(result))
    if any(row.verdict == "disagrees" for row in result.rows):
        return 1
    return 0 if all(row.readable for row in result.rows) else 2
