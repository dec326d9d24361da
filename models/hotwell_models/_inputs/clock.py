"""Reads the `time` column of a series file."""

import zoneinfo
from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.table import Table, TableError

SHORTEST_STEP = timedelta(minutes=5)
LONGEST_STEP = timedelta(minutes=60)
MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class Clock:
    """When the rows of a file start."""

    times: list[datetime]
    step_minutes: float | None
    """Unknown for a single row."""
    notes: tuple[str, ...] = ()


def read_clock(table: Table, column: str) -> Clock:
    """Raises `TableError` unless the rows are evenly spaced in real time."""
    times = _parse(table, column)
    spacings = [later - earlier for earlier, later in pairwise(times)]
    if not spacings:
        return Clock(times, None)
    counts = Counter(spacings)
    step = max(counts, key=lambda spacing: (spacing > timedelta(0), counts[spacing], -spacing))
    if step <= timedelta(0):
        raise TableError(table.file, table.lines[1], f"column {quoted(column)}: the times must rise.")
    if not SHORTEST_STEP <= step <= LONGEST_STEP:
        raise TableError(
            table.file,
            table.lines[spacings.index(step) + 1],
            f"column {quoted(column)}: rows are {step / MINUTE:g} minutes apart, and a step must be 5 to 60 minutes.",
        )

    jumps = [row for row, spacing in enumerate(spacings, start=1) if spacing != step]
    if not jumps:
        return Clock(times, step / MINUTE)
    row = jumps[0] if times[0].tzinfo else _first_jump_not_daylight_saving(times, step, jumps)
    if row is not None:
        raise TableError(
            table.file,
            table.lines[row],
            f"column {quoted(column)}: {times[row].isoformat()} is {spacings[row - 1] / MINUTE:g} minutes after the "
            f"row before, but the step is {step / MINUTE:g} minutes. A row is missing, repeated or out of order.",
        )
    places = " and ".join(f"line {table.lines[row]}" for row in jumps)
    note = f"{table.file}: the clock changes for daylight saving at {places}. Every row is read as one step."
    return Clock(times, step / MINUTE, (note,))


def _parse(table: Table, column: str) -> list[datetime]:
    times: list[datetime] = []
    for cell, line in zip(table.cells(column), table.lines, strict=True):
        try:
            time = datetime.fromisoformat(cell)
        except ValueError:
            problem = f"{quoted(cell)} is not a time in ISO 8601, such as 2025-01-31T13:00."
            raise TableError(table.file, line, f"column {quoted(column)}: {problem}") from None
        if times and (time.tzinfo is None) != (times[0].tzinfo is None):
            problem = f"{quoted(cell)}: give a UTC offset in every row or in none."
            raise TableError(table.file, line, f"column {quoted(column)}: {problem}")
        times.append(time)
    return times


def _first_jump_not_daylight_saving(times: list[datetime], step: timedelta, jumps: list[int]) -> int | None:
    """None if some real time zone's clock jumps in just these rows; a lost hour must not pass for a change of clock."""
    daily_rows = range(0, len(times), timedelta(days=1) // step)
    rows = sorted({*daily_rows, *jumps, *(row - 1 for row in jumps), len(times) - 1})
    furthest = 0
    for key in zoneinfo.available_timezones():
        row = _first_row_off_clock(times, step, rows, zoneinfo.ZoneInfo(key))
        if row is None:
            return None
        furthest = max(furthest, row)
    return next((row for row in jumps if row >= furthest), jumps[-1])


def _first_row_off_clock(
    times: list[datetime], step: timedelta, rows: list[int], zone: zoneinfo.ZoneInfo
) -> int | None:
    try:
        start = times[0].replace(tzinfo=zone).astimezone(UTC)
        return next((r for r in rows if (start + r * step).astimezone(zone).replace(tzinfo=None) != times[r]), None)
    except OverflowError:  # The first or last day of the calendar.
        return 0
