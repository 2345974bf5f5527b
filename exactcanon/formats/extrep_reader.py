"""Streaming designs out of ext-rep XML, protocols 1.1 and 2.0."""

import functools
import re
from collections.abc import Hashable, Iterable, Iterator
from typing import NoReturn
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser
from xml.parsers import expat

from exactcanon import limits
from exactcanon.blocks.design import BlockDesign
from exactcanon.errors import InputError, quoted, warn
from exactcanon.formats.records import Record


def tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def child(element: Element | None, *path: str) -> Element | None:
    for name in path:
        element = None if element is None else next((c for c in element if tag(c) == name), None)
    return element


def _refuse_entities(*_: object) -> NoReturn:
    raise InputError("the XML declares entities, which ext-rep does not use; remove its DOCTYPE")


def records(chunks: Iterable[bytes], keep: bool = False) -> Iterator[Record]:
    """Yield each design as soon as it has been read.

    Args:
        keep: Give its element too, and leave the points as the numbers that the element uses.
    """
    builder = TreeBuilder()
    top = builder.start("", {})  # an element of our own, to watch the tree grow from
    count = pending = 0
    for size in _feed(XMLParser(target=builder), chunks):
        pending += size
        limits.check("FILE_BYTES", pending, "the size of one design in bytes, once decompressed,")
        if not len(top):
            continue
        root = _checked_root(top[0])
        for element in _finished(top, not size):
            count, pending = count + 1, 0
            if "precision" in root.attrib:
                element.attrib.setdefault("precision", root.attrib["precision"])
            yield _record(element, count, keep)
    stated = root.get("no_designs", "unknown").strip()
    if stated not in ("unknown", str(count)):
        raise InputError(f"it says that it has {quoted(stated)} designs, but it has {count}")


def _feed(parser: XMLParser, chunks: Iterable[bytes]) -> Iterator[int]:
    """Yield the size of each chunk once it is parsed, and 0 at the end.

    Entities can be declared only before the root, so a second parser guards that far.
    """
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
            yield len(chunk) or 1
        parser.close()
    except InputError:
        raise
    except (ParseError, expat.ExpatError, ValueError, LookupError) as error:
        yield 1  # the designs before the fault are sound
        raise InputError(f"the XML is malformed or cut short: {error}") from None
    yield 0


def _finished(parent: Element, closed: bool, depth: int = 0) -> Iterator[Element]:
    """Take out the designs that are whole: an element is once another has begun after it."""
    children = list(parent)
    del parent[:-1]
    for element in children:
        whole = closed or element is not children[-1]
        is_design = tag(element) == "block_design"
        if is_design and whole:
            yield element
        elif not is_design and depth < 2:
            yield from _finished(element, whole, depth + 1)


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
    stored = child(element, "point_labels")
    if keep or stored is None or (labels := _labels(stored, v, name)) is None:
        return Record(name, (blocks, range(v)), element=element if keep else None)
    # A stored survey knows a design by its record's arguments, so the labels stay out of them.
    return Record(name, (blocks, range(v)), functools.partial(_labelled, labels))


def _labels(stored: Element, v: int, name: str) -> list[Hashable] | None:
    labels: list[Hashable] = []
    for label in stored:
        text = label.text or ""
        whole = tag(label) == "z" and re.fullmatch(r"\s*[-+]?[0-9]{1,4000}\s*", text)
        labels.append(int(text) if whole else text)
    if len(labels) == len(set(labels)) == v:
        return labels
    warn(f"design {quoted(name)} does not have {v} different labels, so its points are numbered")
    return None


def _labelled(labels: list[Hashable], blocks: list[list[int]], points: range) -> BlockDesign:
    return BlockDesign([[labels[x] for x in block] for block in blocks], labels)
