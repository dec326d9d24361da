"""Demands: energy from a bus or a tank, and hot water at the tap."""

from hotwell_models._physics.water import DENSITY_KG_PER_M3
from hotwell_models._plant.plant import Plant, demand_kw
from hotwell_proto.v1 import study_pb2


def add_demand(plant: Plant, demand: study_pb2.Demand) -> None:
    """Take what the demand needs from the nodes that serve it."""
    name = demand.name
    needed_kw = served_kw = plant.step.data(f"{name}.demand_kw", demand_kw(plant.case, demand))
    if plant.elastic:
        served_kw = plant.flow(f"{name}.served_kw")
        plant.step.equal(f"{name}.shortfall", served_kw + plant.slack(name, "missing"), needed_kw)
    drawn_m3_per_h = plant.take(name, served_kw, demand.served_by)
    if demand.HasField("hot_water"):
        # Tank water was counted when it entered the tank; the rest of the tap's flow comes from the mains here.
        tap_kg_per_h = plant.series(f"{name}.flow_kg_per_h", demand.hot_water.flow_kg_per_h)
        plant.use_water(name, tap_kg_per_h / DENSITY_KG_PER_M3 - drawn_m3_per_h)
    if demand.HasField("revenue_per_kwh"):
        plant.charge("cost", f"{name}.revenue", -plant.series(f"{name}.tariff", demand.revenue_per_kwh) * needed_kw)
    plant.report(name, demand_kw=needed_kw)
