"""Reads a series file: CSV with a header row, and optionally a `time` column."""

import csv
import io
import math
from dataclasses import dataclass

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._inputs.spelling import quoted, suggestion

TIME_COLUMN = "time"
# A leap year of 5-minute steps.
MOST_ROWS = 105_408


class TableError(ValueError):
    """A fault in a data file."""

    def __init__(self, file: str, line: int, problem: str) -> None:
        super().__init__(f"{file}:{line}: {problem}")


@dataclass(frozen=True)
class Table:
    """The cells of a file, as text."""

    file: str
    header: list[str]
    header_line: int
    rows: list[list[str]]
    lines: list[int]
    """The line of each row in the file, from 1."""

    @property
    def time_column(self) -> str | None:
        return next((name for name in self.header if name.casefold() == TIME_COLUMN), None)

    def cells(self, column: str) -> list[str]:
        """One cell per row; blank where a row is short."""
        if column not in self.header:
            hint = suggestion(column, filter(None, self.header))
            if len(self.header) == 1 and any(separator in self.header[0] for separator in ";\t"):
                hint = "Columns must be separated by commas."
            raise TableError(self.file, self.header_line, f"there is no column {quoted(column)}. {hint}")
        if self.header.count(column) > 1:
            raise TableError(self.file, self.header_line, f"more than one column is named {quoted(column)}.")
        index = self.header.index(column)
        return [row[index].strip() if index < len(row) else "" for row in self.rows]

    def numbers(self, column: str) -> Array:
        """One finite number per row."""
        cells = self.cells(column)
        values = np.array([_number(cell) for cell in cells], dtype=np.float64)
        bad_rows = np.flatnonzero(~np.isfinite(values))
        if bad_rows.size:
            first = int(bad_rows[0])
            problem = f"{quoted(cells[first])} is not a finite number" if cells[first] else "the cell is blank"
            more = f" It is the first of {bad_rows.size} such rows." if bad_rows.size > 1 else ""
            raise TableError(self.file, self.lines[first], f"column {quoted(column)}: {problem}.{more}")
        return values


def read_table(file: str, content: bytes) -> Table:
    """Split a file into cells. Raises `TableError`."""
    if b"\0" in content:
        raise TableError(file, 1, "this is not a CSV file in UTF-8. Save it as one.")
    # A stray byte in a text column does no harm; in a number it is reported with its line.
    rows, lines = _filled_rows(file, content.decode("utf-8-sig", errors="replace"))
    if not rows:
        raise TableError(file, 1, "the file is empty.")
    if len(rows) == 1:
        raise TableError(file, lines[0], "the file has a header and no rows.")
    header = [name.strip() for name in rows[0]]
    for row, line in zip(rows, lines, strict=True):
        if len(row) > len(header) and not _is_blank(row[len(header) :]):
            raise TableError(
                file,
                line,
                f"the row has {len(row)} cells and the header {len(header)}. "
                "Columns must be separated by commas, and numbers written with a decimal point.",
            )
    return Table(file, header, lines[0], rows[1:], lines[1:])


def _filled_rows(file: str, text: str) -> tuple[list[list[str]], list[int]]:
    """The rows and their lines, without the blank ones before and after them."""
    reader = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    lines: list[int] = []
    first_blank_line = 0
    try:
        for row in reader:
            if _is_blank(row):
                if rows and not first_blank_line:
                    first_blank_line = reader.line_num
                continue
            # Skipping it would move every later value to the wrong hour.
            if first_blank_line:
                raise TableError(file, first_blank_line, "the row is blank. Every step needs a value.")
            if len(rows) > MOST_ROWS:
                raise TableError(file, reader.line_num, f"more than {MOST_ROWS} rows, a leap year of 5-minute steps.")
            rows.append(row)
            lines.append(reader.line_num)
    except csv.Error as error:
        raise TableError(file, lines[-1] + 1 if lines else 1, f"this is not valid CSV ({error}).") from None
    return rows, lines


def _is_blank(cells: list[str]) -> bool:
    return not "".join(cells).strip()


def _number(cell: str) -> float:
    try:
        # Python alone reads 1_0 as ten.
        return math.nan if "_" in cell else float(cell)
    except ValueError:
        return math.nan
