"""Figures of a data file as it is read, before any gap is filled or unit converted."""

import math

import numpy as np

from hotwell_models._errors import Fault, InputError
from hotwell_models._inputs.datafile import DataColumn, file_error
from hotwell_models._inputs.files import read_file, settings_of
from hotwell_models._inputs.spelling import quoted
from hotwell_proto.v1 import service_pb2, study_pb2

MAX_TEXT_COLUMNS_NAMED = 10


def inspect_file(content: bytes, settings: study_pb2.FileSettings) -> service_pb2.InspectFileResponse:
    """A word among a column's numbers is a fault. A column of words alone is left out."""
    name = settings.file or "file"
    data = read_file(name, content, settings_of(settings))
    numeric = {header: column for header, column in data.columns.items() if not column.is_text}
    if faults := [Fault("content", column.fault) for column in numeric.values() if column.fault]:
        raise InputError(faults)
    if not numeric:
        raise file_error(name, None, "it has no column of numbers.")
    inspection = service_pb2.InspectFileResponse(
        rows=data.rows,
        step_minutes=data.clock.step_minutes if data.clock else data.step_minutes,
        columns=[_figures(name, header, column) for header, column in numeric.items()],
        notes=data.notes,
    )
    if data.clock:
        inspection.first_time, inspection.last_time = np.datetime_as_string(data.clock.starts[[0, -1]], unit="m")
    if text := [quoted(header) for header in data.columns if header not in numeric]:
        listed = ", ".join(text[:MAX_TEXT_COLUMNS_NAMED]) + (" and more" if text[MAX_TEXT_COLUMNS_NAMED:] else "")
        inspection.notes.append(f"{name}: columns of text are left out: {listed}.")
    return inspection


def _figures(file: str, header: str, column: DataColumn) -> service_pb2.ColumnFigures:
    values = column.values[~np.isnan(column.values)]
    try:
        total = math.fsum(values.tolist())
    except OverflowError:
        raise file_error(file, None, f"the numbers in column {quoted(header)} are too large to add up.") from None
    figures = service_pb2.ColumnFigures(name=header, unit=column.unit, count=len(values), sum=total)
    if len(values):
        # Adding 0 turns the -0.0 that some publishers write into 0.0.
        figures.min, figures.max = values.min() + 0.0, values.max() + 0.0
    return figures
