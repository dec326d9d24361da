"""Encodings, separators, headers, footers and numbers."""

import pytest
from tables.reading import notes, read, refusal, values


@pytest.mark.parametrize(
    "content",
    [
        "kw\n1.5\n2e1",
        "kw\n1,5\n20\n",
        "\ufeffkw\r\n1.5\r\n20\r\n\r\n\r\n",
        "kw\r1.5\r20\r\x1a",
        'note , KW \n"a, b" , 1.5 \nc,20,\n,\n',
        "kw,note\n1.5,café\n20\n".encode("latin-1"),
        "x\tkw\n1\t1,5\n2\t20\n".encode("utf-16"),
        "x\tkw\n1\t1,5\n2\t20\n".encode("utf-16-be"),
        "x;kw\n1;1,5\n2;20\n",
        'x,kw\n1,"1,5"\n2,"20,0"\n',
        "x|kw\n1|1.5\n2|20\n",
        "sep=!\nx!kw\n1!1.5\n2!20\n",
        "  x    kw\n  1   1.5\n  2    20\n",
        "# made by a logger\n# x kw\n1 1.5\n2 20\n",
        "outdoor air  kw\n1 1.5\n2 20\n",
        "x [m] kw [kW]\n1 1.5\n2 20\n",
        "Site 7, export of 3 May\n\nx,kw\n1,1.5\n2,20\n",
        "Meter,4711\nSite,North\nx,y,kw\n1,1,1.5\n2,2,20\n",
        "x,kw\n[-],[kW]\n1,1.5\n2,20\n",
        "x,kw\n---,---\n1,1.5\n2,20\n",
        "x,kw\n1,1.5\n2,20\nTotal,21.5\n",
        "x,kw\n1,1.5\n2,20\n\nSource: the utility\n(c) 2024, all rights\n",
        "x,kw\n1,1.5\n# checked\nx,kw\n2,20\n",
        "x,kw\n1,1.5\n\n2,20\n",
        "x,kw\n1,1.5 kW\n2,20 kW\n",
        "x,kw\n1,$1.50\n2,$20.00\n",
        "x,kw\n1,１.５\n2,+0.2D+02\n",
        "x,kw\nTotal load,1.5\nTotal load,20\n",
        "Meter 5\nkW\n1.5\n20\nend of report\n",
        "Load of the site\nkw\n1.5\n20\n",
    ],
)
def test_ordinary_files_read_alike(content):
    assert values(read(content), "kw") == [1.5, 20]


def test_a_clean_file_needs_no_assumption():
    data = read("air_c,price\n1.234,0.07\n2.345,0.07\n")
    assert (data.rows, data.clock, data.step_minutes, data.notes) == (2, None, None, ())
    assert values(data, "air_c") == [1.234, 2.345]
    assert read("air_c,price\n1,2\n").rows == 1


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Wärme °C", "cp1252"), ("Потребление электроэнергии", "cp1251"), ("電力使用量の合計", "cp932")],
)
def test_a_legacy_encoding_is_detected_and_noted(name, encoding):
    data = read(f"x;{name}\n1;2\n".encode(encoding))
    assert values(data, name) == [2]
    assert encoding in notes(data)


def test_a_stated_encoding_is_obeyed():
    assert list(read("Ciepło\n1\n".encode("cp1250"), encoding="cp1250").columns) == ["Ciepło"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234,5", "12"], [1234.5, 12]),
        (["1,234.5", "1,000"], [1234.5, 1000]),
        (["1 234,5", "1\u00a0000"], [1234.5, 1000]),
        (["1'234.5", "1’000"], [1234.5, 1000]),
        (["1.234.567", "1.000"], [1234567, 1000]),
        (["12,34,567.5", "0"], [1234567.5, 0]),
        (["1.234", "0.500"], [1.234, 0.5]),
        (["−1,5", "(2,5)", "3,5-"], [-1.5, -2.5, -3.5]),
    ],
)
def test_marks_are_decided_from_the_whole_column(cells, expected):
    assert values(read("x;kw\n" + "".join(f"1;{cell}\n" for cell in cells)), "kw") == expected


