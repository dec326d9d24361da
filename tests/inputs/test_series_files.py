"""Series files, and the time in them."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from inputs.yaml_studies import bundle_from, case_from, edited, faults_from

from hotwell_models._errors import InputError
from hotwell_models._inputs.load import load_case

STUDY = """
buses: [{name: power, carrier: electricity}]
demands: [{name: load, served_by: power, power_kw: {file: a.csv, column: kw}}]
equipment: [{name: grid, grid: {bus: power, import_price_per_kwh: 0.2}}]
"""
TWO_FILES = edited(STUDY, "0.2", "{file: b.csv, column: kw}")


def timed(*times):
    return "time,kw\n" + "".join(f"{time},1\n" for time in times)


def berlin_clock(year, step_minutes=60):
    zone = ZoneInfo("Europe/Berlin")
    start, end = (datetime(y, 1, 1, tzinfo=zone).astimezone(UTC) for y in (year, year + 1))
    step = timedelta(minutes=step_minutes)
    return [(start + k * step).astimezone(zone).replace(tzinfo=None) for k in range((end - start) // step)]


@pytest.mark.parametrize(
    "content",
    [
        "kw\n1.5\n2e1",
        "\ufeffkw\r\n1.5\r\n20\r\n\r\n\r\n",
        'note , kw \n"a, b", 1.5 \nc,20,\n,\n',
        "kw,note\n1.5,café\n20\n".encode("latin-1"),
    ],
)
def test_ordinary_files_read_alike(content):
    case = case_from(STUDY, {"a.csv": content})
    assert case.series(case.study.demands[0].power_kw).tolist() == [1.5, 20]
    assert (case.step_hours, case.times) == (1, ())
    assert "one hour" in case.notes[0]


@pytest.mark.parametrize(
    ("content", "start"),
    [
        ("", "a.csv:1: the file is empty"),
        ("kw\n", "a.csv:1: the file has a header and no rows"),
        ("kw\n1\n".encode("utf-16"), "a.csv:1: this is not a CSV file in UTF-8"),
        ("KW\n1\n", 'a.csv:1: there is no column "kw". Did you mean "KW"?'),
        ("t;kw\n1;2\n", 'a.csv:1: there is no column "kw". Columns must be separated by commas'),
        ("kw,kw\n1,2\n", "a.csv:1: more than one column"),
        ("kw\n1\n2,5\n", "a.csv:3: the row has 2 cells and the header 1"),
        ('kw\n1\n"2\n3\n', "a.csv:3: this is not valid CSV"),
        ("kw\n1\n\n3\n", "a.csv:3: the row is blank"),
        ("x,kw\n1,1\n2,\n3\n", 'a.csv:3: column "kw": the cell is blank. It is the first of 2 such rows'),
        ("kw\n1\nn/a\n", 'a.csv:3: column "kw": "n/a" is not a finite number'),
        ("kw\nNaN\n", 'a.csv:2: column "kw": "NaN" is not'),
        ("kw\n1\n-inf\n", 'a.csv:3: column "kw": "-inf" is not'),
        ("kw\n1_0\n", 'a.csv:2: column "kw": "1_0" is not'),
        ('x,kw\n"two\nlines",1\ny,-4\n', 'a.csv:4: column "kw": -4 is negative'),
        pytest.param("kw\n" + "1\n" * 8785, "a.csv has 8785 steps of 60 minutes", id="over a leap year"),
        pytest.param("kw\n" + "1\n" * 105409, "a.csv:105410: more than 105408 rows", id="too many rows"),
        (timed("2025-01-01T00:00", "1.1.2025 01:00"), 'a.csv:3: column "time": "1.1.2025 01:00" is not a time'),
        (timed("2025-01-01T00:00Z", "2025-01-01T01:00"), 'a.csv:3: column "time": "2025-01-01T01:00": give a UTC'),
        (timed("2025-01-01", "2025-01-02"), 'a.csv:3: column "time": rows are 1440 minutes apart'),
        (timed("2025-01-01T01:00", "2025-01-01T00:00"), 'a.csv:3: column "time": the times must rise'),
        (timed(*(f"2025-01-15T0{hour}:00" for hour in (0, 1, 3, 4))), 'a.csv:4: column "time": 2025-01-15T03:00:00 is'),
        (timed(*(f"2025-03-30T0{hour}:00Z" for hour in (0, 1, 3, 4))), 'a.csv:4: column "time": 2025-03-30T03:00'),
    ],
)
def test_a_fault_in_a_file_names_its_line(content, start):
    (fault,) = faults_from(STUDY, {"a.csv": content})
    assert fault.field.startswith("demands[0].power_kw")
    assert fault.message.startswith(start)


def test_a_file_must_be_attached():
    study = bundle_from(STUDY, {"a.csv": ""}).study
    with pytest.raises(InputError, match=r'"a\.csv" did not come with the study\. Did you mean "A\.csv"'):
        load_case(study, {"A.csv": b"kw\n1"})


def test_constants_alone_need_a_number_of_steps():
    study = edited(STUDY, "{file: a.csv, column: kw}", "5")
    assert [fault.field for fault in faults_from(study)] == ["horizon.steps"]
    case = case_from(study + "horizon: {steps: 3, step_minutes: 20}")
    assert (case.steps, case.step_hours) == (3, pytest.approx(1 / 3))


def test_utc_offsets_are_honoured():
    case = case_from(STUDY, {"a.csv": timed("2025-03-30T01:45+01:00", "2025-03-30T03:00+02:00", "2025-03-30 01:15Z")})
    assert case.step_hours == 0.25
    assert case.times == ("2025-03-30T01:45:00+01:00", "2025-03-30T03:00:00+02:00", "2025-03-30T01:15:00+00:00")


@pytest.mark.parametrize(("year", "step_minutes", "steps"), [(2025, 60, 8760), (2024, 5, 105408)])
def test_a_local_year_with_daylight_saving_is_read_whole(year, step_minutes, steps):
    case = case_from(STUDY, {"a.csv": timed(*berlin_clock(year, step_minutes))})
    assert (case.steps, case.step_hours) == (steps, step_minutes / 60)
    assert "daylight saving" in case.notes[0]


def test_a_lost_hour_is_told_from_daylight_saving():
    times = berlin_clock(2025)
    del times[4000]
    (fault,) = faults_from(STUDY, {"a.csv": timed(*times)})
    assert fault.message.startswith("a.csv:4002: ")


def test_a_year_that_drops_the_repeated_hour_is_refused():
    (fault,) = faults_from(STUDY, {"a.csv": timed(*dict.fromkeys(berlin_clock(2025)))})
    assert "A row is missing" in fault.message


def test_the_step_of_the_study_must_be_that_of_the_file():
    files = {"a.csv": timed("2025-01-01T00:00", "2025-01-01T00:15")}
    (fault,) = faults_from(STUDY + "horizon: {step_minutes: 60}", files)
    assert (fault.field, fault.message) == (
        "horizon.step_minutes",
        "it is 60, but the rows of a.csv are 15 minutes apart.",
    )


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ("kw\n1\n2\n3\n", "b.csv has 3 steps, but a.csv has 2"),
        (timed("2025-01-01T00:00", "2025-01-01T00:30"), "those of b.csv are 30"),
        (timed("2025-07-01T00:00", "2025-07-01T01:00"), "b.csv starts at 2025-07-01"),
    ],
)
def test_two_files_must_agree(other, words):
    (fault,) = faults_from(TWO_FILES, {"a.csv": timed("2025-01-01T00:00", "2025-01-01T01:00"), "b.csv": other})
    assert words in fault.message


def test_files_of_different_years_are_matched_with_a_note():
    files = {name: timed(f"{y}-01-01T00:00", f"{y}-01-01T01:00") for name, y in (("a.csv", 2025), ("b.csv", 2019))}
    assert "different years" in case_from(TWO_FILES, files).notes[0]


PIECES = ["1", "-", "e999", ",", "\n", "\r", '"', " ", "x", "\0", "2025-01-01T00:00", "0001-01-01T00:00", "Z", "+01:00"]
FUZZED_STUDY = bundle_from(STUDY, {"a.csv": ""}).study


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(st.sampled_from(["kw\n", "time,kw\n", ""]), st.lists(st.sampled_from(PIECES), max_size=12))
def test_any_text_is_read_or_refused_with_its_file(header, pieces):
    try:
        outcome = load_case(FUZZED_STUDY, {"a.csv": (header + "".join(pieces)).encode()}).steps > 0
    except InputError as error:
        outcome = all(fault.message.startswith("a.csv:") for fault in error.faults)
    assert outcome
