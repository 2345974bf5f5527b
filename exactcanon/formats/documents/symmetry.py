"""Explanations, and designs given by their parameters, in JSON."""

from exactcanon import limits
from exactcanon.exact.rational import fraction_text
from exactcanon.exact.real import approximate
from exactcanon.formats.documents.values import Document, fraction, label, number
from exactcanon.symmetry.explanation import Explanation, Group
from exactcanon.symmetry.figures import Value, symbolic
from exactcanon.symmetry.parameters import PartiallyBalanced
from exactcanon.symmetry.reasons import Multiplicity
from exactcanon.symmetry.scheme import Scheme

_LONGEST = 10**4300  # Python neither writes nor reads a JSON integer with more digits


def is_tabulated(scheme: Scheme) -> bool:
    """Say whether a report gives the scheme's tables, which grow as the cube of its classes."""
    return len(scheme.associates) <= limits.limit("CLASSES")


def explanation(found: Explanation) -> Document:
    design = found.design
    return {
        "id": design.id,
        "v": design.v,
        "b": design.b,
        "automorphisms": found.group and _order(found.group),
        "group": found.group and _group(found.group),
        "concurrence_group": found.concurrence_group and _group(found.concurrence_group),
        "scheme": found.scheme and _scheme(found.scheme),
        "reasons": list(map(_multiplicity, found.reasons)),
        "unexplained": found.unexplained,
        "resolvable": found.resolvable,
        "affine_resolvable": found.affine_resolvable,
        "mu": found.mu,
        "t_design": found.t_design,
        "maximum_t": found.maximum_t,
        "cyclic": found.cyclic,
    }


def _order(group: Group) -> int | str:
    return group.order if group.order < _LONGEST else fraction_text(group.order)


def _group(group: Group) -> Document:
    return {
        "order": _order(group),
        "orbits": label(group.orbits),
        "generators": label(group.generators),
    }


def _scheme(scheme: Scheme) -> Document:
    result: Document = {
        "associates": [
            {
                "size": x.size,
                "concurrence": x.concurrence,
                "variance": fraction(x.variance),
                "efficiency": fraction(x.efficiency),
            }
            for x in scheme.associates
        ],
        "names": scheme.names,
        "undecided": scheme.undecided,
        "first_associates": scheme.first_associates,
        "groups": scheme.groups and label(scheme.groups),
        "intersection_numbers": None,
        "strata": None,
    }
    if is_tabulated(scheme):
        result["intersection_numbers"] = scheme.intersection_numbers
        result["strata"] = [
            {
                "dimension": x.dimension,
                "eigenvalues": list(map(number, x.eigenvalues)),
                "efficiency": number(x.efficiency),
            }
            for x in scheme.strata
        ]
    return result


def _multiplicity(entry: Multiplicity) -> Document:
    return {
        "polynomial": list(map(fraction_text, entry.polynomial)),
        "multiplicity": entry.multiplicity,
        "roots": list(map(approximate, entry.roots)),
        "reasons": [
            {"kind": x.kind, "proves": x.proves, "dimensions": x.dimensions} for x in entry.reasons
        ],
        "explained": entry.explained,
        "unexplained": entry.unexplained,
    }


def parameters(design: PartiallyBalanced) -> Document:
    """A formula is SymPy's text, and any other figure is a number that may be irrational."""

    def figure(value: Value) -> Document | str | None:
        return str(value) if symbolic(value) else number(value)

    names = ("v", "b", "r", "k", "n1", "n2", "lambda1", "lambda2", "e1", "e2", "a")
    return {
        "family": design.family,
        "names": design.names,
        **{name: figure(getattr(design, name)) for name in names},
        "strata": [{"efficiency": figure(e), "dimension": figure(n)} for e, n in design.strata],
        "broken": design.broken,
    }
