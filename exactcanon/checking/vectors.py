"""Writing a suite of layouts with exact answers, for programs in any language."""

import hashlib
import json
import os
from collections.abc import Collection
from fractions import Fraction
from pathlib import Path

from exactcanon import examples
from exactcanon.checking import answers
from exactcanon.checking.suite import cases
from exactcanon.errors import InputError
from exactcanon.exact.rational import fraction_text, rational
from exactcanon.formats.documents.values import dumps
from exactcanon.output import write_whole
from exactcanon.progress import track

_README = """\
Test vectors from exactcanon. index.json lists the cases.

NAME.csv is a layout. NAME.json has its `formulae` (in R's syntax, terms in written order), its
`covariates` (every other column but a response is a factor), and the exact answer, as
`exactcanon anatomy` or `exactcanon anova` gives it in JSON. A rational is a string such as "15/17".
A spectrum lists irreducible polynomials, each with its `multiplicity` and its `roots` as the
nearest doubles: distinct roots are distinct values even where their doubles are the same.

A case with a `model` is also a design on the column trt, and `design` holds what
`exactcanon design` gives under that model.

answers.csv has every figure as its nearest double. Write any of your program's figures in the same
form, to a file of another name, and run `exactcanon grade DIRECTORY FILE`.
"""
_ANSWERS = "answers.csv"


def write_vectors(directory: str | os.PathLike[str], *, tolerance: object = "1.5e-8") -> list[str]:
    """Write the suite, the same on every run, and return the names of its cases.

    Args:
        tolerance: What the hard families are built to defeat, from 1e-30 to 1e-3. Each has one
            case just past it and one past a ten-thousandth of it. The default is that of R's dae.
    """
    bound, folder = rational(tolerance), Path(directory)
    if not Fraction(1, 10**30) <= bound <= Fraction(1, 1000):
        raise InputError(f"the tolerance is {tolerance}; it must be from 1e-30 to 1e-3")
    files, index = {"README.txt": _README}, []
    figures: list[tuple[str, ...]] = []
    for case in track(cases(bound), "cases"):
        document = case.question() | case.answer()
        files[f"{case.name}.csv"] = examples.to_csv(case.columns)
        files[f"{case.name}.json"] = dumps(document)
        index.append({"name": case.name} | case.question())
        figures += answers.rows(case.name, answers.key_of(document))
    files[_ANSWERS] = examples.to_csv(examples.table(" ".join(answers.COLUMNS), figures))
    about = {"tolerance": fraction_text(bound), "answers_sha256": _digest(files[_ANSWERS].encode())}
    files["index.json"] = dumps(about | {"cases": index})
    try:
        folder.mkdir(parents=True, exist_ok=True)
        ours = _written_before(folder)
        foreign = [name for name in files if (folder / name).exists() and name not in ours]
        # An interrupted run leaves files that no index lists, but they are what would be written.
        foreign = [x for x in foreign if (folder / x).read_bytes() != files[x].encode()]
    except OSError as error:
        raise InputError(f"cannot use the directory {folder}: {error.strerror}") from None
    if foreign:
        raise InputError(
            f"{folder / foreign[0]} exists and is not part of a suite; choose a new directory"
        )
    for name, text in files.items():
        write_whole(folder / name, text)
    return [str(entry["name"]) for entry in index]


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _written_before(folder: Path) -> Collection[str]:
    """Return the files of a suite that is already there, less answers that someone has changed."""
    try:
        if not (folder / "README.txt").read_bytes().startswith(_README[:28].encode()):
            return ()
        index = json.loads((folder / "index.json").read_bytes())
        names = [f"{case['name']}.{kind}" for case in index["cases"] for kind in ("csv", "json")]
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return ()
    listed = folder / _ANSWERS
    if listed.exists() and _digest(listed.read_bytes()) == index.get("answers_sha256"):
        names.append(_ANSWERS)
    return ["README.txt", "index.json", *names]
