"""A combined heat and power engine."""

from hotwell_models._equipment.running import Running
from hotwell_models._plant.expressions import Expr
from hotwell_models._plant.part_load import part_load_shape
from hotwell_models._plant.plant import Plant, supply_temperature_c
from hotwell_proto.v1 import study_pb2


def add(plant: Plant, equipment: study_pb2.Equipment) -> None:
    """Fuel is `size · h(load)`, so a line that supports `h` gives a row that holds for every size at once."""
    name, engine, step = equipment.name, equipment.chp, plant.step
    size_kw = plant.size(equipment, plant.typical_kw)
    running = Running(plant, name, engine, size_kw) if engine.may_stop else None
    # What stands still has no capacity.
    capacity_kw = running.capacity_kw if running else size_kw
    if shape := part_load_shape(engine.part_load, engine.min_load):
        load, power_kw = step.share_of(f"{name}.load", capacity_kw, engine.min_load)
        rated_power_kw = step.curve(f"{name}.power_at_rated_efficiency", shape, load, capacity_kw, power_kw)
    else:
        rated_power_kw = power_kw = plant.flow(f"{name}.power_kw")
        step.at_most(f"{name}.capacity", power_kw, capacity_kw)
        step.at_most(f"{name}.least_load", engine.min_load * capacity_kw, power_kw)
    if running:
        running.drives(power_kw)
    if engine.HasField("max_ramp_per_h"):
        _limit_ramps(plant, name, engine, size_kw, power_kw, running)
    fuel_kw = rated_power_kw / engine.electric_efficiency
    heat_kw = engine.thermal_efficiency * fuel_kw
    plant.nodes[engine.fuel_from].deliver(name, fuel_kw)
    plant.nodes[engine.power_to].receive(name, power_kw)
    plant.supply_heat(name, heat_kw, engine.heat_to, supply_temperature_c(engine))
    plant.charge("cost", f"{name}.upkeep", engine.upkeep_per_kwh * power_kw)
    plant.report(name, power_kw=power_kw, fuel_kw=fuel_kw, heat_kw=heat_kw)


def _limit_ramps(
    plant: Plant, name: str, engine: study_pb2.Chp, size_kw: Expr, power_kw: Expr, running: Running | None
) -> None:
    step, share = plant.step, engine.max_ramp_per_h * plant.case.step_hours
    rise_kw, jump = power_kw - step.previous(power_kw), max(engine.min_load - share, 0.0)
    started_kw, stopped_kw = (running.started_kw, running.stopped_kw) if running else (0.0, 0.0)
    step.at_most(f"{name}.ramp_up", rise_kw, share * size_kw + jump * started_kw)
    step.at_most(f"{name}.ramp_down", -rise_kw, share * size_kw + jump * stopped_kw)
