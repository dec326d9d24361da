"""Reads the names and units of the columns from the rows above the data."""

import re
import unicodedata
from dataclasses import dataclass

from hotwell_models._inputs.tables.cells import UNIT
from hotwell_models._inputs.tables.source import Grid, Source
from hotwell_models._inputs.tables.time_names import names_a_time, part_named

MOST_HEADER_ROWS = 4
LONGEST_NAME = 500
_BRACKETED = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|\(((?:[^()]|\([^()]*\))*)\)")

_PVGIS_SYMBOL = re.compile(r"(G[bd]?|IR)\(h\)")  # Horizontal, not hours.


@dataclass(frozen=True)
class Header:
    names: list[str]
    """Empty if there is no header."""
    units: list[str]
    rows: list[int]


def is_rule(row: list[str]) -> bool:
    """A line drawn with characters."""
    return bool(re.fullmatch(r"[-=*_+:]{4,}|\*+|=+", "".join(row)))


def unit_in(name: str) -> str:
    """The unit in `Load [kW]`, `Load (kW)`, `Load in kW`, `Load, kW` or `kW`."""
    if _PVGIS_SYMBOL.fullmatch(name):
        return ""
    brackets = _BRACKETED.findall(name)
    for square, curly, _ in brackets:
        if square or curly:
            return str(square or curly).strip()
    for *_, round_ in brackets:
        if UNIT.fullmatch(round_.strip()) or "/" in round_:
            return str(round_).strip()
    if UNIT.fullmatch(name):
        return name if len(name) > 1 and not part_named(name) else ""  # "T" is not in tonnes, nor "min" in minutes.
    ending = re.split(r"\s(?:in|en|/)\s|,\s", name)[-1]
    if ending == name and len(ending := name.rpartition(" ")[2]) == 1 and ending not in "W%€$£":
        return ""
    return ending if UNIT.fullmatch(ending) else ""


def read_header(
    source: Source, grid: Grid, above: list[int], numbers: tuple[int, ...], stamps: tuple[int, ...]
) -> Header:
    """`above` holds the filled rows before the data; `numbers` and `stamps` are the columns that hold such."""
    if stated := source.settings.header_row:
        block = [index for index in above if grid.lines[index] >= stated][:MOST_HEADER_ROWS]
        if not block or grid.lines[block[0]] != stated:
            raise source.error(None, f"`header_row` is {stated}, but there is nothing on that line.")
    else:
        block = _block(grid, above, numbers)
    if not block:
        return Header([], [], [])
    rows = [_cleaned(grid.rows[index], grid.separator) for index in block]
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    numbers = tuple(column for column in numbers if column < width)

    last_named = len(rows) - 1
    while last_named and _holds_units(rows[last_named], rows[last_named - 1], numbers, stamps):
        last_named -= 1
    # Loggers put several rows of remarks under the names, which are in the row that names the time.
    with_time = [
        k for k, row in enumerate(rows[: last_named + 1]) if any(names_a_time(row[c]) for c in stamps if c < width)
    ]
    if (
        with_time
        and all(rows[with_time[-1]][column] for column in numbers)
        and _names_all_differ(rows[with_time[-1]], numbers)
    ):
        last_named = with_time[-1]
    units = next((row for row in rows[last_named + 1 :] if any(map(_unit_of_cell, row))), [""] * width)
    first_named = 0 if stated else last_named
    names = rows[first_named]
    while first_named and not _names_all_differ(names, numbers):
        first_named -= 1
        names = _under_groups(rows[first_named], names)
    units = [
        _unit_of_cell(unit) or (unit if column in numbers and unit != "-" else "") or unit_in(name)
        for column, (name, unit) in enumerate(zip(names, units, strict=True))
    ]
    # A name may stand in the row of units alone, as that of the time often does.
    names = [
        lower if lower and (not name or (column in stamps and names_a_time(lower) > names_a_time(name))) else name
        for column, (name, lower) in enumerate(zip(names, rows[-1], strict=True))
    ]
    if _leaves_out_a_time(names, stamps, len(grid.rows[_next_filled(grid, above)])):
        names, units = ["", *names], ["", *units]
    return Header(names, units, block[first_named:])


