"""A connection to the electricity grid."""

import numpy as np

from hotwell_models._verify.ledger import Ledger
from hotwell_proto.v1 import study_pb2


def check_grid(ledger: Ledger, name: str, grid: study_pb2.Grid) -> None:
    bus = ledger.nodes[grid.bus]
    may_export = grid.HasField("export_price_per_kwh")
    # Taken before the grid's own flows are entered, so that power circling through the meter cannot widen it.
    scale_kw = bus.mean_flow_kw
    needed_kw = bus.out_kw - bus.in_kw
    import_kw = ledger.columns.get(f"{name}.import_kw", np.maximum(needed_kw, 0.0))
    export_kw = ledger.columns.get(f"{name}.export_kw", np.maximum(-needed_kw, 0.0) if may_export else ledger.zeros)

    ledger.rules.not_negative(f"{name}.import_kw", import_kw, scale_kw)
    ledger.rules.not_negative(f"{name}.export_kw", export_kw, scale_kw)
    if not may_export:
        ledger.rules.at_most(f"{name}.no_export", export_kw, 0.0, 0.0, "it exports {0} kW, but has no export price")
    problem = "it imports {0} kW and exports {1} kW at once"
    ledger.rules.not_both(f"{name}.one_direction", import_kw, export_kw, scale_kw, problem)

    ledger.put(grid.bus, import_kw)
    ledger.take(grid.bus, export_kw)
    series = ledger.case.series
    ledger.add_running("cost", f"{name}.import", import_kw * series(grid.import_price_per_kwh))
    ledger.add_running("cost", f"{name}.export", -export_kw * series(grid.export_price_per_kwh))
    ledger.add_running("co2", f"{name}.import", import_kw * series(grid.co2_kg_per_kwh))
