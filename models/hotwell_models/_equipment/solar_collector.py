"""Solar collectors that deliver heat at one temperature."""

import numpy as np

from hotwell_models._plant.plant import Plant
from hotwell_proto.v1 import study_pb2

_TYPICAL_YIELD_KW_PER_M2 = 0.5


def add(plant: Plant, equipment: study_pb2.Equipment) -> None:
    """Heat up to what the sun gives, less the loss to the air."""
    name, field, case = equipment.name, equipment.solar_collector, plant.case
    absorbed_w_per_m2 = field.optical_efficiency * case.series(field.irradiance_w_per_m2)
    lost_w_per_m2 = field.loss_w_per_m2_k * (field.supply_temperature_c - case.series(case.study.site.air_c))
    yield_kw_per_m2 = plant.step.data(f"{name}.yield", np.maximum(absorbed_w_per_m2 - lost_w_per_m2, 0) / 1000)
    area_m2 = plant.size(equipment, plant.typical_kw / _TYPICAL_YIELD_KW_PER_M2)
    heat_kw = plant.flow(f"{name}.heat_kw")
    plant.step.at_most(f"{name}.sunshine", heat_kw, yield_kw_per_m2 * area_m2)
    plant.supply_heat(name, heat_kw, field.heat_to, field.supply_temperature_c)
    plant.charge("cost", f"{name}.upkeep", field.upkeep_per_kwh * heat_kw)
    plant.report(name, heat_kw=heat_kw)
