"""Each machine in a plant small enough to solve by hand. Running totals are scaled to 8760 hours."""

import pytest
from solving import column, optimum

SUPPLIES = """
economics: {annuity_per_year: 0.1}
buses:
  - {name: power, carrier: electricity}
  - {name: gas, carrier: fuel}
  - {name: warmth, carrier: heat, temperature_c: 50}
  - {name: cold, carrier: cooling}
equipment:
  - {name: fuel, fuel_supply: {bus: gas, price_per_kwh: 0.05, co2_kg_per_kwh: 0.2}}
"""
GRID = "  - {name: grid, grid: {bus: power, import_price_per_kwh: 0.3, co2_kg_per_kwh: 0.5}}\n"
BOILER = "  - {name: boiler, boiler: {fuel_from: gas, heat_to: warmth, efficiency: 0.8}}\n"
HEAT = "demands: [{name: rooms, served_by: warmth, power_kw: [10, 30]}]\n"


def engine(curve, size="100", least=0.3):
    return f"""
  - name: engine
    chp: {{size_kw: {size}, fuel_from: gas, power_to: power, heat_to: warmth, min_load: {least},
          electric_efficiency: 0.4, thermal_efficiency: 0, part_load: {curve}}}
"""


def test_boiler_burns_heat_over_efficiency():
    """20 kW on average at 0.8 is 25 kW of gas: 1.25 an hour and 5 kg of CO2. The size is the peak."""
    result = optimum(SUPPLIES + BOILER + HEAT)
    assert dict(result.objectives) == pytest.approx({"cost": 1.25 * 8760, "co2": 5 * 8760, "water": 0})
    assert result.sizes["boiler"] == pytest.approx(30)


@pytest.mark.parametrize(
    ("curve", "factors"),
    [
        ("{polynomial: [0.1904, 2.4, -1.59]}", [0.9929, 1.0004]),
        ("{table: [{load: 0.3, factor: 0.6}, {load: 0.7, factor: 1.0}, {load: 1, factor: 0.9}]}", [0.8, 0.9]),
        ("{polynomial: [0.9]}", [0.9, 0.9]),
    ],
)
def test_engine_follows_its_part_load_curve(curve, factors):
    """An islanded 100 kW engine gives 50 kW, then 100 kW."""
    result = optimum(SUPPLIES + engine(curve) + "demands: [{name: lights, served_by: power, power_kw: [50, 100]}]")
    assert column(result, "engine.fuel_kw") == pytest.approx([50 / 0.4 / factors[0], 100 / 0.4 / factors[1]])


def test_engine_is_sized_to_run_at_its_best_load():
    """The factor peaks at a load of 2.4 / (2 · 1.59), so a free engine for 60 kW has 79.5 kW."""
    study = SUPPLIES + engine("{polynomial: [0.1904, 2.4, -1.59]}", "{max: 500}")
    result = optimum(study + "demands: [{name: lights, served_by: power, power_kw: [60]}]")
    assert result.sizes["engine"] == pytest.approx(79.5, rel=1e-3)


def test_engine_finds_the_better_of_two_peaks_in_its_table():
    """A local search from a low load would stop at the factor 0.9."""
    points = ", ".join(
        f"{{load: {x}, factor: {y}}}" for x, y in [(0.3, 0.7), (0.4, 0.9), (0.6, 0.6), (0.8, 1), (1, 0.8)]
    )
    study = SUPPLIES + engine(f"{{table: [{points}]}}", "{max: 500}")
    result = optimum(study + "demands: [{name: lights, served_by: power, power_kw: [60]}]", gap=1e-4)
    assert result.sizes["engine"] == pytest.approx(75, rel=1e-3)


def test_least_load_limits_the_size_of_an_engine_that_cannot_export():
    """Its power costs 0.125 against 0.3, but it must turn down to 15 kW: 50 kW at a least load of 0.3."""
    demand = "demands: [{name: lights, served_by: power, power_kw: [15, 100]}]"
    result = optimum(SUPPLIES + GRID + engine("{}", "{max: 500}") + demand)
    assert result.sizes["engine"] == pytest.approx(50)
    assert column(result, "grid.import_kw") == pytest.approx([0, 50], abs=1e-4)


@pytest.mark.parametrize(
    ("performance", "cops"),
    [
        ("cop: [2, 4]", [2, 4]),
        # Half of 323.15 K over a lift of 50 K; then the source is above the sink and the least lift of 5 K holds.
        ("carnot: {quality: 0.5, source_c: [0, 60]}", [3.2315, 32.315]),
    ],
)
def test_heat_pump_takes_heat_over_its_cop(performance, cops):
    pump = f"  - {{name: pump, heat_pump: {{power_from: power, heat_to: warmth, {performance}}}}}\n"
    result = optimum(SUPPLIES + GRID + pump + HEAT)
    assert column(result, "grid.import_kw") == pytest.approx([10 / cops[0], 30 / cops[1]])


def test_collector_gives_what_it_absorbs_less_its_loss():
    """0.75 · 800 − 4 · (70 − 20) = 400 W/m² on 20 m²; at 100 W/m² it would lose more than it absorbs."""
    solar = """
  - name: solar
    solar_collector: {area_m2: 20, heat_to: warmth, optical_efficiency: 0.75, loss_w_per_m2_k: 4,
                      supply_temperature_c: 70}
site: {air_c: 20, irradiance_w_per_m2: [800, 100]}
"""
    result = optimum(SUPPLIES + BOILER + solar + HEAT)
    assert column(result, "solar.heat_kw") == pytest.approx([8, 0])


def test_chiller_turns_heat_into_cooling():
    chiller = "  - {name: chiller, absorption_chiller: {heat_from: warmth, cooling_to: cold, cop: 0.7}}\n"
    result = optimum(SUPPLIES + BOILER + chiller + "demands: [{name: offices, served_by: cold, power_kw: [7, 70]}]")
    assert column(result, "boiler.heat_kw") == pytest.approx([10, 100])
    assert result.sizes["chiller"] == pytest.approx(70)


def test_power_never_circles_through_the_meter_when_export_pays_more():
    """Engine power costs 0.125. At full load 60 kW earn 0.2 each: 12.5 − 12 = 0.5 an hour.

    At the least load it would be 3.75 + 1. Importing all 40 kW while exporting 100 would earn 3.5.
    """
    grid = "  - {name: grid, grid: {bus: power, import_price_per_kwh: 0.1, export_price_per_kwh: 0.2}}\n"
    result = optimum(SUPPLIES + grid + engine("{}") + "demands: [{name: lights, served_by: power, power_kw: [40]}]")
    assert result.objectives["cost"] == pytest.approx(0.5 * 8760)
    assert column(result, "grid.import_kw") == [0]


def test_a_negative_price_buys_only_what_is_used():
    grid = "  - {name: grid, grid: {bus: power, import_price_per_kwh: [-0.1, -0.2], export_price_per_kwh: 0}}\n"
    pump = "  - {name: pump, heat_pump: {power_from: power, heat_to: warmth, cop: 2}}\n"
    result = optimum(SUPPLIES + grid + pump + HEAT)
    assert result.objectives["cost"] == pytest.approx((-0.1 * 5 - 0.2 * 15) / 2 * 8760)
