"""Stores and tanks in plants small enough to solve by hand. A m³ of water holds 4.186 / 3.6 kWh per kelvin."""

import pytest
from solving import column, optimum

KWH_PER_M3_K = 4.186 / 3.6
PLANT = """
economics: {{annuity_per_year: 0.1}}
site: {{air_c: 10, mains_c: 10, water_price_per_m3: {water_price}}}
horizon: {{step_minutes: {minutes}}}
buses: [{{name: power, carrier: electricity}}, {{name: gas, carrier: fuel}}]
demands: [{demand}]
equipment:
  - {{name: grid, grid: {{bus: power, import_price_per_kwh: {prices}}}}}
  - {{name: fuel, fuel_supply: {{bus: gas, price_per_kwh: {prices}}}}}
"""


def plant(demand, *equipment, prices="[0.1, 0.3]", minutes=60, water_price=0):
    text = PLANT.format(demand=demand, prices=prices, minutes=minutes, water_price=water_price)
    return text + "".join(f"  - {item}\n" for item in equipment)


def heater(more=""):
    return f"{{name: boiler, boiler: {{fuel_from: gas, heat_to: tank, efficiency: 1, size_kw: {{max: 900}}{more}}}}}"


def tank(kind, more="", volume=1, low=50, high=70):
    return f"{{name: tank, {kind}: {{volume_m3: {volume}, min_temperature_c: {low}, max_temperature_c: {high}{more}}}}}"


def store(more=""):
    return f"{{name: store, store: {{bus: power, capacity_kwh: 20{more}}}}}"


LIGHTS = "{name: lights, served_by: power, power_kw: [0, 9]}"


@pytest.mark.parametrize(
    ("settings", "bought_kw"),
    [
        ("", [9, 0]),
        (", charge_efficiency: 0.9, discharge_efficiency: 0.8", [12.5, 0]),
        (", loss_per_h: 0.1", [10, 0]),
        (", max_charge_per_h: 0.25", [5, 4]),
        (", max_discharge_per_h: 0.1", [2, 7]),
        (", upkeep_per_kwh: 0.11", [0, 9]),
    ],
)
def test_store_moves_purchases_to_the_cheap_hour(settings, bought_kw):
    assert column(optimum(plant(LIGHTS, store(settings))), "grid.import_kw") == pytest.approx(bought_kw, abs=1e-4)


def test_lossy_store_cannot_burn_energy_at_a_negative_price():
    """One step is its own predecessor, so all that the store could do is charge and discharge at once."""
    demand = "{name: lights, served_by: power, power_kw: [9]}"
    result = optimum(plant(demand, store(", charge_efficiency: 0.5"), prices=-0.1))
    assert result.objectives["cost"] == pytest.approx(-0.9 * 8760)
    assert column(result, "store.charge_kw") == [0]


def test_closed_tank_stores_heat_in_its_range_of_temperature():
    result = optimum(plant("{name: rooms, served_by: tank, power_kw: [0, 40]}", heater(), tank("closed_tank")))
    assert column(result, "boiler.heat_kw") == pytest.approx([20 * KWH_PER_M3_K, 40 - 20 * KWH_PER_M3_K], rel=1e-4)
    assert column(result, "tank.temperature_c") == pytest.approx([70, 50])


def test_supplier_cannot_heat_a_closed_tank_past_its_own_temperature():
    boiler = heater(", supply_temperature_c: 60")
    result = optimum(plant("{name: rooms, served_by: tank, power_kw: [0, 40]}", boiler, tank("closed_tank")), gap=1e-3)
    assert column(result, "tank.temperature_c") == pytest.approx([60, 50], abs=0.05)


@pytest.mark.parametrize("minutes", [5, 15, 60])
def test_idle_tank_loses_the_same_in_a_day_at_any_step(minutes):
    """8 m³ have 24 m². At 2 W/(m²·K) and 40 K above the air they lose 1.92 kW."""
    demand = f"{{name: rooms, served_by: tank, power_kw: {[0] * (1440 // minutes)}}}"
    study = plant(demand, heater(), tank("closed_tank", ", loss_w_per_m2_k: 2", volume=8), prices=1, minutes=minutes)
    assert optimum(study, gap=1e-3).objectives["cost"] == pytest.approx(1.92 * 8760, rel=1e-4)


def test_heat_pump_cop_follows_the_tank():
    """It pays to make all 5 K of heat in the cheap hour, at the COP of 55 °C rather than that of 50 °C."""
    pump = "{name: pump, heat_pump: {power_from: power, heat_to: tank, carnot: {quality: 0.5, approach_k: 5}}}"
    heat_kw = 5 * KWH_PER_M3_K
    result = optimum(plant(f"{{name: rooms, served_by: tank, power_kw: [0, {heat_kw}]}}", pump, tank("closed_tank")))
    assert column(result, "tank.temperature_c") == pytest.approx([55, 50], abs=1e-3)
    assert column(result, "pump.power_kw") == pytest.approx([heat_kw / (0.5 * 333.15 / 50), 0], abs=1e-4)


TAPS = "{name: taps, served_by: tank, hot_water: {flow_kg_per_h: [0, 900], temperature_c: 50}}"


def test_open_tank_is_tempered_with_mains_water():
    """900 kg at 50 °C are 600 kg at 70 °C and 300 kg at 10 °C. Half of the 1 m³ must stay, so 500 kg come early."""
    result = optimum(plant(TAPS, heater(), tank("open_tank", ", min_fill: 0.5"), water_price=2))
    assert column(result, "tank.mass_kg") == pytest.approx([1000, 500], rel=1e-4)
    assert column(result, "boiler.heat_kw") == pytest.approx(
        [0.5 * 60 * KWH_PER_M3_K, 0.1 * 60 * KWH_PER_M3_K], rel=1e-3
    )
    assert dict(result.breakdowns["water"].terms) == pytest.approx({"tank.water": 2628, "taps.water": 1314}, rel=1e-5)
    assert result.breakdowns["cost"].terms["taps.water"] == pytest.approx(2 * 1314, rel=1e-5)


def test_open_tank_mixes_what_enters_and_drains_what_is_left_over():
    """The engine's 80 K · 1 m³/h must go somewhere. Keeping 70 °C takes 2 m³/h of 60 °C water with it."""
    engine = f"""{{name: engine, chp: {{size_kw: {80 * KWH_PER_M3_K}, min_load: 1, fuel_from: gas, power_to: power,
        heat_to: tank, electric_efficiency: 0.4, thermal_efficiency: 0.4, supply_temperature_c: 90}}}}"""
    demand = "{name: lights, served_by: power, power_kw: [200]}"
    result = optimum(plant(demand, engine, heater(", supply_temperature_c: 60"), tank("open_tank"), prices=0.1))
    assert column(result, "tank.temperature_c") == pytest.approx([70])
    assert column(result, "tank.overflow_kg_per_h") == pytest.approx([3000], rel=1e-4)
