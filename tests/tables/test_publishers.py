"""Tables in the shapes that markets, meters, simulators and spreadsheets give them."""

import csv
import io
import re
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import numpy as np
import pytest
from tables.reading import notes, read, refusal, starts, steps, timed, values, workbook

REAL = Path(__file__).parents[3] / "shared" / "data" / "real"


@pytest.mark.skipif(not REAL.is_dir(), reason="the publishers' own files are not on this machine")
@pytest.mark.parametrize("start", ["heat_load", "elec_load", "hot_water", "district", "solar", "grid_load"])
def test_real_files_give_their_known_figures(start):
    with (REAL / "expected.tsv").open(encoding="utf-8") as listing:
        (known,) = (row for row in csv.DictReader(listing, delimiter="\t") if row["file"].startswith(start))
    data = read((REAL / known["file"]).read_bytes())
    found = data.columns[known["column"].replace("(its only column)", "1")].values
    assert (data.clock or data).step_minutes == float(known["step_minutes"])
    assert data.rows == int(known["count"])
    assert [found.sum(), found.min(), found.max()] == pytest.approx([float(known[k]) for k in ("sum", "min", "max")])
    assert data.clock is None or np.ptp(np.diff(data.clock.starts)) == 0


SAMPLES = {
    "ENTSO-E, with a blank row for the skipped hour": (
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|DE-LU"\n'
        '"26.03.2023 00:00 - 26.03.2023 01:00","1.50","EUR"\n"26.03.2023 01:00 - 26.03.2023 02:00","2.00","EUR"\n'
        '"26.03.2023 02:00 - 26.03.2023 03:00","",""\n"26.03.2023 03:00 - 26.03.2023 04:00","3.00","EUR"\n',
        ("Day-ahead Price", "EUR/MWh", "2023-03-26T00:00", 60),
    ),
    "ENTSO-E, with zones at the change": (
        "MTU (CET/CEST),Area,Sequence,Price (EUR/MWh),Intraday\n"
        "31/03/2024 00:00:00 - 31/03/2024 01:00:00,BZN|FR,Without Sequence,1.5,\n"
        "31/03/2024 01:00:00 (CET) - 31/03/2024 03:00:00 (CEST),BZN|FR,Without Sequence,2,\n"
        "31/03/2024 03:00:00 - 31/03/2024 04:00:00,BZN|FR,Without Sequence,3,\n",
        ("Price", "EUR/MWh", "2024-03-31T00:00", 60),
    ),
    "SMARD": (
        "\ufeffDatum von;Datum bis;Netzlast [MWh] Originalauflösungen;Kernenergie [MWh];Wind [MWh]\n"
        "13.01.2024 00:00;13.01.2024 00:15;1,50;-;10.213,25\n13.01.2024 00:15;13.01.2024 00:30;2,00;-;9.100\n"
        "13.01.2024 00:30;13.01.2024 00:45;3,00;-;9.000,5\n",
        ("Netzlast [MWh] Originalauflösungen", "MWh", "2024-01-13T00:00", 15),
    ),
    "Nord Pool": (
        "Elspot Prices in EUR/MWh;;;\nData was last updated 31-12-2019;;;\n;Hours;SYS;SE1\n"
        "13-01-2019;00\u00a0-\u00a001;1,50;9\n13-01-2019;01\u00a0-\u00a002;2,00;9\n13-01-2019;02\u00a0-\u00a003;3;9\n",
        ("SYS", "", "2019-01-13T00:00", 60),
    ),
    "a smart meter": (
        "Consumption (kWh), Start, End\n1.5, 2024-01-13T00:00:00+00:00, 2024-01-13T00:30:00+00:00\n"
        "2, 2024-01-13T00:30:00+00:00, 2024-01-13T01:00:00+00:00\n"
        "3, 2024-01-13T01:00:00+00:00, 2024-01-13T01:30:00+00:00\n",
        ("Consumption", "kWh", "2024-01-13T00:00", 30),
    ),
    "Green Button": (
        'Name,A N OTHER\nAddress,"1 MAIN ST, TOWN CA 94000"\nAccount Number,1234567890\nService,Service 1\n\n'
        "TYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST,NOTES\n"
        "Electric usage,2020-01-13,00:00,00:14,1.5,kWh,$0.12,\nElectric usage,2020-01-13,00:15,00:29,2,kWh,$0.20,\n"
        "Electric usage,2020-01-13,00:30,00:44,3,kWh,$0.31,* estimated\n",
        ("USAGE", "kWh", "2020-01-13T00:00", 15),
    ),
    "EnergyPlus": (
        "Date/Time,Heating:Gas [J](Hourly),Gas:Facility [J](Monthly) \n"
        " 01/31  22:00:00,1.5\n 01/31  23:00:00,2.0\n 01/31  24:00:00,3.0,6.5\n",
        ("Heating:Gas", "J", "2001-01-31T21:00", 60),
    ),
    "TRNSYS": (
        " TIME          \tQaux           \t\n HR            \tkJ/hr          \t\n"
        "  +2.5000000000000000E-01\t  +1.5000000000000000E+00\t\n  +5.0000000000000000E-01\t  +2.0E+00\t\n"
        "  +7.5000000000000000E-01\t  +3.0000000000000000E+00\t\n",
        ("Qaux", "kJ/hr", "2001-01-01T00:00", 15),
    ),
    "TRNSYS's integrator, with summaries below": (
        " \tLabel not available\nPeriod\tTIME\tQ\n"
        + "".join(f"+{n}\t+0.00{n}{'0' * 12}E+004\t{q}\n" for n, q in ((25, 1.5), (26, 2), (27, 3)))
        + "\n\tMaximum Integrated Values\nMaximum Value\t27\t3\nTime of Maximum\t27\t27\n",
        ("Q", "", "2001-01-02T00:00", 60),
    ),
    "EnergyPlus, with design days": (
        "Date/Time,Gas [J](Hourly)\n"
        + "".join(f" {day}  {hour:02}:00:00,9\n" for day in ("07/21", "07/21", "12/21") for hour in range(1, 25))
        + " 01/31  23:00:00,1.5\n 01/31  24:00:00,2\n 02/01  01:00:00,3\n",
        ("Gas", "J", "2001-01-31T22:00", 60),
    ),
    "ENTSO-E, saved by a spreadsheet that took each line as a cell": (
        '"MTU (UTC),""Price [EUR/MWh]"""\n'
        + "".join(f'"13.01.2024 0{h}:00 - 13.01.2024 0{h + 1}:00,""{p}"""\n' for h, p in enumerate((1.5, 2, 3))),
        ("Price", "EUR/MWh", "2024-01-13T00:00", 60),
    ),
    "CAMS, with more comments than rows": (
        "# A remark\n" * 30
        + "# Observation period;GHI\n"
        + "".join(f"2020-01-13T0{h}:00:00.0/2020-01-13T0{h + 1}:00:00.0;{g}\n" for h, g in enumerate((1.5, 2, 3))),
        ("GHI", "", "2020-01-13T00:00", 60),
    ),
    "a station that counts the days of the year": (
        "Year,DOY,MST,Air [deg C]\n2020,60,2350,1.5\n2020,61,0,2\n2020,61,10,3\n",
        ("Air", "deg C", "2020-02-29T23:50", 10),
    ),
    "days of the year, with no year": (
        "Day of year,Time,Load\n59,22:00,1.5\n59,23:00,2\n60,00:00,3\n",
        ("Load", "", "2001-02-28T22:00", 60),
    ),
    "pandas, with heights in a second row of header": (
        "variable,wind,wind,air\nheight,10,80,10\n"
        + "".join(f"2024-01-13 0{h}:00,9,{wind},4\n" for h, wind in enumerate((1.5, 2, 3))),
        ("wind 80", "", "2024-01-13T00:00", 60),
    ),
    "PVGIS's rows alone": (
        "time(UTC),G(h)\n20180113:0000,1.5\n20180113:0100,2\n20180113:0200,3\n",
        ("G(h)", "", "2018-01-13T00:00", 60),
    ),
    "Modelica's results, which repeat the last row": (
        '"time","boiler.Q_flow"\n0,1.5\n900,2\n1800,3\n1800,3\n',
        ("boiler.Q_flow", "", "2001-01-01T00:00", 15),
    ),
    "a Modelica table": (
        "#1\ndouble load(3,2)\n0\t1.5\n3600\t2\n7200\t3\n",
        ("2", "", "2001-01-01T00:00", 60),
    ),
    "a logger that parts everything with spaces": (
        "time kw\n2024-01-13 00:00 1.5\n2024-01-13 00:10 2\n2024-01-13 00:20 3\n",
        ("kw", "kw", "2024-01-13T00:00", 10),
    ),
    "a network operator, with dates above and below the table": (
        "Zählpunkt;DE0001\nZeitraum;13.01.2024 00:00;14.01.2024 00:00\n\nDatum;Uhrzeit;Wert;Status\n"
        "13.01.2024;00:00;1,5;W\n13.01.2024;00:15;2;W\n13.01.2024;00:30;3;W\n\n14.01.2024 10:11\n",
        ("Wert", "", "2024-01-13T00:00", 15),
    ),
    "a logger with four rows of header": (
        "TOA5,Roof,CR1000\nTIMESTAMP,RECORD,Air\nTS,RN,Deg C\n,,Avg\n"
        "2024-01-13 00:00:00,0,1.5\n2024-01-13 00:10:00,1,2\n2024-01-13 00:20:00,2,3\n",
        ("Air", "Deg C", "2024-01-13T00:00", 10),
    ),
    "pandas, with an unnamed series": (
        ",0\n2024-01-13 00:00:00,1.5\n2024-01-13 01:00:00,2\n2024-01-13 02:00:00,3\n",
        ("0", "", "2024-01-13T00:00", 60),
    ),
}


