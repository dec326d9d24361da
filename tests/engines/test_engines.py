"""What every engine must do: statuses, limits and refusals."""

import pytest
from inputs.yaml_studies import bundle_from
from solving import example_files, optimum, solve_text

import hotwell_models
from hotwell_models._engines.catalogue import find_couenne
from hotwell_models._engines.couenne import read_bound, read_solution
from hotwell_proto.v1 import result_pb2, study_pb2

needs_couenne = pytest.mark.skipif(find_couenne() is None, reason="Couenne is not installed")
GENERAL = [study_pb2.ENGINE_SCIP, pytest.param(study_pb2.ENGINE_COUENNE, marks=needs_couenne)]
ALL = [study_pb2.ENGINE_AUTO, *GENERAL]
ISLAND = """
economics: {annuity_per_year: 0.1}
buses: [{name: power, carrier: electricity}, {name: gas, carrier: fuel}, {name: warmth, carrier: heat}]
demands: [{name: lights, served_by: power, power_kw: [50, 100]}]
equipment:
  - {name: fuel, fuel_supply: {bus: gas, price_per_kwh: 0.05}}
  - name: engine
    optional: true
    investment: {fixed: 500, per_size: 90000, size_exponent: 0.5}
    chp: {size_kw: {max: 200}, fuel_from: gas, power_to: power, heat_to: warmth, min_load: 0.3,
          electric_efficiency: 0.4, thermal_efficiency: 0, part_load: {polynomial: [0.1904, 2.4, -1.59]}}
"""


@pytest.mark.parametrize("engine", ALL)
def test_each_engine_proves_the_optimum_of_a_small_plant(engine):
    """The price keeps the engine at 100 kW, where its factors are 0.9929 and 1.0004."""
    cost = 0.1 * (500 + 900_000) + 0.05 * 8760 * (50 / 0.9929 + 100 / 1.0004) / 0.4 / 2
    result = optimum(ISLAND, gap=1e-4, engine=engine)
    assert result.engine == engine
    assert result.objective == pytest.approx(cost, rel=1e-6)
    assert cost * (1 - 1e-4) <= result.bound <= cost * (1 + 1e-6)


@pytest.mark.parametrize("engine", ALL)
def test_each_engine_proves_infeasibility(engine):
    assert solve_text(ISLAND.replace("max: 200", "max: 90"), engine=engine).status == result_pb2.STATUS_INFEASIBLE


@pytest.mark.parametrize("engine", ALL)
def test_time_limit_returns_the_best_design_with_its_real_gap(engine):
    result = solve_text(*example_files("housing"), minimize="co2", gap=0, time_limit_s=5, engine=engine)
    assert (result.status, result.limit) == (result_pb2.STATUS_FEASIBLE, result_pb2.LIMIT_TIME)
    assert result.objective == result.objectives["co2"]
    if engine != study_pb2.ENGINE_COUENNE or result.HasField("bound"):
        assert result.gap == pytest.approx(1 - result.bound / result.objective)
        assert result.gap > 0


def test_no_design_in_time_is_unknown():
    result = solve_text(*example_files("housing"), minimize="cost", time_limit_s=1e-6)
    assert (result.status, result.limit) == (result_pb2.STATUS_UNKNOWN, result_pb2.LIMIT_TIME)
    assert not result.HasField("bound")
    assert not result.sizes


def test_scip_starts_from_ipopts_design():
    """SCIP itself checks the design against the model in one piece."""
    study, files = example_files("housing")
    result = solve_text(study, files, minimize="cost", time_limit_s=4, engine=study_pb2.ENGINE_SCIP)
    assert "SCIP starts from that design" in [event.activity for event in result.history]
    assert result.objective == pytest.approx(optimum(study, files, gap=0.01, minimize="cost").objective, rel=1e-3)


@pytest.mark.parametrize("engine", [study_pb2.ENGINE_SCIP, study_pb2.ENGINE_COUENNE])
def test_general_solvers_refuse_a_long_horizon_and_name_auto(engine):
    with pytest.raises(hotwell_models.InputError, match=r"options.engine: .* 960; use the engine auto"):
        solve_text(*example_files("district", days=40), engine=engine)


def test_missing_couenne_says_how_to_get_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("IDAES_DATA", str(tmp_path))
    with pytest.raises(hotwell_models.InputError, match="idaes get-extensions"):
        solve_text(ISLAND, engine=study_pb2.ENGINE_COUENNE)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "couenne").touch(0o755)
    assert hotwell_models.engines()[2].detail == str(tmp_path / "bin" / "couenne")


@pytest.mark.parametrize(
    ("log", "least", "most"),
    [
        ("Lower bound:      -7792\nUpper bound:   -3342  (gap: 57.10%)", -7792.05, -7792.005),
        ("best possible 1e+05 (1 seconds)\nbest possible 2.5e+06 (2 seconds)", 2_499_980, 2_499_995),
        ("Lower bound:   -inf\nUpper bound:  inf", -float("inf"), -float("inf")),
        ("best possible 1e+50", -float("inf"), -float("inf")),
    ],
)
def test_couennes_bound_is_read_and_rounded_down(log, least, most):
    assert least <= read_bound(log) <= most


def test_couennes_solution_file_is_read():
    assert read_solution("couenne: Optimal\n\nOptions\n3\n1\n1\n0\n1\n0\n2\n2\n6\n0.5\nobjno 0 3\n") == (3, [6, 0.5])
    assert read_solution("Infeasible\n\nOptions\n3\n1\n1\n0\n1\n0\n2\n0\nobjno 0 220\n") == (220, [])


def test_progress_and_interim_results_only_improve():
    bundle = bundle_from(*example_files("heat-pump", days=4))
    progress, results = [], []
    final = hotwell_models.solve(bundle.study, bundle.files, None, progress.append, results.append)
    bounds = [event.bound for event in progress if event.HasField("bound")]
    incumbents = [event.incumbent for event in progress if event.HasField("incumbent")]
    assert bounds == sorted(bounds)
    assert incumbents == sorted(incumbents, reverse=True)
    assert (results[-1].objective, results[-1].bound) == (final.objective, final.bound) == (incumbents[-1], bounds[-1])
    assert list(final.history) == progress
