"""`hotwell inspect`."""

import csv
import json
from pathlib import Path

import pytest

# A directory of publishers' files, with their figures in expected.tsv. Their licences keep them out of the repository.
REAL_FILES = Path(__file__).parents[3] / "shared" / "data" / "real"

METER = """\
Meter 17
Time;Heat [kW];Remark;Spare
13.01.2025 00:00;1,5;read;4
13.01.2025 00:15;;estimated;5
13.01.2025 00:30;-2,25;read;6
13.01.2025 00:45;8;read;7
"""


@pytest.fixture
def inspect(served, tmp_path):
    def run(text, *flags):
        (tmp_path / "meter.csv").write_text(text)
        return served("inspect", tmp_path / "meter.csv", *flags)

    return run


def test_json_has_the_files_own_headers_and_figures_without_gaps(inspect):
    inspection = json.loads(inspect(METER, "--json").stdout)
    assert any('"Remark"' in note for note in inspection.pop("notes"))
    assert inspection == {
        "rows": 4,
        "step_minutes": 15,
        "columns": {
            "Heat [kW]": {"count": 3, "sum": 7.25, "min": -2.25, "max": 8},
            "Spare": {"count": 4, "sum": 22, "min": 4, "max": 7},
        },
    }


def test_the_table_shows_the_span_units_and_gaps(inspect):
    shown = " ".join(inspect(METER).stdout.split())
    assert shown.startswith("4 rows of 15 minutes, from 2025-01-13T00:00 to 2025-01-13T00:45")
    assert "Heat [kW] kW 3 1 7.25 2.417 -2.25 8" in shown


def test_the_step_is_null_until_something_tells_it(inspect):
    assert json.loads(inspect("heat\n1\n2\n", "--json").stdout)["step_minutes"] is None
    assert json.loads(inspect("heat\n1\n2\n", "--json", "--step-minutes", "10").stdout)["step_minutes"] == 10


def test_a_word_among_numbers_is_an_error_unless_it_is_said_to_mark_a_gap(inspect):
    refused = inspect(METER.replace(";6", ";broken"), "--json")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert refused.stderr.startswith("meter.csv:5: ")
    assert "broken" in refused.stderr
    accepted = inspect(METER.replace(";6", ";broken"), "--json", "--missing-values", "broken")
    assert json.loads(accepted.stdout)["columns"]["Spare"]["count"] == 3


def test_a_flag_resolves_an_ambiguity(inspect):
    dates = "time,heat\n01/02/2025 00:00,1\n01/02/2025 01:00,2\n"
    refused = inspect(dates)
    assert refused.returncode == 2
    assert "--date-order dmy or --date-order mdy" in refused.stderr
    assert "from 2025-02-01T00:00" in inspect(dates, "--date-order", "dmy").stdout
    assert "from 2025-01-02T00:00" in inspect(dates, "--date-order", "mdy").stdout


@pytest.mark.parametrize(("flag", "value"), [("--time-zone", "Moon/Base"), ("--step-minutes", "nan")])
def test_a_bad_setting_is_bad_input(inspect, flag, value):
    refused = inspect(METER, flag, value)
    assert refused.returncode == 2
    assert flag in refused.stderr


@pytest.mark.skipif(not REAL_FILES.is_dir(), reason="the publishers' files are not part of the project")
def test_publishers_files_give_their_known_figures(served):
    with (REAL_FILES / "expected.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert rows
    for row in rows:
        inspection = json.loads(served("inspect", REAL_FILES / row["file"], "--json").stdout)
        columns = inspection["columns"]
        (figures,) = columns.values() if len(columns) == 1 else [columns[row["column"]]]
        assert inspection["step_minutes"] == float(row["step_minutes"]), row["file"]
        assert figures == pytest.approx({key: float(row[key]) for key in figures}, abs=1e-5), row["file"]
