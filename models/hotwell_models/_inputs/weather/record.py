"""From what one format's reader found to a weather file with one set of names, units and stamps."""

import calendar
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import pairwise
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hotwell_models._inputs.datafile import (
    TYPICAL_LEAP_YEAR,
    TYPICAL_YEAR,
    Clock,
    DataColumn,
    DataFile,
    Location,
    Times,
)
from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.weather.sheet import Sheet
from hotwell_models._inputs.zones import ZONE_HINT, offset_name, standard_offset_minutes, zone_named

AIR: Final = "air_c"
GLOBAL: Final = "irradiance_w_per_m2"
DIRECT_NORMAL = "direct_normal_w_per_m2"
DIRECT_HORIZONTAL = "direct_horizontal_w_per_m2"
DIFFUSE = "diffuse_w_per_m2"
IN_PLANE = "plane_irradiance_w_per_m2"
WIND: Final = "wind_m_per_s"

MINUTES_PER_DAY = 1440
# The unit, and limits beyond any record. A value outside them is an unknown code or a shifted column.
_IRRADIANCE = ("W/m²", -50.0, 2000.0)
_POSSIBLE = {AIR: ("°C", -95.0, 70.0), WIND: ("m/s", 0.0, 120.0)}


class Stamp(NamedTuple):
    """When a row's step starts."""

    year: int
    month: int
    day: int
    minute_of_day: int


class Plane(NamedTuple):
    tilt_deg: float
    azimuth_deg: float
    """Clockwise from north."""


@dataclass(frozen=True)
class Record:
    """What the reader of one format found, in the units of the columns' names."""

    description: str
    """The format and its conventions, for the notes."""
    location: Location
    utc_offset_h: float
    stamps: Sequence[Stamp]
    lines: Sequence[int]
    columns: Mapping[str, ArrayLike]
    missing_codes: Mapping[str, Sequence[float]] = field(default_factory=dict)
    step_minutes: int = 60
    local_utc_offset_h: float | None = None
    sun_minute: float | None = None
    has_loose_sun_clock: bool = False
    plane: Plane | None = None
    last_day: tuple[int, int] | None = (12, 31)
    """The month and day on which the rows must end, so that a broken download is not taken for a short year."""


@dataclass(frozen=True)
class WeatherFile(DataFile):
    local_utc_offset_minutes: int | None = None
    """Of standard time at the site, if the file tells it. Its own rows may be in UTC."""
    sun_minute: float = 30.0
    """The minute of each step for which the sun's position holds: its middle, or when a snapshot was taken."""
    has_loose_sun_clock: bool = False
    """The irradiance keeps a time of its own, which can be told only from its centre."""
    plane: Plane | None = None
    """Of the column `IN_PLANE`."""


def weather_file(sheet: Sheet, record: Record) -> WeatherFile:
    place = record.location
    if not (abs(place.latitude) <= 90 and abs(place.longitude) <= 180 and -500 <= place.altitude_m <= 9000):
        where = f"latitude {place.latitude:g}, longitude {place.longitude:g} and altitude {place.altitude_m:g} m"
        raise sheet.error(None, f"there is no place on Earth at {where}.")
    record, notes = _without_lead_in(sheet, record)
    has_year = _has_year(record.stamps)
    starts = _starts(sheet, record, has_year)
    order = np.argsort(starts, kind="stable")
    starts, lines = starts[order], np.array(record.lines, dtype=np.int64)[order]
    _check_steps(sheet, record, starts, lines.tolist())
    offset_minutes = _utc_offset_minutes(sheet, record.utc_offset_h)
    columns = {name: _column(sheet, record, name, order) for name in record.columns}
    local_h = record.local_utc_offset_h
    if local_h is not None and not -12 <= local_h <= 14:
        raise sheet.error(None, f"there is no time zone {local_h:g} hours from UTC.")
    north, east = place.latitude, place.longitude
    note = (
        f"{sheet.name}: read as {record.description}, in {offset_name(offset_minutes)}, "
        f"at {abs(north):.2f}°{'NS'[north < 0]} {abs(east):.2f}°{'EW'[east < 0]}"
        f"{'' if has_year else ', as one typical year'}."
    )
    return WeatherFile(
        name=sheet.name,
        rows=len(starts),
        columns=columns,
        clock=Clock(starts, record.step_minutes, offset_minutes, has_year),
        notes=(note, *notes),
        location=place,
        lines=lines,
        local_utc_offset_minutes=None if local_h is None else round(60 * local_h),
        sun_minute=record.step_minutes / 2 if record.sun_minute is None else record.sun_minute,
        has_loose_sun_clock=record.has_loose_sun_clock,
        plane=record.plane,
    )


