"""Knowing a source however a program or a book spells it."""

import re
from collections.abc import Iterable, Mapping, Sequence

from exactcanon.decomposition.anatomy import RESIDUAL
from exactcanon.decomposition.structure import Structure
from exactcanon.errors import InputError, listing, quoted

_RESIDUAL = re.compile(
    r"(?i)(?:(?:experimental|pooled|(?:main|whole|sub|split)[- ]?plot) )?"
    r"(?:resid(?:uals?|\.)?(?: error)?|error|within(?: groups| cells)?)"
    r"(?: ?\(?[a-c1-3]\)?| ?\(.*\))?"
)
_FACTOR = re.compile(
    r"\b(?:c|q|(?:as\.)?factor|ordered)\(\s*['\"]?([^(),'\"]+)['\"]?(?:,(?:[^()]|\([^()]*\))*)?\)"
)
_SINGULAR = (("s$", ""), ("ies$", "y"))
_ABBREVIATED = re.compile(r"(.{3,}?) ?\(([A-Z][A-Za-z]?)\)")
_POWER = re.compile(r"(?:i\()?([\w.]+) ?(?:\^|\*\*) ?([2-9])\)?")


def variables(name: str) -> tuple[str, ...]:
    """Return a source's variables, however they are joined.

    Example:
        >>> variables("B[A]") == variables("C(A, Sum):factor(B)") == variables("A x B")
        True
        >>> variables("I(x^2)") == variables("x*x") != variables("x")
        True
    """
    text = _FACTOR.sub(r"\1", _FACTOR.sub(r"\1", name.casefold()))
    text = _POWER.sub(lambda match: "*".join([match[1]] * int(match[2])), text)
    text = re.sub(r"(?<=[^\s*:]) +(?:x|by|within|%in%) +(?=[^\s*:])", ":", text)
    return tuple(sorted(filter(None, re.split(r"[][():#*×`.]", re.sub(r"\s", "", text)))))


def matching(printed: str, spellings: Mapping[str, str]) -> set[str]:
    """Return the sources that a name may mean, given the source that each spelling is of."""
    if printed in spellings:
        return {spellings[printed]}
    parts = variables(printed)
    found = {source for spelling, source in spellings.items() if variables(spelling) == parts}
    if not found and _RESIDUAL.fullmatch(printed):
        return {RESIDUAL}
    # Books write AB for A:B, and Blocks for Block.
    loose = ["".join(parts), *(re.sub(*x, "".join(parts)) for x in _SINGULAR)]
    return found or {x for name, x in spellings.items() if _run_together(name) in loose}


def written_out(labels: Sequence[str], terms: Mapping[str, str]) -> dict[str, str]:
    """Return the terms of labels that bring in or use an abbreviation, as journals do.

    Example:
        >>> terms = {name: name for name in ("variety", "N", "variety:N")}
        >>> written_out(["Varieties (V)", "Nitrogen (N)", "V x N"], terms)
        {'Varieties (V)': 'variety', 'Nitrogen (N)': 'N', 'V x N': 'N:variety'}
    """
    unknown = [label for label in labels if not matching(label, terms)]
    found, meanings = {}, {}
    for match in filter(None, map(_ABBREVIATED.fullmatch, unknown)):
        fits = [x for part in match.groups() for x in matching(part, terms) - {RESIDUAL}]
        # If both are terms, it is one nested in the other.
        if len(fits) == 1:
            found[match[0]] = meanings[match[2].casefold()] = fits[0]
    for label in unknown:
        if (parts := variables(label)) and set(parts) <= set(meanings):
            found[label] = ":".join(meanings[part] for part in parts)
    return found


def _run_together(name: str) -> str:
    return re.sub(r"\W", "", name.casefold())


def find(printed: str, spellings: Mapping[str, str]) -> str:
    if len(fits := matching(printed, spellings)) != 1:
        known = dict.fromkeys([*spellings.values(), RESIDUAL])
        raise InputError(
            f"{quoted(printed)} is not one of the sources {listing(known)}; --map can rename it"
        )
    return fits.pop()


def spellings_of(tier: Structure) -> dict[str, str]:
    """A source goes by its own name or by its term's."""
    return dict(zip(tier.terms, tier.sources)) | dict(zip(tier.sources, tier.sources))


def omitted(names: Iterable[str]) -> tuple[str, ...]:
    return (f"The table has no row for {listing(left)}.",) if (left := list(names)) else ()
