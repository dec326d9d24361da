"""Spellings of time, daylight saving, and rows that are repeated, missing or out of order."""

from datetime import datetime, timedelta

import pytest
from tables.reading import notes, on_the_wall, read, refusal, starts, steps, timed, values

HOUR = timedelta(hours=1)
TWO_DAYS = steps("2024-01-12", 48)


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M",
        "%Y-%m-%d %H:%M:%S.000",
        "%Y/%m/%d %H:%M",
        "%d.%m.%Y %H:%M",
        "%d.%m.%y %H:%M Uhr",
        "%m/%d/%Y %I:%M:%S %p",
        "%m/%d/%y %I %p",
        "%d-%b-%y %H:%M",
        "%d %B %Y %H:%M",
        "%b %d, %Y %I:%M %p",
        "%a, %d %b %Y %H:%M:%S",
        "%d. Januar %Y %H:%M",
        "%d janv. %Y %H:%M",
        "%d%b%Y:%H:%M:%S",
        "%Y年%m月%d日 %H:%M",
        "%d.%m.%Y %H.%M",
        "%Y-%m-%d_%H-%M",
        "%a %b %d %H:%M:%S %Y",
        "%Y年%m月%d日 %H時%M分",
        "%d/%m/%Y %Hh%M",
        "%H:%M %d/%m/%Y",
        "%Y-%m-%d %H",
        "%Y%m%d:%H%M",
        "%Y%m%dT%H%M%S",
        "%Y%m%d%H",
        "%Y%m%d%H%M",
    ],
)
def test_spellings_of_a_time_read_alike(spelling):
    data = read(timed((f"{time:{spelling}}" for time in TWO_DAYS), "time;kw", ";"))
    assert (starts(data), data.clock.step_minutes, list(data.columns)) == (TWO_DAYS, 60, ["kw"])


@pytest.mark.parametrize(
    ("header", "spell"),
    [
        ("Date;Time", lambda t: f"{t:%d.%m.%Y;%H:%M}"),
        ("Date;Time", lambda t: f"{t:%Y%m%d};{t.hour * 100}"),
        ("Date;Time", lambda t: f"{t:%Y-%m-%d};{t.hour / 24:.6f}"),
        ("Date;Time", lambda t: f"{t:%Y-%m-%d};{t.hour + 1:02}:00"),
        ("Date;Time", lambda t: f"{t:%Y-%m-%d};{t + HOUR:%H:%M}"),
        ("Date;Time", lambda t: f"{t:%Y-%m-%d;%H:%M}-{t + HOUR:%H:%M}"),
        ("Date;Time", lambda t: f"{t:%Y-%m-%d;%H:%M}" if t.hour == 0 else f";{t:%H:%M}"),
        ("Date;Hour", lambda t: f"{t:%Y-%m-%d};{t.hour}"),
        ("Date;Hour Ending", lambda t: f"{t:%Y-%m-%d} 00:00:00;{t.hour + 1}"),
        ("Date", lambda t: f"{t:%Y-%m-%d}"),
        ("Year;Month;Day;Hour", lambda t: f"{t.year};{t.month};{t.day};{t.hour + 1}"),
        ("Year;Month;Day;Hour;Minute", lambda t: f"{t.year};{t.month};{t.day};{t.hour};0"),
        ("Year;Month;Day;Hour;Minute", lambda t: f"{t.year};{t.month};{t.day};{t.hour + 1};60"),
        ("MTU", lambda t: f"{t:%d.%m.%Y %H:%M} - {t + HOUR:%d.%m.%Y %H:%M}"),
        ("MTU", lambda t: f"{t:%d.%m.%Y %H:%M}-{t + HOUR:%H:%M}"),
        ("MTU", lambda t: f"{t:%Y-%m-%dT%H:%MZ}/{t + HOUR:%Y-%m-%dT%H:%MZ}"),
        ("To;From", lambda t: f"{t + HOUR};{t}"),
        ("Interval end", lambda t: f"{t + HOUR}"),
        ("time", lambda t: f"{t + HOUR}"),
        ("time", lambda t: f"{t:%Y-%m-%d %H}:59"),
        ("time", lambda t: f"{t + timedelta(seconds=t.hour % 7 - 3)}"),
        ("time", lambda t: f"{t:%Y-%m-%d %H:%M}".removesuffix(" 00:00")),
        ("time", lambda t: f"{45303 + (t - TWO_DAYS[0]) / timedelta(days=1):.5f}".replace(".", ",")),
        ("timestamp", lambda t: f"{1705017600 + (t - TWO_DAYS[0]) // timedelta(seconds=1)}"),
        ("timestamp", lambda t: f"{1705017600 + (t - TWO_DAYS[0]) // timedelta(seconds=1)}000"),
        ("", lambda t: f"{t}"),
    ],
)
def test_arrangements_of_a_time_read_alike(header, spell):
    data = read(timed(map(spell, TWO_DAYS), f"{header};kw", ";"))
    assert (starts(data), values(data, "kw"), list(data.columns)) == (TWO_DAYS, list(range(48)), ["kw"])


