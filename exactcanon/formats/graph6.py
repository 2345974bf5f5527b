"""Streaming designs out of nauty's graph6 and sparse6, which hold a graph on each line.

An edge is a block of two; or the graph is the incidence graph of treatments and blocks.
"""

import math
import re
from collections.abc import Iterable, Iterator

import numpy as np

from exactcanon import limits
from exactcanon.blocks.design import BlockDesign
from exactcanon.blocks.plots import Plots
from exactcanon.errors import InputError, LimitError, at, note, quoted, warn
from exactcanon.exact.integers import Array
from exactcanon.formats.records import Record
from exactcanon.model.incidence import components

Edges = tuple[Array, Array]  # their lesser ends, and their greater ends, which ascend

_HEADER = re.compile(r"(?:\xef\xbb\xbf)?(>>(?:graph6|sparse6|digraph6)<<)?")
_STRAY = re.compile(r"[^?-~]")
_SIZE = re.compile(r"~~(.{6})|~([^~].{2})|([^~])")
_BITS = {63 + n: f"{n:06b}" for n in range(64)}
_FLAGS = np.array([[bit == "1" for bit in _BITS.get(code, "0" * 6)] for code in range(127)])
_OTHER_FORMATS = {
    "&": "it is digraph6, and a design has no directions",
    ";": "it is incremental sparse6; convert it with nauty's copyg -s",
}
_SAMPLE = 20  # lines by which a stream is recognized


def holds_graphs(name: str, start: bytes) -> bool:
    """Tell from a file's name and first bytes whether it is graph6 or sparse6.

    Raises:
        InputError: If it could as well be blocks of capital letters.
    """
    text = start.decode("latin-1")
    header = _HEADER.match(text)
    if (header and header[1]) or re.search(r"(?i)\.[gs]6(\.gz|\.bz2)?$", name):
        return True
    lines = [line for line in map(_bare, text.splitlines()) if line][:_SAMPLE]
    sound = [line for line in lines if _is_graph(line)]
    if not all(map(str.isalpha, sound)) and not any(_STRAY.search(line, 1) for line in lines):
        return True  # however many lines are cut
    if not all(line.isalpha() and line.isupper() for line in sound):
        return 2 * len(sound) >= len(lines)
    if not sound or len(sound) < len(lines):
        return False
    if len(lines) > 1:
        if len(set(lines)) < len(lines) or not all(map(_is_connected, lines)):
            raise InputError(
                f"each line, such as {quoted(lines[0])}, may be a graph in graph6 or a block of "
                "letters; for graphs start the file with >>graph6<<, as nauty's -h does, and for "
                "blocks give --blocks-in rows"
            )
        note(
            "Each line is a different connected graph in graph6, and is read so; "
            "for blocks of letters give --blocks-in rows."
        )
    return True


def _is_connected(line: str) -> bool:
    """Blocks such as CA, CB and CD are graph6 too, but of graphs with hardly an edge."""
    size, (lower, upper) = _graph(line)
    return not any(components(size, [*lower, *upper], [*range(len(lower))] * 2))


def _is_graph(line: str) -> bool:
    """Judge by length and padding alone, since a line may be long or only partly here."""
    if line.startswith((":", "~", "&")):
        return len(line) > 2 and not _STRAY.search(line, 1)
    try:
        _graph(line)
    except (InputError, LimitError):
        return False
    return True


def records(chunks: Iterable[bytes], bipartite: int | None = None) -> Iterator[Record]:
    """Yield a record for each line, with its number as id. It is decoded when it is built.

    Args:
        bipartite: How many vertices, from the first, are treatments; the others are blocks.
    """
    for number, line in enumerate(_lines(chunks), 1):
        if text := _bare(line):
            yield Record(str(number), (text, number, bipartite), _design)


def _bare(line: str) -> str:
    return _HEADER.sub("", line, count=1).strip(" \t\r")


def _lines(chunks: Iterable[bytes]) -> Iterator[str]:
    pending = bytearray()
    for chunk in chunks:
        pending += chunk
        if b"\n" in chunk:
            *lines, rest = pending.decode("latin-1").split("\n")
            pending = bytearray(rest, "latin-1")
            yield from lines
        limits.check("FILE_BYTES", len(pending), "the length of one line, once decompressed,")
    last = pending.decode("latin-1")
    if _bare(last).startswith(":"):
        warn("the last line has no line end, and sparse6 does not always show that it was cut")
    yield last


