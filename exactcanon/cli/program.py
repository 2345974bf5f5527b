"""The group that every command joins. Commands import their work late, so --help is quick."""

import click

import exactcanon as ec


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(ec.__version__, message="exactcanon %(version)s")
def program() -> None:
    """Analyse experimental designs in exact arithmetic.

    A file may be - for standard input. The exit status is 0 when done, 1 if a checked claim is
    wrong, and 2 for bad input.

    \b
    Try: exactcanon example pbibd2 | exactcanon anatomy - "~ Block/Unit" "~ trt"
    """
