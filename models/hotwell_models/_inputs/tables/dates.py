"""Reads dates, and decides from a whole column whether the day or the month comes first."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hotwell_models._arrays import Indices
from hotwell_models._inputs.datafile import TYPICAL_LEAP_YEAR, TYPICAL_YEAR
from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.tables.limits import MOST_YEARS
from hotwell_models._inputs.tables.source import Source, set_one_of

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
EPOCH = date(1970, 1, 1).toordinal()
YEARS = range(1900, 2200)
# English, German, French, Spanish, Italian, Portuguese, Dutch and Nordic, without accents. Any start of a name will do.
MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt marts",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
)
_MONTH_OF = {
    name[:length]: month
    for month, names in enumerate(MONTH_NAMES, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_FILLERS = re.compile(
    r"\([^()]*\)|(?<=\d)(?:st|nd|rd|th|er|t$)|\b(?:de|of|at|um|klo?|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?"
    r"|sun)(?:day)?|mo|di|mi|do|fr|sa|so|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch)\b|[年月日년월일]"
)
# A jump by more than this is a change of year.
MOST_OF_A_YEAR_DAYS = 300


class Day(NamedTuple):
    year: int | None
    month: int
    day: int


class Days(NamedTuple):
    numbers: Indices
    """Days since 1970."""
    has_year: bool


@lru_cache(maxsize=8192)
def readings(text: str) -> Mapping[str, Day]:
    """The day that a text means in each order in which it is a date. Empty if it is none."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not "\u0300" <= c <= "\u036f")
    plain = _FILLERS.sub(" ", unicodedata.normalize("NFC", plain))
    if not re.fullmatch(r"[ ,.]*[a-z0-9][-a-z0-9 ,./_:]*", plain):
        return {}
    parts = re.findall(r"\d+|[a-z]+", plain)
    if len(parts) == 1 and len(parts[0]) == 8 and parts[0].isdigit():
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if len(parts) not in (2, 3):
        return {}
    found = {order: day for order in ORDERS if (day := _day(parts, order))}
    if found and (len(parts[0]) == 4 or not all(map(str.isdigit, parts))):
        # A leading year or a month's name settles it. Only 24-Jan-01 has two readings, and spreadsheets mean the first.
        return dict.fromkeys(ORDERS, next(iter(found.values())))
    return found


def _day(parts: list[str], order: str) -> Day | None:
    named = dict(zip(order if len(parts) == 3 else order.replace("y", ""), parts, strict=True))
    year_text, month_text, day_text = named.get("y"), named["m"], named["d"]
    month = int(month_text) if month_text.isdigit() and len(month_text) <= 2 else _MONTH_OF.get(month_text)
    if not month or not day_text.isdigit() or len(day_text) > 2:
        return None
    year = None
    if year_text is not None:
        if not year_text.isdigit() or len(year_text) not in (2, 4):
            return None
        year = int(year_text)
        if len(year_text) == 2:
            year += 2000 if year < 70 else 1900
        if year not in YEARS:
            return None
    try:
        date(year or TYPICAL_LEAP_YEAR, month, int(day_text))
    except ValueError:
        return None
    return Day(year, month, int(day_text))


def read_days(source: Source, texts: Sequence[str], lines: Sequence[int]) -> Days:
    """The day of each row."""
    line_of = dict(zip(reversed(texts), reversed(lines), strict=True))
    options = {text: readings(text) for text in dict.fromkeys(texts)}
    order = _order(source, options, line_of)
    days = {text: found[order] for text, found in options.items()}
    years = {day.year for day in days.values()}
    if None in years and len(years) > 1:
        text = next(text for text, day in days.items() if day.year is None)
        raise source.error(line_of[text], f"the date {quoted(text)} has no year, though other rows have one.")
    if len(years) > MOST_YEARS:
        raise source.error(None, f"the dates cover more than {MOST_YEARS} years.")

    position = {text: index for index, text in enumerate(days)}
    rows = np.array([position[text] for text in texts])
    if None not in years:
        numbers = np.array([_number(day) for day in days.values()])[rows]
        if not _is_typical_year(numbers, np.array([_number(day._replace(year=None)) for day in days.values()])[rows]):
            return Days(numbers, True)
    numbers = _on_typical_year(list(days.values()), rows)
    reason = "the dates have no year" if None in years else "the months come from different years"
    source.note(
        f"{reason}, so they are read as a typical year and laid on {date.fromordinal(numbers[0] + EPOCH).year}."
    )
    return Days(numbers, False)


