"""A combined heat and power engine."""

import numpy as np

from hotwell_models._inputs.curves import part_load_factor
from hotwell_models._verify.equipment.machine import check_output
from hotwell_models._verify.equipment.running import check_ramps, check_running
from hotwell_models._verify.ledger import Ledger
from hotwell_models._verify.ports import deliver_heat
from hotwell_proto.v1 import study_pb2


def check_chp(ledger: Ledger, name: str, chp: study_pb2.Chp) -> None:
    size_kw = ledger.size(name)
    power_kw = ledger.column(f"{name}.power_kw")
    check_output(ledger, name, "power_kw", power_kw, chp.upkeep_per_kwh)
    running = check_running(ledger, name, chp, power_kw) if chp.may_stop else np.ones_like(power_kw)
    problem = "power_kw is {0}, below its least load of {1} kW"
    ledger.rules.at_least(f"{name}.min_load", power_kw, chp.min_load * size_kw * running, size_kw, problem)
    if chp.HasField("max_ramp_per_h"):
        check_ramps(ledger, name, chp, power_kw, running)

    # The curve is known to be positive only over the loads allowed; a load beyond them is reported above.
    load = np.clip(power_kw / size_kw, chp.min_load, 1.0) if size_kw > 0 else np.ones_like(power_kw)
    efficiency = chp.electric_efficiency * part_load_factor(chp.part_load, load)
    fuel_kw = ledger.derived(f"{name}.fuel", f"{name}.fuel_kw", power_kw / efficiency, "its power at that load takes")
    heat_kw = ledger.derived(f"{name}.heat", f"{name}.heat_kw", fuel_kw * chp.thermal_efficiency, "its fuel gives")

    ledger.take(chp.fuel_from, fuel_kw)
    ledger.put(chp.power_to, power_kw)
    deliver_heat(ledger, name, chp, heat_kw)
