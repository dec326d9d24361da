"""Puts the rows in order on an even clock without daylight saving."""

from dataclasses import dataclass, replace
from datetime import timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from hotwell_models._arrays import Array, Indices
from hotwell_models._inputs.datafile import Clock
from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.tables import daylight
from hotwell_models._inputs.tables.source import Source, lines_phrase, set_one_of
from hotwell_models._inputs.tables.stamps import DAY, HOUR, MINUTE
from hotwell_models._inputs.tables.times import Times

# So many rows in a row at another spacing are a change of step, and not a run of gaps.
ROWS_OF_ANOTHER_STEP = 12


@dataclass(frozen=True)
class _Rows:
    positions: Indices
    """In the table."""
    seconds: Indices
    lines: Indices
    values: Array

    def only(self, chosen: Indices) -> "_Rows":
        return _Rows(self.positions[chosen], self.seconds[chosen], self.lines[chosen], self.values[chosen])


def build_clock(source: Source, times: Times, lines: Indices, values: Array) -> tuple[Clock, Indices]:
    """The clock, and the table's row for each of its steps. `values` has a row for each of the table's."""
    rows = _Rows(np.arange(len(lines)), times.wall, lines, values)
    offset = None
    if times.offsets is not None:
        offset = _axis_offset(source, times.wall, times.offsets)
        rows = replace(rows, seconds=times.wall - times.offsets + offset)
    moves = np.diff(rows.seconds)
    if (moves < 0).sum() > 2 * (moves > 0).sum() or ((moves < 0).any() and not (moves > 0).any()):
        rows = rows.only(rows.positions[::-1])
        source.note("the rows run backwards in time, and are reversed.")
    step = _step(source, rows)
    rows = _snapped(source, rows, step)
    lead = _lead(source, times, rows, step)
    if offset is None:
        rows, offset = _in_standard_time(source, times, rows, step, lead)
    rows = _in_order_once(source, replace(rows, seconds=rows.seconds - lead))
    _check_one_step(source, rows, step)
    offset_minutes = None if offset is None else offset // MINUTE
    return Clock(rows.seconds.astype("datetime64[s]"), step / MINUTE, offset_minutes, times.has_year), rows.positions


def _text(seconds: int) -> str:
    return str(np.datetime64(int(seconds), "s")).replace("T", " ").removesuffix(":00")


def _commonest(numbers: Indices) -> int:
    distinct, counts = np.unique(numbers, return_counts=True)
    return int(distinct[counts.argmax()])


def _stated_zone(source: Source) -> tzinfo | None:
    if not (name := source.settings.time_zone):
        return None
    if (zone := daylight.zone_from(name)) is None:
        raise source.error(None, f"`time_zone` {quoted(name)} is not known. Write it as Europe/Berlin, UTC or UTC+1.")
    return zone


def _axis_offset(source: Source, wall: Indices, offsets: Indices) -> int:
    if zone := _stated_zone(source):
        return daylight.standard_offset(zone, wall)
    if offsets.min() != offsets.max():
        source.note(f"the UTC offset changes, as for daylight saving. Times are put in UTC{offsets.min() / HOUR:+g}.")
    return int(offsets.min())


