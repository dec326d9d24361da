"""Where each step falls in the calendar, or in the horizon when the series have no dates."""

import calendar
from dataclasses import dataclass
from typing import cast

import numpy as np

from hotwell_models._arrays import Array, Indices
from hotwell_models._errors import Fault, InputError
from hotwell_proto.v1 import result_pb2

SECONDS_PER_HOUR, SECONDS_PER_DAY = 3600, 86400
# Stand-ins for a year that has no dates, by its hours. Their number is never shown.
_NOMINAL_YEARS = {8760: "2001", 8784: "2004"}
_MOST_DATED_DAYS, _MOST_NUMBERED_DAYS, _DAYS_PER_LONG_PERIOD = 62, 366, 30
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Periods:
    """Months, days or runs of days."""

    noun: str
    labels: list[str]
    of_step: Indices

    @property
    def has_partial_month(self) -> bool:
        return any(label.endswith("*") for label in self.labels)


class Timeline:
    def __init__(self, dispatch: result_pb2.Dispatch) -> None:
        self.steps = len(dispatch.columns[0].values)
        self.step_hours = dispatch.step_minutes / 60
        self.hours = self.steps * self.step_hours
        nominal_year = _NOMINAL_YEARS.get(round(self.hours))
        self.has_year = bool(dispatch.times)
        self.has_dates = self.has_year or nominal_year is not None
        elapsed_s = np.rint(np.arange(self.steps) * dispatch.step_minutes * 60).astype(np.int64)
        self.clock_s: Indices
        """The local clock at the start of each step, in seconds from 1970."""
        if dispatch.times:
            self.clock_s = _local_clock_s(dispatch)
            if np.ptp(self.clock_s) > elapsed_s[-1] + _MOST_NUMBERED_DAYS * SECONDS_PER_DAY:
                raise InputError([Fault("result.dispatch.times", "they are not one step apart.")])
        else:
            self.clock_s = elapsed_s + np.datetime64(nominal_year or "1970", "s").astype(np.int64)
        self.clock_changes = bool(np.abs(self.clock_s - self.clock_s[0] - elapsed_s).max() > 1)
        self.first_day = int(self.clock_s.min() // SECONDS_PER_DAY)
        self.day_of_step = self.clock_s // SECONDS_PER_DAY - self.first_day
        self.days = int(self.day_of_step.max()) + 1

    def dates(self) -> list[str]:
        """Of each day, in ISO 8601."""
        return [str(np.datetime64(self.first_day + day, "D")) for day in range(self.days)]

    def periods(self) -> Periods:
        if self.has_dates and self.days > _MOST_DATED_DAYS:
            return self._months()
        if self.has_dates:
            labels = [f"{int(date[8:])} {_MONTHS[int(date[5:7]) - 1]}" for date in self.dates()]
            return Periods("day", labels, self.day_of_step)
        if self.days <= _MOST_NUMBERED_DAYS:
            return Periods("day", [f"Day {day + 1}" for day in range(self.days)], self.day_of_step)
        run = _DAYS_PER_LONG_PERIOD
        labels = [f"Days {day + 1}–{min(day + run, self.days)}" for day in range(0, self.days, run)]
        return Periods(f"{run} days", labels, self.day_of_step // run)

    def energy_kwh(self, kw: Array, periods: Periods) -> Array:
        return np.bincount(periods.of_step, kw * self.step_hours, len(periods.labels)).astype(float)

    def day_by_hour(self, values: Array) -> Array:
        """The mean of the steps that start in each hour of the clock, with a row per hour. NaN where none does."""
        cell = self.clock_s % SECONDS_PER_DAY // SECONDS_PER_HOUR * self.days + self.day_of_step
        counts = np.bincount(cell, minlength=24 * self.days)
        means = np.bincount(cell, values, 24 * self.days) / np.where(counts, counts, np.nan)
        return cast(Array, means.reshape(24, self.days))

    def _months(self) -> Periods:
        since_1970 = self.clock_s.view("datetime64[s]").astype("datetime64[M]").view(np.int64)
        first = int(since_1970.min())
        hours = np.bincount(since_1970 - first) * self.step_hours
        labels = []
        for index, covered_h in enumerate(hours):
            year, month = divmod(12 * 1970 + first + index, 12)
            # A change of clock takes an hour from a month that is still whole.
            partial = covered_h < 24 * calendar.monthrange(year, month + 1)[1] - 1.5
            labels.append(_MONTHS[month] + f" {year}" * (len(hours) > 12) + "*" * bool(partial))
        return Periods("month", labels, since_1970 - first)


def _local_clock_s(dispatch: result_pb2.Dispatch) -> Indices:
    without_offsets = [(time[:19] if time[16:17] == ":" else time[:16]) or "blank" for time in dispatch.times]
    try:
        return np.array(without_offsets, "datetime64[s]").view(np.int64)
    except ValueError:
        raise InputError([Fault("result.dispatch.times", "they are not all in ISO 8601.")]) from None
