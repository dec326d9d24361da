"""A fired boiler."""

from hotwell_models._plant.plant import Plant, supply_temperature_c
from hotwell_proto.v1 import study_pb2


def add(plant: Plant, equipment: study_pb2.Equipment) -> None:
    """Heat up to its size, at one efficiency."""
    name, boiler = equipment.name, equipment.boiler
    size_kw = plant.size(equipment, plant.typical_kw)
    heat_kw = plant.flow(f"{name}.heat_kw")
    fuel_kw = heat_kw / boiler.efficiency
    plant.step.at_most(f"{name}.capacity", heat_kw, size_kw)
    plant.nodes[boiler.fuel_from].deliver(name, fuel_kw)
    plant.supply_heat(name, heat_kw, boiler.heat_to, supply_temperature_c(boiler))
    plant.charge("cost", f"{name}.upkeep", boiler.upkeep_per_kwh * heat_kw)
    plant.report(name, heat_kw=heat_kw, fuel_kw=fuel_kw)
