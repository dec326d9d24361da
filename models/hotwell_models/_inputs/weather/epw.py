"""EnergyPlus weather files. Hours run from 1 to 24 and mark the end of their step, in local standard time."""

import re
from collections.abc import Sequence

from hotwell_models._inputs.datafile import TYPICAL_LEAP_YEAR, Location
from hotwell_models._inputs.weather.record import AIR, DIFFUSE, DIRECT_NORMAL, GLOBAL, WIND, Record, Stamp
from hotwell_models._inputs.weather.sheet import Row, Sheet, as_csv, filled

SIGNATURE = re.compile(r'^"?LOCATION"? *[,;\t|].*\n(?:.*\n){0,12}?[ "]*DESIGN CONDITIONS', re.IGNORECASE | re.MULTILINE)

# By our name: pvlib's name, the position in a row, and the codes for a missing value.
_FIELDS = {
    AIR: ("temp_air", 6, (99.9, 999.0, 999.9)),
    GLOBAL: ("ghi", 13, (9999.0,)),
    DIRECT_NORMAL: ("dni", 14, (9999.0,)),
    DIFFUSE: ("dhi", 15, (9999.0,)),
    WIND: ("wind_speed", 21, (999.0, 99.9, 999.9)),
}
_LEAST_WIDTH = 22
_FULL_WIDTH = 35
_HEADER_LINES = 8
_PVGIS_OFFSET = re.compile(r"Irradiance Time Offset \(h\): *(-?\d+[.,]?\d*)")


def read(sheet: Sheet) -> Record:
    from pvlib.iotools import read_epw

    rows = sheet.rows()
    location = next((row for row in rows if row.cells[0].upper() == "LOCATION"), None)
    end = next((index for index, row in enumerate(rows) if row.cells[0].upper() == "DATA PERIODS"), None)
    if location is None or end is None or len(filled(location.cells)) < 10:
        raise sheet.error(None, "an EPW file needs a LOCATION line with ten cells and a DATA PERIODS line.")
    place = sheet.place(location, "LOCATION", width=10)
    body = rows[end + 1 :]
    per_hour, last_day = _period(sheet, rows[end])
    sheet.check_widths(body, max(len(body[len(body) // 2].cells) if body else 0, _LEAST_WIDTH))
    stamps = [_stamp(sheet, row, 60 // per_hour) for row in body]

    header: list[Sequence[object]] = [["LOCATION", *"-----", *place], *["-" * _FULL_WIDTH] * (_HEADER_LINES - 1)]
    with sheet.parsing_as("an EPW file"):
        plain = [_plain_row(sheet, row, stamp) for row, stamp in zip(body, stamps, strict=True)]
        data, meta = read_epw(as_csv([*header, *plain]))
    # PVGIS states the local time zone, but writes the same rows as in its CSV files, which are in UTC.
    from_pvgis = [cell.upper() for cell in location.cells[1:5:3]] == ["UNKNOWN", "ECMWF/ERA"]
    snapshot = _PVGIS_OFFSET.search(sheet.text)
    return Record(
        description=f"{'a PVGIS' if from_pvgis or snapshot else 'an'} EPW file, whose times end their step",
        location=Location(meta["latitude"], meta["longitude"], meta["altitude"]),
        utc_offset_h=0 if from_pvgis or snapshot else meta["TZ"],
        local_utc_offset_h=meta["TZ"],
        stamps=stamps,
        lines=[row.line for row in body],
        columns={name: data[theirs] for name, (theirs, _, _) in _FIELDS.items()},
        missing_codes={name: codes for name, (_, _, codes) in _FIELDS.items()},
        step_minutes=60 // per_hour,
        sun_minute=60 * (1 + sheet.number(None, "time offset", snapshot[1])) % 60 if snapshot else None,
        last_day=last_day,
    )


def _period(sheet: Sheet, row: Row) -> tuple[int, tuple[int, int] | None]:
    """The rows per hour, and the month and day of the last."""
    cells = filled(row.cells)
    per_hour = sheet.whole_number(row.line, "records per hour", cells[2] if len(cells) > 2 else "", 1, 60)
    if 60 % per_hour:
        raise sheet.error(row.line, f"{per_hour} records per hour do not make steps of whole minutes.")
    # A spreadsheet turns 12/31 into 31-Dec or 31.12.2025.
    if re.search(r"31.(12|De[cz])|(12|De[cz]).31", cells[-1], re.IGNORECASE):
        return per_hour, (12, 31)
    found = re.fullmatch(r"(0?[1-9]|1[0-2])/ ?(\d\d?)(/\d{4})?", cells[-1])
    return per_hour, (int(found[1]), int(found[2])) if found else None


def _stamp(sheet: Sheet, row: Row, step_minutes: int) -> Stamp:
    line, cells = row
    minute = 0
    if step_minutes < 60:
        minute = (sheet.whole_number(line, "minute", cells[4], 0, 60) - step_minutes) % 60
    return Stamp(
        sheet.whole_number(line, "year", cells[0], 0, 9999),
        sheet.whole_number(line, "month", cells[1], 1, 12),
        sheet.whole_number(line, "day", cells[2], 1, 31),
        60 * (sheet.whole_number(line, "hour", cells[3], 1, 24) - 1) + minute,
    )


def _plain_row(sheet: Sheet, row: Row, stamp: Stamp) -> list[float]:
    """Only what is used, so that damage elsewhere in the row does no harm."""
    cells: list[float] = [TYPICAL_LEAP_YEAR, stamp.month, stamp.day, stamp.minute_of_day // 60 + 1]
    cells += [0] * (_FULL_WIDTH - len(cells))
    for name, (_, position, _) in _FIELDS.items():
        cells[position] = sheet.reading(row.line, name, row.cells[position])
    return cells
