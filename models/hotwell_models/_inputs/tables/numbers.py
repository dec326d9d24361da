"""Reads columns of numbers, deciding the decimal mark from the whole table."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._inputs.datafile import DataColumn
from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.tables.cells import (
    LONGEST_NUMBER,
    MISSING_WORDS,
    NUMBER_WITH,
    UNCALCULATED,
    UNIT,
    bare_number,
)
from hotwell_models._inputs.tables.source import Source, StoredNumber, Table, set_one_of

MARKS = {".": ".", "point": ".", ",": ",", "comma": ","}
MARK_NAMES = {".": "point", ",": "comma"}
MISSING_NUMBERS = (-999.0, -999.9, -999.99, -6999.0, -7999.0, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0)
SUSPECT_NUMBERS = (-99.0, -99.9, 999.0, 999.9, 9999.0, 9999.9, 99999.0, 999999.0)
_PLAIN = re.compile(r"[-+0-9.,eE]*")
_UNGROUPED = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}


@dataclass(frozen=True)
class _Spellings:
    """The distinct cells of a column that are neither gaps nor stored as numbers."""

    bare: dict[str, str]
    """Each without its unit."""
    unit: str
    votes: Counter[str]
    """For each decimal mark, the cells that are numbers with it alone."""
    doubtful: str | None
    """A cell whose value depends on the mark, such as 1.234."""
    plain: tuple[str, list[float]] | None
    """The decimal mark and the values, if every cell is a number with that mark and no other. A short cut."""


def read_numbers(source: Source, table: Table, wanted: list[int], separator: str | None) -> dict[str, DataColumn]:
    stated = source.settings.decimal_mark
    if stated and stated not in MARKS:
        raise source.error(None, f"`decimal_mark` must be point or comma, not {quoted(stated)}.")
    missing = MISSING_WORDS | {code.strip().casefold() for code in source.settings.missing_values}
    spellings = {index: _spellings(table.columns[index], missing) for index in wanted}
    shown = {found.votes.most_common(1)[0][0] for found in spellings.values() if found.votes}

    columns: dict[str, DataColumn] = {}
    marks = set()
    for index, found in spellings.items():
        mark = MARKS[stated] if stated else _decimal_mark(source, table, index, found, shown, separator)
        marks.add(mark if found.votes or found.doubtful else ".")
        columns[table.names[index]] = _column(source, table, index, found, mark, missing)
    if "," in marks and not stated:
        source.note("numbers are read with a decimal comma.")
    return columns


def _spellings(cells: Sequence[str], missing: frozenset[str]) -> _Spellings:
    texts = dict.fromkeys(cell for cell in cells if type(cell) is not StoredNumber)
    bare = {cell: cell for cell in texts if cell.casefold() not in missing}
    unit = ""
    if not _PLAIN.fullmatch("".join(bare)) or any(cell.endswith("-") for cell in bare):
        split = {cell: bare_number(cell) for cell in bare}
        unit = Counter(split[cell][1] for cell in cells if cell in split).most_common(1)[0][0]
        # A cell in another unit than the rest keeps it, and so is a fault.
        bare = {cell: digits if own in (unit, "") else cell for cell, (digits, own) in split.items()}
    votes: Counter[str] = Counter()
    doubtful = None
    plain = _plain_values(list(bare.values()))
    for cell, text in bare.items():
        if plain and votes:
            break
        if ("." in text or "," in text) and len(text) <= LONGEST_NUMBER:
            with_point, with_comma = NUMBER_WITH["."].fullmatch(text), NUMBER_WITH[","].fullmatch(text)
            if with_point and with_comma:
                doubtful = doubtful or cell
            elif with_point or with_comma:
                votes["." if with_point else ","] += 1
    return _Spellings(bare, unit, votes, doubtful, plain)


def _plain_values(texts: list[str]) -> tuple[str, list[float]] | None:
    joined = "".join(texts)
    if not _PLAIN.fullmatch(joined) or ("." in joined and "," in joined):
        return None
    try:
        return "," if "," in joined else ".", [float(text.replace(",", ".")) for text in texts]
    except ValueError:
        return None


def _decimal_mark(
    source: Source, table: Table, index: int, found: _Spellings, shown: set[str], separator: str | None
) -> str:
    """`shown` holds the marks that the table's columns prove for themselves."""
    if found.votes:
        return max(".,", key=found.votes.__getitem__)
    if found.doubtful is None:
        return "."
    name, cell = quoted(table.names[index]), quoted(found.doubtful)
    only_points = not any("," in text for text in found.bare.values())
    if separator == "," and only_points and "," not in shown:
        return "."
    if len(shown) == 1:
        (mark,) = shown
        if mark not in found.doubtful:
            source.note(
                f"column {name}: {cell} has a thousands mark, as other columns have a decimal {MARK_NAMES[mark]}."
            )
        return mark
    if separator == "" and only_points:
        source.note(f"column {name}: {cell} is read with a decimal point. If it marks thousands, set `decimal_mark`.")
        return "."
    raise source.error(
        table.lines[table.columns[index].index(found.doubtful)],
        f"column {name}: {cell} is ambiguous: no row shows whether it has a decimal mark or a thousands mark. "
        + set_one_of("decimal_mark: point", "decimal_mark: comma"),
    )


