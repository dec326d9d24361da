"""A heat-driven chiller."""

from hotwell_models._verify.equipment.machine import check_output
from hotwell_models._verify.ledger import Ledger
from hotwell_models._verify.ports import draw_heat
from hotwell_proto.v1 import study_pb2


def check_absorption_chiller(ledger: Ledger, name: str, chiller: study_pb2.AbsorptionChiller) -> None:
    cooling_kw = ledger.supplied_kw(f"{name}.cooling_kw", chiller.cooling_to)
    check_output(ledger, name, "cooling_kw", cooling_kw, chiller.upkeep_per_kwh)
    heat_kw = ledger.derived(f"{name}.heat", f"{name}.heat_kw", cooling_kw / chiller.cop, "its cooling takes")
    ledger.put(chiller.cooling_to, cooling_kw)
    draw_heat(ledger, name, chiller.heat_from, heat_kw)
