"""Dates and durations as numbers of days."""

import re
from datetime import date, datetime, timedelta
from fractions import Fraction

import numpy as np

from exactcanon.exact.rational import rational

_ISO = re.compile(
    r"([0-9]{4}-[0-9]{2}-[0-9]{2}(?:[T ][0-9]{2}:[0-9]{2})?)"
    r"(?:(?<=:[0-9]{2})(?::([0-5][0-9](?:\.[0-9]+)?))? ?(Z|[+-][0-9]{2}(?::?[0-9]{2})?)?)?"
)
_EPOCH = datetime(1970, 1, 1)
_DAY = 86_400
_SECONDS = {"W": 7 * _DAY, "D": _DAY, "h": 3600, "m": 60, "s": 1} | {
    unit: Fraction(1, 1000**power)
    for power, unit in enumerate(("ms", "us", "ns", "ps", "fs", "as"), 1)
}

DATE, ZONED, DURATION = "date", "time in a zone", "duration"


def in_days(value: object) -> tuple[str, Fraction] | None:
    """Return what kind of time a value is, and its length or its distance from 1970-01-01.

    >>> in_days("1970-01-03 12:00"), in_days(timedelta(hours=6)), in_days("1/3/1970")
    (('date', Fraction(5, 2)), ('duration', Fraction(1, 4)), None)
    """
    if isinstance(value, str):
        return _from_text(value.strip())
    if isinstance(value, np.datetime64 | np.timedelta64):
        return _from_numpy(value)
    if isinstance(value, timedelta):
        return DURATION, _length(value, getattr(value, "nanoseconds", 0))
    if isinstance(value, datetime):
        clock = datetime.combine(value.date(), value.time())
        days = _length(clock - _EPOCH, getattr(value, "nanosecond", 0))
        offset = value.utcoffset()
        return (DATE, days) if offset is None else (ZONED, days - _length(offset))
    if isinstance(value, date):
        return DATE, Fraction((value - _EPOCH.date()).days)
    return None


def _length(span: timedelta, nanoseconds: int = 0) -> Fraction:
    nanoseconds += 1000 * span.microseconds + 10**9 * span.seconds
    return span.days + Fraction(nanoseconds, 10**9 * _DAY)


def _from_text(text: str) -> tuple[str, Fraction] | None:
    if (match := _ISO.fullmatch(text)) is None:
        return None
    minute, seconds, zone = match.groups("")
    try:
        found = in_days(datetime.fromisoformat(minute + zone))
    except ValueError:  # such as 30 February
        return None
    return found and (found[0], found[1] + rational(seconds or 0) / _DAY)


def _from_numpy(value: np.datetime64 | np.timedelta64) -> tuple[str, Fraction] | None:
    unit, step = np.datetime_data(value.dtype)
    if isinstance(value, np.datetime64) and unit in ("Y", "M"):
        return _from_numpy(value.astype("datetime64[D]"))
    if unit not in _SECONDS:  # a month has no one length
        return None
    days = Fraction(int(value.astype(np.int64)) * step * _SECONDS[unit], _DAY)
    return DATE if isinstance(value, np.datetime64) else DURATION, days
