"""Puts the rows of one source on the study's steps, and says what that assumed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hotwell_models._arrays import Array, Indices
from hotwell_models._errors import Fault, InputError
from hotwell_models._inputs.alignment import Alignment, align, calendar_notes
from hotwell_models._inputs.gaps import GapRule, fill_gaps
from hotwell_models._inputs.horizon import Horizon
from hotwell_models._inputs.source_times import dated_timeline, year_timeline
from hotwell_models._inputs.sources import MINUTES_PER_DAY, Source, clock_timeline
from hotwell_models._inputs.timeline import DAY_S, Timeline, time_of
from hotwell_models._inputs.zones import offset_name, standard_offset_minutes


@dataclass(frozen=True)
class Placement:
    source: Source
    row_hours: float
    row_of_slot: Indices
    """For each step of the source's own length, its row; -1 where the file skips it."""
    alignment: Alignment | None = None
    """None if each row is one step."""
    notes: tuple[str, ...] = ()

    def filled(self, values: Array, header: str) -> tuple[Array, str]:
        """One value for each slot, and a note on the gaps. Raises `InputError`."""
        slots = np.where(self.row_of_slot >= 0, values[self.row_of_slot], np.nan)
        if self.source.data is None:  # In a list, NaN is a mistake and not a gap.
            return slots, ""
        used = self.alignment.row_of_piece if self.alignment else np.arange(len(slots))
        return fill_gaps(slots, self._lines_of_slots(), used, self.row_hours, header, _gap_rule(self.source))

    def per_step(self, slots: Array) -> Array:
        return self.alignment.means(slots) if self.alignment else slots

    def lines_of_steps(self) -> Indices:
        return self._lines_of_slots()[self.alignment.first_rows() if self.alignment else slice(None)]

    def _lines_of_slots(self) -> Indices:
        """A skipped step has the line before it."""
        rows, data = np.maximum.accumulate(self.row_of_slot), self.source.data
        return data.lines[rows] if data and len(data.lines) else rows + 1


def place(source: Source, horizon: Horizon) -> Placement:
    """Raises `InputError` if the rows do not cover the study."""
    steps, row_of_slot = horizon.timeline, np.arange(source.rows)
    if steps is None:
        return Placement(source, horizon.step_minutes / 60, row_of_slot)
    notes: list[str] = []
    if source.is_dated:
        rows = dated_timeline(source, horizon.zone, horizon.step_minutes)
        notes += _zone_notes(source, horizon, rows)
        row_of_slot, leap_notes = _slots(source)
        notes += leap_notes
    else:
        rows, note = _undated_timeline(source, horizon, steps)
        notes += [note] if source.data or rows != steps else []
    if (rows.start_s, rows.step_s, rows.steps) == (steps.start_s, steps.step_s, steps.steps):
        return Placement(source, rows.step_s / 3600, row_of_slot, None, tuple(notes))

    alignment = align(rows, steps)
    notes += _coverage_notes(source, rows, alignment)
    notes += calendar_notes(source.name, rows, alignment)
    if rows.step_s != steps.step_s:
        how = "averaged over" if rows.step_s < steps.step_s else "held through"
        notes.append(
            f"{source.name}: its values for {rows.step_s / 60:g} minutes are {how} the study's steps of "
            f"{horizon.step_minutes:g}, which keeps their energy."
        )
    return Placement(source, rows.step_s / 3600, row_of_slot, alignment, tuple(notes))


def _gap_rule(source: Source) -> GapRule:
    return GapRule(source.name, source.settings.max_gap_hours if source.settings.HasField("max_gap_hours") else None)


