"""Reads the time of every row, from whichever columns are known to hold it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hotwell_models._arrays import Indices
from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.tables.dates import read_days
from hotwell_models._inputs.tables.daylight import wall_time_of_periods
from hotwell_models._inputs.tables.source import Source, set_one_of
from hotwell_models._inputs.tables.stamps import DAY, HOUR, MINUTE, Stamp, parse_stamp

LARGEST_OFFSET = 14 * HOUR
PERIOD_MINUTES = (60, 30, 15, 10, 5)


@dataclass(frozen=True)
class Times:
    """The time of each row of a table, as it is written."""

    wall: Indices
    """Seconds since 1970 on the file's own clock."""
    has_year: bool = True
    has_dates: bool = True
    offsets: Indices | None = None
    """Seconds east of UTC."""
    zone: str | None = None
    """As the header names it."""
    are_starts: bool = False
    """Beyond doubt, as with intervals."""
    sign_of_ends: str = ""
    """What shows that the times are the ends of their steps."""


@dataclass(frozen=True)
class Cells:
    """A column."""

    name: str
    texts: Sequence[str]
    lines: Sequence[int]


def _stamps(source: Source, column: Cells, needs_date: bool) -> list[Stamp]:
    parsed = {text: parse_stamp(text) for text in dict.fromkeys(column.texts)}
    stamps = []
    for text, line in zip(column.texts, column.lines, strict=True):
        stamp = parsed[text]
        if stamp is None or (not stamp.date if needs_date else stamp.seconds is None):
            example = "2025-01-31 13:00" if needs_date else "13:00"
            problem = f"{quoted(text)} is not a time such as {example}" if text else "the time is blank"
            raise source.error(line, f"column {quoted(column.name)}: {problem}.")
        stamps.append(stamp)
    return stamps


def from_stamps(source: Source, column: Cells) -> Times:
    """A date and a time of day in one cell."""
    stamps = _stamps(source, column, needs_date=True)
    days = read_days(source, [stamp.date for stamp in stamps], column.lines)
    return _times(source, column, stamps, days.numbers, days.has_year)


def from_date_and_clock(source: Source, dates: Cells, clock: Cells) -> Times:
    stamps = _stamps(source, clock, needs_date=False)
    seconds = np.array([stamp.seconds for stamp in stamps])
    days = read_days(source, _date_texts(source, dates, seconds), dates.lines)
    return _times(source, clock, stamps, days.numbers, days.has_year)


def from_clock(source: Source, clock: Cells) -> Times:
    """Times of day alone: a day ends where they start again."""
    stamps = _stamps(source, clock, needs_date=False)
    seconds = np.array([stamp.seconds for stamp in stamps])
    return Times(_day_count(seconds) * DAY + seconds, has_year=False, has_dates=False)