@pytest.mark.parametrize(("content", "expected"), SAMPLES.values(), ids=SAMPLES)
def test_exports_are_read_as_they_come(content, expected):
    column, unit, first, minutes = expected
    data = read(content)
    assert (values(data, column), data.column(column).unit) == ([1.5, 2, 3], unit)
    assert starts(data) == steps(first, 3, minutes)


@pytest.mark.parametrize(("day", "periods", "first"), [("31/03", 46, "03-31T00:00"), ("27/10", 50, "10-26T23:00")])
def test_settlement_periods_run_straight_through_a_change_of_clock(day, periods, first):
    rows = "".join(f"{day}/2024,{period + 1},{period}\n" for period in range(periods))
    data = read("SETTLEMENT_DATE,SETTLEMENT_PERIOD,ND\n" + rows)
    assert (starts(data), values(data, "ND")) == (steps(f"2024-{first}", periods, 30), list(range(periods)))


@pytest.mark.parametrize(
    "labels",
    [
        [f"{t:%H:%M}" for t in steps("2024-01-01T00:00", 48, 30)],
        [f"{t:%H:%M}" for t in steps("2024-01-01T00:30", 48, 30)],
        [f"HH{period}" for period in range(1, 49)],
        [f"{period}" for period in range(1, 51)],
    ],
)
def test_a_day_of_half_hours_in_each_row_is_unfolded(labels):
    rows = [f"1200000,{13 + d}/01/2024,kWh," + ",".join(str(48 * d + k) for k in range(48)) for d in range(2)]
    data = read("\n".join(["MPAN,Date,Unit," + ",".join(labels), *rows]))
    assert (starts(data), values(data, "value")) == (steps("2024-01-13", 96, 30), list(range(96)))
    assert data.column("value").unit == "kWh"


