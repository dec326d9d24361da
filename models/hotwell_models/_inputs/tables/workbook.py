"""Reads the cells of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any

from hotwell_models._errors import InputError
from hotwell_models._inputs.spelling import quoted, suggestion
from hotwell_models._inputs.tables.cells import Kind, kind_of
from hotwell_models._inputs.tables.formulas import mark_uncalculated
from hotwell_models._inputs.tables.limits import MOST_STYLE_BYTES, MOST_UNPACKED_BYTES, check_shape
from hotwell_models._inputs.tables.source import Grid, Source, StoredNumber, set_one_of

ZIP_MAGIC = b"PK\x03\x04"
_LOADED_WHOLE = re.compile(r"(styles|workbook|\[Content_Types\])\.xml$|\.rels$")
SAMPLED_ROWS = 200
# A sheet with fewer rows of numbers than this is a cover or a summary.
LEAST_ROWS_OF_A_SERIES = 24


def split_workbook(source: Source, content: bytes) -> Grid:
    try:
        _check_archive(source, content)
        import openpyxl  # Slow to import, and not needed for text.

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles and extensions that it skips.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            with closing(book):
                sheet = _sheet(source, book.worksheets)
                rows = list(_rows(source, sheet))
                with sheet._get_source() as xml:  # openpyxl shows either a cell's formula or its value, never both.
                    mark_uncalculated(source, xml.read(), rows)
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:  # A damaged workbook raises anything, from the zip, the XML or openpyxl itself.
        raise source.error(None, f"the workbook is damaged: {quoted(str(error))}. Save it again as xlsx.") from None
    return Grid(rows, list(range(1, len(rows) + 1)), None)


def _check_archive(source: Source, content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
    # The stated sizes can be trusted: zipfile reads no further than they say.
    if sum(member.file_size for member in members) > MOST_UNPACKED_BYTES:
        raise source.error(None, f"the workbook unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB.")
    # These parts are loaded whole, and take many times their size in memory.
    if any(_LOADED_WHOLE.search(m.filename) and m.file_size > MOST_STYLE_BYTES for m in members):
        raise source.error(None, f"the workbook's styles or index unpack to more than {MOST_STYLE_BYTES // 10**6} MB.")
    if not any(member.filename.startswith("xl/") and member.filename.endswith(".xml") for member in members):
        raise source.error(None, "this is a zip archive but not an xlsx workbook. Unpack it, or save it as xlsx.")


def _sheet(source: Source, sheets: list[Any]) -> Any:
    if wanted := source.settings.sheet:
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted.strip().casefold():
                return sheet
        if wanted in (positions := [str(position + 1) for position in range(len(sheets))]):
            return sheets[positions.index(wanted)]
        hint = suggestion(wanted, (sheet.title for sheet in sheets))
        raise source.error(None, f"there is no sheet {quoted(wanted)}. {hint}")
    if len(sheets) == 1:
        return sheets[0]
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    counts = [
        sum(Kind.NUMBER in map(kind_of, row) for row in islice(_rows(source, sheet), SAMPLED_ROWS)) for sheet in visible
    ]
    enough = min(LEAST_ROWS_OF_A_SERIES, max(counts))
    series = [sheet for sheet, count in zip(visible, counts, strict=True) if count >= enough]
    if len(series) > 1 and enough:
        names = ", ".join(quoted(sheet.title) for sheet in series[:12])
        raise source.error(None, f"more than one sheet holds a table: {names}. {set_one_of('sheet')}")
    source.note(f"sheet {quoted(series[0].title)} is read, as it has the most rows of numbers. `sheet` picks another.")
    return series[0]


def _rows(source: Source, sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some programs state a size that would cut the table short.
    widest = cells = 0
    for count, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        row = [_text(value) for value in values]
        while row and not row[-1]:  # Formatting leaves empty cells far beyond a table.
            row.pop()
        widest, cells = max(widest, len(row)), cells + len(values)
        check_shape(source, count, widest if row else 0, cells)
        yield row


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(repr(value))
    # A time of day of 24:00 is stored as the first day of the spreadsheet's calendar.
    if value in (datetime(1900, 1, 1), timedelta(days=1)):
        return "24:00"
    if isinstance(value, date | time):
        return value.isoformat()
    return str(value).strip()