def from_date_and_period(source: Source, dates: Cells, name: str, periods: Indices, is_hour: bool) -> Times:
    """A date, and the number of an hour or a period in that day."""
    first = 0 if periods.min() == 0 else 1
    periods = periods - first
    count = int(periods.max()) + 1
    fitting = [m for m in PERIOD_MINUTES if abs(count * m - DAY // MINUTE) <= 60]
    minutes = fitting[0] if fitting else 60 if is_hour else source.settings.step_minutes
    if not minutes:
        problem = f"column {quoted(name)} counts {count} periods a day, and their length is not clear."
        raise source.error(None, f"{problem} {set_one_of('step_minutes')}")
    step = round(minutes * MINUTE)
    days = read_days(source, _date_texts(source, dates, periods * step), dates.lines)
    wall = wall_time_of_periods(days.numbers * DAY, periods * step, step)
    if wall is None or periods.min() < 0:
        row = int(periods.argmin() if periods.min() < 0 else periods.argmax())
        raise source.error(dates.lines[row], f"column {quoted(name)}: that day has no period {periods[row] + first}.")
    source.note(f"{quoted(name)} counts steps of {minutes:g} minutes, and number {first} starts at midnight.")
    return Times(wall, days.has_year, are_starts=True)


def from_dates(source: Source, dates: Cells) -> Times:
    """Dates alone: a row a day, or each day's rows in order."""
    texts = _date_texts(source, dates, None)
    is_first = np.array([True, *(a != b for a, b in zip(texts, texts[1:], strict=False))])  # noqa: RUF007
    if is_first.mean() > 0.5:
        days = read_days(source, texts, dates.lines)
        return Times(days.numbers * DAY, days.has_year, are_starts=True)
    firsts = np.flatnonzero(is_first)
    lengths = np.diff(firsts, append=len(texts))
    # A row that is lost cannot be placed, so only a change of the clock may shorten a day.
    usual = np.median(lengths)
    if (odd := np.abs(lengths - usual) > 0).sum() > 2 * (1 + len(firsts) // 365):
        raise source.error(
            dates.lines[firsts[odd.argmax()]], "the rows have no time of day, and the days differ in length."
        )
    periods = np.arange(len(texts)) - np.repeat(firsts, lengths)
    return from_date_and_period(source, dates, "the order of a day's rows", periods + 1, is_hour=False)


def _day_count(seconds: Indices) -> Indices:
    return np.cumsum(np.diff(seconds, prepend=seconds[0]) < -2 * HOUR)


def _date_texts(source: Source, dates: Cells, seconds: Indices | None) -> list[str]:
    """A date may be given only once a day, and not always on the day's first row."""
    date_of = {t: stamp.date if (stamp := parse_stamp(t)) and stamp.date else t for t in dict.fromkeys(dates.texts)}
    texts = [date_of[text] for text in dates.texts]
    if all(texts):
        return texts
    days = (np.cumsum([bool(text) for text in texts]) if seconds is None else _day_count(seconds)).tolist()
    given = {day: text for day, text in zip(reversed(days), reversed(texts), strict=True) if text}
    for row, day in enumerate(days):
        if day in given:
            texts[row] = texts[row] or given[day]
        elif row and seconds is not None and seconds[row] == 0 and row == len(days) - 1:
            texts[row] = texts[row - 1]  # The midnight that ends the last day.
        else:
            raise source.error(dates.lines[row], f"column {quoted(dates.name)}: the date is blank.")
    source.note(f"column {quoted(dates.name)}: a blank date is that of the other rows of its day.")
    return texts


def _times(source: Source, column: Cells, stamps: list[Stamp], days: Indices, has_year: bool) -> Times:
    seconds = np.array([stamp.seconds or 0 for stamp in stamps])
    # Some meters end a day with 00:00 under that day's own date.
    ends_day = np.append(False, (seconds[1:] == 0) & (seconds[:-1] >= DAY - HOUR) & (np.diff(days) == 0))
    if ends_day.sum() * 2 > (seconds == 0).sum() or (ends_day[-1] and not all(np.diff(seconds) <= 0)):
        seconds[ends_day] = DAY
    are_starts = any(stamp.starts_interval for stamp in stamps)
    offsets = _offsets(source, column, stamps)
    if offsets is not None and len(np.unique(offsets)) > 2 and np.ptp((-offsets - seconds) % DAY) <= HOUR:
        offsets, are_starts = None, True  # The dash in 00:00-00:15 was not that of an offset.
    if offsets is not None and (too_far := np.abs(offsets) > LARGEST_OFFSET).any():
        row = int(too_far.argmax())
        raise source.error(column.lines[row], f"{quoted(column.texts[row])} has an impossible UTC offset.")
    sign_of_ends = "the days end at 24:00" if (seconds == DAY).any() and not (seconds == 0).any() else ""
    return Times(days * DAY + seconds, has_year, offsets=offsets, are_starts=are_starts, sign_of_ends=sign_of_ends)


def _offsets(source: Source, column: Cells, stamps: list[Stamp]) -> Indices | None:
    minutes = [stamp.offset_minutes for stamp in stamps]
    if None not in minutes:
        return np.array(minutes, dtype=np.int64) * MINUTE
    # A zone's name is often added only around a change of the clock, which the times show anyway.
    if all(stamp.offset_minutes is None or stamp.offset_is_named for stamp in stamps):
        return None
    row = next(row for row, offset in enumerate(minutes) if (offset is None) != (minutes[0] is None))
    problem = f"{quoted(column.texts[row])}: give a UTC offset in every row or in none."
    raise source.error(column.lines[row], f"column {quoted(column.name)}: {problem}")
