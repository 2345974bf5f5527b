"""Block designs in JSON: our own reports, or any object with a list of blocks."""

import itertools
import json
from collections.abc import Iterator
from typing import Any

from exactcanon.errors import InputError, quoted
from exactcanon.formats.records import Record


def _json(text: str) -> Any:
    try:
        return json.loads(text, parse_float=str, parse_constant=str)
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"the JSON is malformed or cut short: {error}") from None


def records(text: str, name: str) -> Iterator[Record]:
    document = _json(text)
    if isinstance(document, dict) and isinstance(document.get("designs"), list):
        document = document["designs"]
    several = isinstance(document, list)
    for number, item in enumerate(document if several else [document], 1):
        default = f"{name}:{number}" if several else name
        body = item.get("block_design", item) if isinstance(item, dict) else None
        if not isinstance(body, dict) or not isinstance(body.get("blocks"), list):
            yield Record(default, error='a design is an object with a list called "blocks"')
            continue
        label, blocks, v = str(body.get("id", default)), body["blocks"], body.get("v")
        if not all(isinstance(b, list) and all(type(x) in (int, str) for x in b) for b in blocks):
            yield Record(label, error="each block must be a list of numbers or strings")
            continue
        treatments, points = body.get("treatments"), set(itertools.chain(*blocks))
        if treatments is None and type(v) is int and (body is not item or len(points) != v):
            first = 0 if body is not item or 0 in points else 1
            treatments = range(first, first + v)
        if body.get("b", len(blocks)) != len(blocks):
            yield Record(
                label, error=f"b is {quoted(body['b'])} but there are {len(blocks)} blocks"
            )
        else:
            yield Record(label, (blocks, treatments))
