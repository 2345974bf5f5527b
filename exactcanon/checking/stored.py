"""Checking a JSON report of ours against the one that its input gives now."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from exactcanon.checking.claims import Claim
from exactcanon.checking.verdicts import Checked, Verification
from exactcanon.errors import InputError, shortened
from exactcanon.formats.documents.values import Document, dumps

_NO_CLAIM = ("format", "id", "notes", "formula")

Path = tuple[str, ...]


def load(text: str) -> Document:
    try:
        document: Document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it starts as JSON does, but is not: {error}") from None
    return document


def check_document(stored: Document, ours: Document) -> Verification:
    """Compare each stored value, under its path. There is a row for each object in a list."""
    rows = defaultdict(list)
    for path, claim in _compare(stored, json.loads(dumps(ours)), (), ()):
        rows["/".join(path) or "report"].append(claim)
    return Verification(tuple(Checked(name, tuple(claims)) for name, claims in rows.items()))


def _compare(stored: Any, ours: Any, row: Path, path: Path) -> Iterator[tuple[Path, Claim]]:
    if isinstance(stored, dict) and isinstance(ours, dict):
        for name, value in stored.items():
            if name in ours and name not in _NO_CLAIM:
                yield from _compare(value, ours[name], row, (*path, name))
            elif name not in _NO_CLAIM:
                yield row, Claim("/".join((*path, name)), _text(value), "unchecked")
    elif not row and _are_objects(stored) and _are_objects(ours) and len(stored) == len(ours):
        for number, pair in enumerate(zip(stored, ours)):
            yield from _compare(*pair, (*path, str(number)), ())
    elif _holds_all(ours, stored):
        yield row, Claim("/".join(path), _text(stored), "exact")
    else:
        yield row, Claim("/".join(path), _text(stored), "wrong", _text(ours))


def _are_objects(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(x, dict) for x in value)


def _holds_all(ours: Any, stored: Any) -> bool:
    """Tell whether two values are equal, but for keys that were added after one was stored."""
    if isinstance(stored, dict) and isinstance(ours, dict):
        return all(name in ours and _holds_all(ours[name], x) for name, x in stored.items())
    if isinstance(stored, list) and isinstance(ours, list):
        return len(stored) == len(ours) and all(map(_holds_all, ours, stored))
    return bool(stored == ours)


def _text(value: Any) -> str:
    return value if isinstance(value, str) else shortened(json.dumps(value))
