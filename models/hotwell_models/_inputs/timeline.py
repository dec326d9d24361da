"""Evenly spaced steps in standard time: those of a study, or the rows of a file."""

from dataclasses import dataclass
from datetime import datetime, timedelta

DAY_S = 86_400
EPOCH = datetime(1970, 1, 1)


@dataclass(frozen=True)
class Timeline:
    start_s: int
    """Seconds since 1970, on its own clock."""
    step_s: int
    steps: int
    has_year: bool = True
    """Otherwise the year of `start_s` is a stand-in."""

    @property
    def end_s(self) -> int:
        return self.start_s + self.steps * self.step_s

    @property
    def year(self) -> int:
        """That of most of its first twelve months."""
        return time_of(self.start_s + min(self.end_s - self.start_s, 365 * DAY_S) // 2).year

    def named(self, seconds: int) -> str:
        """A moment, for a message."""
        time = time_of(seconds)
        return f"{time.day} {time:%b}" + (f" {time.year}" if self.has_year else "") + f" {time:%H:%M}"

    @property
    def span(self) -> str:
        return f"{self.named(self.start_s)} to {self.named(self.end_s)}"


def time_of(seconds: int) -> datetime:
    return EPOCH + timedelta(seconds=seconds)


def seconds_of(time: datetime) -> int:
    return (time.replace(tzinfo=None) - EPOCH) // timedelta(seconds=1)


def years_later(seconds: int, years: int) -> int:
    """The same date and time in another year; 28 February stands in for a 29th that is not there."""
    time = time_of(seconds)
    try:
        return seconds_of(time.replace(year=time.year + years))
    except ValueError:
        return seconds_of(time.replace(year=time.year + years, day=28))


def year_after(seconds: int) -> int:
    """The end of the twelve months that start then."""
    time = time_of(seconds)
    return years_later(seconds, 1) + DAY_S * ((time.month, time.day) == (2, 29))
