"""The results file: a header, a line for each design in the order of the input, and an end."""

import json
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, cast

from exactcanon.catalogue.entries import Entry, Line
from exactcanon.catalogue.lines import fingerprint
from exactcanon.catalogue.request import Request
from exactcanon.errors import InputError, at, note, printable, quoted, warn
from exactcanon.formats.documents.values import FORMAT, Document, compact
from exactcanon.formats.records import Record
from exactcanon.information.design import Design
from exactcanon.progress import track
from exactcanon.reportable import Reportable

_KEYS = {"v", "b", "plots", "components", "efficiency_factors", "a", "d_powered", "e"}
_TOGETHER = [
    {"canonical_variances", "variance_product", "phi_1", "e_1"},
    {"form", "concurrence_form"},
]
_OTHER = "it is left as it is; choose another --out"


def _encode(line: Document) -> bytes:
    return compact({"format": FORMAT} | line).encode() + b"\n"


def _begins_header(raw: bytes) -> bool:
    start = _encode({"survey": {}}).rstrip(b"}\n")
    return raw.startswith(start) or start.startswith(raw)


def _is_whole(line: Document) -> bool:
    keys = line.keys()
    return keys >= _KEYS and all(keys >= part or keys.isdisjoint(part) for part in _TOGETHER)


def _lines(file: IO[bytes]) -> Iterator[tuple[Line, int]]:
    """Yield each whole line with the offset of its end. A last one that is cut short is not."""
    offset = 0
    for number, raw in enumerate(file, 1):
        if not raw.endswith(b"\n") and (number > 1 or _begins_header(raw)):
            return
        try:
            line = json.loads(raw)
        except (ValueError, RecursionError):
            line = None
        if (
            not isinstance(line, dict)
            or "format" not in line
            or (number == 1) != ("survey" in line)
        ):
            raise InputError(
                f"line {number} is not part of a survey's results; it is left as it is"
            )
        if line["format"] != FORMAT:
            raise InputError(
                f"its format is {quoted(line['format'])}; upgrade exactcanon to read it"
            )
        if "id" in line and not ("error" in line or _is_whole(line)):
            raise InputError(f"line {number} lacks part of a design's result")
        offset += len(raw)
        yield cast(Line, line), offset


@dataclass(frozen=True)
class Survey(Reportable):
    """Stored results. Iterating reads one `Entry` at a time, and `to_frame` all of them."""

    path: Path

    def __iter__(self) -> Iterator[Entry]:
        line, duplicates = Line(), 0
        with at(str(self.path)):
            try:
                with open(self.path, "rb") as file:
                    for line, _ in _lines(file):
                        duplicates += "duplicate" in line
                        if "id" in line:
                            yield Entry.of(line)
            except OSError as error:
                raise InputError(f"cannot read it: {error.strerror}") from None
        if duplicates:
            note(f"Left out as isomorphic to an earlier design: {duplicates:,}.")
        if "complete" not in line:
            warn(f"the survey in {self.path} is unfinished; run it again to resume")


def load_survey(path: str | os.PathLike[str]) -> Survey:
    """Open the results of `exactcanon survey` or `save_survey`."""
    if not os.path.isfile(path):
        raise InputError(f"{os.fspath(path)}: there is no such file")
    return Survey(Path(path))


class Writer:
    """Appends to a results file that is new, or that the same input began."""

    def __init__(self, file: IO[bytes], request: Request) -> None:
        self._file, self._request = file, request
        self._header = json.loads(compact(request.document()))  # as it will be read back
        self._end = 0  # of the last whole line
        self.count = 0
        self.complete = False
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError("another survey is writing to it") from None

    def catch_up(self, records: Iterator[Record[Design]]) -> dict[str, str]:
        """Take from `records` those that the file has, checking that each is the same.

        Returns:
            With `distinct`, the ids of the stored designs by their canonical forms.
        """
        forms = {}
        with open(self._file.name, "rb") as stored:
            for line, self._end in track(_lines(stored), "resuming"):
                if "survey" in line:
                    self._check_options(line["survey"])
                    continue
                record = next(records, None)
                self.complete = "complete" in line
                if line.get("input") != (record and fingerprint(record)):
                    raise InputError(
                        f"it was made from other input, which differs at design {self.count + 1}; "
                        + _OTHER
                    )
                self.count += not self.complete
                if self._request.distinct and "form" in line:
                    forms[line["form"]] = line["id"]
        return forms

    def _check_options(self, stored: object) -> None:
        if stored != self._header:
            raise InputError(
                f"it was made with the options {printable(compact(stored))}, and this run has "
                f"{compact(self._header)}; {_OTHER}"
            )

    def append(self, lines: list[str]) -> None:
        self._write("".join(lines).encode())
        self.count += len(lines)

    def finish(self) -> None:
        os.fsync(self._file.fileno())
        self._write(_encode({"complete": True, "designs": self.count}))
        os.fsync(self._file.fileno())

    def _write(self, data: bytes) -> None:
        if not self._end:
            data = _encode({"survey": self._header}) + data
        self._file.truncate(self._end)  # whatever a killed run left of a line
        view = memoryview(data)
        while view:
            view = view[self._file.write(view) :]
        self._end += len(data)
