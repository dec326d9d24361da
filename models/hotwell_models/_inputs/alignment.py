"""Lays the rows of a file on the steps of a study, by calendar date and time of day."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hotwell_models._arrays import Array, Indices
from hotwell_models._inputs.timeline import DAY_S, Timeline, time_of, years_later


@dataclass(frozen=True)
class Stretch:
    """A part of the study, whose values lie `shift_s` later in the file."""

    start_s: int
    end_s: int
    shift_s: int | None
    """None if the file has nothing for it."""


@dataclass(frozen=True)
class Alignment:
    """The study's time cut into pieces that each lie within one step and one row."""

    horizon: Timeline
    stretches: list[Stretch]
    step_of_piece: Indices
    row_of_piece: Indices
    share_of_step: Array

    @property
    def uncovered(self) -> list[Stretch]:
        return [stretch for stretch in self.stretches if stretch.shift_s is None]

    def means(self, rows: Array) -> Array:
        """Each step's mean, weighted by time: the energy of a flow is kept, and nothing is summed."""
        weighted = self.share_of_step * rows[self.row_of_piece]
        return np.bincount(self.step_of_piece, weighted, self.horizon.steps).astype(np.float64)

    def first_rows(self) -> Indices:
        """The first row of each step."""
        return self.row_of_piece[np.searchsorted(self.step_of_piece, np.arange(self.horizon.steps))]


def align(rows: Timeline, horizon: Timeline) -> Alignment:
    """Both are on one clock. Time that no row covers takes the nearest row, and is listed in `uncovered`."""
    stretches = _joined(_daily_stretches(rows, horizon))
    step_edges_s = horizon.start_s + horizon.step_s * np.arange(horizon.steps + 1)
    steps, row_numbers, shares = [], [], []
    for index, stretch in enumerate(stretches):
        # The shift of a neighbour leads just past the end of the rows.
        shifts = (other.shift_s for other in (stretch, *stretches[max(index - 1, 0) : index + 2]))
        first_row_s = rows.start_s - next((shift for shift in shifts if shift is not None), 0)
        first_edge_s = stretch.start_s + (first_row_s - stretch.start_s) % rows.step_s
        row_edges_s = np.arange(stretch.end_s if stretch.shift_s is None else first_edge_s, stretch.end_s, rows.step_s)
        inner_s = step_edges_s[slice(*np.searchsorted(step_edges_s, [stretch.start_s, stretch.end_s]))]
        edges_s = np.sort(np.concatenate([[stretch.start_s, stretch.end_s], inner_s, row_edges_s]))
        edges_s = edges_s[np.diff(edges_s, prepend=stretch.start_s - 1) > 0]
        steps.append((edges_s[:-1] - horizon.start_s) // horizon.step_s)
        row_numbers.append(np.clip((edges_s[:-1] - first_row_s) // rows.step_s, 0, rows.steps - 1))
        shares.append(np.diff(edges_s) / horizon.step_s)
    return Alignment(horizon, stretches, np.concatenate(steps), np.concatenate(row_numbers), np.concatenate(shares))


def calendar_notes(name: str, rows: Timeline, alignment: Alignment) -> Iterator[str]:
    """What was assumed, if the rows are not simply those of the study's own dates."""
    horizon = alignment.horizon
    covered = [(s.start_s, s.end_s, s.shift_s) for s in alignment.stretches if s.shift_s is not None]
    moved_s = sum(end - start for start, end, shift in covered if shift)
    if moved_s > DAY_S or moved_s == horizon.end_s - horizon.start_s:
        if rows.has_year and horizon.has_year:
            yield (
                f"{name}: its rows ({rows.span}) and the study are in different years, in whole or in part. "
                "They are matched by calendar date, so weekdays may differ."
            )
        elif rows.has_year:
            yield f"{name}: its rows ({rows.span}) are matched to the study by calendar date."
    years = {round(shift / (365.25 * DAY_S)) for _, _, shift in covered}
    if len(years) > 1 and (rows.has_year or horizon.has_year) and 0 < moved_s <= DAY_S:
        yield f"{name}: {moved_s / 3600:g} h at one end of the study are taken from the other end of the file's year."
    in_study = any(_holds_leap_day(start, end) for start, end, _ in covered)
    in_rows = any(_holds_leap_day(start + shift, end + shift) for start, end, shift in covered)
    if in_study and not in_rows:
        yield f"{name}: it has no 29 February, so its 28 February is used twice."
    elif not in_rows and len(covered) > 1 and _skips_leap_day(covered):
        yield f"{name}: its 29 February is left out, as the study has none."


def _daily_stretches(rows: Timeline, horizon: Timeline) -> Iterator[Stretch]:
    years = _year_shifts(rows, horizon)
    for midnight_s in range(horizon.start_s // DAY_S * DAY_S, horizon.end_s, DAY_S):
        shifts_s = [years_later(midnight_s, count) - midnight_s for count in years]
        start_s, end_s = max(midnight_s, horizon.start_s), min(midnight_s + DAY_S, horizon.end_s)
        ends_of_rows_s = (edge - shift for shift in shifts_s for edge in (rows.start_s, rows.end_s))
        cuts_s = sorted({start_s, end_s, *(edge for edge in ends_of_rows_s if start_s < edge < end_s)})
        for cut_s, next_cut_s in pairwise(cuts_s):
            shift_s = next((shift for shift in shifts_s if rows.start_s <= cut_s + shift < rows.end_s), None)
            yield Stretch(cut_s, next_cut_s, shift_s)


def _year_shifts(rows: Timeline, horizon: Timeline) -> list[int]:
    """The years to look in, best first: the study's own dates, then the year that covers most of it."""

    def overlap_days(years: int) -> int:
        start_s, end_s = years_later(horizon.start_s, years), years_later(horizon.end_s, years)
        return min((min(end_s, rows.end_s) - max(start_s, rows.start_s)) // DAY_S, 364)

    first, last = (time_of(edge_s).year - horizon.year for edge_s in (rows.start_s, rows.end_s))
    own = [0] if rows.has_year and horizon.has_year and overlap_days(0) >= 0 else []
    best = own or [max(range(first - 1, last + 2), key=lambda years: (overlap_days(years), -abs(years)))]
    return [best[0], best[0] + 1, best[0] - 1]


def _joined(stretches: Iterator[Stretch]) -> list[Stretch]:
    joined = [next(stretches)]
    for stretch in stretches:
        if stretch.shift_s == joined[-1].shift_s:
            joined[-1] = Stretch(joined[-1].start_s, stretch.end_s, stretch.shift_s)
        else:
            joined.append(stretch)
    return joined


def _holds_leap_day(start_s: int, end_s: int) -> bool:
    days = (time_of(midnight_s) for midnight_s in range(start_s // DAY_S * DAY_S, end_s, DAY_S))
    return any((day.month, day.day) == (2, 29) for day in days)


def _skips_leap_day(covered: list[tuple[int, int, int]]) -> bool:
    return any(_holds_leap_day(end + shift, end + shift + 1) for _, end, shift in covered[:-1])
