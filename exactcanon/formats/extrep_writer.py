"""Writing designs as ext-rep 2.0, with their statistical properties."""

import bz2
import gzip
import itertools
import math
import os
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError, quoted, warn
from exactcanon.exact.real import Real, to_text
from exactcanon.formats import extrep_terms as terms
from exactcanon.information.variances import Extended
from exactcanon.output import write_whole

_NAMESPACE = "http://designtheory.org/xml-namespace"
_KEPT_BY_XML = re.compile("[\t\n -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]*")


def write_extrep(
    designs: BlockDesign | Iterable[BlockDesign], path: str | os.PathLike[str], *, digits: int = 15
) -> None:
    """Write binary designs as XML, compressed if the name ends in .gz or .bz2.

    Point i is `treatments[i]`, which is its label. Rationals are exact; other numbers have `digits`
    significant digits. An indicator that is unknown is left out.
    """
    listed = list(designs) if isinstance(designs, Iterable) else [designs]
    for design in listed:
        if not isinstance(design, BlockDesign):
            raise InputError(f"ext-rep holds only BlockDesigns, not a {type(design).__name__}")
    root = Element(
        "list_of_designs",
        xmlns=_NAMESPACE,
        dtrs_protocol="2.0",
        design_type="block_design",
        pairwise_nonisomorphic="unknown",
        no_designs=str(len(listed)),
        precision=str(digits),
    )
    _nest(root, "info", "software").text = "[ exactcanon ]"
    holder = SubElement(root, "designs")
    for name, design in zip(_ids(listed), listed):
        element = SubElement(holder, "block_design", id=name, v=str(design.v), b=str(design.b))
        _blocks(element, design)
        _labels(element, design, name)
        _indicators(SubElement(element, "indicators"), design)
        _statistics(SubElement(element, "statistical_properties"), design, digits)
    indent(root, space="")
    data = ('<?xml version="1.0"?>\n' + tostring(root, "unicode") + "\n").encode()
    suffix = os.path.splitext(path)[1]
    compress = {".gz": gzip.compress, ".bz2": bz2.compress}.get(suffix, bytes)
    write_whole(path, compress(data))  # type: ignore[operator]


def _ids(designs: list[BlockDesign]) -> Iterator[str]:
    """Make the ids fit XML, and number those that would repeat an earlier one."""
    wanted = [
        re.sub(r"[^\w.-]", "_", design.id or f"design-{number}", flags=re.ASCII)
        for number, design in enumerate(designs)
    ]
    reserved, latest = set(wanted), dict[str, int]()
    for name in wanted:
        unique, latest[name] = name, latest.get(name, 0) + 1
        if latest[name] > 1:
            while (unique := f"{name}-{latest[name]}") in reserved:
                latest[name] += 1
        yield unique


def _nest(parent: Element, *names: str) -> Element:
    for name in names:
        parent = SubElement(parent, name)
    return parent


def _integers(parent: Element, values: Iterable[int]) -> None:
    for value in values:
        SubElement(parent, "z").text = str(value)


def _blocks(element: Element, design: BlockDesign) -> None:
    if not design.indicators.binary:
        raise InputError(
            f"design {quoted(design.id)} has a treatment twice in a block; ext-rep is binary only"
        )
    blocks = [sorted(design._index[x] for x in block) for block in design.blocks]
    holder = SubElement(element, "blocks", ordered="true")
    for block in sorted(blocks, key=lambda block: (len(block), block)):
        _integers(SubElement(holder, "block"), block)


def _labels(element: Element, design: BlockDesign, name: str) -> None:
    labels = design.treatments
    texts = list(map(str, labels))
    whole = all(isinstance(x, Integral) and not isinstance(x, bool) for x in labels)
    if whole and labels == tuple(range(design.v)):
        return
    if len(set(texts)) < len(texts) or not all(map(_KEPT_BY_XML.fullmatch, texts)):
        warn(
            f"design {quoted(name)} is written without its labels, since two are spelt alike "
            "or one has a character that XML cannot hold"
        )
        return
    holder = SubElement(element, "point_labels")
    for text in texts:
        SubElement(holder, "z" if whole else "label").text = text


def _indicators(holder: Element, design: BlockDesign) -> None:
    for name, find in terms.indicators(design).items():
        flag, extras = find()
        if flag is not None:
            given = {key: str(value) for key, value in extras.items() if value is not None}
            SubElement(holder, name, {"flag": str(flag).lower(), **given})


def _number(parent: Element, value: Extended | None, digits: int) -> None:
    if value is None or value == math.inf:
        SubElement(parent, "not_applicable")
    elif isinstance(value, Real):
        text = format(Decimal(value.digits(digits)), "f")
        SubElement(parent, "d").text = text if "." in text else text + ".0"
    else:
        SubElement(parent, "q" if Fraction(value).denominator > 1 else "z").text = to_text(
            Fraction(value)
        )


def _statistics(parent: Element, design: BlockDesign, digits: int) -> None:
    def multiset(name: str) -> None:
        values = terms.MULTISETS[name](design)
        holder = SubElement(parent, name, no_distinct=str(len(values)), ordered="true")
        for value, count in values.items():
            _number(SubElement(holder, "value", multiplicity=str(count)), value, digits)

    def criterion(element: Element, value: Extended, comparison: str) -> None:
        _number(SubElement(element, "value"), value, digits)
        for kind in ("absolute", "calculated") if comparison else ():
            _nest(element, f"{kind}_{comparison}", "unknown")

    def criteria(group: str, comparison: str) -> Element:
        holder = SubElement(parent, group)
        for name, value in terms.CRITERIA[group].items():
            alias = {"alias": terms.ALIASES[name]} if name in terms.ALIASES else {}
            criterion(SubElement(holder, name, alias), value(design), comparison)
        return holder

    multiset("canonical_variances")
    _pairwise(SubElement(parent, "pairwise_variances"), design, digits)
    holder = SubElement(criteria("optimality_criteria", "efficiency"), "E_criteria")
    for index, value in enumerate(design.canonical_variances.e_criteria, 1):
        criterion(SubElement(holder, "E_value", index=str(index)), value, "efficiency")
    criteria("other_ordering_criteria", "comparison")
    if all(design.replications):  # the format leaves them undefined otherwise
        multiset("canonical_efficiency_factors")
        criteria("functions_of_efficiency_factors", "")


def _pairwise(parent: Element, design: BlockDesign, digits: int) -> None:
    function = SubElement(
        parent,
        "function_on_ksubsets_of_indices",
        domain_base="points",
        n=str(design.v),
        k="2",
        ordered="true",
    )
    pairs: dict[Fraction | None, list[tuple[int, int]]] = {}
    for (i, x), (j, y) in itertools.combinations(enumerate(design.treatments), 2):
        pairs.setdefault(design.pairwise_variances[x, y], []).append((i, j))
    for value, members in pairs.items():
        entry = SubElement(function, "map")
        preimage = SubElement(entry, "preimage")
        if len(pairs) == 1:
            SubElement(preimage, "entire_domain")
        for pair in members if len(pairs) > 1 else ():
            _integers(SubElement(preimage, "ksubset"), pair)
        _number(SubElement(entry, "image"), value, digits)
