"""The range of each size. A search needs a finite one, so a missing `max` follows from the site's peak demand."""

from typing import Any

import numpy as np

from hotwell_models._inputs.case import SizeLimits
from hotwell_models._inputs.series import SeriesSet
from hotwell_models._inputs.walk import equipment_in, size_field
from hotwell_models._physics.water import DENSITY_KG_PER_M3, HEAT_CAPACITY_KWH_PER_KG_K, water_heat_kw
from hotwell_proto.v1 import study_pb2

UNITS = {"size_kw": "kW", "area_m2": "m²", "volume_m3": "m³", "capacity_kwh": "kWh"}

LEAST_PEAK_KW = 1.0
MACHINE_PEAKS = 20.0
SUNNY_YIELD_KW_PER_M2 = 0.5
TANK_HOURS_OF_PEAK = 48.0
LEAST_TANK_SPAN_K = 10.0
# A month: a store may be sized by its rate limit, or carry energy between seasons.
STORE_HOURS_OF_PEAK = 720.0
# The limit that the schema puts on a size that is given.
LARGEST_SIZE = 1e9


def size_limits(study: study_pb2.Study, series: SeriesSet) -> dict[str, SizeLimits]:
    """For each piece of equipment that has a size."""
    peak_kw = max(sum(_peak_kw(demand, study.site, series) for demand in study.demands), LEAST_PEAK_KW)
    return {name: _limits(spec, field, peak_kw) for _, name, spec in equipment_in(study) if (field := size_field(spec))}


def _limits(spec: Any, field: str, peak_kw: float) -> SizeLimits:
    size: study_pb2.Size = getattr(spec, field)
    if size.HasField("fixed"):
        return SizeLimits(size.fixed, size.fixed, UNITS[field])
    if size.HasField("max"):
        return SizeLimits(size.min, size.max, UNITS[field])
    most = min(max(_far_above_need(spec, field, peak_kw), 2 * size.min), LARGEST_SIZE)
    return SizeLimits(size.min, most, UNITS[field], most_is_default=True)


def _far_above_need(spec: Any, field: str, peak_kw: float) -> float:
    match field:
        case "area_m2":
            return MACHINE_PEAKS * peak_kw / SUNNY_YIELD_KW_PER_M2
        case "capacity_kwh":
            return STORE_HOURS_OF_PEAK * peak_kw
        case "volume_m3":
            span_k: float = max(spec.max_temperature_c - spec.min_temperature_c, LEAST_TANK_SPAN_K)
            return TANK_HOURS_OF_PEAK * peak_kw / (DENSITY_KG_PER_M3 * HEAT_CAPACITY_KWH_PER_KG_K * span_k)
        case _:
            return MACHINE_PEAKS * peak_kw


def _peak_kw(demand: study_pb2.Demand, site: study_pb2.Site, series: SeriesSet) -> float:
    if not demand.HasField("hot_water"):
        return float(series[demand.power_kw].max())
    tap = demand.hot_water
    return float(np.max(water_heat_kw(series[tap.flow_kg_per_h], tap.temperature_c, series[site.mains_c])))
