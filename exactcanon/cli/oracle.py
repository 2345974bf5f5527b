"""The commands for authors of floating-point programs."""

import click
from click import option

import exactcanon as ec
from exactcanon.cli.program import program
from exactcanon.cli.writing import Output, write


@program.command()
@click.argument("directory")
@option("--tolerance", default="1.5e-8", metavar="T", help="To be defeated; 1.5e-8 by default.")
def vectors(directory: str, tolerance: str) -> None:
    """Write CSV layouts with exact answers in JSON, to test other programs."""
    Output().prepare([])
    write("".join(f"{name}\n" for name in ec.write_vectors(directory, tolerance=tolerance)))
