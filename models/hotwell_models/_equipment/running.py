"""Starting and stopping a machine."""

import math

from hotwell_models._plant.expressions import Expr
from hotwell_models._plant.plant import Plant
from hotwell_models._plant.terms import Role, Switch
from hotwell_proto.v1 import study_pb2


class Running:
    """Whether it runs in each step, and the capacity that runs, starts and stops.

    Each rule is also multiplied by the size. In capacities it binds the relaxation at every size at once.
    """

    def __init__(self, plant: Plant, name: str, engine: study_pb2.Chp, size_kw: Expr) -> None:
        step, hours = plant.step, plant.case.step_hours
        self._step, self._size_kw, self._least_load = step, size_kw, engine.min_load
        # A run cannot outlast the cycle, except by never stopping.
        self._up, self._down = (
            min(max(math.ceil(least_h / hours - 1e-9), 1), step.steps)
            for least_h in (engine.min_up_h, engine.min_down_h)
        )
        running = self._running = step.variable(f"{name}.running", 1.0, 0.0, 1.0, role=Role.SWITCH)
        self.capacity_kw = step.product(running, size_kw, "both")
        plant.report(name, running=running)
        self.started_kw = self.stopped_kw = 0.0
        if self._up == self._down == 1 and not engine.cost_per_start and not engine.HasField("max_ramp_per_h"):
            return

        starts = step.variable(f"{name}.starts", 1.0, 0.0, 1.0)
        stops = starts - running + step.previous(running)
        self.started_kw, self.stopped_kw = step.product(starts, size_kw), step.product(stops, size_kw, "none")
        rules = {
            "counts_starts": stops,
            # After a start within the least up time it still runs.
            "least_up": running - sum(step.previous(starts, lag) for lag in range(self._up)),
            # If it ran one least down time ago it has not started since; nor does it start twice in that time.
            "least_down": 1
            - step.previous(running, self._down)
            - sum(step.previous(starts, lag) for lag in range(self._down)),
        }
        for rule, room in rules.items():
            step.at_most(f"{name}.{rule}", 0.0, room)
            step.multiply(f"{name}.{rule} in capacity", room, size_kw)
        plant.charge("cost", f"{name}.starts", engine.cost_per_start / hours * starts)

    def drives(self, output_kw: Expr) -> None:
        """Name the output that rounding should preserve."""
        step = self._step
        names = step.name_of(self._running), step.name_of(self._size_kw)
        step.switches.append(Switch(*names, step.linear(output_kw), self._least_load, self._up, self._down))
