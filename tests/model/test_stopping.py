"""An engine that may stop, in plants small enough to solve by hand."""

import itertools
import json

import numpy as np
import pytest
from inputs.yaml_studies import bundle_from, edited, faults_from
from solving import column, example_files, optimum

import hotwell_models
from hotwell_models._engines.schedules import nearest_allowed
from hotwell_models._plant.linear import Interval
from hotwell_proto.v1.study_pb2 import ENGINE_AUTO, ENGINE_SCIP


def plant(prices, settings="", demand_kw=100, size="100"):
    """The engine's power costs 0.2. It gives 50 to 100 kW."""
    return f"""
economics: {{annuity_per_year: 0.1}}
buses: [{{name: power, carrier: electricity}}, {{name: gas, carrier: fuel}}, {{name: warmth, carrier: heat}}]
demands: [{{name: lights, served_by: power, power_kw: {demand_kw}}}]
equipment:
  - {{name: grid, grid: {{bus: power, import_price_per_kwh: {prices}}}}}
  - {{name: fuel, fuel_supply: {{bus: gas, price_per_kwh: 0.08}}}}
  - name: engine
    chp: {{size_kw: {size}, fuel_from: gas, power_to: power, heat_to: warmth, min_load: 0.5,
          electric_efficiency: 0.4, thermal_efficiency: 0, {settings}}}
"""


# Running in the dear hour saves 30. Idling through a cheap one at the least load costs 5, 4 or 6.
PRICES = [0.5, 0.1, 0.12, 0.08]


@pytest.mark.parametrize("engine", [ENGINE_AUTO, ENGINE_SCIP])
@pytest.mark.parametrize(
    ("settings", "power_kw", "cost"),
    [
        ("", [100, 50, 50, 50], 65),
        ("may_stop: true", [100, 0, 0, 0], 50),
        ("may_stop: true, cost_per_start: 14", [100, 0, 0, 0], 64),
        ("may_stop: true, cost_per_start: 16", [100, 50, 50, 50], 65),
        ("may_stop: true, min_up_h: 1.5", [100, 50, 0, 0], 55),
        ("may_stop: true, min_up_h: 3", [100, 50, 50, 0], 59),
        ("may_stop: true, min_up_h: 9", [100, 50, 50, 50], 65),
        ("may_stop: true, min_down_h: 4", [100, 50, 50, 50], 65),
        # Each kW above 80 saves 0.3, and costs 0.1 and 0.12 in the two neighbours that it drags along.
        ("max_ramp_per_h: 0.3", [100, 70, 50, 70], 69.4),
        # It can only start at, and stop from, 50 kW. Running on into the next hour would cost 5 and gain nothing.
        ("may_stop: true, max_ramp_per_h: 0.1", [50, 0, 0, 0], 65),
    ],
)
def test_when_it_runs(engine, settings, power_kw, cost):
    result = optimum(plant(PRICES, settings), engine=engine)
    assert column(result, "engine.power_kw") == pytest.approx(power_kw, abs=1e-2)
    assert result.objectives["cost"] == pytest.approx(cost * 8760 / 4, rel=1e-5)


def test_starts_and_running_hours_are_reported_for_a_year():
    result = optimum(plant([0.5, 0.1, 0.5, 0.5, 0.1, 0.1], "may_stop: true, cost_per_start: 1"))
    assert list(column(result, "engine.running")) == [1, 0, 1, 1, 0, 0]
    duty = result.duties["engine"]
    assert (duty.starts_per_year, duty.running_h_per_year) == (2 * 1460, 3 * 1460)
    assert result.breakdowns["cost"].terms["engine.starts"] == pytest.approx(2 * 1460)


def test_stopping_lets_the_size_outgrow_the_lowest_demand():
    """Always on, it could have 20 kW. Half on in the first hour, as the relaxation would like, is not allowed."""
    result = optimum(plant(0.5, "may_stop: true", [10, 100], "{max: 300}"))
    assert column(result, "engine.power_kw") == pytest.approx([0, 100], abs=1e-3)


def test_housing_costs_no_more_when_its_engines_may_stop():
    study, files = example_files("housing", days=2)
    always_on = optimum(study, files, gap=0.01, minimize="cost")
    free = optimum(
        edited(study, "fuel_from: gas", "fuel_from: gas\n        may_stop: true"), files, gap=0.02, minimize="cost"
    )
    assert free.bound <= always_on.objective
    assert free.objective <= always_on.objective * (1 + 1e-6)


@pytest.mark.parametrize(
    ("settings", "running", "power_kw", "rule", "step"),
    [
        ("min_up_h: 2, min_down_h: 2", [1, 0, 0, 1], [100, 0, 0, 50], "", 0),
        ("", [1, 0.5, 0, 0], [100, 25, 0, 0], "engine.on_or_off", 1),
        ("", [1, 0, 0, 0], [100, 0, 1e-9, 0], "engine.stopped", 2),
        ("", [1, 1, 0, 0], [100, 40, 0, 0], "engine.min_load", 1),
        ("min_up_h: 3", [1, 0, 0, 1], [100, 0, 0, 50], "engine.min_up", 3),
        ("min_down_h: 2", [1, 1, 0, 1], [100, 50, 0, 50], "engine.min_down", 2),
        ("max_ramp_per_h: 0.1", [0, 1, 1, 0], [0, 50, 60, 0], "engine.ramp", 3),
    ],
)
def test_the_verifier_names_each_broken_rule(settings, running, power_kw, rule, step):
    bundle = bundle_from(plant(PRICES, f"may_stop: true, {settings}"))
    cost = sum(0.2 * kw + price * (100 - kw) for kw, price in zip(power_kw, PRICES, strict=True)) * 8760 / 4
    summary = json.dumps({"sizes": {"engine": 100}, "objectives": {"cost": cost}})
    rows = "".join(f"{on},{kw},{100 - kw},0\n" for on, kw in zip(running, power_kw, strict=True))
    dispatch = "engine.running,engine.power_kw,grid.import_kw,grid.export_kw\n" + rows
    verdict = hotwell_models.verify(bundle.study, bundle.files, summary.encode(), dispatch.encode())
    assert (verdict.rule, verdict.step) == (rule, step)


@pytest.mark.parametrize(
    ("settings", "message"),
    [("cost_per_start: 5", "needs may_stop"), ("may_stop: true, min_up_h: 49", "at most 48 steps")],
)
def test_settings_that_cannot_apply_are_refused(settings, message):
    (fault,) = faults_from(plant(PRICES, settings))
    assert message in fault.message


@pytest.mark.parametrize("seed", range(30))
def test_rounding_keeps_the_least_times_round_the_cycle(seed):
    rng = np.random.default_rng(seed)
    count, up, down = rng.integers(1, 13), rng.integers(1, 5), rng.integers(1, 5)
    wish, free = rng.normal(size=count), Interval(np.zeros(count), np.ones(count))
    on = nearest_allowed(wish, free, up, down)
    spells = [(state, len(list(steps))) for state, steps in itertools.groupby([*on] * 3)][1:-1]
    assert all(length >= (up if state else down) for state, length in spells)
    assert list(nearest_allowed(wish, free, 1, 1)) == list(wish > 0)
