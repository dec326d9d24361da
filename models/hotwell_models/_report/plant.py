"""The chosen plant as a graph: parts, the hubs where energy balances, and the flows between them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from google.protobuf.message import Message

from hotwell_models._arrays import Array
from hotwell_models._errors import Fault, InputError
from hotwell_models._report.kinds import DEMAND, KINDS, Kind, Port
from hotwell_proto.v1 import result_pb2, study_pb2

HOURS_PER_YEAR = 8760
# A flow below this share of the largest, or a size below this many units, is what a solver leaves of zero.
NOISE = 1e-6


@dataclass(frozen=True)
class Part:
    """A piece of equipment or a demand."""

    name: str
    kind: Kind
    spec: Message
    size: float
    exists_already: bool = False

    @property
    def is_named_by_kind(self) -> bool:
        """Such a name adds nothing beside the kind's label."""
        return self.name.casefold().replace("_", " ").replace("-", " ") == self.kind.label.casefold()


@dataclass(frozen=True)
class Hub:
    """A bus or a tank."""

    name: str
    carrier: str
    tank: Part | None = None


@dataclass(frozen=True, eq=False)
class Flow:
    part: Part
    port: Port
    hub: Hub
    into_hub: bool
    kw: Array

    @property
    def label(self) -> str:
        return f"{self.part.name} ({self.port.word})" if self.port.word else self.part.name

    @property
    def annual_kwh(self) -> float:
        return annual_kwh(self.kw)


def annual_kwh(kw: Array) -> float:
    """Scaled to a year, as the objectives are."""
    return float(kw.mean()) * HOURS_PER_YEAR


def values_of(column: result_pb2.Column) -> Array:
    """A result may come from files that were edited."""
    values = np.array(column.values, dtype=float)
    if not values.size or not np.isfinite(values).all():
        raise InputError([Fault("result.dispatch", f'column "{column.name}" needs a finite number in every step.')])
    return values


def candidates(result: result_pb2.Result, anchor: result_pb2.Result | None = None) -> list[Part]:
    """All of the study's equipment, built or not, at the sizes of the result or of one of its anchors."""
    parts = []
    for equipment in result.study.equipment:
        kind = str(equipment.WhichOneof("kind"))
        size = (anchor or result).sizes.get(equipment.name, 0.0)
        spec, investment = getattr(equipment, kind), equipment.investment
        is_fixed = any(isinstance(value, study_pb2.Size) and value.HasField("fixed") for _, value in spec.ListFields())
        exists = is_fixed and not (equipment.optional or investment.fixed or investment.per_size)
        parts.append(Part(equipment.name, KINDS[kind], spec, size if size > NOISE else 0.0, exists))
    return parts


class Plant:
    """What is built or used in a result that has a design."""

    def __init__(self, result: result_pb2.Result) -> None:
        self._columns = {column.name: values_of(column) for column in result.dispatch.columns}
        if not result.study.demands:
            raise InputError([Fault("result.study", "it is missing, so the dispatch cannot be read.")])
        self.steps = len(result.dispatch.columns[0].values)
        parts = candidates(result) + [Part(demand.name, DEMAND, demand, 0.0) for demand in result.study.demands]
        hubs = {bus.name: Hub(bus.name, _carrier(bus)) for bus in result.study.buses}
        hubs |= {part.name: Hub(part.name, "heat", part) for part in parts if part.kind.role == "tank"}

        flows = [flow for part in parts for flow in self._flows_of(part, hubs)]
        self.noise_kwh = NOISE * max(flow.annual_kwh for flow in flows)
        self.flows = [flow for flow in flows if flow.annual_kwh > self.noise_kwh]
        used = {name for flow in self.flows for name in (flow.part.name, flow.hub.name)}
        self.parts = [part for part in parts if part.size or part.name in used]
        names = used | {part.name for part in self.parts}
        self.connections = [
            flow
            for flow in flows
            if flow in self.flows or (flow.part.size and flow.part.name not in used and _exists(flow.hub, names))
        ]
        """The flows, and the pipes of equipment that is built but never runs."""
        names |= {flow.hub.name for flow in self.connections}
        self.hubs = [hub for hub in hubs.values() if hub.name in names]

    def column(self, part: Part, quantity: str) -> Array | None:
        return self._columns.get(f"{part.name}.{quantity}")

    def flows_at(self, hub: Hub) -> list[Flow]:
        return [flow for flow in self.flows if flow.hub is hub]

    def output_kw(self, part: Part) -> Array | None:
        """What a machine, a supply or a store is there to give."""
        return self.column(part, part.kind.gives[0].column) if part.kind.gives else None

    def level_percent(self, part: Part) -> Array | None:
        if not part.kind.level or not part.size:
            return None
        quantity, per_size = part.kind.level
        return np.asarray(100 * self._required(part, quantity) / (per_size * part.size))

    def _required(self, part: Part, quantity: str) -> Array:
        if (values := self.column(part, quantity)) is None:
            raise InputError([Fault("result.dispatch", f'it has no column "{part.name}.{quantity}".')])
        return values

    def _flows_of(self, part: Part, hubs: dict[str, Hub]) -> Iterator[Flow]:
        for ports, into_hub in ((part.kind.gives, True), (part.kind.takes, False)):
            for port in ports:
                named = getattr(part.spec, port.field)
                targets = [named] if isinstance(named, str) else list(named)
                for target in targets:
                    share = f"heat_{'to' if into_hub else 'from'}_{target}_kw"
                    kw = self._required(part, share if len(targets) > 1 else port.column)
                    yield Flow(part, port, hubs[target], into_hub, kw)


def _exists(hub: Hub, built: set[str]) -> bool:
    return hub.tank is None or hub.name in built


def _carrier(bus: study_pb2.Bus) -> str:
    return study_pb2.Carrier.Name(bus.carrier).removeprefix("CARRIER_").lower()
