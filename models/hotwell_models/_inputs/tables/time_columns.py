"""Decides which columns tell the time."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from hotwell_models._inputs.spelling import quoted, suggestion
from hotwell_models._inputs.tables import numeric_times, times
from hotwell_models._inputs.tables.cells import Kind, is_number, kind_of
from hotwell_models._inputs.tables.source import Source, Table, set_one_of, spread
from hotwell_models._inputs.tables.stamps import LONGEST_STAMP, parse_stamp
from hotwell_models._inputs.tables.time_names import (
    names_a_day_of_the_year,
    names_a_start,
    names_a_time,
    names_an_end,
    part_named,
    zone_named,
)
from hotwell_models._inputs.tables.times import Cells, Times

SAMPLED_CELLS = 60


@dataclass
class _Candidates:
    """The columns that hold some part of the time, by position."""

    stamps: dict[int, Cells] = field(default_factory=dict)
    dates: dict[int, Cells] = field(default_factory=dict)
    clocks: dict[int, Cells] = field(default_factory=dict)
    counts: dict[int, Cells] = field(default_factory=dict)
    """Plain numbers under a name such as "time"."""
    parts: dict[str, int] = field(default_factory=dict)
    unreadable: dict[int, Cells] = field(default_factory=dict)


def read_times(source: Source, table: Table) -> tuple[Times | None, set[int]]:
    """The time of each row, if the table tells it, and the columns that are spent on it."""
    stated = source.settings.time_column
    if stated and stated.casefold() == "none":
        return None, set()
    found = _candidates(source, table, _stated_columns(source, table, stated) if stated else None)
    spent = {*found.stamps, *found.dates, *found.clocks}
    if found.stamps:
        column = _best(source, found.stamps)
        return _with_zone_of_cells(_as_named(times.from_stamps(source, column), column.name), column), spent

    dates = _best(source, found.dates) if found.dates else None
    if dates is None and {"month", "day"} <= found.parts.keys():
        dates = _joined_date(table, found.parts)
        spent |= {found.parts[part] for part in ("year", "month", "day") if part in found.parts}
    if dates is None and (by_day_of_year := _from_day_of_year(source, table, found)):
        return by_day_of_year[0], spent | by_day_of_year[1]
    if dates is not None:
        with_dates, more = _with_dates(source, table, found, dates)
        return with_dates, spent | more
    if found.clocks:
        return times.from_clock(source, _best(source, found.clocks)), spent
    counts = dict(found.counts)
    for index in (found.parts[part] for part in ("hour", "minute") if part in found.parts):
        if numeric_times.rises_evenly(_cells(table, index)):
            counts[index] = _cells(table, index)
    for index, column in counts.items():
        if elapsed := numeric_times.from_elapsed(source, column, table.units[index]):
            if table.names[:2] == ["Period", "TIME"]:
                elapsed = replace(elapsed, sign_of_ends="TRNSYS prints each period when it is over")
            return elapsed, {index}
    for column in found.unreadable.values():
        row = next((row for row, text in enumerate(column.texts) if not parse_stamp(text)), 0)
        if re.fullmatch(r"\d{4}[-/.]\d\d?|\d\d?[-/.]\d{4}", column.texts[row]):
            problem = "holds months. A series needs a row for every day or less; `hotwell init` works from totals."
            raise source.error(column.lines[row], f"column {quoted(column.name)} {problem}")
        raise source.error(
            column.lines[row],
            f"column {quoted(column.name)}: {quoted(column.texts[row])} is not a time such as 2025-01-31 13:00. "
            f"To read the rows as steps without times: {set_one_of('time_column: none')}",
        )
    if stated:
        raise source.error(None, f"`time_column` is {quoted(stated)}, but that holds no times that rise.")
    return None, set()


def _cells(table: Table, index: int) -> Cells:
    return Cells(table.names[index], table.columns[index], table.lines)


def _stated_columns(source: Source, table: Table, stated: str) -> list[int]:
    position_of = {str(index + 1): index for index in range(len(table.names))}
    position_of |= {name.casefold(): index for index, name in enumerate(table.names)}
    names = [name.strip() for name in ([stated] if stated.strip().casefold() in position_of else stated.split("+"))]
    for name in names:
        if name.casefold() not in position_of:
            raise source.error(
                None, f"`time_column`: there is no column {quoted(name)}. {suggestion(name, table.names)}"
            )
    return [position_of[name.casefold()] for name in names]


def _sample(column: Cells) -> list[str]:
    return spread(list(filter(None, column.texts)), SAMPLED_CELLS)


def _candidates(source: Source, table: Table, stated: list[int] | None) -> _Candidates:
    found = _Candidates()
    for index in stated or range(len(table.names)):
        column = _cells(table, index)
        if not (sample := _sample(column)):
            continue
        part = part_named(column.name)
        is_named = bool(stated) or names_a_time(column.name)
        are_numbers = 2 * sum(map(is_number, sample)) > len(sample)
        if index == 0 and are_numbers and not is_named and len(table.names) > 1:
            is_compact = all(len(text) in (10, 12, 14) and text.isdigit() and parse_stamp(text) for text in sample)
            is_named = is_compact or numeric_times.ticks_like_a_clock(column)
        # 2024010100 is a time only in a column that is named or placed as one.
        if are_numbers and not (is_named and all(len(text) >= 8 and parse_stamp(text) for text in sample)):
            if is_named and (calendar := numeric_times.as_calendar_times(column)):
                column, what = calendar
                sample = _sample(column)
                source.note(f"column {quoted(column.name)} is read as {what}.")
            else:
                if part:
                    found.parts.setdefault(part, index)
                elif is_named:
                    found.counts[index] = column
                continue
        stamps = [stamp for text in sample if (stamp := parse_stamp(text))]
        dated = [stamp for stamp in stamps if stamp.date]
        if 2 * len(stamps) < len(sample):
            if part == "month":
                found.parts.setdefault(part, index)
            elif _look_like_times(sample) or (is_named and any(kind_of(text) is not Kind.GAP for text in sample)):
                found.unreadable[index] = column
        elif 2 * len(dated) < len(stamps):
            found.clocks[index] = column
        elif any(stamp.seconds for stamp in dated):
            found.stamps[index] = column
        else:
            found.dates[index] = column
    # The time of the export, the same in every row, is not the time of the rows.
    if len(table.lines) > 1 and (found.dates or found.parts):
        found.stamps = {index: column for index, column in found.stamps.items() if len(set(column.texts)) > 1}
    return found


def _look_like_times(sample: list[str]) -> bool:
    """Under any name: to leave such a column out would move every row to another time."""

    def has_year_and_clock(text: str) -> bool:
        groups = re.findall(r"\d+", text[:LONGEST_STAMP])
        return len(groups) >= 4 and any(re.fullmatch(r"(19|20)\d\d", group) for group in groups)

    return 2 * sum(map(has_year_and_clock, set(sample))) > max(len(sample), 2)


def _best(source: Source, columns: dict[int, Cells]) -> Cells:
    """Of several: one that varies, marks starts and is in local time."""
    variety = {index: len(set(column.texts)) for index, column in columns.items()}
    varied = [column for index, column in columns.items() if 2 * variety[index] > max(variety.values())]
    best = min(varied, key=lambda column: (names_an_end(column.name), zone_named(column.name) == "UTC"))
    if len(columns) > 1:
        source.note(f"column {quoted(best.name)} tells the time. `time_column` picks another.")
    return best


def _as_named(found: Times, *names: str) -> Times:
    """Adds what the headers say. The last name is that of the time of day."""
    zone = next(filter(None, map(zone_named, names)), None)
    sign_of_ends = f"the column is named {quoted(names[-1])}" if names_an_end(names[-1]) else found.sign_of_ends
    return replace(found, zone=zone, are_starts=found.are_starts or names_a_start(names[-1]), sign_of_ends=sign_of_ends)


def _with_zone_of_cells(found: Times, column: Cells) -> Times:
    """ENTSO-E names the zone after each interval, in place of in the header."""
    ending = column.texts[0].rpartition(" ")[2]
    if found.zone or found.offsets is not None or not (zone := zone_named(ending)):
        return found
    return replace(found, zone=zone) if all(text.endswith(ending) for text in column.texts) else found


def _from_day_of_year(source: Source, table: Table, found: _Candidates) -> tuple[Times, set[int]] | None:
    """Loggers give the day of the year and then the time of day, often as hhmm under the name of its zone."""
    index = next((index for index, name in enumerate(table.names[:-1]) if names_a_day_of_the_year(name)), None)
    if index is None or source.settings.time_column:
        return None
    after = _cells(table, index + 1)
    is_hour = found.parts.get("hour") == index + 1 and numeric_times.plain_numbers(after).max() <= 24
    if after.name.casefold() == "hhmm" or zone_named(after.name) == after.name:
        found = replace(found, parts=found.parts | {"hour": index + 1})
    elif not is_hour and index + 1 not in found.clocks:
        return None
    year = found.parts.get("year")
    dates = numeric_times.as_dates(_cells(table, index), None if year is None else _cells(table, year))
    if dates is None:
        return None
    with_dates, spent = _with_dates(source, table, found, dates)
    return with_dates, spent | {index} | ({year} if year is not None else set())


def _joined_date(table: Table, parts: dict[str, int]) -> Cells:
    def texts(part: str) -> list[str]:
        return [text.removesuffix(".0") for text in table.columns[parts[part]]]

    # The month goes by name, which leaves no doubt about the order.
    names = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
    name_of = {form: name for month, name in enumerate(names, start=1) for form in (f"{month}", f"{month:02}")}
    years = texts("year") if "year" in parts else [""] * len(table.lines)
    rows = zip(texts("day"), texts("month"), years, strict=True)
    return Cells(table.names[parts["day"]], [f"{d} {name_of.get(m, m)} {y}".strip() for d, m, y in rows], table.lines)


def _with_dates(source: Source, table: Table, found: _Candidates, dates: Cells) -> tuple[Times, set[int]]:
    """Joins the dates with the time of day, wherever that is."""
    if found.clocks:
        clock = _best(source, found.clocks)
        return _as_named(times.from_date_and_clock(source, dates, clock), dates.name, clock.name), set()
    index = next(
        (found.parts[part] for part in ("hour", "period") if part in found.parts), min(found.counts, default=None)
    )
    if index is None:
        for column in found.unreadable.values():
            return times.from_date_and_clock(source, dates, column), set()  # Raises, with the cell and its line.
        return _as_named(times.from_dates(source, dates), dates.name), set()

    column = _cells(table, index)
    numbers = numeric_times.all_numbers(source, column).clip(-1, 9999)
    is_hour = found.parts.get("hour") == index
    spent = {index}
    of_day = numeric_times.as_times_of_day(column, numbers)
    if is_hour and "minute" in found.parts:
        spent.add(found.parts["minute"])
        minutes = numeric_times.all_numbers(source, _cells(table, found.parts["minute"])).clip(-1, 9999)
        # With hours from 1 to 24, the minutes may count within the hour that ends then.
        total = numbers * 60 + minutes - (60 if numbers.min() == 1 and (numbers * 60 + minutes).max() > 1440 else 0)
        of_day = Cells(column.name, [f"{m // 60}:{m % 60:02}" for m in total.astype(int).tolist()], column.lines)
    if of_day:
        return _as_named(times.from_date_and_clock(source, dates, of_day), dates.name, column.name), spent
    periods = times.from_date_and_period(source, dates, column.name, np.round(numbers).astype(np.int64), is_hour)
    return _as_named(periods, dates.name, column.name), spent
