"""Where a report goes, and writing it there. Each bundle passes the argument `output`."""

from __future__ import annotations

import functools
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import click
from click import option
from click.core import ParameterSource

from exactcanon import progress
from exactcanon.cli.options import bundle, choice, group
from exactcanon.errors import held_notes, printable, warn

if TYPE_CHECKING:
    from exactcanon.reports.table import Report

_FORMATS = {
    ".json": "json",
    ".csv": "csv",
    ".md": "markdown",
    ".markdown": "markdown",
    ".tex": "latex",
    ".latex": "latex",
    ".htm": "html",
    ".html": "html",
}


@dataclass
class Output:
    """A command calls `prepare` before its work and `emit` after it."""

    format: str = "text"
    digits: int | None = None
    exact: bool = False
    path: str | None = None
    plot: str | None = None

    def prepare(self, inputs: Sequence[str | None], also: Sequence[str | None] = ()) -> None:
        """Refuse at once an output that could not be written, or that would replace an input.

        Inputs that are not listed, such as files named in a table, are checked as they are opened.
        Then start to gather notes, and to show progress on a terminal.

        Args:
            also: Other files that the command will write.
        """
        from exactcanon.output import check_input, planning

        context = click.get_current_context()
        report = None if self.path == "-" else self.path
        context.with_resource(planning([path for path in (report, self.plot, *also) if path]))
        for path in inputs:
            if path and path != "-":
                check_input(path)
        self._warn_of_format(context)
        if self.plot:
            from exactcanon.reports.plots import check_ready

            check_ready(self.plot)
        self._notes = context.with_resource(held_notes())
        if sys.stderr.isatty() and not ("-" in inputs and sys.stdin.isatty()):
            progress.start()

    def _warn_of_format(self, context: click.Context) -> None:
        implied = _FORMATS.get(os.path.splitext(self.path or "")[1].lower())
        if implied and context.get_parameter_source("format") is ParameterSource.DEFAULT:
            warn(f"{self.path} will hold plain text; for {implied}, give --format {implied}")

    def emit(self, report: Report) -> None:
        from exactcanon.output import write_whole
        from exactcanon.reports.api import spell

        notes = list(dict.fromkeys([*report.notes, *self._notes]))
        main = functools.cache(report.main_table)  # CSV needs it twice
        text = spell(replace(report, main=main, notes=notes), self.format, self.digits, self.exact)
        if self.path is None or self.path == "-":
            write(text)
        else:
            write_whole(self.path, text)
        if self.format == "csv":
            for note in (*main().notes, *notes):
                tell("note", note)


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


_report = group(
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
    option(
        "--output", "-o", "path", metavar="FILE", help="Write the report here, whole or not at all."
    ),
)
_plot = option("--plot", metavar="FILE", help="Also draw a plot, as PNG, PDF or SVG.")

writes_report = bundle("output", Output, _report)
writes_report_and_plot = bundle("output", Output, _plot, _report)
