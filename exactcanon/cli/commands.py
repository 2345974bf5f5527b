"""The commands. Each imports what it needs when it runs, so that --help is quick."""

from typing import Any

import click

import exactcanon as ec
from exactcanon.cli import options
from exactcanon.cli.options import choice, emit, file_options, option, prepare
from exactcanon.errors import InputError, at, listing, quoted, warn


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(ec.__version__, message="exactcanon %(version)s")
def program() -> None:
    """Analyse experimental designs in exact arithmetic.

    A file may be - for standard input. The exit status is 0 when done, 1 if a checked claim is
    wrong, and 2 for bad input.

    \b
    Try: exactcanon example pbibd2 | exactcanon anatomy - "~ Block/Unit" "~ trt"
    """


def _table(file: str, given: dict[str, Any]) -> Any:
    from exactcanon.files.source import Options
    from exactcanon.files.tables import read_table

    prepare(given, [file, given.get("hypothesis")])
    return read_table(file, Options(**file_options(given)))


def _model(given: dict[str, Any]) -> dict[str, Any]:
    return {"covariates": given["covariates"], "by_degree": given["by_degree"]}


@program.command()
@click.argument("name", required=False)
def example(name: str | None) -> None:
    """List the built-in layouts, or print one as CSV."""
    from exactcanon.files import examples

    if name is not None:
        options.write(examples.to_csv(examples.columns_of(name)))
        return
    for key, found in examples.EXAMPLES.items():
        command = "anatomy" if found.formulae[0].startswith("~") else "anova"
        arguments = [f'"{x}"' for x in found.formulae] + [
            f"--covariate {x}" for x in found.covariates
        ]
        options.write(
            f"{key:15}{found.description}\n{'':15}exactcanon {command} - {' '.join(arguments)}\n"
        )


@program.command()
@click.argument("layout")
@click.argument("formulae", nargs=-1, required=True, metavar="FORMULA...")
@options.modelling
@option("--grand-mean", is_flag=True, help="Make the mean a source.")
@option(
    "--orthogonalize",
    type=choice("hybrid", "differencing", "eigenmethods"),
    default="hybrid",
    help="The method; hybrid by default.",
)
@option(
    "--labels",
    type=choice("sources", "terms"),
    default="sources",
    help="Plot[Block], or Block:Plot.",
)
@option("--all-criteria", is_flag=True, help="Show all seven criteria, not only A, E and order.")
@option("--contrasts", is_flag=True, help="Show the treatment contrasts that have each factor.")
@options.plotting
@options.writing
@options.reading
def anatomy(layout: str, formulae: tuple[str, ...], **given: Any) -> None:
    """The skeleton ANOVA table, with efficiency factors.

    Give one formula for each tier, units first, as in "~ Block/Plot" "~ variety".
    """
    from exactcanon.reports import anatomy as reports

    chosen = {key: given[key] for key in ("grand_mean", "orthogonalize", "labels")}
    result = ec.anatomy(formulae, _table(layout, given), **_model(given), **chosen)
    emit(reports.anatomy(result, given["all_criteria"], given["contrasts"]), given, result)


@program.command()
@click.argument("file")
@option("--only", type=choice("efficiency"), help="Leave out the variances, which cost more.")
@option("--id", "ids", multiple=True, metavar="ID", help="Take only this design from the file.")
@option("--cyclic", type=int, metavar="V", help="The blocks are initial blocks modulo V.")
@option("--extrep", metavar="FILE", help="Also write ext-rep XML with statistical properties.")
@options.plotting
@options.writing
@options.reading_designs
def design(file: str, ids: tuple[str, ...], cyclic: int | None, **given: Any) -> None:
    """Efficiency factors, variances and criteria of block designs.

    FILE holds a list of blocks, JSON, a layout, a table of designs or ext-rep XML.
    """
    from exactcanon.reports.blocks import designs

    prepare(given, [file])
    if cyclic is not None:  # initial blocks need not repeat a label, so look for no other reading
        given["skip"] = given["skip"] or 0
    found = [d for d in ec.read_designs(file, **file_options(given)) if not ids or d.id in ids]
    if absent := set(ids) - {d.id for d in found}:
        raise InputError(f"{file} has no design {listing(sorted(absent))}")
    if cyclic is not None:
        initial: list[Any] = [d.blocks for d in found]
        found = [
            ec.BlockDesign(ec.cyclic_design(cyclic, x).blocks, id=d.id)
            for x, d in zip(initial, found)
        ]
    if given["plot"] and len(found) > 1:
        raise InputError("a plot shows one design; choose it with --id")
    if given["extrep"]:
        ec.write_extrep(found, given["extrep"], digits=given["digits"] or 15)
    emit(designs(found, full=not given["only"]), given, found[0])


