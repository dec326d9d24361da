"""How the rows of files become the steps of a study."""

import random
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from inputs.yaml_studies import bundle_from, case_from, edited, faults_from

from hotwell_models._errors import InputError
from hotwell_models._inputs.alignment import align
from hotwell_models._inputs.load import load_case
from hotwell_models._inputs.timeline import Timeline, seconds_of

STUDY = """
buses: [{name: power, carrier: electricity}]
demands: [{name: load, served_by: power, power_kw: {file: a.csv, column: kw}}]
equipment: [{name: grid, grid: {bus: power, import_price_per_kwh: 0.2}}]
"""
TWO_FILES = edited(STUDY, "0.2", "{file: b.csv}")


def timed(start, values, minutes=60, header="kw", offset=""):
    times = (datetime.fromisoformat(start) + timedelta(minutes=minutes * row) for row in range(len(values)))
    return f"time,{header}\n" + "".join(f"{t.isoformat()}{offset},{v}\n" for t, v in zip(times, values, strict=True))


def prices(start, values, minutes=60, offset=""):
    return timed(start, values, minutes, "per_kwh", offset)


def dates_as_values(start, days):
    """2.28 for each hour of 28 February."""
    return [f"{datetime.fromisoformat(start) + timedelta(hours=hour):%m.%d}" for hour in range(24 * days)]


def untimed(values, header="kw"):
    return f"{header}\n" + "".join(f"{value}\n" for value in values)


def load_of(case):
    return case.series(case.study.demands[0].power_kw).tolist()


def price_of(case):
    return case.series(case.study.equipment[0].grid.import_price_per_kwh).tolist()


def noted(case, words):
    return any(words in note for note in case.notes)


def test_rows_without_times_are_hours():
    case = case_from(STUDY, {"a.csv": "kw\n1.5\n2e1"})
    assert (load_of(case), case.step_hours, case.times) == ([1.5, 20], 1, ())
    assert noted(case, "one hour")


def test_a_clean_year_has_no_notes_and_needs_neither_pandas_nor_pvlib():
    script = """
import sys
from hotwell_models._inputs.load import load_case
from hotwell_proto.v1.study_pb2 import Study
case = load_case(Study.FromString(sys.stdin.buffer.read()), {"a.csv": b"kw\\n" + b"1.5\\n2.5\\n" * 4380})
print(case.steps, case.notes, {"pandas", "pvlib"} & set(sys.modules))
"""
    study = bundle_from(STUDY, {"a.csv": ""}).study.SerializeToString()
    done = subprocess.run([sys.executable, "-c", script], input=study, capture_output=True, check=True, timeout=60)
    assert done.stdout.strip() == b"8760 () set()"


@pytest.mark.parametrize(
    ("content", "start"),
    [
        ("x,kw\n1,1\n2,broken\n3,4\n", "a.csv:3: "),
        ("x,kw\n5,1\n2,-4\n", 'a.csv:3: column "kw": -4 is negative'),
        (timed("2025-01-01", [9, -1, 9, 9], 1) + "2025-01-01T00:04:00,8\n", 'a.csv:2: column "kw": -1 is negative'),
        pytest.param(untimed([1.5] * 8785), "a.csv has 8785 steps of 60 minutes", id="over a leap year"),
    ],
)
def test_a_fault_in_a_file_names_its_place(content, start):
    (fault,) = faults_from(STUDY, {"a.csv": content})
    assert fault.field.startswith("demands[0].power_kw")
    assert fault.message.startswith(start)


def test_a_file_must_be_attached():
    study = bundle_from(STUDY, {"a.csv": ""}).study
    with pytest.raises(InputError, match=r'"a\.csv" did not come with the study\. Did you mean "A\.csv"'):
        load_case(study, {"A.csv": b"kw\n1"})


def test_settings_reach_their_file_and_are_never_ignored():
    files = {"a.csv": "x;kw\na;1.234\nb;2.500\n", "b.csv": ""}
    assert load_of(case_from(STUDY + "files: [{file: a.csv, decimal_mark: comma}]", files)) == [1234, 2500]
    faults = faults_from(STUDY + "files: [{file: a.csv, decimal_mark: comma}, {file: b.csv}]", files)
    assert [fault.field for fault in faults] == ["files[1].file"]


