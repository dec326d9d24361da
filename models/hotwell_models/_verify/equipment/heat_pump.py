"""An electric heat pump."""

from hotwell_models._inputs.walk import supply_temperature_c
from hotwell_models._physics.heat_pump import carnot_cop
from hotwell_models._physics.numbers import Number
from hotwell_models._verify.equipment.machine import check_output
from hotwell_models._verify.ledger import Ledger
from hotwell_models._verify.ports import deliver_heat, hottest_delivery_c
from hotwell_proto.v1 import study_pb2


def check_heat_pump(ledger: Ledger, name: str, pump: study_pb2.HeatPump) -> None:
    heat_kw = ledger.column(f"{name}.heat_kw")
    check_output(ledger, name, "heat_kw", heat_kw, pump.upkeep_per_kwh)
    flows = deliver_heat(ledger, name, pump, heat_kw)
    needed_kw = sum((flow_kw / _cop(ledger, pump, target) for target, flow_kw in flows.items()), ledger.zeros)
    power_kw = ledger.derived(f"{name}.power", f"{name}.power_kw", needed_kw, "its heat at that step's COP takes")
    ledger.take(pump.power_from, power_kw)


def _cop(ledger: Ledger, pump: study_pb2.HeatPump, target: str) -> Number:
    if pump.HasField("cop"):
        return ledger.case.series(pump.cop)
    carnot = pump.carnot
    sink_c = _heated_to_c(ledger, pump, target) + carnot.approach_k
    return carnot_cop(sink_c, ledger.case.series(carnot.source_c), carnot.quality, carnot.min_lift_k)


def _heated_to_c(ledger: Ledger, pump: study_pb2.HeatPump, target: str) -> Number:
    tank = ledger.tanks.get(target)
    if isinstance(tank, study_pb2.ClosedTank):
        return ledger.tank_c(target)
    if isinstance(tank, study_pb2.OpenTank):
        return hottest_delivery_c(pump, tank)
    supply_c = supply_temperature_c(pump)
    if supply_c is not None:
        return supply_c
    return next(bus.temperature_c for bus in ledger.case.study.buses if bus.name == target)