def _value(text: str, mark: str) -> float:
    """Infinite for anything that is not a finite number."""
    if len(text) <= LONGEST_NUMBER and NUMBER_WITH[mark].fullmatch(text):
        return float(text.translate(_UNGROUPED[mark]))
    return math.inf


def _column(
    source: Source, table: Table, index: int, found: _Spellings, mark: str, missing: frozenset[str]
) -> DataColumn:
    cells, name = table.columns[index], quoted(table.names[index])
    if found.plain and found.plain[0] == mark:
        value_of = dict(zip(found.bare, found.plain[1], strict=True))
    else:
        value_of = {cell: _value(text, mark) for cell, text in found.bare.items()}
    values = np.array([float(c) if type(c) is StoredNumber else value_of.get(c, math.nan) for c in cells])
    if codes := sorted({cells[row] for row in np.flatnonzero(np.isnan(values)).tolist()} - {""}):
        source.note(f"column {name}: {', '.join(map(quoted, codes[:5]))} is read as a gap.")
    bad_rows = np.flatnonzero(np.isinf(values))
    values[bad_rows] = np.nan
    stated_codes = [min(_value(code, mark), _value(code, "."), key=math.isinf) for code in missing - MISSING_WORDS]
    values[np.isin(values, stated_codes)] = np.nan
    _blank_numeric_codes(source, name, values)

    has_numbers = not np.isnan(values).all()
    fault = None
    if bad_rows.size and UNCALCULATED in cells:
        fault = (
            f"{source.name}:{table.lines[cells.index(UNCALCULATED)]}: column {name}: the formula has no stored value. "
            "Open the workbook in a spreadsheet program and save it, so that it is calculated."
        )
    elif bad_rows.size:
        cell = cells[bad_rows[0]]
        problem = f"{quoted(cell)} is not a finite number"
        if (
            any(pattern.fullmatch(cell[:LONGEST_NUMBER]) for pattern in NUMBER_WITH.values())
            and "e" not in cell.lower()
        ):
            problem += f" with a decimal {MARK_NAMES[mark]} (`decimal_mark`)"
        more = f" It is the first of {bad_rows.size} such rows." if bad_rows.size > 1 else ""
        hint = (
            " If it stands for a gap, list it in `missing_values` for this file under `files`." if has_numbers else ""
        )
        fault = f"{source.name}:{table.lines[bad_rows[0]]}: column {name}: {problem}.{more}{hint}"
    unit = found.unit or table.units[index] or _unit_beside(table, index)
    is_text = bool(bad_rows.size) and not has_numbers and UNCALCULATED not in cells
    return DataColumn(values, unit, fault, is_text)


def _blank_numeric_codes(source: Source, name: str, values: Array) -> None:
    """A number such as -999 is a code only if it lies far from the rest: an export of 999 kW is real."""
    is_code = np.isin(values, MISSING_NUMBERS + SUSPECT_NUMBERS)
    others = values[~is_code & ~np.isnan(values)]
    for code in np.unique(values[is_code]):
        if code in MISSING_NUMBERS and code / 2 < others.min(initial=np.inf):
            values[values == code] = np.nan
            source.note(f"column {name}: {code:g} is read as a gap.")
        elif code in MISSING_NUMBERS or abs(code) / 3 > np.abs(others).max(initial=0) > 0:
            source.note(f"column {name}: {code:g} is read as a value. If it marks a gap, list it in `missing_values`.")


def _unit_beside(table: Table, index: int) -> str:
    """Meter exports often give the unit in a column of its own."""
    for beside in (index + 1, index - 1):
        if 0 <= beside < len(table.names) and re.fullmatch(r"(?i)units?|uom|einheit|unité", table.names[beside]):
            units = set(table.columns[beside]) - {""}
            if len(units) == 1 and UNIT.fullmatch(unit := units.pop()):
                return unit
    return ""
