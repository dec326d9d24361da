"""Every demand is met in full."""

import numpy as np

from hotwell_models._physics.water import water_heat_kw
from hotwell_models._verify.ledger import Ledger
from hotwell_models._verify.ports import draw_heat, use_mains_water
from hotwell_proto.v1 import study_pb2


def check_demand(ledger: Ledger, demand: study_pb2.Demand) -> None:
    name, tap = demand.name, demand.hot_water
    is_hot_water = demand.HasField("hot_water")
    tap_kg_per_h = ledger.case.series(tap.flow_kg_per_h)
    if is_hot_water:
        demand_kw = np.asarray(water_heat_kw(tap_kg_per_h, tap.temperature_c, ledger.mains_c))
    else:
        demand_kw = ledger.case.series(demand.power_kw)
    # The study's figure is entered, never the dispatch's copy of it.
    ledger.derived(f"{name}.demand", f"{name}.demand_kw", demand_kw, "the study asks for")
    drawn_kg_per_h = draw_heat(ledger, name, demand.served_by, demand_kw)
    if is_hot_water:
        use_mains_water(ledger, name, tap_kg_per_h - drawn_kg_per_h)
    ledger.add_running("cost", f"{name}.revenue", -demand_kw * ledger.case.series(demand.revenue_per_kwh))