def test_a_mark_in_doubt_is_taken_from_other_columns_or_the_settings():
    data = read("x;kw\n0,5;1.234\n1,5;987\n")
    assert values(data, "kw") == [1234, 987]
    assert "thousands mark" in notes(data)
    doubtful = "x;kw\n1;987\n2;1.234\n"
    assert refusal(doubtful).startswith('a.csv:3: column "kw": "1.234" is ambiguous')
    assert "`decimal_mark: comma`" in refusal(doubtful)
    assert values(read(doubtful, decimal_mark="point"), "kw") == [987, 1.234]
    assert values(read(doubtful, decimal_mark=","), "kw") == [987, 1234]


def test_without_a_header_columns_go_by_position():
    assert values(read("1.5;7\n2.5;8\n"), "2") == [7, 8]
    assert "`separator: none`" in refusal("1,5\n2,5\n")
    assert values(read("1,5\n2,5\n", separator="none"), "1") == [1.5, 2.5]
    assert values(read("1,5\n2,5\n", separator="comma"), "2") == [5, 5]


def test_a_mark_that_may_be_a_separator_is_decided_by_the_header_or_refused():
    assert values(read("Load, kW\n1,5\n2,5\n"), "Load, kW") == [1.5, 2.5]
    assert values(read("hour, kW\n1,5\n2,6\n"), "kW") == [5, 6]
    assert "`separator: space`" in refusal("a b\n100 200\n300 400\n")
    assert values(read("a b\n100 200\n300 400\n", separator="space"), "b") == [200, 400]


def test_a_header_of_numbers_can_be_stated():
    assert values(read("2023,2024\n1,2\n3,4\n", header_row=1), "2024") == [2, 4]


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Load [MWh]", "MWh"),
        ("Load (kW)", "kW"),
        ("Load in W", "W"),
        ("Load (north)", ""),
        ("Load (net) [EUR/MWh](Hourly)", "EUR/MWh"),
        ("Load\n-;°F", "°F"),
    ],
)
def test_units_are_kept_as_written(header, unit):
    assert list(read(f"x;{header}\n1;2\n").columns.values())[1].unit == unit


def test_a_column_is_found_in_any_case_with_or_without_its_unit():
    data = read(" Heat  Load [kW] ,Gas [kW],Gas [m3]\n1,2,3\n")
    assert values(data, "heat_load") == values(data, "HEAT LOAD (kW)") == [1]
    assert 'Did you mean "Heat  Load [kW]"?' in refusal(" Heat  Load [kW]\n1\n", "heat lod [kW]")
    assert "more than one column" in refusal("Gas [kW],Gas [m3]\n1,2\n", "gas")
    assert 'Write "kw (1)" or "kw (2)"' in refusal("kw,kw\n1,2\n", "kw")


def test_repeated_names_take_their_group():
    data = read("North,,South,\nheat,power,heat,power\n1,2,3,4\n")
    assert values(data, "South heat") == [3]


def test_blanks_and_known_codes_are_gaps():
    data = read("x,kw\n1,n/a\n2,\n3,-\n4\n5,#N/A\n6,-9999\n7,NaN\n8,4\n")
    assert values(data, "kw") == [None] * 7 + [4]
    assert "-9999 is read as a gap" in notes(data)
    assert values(read("kw\n1\noff\n99\n", missing_values=("OFF", "99.0")), "kw") == [1, None, None]
    assert values(read("kw\n-800\n-999\n"), "kw") == [-800, -999]


def test_an_empty_row_without_times_is_a_gap_if_it_completes_the_days():
    assert values(read("kw\n1\n\n3\n"), "kw") == [1, None, 3]
    assert values(read("x,kw\n" + "1,1\n" * 20 + ",\n" + "1,1\n" * 3), "kw") == [1] * 20 + [None] + [1] * 3
    assert values(read("kw\n" + "1\n" * 20 + "\n" + "1\n" * 4), "kw") == [1] * 24