def test_constants_alone_need_a_number_of_steps():
    study = edited(STUDY, "{file: a.csv, column: kw}", "5")
    assert [fault.field for fault in faults_from(study)] == ["horizon.steps"]
    case = case_from(study + "horizon: {steps: 3, step_minutes: 20}")
    assert (case.steps, case.step_hours) == (3, pytest.approx(1 / 3))


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (untimed([1, 2]), untimed([1, 2, 3], "x"), "b.csv has 3 steps, but a.csv has 2"),
        (timed("2025-01-01", [3, 5]), untimed([1, 2, 3], "x"), "b.csv has 3 steps and no times"),
        (timed("2025-01-01", [3, 5]), prices("2025-07-01", [3, 5]), "nothing for the study's 1 Jan 2025 00:00"),
        (timed("2025-01-01", [3.5] * 24), prices("2025-01-01", [0.5] * 20), "nothing for the study's 1 Jan 2025 20:00"),
    ],
)
def test_every_file_must_cover_the_study(first, second, words):
    (fault,) = faults_from(TWO_FILES, {"a.csv": first, "b.csv": second})
    assert words in fault.message


def test_the_longest_step_leads_and_prices_are_averaged():
    files = {"a.csv": timed("2025-01-01", [10, 30]), "b.csv": prices("2025-01-01", [0.1, 0.3, 0.5, 0.9], 30)}
    case = case_from(TWO_FILES, files)
    assert (load_of(case), price_of(case)) == ([10, 30], pytest.approx([0.2, 0.7]))
    case = case_from(TWO_FILES + "horizon: {step_minutes: 20}", files)
    assert (load_of(case), price_of(case)) == ([10] * 3 + [30] * 3, pytest.approx([0.1, 0.2, 0.3, 0.5, 0.7, 0.9]))


def test_a_peak_that_averaging_hides_is_noted():
    case = case_from(STUDY + "horizon: {step_minutes: 60}", {"a.csv": timed("2025-01-01", [0, 40, 0, 0], 15)})
    assert load_of(case) == [10]
    assert noted(case, "peak from 40 to 10")


def test_zones_are_matched_by_the_moment():
    files = {
        "a.csv": timed("2025-01-01T02:00", [10, 30], offset="+01:00"),
        "b.csv": prices("2025-01-01T00:00", [0.1, 0.2, 0.3, 0.4], offset="Z"),
    }
    case = case_from(TWO_FILES, files)
    assert (price_of(case), case.times[0]) == ([0.2, 0.3], "2025-01-01T02:00:00+01:00")


def test_summer_times_without_a_zone_keep_the_studys_clock():
    files = {"a.csv": timed("2025-07-01T02:00", [10, 30]), "b.csv": prices("2025-07-01", [0.1, 0.2, 0.3], offset="Z")}
    case = case_from(TWO_FILES + "horizon: {time_zone: Europe/Berlin}", files)
    assert (price_of(case), case.times[0]) == ([0.1, 0.2], "2025-07-01T02:00:00+02:00")


def test_the_horizon_picks_a_period_from_a_longer_file():
    files = {"a.csv": timed("2024-01-01", dates_as_values("2024-01-01", 70))}
    case = case_from(STUDY + "horizon: {start: 2024-02-28T23:00, steps: 2}", files)
    assert (load_of(case), case.times) == ([2.28, 2.29], ("2024-02-28T23:00:00", "2024-02-29T00:00:00"))


def test_days_of_23_and_25_hours_are_read_whole():
    """Each hour's load is its number, so that one dropped or doubled would show."""
    berlin, start = ZoneInfo("Europe/Berlin"), datetime(2024, 12, 31, 23, tzinfo=UTC)
    rows = (f"{(start + timedelta(hours=hour)).astimezone(berlin):%d.%m.%Y %H:%M},{hour}.5\n" for hour in range(8760))
    in_utc = prices("2024-12-31T23:00", [hour + 0.5 for hour in range(8760)], offset="Z")
    files = {"a.csv": "time,kw\n" + "".join(rows), "b.csv": in_utc}
    case = case_from(TWO_FILES + "horizon: {time_zone: Europe/Berlin}", files)
    assert load_of(case) == price_of(case) == [hour + 0.5 for hour in range(8760)]
    assert [sum(time.startswith(day) for time in case.times) for day in ("2025-03-30", "2025-10-26")] == [23, 25]


def test_a_leap_study_is_whole_and_repeats_28_february_of_a_common_year():
    files = {
        "a.csv": timed("2024-01-01", dates_as_values("2024-01-01", 366)),
        "b.csv": prices("2019-01-01", dates_as_values("2019-01-01", 365)),
    }
    case = case_from(TWO_FILES, files)
    assert (case.steps, load_of(case)[::24][58:61]) == (8784, [2.28, 2.29, 3.01])
    assert (price_of(case)[::24][58:61], price_of(case)[-1]) == ([2.28, 2.28, 3.01], 12.31)
    assert noted(case, "28 February is used twice")
    assert noted(case, "different years")


