"""A heat-driven chiller."""

from hotwell_models._plant.plant import Plant
from hotwell_proto.v1 import study_pb2


def add(plant: Plant, equipment: study_pb2.Equipment) -> None:
    """Cooling up to its size, at one COP."""
    name, chiller = equipment.name, equipment.absorption_chiller
    size_kw = plant.size(equipment, plant.typical_kw)
    cooling_kw = plant.flow(f"{name}.cooling_kw")
    heat_kw = cooling_kw / chiller.cop
    plant.step.at_most(f"{name}.capacity", cooling_kw, size_kw)
    plant.nodes[chiller.cooling_to].receive(name, cooling_kw)
    plant.take(name, heat_kw, chiller.heat_from)
    plant.charge("cost", f"{name}.upkeep", chiller.upkeep_per_kwh * cooling_kw)
    plant.report(name, cooling_kw=cooling_kw, heat_kw=heat_kw)