def _block(grid: Grid, above: list[int], numbers: tuple[int, ...]) -> list[int]:
    """The rows just above the data that have a cell for most columns of numbers."""
    block: list[int] = []
    candidates = [index for index in above if not is_rule(grid.rows[index])][-MOST_HEADER_ROWS:]
    for index in reversed(candidates):
        row = grid.rows[index]
        if block and (index != block[0] - 1 or row[0].startswith("#")):
            break
        named = sum(bool(row[column]) for column in numbers if column < len(row))
        is_comment = row[0].startswith(("#", "double ", "float ")) and (grid.separator == " " or not any(row[1:]))
        is_declaration = re.fullmatch(r"#1|(double|float) \w+ ?\(\d+, ?\d+\).*", " ".join(row))  # Modelica's tables.
        if is_declaration or (is_comment and index != candidates[0] and not block and grid.separator != " "):
            continue
        if named and (len(numbers) == 1 or sum(map(bool, row)) > 1 or not block):
            block.insert(0, index)
        elif block:
            break
    # A header that is too short must lead to a fault, not pass for a title.
    if not block and candidates and sum(map(bool, grid.rows[candidates[-1]])) > 1:
        return candidates[-1:]
    return block


def _cleaned(row: list[str], separator: str | None) -> list[str]:
    cells = [" ".join(unicodedata.normalize("NFC", cell[:LONGEST_NAME]).splitlines()) for cell in row]
    if cells[0] == "#" and separator == " ":
        return cells[1:]
    return [cells[0].lstrip("# ") or cells[0], *cells[1:]]


def _unit_of_cell(cell: str) -> str:
    if match := _BRACKETED.fullmatch(cell):
        return "".join(match.groups("")).strip()
    return cell if UNIT.fullmatch(cell) else unit_in(cell)


def _names_all_differ(names: list[str], numbers: tuple[int, ...]) -> bool:
    return len({names[column] for column in numbers}) == len(numbers)


def _holds_units(row: list[str], upper: list[str], numbers: tuple[int, ...], stamps: tuple[int, ...]) -> bool:
    """Whether a row describes the columns that the row above it names."""
    cells = [row[column] for column in numbers if row[column] not in ("", "-")]
    named_here, named_above = (any(names_a_time(r[c]) for c in stamps if c < len(r)) for r in (row, upper))
    if not all(upper[column] for column in numbers) or not _names_all_differ(upper, numbers):
        return False
    if named_above and not named_here:
        return True
    if _names_all_differ(row, numbers):
        is_title = len(upper) == 1 and len(upper[0].split()) > 2
        if is_title or (named_here and not named_above):
            return False
        return 2 * sum(bool(UNIT.fullmatch(cell) or _BRACKETED.fullmatch(cell)) for cell in cells) >= len(cells)
    return 2 * sum(bool(_unit_of_cell(cell)) for cell in cells) >= len(cells)


def _under_groups(groups: list[str], names: list[str]) -> list[str]:
    """Names that repeat under merged cells get the group's name in front."""
    group = ""
    return [f"{(group := cell or group)} {name}".strip() for cell, name in zip(groups, names, strict=True)]


def _next_filled(grid: Grid, above: list[int]) -> int:
    return next(index for index in range(above[-1] + 1, len(grid.rows)) if any(grid.rows[index]))


def _leaves_out_a_time(names: list[str], stamps: tuple[int, ...], data_width: int) -> bool:
    """Spaces split one time, with one name, into a date and a time of day."""
    return data_width == len(names) + 1 and stamps[:2] == (0, 1) and not any(map(names_a_time, names[1:2]))
