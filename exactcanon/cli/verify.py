"""The command that checks printed figures."""

import click
from click import option

import exactcanon as ec
from exactcanon.cli import options
from exactcanon.cli.model import takes_model
from exactcanon.cli.program import program
from exactcanon.cli.reading import reads_designs_or_initial_blocks
from exactcanon.cli.writing import Output, writes_report
from exactcanon.errors import InputError, quoted
from exactcanon.information.model import Model
from exactcanon.reading.options import Options


@program.command()
@click.argument("table")
@option(
    "--map",
    "maps",
    multiple=True,
    metavar="THEIRS=OURS",
    help="Read a heading as ours, E=A, or a source as the layout's.",
)
@option("--allow-truncation", is_flag=True, help="Accept figures cut off instead of rounded.")
@option("--layout", metavar="FILE", help="TABLE is an ANOVA table or a report on this.")
@option(
    "--formula", "formulae", multiple=True, metavar="FORMULA", help="Its model, or each tier's."
)
@option("--type", metavar="1|2|3|4", help="Of its sums of squares; or I, II, III, IV.")
@option("--strata", metavar="FORMULA", help="Of its sums of squares.")
@option("--random", multiple=True, metavar="TERM", help="For its expected mean squares and tests.")
@takes_model
@options.by_degree
@writes_report
@reads_designs_or_initial_blocks
def verify(
    table: str,
    maps: tuple[str, ...],
    allow_truncation: bool,
    layout: str | None,
    formulae: tuple[str, ...],
    type: str | None,
    strata: str | None,
    random: tuple[str, ...],
    model: Model,
    by_degree: bool,
    output: Output,
    reading: Options,
) -> int:
    """Check printed figures at the precision printed.

    TABLE has a design a row (blocks, initial_blocks, alpha_array, plan, file, or only parameters)
    with figures such as A, D, E, MV, efficiency_factors, v, b, r, k and lambda. Or it is ext-rep
    XML. With --layout it is a printout: an ANOVA table for --formula, or else a report of design,
    whose options then apply to the layout.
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
        random=random,
        by_degree=by_degree,
        **vars(model),
        **vars(reading),
    )
    output.emit(verification(result))
    if any(row.verdict == "disagrees" for row in result.rows):
        return 1
    return 0 if all(row.readable for row in result.rows) else 2
