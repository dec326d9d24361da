"""Drops the design days that EnergyPlus writes ahead of its run period."""

import re
from datetime import date, timedelta

from hotwell_models._inputs.datafile import TYPICAL_LEAP_YEAR
from hotwell_models._inputs.tables.dates import readings
from hotwell_models._inputs.tables.source import Source, Table, lines_phrase

_STAMP = re.compile(r"\d\d/\d\d  \d\d:\d\d:\d\d", re.ASCII)


def without_design_days(source: Source, table: Table) -> Table:
    """They bear dates of the same year, so they would repeat its days or pass for more of them."""
    stamps = table.columns[0]
    if table.names[0] != "Date/Time" or not all(map(_STAMP.fullmatch, stamps)):
        return table
    # Two design days may share a date, so a day also begins where the clock starts again.
    firsts = [0, *(row for row in range(1, len(stamps)) if stamps[row - 1][7:] >= stamps[row][7:])]
    days = [stamps[row][:5] for row in firsts]
    run = next((k for k in range(len(days) - 1) if days[k + 1] in _days_after(days[k])), 0)
    if not run:
        return table
    start = firsts[run]
    source.note(f"skipped as EnergyPlus's design days, ahead of its run period: {lines_phrase(table.lines[:start])}.")
    return Table(table.names, table.units, [cells[start:] for cells in table.columns], table.lines[start:])


def _days_after(text: str) -> set[str]:
    if not (day := readings(text).get("mdy")):
        return set()
    following = f"{date(TYPICAL_LEAP_YEAR, day.month, day.day) + timedelta(days=1):%m/%d}"
    return {following, "03/01"} if following == "02/29" else {following}
