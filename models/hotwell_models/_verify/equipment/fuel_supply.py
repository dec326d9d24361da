"""A fuel that is bought."""

from hotwell_models._verify.ledger import Ledger
from hotwell_proto.v1 import study_pb2


def check_fuel_supply(ledger: Ledger, name: str, supply: study_pb2.FuelSupply) -> None:
    fuel_kw = ledger.supplied_kw(f"{name}.fuel_kw", supply.bus)
    ledger.put(supply.bus, fuel_kw)
    ledger.rules.not_negative(f"{name}.fuel_kw", fuel_kw, ledger.nodes[supply.bus].mean_flow_kw)
    ledger.add_running("cost", f"{name}.fuel", fuel_kw * ledger.case.series(supply.price_per_kwh))
    ledger.add_running("co2", f"{name}.fuel", fuel_kw * ledger.case.series(supply.co2_kg_per_kwh))
