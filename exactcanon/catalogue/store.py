"""The results file: a header, a line for each design in the order of the input, and an end."""

import json
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from exactcanon.catalogue.batch import compact
from exactcanon.catalogue.entries import Entry, fingerprint
from exactcanon.errors import InputError, at, quoted, warn
from exactcanon.formats.documents.values import FORMAT, Document
from exactcanon.formats.records import Record
from exactcanon.progress import track
from exactcanon.reportable import Reportable

_KEYS = {"v", "b", "plots", "components", "efficiency_factors", "a", "d_powered", "e"}
_OTHER = "it is left as it is; choose another --out"


def _encode(line: Document) -> bytes:
    return compact({"format": FORMAT} | line).encode() + b"\n"


def _header(mv: bool) -> bytes:
    return _encode({"survey": {"mv": mv}})


def _lines(file: IO[bytes]) -> Iterator[tuple[Document, int]]:
    """Yield each whole line with the offset of its end. A last one that is cut short is not."""
    offset = 0
    for number, raw in enumerate(file, 1):
        if not raw.endswith(b"\n") and (
            number > 1 or any(_header(x).startswith(raw) for x in (True, False))
        ):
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
            raise InputError(f"line {number} is not part of a survey's results; {_OTHER}")
        if line["format"] != FORMAT:
            raise InputError(
                f"its format is {quoted(line['format'])}; upgrade exactcanon to read it"
            )
        if "id" in line and not ("error" in line or line.keys() >= _KEYS):
            raise InputError(f"line {number} lacks part of a design's result")
        offset += len(raw)
        yield line, offset


@dataclass(frozen=True)
class Survey(Reportable):
    """Stored results. Iterating reads one `Entry` at a time, and `to_frame` all of them."""

    path: Path

    def __iter__(self) -> Iterator[Entry]:
        line: Document = {}
        with at(str(self.path)):
            try:
                with open(self.path, "rb") as file:
                    for line, _ in _lines(file):
                        if "id" in line:
                            yield Entry.of(line)
            except OSError as error:
                raise InputError(f"cannot read it: {error.strerror}") from None
        if "complete" not in line:
            warn(f"the survey in {self.path} is unfinished; run it again to resume")


def load_survey(path: str | os.PathLike[str]) -> Survey:
    """Open the results of `exactcanon survey` or `save_survey`."""
    if not os.path.isfile(path):
        raise InputError(f"{os.fspath(path)}: there is no such file")
    return Survey(Path(path))


class Writer:
    """Appends to a results file that is new, or that the same input began."""

    def __init__(self, file: IO[bytes], mv: bool) -> None:
        self._file, self._mv = file, mv
        self._end = 0  # of the last whole line
        self.count = 0
        self.complete = False
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError("another survey is writing to it") from None

    def catch_up(self, records: Iterator[Record]) -> None:
        """Take from `records` those that the file has, checking that each is the same."""
        with open(self._file.name, "rb") as stored:
            for line, self._end in track(_lines(stored), "resuming"):
                if "survey" in line and line["survey"] != {"mv": self._mv}:
                    raise InputError(
                        f"it was made {'without' if self._mv else 'with'} MV; {_OTHER}"
                    )
                if "survey" in line:
                    continue
                record = next(records, None)
                self.complete = "complete" in line
                if line.get("input") != (record and fingerprint(record)):
                    raise InputError(
                        f"it was made from other input, which differs at design {self.count + 1}; "
                        + _OTHER
                    )
                self.count += not self.complete

    def append(self, lines: list[str]) -> None:
        self._write("".join(lines).encode())
        self.count += len(lines)

    def finish(self) -> None:
        os.fsync(self._file.fileno())
        self._write(_encode({"complete": True, "designs": self.count}))
        os.fsync(self._file.fileno())

    def _write(self, data: bytes) -> None:
        if not self._end:
            data = _header(self._mv) + data
        self._file.truncate(self._end)  # whatever a killed run left of a line
        view = memoryview(data)
        while view:
            view = view[self._file.write(view) :]
        self._end += len(data)
