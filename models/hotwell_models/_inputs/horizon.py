"""Settles the number and the length of the steps from everything that states them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from hotwell_models._errors import Fault
from hotwell_models._inputs.case import HOURS_PER_YEAR
from hotwell_models._inputs.clock import Clock
from hotwell_proto.v1 import study_pb2

DEFAULT_STEP_MINUTES = 60.0
HOURS_PER_LEAP_YEAR = 8784.0


@dataclass(frozen=True)
class Length:
    """A number of steps, and what states it."""

    steps: int
    path: str
    source: str


@dataclass(frozen=True)
class FileClock:
    """A file's time column, and the first series that reads the file."""

    clock: Clock
    path: str


def step_minutes_of(horizon: study_pb2.Horizon, clocks: Mapping[str, FileClock]) -> float:
    spacings = (found.clock.step_minutes for found in clocks.values() if found.clock.step_minutes)
    return next(spacings, horizon.step_minutes or DEFAULT_STEP_MINUTES)


def usual_length(lengths: Sequence[Length]) -> Length:
    """The length that most sources have, so that a fault names the odd one out."""
    counts = Counter(length.steps for length in lengths)
    return max(lengths, key=lambda length: counts[length.steps])


def check_lengths_agree(lengths: Sequence[Length]) -> Iterator[Fault]:
    usual = usual_length(lengths)
    for length in lengths:
        if length.steps != usual.steps:
            yield Fault(length.path, f"{length.source} has {length.steps} steps, but {usual.source} has {usual.steps}.")


def check_at_most_a_year(length: Length, step_minutes: float) -> Iterator[Fault]:
    hours = length.steps * step_minutes / 60
    if hours > HOURS_PER_LEAP_YEAR + 1e-6:
        yield Fault(
            length.path,
            f"{length.source} has {length.steps} steps of {step_minutes:g} minutes, which is {hours:g} hours; "
            f"the most is a leap year, {HOURS_PER_LEAP_YEAR:g}. If the steps are shorter, set horizon.step_minutes.",
        )


def check_step_lengths_agree(horizon: study_pb2.Horizon, clocks: Mapping[str, FileClock]) -> Iterator[Fault]:
    spaced = [(file, found) for file, found in clocks.items() if found.clock.step_minutes]
    if not spaced:
        return
    step_minutes = step_minutes_of(horizon, clocks)
    fact = f"the rows of {spaced[0][0]} are {step_minutes:g} minutes apart"
    if horizon.HasField("step_minutes") and abs(horizon.step_minutes - step_minutes) > 1e-6:
        yield Fault("horizon.step_minutes", f"it is {horizon.step_minutes:g}, but {fact}.")
    for file, found in spaced:
        if found.clock.step_minutes != step_minutes:
            yield Fault(found.path, f"{fact}, but those of {file} are {found.clock.step_minutes:g}.")


def check_starts_agree(clocks: Mapping[str, FileClock]) -> Iterator[Fault]:
    """Files are matched row by row, so they must start at the same time of the year."""
    starts = [(file, found.path, found.clock.times[0]) for file, found in clocks.items()]
    for file, path, start in starts[1:]:
        first_file, _, first = starts[0]
        same_offset = start.utcoffset() == first.utcoffset() or None in (start.tzinfo, first.tzinfo)
        if start != first and not (same_offset and start.timetuple()[1:6] == first.timetuple()[1:6]):
            yield Fault(path, f"{file} starts at {start.isoformat()}, but {first_file} at {first.isoformat()}.")


def horizon_notes(
    horizon: study_pb2.Horizon, clocks: Mapping[str, FileClock], steps: int, step_minutes: float
) -> Iterator[str]:
    """What was assumed about time."""
    for found in clocks.values():
        yield from found.clock.notes
    if len({found.clock.times[0].year for found in clocks.values()}) > 1:
        yield f"{' and '.join(clocks)} start in different years. They are matched row by row."
    if not horizon.HasField("step_minutes") and not any(found.clock.step_minutes for found in clocks.values()):
        yield "Each step is taken as one hour, as neither a time column nor horizon.step_minutes says otherwise."
    hours = steps * step_minutes / 60
    if abs(hours - HOURS_PER_YEAR) > 1e-6:
        yield f"The series cover {hours:g} h. Running totals are scaled to {HOURS_PER_YEAR:g} h."
