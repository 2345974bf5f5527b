"""Streaming designs out of ext-rep XML, protocols 1.1 and 2.0."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NoReturn
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers import expat

from exactcanon import limits
from exactcanon.errors import InputError, quoted
from exactcanon.files.records import Record


def tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def child(element: Element | None, *path: str) -> Element | None:
    for name in path:
        element = None if element is None else next((c for c in element if tag(c) == name), None)
    return element


def _refuse_entities(*_: object) -> NoReturn:
    raise InputError("the XML declares entities, which ext-rep does not use; remove its DOCTYPE")


def _events(chunks: Iterable[bytes]) -> Iterator[tuple[int, Iterable[Any]]]:
    """Parse chunk by chunk. Entities can be declared only before the root, where a guard looks."""
    parser: Any = XMLPullParser(("start", "end"))
    guard, started = expat.ParserCreate(), list[object]()
    guard.EntityDeclHandler = _refuse_entities
    guard.StartElementHandler = lambda name, _: started.append(name)
    try:
        for number, chunk in enumerate(chunks):
            chunk = chunk.lstrip() if number == 0 else chunk
            for start in range(0, len(chunk), 256):
                if started:
                    break
                guard.Parse(chunk[start : start + 256])
            parser.feed(chunk)
            yield len(chunk), parser.read_events()
        parser.close()
        yield 0, parser.read_events()
    except InputError:
        raise
    except (ParseError, expat.ExpatError, ValueError, LookupError) as error:
        raise InputError(f"the XML is malformed or cut short: {error}") from None


def records(chunks: Iterable[bytes], keep: bool = False) -> Iterator[Record]:
    """Yield each design as soon as it has been read; with `keep`, its element too."""
    path: list[Element] = []
    count = pending = 0
    for size, events in _events(chunks):
        pending += size
        limits.check("FILE_BYTES", pending, "the size of one design in bytes, once decompressed,")
        try:
            for event, element in events:
                if event == "start":
                    if not path:
                        root = _checked_root(element)
                    path.append(element)
                    continue
                path.pop()
                if len(path) < 3 and tag(element) == "block_design":
                    count, pending = count + 1, 0
                    if "precision" in root.attrib:
                        element.attrib.setdefault("precision", root.attrib["precision"])
                    yield _record(element, count, keep)
                    if path:
                        path[-1].remove(element)
        except ParseError as error:
            raise InputError(f"the XML is malformed: {error}") from None
    stated = root.get("no_designs", "unknown").strip()
    if stated not in ("unknown", str(count)):
        raise InputError(f"it says that it has {quoted(stated)} designs, but it has {count}")


def _checked_root(root: Element) -> Element:
    if tag(root) not in ("list_of_designs", "block_design"):
        raise InputError(f"the XML is not ext-rep: its root is {quoted(tag(root))}")
    if not re.fullmatch(r"[12]\.[0-9]+", protocol := root.get("dtrs_protocol", "2.0").strip()):
        raise InputError(f"ext-rep protocol {quoted(protocol)} is not known; 1.1 and 2.0 are")
    return root


def _record(element: Element, number: int, keep: bool) -> Record:
    name = element.get("id") or str(number)
    listed = child(element, "blocks")
    try:
        blocks = [
            [int(z.text or "") for z in block] for block in ([] if listed is None else listed)
        ]
        v, b = int(element.get("v", "")), int(element.get("b", len(blocks)))
    except ValueError:
        return Record(name, error="v, b and every point must be whole numbers")
    if b != len(blocks):
        return Record(name, error=f"b is {b} but there are {len(blocks)} blocks")
    for index, block in enumerate(blocks, 1):
        if block and not 0 <= min(block) <= max(block) < v:
            stray = min(block) if min(block) < 0 else max(block)
            return Record(name, error=f"block {index} has the point {stray}, outside 0..{v - 1}")
    return Record(name, (blocks, range(v)), element=element if keep else None)
