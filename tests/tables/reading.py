"""Builders shared by the tests of tables."""

import io
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from hotwell_models._errors import InputError
from hotwell_models._inputs.datafile import ReadSettings
from hotwell_models._inputs.tables import read_table


def read(content, **settings):
    return read_table("a.csv", content.encode() if isinstance(content, str) else content, ReadSettings(**settings))


def refusal(content, column=None, **settings):
    """The message for a file that cannot be read, or whose column cannot be used."""
    with pytest.raises(InputError) as raised:
        read(content, **settings).column(column or "no column is to be reached")
    return str(raised.value)


def values(data, column):
    """With None for a gap."""
    return [None if value != value else value for value in data.column(column).values.tolist()]


def starts(data):
    return data.clock.starts.tolist()


def notes(data):
    return "\n".join(data.notes)


def steps(first, count, minutes=60):
    return [datetime.fromisoformat(first) + k * timedelta(minutes=minutes) for k in range(count)]


def on_the_wall(zone, first_utc, count, minutes=60):
    """Even steps as a clock with daylight saving shows them."""
    return [time.replace(tzinfo=UTC).astimezone(ZoneInfo(zone)) for time in steps(first_utc, count, minutes)]


def timed(times, header="time,kw", separator=","):
    """A file whose values count the rows from 0."""
    return header + "\n" + "".join(f"{time}{separator}{row}\n" for row, time in enumerate(times))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