def _number(day: Day) -> int:
    return date(day.year or TYPICAL_LEAP_YEAR, day.month, day.day).toordinal() - EPOCH


def _order(source: Source, options: Mapping[str, Mapping[str, Day]], line_of: Mapping[str, int]) -> str:
    stated = source.settings.date_order
    if stated and stated not in ORDERS:
        raise source.error(None, f"`date_order` must be dmy, mdy or ymd, not {quoted(stated)}.")
    fits = {order: sum(order in found for found in options.values()) for order in ([stated] if stated else ORDERS)}
    possible = [order for order, count in fits.items() if count == len(options)]
    if not possible:
        best = max(fits, key=fits.__getitem__)
        text = next(text for text, found in options.items() if best not in found)
        why = "as `date_order` says" if stated else "as the other rows are"
        manner = f" written {ORDERS[best]}, {why}" if options[text] else ""
        raise source.error(line_of[text], f"{quoted(text)} is not a date{manner}.")
    if stated or all(len(found) == len(ORDERS) and len(set(found.values())) == 1 for found in options.values()):
        return possible[0]

    def is_unbroken(order: str) -> bool:
        numbers = sorted({_number(found[order]) for found in options.values()})
        return len(numbers) > 1 and np.mean(np.diff(numbers) == 1) >= 0.5

    likely = [order for order in possible if is_unbroken(order)] or possible
    likely = [order for order in likely if order != "ymd"] or likely  # Rare with a year of two digits.
    for text, found in options.items():
        if found[likely[0]] != found[likely[-1]]:
            raise source.error(
                line_of[text],
                f"the date {quoted(text)} is ambiguous: no row shows whether the day or the month comes first. "
                + set_one_of("date_order: dmy", "date_order: mdy"),
            )
    if len(likely) == 1:
        why = "makes the days follow each other" if {"dmy", "mdy"} <= {*possible} else "fits every row"
        source.note(f"dates are read {ORDERS[likely[0]]}, the only `date_order` that {why}.")
    return likely[0]


def _is_typical_year(numbers: Indices, within_year: Indices) -> bool:
    """Whether the year jumps while the calendar goes straight on."""
    jumps = np.abs(np.diff(numbers)) > MOST_OF_A_YEAR_DAYS
    moves = np.diff(within_year)
    return bool(jumps.any() and np.isin(moves[jumps], (0, 1, 2, -365)).all() and (moves < 0).sum() <= 1)


def _on_typical_year(days: list[Day], rows: Indices) -> Indices:
    """Rows that run on past December, as a year from August does, continue in the year after."""
    months, days_of_month = (np.array(part)[rows] for part in zip(*(day[1:] for day in days), strict=True))
    moves = np.diff(months * 31 + days_of_month, prepend=months[0] * 31)
    new_years = moves < -MOST_OF_A_YEAR_DAYS
    later = np.cumsum(new_years) if (moves < 0).sum() == new_years.sum() == 1 else np.zeros_like(rows)
    leap_days = (months == 2) & (days_of_month == 29)
    first_year = TYPICAL_LEAP_YEAR - later[leap_days][0] if leap_days.any() else TYPICAL_YEAR
    month_starts = ((first_year + later - 1970) * 12 + months - 1).astype("datetime64[M]")
    return np.asarray(month_starts.astype("datetime64[D]").astype(np.int64) + days_of_month - 1, dtype=np.int64)
