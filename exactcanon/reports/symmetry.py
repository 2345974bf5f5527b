"""Reports on explanations, and on designs given by their parameters."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from exactcanon import limits
from exactcanon.errors import plural
from exactcanon.exact.algebraic import polynomial_text
from exactcanon.exact.real import to_text
from exactcanon.formats.documents import symmetry as documents
from exactcanon.formats.documents.values import Document
from exactcanon.reports.table import Column, Report, Table, columns, report_on, some
from exactcanon.symmetry.explanation import Explanation, Group
from exactcanon.symmetry.figures import Value, symbolic
from exactcanon.symmetry.parameters import PartiallyBalanced
from exactcanon.symmetry.reasons import Multiplicity, Reason
from exactcanon.symmetry.scheme import Scheme

_WIDE = 6  # classes; the tables of a scheme with more are left to JSON
_LONG_ORDER = 10**40

_PROOFS = {
    "components": "0 occurs once less often than there are components",
    "twins": "treatments that lie in the same blocks differ by a contrast with factor 1",
    "rank": "1 occurs as often as the treatments in use exceed the rank of N",
    "interchangeable": "treatments that meet all others alike differ by such a contrast",
    "scheme": "the dimensions of the scheme's strata that have this factor",
    "symmetry": "the dimensions of the eigenspace's real irreducible constituents, under the "
    "permutations that keep the information matrix and the replications",
    "coherence": "the dimensions of the parts of the eigenspace that no symmetric matrix in the "
    "coherent closure can split",
}


def _answer(holds: bool | None, detail: str = "") -> str:
    return "unknown" if holds is None else f"yes{detail}" if holds else "no"


def _order(group: Group | None) -> str:
    if group is None:
        return "unknown"
    return to_text(group.order) if group.order < _LONG_ORDER else f"about {to_text(group.order, 6)}"


def _group(group: Group | None) -> str:
    if group is None:
        return "unknown"
    orbits = "transitive" if len(group.orbits) == 1 else plural(len(group.orbits), "orbit")
    return f"{_order(group)}, {orbits}"


def _scheme(scheme: Scheme | None) -> str:
    if scheme is None:
        return "none: not partially balanced"
    size = len(scheme.associates)
    perhaps = (f"perhaps {name}" for name in scheme.undecided)
    return ", ".join([f"{size} class" if size == 1 else f"{size} classes", *scheme.names, *perhaps])


def _kinds(found: Explanation) -> dict[str, str]:
    return {
        "Resolvable": _answer(found.resolvable),
        "Affine resolvable": _answer(
            found.affine_resolvable, f", mu = {found.mu}" if found.mu else ""
        ),
        "t-design": _answer(found.t_design, f", t = {found.maximum_t or '2 or more'}"),
        "Cyclic": _answer(found.cyclic),
    }


def _summary(found: Explanation) -> Table:
    design = found.design
    rows = {
        "Association scheme": _scheme(found.scheme),
        "Automorphisms of the design": _group(found.group),
        "Automorphisms of N N'": _group(found.concurrence_group),
        **_kinds(found),
    }
    title = f"{design.id or 'Block design'}: v = {design.v}, b = {design.b}"
    return Table(title, columns("text", "Property", "Value"), list(rows.items()))


def _scheme_tables(scheme: Scheme) -> Iterator[Table]:
    size = len(scheme.associates)
    notes = [
        f"Class {index + 1} holds the first associates of the {family} scheme."
        for family, index in scheme.first_associates.items()
    ]
    if scheme.groups:
        notes.append("Groups: " + " | ".join(" ".join(map(str, g)) for g in scheme.groups))
    if size > _WIDE and documents.is_tabulated(scheme):
        notes.append("JSON has the intersection numbers and the character table.")
    rows = [
        (
            i,
            x.size,
            x.concurrence,
            "not estimable" if x.efficiency == 0 else x.variance,
            x.efficiency,
        )
        for i, x in enumerate(scheme.associates, 1)
    ]
    heads = columns("auto", "Class", "Size", "Concurrence", "Variance", "Efficiency")
    yield Table("Associate classes", heads, rows, notes)
    if size > _WIDE or not documents.is_tabulated(scheme):
        return
    classes = range(1, size + 1)
    heads = [Column("k", "auto", True), *columns("auto", "i", *(f"j = {j}" for j in classes))]
    numbers = [(k, i, *scheme.intersection_numbers[k][i][1:]) for k in classes for i in classes]
    yield Table("Intersection numbers p^k_ij", heads, numbers)
    heads = columns("auto", "Dimension", *(f"Class {j}" for j in classes), "Efficiency factor")
    strata = [(x.dimension, *x.eigenvalues[1:], x.efficiency) for x in scheme.strata]
    yield Table("Character table, the mean first", heads, strata)


def _reason(reason: Reason) -> str:
    runs = [(size, len(list(run))) for size, run in groupby(reason.dimensions or [reason.proves])]
    parts = (str(size) if times == 1 else f"{times} x {size}" for size, times in runs)
    return f"{reason.kind} {' + '.join(parts)}"


def _conjugates(entry: Multiplicity) -> str:
    if len(entry.roots) == 1:
        return ""
    text = polynomial_text(entry.polynomial) if len(entry.roots) <= 4 else ""
    return f"least of {len(entry.roots)} roots" + (f" of {text}" if 0 < len(text) <= 40 else "")


def _reasons(found: Explanation) -> Table:
    entries = sorted(found.reasons, key=lambda entry: entry.roots[0])
    rows = [
        (
            entry.roots[0],
            _conjugates(entry),
            entry.multiplicity,
            entry.explained,
            entry.unexplained,
            "; ".join(map(_reason, entry.reasons)),
        )
        for entry in entries
    ]
    heads = [
        Column("Factor", "distinct"),
        Column("Conjugates"),
        *columns("auto", "Multiplicity", "Explained", "Unexplained"),
        Column("Reasons"),
    ]
    kinds = {reason.kind for entry in entries for reason in entry.reasons}
    used = {kind.removeprefix("dual ") for kind in kinds}
    notes = [f"{kind}: {proof}." for kind, proof in _PROOFS.items() if kind in used]
    if kinds - _PROOFS.keys():
        notes.append("dual: the same for the dual design, which shares all factors but 0 and 1.")
    if found.unexplained:
        notes.append("Only the largest part is forced; that the others share its factor is not.")
    title = f"Efficiency factors: {found.unexplained or 'none'} unexplained"
    return Table(title, heads, rows, notes)


def _overview(listed: Sequence[Explanation]) -> Table:
    heads = [
        Column("id"),
        *columns("auto", "v", "b"),
        Column("scheme"),
        Column("automorphisms", "whole"),
        *columns("text", "resolvable", "affine resolvable", "t-design", "cyclic"),
        Column("unexplained", "auto"),
    ]
    rows = [
        (
            *(x.design.id, x.design.v, x.design.b, _scheme(x.scheme)),
            *(x.automorphisms or "unknown", *_kinds(x).values(), x.unexplained),
        )
        for x in listed
    ]
    notes = ["For the reasons in one design give --id, or use JSON."]
    return Table(plural(len(listed), "design"), heads, rows, notes)


def _notes(listed: Sequence[Explanation]) -> list[str]:
    """Give each note once, with the designs that it concerns unless that is all of them."""
    concerned: dict[str, list[str | None]] = {}
    for found in listed:
        notes = list(found.notes)
        if found.scheme and not documents.is_tabulated(found.scheme):
            notes.append(
                f"A scheme's tables are left out past {limits.limit('CLASSES'):,} classes; "
                "to raise that limit, set EXACTCANON_MAX_CLASSES."
            )
        for note in notes:
            concerned.setdefault(note, []).append(found.design.id)
    return [
        note if len(ids) == len(listed) else f"{some(ids)}: {note}"
        for note, ids in concerned.items()
    ]


def explanations(listed: Sequence[Explanation]) -> Report:
    def main() -> Table:
        return _reasons(listed[0]) if len(listed) == 1 else _overview(listed)

    def tables() -> list[Table]:
        if len(listed) != 1:
            return [main()]
        scheme = listed[0].scheme
        return [_summary(listed[0]), *(_scheme_tables(scheme) if scheme else ()), main()]

    def document() -> Document:
        return {"designs": list(map(documents.explanation, listed))}

    return Report(tables, document, main, 6, _notes(listed))


@report_on.register
def explanation(result: Explanation) -> Report:
    return explanations([result])


@report_on.register
def parameters(result: PartiallyBalanced) -> Report:
    def cell(value: Value) -> Value:
        return str(value) if symbolic(value) else value

    def tables() -> list[Table]:
        names = ("v", "b", "r", "k", "n1", "n2", "lambda1", "lambda2", "E1", "E2", "A")
        figures = [(name, cell(getattr(result, name.lower()))) for name in names]
        notes = [f"There is no such design: {phrase}." for phrase in result.broken]
        title = f"Parameters: {', '.join(result.names) or result.family}"
        strata = [tuple(map(cell, stratum)) for stratum in result.strata]
        return [
            Table(title, [Column("Figure"), Column("Value", "auto")], figures, notes),
            Table("Strata", columns("auto", "Efficiency factor", "Multiplicity"), strata),
        ]

    return Report(tables, lambda: documents.parameters(result), digits=6)
