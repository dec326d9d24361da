"""A fired boiler."""

from hotwell_models._verify.equipment.machine import check_output
from hotwell_models._verify.ledger import Ledger
from hotwell_models._verify.ports import deliver_heat
from hotwell_proto.v1 import study_pb2


def check_boiler(ledger: Ledger, name: str, boiler: study_pb2.Boiler) -> None:
    heat_kw = ledger.column(f"{name}.heat_kw")
    check_output(ledger, name, "heat_kw", heat_kw, boiler.upkeep_per_kwh)
    fuel_kw = ledger.derived(f"{name}.fuel", f"{name}.fuel_kw", heat_kw / boiler.efficiency, "its heat takes")
    ledger.take(boiler.fuel_from, fuel_kw)
    deliver_heat(ledger, name, boiler, heat_kw)
