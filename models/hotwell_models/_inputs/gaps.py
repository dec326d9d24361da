"""Fills the short gaps in a column, and refuses the long ones."""

from dataclasses import dataclass

import numpy as np

from hotwell_models._arrays import Array, Indices
from hotwell_models._inputs.datafile import file_error
from hotwell_models._inputs.spelling import quoted

DEFAULT_MAX_GAP_HOURS = 3.0
# Past both of these, the rows are more likely misread than the meter faulty.
MOST_SHARE_OF_GAPS = 0.25
FEW_GAPS = 24


@dataclass(frozen=True)
class GapRule:
    file: str
    max_hours: float | None
    """As the study sets it."""

    @property
    def hours(self) -> float:
        return DEFAULT_MAX_GAP_HOURS if self.max_hours is None else self.max_hours

    @property
    def advice(self) -> str:
        return f"Gaps of up to {self.hours:g} h are filled; max_gap_hours, under files, changes that."


def fill_gaps(
    values: Array, lines: Indices, used_rows: Indices, row_hours: float, header: str, rule: GapRule
) -> tuple[Array, str]:
    """The values with a straight line across each gap, and a note if one is in use. Raises `InputError`."""
    is_gap = np.isnan(values)
    if not is_gap[used_rows].any():
        return values, ""
    column = f"column {quoted(header)}"
    if is_gap.all():
        raise file_error(rule.file, int(lines[0]), f"{column} has no values.")
    is_used = np.zeros(len(values), dtype=bool)
    is_used[used_rows] = True
    starts, ends = np.flatnonzero(np.diff(is_gap, prepend=False, append=False)).reshape(-1, 2).T
    used_before = np.concatenate([[0], np.cumsum(is_used)])
    matters = used_before[ends] > used_before[starts]
    starts, hours = starts[matters], (ends - starts)[matters] * row_hours
    if (too_long := hours > rule.hours + 1e-9).any():
        first = too_long.argmax()
        problem = f"{column} has a gap of {hours[first]:g} h. {rule.advice}"
        if is_gap.mean() > 0.5:
            problem += " If the rows are sample days, to be taken one after another, set time_column to none."
        raise file_error(rule.file, int(lines[starts[first]]), problem)
    count = int((is_gap & is_used).sum())
    if rule.max_hours is None and count > max(FEW_GAPS, MOST_SHARE_OF_GAPS * is_used.sum()):
        problem = f"{column} lacks {count} of its {is_used.sum()} values. To fill them, set max_gap_hours under files."
        raise file_error(rule.file, int(lines[starts[0]]), problem)

    rows = np.arange(len(values))
    note = (
        f"{rule.file}: {column}: {count} missing {'value is' if count == 1 else 'values are'} filled from the "
        f"neighbouring ones. The longest gap is {hours.max():g} h, at line {lines[starts[hours.argmax()]]}."
    )
    return np.where(is_gap, np.interp(rows, rows[~is_gap], values[~is_gap]), values), note
