"""The files and lists that a study's series come from, and what each says about time."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime

from hotwell_models._errors import Fault, InputError
from hotwell_models._inputs.datafile import Clock, DataFile, file_error
from hotwell_models._inputs.files import read_file, settings_of
from hotwell_models._inputs.spelling import quoted, suggestion
from hotwell_models._inputs.timeline import Timeline
from hotwell_proto.v1 import study_pb2

YEAR_STEPS_MINUTES = (60, 30, 20, 15, 12, 10, 6, 5, 3, 2, 1)
MINUTES_PER_DAY = 1440
FIRST_YEAR, LAST_YEAR = 1800, 2400
MOST_STEPS_SPANNED = 10_000_000


@dataclass(frozen=True)
class Source:
    """A file, or a list in the study."""

    name: str
    path: str
    """The first field that reads it."""
    rows: int
    data: DataFile | None = None
    settings: study_pb2.FileSettings = field(default_factory=study_pb2.FileSettings)
    is_demand: bool = False

    @property
    def clock(self) -> Clock | None:
        return self.data.clock if self.data else None

    @property
    def stated_step_minutes(self) -> float | None:
        return self.clock.step_minutes if self.clock else self.data.step_minutes if self.data else None

    @property
    def year_step_minutes(self) -> float | None:
        """The step at which rows without times make one whole year, if there is one."""
        steps = [self.stated_step_minutes] if self.stated_step_minutes else YEAR_STEPS_MINUTES
        fitting = (step for step in steps if self.rows * step / MINUTES_PER_DAY in (365, 366))
        return None if self.clock else next(fitting, None)

    @property
    def is_dated(self) -> bool:
        return bool(self.clock or self.settings.start)


def clock_timeline(clock: Clock) -> Timeline:
    """From its first row to its last, on the file's own clock."""
    first_s, last_s = map(int, clock.starts[[0, -1]].astype("datetime64[s]").astype("int64"))
    step_s = max(round(60 * clock.step_minutes), 1)
    return Timeline(first_s, step_s, (last_s - first_s) // step_s + 1, clock.has_year)


def start_of(text: str, path: str) -> datetime:
    """A `start` in the study. Raises `InputError`."""
    try:
        start = datetime.fromisoformat(text.strip())
    except ValueError:
        problem = f"{quoted(text)} is not a time such as 2025-01-01 or 2025-01-01T06:00."
        raise InputError([Fault(path, problem)]) from None
    if start.tzinfo:
        raise InputError([Fault(path, "give it without an offset, and the zone as time_zone.")])
    if not FIRST_YEAR <= start.year <= LAST_YEAR:
        raise InputError([Fault(path, f"the year must be from {FIRST_YEAR} to {LAST_YEAR}.")])
    return start


@contextmanager
def gathering(faults: list[Fault], path: str) -> Iterator[None]:
    """Adds an `InputError` to `faults`, under this field if it names none, so that other faults are still found."""
    try:
        yield
    except InputError as error:
        faults += [Fault(fault.field or path, fault.message) for fault in error.faults]


def open_source(study: study_pb2.Study, files: Mapping[str, bytes], name: str, path: str) -> Source:
    """Raises `InputError`."""
    if name not in files:
        hint = f" {suggestion(name, files)}" if files else ""
        raise InputError([Fault("", f"the file {quoted(name)} did not come with the study.{hint}")])
    settings = next((entry for entry in study.files if entry.file == name), study_pb2.FileSettings())
    data = read_file(name, files[name], settings_of(settings))
    if data.clock:
        if settings.start:
            raise file_error(name, None, "it has times of its own. Remove its start, or set time_column to none.")
        _check_span(data, data.clock)
    return Source(name, path, data.rows, data, settings)


def check_file_settings(study: study_pb2.Study, used: list[str]) -> Iterator[Fault]:
    """Settings for a file that nothing reads would be ignored."""
    names = [entry.file for entry in study.files]
    for index, name in enumerate(names):
        if name in names[:index]:
            yield Fault(f"files[{index}].file", f"{quoted(name)} has settings already.")
        elif name and name not in used:
            yield Fault(f"files[{index}].file", f"no series reads {quoted(name)}. {suggestion(name, used)}")


def _check_span(data: DataFile, clock: Clock) -> None:
    for row in (0, data.rows - 1):
        year = int(clock.starts[row].astype("datetime64[Y]").astype("int64")) + 1970
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise file_error(data.name, data.line(row), f"the year {year} is not from {FIRST_YEAR} to {LAST_YEAR}.")
    if (timeline := clock_timeline(clock)).steps > MOST_STEPS_SPANNED:
        raise file_error(data.name, None, f"its times span {timeline.steps} steps, from {timeline.span}. Is one wrong?")
