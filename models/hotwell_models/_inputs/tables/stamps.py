"""Splits one cell into a date, a time of day and a UTC offset."""

import re
from functools import lru_cache
from typing import NamedTuple

from hotwell_models._inputs.tables.dates import readings

MINUTE = 60
HOUR = 3600
DAY = 86_400
LONGEST_STAMP = 100
# Hours east of Greenwich. Names with several meanings, such as CST and IST, are left out.
ZONE_HOURS = {
    "Z": 0,
    "UTC": 0,
    "GMT": 0,
    "WET": 0,
    "WEST": 1,
    "BST": 1,
    "CET": 1,
    "MEZ": 1,
    "CEST": 2,
    "MESZ": 2,
    "EET": 2,
    "EEST": 3,
    "JST": 9,
    "AEST": 10,
    "AEDT": 11,
    "NZST": 12,
    "NZDT": 13,
    "EST": -5,
    "EDT": -4,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
}

_CLOCK_START = re.compile(r"(?<!\d)\d{1,2}[AB]?:\d\d(?!\d)")
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})[AB]?:(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?\s*(?:(?P<half>[ap])\.?\s?m\b\.?)?"
    r"\s*(?:(?:uhr|h|dst|c[sd]t)\b|\*)?\s*"
    rf"\(?(?P<zone>{'|'.join(ZONE_HOURS)})?(?:(?P<sign>[-+−])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?\)?"
    r"(?:\s*\[[\w/+-]+\]|\s[A-Z]{3,4})?",
    re.IGNORECASE,
)
# What follows the start of an interval: a dash or a word, and then something with a time of day in it.
_INTERVAL_END = re.compile(
    r"(?:\s[-–—~]\s|[–—~]|\s(?:to|bis|à)\s|/(?=\d{4}-)|-(?=\d+[./]\d+[./]))[^:;|\t]*\d:\d\d[^,;|\t]*$"
)
_HOUR_RANGE = re.compile(r"(.*\s)?(\d\d?)\s*[-–]\s*(\d\d?)")
_COMPACT = re.compile(r"(\d{8})[T:_ ]?(\d\d)(\d\d)?(\d\d)?(Z|[-+]\d\d:?\d\d)?")
_WITHOUT_COLON = re.compile(
    r"(?:(\d+[-./]\d+[-./]\d+)[T ]+(?:klo? )?|(?=\d+\s?[hap]))(\d\d?)(?:[.h](\d\d)(?:\.(\d\d))?)?(\s?[ap]m)?", re.I
)

_RESPELLINGS = (
    # As Java and Unix's `date` print it, with the year last.
    (re.compile(r"[A-Za-z]{3} ([A-Za-z]{3} +\d\d?) (\d\d:\d\d:\d\d(?: [A-Z]{3,4})?) (\d{4})"), r"\1 \3 \2"),
    # As in file names, which cannot hold a colon.
    (re.compile(r"(\d{4}-\d\d-\d\d)_(\d\d)[-:_](\d\d)(?:[-:_]00)?"), r"\1 \2:\3"),
    (re.compile(r"(.*日) ?(\d\d?)[時时](\d\d)分"), r"\1 \2:\3"),
)


class Stamp(NamedTuple):
    date: str
    """As written, because its meaning depends on the rest of the column. Empty for a time of day alone."""
    seconds: int | None = None
    """Since midnight; a whole day for 24:00."""
    offset_minutes: int | None = None
    offset_is_named: bool = False
    starts_interval: bool = False


def parse_stamp(cell: str) -> Stamp | None:
    """None unless the cell is a date, a time of day, both, or an interval, of which the start is returned."""
    if len(cell) > LONGEST_STAMP:
        return None
    for pattern, usual_form in _RESPELLINGS:
        if match := pattern.fullmatch(cell):
            cell = match.expand(usual_form)
    if not (found := _CLOCK_START.search(cell)) or (cell[:8].isdigit() and _COMPACT.fullmatch(cell)):
        return _without_colon(cell)
    date, rest = cell[: found.start()].strip(), cell[found.start() :]
    end = _INTERVAL_END.search(rest)
    if end:
        rest = rest[: end.start()]
    elif not date and (end := re.fullmatch(r"(\d\d?:\d\d(?::00)?)\s?-\s?\d\d?:\d\d(?::\d\d)?", rest)):
        rest = end[1]
    clock = _clock(rest.strip())
    if clock is None and not date:
        rest, _, date = rest.rpartition(" ")  # The time of day may come first.
        clock = _clock(rest.rstrip(" ,"))
    if clock is None or (date and not readings(date)):
        return None
    return Stamp(date, *clock, end is not None)


@lru_cache(maxsize=8192)
def _clock(text: str) -> tuple[int, int | None, bool] | None:
    if not (match := _CLOCK.fullmatch(text)):
        return None
    hour, minute, second = int(match["hour"]), int(match["minute"]), float((match["second"] or "0").replace(",", "."))
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if match["half"] in "pP" else 0)
    seconds = hour * HOUR + minute * MINUTE + round(second)
    if minute > 59 or second > 60 or seconds > DAY:
        return None
    if match["sign"]:
        minutes = int(match["hours"]) * 60 + int(match["minutes"] or 0)
        return seconds, minutes if match["sign"] == "+" else -minutes, False
    zone = (match["zone"] or "").upper()
    return seconds, ZONE_HOURS[zone] * 60 if zone in ZONE_HOURS else None, zone not in ("", "Z")


def _without_colon(cell: str) -> Stamp | None:
    if match := _COMPACT.fullmatch(cell):
        date, hour, minute, second, offset = match.groups()
        clock = _clock(f"{hour}:{minute or '00'}:{second or '00'}{offset or ''}")
        return Stamp(date, *clock) if clock and readings(date) else None
    if (match := _HOUR_RANGE.fullmatch(cell)) and int(match[2]) < 24 and int(match[3]) % 24 == (int(match[2]) + 1) % 24:
        date = (match[1] or "").strip()
        return Stamp(date, int(match[2]) * HOUR, starts_interval=True) if not date or readings(date) else None
    if match := _WITHOUT_COLON.fullmatch(cell):
        date, hour, minute, second, half = match.groups()
        clock = _clock(f"{hour}:{minute or '00'}:{second or '00'}{half or ''}")
        return Stamp(date or "", *clock) if clock and (not date or readings(date)) else None
    # Two bare numbers are a date only as 31/12, 31-12 or 31.12., or else every row of two cells would be one.
    if re.fullmatch(r"[\d\s.,]+", cell) and not re.fullmatch(r"\d+\. ?\d+\. ?\d*\.?|\d{8}", cell):
        return None
    return Stamp(cell) if not re.search(r"\d[,:]\d", cell) and readings(cell) else None
