"""Which equipment is built, and what it costs."""

import pytest
from inputs.yaml_studies import edited
from solving import column, example_files, optimum

PLANT = """
buses: [{name: gas, carrier: fuel}, {name: warmth, carrier: heat}]
demands: [{name: rooms, served_by: warmth, power_kw: [100, 100]}]
economics: {annuity_per_year: 0.1}
equipment:
  - {name: fuel, fuel_supply: {bus: gas, price_per_kwh: 0.01}}
"""
FUEL_COST = 8760.0


def boiler(name, investment, size="{max: 1000}", optional=True, efficiency=1):
    kind = f"{{fuel_from: gas, heat_to: warmth, efficiency: {efficiency}, size_kw: {size}}}"
    return f"  - {{name: {name}, optional: {optional}, investment: {investment}, boiler: {kind}}}\n"


@pytest.mark.parametrize(("fixed", "built", "investment"), [(900, "lumpy", 1900), (1100, "smooth", 2000)])
def test_fixed_cost_decides_and_is_paid_only_when_built(fixed, built, investment):
    result = optimum(PLANT + boiler("lumpy", f"{{fixed: {fixed}, per_size: 10}}") + boiler("smooth", "{per_size: 20}"))
    assert dict(result.sizes) == pytest.approx({"lumpy": 0, "smooth": 0} | {built: 100})
    assert result.objectives["cost"] == pytest.approx(FUEL_COST + 0.1 * investment)
    assert not column(result, f"{'smooth' if built == 'lumpy' else 'lumpy'}.heat_kw").any()


def test_economies_of_scale_are_not_mistaken_for_their_slope_at_zero():
    """150 · √100 = 1500 beats 20 · 100, though the first kW of the other boiler is far cheaper."""
    result = optimum(
        PLANT + boiler("scaled", "{per_size: 150, size_exponent: 0.5}") + boiler("smooth", "{per_size: 20}")
    )
    assert result.objectives["cost"] == pytest.approx(FUEL_COST + 150)


def test_a_rising_price_shares_the_load():
    """The slope of 0.2 · size² reaches the other boiler's 20 at 50 kW."""
    result = optimum(PLANT + boiler("steep", "{per_size: 0.2, size_exponent: 2}") + boiler("smooth", "{per_size: 20}"))
    assert dict(result.sizes) == pytest.approx({"steep": 50, "smooth": 50}, rel=1e-2)
    assert result.objectives["cost"] == pytest.approx(FUEL_COST + 150)


def test_group_allows_one_member():
    """The two small boilers together would cost 100."""
    small = [boiler(name, "{per_size: 1}", "{max: 50}") for name in ("left", "right")]
    study = PLANT + "".join(small) + boiler("large", "{per_size: 20}") + "groups: [{at_most_one: [left, right]}]"
    result = optimum(study)
    assert sorted(result.sizes.values()) == pytest.approx([0, 50, 50])
    assert result.objectives["cost"] == pytest.approx(FUEL_COST + 105)


@pytest.mark.parametrize(("size", "expected"), [("{min: 150}", 150), ("400", 0)])
def test_least_and_fixed_sizes_are_paid_in_full(size, expected):
    result = optimum(PLANT + boiler("big", "{per_size: 10}", size) + boiler("smooth", "{per_size: 20}"))
    assert result.sizes["big"] == pytest.approx(expected)


def test_annuity_comes_from_rate_and_life_and_revenue_is_subtracted():
    """20 years at 5% give 0.080243."""
    study = edited(PLANT, "annuity_per_year: 0.1", "interest_rate: 0.05, lifetime_years: 20")
    study = edited(study, "[100, 100]", "[100, 100], revenue_per_kwh: [0.02, 0.04]")
    result = optimum(study + boiler("boiler", "{per_size: 100}"))
    terms = {"boiler.investment": 802.43, "fuel.fuel": FUEL_COST, "rooms.revenue": -3 * 8760}
    assert dict(result.breakdowns["cost"].terms) == pytest.approx(terms, rel=1e-5)
    assert result.objectives["cost"] == pytest.approx(sum(terms.values()), rel=1e-5)


def test_size_on_a_default_limit_gets_a_warning():
    """Every kW of this engine earns money, so only the default limit, 20 times the peak, stops it."""
    study = """
buses: [{name: gas, carrier: fuel}, {name: power, carrier: electricity}, {name: warmth, carrier: heat}]
demands: [{name: lights, served_by: power, power_kw: [10]}]
equipment:
  - {name: fuel, fuel_supply: {bus: gas, price_per_kwh: 0.01}}
  - {name: grid, grid: {bus: power, import_price_per_kwh: 0.2, export_price_per_kwh: 0.1}}
  - name: engine
    chp: {fuel_from: gas, power_to: power, heat_to: warmth, electric_efficiency: 0.4, thermal_efficiency: 0}
"""
    (warning,) = optimum(study).warnings
    assert '"engine" rests on 200 kW' in warning
    assert not optimum(edited(study, "chp: {", "chp: {size_kw: {max: 200}, ")).warnings


def test_a_boiler_can_be_added_to_housing_in_yaml():
    """A kWh of its heat emits 0.56 kg. An engine's emits more, even after the imports that it saves."""
    study, files = example_files("housing")
    extra = "  - {name: boiler, optional: true, boiler: {fuel_from: gas, heat_to: tank, efficiency: 0.9}}\n"
    before = optimum(study, files, gap=0.01, minimize="co2")
    after = optimum(edited(study, "\ngroups:", extra + "groups:"), files, gap=0.01, minimize="co2")
    assert column(after, "boiler.heat_kw").sum() > 0
    assert after.objective < before.bound


def test_a_second_tank_can_be_added_to_housing_in_yaml():
    """The first tank is cut to 1 m³, so that a second one pays."""
    study, files = example_files("housing")
    study = edited(study, "{min: 1, max: 200}", "1")
    before = optimum(study, files, gap=0.01, minimize="co2")
    second = "  - {name: spare, open_tank: {volume_m3: {max: 99}, min_temperature_c: 60, max_temperature_c: 90}}\n"
    study = edited(study, "\ngroups:", second + "groups:")
    for port in ("heat_to", "heat_from", "served_by"):
        study = study.replace(f"{port}: tank", f"{port}: [tank, spare]")
    after = optimum(study, files, gap=0.02, minimize="co2")
    assert column(after, "chiller.heat_from_spare_kw").sum() > 0
    assert after.objective < before.bound


def test_co2_without_factors_is_not_passed_off_as_zero():
    study, said = (
        PLANT + boiler("boiler", "{per_size: 1}"),
        'CO2 is counted as 0 for "fuel": no co2_kg_per_kwh is given.',
    )
    assert optimum(study, minimize="co2").warnings == [said]
    assert said in optimum(study).notes


def test_an_unconnected_tank_gets_a_warning():
    tank = "  - {name: tank, closed_tank: {volume_m3: 1, min_temperature_c: 50, max_temperature_c: 70}}\n"
    warnings = optimum(PLANT + boiler("boiler", "{per_size: 1}") + tank).warnings
    assert [warning.partition(":")[0] for warning in warnings] == [
        'Nothing heats the tank "tank"',
        'Nothing uses the tank "tank"',
    ]
