"""The command line: arguments in, a report out, and an exit status."""

from exactcanon.cli.process import main

__all__ = ["main"]
