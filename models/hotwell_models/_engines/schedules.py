"""Rounds the relaxation's half-running machines to schedules of on and off. Nothing here affects a bound."""

import math
from dataclasses import dataclass

import numpy as np

from hotwell_models._arrays import Array, Mask
from hotwell_models._engines.boxes import Region, bound_region
from hotwell_models._engines.ledger import Ledger
from hotwell_models._engines.propagation import propagate
from hotwell_models._plant.linear import Box, Interval, Point
from hotwell_models._plant.plant import Plant
from hotwell_models._plant.terms import Switch

_COST_OF_THE_IMPOSSIBLE = 1e6


@dataclass(frozen=True)
class Schedule:
    """On or off for every machine and step, with the relaxation's verdict on it."""

    limits: Box
    always_on: bool
    bound: float
    point: Point


def promising_schedules(ledger: Ledger, plant: Plant, point: Point) -> list[Schedule]:
    """Several roundings of a point, the best first, without those that the relaxation rules out."""
    step = plant.step
    sizes = {switch.size: Interval(point[switch.size], point[switch.size]) for switch in step.switches}
    box = propagate(step, sizes) or propagate(step)
    if box is None:
        return []
    roundings = [[np.ones(step.steps, dtype=bool) for _ in step.switches]]
    for wishes in zip(*(_wishes(switch, point) for switch in step.switches), strict=True):
        pairs = zip(step.switches, wishes, strict=True)
        rounding = [
            nearest_allowed(wish, box[switch.running], switch.least_up_steps, switch.least_down_steps)
            for switch, wish in pairs
        ]
        if not any(np.array_equal(rounding, known) for known in roundings):
            roundings.append(rounding)
    schedules = []
    for index, rounding in enumerate(roundings):
        limits = {
            switch.running: Interval(on.astype(float), on.astype(float))
            for switch, on in zip(step.switches, rounding, strict=True)
        }
        if ledger.seconds_left > 0:
            relaxed = bound_region(plant, Region(plant.choice, limits), 1e-4, ledger.seconds_left)
            if relaxed.point is not None:
                schedules.append(Schedule(limits, index == 0, relaxed.bound, relaxed.point))
    return sorted(schedules, key=lambda schedule: schedule.bound)


def _wishes(switch: Switch, point: Point) -> list[Array]:
    """Ways to round, each as how much every step wants the machine on (above 0) or off (below)."""
    output = np.maximum(switch.output.at(point), 0.0) / max(float(point[switch.size][0]), 1e-9)
    running = np.clip(point[switch.running], 0.0, 1.0)
    return [
        running - 0.5,
        # With a store behind it: the same energy, in whole steps.
        np.where(_keep_up(output, np.clip(output / np.maximum(running, 1e-9), switch.least_load, 1.0)), 1.0, -1.0),
        # With nowhere to put more than was planned: only where the plan reaches the least load.
        np.where(output >= max(0.999 * switch.least_load, 1e-3), 1.0, -100.0),
        # With nothing to stand in for it: wherever the plan uses it.
        np.where(output > 1e-3, 100.0, -1.0),
    ]


def _keep_up(planned: Array, when_on: Array) -> Mask:
    """Run whenever the output so far has fallen half a step behind the plan."""
    behind, on = 0.0, []
    for wanted, given in zip(planned.tolist(), when_on.tolist(), strict=True):
        behind += wanted
        on.append(behind > max(given / 2, 1e-3))
        behind -= given * on[-1]
    return np.array(on)


def nearest_allowed(wish: Array, possible: Interval, least_up: int, least_down: int) -> Mask:
    """The schedule that overrules the wishes least while every spell has its least length, round the cycle."""
    wish = wish + _COST_OF_THE_IMPOSSIBLE * (possible.low + possible.high - 1)
    wanted, count = wish > 0, len(wish)
    changes = np.flatnonzero(wanted != np.roll(wanted, 1))
    if not len(changes):
        return wanted
    # The cycle is cut where its longest spell begins, since a change is the least in doubt there.
    first = int(changes[np.diff(changes, append=changes[0] + count).argmax()])
    wish = np.roll(wish, -first)
    # spent[state][t]: the cost of the first t steps in one state.
    # best[state][t]: of a schedule whose last spell is whole.
    spent = [np.concatenate([[0.0], np.cumsum(np.maximum(sign * wish, 0.0))]).tolist() for sign in (1, -1)]
    least = (min(least_down, count), min(least_up, count))
    best = [[0.0] + [math.inf] * count for _ in range(2)]
    began = [[False] * (count + 1) for _ in range(2)]
    for end in range(1, count + 1):
        for state in (0, 1):
            go_on = best[state][end - 1] + spent[state][end] - spent[state][end - 1] if end > 1 else math.inf
            start = end - least[state]
            begin = best[1 - state][start] + spent[state][end] - spent[state][start] if start >= 0 else math.inf
            best[state][end], began[state][end] = min(go_on, begin), begin < go_on
    on, end, state = np.empty(count, dtype=bool), count, int(best[1][count] < best[0][count])
    while end:
        length, switches = (least[state], True) if began[state][end] else (1, False)
        on[end - length : end] = state
        end, state = end - length, state ^ switches
    return np.roll(on, first)