def _design(text: str, number: int, bipartite: int | None) -> BlockDesign:
    with at(f"line {number}"):
        size, (lower, upper) = _graph(text, bipartite)
        if not (count := len(lower)):
            raise InputError("the graph has no edges, so there are no blocks")
        if bipartite is None:
            ends = np.array([lower, upper]).T.ravel()
            return BlockDesign._numbered(Plots(ends, np.arange(2 * count) // 2, size, count))
        _check_incidence(size, (lower, upper), bipartite)
        return BlockDesign._numbered(Plots(lower, upper - bipartite, bipartite, size - bipartite))


def _graph(text: str, treatments: int | None = None) -> tuple[int, Edges]:
    """Return the number of vertices, and the edges."""
    if text[0] in _OTHER_FORMATS:
        raise InputError(_OTHER_FORMATS[text[0]])
    sparse = text.startswith(":")
    start = 1 if sparse else 0
    if stray := _STRAY.search(text, start):
        raise InputError(
            f"{quoted(stray[0])} in column {stray.start() + 1} is not a character of "
            + ("sparse6" if sparse else "graph6")
        )
    if not (head := _SIZE.match(text, start)):
        raise InputError("it is cut short within the number of vertices")
    size = int("".join(head.groups("")).translate(_BITS), 2)
    limits.check("DIMENSION", min(size, treatments or size), f"a graph of {size:,} vertices")
    return size, (_sparse_edges if sparse else _dense_edges)(size, text[head.end() :])


def _dense_edges(size: int, data: str) -> Edges:
    """Each pair has a bit, in the order 01, 02, 12, 03, ...; zeros fill the last character."""
    pairs = math.comb(size, 2)
    if len(data) != (needed := -(-pairs // 6)):
        raise InputError(
            f"it is {'cut short' if len(data) < needed else 'too long'}: the edges of {size:,} "
            f"vertices take {needed:,} characters of graph6, and it has {len(data):,}"
        )
    bits = _FLAGS.take(np.frombuffer(data.encode(), np.uint8), axis=0).ravel()
    limits.check("PLOTS", 2 * int(np.count_nonzero(bits)), "the number of plots")
    (places,) = bits.nonzero()
    if len(places) and places[-1] >= pairs:
        raise InputError(f"its last character is not graph6 for {size:,} vertices")
    ends = np.arange(size).cumsum()  # of the run of bits that joins each vertex to earlier ones
    upper = ends.searchsorted(places, "right")
    return places - ends[upper - 1], upper


def _sparse_edges(size: int, data: str) -> Edges:
    """Each item is a bit that moves to the next vertex, then a vertex to join or to jump to."""
    width = 1 + max(size - 1, 0).bit_length()
    limits.check("PLOTS", 6 * len(data) // width, "the number of plots")
    bits = data.translate(_BITS)
    edges, current, used = [], 0, 0
    for start in range(0, len(bits) - width + 1, width):
        current += bits[start] == "1"
        other = int(bits[start + 1 : start + width] or "0", 2)
        if max(current, other) >= size:
            break
        if other > current:
            current = other
        else:
            edges.append((other, current))
            used = start + width
    if not re.fullmatch("0?1{0,4}|1{5}", bits[used:]):
        raise InputError("it is cut short or damaged: its last edge is not followed by padding")
    lower, upper = np.array(edges, np.int64).reshape(-1, 2).T
    return lower, upper


def _check_incidence(size: int, edges: Edges, treatments: int) -> None:
    """Refuse a graph unless each edge joins a treatment to a block, and each block has one."""
    if size <= treatments:
        raise InputError(f"its {size} vertices leave no blocks after --bipartite {treatments}")
    lower, upper = edges[0].tolist(), edges[1].tolist()
    if not max(lower) < treatments <= upper[0]:
        first, second = next((x, y) for x, y in zip(lower, upper) if not x < treatments <= y)
        raise InputError(
            f"vertices {first} and {second} are joined, but with --bipartite {treatments} both "
            f"are {'treatments' if second < treatments else 'blocks'}"
        )
    if len(blocks := set(upper)) < size - treatments:
        empty = next(vertex for vertex in range(treatments, size) if vertex not in blocks)
        raise InputError(f"vertex {empty} is a block with no treatment")
