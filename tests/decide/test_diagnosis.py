"""An infeasible study says what cannot be met, when, by how much, and which limit binds."""

import pytest
from solving import solve_text

from hotwell_proto.v1 import result_pb2

PLANT = """
objectives: [cost, co2]
site: {air_c: 10, mains_c: 10}
buses: [{name: gas, carrier: fuel}, {name: power, carrier: electricity}, {name: warmth, carrier: heat}]
demands: [{name: rooms, served_by: warmth, power_kw: [20, 60, 90, 20]}]
equipment:
  - {name: fuel, fuel_supply: {bus: gas, price_per_kwh: 0.05}}
  - {name: grid, grid: {bus: power, import_price_per_kwh: 0.2, export_price_per_kwh: 0.1}}
"""
BOILER = "  - {name: boiler, boiler: {fuel_from: gas, heat_to: warmth, efficiency: 0.9, size_kw: {max: 50}}}\n"


def only_shortfall(study):
    result = solve_text(study)
    assert result.status == result_pb2.STATUS_INFEASIBLE
    assert not result.HasField("dispatch")
    (shortfall,) = result.shortfalls
    return shortfall, result.detail


def test_boiler_that_is_too_small():
    shortfall, detail = only_shortfall(PLANT + BOILER)
    assert (shortfall.name, shortfall.first_step, shortfall.peak_step, shortfall.steps) == ("rooms", 1, 2, 2)
    assert (shortfall.peak_kw, shortfall.total_kwh) == pytest.approx((40, 50))
    assert 'Demand "rooms" cannot be met in 2 of 4 steps, first in step 1: up to 40 kW is missing' in detail
    assert 'At the largest size allowed: "boiler" (50 kW)' in detail


def test_store_helps_but_not_enough():
    """No step alone shows the fault: the store could cover either peak, but not both."""
    shortfall, detail = only_shortfall(PLANT + BOILER + "  - {name: store, store: {bus: warmth, capacity_kwh: 45}}")
    assert shortfall.total_kwh == pytest.approx(5)
    assert '"store" (45 kWh)' in detail


def test_demand_with_no_supplier():
    shortfall, detail = only_shortfall(PLANT)
    assert shortfall.total_kwh == pytest.approx(190)
    assert "No size is at a limit" in detail


def test_engine_whose_heat_has_nowhere_to_go():
    engine = """
  - name: engine
    chp: {size_kw: 100, min_load: 0.5, fuel_from: gas, power_to: power, heat_to: warmth,
          electric_efficiency: 0.4, thermal_efficiency: 0.4}
"""
    shortfall, detail = only_shortfall(PLANT + engine)
    assert (shortfall.name, shortfall.surplus, shortfall.steps) == ("warmth", True, 2)
    assert shortfall.peak_kw == pytest.approx(30)
    assert 'At the least size allowed: "engine" (100 kW)' in detail


def test_tank_that_nothing_keeps_hot():
    """1 m³ has 6 m², and loses 0.24 kW at 40 K above the air."""
    tank = """
  - {name: tank, closed_tank: {volume_m3: 1, min_temperature_c: 50, max_temperature_c: 70, loss_w_per_m2_k: 1}}
"""
    shortfall, detail = only_shortfall(PLANT + BOILER.replace("50", "90") + tank)
    assert shortfall.total_kwh == pytest.approx(4 * 0.24, rel=1e-3)
    assert 'The tank "tank" gets too little energy' in detail