def test_a_common_study_leaves_out_29_february():
    files = {"a.csv": untimed([1.5] * 8760), "b.csv": prices("2024-01-01", dates_as_values("2024-01-01", 366))}
    case = case_from(TWO_FILES, files)
    assert price_of(case) == list(map(float, dates_as_values("2023-01-01", 365)))
    assert noted(case, "29 February is left out")


def test_a_leap_year_that_skips_29_february_is_not_shifted():
    rows = timed("2024-02-28", dates_as_values("2024-02-28", 3)).splitlines(keepends=True)
    case = case_from(STUDY, {"a.csv": "".join(rows[:25] + rows[49:])})
    assert load_of(case)[::24] == [2.28, 2.28, 3.01]


def test_a_year_may_start_in_august():
    august = dates_as_values("2022-08-01", 365)
    files = {"a.csv": timed("2022-08-01", august), "b.csv": prices("2022-01-01", dates_as_values("2022-01-01", 365))}
    case = case_from(TWO_FILES, files)
    assert (price_of(case), case.times[0]) == (load_of(case), "2022-08-01T00:00:00")

    files["b.csv"] = untimed(august, "per_kwh")
    (fault,) = faults_from(TWO_FILES, files)
    assert "Set its start" in fault.message
    assert price_of(case_from(TWO_FILES + "files: [{file: b.csv, start: 2018-08-01}]", files)) == load_of(case)


def test_rows_without_times_may_be_a_year_at_another_step():
    case = case_from(TWO_FILES, {"a.csv": untimed([0, 0, 2, 6] * 8760), "b.csv": untimed([0.1, 0.3] * 4380, "x")})
    assert (load_of(case), price_of(case)) == ([2] * 8760, [0.1, 0.3] * 4380)
    assert noted(case, "a year from 1 January")


def test_a_short_gap_is_filled_and_a_long_one_refused():
    case = case_from(STUDY, {"a.csv": timed("2025-01-01", [10, "", "", 40, 45])})
    assert load_of(case) == [10, 20, 30, 40, 45]
    assert noted(case, "2 missing values are filled")
    files = {"a.csv": timed("2025-01-01", [5, 10, "", "", "", "", 60])}
    (fault,) = faults_from(STUDY, files)
    assert fault.message.startswith('a.csv:4: column "kw" has a gap of 4 h.')
    assert load_of(case_from(STUDY + "files: [{file: a.csv, max_gap_hours: 4}]", files)) == [5, 10, 20, 30, 40, 50, 60]
    assert load_of(case_from(STUDY + "horizon: {steps: 2}", files)) == [5, 10]


def test_a_row_that_is_absent_is_a_gap():
    content = edited(timed("2025-01-15", [10, 20, 99, 40, 50]), "2025-01-15T02:00:00,99\n", "")
    assert load_of(case_from(STUDY, {"a.csv": content})) == [10, 20, 30, 40, 50]


def test_a_column_that_is_mostly_gaps_is_refused():
    (fault,) = faults_from(STUDY, {"a.csv": timed("2025-01-01", [4.5, "", "", ""] * 24 + [4.5], 15)})
    assert "lacks 72 of its 97 values" in fault.message


@pytest.mark.parametrize("seed", range(25))
def test_alignment_conserves_energy(seed):
    """Any common year on any other: whatever the steps, the month they start in and the zones."""
    dice = random.Random(seed)

    def year(steps_minutes):
        start = datetime(dice.choice([2017, 2021, 2025]), dice.randint(1, 12), 1)
        step_s = 60 * dice.choice(steps_minutes)
        return Timeline(seconds_of(start) + 900 * dice.randint(0, 56), step_s, 365 * 86_400 // step_s)

    rows, steps = year([10, 15, 60, 180, 1440]), year([15, 20, 25, 30, 60])
    values = np.random.default_rng(seed).exponential(size=rows.steps)
    alignment = align(rows, steps)
    means = alignment.means(values)
    assert not alignment.uncovered
    assert means.sum() * steps.step_s == pytest.approx(values.sum() * rows.step_s, rel=1e-10)
    assert values.min() - 1e-12 <= means.min() <= means.max() <= values.max() + 1e-12