@program.command()
@click.argument("data")
@click.argument("formula")
@options.types
@options.modelling
@option("--strata", metavar="FORMULA", help='Test within the strata of, say, "~ Block/Plot".')
@option(
    "--hypothesis", metavar="FILE", help="Test L: a row for each function, headed by parameters."
)
@options.writing
@options.reading
def anova(
    data: str, formula: str, types: tuple[int, ...], strata: str | None, **given: Any
) -> None:
    """Sums of squares of Types I to IV, or in strata, as for "y ~ A*B"."""
    from exactcanon.reports import linear

    table = _table(data, given)
    if strata is not None:
        if given["hypothesis"]:
            raise InputError("--hypothesis cannot be used with --strata")
        emit(ec.anova(formula, table, type=types or None, strata=strata, **_model(given)), given)
        return
    result, tested = ec.anova(formula, table, type=types or None, **_model(given)), None
    if given["hypothesis"]:
        rows = ec.read_layout(given["hypothesis"]).fillna("0")
        with at(given["hypothesis"]):
            tested = result.test(rows)
    emit(linear.anova(result, tested), given)


@program.command()
@click.argument("data")
@click.argument("formula")
@options.types
@options.modelling
@options.writing
@options.reading
def estimable(data: str, formula: str, types: tuple[int, ...], **given: Any) -> None:
    """Estimable functions of Types I to IV, in SAS's notation."""
    emit(ec.estimable(formula, _table(data, given), type=types or 3, **_model(given)), given)


@program.command()
@click.argument("table")
@option("--map", "maps", multiple=True, metavar="THEIRS=OURS", help="Read a heading as ours: E=A.")
@option("--allow-truncation", is_flag=True, help="Accept figures cut off instead of rounded.")
@option("--layout", metavar="FILE", help="TABLE is an ANOVA table for this layout.")
@option(
    "--formula", "formulae", multiple=True, metavar="FORMULA", help="Its model, or each tier's."
)
@option("--type", type=click.IntRange(1, 4), metavar="1|2|3|4", help="Of its sums of squares.")
@option("--strata", metavar="FORMULA", help="Of its sums of squares.")
@options.modelling
@options.writing
@options.reading
def verify(table: str, maps: tuple[str, ...], **given: Any) -> int:
    """Check printed figures at the precision printed.

    TABLE has a design a row (blocks, v and initial_blocks, s and alpha_array, or file) with any of
    A, D, E, MV, efficiency_factors, v, b, r, k and lambda. Or it is ext-rep XML, or an ANOVA table.
    """
    prepare(given, [table, given["layout"]])
    if bad := [text for text in maps if "=" not in text]:
        raise InputError(f"--map {quoted(bad[0])} is not of the form THEIRS=OURS")
    headings = {theirs.strip(): ours for theirs, _, ours in (x.rpartition("=") for x in maps)}
    chosen = {k: given[k] for k in ("allow_truncation", "layout", "formulae", "type", "strata")}
    result = ec.verify(table, headings=headings, **chosen, **_model(given), **file_options(given))
    emit(result, given)
    if any(row.verdict == "disagrees" for row in result.rows):
        return 1
    return 0 if all(row.readable for row in result.rows) else 2


@program.command()
@click.argument("directory")
@option("--tolerance", default="1.5e-8", metavar="T", help="To be defeated; 1.5e-8 by default.")
def vectors(directory: str, tolerance: str) -> None:
    """Write CSV layouts with exact answers in JSON, to test other programs."""
    prepare({}, [])
    options.write("".join(f"{name}\n" for name in ec.write_vectors(directory, tolerance=tolerance)))


@program.command()
@click.argument("files", nargs=-1, metavar="FILE...")
@option("--out", required=True, metavar="RESULTS", help="JSON Lines; an unfinished run resumes.")
@option(
    "--cyclic",
    type=(int, int, int),
    multiple=True,
    metavar="V K M",
    help="All cyclic designs with M initial blocks of size K.",
)
@option("--mv", is_flag=True, help="Also compute the MV-efficiency.")
@option(
    "--jobs", type=click.IntRange(1), metavar="N", help="Processes; by default one for each core."
)
@option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@options.plotting
@options.writing
@options.reading_designs
def survey(files: tuple[str, ...], out: str, cyclic: Any, **given: Any) -> None:
    """Find optima, exact ties and shared spectra among many designs.

    Each FILE is anything that design reads, or a folder of such files.
    """
    if not files and not cyclic:
        raise InputError("give files or --cyclic; for stored results use exactcanon summary")
    prepare(given, [*files, out])
    inputs = [*files, *(ec.cyclic_designs(*size) for size in cyclic)]
    chosen = {key: given[key] for key in ("mv", "jobs", "scheduler")}
    _summarize(ec.save_survey(inputs, out, **chosen, **file_options(given)), given)


@program.command()
@click.argument("results")
@options.plotting
@options.writing
def summary(results: str, **given: Any) -> None:
    """Summarize the stored results of a survey."""
    prepare(given, [results])
    _summarize(ec.load_survey(results), given)


def _summarize(stored: Any, given: dict[str, Any]) -> None:
    found = ec.summarize(stored)
    if found.errors:
        name, reason = found.errors[0]
        message = f"{len(found.errors)} could not be read, the first being {quoted(name)}: {reason}"
        if not found.designs:
            raise InputError(f"no design has a result; {message}")
        warn(f"of the designs, {message}")
    emit(found, given)
