"""The command line: arguments in, a report out, and an exit status.

Importing a module of commands adds them to the program.
"""

from exactcanon.cli import anatomy, design, explain, layouts, linear, oracle, survey, verify
from exactcanon.cli.process import main

__all__ = [
    "anatomy",
    "design",
    "explain",
    "layouts",
    "linear",
    "main",
    "oracle",
    "survey",
    "verify",
]
