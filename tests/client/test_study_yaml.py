"""How study.yaml is read, and how its faults are shown."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from running import BOILER_SERIES, BOILER_STUDY, write_study

from hotwell import InputError, StudyBundle, load_study
from hotwell_proto.v1.study_pb2 import CARRIER_FUEL, NORM_LINF, Series, Size

# Each line holds the one before it ten times.
ALIAS_BOMB = b"a0: &a0 x\n" + b"".join(b"a%d: &a%d [%s]\n" % (n + 1, n + 1, b"*a%d," % n * 10) for n in range(30))


@pytest.fixture(autouse=True)
def in_study_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_study(tmp_path)


def load(text):
    Path("study.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return load_study("study.yaml")


def edited(old, new):
    assert old in BOILER_STUDY
    return BOILER_STUDY.replace(old, new)


def test_short_forms():
    study = load("""
        objectives: co2
        compromise: {norm: linf, weights: {co2: 2}}
        site: {air_c: -1.5e1, mains_c: [1, .5, 1_000]}
        groups:
        buses: {name: no, carrier: fuel}
        equipment:
          - {name: on, optional: yes, boiler: {size_kw: 1e3, heat_to: 007, supply_temperature_c: null}}
    """).study
    assert study.objectives == ["co2"]
    assert (study.compromise.norm, dict(study.compromise.weights)) == (NORM_LINF, {"co2": 2})
    assert (study.site.air_c, study.site.mains_c) == (Series(constant=-15), Series(values=[1, 0.5, 1000]))
    assert (study.buses[0].name, study.buses[0].carrier) == ("no", CARRIER_FUEL)
    equipment = study.equipment[0]
    assert (equipment.name, equipment.optional) == ("on", True)
    assert (equipment.boiler.size_kw, equipment.boiler.heat_to) == (Size(fixed=1000), ["007"])
    assert not equipment.boiler.HasField("supply_temperature_c")


def test_own_keys_win_over_merged_ones_and_earlier_merges_over_later():
    study = load("""
        equipment:
          - boiler: &old {efficiency: 0.7, fuel_from: oil, upkeep_per_kwh: 1}
          - boiler: &new {efficiency: 0.9, fuel_from: gas}
          - boiler: {efficiency: 0.95, <<: [*new, *old]}
    """).study
    merged = study.equipment[2].boiler
    assert (merged.efficiency, merged.fuel_from, merged.upkeep_per_kwh) == (0.95, "gas", 1)


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_file_from_another_system_reads_the_same(encoding, line_end):
    assert load(BOILER_STUDY.replace("\n", line_end).encode(encoding)) == load(BOILER_STUDY)


def test_the_weather_is_attached_and_settings_for_a_file_attach_it_once():
    Path("site.epw").write_bytes(b"LOCATION")
    bundle = load(BOILER_STUDY + "weather: site.epw\nfiles: [{file: series.csv, separator: tab}]")
    assert bundle.files == {"series.csv": BOILER_SERIES.encode(), "site.epw": b"LOCATION"}


def test_files_are_found_beside_the_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path.parent)
    assert load_study(tmp_path / "study.yaml").files == {"series.csv": BOILER_SERIES.encode()}


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        (
            "efficiency",
            "eficiency",
            '19: equipment "boiler": boiler: unknown key "eficiency"; did you mean "efficiency"?',
        ),
        ("carrier: fuel", "carrier: feul", '4: bus "gas": carrier: unknown value "feul"; did you mean "fuel"?'),
        (
            "heat_to: heat",
            "fuel_from: oil",
            '18: equipment "boiler": boiler: "fuel_from" is given twice, first on line 17',
        ),
        ("0.8", "80%", '19: equipment "boiler": boiler.efficiency: expected a number; found "80%"'),
        ("0.8", "", '19: equipment "boiler": boiler.efficiency: expected a number; found nothing'),
        ("0.8", "[0.8]", '19: equipment "boiler": boiler.efficiency: expected one value; found a list'),
        ("{max: 50}", "", '16: equipment "boiler": boiler.size_kw: expected a number, or keys out of min, max, fixed'),
        (
            "investment: {per_size: 100}",
            "grid: {}",
            '15: equipment "boiler": boiler: cannot be given together with "grid"',
        ),
        ("series.csv", "serie.csv", '9: demand "heating": power_kw.file: serie.csv: cannot be read: no such file'),
        ("name: boiler house", "horizon: {steps: -1}", "1: horizon.steps: expected a whole number from 0"),
        ("name: boiler house", "name: !include x", "1: the tag !include is not supported"),
        ("name: boiler house", "name: *title", "1: *title has no &title above it"),
        ("name: boiler house", "site: &a {<<: *a}", "1: *a is inside its own &a"),
        ("      heat_to", "\theat_to", "18: a tab is used to indent"),
        ("name: boiler house", "name:\xa0boiler house", "1: a no-break space"),
        ("name: boiler house", "```yaml", "1: ``` belongs to Markdown"),
        ("name: boiler house", "weather: site.epw", "1: weather: site.epw: cannot be read"),
        ("{max: 50}", "{max: 50", "17: not valid YAML"),
        ("0.8", "0.8\0", "19: the character '\\x00' is not allowed"),
    ],
)
def test_a_fault_has_its_line_and_its_cause(old, new, error):
    with pytest.raises(InputError) as caught:
        load(edited(old, new))
    assert str(caught.value).startswith(f"study.yaml:{error}")


@pytest.mark.parametrize(
    ("content", "error"),
    [
        pytest.param(b"", "1: the file is empty", id="empty"),
        pytest.param(b"- a list", "1: expected keys out of format_version, name", id="list"),
        pytest.param(b"name: x\ndescription: 70 \xb0C", "2: not UTF-8", id="latin-1"),
        pytest.param(b"- " * 200_000, "1: nested more than", id="deep"),
        pytest.param(b"objectives: [&a " + b"x" * 10**6 + b", *a" * 1000 + b"]", "1: too large", id="aliases"),
        pytest.param(ALIAS_BOMB, "7: too large: over 1,000,000 values", id="doubling"),
        pytest.param(b"#" * (2**24 + 1), " is larger than the limit of 16 MiB", id="large"),
    ],
)
def test_what_is_no_study_is_refused(content, error):
    with pytest.raises(InputError) as caught:
        load(content)
    assert str(caught.value).startswith(f"study.yaml:{error}")


PIECES = [*"{}[]:,-&*!<|>#'\"?%\\\n\r\t .e1a\0é\x85\xa0\ufeff", "&a ", "*a", "<<: ", "---\n", '"\\ud800"', "1e999"]


@settings(derandomize=True, deadline=None, max_examples=300, suppress_health_check=list(HealthCheck))
@given(
    st.integers(0, 2 * len(BOILER_STUDY)),
    st.integers(0, 30),
    st.lists(st.sampled_from(PIECES), max_size=8).map("".join),
    st.sampled_from(["utf-8", "utf-8", "utf-16"]),
)
def test_any_damage_gives_a_study_or_a_placed_fault(start, length, inserted, encoding):
    content, faults = BOILER_STUDY.encode(encoding), ()
    start %= len(content)
    try:
        load(content[:start] + inserted.encode(encoding) + content[start + length :])
    except InputError as error:
        faults = error.faults
    assert all(fault.place.startswith("study.yaml:") for fault in faults)


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ("0.8", "80", 'study.yaml:19: equipment "boiler": boiler.efficiency'),
        ("      fuel_from: gas\n", "", 'study.yaml:15: equipment "boiler": boiler.fuel_from'),
        (
            "heat_to: heat",
            "heat_to:\n        - heat\n        - haet",
            'study.yaml:20: equipment "boiler": boiler.heat_to[1]',
        ),
        ("name: boiler house", "name: x\nformat_version: 99", "study.yaml:2"),
    ],
)
def test_a_fault_that_the_service_finds_is_mapped_back_to_its_line(client, old, new, place):
    with pytest.raises(InputError) as caught:
        client.validate(load(edited(old, new)))
    assert str(caught.value).startswith(f"{place}: ")
    assert str(caught.value.faults[0]).count('equipment "boiler"') <= 1


def test_a_fault_in_a_data_file_has_that_file_and_line(client, tmp_path):
    with pytest.raises(InputError) as caught:
        client.validate(load_study(write_study(tmp_path, series="heat_kw\n10\nlots\n")))
    assert caught.value.faults[0].place == f"{tmp_path / 'series.csv'}:3"


def test_a_study_built_in_code_has_named_faults_too(client, boiler):
    boiler.study.equipment[1].boiler.efficiency = 80
    with pytest.raises(InputError) as caught:
        client.validate(StudyBundle(boiler.study, boiler.files))
    (fault,) = caught.value.faults
    assert (fault.field, fault.place) == (
        "study.equipment[1].boiler.efficiency",
        'equipment "boiler": boiler.efficiency',
    )
