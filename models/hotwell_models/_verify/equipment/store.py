"""A store of energy with no temperature."""

import numpy as np

from hotwell_models._physics.store import share_kept
from hotwell_models._verify.ledger import Ledger
from hotwell_models._verify.rules import ROUNDING_SHARE, mean_flow
from hotwell_proto.v1 import study_pb2


def check_store(ledger: Ledger, name: str, store: study_pb2.Store) -> None:
    rules, size_kwh, hours = ledger.rules, ledger.size(name), ledger.case.step_hours
    charge_kw = ledger.column(f"{name}.charge_kw")
    discharge_kw = ledger.column(f"{name}.discharge_kw")
    energy_kwh = ledger.column(f"{name}.energy_kwh")
    scale_kw = max(mean_flow(charge_kw), mean_flow(discharge_kw))

    rules.at_least(f"{name}.level", energy_kwh, 0.0, size_kwh, "it holds {0} kWh, less than nothing")
    rules.at_most(f"{name}.level", energy_kwh, size_kwh, size_kwh, "it holds {0} kWh, above its capacity of {1} kWh")
    for way, flow_kw, has_limit, share_per_h in (
        ("charge", charge_kw, store.HasField("max_charge_per_h"), store.max_charge_per_h),
        ("discharge", discharge_kw, store.HasField("max_discharge_per_h"), store.max_discharge_per_h),
    ):
        rules.not_negative(f"{name}.{way}_kw", flow_kw, scale_kw)
        if has_limit:
            limit_kw = share_per_h * size_kwh
            problem = f"{way}_kw is {{0}}, above its limit of {{1}} kW"
            rules.at_most(f"{name}.{way}_rate", flow_kw, limit_kw, limit_kw, problem)
    problem = "it charges {0} kW and discharges {1} kW at once"
    rules.not_both(f"{name}.one_direction", charge_kw, discharge_kw, scale_kw, problem)

    kept_kwh = np.roll(energy_kwh, 1) * share_kept(store.loss_per_h, hours)
    expected_kwh = kept_kwh + hours * (charge_kw * store.charge_efficiency - discharge_kw / store.discharge_efficiency)
    scale_kwh = scale_kw * hours + ROUNDING_SHARE * size_kwh
    problem = "it holds {0} kWh, but the step before and its flows leave {1} kWh"
    rules.equal(f"{name}.energy_balance", energy_kwh, expected_kwh, scale_kwh, problem)

    ledger.take(store.bus, charge_kw)
    ledger.put(store.bus, discharge_kw)
    ledger.add_running("cost", f"{name}.upkeep", (charge_kw + discharge_kw) * store.upkeep_per_kwh)