def _slots(source: Source) -> tuple[Indices, list[str]]:
    if source.clock is None:
        return np.arange(source.rows), []
    own = clock_timeline(source.clock)
    row_of_slot = np.full(own.steps, -1)
    starts_s = source.clock.starts.astype("datetime64[s]").astype(np.int64)
    row_of_slot[(starts_s - own.start_s) // own.step_s] = np.arange(source.rows)

    # Many publishers give a leap year 365 days.
    notes, per_day = [], DAY_S // own.step_s
    for row in np.flatnonzero(np.diff(starts_s) == DAY_S + own.step_s):
        slot = (int(starts_s[row]) - own.start_s) // own.step_s + 1
        noon = time_of(int(starts_s[row]) + own.step_s + DAY_S // 2)
        if (noon.month, noon.day) == (2, 29) and slot >= per_day:
            row_of_slot[slot : slot + per_day] = row_of_slot[slot - per_day : slot]
            notes.append(f"{source.name}: it skips 29 February {noon.year}, so its 28 February is used twice.")
    return row_of_slot, notes


def _undated_timeline(source: Source, horizon: Horizon, steps: Timeline) -> tuple[Timeline, str]:
    name, stated = source.name, source.stated_step_minutes
    is_one_per_step = source.rows == steps.steps and stated in (None, horizon.step_minutes)
    year_step = source.year_step_minutes
    if not stated and not is_one_per_step and source.rows in (365, 366):
        year_step = MINUTES_PER_DAY
    if year_step and not (is_one_per_step and (source.data is None or year_step != horizon.step_minutes)):
        rows = year_timeline(source.rows, year_step, steps.year)
        if is_one_per_step and _starts_mid_year(steps):
            problem = (
                f"{name}: it has no times, so it could start on 1 January or with the study, on "
                f"{steps.named(steps.start_s)}. Set its start under files."
            )
            raise InputError([Fault("", problem)])
        note = f"{name}: its {source.rows} rows have no times, and are taken as a year from 1 January, 00:00."
        return replace(rows, has_year=False), note
    if is_one_per_step:
        return steps, f"{name}: its rows have no times, and are taken as the study's steps, one each."
    if stated and source.rows * stated <= 366 * MINUTES_PER_DAY:
        rows = replace(steps, step_s=max(round(60 * stated), 1), steps=source.rows)
        return rows, f"{name}: its rows have no times, and are taken to start with the study."
    advice = "Set its start and step_minutes under files" if source.data else "Give one value per step"
    problem = (
        f"{name} has {source.rows} steps and no times, but the study has {steps.steps}, from {steps.span}. "
        f"{advice}, or set horizon.start."
    )
    raise InputError([Fault("", problem)])


def _starts_mid_year(steps: Timeline) -> bool:
    """Allows for a year in UTC, which starts some hours off the site's."""
    start = time_of(steps.start_s)
    return (start.month, start.day) not in ((1, 1), (12, 31))


def _zone_notes(source: Source, horizon: Horizon, rows: Timeline) -> Iterator[str]:
    if horizon.zone is None or source.clock is None:
        return
    own, theirs = source.clock.utc_offset_minutes, standard_offset_minutes(horizon.zone, rows.year)
    if own is None:
        is_summer = rows.start_s != clock_timeline(source.clock).start_s
        clock = f"summer time in {horizon.zone}" if is_summer else offset_name(theirs)
        yield f"{source.name}: its times state no zone, and are taken as {clock}. If not, set its time_zone."
    elif own != theirs:
        yield f"{source.name}: its times are moved from {offset_name(own)} to the study's {offset_name(theirs)}."


def _coverage_notes(source: Source, rows: Timeline, alignment: Alignment) -> Iterator[str]:
    steps, rule = alignment.horizon, _gap_rule(source)
    lacking_s = sum(stretch.end_s - stretch.start_s for stretch in alignment.uncovered)
    length_s = steps.end_s - steps.start_s
    if lacking_s > 3600 * rule.hours or 2 * lacking_s >= length_s:
        first = alignment.uncovered[0]
        problem = (
            f"{source.name}: its rows run from {rows.span}, so they have nothing for the study's "
            f"{steps.named(first.start_s)} to {steps.named(first.end_s)}. "
            f"Set horizon.start and horizon.steps to a period that every file covers. {rule.advice}"
        )
        raise InputError([Fault("", problem)])
    if lacking_s:
        yield f"{source.name}: it lacks {lacking_s / 3600:g} h of the study, for which its nearest row is used."
    unused_h = (rows.steps - np.count_nonzero(np.bincount(alignment.row_of_piece))) * rows.step_s / 3600
    if unused_h:
        yield f"{source.name}: {unused_h:g} h of its rows lie outside the study, and are not used."
