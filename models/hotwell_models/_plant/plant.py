"""A plant under construction: what equipment files connect to, charge to and report through."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from hotwell_models._inputs.case import HOURS_PER_YEAR, Case
from hotwell_models._physics.water import water_heat_kw
from hotwell_models._plant.expressions import Expr
from hotwell_models._plant.goal import SHORTFALL
from hotwell_models._plant.shapes import Power
from hotwell_models._plant.step import Step
from hotwell_models._plant.terms import Role
from hotwell_proto.v1 import study_pb2

Choice = Mapping[str, bool]
"""Whether each piece of optional equipment is built. One that is not named is still undecided."""

# In a diagnosis, leaving a balance open counts for more than leaving a demand unserved, so demands are named first.
_OPEN_BALANCE_WEIGHT = 20.0


class Node(ABC):
    """A bus or a tank: a place where flows balance."""

    def __init__(self, plant: "Plant", name: str) -> None:
        self.plant, self.name = plant, name
        self.inflows_kw: dict[str, Expr] = {}
        self.outflows_kw: dict[str, Expr] = {}

    def receive(self, supplier: str, flow_kw: Expr, supply_c: float | None = None) -> None:
        """Take a flow in. Heat comes at `supply_c`, or as hot as this node takes it."""
        self.inflows_kw[supplier] = flow_kw

    def deliver(self, user: str, flow_kw: Expr) -> Expr:
        """Give a flow out. Returns the water that leaves with it, in m³/h."""
        self.outflows_kw[user] = flow_kw
        return 0.0

    @abstractmethod
    def sink_c(self, supply_c: float | None) -> tuple[float, Expr | None]:
        """The temperature that a supplier works against: a constant, plus a variable if the plant decides it."""

    @abstractmethod
    def balance(self) -> None:
        """Write the node's equations, once everything is connected."""

    def open_balance_kw(self) -> Expr:
        """In a diagnosis, the energy that comes from nowhere less the energy that vanishes. Otherwise 0."""
        plant = self.plant
        if not plant.elastic:
            return 0.0
        missing, surplus = (plant.slack(self.name, side, _OPEN_BALANCE_WEIGHT) for side in ("missing", "surplus"))
        return missing - surplus


class Bus(Node):
    """Supply equals use in every step."""

    def __init__(self, plant: "Plant", bus: study_pb2.Bus) -> None:
        super().__init__(plant, bus.name)
        self.temperature_c = bus.temperature_c

    def sink_c(self, supply_c: float | None) -> tuple[float, Expr | None]:
        return self.temperature_c if supply_c is None else supply_c, None

    def balance(self) -> None:
        supply_kw = sum(self.inflows_kw.values()) + self.open_balance_kw()
        self.plant.step.equal(f"{self.name}.balance", supply_kw, sum(self.outflows_kw.values()))


