"""Energy accounts that balance: the whole plant over a year, and each hub step by step."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._report.colours import FAINT, colours_of_parts, paler
from hotwell_models._report.kinds import AMBIENT_HEAT, CONVERSION_LOSSES, STORAGE_LOSSES
from hotwell_models._report.plant import Hub, Part, Plant, annual_kwh

OVERFLOW = "Tank overflow"
MAINS_DRIFT = "Mains drift"
# The verifier closes a balance to 1e-5 of its flow; what is under ten times that is not a flow.
_TOLERANCE = 1e-4
_DRAINED_KG_PER_H = 1e-3


@dataclass(frozen=True)
class Node:
    label: str
    role: str
    """That of a kind, or `hub`, `gain` or `loss`. It keeps a user's names apart from the report's own."""


@dataclass(frozen=True)
class Link:
    source: Node
    target: Node
    kwh: float
    carrier: str
    """Empty for gains and losses."""


def annual_links(plant: Plant) -> list[Link]:
    """Whatever enters a hub or a converter leaves it. A store ends as it began, so it counts by its loss alone."""
    links = []
    surplus_kwh: dict[str, float] = defaultdict(float)
    through_kwh: dict[str, float] = defaultdict(float)
    for flow in plant.flows:
        kwh, hub = flow.annual_kwh, Node(flow.hub.name, "hub")
        giver, taker = (flow.part.name, flow.hub.name) if flow.into_hub else (flow.hub.name, flow.part.name)
        surplus_kwh[giver] -= kwh
        surplus_kwh[taker] += kwh
        through_kwh[taker] += kwh
        if flow.part.kind.role != "store":
            end = Node(flow.label, flow.part.kind.role)
            links.append(Link(*((end, hub) if flow.into_hub else (hub, end)), kwh, flow.hub.carrier))
    for part in plant.parts:
        least_kwh = max(plant.noise_kwh, _TOLERANCE * through_kwh[part.name])
        links += [link for link in _closing_links(plant, part, surplus_kwh[part.name]) if link.kwh > least_kwh]
    return links


def _closing_links(plant: Plant, part: Part, surplus_kwh: float) -> list[Link]:
    def either(node: Node, kwh: float, loss: str, gain: str) -> Link:
        return Link(node, Node(loss, "loss"), kwh, "") if kwh > 0 else Link(Node(gain, "gain"), node, -kwh, "")

    if part.kind.role == "converter":
        return [either(Node(part.name, "converter"), surplus_kwh, CONVERSION_LOSSES, part.kind.gain)]
    if part.kind.role == "store":
        buses = [Node(flow.hub.name, "hub") for flow in plant.flows if flow.part is part]
        return [either(bus, surplus_kwh, STORAGE_LOSSES, AMBIENT_HEAT) for bus in buses[:1]]
    if part.kind.role != "tank":
        return []
    tank, loss_kwh = Node(part.name, "hub"), annual_kwh(_loss_kw(plant, part))
    # A result has no mains temperature, so the overflow's heat is what the tank's balance leaves. Heat in an open
    # tank is counted from each step's mains, which leaves a little even when nothing is drained.
    rest = OVERFLOW if overflows(plant, part) else MAINS_DRIFT
    return [
        either(tank, loss_kwh, STORAGE_LOSSES, AMBIENT_HEAT),
        either(tank, surplus_kwh - loss_kwh, rest, MAINS_DRIFT),
    ]


def overflows(plant: Plant, tank: Part) -> bool:
    kg_per_h = plant.column(tank, "overflow_kg_per_h")
    return kg_per_h is not None and bool(kg_per_h.mean() > _DRAINED_KG_PER_H)


def _loss_kw(plant: Plant, tank: Part) -> Array:
    kw = plant.column(tank, "loss_kw")
    return np.zeros(plant.steps) if kw is None else kw


@dataclass(frozen=True)
class Entry:
    """One line of a hub's balance."""

    label: str
    colour: str
    kw: Array
    """Positive into the hub."""
    into_hub: bool


def balance_of(plant: Plant, hub: Hub) -> list[Entry]:
    """Adds up to 0 in every step for a bus, and for a tank to what it stores or drains."""
    colours, entries = colours_of_parts(plant), []
    # Stores come last and demands first, so that the steadiest flows lie next to the axis.
    for flow in sorted(plant.flows_at(hub), key=lambda f: (f.part.kind.role == "store", f.part.kind.role != "demand")):
        colour = colours[flow.part.name]
        if flow.port.word and not flow.into_hub:
            colour = paler(colour)
        entries.append(Entry(flow.label, colour, flow.kw if flow.into_hub else -flow.kw, flow.into_hub))
    if hub.tank and (loss_kw := _loss_kw(plant, hub.tank)).any():
        entries.append(Entry("Loss to the air", FAINT, -loss_kw, into_hub=False))
    return entries


def balanced_hubs(plant: Plant) -> list[Hub]:
    """Those with flows, less fuel buses that only pass one supply to one machine, unless that is the whole plant."""
    used = [hub for hub in plant.hubs if plant.flows_at(hub)]
    return [hub for hub in used if hub.carrier != "fuel" or len(plant.flows_at(hub)) > 2] or used
