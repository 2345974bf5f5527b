"""What a Unix shell does to the names of files, for Windows, whose shells leave it to the program.

click would do it to every argument, and so take the `~` of a formula for a home folder.
"""

import glob
import os

import click

_NOT_FILES = ("formula", "formulae", "name")


def expand_in_files(program: click.Group) -> None:
    """Make each command expand `~`, variables and wildcards in the arguments that name files."""
    for command in program.commands.values():
        for parameter in filter(_names_files, command.params):
            parameter.callback = _expand


def _names_files(parameter: click.Parameter) -> bool:
    if isinstance(parameter, click.Argument):
        return parameter.name not in _NOT_FILES
    return parameter.metavar in ("FILE", "RESULTS")


def _matches(pattern: str) -> list[str]:
    path = os.path.expandvars(os.path.expanduser(pattern))
    return [path] if os.path.exists(path) else sorted(glob.glob(path, recursive=True)) or [path]


def _expand(
    _context: click.Context, _parameter: click.Parameter, value: str | tuple[str, ...] | None
) -> str | tuple[str, ...] | None:
    if not isinstance(value, str):
        return value and tuple(path for pattern in value for path in _matches(pattern))
    first, *others = _matches(value)
    if others:
        raise click.BadParameter(f"{value} matches {len(others) + 1} files; name one")
    return first