class Plant:
    """The one-step model of a case for one choice of equipment, with its accounts and its dispatch columns."""

    def __init__(self, case: Case, choice: Choice, elastic: bool) -> None:
        self.case, self.choice, self.elastic = case, dict(choice), elastic
        self.step = Step(case.steps)
        self.nodes: dict[str, Node] = {bus.name: Bus(self, bus) for bus in case.study.buses}
        self.sizes: dict[str, Expr] = {}
        self.built: dict[str, Expr] = {}
        """A variable between 0 and 1 for each undecided piece of equipment."""
        self.hourly: dict[str, dict[str, Expr]] = defaultdict(dict)
        """For each objective, the rate per hour of each of its terms."""
        self.columns: dict[str, Expr] = {}
        self.objective: Expr = 0.0
        """An expression whose mean over the steps is the goal."""
        self.typical_kw = _typical_demand_kw(case)

    def series(self, name: str, series: study_pb2.Series) -> Expr:
        """A series of the study as a parameter."""
        return self.step.data(name, self.case.series(series))

    def flow(self, name: str, high: float = math.inf) -> Expr:
        """A new non-negative flow in kW."""
        return self.step.variable(name, min(self.typical_kw, high) or 1.0, 0.0, high)

    def slack(self, name: str, side: Literal["missing", "surplus"], weight: float = 1.0) -> Expr:
        """A flow that only a diagnosis has, and minimises."""
        largest_kw = 100 * max([self.typical_kw, *(limits.least for limits in self.case.size_limits.values())])
        flow_kw = self.flow(f"{name}.{side}_kw", largest_kw * self.case.steps)
        self.charge(SHORTFALL, f"{name}.{side}", weight * flow_kw)
        self.columns[f"{name}.{side}_kw"] = flow_kw
        return flow_kw

    def charge(self, objective: str, term: str, per_hour: Expr) -> None:
        """Add a rate per hour to one term of an objective."""
        self.hourly[objective][term] = self.hourly[objective].get(term, 0.0) + per_hour

    def use_water(self, name: str, m3_per_h: Expr) -> None:
        """Count mains water, and pay for it."""
        self.charge("water", f"{name}.water", m3_per_h)
        self.charge("cost", f"{name}.water", self.case.study.site.water_price_per_m3 * m3_per_h)

    def report(self, name: str, **quantities: Expr) -> None:
        """Give the dispatch a column `name.quantity` for each."""
        self.columns.update({f"{name}.{quantity}": value for quantity, value in quantities.items()})

    def size(self, equipment: study_pb2.Equipment, typical: float) -> Expr:
        """The equipment's size variable, within its limits and paid for."""
        name, step = equipment.name, self.step
        limits = self.case.size_limits[name]
        undecided = equipment.optional and name not in self.choice
        scale = min(max(typical, limits.least), limits.most) or 1.0
        least = 0.0 if undecided else limits.least
        size = self.sizes[name] = step.variable(
            f"{name}.size", scale, least, limits.most, per_step=False, role=Role.SIZE
        )
        built = 1.0
        if undecided:
            built = self.built[name] = step.variable(f"{name}.built", 1.0, 0, 1, per_step=False, role=Role.BUILT)
            step.at_most(f"{name}.least_size", limits.least * built, size)
            step.at_most(f"{name}.largest_size", size, limits.most * built)
        price = equipment.investment
        priced = size
        if price.per_size and price.size_exponent != 1:
            priced = step.curve(f"{name}.priced_size", Power(price.size_exponent), size)
        investment = price.fixed * built + price.per_size * priced
        self.charge("cost", f"{name}.investment", self.case.annuities[name] * investment / HOURS_PER_YEAR)
        return size

    def split(self, name: str, total_kw: Expr, nodes: Sequence[str], word: Literal["to", "from"]) -> dict[Node, Expr]:
        """Divide a flow freely among those of the named nodes that exist."""
        present = [self.nodes[node] for node in nodes if node in self.nodes]
        if len(nodes) == len(present) == 1:
            flows = {present[0]: total_kw}
        else:
            flows = {node: self.flow(f"{name}.heat {word} {node.name}") for node in present}
            self.step.equal(f"{name}.split {word}", sum(flows.values()), total_kw)
        for node, flow_kw in flows.items():
            if len(nodes) > 1:
                self.columns[f"{name}.heat_{word}_{node.name}_kw"] = flow_kw
            if node.name in self.built:
                self.step.gate(f"{name}.{word} {node.name} if built", flow_kw, self.built[node.name])
        return flows

    def supply_heat(self, name: str, heat_kw: Expr, nodes: Sequence[str], supply_c: float | None) -> dict[Node, Expr]:
        """Send heat to buses and tanks. Returns what each gets."""
        flows = self.split(name, heat_kw, nodes, "to")
        for node, flow_kw in flows.items():
            node.receive(name, flow_kw, supply_c)
        return flows

    def take(self, name: str, flow_kw: Expr, nodes: Sequence[str]) -> Expr:
        """Take energy from buses and tanks. Returns the tank water that comes with it, in m³/h."""
        return sum(node.deliver(name, part) for node, part in self.split(name, flow_kw, nodes, "from").items())


def supply_temperature_c(supplier: study_pb2.Chp | study_pb2.Boiler | study_pb2.HeatPump) -> float | None:
    """The temperature of a supplier's heat, if the study gives one."""
    return supplier.supply_temperature_c if supplier.HasField("supply_temperature_c") else None


def demand_kw(case: Case, demand: study_pb2.Demand) -> Expr:
    """The energy that a demand needs in each step."""
    if not demand.HasField("hot_water"):
        return case.series(demand.power_kw)
    tap = demand.hot_water
    return water_heat_kw(case.series(tap.flow_kg_per_h), tap.temperature_c, case.series(case.study.site.mains_c))


def _typical_demand_kw(case: Case) -> float:
    return sum(float(np.mean(demand_kw(case, demand))) for demand in case.study.demands) or 1.0
