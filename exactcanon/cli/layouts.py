"""Commands that print a layout or a design as it stands."""

from typing import TYPE_CHECKING

import click

from exactcanon.cli.program import program
from exactcanon.cli.reading import reads_designs_or_initial_blocks
from exactcanon.cli.writing import Output, write, writes_report_and_plot
from exactcanon.errors import InputError
from exactcanon.reading.options import Options

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from exactcanon.reading.shown import Shown


@program.command()
@click.argument("file")
@writes_report_and_plot
@reads_designs_or_initial_blocks
def show(file: str, output: Output, reading: Options) -> None:
    """What was read from a file, how, and what looks like a slip.

    The output can itself be read as the same design or table.
    """
    from exactcanon.reading.shown import read_shown
    from exactcanon.reports.shown import report

    output.prepare([file])
    shown = read_shown(file, reading)
    figure = _drawn(shown) if output.plot else None
    output.emit(report(shown, commented=output.format == "text"))
    if figure and output.plot:
        from exactcanon.reports.plots import canvas

        canvas.save(figure, output.plot)


def _drawn(shown: "Shown") -> "Figure":
    from exactcanon.reading import names
    from exactcanon.reading.forms.fieldbooks import treatment_columns
    from exactcanon.reports.plots import plan

    if (layout := shown.layout) is not None:
        rows = [name for name in layout.names if names.names(names.ROW, name)]
        columns = [name for name in layout.names if names.names(names.COLUMN, name)]
        treatments = [shown.treatment] if shown.treatment else treatment_columns(layout)
        if rows and columns and treatments:
            return plan.of_grid(shown.name, layout, rows[0], columns[0], treatments[0])
    if len(shown.designs) != 1:
        raise InputError(
            "a plot shows one block design, or a layout with rows, columns and treatments"
        )
    return plan.of_blocks(shown.designs[0])


@program.command()
@click.argument("name", required=False)
def example(name: str | None) -> None:
    """List the built-in layouts, or print one as CSV."""
    from exactcanon import examples

    if name is not None:
        write(examples.to_csv(examples.columns_of(name)))
        return
    for key, found in examples.EXAMPLES.items():
        command = "anatomy" if found.formulae[0].startswith("~") else "anova"
        arguments = [f'"{x}"' for x in found.formulae] + [
            f"--covariate {x}" for x in found.covariates
        ]
        write(f"{key:15}{found.description}\n{'':15}exactcanon {command} - {' '.join(arguments)}\n")
