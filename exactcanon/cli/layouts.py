"""Commands that print a layout."""

import click

from exactcanon.cli.program import program
from exactcanon.cli.writing import write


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
