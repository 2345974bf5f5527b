"""The account of a file: how it was read, what was inferred, and what was passed over."""

from dataclasses import dataclass, field
from typing import NamedTuple

from exactcanon.errors import note, warn
from exactcanon.reading.options import DesignOptions


class Passed(NamedTuple):
    """A line, or part of one, that is not data. Its role reads as in "a title"."""

    line: int
    text: str
    role: str


class Inference(NamedTuple):
    """Something that changes what the file means, and the options that may undo it."""

    text: str
    undo: DesignOptions


@dataclass
class Account:
    """What the stages of reading say of a file. Nothing is announced until a reading is chosen.

    Attributes:
        plain: Whether the form is one that needs no remark.
        doubts: Warnings of what was left as it stands, but may not be what was meant.
    """

    carrier: str = "text"
    form: str = "a table"
    plain: bool = True
    passed: list[Passed] = field(default_factory=list)
    inferences: list[Inference] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def take_as(self, form: str, *, plain: bool = False) -> None:
        """Name the form. Once one that needs a remark is named, a plain one does not replace it."""
        if self.plain or not plain:
            self.form, self.plain = form, plain

    def pass_over(self, line: int, text: str, role: str) -> None:
        self.passed.append(Passed(line, " ".join(text.split()), role))

    def infer(self, text: str, undo: DesignOptions | None = None) -> None:
        self.inferences.append(Inference(text, undo or {}))

    @property
    def manner(self) -> str:
        return self.form if self.carrier == "text" else f"{self.form}, from {self.carrier}"

    def remarks(self) -> list[str]:
        return list(dict.fromkeys([*(x.text for x in self.inferences), *self.doubts]))

    def announce(self, name: str) -> None:
        """Warn of each inference and doubt, and note in one line a reading that was not plain."""
        inferred = [inference.text for inference in self.inferences]
        for message in self.remarks():
            warn(message)
        lines = sorted({passed.line for passed in self.passed if passed.role != COMMENT})
        if self.plain and not (lines or inferred):
            return
        parts = [f"{name} was read as {self.manner}"]
        if lines:
            parts[0] += f", passing over text on {line_numbers(lines)}"
        parts += [text.partition("; ")[0] for text in inferred[:3]]
        note("; ".join(parts) + ". `exactcanon show` gives the whole account.")


COMMENT = "a comment"


def line_numbers(lines: list[int], most: int = 4) -> str:
    """
    >>> line_numbers([7]), line_numbers([1, 2, 3, 5, 8, 13])
    ('line 7', 'lines 1, 2, 3, 5 and 2 more')
    """
    more = f" and {len(lines) - most:,} more" if len(lines) > most else ""
    return ("line " if len(lines) == 1 else "lines ") + ", ".join(map(str, lines[:most])) + more
