"""An electric heat pump whose COP is given, or follows the temperature of what it heats."""

from collections.abc import Sequence

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._physics.heat_pump import ZERO_C_IN_K
from hotwell_models._plant.expressions import Expr
from hotwell_models._plant.linear import Interval
from hotwell_models._plant.plant import Node, Plant, supply_temperature_c
from hotwell_models._plant.shapes import ExactShape
from hotwell_proto.v1 import study_pb2


class InverseCop(ExactShape):
    """`max(lift + x, least lift) / (quality · (sink + x))`, x being how far the tank is above its lowest temperature.

    It falls and is convex while the least lift binds; then it rises and is concave.
    """

    def __init__(self, carnot: study_pb2.CarnotCop, sink_c: float, source_c: Array) -> None:
        self.quality, self.least_lift_k = carnot.quality, carnot.min_lift_k
        self.sink_k, self.source_k = sink_c + ZERO_C_IN_K, source_c + ZERO_C_IN_K
        self.kink_k = self.least_lift_k - (sink_c - source_c)
        self.data = (self.kink_k,)
        self.kinks = (self.kink_k,) if self.kink_k.max() > 0 else ()

    def formula(self, x: Expr, *data: Expr) -> Expr:
        beyond_k = x - data[0]
        extra_lift_k = (beyond_k + abs(beyond_k)) / 2 if self.kinks else beyond_k
        return (self.least_lift_k + extra_lift_k) / (self.quality * (self.sink_k + x))

    def turning_points(self, slope: Array) -> list[Array]:
        return [np.sqrt(top / (self.quality * slope)) - self.sink_k for top in (self.source_k, -self.least_lift_k)]

    def slopes(self, span: Interval, near: Sequence[Array]) -> tuple[list[Array], list[Array]]:
        low, high = span
        turn = np.clip(self.kink_k, low, high)
        below = [self.secant_slope(turn, high)]
        above = [self.source_k / (self.quality * (self.sink_k + x) ** 2) for x in (turn, high)]
        if self.kinks:
            below.append(self.secant_slope(low, turn))
            above.append(self.secant_slope(low, high))
        return below, above


def add(plant: Plant, equipment: study_pb2.Equipment) -> None:
    """Heat up to its size; power is each node's heat over the COP there."""
    name, pump = equipment.name, equipment.heat_pump
    size_kw = plant.size(equipment, plant.typical_kw)
    heat_kw = plant.flow(f"{name}.heat_kw")
    plant.step.at_most(f"{name}.capacity", heat_kw, size_kw)
    flows = plant.supply_heat(name, heat_kw, pump.heat_to, supply_temperature_c(pump))
    if pump.HasField("cop"):
        power_kw = heat_kw / plant.series(f"{name}.cop", pump.cop)
    else:
        power_kw = sum(_carnot_power_kw(plant, equipment, node, flow_kw, size_kw) for node, flow_kw in flows.items())
    plant.nodes[pump.power_from].deliver(name, power_kw)
    plant.charge("cost", f"{name}.upkeep", pump.upkeep_per_kwh * heat_kw)
    plant.report(name, heat_kw=heat_kw, power_kw=power_kw)


def _carnot_power_kw(plant: Plant, equipment: study_pb2.Equipment, node: Node, heat_kw: Expr, size_kw: Expr) -> Expr:
    pump, step, name = equipment.heat_pump, plant.step, f"{equipment.name}.power for {node.name}"
    base_c, rise_k = node.sink_c(supply_temperature_c(pump))
    shape = InverseCop(pump.carnot, base_c + pump.carnot.approach_k, plant.case.series(pump.carnot.source_c))
    if rise_k is None:
        return step.data(name, shape(np.zeros(1))) * heat_kw
    step.multiply(f"{name}: spare capacity", size_kw - heat_kw, rise_k)
    return step.curve(name, shape, rise_k, heat_kw, step.product(heat_kw, rise_k))
