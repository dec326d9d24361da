"""The examples load, and their series are those of a plausible site."""

import numpy as np
import pytest
from inputs.yaml_studies import case_from

from hotwell_models._errors import InputError
from hotwell_models._examples import example, examples

HEADERS = {
    "housing": "air_c,mains_c,irradiance_w_per_m2,electricity_kw,hot_water_kg_per_h,cooling_kw,import_price_per_kwh",
    "heat-pump": "air_c,heat_kw,import_price_per_kwh",
    "district": "heat_kw,gas_price_per_kwh,import_price_per_kwh",
}


def lines(name, days=365):
    return example(name, days)["series.csv"].decode().splitlines()


def year(name):
    return np.genfromtxt(lines(name), delimiter=",", names=True)


def test_the_examples_are_listed():
    assert list(examples()) == list(HEADERS)


@pytest.mark.parametrize("name", HEADERS)
def test_an_example_is_a_year_that_loads_without_warnings(name):
    files = example(name)
    case = case_from(files["study.yaml"], files)
    assert (case.study.name, case.steps, case.step_hours, case.warnings) == (name, 8760, 1, ())
    assert lines(name)[0] == HEADERS[name]
    assert files == example(name)


def test_fewer_days_are_the_middles_of_equal_parts_of_the_year():
    whole = lines("heat-pump")[1:]
    assert lines("heat-pump", 2)[1:] == whole[91 * 24 : 92 * 24] + whole[273 * 24 : 274 * 24]


def test_another_site_brings_its_own_step_and_peak():
    series = f"time,{HEADERS['housing']}\n" + "".join(f"2025-07-01T12:{m},30,20,0,1,1,90000,0.1\n" for m in (15, 30))
    case = case_from(example("housing", 1)["study.yaml"], {"series.csv": series})
    assert case.step_hours == 0.25
    assert case.size_limits["chiller"].most > 90000


def test_loads_follow_the_weather():
    housing, heat_pump = year("housing"), year("heat-pump")
    assert 23 < housing["air_c"].mean() < 26
    assert 1600 < housing["irradiance_w_per_m2"].sum() / 1000 < 2000
    assert np.corrcoef(housing["air_c"], housing["cooling_kw"])[0, 1] > 0.8
    assert np.corrcoef(heat_pump["air_c"], heat_pump["heat_kw"])[0, 1] < -0.8


def test_some_district_prices_are_negative():
    assert 0 < np.mean(year("district")["import_price_per_kwh"] < 0) < 0.05


@pytest.mark.parametrize(
    ("name", "days", "words"),
    [("heatpump", 1, 'Did you mean "heat-pump"'), ("housing", 0, "from 1 to 365"), ("housing", 366, "from 1 to 365")],
)
def test_a_bad_request_is_refused(name, days, words):
    with pytest.raises(InputError, match=words):
        example(name, days)