def test_a_total_without_a_label_is_not_a_step():
    assert values(read("kw\n" + "2\n" * 24 + "48\n"), "kw") == [2] * 24


@pytest.mark.parametrize("word", ["abc", "inf", "-Infinity", "1e999", "1_0", "#DIV/0!", "12abc", "TRUE", "3 MW"])
@pytest.mark.parametrize("row", [0, 2, 4])
@pytest.mark.parametrize("first", ["{}", "2025-01-01T0{}:00"])
def test_any_other_word_is_a_fault_of_its_column_alone(word, row, first):
    content = "x,y,kw\n" + "".join(f"{first.format(k)},7,{word if k == row else 1}\n" for k in range(5))
    assert refusal(content, "kw").startswith(f'a.csv:{row + 2}: column "kw": "{word}" is not a finite number')
    assert values(read(content), "y") == [7] * 5


@pytest.mark.parametrize("row", [0, 1, 2, 3])
@pytest.mark.parametrize("word", ["error", "inf"])
def test_a_word_in_a_single_column_is_not_a_header_or_a_footer(row, word):
    content = "kw\n" + "".join(f"{word if k == row else k}\n" for k in range(4))
    assert refusal(content, "kw").startswith(f'a.csv:{row + 2}: column "kw": "{word}"')


@pytest.mark.parametrize(
    ("content", "start"),
    [
        ("", "a.csv:1: the file is empty"),
        ("kw\n", "a.csv:1: the file has a header and no rows"),
        ("x,kw\n1,1\n2,2,5\n", "a.csv:3: the row has 3 cells and the header 2"),
        ("time,kw\n2025-01-01T00:00,1,5\n2025-01-01T01:00,2,5\n", "a.csv:2: the row has 3 cells and the header 2"),
        ('x,kw\n1,1\n2,"2\n3,3\n', "a.csv:3: this is not valid CSV"),
        ("x y kw\n1 2 3\n1 3\n1 2 3\n", "a.csv:3: the row has 2 cells of 3"),
        ('x,kw\n"two\nlines",1\ny,z\nw,2\n', 'a.csv:4: column "kw": "z"'),
        (bytes(range(256)), "a.csv: this is neither text nor"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "a.csv: this is an old (xls)"),
        ("<?xml version='1.0'?>\n<a>1</a>", "a.csv: this is XML"),
    ],
)
def test_a_fault_names_its_place_and_cause(content, start):
    assert refusal(content, "kw").startswith(start)


@pytest.mark.parametrize(
    "setting",
    [
        {"encoding": "klingon"},
        {"separator": "::"},
        {"decimal_mark": ";"},
        {"date_order": "dym"},
        {"time_column": "when"},
        {"stamps": "middle"},
        {"time_zone": "../etc"},
        {"step_minutes": -1},
        {"step_minutes": 15},
    ],
)
def test_a_bad_setting_is_named(setting):
    assert f"`{next(iter(setting))}`" in refusal("time,kw\n2025-01-01T00:00,1\n2025-01-01T01:00,2\n", **setting)


def test_a_title_gives_its_unit_to_the_only_column_of_numbers():
    assert read("All values in MW\n\ntime,load\n2024-01-01 00:00,1\n2024-01-01 01:00,2\n").columns["load"].unit == "MW"
    assert "not applied" in " ".join(read("All values in MW\n\nload,air\n1,5\n2,6\n").notes)


def test_a_first_row_of_failed_readings_is_a_fault_not_a_header():
    assert ":2: " in read("air,load\nERR,ERR\n1,5\n2,6\n3,7\n").columns["load"].fault


def test_a_lone_short_row_is_named():
    data = read("a,b,c\n" + "1,2,3\n" * 10 + "2,3\n" + "1,2,3\n" * 10)
    assert any("fewer cells" in note and "line 12" in note for note in data.notes)


def test_a_row_of_units_may_spell_them_out():
    data = read("time,load\n,kilowatt-hours\n2024-01-01 00:00,1\n2024-01-01 01:00,2\n")
    assert data.columns["load"].unit == "kilowatt-hours"
