"""Groups of options, and gathering a group's values into one typed argument."""

import dataclasses
import functools
from collections.abc import Callable
from typing import TYPE_CHECKING

import click
from click import option

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Command = Callable[..., int | None]
Decorator = Callable[[Command], Command]


def group(*options: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for add in reversed(options):
            command = add(command)
        return command

    return decorate


def bundle(argument: str, kind: "type[DataclassInstance]", *options: Decorator) -> Decorator:
    """Add options that are named after fields of `kind`, and pass the command one `kind`.

    A field whose option was not given keeps its default.
    """
    names = {field.name for field in dataclasses.fields(kind)}

    def gather(command: Command) -> Command:
        @functools.wraps(command)
        def call(**given: object) -> int | None:
            ours = {name: given.pop(name) for name in names & given.keys()}
            chosen = {name: value for name, value in ours.items() if value not in (None, ())}
            return command(**given, **{argument: kind(**chosen)})

        return call

    return group(*options, gather)


def choice(*names: str) -> click.Choice[str]:
    return click.Choice(names, case_sensitive=False)


covariates = option(
    "--covariate", "covariates", multiple=True, metavar="X", help="X is a number, not a factor."
)
by_degree = option("--by-degree", is_flag=True, help="Main effects first, not the written order.")
