"""A data file once it is read: columns of numbers, and when and where they apply."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from hotwell_models._arrays import Array, Indices
from hotwell_models._errors import Fault, InputError
from hotwell_models._inputs.spelling import quoted, suggestion

Times = NDArray[np.datetime64]

# Dates without a year are laid on the first of these, or on the second if they hold 29 February.
TYPICAL_YEAR = 2001
TYPICAL_LEAP_YEAR = 2004

_BRACKETS = re.compile(r"\[[^\[\]]*\]|\([^()]*\)|\{[^{}]*\}")


def file_error(file: str, line: int | None, problem: str) -> InputError:
    """A fault in a data file, at a line (from 1) or in the file as a whole."""
    return InputError([Fault("", f"{file}:{line}: {problem}" if line else f"{file}: {problem}")])


@dataclass(frozen=True)
class ReadSettings:
    """What the user says about a file that could be read in more than one way. None leaves it to the evidence."""

    encoding: str | None = None
    """A codec's name, such as `cp1250`."""
    separator: str | None = None
    """One character, `tab` or `space`."""
    decimal_mark: str | None = None
    """`.` or `,`; or `point` or `comma`."""
    date_order: str | None = None
    """`dmy`, `mdy` or `ymd`."""
    time_column: str | None = None
    """A column's name or position; two joined by `+` for a date and a time of day; or `none`."""
    stamps: Literal["start", "end"] | None = None
    """Which end of its step a row's time marks."""
    time_zone: str | None = None
    """The clock of times that state no offset: `Europe/Berlin`, `UTC` or `UTC+1`."""
    step_minutes: float | None = None
    sheet: str | None = None
    """A worksheet's name, or its position from 1."""
    header_row: int | None = None
    """The line that names the columns, from 1; 0 if there is none."""
    missing_values: tuple[str, ...] = ()
    """Words or numbers that stand for a gap, besides the usual ones."""


@dataclass(frozen=True)
class Location:
    latitude: float
    """Degrees north."""
    longitude: float
    """Degrees east."""
    altitude_m: float


@dataclass(frozen=True)
class Clock:
    """When the rows of a file apply."""

    starts: Times
    """The start of each row's step, as datetime64[s] in standard time. They rise by whole steps; some may be absent."""
    step_minutes: float
    utc_offset_minutes: int | None = None
    """Of `starts`, if the file or its settings tell it."""
    has_year: bool = True
    """False for a typical year and for dates without a year, which are laid on `TYPICAL_YEAR`."""


@dataclass(frozen=True)
class DataColumn:
    values: Array
    """One per row. NaN is a gap, or a cell that `fault` is about."""
    unit: str = ""
    """As written in the header or in a row of units."""
    fault: str | None = None
    """Why the column cannot be used, as `FILE:LINE: ...`. It matters only if the column is used."""
    is_text: bool = False
    """The column holds words and no numbers, as one of remarks does. It has a `fault` too."""


@dataclass(frozen=True)
class DataFile:
    name: str
    rows: int
    columns: Mapping[str, DataColumn]
    """By header, without the columns that tell the time. A column without a header is named by its position: "2"."""
    clock: Clock | None
    notes: tuple[str, ...]
    """Every assumption made in reading, each starting with the file's name."""
    location: Location | None = None
    lines: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    """The line of each row in the file, from 1."""
    step_minutes: float | None = None
    """The step of a file without a clock, if its settings give it or its length implies it."""

    def line(self, row: int) -> int:
        """The line in the file of a row, counted from 0."""
        return int(self.lines[row]) if len(self.lines) else row + 1

    def column(self, name: str) -> DataColumn:
        """A column that is to be used. Raises `InputError` if it is not there or has a fault."""
        column = self.columns[self.header_of(name)]
        if column.fault:
            raise InputError([Fault("", column.fault)])
        return column

    def header_of(self, name: str) -> str:
        """The key in `columns` for a name in any case or padding, with or without its unit. Raises `InputError`."""
        if name in self.columns:
            return name
        forms = {header: _short_forms(header, column.unit) for header, column in self.columns.items()}
        for spellings in zip(*forms.values(), strict=True):
            matches = [header for header, plain in zip(forms, spellings, strict=True) if plain == _folded(name)]
            if matches:
                return self._only(matches, name)
        matches = []
        for header, column in self.columns.items():
            unit_agrees = column.unit and _folded(column.unit) in (_folded(b[1:-1]) for b in _BRACKETS.findall(name))
            # Under a title, a lone header such as "kW" cannot be told from a row of units.
            is_lone_header = len(self.columns) == 1 and column.unit and _folded(column.unit) == _folded(name)
            # Only the unit may differ in spelling: "Load (north) [kW]" is not "Load (south) [kW]".
            if is_lone_header or (unit_agrees and _short_forms(name, column.unit)[1] in forms[header]):
                matches.append(header)
        if matches:
            return self._only(matches, name)
        raise file_error(self.name, None, f"there is no column {quoted(name)}. {suggestion(name, self.columns)}")

    def _only(self, matches: list[str], name: str) -> str:
        if len(matches) > 1:
            choices = " or ".join(map(quoted, matches[:4]))
            raise file_error(self.name, None, f"more than one column is named {quoted(name)}. Write {choices}.")
        return matches[0]


def _folded(name: str) -> str:
    return " ".join(name.casefold().replace("_", " ").split())


def _short_forms(header: str, unit: str) -> tuple[str, str, str, str]:
    """From the fullest: whole, without the unit, without any brackets, and up to the unit (`Load [MWh] measured`)."""
    bracket = next((found for found in _BRACKETS.findall(header) if _folded(found[1:-1]) == _folded(unit)), None)
    before, _, after = header.partition(bracket) if bracket else (header, "", "")
    return _folded(header), _folded(f"{before} {after}"), _without_unit(header), _folded(before)


def _without_unit(name: str) -> str:
    return _folded(_BRACKETS.sub(" ", name))
