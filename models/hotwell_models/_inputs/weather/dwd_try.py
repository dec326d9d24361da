"""The German weather service's test reference years, of 2010 and of 2015. Hours 1 to 24 end their step, in UTC+1."""

import re

import numpy as np

from hotwell_models._inputs.datafile import Location
from hotwell_models._inputs.weather.record import AIR, DIFFUSE, DIRECT_HORIZONTAL, GLOBAL, WIND, Record, Stamp
from hotwell_models._inputs.weather.sheet import OPENING_BYTES, Row, Sheet
from hotwell_models._physics.lambert import latitude_longitude_deg

SIGNATURE = re.compile(r'^[\s",;]{0,12}(RG\W+IS|RW\W+HW)\W+MM\W+DD\W+HH\W.*\n[\s",;]*\*\*\*', re.MULTILINE)

_HEADERS = {AIR: "t", DIRECT_HORIZONTAL: "B", DIFFUSE: "D", WIND: "WG"}
_MISSING = (-999.0, -9999.0, 9999.0, -99.9)
_PLACE_2010 = re.compile(
    r"Lage:\W*(\d\d)\D{1,4}(\d\d?)\W{0,3}N\D+(\d\d?)\D{1,4}(\d\d?)\W{0,3}O[^\d\n]+?(-?\d{1,4})\W+Meter"
)
_ALTITUDE_2015 = re.compile(r"henlage\W+?(-?\d{1,4})\W+Meter")


def read(sheet: Sheet) -> Record:
    rows = [Row(number, _cells(line)) for number, line in sheet.lines()]
    at = next((index for index, row in enumerate(rows) if row.cells[2:5] == ["MM", "DD", "HH"]), None)
    if at is None or not set(_HEADERS.values()) <= set(rows[at].cells):
        raise sheet.error(None, "the header of a TRY file needs the columns MM, DD, HH, t, WG, B and D.")
    header, body = rows[at].cells, rows[at + 2 :]
    sheet.check_widths(body, len(header))
    columns = {}
    for name, heading in _HEADERS.items():
        position = header.index(heading)
        values = np.array([sheet.reading(line, heading, cells[position]) for line, cells in body])
        columns[name] = np.where(np.isin(values, _MISSING), np.nan, values)
    is_2010 = header[0] == "RG"
    return Record(
        description=f"a TRY {2010 if is_2010 else 2015} file, whose times end their hour and whose irradiance is B + D",
        location=_station(sheet) if is_2010 else _grid_cell(sheet, body[0]),
        utc_offset_h=1,
        local_utc_offset_h=1,
        stamps=[_stamp(sheet, row) for row in body],
        lines=[row.line for row in body],
        columns={AIR: columns[AIR], GLOBAL: columns[DIRECT_HORIZONTAL] + columns[DIFFUSE], **columns},
        # In the 15 published years, irradiance is centred up to half an hour early, differently at each station.
        has_loose_sun_clock=is_2010,
    )


def _cells(line: str) -> list[str]:
    """Spaces part the columns, unless a spreadsheet has put its own separator between them."""
    line = line.replace('"', " ").strip(" \t,;")
    separator = next((mark for mark in "\t;," if line.count(mark) > 10), None)
    return [cell.strip() for cell in line.split(separator)]


def _stamp(sheet: Sheet, row: Row) -> Stamp:
    line, cells = row
    month, day = sheet.whole_number(line, "MM", cells[2], 1, 12), sheet.whole_number(line, "DD", cells[3], 1, 31)
    return Stamp(0, month, day, 60 * (sheet.whole_number(line, "HH", cells[4], 1, 24) - 1))


def _station(sheet: Sheet) -> Location:
    if not (found := _PLACE_2010.search(sheet.text[:OPENING_BYTES])):
        raise sheet.error(None, "a TRY 2010 file needs its line \"Lage: 52°23'N <- B.  13°04'O <- L.  81 Meter\".")
    north, north_minutes, east, east_minutes, altitude_m = map(float, found.groups())
    return Location(north + north_minutes / 60, east + east_minutes / 60, altitude_m)


def _grid_cell(sheet: Sheet, row: Row) -> Location:
    easting_m = sheet.whole_number(row.line, "RW", row.cells[0], 3_500_000, 4_600_000)
    northing_m = sheet.whole_number(row.line, "HW", row.cells[1], 2_100_000, 3_300_000)
    altitude = _ALTITUDE_2015.search(sheet.text[:OPENING_BYTES])
    return Location(*latitude_longitude_deg(easting_m, northing_m), float(altitude[1]) if altitude else 0.0)
