"""The decision between the readings of a file. No option is advised before it has been tried."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol, TypeVar

from exactcanon.errors import InputError, LimitError, held_notes, held_warnings, shortened
from exactcanon.reading.account import Account, Inference
from exactcanon.reading.options import DesignOptions, Options

_TRIED = 4  # inferences whose undoing is tried, and offers that are shown


class Unsure(InputError):
    """A form fits, but so may another, or one token has no sure role.

    Args:
        offers: Options that might settle it.
        complete: Two or more offers stand for all the readings that there are.
    """

    def __init__(self, message: str, *offers: DesignOptions, complete: bool = True) -> None:
        super().__init__(message)
        self.offers, self.complete = offers, complete and len(offers) > 1


class Reading(Protocol):
    """What a form made of a file. Two that compare equal mean the same."""

    @property
    def account(self) -> Account: ...

    def summary(self) -> str:
        """Describe it in a line, or raise InputError if it cannot be used."""


R = TypeVar("R", bound=Reading)


def decide(read: Callable[[Options], R], options: Options) -> R:
    """Return the file's one reading, or refuse it and show each with the options that pick it."""
    try:
        reading = read(options)
    except Unsure as doubt:
        reading = _settled(doubt, read, options)
    inferences = reading.account.inferences
    for index, (text, undo) in enumerate(inferences[:_TRIED]):
        if undo and (other := _tried(read, options, undo)) and other[0] != reading:
            inferences[index] = Inference(f"{text}; if that is wrong, give {flags(undo)}", undo)
    return reading


def _settled(doubt: Unsure, read: Callable[[Options], R], options: Options) -> R:
    offers = doubt.offers[:_TRIED]
    working = [(offer, *found) for offer in offers if (found := _tried(read, options, offer))]
    readings = [reading for _, reading, _ in working]
    agree = len(readings) == len(doubt.offers) and all(x == readings[0] for x in readings)
    if doubt.complete and agree:
        readings[0].account.infer(f"{doubt}, but that makes no difference")
        return readings[0]
    shown = [f"; with {flags(offer)} it is {summary}" for offer, _, summary in working]
    raise (Unsure if shown else InputError)(str(doubt) + "".join(shown))


def _tried(
    read: Callable[[Options], R], options: Options, offer: DesignOptions
) -> tuple[R, str] | None:
    try:
        with held_warnings(), held_notes():
            reading = read(replace(options, **offer))
            return reading, reading.summary()
    except (InputError, LimitError):
        return None


def flags(offer: DesignOptions) -> str:
    """
    >>> flags({"block": ["Rep", "Sub block"], "blocks_in": "rows"})
    "--block Rep --block 'Sub block' --blocks-in rows"
    """
    words = []
    for name, value in offer.items():
        for item in value if isinstance(value, list | tuple) else [value]:
            words += ["--" + name.replace("_", "-"), shlex.quote(str(item))]
    return " ".join(words)


def describe(blocks: Sequence[Sequence[object]]) -> str:
    """
    >>> describe([[1, 2], [2, 3, 4]])
    '2 blocks of 2 to 3 on 4 treatments, starting (1 2)'
    """
    treatments = len({x for block in blocks for x in block})
    if treatments < 2 or not all(blocks):
        raise InputError("it is not a design")
    sizes = " to ".join(map(str, sorted({min(map(len, blocks)), max(map(len, blocks))})))
    count = "1 block" if len(blocks) == 1 else f"{len(blocks):,} blocks"
    first = shortened(" ".join(map(str, blocks[0][:30])))
    return f"{count} of {sizes} on {treatments:,} treatments, starting ({first})"
