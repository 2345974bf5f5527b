"""The designs that a construction may stand for."""

import itertools
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from exactcanon import limits
from exactcanon.blocks.constructions import Group, Point, complement, copies, cyclic_design
from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError, note, quoted
from exactcanon.formats.records import Record
from exactcanon.reading.blocklists import parse_blocks
from exactcanon.reading.notation import initial
from exactcanon.reading.notation.initial import InitialBlock

_COUNTS = {"twice": 2, "thrice": 3, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6}
_COUNT = "[0-9]{1,9}|two|three|four|five|six"
_TIMES = rf"(?P<how>twice|thrice|{_COUNT})(?:(?<=ice)|\s+(?:times|copies))"
_DERIVED = [
    re.compile(rf"\s*(?:the\s+)?{pattern}[\s.]*", re.IGNORECASE | re.DOTALL)
    for pattern in (
        r"(?P<how>dual|complement)\s+of\s+(?P<of>.+?)",
        rf"(?P<how>{_COUNT})\s+(?:copies|repeats|repetitions)\s+of\s+(?P<of>.+?)",
        r"(?P<how>[0-9]{1,9})\s*[x×]\s*(?P<of>[([{].+?)",
        r"(?P<of>.*(?:[])}]|mod ?[0-9]+,)) ?[x×] ?(?P<how>[0-9]{1,9})",
        rf"(?:repeat\s+)?(?P<of>.*?[^\s,])[\s,]+\(?(?:taken\s+|repeated\s+)?{_TIMES}\)?",
        r"(?P<of>.*?[^\s,])[\s,]+\(?(?P<how>dual|complement)\)?",
    )
]
_DERIVING = re.compile(
    r"(?i)dual|complement|copies|repe[at]|times|ice\b|^\s*[0-9]+\s*[x×]|[x×] ?[0-9]+\s*$"
)
_TITLE = re.compile(r"(?i)^(?:(?:design|plan)\s+)?(?:no\.\s*)?")
_CODE = re.compile(r"[A-Za-z]{1,3}[0-9]+")
_SERIAL = re.compile(r"[1-9][0-9]?(?:\.[0-9]+)?[a-z]?")  # a longer one may be a block, as 124 is
_MIXED = 4  # short orbits; of more, either all are taken once or none is


@dataclass(frozen=True)
class Reading:
    """A design that a text may mean, and the choice that was made to get it."""

    record: Record
    choice: str | None = None


@dataclass(frozen=True)
class Context:
    """What is known beside the text.

    Attributes:
        develop: The blocks are initial blocks, even if the text gives no modulus.
        v, b: The numbers of treatments and of blocks of the whole design.
        named: The designs that the text may refer to. A number is listed as `plan 3`.
        derived: The text is the X of `dual of X`, so a number alone may be such a name.
    """

    develop: bool = False
    v: int | None = None
    b: int | None = None
    modulus: int | None = None
    increment: int | None = None
    named: Mapping[str, Record] = field(default_factory=dict)
    derived: bool = False


def construction(text: str, id: str, modulus: int | None = None) -> Record | None:
    """Read a construction that stands alone, or return None for any other text.

    Args:
        modulus: Says that the blocks are initial blocks.

    Example:
        >>> construction("complement of (inf 0 1)(0 1 3) mod 5", "").design().a
        Fraction(4, 5)
    """
    develop = modulus is not None
    if not (develop or initial.has_modulus(text)):
        _check_scope(text)
    if initial.has_modulus(text) or _derivation(text) or (develop and initial.is_marked(text)):
        return _first(readings(text, id, Context(develop, modulus=modulus)))
    return None


def _check_scope(text: str) -> None:
    """Refuse `2 x` or `twice` beside one line of a list, since it may be meant for that alone."""
    if not (derived := _derivation(text)) or "\n" not in derived["of"].strip():
        return
    before, after = derived.string[: derived.start("of")], derived.string[derived.end("of") :]
    copies = derived["how"].casefold() not in ("dual", "complement")
    if copies and not re.search(r"\n|\bof\b", before + after):
        raise InputError(
            f"{quoted((before + after).strip())} could repeat one block or all of them; write the "
            "block again, or start the list with words such as '2 copies of'"
        )


def developed(record: Record, modulus: int) -> Record:
    """Take the blocks of a record as initial blocks."""
    if record.error is not None:
        return record
    blocks = record.arguments[0] if record.build is BlockDesign else record.design().blocks
    return _first(_listed(blocks, record.id, Context(modulus=modulus)))


def _first(found: Sequence[Reading]) -> Record:
    if choice := found[0].choice:
        note(f"{choice}. To take each distinct shift once, write short after the block.")
    return found[0].record


