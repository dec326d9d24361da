"""A field of solar thermal collectors."""

from hotwell_models._physics.solar import collector_yield_kw_per_m2
from hotwell_models._verify.ledger import Ledger
from hotwell_models._verify.ports import deliver_heat
from hotwell_models._verify.rules import mean_flow
from hotwell_proto.v1 import study_pb2


def check_solar_collector(ledger: Ledger, name: str, collector: study_pb2.SolarCollector) -> None:
    heat_kw = ledger.column(f"{name}.heat_kw")
    available_kw = ledger.size(name) * collector_yield_kw_per_m2(
        ledger.case.series(collector.irradiance_w_per_m2),
        ledger.air_c,
        collector.supply_temperature_c,
        collector.optical_efficiency,
        collector.loss_w_per_m2_k,
    )
    ledger.rules.not_negative(f"{name}.heat_kw", heat_kw, mean_flow(heat_kw))
    problem = "heat_kw is {0}, but the sun gives at most {1} kW"
    ledger.rules.at_most(f"{name}.sunshine", heat_kw, available_kw, mean_flow(available_kw), problem)
    ledger.add_running("cost", f"{name}.upkeep", heat_kw * collector.upkeep_per_kwh)
    deliver_heat(ledger, name, collector, heat_kw)
