"""Reads times that are written as plain numbers: spreadsheet serials, Unix time and a simulator's elapsed time."""

import re

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._inputs.datafile import TYPICAL_LEAP_YEAR, TYPICAL_YEAR
from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.tables.dates import MONTH_NAMES, YEARS
from hotwell_models._inputs.tables.source import Source, set_one_of
from hotwell_models._inputs.tables.stamps import DAY, HOUR, MINUTE
from hotwell_models._inputs.tables.times import Cells, Times

SERIAL_OF_1970 = 25_569
# The years 1954 to 2119, and 1989 to 2128.
SERIALS = (20_000, 80_000)
UNIX_SECONDS = (6e8, 5e9)
USUAL_STEPS = (5 * MINUTE, 10 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR)
LONGEST_RUN = 50 * 366 * DAY
SECONDS_IN = {
    r"s|secs?|seconds?": 1,
    r"min|minutes?": MINUTE,
    r"h|hrs?|hours?|stunde|hoy": HOUR,
    r"d|days?": DAY,
}
UNIT_NAMES = {1: "seconds", MINUTE: "minutes", HOUR: "hours", DAY: "days"}
_TRNSYS_NUMBER = re.compile(r"\+\d\.\d{16}E[-+]\d+")


def plain_numbers(column: Cells) -> Array:
    """NaN where a cell is anything else."""
    plain = re.compile(r"[-+]?\d{1,20}(?:[.,]\d*)?(?:[eE][-+]?0?\d\d?)?", re.ASCII)
    value_of = {text: float(text.replace(",", ".")) if plain.fullmatch(text) else np.nan for text in set(column.texts)}
    return np.array([value_of[text] for text in column.texts])


def all_numbers(source: Source, column: Cells) -> Array:
    numbers = plain_numbers(column)
    if np.isnan(numbers).any():
        row = int(np.isnan(numbers).argmax())
        problem = f"{quoted(column.texts[row])} is not a number like the other times."
        raise source.error(column.lines[row], f"column {quoted(column.name)}: {problem}")
    return numbers


def rises_evenly(column: Cells) -> bool:
    spacings = np.diff(plain_numbers(column))
    return bool(spacings.size and np.allclose(spacings, spacings[0], rtol=0.05))


def ticks_like_a_clock(column: Cells) -> bool:
    """Whether numbers under no telling name rise as only a time does: by a usual step, in one of its units."""
    numbers = plain_numbers(Cells(column.name, column.texts[:50], column.lines))
    if len(numbers) < 3 or np.isnan(numbers).any():
        return False
    spacing = float(np.median(np.diff(numbers)))
    if SERIALS[0] <= numbers[0] <= SERIALS[1]:
        seconds = spacing * DAY
    elif numbers[0] >= UNIX_SECONDS[0]:
        seconds = spacing / (1000 if numbers[0] > UNIX_SECONDS[1] else 1)
    else:
        seconds = spacing if column.name in ("1", "t") and numbers[0] in (0, spacing) else 0
    is_even = np.isclose(np.diff(numbers), spacing, rtol=0.01).mean() > 0.9
    return bool(is_even and np.isclose(seconds, USUAL_STEPS, rtol=0.01).any())


def as_calendar_times(column: Cells) -> tuple[Cells, str] | None:
    """The column in ISO 8601 and what it was, if its numbers are serials or Unix time."""
    numbers = plain_numbers(column)
    known = numbers[~np.isnan(numbers)]
    if not known.size:
        return None
    low, high = known.min(), known.max()
    # A simulator's seconds pass through the range of serials too, but in far longer strides.
    if SERIALS[0] <= low and high <= SERIALS[1] and high - low <= 31 * (len(known) - 1):
        seconds, suffix, what = (numbers - SERIAL_OF_1970) * DAY, "", "spreadsheet serial dates (days since 1900)"
    else:
        scale = next(
            (s for s in (1, 1e3, 1e6, 1e9) if UNIX_SECONDS[0] <= low / s and high / s <= UNIX_SECONDS[1]), None
        )
        if scale is None:
            return None
        seconds, suffix, what = numbers / scale, "Z", "Unix time, in UTC"
    iso = np.datetime_as_string(np.nan_to_num(seconds).round().astype(np.int64).astype("datetime64[s]")).tolist()
    texts = [old if bad else new + suffix for old, new, bad in zip(column.texts, iso, np.isnan(numbers), strict=True)]
    return Cells(column.name, texts, column.lines), what


