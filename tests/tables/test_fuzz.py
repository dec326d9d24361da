"""Seeded properties. Set HOTWELL_FUZZ_EXAMPLES for a longer search."""

import os
from datetime import datetime

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from tables.reading import read, starts, steps, values, workbook

from hotwell_models._errors import InputError

seeded = settings(
    derandomize=True, deadline=None, database=None, max_examples=int(os.environ.get("HOTWELL_FUZZ_EXAMPLES", "150"))
)

CELLS = [
    *("", " ", "-", "0", "1", "2", "24", "-1", "1.5", "1,5", "1.234", "1e999", "9" * 25, "45303.5", "3600", "n/a", "x"),
    *(
        '"',
        "#",
        "\0",
        "é",
        "²",
        "٣",
        "Total",
        "[kW]",
        "5 kW",
        "time",
        "date",
        "hour",
        "month",
        "day",
        "minute",
        "period",
    ),
    *("2025-03-30", "29.02.", "01/02/24", "00:00", "02:00", "24:00", "00 - 01", "2025-03-30T02:00", "2025-10-26 02:00"),
    *("2025-10-26 03:00", "2025-10-26T02:00+02:00", "1900-01-01T00:00", "2199-12-31 24:00", "20250101", "02/29 01:00"),
]
SETTINGS = st.sampled_from(
    [
        *[{}] * 6,
        *({"header_row": line} for line in (0, 1, 2)),
        *({"time_column": column} for column in ("1", "1+2", "none")),
        {"time_zone": "Europe/Berlin", "stamps": "end"},
        {"separator": "space", "decimal_mark": "comma", "missing_values": ("1",)},
        {"step_minutes": 15, "date_order": "ymd"},
    ]
)
WORKBOOK = workbook(A=[["time", "kw"], [datetime(2025, 1, 1), 1.5]])


def is_no_missing_code(hundredths):
    return not str(hundredths).startswith("-999")


def assert_read_or_refused(content, **stated):
    try:
        data = read(content, **stated)
    except InputError as error:
        message = str(error)
    else:
        assert data.rows > 0
        assert all(len(c.values) == data.rows and not np.isinf(c.values).any() for c in data.columns.values())
        if data.clock:
            spacings = np.diff(data.clock.starts).astype(int) / round(60 * data.clock.step_minutes)
            assert len(data.clock.starts) == data.rows
            assert ((spacings >= 1) & (spacings % 1 == 0)).all()
        return
    assert message.startswith("a.csv:")


@seeded
@given(st.sampled_from([b"", b"kw\n1\n", b"\xff\xfe", b"PK\x03\x04"]), st.binary(max_size=60))
def test_any_bytes_are_read_or_refused(start, rest):
    assert_read_or_refused(start + rest)


@seeded
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=6), st.sampled_from(",;\t "), SETTINGS)
def test_any_grid_of_likely_cells_is_read_or_refused(rows, separator, stated):
    assert_read_or_refused("\n".join(separator.join(row) for row in rows), **stated)


TIMED_TABLES = [
    "time;kw|2025-10-26 01:00;1|2025-10-26 02:00;2|2025-10-26 02:00;3|2025-10-26 03:00;4",
    "date;time;kw|30.03.2025;01:00;1|;03:00;2|;04:00;3",
    "date;hour;kw|2025-03-30;1;1|2025-03-30;2;2|2025-03-30;24;3",
    "month;day;hour;minute;kw|2;28;23;0;1|2;29;0;0;2|2;29;1;0;3",
    "date;kw|2025-01-01;1|2025-01-01;2|2025-01-01;3",
    "time;kw|s;W|0;1|3600;2|7200;3",
    "time;kw|45303;1|45303.5;2|45304;3",
    "time;kw|00:00;1|02:00;2",
]


@seeded
@given(
    st.sampled_from(TIMED_TABLES),
    st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4), st.sampled_from(CELLS)), max_size=4),
    SETTINGS,
)
def test_any_damaged_table_with_times_is_read_or_refused(table, damage, stated):
    rows = [row.split(";") for row in table.split("|")]
    for row, column, cell in damage:
        cells = rows[row % len(rows)]
        cells[column % len(cells)] = cell
    assert_read_or_refused("\n".join(";".join(row) for row in rows), **stated)


@settings(seeded, max_examples=seeded.max_examples // 4)
@given(st.integers(0, len(WORKBOOK) - 1), st.binary(min_size=1, max_size=4))
def test_any_damaged_workbook_is_read_or_refused(place, damage):
    assert_read_or_refused(WORKBOOK[:place] + damage + WORKBOOK[place + len(damage) :])


@seeded
@given(
    hundredths=st.lists(st.integers(-(10**9), 10**9).filter(is_no_missing_code), min_size=2, max_size=12),
    minutes=st.sampled_from([5, 15, 60]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    separator=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    marks=st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]),
    spelling=st.sampled_from(["%Y-%m-%dT%H:%M", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p", "%b %d, %Y %H:%M"]),
    title=st.sampled_from([[], [["Export of 3 May 2024"]], [["Meter", "4711"], []]]),
    units=st.sampled_from([[], [["", "kW"]]]),
    footer=st.sampled_from([[], [["Total", "1"]], [[], ["Source: a utility"]]]),
    quote_all=st.booleans(),
    shuffler=st.randoms(use_true_random=False),
)
def test_any_spelling_of_a_table_gives_the_same_values(
    hundredths, minutes, encoding, separator, line_end, marks, spelling, title, units, footer, quote_all, shuffler
):
    times = steps("2024-05-20T06:00", len(hundredths), minutes)
    expected = [number / 100 for number in hundredths]
    in_locale = str.maketrans(dict(zip(",.", marks, strict=True)))
    body = [[f"{t:{spelling}}", f"{v:,.2f}".translate(in_locale)] for t, v in zip(times, expected, strict=True)]
    shuffler.shuffle(body)
    text = line_end.join(
        separator.join(f'"{cell}"' if quote_all or separator in cell else cell for cell in row)
        for row in [*title, ["Time", "Wärme"], *units, *body, *footer]
    )
    data = read(text.encode(encoding))
    assert (starts(data), values(data, "wärme")) == (times, expected)
