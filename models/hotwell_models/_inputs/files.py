"""Reads any data file: weather in a known format, or else a table."""

from typing import Literal

from hotwell_models._errors import Fault, InputError
from hotwell_models._inputs.datafile import DataFile, ReadSettings
from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.tables import read_table
from hotwell_models._inputs.weather import read_weather
from hotwell_proto.v1 import study_pb2

_STAMPS: dict[str, Literal["start", "end"] | None] = {"": None, "start": "start", "end": "end"}


def read_file(name: str, content: bytes, settings: ReadSettings | None = None) -> DataFile:
    """The name is only for messages: the content decides the format. Raises `InputError`."""
    settings = settings or ReadSettings()
    return read_weather(name, content, settings) or read_table(name, content, settings)


def settings_of(message: study_pb2.FileSettings) -> ReadSettings:
    """Raises `InputError`."""
    if message.stamps not in _STAMPS:
        raise InputError([Fault("", f'stamps is {quoted(message.stamps)}, but must be "start" or "end".')])
    return ReadSettings(
        encoding=message.encoding or None,
        separator=message.separator or None,
        decimal_mark=message.decimal_mark or None,
        date_order=message.date_order or None,
        time_column=message.time_column or None,
        stamps=_STAMPS[message.stamps],
        time_zone=message.time_zone or None,
        step_minutes=message.step_minutes if message.HasField("step_minutes") else None,
        sheet=message.sheet or None,
        header_row=message.header_row if message.HasField("header_row") else None,
        missing_values=tuple(message.missing_values),
    )