def readings(text: str, id: str, context: Context) -> list[Reading]:
    """Return the designs that a text may mean.

    The first repeats every short orbit, the second takes each once, and the rest do some of each.
    """
    if known := _referred_to(text.strip(), context):
        return [Reading(replace(known, id=id))]
    if derived := _derivation(text):
        how = derived["how"].casefold()
        inner = replace(context, v=context.b, b=context.v) if how == "dual" else context
        found = readings(derived["of"], id, replace(inner, derived=True))
        return [Reading(_record(id, _operation(how)(x.record.design())), x.choice) for x in found]
    if not (context.develop or initial.has_modulus(text)):
        return [Reading(Record(id, (parse_blocks(text, "rows"),)))]
    if initial.is_marked(text) or context.increment not in (None, 1):
        group, blocks = initial.parse(text, context.v, context.modulus, context.increment)
        return _developments(id, group, blocks)
    return _listed(parse_blocks(text, "rows", 0), id, context)


def _referred_to(text: str, context: Context) -> Record | None:
    """Return the design that a text names. A name that is not known must not pass for a block."""
    name = _TITLE.sub("", text)
    expected = context.derived or name != text
    for spelling in (text, name, *([f"plan {name}"] if expected else [])):
        if spelling in context.named:
            return context.named[spelling]
    parts = [part.strip() for part in name.split("+")]
    if context.develop and all(part in context.named for part in parts):
        raise InputError(f"{quoted(text)} joins designs, which is not read; write out their blocks")
    if ((expected or context.develop) and _CODE.fullmatch(name)) or (
        expected and _SERIAL.fullmatch(name)
    ):
        raise InputError(
            f"{quoted(name)} names no design above it; write out the blocks, in brackets"
        )
    return None


def _listed(lists: Sequence[Sequence[Hashable]], id: str, context: Context) -> list[Reading]:
    spelt = "".join(f"({' '.join(map(str, block))})" for block in lists)
    group, blocks = initial.parse(spelt, context.v, context.modulus, None)
    plain = all(isinstance(x, int) and x >= 0 for block in lists for x in block)
    fixed = any(not point.residues for block in blocks for point in block.points)
    # A stored survey knows a design by its record's arguments, so these must stay as they are.
    whole = Record(id, (group.moduli[0], lists), cyclic_design) if plain and not fixed else None
    return _developments(id, group, blocks, whole)


def _derivation(text: str) -> re.Match[str] | None:
    if not _DERIVING.search(text):
        return None
    squeezed = " ".join(filter(None, re.split(r"[ \t]+|#.*", text))).strip()
    return next(filter(None, (pattern.fullmatch(squeezed) for pattern in _DERIVED)), None)


def _operation(how: str) -> Callable[[BlockDesign], BlockDesign]:
    if how == "dual":
        return lambda design: design.dual
    if how == "complement":
        return complement
    return partial(copies, count=_COUNTS.get(how) or int(how))


def _record(id: str, design: BlockDesign) -> Record:
    return Record(id, (design.blocks, design.treatments))


def _label(point: Point) -> Hashable:
    if not point.residues:
        return int(point.tag) if point.tag.isdigit() else point.tag
    if len(point.residues) == 1 and not point.tag:
        return point.residues[0]
    return ".".join(map(str, point.residues)) + (f"_{point.tag}" if point.tag else "")


def _developments(
    id: str, group: Group, blocks: Sequence[InitialBlock], whole: Record | None = None
) -> list[Reading]:
    """Develop with each short orbit repeated or taken once, where the text does not say which."""
    limits.check("PLOTS", group.order * sum(len(x.points) for x in blocks), "the number of plots")
    lengths = {n: group.orbit_length(x.points) for n, x in enumerate(blocks) if x.shifts is None}
    short = [n for n, length in lengths.items() if length < group.order]
    sizes = range(1, len(short)) if len(short) <= _MIXED else ()
    mixed = [chosen for size in sizes for chosen in itertools.combinations(short, size)]

    def record(once: Sequence[int]) -> Record:
        if whole and not once:
            return whole
        developed = []
        for n, block in enumerate(blocks):
            shifts = group.develop(block.points)
            distinct = list(dict.fromkeys(shifts))
            wanted = lengths[n] if n in once else block.shifts or group.order
            developed += distinct if wanted == len(distinct) else shifts[:wanted]
        points = group.points(point for block in blocks for point in block.points)
        return Record(id, ([list(map(_label, x)) for x in developed], list(map(_label, points))))

    def choice(once: Sequence[int]) -> str | None:
        parts = [
            f"({' '.join(str(_label(x)) for x in blocks[n].points)}) was taken "
            + (f"once, for {lengths[n]} blocks" if n in once else f"in all {group.order} shifts")
            for n in short
        ]
        return "The short orbit of " + ", and that of ".join(parts) if parts else None

    choices = dict.fromkeys([(), tuple(short), *mixed])
    return [Reading(record(once), choice(once)) for once in choices]
