"""The options that say how a file is read. Each bundle passes the argument `reading`."""

import click
from click import option

from exactcanon.cli.options import bundle, choice, group
from exactcanon.reading.options import FORMS, Options

_any_file = group(
    option("--encoding", metavar="NAME", help="Of a text file, such as cp1250."),
    option("--delimiter", metavar="CHAR", help="Between cells: a character, tab or space."),
    option("--decimal", type=choice("point", "comma"), help="The decimal mark."),
    option("--sheet", metavar="NAME", help="A sheet or table, by name or by number from 1."),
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
    option(
        "--form",
        type=choice(*FORMS),
        metavar="NAME",
        help=f"Of a file that reads two ways: {', '.join(FORMS)}.",
    ),
)
_designs = group(
    option("--block", multiple=True, metavar="COLUMN", help="A layout's blocks; repeat if nested."),
    option("--treatment", metavar="COLUMN", help="A layout's treatments."),
    option("--blocks-in", type=choice("rows", "columns"), help="How a list of blocks is set out."),
    option(
        "--bipartite",
        type=click.IntRange(2),
        metavar="V",
        help="Graphs are incidence graphs whose first V vertices are the treatments.",
    ),
)
_modulus = option("--cyclic", type=int, metavar="V", help="The blocks are initial blocks modulo V.")

reads_table = bundle("reading", Options, _any_file)
reads_designs = bundle("reading", Options, _designs, _any_file)
reads_designs_or_initial_blocks = bundle("reading", Options, _modulus, _designs, _any_file)
