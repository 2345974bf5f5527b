"""The one way in: a path or stream, decompressed by its content and decoded."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from typing import IO, Any

from exactcanon import limits
from exactcanon.errors import InputError, quoted, warn
from exactcanon.output import check_input

File = str | os.PathLike[str] | IO[Any]

_CHUNK = 2**16
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1258), 932, 949, 950)] + ["gbk"]
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def name_of(file: File) -> str:
    if isinstance(file, str | os.PathLike):
        return "standard input" if file == "-" else os.fspath(file)
    return str(getattr(file, "name", "the input"))


def chunks(file: File) -> Iterator[bytes]:
    """Yield the file's bytes, through gzip, bzip2 or xz if it starts as they do."""
    try:
        with ExitStack() as stack:
            stream: Any
            if isinstance(file, str | os.PathLike):
                stream = sys.stdin.buffer if file == "-" else stack.enter_context(open(file, "rb"))
                with suppress(io.UnsupportedOperation):  # standard input may be no real file
                    check_input(stream.fileno() if file == "-" else file)
            elif hasattr(file, "read"):
                data = file.read()
                stream = io.BytesIO(data.encode() if isinstance(data, str) else data)
            else:
                raise InputError(f"expected a path or an open file, not {type(file).__name__}")
            if not hasattr(stream, "peek"):
                stream = io.BufferedReader(stream)
            start = stream.peek(10)
            if start.startswith(b"\x1f\x8b"):
                stream = gzip.GzipFile(fileobj=stream)
            elif start.startswith(b"BZh") and start[4:7] in (b"1AY", b"\x17rE"):
                stream = bz2.BZ2File(stream)
            elif start.startswith(b"\xfd7zXZ\0"):
                stream = stack.enter_context(lzma.LZMAFile(stream))
            while chunk := stream.read(_CHUNK):
                yield chunk
    except (EOFError, zlib.error, lzma.LZMAError):
        raise InputError("the compressed file is cut short or damaged") from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None


def gather(parts: Iterator[bytes]) -> bytes:
    data = bytearray()
    for part in parts:
        data += part
        limits.check("FILE_BYTES", len(data), "the size of the file in bytes, once decompressed,")
    return bytes(data)


def marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or that the zeros of UTF-16 do."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if 4 * abs(even - odd) > len(data[:400]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes) -> str | None:
    """Guess a Windows code page: the Western one, unless whole words are outside ASCII."""
    foreign = b"\n".join(re.findall(rb"[^\n\r]{0,40}[\x80-\xff][^\n\r]{0,200}", data[: 2**20]))
    if b"\0" in data or 2 * len(foreign.decode("utf-8", "ignore").encode()) > len(foreign) + len(
        foreign.decode("ascii", "ignore")
    ):
        return None  # binary, or UTF-8 with a fault
    candidates = ["cp1252", "cp1250"]
    if re.search(rb"[\x80-\xff]{3}", foreign):
        from charset_normalizer import from_bytes

        candidates = [match.encoding for match in from_bytes(foreign, cp_isolation=_CODE_PAGES)]
    return next((name for name in candidates if "\ufffd" not in data.decode(name, "replace")), None)


def decode(data: bytes, encoding: str | None) -> str:
    """Return the text, with every kind of line end made a line feed."""
    chosen = encoding or marked_encoding(data)
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(f"there is no text encoding called {quoted(encoding)}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if (guess := None if chosen else _code_page(data)) is None:
            raise InputError(
                f"line {line} is not text in {chosen or 'UTF-8'}; if the file is text, name its "
                "--encoding, such as cp1252 or shift_jis"
            ) from None
        warn(
            f"line {line} is not UTF-8, so the file was read as {guess}; "
            "if labels look wrong, give --encoding"
        )
        text = data.decode(guess)
    text = text.rstrip("\x1a\0").replace("\ufeff", "").replace("\u200b", "")
    if "\0" in text:
        raise InputError("it is not text or a workbook; save it as CSV or xlsx")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