def as_dates(days: Cells, years: Cells | None) -> Cells | None:
    """The column as dates, if its numbers are days of the year from 1."""
    numbers = plain_numbers(days)
    typical = TYPICAL_LEAP_YEAR if numbers.max() == 366 else TYPICAL_YEAR
    year_numbers = plain_numbers(years) if years else np.full(len(numbers), typical)
    if not (np.isin(numbers, range(1, 367)).all() and np.isin(year_numbers, YEARS).all()):
        return None
    new_years = (year_numbers.astype(np.int64) - 1970).astype("datetime64[Y]").astype("datetime64[D]")
    dates = (new_years + (numbers.astype(np.int64) - 1).astype("timedelta64[D]")).tolist()
    text_of = {day: day.isoformat() if years else f"{day.day} {MONTH_NAMES[day.month - 1][:3]}" for day in set(dates)}
    return Cells(days.name, [text_of[day] for day in dates], days.lines)


def as_times_of_day(column: Cells, numbers: Array) -> Cells | None:
    """The column as hh:mm, if its numbers are fractions of a day, hhmm, or hours with fractions."""
    is_whole = (numbers % 1 == 0).all()
    if numbers.min() < 0 or numbers.max() > 2400:
        return None
    if is_whole and numbers.max() > 300 and (numbers % 100 < 60).all():
        minutes = numbers // 100 * 60 + numbers % 100
    elif not is_whole and numbers.max() <= 1:
        minutes = numbers * DAY / MINUTE
    elif not is_whole and numbers.max() <= 24:
        is_hours_dot_minutes = (np.round(numbers % 1 * 100) < 60).all() and not (numbers % 0.5 == 0).all()
        minutes = numbers // 1 * 60 + numbers % 1 * (100 if is_hours_dot_minutes else 60)
    else:
        return None
    return Cells(column.name, [f"{m // 60}:{m % 60:02}" for m in np.round(minutes).astype(int).tolist()], column.lines)


def from_elapsed(source: Source, column: Cells, unit: str) -> Times | None:
    """Time since the start of a year. None if the numbers only count rows, or start again every day."""
    numbers = all_numbers(source, column)
    spacings = np.diff(numbers)
    if not (spacings > 0).any() or (spacings < 0).any() or numbers[0] < 0:
        return None
    spacing = float(np.median(spacings[spacings > 0]))
    words = [unit.casefold(), *re.findall(r"[a-z]+", column.name.casefold())]
    scale = next((s for word in words for names, s in SECONDS_IN.items() if re.fullmatch(names, word)), None)
    if scale is None and column.name == "TIME" and _TRNSYS_NUMBER.fullmatch(column.texts[0]):
        scale = HOUR
    stated = source.settings.step_minutes
    if scale is None and stated:
        scale = next((s for s in UNIT_NAMES if abs(spacing * s / (stated * MINUTE) - 1) < 0.01), None)
    if scale is None:
        # Steps of 1 with no unit may be hours or the rows' numbers, and rows are hours anyway unless they are many.
        if spacing == 1 and (spacings == 1).all():
            return None
        scale = 1 if spacing >= 5 * MINUTE else HOUR if spacing <= 1 else None
    if scale is None or numbers[-1] * scale > LONGEST_RUN:
        problem = f"column {quoted(column.name)} rises by {spacing:g} a row, and its unit is not clear."
        raise source.error(column.lines[0], f"{problem} {set_one_of('step_minutes', 'time_column: none')}")
    source.note(f"column {quoted(column.name)} is read as {UNIT_NAMES[scale]} since the start of 1 January.")
    if (
        numbers[0] == 0
        and round(numbers[-1] * scale) % DAY == 0
        and spacing * scale < DAY
        and not source.settings.stamps
    ):
        source.note(
            "the times run from zero to a midnight, and are read as the starts of their steps. "
            "If the first row only holds a simulator's initial values, set `stamps: end`."
        )
    new_year = np.datetime64(f"{TYPICAL_YEAR}-01-01", "s").astype(np.int64)
    sign_of_ends = "the first is one step after zero" if abs(numbers[0] / spacing - 1) < 0.01 else ""
    return Times(new_year + np.round(numbers * scale).astype(np.int64), has_year=False, sign_of_ends=sign_of_ends)