def test_an_exchanges_days_come_latest_first_with_a_spare_hour():
    hours = ["Hour 1", "Hour 2", "Hour 3A", "Hour 3B", *(f"Hour {hour}" for hour in range(4, 25))]
    monday = [25, 26, 27, "", *range(28, 49)]
    rows = [["Delivery day", *hours, "Baseload"], ["28/10/2024", *monday, 9], ["27/10/2024", *range(25), 9]]
    data = read("# 29/10/2024 12:00 : Prices - Auction\n" + "\n".join(",".join(map(str, row)) for row in rows))
    assert (starts(data), values(data, "value")) == (steps("2024-10-26T23:00", 49), list(range(49)))


def test_a_workbook_reads_like_text():
    drifting = [when - timedelta(milliseconds=2 * k) for k, when in enumerate(steps("2024-01-13", 3))]
    rows = [["Site 7"], [], [None, "Time", "Heat"], [None, None, "kW"]]
    rows += [[None, when, value] for when, value in zip(drifting, (1.234, "2,5", None), strict=True)]
    data = read(workbook(Cover=[["A report"], ["Year", 2024]], Data=[*rows, [None, "Total", 3.734]]))
    assert (starts(data), values(data, "Heat")) == (steps("2024-01-13", 3), [1.234, 2.5, None])
    assert (data.column("Heat").unit, data.line(0)) == ("kW", 5)
    assert 'sheet "Data"' in notes(data)


def test_a_workbooks_day_may_end_at_24():
    clock = [time(22), time(23), timedelta(days=1)]
    data = read(workbook(A=[["Date", "Time", "kw"], *([datetime(2024, 1, 2), when, 1] for when in clock)]))
    assert starts(data) == steps("2024-01-02T21:00", 3)


