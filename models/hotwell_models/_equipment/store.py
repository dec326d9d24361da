"""A store of energy with no temperature."""

import numpy as np

from hotwell_models._plant.plant import Plant
from hotwell_proto.v1 import study_pb2

_TYPICAL_HOURS = 8.0


def add(plant: Plant, equipment: study_pb2.Equipment) -> None:
    """Charge or discharge, never both in one step."""
    name, store, step, hours = equipment.name, equipment.store, plant.step, plant.case.step_hours
    capacity_kwh = plant.size(equipment, plant.typical_kw * _TYPICAL_HOURS)
    energy_kwh = step.variable(f"{name}.energy_kwh", step.scale_of(step.linear(capacity_kwh)))
    charge_kw, discharge_kw = plant.flow(f"{name}.charge_kw"), plant.flow(f"{name}.discharge_kw")
    kept_kwh = (1 - store.loss_per_h) ** hours * step.previous(energy_kwh)
    added_kwh, removed_kwh = (
        hours * store.charge_efficiency * charge_kw,
        hours * discharge_kw / store.discharge_efficiency,
    )
    step.equal(f"{name}.energy_balance", energy_kwh, kept_kwh + added_kwh - removed_kwh)
    step.at_most(f"{name}.capacity", energy_kwh, capacity_kwh)
    if store.HasField("max_charge_per_h"):
        step.at_most(f"{name}.charge_rate", charge_kw, store.max_charge_per_h * capacity_kwh)
    if store.HasField("max_discharge_per_h"):
        step.at_most(f"{name}.discharge_rate", discharge_kw, store.max_discharge_per_h * capacity_kwh)
    # Without losses on the way in or out, running both ways at once gains nothing.
    lossless = store.charge_efficiency == store.discharge_efficiency == 1
    step.exclusive(charge_kw, discharge_kw, np.full(step.steps, not lossless), cancels=lossless)
    if not lossless:
        # In a step that discharges nothing is added, so what is removed was there before.
        step.at_most(f"{name}.discharge_what_it_holds", removed_kwh, kept_kwh)
        # In a step that charges nothing is removed, so what is added fits on top of what was there.
        step.at_most(f"{name}.charge_what_fits", kept_kwh + added_kwh, capacity_kwh)
    plant.nodes[store.bus].deliver(name, charge_kw)
    plant.nodes[store.bus].receive(name, discharge_kw)
    plant.charge("cost", f"{name}.upkeep", store.upkeep_per_kwh * (charge_kw + discharge_kw))
    plant.report(name, charge_kw=charge_kw, discharge_kw=discharge_kw, energy_kwh=energy_kwh)
