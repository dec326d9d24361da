"""Finds a worksheet's formulas that were never calculated, which openpyxl gives as blanks."""

import re

from hotwell_models._inputs.tables.cells import UNCALCULATED
from hotwell_models._inputs.tables.limits import check_shape
from hotwell_models._inputs.tables.source import Source

# A cell's attributes, its formula, and the value stored after that.
_FORMULA_CELL = re.compile(
    rb"<(?:\w{1,9}:)?c( [^<>]*+)>\s*+<(?:\w{1,9}:)?f\b[^<>]*+>(?:[^<]*+</(?:\w{1,9}:)?f>)?\s*+"
    rb"(?:<(?:\w{1,9}:)?v\b[^<>]*+>([^<]*+))?"
)
_PLACE = re.compile(rb"""\br=["']([A-Z]{1,3})([1-9]\d{0,6})["']""")
_IS_TEXT = re.compile(rb"""\bt=["'](?:str|inlineStr)["']""")
# Fewer formulas than this may well all come to zero.
LEAST_SUSPECT_ZEROS = 24


def mark_uncalculated(source: Source, xml: bytes, rows: list[list[str]]) -> None:
    """Puts a word in their cells, so that they are faults and not gaps."""
    from openpyxl.utils import column_index_from_string

    formulas = zeros = 0
    for cell in _FORMULA_CELL.finditer(xml):
        attributes, stored = cell[1], (cell[2] or b"").strip()
        formulas, zeros = formulas + 1, zeros + (stored == b"0")
        # A formula that gave "" was calculated, and is a blank.
        if stored or _IS_TEXT.search(attributes) or not (place := _PLACE.search(attributes)):
            continue
        if (line := int(place[2])) <= len(rows):
            row, column = rows[line - 1], column_index_from_string(place[1].decode())
            check_shape(source, len(rows), column)
            row += [""] * (column - len(row))
            row[column - 1] = UNCALCULATED
    if zeros == formulas >= LEAST_SUSPECT_ZEROS:
        source.note(
            "every formula has the stored value 0, as when a program writes them without calculating. "
            "If so, recalculate the workbook in a spreadsheet program and save it."
        )
