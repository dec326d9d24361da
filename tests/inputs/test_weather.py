"""Weather files in each format, whole and damaged."""

import csv
import io
import random
import re
from pathlib import Path

import numpy as np
import pytest
from inputs import weather_files as made
from inputs.yaml_studies import edited

from hotwell_models._errors import InputError
from hotwell_models._inputs.datafile import ReadSettings
from hotwell_models._inputs.files import read_file

REAL = Path(__file__).parents[3] / "shared" / "data" / "real"
IN_LOCAL_TIME = [made.epw, made.tmy3, made.tmy2, made.nsrdb, made.try_2010, made.try_2015]
IN_UTC = [made.pvgis_tmy, made.pvgis_hourly, made.pvgis_json]
AIR_C = [made.air_c(time) for time in made.HOURS]


def read(text, **settings):
    return read_file("w", text if isinstance(text, bytes) else text.encode(), ReadSettings(**settings))


def resaved(text):
    """As a German spreadsheet saves it: padded rows, semicolons, decimal commas, short dates, CRLF and cp1252."""
    rows = list(csv.reader(io.StringIO(text)))
    width, out = max(map(len, rows)), io.StringIO()
    for row in rows:
        cells = [re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row]
        cells = [re.sub(r"^(\d\d)/(\d\d)/\d\d(\d\d)$", r"\2.\1.\3", cell) for cell in cells]
        cells = ["24:00:00" if cell == "24:00" else cell for cell in cells]
        csv.writer(out, delimiter=";").writerow(cells + [""] * (width - len(cells)))
    return out.getvalue().encode("cp1252", errors="replace")


@pytest.mark.skipif(not REAL.is_dir(), reason="the published weather files are not beside this checkout")
def test_published_files_give_their_known_figures():
    with (REAL / "expected.tsv").open(encoding="utf-8") as table:
        expected = [row for row in csv.DictReader(table, delimiter="\t") if row["file"].startswith("weather_")]
    assert len(expected) == 6
    for row in expected:
        data = read((REAL / row["file"]).read_bytes())
        values = data.column(row["column"]).values
        found = (data.clock.step_minutes, len(values), values.sum(), values.min(), values.max())
        assert found == pytest.approx([float(row[key]) for key in ("step_minutes", "count", "sum", "min", "max")]), row[
            "file"
        ]


@pytest.mark.parametrize("write", IN_LOCAL_TIME + IN_UTC)
def test_every_format_gives_the_same_year(write):
    data = read(write())
    assert data.column("air_c").values.tolist() == AIR_C
    assert data.column("irradiance_w_per_m2").values[:24].tolist() == [0] * 10 + [400] * 4 + [0] * 10
    assert set(data.column("wind_m_per_s").values) == {2.5}
    assert data.clock.starts.tolist() == made.HOURS
    assert data.clock.utc_offset_minutes == (0 if write in IN_UTC else 60)
    # The weather service names the file of this grid cell TRY2015_513564124162, after its degrees.
    place = (51.3564, 12.4162, 100) if write is made.try_2015 else (50, 15, 100)
    assert (data.location.latitude, data.location.longitude, data.location.altitude_m) == pytest.approx(place, abs=1e-4)


@pytest.mark.parametrize("write", [made.epw, made.tmy3, made.nsrdb, made.pvgis_tmy, made.pvgis_hourly, made.try_2010])
def test_a_spreadsheet_changes_nothing(write):
    data = read(resaved(write()))
    assert (data.column("air_c").values.tolist(), data.clock.starts.tolist()) == (AIR_C, made.HOURS)
    assert (data.location.latitude, data.location.longitude) == (50, 15)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1250"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(encoding, line_end):
    data = read(made.epw(days=1).replace("\n", line_end).encode(encoding))
    assert data.column("air_c").values.tolist() == AIR_C[:24]


@pytest.mark.parametrize("write", IN_LOCAL_TIME + IN_UTC)
def test_a_broken_download_is_refused(write):
    with pytest.raises(InputError, match=r"cut short|cannot be read as it"):
        read(write()[:3000])


@pytest.mark.parametrize("write", [*IN_LOCAL_TIME, made.pvgis_tmy, made.pvgis_hourly])
def test_a_download_that_breaks_between_rows_is_refused(write):
    with pytest.raises(InputError, match="cut short"):
        read("".join(write().splitlines(keepends=True)[:70]))


