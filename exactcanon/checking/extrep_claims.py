"""Checking the indicators and statistical properties stored in an ext-rep file."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from xml.etree.ElementTree import Element

from exactcanon import limits
from exactcanon.blocks.design import BlockDesign
from exactcanon.checking.claims import Claim, judge, judge_count, judge_multiset
from exactcanon.checking.figures import Figure
from exactcanon.checking.verdicts import Checked, Verification
from exactcanon.errors import InputError, LimitError
from exactcanon.formats import extrep_reader, extrep_terms
from exactcanon.formats.extrep_reader import child, tag
from exactcanon.formats.records import Record
from exactcanon.information.variances import Extended
from exactcanon.progress import track
from exactcanon.symmetry import graphs
from exactcanon.symmetry.searches import past_limit

_NUMBERS = ("z", "q", "d")
_PASSED_OVER = ("combinatorial_properties", "automorphism_group", "resolutions")


def check_extrep(chunks: Iterable[bytes]) -> Verification:
    rows: list[Checked] = []
    try:
        rows.extend(map(_check, track(extrep_reader.records(chunks, keep=True), "designs")))
    except InputError as error:
        if not rows:
            raise
        rows.append(Checked("the rest of the file", error=str(error)))
    return Verification(tuple(rows))


def _check(record: Record) -> Checked:
    try:
        design = record.design()
        claims = list(_indicators(child(record.element, "indicators"), design))
        for section in [] if record.element is None else record.element:
            if tag(section) in _PASSED_OVER:
                claims.append(Claim(tag(section), "", "unchecked"))
            elif tag(section) == "statistical_properties":
                precision = _precision(section, _precision(record.element, None))
                claims += (c for part in section for c in _statistic(part, design, precision))
        # The format does not say how decimals are rounded.
        return Checked(record.id, tuple(claims), allow_truncation=True)
    except (InputError, LimitError) as error:
        return Checked(record.id, error=str(error))


def _whole(text: str | None, what: str) -> int:
    text = (text or "").strip()
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise InputError(f"{what} must be a whole number")
    return int(text)


def _precision(element: Element | None, outer: int | None) -> int | None:
    if element is None or "precision" not in element.attrib:
        return outer
    limits.check("EXPONENT", digits := _whole(element.get("precision"), "precision"), "precision")
    return digits


def _indicators(stored: Element | None, design: BlockDesign) -> Iterator[Claim]:
    known = {} if stored is None else extrep_terms.indicators(design)
    for element in [] if stored is None else stored:
        name, printed = tag(element), element.get("flag", "")
        if name not in known or printed not in ("true", "false"):
            yield Claim(name, printed, "unchecked")
            continue
        flag, extras = known[name]()
        if flag is None:
            yield Claim(name, printed, "unchecked", note=_why_unknown(name))
            continue
        right = str(flag).lower()
        yield Claim(name, printed, "exact" if printed == right else "wrong", right)
        for key in extras.keys() & element.attrib.keys():
            stated = element.attrib[key]
            if stated == "unknown" or (flag and extras[key] is None):
                yield Claim(key, stated, "unchecked")
            else:
                yield judge_count(key, stated, extras[key], f"it is not {name}")


def _why_unknown(name: str) -> str:
    return graphs.ABSENT if name == "cyclic" and not graphs.available() else past_limit("it")


def _unjudged(claim: Claim, why: str | None) -> Claim:
    """Fail no claim for a reading that the format leaves open, if `why` says that it does."""
    if why and claim.status in ("wrong", "unreadable"):
        return Claim(claim.name, claim.printed, "unchecked", note=f"the format leaves open {why}")
    return claim


def _printed(holder: Element | None, precision: int | None) -> tuple[str, int | None]:
    """Return the text of the number inside, and its precision if it is inexact."""
    if holder is None or len(holder) != 1:
        raise InputError("a value must hold exactly one number")
    kind = tag(holder[0])
    if kind in ("not_applicable", "infinity", "positive_infinity"):
        return "inf", None
    return (holder[0].text or kind).strip(), precision if kind == "d" else None


def _is_given(holder: Element | None) -> bool:
    """Say whether it holds a number or infinity, and not `unknown` or some other word."""
    return _printed(holder, None)[0] == "inf" or (holder is not None and tag(holder[0]) in _NUMBERS)


def _figure(holder: Element | None, precision: int | None) -> Figure:
    text, digits = _printed(holder, precision)
    figure = Figure.read(text, True)
    return figure.at_precision(digits) if digits else figure


def _judge(
    name: str, holder: Element | None, value: Extended | None, precision: int | None
) -> Claim:
    text, digits = _printed(holder, precision)
    if not _is_given(holder):
        return Claim(name, text, "unchecked")
    return judge(name, text, value, exact_integers=True, precision=digits)


def _statistic(element: Element, design: BlockDesign, precision: int | None) -> Iterator[Claim]:
    name = tag(element)
    if name in extrep_terms.MULTISETS:
        yield from _multiset(element, design, precision)
    elif name == "pairwise_variances" and len(element):
        yield from _pairwise(element[0], design, _precision(element[0], precision))
    elif name in extrep_terms.CRITERIA:
        for criterion in element:
            yield from _criterion(name, criterion, design, precision)
    else:
        yield Claim(name, "", "unchecked")


def _multiset(element: Element, design: BlockDesign, precision: int | None) -> Iterator[Claim]:
    name = tag(element)
    printed = " ".join(f"{_printed(e, None)[0]}^{e.get('multiplicity')}" for e in element)
    undefined = name == "canonical_efficiency_factors" and not all(design.replications)
    if undefined or not len(element) or not all(map(_is_given, element)):
        yield Claim(name, printed, "unchecked")
        return
    values = extrep_terms.MULTISETS[name](design)
    items = [
        (_figure(e, precision), _whole(e.get("multiplicity"), "multiplicity")) for e in element
    ]
    listed = values
    if all(figure.value != math.inf for figure, _ in items):  # they may have been left out
        listed = {value: count for value, count in values.items() if value != math.inf}
    yield judge_multiset(name, printed, list(items), listed)
    if "no_distinct" in element.attrib:
        stated = element.attrib["no_distinct"]
        if stated == "unknown":
            return
        claim = judge_count(f"no_distinct of {name}", stated, len(values))
        finite_only = math.inf in values and stated.strip() == str(len(values) - 1)
        yield _unjudged(claim, "whether infinity counts" if finite_only else None)


def _criterion(
    group: str, element: Element, design: BlockDesign, precision: int | None
) -> Iterator[Claim]:
    name = tag(element)
    value: Extended | None
    if name == "E_criteria":
        yield from (c for part in element for c in _criterion(group, part, design, precision))
        return
    if name == "E_value":
        index = _whole(element.get("index"), "the index of an E_value")
        name = f"E_value {index}"
        value = design.canonical_variances.e_criteria[index - 1] if 0 < index < design.v else None
    elif name in extrep_terms.CRITERIA[group]:
        value = extrep_terms.CRITERIA[group][name](design)
    else:
        yield Claim(name, "", "unchecked")
        return
    claim = _judge(name, child(element, "value"), value, precision)
    unsettled = len(design.components) > 1 and name != "trace_of_square_of_C"
    yield _unjudged(claim, "its value for a disconnected design" if unsettled else None)
    for other in element:
        if tag(other) != "value" and child(other, "unknown") is None:
            yield Claim(tag(other), "", "unchecked", note="it depends on other designs")


def _pairwise(function: Element, design: BlockDesign, precision: int | None) -> Iterator[Claim]:
    variances = design.pairwise_variances
    distribution: dict[Fraction | float, int] = dict(variances.distribution.items())
    distribution |= {math.inf: variances.inestimable} if variances.inestimable else {}
    counted: list[tuple[Figure, int | None]] = []
    partial = False
    for entry in (e for e in function if tag(e) == "map"):
        image, preimage = child(entry, "image"), child(entry, "preimage")
        if not _is_given(image):
            partial = True
            yield Claim("pairwise variance", _printed(image, None)[0], "unchecked")
        elif (size := child(entry, "preimage_cardinality", "z")) is not None:
            counted.append((_figure(image, precision), _whole(size.text, "a cardinality")))
        elif preimage is None:
            yield Claim("pairwise variance", _printed(image, None)[0], "unchecked")
        elif child(preimage, "entire_domain") is not None:
            for value in dict.fromkeys([min(distribution), max(distribution)]):
                yield _judge("every pairwise variance", image, value, precision)
        else:
            pairs: dict[Fraction | None, list[int]] = {}
            for subset in preimage:
                pair = [_whole(z.text, "a point") for z in subset]
                if len(pair) != 2:
                    raise InputError("a pairwise variance needs two points")
                pairs.setdefault(variances[pair[0], pair[1]], pair)
            for found, (i, j) in pairs.items():
                value = math.inf if found is None else found
                yield _judge(f"variance of {i} - {j}", image, value, precision)
    if counted and not partial:
        yield judge_multiset("pairwise_variances", f"{len(counted)} values", counted, distribution)
