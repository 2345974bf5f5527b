"""The syntax of initial blocks: their points, their group, and marks for part of a cycle."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from exactcanon.arguments import whole_number
from exactcanon.blocks.constructions import Group, Point
from exactcanon.errors import InputError, quoted, warn

_NUMBER = "[0-9]{1,18}"
_FACTOR = rf"(?:(?:Z_?)?{_NUMBER}|[-\N{{EN DASH}}\N{{EM DASH}}])"
_PRODUCT = rf"\(\s*{_FACTOR}(?:\s*[,x×]\s*{_FACTOR})*\s*\)|{_FACTOR}(?:\s*[x×]\s*{_FACTOR})*"
_MOD = rf"(?:mod(?:ulo|d)?\.?|(?:over|in)(?=\s+Z))\s*({_PRODUCT}|v\b)"
_MODULUS = re.compile(rf"(?i)(?<![a-z])(?:\(\s*{_MOD}\s*\)|(?:developed\s+)?{_MOD})")
_INC = rf"(?:inc(?:r|rement)?\.?|step)\s*(?:of|=)?\s*({_NUMBER})"
_INCREMENT = re.compile(rf"(?i)(?<![a-z])(?:\(\s*{_INC}\s*\)|(?:with\s+)?{_INC})")
_FIXED = re.compile(r"(?i)(?:∞|inf(?:inity|ty)?|oo)_?([0-9]*)")
_POINT = re.compile(rf"([A-Za-z]?)(-?{_NUMBER}(?:~{_NUMBER})*)(?:_(\w+)|('+))?")
_BLOCK = re.compile(
    r"(?:\(?(?P<part>1/[1-9][0-9]{0,8})\)?\s*)?"
    r"(?:[([{](?P<bracketed>[^][(){}]*)[])}]|(?P<bare>[^][(){};\n]+?)(?=[;\n]|$|\s+(?:pc|per)))"
    rf"(?:\s*[([]?(?:(?:p\.?c\.?|period)\s*\(?(?P<shifts>{_NUMBER})\)?|(?P<short>short(?: orbit)?))"
    r"[])]?)?",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r"(?:[\s,;.&+]|and\b)*")
_MARKS = re.compile(
    r"(?i)∞|(?<![a-z])(?:inf(?:inity|ty)?|oo|short|period|p\.?c)(?![a-z])|[0-9]_|[₀-₉]|1/[0-9]"
)


@dataclass(frozen=True)
class InitialBlock:
    """A block to develop. `shifts` is how many are taken, if the text says."""

    points: tuple[Point, ...]
    shifts: int | None = None


def has_modulus(text: str) -> bool:
    hinted = re.search("(?i)mod|[Zℤ]", text)
    return bool(hinted and _MODULUS.search(_plain(text)))


def is_marked(text: str) -> bool:
    """Tell whether initial blocks are more than lists of residues."""
    plain = _plain(text)
    return any(pattern.search(plain) for pattern in (_MODULUS, _INCREMENT, _MARKS))


def parse(
    text: str, v: int | None, modulus: int | None, increment: int | None
) -> tuple[Group, list[InitialBlock]]:
    """Read initial blocks. What the text leaves out comes from the other arguments.

    Args:
        v: The number of treatments, fixed points included.

    Example:
        >>> group, (block,) = parse("(inf 0_1 2_2)", 11, None, None)
        >>> group.moduli, [point.tag for point in block.points]
        ((5,), ['∞', '1', '2'])
    """
    text = _plain(text)
    stated, text = _take(_MODULUS, text, "modulus")
    step, text = _take(_INCREMENT, text, "increment")
    if step and increment not in (None, int(step)):
        raise InputError(f"the increment is given both as {step} and as {increment}")
    factors: list[int | None] = [
        int(x) if x.isdigit() else None for x in re.findall(r"[0-9]+|[-–—]", stated or "")
    ]
    if len(factors) == 1 and modulus not in (None, factors[0]):
        warn(f"the modulus is given both as {stated} and as {modulus}; {stated} is used")
    if len(factors) > 1:
        text = _joined(text, factors)
    found = list(_blocks(text))
    words = [word for match in found for word in _words(match, factors[0] if factors else None)]
    factors = factors or [_modulus(words, v) if modulus is None else modulus]
    moduli = tuple(whole_number(m, "the modulus", 2) for m in factors if m is not None)
    if not moduli:
        raise InputError("the modulus has no number")
    by = int(step) if step else 1 if increment is None else increment
    group = Group(moduli, whole_number(by, "the increment", 1))
    fixed = _numbered_fixed_point(words, factors, v)
    blocks = []
    for match in found:
        own = _words(match, factors[0] if stated and len(factors) == 1 else None)
        block = InitialBlock(tuple(Point(x) if x == fixed else _point(x, factors) for x in own))
        blocks.append(replace(block, shifts=_shifts(match, block, group)))
    return group, blocks


def _plain(text: str) -> str:
    """Drop comments, captions and LaTeX, and write a subscript as _1."""
    text = re.sub(r"#.*|\$|\\[,;! ]|\\(?=[{}])|(?m:^[^][(){}:;\n]*:)", " ", text)
    text = re.sub("[₀-₉]+", lambda match: "_" + unicodedata.normalize("NFKC", match[0]), text)
    text = re.sub(r"\\[pb]?mod\s*(?:\{([^{}]*)\})?", r" mod \1", text.replace(r"\infty", "∞"))
    return re.sub(r"_\{(\w+)\}", r"_\1", text).replace("\N{MINUS SIGN}", "-").replace("ℤ", "Z")


def _take(pattern: re.Pattern[str], text: str, what: str) -> tuple[str | None, str]:
    """Remove a clause, which may be repeated after each block but must not change."""
    found = {re.sub(r"\s", "", match[1] or match[2]) for match in pattern.finditer(text)}
    if len(found) > 1:
        raise InputError(f"the {what} is given both as {' and as '.join(sorted(found)[:2])}")
    return next(iter(found), None), pattern.sub(";", text)


def _joined(text: str, factors: list[int | None]) -> str:
    """Make one word of each point such as (1, 2), so that the brackets left are the blocks'."""

    def word(match: re.Match[str]) -> str:
        parts = re.findall("[0-9]+", match[0])
        fits = all(
            str(int(x)) == x and int(x) <= (m or max(9, int(x) * (len(x) != len(factors))))
            for x, m in zip(parts, factors)
        )
        return "~".join(parts) if fits and len(parts) == len(factors) else match[0]

    return re.sub(rf"\(\s*{_NUMBER}(?:[\s,]+{_NUMBER})+\s*\)", word, text)


