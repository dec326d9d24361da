"""A fully mixed tank that is always full."""

import numpy as np

from hotwell_models._physics.water import DENSITY_KG_PER_M3, HEAT_CAPACITY_KWH_PER_KG_K
from hotwell_models._verify.equipment.tank import check_energy_balance, check_temperature
from hotwell_models._verify.ledger import Ledger
from hotwell_proto.v1 import study_pb2


def check_closed_tank(ledger: Ledger, name: str, tank: study_pb2.ClosedTank) -> None:
    check_temperature(ledger, name, tank)
    held_kwh = DENSITY_KG_PER_M3 * ledger.size(name) * HEAT_CAPACITY_KWH_PER_KG_K * ledger.tank_c(name)
    check_energy_balance(ledger, name, tank, held_kwh, np.roll(held_kwh, 1), drained_kw=ledger.zeros)
