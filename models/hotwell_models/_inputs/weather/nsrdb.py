"""Downloads from NREL's National Solar Radiation Database, and the same layout as SAM writes it."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from hotwell_models._inputs.datafile import TYPICAL_LEAP_YEAR, Location
from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.weather.record import AIR, DIFFUSE, DIRECT_NORMAL, GLOBAL, WIND, Record, Stamp
from hotwell_models._inputs.weather.sheet import Row, Sheet, as_csv, filled

SIGNATURE = re.compile(r'^"?Source\W.*Latitude.*\n(?:.*\n){1,4}?"?Year\W+Month\W+Day\W+Hour', re.I | re.MULTILINE)

_HEADERS = {
    AIR: ("temperature", "tdry"),
    GLOBAL: ("ghi",),
    DIRECT_NORMAL: ("dni",),
    DIFFUSE: ("dhi",),
    WIND: ("wind speed", "wspd"),
}
_UNITS = {"temperature units": "c", "ghi units": "w/m2", "wind speed units": "m/s"}
_MISSING = (-9999.0, -999.0)


def read(sheet: Sheet) -> Record:
    from pvlib.iotools import read_nsrdb_psm4

    rows = sheet.rows()
    at = next((index for index, row in enumerate(rows) if row.cells[0].casefold() == "year"), 0)
    if at < 2:
        raise sheet.error(None, "an NSRDB file needs two lines about the site above its header.")
    site = _site(sheet, rows[at - 2], rows[at - 1])
    header, body = [cell.casefold() for cell in filled(rows[at].cells)], rows[at + 1 :]
    if header[:4] != ["year", "month", "day", "hour"]:
        raise sheet.error(rows[at].line, "the header of an NSRDB file starts with Year, Month, Day and Hour.")
    sheet.check_widths(body, len(header))
    positions = {name: header.index(text) for name, texts in _HEADERS.items() for text in texts if text in header}
    has_minutes = header[4:5] == ["minute"]
    taken = [_stamp(sheet, row, has_minutes) for row in body]
    step_minutes = _step_minutes(sheet, taken)

    # pvlib takes only whole hours for the zones and whole metres for the elevation, so it is not told these.
    plain: list[Sequence[object]] = [
        ["Latitude", "Longitude", "Time Zone", "Local Time Zone", "Elevation"],
        [site["latitude"], site["longitude"], 0, 0, 0],
        ["Year", "Month", "Day", "Hour", "Minute", *positions],
    ]
    for (line, cells), stamp in zip(body, taken, strict=True):
        values = (sheet.reading(line, name, cells[index]) for name, index in positions.items())
        plain.append([TYPICAL_LEAP_YEAR, stamp.month, stamp.day, *divmod(stamp.minute_of_day, 60), *values])
    with sheet.parsing_as("an NSRDB file"):
        data, meta = read_nsrdb_psm4(as_csv(plain), map_variables=False)
    sun_minute = taken[0].minute_of_day % step_minutes
    return Record(
        description=f"an NSRDB file, each value standing for the {step_minutes}-minute step in which it was taken",
        location=Location(meta["Latitude"], meta["Longitude"], site["elevation"]),
        utc_offset_h=site["time zone"],
        local_utc_offset_h=site.get("local time zone", site["time zone"]),
        stamps=[stamp._replace(minute_of_day=stamp.minute_of_day - sun_minute) for stamp in taken],
        lines=[row.line for row in body],
        columns={name: data[name] for name in positions},
        missing_codes=dict.fromkeys(positions, _MISSING),
        step_minutes=step_minutes,
        sun_minute=sun_minute if has_minutes else None,
        # An extract of whole days is deliberate; a broken download ends anywhere.
        last_day=(min(taken[-1].month, 12), taken[-1].day),
    )


def _site(sheet: Sheet, names: Row, values: Row) -> dict[str, float]:
    stated = {name.casefold(): value for name, value in zip(names.cells, values.cells, strict=False)}
    for name, unit in _UNITS.items():
        if stated.get(name, unit).casefold() not in (unit, ""):
            raise sheet.error(values.line, f"{name}: {quoted(stated[name])} is not {quoted(unit)}, which NSRDB uses.")
    needed = ["latitude", "longitude", "time zone", "elevation", *({"local time zone"} & stated.keys())]
    return {name: sheet.number(values.line, name, stated.get(name, "")) for name in needed}


def _stamp(sheet: Sheet, row: Row, has_minutes: bool) -> Stamp:
    line, cells = row
    minute = sheet.whole_number(line, "minute", cells[4], 0, 59) if has_minutes else 0
    return Stamp(
        sheet.whole_number(line, "year", cells[0], 0, 9999),
        sheet.whole_number(line, "month", cells[1], 1, 12),
        sheet.whole_number(line, "day", cells[2], 1, 31),
        60 * sheet.whole_number(line, "hour", cells[3], 0, 23) + minute,
    )


def _step_minutes(sheet: Sheet, stamps: list[Stamp]) -> int:
    spacings = Counter(abs(later.minute_of_day - earlier.minute_of_day) for earlier, later in pairwise(stamps))
    step_minutes = spacings.most_common(1)[0][0] if spacings else 0
    if not step_minutes or 60 % step_minutes:
        raise sheet.error(None, "the rows are not an hour, or a whole part of one, apart. Was the file cut short?")
    return step_minutes
