"""A file as it was read. Each format's table is one that the readers take back."""

import re
import textwrap
from collections.abc import Hashable, Sequence

from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import plural, quoted
from exactcanon.formats.documents.values import FORMAT, Document
from exactcanon.reading.decision import describe
from exactcanon.reading.shown import Shown
from exactcanon.reports.table import Report, Table, columns

_MOST = 20  # passed lines that are listed outside JSON


def report(shown: Shown, commented: bool) -> Report:
    """
    Args:
        commented: Start each line of prose with #, so that plain text reads back as it stands.
    """

    def table() -> list[Table]:
        names, rows = _content(shown)
        title, notes = _title(shown), _account(shown)
        if commented and len(shown.designs) > 1:  # spaces could not show where an id ends
            names, rows = ["id,blocks"], [[",".join(map(_as_cell, row))] for row in rows]
        if commented:
            title = f"# {title}"
            notes = [f"# {line}" for note in notes for line in _wrapped(note)]
        return [Table(title, columns("text", *names), rows, notes)]

    return Report(table, lambda: _document(shown))


def _as_cell(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _wrapped(note: str) -> list[str]:
    return textwrap.wrap(note, 96, subsequent_indent="  ", break_on_hyphens=False)


def _title(shown: Shown) -> str:
    if len(shown.designs) == 1:
        return f"{shown.name}: {describe(shown.designs[0].blocks).partition(', starting')[0]}"
    if shown.layout is not None:
        size = f"{plural(shown.layout.size, 'row')} of {plural(len(shown.layout.names), 'column')}"
        return f"{shown.name}: {size}"
    return f"{shown.name}: {plural(len(shown.designs), 'design')}"


def _content(shown: Shown) -> tuple[list[str], Sequence[Sequence[str]]]:
    if (layout := shown.layout) is not None:
        cells = [["NA" if x is None else str(x) for x in layout.cells(n)] for n in layout.names]
        return layout.names, list(zip(*cells))
    if len(shown.designs) > 1:
        return ["id", "blocks"], [(str(design.id), _listed(design)) for design in shown.designs]
    (design,) = shown.designs
    numbered = [(str(number), block) for number, block in enumerate(design.blocks, 1)]
    if all(re.fullmatch(r"[0-9]+|[^\W\d][0-9]*", str(x)) for x in design.treatments):
        return ["Block", "Treatments"], [(n, " ".join(map(str, block))) for n, block in numbered]
    return ["Block", "Treatment"], [(n, str(x)) for n, block in numbered for x in block]


def _listed(design: BlockDesign) -> str:
    return " ".join(f"({' '.join(map(str, block))})" for block in design.blocks)


def _account(shown: Shown) -> list[str]:
    passed = sorted(shown.account.passed)
    notes = [f"Read as {shown.account.manner}."]
    notes += [f"Passed over line {x.line}, {x.role}: {quoted(x.text)}" for x in passed[:_MOST]]
    if len(passed) > _MOST:
        notes.append(f"Passed over {plural(len(passed) - _MOST, 'more line')}, listed in JSON.")
    notes += [f"Note: {remark.rstrip('.')}." for remark in shown.remarks]
    return notes + [f"A slip? {slip[0].upper()}{slip[1:]}." for slip in shown.slips]


def _label(label: Hashable) -> int | str:
    return label if type(label) is int else str(label)


def _document(shown: Shown) -> Document:
    document: Document = {"format": FORMAT}
    if shown.designs:
        document["designs"] = [
            {
                "id": design.id,
                "v": design.v,
                "b": design.b,
                "treatments": list(map(_label, design.treatments)),
                "blocks": [list(map(_label, block)) for block in design.blocks],
            }
            for design in shown.designs
        ]
    if (layout := shown.layout) is not None:
        document["layout"] = {name: layout.cells(name) for name in layout.names}
    return document | {
        "read_as": shown.account.manner,
        "passed_over": [passed._asdict() for passed in sorted(shown.account.passed)],
        "slips": list(shown.slips),
        "notes": list(shown.remarks),
    }
