"""A fuel that can be bought."""

from hotwell_models._plant.plant import Plant
from hotwell_proto.v1 import study_pb2


def add(plant: Plant, equipment: study_pb2.Equipment) -> None:
    """Any amount, at its price and with its emissions."""
    name, supply = equipment.name, equipment.fuel_supply
    fuel_kw = plant.flow(f"{name}.fuel_kw")
    plant.nodes[supply.bus].receive(name, fuel_kw)
    plant.charge("cost", f"{name}.fuel", plant.series(f"{name}.price", supply.price_per_kwh) * fuel_kw)
    plant.charge("co2", f"{name}.fuel", plant.series(f"{name}.co2", supply.co2_kg_per_kwh) * fuel_kw)
    plant.report(name, fuel_kw=fuel_kw)