def _step(source: Source, rows: _Rows) -> int:
    stated = round((source.settings.step_minutes or 0) * MINUTE)
    spacings = np.diff(np.unique(rows.seconds)).astype(np.int64)
    if not spacings.size:
        if not stated:
            source.note("there is only one time, and its step is taken to be an hour.")
        return stated or HOUR
    if np.median(spacings) >= 4 * MINUTE:  # Loggers and spreadsheet formulas are off by seconds.
        spacings = (spacings + MINUTE // 2) // MINUTE * MINUTE
    step = _commonest(spacings[spacings > 0])
    if stated and stated != step and (stated > step or stated not in spacings):
        problem = f"`step_minutes` is {stated / MINUTE:g}, but the rows are {step / MINUTE:g} minutes apart."
        raise source.error(None, problem)
    return stated or step


def _snapped(source: Source, rows: _Rows, step: int) -> _Rows:
    """Moves times that are only just off the steps onto them."""
    beat = min(step, HOUR) if step % HOUR == 0 else step  # Daylight saving moves longer steps by an hour.
    phases = rows.seconds % beat
    phase = _commonest((phases + MINUTE // 2) // MINUTE * MINUTE % beat if beat >= 4 * MINUTE else phases)
    errors = (rows.seconds - phase + beat // 2) % beat - beat // 2
    off = np.abs(errors) > min(beat // 5, 90)
    if off.any():
        row = off.argmax()
        raise source.error(
            int(rows.lines[row]),
            f"{_text(rows.seconds[row])} does not fit the other rows, which are {step / MINUTE:g} minutes apart. "
            "A file must have one step throughout.",
        )
    if np.abs(errors).max() > 1:
        source.note(f"times are moved by up to {np.abs(errors).max()} seconds to make the steps even.")
    return replace(rows, seconds=rows.seconds - errors)


def _lead(source: Source, times: Times, rows: _Rows, step: int) -> int:
    """How long after the start of its step a row is stamped."""
    stated = source.settings.stamps
    if stated not in (None, "start", "end"):
        raise source.error(None, f"`stamps` must be start or end, not {quoted(str(stated))}.")
    if times.are_starts or stated == "start":
        return 0
    first, last = int(rows.seconds.min()), int(rows.seconds.max())
    ends_a_minute_early = step >= 5 * MINUTE and (first + MINUTE) % step == 0
    if stated == "end":
        return step - MINUTE * ends_a_minute_early
    reason = times.sign_of_ends
    # A day in UTC also runs from 01:00 to 00:00 when it is written in central European time.
    is_utc_day = times.offsets is not None and (times.wall - times.offsets).min() % DAY == 0
    if not reason and step < DAY and first % DAY == step and last % DAY == 0 and not is_utc_day:
        reason = "the rows run from one step after midnight to midnight"
    if not reason and ends_a_minute_early:
        reason = "each is a minute short of a whole step"
    if reason:
        source.note(f"times are read as the ends of their steps, because {reason}. If not, set `stamps: start`.")
        return step - MINUTE * ends_a_minute_early
    if first % DAY == step < DAY:
        source.note("times are read as the starts of their steps. If they are the ends, set `stamps: end`.")
    return 0


def _in_standard_time(source: Source, times: Times, rows: _Rows, step: int, lead: int) -> tuple[_Rows, int | None]:
    """The rows, and their offset from UTC in seconds if it is known."""
    stated = _stated_zone(source)
    zone = stated or (daylight.zone_from(times.zone) if times.zone else None)
    offset = daylight.standard_offset(zone, rows.seconds) if zone else None
    if zone and not stated:
        source.note(f"times are read in {times.zone}, as the file says.")
    if step >= DAY or (isinstance(zone, timezone) and (stated or "UTC" in (times.zone or ""))):
        return rows, offset
    has_values = np.asarray(~np.isnan(rows.values).all(axis=1))
    if not times.has_year:
        if not (ahead := daylight.years_to_a_calendar_that_fits(rows.seconds - lead, has_values, step)):
            if isinstance(zone, ZoneInfo):
                source.note(
                    "the dates have no year and show no change of the clock, so they are read as standard time."
                )
            return rows, offset
        dated = replace(rows, seconds=rows.seconds + ahead)
        dated, offset = _in_standard_time(source, replace(times, has_year=True), dated, step, lead)
        return replace(dated, seconds=dated.seconds - ahead), offset

    # The end of the last step before a change may be written in the time before it, or in the time after.
    shown = {shift: daylight.rule_shown(rows.seconds - shift, has_values, step) for shift in (lead, 0)}
    if isinstance(zone, ZoneInfo):
        springs = [change for change in daylight.changes_during(zone, rows.seconds) if change.is_spring]
        shift = min(shown, key=lambda s: sum(c.covers(rows.seconds[has_values] - s).sum() for c in springs))
        where = zone.key
    else:
        rules = [
            (rule[1], -list(daylight.COMMON_RULES).index(rule[0]), s, rule[0]) for s, rule in shown.items() if rule
        ]
        if not rules:
            if zone is None and daylight.may_start_in_summer_time(rows.seconds):
                source.note(
                    "the times may be in summer time, but no change of the clock shows it. Unless a zone is known, "
                    "they are read as standard time. If they are local time, set `time_zone`."
                )
            return rows, offset
        *_, shift, key = max(rules)
        zone, where = ZoneInfo(key), daylight.COMMON_RULES[key]

    standard, skipped = daylight.to_standard_time(zone, rows.seconds - shift, rows.values)
    if (impossible := skipped & has_values).any():
        row = impossible.argmax()
        raise source.error(
            int(rows.lines[row]),
            f"there is no {_text(rows.seconds[row])} in {where}: the clock skips it for daylight saving. If the file "
            f"is in standard time all year, set `time_zone: UTC{(offset or 0) / HOUR:+g}` for it under `files`.",
        )
    if (standard + shift != rows.seconds).any():
        dropped = (
            f" The skipped hour is dropped: {lines_phrase(rows.lines[skipped].tolist())}." if skipped.any() else ""
        )
        source.note(f"the clock follows daylight saving as in {where}. Times are put in standard time.{dropped}")
    return replace(rows, seconds=standard + shift).only(np.flatnonzero(~skipped)), offset


def _in_order_once(source: Source, rows: _Rows) -> _Rows:
    if not rows.seconds.size:
        raise source.error(None, "the file has no row with a value.")
    if (backwards := np.diff(rows.seconds) < 0).any():
        source.note(
            f"the rows are sorted by time. The first out of order is on line {rows.lines[backwards.argmax() + 1]}."
        )
        rows = rows.only(np.argsort(rows.seconds, kind="stable"))
    repeats = np.flatnonzero(np.diff(rows.seconds) == 0) + 1
    if not repeats.size:
        return rows
    later, earlier = rows.values[repeats], rows.values[repeats - 1]
    conflicts = repeats[~((later == earlier) | (np.isnan(later) & np.isnan(earlier))).all(axis=1)]
    if conflicts.size:
        row = conflicts[0]
        hint = f"If the clock went back for daylight saving: {set_one_of('time_zone')}"
        if conflicts.size > 2 * HOUR // (5 * MINUTE):
            hint = f"{conflicts.size} rows are so. Give each meter or variable its own column or file."
        raise source.error(
            int(rows.lines[row]),
            f"the step from {_text(rows.seconds[row])} is repeated with other values than on line "
            f"{rows.lines[row - 1]}. {hint}",
        )
    source.note(f"dropped as an exact repeat of another row: {lines_phrase(sorted(rows.lines[repeats].tolist()))}.")
    return rows.only(np.delete(np.arange(len(rows.seconds)), repeats))


def _check_one_step(source: Source, rows: _Rows, step: int) -> None:
    spacings = np.diff(rows.seconds)
    wrong = spacings % step != 0
    if len(spacings) >= ROWS_OF_ANOTHER_STEP:
        runs = np.lib.stride_tricks.sliding_window_view(spacings, ROWS_OF_ANOTHER_STEP)
        wrong[: len(runs)] |= (runs.min(axis=1) == runs.max(axis=1)) & (runs[:, 0] != step)
    if wrong.any():
        row = wrong.argmax() + 1
        raise source.error(
            int(rows.lines[row]),
            f"rows are {spacings[row - 1] / MINUTE:g} minutes apart here, and {step / MINUTE:g} elsewhere. "
            "A file must have one step throughout.",
        )
    if missing := int((spacings // step - 1).sum()):
        first = rows.lines[(spacings > step).argmax() + 1]
        source.note(f"no row is given for {missing} of the steps. The first such gap is before line {first}.")
