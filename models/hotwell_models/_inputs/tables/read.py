"""Runs the stages of reading a table."""

import math
from dataclasses import replace

import numpy as np

from hotwell_models._inputs.datafile import Clock, DataColumn, DataFile, ReadSettings
from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.tables.decoding import decode
from hotwell_models._inputs.tables.delimited import split_text
from hotwell_models._inputs.tables.design_days import without_design_days
from hotwell_models._inputs.tables.layout import find_table
from hotwell_models._inputs.tables.limits import MOST_BYTES
from hotwell_models._inputs.tables.numbers import read_numbers
from hotwell_models._inputs.tables.source import Source
from hotwell_models._inputs.tables.time_columns import read_times
from hotwell_models._inputs.tables.timeline import build_clock
from hotwell_models._inputs.tables.wide import unfolded
from hotwell_models._inputs.tables.workbook import ZIP_MAGIC, split_workbook

MINUTES_A_DAY = 1440
STEP_OF_A_YEAR_IN = {days * MINUTES_A_DAY // step: step for days in (365, 366) for step in (1, 5, 10, 15, 20, 30)}
# Among fewer rows, one may equal the sum of the others by chance.
LEAST_ROWS_WITH_A_TOTAL = 24
# A load may rise for a few steps of a morning.
LEAST_RISES_OF_A_METER = 8
RISES_PER_METER_CHANGE = 500


def read_table(name: str, content: bytes, settings: ReadSettings | None = None) -> DataFile:
    """Read a text table or a workbook, whatever its name says it is. Raises `InputError`."""
    source = Source(name, settings or ReadSettings())
    _check_request(source, content)
    is_workbook = content.startswith(ZIP_MAGIC)
    grid = split_workbook(source, content) if is_workbook else split_text(source, decode(source, content))
    table = unfolded(source, without_design_days(source, find_table(source, grid)))
    times, spent = read_times(source, table)
    columns = read_numbers(source, table, [i for i in range(len(table.names)) if i not in spent], grid.separator)
    if not columns:
        raise source.error(table.lines[0], "the file has times and no column of values.")
    lines = np.array(table.lines, dtype=np.int64)

    clock: Clock | None = None
    step_minutes = None
    if times is None:
        rows = np.arange(len(lines) - _ends_in_a_total(source, columns, table.lines))
        step_minutes = source.settings.step_minutes or _step_of_a_year(source, len(rows))
    else:
        clock, rows = build_clock(source, times, lines, np.column_stack([c.values for c in columns.values()]))
        if not times.has_dates:
            if len(rows) != len(lines) or np.ptp(np.diff(clock.starts).astype(np.int64) if len(rows) > 1 else 0):
                raise source.error(None, "the times have no dates, so no row may be missing or repeated.")
            source.note("the times have no dates, so they give only the length of a step.")
            step_minutes = clock.step_minutes
            clock = None
    columns = {header: replace(column, values=column.values[rows]) for header, column in columns.items()}
    for header, column in columns.items():
        if _is_running_total(column):
            source.note(
                f"column {quoted(header)} only rises, as a meter's running total does, and is read as it stands. "
                "For the use in each step, give the differences between its rows."
            )
    return DataFile(name, len(rows), columns, clock, tuple(source.notes), lines=lines[rows], step_minutes=step_minutes)


def _check_request(source: Source, content: bytes) -> None:
    if len(content) > MOST_BYTES:
        raise source.error(None, f"the file is larger than {MOST_BYTES // 10**6} MB. Keep only what is needed.")
    step = source.settings.step_minutes
    if step is not None and not (math.isfinite(step) and 1 / 60 <= step <= 31 * MINUTES_A_DAY):
        raise source.error(None, f"`step_minutes` must be between a second and a month, not {step:g}.")


def _ends_in_a_total(source: Source, columns: dict[str, DataColumn], lines: list[int]) -> bool:
    """Without times, only the figures can show that the last row is a sum without a label."""
    filled = [column.values for column in columns.values() if np.nan_to_num(column.values[-1])]
    with np.errstate(over="ignore", invalid="ignore"):
        is_total = (
            len(lines) > LEAST_ROWS_WITH_A_TOTAL
            and bool(filled)
            and all(
                np.isclose(np.nansum(values[:-1]), values[-1], rtol=1e-4, atol=0) and np.count_nonzero(values) > 12
                for values in filled
            )
        )
    if is_total:
        source.note(f"line {lines[-1]} is skipped, because it is the sum of the rows above it.")
    return is_total


def _is_running_total(column: DataColumn) -> bool:
    """One that rises by 1 at a time counts rows or days."""
    with np.errstate(over="ignore"):
        moves = np.diff(column.values[~np.isnan(column.values)])
    rises = moves[moves > 0]
    falls_rarely = (moves < 0).sum() <= len(rises) // RISES_PER_METER_CHANGE
    return bool(len(rises) >= LEAST_RISES_OF_A_METER and falls_rarely and (rises != 1).any())


def _step_of_a_year(source: Source, rows: int) -> float | None:
    if step := STEP_OF_A_YEAR_IN.get(rows):
        source.note(
            f"there are no times, and {rows} rows are a year of {step}-minute steps. If not, set `step_minutes`."
        )
    return step
