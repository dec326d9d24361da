"""The European Commission's PVGIS: typical years and hourly series, as CSV or JSON. Times are in UTC."""

import io
import re
from collections.abc import Sequence
from typing import Any

from hotwell_models._inputs.datafile import Location
from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.weather.record import (
    AIR,
    DIFFUSE,
    DIRECT_NORMAL,
    GLOBAL,
    IN_PLANE,
    WIND,
    Plane,
    Record,
    Stamp,
)
from hotwell_models._inputs.weather.sheet import Row, Sheet, as_csv, filled

CSV_SIGNATURE = re.compile(r'^"?Latitude \(decimal degrees\):.*\n[\s,;"]*Longitude \(decimal', re.I | re.MULTILINE)
JSON_SIGNATURE = re.compile(r'\A\s*\{\s*"(inputs|meta|outputs)"\s*:.*"(latitude|T2m)"', re.DOTALL)

_HEADERS = {AIR: "T2m", GLOBAL: "G(h)", DIRECT_NORMAL: "Gb(n)", DIFFUSE: "Gd(h)", WIND: "WS10m"}
_PLANE_PARTS = ("Gb(i)", "Gd(i)", "Gr(i)")
_USED = {header.casefold(): header for header in (*_HEADERS.values(), *_PLANE_PARTS, "G(i)")}
_TIME = re.compile(r"\d{8}:\d{4}", re.ASCII)
_TYPICAL_ROWS = 8760
_PLACE = ("latitude", "longitude", "elevation")


def read_csv(sheet: Sheet) -> Record:
    from pvlib.iotools import read_pvgis_hourly, read_pvgis_tmy

    rows = sheet.rows()
    at = next((index for index, row in enumerate(rows) if row.cells[0].casefold() in ("time", "time(utc)")), None)
    if at is None:
        raise sheet.error(None, 'a PVGIS file needs a header that starts with "time". Was it cut short?')
    stated = _stated_numbers(sheet, rows[:at])
    header = [cell.casefold() for cell in filled(rows[at].cells)]
    last = max((index for index, row in enumerate(rows) if row.cells[0][:8].isdigit()), default=at)
    body, has_footer = rows[at + 1 : last + 1], last + 1 < len(rows)
    sheet.check_widths(body, len(header))
    positions = {_USED[name]: index for index, name in enumerate(header) if name in _USED}
    place = [[f"{name}: {stated[name]}"] for name in _PLACE]
    plain = [_plain_row(sheet, row, positions) for row in body]

    with sheet.parsing_as("a PVGIS file"):
        if header[0] == "time":
            lines: list[Sequence[object]] = [*place, ["database: -"], ["time", *positions, "Int"]]
            lines += ([*row, 0] for row in plain)
            data, _ = read_pvgis_hourly(as_csv(lines), pvgis_format="csv", map_variables=False)
        elif len(body) == _TYPICAL_ROWS:
            months = [["month", "year"]] + [["0", "0"]] * 12
            content = as_csv([*place, *months, ["time(UTC)", *positions], *plain]).getvalue().encode()
            data, _ = read_pvgis_tmy(io.BytesIO(content), pvgis_format="csv", map_variables=False)
        else:
            problem = f"a typical year has {_TYPICAL_ROWS} rows, and this has {len(body)}. Was it cut short or edited?"
            raise sheet.error(body[-1].line, problem)
        return _record(data, stated, [row.line for row in body], is_whole=has_footer)


def read_json(sheet: Sheet) -> Record:
    from pvlib.iotools import read_pvgis_hourly, read_pvgis_tmy

    read = read_pvgis_tmy if '"tmy_hourly"' in sheet.text else read_pvgis_hourly
    with sheet.parsing_as("JSON from PVGIS"):
        data, meta = read(io.StringIO(sheet.text), pvgis_format="json", map_variables=False)
        location = meta["inputs"]["location"]
        stated = {name: float(location[name]) for name in _PLACE}
        stated["irradiance time offset"] = float(location.get("irradiance_time_offset") or 0)
        if fixed := meta["inputs"].get("mounting_system", {}).get("fixed"):
            stated |= {name: float(fixed[name]["value"]) for name in ("slope", "azimuth")}
        return _record(data, stated, range(1, len(data) + 1), is_whole=True)


def _stated_numbers(sheet: Sheet, rows: list[Row]) -> dict[str, float]:
    """From lines such as `Slope: 30 deg.`, which a spreadsheet may have split into cells."""
    stated = {}
    for line, cells in rows:
        name, _, value = ",".join(filled(cells)).partition(":")
        name = name.partition("(")[0].strip().casefold()
        number = next(iter(value.strip(", \t").split()), "")
        if name in (*_PLACE, "irradiance time offset") or (name in ("slope", "azimuth") and number != "-"):
            stated[name] = sheet.number(line, name, number)
    if missing := [name for name in _PLACE if name not in stated]:
        raise sheet.error(None, f"a PVGIS file needs its {missing[0]} above the header.")
    return stated


def _plain_row(sheet: Sheet, row: Row, positions: dict[str, int]) -> list[object]:
    if not _TIME.fullmatch(row.cells[0]):
        raise sheet.error(row.line, f"{quoted(row.cells[0])} is not a time such as 20180131:1300.")
    return [row.cells[0], *(sheet.reading(row.line, name, row.cells[index]) for name, index in positions.items())]


def _record(data: Any, stated: dict[str, float], lines: Sequence[int], is_whole: bool) -> Record:
    columns = {name: data[header].to_numpy(dtype=float) for name, header in _HEADERS.items() if header in data}
    plane = None
    if "G(i)" in data or all(part in data for part in _PLANE_PARTS):
        in_plane = data[["G(i)"] if "G(i)" in data else list(_PLANE_PARTS)].astype(float).sum(axis=1, skipna=False)
        is_fixed = {"slope", "azimuth"} <= stated.keys()
        # A tracker with a level axis states a slope of 0 too, but no azimuth.
        is_level = is_fixed and stated["slope"] == 0
        columns[GLOBAL if is_level else IN_PLANE] = in_plane.to_numpy(dtype=float)
        if is_level and "Gd(i)" in data:
            columns[DIFFUSE] = data["Gd(i)"].to_numpy(dtype=float)
        if is_fixed and not is_level:
            plane = Plane(stated["slope"], (stated["azimuth"] + 180) % 360)  # PVGIS counts from the south.
    times = data.index
    parts = (times.year, times.month, times.day, 60 * times.hour)
    return Record(
        description="a PVGIS file, each value standing for the hour in which it was taken",
        location=Location(*(stated[name] for name in _PLACE)),
        utc_offset_h=0,
        stamps=[Stamp(*map(int, stamp)) for stamp in zip(*parts, strict=True)],
        lines=lines,
        columns=columns,
        sun_minute=(int(times[0].minute) + 60 * stated.get("irradiance time offset", 0)) % 60,
        plane=plane,
        last_day=None if is_whole else (12, 31),
    )