def test_a_clean_time_column_marks_starts_and_needs_no_note():
    data = read(timed(time.isoformat() for time in steps("2024-02-28", 3 * 96, 15)))
    assert (starts(data), data.clock.utc_offset_minutes, data.notes) == (steps("2024-02-28", 288, 15), None, ())


def test_the_setting_overrides_the_evidence_of_ends():
    content = timed(steps("2024-01-01T01:00", 24))
    assert "ends of their steps" in notes(read(content))
    assert starts(read(content, stamps="start"))[0] == datetime(2024, 1, 1, 1)
    assert starts(read(timed(TWO_DAYS), stamps="end"))[0] == datetime(2024, 1, 11, 23)


def test_day_or_month_first_is_decided_from_the_whole_column_or_refused():
    one_day = timed(f"01/02/2024 {hour}:00" for hour in range(24))
    assert refusal(one_day).startswith('a.csv:2: the date "01/02/2024" is ambiguous')
    assert "`date_order: dmy` or `date_order: mdy`" in refusal(one_day)
    assert starts(read(one_day, date_order="dmy"))[0] == datetime(2024, 2, 1)
    assert starts(read(one_day, date_order="mdy"))[0] == datetime(2024, 1, 2)
    three_days = read(timed(f"{time:%d/%m/%Y %H:%M}" for time in steps("2024-02-01", 72)))
    assert starts(three_days) == steps("2024-02-01", 72)
    assert "day first" in notes(three_days)


def test_dates_without_a_year_are_laid_on_one_that_fits():
    data = read(timed(f"{time:%d.%m. %H:%M}" for time in steps("2019-12-31", 48)))
    assert (starts(data), data.clock.has_year) == (steps("2001-12-31", 48), False)
    assert starts(read(timed(f"{time:%m/%d %H:%M}" for time in steps("2020-02-28", 72)))) == steps("2004-02-28", 72)


def test_months_from_different_years_are_a_typical_year():
    data = read(timed(steps("2011-01-31", 24) + steps("1998-02-01", 24)))
    assert (starts(data), data.clock.has_year) == (steps("2001-01-31", 48), False)


def test_a_year_from_august_keeps_its_dates():
    data = read(timed(steps("2023-08-01", 8784)))
    assert (starts(data)[-1], data.clock.has_year) == (datetime(2024, 7, 31, 23), True)


@pytest.mark.parametrize(
    ("zone", "standard_hours"),
    [("Europe/Berlin", 1), ("Europe/London", 0), ("America/Chicago", -6), ("Australia/Sydney", 10)],
)
def test_a_local_year_is_read_whole_in_standard_time(zone, standard_hours):
    data = read(timed(f"{time:%Y-%m-%d %H:%M}" for time in on_the_wall(zone, "2025-01-01T03:00", 8760)))
    assert starts(data) == [time + standard_hours * HOUR for time in steps("2025-01-01T03:00", 8760)]
    assert values(data, "kw") == list(range(8760))
    assert "daylight saving" in notes(data)


@pytest.mark.parametrize("first", ["2025-03-29T23:00", "2025-10-25T22:00"])
@pytest.mark.parametrize("minutes", [15, 60])
@pytest.mark.parametrize("form", ["start", "backwards", "end", "start plus a step", "offset", "name", "stated"])
def test_the_short_and_the_long_day_are_read_whole(first, minutes, form):
    step = timedelta(minutes=minutes)
    wall = on_the_wall("Europe/Berlin", first, 31, minutes)
    plain = [time.replace(tzinfo=None) for time in wall]
    header, *rows = timed(
        {
            "end": plain[1:],
            "start plus a step": [time + step for time in plain[:-1]],
            "offset": wall[:-1],
            "name": [f"{time:%Y-%m-%d %H:%M %Z}" for time in wall[:-1]],
        }.get(form, plain[:-1])
    ).splitlines()
    data = read(
        "\n".join([header, *(reversed(rows) if form == "backwards" else rows)]),
        stamps="end" if form in ("end", "start plus a step") else None,
        time_zone="Europe/Berlin" if form == "stated" else None,
    )
    assert starts(data) == [time + HOUR for time in steps(first, 30, minutes)]
    assert values(data, "kw") == list(range(30))
    assert data.clock.utc_offset_minutes == (60 if form in ("offset", "name", "stated") else None)


def test_daylight_saving_is_found_in_dates_without_a_year():
    data = read(timed(f"{time:%d.%m. %H:%M}" for time in on_the_wall("Europe/Berlin", "2018-12-31T23:00", 8760)))
    assert (starts(data), values(data, "kw")) == (steps("2001-01-01", 8760), list(range(8760)))


