"""The commands for authors of floating-point programs."""

import click
from click import option

import exactcanon as ec
from exactcanon.cli.program import program
from exactcanon.cli.writing import Output, write, writes_report


@program.command()
@click.argument("directory")
@option("--tolerance", default="1.5e-8", metavar="T", help="To be defeated; 1.5e-8 by default.")
def vectors(directory: str, tolerance: str) -> None:
    """Write CSV layouts with exact answers, to test other programs."""
    Output().prepare([])
    write("".join(f"{name}\n" for name in ec.write_vectors(directory, tolerance=tolerance)))


@program.command()
@click.argument("suite")
@click.argument("answers")
@option(
    "--require",
    type=click.IntRange(0, 17),
    default=6,
    metavar="N",
    help="Correct digits; 6 by default.",
)
@writes_report
def grade(suite: str, answers: str, require: int, output: Output) -> int:
    """Judge a program's figures for a suite that vectors wrote.

    ANSWERS has any of the figures of the suite's answers.csv, in the same form. The exit status is
    1 if there is a fault.
    """
    from exactcanon.checking import grading
    from exactcanon.reports.comparisons import grades

    output.prepare([answers])
    result = grading.grade(suite, answers, digits=require)
    output.emit(grades(result))
    return 0 if result else 1
