"""A fully mixed tank whose level and temperature vary."""

import numpy as np

from hotwell_models._physics.water import DENSITY_KG_PER_M3, HEAT_CAPACITY_KWH_PER_KG_K, water_heat_kw
from hotwell_models._verify.equipment.tank import check_energy_balance, check_temperature
from hotwell_models._verify.ledger import Ledger
from hotwell_models._verify.ports import use_mains_water
from hotwell_models._verify.rules import ROUNDING_SHARE, mean_flow
from hotwell_proto.v1 import study_pb2


def check_open_tank(ledger: Ledger, name: str, tank: study_pb2.OpenTank) -> None:
    rules, node, hours = ledger.rules, ledger.nodes[name], ledger.case.step_hours
    mass_kg = ledger.column(f"{name}.mass_kg")
    overflow_kg_per_h = ledger.column(f"{name}.overflow_kg_per_h")
    full_kg = DENSITY_KG_PER_M3 * ledger.size(name)
    scale_kg_per_h = mean_flow(node.in_kg_per_h) + ROUNDING_SHARE * full_kg / hours

    check_temperature(ledger, name, tank)
    rules.at_most(f"{name}.level", mass_kg, full_kg, full_kg, "it holds {0} kg, but is full at {1} kg")
    problem = "it holds {0} kg, below its lowest level of {1} kg"
    rules.at_least(f"{name}.level", mass_kg, tank.min_fill * full_kg, full_kg, problem)
    rules.not_negative(f"{name}.overflow_kg_per_h", overflow_kg_per_h, scale_kg_per_h)

    mass_before_kg = np.roll(mass_kg, 1)
    net_kg_per_h = node.in_kg_per_h - node.out_kg_per_h - overflow_kg_per_h
    problem = "its content changes by {0} kg/h, but what enters less what leaves is {1} kg/h"
    rules.equal(f"{name}.mass_balance", (mass_kg - mass_before_kg) / hours, net_kg_per_h, scale_kg_per_h, problem)

    # With mass conserved, heat may be counted from any temperature. Each step counts from its own mains, before and
    # after, because then every port's water carries exactly the heat in its column.
    tank_c, mains_c = ledger.tank_c(name), ledger.mains_c
    held_kwh = mass_kg * HEAT_CAPACITY_KWH_PER_KG_K * (tank_c - mains_c)
    held_before_kwh = mass_before_kg * HEAT_CAPACITY_KWH_PER_KG_K * (np.roll(tank_c, 1) - mains_c)
    drained_kw = np.asarray(water_heat_kw(overflow_kg_per_h, tank_c, mains_c))
    check_energy_balance(ledger, name, tank, held_kwh, held_before_kwh, drained_kw)

    use_mains_water(ledger, name, node.in_kg_per_h)
