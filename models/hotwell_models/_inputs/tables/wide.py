"""Unfolds a table with a row for each day and a column for each hour or half-hour."""

import re

from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.tables.cells import UNIT, Kind, kind_of
from hotwell_models._inputs.tables.source import Source, Table, spread
from hotwell_models._inputs.tables.stamps import DAY, HOUR, parse_stamp

VALUE_COLUMN = "value"
STEPS_A_DAY = (24, 48, 96, 144, 288)
_PERIOD = re.compile(
    r"(?:hour|hr|he|hh|h|stunde|ora|hora|period|sp|p|interval|kwh)?[ _]?(\d{1,3})([ab]?)", re.IGNORECASE
)
_POSITION = re.compile(r" \(\d+\)$")


def unfolded(source: Source, table: Table) -> Table:
    """The table with a row for each step. Any other table is returned as it is."""
    names = [_POSITION.sub("", name) for name in table.names]
    clocks = {i: name for i, name in enumerate(names) if (stamp := parse_stamp(name)) and not stamp.date}
    periods = {i: match[1] for i, name in enumerate(names) if (match := _PERIOD.fullmatch(name))}
    labels = clocks if len(clocks) >= len(periods) else periods
    # The day of the autumn clock change needs up to an hour of columns more.
    steps = next((steps for steps in STEPS_A_DAY if steps <= len(labels) <= steps + steps // 24), None)
    dates = next((i for i in range(len(names)) if i not in labels and _holds_dates(table, i)), None)
    if steps is None or dates is None or source.settings.time_column:
        return table

    first, last = min(labels), max(labels)
    if labels is clocks and _seconds(labels[last]) == 0 < _seconds(labels[first]) <= HOUR:
        labels[last] = "24:00"
    spare = _spare_columns(labels, steps, labels is periods)
    rows = [
        (row, index)
        for row in range(len(table.lines))
        for index in labels
        if index not in spare or kind_of(table.columns[index][row]) is not Kind.GAP
    ]
    source.note(f"each row is a day of {DAY // steps // 60}-minute steps, read as one column, {quoted(VALUE_COLUMN)}.")
    return Table(
        [table.names[dates], "time" if labels is clocks else "period", VALUE_COLUMN],
        ["", "", _unit(table)],
        [
            [table.columns[dates][row] for row, _ in rows],
            [labels[index] for _, index in rows],
            [table.columns[index][row] for row, index in rows],
        ],
        [table.lines[row] for row, _ in rows],
    )


def _seconds(label: str) -> int:
    stamp = parse_stamp(label)
    return (stamp.seconds or 0) if stamp else 0


def _holds_dates(table: Table, index: int) -> bool:
    stamps = [parse_stamp(cell) for cell in spread(table.columns[index], 20)]
    dated = [stamp for stamp in stamps if stamp and stamp.date]
    return 2 * len(dated) > len(stamps) and not any(stamp.seconds for stamp in dated)


def _spare_columns(labels: dict[int, str], steps: int, are_periods: bool) -> set[int]:
    """Those that only a day of a clock change fills, or leaves empty: a blank in them is not a gap."""
    texts = list(labels.values())
    repeated = {index for position, index in enumerate(labels) if texts[position] in texts[:position]}
    if repeated or not are_periods or len(labels) == steps:
        return repeated
    return set(list(labels)[steps - steps // 24 :])


def _unit(table: Table) -> str:
    for cells in table.columns:
        if len(cells[0]) > 1 and UNIT.fullmatch(cells[0]) and len(set(cells)) == 1:
            return cells[0]
    return ""
