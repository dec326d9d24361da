"""A connection to the electricity grid."""

import math

from hotwell_models._plant.plant import Plant
from hotwell_proto.v1 import study_pb2


def add(plant: Plant, equipment: study_pb2.Equipment) -> None:
    """Import and export, never both in one step."""
    name, grid, case = equipment.name, equipment.grid, plant.case
    exports = grid.HasField("export_price_per_kwh")
    import_kw = plant.flow(f"{name}.import_kw")
    export_kw = plant.flow(f"{name}.export_kw", math.inf if exports else 0.0)
    plant.nodes[grid.bus].receive(name, import_kw)
    plant.nodes[grid.bus].deliver(name, export_kw)
    if exports:
        export_pays_more = case.series(grid.export_price_per_kwh) > case.series(grid.import_price_per_kwh)
        plant.step.exclusive(
            import_kw, export_kw, export_pays_more | (case.series(grid.co2_kg_per_kwh) < 0), cancels=True
        )
        plant.charge(
            "cost", f"{name}.export", -plant.series(f"{name}.export_price", grid.export_price_per_kwh) * export_kw
        )
    plant.charge("cost", f"{name}.import", plant.series(f"{name}.import_price", grid.import_price_per_kwh) * import_kw)
    plant.charge("co2", f"{name}.import", plant.series(f"{name}.co2", grid.co2_kg_per_kwh) * import_kw)
    plant.report(name, import_kw=import_kw, export_kw=export_kw)
