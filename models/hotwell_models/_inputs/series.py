"""Turns every series of a study into one value per step."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from hotwell_models._arrays import Array, Mask
from hotwell_models._errors import Fault
from hotwell_models._inputs import horizon
from hotwell_models._inputs.case import series_key
from hotwell_models._inputs.clock import read_clock
from hotwell_models._inputs.spelling import quoted, suggestion
from hotwell_models._inputs.table import MOST_ROWS, Table, TableError, read_table
from hotwell_models._inputs.walk import series_in
from hotwell_proto.v1 import study_pb2


@dataclass(frozen=True)
class SeriesSet:
    """The series of a study, and where their values came from."""

    steps: int
    step_minutes: float
    arrays: Mapping[bytes, Array]
    lines: Mapping[str, list[int]]
    """For each file, the line of each step."""
    times: tuple[str, ...]
    notes: tuple[str, ...]

    def __getitem__(self, series: study_pb2.Series) -> Array:
        return self.arrays[series_key(series)]

    def faults_where(self, wrong: Mask, path: str, series: study_pb2.Series, problem: str) -> Iterator[Fault]:
        """One fault, at the first wrong value, if there is any. `problem` continues a sentence after the value."""
        if not wrong.any():
            return
        step = int(wrong.argmax())
        value = f"{self[series][step]:g}" + (" (after scaling)" if series.HasField("scale") else "")
        if series.HasField("constant"):
            yield Fault(path, f"{value} {problem}.")
            return
        place = f"step {step}"
        if series.file:
            place = f"{series.file}:{self.lines[series.file][step]}: column {quoted(series.column)}"
        more = f" It is the first of {wrong.sum()} such steps." if wrong.sum() > 1 else ""
        yield Fault(path, f"{place}: {value} {problem}.{more}")


def resolve_series(study: study_pb2.Study, files: Mapping[str, bytes]) -> tuple[SeriesSet | None, list[Fault]]:
    """The series, or the faults that keep them from being read."""
    reader = _Reader(files)
    given = series_in(study)
    raw = [reader.values(path, series) for path, series in given]
    lengths, clocks, faults = reader.lengths, reader.clocks, reader.faults
    if study.horizon.HasField("steps"):
        lengths.insert(0, horizon.Length(study.horizon.steps, "horizon.steps", "the horizon"))
    if not lengths:
        return None, faults or [Fault("horizon.steps", "it is needed when every series is a constant.")]

    length = horizon.usual_length(lengths)
    step_minutes = horizon.step_minutes_of(study.horizon, clocks)
    faults += horizon.check_lengths_agree(lengths)
    faults += horizon.check_step_lengths_agree(study.horizon, clocks)
    faults += horizon.check_starts_agree(clocks)
    faults += horizon.check_at_most_a_year(length, step_minutes)
    # A number of steps outside this range has a fault already: just above, or from the schema.
    if faults or not 1 <= length.steps <= MOST_ROWS:
        return None, faults

    arrays = {b"": np.zeros(length.steps)}
    with np.errstate(over="ignore", invalid="ignore"):  # What is not finite is reported with its place later.
        for (_, series), values in zip(given, raw, strict=True):
            scale = series.scale if series.HasField("scale") else 1.0
            arrays[series_key(series)] = np.full(length.steps, values, dtype=np.float64) * scale
    for array in arrays.values():
        array.setflags(write=False)  # The model and the verifier share them.
    times = next((found.clock.times for found in clocks.values()), [])
    return SeriesSet(
        steps=length.steps,
        step_minutes=step_minutes,
        arrays=arrays,
        lines={file: table.lines for file, table in reader.tables.items() if table},
        times=tuple(time.isoformat() for time in times),
        notes=tuple(horizon.horizon_notes(study.horizon, clocks, length.steps, step_minutes)),
    ), []


def check_series_form(path: str, series: study_pb2.Series) -> Iterator[Fault]:
    forms = series.HasField("constant") + bool(series.values) + bool(series.file or series.column)
    if forms != 1:
        yield Fault(path, "give exactly one of: a constant, a list of values, or a file and a column.")
    elif series.column and not series.file:
        yield Fault(f"{path}.file", f"the file that holds column {quoted(series.column)} is needed.")
    elif series.file and not series.column:
        yield Fault(f"{path}.column", f"the column to read from {series.file} is needed.")


class _Reader:
    """Reads each file once, and gathers what the series say about the horizon."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._files = files
        self.tables: dict[str, Table | None] = {}
        self.clocks: dict[str, horizon.FileClock] = {}
        self.lengths: list[horizon.Length] = []
        self.faults: list[Fault] = []

    def values(self, path: str, series: study_pb2.Series) -> Array | float | None:
        """The values before scaling; None after a fault."""
        if form_faults := list(check_series_form(path, series)):
            self.faults += form_faults
            return None
        if series.HasField("constant"):
            return series.constant
        if series.values:
            self.lengths.append(horizon.Length(len(series.values), path, f"the list in {path}"))
            return np.array(series.values, dtype=np.float64)
        if series.file not in self.tables:
            self._open(f"{path}.file", series.file)
        table = self.tables[series.file]
        try:
            return table.numbers(series.column.strip()) if table else None
        except TableError as error:
            self.faults.append(Fault(f"{path}.column", str(error)))
            return None

    def _open(self, path: str, file: str) -> None:
        self.tables[file] = None
        if file not in self._files:
            hint = f" {suggestion(file, self._files)}" if self._files else ""
            self.faults.append(Fault(path, f"the file {quoted(file)} did not come with the study.{hint}"))
            return
        try:
            table = self.tables[file] = read_table(file, self._files[file])
            self.lengths.append(horizon.Length(len(table.rows), path, file))
            if table.time_column:
                self.clocks[file] = horizon.FileClock(read_clock(table, table.time_column), path)
        except TableError as error:
            self.faults.append(Fault(path, str(error)))
