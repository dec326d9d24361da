"""NREL's TMY3 files. Times run from 01:00 to 24:00 and end their hour, in local standard time."""

import re
from collections.abc import Sequence

from hotwell_models._inputs.datafile import TYPICAL_LEAP_YEAR, Location
from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.weather.record import AIR, DIFFUSE, DIRECT_NORMAL, GLOBAL, WIND, Record, Stamp
from hotwell_models._inputs.weather.sheet import Row, Sheet, as_csv, filled

# Without its station line, the file is an ordinary table.
SIGNATURE = re.compile(
    r'^"?\d+"? *[,;\t|].*\n(?:.*\n){0,12}?"?Date ?\(MM/DD/YYYY\)\W+Time ?\(HH:MM\).*GHI', re.IGNORECASE | re.MULTILINE
)

_DATE, _TIME = "Date (MM/DD/YYYY)", "Time (HH:MM)"
_HEADERS = {
    AIR: "Dry-bulb (C)",
    GLOBAL: "GHI (W/m^2)",
    DIRECT_NORMAL: "DNI (W/m^2)",
    DIFFUSE: "DHI (W/m^2)",
    WIND: "Wspd (m/s)",
}
_MISSING = (-9900.0, -9999.0, -999.0)
_DATE_PARTS = re.compile(r"(\d{1,4})[/.-](\d\d?)[/.-](\d{1,4})", re.ASCII)
# A spreadsheet shows 24:00 as the first day of its calendar.
_HOUR = re.compile(r"(?:\S{0,6}1900\S{0,6} )?(\d\d?):00(?::00)? ?([AP]M)?", re.ASCII | re.IGNORECASE)


def read(sheet: Sheet) -> Record:
    from pvlib.iotools import read_tmy3

    rows = sheet.rows()
    at = next((index for index, row in enumerate(rows) if _plain(row.cells[0]) == _plain(_DATE)), 0)
    station = next((row for row in rows[:at] if row.cells[0].isdigit() and len(filled(row.cells)) >= 7), None)
    if station is None:
        raise sheet.error(None, "a TMY3 file needs a station line with seven cells above its header.")
    place = sheet.place(station, "station", width=7)
    header, body = [_plain(cell) for cell in filled(rows[at].cells)], rows[at + 1 :]
    sheet.check_widths(body, len(header))
    positions = {name: header.index(_plain(text)) for name, text in _HEADERS.items() if _plain(text) in header}
    stamps = _stamps(sheet, body)

    plain: list[Sequence[object]] = [[0, "-", "-", *place], [_DATE, _TIME, *positions]]
    for (line, cells), stamp in zip(body, stamps, strict=True):
        when = f"{stamp.month}/{stamp.day}/{TYPICAL_LEAP_YEAR}", f"{stamp.minute_of_day // 60 + 1:02}:00"
        plain.append([*when, *(sheet.reading(line, name, cells[index]) for name, index in positions.items())])
    with sheet.parsing_as("a TMY3 file"):
        data, meta = read_tmy3(as_csv(plain), map_variables=False)
    return Record(
        description="a TMY3 file, whose times end their hour",
        location=Location(meta["latitude"], meta["longitude"], meta["altitude"]),
        utc_offset_h=meta["TZ"],
        local_utc_offset_h=meta["TZ"],
        stamps=stamps,
        lines=[row.line for row in body],
        columns={name: data[name] for name in positions},
        missing_codes=dict.fromkeys(positions, _MISSING),
    )


def _plain(heading: str) -> str:
    return "".join(filter(str.isalnum, heading.casefold()))


def _stamps(sheet: Sheet, body: list[Row]) -> list[Stamp]:
    """A spreadsheet rewrites dates in its own order, and midnight in several ways."""
    dates = [_date_parts(sheet, row) for row in body]
    if all(first > 31 for first, _, _ in dates):
        ordered = dates
    elif any(first > 12 for first, _, _ in dates) and all(second <= 12 for _, second, _ in dates):
        ordered = [(year, month, day) for day, month, year in dates]
    else:
        ordered = [(year, month, day) for month, day, year in dates]
    stamps: list[Stamp] = []
    for row, (year, month, day) in zip(body, ordered, strict=True):
        if not (1 <= month <= 12 and 1 <= day <= 31):
            raise sheet.error(row.line, f"{quoted(row.cells[0])} is not a date.")
        hour = _hour(sheet, row)
        if hour == 0 and stamps and stamps[-1].minute_of_day == 22 * 60:
            stamps.append(stamps[-1]._replace(minute_of_day=23 * 60))
        else:
            stamps.append(Stamp(year, month, day, 60 * (hour - 1)))
    return stamps


def _date_parts(sheet: Sheet, row: Row) -> tuple[int, int, int]:
    if not (found := _DATE_PARTS.fullmatch(row.cells[0])):
        raise sheet.error(row.line, f"{quoted(row.cells[0])} is not a date such as 01/31/1988.")
    return int(found[1]), int(found[2]), int(found[3])


def _hour(sheet: Sheet, row: Row) -> int:
    found = _HOUR.fullmatch(row.cells[1])
    if not found or int(found[1]) > 24:
        raise sheet.error(row.line, f"{quoted(row.cells[1])} is not a whole hour from 01:00 to 24:00.")
    return int(found[1]) % 12 + 12 * (found[2].upper() == "PM") if found[2] else int(found[1])
