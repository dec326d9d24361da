"""NREL's TMY2 files: fixed columns, hours 1 to 24 that end their step, and temperature and wind in tenths."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from hotwell_models._inputs.datafile import Location
from hotwell_models._inputs.weather.record import AIR, DIFFUSE, DIRECT_NORMAL, GLOBAL, WIND, Record, Stamp
from hotwell_models._inputs.weather.sheet import Sheet

SIGNATURE = re.compile(
    r'^"? ?\d{5} .{1,30}? (-?\d\d? +[NS] +\d\d? +\d\d? +[EW] +\d{1,3} +\d\d? +-?\d{1,4})[ ",;\t]*$', re.MULTILINE
)

_ROW_WIDTH = 141
# By our name: pvlib's name, its counts per unit, and the code for a missing value.
_FIELDS = {
    AIR: ("DryBulb", 10, 9999),
    GLOBAL: ("GHI", 1, 9999),
    DIRECT_NORMAL: ("DNI", 1, 9999),
    DIFFUSE: ("DHI", 1, 9999),
    WIND: ("Wspd", 10, 999),
}


def read(sheet: Sheet) -> Record:
    from pvlib.iotools import read_tmy2

    lines = sheet.lines()
    stations = ((index, found[1]) for index, (_, line) in enumerate(lines) if (found := SIGNATURE.match(line)))
    at, place = next(stations, (len(lines), ""))
    body = [(number, line.strip(' \t",;')) for number, line in lines[at + 1 :]]
    if not body:
        raise sheet.error(None, "the file has no rows of weather. Was it cut short?")
    for number, line in body:
        if len(line) != _ROW_WIDTH:
            raise sheet.error(number, f"the row has {len(line)} characters, not {_ROW_WIDTH}. Was it cut short?")
    stamps = [_stamp(sheet, number, line) for number, line in body]

    # pvlib reads this format only from a path, fails on a city of two words, and puts all rows in the first one's year.
    text = f" 00000 - - {place}\n" + "".join(f" 04{line[2:]}\n" for _, line in body)
    with TemporaryDirectory() as folder, sheet.parsing_as("a TMY2 file"):
        copy = Path(folder, "weather.tm2")
        copy.write_bytes(text.encode("ascii", errors="replace"))
        data, meta = read_tmy2(copy)
    return Record(
        description="a TMY2 file, whose times end their hour and whose temperature and wind are in tenths",
        location=Location(meta["latitude"], meta["longitude"], meta["altitude"]),
        utc_offset_h=meta["TZ"],
        local_utc_offset_h=meta["TZ"],
        stamps=stamps,
        lines=[number for number, _ in body],
        columns={name: data[theirs] / counts for name, (theirs, counts, _) in _FIELDS.items()},
        missing_codes={name: [code / counts] for name, (_, counts, code) in _FIELDS.items()},
    )


def _stamp(sheet: Sheet, number: int, line: str) -> Stamp:
    return Stamp(
        1900 + sheet.whole_number(number, "year", line[0:2], 0, 99),
        sheet.whole_number(number, "month", line[2:4], 1, 12),
        sheet.whole_number(number, "day", line[4:6], 1, 31),
        60 * (sheet.whole_number(number, "hour", line[6:8], 1, 24) - 1),
    )