def test_a_title_and_respelt_headings_change_nothing():
    station, header, *rows = made.tmy3().splitlines(keepends=True)
    data = read("".join([station, "My copy\n\n", header.replace("Dry-bulb (C)", "Dry Bulb（C）"), *rows[-2:]]))
    assert (data.column("air_c").values.tolist(), data.location.latitude) == ([14.2, 14.3], 50)


def test_missing_value_codes_are_gaps_and_words_are_not():
    day = made.epw(days=1)
    assert np.isnan(read(edited(day, "?9,1.3,", "?9,99.9,")).column("air_c").values).nonzero()[0].tolist() == [3]
    with pytest.raises(InputError, match='w:12: air_c: "warm" is not a number'):
        read(edited(day, "?9,1.3,", "?9,warm,"))
    with pytest.raises(InputError, match=r"w:12: air_c: -777 °C is not possible.*missing_values"):
        read(edited(day, "?9,1.3,", "?9,-777,")).column("air_c")
    assert np.isnan(read(edited(day, "?9,1.3,", "?9,-777,"), missing_values=("-777",)).column("air_c").values[3])


def test_an_epw_file_from_pvgis_is_in_utc_whatever_it_states():
    data = read(made.epw(days=1, source="unknown,-,unknown,ECMWF/ERA,unknown"))
    assert (data.clock.utc_offset_minutes, data.local_utc_offset_minutes) == (0, 60)


def test_a_repeated_hour_is_refused():
    with pytest.raises(InputError, match="w:12: the time repeats that of line 11"):
        read(edited(made.epw(days=1), ",1,1,4,60", ",1,1,3,60"))


def test_a_setting_that_the_format_settles_is_refused():
    with pytest.raises(InputError, match="format settles stamps"):
        read(made.epw(days=1), stamps="start")


PIECES = ["", ",", ";", "\n", '"', "-", "0", "99", "1e999", "nan", "x", "\0", "é", " ", "²", ":", "/", "24", "9" * 30]


def damaged(text, dice):
    for _ in range(dice.randint(1, 3)):
        at = dice.randrange(min(len(text), dice.choice([200, 600, len(text)])))
        text = text[:at] + dice.choice(PIECES) + text[at + dice.choice([0, 1, 1, 4, 40]) :]
    return text


@pytest.mark.parametrize("write", [made.epw, made.tmy3, made.nsrdb, made.pvgis_hourly, made.try_2010, made.try_2015])
def test_any_damage_is_read_or_refused_with_its_file(write):
    lines, dice = write().splitlines(keepends=True), random.Random(3)
    short = "".join(lines[:12] + lines[-12:])
    assert read(short).rows < 24
    for _ in range(40):
        try:
            data = read(damaged(short, dice))
            is_sound = not any(np.isinf(column.values).any() for column in data.columns.values())
        except InputError as error:
            is_sound = error.faults[0].message.startswith("w:")
        assert is_sound


@pytest.mark.parametrize(("write", "header_lines"), [(made.try_2010, 5), (made.tmy3, 2)])
def test_a_copy_of_the_last_hour_at_the_top_is_dropped(write, header_lines):
    lines = write().splitlines()
    lines.insert(header_lines, lines[-1])
    data = read("\n".join(lines))
    assert data.column("air_c").values.tolist() == AIR_C
    assert data.notes[1] == f"w: line {header_lines + 1} is dropped, as an exact repeat of the last row."
    lines[header_lines] = lines[-1].replace("14.3", "9.0")
    with pytest.raises(InputError, match="the time repeats"):
        read("\n".join(lines))


@pytest.mark.parametrize(
    "station", ['"1,""TOWN"",XX,1.0,50.0,15.0,100"', '0,Town,NA,1,50,15,100,"Data Version: 3.6, End of Period",,']
)
def test_a_tmy3_station_line_may_be_quoted_whole_or_end_in_a_remark(station):
    data = read(station + "\n" + made.tmy3().partition("\n")[2])
    assert (data.location.latitude, data.location.altitude_m, data.clock.utc_offset_minutes) == (50, 100, 60)


def test_an_epw_location_may_end_in_a_climate_class():
    data = read(made.epw(days=1, place="50.0,15.0,1.0,100,Csb"))
    assert (data.location.latitude, data.location.altitude_m, data.clock.utc_offset_minutes) == (50, 100, 60)
