"""The benchmark plants against the best known values, each a verified design that was found by other means."""

import pytest
from solving import benchmark_files, example_files, optimum

BEST_KNOWN = [
    ("housing", "housing-miami-1d", "cost", 276_658.8),
    ("housing", "housing-miami-1d", "co2", 3_130_233.4),
    ("housing", "housing-miami-1d", "water", 69_529.8),
    ("housing", "housing-miami-12d", "cost", 235_517.8),
    ("housing", "housing-miami-12d", "co2", 2_033_943.1),
    ("housing", "housing-miami-12d", "water", 47_385.0),
    ("housing", "housing-miami-365d", "cost", 238_646.7),
    ("heat-pump", "heat-pump-chicago-1d", "cost", 20_135.4),
    # A 1 m³ tank, at 203,430.9, is a local optimum.
    ("heat-pump", "heat-pump-chicago-12d", "cost", 194_740.5),
]


@pytest.mark.parametrize(("plant", "series", "objective", "best"), BEST_KNOWN)
def test_design_is_as_good_as_the_best_known_and_the_bound_is_under_it(plant, series, objective, best):
    result = optimum(example_files(plant)[0], benchmark_files(series), gap=0.01, minimize=objective)
    assert result.bound <= best
    assert result.objective <= 1.001 * best


def test_district_has_the_optimum_of_oemof_solph():
    result = optimum(example_files("district")[0], benchmark_files("district-tutorial-365d"), gap=1e-4)
    assert result.objective == pytest.approx(1_265_247.4, abs=0.5)
    assert result.bound <= 1_265_247.5
    assert dict(result.sizes) == pytest.approx({"boiler": 5148, "heat_pump": 10_049, "store": 175_152}, abs=1)
