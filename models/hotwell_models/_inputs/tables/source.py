"""The file that is being read, and the forms that its cells pass through."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from hotwell_models._errors import InputError
from hotwell_models._inputs.datafile import ReadSettings, file_error

T = TypeVar("T")


@dataclass(frozen=True)
class Source:
    """A file's name and settings, and the assumptions made about it so far."""

    name: str
    settings: ReadSettings
    notes: list[str] = field(default_factory=list)

    def note(self, assumption: str) -> None:
        self.notes.append(f"{self.name}: {assumption}")

    def error(self, line: int | None, problem: str) -> InputError:
        return file_error(self.name, line, problem)


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its decimal mark is never in doubt."""


@dataclass(frozen=True)
class Grid:
    """Every row of a file, titles and footers too. Cells are trimmed, and a row may be short."""

    rows: list[list[str]]
    lines: list[int]
    separator: str | None
    """Empty for a text file of one column, and None for a workbook."""


@dataclass(frozen=True)
class Table:
    """The rows of data, by column."""

    names: list[str]
    units: list[str]
    columns: list[Sequence[str]]
    lines: list[int]


def set_one_of(*settings: str) -> str:
    """The sentence that tells the user how to settle a doubt."""
    return f"Set {' or '.join(f'`{setting}`' for setting in settings)} for this file under `files`."


def lines_phrase(lines: Sequence[int]) -> str:
    if len(lines) == 1:
        return f"line {lines[0]}"
    if lines[-1] - lines[0] == len(lines) - 1:
        return f"lines {lines[0]} to {lines[-1]}"
    return f"{len(lines)} lines, the first being line {lines[0]}"


def spread(items: Sequence[T], count: int) -> list[T]:
    """At most `count` items from all over. Uneven strides keep a daily pattern from hiding anything."""
    if len(items) <= count:
        return list(items)
    golden_ratio = (5**0.5 - 1) / 2
    return [items[int((k + k * golden_ratio % 1) * len(items) / count)] for k in range(count)]
