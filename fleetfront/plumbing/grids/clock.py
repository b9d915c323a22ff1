"""One cell's time of day: `8:30`, `8:30 PM`, a date-time, or a spreadsheet's time cell."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import product
from typing import NamedTuple

from fleetfront.plumbing.grids.numbers import CellError
from fleetfront.plumbing.grids.sheet import Cell

_CLOCK = re.compile(
    r"(?:(?P<day>\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}|[a-z]{3,9} \d\d?,? \d{4}),?[ t] *)?"
    r"(?P<hour>\d{1,3})(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|h|hrs?|uhr)? ?(?P<zone>z|utc|[-+]\d\d:?\d\d)?"
)
_RANGE_JOINT = re.compile(r" *(?:[-\u2013\u2014~]|\bto\b) *", re.IGNORECASE)
_DATE_FORMATS = [
    "%Y %m %d",
    *(f"{a} {b}" for a, b in product(("%d %m", "%m %d", "%d %b", "%d %B"), ("%Y", "%y"))),
    "%b %d %Y",
    "%B %d %Y",
]
# Spreadsheets hold 24:00 as a date-time on the first day of their calendar.
_SPREADSHEET_ZERO = datetime(1899, 12, 31)


class Clock(NamedTuple):
    """`day` stays as typed until the whole table shows whether days or months come first."""

    hours: float
    day: str = ""
    zone: str = ""


def parse_clock(cell: Cell) -> Clock | None:
    """None for what is not written as a time, such as a plain number."""
    if isinstance(cell, datetime) and cell.year <= 1900:
        cell = max(cell - _SPREADSHEET_ZERO, cell - datetime.combine(cell, time()))
    if isinstance(cell, timedelta):
        return Clock(cell.total_seconds() / 3600)
    if isinstance(cell, datetime | time):
        cell = cell.isoformat()
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    text = unicodedata.normalize("NFKC", cell).lower()
    text = re.sub(r"^(\d\d?)\.(\d\d ?(?:[ap]\.?m|uhr))", r"\1:\2", text)
    if text in ("noon", "midnight"):
        return Clock(12.0 * (text == "noon"))
    match = _CLOCK.fullmatch(text)
    if not match or not (match["minute"] or match["half"]) or (match["zone"] and not match["day"]):
        return None
    hour, minute, second = (float(match[part] or 0) for part in ("hour", "minute", "second"))
    if minute > 60 or second > 60 or (match["half"] and hour > 12):
        raise CellError("there is no such time: write it like 8:30 or 20:30")
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "p")
    hours = (3600 * hour + 60 * minute + second) / 3600
    return Clock(hours, match["day"] or "", match["zone"] or "")


def split_range(cell: Cell) -> tuple[str, str]:
    """The two ends of `13:05-14:05`, `8 to 12` or `9 AM - 5 PM`."""
    text = str(cell)[:200]
    for joint in _RANGE_JOINT.finditer(text):
        start, end = text[: joint.start()], text[joint.end() :]
        if all(re.fullmatch(r"[\d.,]+ ?h?", half) or parse_clock(half) for half in (start, end)):
            if re.search("(?i)p.?m", end) and not re.search("(?i)[ap].?m|noon", start):
                raise CellError("say AM or PM at both ends")
            return start, end
    raise CellError("write a window like 8:00-12:30")


def days_after_first(days: Iterable[str]) -> dict[str, int] | None:
    """Of the ways to read the dates, the one that keeps them closest; None if there is none."""
    typed = set(days)
    if len(typed) <= 1:
        return dict.fromkeys(typed, 0)
    ways: list[dict[str, date]] = []
    for pattern in _DATE_FORMATS:
        with suppress(ValueError):
            ways.append({d: datetime.strptime(re.sub(r"\W+", " ", d), pattern) for d in typed})
    offsets = ({d: (at - min(way.values())).days for d, at in way.items()} for way in ways)
    return min(offsets, key=lambda way: max(way.values()), default=None)
