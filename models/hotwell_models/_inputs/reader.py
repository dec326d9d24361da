"""Reads each file of a study once, and turns any series into one value per step."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._errors import Fault, InputError
from hotwell_models._inputs.datafile import DataFile, file_error
from hotwell_models._inputs.horizon import Horizon, choose_horizon
from hotwell_models._inputs.placement import Placement, place
from hotwell_models._inputs.sources import Source, check_file_settings, gathering, open_source
from hotwell_models._inputs.spelling import quoted, suggestion
from hotwell_models._inputs.units.conversion import conversion_of
from hotwell_models._inputs.walk import series_in
from hotwell_proto.v1 import study_pb2

# Averaging that takes more than this off a demand's peak changes the size of what serves it.
NOTABLE_SHARE_OF_PEAK = 0.05


class SeriesReader:
    """Raises `InputError` if the files cannot be read, or do not fit one horizon."""

    def __init__(self, study: study_pb2.Study, files: Mapping[str, bytes]) -> None:
        sources = _sources(study, files)
        self.horizon: Horizon = choose_horizon(study.horizon, list(sources.values()))
        self.placements: dict[str, Placement] = {}
        """By a file's name, or the path of a list."""
        faults: list[Fault] = []
        for key, source in sources.items():
            with gathering(faults, source.path):
                self.placements[key] = place(source, self.horizon)
        if faults:
            raise InputError(faults)
        self.notes = [note for source in sources.values() if source.data for note in source.data.notes]
        self.notes += self.horizon.notes
        self.notes += [note for placement in self.placements.values() for note in placement.notes]
        self.currencies: dict[str, str] = {}
        """The first field in each currency that a unit names."""

    def values(self, path: str, series: study_pb2.Series) -> Array:
        """Converted, aligned and scaled. Raises `InputError`."""
        header = unit = ""
        rows: Array
        placement = None if series.HasField("constant") else self.placements[series.file or path]
        if placement is None:
            rows = np.full(self.horizon.steps, series.constant)
        elif data := placement.source.data:
            header = _header(data, series.column)
            rows, unit = self.column(series.file, header), data.columns[header].unit
        else:
            rows = np.array(series.values, dtype=np.float64)
        row_hours = placement.row_hours if placement else self.horizon.step_minutes / 60
        conversion = conversion_of(path, series, row_hours, header, unit)
        self.notes += filter(None, [conversion.note])
        if conversion.currency:
            self.currencies.setdefault(conversion.currency, path)

        with np.errstate(over="ignore", invalid="ignore"):  # What is not finite is reported with its place later.
            rows = (rows * conversion.factor + conversion.offset) * (series.scale if series.HasField("scale") else 1)
            if placement is None or placement.alignment is None:
                return rows
            steps = placement.per_step(rows)
            if is_demand(path):
                used = rows[placement.alignment.row_of_piece]
                self.notes += _peak_notes(path, used, steps)
                # A mean would hide a negative row from the check that names its line.
                if (used < 0).any():
                    np.minimum.at(steps, placement.alignment.step_of_piece[used < 0], used[used < 0])
        return steps

    def column(self, file: str, header: str) -> Array:
        """At the file's own step, with its gaps filled. Raises `InputError`."""
        placement = self.placements[file]
        assert placement.source.data is not None
        values, note = placement.filled(placement.source.data.column(header).values, header)
        self.notes += filter(None, [note])
        return values


def is_demand(path: str) -> bool:
    return path.endswith((".power_kw", ".flow_kg_per_h"))


def _sources(study: study_pb2.Study, files: Mapping[str, bytes]) -> dict[str, Source]:
    faults: list[Fault] = []
    sources: dict[str, Source] = {}
    first_paths = {study.weather: "weather"} if study.weather else {}
    demanded = set()
    for path, series in series_in(study):
        if form_faults := list(_check_form(path, series)):
            faults += form_faults
        elif series.values:
            sources[path] = Source(f"the list in {path}", path, len(series.values))
        elif series.file:
            first_paths.setdefault(series.file, f"{path}.file")
        if is_demand(path):
            demanded.add(series.file or path)
    for name, path in first_paths.items():
        with gathering(faults, path):
            sources[name] = open_source(study, files, name, path)
    faults += check_file_settings(study, list(first_paths))
    if faults:
        raise InputError(faults)
    return {key: replace(source, is_demand=key in demanded) for key, source in sources.items()}


def _check_form(path: str, series: study_pb2.Series) -> Iterator[Fault]:
    forms = series.HasField("constant") + bool(series.values) + bool(series.file or series.column)
    if forms != 1:
        yield Fault(path, "give exactly one of: a constant, a list of values, or a file and a column.")
    elif series.column and not series.file:
        yield Fault(f"{path}.file", f"the file that holds column {quoted(series.column)} is needed.")


def _header(data: DataFile, column: str) -> str:
    if column:
        return data.header_of(column)
    numeric = [header for header, found in data.columns.items() if not found.is_text]
    if len(numeric) != 1:
        raise file_error(data.name, None, f"the column to read is needed. {suggestion('', numeric)}")
    return numeric[0]


def _peak_notes(path: str, rows: Array, steps: Array) -> Iterator[str]:
    if steps.max() < (1 - NOTABLE_SHARE_OF_PEAK) * rows.max():
        yield (
            f"{path}: averaging lowers its peak from {rows.max():.4g} to {steps.max():.4g}. "
            "A shorter horizon.step_minutes keeps more of it."
        )
