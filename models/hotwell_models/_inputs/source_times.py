"""The study's clock, and when the rows of each source lie on it."""

import calendar
from collections.abc import Sequence
from datetime import datetime, timedelta, tzinfo

from hotwell_models._errors import Fault, InputError
from hotwell_models._inputs.datafile import TYPICAL_LEAP_YEAR, TYPICAL_YEAR
from hotwell_models._inputs.sources import MINUTES_PER_DAY, Source, clock_timeline, start_of
from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.timeline import DAY_S, Timeline, seconds_of, time_of
from hotwell_models._inputs.weather.record import WeatherFile
from hotwell_models._inputs.zones import (
    ZONE_HINT,
    fixed_zone,
    offset_name,
    standard_offset_minutes,
    summer_minutes,
    zone_named,
)
from hotwell_proto.v1 import study_pb2


def study_zone(given: study_pb2.Horizon, sources: Sequence[Source]) -> tuple[tzinfo | None, list[str]]:
    """The site's clock. UTC in a file says little about it, so that comes last."""
    if given.time_zone:
        return _zone_named(given.time_zone, "horizon.time_zone"), []
    weather = next((source.data for source in sources if isinstance(source.data, WeatherFile)), None)
    offsets = [s.clock.utc_offset_minutes for s in sources if s.clock and s.clock.utc_offset_minutes is not None]
    if weather and weather.local_utc_offset_minutes is not None:
        return fixed_zone(weather.local_utc_offset_minutes), []
    if local := next(filter(None, offsets), None):
        return fixed_zone(local), []
    if weather and weather.location:
        guess = 60 * round(weather.location.longitude / 15)
        note = f"The site's clock is taken as {offset_name(guess)}, from its longitude. If not, set horizon.time_zone."
        return fixed_zone(guess), [note]
    return fixed_zone(0) if offsets else None, []


def dated_timeline(source: Source, zone: tzinfo | None, step_minutes: float) -> Timeline:
    """The rows of a dated file, in the study's standard time. `step_minutes` is for one that tells none."""
    if source.clock:
        own, offset_minutes = clock_timeline(source.clock), source.clock.utc_offset_minutes
        start_s = own.start_s
        if zone and offset_minutes is None and own.has_year:
            start_s -= 60 * _summer_minutes_throughout(zone, own)
    else:
        start = start_of(source.settings.start, "")
        step_s = max(round(60 * (source.stated_step_minutes or source.year_step_minutes or step_minutes)), 1)
        own = Timeline(seconds_of(start), step_s, source.rows)
        if own.end_s - own.start_s > 100 * 366 * DAY_S:
            raise InputError([Fault("", f"{source.name}: its rows span more than a century. Check its step_minutes.")])
        own_zone = _zone_named(source.settings.time_zone, "") if source.settings.time_zone else zone
        offset_minutes = standard_offset_minutes(own_zone, own.year) if own_zone else None
        start_s = own.start_s - 60 * (summer_minutes(own_zone, start) if own_zone else 0)
    if zone and offset_minutes is not None:
        start_s += 60 * (standard_offset_minutes(zone, own.year) - offset_minutes)
    return Timeline(start_s, own.step_s, own.steps, own.has_year)


def year_timeline(rows: int, step_minutes: float, near_year: int | None) -> Timeline:
    """Rows without times that make a whole year, from 1 January."""
    is_leap = rows * step_minutes == 366 * MINUTES_PER_DAY
    year = TYPICAL_LEAP_YEAR if is_leap else TYPICAL_YEAR
    if near_year and calendar.isleap(near_year) == is_leap:
        year = near_year
    return Timeline(seconds_of(datetime(year, 1, 1)), round(60 * step_minutes), rows, has_year=year == near_year)


def _zone_named(name: str, path: str) -> tzinfo:
    if (zone := zone_named(name)) is None:
        raise InputError([Fault(path, f"there is no time zone {quoted(name)}. {ZONE_HINT}")])
    return zone


def _summer_minutes_throughout(zone: tzinfo, rows: Timeline) -> int:
    """Rows within one summer show no change of clock by which their reader could have told daylight saving."""
    days = min((rows.end_s - rows.start_s) // DAY_S, 366)
    moments = [time_of(rows.start_s) + timedelta(days=day) for day in range(0, days + 1, 7)]
    return min(summer_minutes(zone, moment) for moment in (*moments, time_of(rows.end_s - 1)))
