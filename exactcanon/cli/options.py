"""Options that several commands share, and writing a report as they say."""

import functools
import os
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import click

from exactcanon import progress
from exactcanon.errors import InputError, printable

F = TypeVar("F", bound=Callable[..., Any])

_READING = ("encoding", "delimiter", "decimal", "sheet", "skip", "missing", "grid")
_DESIGNS = ("block", "treatment", "blocks_in")


def _group(*options: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def choice(*names: str) -> click.Choice[str]:
    return click.Choice(names, case_sensitive=False)


option = click.option
writing = _group(
    option(
        "--format",
        type=choice("text", "json", "csv", "markdown", "latex", "html"),
        default="text",
        help="Of the report; text by default.",
    ),
    option(
        "--digits", type=click.IntRange(1), metavar="N", help="Decimals to N significant digits."
    ),
    option("--exact", is_flag=True, help="Fractions however long, and every value of a spectrum."),
    option("--output", "-o", metavar="FILE", help="Write the report here, whole or not at all."),
)
reading = _group(
    option("--encoding", metavar="NAME", help="Of a text file, such as cp1250."),
    option("--delimiter", metavar="CHAR", help="Between cells: a character, tab or space."),
    option("--decimal", type=choice("point", "comma"), help="The decimal mark."),
    option("--sheet", metavar="NAME", help="Of a workbook, by name or by number from 1."),
    option("--skip", type=click.IntRange(0), metavar="N", help="Start after exactly N lines."),
    option(
        "--missing",
        multiple=True,
        metavar="TEXT",
        help="Marks a missing value, in place of NA and '.'.",
    ),
    option(
        "--grid", is_flag=True, help="The file is a field plan: read Row, Column and treatment."
    ),
)
reading_designs = _group(
    option("--block", multiple=True, metavar="COLUMN", help="A layout's blocks; repeat if nested."),
    option("--treatment", metavar="COLUMN", help="A layout's treatments."),
    option("--blocks-in", type=choice("rows", "columns"), help="How a list of blocks is set out."),
    reading,
)
modelling = _group(
    option(
        "--covariate", "covariates", multiple=True, metavar="X", help="X is a number, not a factor."
    ),
    option("--by-degree", is_flag=True, help="Main effects first, not the written order."),
)
types = option(
    "--type",
    "types",
    type=click.IntRange(1, 4),
    multiple=True,
    metavar="1|2|3|4",
    help="Repeat for several; 3 by default.",
)
plotting = option("--plot", metavar="FILE", help="Also draw a plot, as PNG, PDF or SVG.")


def file_options(given: dict[str, Any]) -> dict[str, Any]:
    """Return those options for reading that the user set."""
    return {k: given[k] for k in _READING + _DESIGNS if given.get(k) not in (None, ())}


def prepare(given: dict[str, Any], inputs: list[str | None]) -> None:
    """Refuse at once an output that could not be written, or that would replace an input.

    Then start showing progress, on a terminal.
    """
    sources = {os.path.realpath(path) for path in inputs if path and path != "-"}
    for path in filter(None, map(given.get, ("output", "plot", "extrep"))):
        if os.path.realpath(path) in sources:
            raise InputError(
                f"{path} is already an input or output of this command; choose another name"
            )
        if not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError(f"cannot write {path}: there is no such folder")
        sources.add(os.path.realpath(path))
    if given.get("plot"):
        from exactcanon.reports.plots import check_ready

        check_ready(given["plot"])
    if sys.stderr.isatty() and not ("-" in inputs and sys.stdin.isatty()):
        progress.start()


def tell(kind: str, message: object) -> None:
    progress.make_room()
    click.echo(f"{kind}: {printable(str(message))}", err=True)


def write(text: str) -> None:
    """Write UTF-8 to standard output, and carry on quietly if the reader has gone."""
    progress.stop()
    try:
        sys.stdout.buffer.write(text.encode("utf-8", "backslashreplace"))
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def emit(result: Any, given: dict[str, Any], plotted: Any = None) -> None:
    from exactcanon.files.output import write_whole
    from exactcanon.reports import api, plots

    report = api.report_on(result)
    report = replace(report, main=functools.cache(report.main_table))  # CSV needs it twice
    text = api.render(report, given["format"], given["digits"], given["exact"])
    if given["output"] in (None, "-"):
        write(text)
    else:
        write_whole(given["output"], text)
    if given["format"] == "csv":
        for note in report.main_table().notes:
            tell("note", note)
    if given.get("plot"):
        plots.plot(plotted or result, given["plot"])