def _blocks(text: str) -> Iterator[re.Match[str]]:
    text = text.strip(" \t\n,;.")
    if nested := re.fullmatch(r"[([{]\s*([([{].*[])}])\s*[])}]", text, re.DOTALL):
        text = nested[1]
    if not text:
        raise InputError("there are no initial blocks")
    at = 0
    while at < len(text):
        if (match := _BLOCK.match(text, at)) is None:
            raise InputError(f"{quoted(text[at:])} is not an initial block such as (0 1 3)")
        yield match
        between = _BETWEEN.match(text, match.end())
        at = between.end() if between else match.end()


def _words(block: re.Match[str], modulus: int | None) -> list[str]:
    """Split a block. One such as (013) is a digit a treatment, if the modulus allows that."""
    words = re.findall(r"[^\s,;]+", block["bracketed"] or block["bare"] or "")
    if not words:
        raise InputError("an initial block is empty")
    packed = len(words) == 1 and modulus and modulus <= 10 and re.fullmatch("[0-9∞]+", words[0])
    return list(words[0]) if packed else words


def _modulus(words: list[str], v: int | None) -> int:
    """Share the treatments that move equally among the subscripts."""
    if v is None:
        raise InputError(
            "initial blocks need their modulus: write mod 7, say, or give a column called v"
        )
    fixed = {match[1] for match in map(_FIXED.fullmatch, words) if match}
    tags = {_tag(match) for match in map(_POINT.fullmatch, words) if match}
    modulus, left = divmod(v - len(fixed), len(tags) or 1)
    if left:
        raise InputError(
            f"v = {v} is not {len(fixed)} fixed points and {len(tags)} equal cycles; "
            "write the modulus after the blocks"
        )
    return modulus


def _numbered_fixed_point(words: list[str], factors: list[int | None], v: int | None) -> str | None:
    """Return the number that stays fixed, where v is one more than the modulus."""
    modulus = factors[0]
    if len(factors) > 1 or modulus is None:
        return None
    both = {"0", str(modulus)} <= set(words)
    if v == modulus + 1 and not any(map(_FIXED.fullmatch, words)):
        return str(modulus if both else v)
    if both:
        raise InputError(
            f"both 0 and {modulus} occur modulo {modulus}; if {modulus} is a fixed point, "
            "write it as inf, and otherwise correct the modulus"
        )
    return None


def _tag(point: re.Match[str]) -> str:
    return point[1] + (point[3] or point[4] or "")


def _point(word: str, factors: list[int | None]) -> Point:
    if fixed := _FIXED.fullmatch(word):
        return Point("∞" + fixed[1])
    match = _POINT.fullmatch(word)
    parts = match[2].split("~") if match else []
    if len(parts) == 1 < len(factors):
        parts = list(parts[0])
    if match is None or len(parts) != len(factors) or "-" in parts:
        kind = "a residue" if len(factors) == 1 else f"{len(factors)} residues"
        raise InputError(f"{quoted(word.replace('~', ','))} is not {kind} or a fixed point (inf)")
    tag, residues = _tag(match), []
    for part, modulus in zip(parts, factors):
        if modulus is None:
            tag += f",{part}" if tag else part
        elif abs(int(part)) > modulus:
            raise InputError(f"{part} is not a residue modulo {modulus}")
        else:
            residues.append(int(part) % modulus)
    return Point(tag, tuple(residues))


def _shifts(match: re.Match[str], block: InitialBlock, group: Group) -> int | None:
    if match["short"]:
        return group.orbit_length(block.points)
    if not (match["shifts"] or match["part"]):
        return None
    count = int(match["shifts"]) if match["shifts"] else group.order * Fraction(match["part"])
    if count != math.floor(count) or not 1 <= count <= group.order:
        raise InputError(f"{quoted(match[0])} asks for {count} of the {group.order} shifts")
    return int(count)