def test_of_two_sheets_with_tables_one_must_be_named():
    content = workbook(North=[["kw"], *[[1]] * 48], South=[["kw"], *[[2]] * 24])
    assert 'more than one sheet holds a table: "North", "South". Set `sheet`' in refusal(content)
    assert values(read(content, sheet="south"), "kw") == values(read(content, sheet="2"), "kw") == [2] * 24
    assert 'Did you mean "South"?' in refusal(content, sheet="Sout")


def test_a_workbooks_error_is_a_fault_and_a_cut_workbook_is_refused():
    content = workbook(A=[["kw"], [1], ["#REF!"], [3]])
    assert refusal(content, "kw").startswith('a.csv:3: column "kw": "#REF!"')
    assert "damaged" in refusal(content[:500])


def with_cells_changed(content, old, new):
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as before, zipfile.ZipFile(changed, "w") as after:
        for name in before.namelist():
            after.writestr(name, re.sub(old, new, before.read(name)))
    return changed.getvalue()


@pytest.mark.parametrize(("cells", "line"), [([1, "=A3", 3], 3), ([1, 2, "=A4"], 4), (["=A2", "=A3", "=A4"], 2)])
def test_a_formula_without_a_stored_value_is_a_fault(cells, line):
    content = workbook(A=[["gas", "kw"], *([5, cell] for cell in cells)])
    assert refusal(content, "kw").startswith(f'a.csv:{line}: column "kw": the formula has no stored value.')
    assert not read(content).columns["kw"].is_text
    assert values(read(content), "gas") == [5, 5, 5]


@pytest.mark.parametrize(("stored", "value"), [(b"><f>1</f><v>2</v>", 2), (b' t="str"><f>""</f><v></v>', None)])
def test_a_calculated_formula_gives_its_number_or_its_blank(stored, value):
    content = workbook(A=[["gas", "kw"], [5, 1], [5, "=1"], [5, 3]])
    assert values(read(with_cells_changed(content, rb"><f>1</f><v.*?(?=</c>)", stored)), "kw") == [1, value, 3]


def test_formulas_that_all_store_zero_get_a_note():
    content = with_cells_changed(workbook(A=[["kw"], *[["=1"]] * 24]), rb"</f><v.*?(?=</c>)", b"</f><v>0</v>")
    assert "every formula has the stored value 0" in notes(read(content))


@pytest.mark.parametrize(
    ("name", "value"), [("Verbrauch (Netzlast)", 1), ("verbrauch (rest)", 2), ("Wind", 3), ("Wind [MWh]", 3)]
)
def test_a_name_may_leave_out_the_unit_and_keep_other_brackets(name, value):
    data = read("Verbrauch (Netzlast) [MWh];Verbrauch (Rest) (MWh);Wind [MWh] Originalauflösungen\n1;2;3\n")
    assert values(data, name) == [value]


def test_a_name_with_a_unit_never_picks_a_column_with_other_brackets():
    content = "Load (north) [kW],Load (south) [kW]\n1,2\n"
    assert values(read(content), "Load (south) (kW)") == [2]
    assert "there is no column" in refusal(content, "Load (east) [kW]")
    assert "more than one column" in refusal(content, "Load [kW]")


def test_a_meters_running_total_gets_a_note_and_a_count_of_rows_does_not():
    data = read("row,register,kw\n" + "".join(f"{k},{5000 + k * k // 9},{k % 5}\n" for k in range(48)))
    assert [note.partition(",")[0] for note in data.notes] == ['a.csv: column "register" only rises']


def test_a_dead_sensors_code_is_a_gap_in_every_row():
    assert values(read("air,probe\n1,-7999\n2,-7999\n"), "probe") == [None, None]


@pytest.mark.parametrize(("zone", "offset"), [("UTC", 0), ("CET/CEST", 60)])
def test_a_zone_after_each_interval_is_that_of_the_file(zone, offset):
    data = read(timed(f"13.01.2024 0{h}:00 - 13.01.2024 0{h + 1}:00 ({zone})" for h in range(3)))
    assert (starts(data), data.clock.utc_offset_minutes) == (steps("2024-01-13", 3), offset)


def test_times_that_may_be_in_summer_time_get_a_note_until_the_zone_is_set():
    content = timed(steps("2024-07-01", 48))
    assert "may be in summer time" in notes(read(content))
    assert "may be in summer time" not in notes(read(content, time_zone="Europe/Berlin"))
    assert "summer" not in notes(read(timed(steps("2024-07-01", 8760))))


def test_a_simulators_row_at_time_zero_gets_a_note():
    assert "initial values, set `stamps: end`" in notes(read(timed(range(0, 86_401, 3600))))