def test_equal_values_in_the_repeated_hour_are_both_kept():
    content = "time,kw\n" + "".join(f"2025-10-26 0{hour}:00,5\n" for hour in (1, 2, 2, 3))
    assert starts(read(content)) == steps("2025-10-26T00:00", 4)


def test_a_stated_zone_applies_where_no_change_shows():
    data = read(timed(steps("2025-07-01", 3)), time_zone="America/New_York")
    assert (starts(data), data.clock.utc_offset_minutes) == (steps("2025-06-30T23:00", 3), -300)
    assert "there is no 2025-03-30 02:00" in refusal(timed(steps("2025-03-30", 5)), time_zone="Europe/Berlin")


def test_a_lost_hour_is_a_gap_and_not_daylight_saving():
    for day, header in (("2025-01-15", "time,kw"), ("2025-03-30", "time (UTC),kw")):
        times = [time for time in steps(day, 6) if time.hour != 2]
        data = read(timed(times, header))
        assert starts(data) == times
        assert "before line 4" in notes(data)


def test_one_lost_hour_on_another_continents_date_does_not_move_a_year():
    times = [time for time in steps("2025-01-01", 8760) if time != datetime(2025, 10, 5, 2)]
    assert starts(read(timed(times))) == times


def test_rows_are_sorted_and_exact_repeats_dropped():
    data = read("time,kw\n" + "".join(f"2025-01-01T0{hour}:00,{hour}\n" for hour in (2, 0, 1, 1, 3)))
    assert (values(data, "kw"), [data.line(row) for row in range(data.rows)]) == ([0, 1, 2, 3], [3, 4, 2, 6])
    assert "exact repeat of another row: line 5" in notes(data)


def test_a_file_without_dates_gives_only_its_step():
    data = read(timed(f"{time:%H:%M}" for time in steps("2025-01-01", 96, 30)))
    assert (data.rows, data.clock, data.step_minutes) == (96, None, 30)
    assert read("1\n" * 35040).step_minutes == 15


def test_hours_tell_the_time_only_if_they_count_straight_on():
    assert starts(read("hour,kw\n1,5\n2,5\n3,5\n")) == steps("2001-01-01", 3)
    assert values(read("kw,hours\n1,5\n2,6\n3,9\n"), "hours") == [5, 6, 9]


def test_the_time_can_be_ignored_or_chosen():
    content = "a,b,kw\n" + "".join(f"{time},{time + 24 * HOUR},1\n" for time in TWO_DAYS)
    assert starts(read(content, time_column="B"))[0] == datetime(2024, 1, 13)
    assert read(content, time_column="none").clock is None


@pytest.mark.parametrize("row", [0, 1, 4])
@pytest.mark.parametrize("bad", ["2025-02-30 00:00", "2025-01-01 25:00", "soon"])
def test_a_bad_time_is_not_a_header_or_a_footer(row, bad):
    times = [bad if k == row else time for k, time in enumerate(steps("2025-01-01", 5))]
    assert refusal(timed(times)).startswith(f'a.csv:{row + 2}: column "time": "{bad}" is not a time')


@pytest.mark.parametrize(
    ("times", "start"),
    [
        ([f"2025-01-01T0{h}:00" for h in (0, 1, 1, 2)], "a.csv:4: the step from 2025-01-01 01:00 is repeated with"),
        (["2025-01-01T00:00Z", "2025-01-01T01:00"], 'a.csv:3: column "time": "2025-01-01T01:00": give a UTC offset'),
        ([*steps("2025-01-01", 3), "2025-01-01 02:20"], "a.csv:5: 2025-01-01 02:20 does not fit"),
        (steps("2025-09-30", 24) + steps("2025-10-01", 96, 15), "a.csv:3: rows are 60 minutes apart here, and 15"),
        (["13/01/2025 00:00", "14/01/2025 00:00", "01/15/2025 00:00"], 'a.csv:4: "01/15/2025" is not a date written'),
        (["first", "second"], 'a.csv:2: column "time": "first" is not a time'),
    ],
)
def test_a_fault_in_the_times_names_its_line(times, start):
    assert refusal(timed(times)).startswith(start)


def test_times_that_cannot_be_read_are_refused_under_any_name():
    rows = "".join(f"01 xyzzy 2023 0{hour}:15;{hour}\n" for hour in range(6))
    assert "is not a time" in refusal("Reading;load\n" + rows)


@pytest.mark.parametrize(("name", "step"), [("t [s]", 900), ("minute", 15)])
def test_elapsed_time_under_a_short_name_gives_the_step(name, step):
    data = read(f"{name},load\n" + "".join(f"{row * step},{row % 3}\n" for row in range(8)))
    assert (data.clock.step_minutes, list(data.columns)) == (15, ["load"])


def test_monthly_totals_are_refused_as_such():
    assert "holds months" in refusal("date,kWh\n" + "".join(f"2023-{month:02},900\n" for month in range(1, 13)))
