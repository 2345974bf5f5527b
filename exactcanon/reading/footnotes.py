"""Footnotes, and the marks that refer to them."""

import re
from collections.abc import Collection

_SIGN = r"\*{1,3}|[†‡§¶]{1,2}|[¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉ]"
_FOOTNOTE = re.compile(
    rf"\s*(?:(?i:notes?): *)?(?:(?P<sign>{_SIGN}|\([a-z0-9]\)|\[[a-z0-9]\])[ :=-]*"
    r"|(?P<letter>[a-e])[).:]? +(?=[^\W\d]+ +\w))(?=.*[^\W\d]{3})\S"
)


def mark_of(line: str) -> str | None:
    """Return the mark that starts a line of words.

    >>> mark_of("* Sown late."), mark_of("a Lost to birds"), mark_of("* 2 3")
    ('*', 'a', None)
    """
    found = _FOOTNOTE.match(line)
    return found and (found["sign"] or found["letter"])


def reference(marks: Collection[str]) -> re.Pattern[str]:
    """Return the pattern of these marks at the end of a word. A letter marks only a number."""
    signs = [re.escape(mark) for mark in sorted(marks, key=len)[::-1] if not mark.isalpha()]
    signs += [mark for mark in marks if not mark.isascii() and mark.isalpha()]
    choices = [rf"(?<=[\w)]) ?\^?(?:{'|'.join(signs)})+"] if signs else []
    if letters := "".join(mark for mark in marks if mark.isascii() and mark.isalpha()):
        choices.append(rf"(?<=[0-9]) ?\^?[{letters}]")
    return re.compile(rf"(?:{'|'.join(choices)})(?![\w*])")
