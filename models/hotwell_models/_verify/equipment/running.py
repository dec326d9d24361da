"""An engine's starts, stops and ramps."""

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._verify.ledger import Ledger
from hotwell_proto.v1 import study_pb2


def check_running(ledger: Ledger, name: str, chp: study_pb2.Chp, power_kw: Array) -> Array:
    """Returns 1 for each step in which it runs, and 0 for the others."""
    running, hours = ledger.column(f"{name}.running"), ledger.case.step_hours
    neither = np.where((running == 0) | (running == 1), 0.0, running)
    ledger.rules.exactly_zero(f"{name}.on_or_off", neither, "running is {0}, and must be 0 or 1")
    ledger.rules.exactly_zero(
        f"{name}.stopped", np.where(running == 0, power_kw, 0.0), "it stands, but power_kw is {0}"
    )

    # A change begins a spell, which lasts until the next change, round the cycle.
    changes = np.flatnonzero(running != np.roll(running, 1))
    spell_h = np.zeros_like(running)
    spell_h[changes] = hours * np.diff(changes, append=changes[:1] + len(running))
    for rule, state, least_h, verb in (("min_up", 1, chp.min_up_h, "runs"), ("min_down", 0, chp.min_down_h, "stands")):
        too_short = (running == state) & (spell_h < least_h - 1e-9 * hours)
        problem = f"from here it {verb} for {{0}} h, and the least is {least_h:g} h"
        ledger.rules.exactly_zero(f"{name}.{rule}", np.where(too_short, spell_h, 0.0), problem)

    ledger.add_running("cost", f"{name}.starts", (running > np.roll(running, 1)) * chp.cost_per_start / hours)
    return running


def check_ramps(ledger: Ledger, name: str, chp: study_pb2.Chp, power_kw: Array, running: Array) -> None:
    size_kw, share = ledger.size(name), chp.max_ramp_per_h * ledger.case.step_hours
    allowed_kw = size_kw * np.where(running == np.roll(running, 1), share, max(share, chp.min_load))
    change_kw = np.abs(power_kw - np.roll(power_kw, 1))
    problem = "power_kw changes by {0} from the step before, and may change by {1}"
    ledger.rules.at_most(f"{name}.ramp", change_kw, allowed_kw, size_kw, problem)