def _without_lead_in(sheet: Sheet, record: Record) -> tuple[Record, list[str]]:
    """Simulators need a value at time zero, so their users copy the year's last row to the top."""
    columns = {name: np.asarray(values, dtype=np.float64) for name, values in record.columns.items()}
    if len(record.stamps) < 3 or record.stamps[0] != record.stamps[-1]:
        return record, []
    if not all(np.array_equal(values[0], values[-1], equal_nan=True) for values in columns.values()):
        return record, []
    columns = {name: values[1:] for name, values in columns.items()}
    note = f"{sheet.name}: line {record.lines[0]} is dropped, as an exact repeat of the last row."
    return replace(record, stamps=record.stamps[1:], lines=record.lines[1:], columns=columns), [note]


def _has_year(stamps: Sequence[Stamp]) -> bool:
    """A typical year takes its months from several years, or has a made-up one, or leaves out 29 February."""
    months = list(dict.fromkeys((stamp.year, stamp.month) for stamp in stamps))
    years = {year for year, _ in months}
    counts = sorted(12 * year + month for year, month in months)
    if any(later - earlier > 1 for earlier, later in pairwise(counts)) or not 1900 <= min(years) <= max(years) <= 2200:
        return False
    lacks_leap_day = calendar.isleap(min(years)) and not _has_leap_day(stamps) and (min(years), 2) in months
    return not (lacks_leap_day and len(years) == 1)


def _has_leap_day(stamps: Sequence[Stamp]) -> bool:
    return any(stamp.day == 29 and stamp.month == 2 for stamp in stamps)


def _starts(sheet: Sheet, record: Record, has_year: bool) -> Times:
    typical = TYPICAL_LEAP_YEAR if _has_leap_day(record.stamps) else TYPICAL_YEAR
    epoch, minutes = date(1970, 1, 1), []
    for stamp, line in zip(record.stamps, record.lines, strict=True):
        try:
            day = date(stamp.year if has_year else typical, stamp.month, stamp.day)
        except ValueError:
            raise sheet.error(line, f"month {stamp.month} has no day {stamp.day}.") from None
        minutes.append((day - epoch).days * MINUTES_PER_DAY + stamp.minute_of_day)
    return (60 * np.array(minutes, dtype=np.int64)).astype("datetime64[s]")


def _check_steps(sheet: Sheet, record: Record, starts: Times, lines: list[int]) -> None:
    spacings_s = np.diff(starts).astype(np.int64)
    if (wrong := np.flatnonzero((spacings_s == 0) | (spacings_s % (60 * record.step_minutes) != 0))).size:
        row = int(wrong[0])
        problem = "is not a whole number of steps after" if spacings_s[row] else "repeats"
        raise sheet.error(lines[row + 1], f"the time {problem} that of line {lines[row]}.")
    last = max(record.stamps, key=lambda stamp: ((stamp.month, stamp.day) == record.last_day, stamp[1:]))
    if record.last_day and last[1:] != (*record.last_day, MINUTES_PER_DAY - record.step_minutes):
        month, day = record.last_day
        problem = f"the rows end before the end of {day} {calendar.month_name[month]}. Was the file cut short?"
        raise sheet.error(record.lines[-1], problem)


def _utc_offset_minutes(sheet: Sheet, stated_h: float) -> int:
    if name := sheet.settings.time_zone:
        if (zone := zone_named(name)) is None:
            raise sheet.error(None, f"there is no time zone {quoted(name)}. {ZONE_HINT}")
        return standard_offset_minutes(zone, 2025)
    if not -12 <= stated_h <= 14:
        raise sheet.error(None, f"there is no time zone {stated_h:g} hours from UTC.")
    return round(60 * stated_h)


def _column(sheet: Sheet, record: Record, name: str, order: ArrayLike) -> DataColumn:
    unit, least, most = _POSSIBLE.get(name, _IRRADIANCE)
    values = np.array(record.columns[name], dtype=np.float64) + 0.0  # PVGIS writes -0.0.
    values[np.isin(values, [*record.missing_codes.get(name, ()), *_declared_codes(sheet)])] = np.nan
    fault = None
    if (impossible := (values < least) | (values > most)).any():
        row = int(impossible.argmax())
        fault = (
            f"{sheet.name}:{record.lines[row]}: {name}: {values[row]:g} {unit} is not possible. "
            "If it stands for a gap, list it under missing_values."
        )
        values[impossible] = np.nan
    return DataColumn(values[np.asarray(order)], unit, fault)


def _declared_codes(sheet: Sheet) -> list[float]:
    codes = []
    for code in sheet.settings.missing_values:
        try:
            codes.append(float(code))
        except ValueError:
            continue  # A word, which was matched as the cells were read.
    return codes
